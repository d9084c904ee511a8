package c

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/emit/internal/listing"
)

// A Nearest is a sum with the type's Shift, whose low bits then serve its LowBits. A table's row
// waits for that sum, so no product comes before it that need not: one by a power of two goes into
// the shift, and any other may be fused.

// unitOf returns x and u if z is x/u for a power of two u, and otherwise z and 1.
func unitOf(z *kernel.Node) (x *kernel.Node, unit float64) {
	if z.Op == kernel.Mul && z.Args[1].Op == kernel.Const {
		factor := z.Type.Decode(z.Args[1].Value)
		if fraction, _ := math.Frexp(factor); fraction == 0.5 && factor > 1 {
			return z.Args[0], 1 / factor
		}
	}
	return z, 1
}

// nearest prints the sum, and the whole number too if it is needed.
func (e expressions) nearest(s listing.Statement, indent string, asNumber bool) string {
	x, unit := s.Value.Args[0], 1.0
	if asNumber { // or else nothing would read z
		x, unit = unitOf(x)
	}
	e.units[s.Value] = unit
	a, b, shift := e.value(x), "1", floatLiteral(x.Type, x.Type.Shift()*unit)
	if x.Op == kernel.Mul && e.Name(x) == "" {
		a, b = e.value(x.Args[0]), e.value(x.Args[1])
	}
	e.helper(e.Real + "_bits")
	text := fmt.Sprintf("%sconst %s %s_shifted = %s;\n", indent, e.Real, s.Variable, e.helper("nearest_sum", a, b, shift))
	if !asNumber {
		return text
	}
	whole := fmt.Sprintf("%s_shifted - %s", s.Variable, shift)
	if unit != 1 {
		whole = fmt.Sprintf("(%s) * %s", whole, floatLiteral(x.Type, 1/unit))
	}
	return text + fmt.Sprintf("%sconst %s %s = %s;%s\n", indent, e.Real, s.Variable, whole, remark(s.Note))
}

// lowBits returns the bits of a Nearest's sum, as they would be with the type's own Shift.
func (e expressions) lowBits(whole *kernel.Node) string {
	bits := e.helper(e.Real+"_bits", e.Name(whole)+"_shifted")
	if unit := e.units[whole]; unit != 1 {
		return fmt.Sprintf("(%s + (UINT%d_C(%d) << %d))", bits, whole.Type.Width(), -math.Ilogb(unit), whole.Type.FracBits())
	}
	return bits
}
