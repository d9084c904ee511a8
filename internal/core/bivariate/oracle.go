package bivariate

import (
	"fmt"
	"math"
	"math/big"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/precise"
)

// Oracle gives the correctly rounded value at a pair of float32s. It shares nothing with the kernels.
type Oracle struct {
	// Special gives the value, or a float64 that rounds as it does, where an argument alone decides it.
	// The others take only the remaining pairs.
	Special func(a, b float64) (float64, bool)
	// Estimate has a relative error below estimateError, or else has overflowed or underflowed on every grid.
	Estimate func(a, b float64) float64
	// hugging gives a number that rounds as the value does, where that is plainly just off a simple one.
	hugging func(a, b float64) (float64, bool)
	// Exact gives every value within float32's range that a grid could hold.
	Exact func(a, b float64) (float64, bool)
	// Rational, if the function has other rational values, is as for a function of one argument.
	Rational func(a, b float64) *big.Rat
	// Precise gives the value at the precision of its arguments, if it is within 2^±(2^20).
	Precise func(a, b precise.Real) precise.Real
}

const estimateError = 0x1p-37

// Odd returns the value rounded to odd, on a grid of at most 25 fraction bits within float32's range.
func (o *Oracle) Odd(a, b float64, grid format.Grid) float64 {
	if v, ok := o.Special(a, b); ok {
		return grid.RoundToOdd(v)
	}
	v := o.Estimate(a, b)
	if odd := grid.RoundToOdd(v * (1 - estimateError)); odd == grid.RoundToOdd(v*(1+estimateError)) {
		return odd
	}
	if v, ok := o.hugging(a, b); ok {
		return grid.RoundToOdd(v)
	}
	if v, ok := o.Exact(a, b); ok {
		return grid.RoundToOdd(v)
	}
	const maxBits, slackBits = 1 << 12, 16
	for bits := uint(96); bits <= maxBits; bits *= 2 {
		y := o.Precise(precise.At(a, bits), precise.At(b, bits))
		slack := y.Scale(slackBits - int(bits))
		if odd := grid.RoundToOdd(y.Sub(slack).OddFloat()); odd == grid.RoundToOdd(y.Add(slack).OddFloat()) {
			return odd
		}
	}
	panic(fmt.Sprintf("bivariate: the value at %x and %x looks exact, but is not listed as an exact case", a, b))
}

var inf, nan = math.Inf(1), format.QuietNaN()

func isWhole(y float64) bool { return y == math.Trunc(y) }

// powerSign is -1 for an odd power of a number with its sign bit set, and otherwise 1.
func powerSign(x, y float64) float64 {
	if math.Signbit(x) && isWhole(y) && !isWhole(y/2) {
		return -1
	}
	return 1
}

// binaryLog returns log2 |x^y|, within 2^-45.9 of itself.
func binaryLog(x, y float64) float64 { return float64(y * oracle.Log2.Approximate(math.Abs(x))) }

var powOracle = Oracle{
	Special: func(x, y float64) (float64, bool) {
		switch a := math.Abs(x); {
		case y == 0 || x == 1 || x == -1 && math.IsInf(y, 0):
			return 1, true
		case x != x || y != y:
			return nan, true
		case a == 0 || a == inf || math.IsInf(y, 0):
			if (a < 1) == (y < 0) {
				return powerSign(x, y) * inf, true
			}
			return math.Copysign(0, powerSign(x, y)), true
		case x == -1 && isWhole(y):
			return powerSign(x, y), true
		}
		return nan, x < 0 && !isWhole(y)
	},
	// Where it matters |t| < 152, so t is within 2^-38.6, and 2^t within 2^-39 of itself. The rest add under 2^-45.
	Estimate: func(x, y float64) float64 {
		t := max(-300, min(binaryLog(x, y), 300))
		whole := math.RoundToEven(t)
		head := float64(float32(t - whole))
		return powerSign(x, y) * format.Pow2(int(whole)) * oracle.Exp2.Approximate(head) * (1 + float64((t-whole-head)*math.Ln2))
	},
	hugging: func(x, y float64) (float64, bool) {
		t := binaryLog(x, y)
		return powerSign(x, y) * (1 + math.Copysign(0x1p-30, t)), math.Abs(t) < 0x1p-30
	},
	Exact: exactPower,
	Rational: func(x, y float64) *big.Rat {
		power := oracle.RationalPower(math.Abs(x), y)
		if power != nil && powerSign(x, y) < 0 {
			power.Neg(power)
		}
		return power
	},
	Precise: func(x, y precise.Real) precise.Real {
		return x.Abs().Log().Mul(y).Exp().Times(powerSign(x.Float(), y.Float()))
	},
}

