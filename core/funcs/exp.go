package funcs

import (
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
)

// By the Lindemann-Weierstrass theorem e^x, and any non-constant rational function of it, is exact
// only at 0. 2^x is exact at whole x. 10^x is too, at so few that they are left to the exceptions.
var (
	exp = &Function{
		Function: oracle.Exp, Meaning: "e^x", twoWord: twoWordPower(baseE),
		swept: &derive.Swept{
			NearZero: derive.LevelsOff, Ends: derive.Saturating, Positive: true,
			TwoWordTable: true,
			TwoWordPath:  func(d *derive.Unary) *TwoWord { return d.TwoWordExponential("e", ln2.Inverse()) },
			MainPath:     func(d *derive.Unary) *kernel.Node { return d.Exponential("e", ln2.Inverse()) },
		},
	}
	exp2 = &Function{
		Function: oracle.Exp2, Meaning: "2^x", twoWord: twoWordPower(base2),
		swept: &derive.Swept{
			NearZero: derive.LevelsOff, Ends: derive.Saturating, Positive: true,
			TwoWordTable: true,
			TwoWordPath:  func(d *derive.Unary) *TwoWord { return d.TwoWordExponential("2", one) },
			MainPath: func(d *derive.Unary) *kernel.Node {
				isWhole := d.X.Nearest("whole", "").Equal(d.X)
				y, atWhole := d.PowerOfTwo()
				d.ExactCase(isWhole, atWhole, "a power of two")
				return y
			},
		},
	}
	exp10 = &Function{
		Function: oracle.Exp10, Meaning: "10^x", twoWord: twoWordPower(base10),
		swept: &derive.Swept{
			NearZero: derive.LevelsOff, Ends: derive.Saturating, Positive: true,
			TwoWordTable: true,
			TwoWordPath:  func(d *derive.Unary) *TwoWord { return d.TwoWordExponential("10", ln10.Div(ln2)) },
			MainPath:     func(d *derive.Unary) *kernel.Node { return d.Exponential("10", ln10.Div(ln2)) },
		},
	}
	expm1 = &Function{
		Function: oracle.Expm1, Meaning: "e^x - 1", twoWord: twoWordExpm1,
		swept: &derive.Swept{
			NearZero: derive.FollowsX, Ends: derive.Saturating,
			MainPath: func(d *derive.Unary) *kernel.Node { return d.ExponentialMinusOne("e", ln2.Inverse()) },
		},
	}
	exp2m1 = &Function{
		Function: oracle.Exp2m1, Meaning: "2^x - 1",
		swept: &derive.Swept{
			NearZero: derive.Proportional, Ends: derive.Saturating,
			MainPath: func(d *derive.Unary) *kernel.Node {
				// Where 2^x dwarfs the 1, any amount below a step of the odd grid may stand for it.
				k, _ := d.SplitPower(d.X, one)
				power := d.PowerFromBits(k.LowBits(), 0).Named("power", "")
				lessOne := power.Sub(power.Times(format.Pow2(-d.InputFracBits() - 4)).MayBeExact().Max(d.Number(1))).
					MayBeExact()
				d.ExactCase(d.X.Nearest("whole", "").Equal(d.X), lessOne, "a power of two, less 1")
				return d.ExponentialMinusOne("2", one)
			},
		},
	}
	exp10m1 = &Function{
		Function: oracle.Exp10m1, Meaning: "10^x - 1",
		swept: &derive.Swept{
			NearZero: derive.Proportional, Ends: derive.Saturating,
			MainPath: func(d *derive.Unary) *kernel.Node { return d.ExponentialMinusOne("10", ln10.Div(ln2)) },
		},
	}
	tanh = &Function{
		Function: oracle.Tanh, Meaning: "the hyperbolic tangent of x", twoWord: twoWordTanh,
		swept: &derive.Swept{
			NearZero: derive.FollowsX, Ends: derive.Saturating,
			MainPath: func(d *derive.Unary) *kernel.Node {
				d.Identity("tanh x = g/(g + 2), with g = e^2x - 1 = (scale - 1) + scale r P(r), where %s.",
					d.PowerMethod("2x log2(e)", "scale"))
				g := d.PowerMinusOne(ln2.Inverse().Times(2)).Named("g", "e^2x - 1")
				return g.Div(g.Plus(2))
			},
		},
	}
	sigmoid = &Function{
		Function: oracle.Sigmoid, Meaning: "1/(1 + e^-x)",
		swept: &derive.Swept{
			NearZero: derive.LevelsOff, Ends: derive.Saturating, Positive: true,
			MainPath: describeSigmoid,
		},
	}
)

func describeSigmoid(d *derive.Unary) *kernel.Node {
	// The function is 1/2 + x/4 - x³/48 + .... While the cubic term is below a quarter step of the
	// odd grid, an x/4 that lands on the grid leaves the result just inside it, toward 1/2.
	p := d.InputFracBits()
	steps := d.X.Times(format.Pow2(p+1)).Exact().Named("quarterSteps", "x/4, in steps of the odd grid")
	small := d.AbsX.Less(d.Number(format.Pow2(-(p + 2) / 3)))
	inward := d.Number(format.Pow2(-p - 6)).FlipSign(d.X.Sign())
	d.ExactCase(small.And(steps.Nearest("whole", "").Equal(steps)), d.X.Times(0.25).Plus(0.5).Sub(inward),
		"1/2 + x/4, less a little")

	d.Identity("sigmoid x = 1/(1 + e^-x), with e^-x = scale (1 + r P(r)), where %s.", d.PowerMethod("-x log2(e)", "scale"))
	return d.Logistic(d.X, ln2.Inverse())
}
