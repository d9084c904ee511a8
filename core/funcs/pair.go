package funcs

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// This file has the main paths for float32 results in float32 lanes. Those hold twice as many
// elements as float64 lanes, and carry the extra precision in a second, small term. A fused product
// whose result is near its addend has an error that one more fused product finds.

// fusedPair returns a b + c and its rounding error, where c is zero or at most twice the result.
func fusedPair(a, b, c *kernel.Node, name string) (sum, lost *kernel.Node) {
	sum = a.Mul(b).Add(c).Named(name, "")
	return sum, a.Mul(b).Add(c.Sub(sum)).Named(name+"Error", "")
}

// onGrid returns the multiple of 2^exponent that is nearest to v, and the rest.
func onGrid(v precise.Real, exponent int) (head float64, rest precise.Real) {
	head = math.Ldexp(math.RoundToEven(v.Scale(-exponent).Float()), exponent)
	return head, v.Plus(-head)
}

// pairedExponential returns 2^(x c) as 2^floor(k) t e^s, where k is x c to the nearest 1/N and t is from a table.
func (d *derivation) pairedExponential(base string, c precise.Real) *Pair {
	n, logBase := float64(d.rows()), c.Mul(ln2)
	d.method("%s^x = 2^k e^s, where k is x log2(%[1]s) to the nearest 1/%v. In float32 lanes, as high + low: "+
		"t is 2^k less its power of two, high = t (1 + s), and low has its rounding error and t s² P(s).", base, n)
	shift := d.Constant("shift", d.Float.Shift()/n, fmt.Sprintf("rounds to a multiple of 1/%v", n))
	shifted := d.x.Mul(d.Constant("steps", c.Float(), "log2("+base+")")).Add(shift).Named("kShifted", "")
	k, row := shifted.Sub(shift).Named("k", ""), shifted.Bits()

	doc := fmt.Sprintf("holds 2^(j/%v), and the relative error of that.", n)
	table := d.table(fmt.Sprint("pairedPowers", n), doc, d.Float, d.rows(), func(j int) ([]uint64, string) {
		t, rest := precise.Of(float64(j) / n).Exp2().Split(uint(d.fracBits() + 1))
		return []uint64{d.Float.Encode(t), d.encode(rest.Over(t))}, ""
	})
	t, small := d.Lookup(table, row, 0).Named("t", ""), d.Lookup(table, row, 1)

	// What s loses to rounding joins the table's error, as a small exponent of its own.
	stepHigh, stepLow := c.Inverse().Split(uint(d.fracBits() + 1))
	s := d.x.Sub(k.Mul(d.Constant("stepHigh", stepHigh, "its product with k is exact"))).Named("reduced", "exact")
	missing := k.Mul(d.Constant("stepLow", stepLow.Mul(logBase).Neg().Float(), "the rest of the step, as a natural logarithm"))
	if high, low := logBase.Split(uint(d.fracBits() + 1)); high != 1 {
		product := s.Mul(d.Constant("logHigh", high, "log("+base+")"))
		if math.Abs(low.Float()) > 0x1p-28*high { // less costs the guard less than it would the main path
			small = small.Add(s.Mul(d.Constant("logLow", low.Float(), "the rest")))
		}
		if s = product; stepLow.Sign() != 0 { // too large to leave out of s
			s = product.Add(missing)
		}
		small = small.Add(product.Sub(s.Named("s", "")).Named("lost", "the exact product, less s"))
	}
	if stepLow.Sign() != 0 {
		small = small.Add(missing)
	}
	small.Named("small", "")

	reach := ln2.Over(2 * n).Float()
	p := d.polynomial(Spec{
		Name: "p", Formula: "e^s - 1 - s", Variable: "s", Low: -reach, High: reach, Lead: 2,
		Exact: func(s precise.Real) precise.Real { return s.Expm1().Sub(s) },
	})(s)
	high, lost := fusedPair(t, s, t, "high")
	rest := s.Mul(s.Mul(p).Add(small)).Add(small).Named("rest", "")
	return &Pair{
		High: high, Low: t.Mul(rest).Add(lost).Named("low", ""), Size: high,
		Scale: func(y *kernel.Node) *kernel.Node {
			return y.Bits().Add(row.Mask(uint64(-d.rows())).Shl(d.fracBits() - d.shape.TableBits)).FromBits()
		},
	}
}

// shortInverse returns a 1/c for the m from low to high, so short that m/c - 1 is exact. It is 1
// wherever it can be, so that the logarithm of c never cancels more than half of the result.
func (d *derivation) shortInverse(low, high float64) float64 {
	limit := 1 / float64(d.rows())
	if 1-limit < low && high < 1+limit {
		return 1
	}
	step := limit // m has one bit fewer from 1 up
	if low >= 1 {
		step /= 2
	}
	return math.Round(2/(low+high)/step) * step
}

