package listing

import (
	"slices"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/prose"
	"github.com/oddmath/oddmath/emit/internal/isa"
	"github.com/oddmath/oddmath/internal/core/traits"
)

// Several is the operation of a joint's result, whose operands are its parts' results. One with no
// operands stands for calls of their plain entry points. Its Value is the joint's place in traits.Joints.
const Several kernel.Op = 255

// Joint is the entry point that returns the results of several functions. Its body is theirs, with
// what they have in common computed once, so their proofs cover it.
type Joint struct {
	traits.Joint
	Func *kernel.Func
	// Loops are the parts of its vector kernel, if it has one, and Summary describes that.
	Loops   []*kernel.Loop
	Summary string
	// InTurn is set if it has none, and a part has vector code: the array form then calls each part's.
	InTurn bool
}

func jointsOf(l *library.Library) (joints []Joint) {
	for place, joint := range traits.Joints {
		var parts []*library.Function
		for _, name := range joint.Parts {
			if i := slices.IndexFunc(l.Functions, func(f *library.Function) bool { return f.Name == name }); i >= 0 {
				parts = append(parts, l.Functions[i])
			}
		}
		if len(parts) == len(joint.Parts) {
			joints = append(joints, newJoint(place, parts))
		}
	}
	return joints
}

func newJoint(place int, parts []*library.Function) Joint {
	const v = traits.JointVariant
	joint := Joint{Joint: traits.Joints[place], Func: join(place, parts)}
	if slices.ContainsFunc(parts, func(f *library.Function) bool { return f.Loops[v] == nil }) {
		joint.InTurn = slices.ContainsFunc(parts, func(f *library.Function) bool { return f.Loops != nil || ByteTable(f) != nil })
		return joint
	}
	m := newMerger()
	for _, part := range parts {
		joint.Loops = append(joint.Loops, isa.CopyLoop(&part.Loops[v].Loop, m.merge))
	}
	joint.Summary = prose.Summary(parts[0].Description, v, parts[0].Record.Kernel(v))
	return joint
}

// join leaves the main paths as soon as any part would.
func join(place int, parts []*library.Function) *kernel.Func {
	m := newMerger()
	body := kernel.Block{Result: &kernel.Node{Op: Several, Value: uint64(place)}}
	for _, part := range parts {
		for i, exit := range part.Plain.Body.Exits {
			if when := m.merge(exit.When); i == len(body.Exits) {
				body.Exits = append(body.Exits, kernel.Return(when, &kernel.Node{Op: Several, Value: uint64(place)}, ""))
			} else if earlier := &body.Exits[i].When; *earlier != when {
				*earlier = either(*earlier, when)
			}
		}
		body.Result.Args = append(body.Result.Args, m.merge(part.Plain.Body.Result))
	}
	return &kernel.Func{Params: []*kernel.Node{m.merge(parts[0].Plain.Params[0])}, Body: body}
}

// either returns a || b. Of two tests that one word is outside a range, one may imply the other.
func either(a, b *kernel.Node) *kernel.Node {
	outside := func(n *kernel.Node) (word *kernel.Node, start, end uint64) {
		if n.Op != kernel.NotLess || n.Args[0].Op != kernel.Sub || n.Args[0].Type.IsFloat() || n.Args[0].Args[1].Op != kernel.Const || n.Args[1].Op != kernel.Const {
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
		copied, key := *n, nodeKey{op: n.Op, typ: n.Type, value: n.Value, table: n.Table, function: n.Func}
		for i, arg := range n.Args {
			key.args[i] = m.copies[arg]
		}
		if copied.Args = slices.Clone(key.args[:len(n.Args)]); m.known[key] == nil {
			m.known[key] = &copied
		}
		m.copies[n] = m.known[key]
	}, root)
	return m.copies[root]
}
