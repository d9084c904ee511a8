package oracle

import (
	"math"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/internal/precise"
)

// The logarithms and the cube root. The logarithms' exact cases are those of the exponentials,
// read backwards. A cube root is rational only if it is dyadic, and then it has at most 8 bits.
var (
	Log = &Function{
		Name: "log", Low: 0, High: inf, limits: [2]float64{-inf, inf},
		monotone: everywhere, fourth: fourthOfLog,
		exact: only(1, 0), estimate: scaledLog(1), precise: precise.Real.Log,
	}
	Log2 = &Function{
		Name: "log2", Low: 0, High: inf, limits: [2]float64{-inf, inf},
		monotone: everywhere, fourth: fourthOfLog,
		exact: inverseOf(exactExp2, math.Log2E), estimate: scaledLog(math.Log2E), precise: precise.Real.Log2,
	}
	Log10 = &Function{
		Name: "log10", Low: 0, High: inf, limits: [2]float64{-inf, inf},
		monotone: everywhere, fourth: fourthOfLog,
		exact: inverseOf(exactExp10, math.Log10E), estimate: scaledLog(math.Log10E), precise: precise.Real.Log10,
	}
	Log1p = &Function{
		Name: "log1p", Low: -1, High: inf, limits: [2]float64{-inf, inf},
		monotone: everywhere, fourth: func(r run) float64 { return 7 / fourthPower(1+r.low) },
		exact: zeroAtZero, estimate: estimateLog1p, precise: precise.Real.Log1p,
	}
	Cbrt = &Function{
		Name: "cbrt", Symmetry: OddSymmetric, Low: -inf, High: inf, limits: [2]float64{-inf, inf},
		monotone: everywhere, fourth: func(r run) float64 { return r.size / fourthPower(r.near) },
		exact: exactCbrt, estimate: estimateCbrt, precise: precise.Real.Cbrt,
	}
)

// inverseOf returns the exact rule of a logarithm from that of its exponential.
func inverseOf(exactPower func(float64) (float64, bool), scale float64) func(float64) (float64, bool) {
	return func(x float64) (float64, bool) {
		n := nearest(log(x) * scale)
		power, ok := exactPower(n)
		return n, ok && power == x
	}
}

// fourthOfLog serves every base from 2 up.
func fourthOfLog(r run) float64 { return 9 / fourthPower(r.near) }

const logSteps = 64

// logs holds log(1/2 + j/64).
var logs = tabulate(logSteps, func(j precise.Real) precise.Real { return j.Over(logSteps).Plus(0.5).Log() })

// splitExponent returns e and m with x = 2^e m and √½ <= m < √2, for a positive normal x.
func splitExponent(x float64) (int, float64) {
	bits := math.Float64bits(x)
	e := int64(bits-math.Float64bits(math.Sqrt2/2)) >> 52
	return int(e), math.Float64frombits(bits - uint64(e)<<52)
}

// log is e log 2 + log c + 2 atanh((m-c)/(m+c)), with c the nearest multiple of 1/64. The last
// term is within 4u and the others 2u. Each of the two sums cancels by at most 3 to 1: 32u.
func log(x float64) float64 {
	e, m := splitExponent(x)
	j := nearest(m * logSteps)
	c := float64(j / logSteps)
	atanh := oddSeries((m-c)/(m+c), 1./3, 1./5, 1./7, 1./9)
	return mulAdd(float64(e), math.Ln2, mulAdd(2, atanh.head+atanh.tail, logs[int(j)-logSteps/2]))
}

func scaledLog(scale float64) func(float64) estimate {
	return func(x float64) estimate { return estimate{tail: log(x) * scale} }
}

// estimateLog1p cuts its series at u/2. Elsewhere 1+x is exact, or is off by u where log is above 36.
func estimateLog1p(x float64) estimate {
	if math.Abs(x) < 0x1p-13 {
		return estimate{x, x * x * cubic(x, -1./2, 1./3, -1./4, 1./5)}
	}
	return estimate{tail: log(1 + x)}
}

// estimateCbrt takes whole cubes out of the exponent, which leaves a logarithm below 1.8. A third
// of it is off by at most 20u, and exp adds 5u.
func estimateCbrt(x float64) estimate {
	if x == 0 {
		return estimate{}
	}
	e, _ := splitExponent(math.Abs(x))
	q := e / 3
	return estimate{tail: math.Copysign(exp(log(math.Abs(x)*format.Pow2(-3*q))*(1./3))*format.Pow2(q), x)}
}

func exactCbrt(x float64) (float64, bool) {
	if x == 0 {
		return x, true
	}
	const cut = 1 << (53 - 12) // keeps 12 bits, so that the cube is exact
	root := math.Float64frombits((math.Float64bits(estimateCbrt(x).tail) + cut/2) &^ (cut - 1))
	return root, root*root*root == x
}
