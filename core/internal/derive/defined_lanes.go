package derive

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
)

// This file joins the routes of a user's own function in vector code, which computes them all and chooses lane by lane.

// laneTests compares x with the ends of ranges. Lanes compare numbers and not patterns, so a zero is in no range.
type laneTests struct {
	*kernel.Builder
	format format.Format
	x      *kernel.Node
}

// test returns whether x is within some ranges, and whether it is outside them all. Lanes cannot negate a test.
func (t laneTests) test(ranges []Range, ofMagnitude bool) (within, outside *kernel.Node) {
	key := t.x
	if ofMagnitude {
		key = t.x.Abs().Named("a", "")
	}
	within, outside = t.Truth(false), t.Truth(true)
	for _, r := range ranges {
		if r.First&^t.format.SignBit() == 0 {
			r.First++
		}
		if r.First <= r.Last {
			first, last := t.format.Value(r.First), t.format.Value(r.Last)
			above, below := t.Number(min(first, last)).LessEq(key), key.LessEq(t.Number(max(first, last)))
			within, outside = within.Or(above.And(below)), outside.And(above.Not().Or(below.Not()))
		}
	}
	return within, outside
}

func (df Defined) blend(b *kernel.Builder, x *kernel.Node, routes []Route, paths *Paths) {
	tests, computed := laneTests{b, df.Target.Format, x}, 0
	within := func(ranges []Range, ofMagnitude bool) *kernel.Node {
		inside, _ := tests.test(ranges, ofMagnitude)
		return inside
	}
	df.blendZeros(x, paths)
	for place, r := range routes {
		inside, outside := tests.test(r.Ranges, df.IsSymmetric())
		switch {
		case inside.Is(0):
		case r.Method == ByConstant:
			paths.Cases = append(paths.Cases, df.constantCases(r, within)...)
		case r.Method == ByScalar:
			paths.Far = paths.Far.Or(inside)
		default:
			var y *kernel.Node
			inScope(b, fmt.Sprint("Route", place+1), func() { y, _ = df.Approximation(b, x, r) })
			if computed++; computed > 1 {
				y = inside.Select(y, paths.Main)
			}
			paths.Main, paths.Unusual = y.Named("y", ""), paths.Unusual.And(outside)
		}
	}
	if paths.MayBeSubnormal = b.Float == kernel.F64; paths.MayBeSubnormal {
		paths.Unusual = paths.Unusual.Or(paths.Main.Abs().Less(b.Number(format.Pow2(df.Target.Format.Grid().MinExp))))
	}
}

func (df Defined) blendZeros(x *kernel.Node, paths *Paths) {
	zero, grid := x.Equal(x.Number(0)), df.Target.Format.Odd()
	switch above, below := df.Odd(0, grid), df.Odd(math.Copysign(0, -1), grid); {
	case math.Float64bits(above) == math.Float64bits(below):
		paths.Cases = append(paths.Cases, Case{zero, Fixed, above, "a zero"})
	case above == -below && !math.Signbit(above):
		paths.Cases = append(paths.Cases, Case{zero, Signed, above, "a zero"})
	default:
		paths.Far = zero
	}
}
