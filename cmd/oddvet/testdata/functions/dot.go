package functions

import . "math"

func Dotted(x float64) float64 { return Cbrt(x) } // want `call oddmath64.Cbrt`
