package rounding

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
)

// inNormalRange reports whether an exponent field is that of a normal number below the top binade. Such
// numbers convert by shifts alone, with no overflow to think of.
func (f layout) inNormalRange(field *kernel.Node) *kernel.Node {
	return field.Offset(-1).
		Less(f.largest.ShiftRight(f.fracBits).Offset(-1).Named("binades", "the normal ones, less the top one"))
}

// rebias is the difference between the arithmetic's exponent fields and the format's, in place.
func (f layout) rebias(b *kernel.Builder) *kernel.Node {
	return b.Int(uint64(b.Float.Bias())).Sub(f.bias).Shl(b.Float.FracBits()).Named("rebias", "")
}

// DecodeNormal is a short Decode, and the test of whether it serves.
func DecodeNormal(b *kernel.Builder, code, x *kernel.Node) (value, serves *kernel.Node) {
	f, top, fracBits := unpack(b, code), b.Int(uint64(b.Word.Width()-1)), b.Float.FracBits()
	aligned := x.To(b.Word).ShiftLeft(f.signPlace.Xor(top)).Named("aligned", "the sign is now the top bit")
	fields := aligned.Shl(1).ShiftRight(f.fracBits.Sub(f.signPlace).Offset(int64(b.Word.Width()-fracBits))).
		Named("fields", "")
	return fields.Add(f.rebias(b)).Or(aligned.Mask(b.SignBit())).Named("valueBits", "").FromBits(),
		f.inNormalRange(fields.Shr(fracBits))
}

// EncodeNormal is a short Encode, and the test of whether it serves. v must not be a tie.
func EncodeNormal(b *kernel.Builder, code, v, mode *kernel.Node) (pattern, serves *kernel.Node) {
	f, top, fracBits := unpack(b, code), b.Word.Width()-1, b.Float.FracBits()
	bits := v.Bits().Named("bits", "")
	negative := bits.Shr(top).Named("negative", "")
	rebiased := bits.Mask(b.SignBit()-1).Sub(f.rebias(b)).Named("rebiased", "")
	spare := b.Int(uint64(fracBits)).Sub(f.fracBits).Named("spare", "the number of bits to lose")
	sum := rebiased.Add(increment(b, mode, negative).ShiftRight(f.fracBits.Offset(int64(top - fracBits))))
	return sum.ShiftRight(spare).Or(negative.ShiftLeft(f.signPlace)).To(kernel.U32), f.inNormalRange(rebiased.Shr(fracBits))
}

// Decode returns the value of the U32 pattern x in the format with the given code.
func Decode(b *kernel.Builder, code, x *kernel.Node) kernel.Block {
	f, pattern, one := unpack(b, code), x.To(b.Word), b.Int(1)
	magnitude := pattern.And(one.ShiftLeft(f.signPlace).Offset(-1)).Named("magnitude", "")
	sign := pattern.ShiftRight(f.signPlace).Shl(b.Word.Width()-1).Named("sign", "")
	field := magnitude.ShiftRight(f.fracBits).Max(one).Named("field", "subnormals share the least exponent")
	significand := magnitude.Sub(field.Offset(-1).ShiftLeft(f.fracBits)).ToFloat(0).Named("significand", "")
	power := func(exponent *kernel.Node) *kernel.Node {
		return exponent.Offset(int64(b.Float.Bias())).Shl(b.Float.FracBits())
	}
	value := significand.Mul(power(field.Sub(f.bias).Sub(f.fracBits)).Or(sign).FromBits()).Exact()
	if b.Float == kernel.F32 { // the one power might be subnormal
		value = significand.Mul(power(b.Int(0).Sub(f.fracBits)).FromBits()).Exact().
			Mul(power(field.Sub(f.bias)).Or(sign).FromBits()).Exact()
	}
	nan := b.Number(format.QuietNaN())
	infinite := f.ieee.Equal(one).And(magnitude.Equal(f.largest.Offset(1)))
	return kernel.Block{
		Exits: []kernel.Exit{
			kernel.Return(f.largest.Less(magnitude), infinite.Select(b.Number(math.Inf(1)).FlipSign(sign), nan),
				"infinite or NaN"),
			kernel.Return(magnitude.Equal(b.Int(0)).And(f.unsigned.Equal(one)).And(sign.Equal(b.Int(0)).Not()), nan,
				"NaN, in place of -0"),
		},
		Result: value,
	}
}

