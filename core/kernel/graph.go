package kernel

import (
	"math"

	"github.com/oddmath/oddmath/core/format"
)

// Type is the type of a value.
type Type uint8

// The types. U8, U16 and F16 only store values; Mode and Layout only carry them across the API.
const (
	Bool Type = iota
	U8
	U16
	U32
	U64
	F16
	F32
	F64
	Mode   // a rounding mode
	Layout // a format, packed into 64 bits
	_      // free; the numbering is part of Hash
	// Tuple is the type of several results.
	Tuple
	// Multiword is a signed fixed-point number of several 64-bit words, the highest first, with WholeBits before its
	// point. Its unit is its last bit. Add and Sub wrap around. So does Mul, which is off by under MulError units.
	// LeadingZeros counts through all its words.
	Multiword
)

// Width is the number of bits in a value. It is 0 for a Tuple or a Multiword.
func (t Type) Width() int {
	return [...]int{Bool: 64, U8: 8, U16: 16, U32: 32, U64: 64, F16: 16, F32: 32, F64: 64, Mode: 32, Layout: 64, Tuple: 0, Multiword: 0}[t]
}

// fitsInWord reports whether a value can be a constant, or a lane of a Program.
func (t Type) fitsInWord() bool { return t != Tuple && t != Multiword }

// IsFloat reports whether t is a floating-point type.
func (t Type) IsFloat() bool { return t == F16 || t == F32 || t == F64 }

// FracBits is the width of the fraction field of F32 or F64.
func (t Type) FracBits() int {
	if t == F32 {
		return 23
	}
	return 52
}

// Bias is the exponent bias of F32 or F64.
func (t Type) Bias() int { return 1<<(t.Width()-t.FracBits()-2) - 1 }

// Shift is the number whose addition rounds to a whole number, held in the sum's low bits.
func (t Type) Shift() float64 { return float64(1.5 * format.Pow2(t.FracBits())) }

// Unsigned returns the smallest unsigned type with at least the given width.
func Unsigned(width int) Type {
	t := U8
	for t.Width() < width {
		t++
	}
	return t
}

// Encode returns the bits of v, rounded to the floating-point type t.
func (t Type) Encode(v float64) uint64 {
	switch t {
	case F16:
		return uint64(format.Float16.Round(v, format.ToNearestEven))
	case F32:
		return uint64(math.Float32bits(float32(v)))
	default:
		return math.Float64bits(v)
	}
}

// Decode returns the value of bits of the floating-point type t.
func (t Type) Decode(bits uint64) float64 {
	switch t {
	case F16:
		return format.Float16.Value(uint32(bits))
	case F32:
		return float64(math.Float32frombits(uint32(bits)))
	default:
		return math.Float64frombits(bits)
	}
}

// Nearest returns v rounded to the floating-point type t.
func (t Type) Nearest(v float64) float64 { return t.Decode(t.Encode(v)) }

// Op is an operation. Integer arithmetic wraps, and integer comparisons are unsigned.
// The numbering is part of Hash: give a new operation a free place, or add it at the end.
type Op uint8

// The operations.
const (
	Param Op = iota
	Const
	Add
	Sub
	Mul
	Div
	Sqrt
	Abs
	Min
	Max
	MulAdd    // a*b + c, rounded once
	MulSub    // a*b - c, rounded once
	NegMulAdd // c - a*b, rounded once
	And
	Or
	Xor
	Not
	Shl
	Shr
	Less
	LessEq
	Equal
	NotLess // true also if an operand is NaN, as are the next two
	NotLessEq
	NotEqual
	NoneOf // a&b == 0
	Select
	Bits
	FromBits
	Convert // between floating-point types, or between unsigned ones
	ToFloat // from a word read as a signed number, of magnitude below 2^51
	Nearest // the nearest whole number, in any rounding direction; either one at a tie
	LowBits // a word whose low bits hold the result of a Nearest, in two's complement
	Lookup  // one column of a table's row; only a vector kernel's row may wrap around
	Search  // the row of a sorted table that has the operand's bits, or the number of rows
	Call
	Invalid // whether a Layout is not one that the library made
	// Narrow is Convert from F64 to F32 for any operand. Whatever the platform, NaN gives the
	// quiet NaN with no payload, and a tiny number is rounded and not flushed.
	Narrow
	// NearestSum is a + b, rounded to nearest in any rounding direction, and either way at a tie. b is
	// a constant far above |a|: the type's Shift, times a power of two. Nearest and LowBits are lowered to it.
	NearestSum
	// LookupBytes is Lookup in a column of 32-bit cells. Each byte of its operand is the place in that
	// column of the same byte of the result, as for NEON's TBL.
	LookupBytes
	LeadingZeros // of a U64; 0 has 64
	_
	High // the first word of a Multiword
	_
	_
	Results // the Tuple of its operands

	// The rest give a Multiword. Where one has no operand of that type, the node's Value is the number of words.

	Widen     // the Multiword whose first word is a U64, and whose others are 0
	Scale     // a 2^b, cut off, for a U64 b in two's complement
	TimesWord // a b exactly, for an unsigned U64 b
	ReadRow   // the row a of a table
	Window    // the words that start at bit a of a table of one column
	Horner    // the sum of c[n] a^n, where the rows of a table are the c[n]
)

