package funcs

import (
	"math"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
)

// clampAt returns the magnitude at which scalar code clamps x on the side with the given sign, or 0
// if it does not. A narrow format reaches a finite limit among everyday inputs, where a branch would
// often be mispredicted.
//
// The point lies well inside the flat range. The range's first input is by nature near an edge, and
// if it were an exception, so would every input beyond it be.
func (s *sketch) clampAt(side float64) float64 {
	const narrow, everyday, inside = 16, 16, 1.125
	f, start, limit := s.Target.Format, s.ranges.flatAbove, s.odd(math.Inf(int(side)))
	if side < 0 {
		start = s.ranges.flatBelow
	}
	if s.Vector || s.Target.Direct || f.FracBits >= narrow || start > everyday || limit == 0 || limit-limit != 0 {
		return 0
	}
	return f.Value(min(f.Round(start*inside, format.ToPositiveInf), f.Largest()))
}

// clamped returns x, held within the clamps. As words, negative numbers rank above positive ones,
// so an unsigned minimum clamps that side alone.
func (s *sketch) clamped(x *kernel.Node) *kernel.Node {
	bits, sign := x.Bits(), s.Int(s.SignBit())
	switch above, below := s.clampAt(1), s.clampAt(-1); {
	case above != 0 && below != 0:
		bits = bits.Mask(s.SignBit() - 1).Min(s.threshold("clamp", max(above, below)).Bits()).Or(x.Sign())
	case above != 0:
		bits = bits.Xor(sign).Min(s.threshold("negatedClamp", -above).Bits()).Xor(sign)
	case below != 0:
		bits = bits.Min(s.threshold("clamp", -below).Bits())
	}
	return bits.FromBits().Named("clamped", "")
}
