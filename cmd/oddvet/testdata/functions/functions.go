package functions

import (
	"math"
	"math/cmplx"

	"github.com/chewxy/math32"
)

func Calls(x float64, y float32, z complex128) (_, _, _, _ float64, _, _ float32) {
	return math.Exp(x * x), // want `math.Exp differs between platforms; call oddmath64.Exp`
		math.Gamma(x), // want `call oddmath64.Gamma`
		math.Erfinv(x), // want `math.Erfinv differs between platforms; no automatic fix: oddmath lacks it`
		cmplx.Abs(z), // want `cmplx.Abs differs between platforms; no automatic fix`
		math32.Exp(y), // want `math32.Exp differs between platforms; call oddmath.Exp`
		math32.J0(y) // want `no automatic fix`
}

var Value = math.Sincos // want `call oddmath64.Sincos`

func Hidden(oddmath64 float64) float64 { return math.Log(oddmath64) } // want `call oddmath64_.Log`

func Silenced(x, y float64) float64 {
	x = math.Sin(x) + x*y //oddvet:ignore only for the display
	y = math.Cos(y)       // want `differs`
	// oddvet:ignore
	x = math.Tan(x)
	return math.Pow(x, y) // want `differs`
}
