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
	followsHalfX          // f(x)/x tends to 1/2: the result is x/2, nudged
	proportional          // f(x)/x tends to an irrational number: only 0 is special
	steep                 // f(0) = 0, and the reduction cannot take 0
	pole                  // f(0) is infinite, and the results beside it may overflow
)

// end is how a function behaves toward an infinity.
type end uint8

const (
	open      end = iota // only the infinity is special
	flat                 // the rounded result is constant beyond some input
	asymptote            // f(x) - x tends to 0: beyond some input the result is x, nudged
	poles                // at each whole number, and so at every input beyond some point
)

// ends are those toward -Inf, and toward +Inf.
type ends struct{ below, above end }

var saturating = ends{flat, flat}

// ranges are the magnitudes, found with the oracle, at which a function's special cases start.
// An infinite one is not reached.
type ranges struct {
	format format.Format
	// The ends start at flatAbove and at -flatBelow.
	flatAbove, flatBelow float64
	// tiny is where the nearZero behaviour ends.
	tiny float64
	// Results are subnormal below normalFrom, and from the magnitude normalTo outward on the side with the
	// sign of fades. Only formats with float32's range have these, which keep their fast rounding simple.
	normalFrom, normalTo, fades float64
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

// after returns the format's value above x, which is not negative.
func after(f format.Format, x float64) float64 {
	return least(f, func(v float64) bool { return v > x })
}

func findRanges(f *Function, target Target) ranges {
	r := ranges{format: target.Format, normalTo: math.Inf(1)}
	r.flatBelow, r.flatAbove = f.startOf(f.ends.below, -1, target), f.startOf(f.ends.above, 1, target)
	r.tiny = f.endOfTiny(target.Format)
	if target.Format.ExpBits != format.MaxExpBits {
		return r
	}
	grid := target.Format.Odd()
	normal := func(x float64) bool { return math.Abs(f.Odd(x, grid)) > format.Pow2(grid.MinExp) }
	if f.nearZero == proportional || f.nearZero == followsHalfX {
		r.normalFrom = least(r.format, func(x float64) bool { return x >= 0.25 || normal(x) && normal(-x) })
	}
	for _, side := range []float64{-1, 1} {
		if f.Odd(math.Inf(int(side)), grid) == 0 {
			r.normalTo, r.fades = least(r.format, func(x float64) bool { return x >= 1 && !normal(side*x) }), side
		}
	}
	return r
}

// startOf returns the magnitude at which an end starts, on the side with the given sign.
func (f *Function) startOf(e end, side float64, target Target) float64 {
	grid := target.Format.Odd()
	from := func(holds func(x float64) bool) float64 {
		return least(target.Format, func(a float64) bool { return (a >= 2 || !f.turns) && holds(side*a) })
	}
	switch {
	case f.periodic:
		return from(func(x float64) bool { return grid.Step(x) >= 0.5 })
	case e == poles:
		return from(func(x float64) bool { return grid.Step(x) >= 0.25 })
	case e == flat:
		return from(func(x float64) bool { return f.Odd(x, grid) == f.Odd(side*math.MaxFloat32, grid) })
	case e == asymptote:
		// The main path keeps the inputs that it can still tell from x, as those are the more common.
		p := target.Format.FracBits
		gap := format.Pow2(-p - 1 - (target.Arith.FracBits()-p)/3)
		return from(func(x float64) bool { return math.Abs(f.Approximate(x)-x) < gap*math.Abs(x) })
	}
	return math.Inf(1)
}

// endOfTiny returns the magnitude at which the nearZero behaviour ends.
func (f *Function) endOfTiny(target format.Format) float64 {
	grid := target.Odd()
	differs := func(x, from float64) bool { return f.Odd(x, grid) != f.Odd(from, grid) }
	switch f.nearZero {
	case unremarkable:
		return 0
	case levelsOff:
		return least(target, func(x float64) bool {
			return x >= 1 || differs(x, math.SmallestNonzeroFloat32) || differs(-x, -math.SmallestNonzeroFloat32)
		})
	case pole:
		overflows := func(x float64) bool { return math.Abs(f.Odd(x, grid)) == grid.Largest() }
		return least(target, func(x float64) bool { return x >= 0.25 || !overflows(x) || !overflows(-x) })
	case followsX, followsHalfX:
		follows := func(x float64) bool { return f.Odd(x, grid) == grid.RoundToOdd(x*f.nudgeNearZero(target, x)) }
		// The gap between f(x) and its line, in steps of the grid, is widest at the top of a binade.
		tiny := target.Value(1)
		for ; tiny < 1; tiny *= 2 {
			if top := before(target, 2*tiny); !follows(tiny) || !follows(-tiny) || !follows(top) || !follows(-top) {
				break
			}
		}
		return tiny
	}
	return target.Value(1)
}

// nudge returns the factor that moves slope x off itself, to where f lies at the probe, by less
// than a step of the odd grid.
func (f *Function) nudge(target format.Format, slope, probe float64) float64 {
	return slope * (1 + math.Copysign(format.Pow2(-target.FracBits-3), f.Odd(probe, format.Float32.Odd())/probe-slope))
}

// nudgeNearZero is nudge for tiny numbers with the sign of side.
func (f *Function) nudgeNearZero(target format.Format, side float64) float64 {
	slope := map[nearZero]float64{followsX: 1, followsHalfX: 0.5}[f.nearZero]
	return f.nudge(target, slope, math.Copysign(0x1p-60, side))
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

// reach returns the greatest magnitude that a main path may be given.
func (d *derivation) reach() float64 {
	low, high := d.ranges.span(d.Function)
	return max(-low, high, d.clampAt(-1), d.clampAt(1))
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
