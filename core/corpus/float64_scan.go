package corpus

import (
	"math"
	"math/big"
	"math/bits"

	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/precise"
)

// runBits is the logarithm of the number of consecutive inputs in a run. Its hardest needs about that many bits more than
// an ordinary one, which is more than any fast path has.
const runBits = 23

// fraction is a number modulo 1, in 128 bits.
type fraction struct{ high, low uint64 }

func fractionOf(v precise.Real) fraction {
	units, _ := v.Scale(128).Big().Int(nil)
	word := func(place uint) uint64 {
		return new(big.Int).And(new(big.Int).Rsh(units, place), new(big.Int).SetUint64(math.MaxUint64)).Uint64()
	}
	return fraction{word(64), word(0)}
}

func (a fraction) plus(b fraction) fraction {
	low, carry := bits.Add64(a.low, b.low, 0)
	return fraction{a.high + b.high + carry, low}
}

// hardestInRun returns the input nearest to a rounding boundary, among those whose first argument follows a start. Over
// so short a run the function is a parabola, which finite differences trace with two sums a step. It reports false
// if the run is of no use.
func hardestInRun(f oracle.Oracle, start oracle.Point) (hardest oracle.Point, ok bool) {
	const half = 1 << (runBits - 1)
	at := func(step uint64) oracle.Point {
		return oracle.Point{math.Float64frombits(math.Float64bits(start[0]) + step), start[1]}
	}
	var y [3]precise.Real
	var exponent int
	for i := range y {
		value := oracle.WideAt(f, at(uint64(i)*half))
		if hardness := value.Hardness(); hardness == 0 || hardness > 64 { // it hugs a boundary, and a rule decides it
			return start, false
		}
		if i == 0 {
			exponent = value.Digits.MantExp(nil)
		}
		y[i] = precise.FromBig(value.Digits).WithBits(256).Scale(54 - exponent) // boundaries are whole numbers
	}
	bend := y[2].Sub(y[1].Scale(1)).Add(y[0]).Over(half * half)
	slope := y[1].Sub(y[0]).Over(half).Sub(bend.Times((half - 1) / 2.0))
	value, first, second := fractionOf(y[0]), fractionOf(slope), fractionOf(bend)
	best, least := uint64(0), uint64(math.MaxUint64)
	for step := range uint64(2 * half) {
		if distance := value.high ^ uint64(int64(value.high)>>63); distance < least {
			best, least = step, distance
		}
		value, first = value.plus(first), first.plus(second)
	}
	return at(best), oracle.WideAt(f, at(best)).Hardness() >= 54+runBits-4
}
