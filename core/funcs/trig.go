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
		describe: func(d *derivation) *kernel.Node {
			d.quarterTurns(0, d.Number(0).FlipSign(d.x.Sign()))
			return d.sine("πx")(d.halfTurns(d.x))
		},
	}
	cospi = &Function{
		Function: oracle.Cospi, Meaning: "cos(πx)", nearZero: levelsOff, periodic: true, leastTableBits: 2,
		describe: func(d *derivation) *kernel.Node {
			d.quarterTurns(1, d.Number(0))
			return d.cosine("πx")(d.halfTurns(d.x))
		},
	}
	sin = &Function{
		Function: oracle.Sin, Meaning: "the sine of x radians", nearZero: followsX, leastTableBits: 2, jointTableBits: byQuadrant,
		describe: func(d *derivation) *kernel.Node { return d.radians(d.sine("x")) },
	}
	cos = &Function{
		Function: oracle.Cos, Meaning: "the cosine of x radians", nearZero: levelsOff, leastTableBits: 2, jointTableBits: byQuadrant,
		describe: func(d *derivation) *kernel.Node { return d.radians(d.cosine("x")) },
	}
	tan = &Function{
		Function: oracle.Tan, Meaning: "the tangent of x radians", nearZero: followsX, leastTableBits: 2,
		describe: func(d *derivation) *kernel.Node { return d.radians(d.tangent()) },
	}
)

// quarterTurns records the exact cases of sin(πx + quarters π/2).
func (d *derivation) quarterTurns(quarters int64, zero *kernel.Node) {
	twice := d.x.Times(2).Exact().Named("twice", "")
	whole := twice.Nearest("whole", "")
	quarter := whole.LowBits().Offset(quarters).Named("quarter", "")
	peak := d.Number(1).FlipSign(quarter.Mask(2).Shl(d.Word.Width() - 2))
	d.paths.further.Zero = zero
	d.exactly(whole.Equal(twice), quarter.NoneOf(d.Int(1)).Select(zero, peak), "a zero or a peak")
}

// stepSpec is the spec of a function of the angle πr/N.
func (d *derivation) stepSpec(name, formula string, lead int, f func(angle precise.Real) precise.Real) Spec {
	step := pi.Over(d.halfTurnSteps())
	return Spec{
		Name: name, Formula: fmt.Sprintf(formula, "πr"+over(d.halfTurnSteps())), Variable: "r", Low: -0.5, High: 0.5, Lead: lead, Even: true,
		Exact: func(r precise.Real) precise.Real { return f(r.Mul(step)) },
	}
}

// tabulated returns the sine and cosine of k steps plus some quarter turns.
func (d *derivation) tabulated(k *kernel.Node, quarters int) (sin, cos *kernel.Node) {
	doc := fmt.Sprintf("holds sin(πk/%v).", d.halfTurnSteps())
	sines := d.column("sines", doc, func(k int) (precise.Real, string) {
		sine := precise.Of(float64(k) / d.halfTurnSteps()).Sinpi()
		return sine.Plus(0), fmt.Sprintf("k = %d", k) // adding 0 makes a zero positive
	})
	at := func(quarters int) *kernel.Node {
		return d.Lookup(sines, d.Row(k.LowBits().Named("kBits", "k, in the low bits").Offset(int64(quarters*d.rows()/4)), d.rows()), 0)
	}
	return at(quarters).Named("u", ""), at(quarters+1).Named("v", "")
}