// exactPower writes |x| as an odd m times 2^e. A power n/2^k is rational only if k square roots are.
func exactPower(x, y float64) (float64, bool) {
	sign := powerSign(x, y)
	m, e := math.Frexp(math.Abs(x))
	for !isWhole(m) {
		m, e = 2*m, e-1
	}
	for ; !isWhole(y); y *= 2 {
		if m = math.Sqrt(m); !isWhole(m) || e%2 != 0 {
			return 0, false
		}
		e /= 2
	}
	power := 1.0
	for n := 0.0; m > 1 && n < y && power < 0x1p53; n++ {
		power *= m
	}
	if exponent := float64(e) * y; (m == 1 || y > 0) && power < 0x1p53 && math.Abs(exponent) < 900 {
		return sign * math.Ldexp(power, int(exponent)), true
	}
	return 0, false
}

// arcOracle is that of atan2, where a half turn measures π or 1. By the Lindemann-Weierstrass
// theorem and Niven's, an angle off the axes is exact only on a diagonal, and in half turns.
func arcOracle(halfTurn float64) Oracle {
	// unfold takes the angle within an octant to the angle of the point.
	unfold := func(y, x, angle float64) float64 {
		if math.Abs(y) > math.Abs(x) {
			angle = float64(halfTurn/2) - angle
		}
		if math.Signbit(x) {
			angle = halfTurn - angle
		}
		return math.Copysign(angle, y)
	}
	slope := func(y, x float64) float64 { return min(math.Abs(x), math.Abs(y)) / max(math.Abs(x), math.Abs(y)) }
	return Oracle{
		Special: func(y, x float64) (float64, bool) {
			switch {
			case x != x || y != y:
				return nan, true
			case y != 0 && math.Abs(x) == math.Abs(y):
				return unfold(y, x, halfTurn/4), true
			case x == 0 || y == 0 || math.IsInf(x, 0) || math.IsInf(y, 0):
				return unfold(y, x, 0), true
			}
			return 0, false
		},
		// The slope is within 2^-53, and its first-order correction within 2^-48. Unfolding loses no accuracy.
		Estimate: func(y, x float64) float64 {
			angle := slope(y, x)
			if head := float64(float32(angle)); angle > 0x1p-30 {
				angle = oracle.Atan.Approximate(head) + (angle-head)/(1+float64(head*head))
			}
			return unfold(y, x, float64(angle*(halfTurn/math.Pi)))
		},
		// A tiny angle is just under its slope, and a slope that is not on a grid is 2^-50 of itself off it.
		hugging: func(y, x float64) (float64, bool) {
			if q := slope(y, x); x > math.Abs(y) {
				return math.Copysign(q*(1-0x1p-51), y), q < 0x1p-30 && halfTurn != 1
			}
			return unfold(y, x, 0x1p-32), slope(y, x) < 0x1p-30
		},
		Exact: func(_, _ float64) (float64, bool) { return 0, false },
		Precise: func(y, x precise.Real) precise.Real {
			angle, pi := y.Div(x).Abs().Atan(), precise.Pi(x.Bits())
			if x.Sign() < 0 {
				angle = pi.Sub(angle)
			}
			if halfTurn == 1 {
				angle = angle.Div(pi)
			}
			return angle.Times(float64(y.Sign()))
		},
	}
}

func length(x, y float64) float64 { return math.Sqrt(float64(x*x) + float64(y*y)) }

func sumOfSquares(x, y precise.Real) precise.Real { return x.Mul(x).Add(y.Mul(y)) }

var hypotOracle = Oracle{
	Special: func(x, y float64) (float64, bool) {
		switch {
		case math.IsInf(x, 0) || math.IsInf(y, 0):
			return inf, true
		case x != x || y != y:
			return nan, true
		}
		return math.Abs(x + y), x == 0 || y == 0
	},
	Estimate: length,
	hugging: func(x, y float64) (float64, bool) {
		long := max(math.Abs(x), math.Abs(y))
		return long * (1 + 0x1p-30), min(math.Abs(x), math.Abs(y)) < long*0x1p-14
	},
	Exact: func(x, y float64) (float64, bool) {
		const bits = 640 // enough for any two squares
		root := precise.At(length(x, y), bits)
		return root.Float(), sumOfSquares(precise.At(x, bits), precise.At(y, bits)).Sub(root.Mul(root)).Sign() == 0
	},
	Precise: func(x, y precise.Real) precise.Real { return sumOfSquares(x, y).Sqrt() },
}
