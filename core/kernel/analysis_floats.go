package kernel

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/format"
)

// This file has the Analysis's rules for floating-point operands.

// unit bounds the relative distance between a result rounded to nearest and one rounded any way.
func unit(t Type) float64 { return float64(1.5 * format.Pow2(-t.FracBits())) }

const leastNormal32 = 0x1p-126

func magnitude(n *Node) *Node { return n.To(F64).Abs() }

// sum adds two slacks.
func sum(e, f *Node) *Node {
	switch {
	case e == nil:
		return f
	case f == nil:
		return e
	case f.Op == Mul:
		return f.Args[0].op(MulAdd, F64, f.Args[1], e)
	}
	return e.Add(f)
}

func scaled(e, by *Node) *Node {
	if e == nil {
		return nil
	}
	return e.Mul(by)
}

// bound returns a number's slack, padded for the rounding of the slack itself and for the terms of
// second order that the rules leave out.
func (a *Analysis) bound(x abstract) *Node { return orElse(x.slack, a.f64(0)).Times(1 + 0x1p-10) }

// isZero returns whether a slack is zero.
func (a *Analysis) isZero(slack *Node) *Node {
	if slack == nil {
		return a.builder.Truth(true)
	}
	return slack.Equal(slack.Int(0))
}

func (p *path) onNumbers(n *Node, args [3]abstract) abstract {
	x := args[0]
	switch n.Op {
	case Bits:
		return p.bitsOf(x, label(n.Args[0]))
	case Abs:
		x.value, x.anyZero, x.unflushed = p.nominal(n, args), p.builder.Truth(false), nil
		return x
	case Search:
		p.fail(p.isZero(x.slack).Not(), "the key of %s is not exact", n.Table.Name)
		args[0].value = p.withSignOfZero(x)
		return p.certain(p.nominal(n, args))
	case LowBits:
		return p.certain(p.nominal(n, args))
	}
	for i, arg := range n.Args {
		p.failOnSubnormal(args[i], arg)
	}
	switch n.Op {
	case Add, Sub, Mul, Div, Sqrt, MulAdd, MulSub, NegMulAdd:
		return p.arithmetic(n, args)
	case Min, Max:
		// The languages differ on NaN, and on which zero is the lesser.
		unordered := x.value.IsNaN().Or(args[1].value.IsNaN())
		slack := unordered.Select(p.f64(math.Inf(1)), orElse(sum(x.slack, args[1].slack), p.f64(0)))
		return abstract{
			value: p.nominal(n, args), slack: slack, anyZero: p.builder.Truth(true), anyNaN: p.builder.Truth(true),
		}
	case Convert, Narrow:
		return p.convert(n, args)
	case Nearest:
		return p.nearest(x, label(n))
	case NearestSum:
		return p.nearestSum(n, x)
	case Less, LessEq, Equal, NotLess, NotLessEq, NotEqual:
		return p.compareNumbers(n, args)
	}
	panic(fmt.Sprintf("kernel: no error bound for operation %d", n.Op))
}

// failOnSubnormal faults on an operand that one processor reads as zero while it flushes, and another does not.
func (p *path) failOnSubnormal(x abstract, operand *Node) {
	if operand.Type == F32 {
		size := magnitude(x.value)
		subnormal := size.Less(p.f64(leastNormal32)).And(p.f64(0).Less(size))
		p.fail(p.flush.And(subnormal).And(p.isZero(x.slack)), "%s is subnormal, so flushing to zero would lose it",
			label(operand))
	}
}

// inherited bounds how far the exact result can move as the operands do.
func (p *path) inherited(n, v *Node, args [3]abstract) *Node {
	x, y := args[0], args[1]
	product := func() *Node {
		return sum(scaled(y.slack, magnitude(x.value)), scaled(x.slack, sum(magnitude(y.value), y.slack)))
	}
	switch n.Op {
	case Add, Sub:
		return sum(sum(x.slack, x.unflushed), sum(y.slack, y.unflushed))
	case Mul:
		return product()
	case Div:
		if moved := sum(x.slack, scaled(y.slack, magnitude(v))); moved != nil {
			return moved.Div(magnitude(y.value).Sub(p.bound(y)).Max(p.f64(0)))
		}
		return nil
	case Sqrt:
		// The portable roots take only zero and positive normal numbers.
		normal := p.f64(format.Pow2(1 - n.Type.Bias())).LessEq(x.value.To(F64).Sub(p.bound(x)))
		zero := x.value.Equal(x.value.Number(0)).And(p.isZero(x.slack))
		return normal.Select(orElse(x.slack, p.f64(0)).Div(magnitude(v)), zero.Select(p.f64(0), p.f64(math.Inf(1))))
	}
	return sum(args[2].slack, product())
}

