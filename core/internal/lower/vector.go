package lower

import (
	"slices"

	"github.com/oddmath/oddmath/core/kernel"
)

// Loops returns the body that stores the result of each of some loops. They must have one Input, as Merge's loops do.
//
// A loop's first reason to be Unusual that can also make a lane Hard gets no branch, but is dealt with in
// the usual ending. A lane that is hard in one loop is so in all.
func Loops(loops ...*kernel.Loop) *kernel.LoopBody {
	none := loops[0].Hard.Int(0)
	body := &kernel.LoopBody{Lane: loops[0].Lane(), Usual: kernel.Ending{Hard: none}, Special: kernel.Ending{Hard: none}}
	body.Inputs, body.Loaded = loads(loops[0])
	var input *kernel.Node
	var ties []*kernel.Node
	for _, loop := range loops {
		reasons, hard := disjuncts(loop.Unusual), disjuncts(loop.Hard)
		if i := firstHard(reasons, hard); i >= 0 {
			ties, body.Usual.Hard = append(ties, reasons[i]), union(body.Usual.Hard, reasons[i])
			reasons = slices.Delete(reasons, i, i+1)
		}
		body.Outside = append(body.Outside, without(reasons, body.Outside)...)
		full := loop.Full.Args[0]
		if len(hard) > 0 {
			input, full = full.Args[1], full.Args[2]
		}
		body.Usual.Stored = append(body.Usual.Stored, loop.Quick.Args[0])
		body.Special.Stored, body.Special.Hard = append(body.Special.Stored, full), union(body.Special.Hard, loop.Hard)
	}
	body.Main = slices.Concat(body.Usual.Stored, ties)
	for _, e := range []kernel.Ending{body.Usual, body.Special} {
		if !e.Hard.Is(0) {
			e.Stored[0] = e.Hard.Select(input, e.Stored[0])
		}
	}
	return body
}

// firstHard returns the place of the first reason that is among the hard ones. Failing that, it returns that of the first
// which is so unless a rule applies, or -1.
func firstHard(reasons, hard []*kernel.Node) int {
	if i := slices.IndexFunc(reasons, func(n *kernel.Node) bool { return slices.Contains(hard, n) }); i >= 0 {
		return i
	}
	return slices.IndexFunc(reasons, func(reason *kernel.Node) bool {
		return slices.ContainsFunc(hard, func(n *kernel.Node) bool { return n.Op == kernel.And && slices.Contains(n.Args, reason) })
	})
}

// loads returns a loop's arguments and the lanes that they are loaded as, the first argument first.
func loads(loop *kernel.Loop) (inputs, loaded []*kernel.Node) {
	inputs, loaded = []*kernel.Node{loop.Input}, []*kernel.Node{loop.Input}
	kernel.Walk(func(n *kernel.Node) {
		if n.Op == kernel.Param && n != loop.Input {
			inputs, loaded = append(inputs, n), append(loaded, n)
		}
		if n.Op == kernel.Convert {
			loaded[slices.Index(inputs, n.Args[0])] = n
		}
	}, loop.Quick.Args[0])
	return inputs, loaded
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

// ByBytes returns a body in which each Lookup is a LookupBytes, or the same body if it has none.
func ByBytes(body *kernel.LoopBody) *kernel.LoopBody {
	if len(kernel.Tables(body.Roots()...)) == 0 {
		return body
	}
	copies := map[*kernel.Node]*kernel.Node{}
	all := func(nodes []*kernel.Node) (copied []*kernel.Node) {
		for _, n := range nodes {
			copied = append(copied, copies[n])
		}
		return copied
	}
	kernel.Walk(func(n *kernel.Node) {
		copies[n] = n
		if len(n.Args) > 0 {
			copies[n] = n.With(all(n.Args)...)
		}
		if n.Op == kernel.Lookup {
			row := copies[n.Args[0]].Mask(uint64(n.Table.Rows() - 1))
			copies[n].Op = kernel.LookupBytes
			copies[n].Args[0] = row.Mul(row.Int(0x04040404)).Add(row.Int(0x03020100)).Named("bytes", "of the row")
		}
	}, body.Roots()...)
	ending := func(e kernel.Ending) kernel.Ending { return kernel.Ending{Stored: all(e.Stored), Hard: copies[e.Hard]} }
	return &kernel.LoopBody{
		Inputs: body.Inputs, Loaded: all(body.Loaded), Lane: body.Lane, Outside: all(body.Outside), Main: all(body.Main),
		Usual: ending(body.Usual), Special: ending(body.Special),
	}
}
