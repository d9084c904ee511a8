package bivariate

import (
	"github.com/oddmath/oddmath/core/kernel"
)

// This file takes numbers to the integers of an accurate path, and back.

// fieldOfOne is added to each exponent, to keep it positive.
const fieldOfOne = 1 << 13

// unpack returns a significand of 24 bits and the exponent field, as 64-bit words, of the finite
// number above 0 whose bits are given.
func (d *derivation) unpack(name string, bits *kernel.Node) (significand, field *kernel.Node) {
	const unit = 1 << 23
	offset := d.Int(uint64(fieldOfOne - d.Float.Bias()))
	if d.single() { // a subnormal number's bits count units of 2^-149
		subnormal := bits.Less(d.Int(unit)).Named("subnormal", "")
		bits, offset = subnormal.Select(bits.ToFloat(0).Bits(), bits).Named("normal", ""), subnormal.Select(offset.Offset(-149), offset)
	}
	return bits.Shr(d.Float.FracBits()-23).Mask(unit-1).Or(d.Int(unit)).To(kernel.U64).Named(name+"Significand", ""),
		bits.Shr(d.Float.FracBits()).Add(offset).To(kernel.U64).Named(name+"Field", "")
}

// pack returns a number that rounds as value 2^(field - fieldOfOne) does, for a value of at least
// 2^-64. Where exact holds, the true value is the nearest edge. Elsewhere it is no edge.
func (d *derivation) pack(value, field, exact *kernel.Node) *kernel.Node {
	const beyondAll = 200 // binades, in which every format has overflowed or underflowed
	zeros := d.LeadingZeros(d.High(value)).Named("zeros", "")
	field = field.Sub(zeros).Offset(-1).Max(d.Long(fieldOfOne-beyondAll)).Min(d.Long(fieldOfOne+beyondAll)).Named("field", "of the result")
	top, spare := d.High(d.Left(value, zeros)).Shr(1).Named("top", "its leading 63 bits"), 63-d.edgeBits()
	top = exact.Select(top.Offset(1<<(spare-1)).Shr(spare).Shl(spare), top.Or(d.Long(1))).Named("sticky", "")
	cut := d.Long(uint64(62 - d.Float.FracBits()))
	if d.single() {
		normal := field.Max(d.Long(uint64(fieldOfOne+1-d.Float.Bias()))).Named("normalField", "")
		cut, field = cut.Add(normal).Sub(field).Min(d.Long(63)).Named("cut", "the number of bits to lose"), normal
	}
	kept := top.ShiftRight(cut).Named("kept", "")
	toOdd := kept.Or(top.Sub(kept.ShiftLeft(cut)).Min(d.Long(1)))
	pattern := toOdd.Add(field.Offset(int64(d.Float.Bias()-1-fieldOfOne)).Shl(d.Float.FracBits())).Named("pattern", "rounded to odd")
	if d.single() {
		pattern = pattern.Min(d.Long(d.Float.Encode(inf) - 1))
	}
	return pattern.To(d.Word).FromBits()
}
