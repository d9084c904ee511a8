package funcs

import (
	"fmt"

	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/precise"
)

// By the Lindemann-Weierstrass theorem both are exact only at 0.
var (
	sinh = &Function{
		Function: oracle.Sinh, Meaning: "the hyperbolic sine of x", twoWord: twoWordSinh,
		swept: &derive.Swept{
			NearZero: derive.FollowsX, Ends: derive.Saturating,
			MainPath: func(d *derive.Unary) *kernel.Node {
				h := splitHyperbolic(d, "sinh x = (up + down) odd - (down - up) even")
				// Taking 0 away, unlike adding it, keeps the sign of a zero.
				sum, difference := h.Up.Add(h.Down).Named("sum", ""), h.Down.Sub(h.Up).Named("difference", "")
				return sum.Mul(h.odd).Sub(difference.Mul(h.even)).Times(h.Restore).FlipSign(h.Sign)
			},
		},
	}
	cosh = &Function{
		Function: oracle.Cosh, Meaning: "the hyperbolic cosine of x", twoWord: twoWordCosh,
		swept: &derive.Swept{
			NearZero: derive.LevelsOff, Ends: derive.Saturating, Positive: true,
			MainPath: func(d *derive.Unary) *kernel.Node {
				h := splitHyperbolic(d, "cosh x = up (even + odd) + down (even - odd)")
				return h.Up.Mul(h.even.Add(h.odd)).Add(h.Down.Mul(h.even.Sub(h.odd))).Times(h.Restore)
			},
		},
	}
)

// hyperbolic holds the parts of the addition formulas for x = u + v, with u a multiple of log(2)/N.
type hyperbolic struct {
	derive.ReciprocalPowers
	even, odd *kernel.Node // cosh(v)/2 and sinh(v)/2
}

func splitHyperbolic(d *derive.Unary, identity string) hyperbolic {
	d.Identity("%s, where %s, down = 1/up, even = 1/2 + r² C(r²) and odd = r S(r²).", identity,
		d.PowerMethod("x log2(e)", "up"))
	powers := d.ReciprocalPowers(ln2.Inverse())
	step := ln2.Over(float64(d.Rows()))
	spec := Spec{Variable: "r", Low: -0.5, High: 0.5, Even: true}
	even, odd := spec, spec
	even.Name, even.Lead, even.Formula = "c", 2, fmt.Sprintf("(cosh(r log(2)%s) - 1)/2", derive.Over(float64(d.Rows())))
	even.Exact = func(r precise.Real) precise.Real { return r.Mul(step).Cosh().Plus(-1).Scale(-1) }
	odd.Name, odd.Lead, odd.Formula = "s", 1, fmt.Sprintf("sinh(r log(2)%s)/2", derive.Over(float64(d.Rows())))
	odd.Exact = func(r precise.Real) precise.Real { return r.Mul(step).Sinh().Scale(-1) }
	r := powers.R
	return hyperbolic{
		powers, r.Mul(r).Mul(d.Polynomial(even)(r)).Plus(0.5).Named("even", ""),
		r.Mul(d.Polynomial(odd)(r)).Named("odd", ""),
	}
}
