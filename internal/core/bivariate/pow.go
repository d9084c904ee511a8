package bivariate

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/core/errbound"
	"github.com/oddmath/oddmath/internal/core/traits"
	"github.com/oddmath/oddmath/internal/precise"
)

var pow = &Function{
	Listed: listed("pow", "x to the power y"), Params: [2]string{"x", "y"}, OneSecond: "exponent", Oracle: powOracle, Crafted: craftPower,
	SpecialValues: []string{
		"(x, ±0) = 1, even for NaN", "(1, y) = 1, even for NaN", "(-1, ±Inf) = 1",
		"(x, +Inf) = +Inf for |x| > 1, and +0 for |x| < 1", "(x, -Inf) = +0 for |x| > 1, and +Inf for |x| < 1",
		"(±0, y) = +0 for y > 0, and +Inf for y < 0, with the sign of x if y is odd",
		"(±Inf, y) = +Inf for y > 0, and +0 for y < 0, with the sign of x if y is odd",
		"(x, y) = NaN for finite x < 0 and finite y that is not whole",
	},
	fast: fastPower, special: specialPower, accurate: accuratePower, isExact: powerIsExact, tabulated: true,
}

// parity tests whether v is whole, and returns the sign bit if it is odd. From the limit up it is taken for even.
func (d *derivation) parity(v *kernel.Node, limit float64) (isWhole, odd *kernel.Node) {
	size := v.Abs().Min(d.Number(limit))
	if !d.Vector { // where that may compile to a branch
		size = d.size(v).Min(d.Number(limit).Bits()).FromBits()
	}
	whole := size.Named("size", "").Nearest("whole", "")
	return whole.Equal(size), whole.LowBits().Shl(d.Word.Width() - 1)
}

func specialPower(d *derivation, ordinary *kernel.Func) kernel.Block {
	x, y, a, unit := d.first, d.second, d.first.Abs().Named("a", ""), d.Number(1)
	isWhole, odd := d.parity(y, format.Pow2(d.inputBits()))
	sign := isWhole.Named("isWhole", "").Select(x.Sign().And(odd), d.Int(0)).Named("sign", "")
	extreme := a.Equal(d.Number(0)).Or(a.Equal(d.Number(inf))).Or(y.Abs().Equal(d.Number(inf)))
	grows := a.Less(unit).Select(y.Less(d.Number(0)), d.Number(0).Less(y))
	return kernel.Block{
		Exits: []kernel.Exit{
			kernel.Return(y.Equal(d.Number(0)).Or(x.Equal(unit)), unit, ""),
			kernel.Return(x.IsNaN().Or(y.IsNaN()), d.Number(nan), ""),
			{When: extreme, Note: "a limit", Then: kernel.Block{
				Exits:  []kernel.Exit{kernel.Return(a.Equal(unit), unit, "")},
				Result: grows.Select(d.Number(inf).Bits(), d.Int(0)).Or(sign).FromBits(),
			}},
			kernel.Return(isWhole.Not().And(x.Less(d.Number(0))), d.Number(nan), ""),
		},
		Result: signed(d.Call(ordinary, a, y), sign),
	}
}

func fastPower(d *derivation) {
	x, y := d.first, d.second
	if d.Vector {
		x = x.Abs().Named("a", "")
	}
	logarithm, logError := d.binaryLog(x)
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
	grid := d.target.Format.Odd()
	all := float64(max(grid.MaxExp, grid.FracBits-grid.MinExp) + 3)
	limit := min(all, map[bool]float64{false: 126 - 0x1p-4, true: 100}[d.single()])
	end := d.Constant("limit", limit*rows, "where t leaves the fast path")
	if d.anyResult {
		limit, end = all, d.Number(all*rows)
	}
	inRange := t.Abs().Less(end)
	leastNormal := format.Pow2(1 - d.Float.Bias())
	switch {
	case !d.Vector:
		d.Outside = []*kernel.Node{d.outside("base", x, max(leastNormal, 0x1p-149), inf), inRange.Not()}
		// Where the arithmetic has room, an overflow is told from a result just below the next power of two.
		overflowed := grid.Largest()
		if grid.MaxExp < d.Float.Bias() {
			overflowed = 1.5 * format.Pow2(grid.MaxExp+1)
		}
		d.beyond = []kernel.Exit{
			kernel.Return(d.Number((float64(grid.MaxExp)+2)*rows).Less(t), d.Number(overflowed), "overflow"),
			kernel.Return(t.Less(d.Number(-(all-2)*rows)), d.Number(grid.Step(0)), "underflow"),
		}
	case limit == all:
		t = t.Min(d.Number(limit*rows)).Max(d.Number(-limit*rows)).Named("clamped", "")
	default:
		d.Late = inRange.Not()
	}

	k := t.Nearest("k", "")
	r := t.Sub(k).Named("f", "|f| <= 1/2")
	scale := traits.Shared.Power(d.Builder, d.target, tableBits, k.LowBits().Named("kBits", "k, in the low bits")).Named("scale", "")
	step, reach := ln2.Over(rows), 0.5+format.Pow2(-d.Float.FracBits()/4)
	q := d.polynomial(Series{
		funcs.Spec{Name: "q", Formula: "2^(f" + over + ") - 1", Variable: "f", Low: -reach, High: reach,
			Exact: func(r precise.Real) precise.Real { return r.Mul(step).Expm1() }},
		func(n int) precise.Real { return exponentialTerm(step, n+1) },
	}, r)
	d.Main = scale.Mul(r).Mul(q).Add(scale)
	d.Method += fmt.Sprintf(" x^y = scale (1 + f Q(f)), where %sy log2(x) = k + f and scale = 2^(k%s).", times, over)
	if d.Vector {
		d.mendPower(x, leastNormal)
	}

	// The identity holds for any whole k. So the error of t passes to f, and the second half is
	// analysed from there, at the least scale. t may be rounded or not where it meets k.
	d.Error = func() float64 {
		c := d.given(nil)
		drift := float64((logError()+float64(3*c.Unit()))*(float64(limit*rows)+1)) + leastNormal
		c.Known = map[*kernel.Node]errbound.Value{r: errbound.Uncertain(-0.5-float64(2*drift), 0.5+float64(2*drift), drift), scale: c.Rounded(format.Pow2(-int(limit) - 1))}
		return c.Of(d.Main).Rel
	}
}

