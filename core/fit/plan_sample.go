package fit

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/internal/survey"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/rounding"
	"github.com/oddmath/oddmath/internal/lanes"
)

// This file judges a method on a sample of a range.

// sample holds inputs of a range, and their results rounded to odd. The first few are spread evenly, and stand for all. The
// others are where trouble is likeliest.
type sample struct {
	*planner
	derive.Range
	xs, odds []float64
	spread   int
	// exact has the results to float64's precision, once a method has asked for them.
	exact []float64
}

func (s *sample) size() uint32 { return s.Last - s.First + 1 }

func (s *sample) isWhole() bool { return int(s.size()) == s.spread }

func (s *sample) take(pattern uint32) {
	if x := s.format.Value(pattern); !slices.Contains(s.xs, x) && len(s.xs) < lanes.Size {
		s.xs, s.odds = append(s.xs, x), append(s.odds, s.d.Odd(x, s.format.Odd()))
	}
}

func (p *planner) sample(r derive.Range) *sample {
	const spread = 8
	s, random := &sample{planner: p, Range: r}, rand.New(rand.NewPCG(uint64(r.First), uint64(r.Last)))
	s.spread = int(min(s.size(), spread))
	for i := range uint64(s.spread) {
		from, to := i*uint64(s.size())/uint64(s.spread), (i+1)*uint64(s.size())/uint64(s.spread)
		s.take(r.First + uint32(from+random.Uint64N(to-from)))
	}
	if !s.isWhole() {
		for _, pattern := range []uint32{r.First, r.First + 1, r.Last - 1, r.Last} {
			s.take(pattern)
		}
		from, _ := slices.BinarySearch(p.extra, r.First)
		for ; from < len(p.extra) && p.extra[from] <= r.Last; from++ {
			s.take(p.extra[from])
		}
		s.takeSignChange()
	}
	return s
}

// takeSignChange adds the inputs beside a zero or a pole, if the range's ends show one.
func (s *sample) takeSignChange() {
	isNegative := func(pattern uint32) bool { return s.d.Odd(s.format.Value(pattern), s.format.Odd()) < 0 }
	low, high := s.First, s.Last
	if isNegative(low) == isNegative(high) {
		return
	}
	for high-low > 1 {
		if middle := low + (high-low)/2; isNegative(middle) == isNegative(low) {
			low = middle
		} else {
			high = middle
		}
	}
	s.take(low)
	s.take(high)
}

// rounded returns the bits of what a kernel must tell of a result.
func (s *sample) rounded(i int) uint64 { return s.roundedFrom(s.odds[i]) }

func (s *sample) roundedFrom(y float64) uint64 {
	if s.isVector() {
		return uint64(s.format.Round(y, format.ToNearestEven))
	}
	return math.Float64bits(s.format.Odd().RoundToOdd(y))
}

func (s *sample) isConstant() bool {
	return !slices.ContainsFunc(s.odds, func(y float64) bool { return s.roundedFrom(y) != s.rounded(0) })
}

// isFinite reports whether every input is finite and not 0, and has a finite result.
func (s *sample) isFinite() bool {
	return s.xs[0] != 0 && !slices.ContainsFunc(slices.Concat(s.xs, s.odds), func(v float64) bool { return v-v != 0 })
}

// isFlat reports whether a result has overflowed or underflowed.
func (s *sample) isFlat(y float64) bool {
	return math.Abs(y) == s.format.Odd().Largest() || math.Abs(y) == s.format.Odd().Step(0)
}

// isUsual reports whether the results are finite, and neither 0 nor out of range.
func (s *sample) isUsual() bool { return s.isFinite() && !s.hasFlat() && s.odds[0] != 0 }

func (s *sample) hasFlat() bool { return slices.ContainsFunc(s.odds, s.isFlat) }

// isTrulyConstant reports whether a result that is the same on all of the sample leaves no method anything to compute.
func (s *sample) isTrulyConstant() bool {
	return !s.isFinite() || s.hasFlat() || len(s.xs) > 2 && slices.Min(s.exactResults()) == slices.Max(s.exactResults())
}

// reachesAnEnd reports whether that result is also the one nearest to 0 or to infinity. Any other is likely to be one of the many steps
// of a slope, which would each take a route.
func (s *sample) reachesAnEnd() bool {
	isResultAt := func(magnitude uint32) bool {
		return s.roundedFrom(s.d.Odd(s.format.Value(s.First&s.format.SignBit()|magnitude), s.format.Odd())) == s.rounded(0)
	}
	return isResultAt(1) && isResultAt(2) || isResultAt(s.format.Largest())
}

func (s *sample) exactResults() []float64 {
	for _, x := range s.xs[len(s.exact):] {
		s.exact = append(s.exact, s.d.Approximate(x))
	}
	return s.exact
}

