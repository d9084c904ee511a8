package c

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/emit/internal/listing"
)

// nearest prints the sum, and the whole number too if it is needed.
func (e expressions) nearest(s listing.Statement, indent string, asNumber bool) string {
	x, unit := listing.Folded(s.Value)
	if asNumber { // then something else reads a product that has a name
		x, unit = listing.UnitOf(s.Value.Args[0])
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

// multiple returns a Nearest times its unit.
func (e expressions) multiple(whole *kernel.Node) string {
	return fmt.Sprintf("%s_shifted - %s", e.Name(whole), floatLiteral(whole.Type, whole.Type.Shift()*e.units[whole]))
}

// lowBits returns the bits of a Nearest's sum, as they would be with the type's own Shift.
func (e expressions) lowBits(whole *kernel.Node) string {
	bits := e.helper(e.Real+"_bits", e.Name(whole)+"_shifted")
	if unit := e.units[whole]; unit != 1 {
		return fmt.Sprintf("(%s + (UINT%d_C(%d) << %d))", bits, whole.Type.Width(), -math.Ilogb(unit), whole.Type.FracBits())
	}
	return bits
}

// waitsForNearest reports whether n is x c - k for a Nearest k, or that plus further multiples of x.
// Such products are ready long before k, and a plain sum is then quicker than a fused one.
func waitsForNearest(n *kernel.Node) bool {
	early := func(m *kernel.Node) bool { return m.Op == kernel.Mul && m.Name == "" && m.Args[1].Op == kernel.Const }
	return n.Op == kernel.Sub && early(n.Args[0]) && n.Args[1].Op == kernel.Nearest ||
		n.Op == kernel.Add && n.Args[0].Name == "" && waitsForNearest(n.Args[0]) && early(n.Args[1])
}

// unfusedSum prints a sum that waitsForNearest.
func (e expressions) unfusedSum(n *kernel.Node) string {
	if n.Op == kernel.Sub {
		return e.helper("unfused", e.value(n.Args[0])) + " - " + e.value(n.Args[1])
	}
	return e.unfusedSum(n.Args[0]) + " + " + e.helper("unfused", e.value(n.Args[1]))
}
