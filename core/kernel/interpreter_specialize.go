package kernel

import (
	"fmt"
	"math"
	"math/bits"
)

// specializer copies a graph, with a constant for each Bool whose usual value is known. Every
// table of the copy is one column whose length is a power of two.
type specializer struct {
	*Builder
	usual   map[*Node]bool
	copies  map[*Node]*Node
	lowered map[reading]*Node
	roots   []*Node

	// The copy holds in a lane where each test has the expected value.
	tests    []*Node
	expected []bool
	tested   map[*Node]bool

	open      bool   // whether some Bool has no usual value
	signature []byte // the same for two copies only if they are alike
}

func specialize(roots []*Node, usual map[*Node]bool) *specializer {
	s := &specializer{
		Builder: NewBuilder(F64, ""), usual: usual, copies: map[*Node]*Node{}, lowered: map[reading]*Node{},
		tested: map[*Node]bool{},
	}
	for _, root := range roots {
		s.roots = append(s.roots, s.copy(root))
	}
	return s
}

// assume returns the value that a Bool is taken to have.
func (s *specializer) assume(test *Node, value bool) *Node {
	if test.Op == Const {
		return test
	}
	if _, known := s.tested[test]; !known {
		s.tests, s.expected, s.tested[test] = append(s.tests, test), append(s.expected, value), value
	}
	return s.Truth(s.tested[test])
}

func (s *specializer) copy(n *Node) *Node {
	if copied := s.copies[n]; copied != nil {
		return copied
	}
	copied := s.copyNeeded(n)
	if n.Type == Bool && copied.Op != Const {
		if value, known := s.usual[n]; known {
			copied = s.assume(copied, value)
		}
		s.open, s.signature = s.open || copied.Op != Const, append(s.signature, byte(copied.Op), byte(copied.Value))
	}
	s.copies[n] = copied
	return copied
}

// copyNeeded leaves out the operands that the first one makes needless.
func (s *specializer) copyNeeded(n *Node) *Node {
	switch n.Op {
	case Param:
		return s.Param(n.Name, n.Type)
	case Const:
		return s.Literal(n.Type, n.Value)
	}
	args := []*Node{s.copy(n.Args[0])}
	switch first := args[0]; {
	case n.Op == Select && first.Is(0):
		return s.copy(n.Args[2])
	case n.Op == Select && first.Op == Const:
		return s.copy(n.Args[1])
	case n.Op == And && first.Is(0), n.Op == Or && first.Is(allOnes(n.Type)):
		return first
	}
	for _, arg := range n.Args[1:] {
		args = append(args, s.copy(arg))
	}
	if n.Table == nil || args[0].Op == Const {
		return s.rebuild(n, args)
	}
	// Entry points have their own copies of some tables.
	key := reading{fmt.Sprint(n.Op, n.Value, n.Table.Columns, n.Table.Cells), args[0]}
	if s.lowered[key] == nil {
		s.lowered[key] = s.lower(n, args[0])
	}
	return s.lowered[key]
}

type reading struct {
	table string
	at    *Node
}

// lower returns a reading of a table in terms of single columns.
func (s *specializer) lower(n, operand *Node) *Node {
	rows := uint64(n.Table.Rows())
	if n.Op == LookupBytes { // the trace serves the lanes that take the bytes of one cell, in order
		row := operand.Mask(0xff).Shr(2)
		places := row.Mul(row.Int(0x04040404)).Add(row.Int(0x03020100))
		s.assume(operand.Equal(places).And(row.Less(row.Int(rows))), true)
		return s.lower(&Node{Op: Lookup, Type: n.Type, Table: n.Table, Value: n.Value}, row)
	}
	column := &Table{Type: n.Type, Columns: 1, Cells: make([]uint64, 1<<bits.Len64(rows))}
	if n.Op == Lookup {
		if rows&(rows-1) == 0 {
			column.Cells = column.Cells[:rows]
		} else { // so that the rows wrap around alike
			s.assume(operand.To(U64).Less(s.Literal(U64, uint64(len(column.Cells)))), true)
		}
		for row := range column.Cells {
			column.Cells[row] = n.Table.Cell(uint64(row), int(n.Value))
		}
		return s.Lookup(column, operand, 0)
	}
	// A binary search among ranks, which are in the order of the numbers.
	rank := func(bits *Node) *Node { return bits.Xor(bits.Int(0).Sub(bits.Shr(31)).Or(bits.Int(1 << 31))) }
	for row := range column.Cells {
		if column.Cells[row] = math.MaxUint32; uint64(row) < rows {
			column.Cells[row] = rank(s.Literal(U32, n.Table.Cells[row])).Value
		}
	}
	key, row := rank(operand.Bits()), s.Literal(U32, 0)
	for step := int64(len(column.Cells) / 2); step > 0; step /= 2 {
		row = s.Lookup(column, row.Offset(step-1), 0).Less(key).Select(row.Offset(step), row)
	}
	return s.Lookup(column, row, 0).Equal(key).Select(row, row.Int(rows))
}
