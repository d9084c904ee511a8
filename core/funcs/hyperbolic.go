package funcs

import (
	"fmt"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/precise"
)

// By the Lindemann-Weierstrass theorem both are exact only at 0.
var (
	sinh = &Function{
		Function: oracle.Sinh, Meaning: "the hyperbolic sine of x", nearZero: followsX, saturates: true,
		describe: func(s *sketch) *kernel.Node {
			h := s.splitHyperbolic("sinh x = (up - down) (1/2 + r² C(r²)) + (up + down) r S(r²)")
			y := h.combine(h.difference, h.sum)
			if s.cramped() {
				return y.FlipSign(s.x.Sign())
			}
			return y
		},
	}
	cosh = &Function{
		Function: oracle.Cosh, Meaning: "the hyperbolic cosine of x", nearZero: levelsOff, saturates: true,
		describe: func(s *sketch) *kernel.Node {
			h := s.splitHyperbolic("cosh x = (up + down) (1/2 + r² C(r²)) + (up - down) r S(r²)")
			return h.combine(h.sum, h.difference)
		},
	}
)

// hyperbolic holds the parts of the addition formulas for x = u + v, with u a multiple of log(2)/N.
type hyperbolic struct {
	sum, difference *kernel.Node // 2 cosh u and 2 sinh u
	r, c, s         *kernel.Node // cosh(v)/2 = 1/2 + r²c, and sinh(v)/2 = r s
	restore         float64
}

func (s *sketch) splitHyperbolic(identity string) hyperbolic {
	s.method("%s, where %s and down = 1/up.", identity, s.powerMethod("x log2(e)", "up"))
	x, extra := s.x, 0
	if s.cramped() {
		x, extra = s.abs, -2 // work at quarter size, since up may reach 2^129
	}
	k, r := s.splitPower(x, ln2.Inverse())
	steps := k.LowBits().Named("kBits", "k, in the low bits")
	back := steps
	if s.cramped() {
		back = steps.Min(s.Number(s.Float.Shift() + float64(64*s.rows())).Bits()) // down is negligible long before it underflows
	}
	up, down := s.power(steps, extra).Named("up", ""), s.power(s.Int(0).Sub(back).Named("back", "-k"), extra).Named("down", "")

	step := ln2.Over(float64(s.rows()))
	spec := Spec{Variable: "r", Low: -0.5, High: 0.5, Even: true}
	even, odd := spec, spec
	even.Name, even.Lead, even.Formula = "c", 2, fmt.Sprintf("(cosh(r log(2)%s) - 1)/2", over(float64(s.rows())))
	even.Exact = func(r precise.Real) precise.Real { return r.Mul(step).Cosh().Plus(-1).Scale(-1) }
	odd.Name, odd.Lead, odd.Formula = "s", 1, fmt.Sprintf("sinh(r log(2)%s)/2", over(float64(s.rows())))
	odd.Exact = func(r precise.Real) precise.Real { return r.Mul(step).Sinh().Scale(-1) }
	return hyperbolic{
		sum: up.Add(down).Named("sum", ""), difference: up.Sub(down).Named("difference", ""),
		r: r, c: s.polynomial(even)(r), s: s.polynomial(odd)(r), restore: format.Pow2(-extra),
	}
}

// combine returns (a cosh v + b sinh v)/2.
func (h hyperbolic) combine(a, b *kernel.Node) *kernel.Node {
	return a.Mul(h.r.Mul(h.r).Mul(h.c).Plus(0.5)).Add(b.Mul(h.r).Mul(h.s)).Times(h.restore)
}
