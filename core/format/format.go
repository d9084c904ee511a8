// Package format describes binary floating-point formats of up to 32 bits, and rounds to them
// in the five IEEE 754 modes and to odd.
package format

import (
	"fmt"
	"math"
)

// The limits of a format's fields. Every format is contained in float32.
const (
	MinExpBits  = 2
	MaxExpBits  = 8
	MinFracBits = 1
	MaxFracBits = 23
)

// Kind says what a format does with the bit patterns that IEEE 754 reserves.
type Kind uint8

const (
	// IEEE has infinities and NaNs in its top binade.
	IEEE Kind = iota
	// FiniteNaN has no infinity; the pattern of all ones is NaN.
	FiniteNaN
	// UnsignedZero has no infinity and a bias that is one greater; the pattern of -0 is NaN.
	UnsignedZero
	// Finite has neither infinity nor NaN.
	Finite
	// unsignedZeroBias11 is UnsignedZero with a bias of 11.
	unsignedZeroBias11
)

// Format is a sign bit, an exponent and a fraction. Bit patterns are right-aligned.
type Format struct {
	ExpBits, FracBits int
	Kind              Kind
	Saturating        bool // overflow and infinities round to the largest value
}

// The IEEE-style formats that have a name of their own.
var (
	Float32       = Format{ExpBits: 8, FracBits: 23}
	TensorFloat32 = Format{ExpBits: 8, FracBits: 10}
	BFloat16      = Format{ExpBits: 8, FracBits: 7}
	Float16       = Format{ExpBits: 5, FracBits: 10}
)

// New returns the IEEE-style format with the given field widths.
func New(expBits, fracBits int) (Format, error) {
	if expBits < MinExpBits || expBits > MaxExpBits || fracBits < MinFracBits || fracBits > MaxFracBits {
		nearest := Format{
			ExpBits:  min(max(expBits, MinExpBits), MaxExpBits),
			FracBits: min(max(fracBits, MinFracBits), MaxFracBits),
		}
		return Format{}, fmt.Errorf("format e%dm%d is out of range: a format has %d to %d exponent bits and %d to "+
			"%d fraction bits; the nearest is %q",
			expBits, fracBits, MinExpBits, MaxExpBits, MinFracBits, MaxFracBits, nearest)
	}
	return Format{ExpBits: expBits, FracBits: fracBits}, nil
}

// AllIEEE returns the 161 IEEE-style formats.
func AllIEEE() []Format {
	var all []Format
	for e := MinExpBits; e <= MaxExpBits; e++ {
		for p := MinFracBits; p <= MaxFracBits; p++ {
			all = append(all, Format{ExpBits: e, FracBits: p})
		}
	}
	return all
}

// Width is the number of bits in a pattern.
func (f Format) Width() int { return 1 + f.ExpBits + f.FracBits }

// Patterns is the number of bit patterns.
func (f Format) Patterns() uint64 { return 1 << f.Width() }

// SignBit is the mask of the sign.
func (f Format) SignBit() uint32 { return 1 << (f.Width() - 1) }

// Bias is what the exponent field holds for the value 1.
func (f Format) Bias() int {
	switch f.Kind {
	case UnsignedZero:
		return 1 << (f.ExpBits - 1)
	case unsignedZeroBias11:
		return 11
	default:
		return 1<<(f.ExpBits-1) - 1
	}
}

// lacksMinusZero reports whether the pattern of -0 is NaN.
func (f Format) lacksMinusZero() bool { return f.Kind == UnsignedZero || f.Kind == unsignedZeroBias11 }

// Largest is the pattern of the largest finite value.
func (f Format) Largest() uint32 {
	switch f.Kind {
	case IEEE:
		return f.SignBit() - 1<<f.FracBits - 1
	case FiniteNaN:
		return f.SignBit() - 2
	default:
		return f.SignBit() - 1
	}
}

// NaN is the pattern that stands for a NaN result. In a format without NaN it is -0.
func (f Format) NaN() uint32 {
	if f.Kind == IEEE {
		return f.Largest() + 1 + 1<<(f.FracBits-1)
	}
	return f.Largest() + 1
}

// Grid returns the format's values with no regard to reserved patterns.
func (f Format) Grid() Grid {
	return Grid{FracBits: f.FracBits, MinExp: 1 - f.Bias(), MaxExp: int(f.Largest()>>f.FracBits) - f.Bias()}
}

// Odd returns the grid with two more fraction bits, on which results are rounded to odd.
func (f Format) Odd() Grid {
	g := f.Grid()
	g.FracBits += 2
	return g
}

// Contains reports whether every finite value of inner is a value of f, and f can stand for
// inner's infinities, NaN and -0.
func (f Format) Contains(inner Format) bool {
	if f.Kind != IEEE {
		inner.Saturating = f.Saturating
		return f == inner
	}
	return inner.FracBits <= f.FracBits && inner.Value(inner.Largest()) <= f.Value(f.Largest()) &&
		inner.Value(1) >= f.Value(1)
}

// Value returns the number that a pattern stands for. Bits above the format's width are ignored.
func (f Format) Value(bits uint32) float64 {
	negative, magnitude := bits&f.SignBit() != 0, bits&(f.SignBit()-1)
	var v float64
	switch {
	case f.lacksMinusZero() && negative && magnitude == 0:
		return QuietNaN()
	case magnitude <= f.Largest():
		exponent := max(int(magnitude>>f.FracBits), 1)
		v = float64(magnitude-uint32(exponent-1)<<f.FracBits) * Pow2(exponent-f.Bias()-f.FracBits)
	case f.Kind == IEEE && magnitude == f.Largest()+1:
		v = math.Inf(1)
	default:
		return QuietNaN()
	}
	if negative {
		return -v
	}
	return v
}

// Values fills dst with the values of consecutive patterns of one sign, from first on.
func (f Format) Values(dst []float64, first uint32) {
	last := first + uint32(len(dst)-1)
	start, end := f.Value(first), f.Value(last)
	// Within a finite binade the values are evenly spaced, and every partial result is exact.
	if first>>f.FracBits == last>>f.FracBits && start-start == 0 && end-end == 0 && start != 0 {
		step := (end - start) / float64(max(len(dst)-1, 1))
		for i := range dst {
			dst[i] = start + float64(float64(i)*step)
		}
		return
	}
	for i := range dst {
		dst[i] = f.Value(first + uint32(i))
	}
}

// QuietNaN is the one NaN that results carry: positive, with no payload.
func QuietNaN() float64 { return math.Float64frombits(0x7FF8 << 48) }

// Pow2 returns 2^n for a normal float64 exponent n.
func Pow2(n int) float64 { return math.Float64frombits(uint64(n+1023) << 52) }
