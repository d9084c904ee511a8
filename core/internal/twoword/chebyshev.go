package twoword

import (
	"sync"

	"github.com/oddmath/oddmath/internal/precise"
)

// chebyshevNodes is even, so that none is at 0.
const chebyshevNodes, chebyshevBits = 14, 112

// chebyshevValues holds each Chebyshev polynomial at each node.
var chebyshevValues = sync.OnceValue(func() (values [chebyshevNodes][chebyshevNodes]precise.Real) {
	for n := range values {
		for node := range values[n] {
			values[n][node] = precise.At(float64(n*(2*node+1)), chebyshevBits).Over(2 * chebyshevNodes).Cospi()
		}
	}
	return values
})

// chebyshevSeries interpolates a function on [-1, 1]. Cut short, the series is nearly the minimax polynomial.
func chebyshevSeries(f func(t precise.Real) precise.Real) []precise.Real {
	series, values := make([]precise.Real, chebyshevNodes), chebyshevValues()
	for node, t := range values[1] {
		share := f(t).Over(chebyshevNodes / 2)
		for n := range series {
			if term := share.Mul(values[n][node]); node == 0 {
				series[n] = term
			} else {
				series[n] = series[n].Add(term)
			}
		}
	}
	series[0] = series[0].Scale(-1)
	return series
}

// inPowers rewrites a Chebyshev series in r/reach as a polynomial in r.
func inPowers(series []precise.Real, reach float64) []precise.Real {
	powers := make([]precise.Real, len(series))
	for i := range powers {
		powers[i] = precise.At(0, chebyshevBits)
	}
	before, present := []float64{0, 1}, []float64{1} // T(-1) is T(1)
	for _, c := range series {
		next := make([]float64, len(present)+1)
		for i, weight := range present {
			powers[i], next[i+1] = powers[i].Add(c.Times(weight)), weight+weight
		}
		for i, weight := range before {
			next[i] -= weight
		}
		before, present = present, next
	}
	for i := range powers {
		for range i {
			powers[i] = powers[i].Over(reach)
		}
	}
	return powers
}
