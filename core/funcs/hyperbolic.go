package funcs

import (
	"fmt"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/precise"
)

// By the Lindemann-Weierstrass theorem both are exact only at 0.
var (
	sinh = &Function{
		Function: oracle.Sinh, Meaning: "the hyperbolic sine of x", nearZero: followsX, ends: saturating,
		describe: func(d *derivation) *kernel.Node {
			h := d.splitHyperbolic("sinh x = (up + down) odd - (down - up) even")
			// Taking 0 away, unlike adding it, keeps the sign of a zero.
			sum, difference := h.up.Add(h.down).Named("sum", ""), h.down.Sub(h.up).Named("difference", "")
			return sum.Mul(h.odd).Sub(difference.Mul(h.even)).Times(h.restore).FlipSign(h.sign)
		},
	}
	cosh = &Function{
		Function: oracle.Cosh, Meaning: "the hyperbolic cosine of x", nearZero: levelsOff, ends: saturating, positive: true,
		describe: func(d *derivation) *kernel.Node {
			h := d.splitHyperbolic("cosh x = up (even + odd) + down (even - odd)")
			return h.up.Mul(h.even.Add(h.odd)).Add(h.down.Mul(h.even.Sub(h.odd))).Times(h.restore)
		},
	}
)

// hyperbolic holds the parts of the addition formulas for x = u + v, with u a multiple of log(2)/N.
type hyperbolic struct {
	reciprocalPowers
	even, odd *kernel.Node // cosh(v)/2 and sinh(v)/2
}

func (d *derivation) splitHyperbolic(identity string) hyperbolic {
	d.method("%s, where %s, down = 1/up, even = 1/2 + r² C(r²) and odd = r S(r²).", identity, d.powerMethod("x log2(e)", "up"))
	powers := d.reciprocalPowers(ln2.Inverse())
	step := ln2.Over(float64(d.rows()))
	spec := Spec{Variable: "r", Low: -0.5, High: 0.5, Even: true}
	even, odd := spec, spec
	even.Name, even.Lead, even.Formula = "c", 2, fmt.Sprintf("(cosh(r log(2)%s) - 1)/2", over(float64(d.rows())))
	even.Exact = func(r precise.Real) precise.Real { return r.Mul(step).Cosh().Plus(-1).Scale(-1) }
	odd.Name, odd.Lead, odd.Formula = "s", 1, fmt.Sprintf("sinh(r log(2)%s)/2", over(float64(d.rows())))
	odd.Exact = func(r precise.Real) precise.Real { return r.Mul(step).Sinh().Scale(-1) }
	r := powers.r
	return hyperbolic{powers, r.Mul(r).Mul(d.polynomial(even)(r)).Plus(0.5).Named("even", ""), r.Mul(d.polynomial(odd)(r)).Named("odd", "")}
}
