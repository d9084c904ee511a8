package oracle

import (
	"fmt"
	"math"
	"math/big"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/internal/precise"
)

// This file is the oracle for float64 inputs. It uses no estimate, but only math/big at rising precision.

// Wide is a value that rounds to float64 as the exact one does, in every mode.
type Wide struct {
	// Digits is nil for NaN. Unless IsFar is set, it is right to over 100 bits.
	Digits *big.Float
	// IsFar marks a value that is far out of range, or that hugs a limit.
	IsFar bool
}

// InMode returns the result in a mode.
func (w Wide) InMode(m format.Mode) float64 {
	if w.Digits == nil {
		return nan
	}
	return format.RoundFloat64(w.Digits, m)
}

// InEachMode returns the bits of the result in each mode.
func (w Wide) InEachMode() (results [format.ModeCount]uint64) {
	for _, m := range format.Modes() {
		results[m] = math.Float64bits(w.InMode(m))
	}
	return results
}

func exactly(y float64) Wide {
	if y != y {
		return Wide{}
	}
	return Wide{Digits: big.NewFloat(y)}
}

// outOfRange returns a number that overflows, or for a negative direction underflows.
func outOfRange(sign, direction float64) Wide {
	return Wide{precise.Of(math.Copysign(1, sign)).Scale(int(math.Copysign(2000, direction))).Big(), true}
}

// quartersOfPi returns the multiple of π/4 that a float64 stands for.
func quartersOfPi(y float64) Wide {
	return Wide{Digits: precise.Pi(precise.DefaultBits).Times(math.Round(y/(math.Pi/4)) / 4).Big()}
}

// WideAt returns a function's value at float64 arguments.
func WideAt(f Oracle, p Point) Wide {
	if binary, ok := f.(*Binary); ok {
		return binary.wideAt(p[0], p[1])
	}
	return f.(*Function).wideAt(p[0])
}

func (f *Function) wideAt(x float64) Wide {
	y, known := f.special(x)
	switch {
	case known && f.LimitName(x) != "":
		return quartersOfPi(y)
	case known:
		return exactly(y)
	}
	if y, known = f.wideExact(x); known {
		return exactly(y)
	}
	if w, isFar := f.wideFar(x); isFar {
		return w
	}
	return escalateWide(func(bits uint) precise.Real { return f.precise(precise.At(x, bits)) }, func(near *big.Float) bool {
		if fraction := f.fraction(x); fraction != nil {
			return isFraction(near, fraction)
		}
		return f.undoneBy(near, x)
	}, f.Name, Point{x})
}

// wideExact is the rule for exact cases, but for those that hold only within float32's range.
func (f *Function) wideExact(x float64) (y float64, known bool) {
	if x != 0 && (f == Sqrt || f == Cbrt) {
		return 0, false
	}
	return f.exact(x)
}

// wideFar returns the value where a function has overflowed or underflowed, or is at its limit but for a sticky bit.
func (f *Function) wideFar(x float64) (_ Wide, isFar bool) {
	const farFromLimit = 2000
	limit := f.limits[(1+int(math.Copysign(1, x)))/2]
	switch {
	case f == Lgamma || !f.Flat(x) && f != Tgamma:
	case f == Tgamma:
		return outOfRange(math.Copysign(1, x)*(1-2*math.Mod(math.Floor(max(-x, 0)), 2)), x), math.Abs(x) > 200
	case f == Erfc && x > 0:
		return outOfRange(1, -1), x > 30
	case f == Erf || f == Erfc || f == Tanh:
		return Wide{precise.Of(limit).Sub(precise.Of(limit).Scale(-128)).Big(), true}, math.Abs(x) > 7 && (f != Tanh || math.Abs(x) > 24)
	case math.Abs(x) > farFromLimit:
		return Wide{f.wideAt(math.Copysign(farFromLimit, x)).Digits, true}, true
	}
	return Wide{}, false
}

// undoneBy reports whether a logarithm or a root is exactly some number.
func (f *Function) undoneBy(y *big.Float, x float64) bool {
	n, _ := y.Float64()
	root := precise.FromBig(y).WithBits(precise.DefaultBits)
	switch f {
	case Sqrt:
		return root.Mul(root).Plus(-x).Sign() == 0
	case Cbrt:
		return root.Mul(root).Mul(root).Plus(-x).Sign() == 0
	}
	return f == Log2 && n == math.Trunc(n) && math.Ldexp(1, int(n)) == x
}

func isFraction(v *big.Float, fraction *big.Rat) bool {
	exact, _ := v.Rat(nil)
	return exact.Cmp(fraction) == 0
}

