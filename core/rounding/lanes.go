package rounding

import (
	"math"
	"slices"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
)

// This file converts between float32 and patterns in vector lanes, for a format that is known only at run time. The lanes
// have no branch. They need the usual environment: to nearest, with no flushing.
//
// Lanes compare magnitudes as floating-point numbers, since not every instruction set can compare unsigned words.

// Lanes is a conversion being written: a vector graph, and the scalar one that works out its settings.
type Lanes struct {
	*kernel.Builder
	// Code and Mode are the scalar graph's parameters, and Settings its results, each at the place of a Setting.
	Code, Mode *kernel.Node
	Settings   []*kernel.Node
	// Names holds that of each setting.
	Names []string

	scalar *kernel.Builder
	layout
}

// NewLanes starts a conversion.
func NewLanes() *Lanes {
	l := &Lanes{Builder: kernel.NewBuilder(kernel.F32, ""), scalar: kernel.NewBuilder(kernel.F32, "")}
	l.Vector, l.Code, l.Mode = true, l.scalar.Param("code", kernel.U64), l.scalar.Param("mode", kernel.U32)
	l.layout = unpack(l.scalar, l.Code)
	return l
}

// setting gives every lane a scalar word.
func (l *Lanes) setting(name string, word *kernel.Node) *kernel.Node {
	if !slices.Contains(l.Names, name) {
		l.Names, l.Settings = append(l.Names, name), append(l.Settings, word)
	}
	return l.Setting(name, slices.Index(l.Names, name))
}

const singleFracBits = 23

// cut is the number of fraction bits that float32 has beyond the format.
func (l *Lanes) cut() *kernel.Node {
	return l.scalar.Int(singleFracBits).Sub(l.fracBits).Named("cut", "the number of bits to lose")
}

// leastNormal is the bits of the format's, as a float32.
func (l *Lanes) leastNormal() *kernel.Node { return l.rebias(l.scalar).Offset(1 << singleFracBits) }

func (l *Lanes) overflow() *kernel.Node { return l.largest.Add(l.overflows).Named("overflow", "") }

func (l *Lanes) signShift() *kernel.Node {
	return l.setting("signShift", l.scalar.Int(31).Sub(l.signPlace))
}

// hasIrregularFormats reports whether patterns of a type may be those of a format that is not IEEE-style.
func hasIrregularFormats(pattern kernel.Type) bool { return pattern == kernel.U8 }

// signed returns the pattern of x, given its magnitude.
func (l *Lanes) signed(x, magnitude *kernel.Node, pattern kernel.Type) *kernel.Node {
	signShift, signless := l.signShift(), l.setting("signless", l.unsigned.Offset(-1))
	nan := l.setting("nan", l.largest.Offset(1).Add(l.ieee.ShiftLeft(l.fracBits.Offset(-1))))
	signed := magnitude.Named("magnitude", "").Or(x.Sign().ShiftRight(signShift))
	if hasIrregularFormats(pattern) {
		signed = magnitude.FromBits().Equal(signless.FromBits()).Select(magnitude, signed)
	}
	return x.IsNaN().Select(nan, signed.Named("withSign", ""))
}

// ToNearestEven returns the pattern of x. A sum with a large power of two rounds a subnormal result.
func (l *Lanes) ToNearestEven(x *kernel.Node, pattern kernel.Type) *kernel.Node {
	one, size := l.scalar.Int(1), x.Abs().Named("size", "")
	cut, odd := l.setting("cut", l.cut()), l.setting("odd", l.cut().Min(one))
	push := l.setting("push", one.ShiftLeft(l.cut()).Offset(-1).Shr(1).Sub(l.rebias(l.scalar)))
	normal := size.Bits().Add(push).Add(size.Bits().ShiftRight(cut).And(odd)).ShiftRight(cut).Named("normal", "")
	shift := l.setting("shift", l.leastNormal().Add(l.cut().Shl(singleFracBits)))
	subnormal := size.Add(shift.FromBits()).Bits().Sub(shift).Named("subnormal", "")
	rounded := size.Less(l.setting("leastNormal", l.leastNormal()).FromBits()).Select(subnormal, normal).Named("rounded", "")
	return l.signed(x, rounded.Min(l.setting("overflow", l.overflow())), pattern)
}

