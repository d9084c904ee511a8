package golang

import (
	"slices"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/emit/internal/isa"
)

// action is what a step does with its node.
type action uint8

const (
	load action = iota
	loadSecond
	compute
	test // notes whether the Bool holds in some lane
	mark // notes the lanes in which the Bool holds
	store
	storeSecond
	carry // only keeps the value alive, for the next turn
)

// step is an action on one vector of a block.
type step struct {
	action action
	node   *kernel.Node
	way    int
}

// reads returns the values that the step takes from registers or memory.
func (s step) reads() []*kernel.Node {
	args := []*kernel.Node{s.node}
	switch {
	case s.action == load || s.action == loadSecond:
		return nil
	case s.action == compute && (s.node.Op == kernel.Shl || s.node.Op == kernel.Shr):
		args[0] = s.node.Args[0]
	case s.action == compute:
		args = slices.Clone(s.node.Args)
	}
	for i := range args {
		args[i] = args[i].Origin()
	}
	return args
}

// remark is the name to print above the step, if any.
func (s step) remark() string {
	if s.action == compute && s.way == 0 {
		return s.node.Name
	}
	return ""
}

// unrolled is a loop: any prologue, and then in each turn the head and one of two endings.
type unrolled struct {
	prologue, head, usual, special []step
	carried                        []isa.Carry
}

func unroll(s isa.Schedule) (u unrolled) {
	copiers := make([]isa.Copier, s.Ways)
	for way := range copiers {
		copiers[way] = isa.Copier{}
	}
	on := func(way int, a action, nodes ...*kernel.Node) (steps []step) {
		for _, n := range nodes {
			if (a != compute || n == n.Origin()) && (a != mark || !n.Is(0)) {
				steps = append(steps, step{a, copiers[way].Copy(n), way})
			}
		}
		return steps
	}
	// Only the main path goes in step. Elsewhere masks are used up a vector at a time, since there are few registers for them.
	start := func(s isa.Start) (steps []step) {
		for way := range copiers {
			steps = slices.Concat(steps, on(way, load, s.Loaded[0]), on(way, loadSecond, s.Loaded[1:]...), on(way, compute, s.Test...), on(way, test, s.Outside...))
		}
		for _, n := range s.Main {
			for way := range copiers {
				steps = append(steps, on(way, compute, n)...)
			}
		}
		return steps
	}
	end := func(e isa.Ending) (steps []step) {
		for way := range copiers {
			steps = slices.Concat(steps, on(way, compute, e.Steps...), on(way, store, e.Stored[0]), on(way, storeSecond, e.Stored[1:]...), on(way, mark, e.Hard))
		}
		return steps
	}
	u.head, u.usual, u.special = start(s.Turn), end(s.Usual), end(s.Special)
	if s.Prologue != nil {
		u.prologue = start(*s.Prologue)
	}
	for _, copier := range copiers {
		for _, c := range s.Carried {
			if c := (isa.Carry{From: copier.Copy(c.From).Origin(), To: copier.Copy(c.To).Origin()}); !slices.Contains(u.carried, c) {
				u.carried, u.prologue = append(u.carried, c), append(u.prologue, step{action: carry, node: c.To})
				u.usual, u.special = append(u.usual, step{action: carry, node: c.From}), append(u.special, step{action: carry, node: c.From})
			}
		}
	}
	return u
}

// pressure is the most computed values that are in vector registers at once. Masks may have their own.
func (u unrolled) pressure(withMasks bool) (most int) {
	for _, steps := range [][]step{slices.Concat(u.head, u.usual), slices.Concat(u.head, u.special)} {
		live := map[*kernel.Node]bool{}
		for _, s := range slices.Backward(steps) {
			delete(live, s.node)
			for _, n := range s.reads() {
				if n.Op != kernel.Const && (n.Type != kernel.Bool || withMasks) {
					live[n] = true
				}
			}
			most = max(most, len(live))
		}
	}
	return most
}
