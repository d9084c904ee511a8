package oracle

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/format"
)

// span is a closed range of inputs.
type span struct{ low, high float64 }

func (s span) holds(x float64) bool { return s.low <= x && x <= s.high }

var (
	everywhere = []span{{-inf, inf}}
	eachSide   = []span{{-inf, 0}, {0, inf}}
)

// run describes neighbouring inputs of one sign, for a bound on a derivative.
type run struct {
	span
	near, far float64 // the least and the greatest magnitude
	size      float64 // at least |f| at both ends
}

func fourthPower(x float64) float64 { return x * x * x * x }

// atMost is the bound on a derivative that holds everywhere.
func atMost(bound float64) func(run) float64 { return func(run) float64 { return bound } }

// timesSize is the bound on a derivative of a function whose magnitude is greatest at an end.
func timesSize(factor float64) func(run) float64 {
	return func(r run) float64 { return factor * r.size }
}

// OddRun sets dst[i] = Odd(xs[i]) for inputs of one sign in order of magnitude, NaNs last. It
// reports whether it found the results all the same without looking between the ends.
func (f *Function) OddRun(dst, xs []float64, grid format.Grid) (constant bool) {
	first, last := xs[0], xs[len(xs)-1]
	if f.constantBetween(first, last) {
		if y := f.Odd(first, grid); math.Float64bits(y) == math.Float64bits(f.Odd(last, grid)) {
			for i := range xs {
				dst[i] = y
			}
			return true
		}
	}
	if !f.interpolate(dst, xs, grid) {
		for i, x := range xs {
			dst[i] = f.Odd(x, grid)
		}
	}
	return false
}

// constantBetween reports whether equal results at two inputs mean the same result between them.
func (f *Function) constantBetween(first, last float64) bool {
	switch low, high := min(first, last), max(first, last); {
	case first != first, high < f.Low, low > f.High:
		return true
	case f.Flat(first) && f.Flat(last) && last-last == 0:
		return true
	}
	for _, s := range f.monotone {
		if s.holds(first) && s.holds(last) && first >= f.Low && last >= f.Low && first <= f.High && last <= f.High {
			return true
		}
	}
	return false
}

// interpolate does a short run with the cubic through four estimates, if that is provably close.
//
// With nodes near 0, 1/4, 3/4 and 1 of the width w, the cubic through exact values is within
// w⁴/256 times the fourth derivative, which is held below 2^-44 of the largest value. The Lebesgue
// constant is below 2.5, so the estimates and the arithmetic add less than 2^-43. At a result of
// at least half the largest value, that is under 2^12 ulps.
func (f *Function) interpolate(dst, xs []float64, grid format.Grid) bool {
	const shortest, clearance = 16, 1 << 12
	n, first, last := len(xs), xs[0], xs[len(xs)-1]
	r := run{span: span{min(first, last), max(first, last)}, near: math.Abs(first), far: math.Abs(last)}
	if f.fourth == nil || n < shortest || !(r.low > f.Low && r.high < f.High) || f.Flat(last) {
		return false
	}
	width := last - first
	nodes := [4]float64{first, xs[n/4], xs[3*n/4], last}
	if !(math.Abs((nodes[1]-first)/width-0.25) < 0.05 && math.Abs((nodes[2]-first)/width-0.75) < 0.05) {
		return false
	}
	var c [4]float64
	for i, x := range nodes {
		e := f.estimate(x)
		c[i] = e.head + e.tail
		r.size = max(r.size, math.Abs(c[i])*(1+0x1p-40))
	}
	if !(fourthPower(width)*f.fourth(r) <= 0x1p-36*r.size && r.size >= format.Pow2(grid.MinExp+1) &&
		r.size < format.Pow2(grid.MaxExp)) {
		return false
	}
	for order := 1; order < len(c); order++ { // divided differences
		for i := len(c) - 1; i >= order; i-- {
			c[i] = (c[i] - c[i-1]) / (nodes[i] - nodes[i-order])
		}
	}
	least, cut := math.Float64bits(r.size/2)<<1, uint64(1)<<(52-grid.FracBits)-1
	dst = dst[:n]
	for i, x := range xs {
		bits := math.Float64bits(mulAdd(mulAdd(mulAdd(c[3], x-nodes[2], c[2]), x-nodes[1], c[1]), x-first, c[0]))
		// Two binades up from half the largest value, and clear of the grid.
		if bits<<1-least < 2<<53 && (bits+clearance)&cut > 2*clearance {
			dst[i] = math.Float64frombits(bits&^cut | (cut + 1))
		} else {
			dst[i] = f.Odd(x, grid)
		}
	}
	return true
}

// Mirror turns results at some inputs into those at the negated inputs. It reports false, and
// changes nothing, if f has no symmetry.
func (f *Function) Mirror(results []float64) bool {
	if f.Symmetry == OddSymmetric {
		for i, y := range results {
			if y == y {
				results[i] = -y
			}
		}
	}
	return f.Symmetry != Asymmetric
}

// Validate tries what f declares for the sake of OddRun and Mirror, its symmetry and where it is
// monotone, on 64 inputs in every binade.
func (f *Function) Validate() error {
	sample, grid := format.Format{ExpBits: format.MaxExpBits, FracBits: 6}, format.Float32.Odd()
	var xs, ys []float64
	for _, sign := range []uint32{sample.SignBit(), 0} {
		for i := range sample.Largest() + 2 {
			if sign != 0 {
				i = sample.Largest() + 1 - i
			}
			x := sample.Value(sign | i)
			xs, ys = append(xs, x), append(ys, f.Odd(x, grid))
		}
	}
	for i, x := range xs {
		if mirrored := []float64{ys[len(ys)-1-i]}; f.Mirror(mirrored) &&
			math.Float64bits(mirrored[0]) != math.Float64bits(ys[i]) {
			return fmt.Errorf("the oracle declares a symmetry that %s lacks at %v", f.Name, float32(x))
		}
	}
	for _, s := range f.monotone {
		rises, falls := false, false
		for i := 1; i < len(xs); i++ {
			if s.holds(xs[i-1]) && s.holds(xs[i]) {
				rises, falls = rises || ys[i] > ys[i-1], falls || ys[i] < ys[i-1]
			}
			if rises && falls {
				return fmt.Errorf("the oracle declares %s monotone from %v to %v, but it turns near %v", f.Name, s.low,
					s.high, float32(xs[i]))
			}
		}
	}
	return nil
}
