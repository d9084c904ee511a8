package funcs

import (
	"math"
	"sort"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/oracle"
)

// nearZero is how a function behaves at tiny inputs, where results crowd the edge of an interval.
type nearZero uint8

const (
	unremarkable nearZero = iota
	levelsOff             // f(0) is not zero: each side rounds to a constant
	followsX              // f(x)/x tends to 1: the result is x, nudged
	proportional          // f(x)/x tends to an irrational number: only 0 is special
	steep                 // f(0) = 0, and the reduction cannot take 0
)

// ranges are the magnitudes, found with the oracle, at which a function's special cases start.
// An infinite one is not reached.
type ranges struct {
	format format.Format
	// From flatAbove upward, and from -flatBelow downward, the rounded result is constant.
	flatAbove, flatBelow float64
	// tiny is where the nearZero behaviour ends.
	tiny float64
	// Results are subnormal below normalFrom, and from -normalTo downward. Only formats with
	// float32's range have these, which keep their fast rounding simple.
	normalFrom, normalTo float64
}

// least returns the least positive value of the format for which holds is true, or infinity.
// Once true, holds must stay so.
func least(f format.Format, holds func(x float64) bool) float64 {
	i := sort.Search(int(f.Largest()), func(i int) bool { return holds(f.Value(uint32(i + 1))) })
	if i == int(f.Largest()) {
		return math.Inf(1)
	}
	return f.Value(uint32(i + 1))
}

// before returns the format's value below the positive x.
func before(f format.Format, x float64) float64 {
	if x > f.Value(f.Largest()) {
		return f.Value(f.Largest())
	}
	return f.Value(f.Round(x, format.ToZero) - 1)
}

func findRanges(f *Function, target format.Format) ranges {
	inf, grid := math.Inf(1), target.Odd()
	r := ranges{format: target, flatAbove: inf, flatBelow: inf, normalTo: inf}
	differs := func(x, from float64) bool { return f.Odd(x, grid) != f.Odd(from, grid) }
	if f.saturates {
		r.flatAbove = least(target, func(x float64) bool { return !differs(x, math.MaxFloat32) })
		r.flatBelow = least(target, func(x float64) bool { return !differs(-x, -math.MaxFloat32) })
	}
	if f.periodic {
		r.flatAbove = least(target, func(x float64) bool { return grid.Step(x) >= 0.5 })
		r.flatBelow = r.flatAbove
	}
	switch f.nearZero {
	case levelsOff:
		r.tiny = least(target, func(x float64) bool {
			return x >= 1 || differs(x, math.SmallestNonzeroFloat32) || differs(-x, -math.SmallestNonzeroFloat32)
		})
	case followsX:
		follows := func(x float64) bool { return f.Odd(x, grid) == grid.RoundToOdd(x*nudge(f, target, x)) }
		// The gap between f(x) and x, in steps of the grid, is widest at the top of a binade.
		for r.tiny = target.Value(1); r.tiny < 1; r.tiny *= 2 {
			if top := before(target, 2*r.tiny); !follows(r.tiny) || !follows(-r.tiny) || !follows(top) || !follows(-top) {
				break
			}
		}
	case proportional, steep:
		r.tiny = target.Value(1)
	}
	if leastNormal := format.Pow2(grid.MinExp); target.ExpBits == format.MaxExpBits {
		if f.nearZero == proportional {
			r.normalFrom = least(target, func(x float64) bool { return x >= 0.5 || f.Odd(x, grid) > leastNormal })
		}
		if f.Odd(-inf, grid) == 0 {
			r.normalTo = least(target, func(x float64) bool { return f.Odd(-x, grid) <= leastNormal })
		}
	}
	return r
}

// nudge returns the factor that moves a tiny number with the sign of side off itself, to where f
// lies, by less than a step of the odd grid.
func nudge(f *Function, target format.Format, side float64) float64 {
	probe := math.Copysign(0x1p-60, side)
	return 1 + math.Copysign(format.Pow2(-target.FracBits-3), f.Odd(probe, format.Float32.Odd())/probe-1)
}

// span returns the least and greatest input that no special case takes, or with symmetry their
// magnitudes.
func (r ranges) span(f *Function) (low, high float64) {
	high = min(before(r.format, r.flatAbove), f.High)
	switch {
	case f.Symmetry != oracle.Asymmetric:
		low = r.tiny
	case f.Low == 0:
		low = r.format.Value(1)
	case f.hasPole():
		low = -before(r.format, -f.Low)
	default:
		low = max(-before(r.format, r.flatBelow), f.Low)
	}
	if low >= high {
		return 0.5, 1 // at most one input is left, and any range serves
	}
	return low, high
}

// hasPole reports whether the domain ends, below, at a pole.
func (f *Function) hasPole() bool {
	y, exact := f.Exact(f.Low)
	return !math.IsInf(f.Low, 0) && exact && math.IsInf(y, 0)
}

// Thresholds returns the inputs at which the kernel changes from one path to another.
func (d *Description) Thresholds() []float64 {
	r := d.ranges
	all := []float64{r.flatAbove, r.flatBelow, r.tiny, r.normalFrom, r.normalTo, d.Low, d.High}
	for _, v := range d.Variants() {
		all = append(all, farLimit(d.NewBuilder(v), d.Target.Format))
	}
	return all
}
