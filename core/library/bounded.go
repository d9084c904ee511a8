package library

import (
	"slices"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/record"
	"github.com/oddmath/oddmath/core/rounding"
)

// This file assembles a function that is certified by a bound.

// boundedScalar is such a function's scalar code. Its private functions return approximations.
type boundedScalar struct {
	derive.BoundedKernel
	errorBound                          uint64
	isExact, accurate, ordinary, approx *kernel.Func
}

// boundedKernel panics rather than assemble a rounding test that the bound does not bear out.
func boundedKernel(d *funcs.Description, v funcs.Variant, fit *record.Kernel) derive.BoundedKernel {
	k := d.Bounded(v, fit.Shape())
	if err := k.Check(fit.Guard); err != nil {
		panic(err)
	}
	return k
}

func newBounded(l *Library, d *funcs.Description, fit *record.Kernel) bounded {
	s := &boundedScalar{BoundedKernel: boundedKernel(d, funcs.Scalar, fit), errorBound: fit.Guard}
	s.accurate, s.isExact = s.Accurate(l.multiword)
	b := s.NewBuilder()
	s.ordinary = define(b, "ordinary", "returns the result for an input that has no special value.",
		func(p ...*kernel.Node) kernel.Block {
			fast := s.BuildWidest(b, p[0], p[1])
			body := s.tested(b, fast, p, b.Call(s.accurate, p...), unrounded)
			body.Exits[len(fast.Outside)-1].Then.Exits = fast.Beyond
			return body
		}, b.Param(d.Arguments[0], b.Float), b.Param(d.Arguments[1], b.Float))
	s.ordinary.Cold = true
	s.approx = s.WithSpecialValues("approx", approxDoc(d, fit), s.ordinary)
	return bounded{fitted[*boundedScalar]{l, s}}
}

// tested returns a fast path with its tests. slow is the result for the inputs that it does not serve.
func (s *boundedScalar) tested(b *kernel.Builder, fast *derive.Fast, args arguments, slow *kernel.Node,
	round rounder) kernel.Block {
	var exits []kernel.Exit
	for _, outside := range fast.Outside {
		exits = append(exits, kernel.Return(outside, slow, ""))
	}
	fails := rounding.Near(b, fast.Main.Bits(), s.Spacing(), s.errorBound)
	hard := kernel.Return(fails, round.Any(b.Call(s.accurate, args...)), "")
	switch boundary := s.NearestBoundary(b, fast.Main).Named("boundary", ""); {
	case s.isExact != nil:
		hard.Then.Exits = []kernel.Exit{kernel.Return(b.Call(s.isExact, args...), round.Any(boundary), "")}
	case fast.IsResult != nil:
		hard.Then.Exits = []kernel.Exit{kernel.Return(fast.IsResult(boundary), round.Any(boundary), "exact")}
	}
	return round.Main(fast.Main).Unless(append(exits, hard)...)
}

func (s *boundedScalar) approximate(b *kernel.Builder, values arguments) *kernel.Node {
	return b.Call(s.approx, values...)
}

func (s *boundedScalar) inline(b *kernel.Builder, values, again arguments, round rounder) kernel.Block {
	return s.tested(b, s.Build(b, values[0], values[1]), again, round.Any(s.approximate(b, again)), round)
}

// bounded is its source.
type bounded struct{ fitted[*boundedScalar] }

func (s bounded) private() ([]*kernel.Func, *kernel.Func) {
	return present(s.scalar.isExact, s.scalar.accurate, s.scalar.ordinary, s.scalar.approx), s.scalar.approx
}

func (s bounded) nearest(b *kernel.Builder, args arguments) kernel.Block {
	if !s.library.isTruncated() {
		return s.fitted.nearest(b, args)
	}
	values := s.truncatedValues(b, args)
	return s.scalar.inline(b, values, values, s.byShortcut(b, nearestEven(b)))
}

// decodeTwo returns the codec of a loop's Input, and the values of both arguments.
func decodeTwo(b *kernel.Builder, k derive.BoundedKernel) (c codec, first, second *kernel.Node) {
	c, other := newCodec(b, k.Target.Format, "element"), newCodec(b, k.Target.Format, "secondElement")
	return c, c.decode().Named(k.Oracle.Arguments[0], ""), other.decode().Named(k.Oracle.Arguments[1], "")
}

// buildBoundedLoop is BuildLoop for two arguments. The loop's Input is the first, which hard lanes keep.
func buildBoundedLoop(k derive.BoundedKernel, errorBound uint64) *Loop {
	b := k.NewBuilder()
	c, first, second := decodeTwo(b, k)
	fast := k.Build(b, first, second)
	loop := &Loop{Method: fast.Method}
	quick, nearTie := c.roundWide(loop, &funcs.Paths{Main: fast.Main}, errorBound)
	if fast.Late != nil { // as a tie, it needs no branch
		nearTie = fast.Late.Select(b.Int(0), loop.Offset).NoneOf(nearTie.Args[1]).
			Named("doubtful", "near a tie, or out of range")
	}
	extended, _ := c.roundWide(&Loop{}, &funcs.Paths{Main: fast.Extended}, errorBound)
	hard, unusual := nearTie.Or(fast.Unserved).Named("hard", "for the scalar function"), nearTie
	for _, outside := range fast.Outside {
		unusual = unusual.Or(outside)
	}
	loop.Loop = kernel.Loop{
		Input: c.input, Quick: quick.Stored(c.input.Type), Unusual: unusual,
		Full: hard.Select(c.raw, extended).Stored(c.input.Type), Hard: hard,
	}
	return loop
}

// buildFallbackLoop leaves only the lanes that fail the rounding test. It has no usual ending.
func buildFallbackLoop(k derive.BoundedKernel, errorBound uint64) *Loop {
	b, errorBound := k.NewBuilder(), max(errorBound, derive.MostUlps)
	c, first, second := decodeTwo(b, k)
	complete := k.Complete(b, first, second)
	loop, y := &Loop{Method: k.Alone().Method}, complete.Result.Named("approximation", "")
	result, nearTie := c.roundWide(loop, &funcs.Paths{Main: y}, errorBound)
	if b.Float == kernel.F64 {
		nearTie = nearTie.Or(c.nearSubnormalTie(y, errorBound))
	}
	byRule, hasRule := firstRule(b, complete.Rules, b.Number(0))
	byRule, _ = c.roundWide(&Loop{}, &funcs.Paths{Main: byRule.Named("byRule", "")}, 0)
	nan := c.special(funcs.Case{Constant: format.QuietNaN()}, y)
	result = complete.IsNaN.Named("isNaN", "").Select(nan, hasRule.Named("hasRule", "").Select(byRule, result))
	hard := nearTie.And(opposite(b, hasRule.Or(complete.IsNaN))).Named("hard", "for the scalar function")
	loop.Loop = straightLoop(c.input, c.raw, result, hard)
	return loop
}

// firstRule returns the value of the first rule that applies, or else another value, and whether any applies.
func firstRule(b *kernel.Builder, rules []derive.Rule, otherwise *kernel.Node) (value, applies *kernel.Node) {
	value, applies = otherwise, b.Truth(false)
	for _, rule := range slices.Backward(rules) {
		value, applies = rule.When.Select(rule.Value, value), applies.Or(rule.When)
	}
	return value, applies
}

// straightLoop is one in which every lane is unusual.
func straightLoop(input, raw, result, hard *kernel.Node) kernel.Loop {
	return kernel.Loop{
		Input: input, Quick: result.Stored(input.Type), Unusual: hard.Int(1), Full: hard.Select(raw, result).Stored(input.Type), Hard: hard,
	}
}
