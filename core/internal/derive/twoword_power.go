package derive

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// twoWordPower is 2^(x c) as 2^floor(k) t (1 + sense s + rest), where k is x c to the nearest 1/N and t is from a table.
type twoWordPower struct {
	t, s, rest *kernel.Node
	row        *kernel.Node // N k, in the low bits
	sense      int          // 1 or -1
}

// splitInTwoWords reduces 2^(x c). If scaled, t takes in the power of two, which must then be well within range.
func (d *Unary) splitInTwoWords(x *kernel.Node, base string, c precise.Real, scaled bool) twoWordPower {
	n, logBase, sense := float64(d.Rows()), c.Mul(ln2), c.Sign()
	sign := map[int]string{-1: "-"}[sense]
	shift := d.Constant("shift", d.Float.Shift()/n, fmt.Sprintf("rounds to a multiple of 1/%v", n))
	shifted := x.Mul(d.Constant("steps", c.Float(), sign+"log2("+base+")")).Add(shift).Named("kShifted", "")
	k, row := shifted.Sub(shift).Named("k", ""), shifted.Bits()
	t, small := d.twoWordTable(row, scaled)

	// What s loses to rounding joins the table's error, as a small exponent of its own.
	stepHigh, stepLow := c.Inverse().Split(uint(d.FracBits() + 1))
	s := x.Sub(k.Mul(d.Constant("stepHigh", stepHigh, "its product with k is exact"))).Named("reduced", "exact")
	missing := k.Mul(d.Constant("stepLow", stepLow.Mul(logBase).Neg().Float(),
		"the rest of the step, as a natural logarithm"))
	if high, low := logBase.Split(uint(d.FracBits() + 1)); math.Abs(high) != 1 {
		product := s.Mul(d.Constant("logHigh", high, sign+"log("+base+")"))
		if math.Abs(low.Float()) > 0x1p-28*math.Abs(high) { // less costs the error bound less than it would the main path
			small = small.Add(s.Mul(d.Constant("logLow", low.Float(), "the rest")))
		}
		if s, sense = product, 1; stepLow.Sign() != 0 { // too large to leave out of s
			s = product.Add(missing)
		}
		small = small.Add(product.Sub(s.Named("s", "")).Named("lost", "the exact product, less s"))
	}
	if stepLow.Sign() != 0 {
		small = small.Add(missing)
	}
	small.Named("small", "")

	power, reach := twoWordPower{t: t, s: s, row: row, sense: sense}, ln2.Over(2*n).Float()
	p := d.Polynomial(Spec{
		Name: "p", Formula: map[int]string{1: "e^s - 1 - s", -1: "e^-s - 1 + s"}[sense], Variable: "s", Low: -reach,
		High: reach, Lead: 2,
		Exact: func(s precise.Real) precise.Real { s = s.Times(float64(sense)); return s.Expm1().Sub(s) },
	})(s)
	power.rest = s.Mul(power.plus(s.Mul(p), small)).Add(small).Named("rest", "")
	return power
}

// twoWordTable returns 2^(j/N), or if scaled 2^k, and the relative error of that.
func (d *Unary) twoWordTable(row *kernel.Node, scaled bool) (t, small *kernel.Node) {
	n, shift := d.Rows(), d.FracBits()-d.shape.TableBits
	name, doc := "twoWordPowers", fmt.Sprintf("holds 2^(j/%v), and the relative error of that.", n)
	if scaled {
		name = "twoWordScales"
		doc = fmt.Sprintf("holds 2^(j/%v) with j<<%d taken from its bits, and the relative error of that power.", n, shift)
	}
	table := d.table(fmt.Sprint(name, n), doc, d.Float, n, func(j int) ([]uint64, string) {
		t, rest := precise.Of(float64(j) / float64(n)).Exp2().Split(uint(d.FracBits() + 1))
		cells := []uint64{d.Float.Encode(t), d.encode(rest.Over(t))}
		if scaled {
			cells[0] -= uint64(j) << shift
		}
		return cells, ""
	})
	if t = d.Lookup(table, row, 0); scaled {
		t = t.Bits().Add(row.Shl(shift)).FromBits()
	}
	return t.Named("t", ""), d.Lookup(table, row, 1)
}

// plus returns a + sense b.
func (p twoWordPower) plus(a, b *kernel.Node) *kernel.Node {
	if p.sense < 0 {
		return a.Sub(b)
	}
	return a.Add(b)
}

// onto returns base + sense t s and its rounding error, for a base no less than t.
func (p twoWordPower) onto(base *kernel.Node, name string) (sum, lost *kernel.Node) {
	sum = p.plus(base, p.t.Mul(p.s)).Named(name, "")
	return sum, p.plus(base.Sub(sum), p.t.Mul(p.s)).Named(name+"Error", "")
}

// TwoWordExponential returns 2^(x c).
func (d *Unary) TwoWordExponential(base string, c precise.Real) *TwoWord {
	d.Identity("%s^x = 2^k e^s, where k is x log2(%[1]s) to the nearest 1/%v. In float32 lanes, as high + low: "+
		"t is 2^k less its power of two, high = t (1 + s), and low has its rounding error and t s² P(s).", base, d.Rows())
	power := d.splitInTwoWords(d.X, base, c, false)
	high, lost := power.onto(power.t, "high")
	return &TwoWord{
		High: high, Low: power.t.Mul(power.rest).Add(lost).Named("low", ""), Size: high,
		Scale: func(y *kernel.Node) *kernel.Node {
			return y.Bits().Add(power.row.Mask(uint64(-d.Rows())).Shl(d.FracBits() - d.shape.TableBits)).FromBits()
		},
	}
}

// TwoWordGate returns x/(1 + e^-x), as a rough quotient and what its residue adds.
func (d *Unary) TwoWordGate() *TwoWord {
	const far = 60 // beyond it a residue could underflow
	d.farFrom = far
	d.leave(d.X.LessEq(d.Number(-far)).And(d.threshold("flatBelow", -d.ranges.flatBelow).Less(d.X)))
	d.Identity("%s x = x/(1 + e^-x), with one correction from the residue. e^-x = t e^-s, where t = 2^k and k is -x "+
		"log2(e) to the nearest 1/%v. "+
		"In float32 lanes, the divisor is 1 + t - t s, and a rest that has its rounding errors and t s² P(s).", d.Name,
		d.Rows())
	x, unit := d.X.Max(d.Number(-far)).Named("held", avoidsSubnormals), d.Number(1)
	power := d.splitInTwoWords(x, "e", ln2.Inverse().Neg(), true)
	t := power.t
	base := t.Add(unit).Named("base", "")
	baseLost := t.Max(unit).Sub(base).Add(t.Min(unit)).Named("baseError", "")
	sum, lost := power.onto(base, "sum")
	rest := t.Mul(power.rest).Add(lost.Add(baseLost)).Named("sumRest", "")
	inverse := unit.Div(sum.Add(rest)).Named("inverse", "")
	quotient := x.Mul(inverse).Add(d.Number(math.Copysign(0, -1))).Named("quotient", "rounded, not fused with what follows")
	residue := x.Sub(quotient.Mul(sum)).Sub(quotient.Mul(rest)).Named("residue", "")
	return &TwoWord{
		High: quotient, Low: residue.Mul(inverse), Size: d.AbsX.Mul(inverse), Scale: func(y *kernel.Node) *kernel.Node {
			return y
		},
	}
}
