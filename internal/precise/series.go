package precise

// This file has the Taylor coefficients of functions that have no simple ones.

// ScaledErfcSeries returns those of g(x) = erfc(x) e^(x²) about c. They follow from g' = 2xg - 2/√π, which loses up to
// log2(2c² + 2) bits a term.
func ScaledErfcSeries(c Real, terms int) []Real {
	before, series := Pi(c.Bits()).Sqrt().Inverse().Neg(), []Real{c.Erfc().Mul(c.Mul(c).Exp())}
	for n := 1; n < terms; n++ {
		before, series = series[n-1], append(series, c.Mul(series[n-1]).Add(before).Over(float64(n)/2))
	}
	return series
}

// LgammaSeries returns those of log Γ(c (1 + v)) in v, for a positive c and at most a quarter as many terms as c has bits.
// The nth is (-1)^n/n times the sum of (c/(c + k))^n over all k from 0. The formula of Euler and Maclaurin gives that sum's
// tail, and for n = 1 gives -c ψ(c) in its place.
func LgammaSeries(c Real, terms int) []Real {
	sums, y := make([]Real, terms), c
	for n := range sums {
		sums[n] = c.like(0)
	}
	for ; y.Float() < float64(c.Bits()*3/8); y = y.Plus(1) {
		ratio := c.Div(y)
		for n, power := 1, ratio; n < terms; n, power = n+1, power.Mul(ratio) {
			sums[n] = sums[n].Add(power)
		}
	}
	series, ratio, step := []Real{c.Lgamma()}, c.Div(y), y.Mul(y).Inverse()
	for n, power := 1.0, ratio; int(n) < terms; n, power = n+1, power.Mul(ratio) {
		tail := y.Mul(y.Log()).Neg()
		if n > 1 {
			tail = y.Over(n - 1)
		}
		factor := y.Inverse().Times(n)
		for j := 1; factor.Mul(Stirling(j, c.Bits())).exponent() > 8-int(c.Bits()); j++ {
			k := float64(2 * j)
			tail = tail.Add(factor.Mul(Stirling(j, c.Bits())))
			factor = factor.Mul(step).Times((n + k - 1) * (n + k)).Over((k - 1) * k)
		}
		series = append(series, sums[int(n)].Add(power.Mul(tail.Plus(0.5))).Over(n*float64(1-int(n)%2*2)))
	}
	return series
}
