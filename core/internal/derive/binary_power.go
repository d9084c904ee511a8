package derive

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/internal/errbound"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// This file has the logarithm and the power of two whose errors are bounded.

// Positive returns the magnitude of an argument that the fast path takes only if it is positive and normal.
// Scalar code tests that. In vector code the description's extension must.
func (d *Binary) Positive(x *kernel.Node) *kernel.Node {
	if d.Vector {
		return x.Abs().Named("a", "")
	}
	d.Requires("base", x, max(d.LeastNormal(), 0x1p-149), inf)
	return x
}

// boundedLog is a logarithm, with its argument and the function that bounds its relative error.
type boundedLog struct {
	value, of     *kernel.Node
	relativeError func() float64
}

// BinaryLog returns log2(x).
func (d *Binary) BinaryLog(x *kernel.Node) boundedLog {
	split := d.SplitNormal(x, d.Int(0))
	var logarithm, inverse, ofCell *kernel.Node
	if d.Rows() == 1 {
		d.Method = "log2(x) = e + r P(r²), where x = 2^e m and r = (m - 1)/(m + 1)."
		r := split.M.Plus(-1).Div(split.M.Plus(1)).Named("r", "|r| < 0.172")
		spec := Spec{
			Name: "p", Formula: "log2((1 + r)/(1 - r))", Variable: "r", Low: -0.173, High: 0.173, Even: true,
			Exact: func(r precise.Real) precise.Real { return r.Atanh().Scale(1).Div(ln2) },
		}
		coefficient := func(n int) precise.Real { return ln2.Times(float64(n) + 0.5).Inverse() }
		logarithm = split.E.Add(r.Mul(d.seriesPolynomial(Series{spec, coefficient}, r)))
	} else {
		d.Method = fmt.Sprintf(
			"log2(x) = e + log2(c) + r P(r), where x = 2^e m, c is one of %d points near m, and r = m/c - 1.", d.Rows())
		r, spec := d.CellRatio(split)
		spec.Low, spec.High = spec.Low*(1+0x1p-10), spec.High*(1+0x1p-10)
		spec.Formula, spec.Exact = "log2(1 + r)", func(r precise.Real) precise.Real { return r.Log1p().Div(ln2) }
		inverse = d.Lookup(kernel.Tables(r)[0], split.cell, 0)
		ofCell = d.OfCell(split, "log2", func(c precise.Real) precise.Real { return c.Log().Div(ln2) })
		coefficient := func(n int) precise.Real { return ln2.Times(float64((n + 1) * (1 - n%2*2))).Inverse() }
		logarithm = split.E.Add(ofCell).Named("base", "").Add(r.Mul(d.seriesPolynomial(Series{spec, coefficient}, r)))
	}
	// The terms can cancel only where e is near 0, so each cell is analysed with those apart.
	return boundedLog{logarithm.Named("logarithm", ""), x, func() (worst float64) {
		for j, cell := range d.cellRanges() {
			for _, e := range [][2]float64{{-300, -2}, {-1, -1}, {0, 0}, {1, 1}, {2, 300}} {
				c := d.Given(map[*kernel.Node]errbound.Value{
					split.E: errbound.Exact(e[0], e[1], 9, 0), split.M: errbound.Exact(cell[0], cell[1], d.InputBits(), 0),
				})
				if d.Rows() > 1 {
					c.Known[inverse] = errbound.Point(d.Float.Decode(inverse.Table.Cells[j]))
					c.Known[ofCell] = c.Rounded(d.Float.Decode(ofCell.Table.Cells[j]))
				}
				worst = math.Max(worst, c.Of(logarithm).Rel)
			}
		}
		return worst
	}}
}

// cellRanges returns the range of m in each cell. With no table it cuts the one range into parts,
// since the terms of a quotient are not independent.
func (d *Binary) cellRanges() (cells [][2]float64) {
	count, start := d.Rows(), d.cellStart
	if count == 1 {
		count = 1 << 6
		start = func(part int) uint64 { return d.cellStart(0) + uint64(part)<<d.FracBits()/uint64(count) }
	}
	for j := range count {
		cells = append(cells, [2]float64{d.Float.Decode(start(j)), d.Float.Decode(start(j + 1))})
	}
	return cells
}

