package funcs

import (
	"math"

	"github.com/oddmath/oddmath/core/internal/bound"
	"github.com/oddmath/oddmath/core/internal/multiword"
	"github.com/oddmath/oddmath/core/internal/twoword"
	"github.com/oddmath/oddmath/core/kernel"
)

// straight is the magnitude below which x² is lost beside 1.
func straight(d *multiword.Derivation) float64 { return math.Ldexp(1, -(d.Precision()+2)/2) }

// leastSine is the logarithm of a number below every |sin x| and |cos x| that the accurate path meets. The float64
// nearest to a multiple of π/2 is 2^-60.9 from it; see Muller, "Elementary Functions", on the method of Kahan and McDonald.
func leastSine(d *multiword.Derivation) int { return -d.Precision() - 8 }

// specialAngle has the special values of a function of an angle, given its result where x is below straight.
func specialAngle(small func(d *multiword.Derivation) *kernel.Node) func(*multiword.Derivation, *kernel.Func) kernel.Block {
	return func(d *multiword.Derivation, ordinary *kernel.Func) kernel.Block {
		return kernel.Block{
			Exits: []kernel.Exit{
				kernel.Return(d.Below(d.X, straight(d)), small(d), ""),
				kernel.Return(d.Below(d.X, inf).Not(), d.Number(nan), ""),
			},
			Result: d.X.Call(ordinary, d.Mode),
		}
	}
}

// quickThenSharp returns both forms of a path. The second decides most of what the first cannot.
func quickThenSharp(path func(d *twoword.Derivation, sharp bool)) []func(*twoword.Derivation) {
	return []func(*twoword.Derivation){func(d *twoword.Derivation) { path(d, false) }, func(d *twoword.Derivation) { path(d, true) }}
}

// ofAngle returns a description with the fast paths of a function of an angle. end gives a path its result.
func ofAngle(w twoword.Description, odd bool, end func(d *twoword.Derivation, a twoword.Angle)) *twoword.Description {
	w.Paths = quickThenSharp(func(d *twoword.Derivation, sharp bool) {
		tiny := d.Number(1)
		if odd {
			tiny = d.X
		}
		d.SizesAboveTiny(d.LargestAngle(), tiny)
		d.Rule(d.X.Abs().Equal(d.Number(inf)), d.Number(nan))
		end(d, d.ReduceAngle(d.X, sharp))
	})
	w.QuickFirst = true
	w.ShortPaths = append(w.ShortPaths, func(d *twoword.Derivation) { end(d, d.ReduceHugeAngle(odd)) })
	return &w
}

func cosineOf(d *multiword.Derivation, turns multiword.Fixed) multiword.Fixed {
	return turns.Add(d.Short(0.25)).Sine()
}

var twoWordSin = ofAngle(twoword.Description{
	Exact:   func(x, _ bound.Real) bound.Real { sin, _ := x.Sincos(); return sin },
	Special: specialAngle(func(d *multiword.Derivation) *kernel.Node { return d.Beside(d.X, d.Truth(false)) }),
	Accurate: func(d *multiword.Derivation) kernel.Block {
		return kernel.Block{Result: d.RoundSigned(d.Turns(d.X).Sine(), leastSine(d), d.Long(0), d.HasSignBit(d.X))}
	},
}, true, func(d *twoword.Derivation, a twoword.Angle) {
	d.Result = a.Sin()
	d.Size = a.Size(d.Result, nil)
})

var twoWordCos = ofAngle(twoword.Description{
	Exact: func(x, _ bound.Real) bound.Real { _, cos := x.Sincos(); return cos },
	Special: specialAngle(func(d *multiword.Derivation) *kernel.Node {
		return d.HasSize(d.X, 0).Select(d.Number(1), d.Beside(d.Number(1), d.Truth(false)))
	}),
	Accurate: func(d *multiword.Derivation) kernel.Block {
		return kernel.Block{Result: d.RoundSigned(cosineOf(d, d.Turns(d.X)), leastSine(d), d.Long(0), d.Truth(false))}
	},
}, false, func(d *twoword.Derivation, a twoword.Angle) {
	d.Result = a.Cos()
	d.Size = a.Size(d.Result, nil)
})

var twoWordTan = ofAngle(twoword.Description{
	Exact:   func(x, _ bound.Real) bound.Real { return x.Tan() },
	Special: specialAngle(func(d *multiword.Derivation) *kernel.Node { return d.Beside(d.X, d.Truth(true)) }),
	Accurate: func(d *multiword.Derivation) kernel.Block {
		turns := d.Turns(d.X)
		sine, below := turns.Sine().Magnitude("sine")
		cosine, left := cosineOf(d, turns).Magnitude("cosine")
		quotient, exponent := sine.Normalised("rise", leastSine(d)).Div(cosine.Normalised("run", leastSine(d)))
		falls := multiword.Differ(below, left).Named("falls", "")
		return kernel.Block{Result: d.Round(quotient, -1, exponent, multiword.Differ(falls, d.HasSignBit(d.X)))}
	},
}, true, func(d *twoword.Derivation, a twoword.Angle) {
	d.Result = a.Tan()
	d.Size = a.Size(d.Result, d.Result.High.Mul(d.Result.High).Plus(1))
})