// sinusoid returns sin(angle + quarters π/2), for 0 or 1 quarters.
func (d *derivation) sinusoid(name, argument string, quarters int) func(angle) *kernel.Node {
	if d.shape.TableBits == byQuadrant {
		return d.quadrantSinusoid(argument, quarters)
	}
	if d.rows() == 1 {
		d.method("%s(%s) = (-1)^k r P(r²), where %[2]s = π(k%s + r).", name, argument, []string{"", " + 1/2"}[quarters])
		p := d.polynomial(d.stepSpec("p", []string{"sin(%s)", "-sin(%s)"}[quarters], 1, func(a precise.Real) precise.Real {
			return a.Sin().Times(float64(1 - 2*quarters))
		}))
		return func(a angle) *kernel.Node {
			k, r := a.reduce(float64(quarters) / 2)
			return r.FlipSign(k.LowBits().Shl(d.Word.Width() - 1)).Mul(p(r))
		}
	}
	d.method("%[1]s(%[2]s) = u + u r² C(r²) + v r S(r²), where %[2]s = π(k + r)/%[3]v, and u and v are %[1]s and its derivative at πk/%[3]v.",
		name, argument, d.halfTurnSteps())
	even := d.polynomial(d.stepSpec("c", "cos(%s) - 1", 2, func(a precise.Real) precise.Real { return a.Cos().Plus(-1) }))
	odd := d.polynomial(d.stepSpec("s", "sin(%s)", 1, precise.Real.Sin))
	return func(a angle) *kernel.Node {
		k, r := a.reduce(0)
		u, v := d.tabulated(k, quarters)
		return v.Mul(r).Mul(odd(r)).Add(u.Mul(r.Mul(r)).Mul(even(r)).Add(u))
	}
}

// quadrantSinusoid is dearer than the other forms, but a sine and a cosine differ only in its last step.
func (d *derivation) quadrantSinusoid(argument string, quarters int) func(angle) *kernel.Node {
	d.method("%s = π(k + r)/2. Its sine and cosine are r S(r²) and C(r²), turned through k right angles.", argument)
	odd := d.polynomial(d.stepSpec("s", "sin(%s)", 1, precise.Real.Sin))
	even := d.polynomial(d.stepSpec("c", "cos(%s)", 0, precise.Real.Cos))
	return func(a angle) *kernel.Node {
		k, r := a.reduce(0)
		halfTurn := k.LowBits().Shl(d.Word.Width()-2).Mask(d.SignBit()).Named("halfTurn", "negates both")
		sine, cosine := r.FlipSign(halfTurn).Mul(odd(r)).Named("sine", ""), even(r).FlipSign(halfTurn).Named("cosine", "")
		upright := k.LowBits().NoneOf(d.Int(1)).Named("upright", "or else a right angle is left to turn")
		if quarters == 0 {
			return upright.Select(sine, cosine)
		}
		return upright.Select(cosine, sine.FlipSign(d.Int(d.SignBit())))
	}
}

func (d *derivation) sine(argument string) func(angle) *kernel.Node {
	return d.sinusoid("sin", argument, 0)
}
func (d *derivation) cosine(argument string) func(angle) *kernel.Node {
	return d.sinusoid("cos", argument, 1)
}

func (d *derivation) tangent() func(angle) *kernel.Node {
	if d.rows() == 1 {
		d.method("tan x = r P(r²)/((r - 1/2)(r + 1/2)), where x = π(k + r).")
		spec := d.stepSpec("p", "(r² - 1/4) tan(%s)", 1, nil)
		spec.Exact = func(r precise.Real) precise.Real { return r.Sinpi().Div(r.Cospi()).Mul(r.Mul(r).Plus(-0.25)) }
		p := d.polynomial(spec)
		return func(a angle) *kernel.Node {
			// The distances to the poles are reduced afresh, since 1/2 - r would cancel.
			k, r := a.reduce(0)
			toPoles := a.from(k.Plus(0.5).Exact()).Named("before", "r - 1/2").Mul(a.from(k.Plus(-0.5).Exact()).Named("after", "r + 1/2"))
			return r.Mul(p(r)).Div(toPoles)
		}
	}
	d.method("tan x = (u t - v)/(u + v t), where x = π(k + r)/%v, u and v are cos and its derivative at πk/%[1]v, and t = r P(r²).", d.halfTurnSteps())
	p := d.polynomial(d.stepSpec("p", "tan(%s)", 1, precise.Real.Tan))
	return func(a angle) *kernel.Node {
		k, r := a.reduce(0)
		u, v := d.tabulated(k, 1)
		t := r.Mul(p(r)).Named("t", "")
		return u.Mul(t).Sub(v).Div(v.Mul(t).Add(u))
	}
}
