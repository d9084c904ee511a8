package library

import (
	"slices"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/rounding"
)

// Loop is a vector kernel, with the inner values that its proof looks at.
type Loop struct {
	kernel.Loop
	Method string
	// Covered holds where a special case applies, and Blended is then the result.
	Covered, Blended *kernel.Node
	// Offset is a multiple of Spacing when the main path's result is halfway between two outputs. A
	// two-word kernel has none, but its error bound is on the same scale.
	Offset  *kernel.Node
	Spacing uint64
	// LeavesRanges is set if it gives whole ranges of inputs to the scalar function, and not only those near a tie.
	LeavesRanges bool
}

// codec moves elements into and out of the lanes.
type codec struct {
	*kernel.Builder
	format format.Format
	input  *kernel.Node
	// raw is the input as a lane: a number if the hardware converts the format, else a pattern.
	raw *kernel.Node
}

func newCodec(b *kernel.Builder, f format.Format, name string) codec {
	element, lane := kernel.U16, b.Word
	switch f {
	case format.Float32:
		element, lane = kernel.F32, b.Float
	case format.Float16:
		element, lane = kernel.F16, b.Float
	}
	input := b.Param(name, element)
	return codec{b, f, input, input.To(lane)}
}

func (c codec) hardware() bool { return c.raw.Type.IsFloat() }

// cut is the number of fraction bits that a lane has beyond the format.
func (c codec) cut() int { return c.Float.FracBits() - c.format.FracBits }

func (c codec) decode() *kernel.Node {
	f := c.format
	if c.hardware() {
		return c.raw
	}
	if c.raw.Named("pattern", ""); f.ExpBits == format.MaxExpBits {
		return rounding.DecodeTruncated(c.Builder, f, c.raw)
	}
	moved := c.raw.Mask(uint64(f.SignBit()-1)).Shl(c.cut()).Named("moved", "")
	scaled := moved.FromBits().Times(format.Pow2(c.Float.Bias()-f.Bias())).Named("scaled", "")
	finite := scaled.LessEq(c.Number(f.Value(f.Largest())))
	return finite.Select(scaled.Bits(), moved.Or(c.Int(0xFF<<23))).Or(c.raw.Shl(32 - f.Width()).Mask(c.SignBit())).
		FromBits()
}

// fixedPoint returns y as a word whose low cut bits are those that rounding will lose.
func (c codec) fixedPoint(y *kernel.Node) *kernel.Node {
	f := c.format
	if f.ExpBits == format.MaxExpBits { // subnormal results in float64 lanes have a test of their own
		if f.Saturating {
			return y.Abs().Bits()
		}
		return y.Bits()
	}
	// Adding the least normal number lines a subnormal result up with the others.
	size, leastNormal := y.Abs().Named("size", ""), c.Number(format.Pow2(f.Grid().MinExp))
	subnormal, lifted := size.Less(leastNormal).Named("subnormal", ""), size.Add(leastNormal).Bits()
	if c.hardware() {
		return subnormal.Select(lifted, size.Bits())
	}
	return subnormal.Select(lifted, size.Bits().Offset(1<<23)).Sub(leastNormal.Bits())
}

// encode returns the lane to store for y, given its fixed point plus a half.
func (c codec) encode(y, offset *kernel.Node) *kernel.Node {
	f, pattern := c.format, offset.Shr(c.cut())
	switch {
	case c.hardware():
		return y
	case f.ExpBits == format.MaxExpBits && !f.Saturating:
		return pattern
	}
	overflow := c.Int(uint64(f.Round(2*f.Value(f.Largest()), format.ToNearestEven)))
	return pattern.Min(overflow).Or(y.Sign().Shr(32-f.Width())).Named("encoded", "")
}

// special returns the lane to store for a special case.
func (c codec) special(special funcs.Case, x *kernel.Node) *kernel.Node {
	pattern := c.format.Round(special.Constant, format.ToNearestEven)
	switch {
	case special.Form == derive.Halved && c.hardware():
		return x.Times(special.Constant)
	case special.Form == derive.Halved: // in the lowest two binades, patterns are in proportion to values
		pattern := c.raw.Mask(c.format.Patterns() - 1)
		magnitude := pattern.Mask(uint64(c.format.SignBit() - 1))
		if special.Constant < 0.5 {
			magnitude = magnitude.Offset(1)
		}
		return pattern.Sub(magnitude.Shr(1).Min(c.Int(1 << c.format.FracBits)))
	case special.Form == derive.Alternating && !c.hardware():
		return special.Value(x).Sign().Shr(32 - c.format.Width())
	case special.Form == funcs.Scaled && !c.hardware() && c.format.Width() < 16:
		return c.raw.Mask(c.format.Patterns() - 1)
	case special.Form == funcs.Scaled:
		return c.raw
	case c.hardware():
		special.Constant = c.format.Value(pattern)
		return special.Value(x)
	case special.Form == funcs.Signed:
		return c.raw.Mask(uint64(c.format.SignBit())).Or(c.Int(uint64(pattern)))
	}
	return c.Int(uint64(pattern))
}

