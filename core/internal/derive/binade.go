package derive

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// This file has the reduction that logarithms and roots share: x = 2^e m, with m near a tabulated c.

// Binade is a positive number written as 2^e m, with m in a range around 1 that the table cuts
// into cells. The number 1 lies inside a cell, so that results near 0 lose nothing.
type Binade struct {
	field *kernel.Node // e + fieldBias, as a word
	E, M  *kernel.Node
	cell  *kernel.Node
	long  bool // m may have more bits than an input
	// Offset, in place of m, returns m times a cell's inverse, less 1.
	Offset func(inverse *kernel.Node) *kernel.Node
}

// subnormalLift is the exponent that makes any subnormal input normal. Three divides it.
const subnormalLift = 24

// fieldBias keeps a binade's field positive. Three divides it too.
func (d *Unary) fieldBias() int {
	if d.Float == kernel.F32 {
		return 129 + subnormalLift
	}
	return 1023
}

// cellStart returns the bits of the least m in a cell.
func (d *Unary) cellStart(cell int) uint64 {
	if d.Rows() == 1 {
		return d.Float.Encode(math.Sqrt2/2) + uint64(cell)<<d.FracBits()
	}
	width := uint64(1) << (d.FracBits() - d.shape.TableBits)
	return d.Float.Encode(1) - width/2 + uint64(cell-d.Rows()/2)*width
}

// SplitBinade splits the input or its magnitude.
func (d *Unary) SplitBinade(x *kernel.Node) Binade {
	single := d.unwidened(d.X)
	if single == d.X {
		return d.SplitNormal(d.Lifted(x))
	}
	bits := single.Bits()
	if d.needsNormal = true; x == d.AbsX {
		bits = bits.Mask(1<<31 - 1)
	}
	return d.splitSingle(bits)
}

// splitSingle splits a normal float32 by its own bits, so that the table's row need not wait for a conversion.
func (d *Unary) splitSingle(bits *kernel.Node) Binade {
	const bias = 128 // keeps the field positive
	fracBits := kernel.F32.FracBits()
	least := format.Float32.Round(d.Float.Decode(d.cellStart(0)), format.ToPositiveInf)
	move := d.TypedConstant("singleMove", kernel.U32, bias<<fracBits-uint64(least),
		"carries into the exponent at the least m")
	start := d.TypedConstant("singleStart", kernel.U32, uint64(least),
		fmt.Sprintf("the bits of %.6g, the least m", format.Float32.Value(least)))
	moved := bits.Add(move).Named("moved", "")
	field := moved.Shr(fracBits).To(d.Word)
	return Binade{
		field: field.Offset(int64(d.fieldBias() - bias)),
		E:     field.ToFloat(bias).Named("e", ""),
		M:     moved.Mask(1<<fracBits-1).Add(start).FromBits().To(d.Float).Named("m", ""),
		cell:  d.Row(moved.Shr(fracBits-d.shape.TableBits).To(d.Word), d.Rows()).Named("j", "the cell of m"),
	}
}

// Lifted returns x 2^lift, which is not subnormal.
func (d *Unary) Lifted(x *kernel.Node) (normal, lift *kernel.Node) {
	if !d.lacksHeadroom() {
		return x, d.Int(0)
	}
	subnormal := x.Less(d.Number(0x1p-126)).Named("subnormal", "")
	normal = x.Mul(subnormal.Select(d.Number(1<<subnormalLift), d.Number(1))).Exact().Named("lifted", "")
	return normal, subnormal.Select(d.Int(subnormalLift), d.Int(0))
}

// Lowered returns x 2^lift, whose square cannot overflow. It changes only an x so large that 1 is nothing beside it.
func (d *Unary) Lowered(x *kernel.Node) (moderate, lift *kernel.Node) {
	if !d.lacksHeadroom() {
		return x, d.Int(0)
	}
	field := x.Abs().Bits().Shr(d.FracBits()).Named("size", "")
	lift = field.Min(d.Int(uint64(d.Float.Bias()+30))).Sub(field).Named("lift", "not positive")
	return x.Bits().Add(lift.Shl(d.FracBits())).FromBits().Named("lowered", ""), lift
}

