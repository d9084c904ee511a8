package funcs

import (
	"math"

	"github.com/oddmath/oddmath/core/internal/bound"
	"github.com/oddmath/oddmath/core/internal/multiword"
	"github.com/oddmath/oddmath/core/internal/twoword"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// isGammaPole holds at 0, at the negative whole numbers and at -Inf.
func isGammaPole(d *multiword.Derivation) *kernel.Node {
	isWhole, _ := d.Parity(d.X)
	return d.HasSize(d.X, 0).Or(d.HasSignBit(d.X).And(isWhole))
}

// isGammaNegative holds where x is negative, and the whole number below |x| is even. It takes no pole.
func isGammaNegative(d *multiword.Derivation) *kernel.Node {
	return d.HasSignBit(d.X).And(d.Unpack("x", d.X).IsEven())
}

// accurateGamma has a way for each x above -1/2, and one for the others.
func accurateGamma(d *multiword.Derivation, leastExponent int, round func(multiword.Fixed, *kernel.Node) *kernel.Node) kernel.Block {
	return kernel.Block{
		Exits: []kernel.Exit{
			kernel.Return(d.HasSignBit(d.X).And(d.Below(d.X, 0.5).Not()), round(d.LogGamma(d.X, true, leastExponent)), "reflected"),
		},
		Result: round(d.LogGamma(d.X, false, leastExponent)),
	}
}

// leastLgamma is the logarithm of a number below every |lgamma x| but 0. A test finds the least, beside each zero.
func leastLgamma(precision int) int { return -precision - 3 }

// lgammaBesideZeros is the first path again, on the pieces about 1 and 2 alone. Their errors shrink with the result, so its
// bound is narrower.
func lgammaBesideZeros(d *twoword.Derivation) {
	const reach = 0x1p-6
	d.Between(1-reach, 2+2*reach)
	d.Unless(d.Number(1 + 2*reach).LessEq(d.X).And(d.X.Less(d.Number(2 - 2*reach))))
	d.Says("This path serves an x beside 1 or 2.")
	d.Result, _ = d.LogGamma(d.X)
	size := d.Result.High.Abs().Named("magnitude", "")
	d.Size = size.Mul(size.Plus(0x1p-9)).Plus(math.Ldexp(1, -2*d.Precision()))
}

var twoWordLgamma = &twoword.Description{
	Exact: func(x, _ bound.Real) bound.Real { return x.Lgamma() },
	Paths: []func(*twoword.Derivation){
		func(d *twoword.Derivation) {
			d.Between(d.GammaRange())
			d.Result, _ = d.LogGamma(d.X)
			d.Size = d.Tapered(d.Result, 0x1p-7).Add(d.Result.High.Abs().Times(0x1p-11)).Plus(math.Ldexp(1, -2*d.Precision()))
			d.Size = d.Following(d.Size, d.Result, 0x1p-8)
		},
		// Near a zero on the negative axis the terms cancel. This error is absolute, so the accurate path takes over there.
		func(d *twoword.Derivation) {
			d.Negative(d.GammaRange())
			d.Result, _ = d.ReflectedLogGamma(d.X)
			d.Size = d.X.Abs().Times(0x1p-4).Plus(1)
		},
		func(d *twoword.Derivation) {
			_, low := d.GammaRange()
			d.Between(low, math.Ldexp(1, d.Word.Width()))
			d.Result = d.Stirling(d.X)
			d.Size = d.Result.High
		},
		func(d *twoword.Derivation) {
			low, _ := d.GammaRange()
			d.Replace(d.Tiny(math.Ilogb(low), true), func(m bound.Reals, a bound.Real) bound.Real {
				return twoword.LogOverPower(m, a, d.FarBinades()).Within(low)
			})
			a := d.Magnitude(false)
			d.ScaledBinades()
			d.Says("This path serves a tiny x, as -log |x|.")
			d.Result, d.Size, d.Sign = d.ReduceLogOver(a, d.FarBinades(), false).Quick(), d.Number(1), d.Int(d.SignBit())
		},
		// The terms that this leaves out are below log(x)/2.
		func(d *twoword.Derivation) {
			d.Replace(d.Huge(d.Word.Width()), func(m bound.Reals, x bound.Real) bound.Real {
				return x.Mul(twoword.Nearly(m, twoword.LogOverPower(m, x, -d.FarBinades()).Plus(-1), math.Ldexp(1, -d.Word.Width())))
			})
			d.ScaledBinades()
			d.RescaleBy(d.FarBinades())
			d.Says("This path serves a huge x, as x (log x - 1).")
			logarithm := d.ReduceLogOver(d.X, -d.FarBinades(), false).Quick()
			d.Result = d.Product("growth", twoword.Word(d.X), twoword.Value{High: d.Exactly(logarithm.High.Plus(-1)), Low: logarithm.Low})
			d.Size = d.Result.High
		},
		func(d *twoword.Derivation) {
			d.Result = d.FarReflectedLogGamma()
			d.Size, d.Sign = d.Result.High, d.Int(d.SignBit())
		},
	},
	LongPaths:  []func(*twoword.Derivation){lgammaBesideZeros},
	InFallback: []int{3, 1},
	Special: func(d *multiword.Derivation, ordinary *kernel.Func) kernel.Block {
		x := d.X
		return kernel.Block{
			Exits: []kernel.Exit{
				kernel.Return(d.IsNaN(x), d.Number(nan), ""),
				kernel.Return(isGammaPole(d).Or(d.HasSize(x, inf)), d.Number(inf), ""),
				kernel.Return(d.HasSize(x, 1).Or(d.HasSize(x, 2)), d.Number(0), ""),
			},
			Result: x.Call(ordinary, d.Mode),
		}
	},
	Accurate: func(d *multiword.Derivation) kernel.Block {
		return accurateGamma(d, -d.Float.Bias()-d.Precision(), func(v multiword.Fixed, e *kernel.Node) *kernel.Node {
			return d.RoundSigned(v, leastLgamma(d.Precision())-5, e, d.Truth(false))
		})
	},
	IsNegative: func(d *multiword.Derivation) *kernel.Node { return isGammaPole(d).Not().And(isGammaNegative(d)) },
}

// gammaIsBeyond is a round magnitude from which Γ has overflowed or underflowed. By Stirling's formula log2 |Γ(x)| is then
// beyond the range by twice the precision: once for the subnormal numbers, and once for an x beside a pole.
func gammaIsBeyond(d precision) float64 {
	bias := d.Number(0).Type.Bias()
	step := math.Ldexp(float64(bias+1), -5)
	for x := step; ; x += step {
		if precise.Of(x).Log().Plus(-1).Times(x).Div(ln2).Float() >= float64(bias+2*d.Precision()) {
			return x
		}
	}
}

func positiveGamma(d *twoword.Derivation, low float64) {
	d.Between(low, gammaIsBeyond(d))
	logarithm, _ := d.LogGamma(d.X)
	d.Result, d.Size = d.Exponential(logarithm), d.X.Times(0x1p-4).Plus(1)
}

// gammaIsReciprocal is the binade below which γ is lost beside 1/x, even in two words.
func gammaIsReciprocal(d *twoword.Derivation) int { return -2 * d.Precision() }

// smallGamma is 1/x - γ. The next term is under |x|, and γ is within a last place.
func smallGamma(d *twoword.Derivation) {
	high, _ := d.GammaRange()
	d.Sizes(math.Ldexp(1, gammaIsReciprocal(d)), high)
	d.Replace(d.X, func(m bound.Reals, x bound.Real) bound.Real {
		return m.Constant(one).Div(x).Plus(-eulerGamma()).Within(math.Ldexp(1, 1-d.Precision()))
	})
	d.Says("This path serves a small x, as 1/x - γ.")
	d.Result = d.Quotient("reciprocal", twoword.Word(d.Number(1)), twoword.Word(d.X)).PlusSmall(d.Constant("minusEuler", -eulerGamma(), "-γ"))
	d.Size = d.Result.High.Abs()
}

func tinyGamma(d *twoword.Derivation) {
	d.Replace(d.Tiny(gammaIsReciprocal(d), true), func(m bound.Reals, a bound.Real) bound.Real {
		return twoword.Nearly(m, m.Constant(one).Div(a), math.Ldexp(1, gammaIsReciprocal(d)))
	})
	a := d.Magnitude(true)
	d.ScaledBinades()
	d.RescaleBy(d.FarBinades())
	d.Says("This path serves a tiny x, as 1/x.")
	d.Result = d.Quotient("reciprocal", twoword.Word(d.Number(1)), twoword.Word(a))
	d.Size = d.Result.High
}

var twoWordTgamma = &twoword.Description{
	Exact: twoWordLgamma.Exact,
	Paths: []func(*twoword.Derivation){
		func(d *twoword.Derivation) {
			low, _ := d.GammaRange()
			d.Rule(d.Number(gammaIsBeyond(d)).LessEq(d.X), d.Number(inf))
			positiveGamma(d, low)
		},
		func(d *twoword.Derivation) {
			low, _ := d.GammaRange()
			d.AnyResult = true
			d.Negative(low, gammaIsBeyond(d))
			logarithm, sign := d.ReflectedLogGamma(d.X)
			d.Result, d.Size, d.Sign = d.Exponential(logarithm), d.X.Abs().Times(0x1p-4).Plus(1), sign
		},
		func(d *twoword.Derivation) {
			d.AnyResult = true
			d.Says(servesTheEnds)
			positiveGamma(d, gammaIsBeyond(d)*7/8)
		},
		smallGamma, tinyGamma,
	},
	Special: func(d *multiword.Derivation, ordinary *kernel.Func) kernel.Block {
		x := d.X
		return kernel.Block{
			Exits: []kernel.Exit{
				kernel.Return(d.HasSize(x, 0), d.Number(inf).Bits().Or(x.Sign()).FromBits(), ""),
				kernel.Return(d.IsNaN(x).Or(isGammaPole(d)), d.Number(nan), ""),
				kernel.Return(d.HasSize(x, inf), x, ""),
				kernel.Return(d.Below(x, math.Ldexp(1, -d.Float.Bias()-1)), d.Beyond(d.Truth(true), d.HasSignBit(x)), ""),
				kernel.Return(d.Below(x, gammaIsBeyond(d)).Not(), d.Beyond(d.HasSignBit(x).Not(), isGammaNegative(d)), ""),
			},
			Result: x.Call(ordinary, d.Mode),
		}
	},
	// Γ of a tiny x is just off 1/x, which may be a boundary, and is otherwise over 2^-(2p+2) of itself from one. So x must
	// not fade away where it is added.
	Accurate: func(d *multiword.Derivation) kernel.Block {
		return accurateGamma(d, -2*d.Precision()-8, func(v multiword.Fixed, e *kernel.Node) *kernel.Node {
			y := baseE.toBinary(d, v.ScaledTo(e, 7, float64(d.Float.Bias())*7/8)).Named("t", "").TwoToThe(0)
			return d.Round(y.Significand, 0, y.Exponent, isGammaNegative(d))
		})
	},
}
