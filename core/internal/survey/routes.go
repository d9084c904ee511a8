package survey

import (
	"context"
	"slices"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/internal/sweep"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/rounding"
	"github.com/oddmath/oddmath/internal/lanes"
	"github.com/oddmath/oddmath/internal/progress"
)

// This file surveys the routes of a user's own function.

// RouteFindings are the inputs at which a route, with its rounding test but with no exceptions, may be wrong.
type RouteFindings struct {
	// Count is their number, and Exceptions has them all unless they are more than MostExceptions.
	Count      int
	Exceptions []float64
	// ErrorBound is the least that catches them.
	ErrorBound uint64
	// Faults, in order, has the patterns of a few in each binade that no exception can mend. Crowds has a few of each binade
	// that has many.
	Faults, Crowds []uint32
}

// MostExceptions is the most that a route may have.
const MostExceptions = 1 << 14

// tally counts some inputs of a binade, and keeps the first.
type tally struct {
	count int
	first []uint32
}

const keptInBinade = 4

type tallies map[uint32]tally

func (all tallies) add(binade uint32, count int, patterns ...uint32) {
	t := all[binade]
	if t.count += count; len(t.first) < keptInBinade || patterns[0] < t.first[keptInBinade-1] {
		t.first = append(t.first, patterns...)
		slices.Sort(t.first)
		t.first = t.first[:min(len(t.first), keptInBinade)]
	}
	all[binade] = t
}

// above returns the first inputs of each binade that has more than so many.
func (all tallies) above(few int) (patterns []uint32) {
	for _, t := range all {
		if t.count > few {
			patterns = append(patterns, t.first...)
		}
	}
	slices.Sort(patterns)
	return patterns
}

// routeState is one worker's, for one route.
type routeState struct {
	funcs.Route
	program *kernel.Program
	RouteFindings
	wrong, faults tallies
}

type routeSurveyor struct {
	*sweep.Inputs
	d      *funcs.Description
	routes []*routeState
}

func newRouteSurveyor(d *funcs.Description, routes []funcs.Route) *routeSurveyor {
	s := &routeSurveyor{Inputs: sweep.NewInputs(d), d: d}
	s.Register("x")
	grid := d.Target.Format.Odd()
	for _, route := range routes {
		r, analysis := newRoutes(d, funcs.Scalar, funcs.Shape{Routes: []funcs.Route{route}}), s.NewAnalysis()
		way, args := r.paths.SlowPaths[0], r.arguments(s.Builder)
		run := func(body kernel.Block) kernel.Execution {
			return analysis.Run(kernel.Block{Exits: []kernel.Exit{{When: way.When, Then: body}}, Result: r.Number(1)}, args)
		}
		untested := kernel.Block{Result: way.Value}
		y, decided := run(untested), run(untested.Unless(kernel.Return(way.Fails, way.Snapped, "")))
		forks, tooMany := sweep.Forks(decided)
		fault := tooMany.Or(decided.Fault.Equal(decided.Fault.Int(0)).Not())
		wrong := s.Import(way.When, args).And(sweep.RoundsToOdd(grid, decided, s.Want).Not().Or(fault))
		s.routes = append(s.routes, &routeState{
			Route: route, program: s.Compile(wrong, fault, y.Value.To(kernel.F64), y.Error, sweep.RoundsToOdd(grid, y, s.Want), forks),
			wrong: tallies{}, faults: tallies{},
		})
	}
	return s
}

// meets reports whether the route has any of so many patterns, from the first on.
func (r *routeState) meets(first uint32, n int) bool {
	return slices.ContainsFunc(r.Ranges, func(one derive.Range) bool { return one.First <= first+uint32(n-1) && first <= one.Last })
}

func (s *routeSurveyor) Visit(batch uint32) error {
	f := s.d.Target.Format
	if !slices.ContainsFunc(s.routes, func(r *routeState) bool { return r.meets(batch, s.N) || r.meets(batch|f.SignBit(), s.N) }) {
		return nil
	}
	return s.Each(batch, func(first uint32) error {
		xs := s.Register("x").Floats()[:s.N]
		f.Values(xs, first)
		s.Register("x").Load(xs)
		for _, r := range s.routes {
			if r.meets(first, s.N) {
				s.examine(r, first)
			}
		}
		return nil
	})
}

func (s *routeSurveyor) examine(r *routeState, first uint32) {
	var wrong, faulty [lanes.Size]bool
	f, some := s.d.Target.Format, false
	spacing := rounding.BoundarySpacing(f, s.d.Target.Arith)
	s.Executions(r.program, func(out []*lanes.Register) bool {
		isWrong, hasFault, ys, slacks, isRightUnsnapped := out[0], out[1], out[2], out[3], out[4]
		if !isWrong.Any() {
			return true
		}
		for lane := range s.N {
			if isWrong.At(lane) == 0 {
				continue
			}
			_, want := s.At(lane)
			needed := uint64(0) // by an input that is wrong only because the test has caught it
			if isRightUnsnapped.At(lane) == 0 {
				needed = errorBoundWithin(s.d.Target.Arith, spacing, ys.Float(lane), slacks.Float(lane))
			}
			some, wrong[lane] = true, true
			if hasFault.At(lane) != 0 || r.Method == derive.ByConstant || want-want != 0 || needed >= spacing/2 {
				faulty[lane] = true
			} else {
				r.RouteFindings.ErrorBound = max(r.RouteFindings.ErrorBound, needed)
			}
		}
		return true
	})
	for lane := 0; some && lane < s.N; lane++ {
		switch pattern := first + uint32(lane); {
		case faulty[lane]:
			r.faults.add(pattern>>f.FracBits, 1, pattern)
		case wrong[lane]:
			r.wrong.add(pattern>>f.FracBits, 1, pattern)
			if r.Count++; r.Count <= MostExceptions {
				r.Exceptions = append(r.Exceptions, f.Value(pattern))
			}
		}
	}
}

// Routes surveys some routes of a scalar kernel, on one batch in each run of stride batches.
func Routes(ctx context.Context, d *funcs.Description, routes []funcs.Route, stride int,
	report *progress.Reporter) ([]RouteFindings, error) {
	f := d.Target.Format
	workers, err := sweep.Run(ctx, sweep.Every(f, stride), report, d.Name+": error bounds and exceptions", func() *routeSurveyor {
		return newRouteSurveyor(d, routes)
	})
	found := make([]RouteFindings, len(routes))
	for i := range found {
		all, wrong, faults := &found[i], tallies{}, tallies{}
		for _, w := range workers {
			r := w.routes[i]
			all.Count, all.ErrorBound = all.Count+r.Count, max(all.ErrorBound, r.RouteFindings.ErrorBound)
			all.Exceptions = append(all.Exceptions, r.Exceptions...)
			for binade, t := range r.wrong {
				wrong.add(binade, t.count, t.first...)
			}
			for binade, t := range r.faults {
				faults.add(binade, t.count, t.first...)
			}
		}
		all.Exceptions, all.Faults, all.Crowds = Distinct(all.Exceptions), faults.above(0), wrong.above(max(2*f.FracBits, 8))
	}
	return found, err
}