func (p *path) arithmetic(n *Node, args [3]abstract) abstract {
	b, v := p.builder, p.nominal(n, args)
	inherited := p.inherited(n, v, args)
	// Which zero a sum cancels to depends on the direction.
	result := abstract{value: v, anyZero: b.Truth(true), anyNaN: b.Truth(true)}
	if n.Op == Mul || n.Op == Div || n.Op == Sqrt {
		result.anyZero = args[0].anyZero.Or(args[len(n.Args)-1].anyZero)
	}
	if n.rounding == exact && !p.lenient {
		p.refuse(p.isZero(inherited).And(exactly(n.Op, args, v)).Not(), "%s is claimed to be exact, but is not", label(n))
		return p.flushed(n, result)
	}

	size := magnitude(v)
	result.slack = sum(inherited, size.Times(unit(n.Type)))
	finite := p.cannotOverflow(n.Type, size, result.slack)
	if y := args[1]; n.Op == Mul && (n.rounding == bySign || n.Type == F64 && y.value.Op == Const) {
		// Barring underflow and overflow, a power of two changes only the exponent.
		power := y.value.Bits().NoneOf(y.value.Bits().Int(1<<n.Type.FracBits() - 1)).And(p.isZero(y.slack))
		result.slack = power.Select(orElse(inherited, p.f64(0)), result.slack)
	}
	result.slack = finite.Select(p.withUnderflow(n, args, size, result.slack), p.f64(math.Inf(1)))
	if n.rounding >= mayBeExact {
		result.slack = p.isZero(inherited).And(exactly(n.Op, args, v)).Select(p.f64(0), result.slack)
	}
	return p.flushed(n, result)
}

// cannotOverflow takes a slack that includes the result's own rounding. For float64 that alone
// bounds the result, with room to spare.
func (p *path) cannotOverflow(t Type, size, slack *Node) *Node {
	if t == F32 {
		return size.Add(slack).LessEq(p.f64(math.MaxFloat32))
	}
	return slack.Less(p.f64(0x1p950))
}

// withUnderflow adds the error of underflow to a slack.
func (p *path) withUnderflow(n *Node, args [3]abstract, size, slack *Node) *Node {
	if n.Op == Add || n.Op == Sub || n.Op == Sqrt { // a tiny sum is exact, and a root is never tiny
		return slack
	}
	// For float64 the limits are loose. They cover flushing, and the underflow of the slack itself.
	tiny, lost := 0x1p-900, 0x1p-1000
	if n.Type == F32 {
		tiny, lost = 2*leastNormal32, 0x1p-148
	}
	zero := func(x abstract) *Node { return x.value.Equal(x.value.Number(0)).And(p.isZero(x.slack)) }
	vanishes := zero(args[0])
	if n.Op != Div && len(n.Args) > 1 {
		vanishes = vanishes.Or(zero(args[1]))
	}
	return size.Less(p.f64(tiny)).And(vanishes.Not()).Select(slack.Plus(lost), slack)
}

// flushed returns a float32 result as a processor that flushes to zero may leave it.
func (p *path) flushed(n *Node, x abstract) abstract {
	if n.Type != F32 || p.flush.Is(0) {
		return x
	}
	size, slack, least := magnitude(x.value), p.bound(x), p.f64(leastNormal32)
	mayBeTiny := p.flush.And(size.Sub(slack).Less(least)).And(p.f64(0).Less(size.Add(slack)))
	tiny := mayBeTiny.And(size.Add(slack).Less(least))
	gone := tiny.Or(p.fork(mayBeTiny.And(tiny.Not())))
	zero := p.certain(x.value.Bits().Mask(1 << 31).FromBits())
	zero.anyZero = x.anyZero.Or(size.LessEq(slack))
	if n.Op == Mul {
		zero.unflushed = size.Add(slack).Min(least)
	}
	return merge(gone, zero, x)
}

// exactly returns whether v is the result of an operation with nothing lost.
func exactly(op Op, args [3]abstract, v *Node) *Node {
	x, y := args[0].value, args[1].value
	isProduct := func(product, a, b *Node) *Node {
		residue, zero := a.To(F64).op(MulSub, F64, b.To(F64), product.To(F64)), a.Number(0)
		// The residue of a tiny product would itself underflow.
		ample := residue.Number(0x1p-900).Less(magnitude(product)).Or(a.Equal(zero)).Or(b.Equal(zero))
		return residue.Equal(residue.Number(0)).And(ample)
	}
	switch op {
	case Add:
		return v.Sub(x).Equal(y).And(v.Sub(y).Equal(x))
	case Sub:
		return x.Sub(v).Equal(y).And(v.Add(y).Equal(x))
	case Mul:
		return isProduct(v, x, y)
	case Div:
		return isProduct(x, v, y)
	}
	return isProduct(x, v, v)
}

