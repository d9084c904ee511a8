package funcs

import (
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/core/traits"
	"github.com/oddmath/oddmath/internal/precise"
)

// sharedReductions lends the reductions, and so their tables, to the functions of two arguments.
type sharedReductions struct{}

func init() { traits.Shared = sharedReductions{} }

func borrowed(b *kernel.Builder, target any, shape Shape) *derivation {
	return &derivation{Builder: b, Description: &Description{Target: target.(Target)}, shape: shape}
}

func (sharedReductions) Polynomial(b *kernel.Builder, spec, fitted any, r *kernel.Node) *kernel.Node {
	return borrowed(b, Target{}, Shape{Polynomials: []Polynomial{fitted.(Polynomial)}}).polynomial(spec.(Spec))(r)
}

func (sharedReductions) Power(b *kernel.Builder, target any, tableBits int, k *kernel.Node) *kernel.Node {
	return borrowed(b, target, Shape{TableBits: tableBits}).power(k, 0)
}

func (sharedReductions) Binade(b *kernel.Builder, target any, tableBits int, x *kernel.Node) traits.Binade {
	d := borrowed(b, target, Shape{TableBits: tableBits})
	split := d.splitNormal(x, d.Int(0))
	lent := traits.Binade{E: split.e, M: split.m}
	if d.rows() == 1 {
		lent.Cells = func() (parts []traits.Cell) { // in parts, since a quotient's terms are not independent
			const count = 1 << 6
			at := func(i uint64) float64 { return d.Float.Decode(d.cellStart(0) + i<<d.fracBits()/count) }
			for i := range uint64(count) {
				parts = append(parts, traits.Cell{Low: at(i), High: at(i + 1)})
			}
			return parts
		}
		return lent
	}
	r, spec := d.cellRatio(split)
	lent.R, lent.Low, lent.High = r, spec.Low, spec.High
	lent.Inverse = d.Lookup(kernel.Tables(r)[0], split.cell, 0)
	lent.Log2 = d.ofCell(split, "log2", func(c precise.Real) precise.Real { return c.Log().Div(ln2) })
	lent.Cells = func() (cells []traits.Cell) {
		for j := range d.rows() {
			cells = append(cells, traits.Cell{
				Low: d.Float.Decode(d.cellStart(j)), High: d.Float.Decode(d.cellStart(j + 1)),
				Inverse: d.Float.Decode(lent.Inverse.Table.Cells[j]), Log2: d.Float.Decode(lent.Log2.Table.Cells[j]),
			})
		}
		return cells
	}
	return lent
}