// InOtherMode returns the pattern of x, as Encode does, in any mode but that one.
func (l *Lanes) InOtherMode(x *kernel.Node, pattern kernel.Type) *kernel.Node {
	size, negative := x.Abs().Named("size", ""), x.Less(l.Number(0)).Named("negative", "")
	bySign := func(name string, of func(increment *kernel.Node) *kernel.Node) *kernel.Node {
		up, down := incrementOf(l.scalar, l.Mode, format.ToPositiveInf), incrementOf(l.scalar, l.Mode, format.ToNegativeInf)
		return negative.Select(l.setting(name+"Below", of(down)), l.setting(name+"Above", of(up))).Named(name, "")
	}
	leastNormal := l.setting("leastNormal", l.leastNormal()).FromBits()
	field := size.Max(l.Number(0x1p-126)).Min(leastNormal).Bits().Shr(singleFracBits).Named("field", "")
	fixed := size.Bits().Offset(1<<singleFracBits).Sub(field.Shl(singleFracBits)).Named("fixed", "")
	cut := l.setting("cutAndField", l.cut().Add(l.leastNormal().Shr(singleFracBits))).Sub(field).Min(l.Int(31)).
		Named("cut", "the number of bits to lose")
	add := bySign("increment", func(increment *kernel.Node) *kernel.Node { return increment })
	rounded := fixed.Add(add.ShiftRight(l.Int(31).Sub(cut))).ShiftRight(cut).Named("rounded", "")
	limit := bySign("limit", func(increment *kernel.Node) *kernel.Node {
		return increment.Equal(increment.Int(0)).Select(l.largest, l.overflow())
	})
	limit = size.Less(l.Number(math.Inf(1))).Select(limit, l.setting("overflow", l.overflow()))
	return l.signed(x, rounded.Min(limit), pattern)
}

// incrementOf is increment for a mode that is not ToNearestEven, and the sign for which outward is directed away from zero.
func incrementOf(b *kernel.Builder, mode *kernel.Node, outward format.Mode) *kernel.Node {
	is := func(m format.Mode) *kernel.Node { return mode.Equal(mode.Int(uint64(m))) }
	half := is(format.ToNearestAway).Select(b.Int(b.SignBit()/2), b.Int(0)).Named("half", "")
	return is(outward).Select(b.Int(b.SignBit()-1), half).
		Named(map[format.Mode]string{format.ToPositiveInf: "above", format.ToNegativeInf: "below"}[outward], "zero, the increment")
}

// Value returns the number that a pattern stands for.
func (l *Lanes) Value(x *kernel.Node, pattern kernel.Type) *kernel.Node {
	s, never := l.scalar, l.scalar.Int(math.MaxUint32)
	aligned := x.ShiftLeft(l.signShift()).Named("aligned", "the sign is now the top bit")
	fields := aligned.Mask(l.SignBit()-1).ShiftRight(l.setting("fieldShift", l.fracBits.Offset(8).Sub(l.signPlace))).Named("fields", "")
	normal := fields.Add(l.setting("rebias", l.rebias(s))).FromBits().Named("normal", "")
	// Read as a normal number, a subnormal one lies halfway between its value and the least normal number. With float32's
	// own exponent it is right as it is.
	leastNormal := l.setting("leastNormal", l.rebias(s).Equal(s.Int(0)).Select(s.Int(0), l.leastNormal())).FromBits()
	finite := normal.Min(normal.Sub(leastNormal).Add(normal)).Named("finite", "")

	last := l.largest.Add(l.ieee).ShiftLeft(l.cut()).Named("last", "the fields of the greatest magnitude that is a number")
	infinity := l.setting("infinity", l.ieee.Equal(s.Int(0)).Select(never, last))
	size := fields.FromBits().Equal(infinity.FromBits()).Select(l.Number(math.Inf(1)), finite).Named("size", "")
	isNumber := fields.FromBits().LessEq(l.setting("last", last).FromBits())
	minusZero := l.setting("halvedNaN", l.unsigned.Equal(s.Int(1)).Select(s.Int(s.SignBit()/2), never))
	if hasIrregularFormats(pattern) {
		isNumber = isNumber.And(aligned.Shr(1).FromBits().Equal(minusZero.FromBits()).Not())
	}
	return isNumber.Named("isNumber", "").Select(size.Bits().Or(aligned.Mask(l.SignBit())).FromBits(), l.Number(format.QuietNaN()))
}
