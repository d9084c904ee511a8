package oracle

import (
	"math"
	"math/big"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/internal/precise"
)

// Point holds the arguments of one call. A function of one argument ignores the second.
type Point [2]float64

// Oracle is what can be asked of a function whatever its number of arguments.
type Oracle interface {
	// OddAt returns the value rounded to odd, on a grid of at most 25 fraction bits within float32's range.
	OddAt(p Point, grid format.Grid) float64
	// ValueAt returns the most that can quickly be said of the exact value.
	ValueAt(p Point) Value
}

// Value is an exact value, in the first of these forms that is set. With none set, it is Float.
type Value struct {
	// Name is a symbol, such as "π/2".
	Name     string
	Fraction *big.Rat
	// Digits has over 50 decimal digits of a value that is irrational, or is a very long fraction.
	Digits *big.Float
	// Near says that the value only approaches Float, which may be infinite, and more closely than any format can tell.
	Near  bool
	Float float64
}

// OddAt implements Oracle.
func (f *Function) OddAt(p Point, grid format.Grid) float64 { return f.Odd(p[0], grid) }

// OddAt implements Oracle.
func (f *Binary) OddAt(p Point, grid format.Grid) float64 { return f.Odd(p[0], p[1], grid) }

// ValueAt implements Oracle.
func (f *Function) ValueAt(p Point) Value {
	const computable = 1e4
	x := p[0]
	y, exact := f.Exact(x)
	switch far := math.Abs(x) > computable; {
	case exact:
		return Value{Name: f.LimitName(x), Float: y}
	case far && f.Approximate(x) == x:
		return Value{Digits: big.NewFloat(x)}
	case far && f.Flat(x):
		limit, _ := f.Exact(math.Copysign(inf, x))
		return Value{Near: true, Float: limit}
	case far && math.Abs(f.Approximate(x)) < 0x1p-200:
		return Value{Near: true}
	}
	if fraction := f.fraction(x); fraction != nil {
		return Value{Fraction: fraction}
	}
	if digits := f.precise(precise.Of(x)); digits.Sign() != 0 {
		return Value{Digits: digits.Big()}
	}
	return Value{Near: true} // even math/big has underflowed
}

// ValueAt implements Oracle.
func (f *Binary) ValueAt(p Point) Value {
	y, known := f.special(p[0], p[1])
	if known && y-y == 0 && float64(float32(y)) != y { // a special value that is no float32 is a multiple of π/4
		return Value{Digits: precise.Pi(precise.DefaultBits).Times(math.Round(y/(math.Pi/4)) / 4).Big()}
	}
	if !known && f.exact != nil {
		y, known = f.exact(p[0], p[1])
	}
	if known {
		return Value{Float: y}
	}
	if f.rational != nil {
		if fraction := f.rational(p[0], p[1]); fraction != nil {
			return Value{Fraction: fraction}
		}
	}
	if digits, ok := f.Precise(p[0], p[1], precise.DefaultBits); ok {
		return Value{Digits: digits.Big()}
	}
	if math.Abs(f.estimate(p[0], p[1])) > 1 {
		return Value{Near: true, Float: inf}
	}
	return Value{Near: true}
}
