package taylor

import (
	"math"
	"sync"

	"github.com/oddmath/oddmath/internal/precise"
)

// This file has the error functions and the logarithm of Γ. Their coefficients depend on the middle of the range.

// recurrenceBits leaves room for what a recurrence between coefficients loses.
const recurrenceBits = 512

// termsFor returns how many terms of a series matter at an argument.
func termsFor(x Model) int {
	reach := min(x.size()+x.slack, widest)
	terms := 1
	for power := reach; power > negligible; power *= reach {
		terms++
	}
	return terms
}

// expansion returns f(middle) + scale Σ c(n) x^n, given each scale c(n) from n = 0. scale is a power of two that keeps every
// c(n) from n = 1 on within 1.
func expansion(x Model, scale float64, coefficients []precise.Real) (Model, bool) {
	var series []Model
	for _, c := range coefficients[1:] {
		series = append(series, Of(c).Scaled(1/scale).Loosened(0x1p-110))
	}
	rest, ok := powerSeries(func() []Model { return series }).at(x)
	return Of(coefficients[0]).Add(rest.Scaled(scale)), ok
}

var twoOverRootPi = sync.OnceValue(func() precise.Real { return precise.Pi(recurrenceBits).Sqrt().Inverse().Scale(1) })

// Erf returns the error function. By Cramér's bound on the Hermite polynomials, no coefficient is above 1.23.
func (a Model) Erf() (Model, bool) {
	middle, offset := a.about()
	c := []precise.Real{middle.Erf(), middle.WithBits(2 * precision).Mul(middle).Neg().Exp().Mul(twoOverRootPi())}
	for n := 0; n < termsFor(offset); n++ { // f'' = -2x f'
		k := float64(n)
		c = append(c, c[n+1].Mul(middle).Times(k+1).Add(c[n].Times(k)).Over(-(k+1)*(k+2)/2))
	}
	return expansion(offset, 2, c)
}

// ScaledErfc returns erfc(a) e^(a²), for an a whose middle is not negative. That is a Laplace transform of e^(-t²), so the
// nth coefficient is at most 1/Γ(n/2 + 1), which is below 1.13.
func (a Model) ScaledErfc() (Model, bool) {
	middle, offset := a.about()
	if middle.Sign() < 0 {
		return a, false
	}
	x := middle.WithBits(recurrenceBits)
	return expansion(offset, 2, precise.ScaledErfcSeries(x, termsFor(offset)+1))
}

// lgammaSeries remembers coefficients, since many boxes have the same middle.
var lgammaSeries sync.Map

// Lgamma returns log Γ(a), for a positive a. The series is in (a - c)/c. Its nth coefficient is ±c^n ζ(n, c)/n, which is
// at most 1 + c, and the first is c ψ(c).
func (a Model) Lgamma() (Model, bool) {
	middle, offset := a.about()
	if middle.Sign() <= 0 {
		return a, false
	}
	v, c := offset.Mul(Of(middle.Inverse())), middle.Float()
	if !(v.size()+v.slack <= widest) {
		return a, false
	}
	key := [2]float64{c, float64(termsFor(v))}
	series, _ := lgammaSeries.LoadOrStore(key, sync.OnceValue(func() []precise.Real { return precise.LgammaSeries(middle, termsFor(v)+1) }))
	most := 2 + float64(c*float64(2+max(math.Ilogb(c), 0)))
	return expansion(v, math.Ldexp(2, math.Ilogb(most)), series.(func() []precise.Real)())
}
