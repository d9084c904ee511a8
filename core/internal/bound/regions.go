package bound

import (
	"math"

	"github.com/oddmath/oddmath/core/internal/taylor"
	"github.com/oddmath/oddmath/core/kernel"
)

// Binades returns the regions of each x from 2^low up to 2^high. Those near 1 get a region with no scale, since their
// exponent and their fraction can cancel.
func Binades(x *kernel.Node, bits, low, high int) (regions []Region) {
	const near = 1
	between := func(low, high, degree int) []Input {
		values := taylor.Interval{Low: math.Ldexp(1, low), High: math.Ldexp(1-math.Ldexp(1, -bits), high)}
		return []Input{{Node: x, Range: values, Degree: degree, Bits: bits}}
	}
	for _, exponents := range [][2]int{{low, min(high, -near)}, {max(low, near), high}} {
		if exponents[0] < exponents[1] {
			regions = append(regions, Region{Inputs: between(0, 1, 1), Low: exponents[0], High: exponents[1] - 1, Binary: true})
		}
	}
	if low, high = max(low, -near), min(high, near); low < high {
		regions = append(regions, Region{Inputs: between(low, high, 0)})
	}
	return regions
}

// Points returns the regions of each x and y of which the greater magnitude is from 2^low to 2^high, and the lesser is
// that times one of the slopes. The scale is the greater magnitude.
func Points(x, y *kernel.Node, bits int, slopes taylor.Interval, low, high int) (regions []Region) {
	for _, sides := range [][2]*kernel.Node{{x, y}, {y, x}} {
		for _, greater := range []taylor.Interval{taylor.Point(1), taylor.Point(-1)} {
			for _, lesser := range []taylor.Interval{slopes, slopes.Neg()} {
				regions = append(regions, Region{Low: low, High: high, Inputs: []Input{
					{Node: sides[0], Range: greater, Degree: 1, Bits: bits}, {Node: sides[1], Range: lesser, Degree: 1, Bits: bits},
				}})
			}
		}
	}
	return regions
}
