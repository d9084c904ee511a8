package library

import (
	"slices"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/record"
)

// routed is the scalar code of a user's own function. It has no main path to repeat in the entry points, so each calls approx.
type routed struct{ *scalar }

// routedSource is the source of such a function.
type routedSource struct{ fitted[routed] }

func newRouted(l *Library, d *funcs.Description, fit *record.Kernel) routedSource {
	s := routed{&scalar{d: d, fit: fit, shape: fit.Shape()}}
	s.hardCase = s.buildHardCase()
	s.approx = s.buildApprox()
	return routedSource{fitted[routed]{l, s}}
}

func (r routedSource) private() ([]*kernel.Func, *kernel.Func) {
	return present(r.scalar.hardCase, r.scalar.approx), r.scalar.approx
}

func (s routed) buildApprox() *kernel.Func {
	b := s.d.NewBuilder(funcs.Scalar)
	x := b.Param("x", b.Float)
	body := kernel.Block{Result: b.Number(format.QuietNaN())}
	for _, way := range s.d.Build(b, x, s.shape).SlowPaths {
		then := kernel.Block{Result: way.Value}
		if !way.Fails.Is(0) {
			decided := way.Snapped
			if s.hasExceptions(way.Ranges) {
				decided = b.Call(s.hardCase, x, decided)
			}
			if way.Fails.Op == kernel.Const {
				then.Result = decided
			} else {
				then = then.Unless(kernel.Return(way.Fails, decided, ""))
			}
		}
		if way.Value.Op != kernel.Const || way.Value.Value != body.Result.Value {
			body.Exits = append(body.Exits, kernel.Exit{When: way.When, Note: way.Note, Then: then})
		}
	}
	return &kernel.Func{Name: b.Scoped("approx"), Params: []*kernel.Node{x}, Body: body, Doc: approxDoc(s.d, s.fit)}
}

func (s routed) hasExceptions(ranges []derive.Range) bool {
	return slices.ContainsFunc(s.fit.Exceptions, func(e record.Exception) bool {
		pattern := s.d.Target.Format.Round(float64(e.X), format.ToZero)
		return slices.ContainsFunc(ranges, func(r derive.Range) bool { return r.Holds(pattern) })
	})
}

func (s routed) inline(b *kernel.Builder, values, _ arguments, finish rounder) kernel.Block {
	return kernel.Block{Result: finish.Any(s.approximate(b, values))}
}
