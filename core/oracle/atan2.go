package oracle

import (
	"math"
	"math/rand/v2"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/internal/precise"
)

// The angle of the point (x, y), in radians and in half turns.
var (
	Atan2   = angleOfPoint("atan2", precise.Pi(precise.DefaultBits), [...]string{"π/4", "π/2", "3π/4", "π"})
	Atan2pi = angleOfPoint("atan2pi", precise.Of(1), [...]string{"1/4", "1/2", "3/4", "1"})
)

// angleOfPoint takes the measure of a half turn, and the spellings of one to four quarters of that.
// By the Lindemann-Weierstrass
// theorem and Niven's, an angle off the axes is exact only on a diagonal, and in half turns.
func angleOfPoint(name string, measure precise.Real, quarters [4]string) *Binary {
	halfTurn := measure.Float()
	// unfold takes the angle within an octant to the angle of the point.
	unfold := func(y, x, angle float64) float64 {
		if math.Abs(y) > math.Abs(x) {
			angle = float64(halfTurn/2) - angle
		}
		if math.Signbit(x) {
			angle = halfTurn - angle
		}
		return math.Copysign(angle, y)
	}
	slope := func(y, x float64) float64 { return min(math.Abs(x), math.Abs(y)) / max(math.Abs(x), math.Abs(y)) }
	return &Binary{
		Name: name, Arguments: [2]string{"y", "x"},
		HardCase: func(f format.Format, random *rand.Rand) (y, x float64) { return hardAngle(f, random, measure) },
		SpecialValues: []string{
			"(±0, x) = ±0 for x = +0 or x > 0", "(±0, x) = ±" + quarters[3] + " for x = -0 or x < 0",
			"(±y, ±0) = ±" + quarters[1] + " for y > 0, with either zero",
			"(±y, +Inf) = ±0 for finite y > 0", "(±y, -Inf) = ±" + quarters[3] + " for finite y > 0",
			"(±Inf, x) = ±" + quarters[1] + " for finite x",
			"(±Inf, +Inf) = ±" + quarters[0], "(±Inf, -Inf) = ±" + quarters[2],
		},
		special: func(y, x float64) (float64, bool) {
			switch {
			case x != x || y != y:
				return nan, true
			case y != 0 && math.Abs(x) == math.Abs(y):
				return unfold(y, x, halfTurn/4), true
			case x == 0 || y == 0 || math.IsInf(x, 0) || math.IsInf(y, 0):
				return unfold(y, x, 0), true
			}
			return 0, false
		},
		// The slope is within 2^-53, and its first-order correction within 2^-48. Unfolding loses no accuracy.
		estimate: func(y, x float64) float64 {
			angle := slope(y, x)
			if head := float64(float32(angle)); angle > 0x1p-30 {
				angle = Atan.Approximate(head) + (angle-head)/(1+float64(head*head))
			}
			return unfold(y, x, float64(angle*(halfTurn/math.Pi)))
		},
		// A tiny angle is just under its slope, and a slope that is not on a grid is 2^-50 of itself off it.
		besideBoundary: func(y, x float64) (float64, bool) {
			if q := slope(y, x); x > math.Abs(y) {
				return math.Copysign(q*(1-0x1p-51), y), q < 0x1p-30 && halfTurn != 1
			}
			return unfold(y, x, 0x1p-32), slope(y, x) < 0x1p-30
		},
		precise: func(y, x precise.Real) precise.Real {
			angle, pi := y.Div(x).Abs().Atan(), precise.Pi(x.Bits())
			if x.Sign() < 0 {
				angle = pi.Sub(angle)
			}
			if halfTurn == 1 {
				angle = angle.Div(pi)
			}
			return angle.Times(float64(y.Sign()))
		},
	}
}

// hardAngle picks a rounding boundary, and takes the last convergent of its tangent whose terms the format holds.
func hardAngle(f format.Format, random *rand.Rand, halfTurn precise.Real) (y, x float64) {
	boundaries := 1 << (f.FracBits + 1)
	boundary := precise.Of(float64(between(random, boundaries, 2*boundaries-1)) / float64(boundaries)).
		Scale(between(random, -8, 1))
	angle := boundary.Div(halfTurn.Div(precise.Pi(precise.DefaultBits)))
	rise, run := angle.Sin().Float(), angle.Cos().Float()
	if math.Abs(rise) < 0x1p-60 || math.Abs(run) < 0x1p-60 {
		return rise, run
	}
	scale := math.Ilogb(rise / run)
	rest, top, bottom := angle.Sin().Div(angle.Cos()).Abs().Scale(-scale), [2]float64{0, 1}, [2]float64{1, 0}
	for rest.Sign() != 0 {
		term := rest.Trunc().Float()
		next := float64(term*top[1]) + top[0]
		if next >= float64(boundaries) {
			break
		}
		top, bottom = [2]float64{top[1], next}, [2]float64{bottom[1], float64(term*bottom[1]) + bottom[0]}
		if rest = rest.Fraction(); rest.Sign() != 0 {
			rest = rest.Inverse()
		}
	}
	return math.Copysign(math.Ldexp(top[1], scale-f.FracBits), rise), math.Copysign(math.Ldexp(bottom[1], -f.FracBits), run)
}
