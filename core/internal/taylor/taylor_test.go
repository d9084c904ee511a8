package taylor

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/oddmath/oddmath/internal/precise"
	"github.com/oddmath/oddmath/internal/seeded"
)

// at evaluates a model of its first variable alone.
func at(m Model, t float64) (sum precise.Real) {
	sum = precise.Of(0)
	for _, one := range m.terms {
		value := precise.Of(one.high).Plus(one.low)
		for range one.power(0) {
			value = value.Times(t)
		}
		sum = sum.Add(value)
	}
	return sum
}

func TestEachFunctionIsEnclosedAndSharply(t *testing.T) {
	sine := func(m Model) (Model, bool) { sin, _, ok := m.Sincos(); return sin, ok }
	cosine := func(m Model) (Model, bool) { _, cos, ok := m.Sincos(); return cos, ok }
	for name, f := range map[string]struct {
		model func(Model) (Model, bool)
		exact func(precise.Real) precise.Real
	}{
		"inverse": {Model.Inverse, precise.Real.Inverse}, "sqrt": {Model.Sqrt, precise.Real.Sqrt},
		"expm1": {Model.Expm1, precise.Real.Expm1}, "log1p": {Model.Log1p, precise.Real.Log1p},
		"sin": {sine, precise.Real.Sin}, "cos": {cosine, precise.Real.Cos}, "atan": {Model.Atan, precise.Real.Atan},
	} {
		seeded.Check(t, func(t *rapid.T) {
			low, place := rapid.Float64Range(0.5, 3).Draw(t, "low"), rapid.Float64Range(-1, 1).Draw(t, "place")
			over := Interval{low, low + rapid.Float64Range(0, 0.1).Draw(t, "width")}
			m, ok := f.model(Variable(0, over))
			middle, radius := over.Centre()
			exact := f.exact(precise.Of(radius).Times(place).Plus(middle))
			if off := at(m, place).Sub(exact).Abs().Float(); !ok || off > m.slack || m.slack > 0x1p-76 {
				t.Fatalf("%s is off by %g, with a slack of %g", name, off, m.slack)
			}
			if v := exact.Float(); m.Range().Intersect(Point(v)).IsEmpty() || math.Abs(v) > m.Largest() {
				t.Fatalf("%s takes the value %v, outside %v or above %v", name, v, m.Range(), m.Largest())
			}
		})
	}
}

func TestASeriesRefusesAWideArgument(t *testing.T) {
	if _, ok := Variable(0, Interval{-0.1, 1}).Inverse(); ok {
		t.Error("a model that holds 0 has an inverse")
	}
}

func TestNoiseCancelsOnlyAgainstItself(t *testing.T) {
	first, second := Noise(1, Interval{-1, 1}), Noise(2, Interval{-1, 1})
	if left := first.Add(second).Mul(first.Sub(second)).Sub(first.Mul(first)).Add(second.Mul(second)).Largest(); left != 0 {
		t.Errorf("(a + b)(a - b) - a² + b² may be %v", left)
	}
	if left := first.Sub(second).Largest(); left < 2 {
		t.Errorf("a - b is at most %v", left)
	}
}

func TestLargestIsSharpForAChebyshevPolynomial(t *testing.T) {
	x := Variable(1, Interval{-1, 1})
	before, chebyshev := Constant(1), x
	for range 9 {
		before, chebyshev = chebyshev, x.Mul(chebyshev).Scaled(2).Sub(before)
	}
	if largest := chebyshev.Largest(); largest < 1 || largest > 1.001 {
		t.Errorf("its largest value is 1, not %v", largest)
	}
}

func TestIntervalsRoundOutward(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		a, b := rapid.Float64Range(-1e9, 1e9).Draw(t, "a"), rapid.Float64Range(1e-9, 1e9).Draw(t, "b")
		wide := precise.At(a, 2200)
		for got, exact := range map[Interval]precise.Real{
			Point(a).Add(Point(b)): wide.Plus(b), Point(a).Mul(Point(b)): wide.Times(b), Point(b).Inverse(): precise.Of(b).Inverse(),
		} {
			if exact.Plus(-got.Low).Sign() < 0 || exact.Plus(-got.High).Sign() > 0 {
				t.Fatalf("%v lacks %v", got, exact.Big())
			}
		}
	})
}
