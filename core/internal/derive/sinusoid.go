package derive

import (
	"fmt"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// This file has the sine, the cosine and the tangent of a reduced angle.

// stepSpec is the spec of a function of the angle πr/N.
func (d *Unary) stepSpec(name, formula string, lead int, f func(angle precise.Real) precise.Real) Spec {
	step := pi.Over(d.halfTurnSteps())
	return Spec{
		Name: name, Formula: fmt.Sprintf(formula, "πr"+Over(d.halfTurnSteps())), Variable: "r", Low: -0.5, High: 0.5,
		Lead: lead, Even: true,
		Exact: func(r precise.Real) precise.Real { return f(r.Mul(step)) },
	}
}

// tabulated returns the sine and cosine of k steps plus some quarter turns.
func (d *Unary) tabulated(k *kernel.Node, quarters int) (sin, cos *kernel.Node) {
	doc := fmt.Sprintf("holds sin(πk/%v).", d.halfTurnSteps())
	sines := d.column("sines", doc, func(k int) (precise.Real, string) {
		sine := precise.Of(float64(k) / d.halfTurnSteps()).Sinpi()
		return sine.Plus(0), fmt.Sprintf("k = %d", k) // adding 0 makes a zero positive
	})
	at := func(quarters int) *kernel.Node {
		return d.Lookup(sines,
			d.Row(k.LowBits().Named("kBits", "k, in the low bits").Offset(int64(quarters*d.Rows()/4)), d.Rows()), 0)
	}
	return at(quarters).Named("u", ""), at(quarters+1).Named("v", "")
}

// sinusoid returns sin(angle + quarters π/2), for 0 or 1 quarters.
func (d *Unary) sinusoid(name, argument string, quarters int) func(angle) *kernel.Node {
	if d.shape.TableBits == ByQuadrant {
		return d.quadrantSinusoid(argument, quarters)
	}
	if d.Rows() == 1 {
		d.Identity("%s(%s) = (-1)^k r P(r²), where %[2]s = π(k%s + r).", name, argument, []string{"", " + 1/2"}[quarters])
		p := d.Polynomial(d.stepSpec("p", []string{"sin(%s)", "-sin(%s)"}[quarters], 1, func(a precise.Real) precise.Real {
			return a.Sin().Times(float64(1 - 2*quarters))
		}))
		return func(a angle) *kernel.Node {
			k, r := a.Reduce(float64(quarters) / 2)
			return r.FlipSign(k.LowBits().Shl(d.Word.Width() - 1)).Mul(p(r))
		}
	}
	d.Identity("%[1]s(%[2]s) = u + u r² C(r²) + v r S(r²), where %[2]s = π(k + r)/%[3]v, and u and v are %[1]s and "+
		"its derivative at πk/%[3]v.",
		name, argument, d.halfTurnSteps())
	even := d.Polynomial(d.stepSpec("c", "cos(%s) - 1", 2, func(a precise.Real) precise.Real { return a.Cos().Plus(-1) }))
	odd := d.Polynomial(d.stepSpec("s", "sin(%s)", 1, precise.Real.Sin))
	return func(a angle) *kernel.Node {
		k, r := a.Reduce(0)
		u, v := d.tabulated(k, quarters)
		return v.Mul(r).Mul(odd(r)).Add(u.Mul(r.Mul(r)).Mul(even(r)).Add(u))
	}
}

// quadrantSinusoid is dearer than the other forms, but a sine and a cosine differ only in its last step.
func (d *Unary) quadrantSinusoid(argument string, quarters int) func(angle) *kernel.Node {
	d.Identity("%s = π(k + r)/2. Its sine and cosine are r S(r²) and C(r²), turned through k right angles.", argument)
	odd := d.Polynomial(d.stepSpec("s", "sin(%s)", 1, precise.Real.Sin))
	even := d.Polynomial(d.stepSpec("c", "cos(%s)", 0, precise.Real.Cos))
	return func(a angle) *kernel.Node {
		k, r := a.Reduce(0)
		halfTurn := k.LowBits().Shl(d.Word.Width()-2).Mask(d.SignBit()).Named("halfTurn", "negates both")
		sine, cosine := r.FlipSign(halfTurn).Mul(odd(r)).Named("sine", ""), even(r).FlipSign(halfTurn).Named("cosine", "")
		upright := k.LowBits().NoneOf(d.Int(1)).Named("upright", "or else a right angle is left to turn")
		if quarters == 0 {
			return upright.Select(sine, cosine)
		}
		return upright.Select(cosine, sine.FlipSign(d.Int(d.SignBit())))
	}
}

// Sine returns the function that takes an angle to its sine. The argument spells that angle.
func (d *Unary) Sine(argument string) func(angle) *kernel.Node {
	return d.sinusoid("sin", argument, 0)
}

// Cosine is as Sine.
func (d *Unary) Cosine(argument string) func(angle) *kernel.Node {
	return d.sinusoid("cos", argument, 1)
}

// Tangent returns the function that takes an angle in radians to its tangent.
func (d *Unary) Tangent() func(angle) *kernel.Node {
	if d.Rows() == 1 {
		d.Identity("tan x = r P(r²)/((r - 1/2)(r + 1/2)), where x = π(k + r).")
		spec := d.stepSpec("p", "(r² - 1/4) tan(%s)", 1, nil)
		spec.Exact = func(r precise.Real) precise.Real { return r.Sinpi().Div(r.Cospi()).Mul(r.Mul(r).Plus(-0.25)) }
		p := d.Polynomial(spec)
		return func(a angle) *kernel.Node {
			// The distances to the poles are reduced afresh, since 1/2 - r would cancel.
			k, r := a.Reduce(0)
			toPoles := a.from(k.Plus(0.5).Exact()).Named("before", "r - 1/2").
				Mul(a.from(k.Plus(-0.5).Exact()).Named("after", "r + 1/2"))
			return r.Mul(p(r)).Div(toPoles)
		}
	}
	d.Identity("tan x = (u t - v)/(u + v t), where x = π(k + r)/%v, u and v are cos and its derivative at πk/%[1]v, "+
		"and t = r P(r²).", d.halfTurnSteps())
	p := d.Polynomial(d.stepSpec("p", "tan(%s)", 1, precise.Real.Tan))
	return func(a angle) *kernel.Node {
		k, r := a.Reduce(0)
		u, v := d.tabulated(k, 1)
		t := r.Mul(p(r)).Named("t", "")
		return u.Mul(t).Sub(v).Div(v.Mul(t).Add(u))
	}
}

// TangentInHalfTurns returns tan(π(k + r)/N) as a quotient, whose zeros and poles have the signs of sinpi over cospi.
func (d *Unary) TangentInHalfTurns(k, r *kernel.Node) (numerator, denominator *kernel.Node) {
	d.signsZeros = true
	if d.Rows() > 1 {
		d.Identity("tan(πx) = (u + v t)/(v - u t), where x = (k + r)/%v, u and v are sin and cos of πk/%[1]v, and t "+
			"= r P(r²).", d.halfTurnSteps())
		u, v := d.tabulated(k, 0)
		t := r.Mul(d.Polynomial(d.stepSpec("p", "tan(%s)", 1, precise.Real.Tan))(r)).Named("t", "")
		return v.Mul(t).Add(u), v.Sub(u.Mul(t))
	}
	d.Identity("tan(πx) = r P(r²)/(1/4 - r²), where x = k + r.")
	spec := d.stepSpec("p", "(1/4 - r²) tan(%s)", 1, nil)
	spec.Exact = func(r precise.Real) precise.Real { return r.Tanpi().Mul(r.Mul(r).Neg().Plus(0.25)) }
	p := d.Polynomial(spec)(r)
	denominator = d.Number(0.25).Sub(r.Mul(r).MayBeExact()).MayBeExact()
	if d.Vector { // a zero's sign moves to the denominator, and adding 0 takes it from the numerator
		sign := k.LowBits().Shl(d.Word.Width()-1).Named("sign", "")
		r, denominator = r.FlipSign(sign).Plus(0), denominator.FlipSign(sign)
	}
	return r.Mul(p), denominator
}

type sineOverPiKey struct{}

// SineOverPi returns the whole k nearest to x, and sin(π(x - k))/π times a power of two.
func (d *Unary) SineOverPi(scale float64) (k, sine *kernel.Node) {
	k = d.X.Nearest("turns", "")
	rest := d.X.Sub(k).MayBeExact().Named("rest", "")
	return k, rest.Times(scale).MayBeExact().Mul(d.Polynomial(Spec{
		Key: sineOverPiKey{}, Name: "s", Formula: "sin(πr)/π", Variable: "rest", Low: -0.5, High: 0.5, Lead: 1, Even: true,
		Exact: func(r precise.Real) precise.Real { return r.Sinpi().Div(pi) },
	})(rest)).Named("sine", "")
}
