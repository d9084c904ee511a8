package oracle

import (
	"math"
	"sync"

	"github.com/oddmath/oddmath/internal/precise"
)

// Erf is the error function. No theorem says that 0 is its only exact case, but the escalation
// ends on every float32 input, which shows it.
var Erf = &Function{
	Name: "erf", Symmetry: OddSymmetric, Low: -inf, High: inf, limits: [2]float64{-1, 1}, flatBelow: -erfFlat,
	flatAbove: erfFlat,
	monotone:  everywhere, fourth: atMost(5),
	exact: zeroAtZero, estimate: estimateErf, precise: precise.Real.Erf,
}

const (
	erfFlat  = 4.5 // 1 - erf is 2^-32 there
	erfSteps = 32
	erfTerms = 10
)

// erfSeries holds the Taylor coefficients at each multiple c of 1/32. After the first two they
// follow from the differential equation of erf, whose second derivative is -2x times its first.
var erfSeries = sync.OnceValue(func() [][erfTerms]float64 {
	table := make([][erfTerms]float64, erfFlat*erfSteps+1)
	for j := range table {
		c := precise.At(float64(j)/erfSteps, 96)
		previous, current := c.Erf(), c.Mul(c).Neg().Exp().Scale(1).Div(precise.Pi(96).Sqrt())
		for i := range table[j] {
			n := float64(i)
			table[j][i] = previous.Float()
			previous, current = current, c.Mul(current).Times(n+1).Add(previous.Times(n)).Over(-(n+1)*(n+2)/2)
		}
	}
	return table
})

// estimateErf sums a series in an exact |t| <= 2^-6 whose coefficients are below 1.13, and below
// 2^-7 where it is cut. The first two terms cancel by at most 3 to 1: 10u.
func estimateErf(x float64) estimate {
	j := nearest(math.Abs(x) * erfSteps)
	c, t := &erfSeries()[int(j)], mulAdd(-j, 1./erfSteps, math.Abs(x))
	sum := cubic(t, c[0], c[1], c[2], cubic(t, c[3], c[4], c[5], cubic(t, c[6], c[7], c[8], c[9])))
	return estimate{tail: math.Copysign(sum, x)}
}
