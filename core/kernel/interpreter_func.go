package kernel

import (
	"fmt"
	"math/bits"
)

// Evaluate runs a function as it is printed, under rounding to nearest and with nothing fused but by
// request. It takes the bits of each argument, and returns those of each result. A Multiword is a
// result for each word, the highest first.
func (f *Func) Evaluate(args ...uint64) []uint64 {
	values := make([]value, len(args))
	for i, arg := range args {
		values[i] = value{arg}
	}
	return f.callWide(values)
}

// value holds one word, or those of a Multiword, or those of each member of a Tuple.
type value []uint64

// frame holds the values of one call.
type frame map[*Node]value

func (f *Func) call(args []value) value {
	known := frame{}
	for i, param := range f.Params {
		known[param] = args[i]
	}
	return known.run(f.Body)
}

// run returns nil if the block falls through.
func (known frame) run(b Block) value {
	for _, exit := range b.Exits {
		if known.of(exit.When)[0] == 0 {
			continue
		}
		if result := known.run(exit.Then); result != nil {
			return result
		}
	}
	if b.Result == nil {
		return nil
	}
	return known.of(b.Result)
}

func (known frame) of(n *Node) value {
	if known[n] == nil {
		args := make([]value, len(n.Args))
		for i, arg := range n.Args {
			args[i] = known.of(arg)
		}
		known[n] = compute(n, args)
	}
	return known[n]
}

func compute(n *Node, args []value) (result value) {
	switch {
	case n.Op == Const:
		return value{n.Value}
	case n.Op == Call:
		return n.Func.call(args)
	case n.Op == Select && args[0][0] != 0:
		return args[1]
	case n.Op == Select:
		return args[2]
	case n.Op == High:
		return args[0][:1]
	case n.Op == Results, n.Op == Join:
		for _, arg := range args {
			result = append(result, arg...)
		}
		return result
	case n.Type == Fixed128:
		return fixedMeaning(n, args[0], args[1])
	}
	var words [3]uint64
	for i, arg := range args {
		words[i] = arg[0]
	}
	return value{meaning(n)(words[0], words[1], words[2])}
}

// fixedMeaning defines the operations on fractions, down to which partial products they leave out.
func fixedMeaning(n *Node, a, b value) value {
	switch n.Op {
	case Add:
		return fixedSum(a, b)
	case Sub:
		return fixedDifference(a, b)
	case Mul:
		return fixedProduct(a, b)
	case Shl:
		return value{a[0]<<b[0] | a[1]>>(64-b[0]), a[1] << b[0]}
	case Shr:
		return value{a[0] >> b[0], a[1]>>b[0] | a[0]<<(64-b[0]) | a[0]>>(b[0]-64)}
	case Quotient:
		if a[0] >= b[0] { // beyond its domain, as in the arm of a Select that is not chosen
			return value{0, 0}
		}
		high, rest := bits.Div64(a[0], 0, b[0])
		low, _ := bits.Div64(rest, 0, b[0])
		return value{high, low}
	case Series:
		sum, step := value{0, 0}, fixedSum
		if b[0] != 0 {
			step = fixedDifference
		}
		for row := n.Table.Rows() - 1; row >= 0; row-- {
			sum = step(n.Table.Cells[2*row:], fixedProduct(sum, a))
		}
		return sum
	}
	panic(fmt.Sprintf("kernel: operation %d does not apply to fractions", n.Op))
}

func fixedSum(a, b value) value {
	low, carry := bits.Add64(a[1], b[1], 0)
	return value{a[0] + b[0] + carry, low}
}

func fixedDifference(a, b value) value {
	low, borrow := bits.Sub64(a[1], b[1], 0)
	return value{a[0] - b[0] - borrow, low}
}

func fixedProduct(a, b value) value {
	high, low := bits.Mul64(a[0], b[0])
	first, _ := bits.Mul64(a[0], b[1])
	second, _ := bits.Mul64(a[1], b[0])
	return fixedSum(fixedSum(value{high, low}, value{0, first}), value{0, second})
}
