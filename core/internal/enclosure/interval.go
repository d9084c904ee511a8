package enclosure

import (
	"math"
	"math/big"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/internal/precise"
)

// interval is one number if its ends are equal. Otherwise it holds the numbers strictly between them, and either may be
// infinite. Open ends decide what no precision could: tanh(1e30) lies in (1 - ε, 1), and so rounds down.
type interval struct{ low, high *big.Float }

// farthest is the exponent beyond which an end moves out to 0 or to infinity, so that sums stay cheap.
const farthest = 1 << 17

func directed(bits uint, up bool) *big.Float {
	if up {
		return new(big.Float).SetPrec(bits).SetMode(big.ToPositiveInf)
	}
	return new(big.Float).SetPrec(bits).SetMode(big.ToNegativeInf)
}

func float(v float64, bits uint) *big.Float { return new(big.Float).SetPrec(bits).SetFloat64(v) }

func point(v float64, bits uint) interval {
	end := float(v, bits)
	return interval{end, end}
}

func ofFraction(v *big.Rat, bits uint) interval {
	return interval{directed(bits, false).SetRat(v), directed(bits, true).SetRat(v)}
}

// around encloses a number that package precise has computed, to within a few units of its last place.
func around(y precise.Real) interval {
	slack := y.Abs().Scale(8 - int(y.Bits())).Big()
	return interval{directed(y.Bits(), false).Sub(y.Big(), slack), directed(y.Bits(), true).Add(y.Big(), slack)}
}

func (a interval) bits() uint { return a.low.Prec() }

func (a interval) isPoint() bool { return a.low == a.high || a.low.Cmp(a.high) == 0 }

// isShort reports whether a is one number, which makes a fraction of moderate length.
func (a interval) isShort() bool {
	exponent := a.low.MantExp(nil)
	return a.isPoint() && !a.low.IsInf() && max(exponent, -exponent) < 1<<10
}

func (a interval) isZero() bool { return a.low.Sign() == 0 && a.high.Sign() == 0 }

func (a interval) isFinite() bool { return !a.low.IsInf() && !a.high.IsInf() }

// sign is 0 if a holds 0.
func (a interval) sign() int {
	switch low, high := a.low.Sign(), a.high.Sign(); {
	case low >= 0:
		return high
	case high <= 0:
		return low
	}
	return 0
}

func (a interval) neg() interval {
	return interval{new(big.Float).Neg(a.high), new(big.Float).Neg(a.low)}
}

func (a interval) add(b interval) interval {
	switch {
	case a.isZero():
		return b
	case b.isZero():
		return a
	}
	return interval{directed(a.bits(), false).Add(a.low, b.low), directed(a.bits(), true).Add(a.high, b.high)}
}

func (a interval) sub(b interval) interval { return a.add(b.neg()) }

func (a interval) plus(v float64) interval { return a.add(point(v, a.bits())) }

func (a interval) times(v float64) interval { return a.mul(point(v, a.bits())) }

func (a interval) over(v float64) interval { return a.mul(point(v, a.bits()).inverse()) }

// endProduct takes 0 times infinity for 0: both ends are open, and the other corners cover what lies between.
func endProduct(a, b *big.Float, up bool) *big.Float {
	product := directed(a.Prec(), up)
	if a.Sign() == 0 || b.Sign() == 0 {
		return product
	}
	sign := float64(product.Mul(a, b).Sign())
	switch exponent, outward := product.MantExp(nil), up == (sign > 0); {
	case exponent > farthest && outward:
		product.SetInf(sign < 0)
	case exponent < -farthest && outward, exponent > farthest:
		product.SetMantExp(float(sign, a.Prec()), max(min(exponent, farthest-1), -farthest))
	case exponent < -farthest:
		product.SetFloat64(0)
	}
	return product
}

func (a interval) mul(b interval) interval {
	ends := func(lowOfA, lowOfB, highOfA, highOfB *big.Float) interval {
		return interval{endProduct(lowOfA, lowOfB, false), endProduct(highOfA, highOfB, true)}
	}
	switch s, t := a.sign(), b.sign(); {
	case a.isZero():
		return a
	case b.isZero():
		return b
	case s > 0 && t > 0:
		return ends(a.low, b.low, a.high, b.high)
	case s > 0 && t < 0:
		return ends(a.high, b.low, a.low, b.high)
	case s > 0:
		return ends(a.high, b.low, a.high, b.high)
	case s < 0 && t < 0:
		return ends(a.high, b.high, a.low, b.low)
	case s < 0 && t == 0:
		return ends(a.low, b.high, a.low, b.low)
	case t != 0:
		return b.mul(a)
	}
	return ends(a.low, b.high, a.low, b.low).hull(ends(a.high, b.low, a.high, b.high))
}

// inverse is for an interval that has a sign.
func (a interval) inverse() interval {
	if a.sign() < 0 {
		return a.neg().inverse().neg()
	}
	one := float(1, a.bits())
	return interval{directed(a.bits(), false).Quo(one, a.high), directed(a.bits(), true).Quo(one, new(big.Float).Abs(a.low))}
}

// power takes a negative n only for an interval that has a sign.
func (a interval) power(n int) interval {
	switch {
	case n < 0:
		return a.inverse().power(-n)
	case n == 0:
		return point(1, a.bits())
	case n == 1:
		return a
	}
	return a.mul(a).power(n / 2).mul(a.power(n % 2))
}

// hull holds all that lies strictly between two intervals, and each of them that is no point.
func (a interval) hull(b interval) interval {
	return interval{lesser(a.low, b.low), greater(a.high, b.high)}
}

func lesser(a, b *big.Float) *big.Float {
	if b.Cmp(a) < 0 {
		return b
	}
	return a
}

func greater(a, b *big.Float) *big.Float {
	if b.Cmp(a) > 0 {
		return b
	}
	return a
}

// magnitude bounds |a|.
func (a interval) magnitude() *big.Float { return greater(a.high, new(big.Float).Neg(a.low)) }

// plusOrMinus returns the numbers that are smaller in magnitude than some in a.
func (a interval) plusOrMinus() interval {
	return interval{new(big.Float).Neg(a.magnitude()), a.magnitude()}
}

func (a interval) width() *big.Float { return directed(a.bits(), true).Sub(a.high, a.low) }

// middle is for a finite interval.
func (a interval) middle() precise.Real {
	return precise.FromBig(new(big.Float).Add(a.low, a.high)).Scale(-1)
}

// isThin reports whether a is known to so many bits.
func (a interval) isThin(bits int) bool {
	return a.isPoint() || a.isFinite() && a.sign() != 0 && a.width().MantExp(nil) < a.magnitude().MantExp(nil)-bits
}

// odd returns what all of a rounds to, if it rounds alike.
func (a interval) odd(grid format.Grid) (float64, bool) {
	inward := func(end *big.Float, toward float64) float64 {
		v := precise.FromBig(end).OddFloat()
		if math.Float64bits(v)&1 == 0 && !a.isPoint() {
			v = math.Nextafter(v, math.Inf(int(toward)))
		}
		return grid.RoundToOdd(v)
	}
	low := inward(a.low, 1)
	return low, low == inward(a.high, -1)
}