// TwoToThe returns 2^(y logarithm), and sets the fast path's Error.
func (d *Binary) TwoToThe(y *kernel.Node, logarithm boundedLog) *kernel.Node {
	tableBits := d.shape.TableBits
	if !d.Vector { // a row takes half the bytes of a cell
		tableBits++
	}
	rows, times, over := float64(int(1)<<tableBits), "", ""
	if rows > 1 {
		times, over = fmt.Sprint(rows, " "), fmt.Sprint("/", rows)
	}
	t := y.Times(rows).Mul(logarithm.value).Named("t", times+"log2 of the result")

	// Beyond all, every result has overflowed or underflowed. Up to limit, each step has room.
	grid := d.Target.Format.Odd()
	all := float64(max(grid.MaxExp, grid.FracBits-grid.MinExp) + 3)
	limit := min(all, map[bool]float64{false: 126 - 0x1p-4, true: 100}[d.single()])
	end := d.Constant("limit", limit*rows, "where t leaves the fast path")
	if d.anyResult {
		limit, end = all, d.Number(all*rows)
	}
	inRange := t.Abs().Less(end)
	switch {
	case !d.Vector:
		d.Outside = append(d.Outside, inRange.Not())
		// Where the arithmetic has room, an overflow is told from a result just below the next power of two.
		overflowed := grid.Largest()
		if grid.MaxExp < d.Float.Bias() {
			overflowed = 1.5 * format.Pow2(grid.MaxExp+1)
		}
		d.Beyond = []kernel.Exit{
			kernel.Return(d.Number((float64(grid.MaxExp)+2)*rows).Less(t), d.Number(overflowed), "overflow"),
			kernel.Return(t.Less(d.Number(-(all-2)*rows)), d.Number(grid.Step(0)), "underflow"),
		}
	case limit == all:
		t = t.Min(d.Number(limit*rows)).Max(d.Number(-limit*rows)).Named("clamped", "")
	default:
		d.Late = inRange.Not().And(d.Number(0).Less(logarithm.of)) // an extension may serve a zero
	}

	k := t.Nearest("k", "")
	r := t.Sub(k).Named("f", "|f| <= 1/2")
	scale := d.powerIn(tableBits, k.LowBits().Named("kBits", "k, in the low bits"), 0).Named("scale", "")
	step, reach := ln2.Over(rows), 0.5+format.Pow2(-d.Float.FracBits()/4)
	q := d.seriesPolynomial(Series{
		Spec{Name: "q", Formula: "2^(f" + over + ") - 1", Variable: "f", Low: -reach, High: reach,
			Exact: func(r precise.Real) precise.Real { return r.Mul(step).Expm1() }},
		func(n int) precise.Real { return ExponentialTerm(step, n+1) },
	}, r)
	result := scale.Mul(r).Mul(q).Add(scale)
	d.Method += fmt.Sprintf(" x^y = scale (1 + f Q(f)), where %sy log2(x) = k + f and scale = 2^(k%s).", times, over)

	// The identity holds for any whole k. So the error of t passes to f, and the second half is
	// analysed from there, at the least scale. t may be rounded or not where it meets k.
	d.Error = func() float64 {
		c := d.Given(nil)
		drift := float64((logarithm.relativeError()+float64(3*c.Unit()))*(float64(limit*rows)+1)) + d.LeastNormal()
		c.Known = map[*kernel.Node]errbound.Value{
			r:     errbound.Uncertain(-0.5-float64(2*drift), 0.5+float64(2*drift), drift),
			scale: c.Rounded(format.Pow2(-int(limit) - 1)),
		}
		return c.Of(result).Rel
	}
	return result
}

// ExponentialTerm returns x^n/n!.
func ExponentialTerm(x precise.Real, n int) precise.Real {
	term := one
	for i := 1; i <= n; i++ {
		term = term.Mul(x).Over(float64(i))
	}
	return term
}
