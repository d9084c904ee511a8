// Package multiword is what accurate paths are written with: fixed-point numbers of several words, the few functions
// that all paths share, and the final rounding. It works in integers, so no rounding direction or fusing can affect it.
//
// Each value carries a bound on its error, which every operation derives from those of its operands.
package multiword

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/internal/taylor"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// pointPlace is the number of fraction bits in a first word.
const pointPlace = 64 - kernel.WholeBits

// Fixed is a kernel.Multiword. It is within Error of the real number that it stands for, and neither is above Size in
// magnitude.
type Fixed struct {
	*kernel.Node
	Size, Error float64
	d           *Derivation
}

// fixed panics at a value that could wrap around, which is a fault of the description.
func (d *Derivation) fixed(n *kernel.Node, size, err float64) Fixed {
	v := Fixed{n, taylor.Up(size + err), taylor.Up(err), d}
	if !(v.Size < 1<<(kernel.WholeBits-1)) {
		panic(fmt.Sprintf("multiword: a value of %s may reach %g, which is out of range", d.Scope, v.Size))
	}
	return v
}

// Long returns a 64-bit constant, in two's complement.
func (d *Derivation) Long(v int) *kernel.Node { return d.Literal(kernel.U64, uint64(v)) }

// Whole returns a word in two's complement, of magnitude up to most, as a number.
func (d *Derivation) Whole(word *kernel.Node, most float64) Fixed {
	return d.fixed(word.Shl(pointPlace).Widen(d.words), most, 0)
}

// Short returns a constant that has at most 52 fraction bits.
func (d *Derivation) Short(v float64) Fixed {
	return d.fixed(d.Literal(kernel.U64, uint64(int64(math.Ldexp(v, pointPlace)))).Widen(d.words), math.Abs(v), 0)
}

// Constant returns any other. It is a table of one row.
func (d *Derivation) Constant(name, formula string, v func(bits uint) precise.Real) Fixed {
	return d.entry(d.table(name, "holds "+formula+".", 1, func(int) precise.Real { return v(d.bits()) }), d.Long(0))
}

func (d *Derivation) entry(t *table, row *kernel.Node) Fixed {
	return d.fixed(row.ReadRow(t.Table), t.largest, d.unit())
}

// Named names the value.
func (a Fixed) Named(name, note string) Fixed {
	a.Node.Named(name, note)
	return a
}

// Add returns a + b.
func (a Fixed) Add(b Fixed) Fixed {
	return a.d.fixed(a.Node.Add(b.Node), a.Size+b.Size, a.Error+b.Error)
}

// Sub returns a - b.
func (a Fixed) Sub(b Fixed) Fixed {
	return a.d.fixed(a.Node.Sub(b.Node), a.Size+b.Size, a.Error+b.Error)
}

// Mul returns a b.
func (a Fixed) Mul(b Fixed) Fixed {
	err := float64(a.Size*b.Error) + float64(b.Size*a.Error) + float64(kernel.MulError*a.d.unit())
	return a.d.fixed(a.Node.Mul(b.Node), float64(a.Size*b.Size), err)
}

// Scaled returns a 2^count, for a count in two's complement that is at most the given one.
func (a Fixed) Scaled(count *kernel.Node, most int) Fixed {
	return a.d.fixed(a.TimesTwoTo(count), math.Ldexp(a.Size, most), math.Ldexp(a.Error, most)+a.d.unit())
}

// ScaledTo is Scaled, where a test has shown that the result's magnitude is at most some size.
func (a Fixed) ScaledTo(count *kernel.Node, most int, size float64) Fixed {
	return a.d.fixed(a.TimesTwoTo(count), size, math.Ldexp(a.Error, most)+a.d.unit())
}

// Choose returns yes where a Bool holds, and no elsewhere.
func Choose(when *kernel.Node, yes, no Fixed) Fixed {
	return Fixed{when.Select(yes.Node, no.Node), max(yes.Size, no.Size), max(yes.Error, no.Error), yes.d}
}

// Signed returns -a where a Bool holds, and otherwise a.
func (a Fixed) Signed(negative *kernel.Node) Fixed { return Choose(negative, a.d.Short(0).Sub(a), a) }

// IsNegative tells the sign of a word in two's complement.
func IsNegative(word *kernel.Node) *kernel.Node { return word.Int(1<<63 - 1).Less(word) }

