package kernel

import (
	"math"
	"math/bits"
)

// This file has the Analysis's rules for integer and Bool operands. A word's slack is kept below
// half its range, and an operation with no rule for ranges needs definite operands.

func (p *path) onWords(n *Node, args [3]abstract) abstract {
	p.checkOperands(n, args)
	if args[0].slack != nil || args[1].slack != nil {
		if result, ok := p.onRanges(n, args); ok {
			return result
		}
		for i, arg := range n.Args {
			p.definite(args[i], label(arg))
		}
	}
	v := p.nominal(n, args)
	if p.Input != nil && n.Op == Or && n.Name != "" && v.Op != Const && v.Type == p.Input.Bits().Type && decodes(n) {
		v = v.Equal(p.Input.Bits()).Select(p.Input.Bits(), v)
	}
	return p.certain(v)
}

// decodes reports whether n is put together from integers alone.
func decodes(n *Node) bool {
	only := true
	Walk(func(operand *Node) { only = only && !operand.Type.IsFloat() }, n.Args...)
	return only
}

// checkOperands faults where the languages would differ from the interpreter, or from each other.
func (p *path) checkOperands(n *Node, args [3]abstract) {
	x := args[0].value
	switch n.Op {
	case Lookup:
		rows := uint64(n.Table.Rows())
		if x.Op != And || x.Args[1].Op != Const || x.Args[1].Value >= rows {
			p.refuse(x.To(U64).Less(p.builder.Literal(U64, rows)).Not(), "%s is read beyond its %d rows", n.Table.Name,
				rows)
		}
	case Shl, Shr:
		count := args[1].value
		p.refuse(count.Less(count.Int(uint64(n.Type.Width()))).Not(), "%s shifts by the word's width or more", label(n))
	case ToFloat:
		limit := uint64(1) << min(n.Type.FracBits()+1, 51)
		p.refuse(x.Offset(int64(limit)).Less(x.Int(2*limit)).Not(), "%s converts an integer that is too large", label(n))
	}
}

func (p *path) definite(x abstract, name string) {
	p.fail(p.isZero(x.slack).Not(), "%s depends on how the arithmetic rounds", name)
}

func last(x abstract) *Node { return x.value.Add(orElse(x.slack, x.value.Int(0))) }

func (p *path) ranged(first, slack *Node) abstract {
	x := p.certain(first)
	x.slack = slack
	return x
}

// limit faults where a range is too wide for a word of type t.
func (p *path) limit(n, slack *Node, t Type) {
	p.fail(slack.Less(slack.Int(1<<(t.Width()-1))).Not(), "%s is too uncertain", label(n))
}

// onRanges reports false if the operation has no rule for ranges.
func (p *path) onRanges(n *Node, args [3]abstract) (abstract, bool) {
	x, y := args[0], args[1]
	switch n.Op {
	case Add, Sub:
		first := p.nominal(n, args)
		if y.slack == nil {
			return p.ranged(first, x.slack), true
		}
		if n.Op == Sub {
			first = first.Sub(y.slack)
		}
		slack := orElse(x.slack, first.Int(0)).Add(y.slack)
		p.limit(n, slack, n.Type)
		return p.ranged(first, slack), true
	case Convert:
		if n.Type.Width() > x.value.Type.Width() {
			p.failOnWrap(n, x)
		} else {
			p.limit(n, x.slack, n.Type)
		}
		return p.ranged(p.nominal(n, args), x.slack.To(n.Type)), true
	case Shr:
		p.definite(y, label(n.Args[1]))
		return p.shiftRange(n, x, y.value), true
	case Min, Max:
		p.failOnWrap(n, x, y)
		first := p.nominal(n, args)
		return p.ranged(first, last(x).op(n.Op, n.Type, last(y)).Sub(first)), true
	case Less, LessEq, Equal, NotLess, NotLessEq, NotEqual:
		apart := last(x).Less(y.value).Or(last(y).Less(x.value)).And(x.value.LessEq(last(x))).And(y.value.LessEq(last(y)))
		answer := p.nominal(n, args)
		return p.certain(p.fork(p.isZero(x.slack).And(p.isZero(y.slack)).Or(apart).Not()).Select(answer.Not(), answer)),
			true
	case FromBits:
		return p.fromRange(x), true
	case And, NoneOf:
		if y.value.Op == Const && y.slack == nil && y.value.Value != 0 {
			return p.maskRange(n, x, y.value.Value)
		}
	}
	return abstract{}, false
}

func (p *path) failOnWrap(n *Node, operands ...abstract) {
	for _, x := range operands {
		if x.slack != nil {
			p.fail(last(x).Less(x.value), "an operand of %s may or may not wrap around", label(n))
		}
	}
}

// shiftRange forks where the result is one of two, so that what follows can use it exactly.
func (p *path) shiftRange(n *Node, x abstract, count *Node) abstract {
	first, end := x.value.ShiftRight(count), last(x).ShiftRight(count)
	if top := uint64(x.value.Type.Width() - 1); count.Is(top) { // as a condition, a sign is constant in a trace
		sign := func(v *Node) *Node { return v.NoneOf(v.Int(1<<top)).Select(v.Int(0), v.Int(1)) }
		first, end = sign(x.value), sign(last(x))
	}
	differ, slack := first.Equal(end).Not(), end.Sub(first)
	// A range that wraps is under half the word long, so its ends differ after any shift.
	p.fail(differ.And(end.Less(first)), "an operand of %s may or may not wrap around", label(n))
	two := differ.And(slack.Equal(slack.Int(1)))
	return p.ranged(p.fork(two).Select(end, first), differ.And(two.Not()).Select(slack, slack.Int(0)))
}

// maskRange follows a range through a mask whose ones are all together.
func (p *path) maskRange(n *Node, x abstract, mask uint64) (abstract, bool) {
	from := bits.TrailingZeros64(mask)
	upTo := mask | (1<<from - 1) // the mask and all below it
	if upTo&(upTo+1) != 0 {
		return abstract{}, false
	}
	first := x.value.Mask(upTo)
	fits := x.slack.LessEq(first.Int(upTo).Sub(first))
	switch {
	case n.Op == NoneOf:
		answer := first.Less(first.Int(1 << from))
		decided := fits.And(answer.Not().Or(first.Add(x.slack).Less(first.Int(1 << from))))
		return p.certain(p.fork(decided.Not()).Select(answer.Not(), answer)), true
	case from == 0:
		p.fail(fits.Not(), "an operand of %s may or may not wrap around", label(n))
		return p.ranged(first, x.slack), true
	}
	high := p.shiftRange(n, x, x.value.Int(uint64(from)))
	p.definite(high, label(n))
	return p.certain(high.value.Shl(from).Mask(mask)), true
}

// fromRange returns the number whose pattern lies in a range.
func (p *path) fromRange(x abstract) abstract {
	first, end, middle := x.value.FromBits().To(F64), last(x).FromBits().To(F64), x.value.Add(x.slack.Shr(1)).FromBits()
	reach := end.Sub(middle.To(F64)).Abs().Max(middle.To(F64).Sub(first).Abs())
	// A range that changes sign passes through the NaNs, and one that ends among them has no finite reach.
	oneSign := x.value.Xor(last(x)).NoneOf(x.value.Int(1 << (x.value.Type.Width() - 1))).And(end.IsNaN().Not())
	number := p.certain(middle)
	number.slack = oneSign.Select(reach, p.f64(math.Inf(1)))
	return merge(p.isZero(x.slack), p.certain(x.value.FromBits()), number)
}
