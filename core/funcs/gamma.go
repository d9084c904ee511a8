package funcs

import (
	"math"
	"sync"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/core/traits"
	"github.com/oddmath/oddmath/internal/precise"
)

// The few factorials that are exact are left to the exceptions.
var tgamma = &Function{
	Function: oracleOf("tgamma"), Meaning: "the gamma function of x", nearZero: pole, ends: ends{poles, flat}, turns: true,
	traits: traits.Function{GoName: "Gamma", TableBytes: twoTables}, describe: describeGamma,
}

func describeGamma(d *derivation) *kernel.Node {
	f, negative := d.Target.Format, d.x.Less(d.Number(0))
	// From -n down, results may be subnormal. From -faded down, even those beside a pole underflow.
	n := math.Floor(least(f, func(a float64) bool { return a >= 2 && !(math.Abs(d.Approximate(-math.Floor(a)-0.5)) > 0x1p-125) }))
	faded := math.Floor(least(f, func(a float64) bool {
		return a >= 2 && !(math.Abs(d.odd(-after(f, math.Floor(a)))) > f.Odd().Step(0))
	}))
	if d.Vector {
		d.farFrom = min(n, d.ranges.flatAbove)
		d.leave(d.x.LessEq(d.threshold("far", -d.farFrom)).And(d.threshold("flatBelow", -d.ranges.flatBelow).Less(d.x)))
		return d.gamma(negative.Named("negative", ""))
	}
	d.ownCases = append(d.ownCases, Case{d.x.Less(d.threshold("faded", -faded)), alternating, f.Odd().Step(0), "every result from here down underflows"})

	// Near 0 the function is 1/x - γ + .... At a power of two that is just off the grid.
	p, reciprocal := f.FracBits, d.Number(1).Div(d.x).MayBeExact().Named("reciprocal", "")
	nearZero := d.abs.Less(d.Number(format.Pow2(-p - 3))).And(d.x.Bits().NoneOf(d.Int(1<<d.fracBits() - 1)))
	d.exactly(nearZero, reciprocal.Sub(reciprocal.Abs().Times(format.Pow2(-p-4))), "just below a power of two")
	y := d.gamma(d.Truth(false))
	d.detourNearZero(2, func() *kernel.Node {
		return reciprocal.Sub(d.euler())
	}, "only two terms count")
	d.detourNegative(func() traits.Detour { return traits.Detour{Value: d.gamma(d.Truth(true)), Note: "reflected"} })
	return y
}

// euler returns Euler's constant, which is the slope of -lgamma at 1.
func (d *derivation) euler() *kernel.Node { return d.Constant("euler", eulerGamma(), "γ") }

var eulerGamma = sync.OnceValue(func() float64 { return -precise.Of(0x1p-80).Plus(1).Lgamma().Scale(80).Float() })

// gamma follows Stirling's formula, and for negative x Euler's reflection.
func (d *derivation) gamma(negative *kernel.Node) *kernel.Node {
	z := d.abs.Plus(1).MayBeExact().Named("shifted", "z")
	logarithm := d.logarithm(d.splitComputed(0, z, z, d.Int(0)), "log2", "z", ln2).Named("logarithm", "")
	exponent := d.abs.Plus(0.5).MayBeExact().Mul(logarithm).Sub(z.Mul(d.Constant("log2E", ln2.Inverse().Float(), "log2(e)"))).Named("exponent", "")
	falling := negative
	if d.Vector { // beside 0 the result is large on both sides
		exponent, falling = exponent.FlipSign(d.x.Sign()), d.x.Less(d.Number(-1))
	} else if !negative.Is(0) {
		exponent = d.Number(0).Sub(exponent)
	}
	power, restore := d.scaledExponential(exponent, one, falling)
	correction := d.onUnitRange("Γ(z) e^z/z^(z - 1/2), for z = 1/w,", "w", func(w precise.Real) precise.Real {
		z := w.Inverse()
		return z.Lgamma().Add(z).Sub(z.Plus(-0.5).Mul(z.Log())).Exp()
	})(d.Number(1).Div(z).Named("w", ""))
	k, sine := d.sineOverPi(1)
	d.method("Γ(x) = Γ(z)/x, or for negative x π/(sin(πx) Γ(z)), where z = 1 + |x|. Γ(z) = 2^((z - 1/2) log2(z) - z log2(e)) R(1/z), " +
		"with the logarithm and the power reduced as in log2 and exp2.")
	reflected := sine.FlipSign(k.LowBits().Shl(d.Word.Width() - 1)).Mul(correction)
	if negative.Is(0) { // the quotient need not wait for the power
		return power.Named("power", "").Mul(correction.Div(d.x)).Mul(restore)
	}
	return power.Named("power", "").Mul(negative.Select(d.Number(1), correction)).Div(negative.Select(reflected, d.x)).Mul(restore)
}

// sineOverPi returns the whole k nearest to x, and sin(π(x - k))/π times a power of two.
func (d *derivation) sineOverPi(scale float64) (k, sine *kernel.Node) {
	k = d.x.Nearest("turns", "")
	rest := d.x.Sub(k).MayBeExact().Named("rest", "")
	return k, rest.Times(scale).MayBeExact().Mul(d.polynomial(Spec{
		Name: "s", Formula: "sin(πr)/π", Variable: "rest", Low: -0.5, High: 0.5, Lead: 1, Even: true,
		Exact: func(r precise.Real) precise.Real { return r.Sinpi().Div(pi) },
	})(rest)).Named("sine", "")
}