// exponentialTerm returns x^n/n!.
func exponentialTerm(x precise.Real, n int) precise.Real {
	term := one
	for i := 1; i <= n; i++ {
		term = term.Mul(x).Over(float64(i))
	}
	return term
}

// mendPower keeps a zero or negative base within the vector, where the exponent allows.
func (d *derivation) mendPower(a *kernel.Node, leastNormal float64) {
	x, y, zero := d.first, d.second, d.Number(0)
	infinite := a.Add(y.Abs()).Less(d.Number(inf)).Not().Named("infinite", "or NaN")
	d.Outside = []*kernel.Node{x.Less(d.Number(leastNormal)).Named("notPositive", ""), infinite}
	isWhole, odd := d.parity(y, format.Pow2(d.inputBits()))
	d.Mended = signed(a.Equal(zero).Select(zero, d.Main), isWhole.Select(x.Sign().And(odd), d.Int(0))).Named("mended", "")
	d.Handed = infinite.Or(isWhole.Not().And(x.Less(zero))).Or(a.Less(d.Number(leastNormal)).And(zero.Less(a).Or(y.LessEq(zero))))
	if d.Late != nil {
		d.Late = d.Late.And(zero.Less(a))
	}
}

// binaryLog returns log2(x), and the function that bounds its relative error.
func (d *derivation) binaryLog(x *kernel.Node) (*kernel.Node, func() float64) {
	split := traits.Shared.Binade(d.Builder, d.target, d.shape.TableBits, x)
	spec := funcs.Spec{Name: "p", Variable: "r", Low: split.Low * (1 + 0x1p-10), High: split.High * (1 + 0x1p-10)}
	var logarithm *kernel.Node
	if d.rows() == 1 {
		d.Method = "log2(x) = e + r P(r²), where x = 2^e m and r = (m - 1)/(m + 1)."
		r := split.M.Plus(-1).Div(split.M.Plus(1)).Named("r", "|r| < 0.172")
		spec.Formula, spec.Low, spec.High, spec.Even = "log2((1 + r)/(1 - r))", -0.173, 0.173, true
		spec.Exact = func(r precise.Real) precise.Real { return r.Atanh().Scale(1).Div(ln2) }
		logarithm = split.E.Add(r.Mul(d.polynomial(Series{spec, func(n int) precise.Real { return ln2.Times(float64(n) + 0.5).Inverse() }}, r)))
	} else {
		d.Method = fmt.Sprintf("log2(x) = e + log2(c) + r P(r), where x = 2^e m, c is one of %d points near m, and r = m/c - 1.", d.rows())
		spec.Formula, spec.Exact = "log2(1 + r)", func(r precise.Real) precise.Real { return r.Log1p().Div(ln2) }
		p := d.polynomial(Series{spec, func(n int) precise.Real { return ln2.Times(float64((n + 1) * (1 - n%2*2))).Inverse() }}, split.R)
		logarithm = split.E.Add(split.Log2).Named("base", "").Add(split.R.Mul(p))
	}
	// The terms can cancel only where e is near 0, so each cell is analysed with those apart.
	return logarithm.Named("logarithm", ""), func() (worst float64) {
		for _, cell := range split.Cells() {
			for _, e := range [][2]float64{{-300, -2}, {-1, -1}, {0, 0}, {1, 1}, {2, 300}} {
				c := d.given(map[*kernel.Node]errbound.Value{split.E: errbound.Exact(e[0], e[1], 9, 0), split.M: errbound.Exact(cell.Low, cell.High, d.inputBits(), 0)})
				if d.rows() > 1 {
					c.Known[split.Inverse], c.Known[split.Log2] = errbound.Point(cell.Inverse), c.Rounded(cell.Log2)
				}
				worst = math.Max(worst, c.Of(logarithm).Rel)
			}
		}
		return worst
	}
}
