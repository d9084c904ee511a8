// Package interval turns round-to-odd results into the intervals that a kernel must hit, and pulls
// those back through the output compensation to constraints on its coefficients.
package interval

import (
	"math"

	"github.com/oddmath/oddmath/core/format"
)

// Odd is the set of numbers that round to odd alike: an open interval, or a singleton if Low == High.
type Odd struct{ Low, High float64 }

// Of returns the interval of a result that is already rounded to odd on the grid.
func Of(grid format.Grid, result float64) Odd {
	if result-result != 0 || grid.Components(result).Truncated&1 == 0 {
		return Odd{result, result}
	}
	step := grid.Step(result)
	o := Odd{result - step, result + step}
	switch result {
	case grid.Largest():
		o.High = math.Inf(1)
	case -grid.Largest():
		o.Low = math.Inf(-1)
	}
	return o
}

// Singleton reports whether only one number will do. No polynomial can be asked for that.
func (o Odd) Singleton() bool { return !(o.Low < o.High) }

// Holds reports whether every number within slack of y is in the interval.
func (o Odd) Holds(y, slack float64) bool {
	if o.Singleton() {
		return slack == 0 && math.Float64bits(y) == math.Float64bits(o.Low)
	}
	return o.Margin(y) > slack
}

// Margin is the distance from y to the nearer boundary, and negative outside.
func (o Odd) Margin(y float64) float64 { return min(y-o.Low, o.High-y) }
