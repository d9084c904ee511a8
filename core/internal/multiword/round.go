package multiword

import (
	"math"
	"math/big"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// This file gives results: it rounds, in any mode, and has the rules for values that lie just beside a number.

// fieldOfOne is added to an exponent, to keep it positive.
const fieldOfOne = 1 << 13

// SizeBits returns the bits of |x|, which are ordered as magnitudes are. Unlike a comparison of numbers, they tell a
// subnormal number from 0 whatever the processor's settings.
func (d *Derivation) SizeBits(x *kernel.Node) *kernel.Node { return x.Bits().Mask(d.SignBit() - 1) }

// Below tests that |x| is below a number.
func (d *Derivation) Below(x *kernel.Node, limit float64) *kernel.Node {
	return d.SizeBits(x).Less(d.Number(limit).Bits())
}

// HasSize tests that |x| is a number.
func (d *Derivation) HasSize(x *kernel.Node, size float64) *kernel.Node {
	return d.SizeBits(x).Equal(d.Number(size).Bits())
}

// IsNaN tests for any NaN.
func (d *Derivation) IsNaN(x *kernel.Node) *kernel.Node {
	return d.Number(math.Inf(1)).Bits().Less(d.SizeBits(x))
}

// HasSignBit holds for -0 too.
func (d *Derivation) HasSignBit(x *kernel.Node) *kernel.Node {
	return d.Int(d.SignBit() - 1).Less(x.Bits())
}

// Precision is the most significant bits that a result has.
func (d *Derivation) Precision() int { return d.precision }

// IsMode tests the mode.
func (d *Derivation) IsMode(m format.Mode) *kernel.Node { return d.Mode.Equal(d.Mode.Int(uint64(m))) }

// Outward tests that the mode is directed away from zero, for a number of some sign.
func (d *Derivation) Outward(negative *kernel.Node) *kernel.Node {
	return d.Mode.Equal(negative.Select(d.Mode.Int(uint64(format.ToNegativeInf)), d.Mode.Int(uint64(format.ToPositiveInf))))
}

// IsToNearest tests for either such mode.
func (d *Derivation) IsToNearest() *kernel.Node {
	return d.Mode.Less(d.Mode.Int(uint64(format.ToZero)))
}

// roundBits rounds top 2^(exponent - 62). The last bit of top, which is below 2^63, is sticky.
func (d *Derivation) roundBits(top, exponent, negative *kernel.Node) *kernel.Node {
	head := exponent.Offset(fieldOfOne).Or(negative.Select(top.Int(1<<63), top.Int(0)))
	if d.Mode == nil {
		return top.Call(d.roundBitsToOdd(), head)
	}
	const doc = "rounds top 2^(e - 62) once. top is below 2^63, and its last bit is sticky. head holds the sign bit, " +
		"and e plus 8192."
	round := d.Shared("roundBits", doc, func(d *Derivation) ([]*kernel.Node, kernel.Block) {
		top, head, fracBits := d.Param("top", kernel.U64), d.Param("head", kernel.U64), d.Float.FracBits()
		lift := top.LeadingZeros().Offset(-1).Named("lift", "")
		field, least := head.Mask(1<<63-1).Sub(lift).Named("field", ""), d.Long(fieldOfOne+1-d.Float.Bias())
		normal := field.Max(least).Named("normal", "the field of the result's last place")
		wanted := normal.Sub(field).Offset(int64(62-fracBits)).Named("wanted", "the bits to lose")
		cut := wanted.Min(d.Long(63)).Named("cut", "")
		bits := cut.Less(wanted).Select(d.Long(1), top.ShiftLeft(lift)).Named("lifted", "")
		unit, outward := d.Long(1).ShiftLeft(cut).Named("unit", ""), d.Outward(IsNegative(head)).Named("outward", "")
		staysAtTie := d.IsMode(format.ToNearestEven).And(bits.NoneOf(unit)).Select(d.Long(1), d.Long(0))
		push := d.IsToNearest().Select(unit.Shr(1).Sub(staysAtTie), outward.Select(unit.Offset(-1), d.Long(0))).Named("push", "")
		binade := normal.Sub(least).Min(d.Long(2 * d.Float.Bias()))
		pattern := bits.Add(push).ShiftRight(cut).Add(binade.Shl(fracBits)).Named("pattern", "")
		infinity := d.Float.Encode(math.Inf(1))
		most := d.IsToNearest().Or(outward).Select(head.Int(infinity), head.Int(infinity-1)).Named("most", "")
		signed := pattern.Min(most).Or(head.Shr(63).Shl(d.Word.Width() - 1))
		return []*kernel.Node{top, head, d.Mode}, kernel.Block{Result: signed.To(d.Word).FromBits()}
	})
	round.Cold, round.Reports = true, true // every range error comes through it
	return top.Call(round, head, d.Mode)
}

func (d *Derivation) roundBitsToOdd() *kernel.Func {
	const doc = "rounds top 2^(e - 62) to odd, and keeps it finite. top is below 2^63. head holds the sign bit, and e plus 8192."
	const beyondAll = 200 // binades, by which every format has overflowed or underflowed
	round := d.Shared("roundBitsToOdd", doc, func(d *Derivation) ([]*kernel.Node, kernel.Block) {
		top, head, fracBits := d.Param("top", kernel.U64), d.Param("head", kernel.U64), d.Float.FracBits()
		lift := top.LeadingZeros().Offset(-1).Named("lift", "")
		field := head.Mask(1<<63-1).Sub(lift).Max(d.Long(fieldOfOne-beyondAll)).Min(d.Long(fieldOfOne+beyondAll)).Named("field", "")
		bits, cut, least := top.ShiftLeft(lift).Named("lifted", ""), d.Long(62-fracBits), d.Long(fieldOfOne+1-d.Float.Bias())
		hasRoom := d.Float.Bias() > beyondAll
		if !hasRoom {
			normal := field.Max(least).Named("normal", "the field of the result's last place")
			cut, field = cut.Add(normal).Sub(field).Min(d.Long(63)).Named("cut", "the bits to lose"), normal
		}
		kept := bits.ShiftRight(cut).Named("kept", "")
		pattern := kept.Or(bits.Sub(kept.ShiftLeft(cut)).Min(d.Long(1))).Add(field.Sub(least).Shl(fracBits)).Named("pattern", "")
		if !hasRoom {
			pattern = pattern.Min(head.Int(d.Float.Encode(math.Inf(1)) - 1))
		}
		signed := pattern.Or(head.Shr(63).Shl(d.Word.Width() - 1))
		return []*kernel.Node{top, head}, kernel.Block{Result: signed.To(d.Word).FromBits()}
	})
	round.Cold = true
	return round
}

// Round returns ±v 2^exponent, rounded. v is positive, and at least the given power of two.
//
// If a rounding boundary lies within v's error, the result is taken to be that boundary. That decides every exact case
// and every tie. No other result is known to come so near to one.
func (d *Derivation) Round(v Fixed, least int, exponent, negative *kernel.Node) *kernel.Node {
	errorPlace := math.Ilogb(v.Error) + 1
	d.Accuracy = min(d.Accuracy, least-errorPlace-1)
	const doc = "rounds ±value 2^exponent. A boundary that is within 2^errorPlace of the value is taken for it."
	if !d.savesFlash() { // where the steps follow, and read it more than once
		v = v.Named("value", "")
	}
	steps := func(d *Derivation, p ...*kernel.Node) *kernel.Node { return d.roundWithin(p[0], p[1], p[2], p[3]) }
	return d.inRoutine("roundWithin", doc, steps,
		argument{"value", v.Node}, argument{"errorPlace", d.Long(errorPlace)}, argument{"exponent", exponent}, argument{"negative", negative},
		argument{"mode", d.Mode})
}

func (d *Derivation) roundWithin(v, errorPlace, exponent, negative *kernel.Node) *kernel.Node {
	margin := d.Short(1).TimesTwoTo(errorPlace).Named("margin", "above the error")
	above := v.Add(margin).Named("above", "")
	lift := above.LeadingZeros().Offset(-1).Named("lift", "")
	top := above.TimesTwoTo(lift).High().Named("top", "")
	inexact := v.Sub(margin).TimesTwoTo(lift).High().Equal(top).Named("inexact", "")
	return d.roundBits(inexact.Select(top.Or(d.Long(1)), top), exponent.Sub(lift).Offset(kernel.WholeBits-2), negative)
}

// RoundSigned is Round for a v of either sign. It takes the other sign where flip holds.
func (d *Derivation) RoundSigned(v Fixed, least int, exponent, flip *kernel.Node) *kernel.Node {
	size, negative := v.Magnitude("result")
	return d.Round(size, least, exponent, Differ(negative, flip))
}

// RoundBetween rounds a value that lies strictly between two neighbouring multiples of 2^(exponent - p), where p is the
// precision. It takes the lesser multiple's count, which is at least 2^p and below 2^62.
func (d *Derivation) RoundBetween(count, exponent, negative *kernel.Node) *kernel.Node {
	return d.roundBits(count.To(kernel.U64).Shl(1).Or(d.Long(1)), exponent.Offset(int64(61-d.Precision())), negative)
}

// JustUnderQuotient rounds a value whose magnitude is below |y/x| by under 2^-(2p+2) of that, and has the sign of y. A
// quotient that is no boundary is further from one. The arguments are finite, and not 0.
func (d *Derivation) JustUnderQuotient(y, x *kernel.Node) *kernel.Node {
	fracBits, p := d.Float.FracBits(), d.Precision()
	split := func(name string, v *kernel.Node) (whole, number, exponent *kernel.Node) {
		significand, exponent := d.unpack(name, v)
		whole = significand.Shr(pointPlace-fracBits).Named(name, "")
		return whole, whole.To(d.Word).Add(d.Number(0.5).Bits()).FromBits(), exponent
	}
	dividend, top, topExponent := split("dividend", y)
	divisor, bottom, bottomExponent := split("divisor", x)
	// The processor's quotient gives a count that is at most 8 too low. The remainder is small, so it is right modulo 2^64.
	rough := top.Div(bottom).Bits().To(kernel.U64).Named("rough", "")
	count := rough.Mask(1<<fracBits - 1).Or(d.Long(1 << fracBits)).ShiftLeft(rough.Shr(fracBits).Offset(2 - int64(d.Float.Bias()))).Offset(-4)
	remainder := dividend.Shl(p+1).Sub(count.Named("count", "").Mul(divisor)).Named("remainder", "")
	for place := 2; place >= 0; place-- {
		fits := divisor.Shl(place).Less(remainder).Named("fits", "")
		count = count.Add(fits.Select(d.Long(1<<place), d.Long(0))).Named("count", "")
		remainder = remainder.Sub(fits.Select(divisor.Shl(place), d.Long(0))).Named("remainder", "")
	}
	return d.RoundBetween(count, topExponent.Sub(bottomExponent).Offset(-1), d.HasSignBit(y))
}

// Differ returns the exclusive or of two Bools.
func Differ(a, b *kernel.Node) *kernel.Node { return b.Select(a.Not(), a) }

// Irrational returns ±v, rounded, for a constant that is not near a boundary.
func (d *Derivation) Irrational(name, formula string, v precise.Real, negative *kernel.Node) *kernel.Node {
	fraction := new(big.Float)
	exponent := v.Big().MantExp(fraction)
	top, _ := fraction.SetMantExp(fraction, 63).Uint64()
	return d.roundBits(d.TypedConstant(name, kernel.U64, top|1, "the leading bits of "+formula), d.Long(exponent-1), negative)
}

// Beyond returns a result that has overflowed where a Bool holds, and elsewhere one that has underflowed.
func (d *Derivation) Beyond(overflows, negative *kernel.Node) *kernel.Node {
	const far = fieldOfOne / 2
	return d.roundBits(d.Long(1), overflows.Select(d.Long(far), d.Long(-far)), negative)
}

// Beside rounds a value that is off x by under a quarter of its last place, and is not x. It is further from zero where
// a Bool holds. A zero x gives itself.
func (d *Derivation) Beside(x, further *kernel.Node) *kernel.Node {
	if d.Mode == nil {
		return d.HasSize(x, 0).Select(x.Bits(), further.Select(x.Bits().Offset(1), x.Bits().Offset(-1))).FromBits()
	}
	const doc = "rounds a value that is just further from zero than x, or just nearer. A zero gives itself."
	beside := d.Shared("beside", doc, func(d *Derivation) ([]*kernel.Node, kernel.Block) {
		x, further := d.Param("x", d.Float), d.Param("further", kernel.Bool)
		isLarge := d.Below(x, math.Ldexp(1, 2-d.Float.Bias())).Not() // so that it cannot underflow
		significand, exponent := d.unpack("x", x)
		top := significand.Shl(62 - pointPlace).Add(further.Select(d.Long(1), d.Long(-1)))
		return []*kernel.Node{x, further, d.Mode}, kernel.Block{
			Exits:  []kernel.Exit{kernel.Return(d.IsToNearest().And(isLarge).Or(d.HasSize(x, 0)), x, "")},
			Result: d.roundBits(top, exponent, d.HasSignBit(x)),
		}
	})
	return d.Call(beside, x, further, d.Mode)
}

// Parity tests whether a number that is not zero is whole, and whether it is odd. An infinity counts as even.
func (d *Derivation) Parity(x *kernel.Node) (isWhole, isOdd *kernel.Node) {
	fracBits, bias := d.Float.FracBits(), uint64(d.Float.Bias())
	field := d.SizeBits(x).Shr(fracBits).Named("field", "")
	// The shift leaves the bit of the units on top. The exponent's last bit stands in for the hidden one.
	count := field.Offset(int64(d.Word.Width()-1-fracBits) - int64(bias)).Min(d.Int(uint64(d.Word.Width() - 1)))
	fromUnits := x.Bits().ShiftLeft(count).Named("fromUnits", "")
	hasUnits := field.Sub(d.Int(bias)).LessEq(d.Int(uint64(fracBits))).Named("hasUnits", "")
	isWhole = hasUnits.Select(fromUnits.NoneOf(d.Int(d.SignBit()-1)), d.Int(bias).Less(field)).Named("isWhole", "")
	return isWhole, hasUnits.And(fromUnits.Equal(d.Int(d.SignBit()))).Named("isOdd", "")
}
