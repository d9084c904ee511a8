package funcs

import (
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/precise"
)

// In radians, by the Lindemann-Weierstrass theorem, each is exact only where it is zero. In half
// turns, by Niven's theorem, only at 0 and ±1, which are left to the exceptions. Each substitution
// below leaves a function that is analytic on the whole of [0, 1], so no input needs a branch.
var (
	asin = &Function{Function: oracle.Asin, Meaning: "the arcsine of x, in radians", nearZero: followsX, describe: radian.arcsine}
	acos = &Function{Function: oracle.Acos, Meaning: "the arccosine of x, in radians", nearZero: levelsOff, describe: radian.arccosine}
	atan = &Function{
		Function: oracle.Atan, Meaning: "the arctangent of x, in radians", nearZero: followsX, ends: saturating, describe: radian.arctangent,
		pairTable: true, inPairs: (*derivation).pairedArctangent,
	}
	asinpi = &Function{Function: oracleOf("asinpi"), Meaning: "asin(x)/π", nearZero: proportional, describe: halfTurn.arcsine}
	acospi = &Function{Function: oracleOf("acospi"), Meaning: "acos(x)/π", nearZero: levelsOff, describe: halfTurn.arccosine}
	atanpi = &Function{Function: oracleOf("atanpi"), Meaning: "atan(x)/π", nearZero: proportional, ends: saturating, describe: halfTurn.arctangent}
)

// unit is a unit of angle.
type unit struct {
	radians precise.Real
	suffix  string // of the functions' names
	half    string // spells a half turn
}

var radian, halfTurn = unit{one, "", "π"}, unit{pi, "pi", "1"}

func (u unit) of(radians precise.Real) precise.Real { return radians.Div(u.radians) }

func (u unit) rightAngle(d *derivation) *kernel.Node {
	return d.Constant("rightAngle", u.of(pi).Scale(-1).Float(), u.half+"/2")
}

// nearZero gives an odd function its detour, unless it follows x.
func (u unit) nearZero(d *derivation) {
	if d.nearZero == proportional {
		d.linearNearZero(u.of(one))
	}
}

func (u unit) arcsine(d *derivation) *kernel.Node {
	// asin a = π/2 - acos a would cancel near 0. Since 1 - w = (a + (1 - w)²)/2, it need not.
	d.method("asin%s a = %s/4 (a + (1 - w)²) + w a P(a), where a = |x| and w = √(1 - a).", u.suffix, u.half)
	u.nearZero(d)
	p := d.onUnitRange("("+u.half+"/2 - acos"+u.suffix+"(a)/√(1 - a))/a", "a", func(a precise.Real) precise.Real {
		return u.of(pi.Scale(-1).Sub(a.Acos().Div(a.Neg().Plus(1).Sqrt())).Div(a))
	})
	w, quarter := d.rootOfComplement(), d.Constant("halfRightAngle", u.of(pi).Scale(-2).Float(), u.half+"/4")
	rest := d.Number(1).Sub(w).MayBeExact().Named("u", "1 - w")
	base := quarter.FlipSign(d.x.Sign()).Mul(rest).Mul(rest).Add(d.x.Mul(quarter)).Named("base", "")
	return w.Mul(d.x).Mul(p(d.abs)).Add(base)
}

func (u unit) arccosine(d *derivation) *kernel.Node {
	d.method("acos%s |x| = √(1 - |x|) P(|x|), and acos%[1]s(-x) = %s - acos%[1]s x.", u.suffix, u.half)
	p := d.onUnitRange("acos"+u.suffix+"(a)/√(1 - a)", "a", func(a precise.Real) precise.Real { return u.of(a.Acos().Div(a.Neg().Plus(1).Sqrt())) })
	right := u.rightAngle(d)
	base := right.Sub(right.FlipSign(d.x.Sign())).Exact().Named("base", "0 or "+u.half)
	return base.Add(d.rootOfComplement().FlipSign(d.x.Sign()).Mul(p(d.abs)))
}

func (u unit) arctangent(d *derivation) *kernel.Node {
	u.nearZero(d)
	unity, name := d.Number(1), "atan"+u.suffix
	if d.rows() == 1 {
		d.method("%[1]s r = r P(r²) for |r| <= 1, and %[1]s(1/r) = %[2]s/2 - %[1]s r.", name, u.half)
		r := d.abs.Min(unity).Div(d.abs.Max(unity)).Named("r", "|x| or 1/|x|")
		near := r.Mul(d.polynomial(Spec{
			Name: "p", Formula: name + "(r)", Variable: "r", Low: -1, High: 1, Lead: 1, Even: true,
			Exact: func(r precise.Real) precise.Real { return u.of(r.Atan()) },
		})(r)).Named("near", "")
		return unity.Less(d.abs).Select(u.rightAngle(d).Sub(near), near).FlipSign(d.x.Sign())
	}
	d.method("%s x = x w P(w), where w = 1/(1 + |x|).", name)
	w := unity.Div(d.abs.Plus(1)).Named("w", "")
	return d.x.Mul(w).Mul(d.onUnitRange(name+"(1/w - 1)/(1 - w)", "w", func(w precise.Real) precise.Real {
		return u.of(w.Inverse().Plus(-1).Atan().Div(w.Neg().Plus(1)))
	})(w))
}

func (d *derivation) rootOfComplement() *kernel.Node {
	return d.Number(1).Sub(d.abs).MayBeExact().Sqrt().Named("w", "")
}
