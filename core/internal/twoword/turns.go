package twoword

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/internal/bound"
	"github.com/oddmath/oddmath/core/internal/taylor"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// ReduceHugeAngle serves each finite X from the LargestAngle up, in a path that HasShortWords. It returns the angle |X|.
//
// This is the reduction of Payne and Hanek: the significand times a window of the bits of 1/2π gives the fraction of a turn. The
// bound starts from that fraction. Only the sweep checks the integer steps before it.
func (d *Derivation) ReduceHugeAngle(odd bool) Angle {
	const zeros = 32 // bits before the point
	p, fracBits := d.Precision(), d.Float.FracBits()
	table := &kernel.Table{
		Name: "turnsPerRadian", Doc: fmt.Sprintf("holds the bits of 1/2π, with %d before the point.", zeros), Type: kernel.U32, Columns: 1,
	}
	for row := range (zeros+d.Float.Bias()-fracBits)/32 + 3 {
		digits, _ := precise.Pi(uint(32*row + 128)).Inverse().Scale(32*(row+1) - zeros - 1).Big().Int(nil)
		table.Cells = append(table.Cells, kernel.MultiwordOf(digits, 1)[0]&math.MaxUint32)
	}
	d.Outside = append(d.Outside, d.outsideSizes("x", d.X, d.LargestAngle(), math.Inf(1)))
	bits := d.Magnitude(odd).Bits().Named("size", "")
	start := bits.Shr(fracBits).Offset(int64(zeros-d.Float.Bias()-fracBits)).Named("start", "of the window, in bits")
	row, skipped := start.Shr(5).Named("row", ""), start.Mask(31).Named("skipped", "")
	window := func(place int64) *kernel.Node {
		next := d.Lookup(table, row.Offset(place+1), 0).Shr(1).ShiftRight(d.Int(31).Sub(skipped))
		return d.Lookup(table, row.Offset(place), 0).ShiftLeft(skipped).Or(next).To(kernel.U64)
	}
	significand := bits.Mask(1<<fracBits - 1).Or(d.Int(1 << fracBits)).To(kernel.U64)
	fraction := window(0).Shl(32).Or(window(1)).Named("window", "").Mul(significand).Named("fraction", "of a turn, over 2^64")
	word := func(name string, place int) *kernel.Node {
		digits := fraction.Shr(64 - place*p).To(d.Word).Mask(1<<p - 1)
		return d.unfusable(digits.ToFloat(0), d.Number(math.Ldexp(1, -place*p))).Named(name, "")
	}
	turns := Value{High: word("turnsHigh", 1), Low: word("turnsLow", 2)}
	d.regions = []bound.Region{{Inputs: []bound.Input{
		{Node: turns.High, Range: taylor.Interval{High: 1}, Bits: p},
		{Node: turns.Low, Range: taylor.Interval{High: math.Ldexp(1, -p)}, Bits: p},
	}}}
	lost := math.Ldexp(1, p-64) + math.Ldexp(1, -2*p) // by cutting off the window, and the fraction
	d.exact = func(m bound.Reals) bound.Real {
		return d.description.Exact(m.Value(turns.High).Add(m.Value(turns.Low)).Within(lost).Times(pi.Scale(1)), bound.Real{})
	}

	d.Says("This path serves a huge x, which it first reduces to a fraction of a turn.")
	halfBits := d.tableBits(8)
	s := step{precise.Of(1).Scale(-halfBits - 1), fmt.Sprint("1/", 2<<halfBits), 1}
	k, kBits := d.count(turns.High, s)
	reduced := d.Times(d.less(turns, k, s).named("rest"), "turn", pi.Scale(1), "2π")
	return d.tabulatedAngle(kBits, halfBits, d.Number(0x1p-4)).expanded(reduced, step{Real: pi.Scale(-halfBits)}, false)
}
