package lower

import (
	"slices"

	"github.com/oddmath/oddmath/core/kernel"
)

// MergeFuncs returns the function that gives the results of several with the same parameters, and
// computes once what they have in common. It calls separately as soon as any of them would leave its main path.
func MergeFuncs(parts []*kernel.Func, separately *kernel.Func) *kernel.Func {
	m, merged := newMerger(), &kernel.Func{ResultNames: separately.ResultNames}
	for _, param := range parts[0].Params {
		merged.Params = append(merged.Params, m.merge(param))
	}
	slow := merged.Params[0].Call(separately, merged.Params[1:]...)
	var results []*kernel.Node
	for _, part := range parts {
		for i, exit := range part.Body.Exits {
			when := m.merge(exit.When)
			if i == len(merged.Body.Exits) {
				merged.Body.Exits = append(merged.Body.Exits, kernel.Return(when, slow, ""))
			} else if earlier := &merged.Body.Exits[i].When; *earlier != when {
				*earlier = either(*earlier, when)
			}
		}
		results = append(results, m.merge(part.Body.Result))
	}
	merged.Body.Result = results[0].Results(results[1:]...)
	return merged
}

// MergeLoops returns copies of some loops that share what they have in common, their Input included.
func MergeLoops(parts []*kernel.Loop) (merged []*kernel.Loop) {
	m := newMerger()
	for _, l := range parts {
		merged = append(merged, &kernel.Loop{
			Input: m.merge(l.Input), Quick: m.merge(l.Quick), Unusual: m.merge(l.Unusual), Full: m.merge(l.Full),
			Hard: m.merge(l.Hard),
		})
	}
	return merged
}

// either returns a || b. Of two tests that one word is outside a range, one may imply the other.
func either(a, b *kernel.Node) *kernel.Node {
	outside := func(n *kernel.Node) (word *kernel.Node, start, end uint64) {
		if n.Op != kernel.NotLess || n.Args[0].Op != kernel.Sub || n.Args[0].Type.IsFloat() ||
			n.Args[0].Args[1].Op != kernel.Const || n.Args[1].Op != kernel.Const {
			return nil, 0, 0
		}
		return n.Args[0].Args[0], n.Args[0].Args[1].Value, n.Args[0].Args[1].Value + n.Args[1].Value
	}
	word, start, end := outside(a)
	switch other, otherStart, otherEnd := outside(b); {
	case word == nil || word != other:
	case start >= otherStart && end <= otherEnd:
		return a
	case otherStart >= start && otherEnd <= end:
		return b
	}
	return a.Or(b)
}

// merger copies graphs so that nodes with the same value become one, whatever their names.
type merger struct {
	copies map[*kernel.Node]*kernel.Node
	known  map[nodeKey]*kernel.Node
}

func newMerger() merger { return merger{map[*kernel.Node]*kernel.Node{}, map[nodeKey]*kernel.Node{}} }

type nodeKey struct {
	op       kernel.Op
	typ      kernel.Type
	value    uint64
	args     [3]*kernel.Node
	table    *kernel.Table
	function *kernel.Func
}

func (m merger) merge(root *kernel.Node) *kernel.Node {
	kernel.Walk(func(n *kernel.Node) {
		key := nodeKey{op: n.Op, typ: n.Type, value: n.Value, table: n.Table, function: n.Func}
		for i, arg := range n.Args {
			key.args[i] = m.copies[arg]
		}
		if m.known[key] == nil {
			m.known[key] = n.With(slices.Clone(key.args[:len(n.Args)])...)
		}
		m.copies[n] = m.known[key]
	}, root)
	return m.copies[root]
}
