package units

import "example.com/cases/units/internal/scale"

type (
	Metres        float64
	Tagged[T any] float32
	hidden        float64
)

func Hidden(x float64) hidden       { return hidden(x) }
func Factor(x float64) scale.Factor { return scale.Factor(x) }
func Sum(x, y float64) float64      { return x + y }
