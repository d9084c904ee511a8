package precise

import "testing"

// Each function is checked against its inverse or an identity, so the tests need no stored digits.
func TestIdentitiesHoldToTheLastBits(t *testing.T) {
	identities := map[string]func(x Real) Real{
		"exp, log":     func(x Real) Real { return x.Log().Exp() },
		"exp2, log2":   func(x Real) Real { return x.Log2().Exp2() },
		"exp10, log10": func(x Real) Real { return x.Log10().Exp10() },
		"expm1, log1p": func(x Real) Real { return x.Expm1().Log1p() },
		"sin, asin":    func(x Real) Real { return x.Asin().Sin() },
		"cos, acos":    func(x Real) Real { return x.Acos().Cos() },
		"tan, atan":    func(x Real) Real { return x.Atan().Tan() },
		"cbrt":         func(x Real) Real { return x.Mul(x).Mul(x).Cbrt() },
		"cosh, sinh":   func(x Real) Real { return x.Cosh().Mul(x.Cosh()).Sub(x.Sinh().Mul(x.Sinh())).Mul(x) },
		"tanh, sigmoid": func(x Real) Real {
			return x.Times(2).Sigmoid().Times(2).Sub(x.Tanh()).Mul(x)
		},
	}
	for name, identity := range identities {
		for _, v := range []float64{0.03125, 0.3, 0.75, 0.999} {
			x := At(v, 300)
			if miss := identity(x).Sub(x); miss.Sign() != 0 && miss.exponent() > x.exponent()-290 {
				t.Errorf("%s at %v is off by 2^%d", name, v, miss.exponent())
			}
		}
	}
}

func TestOddFloatMarksWhatItCutsOff(t *testing.T) {
	for want, v := range map[float64]Real{1: Of(1), 1 + 0x1p-52: Of(1).Plus(0x1p-100),
		1 - 0x1p-53: Of(1).Plus(-0x1p-100), 0x1p-1074: Of(1).Scale(-5000)} {
		if got := v.OddFloat(); got != want {
			t.Errorf("got %x, want %x", got, want)
		}
	}
}

// At the lower precision each takes its way for large arguments, and at the higher its usual one.
func TestTheWaysForLargeArgumentsAgreeWithTheUsual(t *testing.T) {
	const low, high = 100, 600
	for name, c := range map[string]struct {
		f func(Real) Real
		x float64
	}{"erfc": {Real.Erfc, 13}, "sigmoid above": {Real.Sigmoid, 101}, "sigmoid below": {Real.Sigmoid, -101}} {
		want := c.f(At(c.x, high))
		if miss := c.f(At(c.x, low)).Sub(want); miss.exponent() > want.exponent()-low+2 {
			t.Errorf("%s is off by 2^%d of itself", name, miss.exponent()-want.exponent())
		}
	}
}
