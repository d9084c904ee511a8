package funcs

import (
	"fmt"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
)

// By the Lindemann-Weierstrass theorem e^x, and any non-constant rational function of it, is exact
// only at 0. 2^x is exact at whole x. 10^x is too, at so few that they are left to the exceptions.
var (
	exp = &Function{
		Function: oracle.Exp, Meaning: "e^x", nearZero: levelsOff, ends: saturating, positive: true,
		pairTable: true, inPairs: func(d *derivation) *Pair { return d.pairedExponential("e", ln2.Inverse()) },
		describe: func(d *derivation) *kernel.Node { return d.describePower("e", ln2.Inverse()) },
	}
	exp2 = &Function{
		Function: oracle.Exp2, Meaning: "2^x", nearZero: levelsOff, ends: saturating, positive: true,
		pairTable: true, inPairs: func(d *derivation) *Pair { return d.pairedExponential("2", one) },
		describe: describeExp2,
	}
	exp10 = &Function{
		Function: oracle.Exp10, Meaning: "10^x", nearZero: levelsOff, ends: saturating, positive: true,
		pairTable: true, inPairs: func(d *derivation) *Pair { return d.pairedExponential("10", ln10.Div(ln2)) },
		describe: func(d *derivation) *kernel.Node { return d.describePower("10", ln10.Div(ln2)) },
	}
	expm1 = &Function{
		Function: oracle.Expm1, Meaning: "e^x - 1", nearZero: followsX, ends: saturating,
		describe: func(d *derivation) *kernel.Node { return d.describePowerMinusOne("e", ln2.Inverse()) },
	}
	exp2m1 = &Function{
		Function: oracleOf("exp2m1"), Meaning: "2^x - 1", nearZero: proportional, ends: saturating,
		describe: func(d *derivation) *kernel.Node {
			// Where 2^x dwarfs the 1, any amount below a step of the odd grid may stand for it.
			k, _ := d.splitPower(d.x, one)
			power := d.power(k.LowBits(), 0).Named("power", "")
			lessOne := power.Sub(power.Times(format.Pow2(-d.Target.Format.FracBits - 4)).MayBeExact().Max(d.Number(1))).MayBeExact()
			d.exactly(d.x.Nearest("whole", "").Equal(d.x), lessOne, "a power of two, less 1")
			return d.describePowerMinusOne("2", one)
		},
	}
	exp10m1 = &Function{
		Function: oracleOf("exp10m1"), Meaning: "10^x - 1", nearZero: proportional, ends: saturating,
		describe: func(d *derivation) *kernel.Node { return d.describePowerMinusOne("10", ln10.Div(ln2)) },
	}
	tanh = &Function{
		Function: oracle.Tanh, Meaning: "the hyperbolic tangent of x", nearZero: followsX, ends: saturating,
		describe: func(d *derivation) *kernel.Node {
			d.method("tanh x = g/(g + 2), with g = e^2x - 1 = (scale - 1) + scale r P(r), where %s.", d.powerMethod("2x log2(e)", "scale"))
			g := d.powerMinusOne(ln2.Inverse().Times(2)).Named("g", "e^2x - 1")
			return g.Div(g.Plus(2))
		},
	}
	sigmoid = &Function{
		Function: oracle.Sigmoid, Meaning: "1/(1 + e^-x)", nearZero: levelsOff, ends: saturating, positive: true, describe: describeSigmoid,
	}
)

func describeExp2(d *derivation) *kernel.Node {
	isWhole, n := d.x.Nearest("whole", "").Equal(d.x), float64(d.rows())
	if d.Vector || d.Target.Format != format.Float32 || n == 1 {
		k, _ := d.splitPower(d.x, one)
		scale, restore := d.powerInRange(k, d.x)
		d.exactly(isWhole, scale.Mul(restore).Exact(), "a power of two")
		return d.describePower("2", one)
	}
	// Where latency counts most, r is left unscaled, so that three sums and no product lead to it.
	d.method("2^x = scale (1 + r P(r)), where x = k/%v + r, scale = 2^(k/%[1]v).", n)
	k := d.x.Times(n).Exact().Nearest("k", "")
	r := d.x.Sub(k.Times(1/n).Exact().Named("step", fmt.Sprintf("k/%v", n))).Named("r", fmt.Sprintf("|r| <= 1/%v", 2*n))
	scale, _ := d.powerInRange(k, d.x)
	d.exactly(isWhole, scale, "a power of two")
	return scale.Add(d.grownIn(1, scale, r))
}

func describeSigmoid(d *derivation) *kernel.Node {
	// The function is 1/2 + x/4 - x³/48 + .... While the cubic term is below a quarter step of the
	// odd grid, an x/4 that lands on the grid leaves the result just inside it, toward 1/2.
	p := d.Target.Format.FracBits
	steps := d.x.Times(format.Pow2(p+1)).Exact().Named("quarterSteps", "x/4, in steps of the odd grid")
	small := d.abs.Less(d.Number(format.Pow2(-(p + 2) / 3)))
	inward := d.Number(format.Pow2(-p - 6)).FlipSign(d.x.Sign())
	d.exactly(small.And(steps.Nearest("whole", "").Equal(steps)), d.x.Times(0.25).Plus(0.5).Sub(inward), "1/2 + x/4, less a little")

	d.method("sigmoid x = 1/(1 + e^-x), with e^-x = scale (1 + r P(r)), where %s.", d.powerMethod("-x log2(e)", "scale"))
	return d.logistic(d.x, ln2.Inverse())
}
