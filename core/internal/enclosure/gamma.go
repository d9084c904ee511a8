package enclosure

import (
	"math/big"

	"github.com/oddmath/oddmath/internal/precise"
)

// This file has log Γ as a primitive, for a positive argument.

// lgammaAt allows for an absolute error too, since the function has zeros.
func lgammaAt(x *big.Float) interval {
	bits := x.Prec()
	switch {
	case x.Sign() == 0 || x.IsInf():
		return point(inf, bits)
	case x.Cmp(big.NewFloat(1)) == 0 || x.Cmp(big.NewFloat(2)) == 0:
		return point(0, bits)
	}
	return around(precise.FromBig(x).Lgamma()).add(around(precise.At(1, bits)).plus(-1))
}

func lgammaOver(u interval) (interval, bool) {
	// The function falls to its least value between these two points, and then rises. Near them its slope is below 1.
	const before, after, least, near = 1.46, 1.47, -0.1215, 0.125
	if u.sign() <= 0 {
		return u, false
	}
	y := lgammaAt(u.low)
	if u.isPoint() {
		return y, true
	}
	y = y.hull(lgammaAt(u.high))
	switch {
	case u.low.Cmp(big.NewFloat(after)) > 0 || u.high.Cmp(big.NewFloat(before)) < 0:
	case u.width().Cmp(big.NewFloat(near)) < 0:
		y.low = directed(u.bits(), false).Sub(y.low, u.width())
	default:
		y.low = float(least, u.bits())
	}
	return y, true
}

// lgammaTerm sums the series of the polygamma function: the nth coefficient is (-1)^n/n times the sum of (u + k)^-n over k.
// The formula of Euler and Maclaurin gives its tail. That series alternates, so what is left out is less than the next term.
func lgammaTerm(u interval, c []interval) interval {
	const direct, corrections = 32, 16
	n, sum := len(c), point(0, u.bits())
	for k := range direct {
		sum = sum.add(u.plus(float64(k)).power(-n))
	}
	y, order := u.plus(direct), float64(n)
	if n == 1 { // the sum has no limit, but less the logarithm it is -ψ(u)
		log, _ := logarithm.over(y)
		sum = sum.sub(log)
	} else {
		sum = sum.add(y.power(1 - n).over(order - 1))
	}
	sum = sum.add(y.power(-n).times(0.5))
	factor := y.power(-n - 1).times(order)
	for j := 1; j <= corrections; j++ {
		k, term := float64(2*j), factor.mul(around(precise.Stirling(j, u.bits())))
		if j == corrections {
			term = term.plusOrMinus()
		}
		sum, factor = sum.add(term), factor.mul(y.power(-2)).times((order+k-1)*(order+k)).over((k-1)*k)
	}
	return sum.over(order * float64(1-n%2*2))
}
