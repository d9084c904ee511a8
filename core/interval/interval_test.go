package interval_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/oddmath/oddmath/core/internal/formattest"
	"github.com/oddmath/oddmath/core/interval"
	"github.com/oddmath/oddmath/internal/seeded"
)

func TestAnIntervalIsAllThatRoundsAlike(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		f := formattest.Format(t)
		grid, v := f.Odd(), formattest.Number(t, f)
		result := grid.RoundToOdd(v)
		odd := interval.Of(grid, result)
		if v == v && !odd.Holds(v, 0) {
			t.Fatalf("%x is not in its own interval %x", v, odd)
		}
		for _, boundary := range []float64{odd.Low, odd.High} {
			if !odd.Singleton() && !math.IsInf(boundary, 0) &&
				(odd.Holds(boundary, 0) || grid.RoundToOdd(boundary) == result ||
					grid.RoundToOdd(math.Nextafter(boundary, result)) != result) {
				t.Fatalf("%x is not a boundary of the interval of %x", boundary, result)
			}
		}
	})
}

func TestPullBackThroughTwoPolynomials(t *testing.T) {
	// The compensation is 3p + 8q, and the result is 10 ± 1/2 where (9, 14) is wanted.
	constraints := []interval.Constraint{{Odd: interval.Odd{Low: 9, High: 14}, Unit: 2}, {Unit: 1}}
	reduced := interval.PullBack(constraints, []float64{10, math.NaN()}, []float64{0.5, 0},
		[][]float64{{10.75, 0}, {12, 0}}, 0.25)
	if len(reduced) != 1 || reduced[0].Low != -0.25 || reduced[0].High != 1.75 ||
		reduced[0].Margin([]float64{1, -0.25}) != 0.75 {
		t.Errorf("got %+v", reduced)
	}
}
