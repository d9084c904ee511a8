package funcs

import (
	"math"

	"github.com/oddmath/oddmath/core/internal/bound"
	"github.com/oddmath/oddmath/core/internal/multiword"
	"github.com/oddmath/oddmath/core/internal/twoword"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

var (
	erfPieces  = &twoword.Pieces{Name: "erf", Formula: "erf(x)", Offset: 2, Rows: 64, ShortRows: 49, Exact: onePiecewise(precise.Real.Erf)}
	erfcPieces = &twoword.Pieces{
		Name: "logErfc", Formula: "log erfc(x)", Offset: 2, Rows: 128, NegativeRows: 64, ShortRows: 89,
		Exact: onePiecewise(func(x precise.Real) precise.Real { return x.Erfc().Log() }),
	}
)

// erfIsFlat returns where erfc is under half a last place of the numbers below 1.
func erfIsFlat(precision int) float64 {
	x := math.Floor(math.Sqrt(float64(precision)*math.Ln2)) - 1
	for _, step := range []float64{0x1p-3, 0x1p-7} {
		for precise.At(x+step, 32).Erfc().Scale(precision+1).Float() > 0.99 {
			x += step
		}
	}
	return x + 0x1p-7
}

// erfIsSeries tests that the accurate path sums erf's own series, which it returns over 2^exponent.
func erfIsSeries(d *multiword.Derivation) (holds *kernel.Node, erf multiword.Float) {
	x := d.Unpack("x", d.X)
	x.Significand = x.Significand.Mul(d.Size("x", d.X, multiword.ErfSeriesEnd).ErfOverItself())
	return d.Below(d.X, multiword.ErfSeriesEnd), x
}

func erfcOfSize(d *multiword.Derivation) multiword.Float { return d.Size("x", d.X, d.ErfcEnd()).Erfc() }

// erfIsStraight is a binade below which erf is its first term, even in two words.
func erfIsStraight(d *twoword.Derivation) int { return -max(d.Float.Bias()/8, d.Precision()) }

var twoWordErf = &twoword.Description{
	Exact: func(a, _ bound.Real) bound.Real { return a.Erf() },
	Paths: []func(*twoword.Derivation){
		func(d *twoword.Derivation) {
			saturatingPath(d, erfPieces, math.Ldexp(1, erfIsStraight(d)), erfIsFlat(d.Precision()))
			d.Rule(d.X.Equal(d.Number(0)), d.X)
		},
		func(d *twoword.Derivation) {
			tiny, slope := erfIsStraight(d), pi.Sqrt().Inverse().Scale(1)
			d.Replace(d.Tiny(tiny, true), func(m bound.Reals, a bound.Real) bound.Real {
				return twoword.Nearly(m, a.Times(slope), math.Ldexp(1, 2*tiny))
			})
			a := d.Magnitude(true)
			d.ScaledBinades()
			d.RescaleBy(-d.FarBinades())
			d.Says("This path serves a tiny x, as 2x/√π.")
			d.Result, d.Size = d.Times(twoword.Word(a), "slope", slope, "2/√π"), a
		},
	},
	InFallback: []int{1},
	Special: func(d *multiword.Derivation, ordinary *kernel.Func) kernel.Block {
		return kernel.Block{Exits: besideOne(d, erfIsFlat(d.Precision())), Result: d.X.Call(ordinary, d.Mode)}.
			Unless(kernel.Return(d.HasSize(d.X, 0), d.X, ""))
	},
	Accurate: func(d *multiword.Derivation) kernel.Block {
		isSeries, series := erfIsSeries(d)
		rest, negative := erfcOfSize(d), d.HasSignBit(d.X)
		return kernel.Block{
			Exits:  []kernel.Exit{kernel.Return(isSeries, d.Round(series.Significand, -2, series.Exponent, negative), "")},
			Result: d.Round(d.Short(1).Sub(rest.Significand.Scaled(rest.Exponent, 0)), -1, d.Long(0), negative),
		}
	},
}

// erfcFades is the last whole number at which erfc is normal. Two further on it has underflowed.
func erfcFades(d *twoword.Derivation) float64 {
	return math.Floor(math.Sqrt(d.NormalPowers(baseE.Base)))
}

func powerOfLogErfc(d *twoword.Derivation) {
	logarithm, _ := d.Piecewise(erfcPieces, d.X, d.X.Abs().Named("a", ""))
	d.Result, d.Size = d.Exponential(logarithm), d.X.Mul(d.X).Times(0x1p-4*d.LowWordShare()).Plus(1)
}

var twoWordErfc = &twoword.Description{
	Exact: func(x, _ bound.Real) bound.Real { return x.LogErfc() },
	Paths: []func(*twoword.Derivation){
		func(d *twoword.Derivation) {
			x, flat := d.X, d.Number(-erfIsFlat(d.Precision()))
			d.SizesAbove(math.Ldexp(1, -d.Precision()-3), erfcFades(d)+1, d.Number(1))
			d.Unless(x.LessEq(flat))
			d.Rule(x.LessEq(flat), d.Number(2))
			d.Rule(d.Number(erfcFades(d)+2).LessEq(x), d.Number(0))
			powerOfLogErfc(d)
		},
		func(d *twoword.Derivation) {
			d.AnyResult = true
			d.Between(erfcFades(d), erfcFades(d)+2)
			d.Says(servesTheEnds)
			powerOfLogErfc(d)
		},
	},
	InFallback: []int{1},
	Special: func(d *multiword.Derivation, ordinary *kernel.Func) kernel.Block {
		x, negative := d.X, d.HasSignBit(d.X)
		return kernel.Block{
			Exits: []kernel.Exit{
				kernel.Return(d.IsNaN(x), d.Number(nan), ""),
				kernel.Return(d.HasSize(x, inf), negative.Select(d.Number(2), d.Number(0)), ""),
				kernel.Return(d.HasSize(x, 0), d.Number(1), ""),
				kernel.Return(d.Below(x, negligible(d)), d.Beside(d.Number(1), negative), ""),
				kernel.Return(negative.And(d.Below(x, erfIsFlat(d.Precision())).Not()), d.Beside(d.Number(2), d.Truth(false)), ""),
				kernel.Return(d.Below(x, d.ErfcEnd()).Not(), d.Beyond(d.Truth(false), d.Truth(false)), ""),
			},
			Result: x.Call(ordinary, d.Mode),
		}
	},
	Accurate: func(d *multiword.Derivation) kernel.Block {
		isSeries, series := erfIsSeries(d)
		rest, negative, positive := erfcOfSize(d), d.HasSignBit(d.X), d.Truth(false)
		near := d.Short(1).Sub(series.Significand.Scaled(series.Exponent, 0).Named("erf", "").Signed(negative))
		return kernel.Block{
			Exits: []kernel.Exit{
				kernel.Return(isSeries, d.Round(near, -8, d.Long(0), positive), ""),
				kernel.Return(negative, d.Round(d.Short(2).Sub(rest.Significand.Scaled(rest.Exponent, 0)), 0, d.Long(0), positive), ""),
			},
			Result: d.Round(rest.Significand, -6, rest.Exponent, positive),
		}
	},
}
