package funcs

import (
	"math"

	"github.com/oddmath/oddmath/core/internal/bound"
	"github.com/oddmath/oddmath/core/internal/multiword"
	"github.com/oddmath/oddmath/core/internal/twoword"
	"github.com/oddmath/oddmath/core/kernel"
)

// The inverse hyperbolic functions are each the logarithm of a sum.

// logOfSum ends a path with that.
func logOfSum(d *twoword.Derivation, larger, smaller twoword.Value) {
	result, knee := d.LogOf(d.RoundedSum("sum", larger, smaller))
	d.Result, d.Size = result, d.Tapered(result, knee)
}

// farBinade is that from which a square root adds only one term to log(2|x|).
func farBinade(d *twoword.Derivation) int { return d.Precision() / 2 }

// farArea is log(2a) + sign/(4a²).
func farArea(d *twoword.Derivation, a *kernel.Node, sign float64) {
	d.Binades(farBinade(d), hugeBinade(d))
	d.Result, d.Size = d.ReduceLog(a.Times(2), false).Quick().PlusSmall(d.Number(sign/4).Div(a.Mul(a))), d.Number(1)
	d.Says("This path serves a large x, as log(2|x|) and one more term.")
}

var twoWordAsinh = &twoword.Description{
	Exact: func(a, _ bound.Real) bound.Real { return a.Asinh() },
	Paths: []func(*twoword.Derivation){
		func(d *twoword.Derivation) {
			a := d.Magnitude(true)
			d.SizesAbove(d.Straight(), math.Ldexp(1, farBinade(d)), d.X)
			d.Rule(a.Equal(d.Number(inf)), d.X)
			d.Says("asinh |x| = log(|x| + √(x² + 1)).")
			side := d.Cut("side", twoword.Word(a))
			square := d.Sum("onePlus", d.Number(1), d.Exactly(side.High.Mul(side.High)).Named("sideSquare", "exact"))
			root, _ := d.Root("root", square.PlusSmall(side.Low.Mul(a.Add(side.High))))
			logOfSum(d, d.Cut("root", root), twoword.Word(a))
		},
		func(d *twoword.Derivation) { farArea(d, d.Magnitude(true), 1) },
		func(d *twoword.Derivation) { hugeLog(d, d.Magnitude(true), 1) },
	},
	InFallback: []int{1, 2},
	Special: func(d *multiword.Derivation, ordinary *kernel.Func) kernel.Block {
		return kernel.Block{
			Exits: []kernel.Exit{
				kernel.Return(d.Below(d.X, straight(d)), d.Beside(d.X, d.Truth(false)), ""),
				kernel.Return(d.IsNaN(d.X), d.Number(nan), ""),
				kernel.Return(d.HasSize(d.X, inf), d.X, ""),
			},
			Result: d.X.Call(ordinary, d.Mode),
		}
	},
	Accurate: func(d *multiword.Derivation) kernel.Block {
		x := d.Unpack("x", d.X)
		e := multiword.AtLeastZero(x.Exponent).Named("e", "")
		a, unit := x.Significand.Scaled(x.Exponent.Sub(e), 0).Named("a", "|x|/2^e"), d.Short(1).Scaled(d.Long(0).Sub(e), 0).Named("unit", "")
		return accurateArea(d, a.Add(a.Mul(a).Add(unit.Mul(unit)).Sqrt()), e)
	},
}

// accurateArea returns log(sum 2^e), with the sign of x, for a sum of at least 1.
func accurateArea(d *multiword.Derivation, sum multiword.Fixed, e *kernel.Node) kernel.Block {
	y := sum.Named("sum", "").Normalised("m", -1)
	y.Exponent = y.Exponent.Add(e)
	return kernel.Block{Result: d.Round(y.Log(), math.Ilogb(straight(d))-1, d.Long(0), d.HasSignBit(d.X))}
}

