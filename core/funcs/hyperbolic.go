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
		Function: oracle.Sinh, Meaning: "the hyperbolic sine of x", nearZero: followsX, saturates: true,
		describe: func(d *derivation) *kernel.Node {
			h := d.splitHyperbolic("sinh x = (up - down) (1/2 + r² C(r²)) + (up + down) r S(r²)")
			return h.combine(h.difference, h.sum).FlipSign(h.sign)
		},
	}
	cosh = &Function{
		Function: oracle.Cosh, Meaning: "the hyperbolic cosine of x", nearZero: levelsOff, saturates: true,
		describe: func(d *derivation) *kernel.Node {
			h := d.splitHyperbolic("cosh x = (up + down) (1/2 + r² C(r²)) + (up - down) r S(r²)")
			return h.combine(h.sum, h.difference)
		},
	}
)

// hyperbolic holds the parts of the addition formulas for x = u + v, with u a multiple of log(2)/N.
type hyperbolic struct {
	reciprocalPowers
	sum, difference *kernel.Node // 2 cosh u and 2 sinh u
	c, s            *kernel.Node // cosh(v)/2 = 1/2 + r²c, and sinh(v)/2 = r s
}

func (d *derivation) splitHyperbolic(identity string) hyperbolic {
	d.method("%s, where %s and down = 1/up.", identity, d.powerMethod("x log2(e)", "up"))
	powers := d.reciprocalPowers(ln2.Inverse())
	step := ln2.Over(float64(d.rows()))
	spec := Spec{Variable: "r", Low: -0.5, High: 0.5, Even: true}
	even, odd := spec, spec
	even.Name, even.Lead, even.Formula = "c", 2, fmt.Sprintf("(cosh(r log(2)%s) - 1)/2", over(float64(d.rows())))
	even.Exact = func(r precise.Real) precise.Real { return r.Mul(step).Cosh().Plus(-1).Scale(-1) }
	odd.Name, odd.Lead, odd.Formula = "s", 1, fmt.Sprintf("sinh(r log(2)%s)/2", over(float64(d.rows())))
	odd.Exact = func(r precise.Real) precise.Real { return r.Mul(step).Sinh().Scale(-1) }
	return hyperbolic{
		reciprocalPowers: powers, sum: powers.up.Add(powers.down).Named("sum", ""), difference: powers.up.Sub(powers.down).Named("difference", ""),
		c: d.polynomial(even)(powers.r), s: d.polynomial(odd)(powers.r),
	}
}

// combine returns (a cosh v + b sinh v)/2.
func (h hyperbolic) combine(a, b *kernel.Node) *kernel.Node {
	return a.Mul(h.r.Mul(h.r).Mul(h.c).Plus(0.5)).Add(b.Mul(h.r).Mul(h.s)).Times(h.restore)
}
