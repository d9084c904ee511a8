package fit

import (
	"cmp"
	"slices"

	"github.com/oddmath/oddmath/core/internal/survey"
	"github.com/oddmath/oddmath/core/interval"
	"github.com/oddmath/oddmath/internal/precise"
)

// hardest returns the inputs whose exact result is nearest to a boundary, nearest first.
func (k *fitter) hardest(fitted scalarFit) []float64 {
	f, constraints := k.d, k.constraints(survey.Approximated(k.d, k.variant, inputs(fitted.constraints)))
	const kept, shortlist = 16, 512
	type ranked struct {
		interval.Constraint
		margin float64
	}
	var all []ranked
	for _, c := range constraints {
		all = append(all, ranked{c, c.Margin(f.Approximate(c.X)) / c.Unit})
	}
	rank := func(n int) {
		slices.SortStableFunc(all, func(a, b ranked) int { return cmp.Compare(a.margin, b.margin) })
		all = all[:min(len(all), n)]
	}
	rank(shortlist)
	for i, c := range all {
		if y := f.Approximate(c.X); c.margin < 0x1p-16 { // the estimate's own error may hide the order
			boundary := map[bool]float64{true: c.Low, false: c.High}[y-c.Low < c.High-y]
			all[i].margin = f.Precise(precise.At(c.X, 128)).Plus(-boundary).Abs().Float() / c.Unit
		}
	}
	rank(kept)
	xs := make([]float64, len(all))
	for i, c := range all {
		xs[i] = c.X
	}
	return xs
}
