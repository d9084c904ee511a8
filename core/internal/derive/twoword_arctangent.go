package derive

import (
	"fmt"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// TwoWordArctangent turns the point (1, |x|) back by a tabulated angle, which leaves a small one.
func (d *Unary) TwoWordArctangent() *TwoWord {
	n, unit := float64(d.Rows()), d.Number(1)
	d.Identity("atan q = atan c + r + r³ P(r²), where q is the lesser of |x| and 1/|x|, c is q to the nearest 1/%v, "+
		"and r = (q - c)/(1 + c q). "+
		"atan(1/q) = π/2 - atan q. In float32 lanes, as high + low: high is near atan c + r, and low has the "+
		"residue of the quotient.", n)
	lesser := d.AbsX.Min(unit).Named("lesser", "")
	greater := d.AbsX.Max(unit).
		Min(d.Constant("clamp", 16*d.ranges.flatAbove, "well inside the flat range, short of where r³ underflows")).
		Named("greater", "")
	shift := d.Constant("shift", d.Float.Shift()/n, fmt.Sprintf("rounds to a multiple of 1/%v", n))
	shifted := lesser.Div(greater).Min(d.Constant("last", 1-1/n, "the table's last c")).Add(shift).Named("cShifted", "")
	c := shifted.Sub(shift).Named("c", "")
	numerator := lesser.Sub(c.Mul(greater)).Named("numerator", "exact")
	denominator, lost := fusedWithError(c, lesser, greater, "denominator")
	inverse := unit.Div(denominator).Named("inverse", "")

	// On this grid an angle's leading part has an exact difference from that of π/2.
	grid := -d.FracBits()
	table := d.table(fmt.Sprint("twoWordArctangents", n), fmt.Sprintf("holds atan(j/%v) in two parts.", n), d.Float,
		d.Rows(), func(j int) ([]uint64, string) {
			high, low := onGrid(precise.Of(float64(j)/n).Atan(), grid)
			return []uint64{d.Float.Encode(high), d.encode(low)}, ""
		})
	rightHigh, rightLow := onGrid(pi.Scale(-1), grid)
	steep := unit.Less(d.AbsX).Select(unit, d.Number(0)).Named("steep", "1 where the result is negated")
	base := d.Lookup(table, shifted.Bits(), 0).Sub(steep.Mul(d.Constant("rightHigh", rightHigh, "π/2"))).
		Named("base", "exact")
	small := d.Lookup(table, shifted.Bits(), 1).Sub(steep.Mul(d.Constant("rightLow", rightLow.Float(), "the rest"))).
		Named("small", "")

	high := numerator.Mul(inverse).Add(base).Named("high", "")
	taken := high.Sub(base).Named("taken", "the part of r that is in high")
	residue := numerator.Sub(taken.Mul(denominator)).Sub(taken.Mul(lost)).Named("residue", "")
	r, reach := residue.Mul(inverse).Add(taken).Named("r", ""), 1/(2*n-1)
	p := d.Polynomial(Spec{
		Name: "p", Formula: "atan(r) - r", Variable: "r", Low: -reach, High: reach, Lead: 3, Even: true,
		Exact: func(r precise.Real) precise.Real { return r.Atan().Sub(r) },
	})(r)
	return &TwoWord{
		High: high, Low: r.Mul(r).Mul(r).Mul(p).Add(residue.Mul(inverse).Add(small)).Named("low", ""), Size: high.Abs(),
		Scale: func(y *kernel.Node) *kernel.Node { return y.Abs().FlipSign(d.X.Sign()) },
	}
}