// SplitComputed splits (addend + t)/2^lift, where the addend is 0 or 1, and rough is that sum within
// a few roundings. Only the cell comes from rough. Its bits are cut once, so that where roundings
// could put it in either of two cells, the exponent goes with the cell.
func (d *Unary) SplitComputed(addend float64, t, rough, lift *kernel.Node) Binade {
	if d.wideLanes() && d.NearZero != Proportional {
		d.losesTiny = true
		return d.SplitNormal(rough, lift)
	}
	move := d.IntConstant("carry", uint64(d.fieldBias())<<d.FracBits()-d.cellStart(0),
		"carries into the exponent at the least m")
	place := rough.Bits().Add(move).Shr(d.FracBits()-d.shape.TableBits).Named("place", "the exponent and the cell")
	field := place.Shr(d.shape.TableBits).Named("field", "")
	down := d.Int(uint64(d.fieldBias()+d.Float.Bias())).Sub(field).Shl(d.FracBits()).FromBits().Named("down", "2^-e")
	d.losesZero = d.NearZero == Proportional
	d.losesTiny = true
	return Binade{
		E: field.Sub(lift).ToFloat(d.fieldBias()).Named("e", ""), cell: d.Row(place, d.Rows()).Named("j", "the cell of m"),
		Offset: func(inverse *kernel.Node) *kernel.Node {
			shrink, rest := down.Mul(inverse).Exact().Named("shrink", ""), d.Number(1)
			if addend != 0 {
				rest = rest.Sub(shrink).MayBeExact()
			}
			return t.Mul(shrink).MayBeExact().Sub(rest).MayBeExact()
		},
	}
}

// SplitOnePlus splits 1 + x. The sum is exact for any x that is not tiny, until the 1 stops
// mattering. Scalar code drops it there, so that the cell cannot depend on the rounding direction.
func (d *Unary) SplitOnePlus(x *kernel.Node) Binade {
	addend := d.Number(1)
	if huge := d.Float.Shift() / 1.5; !d.Vector && huge <= d.Target.Format.Grid().Largest() {
		addend = x.Less(d.Number(huge)).Select(addend, d.Number(0))
	}
	split := d.SplitNormal(x.Add(addend).Exact().Named("sum", "exact"), d.Int(0))
	split.long, d.losesTiny = true, true
	return split
}

// SplitNormal splits x/2^lift.
func (d *Unary) SplitNormal(x, lift *kernel.Node) Binade {
	start := d.IntConstant("start", d.cellStart(0),
		fmt.Sprintf("the bits of %.6g, the least m", d.Float.Decode(d.cellStart(0))))
	// Scalar code works on the top 32 bits if it can, since their constants fit in an instruction.
	move, bits, cut := uint64(d.fieldBias())<<d.FracBits()-start.Value, x.Bits(), 0
	if !d.Vector && d.Word == kernel.U64 && uint32(move) == 0 {
		bits, cut = bits.Shr(32).To(kernel.U32), 32
	}
	moved := bits.Add(d.TypedConstant("move", bits.Type, move>>cut, "carries into the exponent at the least m")).
		Named("moved", "")
	top := func(dropped int) *kernel.Node { return moved.Shr(dropped - cut).To(d.Word) }
	field := top(d.FracBits()).Sub(lift)
	var m *kernel.Node
	if d.Vector {
		m = moved.Mask(1<<d.FracBits() - 1).Add(start)
	} else { // the same, without two long constants, since scalar code has e as an integer
		m = x.Bits().Sub(top(d.FracBits()).Offset(-int64(d.fieldBias())).Named("exponent", "").Shl(d.FracBits()))
	}
	return Binade{
		field: field,
		E:     field.ToFloat(d.fieldBias()).Named("e", ""),
		M:     m.FromBits().Named("m", ""),
		cell:  d.Row(top(d.FracBits()-d.shape.TableBits), d.Rows()).Named("j", "the cell of m"),
	}
}

