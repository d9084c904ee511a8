package oracle

import (
	"math"
	"math/rand/v2"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/internal/precise"
)

func length(x, y float64) float64 { return math.Sqrt(float64(x*x) + float64(y*y)) }

func sumOfSquares(x, y precise.Real) precise.Real { return x.Mul(x).Add(y.Mul(y)) }

// Hypot is √(x² + y²).
var Hypot = &Binary{
	Name: "hypot", Arguments: [2]string{"x", "y"}, HardCase: hardSides,
	SpecialValues: []string{"(±Inf, y) = +Inf, even for NaN", "(x, ±Inf) = +Inf, even for NaN", "(x, ±0) = |x|"},
	special: func(x, y float64) (float64, bool) {
		switch {
		case math.IsInf(x, 0) || math.IsInf(y, 0):
			return inf, true
		case x != x || y != y:
			return nan, true
		}
		return math.Abs(x + y), x == 0 || y == 0
	},
	estimate: length,
	besideBoundary: func(x, y float64) (float64, bool) {
		long := max(math.Abs(x), math.Abs(y))
		return long * (1 + 0x1p-30), min(math.Abs(x), math.Abs(y)) < long*0x1p-14
	},
	exact: func(x, y float64) (float64, bool) {
		const bits = 640 // enough for any two squares
		root := precise.At(length(x, y), bits)
		return root.Float(), sumOfSquares(precise.At(x, bits), precise.At(y, bits)).Sub(root.Mul(root)).Sign() == 0
	},
	precise: func(x, y precise.Real) precise.Real { return sumOfSquares(x, y).Sqrt() },
}

// hardSides returns two sides whose squares add up to a square, or to one more or less than a square.
func hardSides(f format.Format, random *rand.Rand) (x, y float64) {
	most := int(math.Sqrt(format.Pow2(f.FracBits + 2)))
	s, t := between(random, 1, most), between(random, 1, most)
	sides := [][2]int{{s*s - t*t, 2 * s * t}, {2 * t * t, 2 * t}, {2*t*t - 1, 2 * t},
		{t*t + t - 1, 2*t + 1}}[between(random, 0, 3)]
	scale := between(random, f.Grid().MinExp-f.FracBits, f.Grid().MaxExp-f.FracBits)
	return math.Ldexp(float64(sides[0]), scale), math.Ldexp(float64(sides[1]), scale)
}