func (p *path) convert(n *Node, args [3]abstract) abstract {
	x := args[0]
	result := abstract{
		value: p.nominal(n, args), slack: x.slack, anyZero: x.anyZero, anyNaN: p.builder.Truth(n.Op != Narrow),
	}
	if n.Type == F64 {
		return result
	}
	size := magnitude(result.value)
	kept := result.value.To(F64).Equal(x.value).Or(x.value.IsNaN()).And(p.isZero(x.slack))
	slack := sum(x.slack, size.Times(unit(F32)))
	result.slack = kept.Select(p.f64(0),
		p.cannotOverflow(F32, size, slack).Select(p.withUnderflow(n, args, size, slack), p.f64(math.Inf(1))))
	if n.Op == Narrow {
		return result
	}
	return p.flushed(n, result)
}

// nearest forks where a tie is within reach.
func (p *path) nearest(z abstract, name string) abstract {
	reach := sum(p.bound(z), magnitude(z.value).Plus(1).Times(2*unit(z.value.Type)))
	p.fail(reach.Less(p.f64(0.25)).Not(), "%s rounds a number that is too large or too uncertain", name)
	below, above := z.value.To(F64).Sub(reach).op(Nearest, F64), z.value.To(F64).Add(reach).op(Nearest, F64)
	whole := p.certain(p.fork(below.Equal(above).Not()).Select(above, below).To(z.value.Type))
	whole.anyZero = p.builder.Truth(true)
	return whole
}

// nearestSum counts the operand in last places of the sum, and rounds that to a whole number.
func (p *path) nearestSum(n *Node, x abstract) abstract {
	shift := n.Type.Decode(n.Args[1].Value)
	lastPlace := shift / n.Type.Shift()
	if fraction, _ := math.Frexp(lastPlace); n.Args[1].Op != Const || fraction != 0.5 {
		p.refuse(p.builder.Truth(true), "%s does not add a power of two times the type's shift", label(n))
	}
	x.value, x.slack = x.value.Times(1/lastPlace), scaled(x.slack, p.f64(1/lastPlace))
	return p.certain(p.nearest(x, label(n)).value.Times(lastPlace).Plus(shift))
}

func (p *path) compareNumbers(n *Node, args [3]abstract) abstract {
	x, y, answer := args[0], args[1], p.nominal(n, args)
	if x.slack == nil && y.slack == nil {
		return p.certain(answer)
	}
	reach := p.bound(abstract{slack: sum(x.slack, y.slack)})
	decided := p.isZero(reach).Or(reach.Less(x.value.To(F64).Sub(y.value.To(F64)).Abs()))
	if n.Args[0] == n.Args[1] { // a test for NaN
		decided = reach.Less(p.f64(math.Inf(1)))
	}
	return p.certain(p.fork(decided.Not()).Select(answer.Not(), answer))
}

// withSignOfZero returns a number's value, forking on the sign of a zero that may have either.
func (p *path) withSignOfZero(x abstract) *Node {
	flip := p.fork(x.anyZero.And(x.value.Equal(x.value.Number(0))).And(p.isZero(x.slack)))
	bits := x.value.Bits()
	return flip.Select(bits.Xor(bits.Int(1<<(bits.Type.Width()-1))).FromBits(), x.value)
}

// bitsOf returns the range of a number's patterns.
func (p *path) bitsOf(x abstract, name string) abstract {
	known := p.certain(p.withSignOfZero(x).Bits())
	if x.slack == nil {
		return known
	}
	t, size, slack, sure := x.value.Type, magnitude(x.value), p.bound(x), p.isZero(x.slack)
	p.fail(sure.Or(slack.Less(size)).Not(), "the bits of %s are used, but even its sign is uncertain", name)
	// Rounding the ends is safe: it is monotone, and leaves every number of the type as it is.
	least, most := size.Sub(slack), size.Add(slack)
	low, high := least.To(t).Bits(), most.To(t).Bits()
	if t == F32 { // no execution lies outside the ends
		low = least.To(t).To(F64).Less(least).Select(low.Offset(1), low)
		high = most.Less(most.To(t).To(F64)).Select(high.Offset(-1), high)
	}
	ranged := p.certain(low.Or(x.value.Bits().Mask(1 << (t.Width() - 1))))
	ranged.slack = high.Sub(low)
	return merge(sure, known, ranged)
}
