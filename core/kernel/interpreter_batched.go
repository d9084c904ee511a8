package kernel

import "github.com/oddmath/oddmath/internal/lanes"

// everyType names the routines of a comparison.
func everyType(name string) map[Type]string {
	return map[Type]string{F64: name + "F64", F32: name + "F32", U64: name, U32: name, U16: name, U8: name}
}

// accelerated names the routines of package lanes that do what meaning says, by operation and by
// the type of the first operand.
var accelerated = map[Op]map[Type]string{
	Add:        {F64: "addF64", F32: "addF32", U64: "addU64", U32: "addU32"},
	Sub:        {F64: "subF64", F32: "subF32", U64: "subU64", U32: "subU32"},
	Mul:        {F64: "mulF64", F32: "mulF32", U64: "mulU64", U32: "mulU32"},
	Div:        {F64: "divF64", F32: "divF32"},
	Sqrt:       {F64: "sqrtF64", F32: "sqrtF32"},
	Abs:        {F64: "absF64", F32: "absF32"},
	Min:        {F64: "minF64", F32: "minF32", U64: "minU64", U32: "minU32"},
	Max:        {F64: "maxF64", F32: "maxF32", U64: "maxU64", U32: "maxU32"},
	MulAdd:     {F64: "mulAddF64", F32: "mulAddF32"},
	MulSub:     {F64: "mulSubF64", F32: "mulSubF32"},
	NegMulAdd:  {F64: "negMulAddF64", F32: "negMulAddF32"},
	And:        {Bool: "and", U64: "and", U32: "and", U16: "and", U8: "and"},
	Or:         {Bool: "or", U64: "or", U32: "or"},
	Xor:        {Bool: "xor", U64: "xor", U32: "xor"},
	Not:        {Bool: "not"},
	Shl:        {U64: "shlU64", U32: "shlU32"},
	Shr:        {U64: "shr", U32: "shr"},
	Less:       everyType("less"),
	LessEq:     everyType("lessEq"),
	Equal:      everyType("equal"),
	NotLess:    everyType("notLess"),
	NotLessEq:  everyType("notLessEq"),
	NotEqual:   everyType("notEqual"),
	NoneOf:     {U64: "noneOf", U32: "noneOf"},
	Select:     {Bool: "blend"},
	NearestSum: {F64: "addF64", F32: "addF32"},
	Nearest:    {F64: "nearestF64"},
	ToFloat:    {U64: "toFloat"},
	LowBits:    {F64: "lowBitsF64"},
}

func routineName(n *Node) string {
	if n.Op == Convert {
		return map[[2]Type]string{{F64, F32}: "narrow", {F32, F64}: "widen",
			{U64, U32}: "truncate"}[[2]Type{n.Args[0].Type, n.Type}]
	}
	return accelerated[n.Op][n.Args[0].Type]
}

// batched returns the loop that computes a node.
func batched(n *Node) lanes.Op {
	if n.Op == Lookup && n.Table.Rows()&(n.Table.Rows()-1) == 0 {
		return lanes.Gather(n.Table.Cells[n.Value:], n.Table.Rows(), n.Table.Columns)
	}
	op := lanes.Fastest(routineName(n), meaning(n))
	switch {
	case n.Op == Select:
		return lanes.Selecting(op)
	case n.Type == Bool && (n.Op == And || n.Op == Or):
		return lanes.Absorbing(op, mask(n.Op == Or))
	}
	return op
}