// Node is a value.
type Node struct {
	Op    Op
	Type  Type
	Args  []*Node
	Value uint64 // the bits of a Const, or the column of a Lookup
	Table *Table
	Func  *Func

	// Name, in lowerCamelCase, makes the value a variable or constant of the emitted code.
	Name, Note string

	rounding rounding
	builder  *Builder
}

// rounding tells the error analysis what is known of a floating-point operation.
type rounding uint8

const (
	rounds     rounding = iota
	bySign              // a product whose second factor should be ±1
	mayBeExact          // tested at each input
	exact               // tested too, and a fault where it rounds
)

// Named gives a computed value its name, and optionally a remark. The first name stays.
func (n *Node) Named(name, note string) *Node {
	if n.Name == "" && n.Op != Const {
		n.Name, n.Note = name, note
	}
	return n
}

// Exact claims that the operation never rounds, nor do its operands. The proof of a scalar kernel
// fails at an input where that is not so.
func (n *Node) Exact() *Node { return n.mark(exact) }

// MayBeExact asks the error analysis to test whether the operation rounds, rather than assume so.
func (n *Node) MayBeExact() *Node { return n.mark(mayBeExact) }

// mark does nothing to a value that is not the result of arithmetic.
func (n *Node) mark(r rounding) *Node {
	if n.Type.IsFloat() && n.Op >= Add && n.Op <= Sqrt {
		n.rounding = max(n.rounding, r)
	}
	return n
}

// With returns a copy of n, with its name and its claims, that has other operands.
func (n *Node) With(args ...*Node) *Node {
	copied := *n
	copied.Args = args
	return &copied
}

// Is reports whether n is the constant with the given bits.
func (n *Node) Is(bits uint64) bool { return n.Op == Const && n.Value == bits }

// Table is constant data, stored by rows.
type Table struct {
	Name, Doc string
	Type      Type
	Columns   int
	Cells     []uint64
	RowNotes  []string // one for each row, or none
}

// Rows is the number of rows.
func (t *Table) Rows() int { return len(t.Cells) / t.Columns }

// Bytes is the table's size.
func (t *Table) Bytes() int { return len(t.Cells) * t.Type.Width() / 8 }

// Cell returns the bits in a row and column. Rows wrap around, as they do in a vector permute.
func (t *Table) Cell(row uint64, column int) uint64 {
	return t.Cells[int(row%uint64(t.Rows()))*t.Columns+column]
}

// Walk calls visit once for each node that the roots depend on, operands first. It does not
// enter called functions.
func Walk(visit func(*Node), roots ...*Node) {
	seen := map[*Node]bool{}
	var walk func(n *Node)
	walk = func(n *Node) {
		if seen[n] {
			return
		}
		seen[n] = true
		for _, arg := range n.Args {
			walk(arg)
		}
		visit(n)
	}
	for _, root := range roots {
		walk(root)
	}
}

// Tables returns the tables that the roots read.
func Tables(roots ...*Node) []*Table {
	var tables []*Table
	seen := map[string]bool{}
	Walk(func(n *Node) {
		if n.Table != nil && !seen[n.Table.Name] {
			seen[n.Table.Name] = true
			tables = append(tables, n.Table)
		}
	}, roots...)
	return tables
}

// TableBytes is the size of the tables that the roots read.
func TableBytes(roots ...*Node) int {
	bytes := 0
	for _, table := range Tables(roots...) {
		bytes += table.Bytes()
	}
	return bytes
}
