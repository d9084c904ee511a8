package derive

import (
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// TwoWordCubeRoot takes one step of Newton's method from a root that is good to nearly all of float32's bits.
func (d *Unary) TwoWordCubeRoot() *TwoWord {
	d.Identity("cbrt x = ±(high + low), in float32 lanes. A pattern is nearly a logarithm, so a third of that of a " +
		"= |x| gives z near a^(-1/3). " +
		"Then high = a z² (1 + h P(h)), where h = a z³ - 1, and low = (a - high³)/(3 high²).")
	d.nearTo = 0x1p-102 // below this, a - high³ may be subnormal
	a := d.AbsX.Max(d.threshold("mainStart", d.nearTo)).Named("held", avoidsSubnormals)

	// A pattern falls short of the logarithm by at most this much, once for a and three times for z.
	shortfall := ln2.Inverse().Log().Div(ln2).Sub(ln2.Inverse()).Plus(1).Float()
	const dropped = 8
	unit, binade := format.Pow2(d.FracBits()), format.Pow2(d.FracBits()-dropped)
	pattern := a.Bits().Shr(dropped).Or(d.Number(unit).Bits()).FromBits().
		Named("pattern", "2^23 more than the top bits of a")
	origin := d.Constant("origin", (float64(4*unit)+float64(binade*(float64(4*d.Float.Bias())-float64(2*shortfall))))/3,
		"centres h on 0")
	z := origin.Sub(pattern.Times(1.0/3)).Bits().Shl(dropped).FromBits().Named("z", "")

	rough := a.Mul(z.Mul(z)).Named("rough", "")
	reach := precise.Of(2 * shortfall).Exp2()
	h := rough.Mul(z).Plus(-1).Named("h", "")
	high := rough.Mul(h).Mul(d.Polynomial(Spec{
		Name: "p", Formula: "(1 + h)^(-2/3) - 1", Variable: "h", Low: reach.Inverse().Plus(-1).Float(),
		High: reach.Plus(-1).Float(), Lead: 1,
		Exact: func(h precise.Real) precise.Real { return h.Plus(1).Mul(h.Plus(1)).Cbrt().Inverse().Plus(-1) },
	})(h)).Add(rough).Named("high", "")
	square := high.Mul(high).Named("square", "")
	residue := a.Sub(square.Mul(high)).
		Sub(high.Mul(high).Sub(square).Named("squareError", "the first product is not rounded").Mul(high)).
		Named("residue", "a - high³")
	return &TwoWord{
		High: high, Low: residue.Div(square.Times(3)).Named("low", ""), Size: high,
		Scale: func(y *kernel.Node) *kernel.Node { return y.FlipSign(d.X.Sign()) },
	}
}

// TwoWordReciprocalRoot takes one step of Newton's method.
func (d *Unary) TwoWordReciprocalRoot() *TwoWord {
	d.Identity("1/√x = high + low, in float32 lanes: high is the processor's quotient and root, and low = high (1 - " +
		"x high²)/2.")
	high := d.Number(1).Div(d.X.Sqrt()).Named("high", "")
	root := d.X.Mul(high).Named("root", "")
	lost := d.X.Mul(high).Sub(root).Named("lost", "the first product is not rounded")
	residue := d.Number(1).Sub(root.Mul(high)).Sub(lost.Mul(high)).Named("residue", "1 - x high²")
	return &TwoWord{
		High: high, Low: high.Times(0.5).Mul(residue), Size: high, Scale: func(y *kernel.Node) *kernel.Node { return y },
	}
}
