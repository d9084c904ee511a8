package oracle

import (
	"math"
	"math/big"
	"math/bits"

	"github.com/oddmath/oddmath/internal/precise"
)

// The circular functions. By Niven's theorem sin(πx) is rational at a dyadic x only where 2x is
// whole. By the Lindemann-Weierstrass theorem the others are exact only at 0.
var (
	Sinpi = &Function{
		Name: "sinpi", Symmetry: OddSymmetric, Low: -inf, High: inf, limits: [2]float64{nan, nan},
		flatBelow: -allEven, flatAbove: allEven, monotone: []span{{-0.5, 0.5}}, fourth: atMost(98),
		exact: exactSinpi, estimate: estimateSinpi, precise: precise.Real.Sinpi,
	}
	Cospi = &Function{
		Name: "cospi", Symmetry: EvenSymmetric, Low: -inf, High: inf, limits: [2]float64{nan, nan},
		flatBelow: -allEven, flatAbove: allEven, monotone: []span{{-1, 0}, {0, 1}}, fourth: atMost(98),
		exact: exactCospi, estimate: estimateCospi, precise: precise.Real.Cospi,
	}
	Sin = &Function{
		Name: "sin", Symmetry: OddSymmetric, Low: -inf, High: inf, limits: [2]float64{nan, nan},
		monotone: []span{{-1.5, 1.5}}, fourth: atMost(1),
		exact: zeroAtZero, estimate: estimateSin, precise: precise.Real.Sin,
	}
	Cos = &Function{
		Name: "cos", Symmetry: EvenSymmetric, Low: -inf, High: inf, limits: [2]float64{nan, nan},
		monotone: []span{{-3, 0}, {0, 3}}, fourth: atMost(1),
		exact: only(0, 1), estimate: estimateCos, precise: precise.Real.Cos,
	}
	Tan = &Function{
		Name: "tan", Symmetry: OddSymmetric, Low: -inf, High: inf, limits: [2]float64{nan, nan},
		monotone: []span{{-1.5, 1.5}}, fourth: fourthOfTan,
		exact: zeroAtZero, estimate: estimateTan, precise: precise.Real.Tan,
	}
)

// allEven is the magnitude from which every float32 is an even number.
const allEven = 0x1p24

// fourthOfTan sums 24/d⁵ over the poles. The nearest is at least |cos x| from an end x.
func fourthOfTan(r run) float64 {
	d := max(1/(1+r.size)-(r.high-r.low), 0)
	return 50 / (d * fourthPower(d))
}

const (
	turnBits  = 8
	turnSteps = 1 << turnBits
	stepAngle = 2 * math.Pi / turnSteps
)

// sines holds sin(2πk/256).
var sines = tabulate(turnSteps, func(k precise.Real) precise.Real { return k.Over(turnSteps / 2).Sinpi() })

// angle is k 256ths of a turn plus r radians, with |r| <= π/256 known to 4u.
type angle struct {
	k int
	r float64
}

// cosTail returns cos r - 1 within 13u; the series is cut at u/1000.
func cosTail(r float64) float64 {
	s := r * r
	return s * cubic(s, -1./2, 1./24, -1./720, 1./40320)
}

// sin adds a table value within u and a term within 8u, which cancel by at most 3 to 1: 13u.
func (a angle) sin() float64 {
	sin, cos := sines[a.k&(turnSteps-1)], sines[(a.k+turnSteps/4)&(turnSteps-1)]
	sinR := oddSeries(a.r, -1./6, 1./120, -1./5040, 1./362880)
	return sin + mulAdd(cos, sinR.head+sinR.tail, float64(sin*cosTail(a.r)))
}

func (a angle) cos() float64 { return angle{a.k + turnSteps/4, a.r}.sin() }

func (a angle) estimateCos() estimate {
	if a.k&(turnSteps-1) == 0 {
		return estimate{1, cosTail(a.r)}
	}
	return estimate{tail: a.cos()}
}

// halfTurns reduces πx. Only the last product rounds.
func halfTurns(x float64) angle {
	if math.Abs(x) >= allEven {
		return angle{}
	}
	steps := float64(x * (turnSteps / 2))
	k := nearest(steps)
	return angle{int(int64(k) % turnSteps), (steps - k) * stepAngle}
}

// turnsPerUnit holds the first 128 fraction bits of 2^e/2π, where 2^e is the ulp of the float32s
// with a given exponent field.
var turnsPerUnit = func() (table [255]struct{ high, low uint64 }) {
	perRadian := precise.Pi(384).Scale(1).Inverse()
	for field := range table {
		fraction, _ := perRadian.Scale(field - 150).Fraction().Scale(128).Big().Int(nil)
		table[field].high = new(big.Int).Rsh(fraction, 64).Uint64()
		table[field].low = fraction.And(fraction, new(big.Int).SetUint64(math.MaxUint64)).Uint64()
	}
	return table
}()

// radians reduces x in fixed point, to within 2^-104 of a turn. That is below u of r unless x is
// within 2^-51 of a turn from a step, and no float32 comes near that: the check below would say so.
func radians(x float64) angle {
	if math.Abs(x) < stepAngle/2 {
		return angle{0, x}
	}
	pattern := math.Float32bits(float32(x))
	significand, unit := uint64(pattern&(1<<23-1)|1<<23), turnsPerUnit[pattern>>23&0xFF]
	high, low := bits.Mul64(significand, unit.low)
	high += significand * unit.high
	k := int((high + 1<<(63-turnBits)) >> (64 - turnBits))
	steps := mulAdd(float64(int64(high<<turnBits|low>>(64-turnBits))), 0x1p-64,
		float64(float64(low<<turnBits>>11)*0x1p-117))
	if math.Abs(steps) < turnSteps*0x1p-51 {
		panic("oracle: an argument is too near a multiple of π/128 for the reduction")
	}
	if x < 0 {
		return angle{-k, -steps * stepAngle}
	}
	return angle{k, steps * stepAngle}
}

func exactSinpi(x float64) (float64, bool) {
	a := halfTurns(x)
	if a.k%(turnSteps/2) == 0 {
		return math.Copysign(0, x), a.r == 0
	}
	return a.sin(), a.r == 0 && a.k%(turnSteps/4) == 0
}

func exactCospi(x float64) (float64, bool) {
	a := halfTurns(x)
	if a.k%(turnSteps/2) == 0 {
		return a.cos(), a.r == 0
	}
	return 0, a.r == 0 && a.k%(turnSteps/4) == 0
}

func estimateSinpi(x float64) estimate { return estimate{tail: halfTurns(x).sin()} }
func estimateCospi(x float64) estimate { return halfTurns(x).estimateCos() }
func estimateCos(x float64) estimate   { return radians(x).estimateCos() }

func estimateSin(x float64) estimate {
	if math.Abs(x) < smallArgument {
		return oddSeries(x, -1./6, 1./120, -1./5040, 1./362880)
	}
	return estimate{tail: radians(x).sin()}
}

// estimateTan divides two values within 13u each.
func estimateTan(x float64) estimate {
	if math.Abs(x) < smallArgument {
		return oddSeries(x, 1./3, 2./15, 17./315, 62./2835)
	}
	a := radians(x)
	return estimate{tail: a.sin() / a.cos()}
}
