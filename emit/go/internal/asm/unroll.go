// Package asm holds what the two assemblers share: a schedule unrolled into steps, the allocation of
// registers along those, and the pool of constants.
package asm

import (
	"slices"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/emit/internal/isa"
)

// Action is what a step does with its node.
type Action uint8

// The actions.
const (
	Load Action = iota
	LoadSecond
	Compute
	Test // notes whether the Bool holds in some lane
	Mark // notes the lanes in which the Bool holds
	Store
	StoreSecond
	Carry // only keeps the value alive, for the next turn
)

// Step is an action on one vector of a block.
type Step struct {
	Action Action
	Node   *kernel.Node
	Way    int
}

// Reads returns the values that the step takes from registers or memory.
func (s Step) Reads() []*kernel.Node {
	args := []*kernel.Node{s.Node}
	switch {
	case s.Action == Load || s.Action == LoadSecond:
		return nil
	case s.Action == Compute && s.Node.ShiftsByConstant():
		args[0] = s.Node.Args[0]
	case s.Action == Compute:
		args = slices.Clone(s.Node.Args)
	}
	for i := range args {
		args[i] = args[i].Origin()
	}
	return args
}

// Remark is the name to print above the step, if any.
func (s Step) Remark() string {
	if s.Action == Compute && s.Way == 0 {
		return s.Node.Name
	}
	return ""
}

// Unrolled is a loop: any prologue, and then in each turn the head and one of two endings.
type Unrolled struct {
	PrologueSteps, Head, UsualSteps, SpecialSteps []Step
	Carries                                       []isa.Carry
}

// Unroll repeats each operation of a schedule for each vector of a block.
func Unroll(s isa.Schedule) (u Unrolled) {
	copiers := make([]isa.Copier, s.Ways)
	for way := range copiers {
		copiers[way] = isa.Copier{}
	}
	on := func(way int, a Action, nodes ...*kernel.Node) (steps []Step) {
		for _, n := range nodes {
			if (a != Compute || n == n.Origin()) && (a != Mark || !n.Is(0)) {
				steps = append(steps, Step{a, copiers[way].Copy(n), way})
			}
		}
		return steps
	}
	// Only the main path goes in step. Elsewhere masks are used up a vector at a time, since there are few registers
	// for them.
	start := func(s isa.Start) (steps []Step) {
		for way := range copiers {
			steps = slices.Concat(steps, on(way, Load, s.Loaded[0]), on(way, LoadSecond, s.Loaded[1:]...),
				on(way, Compute, s.Test...), on(way, Test, s.Outside...))
		}
		for _, n := range s.Main {
			for way := range copiers {
				steps = append(steps, on(way, Compute, n)...)
			}
		}
		return steps
	}
	end := func(e isa.Ending) (steps []Step) {
		for way := range copiers {
			steps = slices.Concat(steps, on(way, Compute, e.Steps...), on(way, Store, e.Stored[0]),
				on(way, StoreSecond, e.Stored[1:]...), on(way, Mark, e.Hard))
		}
		return steps
	}
	if s.Converts { // one vector after another, since the settings take the registers
		for way := range copiers {
			u.Head = slices.Concat(u.Head, on(way, Load, s.Turn.Loaded...), on(way, Compute, s.Usual.Steps...), on(way, Store, s.Usual.Stored...))
		}
		return u
	}
	if !s.Branches() {
		u.Head = append(start(s.Turn), end(s.Usual)...)
		return u
	}
	u.Head, u.UsualSteps, u.SpecialSteps = start(s.Turn), end(s.Usual), end(s.Special)
	if s.Prologue != nil {
		u.PrologueSteps = start(*s.Prologue)
	}
	for _, copier := range copiers {
		for _, c := range s.Carried {
			if c := (isa.Carry{From: copier.Copy(c.From).Origin(), To: copier.Copy(c.To).Origin()}); !slices.Contains(
				u.Carries, c) {
				u.Carries, u.PrologueSteps = append(u.Carries, c), append(u.PrologueSteps, Step{Action: Carry, Node: c.To})
				u.UsualSteps = append(u.UsualSteps, Step{Action: Carry, Node: c.From})
				u.SpecialSteps = append(u.SpecialSteps, Step{Action: Carry, Node: c.From})
			}
		}
	}
	return u
}

// Pressure is the most computed values that are in vector registers at once. Masks may have their own.
func (u Unrolled) Pressure(withMasks bool) (most int) {
	for _, steps := range [][]Step{slices.Concat(u.Head, u.UsualSteps), slices.Concat(u.Head, u.SpecialSteps)} {
		live := map[*kernel.Node]bool{}
		for _, s := range slices.Backward(steps) {
			delete(live, s.Node)
			for _, n := range s.Reads() {
				if !n.IsInvariant() && (n.Type != kernel.Bool || withMasks) {
					live[n] = true
				}
			}
			most = max(most, len(live))
		}
	}
	return most
}
