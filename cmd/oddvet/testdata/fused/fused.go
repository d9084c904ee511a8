// Package fused has products that a sum can reach.
package fused

import (
	"math"

	"example.com/cases/units"
)

func Direct(x, y, z float64) float64 { return x*y + z } // want `product may be fused with the sum on line 10; round it with float64`

func Difference(x, y, z float32) float32 { return z - x*y } // want `round it with float32`

func Both(a, b, c, d float64) float64 { return a*b - c*d } // want `fused` `fused`

func Negated(x, y, z float64) float64 { return -(x * y) + z } // want `fused`

func ByConstant(x, z float64) float64 { return 0.1*x + z } // want `fused`

func ThroughUnit(x, y, z float64) float64 { return x*y*-1 + z } // want `fused`

func Halved(x, z float64) float64 { return x/2 + z } // want `quotient by a power of two is a product`

func OtherOperandConverted(x, y, z float64) float64 { return x*y + float64(z) } // want `fused`

func Accumulated(xs []float64) (sum float64) {
	for _, x := range xs {
		sum += x * x // want `fused with the sum on line 28`
	}
	return sum
}

func ThroughVariables(x, y, z float64) bool {
	t := x * y // want `fused with the sum on line 37`
	var u = t
	u, z = z, u
	return z-u < 1
}

func Incremented(x, y float64) int {
	t := x * y // want `fused`
	t++
	return int(t)
}

func Scaled(x, y, z float64) int {
	x *= y + z*z // want `fused` `fused`
	return int(x + z)
}

func Captured(x, y, z float64) int {
	t := x * y // want `fused`
	return func() int { return int(t + z) }()
}

func Exported(x, y float64) float64 { return x * y } // want `a sum in a caller`

func Named(x, y float64) (area float64) {
	area = x * y // want `a sum in a caller`
	return
}

func both(x, y float64) (float64, float64) {
	return x * x, y * y // want `fused with the sum on line 70`
}

func ThroughResult(x, y float64) bool {
	first, second := both(x, y)
	limit := first
	return limit < second+1
}

func square(x float64) float64 { return x * x } // want `a sum in a caller`

var Square = square

func onlyOnPlan9(x float64) float64 { return x * x } // want `a sum in a caller`

var _ = onlyOnPlan9(2) < 1

func offset(x float64) int { return int(x + 1) }

func ThroughParameter(x, y float64) int { return offset(x * y) } // want `fused with the sum on line 81`

func ToAnotherPackage(x, y float64) int { return int(units.Sum(x*y, 1)) } // want `passed to`

func ToFunctionValue(f func(float64), x, y float64) { f(x * y) } // want `passed to`

func ToDim(x, y float64) int { return int(math.Dim(x*y, 1)) } // want `passed to`

func ThroughMax(x, y float64) int { return int(max(x*y, 0) + 1) } // want `fused`

func Pow10(n int, z float64) float64 { return math.Pow10(n) + z } // want `the product in math.Pow10 may be fused`

func ThroughPointer(p *float64, x, y float64) { *p = x * y } // want `from memory`

func ThroughAddress(x, y float64) int {
	t := x * y // want `from memory`
	p := &t
	return int(*p + 1)
}

type vector struct{ x, y float64 }

func (v vector) sum() int { return int(v.x + v.y) }

func (v *vector) Scale(k float64) {
	v.x *= k // want `from memory`
}

func ThroughStruct(x, y float64) int { return vector{x: x * y}.sum() } // want `fused with the sum on line 105`

func ThroughArray(x, y float64) (n int) {
	var all [2]float64
	all[1] = x * y // want `fused`
	for _, v := range all {
		n += int(v - 1)
	}
	return n
}

func ThroughSlice(x, y float64) []float64 { return append([]float64{x * y}, y*y) } // want `from memory` `from memory`

func ThroughComplex(x, y float64, z complex128) int { return int(real(complex(x*y, 0) + z)) } // want `fused`

type seconds float32

func OfNamedType(x, y seconds) seconds { return x*y + 1 } // want `round it with seconds`

func OfImportedType(x units.Metres, y units.Tagged[int]) (units.Metres, units.Tagged[int]) {
	return x*x + 1, y*y + 1 // want `round it with units.Metres` `round it with units.Tagged\[int\]`
}

type number interface{ ~int | ~float32 | ~float64 }

func Generic[T number](x, y, z T) T { return x*y + z } // want `round it with T`

var Instances = []any{Generic[float64], Generic[seconds]}
