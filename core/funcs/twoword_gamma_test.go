package funcs

import (
	"math"
	"testing"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/oracle"
)

// Further out, the float64s beside a pole have large negative values, and the zeros lie between them and the pole.
func TestNoValueOfLgammaIsBelowTheLeastThatItsAccuratePathExpects(t *testing.T) {
	least, inputs := math.Inf(1), oracle.ZerosOfLgamma()
	if len(inputs) < 30 {
		t.Errorf("there are only %d zeros", len(inputs))
	}
	for pole := -2.0; pole > -40; pole-- {
		inputs = append(inputs[:len(inputs):len(inputs)], pole)
	}
	for _, middle := range inputs {
		for _, x := range []float64{math.Nextafter(middle, -inf), middle, math.Nextafter(middle, inf)} {
			if y := oracle.WideAt(oracle.Lgamma, oracle.Point{x}).InMode(format.ToZero); y != 0 {
				least = min(least, math.Abs(y))
			}
		}
	}
	if limit := math.Ldexp(1, leastLgamma(53)); least < limit || least > 16*limit {
		t.Errorf("the least is %x, against %x", least, limit)
	}
}
