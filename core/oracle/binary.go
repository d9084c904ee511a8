package oracle

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/internal/precise"
)

// Binary is a real function of two arguments. Its inputs are float64s that hold float32 values.
type Binary struct {
	Name string
	// Arguments are the names of the two.
	Arguments [2]string
	// SpecialValues are the lines of its documentation, each less the function's name.
	SpecialValues []string
	// HardCase returns an exact or a hard case, or two numbers that the format may only come near.
	HardCase func(f format.Format, random *rand.Rand) (a, b float64)

	// special gives the value, or a float64 that rounds as it does, where an argument alone decides it.
	// The other rules take only the remaining inputs.
	special func(a, b float64) (float64, bool)
	// estimate has a relative error below binaryEstimateError, or else has overflowed or underflowed on every grid.
	estimate func(a, b float64) float64
	// besideBoundary, if not nil, gives a number that rounds as the value does, where that is plainly
	// just off a rounding boundary.
	besideBoundary func(a, b float64) (float64, bool)
	// exact, if not nil, gives every value within float32's range that a grid could hold.
	exact func(a, b float64) (float64, bool)
	// rational, if not nil, gives the other rational values, as Function.fraction does.
	rational func(a, b float64) *big.Rat
	// precise gives the value at the precision of its arguments, if it is within 2^±(2^20).
	precise func(a, b precise.Real) precise.Real
}

const binaryEstimateError = 0x1p-37

// Odd returns the value rounded to odd, on a grid of at most 25 fraction bits within float32's range.
func (f *Binary) Odd(a, b float64, grid format.Grid) float64 {
	if v, ok := f.special(a, b); ok {
		return grid.RoundToOdd(v)
	}
	v := f.estimate(a, b)
	if odd := grid.RoundToOdd(v * (1 - binaryEstimateError)); odd == grid.RoundToOdd(v*(1+binaryEstimateError)) {
		return odd
	}
	for _, rule := range []func(a, b float64) (float64, bool){f.besideBoundary, f.exact} {
		if rule == nil {
			continue
		}
		if v, ok := rule(a, b); ok {
			return grid.RoundToOdd(v)
		}
	}
	const maxBits, slackBits = 1 << 12, 16
	for bits := uint(96); bits <= maxBits; bits *= 2 {
		y := f.precise(precise.At(a, bits), precise.At(b, bits))
		slack := y.Scale(slackBits - int(bits))
		if odd := grid.RoundToOdd(y.Sub(slack).OddFloat()); odd == grid.RoundToOdd(y.Add(slack).OddFloat()) {
			return odd
		}
	}
	panic(fmt.Sprintf("oracle: %s(%x, %x) looks exact, but is not listed as an exact case", f.Name, a, b))
}

// Precise returns the value to some bits. It reports false for a special value, and for one beyond 2^±299.
func (f *Binary) Precise(a, b float64, bits uint) (precise.Real, bool) {
	if _, special := f.special(a, b); special {
		return precise.Real{}, false
	}
	if size := math.Abs(f.estimate(a, b)); size > 0x1p299 || size < 0x1p-299 {
		return precise.Real{}, false
	}
	return f.precise(precise.At(a, bits), precise.At(b, bits)), true
}

// between returns a whole number from low to high.
func between(random *rand.Rand, low, high int) int {
	return low + int(random.Uint64()%uint64(max(high-low+1, 1)))
}
