package kernel

import (
	"fmt"
	"math"
	"math/bits"
	"sort"
)

// operation maps the bits of up to three operands to the bits of the result. A true Bool is all ones.
type operation func(a, b, c uint64) uint64

func allOnes(t Type) uint64 { return math.MaxUint64 >> (64 - t.Width()) }

func mask(v bool) uint64 {
	if v {
		return math.MaxUint64
	}
	return 0
}

// meaning defines each operation, under rounding to nearest and with nothing fused but by request.
func meaning(n *Node) operation {
	from, to := n.Args[0].Type, n.Type
	switch n.Op {
	case Select:
		return func(a, b, c uint64) uint64 { return a&b | ^a&c }
	case Bits, FromBits:
		return func(a, _, _ uint64) uint64 { return a }
	case ToFloat:
		unused := 64 - from.Width()
		return func(a, _, _ uint64) uint64 { return to.Encode(float64(int64(a<<unused) >> unused)) }
	case Lookup:
		return func(a, _, _ uint64) uint64 { return n.Table.Cell(a, int(n.Value)) }
	case LookupBytes:
		return func(a, _, _ uint64) uint64 { return lookupBytes(n.Table, int(n.Value), a) }
	case Search:
		return func(a, _, _ uint64) uint64 { return search(n.Table, a) }
	case Invalid:
		return func(a, _, _ uint64) uint64 { return mask(a == 0) }
	}
	if from.IsFloat() {
		return floatMeaning(n.Op, from, to)
	}
	return wordMeaning(n.Op, allOnes(to))
}

// lookupBytes gives 0 for a byte whose place is beyond the column.
func lookupBytes(t *Table, column int, places uint64) (cell uint64) {
	for shift := 0; shift < 32; shift += 8 {
		if place := places >> shift & 0xff; place < 4*uint64(t.Rows()) {
			cell |= t.Cell(place/4, column) >> (place % 4 * 8) & 0xff << shift
		}
	}
	return cell
}

func search(t *Table, key uint64) uint64 {
	rank := func(bits uint64) int32 { return int32(bits) ^ int32(bits)>>31&math.MaxInt32 }
	row := sort.Search(t.Rows(), func(i int) bool { return rank(t.Cells[i]) >= rank(key) })
	if row < t.Rows() && t.Cells[row] != key {
		row = t.Rows()
	}
	return uint64(row)
}

// floatMeaning computes in float64. Rounding that again to float32 is harmless for the basic
// operations, since 53 >= 2*24 + 2.
func floatMeaning(op Op, from, to Type) operation {
	arithmetic := func(f func(a, b, c float64) float64) operation {
		return func(a, b, c uint64) uint64 { return to.Encode(f(from.Decode(a), from.Decode(b), from.Decode(c))) }
	}
	comparison := func(f func(a, b float64) bool) operation {
		return func(a, b, _ uint64) uint64 { return mask(f(from.Decode(a), from.Decode(b))) }
	}
	fused := math.FMA
	if from == F32 {
		fused = fusedToOdd
	}
	switch op {
	case Add, NearestSum:
		return arithmetic(func(a, b, _ float64) float64 { return a + b })
	case Sub:
		return arithmetic(func(a, b, _ float64) float64 { return a - b })
	case Mul:
		return arithmetic(func(a, b, _ float64) float64 { return a * b })
	case Div:
		return arithmetic(func(a, b, _ float64) float64 { return a / b })
	case Sqrt:
		return arithmetic(func(a, _, _ float64) float64 { return math.Sqrt(a) })
	case Abs:
		return func(a, _, _ uint64) uint64 { return a & (allOnes(from) >> 1) }
	case Min:
		return choose(comparison(func(a, b float64) bool { return a < b }))
	case Max:
		return choose(comparison(func(a, b float64) bool { return a > b }))
	case MulAdd:
		return arithmetic(fused)
	case MulSub:
		return arithmetic(func(a, b, c float64) float64 { return fused(a, b, -c) })
	case NegMulAdd:
		return arithmetic(func(a, b, c float64) float64 { return fused(-a, b, c) })
	case Convert:
		return arithmetic(func(a, _, _ float64) float64 { return a })
	case Narrow:
		return func(a, _, _ uint64) uint64 {
			if v := from.Decode(a); v == v {
				return to.Encode(v)
			}
			return 0x7FC00000
		}
	case Nearest:
		return arithmetic(func(a, _, _ float64) float64 { return math.RoundToEven(a) })
	case LowBits:
		return func(a, _, _ uint64) uint64 { return from.Encode(from.Decode(a) + from.Shift()) }
	case Less:
		return comparison(func(a, b float64) bool { return a < b })
	case LessEq:
		return comparison(func(a, b float64) bool { return a <= b })
	case Equal:
		return comparison(func(a, b float64) bool { return a == b })
	case NotLess:
		return comparison(func(a, b float64) bool { return !(a < b) })
	case NotLessEq:
		return comparison(func(a, b float64) bool { return !(a <= b) })
	case NotEqual:
		return comparison(func(a, b float64) bool { return a != b })
	}
	panic(fmt.Sprintf("kernel: operation %d does not apply to floating-point values", op))
}

