package derive

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
)

// clampAt returns the magnitude at which scalar code clamps x on the side with the given sign, or 0
// if it does not. A narrow format reaches a finite limit among common inputs, where a branch would
// often be mispredicted.
//
// The point lies well inside the flat range. The range's first input is by nature near a boundary, and
// if it were an exception, so would every input beyond it be.
func (d *Unary) clampAt(side float64) float64 {
	const narrow, common, inside = 16, 16, 1.125
	f, start, limit := d.Target.Format, d.ranges.flatAbove, d.odd(math.Inf(int(side)))
	if side < 0 {
		start = d.ranges.flatBelow
	}
	if d.Vector || d.Target.Direct || f.FracBits >= narrow || start > common || limit == 0 || limit-limit != 0 {
		return 0
	}
	return f.Value(min(f.Round(start*inside, format.ToPositiveInf), f.Largest()))
}

// clamped returns x, held within the clamps. As words, negative numbers rank above positive ones,
// so an unsigned minimum clamps that side alone.
func (d *Unary) clamped(x *kernel.Node) *kernel.Node {
	above, below := d.clampAt(1), d.clampAt(-1)
	if above == 0 && below == 0 {
		return x
	}
	source := d.inWords(x)
	bits, signBit := source.Bits(), uint64(1)<<(source.Type.Width()-1)
	limit := func(v float64) *kernel.Node {
		return d.TypedConstant(fmt.Sprint("clamp", bits.Type.Width()), bits.Type, source.Type.Encode(v),
			fmt.Sprintf("the bits of %.9g", v))
	}
	switch sign := bits.Int(signBit); {
	case above != 0 && below != 0:
		bits = bits.Mask(signBit - 1).Min(limit(max(above, below))).Or(bits.Mask(signBit))
	case above != 0:
		bits = bits.Xor(sign).Min(limit(-above)).Xor(sign)
	default:
		bits = bits.Min(limit(-below))
	}
	return bits.FromBits().To(x.Type).Named("clamped", "")
}