// verdict is how a method does on a sample.
type verdict struct {
	// load is the error, over the most that is allowed. The method serves if that is at most 1.
	load float64
	// good counts the inputs at which a vector kernel is accurate.
	good int
	// snap is the side of their boundaries on which the results crowd, and errorBound what a rounding test needs to catch them.
	snap       derive.Snap
	errorBound uint64
	// clearance is, for each side, how near an approximation comes to a boundary when its result lies on that side, in ulps.
	clearance map[derive.Snap]uint64
}

var snaps = []derive.Snap{derive.OnBoundary, derive.BelowBoundary, derive.AboveBoundary}

// allows reports whether a route may snap its results and keep the sample's right.
func (v verdict) allows(r funcs.Route) bool {
	return !slices.ContainsFunc(snaps, func(side derive.Snap) bool {
		ulps, has := v.clearance[side]
		return side != r.Snap && has && ulps <= 4*r.ErrorBound
	})
}

func (s *sample) judge(probe *survey.Probe) verdict {
	results, slacks := probe.Evaluate(s.xs, s.exactResults())
	if s.isVector() {
		return s.judgeLanes(results)
	}
	// An exception costs 12 bytes, and a piece ten times that.
	const worstAllowed, missesInBinade, inputsPerMiss = 1.0 / 32, 16, 64
	allowed := min(max(missesInBinade*float64(s.size())/format.Pow2(s.format.FracBits), 1), float64(s.size())/inputsPerMiss)
	found := verdict{clearance: map[derive.Snap]uint64{}}
	misses, allRight, doubts := 0.0, true, map[derive.Snap]int{}
	for i, y := range results {
		slack, miss := slacks[i], math.Abs(y-s.exact[i])
		isRight := s.isRight(i, y, slack)
		switch allRight = allRight && isRight; {
		case !(slack == 0 || slack < math.Abs(y)/4) || y-y != 0:
			return verdict{load: math.Inf(1)}
		case isRight && s.isFlat(s.odds[i]):
			continue
		case s.xs[i] != s.format.Value(s.First): // which is often an exact case all by itself
			side, units := s.side(i, y)
			if least, has := found.clearance[side]; !has || s.inUlps(units) < least {
				found.clearance[side] = s.inUlps(units)
			}
			if !isRight {
				doubts[side]++
			}
		}
		unit := s.unit(s.exact[i])
		found.load = max(found.load, (miss+slack)/unit/worstAllowed)
		found.errorBound = max(found.errorBound, s.inUlps(2*(miss+slack)/unit))
		if i < s.spread {
			misses += (miss + float64(2*slack)) / unit * float64(s.size()) / float64(s.spread)
		}
	}
	for _, side := range snaps {
		if doubts[side] > max(doubts[found.snap], 1) {
			found.snap = side
		}
	}
	if found.snap != derive.Unsnapped { // each other result that fails the rounding test may then be an exception
		misses = max(misses, found.load*worstAllowed*float64(s.size()))
	}
	if found.load = max(found.load, misses/allowed); allRight && s.isWhole() {
		found.load = min(found.load, 1)
	}
	return found
}

// isRight reports whether everything within a slack of y rounds as a result does.
func (s *sample) isRight(i int, y, slack float64) bool {
	return s.roundedFrom(y-slack) == s.rounded(i) && (slack == 0 || s.roundedFrom(y+slack) == s.rounded(i))
}

// side tells where a result lies, from the boundary that is nearest to its approximation y. It also returns how far off y is, in units.
func (s *sample) side(i int, y float64) (derive.Snap, float64) {
	spacing := rounding.BoundarySpacing(s.format, kernel.F64)
	boundary := math.Float64frombits((math.Float64bits(math.Abs(y)) + spacing/2) & -spacing)
	side := []derive.Snap{derive.BelowBoundary, derive.OnBoundary, derive.AboveBoundary}[1+cmp.Compare(math.Abs(s.odds[i]), boundary)]
	return side, math.Abs(math.Abs(y)-boundary) / s.unit(y)
}

// unit is the distance between the boundaries near y, as the rounding test sees them. In float64 none is subnormal.
func (s *sample) unit(y float64) float64 {
	grid := s.format.Odd()
	if s.float == kernel.F64 && y != 0 {
		grid.MinExp = -900
	}
	return 2 * grid.Step(y)
}

func (s *sample) inUlps(units float64) uint64 {
	return survey.PowerOfTwoAbove(min(units, 0.25) * float64(rounding.BoundarySpacing(s.format, s.float)))
}

func (s *sample) judgeLanes(results []float64) (found verdict) {
	const allowed = 0x1p-9 // of the last place
	for i, y := range results {
		load := math.Abs(y-s.exact[i]) / s.format.Grid().Step(s.exact[i]) / allowed
		switch isRight := s.roundedFrom(y) == s.rounded(i); {
		case y != y, !isRight && (s.isFlat(s.odds[i]) || s.odds[i] == 0):
			load = math.Inf(1)
		case s.isFlat(s.odds[i]):
			load = 0
		}
		if found.load = max(found.load, load); load <= 1 {
			found.good++
		}
	}
	return found
}
