package fixes

import "math"

func Fixes(xs []float64, x, y float64) float64 {
	xs[len(xs)-1] *= x - y*y // want `fused` `fused`
	xs[0] /= 4               // want `fused`
	x = (x * y) + 1          // want `fused`
	return math.Exp(x)*y + x // want `differs` `fused`
}
