package isa

import (
	"slices"

	"github.com/oddmath/oddmath/core/kernel"
)

// LeastBlock is the number of elements in the shortest block, whose hard lanes fill one byte.
const LeastBlock = 8

// Schedule is a loop's operations in order. Loads, stores and constants are not among them.
//
// One turn of the loop takes a block of several vectors, and does each operation on all of them
// before the next: a single vector's operations wait for each other, and leave the processor idle.
//
// The only branch depends on the inputs alone, so it is decided early. Hard lanes take none. They
// keep their input, and set a bit in a map that the caller then follows with the scalar function.
type Schedule struct {
	Set           Set
	Lane, Element kernel.Type
	Ways          int // the vectors in a block
	Loaded        *kernel.Node
	// Test computes the Bools in Outside, and Main the result of the main path.
	Test, Outside, Main []*kernel.Node
	// Special ends a block in which a Bool of Outside holds in some lane, and Usual any other.
	Usual, Special Ending
}

// Ending computes what to store, and which lanes are hard.
type Ending struct {
	Steps        []*kernel.Node
	Stored, Hard *kernel.Node
}

// Block is the number of elements that one turn takes.
func (s Schedule) Block() int { return s.Ways * s.Set.Lanes(s.Lane) }

// Short returns the schedule for what is left after the last whole block.
func (s Schedule) Short() Schedule {
	s.Ways = LeastBlock / s.Set.Lanes(s.Lane)
	return s
}

// disjuncts returns the Bools that a condition is the Or of.
func disjuncts(condition *kernel.Node) []*kernel.Node {
	switch {
	case condition.Is(0):
		return nil
	case condition.Op == kernel.Or:
		return append(disjuncts(condition.Args[0]), disjuncts(condition.Args[1])...)
	}
	return []*kernel.Node{condition}
}

// NewSchedule orders a loop. A reason to be Unusual that also makes a lane Hard needs no branch,
// since Quick is proved for a lane with no such reason whatever the other lanes are.
func NewSchedule(set Set, loop *kernel.Loop) Schedule {
	s := Schedule{Set: set, Lane: loop.Lane(), Element: loop.Input.Type, Loaded: loop.Input}
	quick, full := loop.Quick.Args[0], loop.Full.Args[0]
	s.Usual = Ending{Stored: quick, Hard: loop.Hard.Int(0)}
	for _, reason := range disjuncts(loop.Unusual) {
		if slices.Contains(disjuncts(loop.Hard), reason) && s.Usual.Hard.Is(0) {
			s.Usual = Ending{Stored: reason.Select(full.Args[1], quick), Hard: reason}
		} else {
			s.Outside = append(s.Outside, reason)
		}
	}
	kernel.Walk(func(n *kernel.Node) {
		if n.Op == kernel.Convert {
			s.Loaded = n
		}
	}, quick)

	done := map[*kernel.Node]bool{s.Loaded: true}
	s.Test, s.Main = order(done, s.Outside...), order(done, quick, s.Usual.Hard)
	s.Usual.Steps = order(done, s.Usual.Stored)
	// The special ending works out again what else it needs, so that the main path need not keep it.
	again := Copier{s.Loaded: s.Loaded, quick.Origin(): quick.Origin(), s.Usual.Hard: s.Usual.Hard}
	s.Special = Ending{Stored: again.Copy(full), Hard: again.Copy(loop.Hard)}
	s.Special.Steps = order(done, s.Special.Stored, s.Special.Hard)
	s.Ways = s.ways()
	return s
}

// ways is the number of vectors that was fastest in benchmarks: four, if their values about fit in the
// registers. Float32 lanes have more values each, and more of their operations are independent.
func (s Schedule) ways() int {
	const fewValues = 4
	switch {
	case s.Set == NEON:
		return s.Short().Ways
	case s.Lane == kernel.F32, s.Set == AVX2 && s.liveValues() > fewValues:
		return 2
	}
	return 4
}

// liveValues is the most values that one vector's main path holds at once.
func (s Schedule) liveValues() (most int) {
	live := map[*kernel.Node]bool{}
	for _, n := range slices.Backward(slices.Concat(s.Main, s.Usual.Steps)) {
		delete(live, n)
		for _, arg := range n.Args {
			if arg.Op != kernel.Const {
				live[arg.Origin()] = true
			}
		}
		most = max(most, len(live))
	}
	return most
}

// order returns the operations of the roots that are not yet done, operands first.
func order(done map[*kernel.Node]bool, roots ...*kernel.Node) (nodes []*kernel.Node) {
	for _, n := range roots {
		if done[n] || n.Op == kernel.Const {
			continue
		}
		done[n] = true
		args := slices.Clone(n.Args)
		if n.Op == kernel.Select { // its condition comes last, since there are few mask registers
			slices.Reverse(args)
		}
		nodes = append(append(nodes, order(done, args...)...), n)
	}
	return nodes
}

// Copier maps nodes to their copies. Constants are shared.
type Copier map[*kernel.Node]*kernel.Node

// Copy returns a node's copy, and makes it if there is none yet.
func (c Copier) Copy(n *kernel.Node) *kernel.Node {
	if n.Op == kernel.Const {
		return n
	}
	if c[n] == nil {
		copied := *n
		copied.Args = nil
		for _, arg := range n.Args {
			copied.Args = append(copied.Args, c.Copy(arg))
		}
		c[n] = &copied
	}
	return c[n]
}