var twoWordAcosh = &twoword.Description{
	Exact: func(x, _ bound.Real) bound.Real { return x.Acosh() },
	Paths: []func(*twoword.Derivation){
		func(d *twoword.Derivation) {
			x := d.X
			d.Between(1, math.Ldexp(1, farBinade(d)))
			d.Unless(x.LessEq(d.Number(1)))
			d.Rule(x.LessEq(d.Number(1)), x.Equal(d.Number(1)).Select(d.Number(0), d.Number(nan)))
			d.Rule(x.Equal(d.Number(inf)), x)
			d.Says("acosh x = log(x + √(x² - 1)).")
			root, _ := d.Root("root", d.Product("square", twoword.Word(d.Exactly(x.Plus(-1))), d.Sum("above", x, d.Number(1))))
			logOfSum(d, d.Cut("side", twoword.Word(x)), root)
		},
		func(d *twoword.Derivation) { farArea(d, d.X, -1) },
		func(d *twoword.Derivation) { hugeLog(d, d.X, 1) },
	},
	InFallback: []int{1, 2},
	Special: func(d *multiword.Derivation, ordinary *kernel.Func) kernel.Block {
		x := d.X
		return kernel.Block{
			Exits: []kernel.Exit{
				kernel.Return(d.IsNaN(x).Or(d.HasSignBit(x)).Or(d.Below(x, 1)), d.Number(nan), ""),
				kernel.Return(d.HasSize(x, 1), d.Number(0), ""),
				kernel.Return(d.HasSize(x, inf), x, ""),
			},
			Result: x.Call(ordinary, d.Mode),
		}
	},
	Accurate: func(d *multiword.Derivation) kernel.Block {
		x := d.Unpack("x", d.X)
		a, unit := x.Significand.Named("a", "x/2^e"), d.Short(1).Scaled(d.Long(0).Sub(x.Exponent), 0).Named("unit", "")
		return accurateArea(d, a.Add(a.Sub(unit).Mul(a.Add(unit)).SmallRoot(-d.Precision(), 2)), x.Exponent)
	},
}

var twoWordAtanh = &twoword.Description{
	Exact: func(a, _ bound.Real) bound.Real { return a.Atanh() },
	Paths: []func(*twoword.Derivation){
		func(d *twoword.Derivation) {
			a, unit := d.Magnitude(true), d.Number(1)
			d.SizesAbove(d.Straight(), 1, d.X)
			d.Unless(d.Number(1 - math.Ldexp(1, 3-d.Precision())).Less(a))
			d.Rule(unit.LessEq(a), a.Equal(unit).Select(d.Number(inf).FlipSign(d.Sign), d.Number(nan)))
			d.Says("atanh |x| = log(1 + 2|x|/(1 - |x|))/2.")
			logOfSum(d, twoword.Word(unit), d.Quotient("ratio", twoword.Word(a.Add(a)), d.Difference("below", unit, a)))
			d.Result, d.Size = d.Result.Halved(), d.Following(d.Size, d.Result, 0x1p-4)
		},
		func(d *twoword.Derivation) {
			most := 4 - d.Precision()
			d.Limits = []float64{1 - math.Ldexp(1, most), 1}
			d.Replace(d.Number(1).Sub(d.Magnitude(true)).Named("t", "exact"), func(m bound.Reals, t bound.Real) bound.Real {
				return twoword.LogOverPower(m, t, 1).Add(t.Half()).Within(math.Ldexp(1, 2*most)).Half()
			})
			d.Binades(-d.Precision(), most)
			d.Says("This path serves an |x| = 1 - t beside the pole, as -(log(t/2) + t/2)/2.")
			d.Result, d.Size = d.ReduceLogOver(d.X, 1, false).Quick().PlusSmall(d.X.Times(0.5)).Halved(), d.Number(1)
			d.Sign = d.Sign.Xor(d.Int(d.SignBit()))
		},
	},
	InFallback: []int{1},
	Special: func(d *multiword.Derivation, ordinary *kernel.Func) kernel.Block {
		x := d.X
		return kernel.Block{
			Exits: []kernel.Exit{
				kernel.Return(d.Below(x, straight(d)), d.Beside(x, d.Truth(true)), ""),
				kernel.Return(d.HasSize(x, 1), d.Number(inf).Bits().Or(x.Sign()).FromBits(), ""),
				kernel.Return(d.Below(x, 1).Not(), d.Number(nan), ""),
			},
			Result: x.Call(ordinary, d.Mode),
		}
	},
	Accurate: func(d *multiword.Derivation) kernel.Block {
		a := d.Size("x", d.X, 1)
		quotient, e := d.Short(1).Add(a).Normalised("above", 0).Div(d.Short(1).Sub(a).Named("distance", "").Normalised("below", -d.Precision()))
		ratio := quotient.Named("quotient", "").Normalised("ratio", -1)
		ratio.Exponent = ratio.Exponent.Add(e)
		return kernel.Block{Result: d.Round(ratio.Log(), math.Ilogb(straight(d)), d.Long(-1), d.HasSignBit(d.X))}
	},
}
