package isa

import (
	"slices"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
)

// Fallback returns the kernel that takes the lanes which the set's best one has left, with the sentences that describe it.
func (s Set) Fallback(f *library.Function) (schedule Schedule, summary string, ok bool) {
	if !HasFallback(f) {
		return schedule, "", false
	}
	v, _ := s.fallbackVariant(f)
	if schedule = newStraightSchedule(s, s.body(f, v)); len(f.Record.Kernel(v).Paths) > 1 { // the others are behind its branch
		schedule = NewSchedule(s, s.body(f, v))
	}
	return schedule, "Takes the lanes that the main kernel leaves, where they are many. " + f.Summary(v), true
}

// fallbackVariant returns the function's Fallback variant, or else the one in the widest lanes. It also reports whether that
// serves ranges which the best one does not.
func (s Set) fallbackVariant(f *library.Function) (v funcs.Variant, helps bool) {
	if _, has := f.Vectors[funcs.Fallback]; has {
		return funcs.Fallback, true
	}
	v, _ = s.best(f)
	return v.Replaces(), v.Replaces() != v && f.Loops[v].LeavesRanges
}

// newStraightSchedule takes every lane through the special ending, with no branch. A block has at most 16 elements.
func newStraightSchedule(set Set, loop *kernel.LoopBody) Schedule {
	done := map[*kernel.Node]bool{}
	for _, n := range loop.Loaded {
		done[n] = true
	}
	ways := max(LeastBlock/set.Lanes(loop.Lane), 1)
	if set == AVX512 && loop.Lane == kernel.F64 { // one vector's long chain would leave the processor idle
		ways = 2
	}
	return Schedule{
		Set: set, Lane: loop.Lane, Element: loop.Inputs[0].Type, Written: loop.Inputs[0].Type, Ways: ways,
		Turn: Start{Loaded: loop.Loaded}, Usual: Ending{loop.Special, order(done, loop.Special.Roots()...)},
	}
}

// HasFallback reports whether any set has such a kernel for a function.
func HasFallback(f *library.Function) bool {
	return slices.ContainsFunc([]Set{AVX512, AVX2}, func(s Set) bool {
		_, ok := s.fallbackVariant(f)
		return ok
	})
}
