package oracle

import (
	"math"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/internal/precise"
)

// The exponential family. By the Lindemann-Weierstrass theorem e^x is transcendental at every
// rational x but 0, and so is any non-constant rational function of it. 2^x and 10^x are rational
// only at whole x, and 10^x is a float64 only from 0 to 22.
var (
	Exp = &Function{
		Name: "exp", Low: -inf, High: inf, limits: [2]float64{0, inf}, flatBelow: -120, flatAbove: 120,
		monotone: everywhere, fourth: timesSize(1),
		exact: only(0, 1), estimate: baseE.power, precise: precise.Real.Exp,
	}
	Exp2 = &Function{
		Name: "exp2", Low: -inf, High: inf, limits: [2]float64{0, inf}, flatBelow: -200, flatAbove: 200,
		monotone: everywhere, fourth: timesSize(0.25),
		exact: exactExp2, estimate: newBase(precise.Ln2(precise.DefaultBits)).power, precise: precise.Real.Exp2,
		rational: powerPlus(2, 0),
	}
	Exp10 = &Function{
		Name: "exp10", Low: -inf, High: inf, limits: [2]float64{0, inf}, flatBelow: -60, flatAbove: 60,
		monotone: everywhere, fourth: timesSize(29),
		exact: exactExp10, estimate: newBase(precise.Ln10(precise.DefaultBits)).power, precise: precise.Real.Exp10,
		rational: powerPlus(10, 0),
	}
	Expm1 = &Function{
		Name: "expm1", Low: -inf, High: inf, limits: [2]float64{-1, inf}, flatBelow: -24, flatAbove: 120,
		monotone: everywhere, fourth: func(r run) float64 { return r.size + 1 },
		exact: zeroAtZero, estimate: estimateExpm1, precise: precise.Real.Expm1,
	}
	Sinh = &Function{
		Name: "sinh", Symmetry: OddSymmetric, Low: -inf, High: inf, limits: [2]float64{-inf, inf}, flatBelow: -120,
		flatAbove: 120,
		monotone:  everywhere, fourth: timesSize(1),
		exact: zeroAtZero, estimate: estimateSinh, precise: precise.Real.Sinh,
	}
	Cosh = &Function{
		Name: "cosh", Symmetry: EvenSymmetric, Low: -inf, High: inf, limits: [2]float64{inf, inf}, flatBelow: -120,
		flatAbove: 120,
		monotone:  eachSide, fourth: timesSize(1),
		exact: only(0, 1), estimate: estimateCosh, precise: precise.Real.Cosh,
	}
	Tanh = &Function{
		Name: "tanh", Symmetry: OddSymmetric, Low: -inf, High: inf, limits: [2]float64{-1, 1}, flatBelow: -12,
		flatAbove: 12,
		monotone:  everywhere, fourth: atMost(5),
		exact: zeroAtZero, estimate: estimateTanh, precise: precise.Real.Tanh,
	}
	Sigmoid = &Function{
		Name: "sigmoid", Low: -inf, High: inf, limits: [2]float64{0, 1}, flatBelow: -120, flatAbove: 24,
		monotone: everywhere, fourth: timesSize(2),
		exact: only(0, 0.5), estimate: estimateSigmoid, precise: precise.Real.Sigmoid,
	}
)

func exactExp2(x float64) (float64, bool) {
	if x != math.Trunc(x) || math.Abs(x) > 1000 {
		return 0, false
	}
	return format.Pow2(int(x)), true
}

func exactExp10(x float64) (float64, bool) {
	if x != math.Trunc(x) || x < 0 || x > 22 {
		return 0, false
	}
	return math.Pow10(int(x)), true
}

const expSteps = 64

// powersOfTwo holds 2^(j/64) as a sum of two float64s.
var powersOfTwo = func() (table [expSteps]struct{ high, low float64 }) {
	step, power := precise.Of(1.0/expSteps).Exp2(), precise.Of(1)
	for j := range table {
		high, rest := power.Split(53)
		table[j].high, table[j].low = high, rest.Float()
		power = power.Mul(step)
	}
	return table
}()