// DecodeTruncated is Decode for a format with float32's exponent. A NaN keeps its payload.
func DecodeTruncated(b *kernel.Builder, f format.Format, x *kernel.Node) *kernel.Node {
	return x.Shl(32 - f.Width()).FromBits().To(b.Float)
}

// increment returns what a mode adds to a magnitude before it cuts off all bits of a word but the top.
func increment(b *kernel.Builder, mode, negative *kernel.Node) *kernel.Node {
	half := b.SignBit() / 2
	if mode.Is(uint64(format.ToNearestEven)) {
		return b.Int(half - 1)
	}
	table := &kernel.Table{
		Name: "increments", Type: b.Word, Columns: 1,
		Doc: fmt.Sprintf("holds, by mode and sign, what to add to a magnitude before %d bits are cut off.",
			b.Word.Width()-1),
	}
	for _, m := range format.Modes() {
		for _, negative := range []bool{false, true} {
			add := 2*half - 1
			switch {
			case m == format.ToNearestEven:
				add = half - 1
			case m == format.ToNearestAway:
				add = half
			case m.Truncates(negative):
				add = 0
			}
			table.Cells = append(table.Cells, add)
			table.RowNotes = append(table.RowNotes,
				m.String()+map[bool]string{false: ", positive", true: ", negative"}[negative])
		}
	}
	return b.Lookup(table, mode.To(b.Word).Shl(1).Add(negative), 0).Named("increment", "")
}

// Encode returns the U32 pattern of v, rounded once in a valid U32 mode.
func Encode(b *kernel.Builder, code, v, mode *kernel.Node) kernel.Block {
	f, one, top, fracBits := unpack(b, code), b.Int(1), uint64(b.Word.Width()-1), b.Float.FracBits()
	bits := v.Bits().Named("bits", "")
	magnitude, negative := bits.Mask(b.SignBit()-1).Named("magnitude", ""), bits.Shr(int(top)).Named("negative", "")
	signed := func(m *kernel.Node) *kernel.Node {
		if f.unsigned.Is(0) {
			return m.Or(negative.ShiftLeft(f.signPlace)).To(kernel.U32)
		}
		return m.Or(m.Offset(1).Equal(f.unsigned).Select(b.Int(0), negative).ShiftLeft(f.signPlace)).To(kernel.U32)
	}

	// With the exponent rebiased in place, a carry out of the fraction does the right thing.
	leastField := b.Int(uint64(b.Float.Bias()+1)).Sub(f.bias).Named("leastField", "that of the least normal number")
	field := magnitude.Shr(fracBits).Max(one).Min(leastField).Named("field", "")
	fixed := magnitude.Sub(field.Offset(-1).Shl(fracBits)).Named("fixed", "")
	cut := b.Int(uint64(fracBits)).Sub(f.fracBits).Add(leastField).Sub(field).Min(b.Int(top)).
		Named("cut", "the number of bits to lose")
	add := increment(b, mode, negative)
	toEven := mode.Equal(mode.Int(uint64(format.ToNearestEven))).Select(fixed.ShiftRight(cut).Mask(1), b.Int(0)).
		Named("toEven", "lifts a tie if the part kept is odd")
	rounded := fixed.Add(add.ShiftRight(b.Int(top).Sub(cut))).Add(toEven).ShiftRight(cut).Named("rounded", "")
	overflow := f.largest.Add(f.overflows).Named("overflow", "")
	limit := add.Equal(b.Int(0)).Select(f.largest, overflow).Named("limit", "")

	infinity := b.Number(math.Inf(1)).Bits()
	nan := f.largest.Offset(1).Add(f.ieee.ShiftLeft(f.fracBits.Offset(-1))).To(kernel.U32)
	return kernel.Block{
		Exits: []kernel.Exit{{When: magnitude.Less(infinity).Not(), Then: kernel.Block{
			Exits:  []kernel.Exit{kernel.Return(magnitude.Equal(infinity), signed(overflow), "infinite")},
			Result: nan,
		}}},
		Result: signed(rounded.Min(limit).Named("result", "")),
	}
}

