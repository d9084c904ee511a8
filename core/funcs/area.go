package funcs

import (
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
)

// The inverse hyperbolic functions. Each is log(1 + t), for a t in which nothing cancels. By the
// Lindemann-Weierstrass theorem each is exact only where it is zero.
var (
	asinh = &Function{
		Function: oracle.Asinh, Meaning: "the inverse hyperbolic sine of x", twoWord: twoWordAsinh,
		swept: &derive.Swept{
			NearZero: derive.FollowsX,
			MainPath: func(d *derive.Unary) *kernel.Node {
				a, lift := d.Lowered(d.AbsX)
				square := a.Mul(a).MayBeExact().Named("square", "")
				w := square.Plus(1).MayBeExact().Sqrt().Named("w", "")
				t := a.Add(square.Div(w.Plus(1))).Named("t", "")
				y := d.Logarithm(d.SplitComputed(1, t, a.Add(w), lift), "log", "1 + t", one)
				d.Preface("asinh |x| = log(1 + t), where t = |x| + w - 1 = |x| + x²/(w + 1) and w = √(1 + x²).")
				return y.FlipSign(d.X.Sign())
			},
		},
	}
	acosh = &Function{
		Function: oracle.Acosh, Meaning: "the inverse hyperbolic cosine of x", twoWord: twoWordAcosh,
		swept: &derive.Swept{
			MainPath: func(d *derive.Unary) *kernel.Node {
				x, lift := d.Lowered(d.X)
				w := x.Mul(x).MayBeExact().Plus(-1).MayBeExact().Sqrt().Named("w", "")
				t := x.Plus(-1).MayBeExact().Add(w).Named("t", "")
				y := d.Logarithm(d.SplitComputed(1, t, x.Add(w), lift), "log", "1 + t", one)
				d.Preface("acosh x = log(1 + t), where t = x - 1 + √(x² - 1).")
				return y
			},
		},
	}
	atanh = &Function{
		Function: oracle.Atanh, Meaning: "the inverse hyperbolic tangent of x", twoWord: twoWordAtanh,
		swept: &derive.Swept{
			NearZero: derive.FollowsX,
			MainPath: func(d *derive.Unary) *kernel.Node {
				t := d.AbsX.Div(d.Number(0.5).Sub(d.AbsX.Times(0.5).MayBeExact()).MayBeExact()).Named("t", "")
				y := d.Logarithm(d.SplitComputed(1, t, t.Plus(1), d.Int(0)), "log", "1 + t", one)
				d.Preface("atanh |x| = log(1 + t)/2, where t = 2|x|/(1 - |x|).")
				return y.Mul(d.Number(0.5).FlipSign(d.X.Sign()))
			},
		},
	}
)
