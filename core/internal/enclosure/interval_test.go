package enclosure

import (
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/oddmath/oddmath/internal/seeded"
)

const testBits = 64

// drawInterval returns an interval of any width, and a number strictly inside it.
func drawInterval(t *rapid.T, name string) (whole, inside interval) {
	middle := math.Ldexp(float64(rapid.IntRange(-999, 999).Draw(t, name)), rapid.IntRange(-14, -4).Draw(t, "scale"))
	margin := func() float64 { return math.Ldexp(1, rapid.IntRange(-20, 4).Draw(t, "margin")) }
	return interval{float(middle-margin(), testBits), float(middle+margin(), testBits)}, point(middle, 4*testBits)
}

func holds(whole, part interval) bool {
	return whole.low.Cmp(part.low) <= 0 && part.high.Cmp(whole.high) <= 0
}

func TestAProductHoldsThatOfAnyTwoNumbers(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		a, x := drawInterval(t, "a")
		b, y := drawInterval(t, "b")
		if !holds(a.mul(b), x.mul(y)) || a.sign() != 0 && !holds(a.inverse(), x.inverse()) {
			t.Fatal(a, b)
		}
	})
}

func TestEachTaylorCoefficientOverARangeHoldsThatAtAPoint(t *testing.T) {
	names := []string{"exp", "expm1", "log", "log1p", "sinpi", "atan", "asinh", "erf", "erfc", "lgamma"}
	seeded.Check(t, func(t *rapid.T) {
		name := rapid.SampledFrom(names).Draw(t, "primitive")
		u, x := drawInterval(t, "u")
		if over := primitives[name].expand(u, 3); over != nil {
			for i, c := range primitives[name].expand(x, 3) {
				if !holds(over[i], c) {
					t.Fatalf("coefficient %d of %s at %v is outside %v", i, name, x.low, over[i])
				}
			}
		}
	})
}

func TestTheLeastOfLgammaIsFoundBetweenTwoHighEnds(t *testing.T) {
	for _, high := range []float64{10, inf} {
		if y, _ := lgammaOver(interval{float(0, testBits), float(high, testBits)}); y.low.Cmp(big.NewFloat(-0.12)) > 0 {
			t.Errorf("up to %v it is above %v", high, y.low)
		}
	}
}
