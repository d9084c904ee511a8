package oracle

import (
	"math"

	"github.com/oddmath/oddmath/internal/precise"
)

// The inverse circular functions. By the Lindemann-Weierstrass theorem a rational angle other
// than 0 has a transcendental sine, cosine and tangent, so each is exact only where it is zero.
var (
	Asin = &Function{
		Name: "asin", Symmetry: OddSymmetric, Low: -1, High: 1,
		monotone: everywhere, fourth: fourthOfAsin,
		exact: zeroAtZero, estimate: estimateAsin, precise: precise.Real.Asin,
	}
	Acos = &Function{
		Name: "acos", Low: -1, High: 1,
		monotone: everywhere, fourth: fourthOfAsin,
		exact: only(1, 0), estimate: estimateAcos, precise: precise.Real.Acos,
	}
	Atan = &Function{
		Name: "atan", Symmetry: OddSymmetric, Low: -inf, High: inf, limits: [2]float64{-math.Pi / 2, math.Pi / 2},
		limitNames: [2]string{"-π/2", "π/2"}, monotone: everywhere, fourth: func(r run) float64 {
			return 6 / fourthPower(max(r.near, 1))
		},
		exact: zeroAtZero, estimate: estimateAtan, precise: precise.Real.Atan,
	}
)

func fourthOfAsin(r run) float64 { return 15 / fourthPower(1-r.far) }

const atanSteps = 64

// arctangents holds atan(j/64).
var arctangents = tabulate(atanSteps+1, func(j precise.Real) precise.Real { return j.Over(atanSteps).Atan() })

func atanSeries(t float64) estimate { return oddSeries(t, -1./3, 1./5, -1./7, 1./9) }

// atan2 returns the angle of the point (x, y) in the first quadrant. The quotient costs u, the
// series 5u and the table u; their sum cancels by at most 3 to 1, as does the reflection: 32u.
func atan2(y, x float64) float64 {
	if y > x {
		return math.Pi/2 - atan2(x, y)
	}
	q := y / x
	j := nearest(q * atanSteps)
	c := float64(j / atanSteps)
	rest := atanSeries((q - c) / mulAdd(q, c, 1))
	return arctangents[int(j)] + (rest.head + rest.tail)
}

// cathetus returns √(1-x²) within 3u.
func cathetus(x float64) float64 { return math.Sqrt((1 - x) * (1 + x)) }

func estimateAtan(x float64) estimate {
	if math.Abs(x) < smallArgument {
		return atanSeries(x)
	}
	return estimate{tail: math.Copysign(atan2(math.Abs(x), 1), x)}
}

func estimateAsin(x float64) estimate {
	if math.Abs(x) < smallArgument {
		return oddSeries(x, 1./6, 3./40, 15./336, 35./1152)
	}
	return estimate{tail: math.Copysign(atan2(math.Abs(x), cathetus(x)), x)}
}

func estimateAcos(x float64) estimate {
	angle := atan2(cathetus(x), math.Abs(x))
	if x < 0 {
		return estimate{tail: math.Pi - angle}
	}
	return estimate{tail: angle}
}
