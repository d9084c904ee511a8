package rounding

import (
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
)

// This file has the quick scalar conversions of a format that is known now.

// hasRareSubnormals reports whether a branch to subnormal numbers is well predicted. Zeros are common in any format.
func hasRareSubnormals(f format.Format) bool { return f.Kind == format.IEEE && f.Width() >= 16 }

// isNormalOrZero tests a magnitude, given the least normal one and the greatest.
func isNormalOrZero(magnitude *kernel.Node, least, most uint64) *kernel.Node {
	return magnitude.Int(least - 1).LessEq(magnitude.Offset(-1)).And(magnitude.LessEq(magnitude.Int(most)))
}

// mainPathOf returns the block that falls through where a conversion would take an exit.
func mainPathOf(conversion kernel.Block, b *kernel.Builder) kernel.Block {
	stays := b.Truth(true)
	for _, exit := range conversion.Exits {
		if exit.When.Op == kernel.NotLess {
			stays = stays.And(exit.When.Args[0].Less(exit.When.Args[1]))
		} else {
			stays = stays.And(exit.When.Not())
		}
	}
	return kernel.Block{Exits: []kernel.Exit{kernel.Return(stays, conversion.Result, "finite")}}
}

// EncodeNamed is Encode to nearest, ties to even. It falls through for a rare v.
func EncodeNamed(b *kernel.Builder, f format.Format, v *kernel.Node) kernel.Block {
	if !hasRareSubnormals(f) {
		return mainPathOf(Encode(b, b.Literal(kernel.U64, Code(f)), v, b.Literal(kernel.U32, uint64(format.ToNearestEven))), b)
	}
	bits, cut := v.Bits().Named("bits", ""), b.Float.FracBits()-f.FracBits
	magnitude, rebias := bits.Mask(b.SignBit()-1).Named("magnitude", ""), int64(b.Float.Bias()-f.Bias())<<b.Float.FracBits()
	sum := magnitude.Max(b.Int(uint64(rebias))).Offset(1<<(cut-1)-1-rebias).Add(magnitude.Shr(cut).Mask(1)).Named("sum", "")
	pattern := sum.Shr(cut).Or(bits.Shr(b.Word.Width() - f.Width()).Mask(uint64(f.SignBit()))).To(kernel.U32)
	serves := isNormalOrZero(magnitude, b.Float.Encode(f.Value(1<<f.FracBits)), b.Float.Encode(f.Value(f.Largest())))
	return kernel.Block{Exits: []kernel.Exit{kernel.Return(serves, pattern, "normal or zero")}}
}

// DecodeNamed is Decode for a builder of F32. It falls through for a rare x.
func DecodeNamed(b *kernel.Builder, f format.Format, x *kernel.Node) kernel.Block {
	if !hasRareSubnormals(f) {
		return mainPathOf(Decode(b, b.Literal(kernel.U64, Code(f)), x), b)
	}
	magnitude := x.Mask(uint64(f.SignBit()-1)).Named("magnitude", "")
	if f.ExpBits == format.MaxExpBits {
		return kernel.Block{Exits: []kernel.Exit{
			kernel.Return(magnitude.LessEq(b.Int(uint64(f.Largest()+1))), DecodeTruncated(b, f, x), "not NaN"),
		}}
	}
	rebias := b.Int(0).Sub(magnitude).Shr(31).Mul(b.Int(uint64(b.Float.Bias()-f.Bias())<<b.Float.FracBits())).
		Named("rebias", "or 0, for a zero")
	value := magnitude.Shl(b.Float.FracBits() - f.FracBits).Add(rebias).Or(x.Shl(32 - f.Width()).Mask(b.SignBit())).FromBits()
	serves := isNormalOrZero(magnitude, 1<<f.FracBits, uint64(f.Largest()))
	return kernel.Block{Exits: []kernel.Exit{kernel.Return(serves, value, "normal or zero")}}
}