func (f *Binary) wideAt(a, b float64) Wide {
	y, known := f.special(a, b)
	switch {
	case known && f == Atan2 && y == y && y != 0:
		return quartersOfPi(y)
	case known:
		return exactly(y)
	case f == Pow:
		if t := float64(b * precise.At(math.Abs(a), 64).Log2().Float()); math.Abs(t) > 1500 {
			return outOfRange(powerSign(a, b), t)
		}
	}
	return escalateWide(func(bits uint) precise.Real { return f.precise(precise.At(a, bits), precise.At(b, bits)) },
		func(near *big.Float) bool {
			if f == Hypot {
				const bits = 4400 // enough for any two squares
				root := precise.FromBig(near).WithBits(bits)
				return sumOfSquares(precise.At(a, bits), precise.At(b, bits)).Sub(root.Mul(root)).Sign() == 0
			}
			if f.rational == nil {
				return false
			}
			fraction := f.rational(a, b)
			return fraction != nil && isFraction(near, fraction)
		}, f.Name, Point{a, b})
}

// ValueAt64 is Oracle.ValueAt for float64 arguments.
func ValueAt64(f Oracle, p Point) Value {
	w := WideAt(f, p)
	nearest := w.InMode(format.ToNearestEven)
	switch {
	case w.IsFar:
		return Value{Near: true, Float: nearest}
	case w.Digits == nil || w.Digits.IsInf() || w.Digits.Sign() == 0:
		return Value{Float: nearest}
	case int(w.Digits.MinPrec()) <= format.Float64.FracBits+2:
		fraction, _ := w.Digits.Rat(nil)
		return Value{Fraction: fraction}
	}
	switch f := f.(type) {
	case *Function:
		if _, isLimit := f.special(p[0]); isLimit {
			return Value{Name: f.LimitName(p[0])}
		}
		return Value{Fraction: f.fraction(p[0]), Digits: f.precise(precise.Of(p[0])).Big()}
	case *Binary:
		if _, isSpecial := f.special(p[0], p[1]); isSpecial {
			break
		}
		v := Value{Digits: f.precise(precise.Of(p[0]), precise.Of(p[1])).Big()}
		if f.rational != nil {
			v.Fraction = f.rational(p[0], p[1])
		}
		return v
	}
	return Value{Digits: w.Digits}
}

// escalateWide raises the precision until no rounding boundary is within the error, or the one that is there is the value.
func escalateWide(value func(bits uint) precise.Real, isValue func(boundary *big.Float) bool, name string, p Point) Wide {
	const maxBits, slackBits = 1 << 13, 24
	for bits := uint(128); bits <= maxBits; bits *= 2 {
		y := value(bits)
		boundary := y.WithBits(uint(format.Float64.FracBits + 2))
		distance := y.Sub(boundary).Abs().Scale(int(bits) - slackBits)
		switch {
		case distance.Big().Cmp(y.Abs().Big()) > 0:
			return Wide{Digits: y.Big()}
		case isValue(boundary.Big()):
			return Wide{Digits: boundary.Big()}
		}
	}
	panic(fmt.Sprintf("oracle: %s%x looks exact, but is not listed as an exact case", name, p))
}

// IsBoundary reports whether the value is an exact case or a tie, and is not 0, infinite or far out of range.
func (w Wide) IsBoundary() bool {
	if w.Digits == nil || w.Digits.Sign() == 0 || w.Digits.IsInf() {
		return false
	}
	exponent := w.Digits.MantExp(nil)
	return int(w.Digits.MinPrec()) <= format.Float64.FracBits+2 && exponent > -1080 && exponent < 1030
}

// Hardness returns the bits of relative accuracy that rounding the value takes, in the worst mode. It is 0 for an exact
// case or a tie, and for a value outside the normal range.
func (w Wide) Hardness() int {
	if size := math.Abs(w.InMode(format.ToNearestEven)); !(size >= 0x1p-1022 && size <= math.MaxFloat64) {
		return 0
	}
	y := precise.FromBig(w.Digits)
	distance := y.Sub(y.WithBits(uint(format.Float64.FracBits + 2)))
	if distance.Sign() == 0 {
		return 0
	}
	return w.Digits.MantExp(nil) - distance.Big().MantExp(nil)
}

// SampleFloat64 draws a number from a mix of kinds: moderate ones, some of any size, and some near ±1 or whole.
func SampleFloat64(random uint64, kind uint64) float64 {
	fraction := math.Float64frombits(random&(1<<63|1<<52-1) | 1023<<52)
	exponent := func(low, high int) int { return low + int(kind/8%uint64(high-low+1)) }
	switch kind % 8 {
	case 0:
		return math.Float64frombits(random)
	case 1:
		return math.Ldexp(fraction, exponent(-64, 64))
	case 2:
		return math.Copysign(1, float64(1-int(random>>61&1)*int(random>>60&1)*2)) + math.Ldexp(fraction, exponent(-53, -2))
	case 3:
		return math.Round(math.Ldexp(fraction, exponent(0, 11))) / 4
	}
	return math.Ldexp(fraction, exponent(-6, 9))
}
