package bound

import (
	"github.com/oddmath/oddmath/core/internal/taylor"
	"github.com/oddmath/oddmath/internal/precise"
)

// This file defines further functions of a Real by those of reals.go.

// Plus returns a + x.
func (a Real) Plus(x float64) Real { return a.Add(a.with(constant(x))) }

// Neg returns -a.
func (a Real) Neg() Real { return a.with(a.negated()) }

// Half returns a/2.
func (a Real) Half() Real { return a.with(a.scaled(0.5)) }

// cathetus returns √(1 - a²).
func (a Real) cathetus() Real { return a.Neg().Plus(1).Mul(a.Plus(1)).Sqrt() }

// Asin returns the arcsine of a number that is not 0.
func (a Real) Asin() Real { return a.Atan2(a.cathetus()) }

// Acos returns the arccosine.
func (a Real) Acos() Real { return a.cathetus().Atan2(a) }

// scaledHyperbolic returns (e^a + sign e^-a)/2 over the problem's 2^e.
func (a Real) scaledHyperbolic(sign float64) Real {
	e := a.with(a.r.exponent())
	r, down := a.Sub(e.Times(ln2)), a.with(a.r.twoToThe(e.scaled(-2)).scaled(sign))
	return r.apply(taylor.Model.Expm1).Add(r.Neg().apply(taylor.Model.Expm1).Mul(down)).Add(down.Plus(1)).Half()
}

// ScaledSinh returns the hyperbolic sine over the problem's 2^e.
func (a Real) ScaledSinh() Real { return a.scaledHyperbolic(-1) }

// ScaledCosh returns the hyperbolic cosine over the problem's 2^e.
func (a Real) ScaledCosh() Real { return a.scaledHyperbolic(1) }

// Tanh returns the hyperbolic tangent.
func (a Real) Tanh() Real {
	g := a.with(a.scaled(-2)).apply(taylor.Model.Expm1)
	return g.Neg().Div(g.Plus(2))
}

// logOfSum returns log(a + √(a² + x)), for a positive a.
func (a Real) logOfSum(x float64) Real {
	if a.degree.isZero() {
		return a.Add(a.Mul(a).Plus(x).Sqrt()).Log()
	}
	return a.Log().Add(a.with(constant(x)).Div(a.Mul(a)).Plus(1).Sqrt().Plus(1).Log())
}

// Asinh returns the inverse hyperbolic sine of a positive number.
func (a Real) Asinh() Real { return a.logOfSum(1) }

// Acosh returns the inverse hyperbolic cosine.
func (a Real) Acosh() Real {
	if a.degree.isZero() { // a² - 1 would lose the models' own precision near 1
		return a.Add(a.Plus(-1).Mul(a.Plus(1)).Sqrt()).Log()
	}
	return a.logOfSum(-1)
}

// Atanh returns the inverse hyperbolic tangent.
func (a Real) Atanh() Real { return a.Log1p().Sub(a.Neg().Log1p()).Half() }

// ScaledCbrt returns the cube root of a positive number over the problem's 2^e.
func (a Real) ScaledCbrt() Real { return a.Log().Times(precise.Of(3).Inverse()).ScaledExp() }

// Erf returns the error function.
func (a Real) Erf() Real { return a.apply(taylor.Model.Erf) }

// LogErfc returns log(1 - erf a).
func (a Real) LogErfc() Real {
	if a.Low < 0.5 {
		return a.Erf().Neg().Log1p()
	}
	return a.apply(taylor.Model.ScaledErfc).Log().Sub(a.Mul(a))
}

// Lgamma returns log Γ(a), for a positive a.
func (a Real) Lgamma() Real { return a.apply(taylor.Model.Lgamma) }