// base holds the constants of b^x = 2^(k/64) e^r.
type base struct {
	log, stepsPerUnit float64
	stepHigh, stepLow float64 // log_b(2)/64; the high part has 32 bits, so k times it is exact
}

var baseE = newBase(precise.Of(1))

func newBase(log precise.Real) *base {
	step := precise.Ln2(precise.DefaultBits).Div(log).Over(expSteps)
	high, rest := step.Split(32)
	return &base{log: log.Float(), stepsPerUnit: step.Inverse().Float(), stepHigh: high, stepLow: rest.Float()}
}

// expm1Tail returns e^r - 1 - r for |r| < 2^-7.5. The series is cut at u/32 and rounds by 5u.
func expm1Tail(r float64) float64 {
	return float64(r * r * cubic(r, 1./2, 1./6, 1./24, cubic(r, 1./120, 1./720, 1./5040, 0)))
}

// reduce returns k and e^r - 1. The first subtraction is exact, so r is within 3u|r| + 2^-77,
// and the second result within 5u of itself, plus 2^-77 if k is not zero.
func (b *base) reduce(x float64) (int, float64) {
	k := nearest(x * b.stepsPerUnit)
	r := float64(mulAdd(-k, b.stepLow, mulAdd(-k, b.stepHigh, x)) * b.log)
	return int(k), r + expm1Tail(r)
}

// power is within 5u of its tail for k = 0, and otherwise within u for the table and 2u for the sum.
func (b *base) power(x float64) estimate {
	k, p := b.reduce(x)
	if k == 0 {
		return estimate{1, p}
	}
	t := powersOfTwo[k&(expSteps-1)].high
	return estimate{tail: float64(mulAdd(t, p, t) * format.Pow2(k>>6))}
}

func exp(x float64) float64 {
	e := baseE.power(x)
	return e.head + e.tail
}

// expm1 is within 12u. The term that holds p is within 8u and at most 1.02 times the result; the
// other is exact where it cancels, and otherwise rounds by 2u.
func expm1(x float64) float64 {
	k, p := baseE.reduce(x)
	t, scale := powersOfTwo[k&(expSteps-1)], format.Pow2(k>>6)
	return mulAdd(mulAdd(t.high, p, t.low), scale, mulAdd(t.high, scale, -1))
}

func estimateExpm1(x float64) estimate {
	if math.Abs(x) < 0x1p-8 {
		return estimate{x, expm1Tail(x)}
	}
	return estimate{tail: expm1(x)}
}

// smallArgument bounds the inputs that take four terms of an odd series after x. Each such
// series has falling coefficients, so it is cut below x^8 = u/8 of the tail and rounds by 6u.
const smallArgument = 0x1p-7

func oddSeries(x, c3, c5, c7, c9 float64) estimate {
	s := x * x
	return estimate{x, float64(x * s * cubic(s, c3, c5, c7, c9))}
}

// estimateSinh adds two positive terms, each within 14u.
func estimateSinh(x float64) estimate {
	if math.Abs(x) < smallArgument {
		return oddSeries(x, 1./6, 1./120, 1./5040, 1./362880)
	}
	e := expm1(math.Abs(x))
	return estimate{tail: math.Copysign((e+e/(e+1))/2, x)}
}

// estimateCosh uses expm1 three times and rounds three times: 39u.
func estimateCosh(x float64) estimate {
	e := expm1(math.Abs(x))
	return estimate{1, e * e / (2 * (e + 1))}
}

// estimateTanh uses expm1 twice and rounds twice: 26u.
func estimateTanh(x float64) estimate {
	if math.Abs(x) < smallArgument {
		return oddSeries(x, -1./3, 2./15, -17./315, 62./2835)
	}
	e := expm1(2 * math.Abs(x))
	return estimate{tail: math.Copysign(e/(e+2), x)}
}

// estimateSigmoid is 1/2 + tanh(x/2)/2 near zero, within 27u, and elsewhere within 7u.
func estimateSigmoid(x float64) estimate {
	if math.Abs(x) < smallArgument {
		t := estimateTanh(x / 2)
		return estimate{0.5, (t.head + t.tail) / 2}
	}
	return estimate{tail: 1 / (1 + exp(-x))}
}
