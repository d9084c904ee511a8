package oracle

import (
	"math"
	"math/big"
	"math/rand/v2"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/internal/precise"
)

func isWhole(y float64) bool { return y == math.Trunc(y) }

// powerSign is -1 for an odd power of a number with its sign bit set, and otherwise 1.
func powerSign(x, y float64) float64 {
	if math.Signbit(x) && isWhole(y) && !isWhole(y/2) {
		return -1
	}
	return 1
}

// binaryLog returns log2 |x^y|, within 2^-45.9 of itself.
func binaryLog(x, y float64) float64 { return float64(y * Log2.Approximate(math.Abs(x))) }

// Pow is x^y.
var Pow = &Binary{
	Name: "pow", Arguments: [2]string{"x", "y"}, HardCase: hardPower,
	SpecialValues: []string{
		"(x, ±0) = 1, even for NaN", "(1, y) = 1, even for NaN", "(-1, ±Inf) = 1",
		"(x, +Inf) = +Inf for |x| > 1, and +0 for |x| < 1", "(x, -Inf) = +0 for |x| > 1, and +Inf for |x| < 1",
		"(±0, y) = +0 for y > 0, and +Inf for y < 0, with the sign of x if y is odd",
		"(±Inf, y) = +Inf for y > 0, and +0 for y < 0, with the sign of x if y is odd",
		"(x, y) = NaN for finite x < 0 and finite y that is not whole",
	},
	special: func(x, y float64) (float64, bool) {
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
	estimate: func(x, y float64) float64 {
		t := max(-300, min(binaryLog(x, y), 300))
		whole := math.RoundToEven(t)
		head := float64(float32(t - whole))
		return powerSign(x, y) * format.Pow2(int(whole)) * Exp2.Approximate(head) * (1 + float64((t-whole-head)*math.Ln2))
	},
	besideBoundary: func(x, y float64) (float64, bool) {
		t := binaryLog(x, y)
		return powerSign(x, y) * (1 + math.Copysign(0x1p-30, t)), math.Abs(t) < 0x1p-30
	},
	exact: exactPower,
	rational: func(x, y float64) *big.Rat {
		power := rationalPower(math.Abs(x), y)
		if power != nil && powerSign(x, y) < 0 {
			power.Neg(power)
		}
		return power
	},
	precise: func(x, y precise.Real) precise.Real {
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

// hardPower returns an exact case or a tie, a result near the end of the range, or an x near 1 with a huge y.
func hardPower(f format.Format, random *rand.Rand) (x, y float64) {
	grid, bits := f.Odd(), f.FracBits+1
	ends := []int{grid.MaxExp + 1, grid.MinExp, grid.MinExp - bits, between(random, grid.MinExp-bits, grid.MaxExp)}
	exponent := float64(ends[between(random, 0, 3)])
	switch between(random, 0, 3) {
	case 0:
		x = f.Value(f.Round(1, format.ToZero) + uint32(between(random, -8, 8)))
	case 1:
		x = f.Value(uint32(between(random, 1, int(f.Largest()))))
	default:
		roots, n := 1<<between(random, 0, 3), between(random, 1, 15)
		root := float64(between(random, 0, 1<<min(bits/roots, (bits+1+n/2)/n)) | 1)
		root = math.Ldexp(root, int(exponent)/n-math.Ilogb(root)-between(random, 0, 1))
		for x = root; roots > 1; roots /= 2 {
			x *= x
			y++
		}
		return x, math.Ldexp(float64(n), -int(y))
	}
	if x == 1 || !(x > 0 && x < inf) {
		return x, exponent
	}
	return x, exponent / binaryLog(x, 1)
}
