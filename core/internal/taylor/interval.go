package taylor

import "math"

// Interval holds the real numbers from Low to High. Its operations round outward, but only where they are inexact.
type Interval struct{ Low, High float64 }

// Point returns the interval of one number.
func Point(x float64) Interval { return Interval{x, x} }

// Everything is the whole line.
func Everything() Interval { return Interval{math.Inf(-1), math.Inf(1)} }

// around encloses a rounded result, given the sign of what the rounding lost.
func around(rounded, lost float64) Interval {
	switch {
	case lost > 0:
		return Interval{rounded, math.Nextafter(rounded, math.Inf(1))}
	case lost < 0:
		return Interval{math.Nextafter(rounded, math.Inf(-1)), rounded}
	}
	return Point(rounded)
}

func product(a, b float64) Interval {
	rounded := float64(a * b)
	switch {
	case a == 0 || b == 0:
		return Point(0)
	case math.Abs(rounded) < 0x1p-900 && (a < 0) == (b < 0): // where what is lost could itself underflow
		return Interval{0, 0x1p-899}
	case math.Abs(rounded) < 0x1p-900:
		return Interval{-0x1p-899, 0}
	}
	return around(rounded, fusedProduct(a, b, -rounded))
}

// Add returns a + b.
func (a Interval) Add(b Interval) Interval {
	return Interval{around(twoSum(a.Low, b.Low)).Low, around(twoSum(a.High, b.High)).High}
}

// Neg returns -a.
func (a Interval) Neg() Interval { return Interval{-a.High, -a.Low} }

// Mul returns a b.
func (a Interval) Mul(b Interval) Interval {
	return product(a.Low, b.Low).Hull(product(a.Low, b.High)).Hull(product(a.High, b.Low)).Hull(product(a.High, b.High))
}

// Inverse returns 1/a, for an a that does not hold 0.
func (a Interval) Inverse() Interval {
	inverse := func(x float64) Interval { return around(1/x, float64(fusedProduct(-x, 1/x, 1)*x)) }
	return inverse(a.Low).Hull(inverse(a.High))
}

// Widened returns a with a margin on both sides.
func (a Interval) Widened(margin float64) Interval { return a.Add(Interval{-margin, margin}) }

// Hull returns the least interval that holds both.
func (a Interval) Hull(b Interval) Interval { return Interval{min(a.Low, b.Low), max(a.High, b.High)} }

// Intersect returns the numbers that are in both.
func (a Interval) Intersect(b Interval) Interval {
	return Interval{max(a.Low, b.Low), min(a.High, b.High)}
}

// Whole returns the least interval that holds a's whole numbers.
func (a Interval) Whole() Interval { return Interval{math.Ceil(a.Low), math.Floor(a.High)} }

// IsEmpty reports whether a holds no number.
func (a Interval) IsEmpty() bool { return !(a.Low <= a.High) }

// IsPoint reports whether a holds just one.
func (a Interval) IsPoint() bool { return a.Low == a.High }

// Largest is the greatest magnitude.
func (a Interval) Largest() float64 { return max(-a.Low, a.High) }

// Smallest is the least magnitude.
func (a Interval) Smallest() float64 { return max(a.Low, -a.High, 0) }

// Centre returns a middle, and a radius about it that covers a.
func (a Interval) Centre() (middle, radius float64) {
	middle = float64(a.Low/2) + float64(a.High/2)
	return middle, a.Add(Point(-middle)).Largest()
}
