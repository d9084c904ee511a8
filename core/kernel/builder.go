package kernel

import (
	"fmt"
	"math"
	"strings"
)

// Builder makes nodes. It shares equal nodes and folds constants, so one piece of graph code can
// serve both a format known at run time and one known now.
type Builder struct {
	Float, Word Type
	// Vector builds for vector lanes: only operations that every instruction set has, with each
	// product that feeds a sum fused, so that no compiler is left a choice.
	Vector bool
	// Scope starts the names of constants.
	Scope string

	nodes map[nodeKey]*Node
}

type nodeKey struct {
	op       Op
	typ      Type
	args     [3]*Node
	value    uint64
	table    *Table
	function *Func
	name     string
}

// NewBuilder returns a builder whose arithmetic is F32 or F64.
func NewBuilder(float Type, scope string) *Builder {
	return &Builder{Float: float, Word: Unsigned(float.Width()), Scope: scope, nodes: map[nodeKey]*Node{}}
}

// Scoped returns the name with the builder's scope in front.
func (b *Builder) Scoped(name string) string {
	if b.Scope == "" {
		return name
	}
	return b.Scope + Capital(name)
}

// Capital returns the name with its first letter in upper case.
func Capital(name string) string { return strings.ToUpper(name[:1]) + name[1:] }

func (b *Builder) intern(n Node) *Node {
	key := nodeKey{op: n.Op, typ: n.Type, value: n.Value, table: n.Table, function: n.Func, name: n.Name}
	copy(key.args[:], n.Args)
	if known := b.nodes[key]; known != nil {
		return known
	}
	n.builder = b
	b.nodes[key] = &n
	return &n
}

// apply makes a computed node, or the constant that it comes to.
func (b *Builder) apply(n Node) *Node {
	if n.Op == Const {
		return b.intern(n)
	}
	var values [3]uint64
	for i, arg := range n.Args {
		if arg.Op != Const || n.Op == Call || !n.Type.fitsInWord() {
			return b.intern(n)
		}
		values[i] = arg.Value
	}
	return b.Literal(n.Type, meaning(&n)(values[0], values[1], values[2]))
}

// rebuild returns n's operation on other operands, less what plainly does nothing.
func (b *Builder) rebuild(n *Node, args []*Node) *Node {
	switch first, word := args[0], !n.Type.IsFloat(); {
	case n.Op == Select:
		return first.Select(args[1], args[2])
	case n.Op == And:
		return first.And(args[1])
	case n.Op == Or:
		return first.Or(args[1])
	case n.Op == Bits && first.Op == FromBits, n.Op == FromBits && first.Op == Bits:
		return first.Args[0]
	case word && (n.Op == Add || n.Op == Sub || n.Op == Xor) && args[1].Is(0):
		return first
	case word && n.Op == Add && first.Is(0):
		return args[1]
	case word && n.Op == Sub && first == args[1]:
		return first.Int(0)
	case (n.Op == Equal || n.Op == NotEqual) && first == args[1] && !first.Type.IsFloat():
		return b.Truth(n.Op == Equal)
	}
	return b.apply(Node{Op: n.Op, Type: n.Type, Args: args, Value: n.Value, Table: n.Table})
}

// Param returns the parameter with the given name.
func (b *Builder) Param(name string, t Type) *Node {
	return b.intern(Node{Op: Param, Type: t, Name: name})
}

// Literal returns the unnamed constant with the given bits.
func (b *Builder) Literal(t Type, bits uint64) *Node {
	return b.intern(Node{Op: Const, Type: t, Value: bits & allOnes(t)})
}

// Truth returns a Bool constant.
func (b *Builder) Truth(v bool) *Node { return b.Literal(Bool, mask(v)) }

// Number returns an unnamed floating-point constant.
func (b *Builder) Number(v float64) *Node { return b.Literal(b.Float, b.Float.Encode(v)) }

// Int returns an unnamed word.
func (b *Builder) Int(v uint64) *Node { return b.Literal(b.Word, v) }

// TypedConstant returns a named constant with the given bits; the note is its formula.
func (b *Builder) TypedConstant(name string, t Type, bits uint64, note string) *Node {
	return b.intern(Node{Op: Const, Type: t, Value: bits & allOnes(t), Name: b.Scoped(name), Note: note})
}

// Constant returns a named floating-point constant.
func (b *Builder) Constant(name string, v float64, note string) *Node {
	if math.IsInf(v, 0) {
		return b.Number(v) // no language has a constant for it
	}
	return b.TypedConstant(name, b.Float, b.Float.Encode(v), note)
}

// IntConstant returns a named word.
func (b *Builder) IntConstant(name string, v uint64, note string) *Node {
	return b.TypedConstant(name, b.Word, v, note)
}

// SignBit is the mask of a floating-point value's sign.
func (b *Builder) SignBit() uint64 { return 1 << (b.Word.Width() - 1) }

// Row reduces an index to a table whose number of rows is a power of two.
func (b *Builder) Row(index *Node, rows int) *Node {
	if b.Vector {
		return index // a permute reads only the low bits
	}
	return index.Mask(uint64(rows - 1))
}

// Lookup reads a table.
func (b *Builder) Lookup(t *Table, row *Node, column int) *Node {
	return b.apply(Node{Op: Lookup, Type: t.Type, Args: []*Node{row}, Table: t, Value: uint64(column)})
}

// Search finds a key in a table of ascending float32s, in which -0 comes before +0.
func (b *Builder) Search(t *Table, key *Node) *Node {
	return b.apply(Node{Op: Search, Type: U32, Args: []*Node{key.To(F32)}, Table: t})
}

// Call applies a function to at most three arguments.
func (b *Builder) Call(f *Func, args ...*Node) *Node {
	for i, param := range f.Params {
		if args[i].Type != param.Type {
			panic(fmt.Sprintf("kernel: argument %s of %s has the wrong type", param.Name, f.Name))
		}
	}
	return b.apply(Node{Op: Call, Type: f.Body.Result.Type, Args: args, Func: f})
}

// Import copies nodes into b with their calls expanded. The given values replace parameters.
func (b *Builder) Import(root *Node, params map[*Node]*Node) *Node {
	copies := map[*Node]*Node{}
	Walk(func(n *Node) {
		copied := Node{Op: n.Op, Type: n.Type, Value: n.Value, Table: n.Table}
		for _, arg := range n.Args {
			copied.Args = append(copied.Args, copies[arg])
		}
		switch {
		case params[n] != nil:
			copies[n] = params[n]
		case n.Op == Param:
			copies[n] = b.Param(n.Name, n.Type)
		case n.Op == Call:
			bound := map[*Node]*Node{}
			for i, param := range n.Func.Params {
				bound[param] = copied.Args[i]
			}
			copies[n] = b.Import(n.Func.Body.Flatten(nil), bound)
		default:
			copies[n] = b.apply(copied)
			if copies[n].Op != Const {
				copies[n].rounding = max(copies[n].rounding, n.rounding)
			}
		}
	}, root)
	return copies[root]
}
