package derive

import (
	"math"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
)

// This file has what the Fallback kernel of a function of two arguments adds to its fast path.

// Completion is a fast path that has been made to serve every input.
type Completion struct {
	// IsNaN holds where the result is that. Elsewhere the first of the Rules that applies gives the result.
	IsNaN *kernel.Node
	Rules []Rule
	// Result serves the other lanes. It is within the fast path's error bound, which is taken to be at least MostUlps.
	Result *kernel.Node
}

// MostUlps covers the few roundings of a Result that does not come from the fast path.
const MostUlps = 4

// Rule is a value that rounds to nearest as the exact result does, where a Bool holds.
type Rule struct{ When, Value *kernel.Node }

// Complete writes a Fallback kernel into a builder from NewBuilder.
func (k BoundedKernel) Complete(b *kernel.Builder, first, second *kernel.Node) Completion {
	return k.Bounded.Complete(k.derive(b, first, second), func(first, second *kernel.Node) *Fast { return k.Build(b, first, second) })
}

// EitherIsNaN tests the arguments.
func (d *Binary) EitherIsNaN() *kernel.Node {
	return d.First.Abs().Add(d.Second.Abs()).IsNaN()
}

// Moderating returns a power of two that brings the greater magnitude of the arguments into a range, and its inverse.
// The range must include that from 2^-40 to 2^60.
func (d *Binary) Moderating(least, most float64) (factor, inverse *kernel.Node) {
	if f := d.Target.Format; least <= f.Value(1) && f.Value(f.Largest()) < most { // every finite input is in range already
		return d.Number(1), d.Number(1)
	}
	x, y := d.First.Abs(), d.Second.Abs()
	small := x.Less(d.Number(least)).And(y.Less(d.Number(least))).Named("small", "")
	moderate := x.Less(d.Number(most)).And(y.Less(d.Number(most))).Named("moderate", "or small")
	power := func(sign int) *kernel.Node {
		return small.Select(d.Number(format.Pow2(sign*96)), moderate.Select(d.Number(1), d.Number(format.Pow2(-sign*70))))
	}
	return power(1).Named("factor", ""), power(-1).Named("restore", "")
}

// IsBoundary tests that v has no more bits than a rounding boundary.
func (d *Binary) IsBoundary(v *kernel.Node) *kernel.Node {
	return v.Bits().NoneOf(d.Int(1<<(d.FracBits()+1-d.BoundaryBits()) - 1))
}

// HoldsProducts reports whether the arithmetic has the bits of an input times a boundary, and one more. A quotient of
// inputs is then rounded to a boundary only if it is one.
func (d *Binary) HoldsProducts() bool { return d.InputBits()+d.BoundaryBits() <= d.FracBits() }

// JustOff returns a boundary, moved toward zero or away from it, but not as far as the next.
func (d *Binary) JustOff(boundary, inward *kernel.Node) *kernel.Node {
	step := math.Ldexp(0.75, -d.BoundaryBits())
	return boundary.Mul(inward.Select(d.Number(1-step), d.Number(1+step)))
}

// GentleSlope is that below which an angle in radians is under its slope by less than the distance between two boundaries.
func (d *Binary) GentleSlope() float64 { return format.Pow2(-(d.BoundaryBits() + 1) / 2) }

// CompleteAngle is the Complete of AngleOfPoint.
func (u AngleUnit) CompleteAngle(d *Binary, fast func(y, x *kernel.Node) *Fast) Completion {
	y, x, zero, unit := d.First, d.Second, d.Number(0), d.Number(1)
	factor := unit
	if d.single() {
		factor, _ = d.Moderating(moderate(d))
	}
	endless := y.Abs().Equal(d.Number(inf)).And(x.Abs().Equal(d.Number(inf))).Named("endless", "")
	moderated := func(v *kernel.Node) *kernel.Node { return endless.Select(WithSign(unit, v.Sign()), v.Mul(factor)) }
	main := fast(moderated(y).Named("yScaled", ""), moderated(x).Named("xScaled", "")).Main

	// Beside an axis the angle rounds as that of the axis does, or is in proportion to the slope.
	origin := y.Equal(zero).And(x.Equal(zero)).Named("origin", "")
	slope := origin.Select(y, y.Div(x.Abs())).Named("slope", "signed as y")
	flat := slope.Abs().LessEq(d.Number(format.Pow2(1-mostGap(d)))).Named("flat", "")
	upright := d.Number(format.Pow2(mostGap(d)-1)).LessEq(slope.Abs()).Named("upright", "")
	left := WithSign(unit, x.Sign()).Less(zero).Named("left", "or -0")
	turn := func(name string, halves float64) *kernel.Node {
		return WithSign(d.OddConstant(name, u.HalfTurn.Times(halves), "of a turn"), y.Sign())
	}
	c := Completion{
		IsNaN: d.EitherIsNaN(), Rules: []Rule{{upright, turn("oddQuarter", 0.5)}, {flat.And(left), turn("oddHalf", 1)}},
		Result: flat.Select(slope.Times(d.nearest(u.PerRadian())), main),
	}
	if u.InRadians() && d.HoldsProducts() {
		gentle := slope.Abs().Less(d.Number(d.GentleSlope())).And(left.Not())
		c.Rules = append(c.Rules, Rule{gentle.And(d.IsBoundary(slope)), d.JustOff(slope, d.Truth(true))})
	}
	return c
}