// inverse returns 1/c for a c near the middle of a cell, short enough for exact products.
func (d *Unary) inverse(cell int) float64 {
	if cell == d.Rows()/2 {
		return 1
	}
	inverse, _ := one.Over(d.Float.Decode((d.cellStart(cell) + d.cellStart(cell+1)) / 2)).Split(min(d.spareBits(), 20))
	return inverse
}

// CellRatio returns r = m/c - 1 and a spec with its range.
func (d *Unary) CellRatio(x Binade) (*kernel.Node, Spec) {
	doc := fmt.Sprintf("holds 1/c for a c in each cell of m, to %d bits, so that m/c is exact.", min(d.spareBits(), 20))
	inverses := d.column("inverses", doc, func(j int) (precise.Real, string) {
		return precise.Of(d.inverse(j)), fmt.Sprintf("c = %.6f", 1/d.inverse(j))
	})
	spec := Spec{Name: "p", Variable: "r", Lead: 1}
	for j, bits := range inverses.Cells {
		spec.Low = min(spec.Low, float64(d.Float.Decode(d.cellStart(j))*d.Float.Decode(bits))-1)
		spec.High = max(spec.High, float64(d.Float.Decode(d.cellStart(j+1))*d.Float.Decode(bits))-1)
	}
	note, mark := fmt.Sprintf("|r| < %.3g", max(-spec.Low, spec.High)*1.01), (*kernel.Node).Exact
	if x.Offset != nil {
		return x.Offset(d.Lookup(inverses, x.cell, 0)).Named("r", note), spec
	}
	if x.long {
		mark = (*kernel.Node).MayBeExact
	}
	return mark(mark(x.M.Mul(d.Lookup(inverses, x.cell, 0))).Plus(-1)).Named("r", note), spec
}

// OfCell returns f(c) for the cell of x.
func (d *Unary) OfCell(x Binade, name string, f func(c precise.Real) precise.Real) *kernel.Node {
	doc := fmt.Sprintf("holds %s(c) for the c of each cell, whose inverse has %d bits.", name, min(d.spareBits(), 20))
	return d.Lookup(d.column(name+"OfCells", doc, func(j int) (precise.Real, string) {
		return f(one.Over(d.inverse(j))), fmt.Sprintf("%s(%.6f)", name, 1/d.inverse(j))
	}), x.cell, 0)
}

// CubeRootOfPower returns 2^(e/3) with the sign of x, by e = 3q + i.
func (d *Unary) CubeRootOfPower(x Binade) *kernel.Node {
	root := precise.Of(2).Cbrt()
	if d.Vector {
		// Lanes have no integer product. A parabola through i = -1, 0 and 1 stands in for the table.
		q := x.E.Times(1.0/3).Nearest("q", "")
		i := x.E.Sub(q.Times(3)).Named("i", "")
		slope := d.Constant("slope", root.Sub(root.Inverse()).Scale(-1).Float(), "of 2^(i/3)")
		bend := d.Constant("bend", root.Add(root.Inverse()).Scale(-1).Plus(-1).Float(), "of 2^(i/3)")
		return i.Mul(bend).Add(slope).Mul(i).Plus(1).Bits().Add(q.LowBits().Shl(d.FracBits())).Or(d.X.Sign()).FromBits()
	}
	const third = 1<<16/3 + 1
	field := x.field.Named("field", fmt.Sprintf("e + %d", d.fieldBias()))
	q := field.Mul(d.Int(third)).Shr(16).Named("q", "field/3")
	doc := fmt.Sprintf("holds the bits of 2^(i/3 - %d), modulo the word size.", d.fieldBias()/3)
	roots := d.table("rootsOfTwo", doc, d.Word, 4, func(i int) ([]uint64, string) {
		return []uint64{d.encode(one.Scale(i).Cbrt()) - uint64(d.fieldBias()/3)<<d.FracBits()}, fmt.Sprintf("i = %d", i)
	})
	i := d.Row(field.Sub(q.Mul(d.Int(3))), roots.Rows()).Named("i", "")
	sign := d.X.Sign()
	if single := d.unwidened(d.X); single != d.X {
		sign = single.Bits().Shr(31).To(d.Word).Shl(63)
	}
	return d.Lookup(roots, i, 0).Add(q.Shl(d.FracBits())).Or(sign).FromBits()
}
