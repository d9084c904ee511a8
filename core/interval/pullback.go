package interval

import (
	"math"
	"slices"
)

// Constraint asks that the kernel's result at X lie in an interval.
type Constraint struct {
	X float64
	Odd
	Unit float64 // the scale on which margins are compared
}

// Reduced is a constraint on a change δ of the coefficients: Low < Gradient·δ < High, in Units.
type Reduced struct {
	Gradient  []float64
	Low, High float64
}

// Margin is how far inside the constraint δ lies.
func (r Reduced) Margin(delta []float64) float64 {
	var moved float64
	for j, g := range r.Gradient {
		moved += float64(g * delta[j])
	}
	return min(moved-r.Low, r.High-moved)
}

// PullBack states constraints in terms of the coefficients.
//
// The output compensation is linear in each polynomial, or is smooth where it divides. So its
// response to a small move along each direction gives the gradient, however many polynomials meet
// in it, and no description needs an inverse. results and slacks are the kernel's present results
// and their error bounds; moved[j] are its results after a move of the given size along direction j.
func PullBack(constraints []Constraint, results, slacks []float64, moved [][]float64, size float64) []Reduced {
	reduced := make([]Reduced, 0, len(constraints))
	for i, c := range constraints {
		r := Reduced{
			Gradient: make([]float64, len(moved)),
			Low:      (c.Low - results[i] + slacks[i]) / c.Unit,
			High:     (c.High - results[i] - slacks[i]) / c.Unit,
		}
		for j := range moved {
			r.Gradient[j] = (moved[j][i] - results[i]) / size / c.Unit
		}
		if !slices.ContainsFunc(r.Gradient, notFinite) && !notFinite(results[i]+slacks[i]) {
			reduced = append(reduced, r)
		}
	}
	return reduced
}

func notFinite(v float64) bool { return math.IsNaN(v - v) }
