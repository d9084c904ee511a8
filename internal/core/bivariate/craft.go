package bivariate

import (
	"math"
	"math/rand/v2"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/internal/precise"
)

// This file builds the pairs that chance would not find.

// between returns a whole number from low to high.
func between(random *rand.Rand, low, high int) int {
	return low + int(random.Uint64()%uint64(max(high-low+1, 1)))
}

// craftPower returns an exact case or a tie, a result near the end of the range, or an x near 1 with a huge y.
func craftPower(f format.Format, random *rand.Rand) (x, y float64) {
	grid, bits := f.Odd(), f.FracBits+1
	ends := []int{grid.MaxExp + 1, grid.MinExp, grid.MinExp - bits, between(random, grid.MinExp-bits, grid.MaxExp)}
	exponent := float64(ends[between(random, 0, 3)])
	switch between(random, 0, 3) {
	case 0:
		x = f.Value(f.Round(1, format.ToZero) + uint32(between(random, -8, 8)))
	case 1:
		x = f.Value(uint32(between(random, 1, int(f.Largest()))))
	default:
		roots, n := 1<<between(random, 0, 3), between(random, 1, 15)
		root := float64(between(random, 0, 1<<min(bits/roots, (bits+1+n/2)/n)) | 1)
		root = math.Ldexp(root, int(exponent)/n-math.Ilogb(root)-between(random, 0, 1))
		for x = root; roots > 1; roots /= 2 {
			x *= x
			y++
		}
		return x, math.Ldexp(float64(n), -int(y))
	}
	if x == 1 || !(x > 0 && x < inf) {
		return x, exponent
	}
	return x, exponent / binaryLog(x, 1)
}

// craft picks an edge, and takes the last convergent of its tangent whose terms the format holds.
func (u angular) craft(f format.Format, random *rand.Rand) (y, x float64) {
	edges := 1 << (f.FracBits + 1)
	edge := precise.Of(float64(between(random, edges, 2*edges-1)) / float64(edges)).Scale(between(random, -8, 1))
	angle := edge.Div(u.perRadian())
	rise, run := angle.Sin().Float(), angle.Cos().Float()
	if math.Abs(rise) < 0x1p-60 || math.Abs(run) < 0x1p-60 {
		return rise, run
	}
	scale := math.Ilogb(rise / run)
	rest, top, bottom := angle.Sin().Div(angle.Cos()).Abs().Scale(-scale), [2]float64{0, 1}, [2]float64{1, 0}
	for rest.Sign() != 0 {
		term := rest.Trunc().Float()
		next := float64(term*top[1]) + top[0]
		if next >= float64(edges) {
			break
		}
		top, bottom = [2]float64{top[1], next}, [2]float64{bottom[1], float64(term*bottom[1]) + bottom[0]}
		if rest = rest.Fraction(); rest.Sign() != 0 {
			rest = rest.Inverse()
		}
	}
	return math.Copysign(math.Ldexp(top[1], scale-f.FracBits), rise), math.Copysign(math.Ldexp(bottom[1], -f.FracBits), run)
}

// craftTriple returns two sides whose squares add up to a square, or to one more or less than a square.
func craftTriple(f format.Format, random *rand.Rand) (x, y float64) {
	most := int(math.Sqrt(format.Pow2(f.FracBits + 2)))
	s, t := between(random, 1, most), between(random, 1, most)
	sides := [][2]int{{s*s - t*t, 2 * s * t}, {2 * t * t, 2 * t}, {2*t*t - 1, 2 * t}, {t*t + t - 1, 2*t + 1}}[between(random, 0, 3)]
	scale := between(random, f.Grid().MinExp-f.FracBits, f.Grid().MaxExp-f.FracBits)
	return math.Ldexp(float64(sides[0]), scale), math.Ldexp(float64(sides[1]), scale)
}
