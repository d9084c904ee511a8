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
		describe: func(s *sketch) *kernel.Node {
			s.method("asin x = x P(w), where w = √(1 - |x|).")
			return s.x.Mul(s.onUnitRange("asin(1 - w²)/(1 - w²)", "w", func(w precise.Real) precise.Real {
				a := w.Mul(w).Neg().Plus(1)
				return a.Asin().Div(a)
			})(s.rootOfComplement()))
		},
	}
	acos = &Function{
		Function: oracle.Acos, Meaning: "the arccosine of x, in radians", nearZero: levelsOff,
		describe: func(s *sketch) *kernel.Node {
			s.method("acos |x| = √(1 - |x|) P(|x|), and acos(-x) = π - acos x.")
			p := s.onUnitRange("acos(a)/√(1 - a)", "a", func(a precise.Real) precise.Real { return a.Acos().Div(a.Neg().Plus(1).Sqrt()) })
			right := s.Constant("rightAngle", pi.Scale(-1).Float(), "π/2")
			base := right.Sub(right.FlipSign(s.x.Sign())).Exact().Named("base", "0 or π")
			return base.Add(s.rootOfComplement().FlipSign(s.x.Sign()).Mul(p(s.abs)))
		},
	}
	atan = &Function{
		Function: oracle.Atan, Meaning: "the arctangent of x, in radians", nearZero: followsX, saturates: true, describe: describeAtan,
	}
)

func (s *sketch) rootOfComplement() *kernel.Node {
	return s.Number(1).Sub(s.abs).Exact().Sqrt().Named("w", "")
}

// onUnitRange declares a polynomial on [0, 1] whose pieces are the description's table.
func (s *sketch) onUnitRange(formula, variable string, f func(precise.Real) precise.Real) func(*kernel.Node) *kernel.Node {
	return s.polynomial(Spec{Name: "p", Formula: formula, Variable: variable, High: 1, Tabulated: true, Centred: true, Exact: f})
}

func describeAtan(s *sketch) *kernel.Node {
	unit := s.Number(1)
	if s.rows() == 1 {
		s.method("atan r = r P(r²) for |r| <= 1, and atan(1/r) = π/2 - atan r.")
		r := s.abs.Min(unit).Div(s.abs.Max(unit)).Named("r", "|x| or 1/|x|")
		near := r.Mul(s.polynomial(Spec{
			Name: "p", Formula: "atan(r)", Variable: "r", Low: -1, High: 1, Lead: 1, Even: true, Exact: precise.Real.Atan,
		})(r)).Named("near", "")
		far := s.Constant("rightAngle", pi.Scale(-1).Float(), "π/2").Sub(near)
		return unit.Less(s.abs).Select(far, near).FlipSign(s.x.Sign())
	}
	s.method("atan x = x w P(w), where w = 1/(1 + |x|).")
	w := unit.Div(s.abs.Plus(1)).Named("w", "")
	return s.x.Mul(w).Mul(s.onUnitRange("atan(1/w - 1)/(1 - w)", "w", func(w precise.Real) precise.Real {
		return w.Inverse().Plus(-1).Atan().Div(w.Neg().Plus(1))
	})(w))
}