// choose returns the first operand where the comparison holds, and otherwise the second.
func choose(first operation) operation {
	return func(a, b, _ uint64) uint64 {
		m := first(a, b, 0)
		return a&m | b&^m
	}
}

// fusedToOdd returns a*b + c for float32 values, rounded to odd so that it can be rounded again.
func fusedToOdd(a, b, c float64) float64 {
	product := float64(a * b) // exact
	sum := product + c
	part := sum - product
	if lost := (product - (sum - part)) + (c - part); lost != 0 && lost == lost && math.Float64bits(sum)&1 == 0 {
		return math.Nextafter(sum, math.Copysign(math.Inf(1), lost))
	}
	return sum
}

func wordMeaning(op Op, width uint64) operation {
	switch op {
	case Add:
		return func(a, b, _ uint64) uint64 { return (a + b) & width }
	case Sub:
		return func(a, b, _ uint64) uint64 { return (a - b) & width }
	case Mul:
		return func(a, b, _ uint64) uint64 { return a * b & width }
	case Min:
		return func(a, b, _ uint64) uint64 { return min(a, b) }
	case Max:
		return func(a, b, _ uint64) uint64 { return max(a, b) }
	case And:
		return func(a, b, _ uint64) uint64 { return a & b }
	case Or:
		return func(a, b, _ uint64) uint64 { return a | b }
	case Xor:
		return func(a, b, _ uint64) uint64 { return a ^ b }
	case Not:
		return func(a, _, _ uint64) uint64 { return ^a }
	case Shl:
		return func(a, b, _ uint64) uint64 { return a << b & width }
	case Shr:
		return func(a, b, _ uint64) uint64 { return a >> b }
	case Convert:
		return func(a, _, _ uint64) uint64 { return a & width }
	case Less:
		return func(a, b, _ uint64) uint64 { return mask(a < b) }
	case LessEq:
		return func(a, b, _ uint64) uint64 { return mask(a <= b) }
	case Equal:
		return func(a, b, _ uint64) uint64 { return mask(a == b) }
	case NotLess:
		return func(a, b, _ uint64) uint64 { return mask(a >= b) }
	case NotLessEq:
		return func(a, b, _ uint64) uint64 { return mask(a > b) }
	case NotEqual:
		return func(a, b, _ uint64) uint64 { return mask(a != b) }
	case LeadingZeros:
		return func(a, _, _ uint64) uint64 { return uint64(bits.LeadingZeros64(a)) }
	case NoneOf:
		return func(a, b, _ uint64) uint64 { return mask(a&b == 0) }
	}
	panic(fmt.Sprintf("kernel: operation %d does not apply to integers", op))
}
