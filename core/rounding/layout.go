// Package rounding is the one source of the emitted code that decodes and rounds. It is written as
// kernel graphs, for a format that may be known only at run time; a constant format folds away.
package rounding

import (
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
)

// A format travels as a 64-bit code with these fields. No format has the code 0.
const (
	fracBitsAt  = 0  // 5 bits
	ieeeAt      = 7  // set if the top binade holds infinity and NaN
	signAt      = 8  // 5 bits: the place of the sign
	biasAt      = 16 // 8 bits
	unsignedAt  = 24 // 8 bits: 1 more than the magnitude that takes no sign, or 0
	largestAt   = 32 // 31 bits: the largest finite magnitude
	overflowsAt = 63 // set if overflow goes one past the largest

	// Overflows is the bit that a saturating format lacks.
	Overflows = 1 << overflowsAt
)

// Code returns a format's code.
func Code(f format.Format) uint64 {
	code := uint64(f.FracBits)<<fracBitsAt | uint64(f.Width()-
		1)<<signAt | uint64(f.Bias())<<biasAt | uint64(f.Largest())<<largestAt
	switch f.Kind {
	case format.IEEE:
		code |= 1 << ieeeAt
	case format.FiniteNaN:
		code |= uint64(f.NaN()+1) << unsignedAt
	case format.Finite:
		return code
	default: // there is no -0
		code |= 1 << unsignedAt
	}
	if !f.Saturating {
		code |= Overflows
	}
	return code
}

// layout is a code's fields, as words.
type layout struct {
	fracBits, ieee, signPlace, bias, unsigned, largest, overflows *kernel.Node
}

func unpack(b *kernel.Builder, code *kernel.Node) layout {
	field := func(at int, mask uint64, name string) *kernel.Node {
		v := code.Shr(at)
		if mask != 0 {
			v = v.Mask(mask)
		}
		return v.To(b.Word).Named(name, "")
	}
	return layout{
		fracBits: field(fracBitsAt, 31, "fracBits"), ieee: field(ieeeAt, 1, "ieee"),
		signPlace: field(signAt, 31, "signPlace"),
		bias:      field(biasAt, 255, "bias"), unsigned: field(unsignedAt, 255, "signless"),
		largest: field(largestAt, 1<<31-1, "largest"), overflows: field(overflowsAt, 0, "overflows"),
	}
}

// Pack returns the code of the IEEE-style format with the given U32 field widths, or 0 if the
// target does not contain it.
func Pack(target format.Format, expBits, fracBits *kernel.Node) kernel.Block {
	e, p := expBits.To(kernel.U64), fracBits.To(kernel.U64)
	one := e.Int(1)
	if target.Kind != format.IEEE {
		target = format.Format{}
	}
	within := func(v *kernel.Node, low, high int) *kernel.Node {
		return v.Int(uint64(low)).LessEq(v).And(v.LessEq(v.Int(uint64(high))))
	}
	contained := within(expBits, format.MinExpBits, target.ExpBits).
		And(within(fracBits, format.MinFracBits, target.FracBits))
	place := e.Add(p).Named("signPlace", "")
	bias := one.ShiftLeft(e.Offset(-1)).Offset(-1).Named("bias", "")
	largest := one.ShiftLeft(place).Sub(one.ShiftLeft(p)).Offset(-1).Named("largest", "")
	return kernel.Block{
		Exits:  []kernel.Exit{kernel.Return(contained.Not(), e.Int(0), "")},
		Result: p.Or(place.Shl(signAt)).Or(bias.Shl(biasAt)).Or(largest.Shl(largestAt)).Or(e.Int(Overflows | 1<<ieeeAt)),
	}
}

// Known returns whether a code is one that pack gives or one of the named formats, saturating or not.
func Known(b *kernel.Builder, code *kernel.Node, pack *kernel.Func, named []format.Format) kernel.Block {
	fracBits := code.Mask(31).To(kernel.U32).Named("fracBits", "")
	expBits := code.Shr(signAt).Mask(31).To(kernel.U32).Sub(fracBits).Named("expBits", "")
	loose := code.Or(code.Int(Overflows)).Named("loose", "as if it did not saturate")
	block := kernel.Block{Result: loose.Equal(b.Call(pack, expBits, fracBits))}
	for _, f := range named {
		if f.Kind == format.IEEE {
			continue
		}
		key := loose
		if Code(f)&Overflows == 0 {
			key = code
		}
		block.Exits = append(block.Exits, kernel.Return(key.Equal(code.Int(Code(f))), b.Truth(true), f.String()))
	}
	return block
}
