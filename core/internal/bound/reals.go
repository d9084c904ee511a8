package bound

import (
	"math"

	"github.com/oddmath/oddmath/core/internal/taylor"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// Reals is exact arithmetic over a box, in which a function is defined. Its only identities are the periods and the
// addition laws. It knows nothing of how a graph reduces its argument.
type Reals struct{ r *run }

// Real is one of its values.
type Real struct {
	*number
	r *run
	// log stands in for the number, if nothing else is known of it.
	log *number
}

func (m Reals) real(v *number) Real { return Real{number: v, r: m.r} }

// Value returns that of an input.
func (m Reals) Value(n *kernel.Node) Real { return m.real(m.r.number(n)) }

// Constant returns a number.
func (m Reals) Constant(x precise.Real) Real {
	model := taylor.Of(x)
	return m.real(&number{model: model, Interval: model.Range(), bits: manyBits})
}

// WithLog returns the number that has a natural logarithm. Log is the only operation that it takes.
func (m Reals) WithLog(log Real) Real { return Real{r: m.r, log: log.number} }

func (a Real) with(v *number) Real { return Real{number: v, r: a.r} }

// Add returns a + b.
func (a Real) Add(b Real) Real { return a.with(a.r.sum(a.number, b.number)) }

// Sub returns a - b.
func (a Real) Sub(b Real) Real { return a.with(a.r.sum(a.number, b.negated())) }

// Mul returns a b.
func (a Real) Mul(b Real) Real { return a.with(a.r.product(a.number, b.number)) }

// Div returns a/b.
func (a Real) Div(b Real) Real { return a.Mul(a.with(a.r.inverse(b.number))) }

// Times returns a x.
func (a Real) Times(x precise.Real) Real { return a.Mul(Reals{a.r}.Constant(x)) }

// Abs returns the magnitude.
func (a Real) Abs() Real { return a.with(a.r.magnitude(a.number)) }

// Sqrt returns the square root.
func (a Real) Sqrt() Real { return a.with(a.r.root(a.number)) }

// Within returns a number that is off a by at most some distance.
func (a Real) Within(distance float64) Real {
	return a.Add(a.with(a.r.unknown(distance)))
}

func (a Real) apply(f func(taylor.Model) (taylor.Model, bool)) Real {
	v := a.r.unscaled(a.number)
	model, converged := f(v.model)
	return a.with(a.r.expanded(v, degree{}, model, converged))
}

var ln2, pi = precise.Ln2(precise.DefaultBits), precise.Pi(precise.DefaultBits)

// lessScale returns e^a/2^e - 1, for the problem's e.
func (a Real) lessScale() Real {
	return a.Sub(a.with(a.r.exponent()).Times(ln2)).apply(taylor.Model.Expm1)
}

// ScaledExp returns e^a over the problem's 2^e.
func (a Real) ScaledExp() Real { return a.lessScale().Add(a.with(constant(1))) }

// ScaledExpm1 returns e^a - 1 over the problem's 2^e.
func (a Real) ScaledExpm1() Real {
	return a.lessScale().Add(a.with(constant(1)).Sub(a.with(a.r.twoToThe(a.r.exponent().negated()))))
}

// Log returns the natural logarithm.
func (a Real) Log() Real {
	if a.log != nil {
		return a.with(a.log)
	}
	if !a.r.isAligned(a.number) || a.Low <= 0 {
		a.r.halve("needs the logarithm of a number that may not be positive", a.number)
	}
	binade := math.Logb(float64(a.Low * math.Sqrt2))
	significand := a.scaled(math.Ldexp(1, -int(binade)))
	significand.degree = degree{}
	exponent := a.with(a.r.logScale).Mul(a.with(constant(float64(a.degree.ofScale)))).Add(a.with(constant(binade)))
	return a.with(significand).Sub(a.with(constant(1))).apply(taylor.Model.Log1p).Add(exponent.Times(ln2))
}

// Log1p returns log(1 + a).
func (a Real) Log1p() Real {
	switch {
	case !a.degree.isZero():
		return a.Log().Add(a.with(a.r.inverse(a.number)).apply(taylor.Model.Log1p))
	case a.Low < -0.5:
		return a.Add(a.with(constant(1))).Log()
	}
	return a.apply(taylor.Model.Log1p)
}

// lessPeriods takes a period off a, as many times as the box's unknown whole number says, if that leaves it narrower.
func (a Real) lessPeriods(period precise.Real) Real {
	if a.r.rounding == nil {
		return a
	}
	less := a.Sub(a.with(a.r.rounding.quotient).Times(period))
	if less.High-less.Low < a.High-a.Low {
		return less
	}
	return a
}

// Sincos returns the sine and the cosine.
func (a Real) Sincos() (sin, cos Real) {
	v := a.r.unscaled(a.lessPeriods(pi.Scale(1)).number)
	sine, cosine, converged := v.model.Sincos()
	return a.with(a.r.expanded(v, degree{}, sine, converged)), a.with(a.r.expanded(v, degree{}, cosine, converged))
}

// Tan returns the tangent.
func (a Real) Tan() Real {
	if byHalves := a.lessPeriods(pi); byHalves.High-byHalves.Low < 1 {
		a = byHalves
	}
	sin, cos := a.Sincos()
	return sin.Div(cos)
}

// Atan2 returns the angle of the point (x, a), for an a that is not 0.
func (a Real) Atan2(x Real) Real {
	m, turn := Reals{a.r}, pi
	if a.Smallest() == 0 {
		a.r.halve("needs the angle of a point that may be on the x axis", a.number)
	}
	if a.High < 0 {
		turn = pi.Neg()
	}
	switch {
	case a.Smallest() > x.Largest()/2:
		return m.Constant(turn.Scale(-1)).Sub(x.Div(a).apply(taylor.Model.Atan))
	case x.High < 0:
		return m.Constant(turn).Add(a.Div(x).apply(taylor.Model.Atan))
	}
	return a.Div(x).apply(taylor.Model.Atan)
}

// Atan returns the arctangent of a number that is not 0.
func (a Real) Atan() Real { return a.Atan2(a.with(constant(1))) }
