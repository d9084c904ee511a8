package taylor

import "math"

// coefficient is the sum of two float64s. Each operation on it also returns a bound on what it lost, which is 0
// wherever it lost nothing.
type coefficient struct{ high, low float64 }

// unit bounds the relative error of one rounding to nearest, with room to spare.
const unit = 0x1.01p-53

// fusedProduct is math.FMA. It is called through a variable, so that a test can find every product that a compiler fuses unasked.
var fusedProduct = math.FMA

// twoSum returns a + b rounded, and exactly what that lost.
func twoSum(a, b float64) (sum, lost float64) {
	sum = a + b
	part := sum - a
	return sum, (a - (sum - part)) + (b - part)
}

// size is the magnitude, within the padding of Up.
func (a coefficient) size() float64 { return math.Abs(a.high) }

func (a coefficient) plus(b coefficient) (sum coefficient, lost float64) {
	high, carry := twoSum(a.high, b.high)
	low, first := twoSum(a.low, b.low)
	low, second := twoSum(low, carry)
	sum.high, sum.low = twoSum(high, low)
	return sum, math.Abs(first) + math.Abs(second)
}

func (a coefficient) times(b coefficient) (product coefficient, lost float64) {
	high := float64(a.high * b.high)
	low := fusedProduct(a.high, b.high, -high)
	if a.low != 0 || b.low != 0 {
		first, second := float64(a.high*b.low), float64(a.low*b.high)
		low += first + second
		lost = float64(3*unit*(math.Abs(first)+math.Abs(second))) + float64(unit*math.Abs(low))
	}
	product.high, product.low = twoSum(high, low)
	return product, lost
}

// Up pads a bound that was worked out in float64, with at most a few thousand roundings to nearest.
func Up(bound float64) float64 { return float64(bound * (1 + 0x1p-36)) }
