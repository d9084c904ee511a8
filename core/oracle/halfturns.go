package oracle

import (
	"math"

	"github.com/oddmath/oddmath/internal/precise"
)

// The tangent and the inverse functions, in half turns. By Niven's theorem the only rational angles
// with a rational sine are multiples of 1/6, and with a rational tangent those of 1/4.
var (
	Tanpi = &Function{
		Name: "tanpi", Symmetry: OddSymmetric, Low: -inf, High: inf, limits: [2]float64{nan, nan},
		flatBelow: -allEven, flatAbove: allEven, monotone: []span{{-0.25, 0.25}}, fourth: fourthOfTanpi,
		exact: exactTanpi, estimate: estimateTanpi, precise: precise.Real.Tanpi,
	}
	Asinpi = &Function{
		Name: "asinpi", Symmetry: OddSymmetric, Low: -1, High: 1,
		monotone: everywhere, fourth: fourthOfAsin,
		rational: sixthsAtHalf(-1, 1),
		exact:    atZeroAndOne(0.5), estimate: func(x float64) estimate {
			return estimate{tail: inHalfTurns(estimateAsin(x))}
		},
		precise: overPi(precise.Real.Asin),
	}
	Acospi = &Function{
		Name: "acospi", Low: -1, High: 1,
		monotone: everywhere, fourth: fourthOfAsin,
		rational: sixthsAtHalf(4, 2),
		exact:    func(x float64) (float64, bool) { return (1 - x) / 2, x == math.Trunc(x) },
		estimate: estimateAcospi, precise: overPi(precise.Real.Acos),
	}
	Atanpi = &Function{
		Name: "atanpi", Symmetry: OddSymmetric, Low: -inf, High: inf, limits: [2]float64{-0.5, 0.5}, flatBelow: -0x1p32,
		flatAbove: 0x1p32,
		monotone:  everywhere, fourth: func(r run) float64 { return 2 / fourthPower(max(r.near, 1)) },
		exact: atZeroAndOne(0.25), estimate: estimateAtanpi, precise: overPi(precise.Real.Atan),
	}
)

func overPi(radians func(precise.Real) precise.Real) func(precise.Real) precise.Real {
	return func(x precise.Real) precise.Real { return radians(x).Div(precise.Pi(x.Bits())) }
}

// inHalfTurns adds 3u to the error of an angle.
func inHalfTurns(radians estimate) float64 { return (radians.head + radians.tail) / math.Pi }

// atZeroAndOne is the exact rule of an odd function with the given value at 1.
func atZeroAndOne(value float64) func(float64) (float64, bool) {
	return func(x float64) (float64, bool) { return x * value, x == 0 || math.Abs(x) == 1 }
}

func estimateAcospi(x float64) estimate {
	if math.Abs(x) < smallArgument {
		return estimate{0.5, -inHalfTurns(estimateAsin(x))}
	}
	return estimate{tail: inHalfTurns(estimateAcos(x))}
}

func estimateAtanpi(x float64) estimate {
	if math.Abs(x) > 1/smallArgument {
		return estimate{math.Copysign(0.5, x), -inHalfTurns(estimateAtan(1 / x))}
	}
	return estimate{tail: inHalfTurns(estimateAtan(x))}
}

func fourthOfTanpi(r run) float64 {
	r.span = span{0, 3.15 * (r.high - r.low)} // only the width counts
	return 98 * fourthOfTan(r)
}

// estimateTanpi divides two values within 13u each.
func estimateTanpi(x float64) estimate {
	a := halfTurns(x)
	return estimate{tail: a.sin() / a.cos()}
}

// exactTanpi gives its zeros and poles the signs of the quotient of sinpi and cospi, as IEEE 754 does.
func exactTanpi(x float64) (float64, bool) {
	switch a := halfTurns(x); {
	case a.r != 0 || a.k%(turnSteps/8) != 0:
		return 0, false
	case a.k%(turnSteps/4) != 0:
		return math.Copysign(1, a.sin()*a.cos()), true
	}
	sin, _ := exactSinpi(x)
	cos, _ := exactCospi(x)
	return sin / cos, true
}
