package precise

import (
	"math"
	"sync"
)

// guardBits are carried inside each function. They cover the rounding of a few thousand series
// terms, and the cancellation when an argument lies within 2^-40 of a zero of the function. So
// every function here is right to within a few units in the last place of its argument's precision.
const guardBits = 64

// guarded evaluates f with extra bits and rounds the result.
func (a Real) guarded(extra int, f func(Real) Real) Real {
	return f(a.WithBits(a.Bits() + guardBits + uint(max(extra, 0)))).WithBits(a.Bits())
}

// series sums term(0) = first, term(n) = term(n-1) * x * p / q, where p, q = ratio(n). Callers
// keep the final ratio below 1/2, so what is left out is less than the last term.
func series(first, x Real, ratio func(n float64) (p, q float64)) Real {
	sum, term := first, first
	for n := 1.0; term.Sign() != 0 && term.exponent() > sum.exponent()-int(sum.Bits()); n++ {
		p, q := ratio(n)
		term = term.Mul(x).Times(p).Over(q)
		sum = sum.Add(term)
	}
	return sum
}

// arcSeries returns atanh(x) for sign 1 and atan(x) for sign -1.
func arcSeries(x Real, sign float64) Real {
	return series(x, x.Mul(x), func(n float64) (float64, float64) { return sign * (2*n - 1), 2*n + 1 })
}

// constant remembers a number at each precision asked for.
func constant(compute func(one Real) Real) func(bits uint) Real {
	var known sync.Map
	return func(bits uint) Real {
		v, ok := known.Load(bits)
		if !ok {
			v, _ = known.LoadOrStore(bits, At(1, bits).guarded(0, compute))
		}
		return v.(Real)
	}
}

// Pi, Ln2 and Ln10 return the constants at a given precision.
var (
	Pi = constant(func(one Real) Real { // Machin's formula
		return arcSeries(one.Over(5), -1).Times(16).Sub(arcSeries(one.Over(239), -1).Times(4))
	})
	Ln2  = constant(func(one Real) Real { return arcSeries(one.Over(3), 1).Scale(1) })
	Ln10 = constant(func(one Real) Real { return one.Times(10).Log() })
)

// Expm1 returns e^a - 1.
func (a Real) Expm1() Real {
	if a.exponent() > 0 {
		return a.guarded(0, func(x Real) Real { return x.Exp().Plus(-1) })
	}
	return a.guarded(0, func(x Real) Real {
		return series(x, x, func(n float64) (float64, float64) { return 1, n + 1 })
	})
}

// Exp returns e^a, for a below 2^30. From about -2^30 down to -2^50 it underflows to 0.
func (a Real) Exp() Real {
	return a.guarded(a.exponent(), func(x Real) Real {
		k := math.Round(x.Float() / math.Ln2)
		return x.Sub(Ln2(x.Bits()).Times(k)).Expm1().Plus(1).Scale(int(k))
	})
}

// Exp2 returns 2^a, exactly if a is whole.
func (a Real) Exp2() Real {
	return a.guarded(0, func(x Real) Real {
		return x.Fraction().Mul(Ln2(x.Bits())).Exp().Scale(int(x.Trunc().Float()))
	})
}

// Exp10 returns 10^a.
func (a Real) Exp10() Real {
	return a.guarded(0, func(x Real) Real { return x.Mul(Ln10(x.Bits())).Exp() })
}

// Log returns the natural logarithm of a positive a.
func (a Real) Log() Real {
	return a.guarded(0, func(x Real) Real {
		e := x.Times(math.Sqrt2).exponent() - 1
		m := x.Scale(-e)
		return arcSeries(m.Plus(-1).Div(m.Plus(1)), 1).Scale(1).Add(Ln2(x.Bits()).Times(float64(e)))
	})
}

// Log2 returns the base-2 logarithm.
func (a Real) Log2() Real { return a.Log().Div(Ln2(a.Bits())) }

// Log10 returns the base-10 logarithm.
func (a Real) Log10() Real { return a.Log().Div(Ln10(a.Bits())) }

// Log1p returns log(1 + a).
func (a Real) Log1p() Real {
	return a.guarded(-a.exponent(), func(x Real) Real { return x.Plus(1).Log() })
}

// Sinh returns the hyperbolic sine.
func (a Real) Sinh() Real { return a.Expm1().Sub(a.Neg().Expm1()).Scale(-1) }

// Cosh returns the hyperbolic cosine.
func (a Real) Cosh() Real { return a.Exp().Add(a.Neg().Exp()).Scale(-1) }

// Tanh returns the hyperbolic tangent.
func (a Real) Tanh() Real { return a.Sinh().Div(a.Cosh()) }

// Sigmoid returns 1 / (1 + e^-a).
func (a Real) Sigmoid() Real {
	// Far out, one term of the sum is below the last place. Adding it would take a shift by its exponent.
	switch far := float64(a.Bits()); {
	case a.Float() > far:
		return a.like(1)
	case a.Float() < -far:
		return a.Exp()
	}
	return a.Neg().Exp().Plus(1).Inverse()
}

