package lower

import (
	"math"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/precise"
)

// IEEE 754 judges overflow, and on some processors underflow, by rounding as if the exponent had no limit. A fitted
// kernel is right only within the limits. The two differ in one narrow range at each end of the normal numbers.
var undecidedRanges = []struct{ low, high float64 }{
	{0x1p-126 - 0x1p-150, 0x1p-126},
	{0x1p128 - 0x1p103, 0x1p128},
}

// nearLimit is an input whose result has a magnitude in one of those ranges.
type nearLimit struct {
	pattern uint32
	// result is rounded to odd with 26 bits, and no limit on the exponent.
	result float64
}

// nearLimits finds all such inputs of a function, and whether any result overflows. They lie beside a place where |f|
// crosses an end of the normal numbers, and a sample of the inputs brackets each of those places.
func nearLimits(f *oracle.Function) (found []nearLimit, overflows bool) {
	const stride = 1 << 16
	grid := format.Float32.Odd()
	// side is 0 for a result below the normal numbers, 1 for one among them, 2 for one above, and 3 for none.
	side := func(pattern uint32) int {
		switch y := math.Abs(f.Odd(format.Float32.Value(pattern), grid)); {
		case y < undecidedRanges[0].high:
			return 0
		case y < grid.Largest():
			return 1
		case y == grid.Largest():
			overflows = true
			return 2
		}
		return 3
	}
	var search func(low, high uint32, lowSide, highSide int)
	search = func(low, high uint32, lowSide, highSide int) {
		switch {
		case lowSide == highSide:
		case high-low == 1:
			found = append(found, runNearLimit(f, low, -1)...)
			found = append(found, runNearLimit(f, high, 1)...)
		default:
			middle := low + (high-low)/2
			middleSide := side(middle)
			search(low, middle, lowSide, middleSide)
			search(middle, high, middleSide, highSide)
		}
	}
	for _, sign := range []uint32{0, 1 << 31} {
		lowSide := side(sign)
		for low := sign; low != sign|math.Float32bits(float32(math.Inf(1))); low += stride {
			highSide := side(low + stride)
			search(low, low+stride, lowSide, highSide)
			lowSide = highSide
		}
	}
	return found, overflows
}

// runNearLimit steps from a pattern for as long as the results are in one of the ranges.
func runNearLimit(f *oracle.Function, pattern uint32, step int) (run []nearLimit) {
	const (
		precision = 384 // enough to tell x^3 from nothing beside the least normal x
		dropped   = 1<<27 - 1
	)
	for ; ; pattern += uint32(step) {
		x := format.Float32.Value(pattern)
		if _, exact := f.Exact(x); exact || f.Flat(x) {
			return run
		}
		y := f.Precise(precise.At(x, precision)).OddFloat()
		inside := false
		for _, r := range undecidedRanges {
			inside = inside || r.low < math.Abs(y) && math.Abs(y) < r.high
		}
		if !inside {
			return run
		}
		odd := math.Float64frombits(math.Float64bits(y)&^dropped | (dropped + 1))
		run = append(run, nearLimit{pattern, odd})
	}
}
