package oracle

import (
	"math"
	"math/big"
)

// maxRationalBits keeps exact arithmetic quick.
const maxRationalBits = 1 << 16

// fraction returns an f(x) that is rational but no float64. It returns nil for any other, and may if
// the fraction takes more than 2^16 bits.
func (f *Function) fraction(x float64) *big.Rat {
	if f.rational == nil {
		return nil
	}
	return f.rational(x)
}

// rationalPower is fraction for x^y, where x is positive and both are finite. A power n/2^k is
// rational only if k square roots are.
func rationalPower(x, y float64) *big.Rat {
	for ; y != math.Trunc(y); y *= 2 {
		root, exact := exactSqrt(x)
		if !exact {
			return nil
		}
		x = root
	}
	base := new(big.Rat).SetFloat64(x)
	if float64(max(base.Num().BitLen(), base.Denom().BitLen()))*math.Abs(y) > maxRationalBits {
		return nil
	}
	n := big.NewInt(int64(math.Abs(y)))
	power := new(big.Rat).SetFrac(new(big.Int).Exp(base.Num(), n, nil), new(big.Int).Exp(base.Denom(), n, nil))
	if y < 0 {
		power.Inv(power)
	}
	return power
}

// powerPlus is the rational rule of base^x + addend.
func powerPlus(base float64, addend int64) func(float64) *big.Rat {
	return func(x float64) *big.Rat {
		power := rationalPower(base, x)
		if power == nil {
			return nil
		}
		return power.Add(power, big.NewRat(addend, 1))
	}
}

func factorialOfOneLess(x float64) *big.Rat {
	const largest = 5000 // whose factorial has 54,000 bits
	if x != math.Trunc(x) || x > largest {
		return nil
	}
	return new(big.Rat).SetInt(new(big.Int).MulRange(1, int64(x)-1))
}

// sixthsAtHalf is the rational rule of an angle in half turns. By Niven's theorem, only ±1/2 has one that is no float64.
func sixthsAtHalf(atMinusHalf, atHalf int64) func(float64) *big.Rat {
	return func(x float64) *big.Rat {
		return map[float64]*big.Rat{-0.5: big.NewRat(atMinusHalf, 6), 0.5: big.NewRat(atHalf, 6)}[x]
	}
}
