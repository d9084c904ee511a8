package derive

import (
	"math"
	"sort"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/oracle"
)

// NearZero is how a function behaves at tiny inputs, where results crowd a rounding boundary.
type NearZero uint8

// The behaviours.
const (
	unremarkable NearZero = iota
	LevelsOff             // f(0) is not zero: each side rounds to a constant
	FollowsX              // f(x)/x tends to 1: the result is x, nudged
	FollowsHalfX          // f(x)/x tends to 1/2: the result is x/2, nudged
	Proportional          // f(x)/x tends to an irrational number: only 0 is special
	Steep                 // f(0) = 0, and the reduction cannot take 0
	Pole                  // f(0) is infinite, and the results beside it may overflow
)

// end is how a function behaves toward an infinity.
type end uint8

const (
	open      end = iota // only the infinity is special
	flat                 // the rounded result is constant beyond some input
	asymptote            // f(x) - x tends to 0: beyond some input the result is x, nudged
	poles                // at each whole number, and so at every input beyond some point
)

// Ends are those toward -Inf, and toward +Inf.
type Ends struct{ below, above end }

// The ends that functions have.
var (
	Saturating = Ends{flat, flat}
	Rectifying = Ends{flat, asymptote}
	PolesBelow = Ends{poles, flat}
)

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

func findRanges(f *Instance, target Target) ranges {
	r := ranges{format: target.Format, normalTo: math.Inf(1)}
	r.flatBelow, r.flatAbove = f.startOf(f.Ends.below, -1, target), f.startOf(f.Ends.above, 1, target)
	r.tiny = f.endOfTiny(target.Format)
	if target.Format.ExpBits != format.MaxExpBits {
		return r
	}
	grid := target.Format.Odd()
	normal := func(x float64) bool { return math.Abs(f.Odd(x, grid)) > format.Pow2(grid.MinExp) }
	if f.NearZero == Proportional || f.NearZero == FollowsHalfX {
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
func (in *Instance) startOf(e end, side float64, target Target) float64 {
	grid := target.Format.Odd()
	from := func(holds func(x float64) bool) float64 {
		return least(target.Format, func(a float64) bool { return (a >= 2 || !in.Turns) && holds(side*a) })
	}
	switch {
	case in.Periodic:
		return from(func(x float64) bool { return grid.Step(x) >= 0.5 })
	case e == poles:
		return from(func(x float64) bool { return grid.Step(x) >= 0.25 })
	case e == flat:
		return from(func(x float64) bool { return in.Odd(x, grid) == in.Odd(side*math.MaxFloat32, grid) })
	case e == asymptote:
		// The main path keeps the inputs that it can still tell from x, as those are the more common.
		p := target.Format.FracBits
		gap := format.Pow2(-p - 1 - (target.Arith.FracBits()-p)/3)
		return from(func(x float64) bool { return math.Abs(in.Approximate(x)-x) < gap*math.Abs(x) })
	}
	return math.Inf(1)
}

// endOfTiny returns the magnitude at which the nearZero behaviour ends.
func (in *Instance) endOfTiny(target format.Format) float64 {
	grid := target.Odd()
	differs := func(x, from float64) bool { return in.Odd(x, grid) != in.Odd(from, grid) }
	switch in.NearZero {
	case unremarkable:
		return 0
	case LevelsOff:
		return least(target, func(x float64) bool {
			return x >= 1 || differs(x, math.SmallestNonzeroFloat32) || differs(-x, -math.SmallestNonzeroFloat32)
		})
	case Pole:
		overflows := func(x float64) bool { return math.Abs(in.Odd(x, grid)) == grid.Largest() }
		return least(target, func(x float64) bool { return x >= 0.25 || !overflows(x) || !overflows(-x) })
	case FollowsX, FollowsHalfX:
		follows := func(x float64) bool { return in.Odd(x, grid) == grid.RoundToOdd(x*in.nudgeNearZero(target, x)) }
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
func (in *Instance) nudge(target format.Format, slope, probe float64) float64 {
	return slope * (1 + math.Copysign(format.Pow2(-target.FracBits-3), in.Odd(probe, format.Float32.Odd())/probe-slope))
}

// nudgeNearZero is nudge for tiny numbers with the sign of side.
func (in *Instance) nudgeNearZero(target format.Format, side float64) float64 {
	slope := map[NearZero]float64{FollowsX: 1, FollowsHalfX: 0.5}[in.NearZero]
	return in.nudge(target, slope, math.Copysign(0x1p-60, side))
}

// span returns the least and greatest input that no special case takes, or with symmetry their
// magnitudes.
func (r ranges) span(f *Instance) (low, high float64) {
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

// Reach returns the greatest magnitude that a main path may be given.
func (d *Unary) Reach() float64 {
	low, high := d.ranges.span(d.Instance)
	return max(-low, high, d.clampAt(-1), d.clampAt(1))
}

// hasPole reports whether the domain ends, below, at a pole.
func (in *Instance) hasPole() bool {
	y, exact := in.Exact(in.Low)
	return !math.IsInf(in.Low, 0) && exact && math.IsInf(y, 0)
}

// Thresholds returns the inputs at which the kernel changes from one path to another.
func (in *Instance) Thresholds(variants []Variant) []float64 {
	r := in.ranges
	all := []float64{r.flatAbove, r.flatBelow, r.tiny, r.normalFrom, r.normalTo, in.Low, in.High}
	for _, v := range variants {
		all = append(all, farLimit(NewBuilder(in.Target, v, ""), in.Target.Format))
	}
	return all
}

// LeastInput returns the least positive input for which holds is true, or infinity. Once true, holds must stay so.
func (in *Instance) LeastInput(holds func(x float64) bool) float64 {
	return least(in.Target.Format, holds)
}

// InputAfter returns the input above x, which is not negative.
func (in *Instance) InputAfter(x float64) float64 { return after(in.Target.Format, x) }

// Underflows reports whether the result at x is nearer to 0 than the target can tell, or is NaN.
func (in *Instance) Underflows(x float64) bool {
	grid := in.Target.Format.Odd()
	return !(math.Abs(in.Odd(x, grid)) > grid.Step(0))
}