// Sinpi returns sin(πa), exactly if 2a is whole.
func (a Real) Sinpi() Real {
	return a.guarded(0, func(x Real) Real {
		k := x.Plus(math.Copysign(0.5, float64(x.Sign()))).Trunc()
		r := x.Sub(k)
		if k.Scale(-1).Fraction().Sign() != 0 {
			r = r.Neg()
		}
		r = r.Mul(Pi(x.Bits()))
		return series(r, r.Mul(r), func(n float64) (float64, float64) { return -1, 2 * n * (2*n + 1) })
	})
}

// Cospi returns cos(πa).
func (a Real) Cospi() Real {
	return a.guarded(a.exponent(), func(x Real) Real { return x.Plus(0.5).Sinpi() })
}

// Sin returns the sine.
func (a Real) Sin() Real {
	return a.guarded(a.exponent(), func(x Real) Real { return x.Div(Pi(x.Bits())).Sinpi() })
}

// Cos returns the cosine.
func (a Real) Cos() Real {
	return a.guarded(a.exponent(), func(x Real) Real { return x.Div(Pi(x.Bits())).Cospi() })
}

// Tan returns the tangent.
func (a Real) Tan() Real { return a.Sin().Div(a.Cos()) }

// Atan returns the arctangent.
func (a Real) Atan() Real {
	const halvings = 3 // of the angle, which leave a tangent below 1/5
	return a.guarded(0, func(x Real) Real {
		for range halvings {
			x = x.Div(x.Mul(x).Plus(1).Sqrt().Plus(1))
		}
		return arcSeries(x, -1).Scale(halvings)
	})
}

// Asin returns the arcsine.
func (a Real) Asin() Real {
	return a.guarded(0, func(x Real) Real {
		return x.Div(x.Plus(1).Mul(x.Neg().Plus(1)).Sqrt().Plus(1)).Atan().Scale(1)
	})
}

// Acos returns the arccosine.
func (a Real) Acos() Real {
	return a.guarded(0, func(x Real) Real { return x.Neg().Plus(1).Scale(-1).Sqrt().Asin().Scale(1) })
}

// Erf returns the error function, by the series whose terms are all of one sign.
func (a Real) Erf() Real {
	if x := a.Float(); x*x > float64(a.Bits()) { // 1 - erf is below e^-x², and so below the last place
		return a.like(float64(a.Sign()))
	}
	return a.guarded(0, func(x Real) Real {
		square := x.Mul(x)
		sum := series(x, square, func(n float64) (float64, float64) { return 2, 2*n + 1 })
		return sum.Mul(square.Neg().Exp()).Scale(1).Div(Pi(x.Bits()).Sqrt())
	})
}

// Cbrt returns the cube root.
func (a Real) Cbrt() Real {
	if a.Sign() == 0 {
		return a
	}
	return a.guarded(0, func(x Real) Real { return x.Abs().Log().Over(3).Exp().Times(float64(x.Sign())) })
}

// Tanpi returns tan(πa), away from its poles.
func (a Real) Tanpi() Real { return a.Sinpi().Div(a.Cospi()) }

// Asinh returns the inverse hyperbolic sine.
func (a Real) Asinh() Real {
	return a.guarded(-a.exponent(), func(x Real) Real {
		return x.Mul(x).Plus(1).Sqrt().Add(x.Abs()).Log().Times(float64(x.Sign()))
	})
}

// Acosh returns the inverse hyperbolic cosine.
func (a Real) Acosh() Real {
	return a.guarded(0, func(x Real) Real { return x.Plus(-1).Mul(x.Plus(1)).Sqrt().Add(x).Log() })
}

// Atanh returns the inverse hyperbolic tangent.
func (a Real) Atanh() Real { return a.Log1p().Sub(a.Neg().Log1p()).Scale(-1) }

// Erfc returns 1 - erf(a).
func (a Real) Erfc() Real {
	positive := max(a.Float(), 0)
	if positive*positive > float64(a.Bits()+guardBits) {
		// The asymptotic series alternates, and its terms fall to about e^-x², which is below the last place.
		return a.guarded(0, func(x Real) Real {
			square := x.Mul(x)
			sum := series(x.Inverse(), square.Inverse(), func(n float64) (float64, float64) { return 1 - 2*n, 2 })
			return sum.Mul(square.Neg().Exp()).Div(Pi(x.Bits()).Sqrt())
		})
	}
	return a.guarded(int(1.5*positive*positive), func(x Real) Real { return x.Erf().Neg().Plus(1) })
}

// Normal returns the probability that a standard normal variable is below a.
func (a Real) Normal() Real {
	return a.guarded(0, func(x Real) Real { return x.Div(x.like(2).Sqrt()).Neg().Erfc().Scale(-1) })
}

// GELUTanhFactors returns those of x and of x³ in 2 √(2/π) (x + 0.044715 x³).
func GELUTanhFactors(bits uint) (linear, third Real) {
	linear = Pi(bits).Over(8).Sqrt().Inverse()
	return linear, linear.Times(44715).Over(1e6)
}
