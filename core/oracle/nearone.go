package oracle

import (
	"math"

	"github.com/oddmath/oddmath/internal/precise"
)

// The powers less 1 and the logarithms of 1 more, to the bases 2 and 10. They are exact where the
// plain powers and logarithms are.
var (
	Exp2m1 = &Function{
		Name: "exp2m1", Low: -inf, High: inf, limits: [2]float64{-1, inf}, flatBelow: -35, flatAbove: 200,
		monotone: everywhere, fourth: func(r run) float64 { return r.size + 1 },
		exact: lessOne(exactExp2), rational: powerPlus(2, -1), estimate: powerLessOne(precise.Ln2),
		precise: func(x precise.Real) precise.Real {
			return x.WithBits(x.Bits() + 16).Mul(precise.Ln2(x.Bits() + 16)).Expm1()
		},
	}
	Exp10m1 = &Function{
		Name: "exp10m1", Low: -inf, High: inf, limits: [2]float64{-1, inf}, flatBelow: -11, flatAbove: 60,
		monotone: everywhere, fourth: func(r run) float64 { return 29 * (r.size + 1) },
		exact: lessOne(exactExp10), rational: powerPlus(10, -1), estimate: powerLessOne(precise.Ln10),
		precise: func(x precise.Real) precise.Real {
			return x.WithBits(x.Bits() + 16).Mul(precise.Ln10(x.Bits() + 16)).Expm1()
		},
	}
	Log2p1 = &Function{
		Name: "log2p1", Low: -1, High: inf, limits: [2]float64{-inf, inf},
		monotone: everywhere, fourth: func(r run) float64 { return 9 / fourthPower(1+r.low) },
		exact: ofOneMore(inverseOf(exactExp2, math.Log2E)), estimate: scaledLogOfOneMore(math.Log2E),
		precise: func(x precise.Real) precise.Real { return x.Log1p().Div(precise.Ln2(x.Bits())) },
	}
	Log10p1 = &Function{
		Name: "log10p1", Low: -1, High: inf, limits: [2]float64{-inf, inf},
		monotone: everywhere, fourth: func(r run) float64 { return 3 / fourthPower(1+r.low) },
		exact: ofOneMore(inverseOf(exactExp10, math.Log10E)), estimate: scaledLogOfOneMore(math.Log10E),
		precise: func(x precise.Real) precise.Real { return x.Log1p().Div(precise.Ln10(x.Bits())) },
	}
)

// The inverse hyperbolic functions are logarithms of algebraic numbers, so by the
// Lindemann-Weierstrass theorem each is exact only where it is zero.
var (
	Asinh = &Function{
		Name: "asinh", Symmetry: OddSymmetric, Low: -inf, High: inf, limits: [2]float64{-inf, inf},
		monotone: everywhere, fourth: func(r run) float64 { return 9 / fourthPower(max(r.near, 1)) },
		exact: zeroAtZero, estimate: estimateAsinh, precise: precise.Real.Asinh,
	}
	Acosh = &Function{
		Name: "acosh", Low: 1, High: inf, limits: [2]float64{0, inf},
		monotone: everywhere, fourth: func(r run) float64 { return 7 / fourthPower(r.low-1) },
		exact: only(1, 0), estimate: estimateAcosh, precise: precise.Real.Acosh,
	}
	Atanh = &Function{
		Name: "atanh", Symmetry: OddSymmetric, Low: -1, High: 1, limits: [2]float64{-inf, inf},
		monotone: everywhere, fourth: func(r run) float64 { return 4 / fourthPower(1-r.far) },
		exact: exactAtanh, estimate: estimateAtanh, precise: precise.Real.Atanh,
	}
)

// lessOne returns the exact rule of a power less 1.
func lessOne(exactPower func(float64) (float64, bool)) func(float64) (float64, bool) {
	return func(x float64) (float64, bool) {
		if x == 0 {
			return x, true
		}
		power, ok := exactPower(x)
		y := exactSum(power, -1)
		return y.hi, ok && y.lo == 0
	}
}

// ofOneMore returns the exact rule of a logarithm of 1 + x.
func ofOneMore(exactLog func(float64) (float64, bool)) func(float64) (float64, bool) {
	return func(x float64) (float64, bool) {
		sum := exactSum(1, x)
		if x == 0 || sum.lo != 0 {
			return x, x == 0
		}
		return exactLog(sum.hi)
	}
}

// powerLessOne corrects expm1, which is within 12u, for the rounding of its argument: 14u.
func powerLessOne(logOfBase func(bits uint) precise.Real) func(float64) estimate {
	factor := twofoldOf(logOfBase(precise.DefaultBits))
	return func(x float64) estimate {
		z := factor.times(twofold{hi: x})
		y := expm1(z.hi)
		return estimate{tail: mulAdd(y+1, z.lo, y)}
	}
}

// logOfOneMore returns log(1 + t) within 35u. It passes on at most the relative error of a positive t.
// Where the sum rounds, what it loses is below 2^-39 of the logarithm.
func logOfOneMore(t float64) float64 {
	if math.Abs(t) < 0x1p-13 {
		series := estimateLog1p(t)
		return series.head + series.tail
	}
	sum := exactSum(1, t)
	return log(sum.hi) + sum.lo/sum.hi
}

func scaledLogOfOneMore(scale float64) func(float64) estimate {
	return func(x float64) estimate { return estimate{tail: logOfOneMore(x) * scale} }
}

// estimateAsinh has its argument within 6u, as the next two have theirs.
func estimateAsinh(x float64) estimate {
	a := math.Abs(x)
	if a < smallArgument {
		return oddSeries(x, -1./6, 3./40, -15./336, 35./1152)
	}
	return estimate{tail: math.Copysign(logOfOneMore(a+a*a/(1+math.Sqrt(mulAdd(a, a, 1)))), x)}
}

func estimateAcosh(x float64) estimate {
	return estimate{tail: logOfOneMore(x - 1 + math.Sqrt((x-1)*(x+1)))}
}

func estimateAtanh(x float64) estimate {
	switch a := math.Abs(x); {
	case a < smallArgument:
		return oddSeries(x, 1./3, 1./5, 1./7, 1./9)
	case a == 1:
		return estimate{tail: x * inf}
	default:
		return estimate{tail: math.Copysign(logOfOneMore(2*a/(1-a))/2, x)}
	}
}

func exactAtanh(x float64) (float64, bool) {
	if x == 1 {
		return inf, true
	}
	return zeroAtZero(x)
}
