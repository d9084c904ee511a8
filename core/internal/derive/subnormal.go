package derive

import (
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// This file keeps vector code from products that have a subnormal operand or result. An Intel processor takes over 100 cycles
// for each, even in a lane whose result a special case then replaces. Sums, comparisons and integer operations have no such cost.

// avoidsSubnormals is the note of a value that is changed only where the result does not depend on it.
const avoidsSubnormals = "keeps the lanes outside the main path from slow subnormal steps"

// HeldMagnitude returns |x| and x², for a main path that fades quickly. Narrow lanes hold both within its reach.
func (d *Unary) HeldMagnitude() (a, square *kernel.Node) {
	if !d.narrowLanes() {
		return d.AbsX, d.X.Mul(d.X).MayBeExact()
	}
	a = d.AbsX.Min(d.threshold("reach", d.Reach())).Named("held", avoidsSubnormals)
	return a, a.Mul(a)
}

// heldExponent returns a z that narrow lanes hold where 2^(-|z| c), even times an input, is below every result. A z that is
// signed is held on both sides.
func (d *Unary) heldExponent(z *kernel.Node, c precise.Real, signed bool) *kernel.Node {
	if !d.narrowLanes() {
		return z
	}
	const margin = 12 // for the bits of that input, and for round-to-odd
	f := d.Target.Format
	limit := float64(f.Bias()+f.FracBits+margin) / c.Float()
	if signed {
		z = z.Max(d.threshold("leastHeld", -limit))
	}
	return z.Min(d.threshold("mostHeld", limit)).Named("held", avoidsSubnormals)
}

// heldScale returns a power of two that 1 is to be taken from. Narrow lanes raise it, where it is nothing beside 1 or has
// left the range of exponents.
func (d *Unary) heldScale(scale *kernel.Node) *kernel.Node {
	if !d.narrowLanes() {
		return scale
	}
	return scale.Max(d.Number(0x1p-60)).Named("held", avoidsSubnormals)
}

// SeriesArgument returns v restore, for a positive v that only a polynomial takes. Lanes raise it where its square is nothing
// beside 1, so that the square is not subnormal.
func (d *Unary) SeriesArgument(v *kernel.Node, restore float64) *kernel.Node {
	if d.Vector {
		v = v.Max(d.Number(0x1p-40/restore)).Named("raised", "so that no power of it is subnormal")
	}
	return v.Times(restore)
}

// Restored returns the result y restore, where restore is from Decay.
func (d *Unary) Restored(y *kernel.Node, restore float64) *kernel.Node {
	if !d.narrowLanes() || restore == 1 {
		return y.Times(restore)
	}
	lost := d.Float.Encode(1) - d.Float.Encode(restore)
	return d.resultFromBits(y.Bits().Sub(d.IntConstant("restore", lost, "undoes the scaling, in the exponent field")))
}

// RestoredOnto returns the result y restore + base.
func (d *Unary) RestoredOnto(y *kernel.Node, restore float64, base *kernel.Node) *kernel.Node {
	if !d.narrowLanes() {
		return y.Times(restore).Add(base)
	}
	return d.Restored(y.Add(base.Times(1/restore)), restore)
}

// resultFromBits returns the result that has some bits. If it is subnormal, their exponent field has run down to zero or
// wrapped around. Only the special ending of a loop makes such a result, and does so by a sum.
func (d *Unary) resultFromBits(bits *kernel.Node) *kernel.Node {
	normal := bits.Named("yBits", "").FromBits()
	if !d.lacksHeadroom() {
		return normal
	}
	d.paths.Normal = normal.Named("normal", "the result, unless that is subnormal")
	leastNormal := format.Pow2(1 - d.Float.Bias())
	lifted := bits.Offset(laneRoom<<d.FracBits()).FromBits().Named("lifted", "")
	origin := d.Number(leastNormal * format.Pow2(laneRoom))
	subnormal, linedUp := d.Number(leastNormal).LessEq(normal).Not(), lifted.Add(origin)
	if !d.Positive {
		subnormal, linedUp = lifted.Abs().Less(origin), lifted.Add(origin.FlipSign(lifted.Sign()))
	}
	linedUp.Named("linedUp", "its fraction is that of a subnormal result")
	return subnormal.Named("subnormal", "").Select(linedUp.Bits().Sub(origin.Bits()).FromBits(), normal)
}
