package funcs

import (
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/precise"
)

// In radians, by the Lindemann-Weierstrass theorem, each is exact only where it is zero. In half
// turns, by Niven's theorem, only at 0 and ±1, which are left to the exceptions. Each substitution
// below leaves a function that is analytic on the whole of [0, 1], so no input needs a branch.
var (
	asin = &Function{
		Function: oracle.Asin, Meaning: "the arcsine of x, in radians", twoWord: twoWordAsin,
		swept: &derive.Swept{NearZero: derive.FollowsX, MainPath: radian.arcsine},
	}
	acos = &Function{
		Function: oracle.Acos, Meaning: "the arccosine of x, in radians", twoWord: twoWordAcos,
		swept: &derive.Swept{NearZero: derive.LevelsOff, MainPath: radian.arccosine},
	}
	atan = &Function{
		Function: oracle.Atan, Meaning: "the arctangent of x, in radians", twoWord: twoWordAtan,
		swept: &derive.Swept{
			NearZero: derive.FollowsX, Ends: derive.Saturating,
			TwoWordTable: true, TwoWordPath: (*derive.Unary).TwoWordArctangent,
			MainPath: radian.arctangent,
		},
	}
	asinpi = &Function{
		Function: oracle.Asinpi, Meaning: "asin(x)/π",
		swept: &derive.Swept{NearZero: derive.Proportional, MainPath: halfTurn.arcsine},
	}
	acospi = &Function{
		Function: oracle.Acospi, Meaning: "acos(x)/π",
		swept: &derive.Swept{NearZero: derive.LevelsOff, MainPath: halfTurn.arccosine},
	}
	atanpi = &Function{
		Function: oracle.Atanpi, Meaning: "atan(x)/π",
		swept: &derive.Swept{
			NearZero: derive.Proportional, Ends: derive.Saturating,
			MainPath: halfTurn.arctangent,
		},
	}
)

// unit is a unit of angle.
type unit struct {
	radians precise.Real
	suffix  string // of the functions' names
	half    string // spells a half turn
}

var radian, halfTurn = unit{one, "", "π"}, unit{pi, "pi", "1"}

func (u unit) of(radians precise.Real) precise.Real { return radians.Div(u.radians) }

func (u unit) rightAngle(d *derive.Unary) *kernel.Node {
	return d.Constant("rightAngle", u.of(pi).Scale(-1).Float(), u.half+"/2")
}

// nearZero gives an odd function its slow path, unless it follows x.
func (u unit) nearZero(d *derive.Unary) {
	if d.NearZero == derive.Proportional {
		d.LinearNearZero(u.of(one))
	}
}

func (u unit) arcsine(d *derive.Unary) *kernel.Node {
	// asin a = π/2 - acos a would cancel near 0. Since 1 - w = (a + (1 - w)²)/2, it need not.
	d.Identity("asin%s a = %s/4 (a + (1 - w)²) + w a P(a), where a = |x| and w = √(1 - a).", u.suffix, u.half)
	u.nearZero(d)
	p := d.OnUnitRange(nil, "("+u.half+"/2 - acos"+u.suffix+"(a)/√(1 - a))/a", "a", func(a precise.Real) precise.Real {
		return u.of(pi.Scale(-1).Sub(a.Acos().Div(a.Neg().Plus(1).Sqrt())).Div(a))
	})
	w, quarter := rootOfComplement(d), d.Constant("halfRightAngle", u.of(pi).Scale(-2).Float(), u.half+"/4")
	rest := d.Number(1).Sub(w).MayBeExact().Named("u", "1 - w")
	base := quarter.FlipSign(d.X.Sign()).Mul(rest).Mul(rest).Add(d.X.Mul(quarter)).Named("base", "")
	return w.Mul(d.X).Mul(p(d.AbsX)).Add(base)
}

func (u unit) arccosine(d *derive.Unary) *kernel.Node {
	d.Identity("acos%s |x| = √(1 - |x|) P(|x|), and acos%[1]s(-x) = %s - acos%[1]s x.", u.suffix, u.half)
	p := d.OnUnitRange(nil, "acos"+u.suffix+"(a)/√(1 - a)", "a", func(a precise.Real) precise.Real {
		return u.of(a.Acos().Div(a.Neg().Plus(1).Sqrt()))
	})
	right := u.rightAngle(d)
	base := right.Sub(right.FlipSign(d.X.Sign())).Exact().Named("base", "0 or "+u.half)
	return base.Add(rootOfComplement(d).FlipSign(d.X.Sign()).Mul(p(d.AbsX)))
}

func (u unit) arctangent(d *derive.Unary) *kernel.Node {
	u.nearZero(d)
	unity, name := d.Number(1), "atan"+u.suffix
	if d.Rows() == 1 {
		d.Identity("%[1]s r = r P(r²) for |r| <= 1, and %[1]s(1/r) = %[2]s/2 - %[1]s r.", name, u.half)
		r := d.AbsX.Min(unity).Div(d.AbsX.Max(unity)).Named("r", "|x| or 1/|x|")
		near := r.Mul(d.Polynomial(Spec{
			Name: "p", Formula: name + "(r)", Variable: "r", Low: -1, High: 1, Lead: 1, Even: true,
			Exact: func(r precise.Real) precise.Real { return u.of(r.Atan()) },
		})(r)).Named("near", "")
		return unity.Less(d.AbsX).Select(u.rightAngle(d).Sub(near), near).FlipSign(d.X.Sign())
	}
	d.Identity("%s x = x w P(w), where w = 1/(1 + |x|).", name)
	w := unity.Div(d.AbsX.Plus(1)).Named("w", "")
	return d.X.Mul(w).Mul(d.OnUnitRange(nil, name+"(1/w - 1)/(1 - w)", "w", func(w precise.Real) precise.Real {
		return u.of(w.Inverse().Plus(-1).Atan().Div(w.Neg().Plus(1)))
	})(w))
}

func rootOfComplement(d *derive.Unary) *kernel.Node {
	return d.Number(1).Sub(d.AbsX).MayBeExact().Sqrt().Named("w", "")
}