// BuildLoop assembles a vector kernel. It rounds to nearest, and hands to the scalar function each
// lane whose result is within error bound units of the last place of a tie.
func BuildLoop(d *funcs.Description, v funcs.Variant, shape funcs.Shape, errorBound uint64) *Loop {
	b := d.NewBuilder(v)
	c := newCodec(b, d.Target.Format, "element")
	x := c.decode().Named("x", "")
	paths := d.Build(b, x, shape)

	loop := &Loop{Method: paths.Method, Covered: paths.Covered(), LeavesRanges: !paths.Far.Is(0)}
	round := c.roundWide
	if paths.Pair != nil {
		round = c.roundTwoWords
	}
	full, fullNearTie := round(loop, paths, errorBound)
	quick, nearTie := full, fullNearTie
	if paths.Normal != nil {
		quick, nearTie = c.roundWide(&Loop{}, &funcs.Paths{Main: paths.Normal}, errorBound)
	}
	blend := func(otherwise *kernel.Node) *kernel.Node {
		for _, special := range slices.Backward(paths.Cases) {
			otherwise = special.When.Select(c.special(special, x), otherwise).Named("blended", special.Note)
		}
		return otherwise
	}
	hard := c.hardLanes(paths, nearTie, fullNearTie, errorBound).Named("hard", "for the scalar function")
	loop.Blended, loop.Loop = blend(c.raw).Stored(c.input.Type), kernel.Loop{
		Input: c.input, Quick: quick.Stored(c.input.Type), Unusual: paths.Unusual.Named("outside", "").Or(nearTie),
		Full: hard.Select(c.raw, blend(full)).Stored(c.input.Type), Hard: hard,
	}
	return loop
}

// hardLanes returns those that the special ending cannot finish. It takes the rounding tests of the quick and the full result.
func (c codec) hardLanes(paths *funcs.Paths, nearTie, fullNearTie *kernel.Node, errorBound uint64) *kernel.Node {
	undecided := c.Truth(true)
	for _, special := range paths.Cases {
		if special.Form == derive.Halved { // the last of which takes every tiny input, with all its ties
			undecided = special.When.Not()
		}
	}
	hard := nearTie.And(undecided).Or(paths.Far)
	if fullNearTie != nearTie {
		hard = hard.Or(fullNearTie.And(undecided))
	}
	if paths.MayBeSubnormal {
		hard = hard.Or(c.nearSubnormalTie(paths.Main, errorBound).And(undecided))
	}
	if paths.CancelsBelow != 0 {
		hard = hard.Or(paths.Main.Abs().Less(c.Number(paths.CancelsBelow)))
	}
	return hard
}

// roundWide tests the bits that rounding will lose. It sets the loop's Offset and Spacing.
func (c codec) roundWide(loop *Loop, paths *funcs.Paths, errorBound uint64) (result, nearTie *kernel.Node) {
	// Adding the error bound changes the rounding only of lanes that the rounding test catches.
	loop.Spacing, nearTie = 1<<c.cut(), c.Truth(false)
	loop.Offset = c.fixedPoint(paths.Main).
		Add(c.IntConstant("halfAndBound", loop.Spacing/2+errorBound,
			"half the output's last place, and the error bound")).Named("offset", "")
	if errorBound != 0 {
		nearTie = loop.Offset.NoneOf(c.IntConstant("tieMask", loop.Spacing-2*errorBound,
			"clear within the error bound of a tie")).Named("nearTie", "")
	}
	return c.encode(paths.Main, loop.Offset), nearTie
}

// nearSubnormalTie is the rounding test of a subnormal result in wide lanes. Adding the least normal number lines it up with
// the others.
func (c codec) nearSubnormalTie(y *kernel.Node, errorBound uint64) *kernel.Node {
	size, leastNormal := y.Abs().Named("size", ""), c.Number(format.Pow2(c.format.Grid().MinExp))
	_, nearTie := c.roundWide(&Loop{}, &funcs.Paths{Main: size.Add(leastNormal).Named("linedUp", "")}, max(errorBound, 1))
	return size.Less(leastNormal).And(nearTie).Named("nearSubnormalTie", "")
}

// roundTwoWords rounds at both ends of the error bound, which is in units of 2^-52 of the result.
func (c codec) roundTwoWords(loop *Loop, paths *funcs.Paths, errorBound uint64) (result, nearTie *kernel.Node) {
	if loop.Spacing = 1 << (kernel.F64.FracBits() - c.format.FracBits); errorBound == 0 {
		return paths.Main, c.Truth(false)
	}
	high, low, size, factor := paths.Pair.High, paths.Pair.Low, paths.Pair.Size, c.Number(1)
	if low.Op == kernel.Mul && size.Op == kernel.Mul && low.Args[1] == size.Args[1] {
		// a common factor fuses with the last sums
		low, size, factor = low.Args[0], size.Args[0], low.Args[1]
	}
	width := size.Mul(c.Constant("errorBound", float64(errorBound)*0x1p-52, "the relative error to allow for"))
	below := high.Add(low.Sub(width).Mul(factor)).Named("below", "")
	above := high.Add(low.Add(width).Mul(factor)).Named("above", "")
	return paths.Pair.Scale(below).Named("y", ""), below.Less(above).Named("nearTie", "")
}
