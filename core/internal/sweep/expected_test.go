package sweep

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/oddmath/oddmath/core/internal/formattest"
	"github.com/oddmath/oddmath/core/interval"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/seeded"
)

// With constant arguments a graph folds to its result.
func TestExpectedResultsAreThoseOfPackageFormat(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		f, m, b := formattest.Format(t), formattest.Mode(t), kernel.NewBuilder(kernel.F64, "")
		v := formattest.Number(t, f)
		odd := f.Odd().RoundToOdd(v)
		if got, want := Rounded(f, b.Number(odd), m).Value, f.Round(v, m); got != uint64(want) {
			t.Fatalf("%x in %s, %s: got %#x, want %#x", v, f, m, got, want)
		}
		span := interval.Of(f.Odd(), odd)
		for _, y := range []float64{v, odd, span.Low, span.High, math.Nextafter(span.Low, span.High), -odd} {
			holds := !RoundsToOdd(f.Odd(), kernel.Execution{Value: b.Number(y), Error: b.Number(0)}, b.Number(odd)).Is(0)
			if want := math.Float64bits(f.Odd().RoundToOdd(y)) == math.Float64bits(odd); holds != want && y == y {
				t.Fatalf("in %s, %x is taken to round to %x: %v", f, y, odd, holds)
			}
		}
	})
}
