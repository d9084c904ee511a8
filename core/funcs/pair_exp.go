package funcs

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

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

// pairedGate returns x/(1 + e^-x), as a rough quotient and what its residue adds.
func (d *derivation) pairedGate() *Pair {
	const far = 60 // beyond it a residue could underflow
	x, unit := d.x, d.Number(1)
	d.farFrom = far
	d.leave(x.LessEq(d.Number(-far)).And(d.threshold("flatBelow", -d.ranges.flatBelow).Less(x)))
	d.x = x.FlipSign(d.Int(d.SignBit())).Named("negated", "")
	power := d.pairedExponential("e", ln2.Inverse())
	d.preface(d.Name + " x = x/(1 + e^-x), with one correction from the residue. At -x:")

	decay := power.Scale(power.High).Named("decay", "")
	sum := decay.Add(unit).Named("sum", "")
	rest := power.Low.Mul(power.Scale(unit)).Add(decay.Max(unit).Sub(sum).Add(decay.Min(unit))).Named("sumRest", "")
	inverse := unit.Div(sum.Add(rest)).Named("inverse", "")
	quotient := x.Mul(inverse).Add(d.Number(math.Copysign(0, -1))).Named("quotient", "rounded, not fused with what follows")
	residue := x.Sub(quotient.Mul(sum)).Sub(quotient.Mul(rest)).Named("residue", "")
	return &Pair{High: quotient, Low: residue.Mul(inverse), Size: quotient.Abs(), Scale: func(y *kernel.Node) *kernel.Node { return y }}
}
