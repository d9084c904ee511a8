package survey

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/proof"
	"github.com/oddmath/oddmath/core/internal/sweep"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/core/rounding"
	"github.com/oddmath/oddmath/internal/lanes"
)

// maxExceptions stops the survey of a hopeless kernel.
const maxExceptions = 1 << 16

// scalarSurveyor finds the doubtful inputs: those at which some execution leaves the odd interval.
// The rounding test must catch each, and then a rule or an exception must decide it.
type scalarSurveyor struct {
	*sweep.Inputs
	d        *funcs.Description
	analysis *kernel.Analysis
	routes   []routePrograms
	spacing  uint64
	found    Findings
	mirrored bool // the positive inputs stand for all
}

type routePrograms struct {
	when, value, rules *kernel.Program
	cancelsBelow       float64
}

// The results of a route's program.
const (
	doubtful = iota
	approximation
	errorBound
	singleton
	faulty
	abnormal // lanes that break the premise of rounding.Shortcut
)

func newScalarSurveyor(d *funcs.Description, shape funcs.Shape, mirrored bool) *scalarSurveyor {
	r, in, f := newRoutes(d, funcs.Scalar, shape), sweep.NewInputs(d), d.Target.Format
	s := &scalarSurveyor{
		Inputs: in, d: d, mirrored: mirrored, analysis: in.NewAnalysis(), spacing: rounding.BoundarySpacing(f, r.Float),
	}
	in.Register("x")
	args := r.arguments(in.Builder)
	for _, route := range r.all {
		when, y := in.Import(route.when, args), s.analysis.Run(kernel.Block{Result: route.value}, args)
		isSingleton := sweep.IsSingleton(f.Odd(), in.Want)
		doubt, outside := isSingleton.Or(sweep.RoundsToOdd(f.Odd(), y, in.Want).Not()), in.Truth(false)
		if size := in.Want.Abs(); rounding.HasShortcut(f) {
			normal := in.Number(0x1p-126).LessEq(size).And(size.Less(in.Number(f.Odd().Largest())))
			outside = in.Import(r.paths.Unusual, args).Or(doubt).Or(normal).Not()
		}
		forks, _ := sweep.Forks(y)
		decided := s.analysis.Run(
			kernel.Block{Exits: r.paths.NearEdge(route.value), Result: r.Number(format.QuietNaN())}, args)
		ruleForks, _ := sweep.Forks(decided)
		s.routes = append(s.routes, routePrograms{
			when: in.Compile(when), cancelsBelow: route.cancelsBelow,
			value: in.Compile(when.And(doubt), y.Value.To(kernel.F64), y.Error, isSingleton,
				when.Select(y.Fault, y.Fault.Int(0)), when.And(outside), forks),
			rules: in.Compile(sweep.RoundsToOdd(f.Odd(), decided, in.Want), ruleForks),
		})
	}
	return s
}

func (s *scalarSurveyor) findings() Findings { return s.found }

func (s *scalarSurveyor) Visit(batch uint32) error {
	return s.Each(batch, func(first uint32) error {
		if first != batch && s.mirrored {
			return nil
		}
		xs := s.Register("x").Floats()[:s.N]
		s.d.Target.Format.Values(xs, first)
		s.Register("x").Load(xs)
		for _, route := range s.routes {
			if route.when.Run()[0].Any() {
				if err := s.examine(route, xs); err != nil {
					return err
				}
			}
		}
		if len(s.found.Exceptions) > maxExceptions {
			return fmt.Errorf("%w: %s misses over %d intervals", proof.ErrWrong, s.d.Name, maxExceptions)
		}
		return nil
	})
}

// doubt is what the executions of one input have shown.
type doubt struct {
	some, singleton, undecided bool
	errorBound                 uint64
}

func (s *scalarSurveyor) examine(route routePrograms, xs []float64) (err error) {
	var doubts [lanes.Size]doubt
	some := false
	s.Executions(route.value, func(out []*lanes.Register) bool {
		if err = s.fault(out, xs); err != nil || !out[doubtful].Any() {
			return err == nil
		}
		for lane := range xs {
			if d := &doubts[lane]; out[doubtful].At(lane) != 0 {
				some, d.some, d.singleton = true, true, out[singleton].At(lane) != 0
				d.errorBound = max(d.errorBound, 1)
				if y, slack := out[approximation].Float(lane),
					out[errorBound].Float(lane); !(math.Abs(y)+slack+slack < route.cancelsBelow) {
					d.errorBound = max(d.errorBound, errorBoundWithin(s.d.Target.Arith, s.spacing, y, slack))
				}
			}
		}
		return true
	})
	if err != nil || !some {
		return err
	}
	s.Executions(route.rules, func(out []*lanes.Register) bool {
		for lane := range xs {
			doubts[lane].undecided = doubts[lane].undecided || out[0].At(lane) == 0
		}
		return true
	})
	for lane, x := range xs {
		s.note(x, doubts[lane])
	}
	return nil
}

func (s *scalarSurveyor) fault(out []*lanes.Register, xs []float64) error {
	if !out[faulty].Any() && !out[abnormal].Any() {
		return nil
	}
	for lane, x := range xs {
		if code := out[faulty].At(lane); code != 0 {
			return faultError(s.d, s.analysis, code, x, fmt.Errorf("%w: %w", proof.ErrWrong, errUnbounded))
		}
		if out[abnormal].At(lane) != 0 {
			return fmt.Errorf("%w of %s: at x = %v, the main path gives %.7g, but its rounding shortcut serves only "+
				"float32's normal range",
				ErrMistake, s.d.Name, float32(x), out[approximation].Float(lane))
		}
	}
	return nil
}

func (s *scalarSurveyor) note(x float64, d doubt) {
	if !d.some {
		return
	}
	s.found.Guard = max(s.found.Guard, d.errorBound)
	if d.singleton {
		s.keepSingleton(x)
		if s.mirrored {
			s.keepSingleton(-x)
		}
	}
	if d.undecided {
		if s.d.Symmetry != oracle.Asymmetric {
			x = math.Abs(x)
		}
		s.found.Exceptions = append(s.found.Exceptions, x)
	}
}

func (s *scalarSurveyor) keepSingleton(x float64) {
	s.found.Singletons++
	if s.found.SomeSingletons = append(s.found.SomeSingletons, x); len(s.found.SomeSingletons) > 64*keptSingletons {
		s.found.SomeSingletons = chooseSingletons(s.found.SomeSingletons)
	}
}

// errorBoundWithin returns the error bound that catches every result within slack of y.
func errorBoundWithin(arith kernel.Type, spacing uint64, y, slack float64) uint64 {
	always := spacing / 2
	if sum := y + slack; sum-sum != 0 || slack != 0 && slack >= math.Abs(y) {
		return always
	}
	low, high := arith.Encode(math.Abs(y)-slack), arith.Encode(math.Abs(y)+slack)
	offset := offsetOf(low, spacing)
	return min(max(errorBoundFor(offset), errorBoundFor(offset+int64(min(high-low, always)))), always)
}
