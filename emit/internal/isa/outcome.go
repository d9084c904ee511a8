package isa

import (
	"slices"

	"github.com/oddmath/oddmath/core/kernel"
)

// outcome is what some loops store, either side of the one branch. Its endings have no steps yet.
type outcome struct {
	// outside are the reasons to take the special ending.
	outside []*kernel.Node
	// quick holds each loop's main path, and ties the reasons for a hard lane that the usual ending deals with.
	quick, ties    []*kernel.Node
	usual, special Ending
}

// outcomeOf gives no branch to a loop's first reason to be Unusual that also makes a lane Hard, since
// Quick is proved for a lane with no such reason whatever the other lanes are. A lane that is hard in
// one loop is so in all.
func outcomeOf(loops []*kernel.Loop) outcome {
	none := loops[0].Hard.Int(0)
	o := outcome{usual: Ending{Hard: none}, special: Ending{Hard: none}}
	var input *kernel.Node
	for _, loop := range loops {
		reasons, hard := disjuncts(loop.Unusual), disjuncts(loop.Hard)
		if i := slices.IndexFunc(reasons, func(n *kernel.Node) bool { return slices.Contains(hard, n) }); i >= 0 {
			o.ties, o.usual.Hard = append(o.ties, reasons[i]), union(o.usual.Hard, reasons[i])
			reasons = slices.Delete(reasons, i, i+1)
		}
		o.outside = append(o.outside, without(reasons, o.outside)...)
		full := loop.Full.Args[0]
		if len(hard) > 0 {
			input, full = full.Args[1], full.Args[2]
		}
		o.quick = append(o.quick, loop.Quick.Args[0])
		o.special.Stored, o.special.Hard = append(o.special.Stored, full), union(o.special.Hard, loop.Hard)
	}
	o.usual.Stored = slices.Clone(o.quick)
	for _, e := range []Ending{o.usual, o.special} {
		if !e.Hard.Is(0) {
			e.Stored[0] = e.Hard.Select(input, e.Stored[0])
		}
	}
	return o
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

func without(nodes, known []*kernel.Node) []*kernel.Node {
	return slices.DeleteFunc(nodes, func(n *kernel.Node) bool { return slices.Contains(known, n) })
}

// union returns a || b, with no reason tested twice.
func union(a, b *kernel.Node) *kernel.Node {
	if a.Is(0) {
		return b
	}
	for _, reason := range without(disjuncts(b), disjuncts(a)) {
		a = a.Or(reason)
	}
	return a
}
