package library

import (
	"slices"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/record"
)

// routed is the scalar code of a user's own function. Its routes may be many and long, so its entry points call approx.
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

// nearest, for float32, repeats the routes of the inputs near 1 and -1.
func (r routedSource) nearest(b *kernel.Builder, args arguments) kernel.Block {
	if !r.library.Native() {
		return r.fitted.nearest(b, args)
	}
	s, f := r.scalar, r.library.Format
	slow := s.approximate(b, r.values(b, args)).Narrow()
	body := kernel.Block{Result: slow}
	for _, way := range slices.Backward(s.d.Build(b, r.values(b, args).named("wide", args)[0], s.shape).SlowPaths) {
		isCommon := slices.ContainsFunc([]float64{0.75, -0.75, 1.5, -1.5}, func(x float64) bool {
			return slices.ContainsFunc(way.Ranges, func(one derive.Range) bool { return one.Holds(f.Round(x, format.ToZero)) })
		})
		if isCommon && !way.Fails.Is(b.Truth(true).Value) {
			isTiny := way.Value.Abs().Less(b.Number(0x1p-126))
			body = kernel.Block{Result: way.Value.To(kernel.F32)}.
				Unless(kernel.Exit{When: way.When.Not(), Then: body}, kernel.Return(way.Fails.Or(isTiny), slow, ""))
		}
	}
	return body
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
	if len(body.Exits) > 0 { // an exit is printed as unlikely, and the first route is the commonest
		first := body.Exits[0]
		body = first.Then.Unless(kernel.Exit{When: first.When.Not(), Then: kernel.Block{Exits: body.Exits[1:], Result: body.Result}})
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
