package funcs

import "github.com/oddmath/oddmath/core/kernel"

// The inverse hyperbolic functions. Each is log(1 + t), for a t in which nothing cancels. By the
// Lindemann-Weierstrass theorem each is exact only where it is zero.
var (
	asinh = &Function{
		Function: oracleOf("asinh"), Meaning: "the inverse hyperbolic sine of x", nearZero: followsX,
		describe: func(d *derivation) *kernel.Node {
			a, lift := d.lowered(d.abs)
			square := a.Mul(a).MayBeExact().Named("square", "")
			w := square.Plus(1).MayBeExact().Sqrt().Named("w", "")
			t := a.Add(square.Div(w.Plus(1))).Named("t", "")
			y := d.logarithm(d.splitComputed(1, t, a.Add(w), lift), "log", "1 + t", one)
			d.preface("asinh |x| = log(1 + t), where t = |x| + w - 1 = |x| + x²/(w + 1) and w = √(1 + x²).")
			return y.FlipSign(d.x.Sign())
		},
	}
	acosh = &Function{
		Function: oracleOf("acosh"), Meaning: "the inverse hyperbolic cosine of x",
		describe: func(d *derivation) *kernel.Node {
			x, lift := d.lowered(d.x)
			w := x.Mul(x).MayBeExact().Plus(-1).MayBeExact().Sqrt().Named("w", "")
			t := x.Plus(-1).MayBeExact().Add(w).Named("t", "")
			y := d.logarithm(d.splitComputed(1, t, x.Add(w), lift), "log", "1 + t", one)
			d.preface("acosh x = log(1 + t), where t = x - 1 + √(x² - 1).")
			return y
		},
	}
	atanh = &Function{
		Function: oracleOf("atanh"), Meaning: "the inverse hyperbolic tangent of x", nearZero: followsX,
		describe: func(d *derivation) *kernel.Node {
			t := d.abs.Div(d.Number(0.5).Sub(d.abs.Times(0.5).MayBeExact()).MayBeExact()).Named("t", "")
			y := d.logarithm(d.splitComputed(1, t, t.Plus(1), d.Int(0)), "log", "1 + t", one)
			d.preface("atanh |x| = log(1 + t)/2, where t = 2|x|/(1 - |x|).")
			return y.Mul(d.Number(0.5).FlipSign(d.x.Sign()))
		},
	}
)
