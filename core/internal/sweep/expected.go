package sweep

import (
	"math"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
)

// These graphs say what a result must be. They share nothing with the graphs that are emitted.

// Rounded returns format.Round of an F64 that lies on the format's odd grid, as a U32.
func Rounded(f format.Format, odd *kernel.Node, m format.Mode) *kernel.Node {
	grid, size, negative := f.Odd(), odd.Abs(), odd.Bits().NoneOf(odd.Bits().Int(1<<63)).Not()
	word := size.Bits().Int
	bySign := func(v float64) *kernel.Node {
		return negative.Select(word(uint64(f.Round(-v, m))), word(uint64(f.Round(v, m))))
	}

	// The number of quarters of the format's last place, counted as patterns are.
	normal := size.Bits().Shr(52 - grid.FracBits).Offset(-int64(grid.MinExp+1022) << grid.FracBits)
	subnormal := size.Plus(0x1p52 * grid.Step(0)).Bits().Mask(math.MaxUint32)
	isNormal := size.Number(format.Pow2(grid.MinExp)).LessEq(size)
	quarters := isNormal.Select(normal, subnormal)
	down, up := quarters.Shr(2), quarters.Offset(3).Shr(2)
	magnitude := [format.ModeCount]*kernel.Node{
		format.ToNearestEven: quarters.Offset(1).Add(down.Mask(1)).Shr(2), format.ToNearestAway: quarters.Offset(2).Shr(2),
		format.ToZero: down, format.ToPositiveInf: negative.Select(down, up),
		format.ToNegativeInf: negative.Select(up, down),
	}[m]
	signed := negative.Select(magnitude.Or(word(uint64(f.SignBit()))), magnitude)

	overflow := size.Equal(size.Number(math.Inf(1))).Select(bySign(math.Inf(1)), bySign(math.MaxFloat64))
	unusual := magnitude.Equal(word(0)).
		Select(bySign(0), word(uint64(f.Largest())).Less(magnitude).Select(overflow, signed))
	usual := isNormal.And(size.LessEq(size.Number(f.Value(f.Largest()))))
	return usual.Select(signed, odd.IsNaN().Select(word(uint64(f.NaN())), unusual)).To(kernel.U32)
}

// IsSingleton returns whether an F64 on the odd grid is the only number that rounds to it.
func IsSingleton(grid format.Grid, odd *kernel.Node) *kernel.Node {
	// Added to 2^52 steps, a number leaves its own number of steps in the low bits.
	steps := odd.Abs().Add(step(grid, odd).Times(0x1p52)).Bits()
	return steps.NoneOf(steps.Int(1)).Or(odd.Abs().Less(odd.Number(math.Inf(1))).Not())
}

func step(grid format.Grid, odd *kernel.Node) *kernel.Node {
	return odd.Bits().Mask(0x7FF << 52).FromBits().Max(odd.Number(format.Pow2(grid.MinExp))).
		Times(format.Pow2(-grid.FracBits))
}

// RoundsToOdd returns whether every result of an execution rounds to odd as the F64 odd does.
func RoundsToOdd(grid format.Grid, e kernel.Execution, odd *kernel.Node) *kernel.Node {
	y := e.Value.To(kernel.F64)
	same := y.Bits().Equal(odd.Bits()).And(e.Error.Equal(odd.Number(0)))
	size, inf := odd.Abs(), odd.Number(math.Inf(1))
	outward := odd.Less(odd.Number(0)).Select(odd.Number(0).Sub(y), y)
	low, high := size.Sub(step(grid, odd)), size.Equal(odd.Number(grid.Largest())).Select(inf, size.Add(step(grid, odd)))
	// The ends of the error bound round, but rounding is monotone and the boundaries are exact.
	return IsSingleton(grid, odd).Select(same, low.Less(outward.Sub(e.Error)).And(outward.Add(e.Error).Less(high)))
}
