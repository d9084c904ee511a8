package funcs

import (
	"fmt"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/precise"
)

// By Niven's theorem sinpi and cospi are exact just where 2x is whole. By the
// Lindemann-Weierstrass theorem sin, cos and tan are exact only at 0.
var (
	sinpi = &Function{
		Function: oracle.Sinpi, Meaning: "sin(πx)", nearZero: proportional, periodic: true, leastTableBits: 2,
		describe: func(s *sketch) *kernel.Node {
			s.quarterTurns(0, s.Number(0).FlipSign(s.x.Sign()))
			if s.Vector { // adding 0 makes each zero positive, and then it takes the sign of x
				return s.sine("πx")(s.halfTurns(s.abs)).Plus(0).FlipSign(s.x.Sign())
			}
			return s.sine("πx")(s.halfTurns(s.x))
		},
	}
	cospi = &Function{
		Function: oracle.Cospi, Meaning: "cos(πx)", nearZero: levelsOff, periodic: true, leastTableBits: 2,
		describe: func(s *sketch) *kernel.Node {
			s.quarterTurns(1, s.Number(0))
			if s.Vector { // adding 0 makes each zero positive
				return s.cosine("πx")(s.halfTurns(s.x)).Plus(0)
			}
			return s.cosine("πx")(s.halfTurns(s.x))
		},
	}
	sin = &Function{
		Function: oracle.Sin, Meaning: "the sine of x radians", nearZero: followsX, leastTableBits: 2,
		describe: func(s *sketch) *kernel.Node { return s.radians(s.sine("x")) },
	}
	cos = &Function{
		Function: oracle.Cos, Meaning: "the cosine of x radians", nearZero: levelsOff, leastTableBits: 2,
		describe: func(s *sketch) *kernel.Node { return s.radians(s.cosine("x")) },
	}
	tan = &Function{
		Function: oracle.Tan, Meaning: "the tangent of x radians", nearZero: followsX, leastTableBits: 2,
		describe: func(s *sketch) *kernel.Node { return s.radians(s.tangent()) },
	}
)

// quarterTurns records the exact cases of sin(πx + quarters π/2).
func (s *sketch) quarterTurns(quarters int64, zero *kernel.Node) {
	twice := s.x.Times(2).Exact().Named("twice", "")
	whole := twice.Nearest("whole", "")
	quarter := whole.LowBits().Offset(quarters).Named("quarter", "")
	peak := s.Number(1).FlipSign(quarter.Mask(2).Shl(s.Word.Width() - 2))
	s.exactly(whole.Equal(twice), quarter.NoneOf(s.Int(1)).Select(zero, peak), "a zero or a peak")
}

// stepSpec is the spec of a function of the angle πr/N.
func (s *sketch) stepSpec(name, formula string, lead int, f func(angle precise.Real) precise.Real) Spec {
	step := pi.Over(s.halfTurnSteps())
	return Spec{
		Name: name, Formula: fmt.Sprintf(formula, "πr"+over(s.halfTurnSteps())), Variable: "r", Low: -0.5, High: 0.5, Lead: lead, Even: true,
		Exact: func(r precise.Real) precise.Real { return f(r.Mul(step)) },
	}
}

// tabulated returns the sine and cosine of k steps plus some quarter turns.
func (s *sketch) tabulated(k *kernel.Node, quarters int) (sin, cos *kernel.Node) {
	doc := fmt.Sprintf("holds sin(πk/%v).", s.halfTurnSteps())
	sines := s.column("sines", doc, func(k int) (precise.Real, string) {
		sine := precise.Of(float64(k) / s.halfTurnSteps()).Sinpi()
		return sine.Plus(0), fmt.Sprintf("k = %d", k) // adding 0 makes a zero positive
	})
	at := func(quarters int) *kernel.Node {
		return s.Lookup(sines, s.Row(k.LowBits().Named("kBits", "k, in the low bits").Offset(int64(quarters*s.rows()/4)), s.rows()), 0)
	}
	return at(quarters).Named("u", ""), at(quarters+1).Named("v", "")
}

// wave returns sin(angle + quarters π/2), for 0 or 1 quarters.
func (s *sketch) wave(name, argument string, quarters int) func(angle) *kernel.Node {
	if s.rows() == 1 {
		s.method("%s(%s) = (-1)^k r P(r²), where %[2]s = π(k%s + r).", name, argument, []string{"", " + 1/2"}[quarters])
		p := s.polynomial(s.stepSpec("p", []string{"sin(%s)", "-sin(%s)"}[quarters], 1, func(a precise.Real) precise.Real {
			return a.Sin().Times(float64(1 - 2*quarters))
		}))
		return func(a angle) *kernel.Node {
			k, r := a.reduce(float64(quarters) / 2)
			return r.FlipSign(k.LowBits().Shl(s.Word.Width() - 1)).Mul(p(r))
		}
	}
	s.method("%[1]s(%[2]s) = u + u r² C(r²) + v r S(r²), where %[2]s = π(k + r)/%[3]v, and u and v are %[1]s and its derivative at πk/%[3]v.",
		name, argument, s.halfTurnSteps())
	even := s.polynomial(s.stepSpec("c", "cos(%s) - 1", 2, func(a precise.Real) precise.Real { return a.Cos().Plus(-1) }))
	odd := s.polynomial(s.stepSpec("s", "sin(%s)", 1, precise.Real.Sin))
	return func(a angle) *kernel.Node {
		k, r := a.reduce(0)
		u, v := s.tabulated(k, quarters)
		return v.Mul(r).Mul(odd(r)).Add(u.Mul(r.Mul(r)).Mul(even(r)).Add(u))
	}
}

func (s *sketch) sine(argument string) func(angle) *kernel.Node   { return s.wave("sin", argument, 0) }
func (s *sketch) cosine(argument string) func(angle) *kernel.Node { return s.wave("cos", argument, 1) }

func (s *sketch) tangent() func(angle) *kernel.Node {
	if s.rows() == 1 {
		s.method("tan x = r P(r²)/((1/2 - r)(1/2 + r)), where x = π(k + r).")
		spec := s.stepSpec("p", "(1/4 - r²) tan(%s)", 1, nil)
		spec.Exact = func(r precise.Real) precise.Real { return r.Sinpi().Div(r.Cospi()).Mul(r.Mul(r).Neg().Plus(0.25)) }
		p := s.polynomial(spec)
		return func(a angle) *kernel.Node {
			// The distances to the poles are reduced afresh, since 1/2 - r would cancel.
			k, r := a.reduce(0)
			toPoles := a.from(k.Plus(0.5).Exact()).Named("before", "r - 1/2").Mul(a.from(k.Plus(-0.5).Exact()).Named("after", "r + 1/2"))
			return r.Mul(p(r)).Div(s.Number(0).Sub(toPoles))
		}
	}
	s.method("tan x = (u + v t)/(v - u t), where x = π(k + r)/%v, u and v are the sine and cosine of πk/%[1]v, and t = r P(r²).", s.halfTurnSteps())
	p := s.polynomial(s.stepSpec("p", "tan(%s)", 1, precise.Real.Tan))
	return func(a angle) *kernel.Node {
		k, r := a.reduce(0)
		u, v := s.tabulated(k, 0)
		t := r.Mul(p(r)).Named("t", "")
		return v.Mul(t).Add(u).Div(v.Sub(u.Mul(t)))
	}
}
