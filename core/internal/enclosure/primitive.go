package enclosure

import (
	"math"
	"math/big"

	"github.com/oddmath/oddmath/internal/precise"
)

// primitive is one of the few functions that all others are written with.
type primitive struct {
	// over returns its range, or false if it may be undefined in u.
	over func(u interval) (interval, bool)
	// term returns the range over u of its next Taylor coefficient, given those before.
	term func(u interval, before []interval) interval
}

// expand returns the ranges of so many Taylor coefficients, or nil if they have no bounds.
func (g primitive) expand(u interval, n int) []interval {
	value, ok := g.over(u)
	if !ok || !u.isFinite() || !value.isFinite() {
		return nil
	}
	c := []interval{value}
	for len(c) < n {
		c = append(c, g.term(u, c))
	}
	return c
}

// monotone is a function that only rises or only falls, on all of the line from a point up.
type monotone struct {
	at func(precise.Real) precise.Real
	// from is where its domain starts, and atZero its value at 0 if that is inside.
	from, atZero float64
	// limits are those at the ends of its domain. NaN stands for one that is irrational, and is approached as 1/x falls.
	limits [2]float64
	// reach is the magnitude from which it is not computed.
	reach float64
}

// bounds returns an interval that holds the value, or the limit, at x.
func (m monotone) bounds(x *big.Float) interval {
	bits, side := x.Prec(), (x.Sign()+1)/2
	argument, tiny := precise.FromBig(x), -2*int(bits)
	beyond := m.reach != 0 && new(big.Float).Abs(x).Cmp(big.NewFloat(m.reach)) > 0
	switch exponent := x.MantExp(nil); {
	case x.Cmp(big.NewFloat(m.from)) == 0 && !math.IsNaN(m.limits[0]):
		return point(m.limits[0], bits)
	case x.Sign() == 0:
		return point(m.atZero, bits)
	case math.IsNaN(m.limits[side]) && (x.IsInf() || exponent > -tiny):
		return around(m.at(precise.At(float64(x.Sign()), bits).Scale(-tiny)))
	case x.IsInf():
		return point(m.limits[side], bits)
	case beyond:
		return m.bounds(float(float64(x.Sign())*m.reach, bits)).hull(point(m.limits[side], bits))
	case m.atZero == 0 && exponent < tiny: // it is proportional to x, to the last place
		return around(m.at(argument.Scale(tiny - exponent)).Scale(exponent - tiny))
	}
	y := around(m.at(argument))
	if m.from < 0 && !math.IsNaN(m.limits[side]) { // which tells on which side of a limit a value lies, however near it is
		known := point(m.atZero, bits).hull(point(m.limits[side], bits))
		y = interval{greater(y.low, known.low), lesser(y.high, known.high)}
	}
	return y
}

func (m monotone) over(u interval) (interval, bool) {
	if start := u.low.Cmp(big.NewFloat(m.from)); start < 0 || start == 0 && u.isPoint() {
		return u, false
	}
	if u.isPoint() {
		return m.bounds(u.low), true
	}
	return m.bounds(u.low).hull(m.bounds(u.high)), true
}

var (
	inf = math.Inf(1)
	nan = math.NaN()

	exponential = monotone{at: precise.Real.Exp, from: -inf, atZero: 1, limits: [2]float64{0, inf}, reach: 1 << 16}
	logarithm   = monotone{at: precise.Real.Log, atZero: nan, limits: [2]float64{-inf, inf}}
)

func pi(bits uint) interval { return around(precise.Pi(bits)) }

// primitives are the built-in functions that have no unfolding. Each recurrence follows from a differential equation.
var primitives = map[string]primitive{
	"exp":   {exponential.over, exponentialTerm(0)},
	"expm1": {monotone{at: precise.Real.Expm1, from: -inf, limits: [2]float64{-1, inf}, reach: 1 << 16}.over, exponentialTerm(1)},
	"log":   {logarithm.over, logarithmTerm(0)},
	"log1p": {monotone{at: precise.Real.Log1p, from: -1, limits: [2]float64{-inf, inf}}.over, logarithmTerm(1)},
	"sinpi": {sinpiOver, sinpiTerm},
	"atan":  {monotone{at: precise.Real.Atan, from: -inf, limits: [2]float64{nan, nan}}.over, arcTerm(-1)},
	"asinh": {monotone{at: precise.Real.Asinh, from: -inf, limits: [2]float64{-inf, inf}}.over, arcTerm(-0.5)},
	"erf":   {monotone{at: precise.Real.Erf, from: -inf, limits: [2]float64{-1, 1}, reach: 256}.over, errorTerm(1)},
	"erfc":  {monotone{at: precise.Real.Erfc, from: -inf, atZero: 1, limits: [2]float64{2, 0}, reach: 256}.over, errorTerm(-1)},
	// Its unfolding serves a negative argument.
	"lgamma": {lgammaOver, lgammaTerm},
}

