package funcs

import (
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/precise"
)

// By the Lindemann-Weierstrass theorem each is exact only where it is zero. Each substitution below
// leaves a function that is analytic on the whole of [0, 1], so no input needs a branch.
var (
	asin = &Function{
		Function: oracle.Asin, Meaning: "the arcsine of x, in radians", nearZero: followsX,
		describe: func(d *derivation) *kernel.Node {
			// asin a = π/2 - acos a would cancel near 0. Since 1 - w = (a + (1 - w)²)/2, it need not.
			d.method("asin a = π/4 (a + (1 - w)²) + w a P(a), where a = |x| and w = √(1 - a).")
			p := d.onUnitRange("(π/2 - acos(a)/√(1 - a))/a", "a", func(a precise.Real) precise.Real {
				return pi.Scale(-1).Sub(a.Acos().Div(a.Neg().Plus(1).Sqrt())).Div(a)
			})
			w, quarter := d.rootOfComplement(), d.Constant("halfRightAngle", pi.Scale(-2).Float(), "π/4")
			u := d.Number(1).Sub(w).MayBeExact().Named("u", "1 - w")
			base := quarter.FlipSign(d.x.Sign()).Mul(u).Mul(u).Add(d.x.Mul(quarter)).Named("base", "")
			return w.Mul(d.x).Mul(p(d.abs)).Add(base)
		},
	}
	acos = &Function{
		Function: oracle.Acos, Meaning: "the arccosine of x, in radians", nearZero: levelsOff,
		describe: func(d *derivation) *kernel.Node {
			d.method("acos |x| = √(1 - |x|) P(|x|), and acos(-x) = π - acos x.")
			p := d.onUnitRange("acos(a)/√(1 - a)", "a", func(a precise.Real) precise.Real { return a.Acos().Div(a.Neg().Plus(1).Sqrt()) })
			right := d.Constant("rightAngle", pi.Scale(-1).Float(), "π/2")
			base := right.Sub(right.FlipSign(d.x.Sign())).Exact().Named("base", "0 or π")
			return base.Add(d.rootOfComplement().FlipSign(d.x.Sign()).Mul(p(d.abs)))
		},
	}
	atan = &Function{
		Function: oracle.Atan, Meaning: "the arctangent of x, in radians", nearZero: followsX, saturates: true, describe: describeAtan,
		pairTable: true, inPairs: (*derivation).pairedArctangent,
	}
)

func (d *derivation) rootOfComplement() *kernel.Node {
	return d.Number(1).Sub(d.abs).MayBeExact().Sqrt().Named("w", "")
}

// onUnitRange declares a polynomial on [0, 1] whose pieces are the description's table.
func (d *derivation) onUnitRange(formula, variable string, f func(precise.Real) precise.Real) func(*kernel.Node) *kernel.Node {
	spare := d.Vector && d.Float == kernel.F64 // these lanes can afford the bits that centring would save
	return d.polynomial(Spec{Name: "p", Formula: formula, Variable: variable, High: 1, Tabulated: true, Centred: !spare, Exact: f})
}

func describeAtan(d *derivation) *kernel.Node {
	unit := d.Number(1)
	if d.rows() == 1 {
		d.method("atan r = r P(r²) for |r| <= 1, and atan(1/r) = π/2 - atan r.")
		r := d.abs.Min(unit).Div(d.abs.Max(unit)).Named("r", "|x| or 1/|x|")
		near := r.Mul(d.polynomial(Spec{
			Name: "p", Formula: "atan(r)", Variable: "r", Low: -1, High: 1, Lead: 1, Even: true, Exact: precise.Real.Atan,
		})(r)).Named("near", "")
		far := d.Constant("rightAngle", pi.Scale(-1).Float(), "π/2").Sub(near)
		return unit.Less(d.abs).Select(far, near).FlipSign(d.x.Sign())
	}
	d.method("atan x = x w P(w), where w = 1/(1 + |x|).")
	w := unit.Div(d.abs.Plus(1)).Named("w", "")
	return d.x.Mul(w).Mul(d.onUnitRange("atan(1/w - 1)/(1 - w)", "w", func(w precise.Real) precise.Real {
		return w.Inverse().Plus(-1).Atan().Div(w.Neg().Plus(1))
	})(w))
}
