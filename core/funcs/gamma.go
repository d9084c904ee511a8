package funcs

import (
	"math"
	"sync"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/precise"
)

// The few factorials that are exact are left to the exceptions.
var tgamma = &Function{
	Function: oracle.Tgamma, Meaning: "the gamma function of x", GoName: "Gamma", TableBytes: twoTables, twoWord: twoWordTgamma,
	swept: &derive.Swept{
		NearZero: derive.Pole, Ends: derive.PolesBelow, Turns: true,
		MainPath: describeGamma,
	},
}

func describeGamma(d *derive.Unary) *kernel.Node {
	// From -n down, results may be subnormal. From -faded down, even those beside a pole underflow.
	n := math.Floor(d.LeastInput(func(a float64) bool {
		return a >= 2 && !(math.Abs(d.Approximate(-math.Floor(a)-0.5)) > 0x1p-125)
	}))
	faded := math.Floor(d.LeastInput(func(a float64) bool { return a >= 2 && d.Underflows(-d.InputAfter(math.Floor(a))) }))
	d.AlternatesBelow(-faded)

	// Near 0 the function is 1/x - γ + .... At a power of two that is just off the grid.
	p, reciprocal := d.InputFracBits(), d.Number(1).Div(d.X).MayBeExact().Named("reciprocal", "")
	nearZero := d.AbsX.Less(d.Number(format.Pow2(-p - 3))).And(d.X.Bits().NoneOf(d.Int(1<<d.FracBits() - 1)))
	d.ExactCase(nearZero, reciprocal.Sub(reciprocal.Abs().Times(format.Pow2(-p-4))), "just below a power of two")
	d.SlowPathNearZero(2, func() *kernel.Node { return reciprocal.Sub(euler(d)) }, "only two terms count")
	return d.BySign(-n, func(negative *kernel.Node) *kernel.Node { return gamma(d, negative) })
}

// euler returns Euler's constant, which is the slope of -lgamma at 1.
func euler(d *derive.Unary) *kernel.Node { return d.Constant("euler", eulerGamma(), "γ") }

var eulerGamma = sync.OnceValue(func() float64 { return -precise.Of(0x1p-80).Plus(1).Lgamma().Scale(80).Float() })

// stirlingCorrection is the key of the polynomial that both signs use.
type stirlingCorrection struct{}

// gamma follows Stirling's formula, and for negative x Euler's reflection. The sign may be known.
func gamma(d *derive.Unary, negative *kernel.Node) *kernel.Node {
	z := d.AbsX.Plus(1).MayBeExact().Named("shifted", "z")
	logarithm := d.Logarithm(d.SplitComputed(0, z, z, d.Int(0)), "log2", "z", ln2).Named("logarithm", "")
	exponent := d.AbsX.Plus(0.5).MayBeExact().Mul(logarithm).
		Sub(z.Mul(d.Constant("log2E", ln2.Inverse().Float(), "log2(e)"))).Named("exponent", "")
	falling := negative
	if negative.Op != kernel.Const { // beside 0 the result is large on both sides
		exponent, falling = exponent.FlipSign(d.X.Sign()), d.X.Less(d.Number(-1))
	} else if !negative.Is(0) {
		exponent = d.Number(0).Sub(exponent)
	}
	power, restore := d.ScaledExponential(exponent, one, falling)
	correction := d.OnUnitRange(stirlingCorrection{}, "Γ(z) e^z/z^(z - 1/2), for z = 1/w,", "w",
		func(w precise.Real) precise.Real {
			z := w.Inverse()
			return z.Lgamma().Add(z).Sub(z.Plus(-0.5).Mul(z.Log())).Exp()
		})(d.Number(1).Div(z).Named("w", ""))
	k, sine := d.SineOverPi(1)
	d.Identity("Γ(x) = Γ(z)/x, or for negative x π/(sin(πx) Γ(z)), where z = 1 + |x|. Γ(z) = 2^((z - 1/2) log2(z) - " +
		"z log2(e)) R(1/z), " +
		"with the logarithm and the power reduced as in log2 and exp2.")
	reflected := sine.FlipSign(k.LowBits().Shl(d.Word.Width() - 1)).Mul(correction)
	if negative.Is(0) { // the quotient need not wait for the power
		return power.Named("power", "").Mul(correction.Div(d.X)).Mul(restore)
	}
	return power.Named("power", "").Mul(negative.Select(d.Number(1), correction)).Div(negative.Select(reflected, d.X)).
		Mul(restore)
}
