// Package quiet has nothing to report, and nothing that a compiler fuses.
package quiet

import (
	"fmt"
	"math"
	"math/cmplx"

	"github.com/chewxy/math32"
)

const third = 1.0 / 3

func Constants(z float64) float64 { return 2*third + z + math.Pi/2 }

func ConstantComplex(z complex128) complex128 { return z + 2i*3i }

func Converted(x, y, z float64) float64 { return float64(x*y) + z }

func ConvertedLater(x, y, z float64) float64 {
	t := x * y
	return float64(t) + z
}

func Narrowed(x, y float64, z float32) float32 { return float32(x*y) + z }

func Integers(a, b int) int { return a*b + a/2 }

func GenericIntegers[T interface {
	~int | ~float64
	~int | ~uint
}](a, b T) T {
	return a*b + a
}

func Quotients(x, y, z float64) float64 { return x*y/z + x/3 + z }

func ByUnit(x, z float64) float64 { return -1*x + z/1 }

func Compared(x, y, z float64) bool {
	t := x * y
	t *= z
	return t < z*z
}

func ToInteger(x, y float64) int { return int(x*y) + 1 }

func Printed(x, y float64) { fmt.Println(x*y, "is the area") }

func Exact(x, y float64, z float32) float64 {
	return math.Sqrt(x*y) + math.Floor(x*x) + math.FMA(x, y, x) + float64(math32.Sqrt(z*z))
}

func area(x, y float64) float64 { return x * y }

func isSmall(x float64) bool { return x < 1 }

func ThroughCalls(x, y float64) bool { return isSmall(area(x, y)) }

type labelled struct {
	size  float64
	label string
}

func InStruct(x, y float64) string {
	if v := (labelled{x * y, "large"}); v.size > 1 {
		return v.label + "!"
	}
	return ""
}

func ThroughRuntime(m map[int]float64, c chan float64, x, y float64) {
	m[0] = x * y
	c <- x * x
}

func Discarded(x, y float64) { _ = x * y }

func ComplexSum(z complex128) bool { return cmplx.IsNaN(z + cmplx.Conj(z)) }
