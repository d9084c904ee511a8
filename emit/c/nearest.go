package c

import (
	"fmt"
	"math"
	"slices"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/emit/internal/listing"
)

// nearest prints the sum, and the whole number too if it is needed.
func (e expressions) nearest(s listing.Statement, indent string, later []listing.Statement) string {
	asNumber := listing.UsedAsNumber(s.Value, later)
	x, unit := listing.Folded(s.Value)
	if asNumber { // then something else reads a product that has a name
		x, unit = listing.UnitOf(s.Value.Args[0])
	}
	e.units[s.Value] = unit
	a, b, shift := e.value(x), "1", floatLiteral(x.Type, x.Type.Shift()*unit)
	// A named multiple that later code shares is formed again here, to fuse with the sum that a table's row waits for.
	if x.Op == kernel.Mul && e.Name(x) == "" || unit == 1 && isMultipleOfName(x) && sharesArgument(s.Value, later) {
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

// sharesArgument reports whether statements read a Nearest's argument other than through it.
func sharesArgument(whole *kernel.Node, statements []listing.Statement) (shared bool) {
	kernel.Walk(func(n *kernel.Node) {
		shared = shared || n != whole && slices.Contains(n.Args, whole.Args[0])
	}, listing.Roots(statements)...)
	return shared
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
