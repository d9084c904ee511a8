package precise

import (
	"math/big"
	"sync"
)

// bernoulli remembers B(0), B(2), B(4) and so on, and the coefficients that were made of them.
var bernoulli = struct {
	sync.Mutex
	even     []*big.Rat
	stirling map[[2]int]Real
}{even: []*big.Rat{big.NewRat(1, 1)}, stirling: map[[2]int]Real{}}

// Stirling returns B(2k)/(2k (2k - 1)), the coefficient of x^(1 - 2k) in Stirling's series.
func Stirling(k int, bits uint) Real {
	bernoulli.Lock()
	defer bernoulli.Unlock()
	key := [2]int{k, int(bits)}
	if known, ok := bernoulli.stirling[key]; ok {
		return known
	}
	// The sum of C(n + 1, j) B(j) over j up to n is 0, and the only odd term is B(1) = -1/2.
	for n := int64(2 * len(bernoulli.even)); len(bernoulli.even) <= k; n += 2 {
		sum := big.NewRat(-(n + 1), 2)
		for i, b := range bernoulli.even {
			choose := new(big.Rat).SetInt(new(big.Int).Binomial(n+1, int64(2*i)))
			sum.Add(sum, choose.Mul(choose, b))
		}
		bernoulli.even = append(bernoulli.even, sum.Quo(sum, big.NewRat(-(n+1), 1)))
	}
	bernoulli.stirling[key] = Real{new(big.Float).SetPrec(bits).SetRat(bernoulli.even[k])}.Over(float64(2 * k * (2*k - 1)))
	return bernoulli.stirling[key]
}

var logRootOfTwoPi = constant(func(one Real) Real { return Pi(one.Bits()).Scale(1).Log().Scale(-1) })

// Lgamma returns log |Γ(a)|, away from its poles.
func (a Real) Lgamma() Real {
	return a.guarded(0, func(x Real) Real {
		if x.Sign() < 0 { // Euler's reflection
			return Pi(x.Bits()).Div(x.Sinpi().Abs()).Log().Sub(x.Neg().Plus(1).Lgamma())
		}
		// Γ(x + 1) = x Γ(x) moves x to where the series has terms below the last place. For a
		// positive x, what it then leaves out is less than the next term.
		product := x.like(1)
		for start := float64(x.Bits() / 4); x.Float() < start; x = x.Plus(1) {
			product = product.Mul(x)
		}
		sum := x.Plus(-0.5).Mul(x.Log()).Sub(x).Add(logRootOfTwoPi(x.Bits())).Sub(product.Log())
		power, step := x.Inverse(), x.Mul(x).Inverse()
		for k := 1; ; k, power = k+1, power.Mul(step) {
			term := Stirling(k, x.Bits()).Mul(power)
			if sum = sum.Add(term); term.exponent() < -int(x.Bits()) {
				return sum
			}
		}
	})
}

// Gamma returns Γ(a), away from its poles, for |a| below 2^24.
func (a Real) Gamma() Real {
	return a.guarded(0, func(x Real) Real {
		if x.Sign() < 0 {
			return x.Lgamma().Exp().Times(float64(x.Sinpi().Sign()))
		}
		return x.Lgamma().Exp()
	})
}
