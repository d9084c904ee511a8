package oracle

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"sync"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/internal/precise"
)

// This file constructs float64 inputs that are likely to be exact cases, ties or hard cases.

// CandidateFloat64 returns one for a function. Most are none of those, so callers keep the best of many.
func CandidateFloat64(f Oracle, random *rand.Rand) Point {
	switch f {
	case Pow:
		return candidatePower(random)
	case Hypot:
		return candidateSides(random)
	case Atan2:
		if random.Uint64()%2 == 0 { // a tiny slope that is itself a boundary, or nearly
			run := short(random, 26, 0)
			return Point{nudged(random, float64(run*short(random, 28, -between(random, 20, 1070)))), run}
		}
		y, x := hardAngle(format.Float64, random, precise.Pi(precise.DefaultBits))
		return Point{y, x}
	case Sqrt:
		return Point{nudged(random, squareOf(short(random, 26, between(random, -537, 511))))}
	case Cbrt:
		root := short(random, 17, between(random, -358, 340))
		return Point{nudged(random, float64(root*squareOf(root)))}
	case Lgamma, Tgamma:
		switch zeros := ZerosOfLgamma(); between(random, 0, 3) {
		case 0:
			return Point{nudged(random, zeros[between(random, 0, len(zeros)-1)])}
		case 1: // beside a pole, or a factorial
			return Point{nudged(random, float64(between(random, 1, 190)*(1-2*between(random, 0, 1))))}
		}
	case Asin, Acos, Atanh:
		if random.Uint64()%4 == 0 {
			return Point{float64(1-2*between(random, 0, 1)) * (1 - short(random, 8, -between(random, 20, 46)))}
		}
	case Sin, Cos, Tan:
		if random.Uint64()%8 == 0 {
			return Point{nearQuarterTurns(between(random, 0, 1023) >> (random.Uint64() % 2 * 5))}
		}
	}
	// Near 0 and 1 a Taylor series has short terms, whose sum can fall on a boundary.
	switch sign := float64(1 - 2*between(random, 0, 1)); between(random, 0, 7) {
	case 0:
		return Point{math.Ldexp(1, between(random, -1074, 1023))}
	case 1:
		return Point{[]float64{float64(between(random, -2, 24)), math.Pow10(between(random, 0, 23)), -1075, -1074}[between(random, 0, 3)]}
	case 2, 3:
		return Point{1 + float64(sign*short(random, 8, -between(random, 20, 46)))}
	default:
		return Point{sign * nudged(random, short(random, 4, -between(random, 18, 54)))}
	}
}

func squareOf(x float64) float64 { return float64(x * x) }

// ZerosOfLgamma returns a float64 beside each zero, but for those within a last place of a pole.
var ZerosOfLgamma = sync.OnceValue(func() []float64 {
	const lastPole = 18
	zeros, isPositive := []float64{1, 2}, func(bits uint64) bool { return precise.At(math.Float64frombits(bits), 64).Lgamma().Sign() > 0 }
	for half := 4.0; half < 2*lastPole; half++ { // each half of an interval between poles has one
		low, high := math.Float64bits(-half/2)+1, math.Float64bits(-(half+1)/2)-1
		if isPositive(low) == isPositive(high) {
			continue
		}
		for start := isPositive(low); high-low > 1; {
			if middle := low + (high-low)/2; isPositive(middle) == start {
				low = middle
			} else {
				high = middle
			}
		}
		zeros = append(zeros, math.Float64frombits(high))
	}
	return zeros
})

// short returns a number of at most some bits, with an exponent.
func short(random *rand.Rand, most, exponent int) float64 {
	length := between(random, 1, most)
	return math.Ldexp(float64(between(random, 1<<(length-1), 1<<length-1)), exponent+1-length)
}

// nudged moves a number by a few last places.
func nudged(random *rand.Rand, x float64) float64 {
	return math.Float64frombits(math.Float64bits(x) + uint64(between(random, -4, 4)/between(random, 1, 4)))
}

// nearQuarterTurns returns a number of about 2^exponent that is very near a multiple of π/2: the last denominator that
// fits, in the continued fraction of its last place over π/2.
func nearQuarterTurns(exponent int) float64 {
	last := exponent - format.Float64.FracBits
	rest := precise.Pi(uint(max(last, 0) + 256)).Inverse().Scale(last + 1).Fraction().WithBits(256)
	before, denominator := 0.0, 1.0
	for {
		rest = rest.Inverse()
		next := float64(rest.Trunc().Float()*denominator) + before
		if next >= 1<<53 {
			return math.Ldexp(denominator, last)
		}
		before, denominator, rest = denominator, next, rest.Fraction()
	}
}

// candidatePower returns a power of a root that has about 54 bits, one near an end of the range, or an x near 1.
func candidatePower(random *rand.Rand) Point {
	exponent := []int{0, 1023, -1022, -1074, between(random, -1074, 1023)}[between(random, 0, 4)]
	x := 1 + math.Ldexp(float64(between(random, -16, 16)), -53)
	switch between(random, 0, 3) {
	case 0:
		return Point{x, nudged(random, float64(1-2*between(random, 0, 1))*short(random, 3, between(random, -4, 1)))}
	case 1:
		if x != 1 {
			return Point{x, float64(exponent) / precise.At(x, 64).Log2().Float()}
		}
	}
	n := max(between(random, 2, 34)>>between(random, 0, 2), 2)
	roots := between(random, 0, min(bits.Len(uint(n))-1, 3))
	// The power of an odd root is a tie if it has just 54 bits.
	least := precise.At(53, 64).Over(float64(n)).Exp2().Float()
	root := float64(between(random, int(least)/between(random, 1, 2), int(least+least/float64(2*n))) | 1)
	x = math.Ldexp(root, exponent/n-math.Ilogb(root)-between(random, 0, 1))
	for range roots {
		x *= x
	}
	return Point{float64(1-between(random, 0, 7)/7*2) * x, math.Ldexp(float64(n), -roots)}
}

// candidateSides returns two sides whose squares add up to a square of up to 54 bits, or to one more or less than a square.
func candidateSides(random *rand.Rand) Point {
	s, t := int64(between(random, 1, 1<<27-1)), int64(between(random, 1, 1<<27-1))
	sides := [][2]int64{{s*s - t*t, 2 * s * t}, {2 * t * t, 2 * t}, {2*t*t - 1, 2 * t}, {t*t + t - 1, 2*t + 1}}[between(random, 0, 3)]
	scale := []int{-1074, -1090, 970, between(random, -1074, 970), between(random, -60, 0)}[between(random, 0, 4)]
	return Point{math.Ldexp(float64(sides[0]), scale), math.Ldexp(float64(sides[1]), scale)}
}
