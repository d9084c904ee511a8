package kernel

import (
	"fmt"
	"math/big"
)

// This file has the Multiword numbers that accurate paths work in.

// WholeBits include the sign. They leave a first word that has the layout of a float64's significand.
const WholeBits = 12

// MulError allows for cutting a product off, and for the partial products that it leaves out.
const MulError = 1.01

func (n *Node) multiword(op Op, words int, t *Table, more ...*Node) *Node {
	return n.builder.intern(Node{Op: op, Type: Multiword, Args: append([]*Node{n}, more...), Table: t, Value: uint64(words)})
}

// Widen returns the Multiword of some words whose first is n.
func (n *Node) Widen(words int) *Node { return n.multiword(Widen, words, nil) }

// TimesTwoTo returns the Multiword n times 2^count.
func (n *Node) TimesTwoTo(count *Node) *Node { return n.multiword(Scale, 0, nil, count) }

// TimesWord returns the Multiword n times a U64.
func (n *Node) TimesWord(factor *Node) *Node { return n.multiword(TimesWord, 0, nil, factor) }

// ReadRow returns the Multiword in the row n of a table.
func (n *Node) ReadRow(t *Table) *Node { return n.multiword(ReadRow, t.Columns, t) }

// Window returns the Multiword of some words that starts n bits into a table.
func (n *Node) Window(t *Table, words int) *Node { return n.multiword(Window, words, t) }

// Horner returns the polynomial in the Multiword n whose coefficients are a table's rows.
func (n *Node) Horner(coefficients *Table) *Node { return n.multiword(Horner, 0, coefficients) }

// unsignedOf returns the integer that some words spell, the highest first.
func unsignedOf(words []uint64) *big.Int {
	z := new(big.Int)
	for _, word := range words {
		z.Lsh(z, 64).Or(z, new(big.Int).SetUint64(word))
	}
	return z
}

// MultiwordUnits returns the number of units in a Multiword.
func MultiwordUnits(words []uint64) *big.Int {
	wrap := new(big.Int).SetUint64(words[0] >> 63)
	return wrap.Sub(unsignedOf(words), wrap.Lsh(wrap, uint(64*len(words))))
}

// MultiwordOf returns the words of a Multiword that has some units, wrapped around.
func MultiwordOf(units *big.Int, count int) []uint64 {
	words, rest, mask := make([]uint64, count), new(big.Int).Set(units), new(big.Int).SetUint64(1<<64-1)
	for i := count - 1; i >= 0; i-- {
		words[i] = new(big.Int).And(rest, mask).Uint64()
		rest.Rsh(rest, 64)
	}
	return words
}

// multiwordProduct leaves out the products of two words that lie wholly below the word after the last.
func multiwordProduct(a, b value) value {
	count, product := len(a), new(big.Int).Mul(MultiwordUnits(a), MultiwordUnits(b))
	for i := range a {
		for j := count - i + 1; j < count; j++ {
			part := new(big.Int).Mul(unsignedOf(a[i:i+1]), unsignedOf(b[j:j+1]))
			product.Sub(product, part.Lsh(part, uint(64*(2*count-2-i-j))))
		}
	}
	return MultiwordOf(product.Rsh(product, uint(64*count-WholeBits)), count)
}

func multiwordMeaning(n *Node, args []value) value {
	a, z := args[0], new(big.Int)
	switch n.Op {
	case Add:
		z.Add(unsignedOf(a), unsignedOf(args[1]))
	case Sub:
		z.Sub(unsignedOf(a), unsignedOf(args[1]))
	case TimesWord:
		z.Mul(unsignedOf(a), unsignedOf(args[1]))
	case Scale:
		count := min(max(int64(args[1][0]), -64*int64(len(a))), 64*int64(len(a)))
		z.Lsh(MultiwordUnits(a), uint(max(count, 0))).Rsh(z, uint(max(-count, 0)))
	case Mul:
		return multiwordProduct(a, args[1])
	case High:
		return a[:1]
	case LeadingZeros:
		return value{uint64(64*len(a) - unsignedOf(a).BitLen())}
	case Widen:
		return append(value{a[0]}, make(value, n.Value-1)...)
	case ReadRow:
		return n.Table.Cells[a[0]*n.Value:][:n.Value]
	case Window:
		return MultiwordOf(z.Rsh(unsignedOf(n.Table.Cells[a[0]/64:][:n.Value+1]), uint(64-a[0]%64)), int(n.Value))
	case Horner:
		sum := make(value, len(a))
		for row := n.Table.Rows() - 1; row >= 0; row-- {
			sum = MultiwordOf(z.Add(unsignedOf(n.Table.Cells[row*len(a):][:len(a)]), unsignedOf(multiwordProduct(sum, a))), len(a))
		}
		return sum
	default:
		panic(fmt.Sprintf("kernel: operation %d does not apply to multiword numbers", n.Op))
	}
	return MultiwordOf(z, len(a))
}
