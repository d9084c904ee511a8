package oracle

import (
	"math"
	"sync"

	"github.com/oddmath/oddmath/internal/precise"
)

// Erfc has no known exact case but 0. As for erf, the escalation ends on every other float32 input.
var Erfc = &Function{
	Name: "erfc", Low: -inf, High: inf, limits: [2]float64{2, 0}, flatBelow: -erfFlat, flatAbove: 10.5,
	monotone: everywhere, fourth: fourthOfErfc,
	exact: only(0, 1), estimate: estimateErfc, precise: precise.Real.Erfc,
}

// fourthOfErfc bounds a Hermite polynomial times e^-x², which is below erfc(x) (2|x| + 1.5) √π/2.
func fourthOfErfc(r run) float64 {
	return r.size * cubic(r.far, 0, 12, 0, 8) * mulAdd(2, r.far, 1.5)
}

const (
	scaledErfcEnd   = 11
	scaledErfcSteps = 16
	scaledErfcTerms = 10
)

// scaledErfcSeries holds the Taylor coefficients of g(x) = erfc(x) e^x² at each multiple of 1/16.
// They follow from g' = 2xg - 2/√π.
var scaledErfcSeries = sync.OnceValue(func() [][scaledErfcTerms]float64 {
	table := make([][scaledErfcTerms]float64, scaledErfcEnd*scaledErfcSteps+1)
	for j := range table {
		c := precise.At(float64(j)/scaledErfcSteps, 160)
		previous, current := precise.Pi(160).Sqrt().Inverse().Neg(), c.Erfc().Mul(c.Mul(c).Exp())
		for i := range table[j] {
			table[j][i] = current.Float()
			previous, current = current, c.Mul(current).Add(previous).Over(float64(i+1)/2)
		}
	}
	return table
})

// scaledErfc returns g(a) within 4u, and passes on at most the relative error of a. The series is
// in |t| <= 2^-5, and is cut where the coefficient is below g/120.
func scaledErfc(a float64) float64 {
	j := nearest(a * scaledErfcSteps)
	c, t := &scaledErfcSeries()[int(j)], mulAdd(-j, 1./scaledErfcSteps, a)
	return cubic(t, c[0], c[1], c[2], cubic(t, c[3], c[4], c[5], cubic(t, c[6], c[7], c[8], c[9])))
}

// estimateErfc has an exact x², so it is within 10u.
func estimateErfc(x float64) estimate {
	if math.Abs(x) < 0.5 {
		return estimate{1, -estimateErf(x).tail}
	}
	upper := float64(exp(-x*x) * scaledErfc(math.Abs(x)))
	if x < 0 {
		return estimate{2, -upper}
	}
	return estimate{tail: upper}
}