// pairedLogarithm returns the logarithm of x to the base whose natural logarithm is given.
func (d *derivation) pairedLogarithm(name string, lnBase precise.Real) *Pair {
	n, cellBits := d.rows(), d.fracBits()-d.shape.TableBits
	d.method("%[1]s(x) = f %[1]s(2) + t + %[1]s(1 + r), where x = 2^e m, c is one of %[2]d points near m, r = m/c - 1, f is e plus c's row over %[2]d, "+
		"and t is from a table. In float32 lanes, as high + low: high has the terms up to r², and low their rounding errors and r² P(r).", name, n)
	d.nearTo = 0x1p-126

	// The cell of 1 reaches further up than down, which keeps the next ones from cancelling.
	start := func(cell int) uint64 { return d.Float.Encode(1) + uint64(4*(cell-n/2)-1)<<(cellBits-2) }
	const bias = 128
	moved := d.x.Bits().Add(d.IntConstant("move", bias<<d.fracBits()-start(0), "carries into the exponent at the least m")).Named("moved", "")
	m := moved.Mask(1<<d.fracBits()-1).Add(d.IntConstant("start", start(0), "the bits of the least m")).FromBits().Named("m", "")
	row, unit := moved.Shr(cellBits).Named("row", ""), format.Pow2(cellBits)
	f := row.Or(d.Number(unit).Bits()).FromBits().Plus(-unit-bias-0.5).Named("f", "0 in the cell of 1")

	// On this grid the leading parts of f log(2) + t have an exact sum.
	ofTwo := ln2.Div(lnBase)
	grid := math.Ilogb((bias+1)*ofTwo.Float()) - d.fracBits()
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
	table := d.table(fmt.Sprint(name, "Pairs", n), doc, d.Float, n, func(j int) ([]uint64, string) {
		part := float64(j-n/2) / float64(n)
		high, low := onGrid(one.Over(inverses[j]).Log().Div(lnBase), grid)
		return []uint64{d.Float.Encode(inverses[j]), d.Float.Encode(high - float64(part*twoHigh)), d.encode(low.Plus(-part * twoLow))}, ""
	})
	r := m.Mul(d.Lookup(table, row, 0)).Plus(-1).Named("r", "exact")
	base, small := f.Mul(d.Constant("twoHigh", twoHigh, name+"(2)")).Add(d.Lookup(table, row, 1)).Named("base", "exact"), d.Lookup(table, row, 2)
	if twoLow != 0 {
		small = f.Mul(d.Constant("twoLow", twoLow, "the rest")).Add(small)
	}

	slopeHigh, slopeRest := lnBase.Inverse().Split(uint(d.fracBits() + 1))
	slopeLow := d.Float.Nearest(slopeRest.Float())
	w, missing := fusedPair(r, d.Constant("bend", -slopeHigh/2, "half the second derivative at 1"), d.Constant("slope", slopeHigh, "the derivative at 1"), "w")
	if slopeLow != 0 {
		missing = missing.Add(d.Constant("slopeLow", slopeLow, "the rest"))
	}
	spec.Formula = name + "(1 + r) - r w"
	spec.Exact = func(r precise.Real) precise.Real {
		return r.Log1p().Div(lnBase).Sub(r.Times(-slopeHigh / 2).Add(lnBase.Inverse()).Mul(r))
	}
	high, lost := fusedPair(r, w, base, "high")
	low := r.Mul(r.Mul(d.polynomial(spec)(r)).Add(missing)).Add(lost.Add(small.Named("small", ""))).Named("low", "")
	size := high.Abs()
	if n < 16 { // the error is then mostly that of the series, which does not grow with f
		size = size.Min(d.Number(1))
	}
	return &Pair{High: high, Low: low, Size: size.Named("size", ""), Scale: func(y *kernel.Node) *kernel.Node { return y }}
}

