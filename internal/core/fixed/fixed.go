// Package fixed builds graphs on 128-bit fractions, from 0 up to 1. Integer arithmetic ignores the
// rounding direction and fusing, and needs no float64.
//
// Each operation is a call of a support function, which the templates define for each language.
package fixed

import (
	"fmt"
	"math"
	"math/big"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// Type is the type of a fraction. Its unit is 2^-128.
const Type kernel.Type = 128

// TypeName is what the support code calls the type.
const TypeName = "fixed128"

// Primitives are the support functions.
var Primitives = map[*kernel.Func]bool{}

func primitive(name string, result kernel.Type, params ...kernel.Type) *kernel.Func {
	f := &kernel.Func{Name: name, Body: kernel.Block{Result: &kernel.Node{Type: result}}}
	for i, t := range params {
		f.Params = append(f.Params, &kernel.Node{Type: t, Name: fmt.Sprint("operand", i)})
	}
	Primitives[f] = true
	return f
}

const word = kernel.U64

var (
	join, high   = primitive("join128", Type, word, word), primitive("high128", word, Type)
	add, sub     = primitive("add128", Type, Type, Type), primitive("sub128", Type, Type, Type)
	left, right  = primitive("left128", Type, Type, word), primitive("right128", Type, Type, word)
	mul, divide  = primitive("mul128", Type, Type, Type), primitive("quotient128", Type, word, word)
	series       = primitive("series128", Type, Type, kernel.Bool)
	leadingZeros = primitive("leadingZeros", word, word)
)

// Arithmetic adds operations on fractions to a builder.
type Arithmetic struct{ *kernel.Builder }

// Long returns a 64-bit constant.
func (a Arithmetic) Long(v uint64) *kernel.Node { return a.Literal(word, v) }

// Join returns the fraction with the given halves.
func (a Arithmetic) Join(high, low *kernel.Node) *kernel.Node { return a.Call(join, high, low) }

// High returns the top 64 bits.
func (a Arithmetic) High(x *kernel.Node) *kernel.Node { return a.Call(high, x) }

// Sum returns x + y, modulo 1.
func (a Arithmetic) Sum(x, y *kernel.Node) *kernel.Node { return a.Call(add, x, y) }

// Difference returns x - y, modulo 1.
func (a Arithmetic) Difference(x, y *kernel.Node) *kernel.Node { return a.Call(sub, x, y) }

// Left returns x 2^n, modulo 1, for n below 64.
func (a Arithmetic) Left(x, n *kernel.Node) *kernel.Node { return a.Call(left, x, n) }

// Right returns x/2^n, less under 1 unit, for n below 128.
func (a Arithmetic) Right(x, n *kernel.Node) *kernel.Node { return a.Call(right, x, n) }

// Product returns x y, less under 3 units.
func (a Arithmetic) Product(x, y *kernel.Node) *kernel.Node { return a.Call(mul, x, y) }

// Quotient returns n/d, less under 1 unit, for words n < d < 2^63.
func (a Arithmetic) Quotient(n, d *kernel.Node) *kernel.Node { return a.Call(divide, n, d) }

// LeadingZeros counts those of a word. 0 has 64.
func (a Arithmetic) LeadingZeros(n *kernel.Node) *kernel.Node { return a.Call(leadingZeros, n) }

// halves cuts a number from 0 up to 1 down to a whole number of units.
func halves(v precise.Real) []uint64 {
	units, _ := v.Scale(128).Big().Int(nil)
	return []uint64{new(big.Int).Rsh(units, 64).Uint64(), units.And(units, new(big.Int).SetUint64(math.MaxUint64)).Uint64()}
}

// Fraction returns a named constant.
func (a Arithmetic) Fraction(name string, v precise.Real, formula string) *kernel.Node {
	cells := halves(v)
	return a.Join(a.TypedConstant(name+"High", word, cells[0], formula+", times 2^64"), a.TypedConstant(name+"Low", word, cells[1], "its next 64 bits"))
}

// NewTable returns a table of fractions. Its rows end where entry says so.
func NewTable(name, doc string, entry func(row int) (v precise.Real, formula string, more bool)) *kernel.Table {
	t := &kernel.Table{Name: name, Doc: doc, Type: word, Columns: 2}
	for more := true; more; {
		var v precise.Real
		var formula string
		v, formula, more = entry(t.Rows())
		t.Cells, t.RowNotes = append(t.Cells, halves(v)...), append(t.RowNotes, formula)
	}
	return t
}

// NewSeries returns the coefficients of a series, as far as their terms reach a unit for an argument up to reach.
func NewSeries(name, doc string, reach float64, coefficient func(n int) precise.Real) *kernel.Table {
	power := precise.Of(1)
	return NewTable(name, doc, func(n int) (precise.Real, string, bool) {
		power = power.Times(reach)
		return coefficient(n), fmt.Sprint("n = ", n), coefficient(n+1).Mul(power).Float() >= 0x1p-128
	})
}

// Entry reads a table of fractions.
func (a Arithmetic) Entry(t *kernel.Table, row *kernel.Node) *kernel.Node {
	return a.Join(a.Lookup(t, row, 0), a.Lookup(t, row, 1))
}

// PowerSeries returns the sum of c[n] v^n, or of c[n] (-v)^n, by Horner's rule. Each step is off by
// under 4 units, which the steps after it scale by v. No partial sum may leave the range of a fraction.
func (a Arithmetic) PowerSeries(c *kernel.Table, v *kernel.Node, alternating bool) *kernel.Node {
	sum := a.Call(series, v, a.Truth(alternating))
	sum.Table = c // it is passed first
	return sum
}
