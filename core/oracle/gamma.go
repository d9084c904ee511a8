package oracle

import (
	"math"
	"sync"

	"github.com/oddmath/oddmath/internal/precise"
)

// The gamma function and the logarithm of its magnitude. Their poles, at 0 and the negative whole
// numbers, are exact cases. So are the factorials, and the logarithms of 0! and 1!. No theorem says
// that there are no others, but the escalation ends on every other float32 input.
var (
	Lgamma = &Function{
		Name: "lgamma", Low: -inf, High: inf, limits: [2]float64{inf, inf}, flatBelow: -allEven, flatAbove: 0x1p122,
		monotone: []span{{math.SmallestNonzeroFloat32, 1.25}, {1.5, inf}}, fourth: fourthOfLgamma,
		exact: exactLgamma, estimate: estimateLgamma, precise: precise.Real.Lgamma,
	}
	Tgamma = &Function{
		Name: "tgamma", Low: -inf, High: inf, limits: [2]float64{nan, inf}, flatBelow: -allEven, flatAbove: 36.5,
		monotone: []span{{math.SmallestNonzeroFloat32, 1.25}, {1.5, inf}}, fourth: fourthOfGamma,
		exact: exactGamma, rational: factorialOfOneLess, estimate: estimateGamma, precise: precise.Real.Gamma,
	}
)

func isPole(x float64) bool { return x <= 0 && x == math.Floor(x) }

// toPole returns the distance from a run to the nearest pole.
func toPole(r run) float64 {
	if r.low > 0 {
		return r.low
	}
	below := math.Floor(r.low)
	return max(min(r.low-below, below+1-r.high), 0)
}

// fourthOfLgamma bounds the sum of 6/d⁴ over the distances d to the poles.
func fourthOfLgamma(r run) float64 {
	if r.low > 0 {
		return mulAdd(2, r.low, 6) / fourthPower(r.low)
	}
	return 6/fourthPower(toPole(r)) + 120
}

// fourthOfGamma holds since the nth derivative of lgamma is below (n - 1)! q^n, and |Γ| is convex between poles.
func fourthOfGamma(r run) float64 {
	q := 1/toPole(r) + log(2+r.far) + 2.5
	return 24 * fourthPower(q) * r.size
}

func exactLgamma(x float64) (float64, bool) {
	if isPole(x) {
		return inf, true
	}
	return 0, x == 1 || x == 2
}

func exactGamma(x float64) (float64, bool) {
	const last = 23 // 22! is the greatest factorial that is a float64
	switch {
	case x == 0:
		return 1 / x, true
	case x != math.Floor(x) || x > last:
		return 0, false
	case x < 0:
		return nan, true
	}
	factorial := 1.0
	for n := 2.0; n < x; n++ {
		factorial *= n
	}
	return factorial, true
}

const (
	eulerGamma = 0.57721566490153286060651209
	// stirlingFrom is where 12 terms of Stirling's series leave less than 2^-88.
	stirlingFrom, stirlingTerms = 16, 12
	// reflectedFrom is the magnitude from which Euler's reflection does not cancel.
	reflectedFrom = 24
)

// stirlingSeries holds log(2π)/2, and then the coefficients.
var stirlingSeries = sync.OnceValue(func() (c *[stirlingTerms + 1]twofold) {
	c = &[stirlingTerms + 1]twofold{twofoldOf(precise.Pi(precise.DefaultBits).Scale(1).Log().Scale(-1))}
	for k := 1; k < len(c); k++ {
		c[k] = twofoldOf(precise.Stirling(k, precise.DefaultBits))
	}
	return c
})

// logGamma returns log |Γ(x)| within 2^-78, for |x| up to 64, and within 2^-80 of itself above that.
// The terms that are left to float64 are below 2^-30.
func logGamma(x float64) twofold {
	product, z := twofold{hi: 1}, twofold{hi: x}
	for n := 1.0; z.hi < stirlingFrom; n++ {
		product, z = product.times(z), exactSum(x, n)
	}
	c, w := stirlingSeries(), twofold{hi: 1}.over(z)
	square, rest := w.times(w), 0.0
	for k := stirlingTerms; k > 2; k-- {
		rest = float64((rest + c[k].hi) * square.hi)
	}
	series := c[2].plus(twofold{hi: rest}).times(square).plus(c[1]).times(w).plus(c[0])
	sum := z.plus(twofold{hi: -0.5}).times(z.logarithm()).plus(z.neg()).plus(series)
	switch {
	case x >= stirlingFrom:
		return sum
	case product.hi < 0:
		product = product.neg()
	}
	return sum.plus(product.logarithm().neg())
}

// estimateLgamma is within 48u. Its first two forms cut their series below u/2.
func estimateLgamma(x float64) estimate {
	switch a := math.Abs(x); {
	case isPole(x):
		return estimate{tail: inf}
	case a < 0x1p-17:
		return estimate{tail: cubic(x, -log(a), -eulerGamma, math.Pi*math.Pi/12, 0)}
	case x > 0x1p13:
		return estimate{tail: mulAdd(x-0.5, log(x)-1, stirlingSeries()[0].hi-0.5+1/(12*x))}
	case x < -reflectedFrom: // the first logarithm is at most a third of the result
		return estimate{tail: log(math.Pi/math.Abs(halfTurns(x).sin())) - estimateLgamma(1-x).tail}
	case x == 1 || x == 2:
		return estimate{}
	}
	y := logGamma(x).hi
	if math.Abs(y) < 0x1p-30 {
		panic("oracle: an argument is too near a zero of lgamma for its estimate")
	}
	return estimate{tail: y}
}

// estimateGamma is within 24u where the result is in float32's range. Far below it, only the sign counts.
func estimateGamma(x float64) estimate {
	switch {
	case isPole(x):
		y, _ := exactGamma(x)
		return estimate{tail: y}
	case math.Abs(x) < 0x1p-28:
		rest := mulAdd(x, eulerGamma*eulerGamma/2+math.Pi*math.Pi/12, -eulerGamma)
		if math.Float64bits(x)<<12 == 0 { // a power of two
			return estimate{1 / x, rest}
		}
		return estimate{tail: 1/x + rest}
	case x > 0:
		return estimate{tail: logGamma(x).exponential()}
	case x < -60:
		return estimate{tail: math.Copysign(0x1p-200/math.Pi, halfTurns(x).sin())}
	}
	return estimate{tail: math.Pi / halfTurns(x).sin() * logGamma(-x).neg().exponential() / -x}
}