func exponentialTerm(offset float64) func(interval, []interval) interval {
	return func(_ interval, c []interval) interval {
		if len(c) == 1 {
			return c[0].plus(offset)
		}
		return c[len(c)-1].over(float64(len(c)))
	}
}

func logarithmTerm(offset float64) func(interval, []interval) interval {
	return func(u interval, c []interval) interval {
		return u.plus(offset).inverse().neg().power(len(c)).over(-float64(len(c)))
	}
}

// square is narrower than a product, where u holds 0.
func square(u interval) interval {
	product := u.mul(u)
	if product.low.Sign() < 0 {
		product.low = float(-0x1p-1000, u.bits())
	}
	return product
}

// arcTerm serves a function whose derivative is (1 + u²)^a, so that (1 + u²) f” = 2a u f'.
func arcTerm(a float64) func(interval, []interval) interval {
	return func(u interval, c []interval) interval {
		n, base := float64(len(c)), square(u).plus(1)
		if n == 1 {
			slope, _ := powerOf(point(a, u.bits()), new(big.Rat).SetFloat64(a)).over(base)
			return slope
		}
		first, second := c[len(c)-1].mul(u).times(2*(n-1)*(a-n+2)), c[len(c)-2].times((n-2)*(float64(2*a)-n+3))
		return first.add(second).mul(base.times(n * (n - 1)).inverse())
	}
}

// errorTerm serves erf and erfc, for which f” = -2u f'.
func errorTerm(sign float64) func(interval, []interval) interval {
	return func(u interval, c []interval) interval {
		n := float64(len(c))
		if n == 1 {
			bell, _ := exponential.over(square(u).neg())
			return bell.mul(around(precise.Pi(u.bits()).Sqrt()).inverse()).times(2 * sign)
		}
		return c[len(c)-1].mul(u).times(n - 1).add(c[len(c)-2].times(n - 2)).times(-2).over(n * (n - 1))
	}
}

func sinpiAt(x *big.Float) interval {
	bits, argument := x.Prec(), precise.FromBig(x)
	switch {
	case argument.Scale(1).Big().IsInt():
		return point(argument.Sinpi().Float(), bits)
	case x.MantExp(nil) < -2*int(bits):
		return around(argument.Mul(precise.Pi(bits)))
	}
	y := around(argument.Sinpi())
	return interval{greater(y.low, float(-1, bits)), lesser(y.high, float(1, bits))}
}

func sinpiOver(u interval) (interval, bool) {
	const beyond = 1 + 0x1p-52 // an extreme is reached, and the ends are open
	if u.isPoint() {
		return sinpiAt(u.low), true
	}
	if !u.isFinite() || u.width().Cmp(big.NewFloat(1)) > 0 {
		return point(beyond, u.bits()).plusOrMinus(), true
	}
	y, below := sinpiAt(u.low).hull(sinpiAt(u.high)), precise.FromBig(u.low).WithBits(u.bits()+2).Trunc()
	for _, step := range []float64{-0.5, 0.5, 1.5} {
		if peak := below.Plus(step); u.low.Cmp(peak.Big()) < 0 && peak.Big().Cmp(u.high) < 0 {
			y = y.hull(point(beyond*peak.Sinpi().Float(), u.bits()))
		}
	}
	return y, true
}

func sinpiTerm(u interval, c []interval) interval {
	n := float64(len(c))
	if n == 1 {
		cosine, _ := sinpiOver(u.plus(0.5))
		return cosine.mul(pi(u.bits()))
	}
	return c[len(c)-2].mul(pi(u.bits()).power(2)).over(-n * (n - 1))
}

// powerOf returns the function u^a. exponent is a, if that is rational.
func powerOf(a interval, exponent *big.Rat) primitive {
	isInverse := exponent != nil && exponent.Cmp(big.NewRat(-1, 1)) == 0
	at := func(x *big.Float) interval {
		// An exact end keeps what is known of the side on which a result lies.
		if exponent != nil && x.Sign() > 0 && x.MinPrec() <= 64 && (interval{x, x}).isShort() {
			base, _ := x.Rat(nil)
			if power := rationalPower(base, exponent); power != nil {
				return ofFraction(power, x.Prec())
			}
		}
		if x.Sign() == 0 || x.IsInf() {
			return point(map[bool]float64{true: inf, false: 0}[x.IsInf() == (a.sign() > 0)], x.Prec())
		}
		y, _ := exponential.over(logarithm.bounds(x).mul(a))
		return y
	}
	return primitive{
		over: func(u interval) (interval, bool) {
			switch {
			case isInverse && u.sign() != 0:
				return u.inverse(), true
			case u.sign() <= 0 || a.sign() == 0:
				return u, false
			case u.isPoint():
				return at(u.low), true
			case a.sign() < 0:
				return interval{at(u.high).low, at(u.low).high}, true
			}
			return interval{at(u.low).low, at(u.high).high}, true
		},
		term: func(u interval, c []interval) interval {
			n := float64(len(c))
			return c[len(c)-1].mul(a.plus(1 - n).over(n)).mul(u.inverse())
		},
	}
}
