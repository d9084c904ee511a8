package kernel

import "slices"

// Evaluate runs a function as it is printed, under rounding to nearest and with nothing fused but by
// request. It takes the bits of each argument, and returns those of each result. A Multiword is a
// result for each word, the highest first.
func (f *Func) Evaluate(args ...uint64) []uint64 {
	values := make([]value, len(args))
	for i, arg := range args {
		values[i] = value{arg}
	}
	return evaluateCall(f, values)
}

// value holds one word, or those of a Multiword, or those of each member of a Tuple.
type value []uint64

// frame holds the values of one call.
type frame map[*Node]value

func evaluateCall(f *Func, args []value) value {
	known := frame{}
	for i, param := range f.Params {
		known[param] = args[i]
	}
	return known.evaluateBlock(f.Body)
}

// evaluateBlock returns nil if the block falls through.
func (known frame) evaluateBlock(b Block) value {
	for _, exit := range b.Exits {
		if known.evaluateNode(exit.When)[0] == 0 {
			continue
		}
		if result := known.evaluateBlock(exit.Then); result != nil {
			return result
		}
	}
	if b.Result == nil {
		return nil
	}
	return known.evaluateNode(b.Result)
}

func (known frame) evaluateNode(n *Node) value {
	if known[n] == nil {
		args := make([]value, len(n.Args))
		for i, arg := range n.Args {
			args[i] = known.evaluateNode(arg)
		}
		known[n] = compute(n, args)
	}
	return known[n]
}

func compute(n *Node, args []value) value {
	switch {
	case n.Op == Const:
		return value{n.Value}
	case n.Op == Call:
		return evaluateCall(n.Func, args)
	case n.Op == Select && args[0][0] != 0:
		return args[1]
	case n.Op == Select:
		return args[2]
	case n.Op == Results:
		return slices.Concat(args...)
	case n.Type == Multiword || len(args) > 0 && n.Args[0].Type == Multiword:
		return multiwordMeaning(n, args)
	}
	var words [3]uint64
	for i, arg := range args {
		words[i] = arg[0]
	}
	return value{meaning(n)(words[0], words[1], words[2])}
}