// pairedCubeRoot takes one step of Newton's method from a root that is good to nearly all of float32's bits.
func (d *derivation) pairedCubeRoot() *Pair {
	d.method("cbrt x = ±(high + low), in float32 lanes. A pattern is nearly a logarithm, so a third of that of a = |x| gives z near a^(-1/3). " +
		"Then high = a z² (1 + h P(h)), where h = a z³ - 1, and low = (a - high³)/(3 high²).")
	d.nearTo = 0x1p-104 // below this, a - high³ is subnormal

	// A pattern falls short of the logarithm by at most this much, once for a and three times for z.
	shortfall := ln2.Inverse().Log().Div(ln2).Sub(ln2.Inverse()).Plus(1).Float()
	const dropped = 8
	unit, binade := format.Pow2(d.fracBits()), format.Pow2(d.fracBits()-dropped)
	pattern := d.abs.Bits().Shr(dropped).Or(d.Number(unit).Bits()).FromBits().Named("pattern", "2^23 more than the top bits of a")
	origin := d.Constant("origin", (float64(4*unit)+float64(binade*(float64(4*d.Float.Bias())-float64(2*shortfall))))/3, "centres h on 0")
	z := origin.Sub(pattern.Times(1.0/3)).Bits().Shl(dropped).FromBits().Named("z", "")

	rough := d.abs.Mul(z.Mul(z)).Named("rough", "")
	reach := precise.Of(2 * shortfall).Exp2()
	h := rough.Mul(z).Plus(-1).Named("h", "")
	high := rough.Mul(h).Mul(d.polynomial(Spec{
		Name: "p", Formula: "(1 + h)^(-2/3) - 1", Variable: "h", Low: reach.Inverse().Plus(-1).Float(), High: reach.Plus(-1).Float(), Lead: 1,
		Exact: func(h precise.Real) precise.Real { return h.Plus(1).Mul(h.Plus(1)).Cbrt().Inverse().Plus(-1) },
	})(h)).Add(rough).Named("high", "")
	square := high.Mul(high).Named("square", "")
	residue := d.abs.Sub(square.Mul(high)).Sub(high.Mul(high).Sub(square).Named("squareError", "the first product is not rounded").Mul(high)).Named("residue", "a - high³")
	return &Pair{
		High: high, Low: residue.Div(square.Times(3)).Named("low", ""), Size: high,
		Scale: func(y *kernel.Node) *kernel.Node { return y.FlipSign(d.x.Sign()) },
	}
}

// pairedArctangent turns the point (1, |x|) back by a tabulated angle, which leaves a small one.
func (d *derivation) pairedArctangent() *Pair {
	n, unit := float64(d.rows()), d.Number(1)
	d.method("atan q = atan c + r + r³ P(r²), where q is the lesser of |x| and 1/|x|, c is q to the nearest 1/%v, and r = (q - c)/(1 + c q). "+
		"atan(1/q) = π/2 - atan q. In float32 lanes, as high + low: high is near atan c + r, and low has the residue of the quotient.", n)
	lesser := d.abs.Min(unit).Named("lesser", "")
	greater := d.abs.Max(unit).Min(d.Constant("clamp", 16*d.ranges.flatAbove, "well inside the flat range, short of where r³ underflows")).Named("greater", "")
	shift := d.Constant("shift", d.Float.Shift()/n, fmt.Sprintf("rounds to a multiple of 1/%v", n))
	shifted := lesser.Div(greater).Min(d.Constant("last", 1-1/n, "the table's last c")).Add(shift).Named("cShifted", "")
	c := shifted.Sub(shift).Named("c", "")
	numerator := lesser.Sub(c.Mul(greater)).Named("numerator", "exact")
	denominator, lost := fusedPair(c, lesser, greater, "denominator")
	inverse := unit.Div(denominator).Named("inverse", "")

	// On this grid an angle's leading part has an exact difference from that of π/2.
	grid := -d.fracBits()
	table := d.table(fmt.Sprint("arctangentPairs", n), fmt.Sprintf("holds atan(j/%v) in two parts.", n), d.Float, d.rows(), func(j int) ([]uint64, string) {
		high, low := onGrid(precise.Of(float64(j)/n).Atan(), grid)
		return []uint64{d.Float.Encode(high), d.encode(low)}, ""
	})
	rightHigh, rightLow := onGrid(pi.Scale(-1), grid)
	steep := unit.Less(d.abs).Select(unit, d.Number(0)).Named("steep", "1 where the result is negated")
	base := d.Lookup(table, shifted.Bits(), 0).Sub(steep.Mul(d.Constant("rightHigh", rightHigh, "π/2"))).Named("base", "exact")
	small := d.Lookup(table, shifted.Bits(), 1).Sub(steep.Mul(d.Constant("rightLow", rightLow.Float(), "the rest"))).Named("small", "")

	high := numerator.Mul(inverse).Add(base).Named("high", "")
	taken := high.Sub(base).Named("taken", "the part of r that is in high")
	residue := numerator.Sub(taken.Mul(denominator)).Sub(taken.Mul(lost)).Named("residue", "")
	r, reach := residue.Mul(inverse).Add(taken).Named("r", ""), 1/(2*n-1)
	p := d.polynomial(Spec{
		Name: "p", Formula: "atan(r) - r", Variable: "r", Low: -reach, High: reach, Lead: 3, Even: true,
		Exact: func(r precise.Real) precise.Real { return r.Atan().Sub(r) },
	})(r)
	return &Pair{
		High: high, Low: r.Mul(r).Mul(r).Mul(p).Add(residue.Mul(inverse).Add(small)).Named("low", ""), Size: high.Abs(),
		Scale: func(y *kernel.Node) *kernel.Node { return y.Abs().FlipSign(d.x.Sign()) },
	}
}
