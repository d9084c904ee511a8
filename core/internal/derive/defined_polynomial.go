package derive

import (
	"fmt"
	"math"
	"math/bits"

	"github.com/oddmath/oddmath/core/kernel"
)

// This file has the routes of a user's own function that serve where its formula cancels.

// MostSeriesPower limits the Power of a route BySeries.
const MostSeriesPower = 16

// powerOf returns x^n, for an n of at least 1.
func powerOf(x *kernel.Node, n int) *kernel.Node {
	switch {
	case n == 1:
		return x
	case n%2 == 1:
		return powerOf(x, n-1).Mul(x).MayBeExact()
	}
	return powerOf(x.Mul(x).MayBeExact(), n/2)
}

func (d *Unary) seriesOf(r Route) *kernel.Node {
	v, power, stride := argument{d.AbsX, "a", 1}, r.Power, 2
	if r.Far {
		v, power = argument{d.Number(1).Div(d.AbsX).Named("w", ""), "w", 1}, -power
	}
	all := d.coefficients(Spec{Name: "p"}, r.Polynomials[0])
	for j := 1; j < len(all); j += 2 {
		if !all[j].Is(0) {
			stride = 1
		}
	}
	var used []*kernel.Node
	for j := 0; j < len(all); j += stride {
		used = append(used, all[j])
	}
	if stride == 2 {
		v = v.squared()
	}
	switch p := d.evaluate("p", used, v); {
	case power > 0:
		return powerOf(d.AbsX, power).Mul(p).MayBeExact()
	case power < 0:
		return p.Div(powerOf(d.AbsX, -power)).MayBeExact()
	default:
		return p
	}
}

// piecesOf finds the piece by a binary search with no branch, on the top bits of x.
func (d *Unary) piecesOf(r Route) *kernel.Node {
	const frameColumns = 2
	f, steps, cut := d.Target.Format, bits.Len(uint(len(r.Pieces)-1)), d.FracBits()-kernel.F32.FracBits()
	ends := &kernel.Table{
		Name: d.Scoped("ends"), Type: kernel.U64, Columns: 1, Doc: "holds the top bits of each piece's last input.",
	}
	pieces := &kernel.Table{
		Name: d.Scoped("pieces"), Type: d.Float, Columns: frameColumns + r.Polynomials[0].Terms(),
		Doc: "holds each piece's scale and offset, and then its coefficients from degree 0 up.",
	}
	for i, piece := range r.Pieces {
		frame := piece.Frame(f)
		for _, c := range append([]float64{frame.Scale, frame.Offset}, r.Polynomials[i].Coefficients...) {
			pieces.Cells = append(pieces.Cells, d.Float.Encode(c))
		}
		pieces.RowNotes = append(pieces.RowNotes, fmt.Sprintf("from %v to %v", float32(frame.Low), float32(frame.High)))
		ends.Cells = append(ends.Cells, d.Float.Encode(f.Value(piece.Last))>>cut)
	}
	// The last piece takes all that is beyond it, so that no input can step off the table.
	for ends.Cells = ends.Cells[:len(r.Pieces)-1]; len(ends.Cells) < 1<<steps; {
		ends.Cells = append(ends.Cells, math.MaxInt64)
	}
	key := d.X.Bits().Shr(cut).To(kernel.U64).Named("key", "")
	row := key.Int(0)
	for step := steps - 1; step >= 0; step-- {
		beyond := d.Lookup(ends, row.Offset(1<<step-1), 0).Sub(key).Shr(63).Shl(step)
		row = beyond.Add(row).Named("row", "")
	}
	t := d.X.Mul(d.Lookup(pieces, row, 0)).MayBeExact().Sub(d.Lookup(pieces, row, 1)).MayBeExact().Named("t", "|t| < 2")
	coefficients := make([]*kernel.Node, r.Polynomials[0].Terms())
	for j := range coefficients {
		coefficients[j] = d.Lookup(pieces, row, frameColumns+j)
	}
	return d.evaluate("p", coefficients, argument{t, "t", 1})
}
