// Package oracle gives the correctly rounded value of a function at any float32 input.
//
// A float64 estimate with a derived error bound decides nearly every input. The rest are either
// exact cases, which number theory lists, or go to math/big at rising precision.
package oracle

import (
	"fmt"
	"math"
	"math/big"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/internal/precise"
)

// Symmetry relates f(-x) to f(x).
type Symmetry uint8

// The symmetries.
const (
	Asymmetric Symmetry = iota
	OddSymmetric
	EvenSymmetric
)

// Function is one real function. Its inputs are float64s that hold float32 values.
type Function struct {
	Name     string
	Symmetry Symmetry

	// Low and High bound the domain; beyond them the result is NaN.
	Low, High float64
	// limits are the values at Low and High where those are infinite, or at a pole at Low. Other poles are exact cases.
	limits [2]float64
	// limitNames spell the limits that no float64 is. Such a limit's float64 rounds as it does.
	limitNames [2]string
	// flatBelow and flatAbove, where not zero, start ranges on whose finite inputs f rounds alike
	// on every grid: it is constant there, or has overflowed, or stays within 2^-30 of its limit.
	flatBelow, flatAbove float64

	// The next two only save work on runs of inputs. Without them nothing is assumed.
	// monotone lists ranges on which f, where it is defined, only rises or only falls.
	monotone []span
	// fourth bounds the magnitude of the fourth derivative over a run.
	fourth func(run) float64

	// exact gives f(x) at every x where it is a float64, so that the escalation always ends. It is
	// consulted where the estimate is near the grid, infinite or NaN.
	exact    func(x float64) (float64, bool)
	estimate func(x float64) estimate
	precise  func(x precise.Real) precise.Real
	// rational, if f has rational values that are no float64s, gives those. It gives nil for any other.
	rational func(x float64) *big.Rat
}

// estimate stands for head + tail*(1+ε), |ε| <= estimateError. The head is zero, or is a float32
// value that f approaches: keeping it apart decides the inputs that crowd a rounding boundary.
type estimate struct{ head, tail float64 }

// estimateError is 128u, where u = 2^-53. Each estimate's comment derives a bound of at most 64u.
const estimateError = 0x1p-46

// special returns f(x) where no approximation is involved: NaN, limits and poles.
func (f *Function) special(x float64) (float64, bool) {
	switch {
	case x > f.Low && x < f.High:
		return 0, false
	case x == f.Low && (math.IsInf(x, 0) || math.IsInf(f.limits[0], 0)):
		return f.limits[0], true
	case x == f.High && math.IsInf(x, 0):
		return f.limits[1], true
	case x == f.Low || x == f.High:
		return 0, false
	}
	return format.QuietNaN(), true
}

func (f *Function) flatten(x float64) float64 {
	if f.flatBelow != 0 && x < f.flatBelow {
		return f.flatBelow
	}
	if f.flatAbove != 0 && x > f.flatAbove {
		return f.flatAbove
	}
	return x
}

// Exact returns f(x) if it is a float64: a special value or an exact case.
func (f *Function) Exact(x float64) (float64, bool) {
	if y, ok := f.special(x); ok {
		return y, true
	}
	return f.exact(x)
}

// LimitName spells f(x), such as "π/2", if x is an end of the domain where Exact gives only the
// nearest float64. Otherwise it returns "".
func (f *Function) LimitName(x float64) string {
	return map[float64]string{f.Low: f.limitNames[0], f.High: f.limitNames[1]}[x]
}

// Odd returns f(x) rounded to odd on a grid of at most 25 fraction bits within float32's range.
func (f *Function) Odd(x float64, grid format.Grid) float64 {
	if !(x > f.Low && x < f.High) {
		if y, ok := f.special(x); ok {
			return grid.RoundToOdd(y)
		}
	}
	x = f.flatten(x)
	e := f.estimate(x)
	// The sum is within 130 ulps of f(x), and every value of the grid has its low 27 bits clear.
	const clearance, low27 = 256, 1<<27 - 1
	if sum := e.head + e.tail; (math.Float64bits(sum)+clearance)&low27 > 2*clearance {
		return grid.RoundToOdd(sum)
	}
	if y, ok := f.exact(x); ok {
		return grid.RoundToOdd(y)
	}
	if e.tail != 0 && math.Abs(e.tail) < math.Abs(e.head)*0x1p-30 {
		return grid.RoundToOdd(e.head + math.Copysign(e.head*0x1p-30, e.tail))
	}
	return f.escalate(x, grid)
}

// escalate raises the precision until both ends of the error bound round alike.
func (f *Function) escalate(x float64, grid format.Grid) float64 {
	const maxBits, slackBits = 1 << 13, 8
	for bits := uint(96); bits <= maxBits; bits *= 2 {
		y := f.precise(precise.At(x, bits))
		slack := y.Scale(slackBits - int(bits))
		if odd := grid.RoundToOdd(y.Sub(slack).OddFloat()); odd == grid.RoundToOdd(y.Add(slack).OddFloat()) {
			return odd
		}
	}
	panic(fmt.Sprintf("oracle: %s(%x) looks exact, but is not listed as an exact case", f.Name, x))
}

// Approximate returns f(x) with a relative error below 2^-46, where f is neither flat nor out of
// float32's range.
func (f *Function) Approximate(x float64) float64 {
	if y, ok := f.Exact(x); ok {
		return y
	}
	e := f.estimate(f.flatten(x))
	return e.head + e.tail
}

// Flat reports whether x lies where only the rounding of f(x) is computed, not its value.
func (f *Function) Flat(x float64) bool { return f.flatten(x) != x }

// Precise returns f(x) at the precision of x, for a finite x inside the domain.
func (f *Function) Precise(x precise.Real) precise.Real { return f.precise(x) }

// only is the exact rule of a function with one exact case.
func only(at, value float64) func(float64) (float64, bool) {
	return func(x float64) (float64, bool) { return value, x == at }
}

// zeroAtZero is the exact rule of a function whose one exact case is f(±0) = ±0.
func zeroAtZero(x float64) (float64, bool) { return x, x == 0 }

// tabulate returns f(0), ..., f(n-1), each within u of the truth.
func tabulate(n int, f func(i precise.Real) precise.Real) []float64 {
	table := make([]float64, n)
	for i := range table {
		table[i] = f(precise.At(float64(i), 96)).Float()
	}
	return table
}

// mulAdd returns a*b + c with the product rounded. Estimates are never fused, since fits start
// from them and must come out the same on every platform.
func mulAdd(a, b, c float64) float64 { return float64(a*b) + c }

func cubic(x, c0, c1, c2, c3 float64) float64 { return mulAdd(x, mulAdd(x, mulAdd(x, c3, c2), c1), c0) }

// nearest rounds z, of magnitude below 2^51, to a whole number.
func nearest(z float64) float64 { return float64(z) + 0x1.8p52 - 0x1.8p52 }

var (
	inf = math.Inf(1)
	nan = format.QuietNaN()
)
