package derive

import (
	"fmt"
	"math"
	"math/big"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// This file has what the accurate paths share. They work in kernel.Fixed128, since integer arithmetic
// ignores the rounding direction and fusing, and needs no float64.

// FieldOfOne is added to each exponent, to keep it positive.
const FieldOfOne = 1 << 13

// Unpack returns a significand of 24 bits and the exponent field, as 64-bit words, of the finite
// number above 0 whose bits are given.
func (d *Binary) Unpack(name string, bits *kernel.Node) (significand, field *kernel.Node) {
	const unit = 1 << 23
	offset := d.Int(uint64(FieldOfOne - d.Float.Bias()))
	if d.single() { // a subnormal number's bits count units of 2^-149
		subnormal := bits.Less(d.Int(unit)).Named("subnormal", "")
		bits = subnormal.Select(bits.ToFloat(0).Bits(), bits).Named("normal", "")
		offset = subnormal.Select(offset.Offset(-149), offset)
	}
	return bits.Shr(d.Float.FracBits()-23).Mask(unit-1).Or(d.Int(unit)).To(kernel.U64).Named(name+"Significand", ""),
		bits.Shr(d.Float.FracBits()).Add(offset).To(kernel.U64).Named(name+"Field", "")
}

// Pack returns a number that rounds as value 2^(field - fieldOfOne) does, for a value of at least
// 2^-64. Where exact holds, the true value is the nearest boundary. Elsewhere it is no boundary.
func (d *Binary) Pack(value, field, exact *kernel.Node) *kernel.Node {
	const beyondAll = 200 // binades, in which every format has overflowed or underflowed
	zeros := value.High().LeadingZeros().Named("zeros", "")
	field = field.Sub(zeros).Offset(-1).Max(d.Long(FieldOfOne-beyondAll)).Min(d.Long(FieldOfOne+beyondAll)).
		Named("field", "of the result")
	top, spare := value.ShiftLeft(zeros).High().Shr(1).Named("top", "its leading 63 bits"), 63-d.BoundaryBits()
	top = exact.Select(top.Offset(1<<(spare-1)).Shr(spare).Shl(spare), top.Or(d.Long(1))).Named("sticky", "")
	cut := d.Long(uint64(62 - d.Float.FracBits()))
	if d.single() {
		normal := field.Max(d.Long(uint64(FieldOfOne+1-d.Float.Bias()))).Named("normalField", "")
		cut, field = cut.Add(normal).Sub(field).Min(d.Long(63)).Named("cut", "the number of bits to lose"), normal
	}
	kept := top.ShiftRight(cut).Named("kept", "")
	toOdd := kept.Or(top.Sub(kept.ShiftLeft(cut)).Min(d.Long(1)))
	pattern := toOdd.Add(field.Offset(int64(d.Float.Bias()-1-FieldOfOne)).Shl(d.Float.FracBits())).
		Named("pattern", "rounded to odd")
	if d.single() {
		pattern = pattern.Min(d.Long(d.Float.Encode(inf) - 1))
	}
	return pattern.To(d.Word).FromBits()
}

// Long returns a 64-bit constant.
func (d *Binary) Long(v uint64) *kernel.Node { return d.Literal(kernel.U64, v) }

// Zero returns the fraction 0.
func (d *Binary) Zero() *kernel.Node { return d.Long(0).Join(d.Long(0)) }

// halves cuts a number from 0 up to 1 down to a whole number of units.
func halves(v precise.Real) []uint64 {
	units, _ := v.Scale(128).Big().Int(nil)
	return []uint64{new(big.Int).Rsh(units, 64).Uint64(), units.And(units, new(big.Int).SetUint64(math.MaxUint64)).Uint64()}
}

// Fraction returns a named constant.
func (d *Binary) Fraction(name string, v precise.Real, formula string) *kernel.Node {
	cells := halves(v)
	high := d.TypedConstant(name+"High", kernel.U64, cells[0], formula+", times 2^64")
	return high.Join(d.TypedConstant(name+"Low", kernel.U64, cells[1], "its next 64 bits"))
}

// FractionTable returns a table of fractions. Its rows end where entry says so.
func FractionTable(name, doc string, entry func(row int) (v precise.Real, formula string, more bool)) *kernel.Table {
	t := &kernel.Table{Name: name, Doc: doc, Type: kernel.U64, Columns: 2}
	for more := true; more; {
		var v precise.Real
		var formula string
		v, formula, more = entry(t.Rows())
		t.Cells, t.RowNotes = append(t.Cells, halves(v)...), append(t.RowNotes, formula)
	}
	return t
}

// FractionSeries returns the coefficients of a series, as far as their terms reach a unit for an argument up to reach.
// Each step of kernel.Series is off by under 4 units, which the steps after it scale by the argument.
func FractionSeries(name, doc string, reach float64, coefficient func(n int) precise.Real) *kernel.Table {
	power := precise.Of(1)
	return FractionTable(name, doc, func(n int) (precise.Real, string, bool) {
		power = power.Times(reach)
		return coefficient(n), fmt.Sprint("n = ", n), coefficient(n+1).Mul(power).Float() >= 0x1p-128
	})
}

// Entry reads a table of fractions.
func (d *Binary) Entry(t *kernel.Table, row *kernel.Node) *kernel.Node {
	return d.Lookup(t, row, 0).Join(d.Lookup(t, row, 1))
}