// HasShortcut reports whether Shortcut serves a format. Its kernels keep every result that is
// subnormal or overflows off their main path.
func HasShortcut(f format.Format) bool { return f.ExpBits == format.MaxExpBits && !f.Saturating }

// Shortcut is Encode for a y that is in float32's normal range and is not a tie.
func Shortcut(b *kernel.Builder, f format.Format, y, mode *kernel.Node) *kernel.Node {
	top, fracBits, cut := b.Word.Width()-1, b.Float.FracBits(), b.Float.FracBits()-f.FracBits
	bits := y.Bits().Named("bits", "")
	add := increment(b, mode, bits.Shr(top)).Shr(top - cut).Offset(int64(f.Bias()-b.Float.Bias()) << fracBits)
	rounded := bits.Add(add).Shr(cut).To(kernel.U32)
	if b.Float == kernel.F32 {
		return rounded // the sign is in place already
	}
	if f.Width()+3 <= 32 { // the sign has come along, three places too high
		rounded = rounded.Mask(uint64(f.SignBit() - 1))
	}
	return rounded.Named("magnitude", "").Or(bits.Shr(top + 1 - f.Width()).To(kernel.U32).Mask(uint64(f.SignBit())))
}

// ToOdd rounds y to odd on a grid.
func ToOdd(b *kernel.Builder, grid format.Grid, y *kernel.Node) kernel.Block {
	fracBits, one := b.Float.FracBits(), b.Int(1)
	bits := y.Bits().Named("bits", "")
	magnitude, sign := bits.Mask(b.SignBit()-1).Named("magnitude", ""), bits.Mask(b.SignBit()).Named("sign", "")
	least := b.Constant("leastOdd", grid.Step(0), "the least subnormal")
	largest := b.Constant("largestOdd", grid.Largest(), "where overflow stops")
	leastField := b.Int(uint64(grid.MinExp + b.Float.Bias()))
	below := leastField.Sub(magnitude.Shr(fracBits).Max(one).Min(leastField)).
		Named("below", "binades under the normal range")
	cut := below.Offset(int64(fracBits-grid.FracBits+1)).Named("cut", "the bits below an even value's last")
	floor := bits.ShiftRight(cut).Named("floor", "")
	ceiling := bits.Add(one.ShiftLeft(cut).Offset(-1)).ShiftRight(cut).Named("ceiling", "")
	infinity := b.Number(math.Inf(1)).Bits()
	return kernel.Block{
		Exits: []kernel.Exit{
			{When: magnitude.Offset(-1).Less(infinity.Offset(-1)).Not(), Then: kernel.Block{
				Exits:  []kernel.Exit{kernel.Return(infinity.Less(magnitude), b.Number(format.QuietNaN()), "NaN")},
				Result: y,
			}, Note: "zero, infinite or NaN"},
			kernel.Return(magnitude.Less(b.Number(2*grid.Step(0)).Bits()), least.FlipSign(sign), ""),
			kernel.Return(largest.Bits().Less(magnitude), largest.FlipSign(sign), ""),
		},
		Result: floor.Add(ceiling).ShiftLeft(cut.Offset(-1)).Named("middle", "of the even values around y").FromBits(),
	}
}

// Near returns whether a word is within error bound of a multiple of spacing, from error bound below to
// error bound - 1 above. Both are powers of two, or the error bound is 0.
func Near(b *kernel.Builder, word *kernel.Node, spacing, errorBound uint64) *kernel.Node {
	if errorBound == 0 || 2*errorBound >= spacing {
		return b.Truth(errorBound != 0)
	}
	if spacing <= 1<<32 {
		word = word.To(kernel.U32)
	}
	return word.Add(b.TypedConstant("errorBound", word.Type, errorBound, "in units of the last place")).
		NoneOf(b.TypedConstant("boundaryMask", word.Type, spacing-2*errorBound,
			"clear within the error bound of a rounding boundary"))
}

// BoundarySpacing is the distance between rounding boundaries, in units of the last place of a
// number in the given arithmetic.
func BoundarySpacing(f format.Format, arith kernel.Type) uint64 {
	return 1 << (arith.FracBits() - f.FracBits - 1)
}
