package unfixable

import "example.com/cases/units"

func Unexported(x float64) int { return int(units.Hidden(x)*3 + 1) } // want `no automatic fix: it needs a conversion to units.hidden`

func Internal(x float64) int { return int(units.Factor(x)*3 + 1) } // want `no automatic fix: it needs a conversion to scale.Factor`

func Shadowed(x, float64 float64) int { return int(x*float64 + 1) } // want `cannot be named here`

func Effects(xs []float64, next func() int) {
	xs[next()] *= 3 // want `without repeating the call`
}