// AtLeastZero returns the greater of 0 and a word in two's complement.
func AtLeastZero(word *kernel.Node) *kernel.Node { return IsNegative(word).Select(word.Int(0), word) }

// Floor returns a 2^scale as a whole number, in two's complement, and a fraction from 0 up to 1.
func (a Fixed) Floor(scale int) (whole *kernel.Node, fraction Fixed) {
	place := pointPlace - scale
	whole = a.High().Xor(a.d.Literal(kernel.U64, 1<<63)).Shr(place).Offset(-1<<(63-place)).Named("whole", "")
	scaled := a.Node
	if scale != 0 {
		scaled = a.TimesTwoTo(a.d.Long(scale))
	}
	return whole, a.d.fixed(scaled.Sub(whole.Shl(pointPlace).Widen(a.d.words)), 1, math.Ldexp(a.Error, scale)).
		Named("fraction", "")
}

// Float is a significand from 1 up to 2, times 2 to an exponent in two's complement.
type Float struct {
	Significand Fixed
	Exponent    *kernel.Node
}

// Normalised returns a positive a, which is at least the given power of two.
func (a Fixed) Normalised(name string, least int) Float {
	lift := a.LeadingZeros().Offset(1-kernel.WholeBits).Named(name+"Lift", "")
	return Float{a.ScaledTo(lift, 1-least, 2).Named(name, "from 1 up to 2"), a.d.Long(0).Sub(lift)}
}

// Magnitude returns |a|, and whether a is negative.
func (a Fixed) Magnitude(name string) (size Fixed, negative *kernel.Node) {
	negative = IsNegative(a.Named(name, "").High()).Named(name+"IsNegative", "")
	return a.Signed(negative).Named(name+"Size", ""), negative
}

// Unpack returns the magnitude of a finite number that is not zero.
func (d *Derivation) Unpack(name string, x *kernel.Node) Float {
	word, exponent := d.unpack(name, x)
	return Float{d.fixed(word.Widen(d.words), 2, 0), exponent}
}

// unpack returns the significand with pointPlace fraction bits.
func (d *Derivation) unpack(name string, x *kernel.Node) (significand, exponent *kernel.Node) {
	size := d.SizeBits(x).To(kernel.U64).Named(name+"Bits", "")
	field := size.Shr(d.Float.FracBits()).Max(d.Long(1)).Named(name+"Field", "")
	whole := size.Sub(field.Offset(-1).Shl(d.Float.FracBits())).Named(name+"Whole", "")
	lift := whole.LeadingZeros().Offset(1-kernel.WholeBits).Named(name+"Lift", "")
	return whole.ShiftLeft(lift).Named(name+"Significand", ""),
		field.Sub(lift).Offset(int64(pointPlace-d.Float.FracBits()-d.Float.Bias())).Named(name+"Exponent", "")
}

// Size returns the magnitude of a number that is not zero, and is at most some size.
func (d *Derivation) Size(name string, x *kernel.Node, size float64) Fixed {
	v := d.Unpack(name, x)
	return v.Significand.ScaledTo(v.Exponent, 0, size).Named(name+"Size", "")
}

// Value is Size with the sign.
func (d *Derivation) Value(name string, x *kernel.Node, size float64) Fixed {
	return d.Size(name, x, size).Signed(d.HasSignBit(x))
}

// Floor returns an exact x as the low bits of a whole number, and a fraction from 0 up to 1.
func (x Float) Floor() (whole *kernel.Node, fraction Fixed) {
	d := x.Significand.d // the shift wraps around, which loses only high bits of the whole number
	return Fixed{x.Significand.TimesTwoTo(x.Exponent).Named("wrapped", ""), 1 << (kernel.WholeBits - 1), d.unit(), d}.Floor(0)
}

// IsEven tests the whole part of an x from Unpack, which is below 2^53.
func (x Float) IsEven() *kernel.Node {
	d := x.Significand.d
	return x.Significand.Args[0].ShiftRight(d.Long(pointPlace).Sub(x.Exponent).Min(d.Long(63))).NoneOf(d.Long(1))
}

// Mul returns x y.
func (x Float) Mul(name string, y Float) Float {
	product := x.Significand.Mul(y.Significand).Named(name+"Long", "").Normalised(name, 0)
	product.Exponent = product.Exponent.Add(x.Exponent).Add(y.Exponent)
	return product
}
