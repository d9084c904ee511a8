// Package precise gives math/big's Float value semantics and the elementary functions.
package precise

import (
	"math"
	"math/big"
)

// DefaultBits is the precision of Of: enough for tables and for three-part constants.
const DefaultBits = 192

// Real is an immutable finite number. An operation has the greater precision of its operands.
type Real struct{ v *big.Float }

// Of returns x at the default precision.
func Of(x float64) Real { return At(x, DefaultBits) }

// At returns x at the given precision.
func At(x float64, bits uint) Real { return Real{new(big.Float).SetPrec(bits).SetFloat64(x)} }

// Big returns the value, which the caller must not change.
func (a Real) Big() *big.Float { return a.v }

// Bits returns the precision.
func (a Real) Bits() uint { return a.v.Prec() }

// WithBits rounds or extends a to the given precision.
func (a Real) WithBits(bits uint) Real { return Real{new(big.Float).SetPrec(bits).Set(a.v)} }

func (a Real) like(x float64) Real { return At(x, a.Bits()) }

// Add returns a + b.
func (a Real) Add(b Real) Real { return Real{new(big.Float).Add(a.v, b.v)} }

// Sub returns a - b.
func (a Real) Sub(b Real) Real { return Real{new(big.Float).Sub(a.v, b.v)} }

// Mul returns a * b.
func (a Real) Mul(b Real) Real { return Real{new(big.Float).Mul(a.v, b.v)} }

// Div returns a / b.
func (a Real) Div(b Real) Real { return Real{new(big.Float).Quo(a.v, b.v)} }

// Plus returns a + x.
func (a Real) Plus(x float64) Real { return a.Add(At(x, 53)) }

// Times returns a * x.
func (a Real) Times(x float64) Real { return a.Mul(At(x, 53)) }

// Over returns a / x.
func (a Real) Over(x float64) Real { return a.Div(At(x, 53)) }

// Inverse returns 1 / a.
func (a Real) Inverse() Real { return a.like(1).Div(a) }

// Neg returns -a.
func (a Real) Neg() Real { return Real{new(big.Float).Neg(a.v)} }

// Abs returns |a|.
func (a Real) Abs() Real { return Real{new(big.Float).Abs(a.v)} }

// Sqrt returns the square root of a.
func (a Real) Sqrt() Real { return Real{new(big.Float).Sqrt(a.v)} }

// Scale returns a * 2^n.
func (a Real) Scale(n int) Real { return Real{new(big.Float).SetMantExp(a.v, n)} }

// Sign returns -1, 0 or 1.
func (a Real) Sign() int { return a.v.Sign() }

// exponent returns e such that 2^(e-1) <= |a| < 2^e, and 0 for zero.
func (a Real) exponent() int { return a.v.MantExp(nil) }

// Trunc returns a without its fraction.
func (a Real) Trunc() Real {
	whole, _ := a.v.Int(nil)
	return Real{new(big.Float).SetPrec(a.Bits()).SetInt(whole)}
}

// Fraction returns what Trunc drops.
func (a Real) Fraction() Real { return a.Sub(a.Trunc()) }

// Float returns the nearest float64.
func (a Real) Float() float64 {
	x, _ := a.v.Float64()
	return x
}

// Split returns a rounded to the given number of bits, and the rest.
func (a Real) Split(bits uint) (head float64, rest Real) {
	head = a.WithBits(bits).Float()
	return head, a.Plus(-head)
}

// OddFloat returns a rounded to odd as a float64, which can be rounded again with no harm.
func (a Real) OddFloat() float64 {
	x, accuracy := a.v.Float64()
	switch {
	case math.IsInf(x, 0):
		return math.Copysign(math.MaxFloat64, x)
	case accuracy == big.Exact || math.Float64bits(x)&1 == 1:
		return x
	default:
		return math.Nextafter(x, math.Inf(-int(accuracy)))
	}
}

// FromBig returns the value of a finite v, which the caller must not change afterwards.
func FromBig(v *big.Float) Real { return Real{v} }
