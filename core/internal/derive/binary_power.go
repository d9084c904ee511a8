package derive

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// This file has the logarithm and the power of two of a fast path.

// positiveFirst returns the magnitude of the first argument, which the fast path takes only if it is positive and
// normal. Scalar code tests that. In vector code the description's extension must.
func (d *Binary) positiveFirst() *kernel.Node {
	x := d.First
	d.coversPositive()
	if d.Vector {
		return x.Abs().Named("a", "")
	}
	d.Requires("base", x, max(d.LeastNormal(), 0x1p-149), inf)
	return x
}

// splitBase takes a subnormal magnitude too, in a Fallback kernel.
func (d *Binary) splitBase(magnitude *kernel.Node) Binade {
	if !d.isFallback() || !d.lacksHeadroom() {
		return d.SplitNormal(magnitude, d.Int(0))
	}
	subnormal := magnitude.Less(d.Number(d.LeastNormal())).Named("subnormal", "")
	lifted := subnormal.Select(magnitude.Times(1<<subnormalLift), magnitude).Named("lifted", "")
	lift := subnormal.Select(d.Number(subnormalLift), d.Number(0)).Named("lift", "")
	d.coversLifted(lifted, lift)
	split := d.SplitNormal(lifted, d.Int(0))
	split.E = split.E.Sub(lift).Named("whole", "e")
	return split
}

// BinaryLog returns the magnitude of the first argument, and its base-2 logarithm. The rest of the path may depend on the
// arguments only through the product of that logarithm and the second.
func (d *Binary) BinaryLog() (magnitude, logarithm *kernel.Node) {
	magnitude = d.positiveFirst()
	split := d.splitBase(magnitude)
	if d.Rows() == 1 {
		d.Method = "log2(x) = e + r P(r²), where x = 2^e m and r = (m - 1)/(m + 1)."
		r := split.M.Plus(-1).Div(split.M.Plus(1)).Named("r", "|r| < 0.172")
		spec := Spec{
			Name: "p", Formula: "log2((1 + r)/(1 - r))", Variable: "r", Low: -0.173, High: 0.173, Even: true,
			Exact: func(r precise.Real) precise.Real { return r.Atanh().Scale(1).Div(ln2) },
		}
		coefficient := func(n int) precise.Real { return ln2.Times(float64(n) + 0.5).Inverse() }
		logarithm = split.E.Add(r.Mul(d.seriesPolynomial(Series{Spec: spec, Coefficient: coefficient}, r)))
	} else {
		d.Method = fmt.Sprintf(
			"log2(x) = e + log2(c) + r P(r), where x = 2^e m, c is one of %d points near m, and r = m/c - 1.", d.Rows())
		r, spec := d.CellRatio(split)
		spec.Low, spec.High = spec.Low*(1+0x1p-10), spec.High*(1+0x1p-10)
		spec.Formula, spec.Exact = "log2(1 + r)", func(r precise.Real) precise.Real { return r.Log1p().Div(ln2) }
		ofCell := d.OfCell(split, "log2", func(c precise.Real) precise.Real { return c.Log().Div(ln2) })
		coefficient := func(n int) precise.Real { return ln2.Times(float64((n + 1) * (1 - n%2*2))).Inverse() }
		logarithm = split.E.Add(ofCell).Named("base", "").Add(r.Mul(d.seriesPolynomial(Series{Spec: spec, Coefficient: coefficient}, r)))
	}
	d.domain.logarithm = logarithm.Named("logarithm", "")
	return magnitude, logarithm
}

// TwoToThe returns 2^(y logarithm), for the logarithm of a magnitude.
func (d *Binary) TwoToThe(y, logarithm, magnitude *kernel.Node) *kernel.Node {
	tableBits := d.shape.TableBits
	if !d.Vector { // a row takes half the bytes of a cell
		tableBits++
	}
	rows, times, over := float64(int(1)<<tableBits), "", ""
	if rows > 1 {
		times, over = fmt.Sprint(rows, " "), fmt.Sprint("/", rows)
	}
	t := y.Times(rows).Mul(logarithm).Named("t", times+"log2 of the result")

	// Beyond all, every result has overflowed or underflowed. Up to limit, each step has room.
	grid := d.Target.Format.Odd()
	all := float64(max(grid.MaxExp, grid.FracBits-grid.MinExp) + 3)
	limit := min(all, map[bool]float64{false: 126 - 0x1p-4, true: 100}[d.single()])
	end := d.Constant("limit", limit*rows, "where t leaves the fast path")
	if d.anyResult || d.isFallback() {
		limit, end = all, d.Number(all*rows)
	}
	inRange := t.Abs().Less(end)
	d.domain.unless = append(d.domain.unless, inRange.Not())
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
		d.Late = inRange.Not().And(d.Number(0).Less(magnitude)) // an extension may serve a zero
	}

	k := t.Nearest("k", "")
	r := t.Sub(k).Named("f", "|f| <= 1/2")
	scale := d.powerIn(tableBits, k.LowBits().Named("kBits", "k, in the low bits"), 0).Named("scale", "")
	step, reach := ln2.Over(rows), 0.5+format.Pow2(-d.Float.FracBits()/4)
	q := d.seriesPolynomial(Series{
		Spec: Spec{Name: "q", Formula: "2^(f" + over + ") - 1", Variable: "f", Low: -reach, High: reach,
			Exact: func(r precise.Real) precise.Real { return r.Mul(step).Expm1() }},
		Coefficient: func(n int) precise.Real { return ExponentialTerm(step, n+1) },
	}, r)
	result := scale.Mul(r).Mul(q).Add(scale)
	if d.domain.power = scale; d.isFallback() { // the power of two may be beyond the lanes' range, but half of it is not
		half := t.Times(0.5).Nearest("half", "").LowBits()
		result, d.Scale, d.domain.power = r.Mul(q).Plus(1), k.LowBits().Shl(d.FracBits()), nil
		d.Rescaled = result.Mul(d.powerIn(0, half, 0)).Mul(d.powerIn(0, k.LowBits().Sub(half), 0)).Named("rescaled", "")
	}
	d.Method += fmt.Sprintf(" x^y = scale (1 + f Q(f)), where %sy log2(x) = k + f and scale = 2^(k%s).", times, over)
	d.Weights = []float64{limit * math.Ln2, 0.6 * math.Ln2 / rows}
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
