package kernel

import (
	"fmt"

	"github.com/oddmath/oddmath/internal/lanes"
)

// Program evaluates nodes on a batch of inputs at a time. It is not safe for concurrent use.
type Program struct {
	steps   []step
	results []*lanes.Register
}

type step struct {
	run          lanes.Op
	dst, a, b, c *lanes.Register
}

// Compile prepares the roots, which hold no calls. Each parameter is read from the register with
// its name.
func Compile(params map[string]*lanes.Register, roots ...*Node) *Program {
	var order []*Node
	uses := map[*Node]int{}
	Walk(func(n *Node) {
		if n.Op != Bits && n.Op != FromBits {
			order = append(order, n)
			for _, arg := range n.Args {
				uses[arg.Origin()]++
			}
		}
	}, roots...)
	for _, root := range roots {
		uses[root.Origin()]++
	}

	// Registers are reused, so that the working set stays in the first-level cache.
	p, registers := &Program{}, map[*Node]*lanes.Register{}
	var free []*lanes.Register
	for _, n := range order {
		switch n.Op {
		case Param:
			if registers[n] = params[n.Name]; registers[n] == nil {
				panic(fmt.Sprintf("kernel: no value for parameter %s", n.Name))
			}
		case Const:
			registers[n] = new(lanes.Register)
			registers[n].Fill(n.Value)
		default:
			if len(free) == 0 {
				free = append(free, new(lanes.Register))
			}
			registers[n], free = free[len(free)-1], free[:len(free)-1]
			operand := func(i int) *lanes.Register { return registers[n.Args[min(i, len(n.Args)-1)].Origin()] }
			p.steps = append(p.steps, step{batched(n), registers[n], operand(0), operand(1), operand(2)})
			for _, arg := range n.Args {
				arg = arg.Origin()
				if uses[arg]--; uses[arg] == 0 && arg.Op != Param && arg.Op != Const {
					free = append(free, registers[arg])
				}
			}
		}
	}
	for _, root := range roots {
		p.results = append(p.results, registers[root.Origin()])
	}
	return p
}

// Origin returns the node that has n's bits, looking through changes of type that change no bit.
func (n *Node) Origin() *Node {
	for n.Op == Bits || n.Op == FromBits {
		n = n.Args[0]
	}
	return n
}

// Run returns the roots' values, which last until the next run.
func (p *Program) Run() []*lanes.Register {
	for i := range p.steps {
		s := &p.steps[i]
		s.run(s.dst, s.a, s.b, s.c)
	}
	return p.results
}

// accelerated names the routines of package lanes that do what meaning says, by operation and by
// the type of the first operand.
var accelerated = map[Op]map[Type]string{
	Add:       {F64: "addF64", F32: "addF32", U64: "addU64", U32: "addU32"},
	Sub:       {F64: "subF64", F32: "subF32", U64: "subU64", U32: "subU32"},
	Mul:       {F64: "mulF64", F32: "mulF32"},
	Div:       {F64: "divF64"},
	Sqrt:      {F64: "sqrtF64", F32: "sqrtF32"},
	Abs:       {F64: "absF64"},
	Min:       {F64: "minF64", F32: "minF32", U32: "minU32"},
	Max:       {F64: "maxF64", F32: "maxF32"},
	MulAdd:    {F64: "mulAddF64", F32: "mulAddF32"},
	MulSub:    {F64: "mulSubF64", F32: "mulSubF32"},
	NegMulAdd: {F64: "negMulAddF64", F32: "negMulAddF32"},
	And:       {Bool: "and", U64: "and", U32: "and"},
	Or:        {Bool: "or", U64: "or", U32: "or"},
	Xor:       {U64: "xor", U32: "xor"},
	Not:       {Bool: "not"},
	Shl:       {U64: "shlU64", U32: "shlU32"},
	Shr:       {U64: "shr", U32: "shr"},
	Less:      {F64: "lessF64"},
	LessEq:    {F64: "lessEqF64"},
	Equal:     {F64: "equalF64", U64: "equal", U32: "equal"},
	NotLess:   {F64: "notLessF64", U64: "notLess", U32: "notLess"},
	NotLessEq: {F64: "notLessEqF64"},
	NotEqual:  {F64: "notEqualF64", U64: "notEqual", U32: "notEqual"},
	NoneOf:    {U64: "noneOf", U32: "noneOf"},
	Select:    {Bool: "blend"},
	Nearest:   {F64: "nearestF64"},
	ToFloat:   {U64: "toFloat"},
	LowBits:   {F64: "lowBitsF64"},
}

func batched(n *Node) lanes.Op {
	from := n.Args[0].Type
	name := accelerated[n.Op][from]
	switch {
	case n.Op == Convert && from == F64 && n.Type == F32:
		name = "narrow"
	case n.Op == Convert && from == F32 && n.Type == F64:
		name = "widen"
	case n.Op == Convert && from == U64 && n.Type == U32:
		name = "truncate"
	case n.Op == Lookup && n.Table.Rows()&(n.Table.Rows()-1) == 0:
		column := make([]uint64, n.Table.Rows())
		for row := range column {
			column[row] = n.Table.Cell(uint64(row), int(n.Value))
		}
		return lanes.Gather(column)
	}
	op := lanes.Accelerated(name)
	if op == nil {
		op = lanes.Each(meaning(n))
	}
	switch {
	case n.Op == Select:
		return lanes.Selecting(op)
	case n.Type == Bool && (n.Op == And || n.Op == Or):
		return lanes.Absorbing(op, mask(n.Op == Or))
	}
	return op
}
