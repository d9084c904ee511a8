package derive

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// shortInverse returns a 1/c for the m from low to high, so short that m/c - 1 is exact. It is 1
// wherever it can be, so that the logarithm of c never cancels more than half of the result.
func (d *Unary) shortInverse(low, high float64) float64 {
	limit := 1 / float64(d.Rows())
	if 1-limit < low && high < 1+limit {
		return 1
	}
	step := limit // m has one bit fewer from 1 up
	if low >= 1 {
		step /= 2
	}
	return math.Round(2/(low+high)/step) * step
}

// TwoWordLogarithm returns the logarithm of x to the base whose natural logarithm is given.
func (d *Unary) TwoWordLogarithm(name string, lnBase precise.Real) *TwoWord {
	n, cellBits := d.Rows(), d.FracBits()-d.shape.TableBits
	d.Identity("%[1]s(x) = f %[1]s(2) + t + %[1]s(1 + r), where x = 2^e m, c is one of %[2]d points near m, r = m/c "+
		"- 1, f is e plus c's row over %[2]d, "+
		"and t is from a table. In float32 lanes, as high + low: high has the terms up to r², and low their "+
		"rounding errors and r² P(r).", name, n)
	d.nearTo = 0x1p-126

	// The cell of 1 reaches further up than down, which keeps the next ones from cancelling.
	start := func(cell int) uint64 { return d.Float.Encode(1) + uint64(4*(cell-n/2)-1)<<(cellBits-2) }
	const bias = 128
	moved := d.X.Bits().
		Add(d.IntConstant("move", bias<<d.FracBits()-start(0), "carries into the exponent at the least m")).
		Named("moved", "")
	m := moved.Mask(1<<d.FracBits()-1).Add(d.IntConstant("start", start(0), "the bits of the least m")).FromBits().
		Named("m", "")
	row, unit := moved.Shr(cellBits).Named("row", ""), format.Pow2(cellBits)
	f := row.Or(d.Number(unit).Bits()).FromBits().Plus(-unit-bias-0.5).Named("f", "0 in the cell of 1")

	// On this grid the leading parts of f log(2) + t have an exact sum.
	ofTwo := ln2.Div(lnBase)
	grid := math.Ilogb((bias+1)*ofTwo.Float()) - d.FracBits()
	twoHigh, twoRest := onGrid(ofTwo, grid+d.shape.TableBits)
	twoLow := d.Float.Nearest(twoRest.Float())
	spec := Spec{Name: "p", Variable: "r", Lead: 2}
	inverses := make([]float64, n)
	for j := range inverses {
		low, high := d.Float.Decode(start(j)), d.Float.Decode(start(j+1))
		inverses[j] = d.shortInverse(low, high)
		spec.Low, spec.High = min(spec.Low, float64(low*inverses[j])-1), max(spec.High, float64(high*inverses[j])-1)
	}
	doc := fmt.Sprintf("holds 1/c, and in two parts %s(c) less what its row adds to f %[1]s(2).", name)
	table := d.table(fmt.Sprint(name, "TwoWords", n), doc, d.Float, n, func(j int) ([]uint64, string) {
		part := float64(j-n/2) / float64(n)
		high, low := onGrid(one.Over(inverses[j]).Log().Div(lnBase), grid)
		return []uint64{d.Float.Encode(inverses[j]), d.Float.Encode(high - float64(part*twoHigh)),
			d.encode(low.Plus(-part * twoLow))}, ""
	})
	r := m.Mul(d.Lookup(table, row, 0)).Plus(-1).Named("r", "exact")
	base := f.Mul(d.Constant("twoHigh", twoHigh, name+"(2)")).Add(d.Lookup(table, row, 1)).Named("base", "exact")
	small := d.Lookup(table, row, 2)
	if twoLow != 0 {
		small = f.Mul(d.Constant("twoLow", twoLow, "the rest")).Add(small)
	}

	slopeHigh, slopeRest := lnBase.Inverse().Split(uint(d.FracBits() + 1))
	slopeLow := d.Float.Nearest(slopeRest.Float())
	w, missing := fusedWithError(r, d.Constant("bend", -slopeHigh/2, "half the second derivative at 1"),
		d.Constant("slope", slopeHigh, "the derivative at 1"), "w")
	if slopeLow != 0 {
		missing = missing.Add(d.Constant("slopeLow", slopeLow, "the rest"))
	}
	spec.Formula = name + "(1 + r) - r w"
	spec.Exact = func(r precise.Real) precise.Real {
		return r.Log1p().Div(lnBase).Sub(r.Times(-slopeHigh / 2).Add(lnBase.Inverse()).Mul(r))
	}
	high, lost := fusedWithError(r, w, base, "high")
	low := r.Mul(r.Mul(d.Polynomial(spec)(r)).Add(missing)).Add(lost.Add(small.Named("small", ""))).Named("low", "")
	size := high.Abs()
	if n < 16 { // the error is then mostly that of the series, which does not grow with f
		size = size.Min(d.Number(1))
	}
	return &TwoWord{High: high, Low: low, Size: size.Named("size", ""), Scale: func(y *kernel.Node) *kernel.Node {
		return y
	}}
}
