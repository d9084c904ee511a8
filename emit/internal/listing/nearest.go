package listing

import (
	"math"
	"slices"

	"github.com/oddmath/oddmath/core/kernel"
)

// A Nearest is printed as a sum with the type's Shift, whose low bits then serve its LowBits. A table's
// row waits for that sum, so a product by a power of two that would come before it can go into the shift.

// UnitOf returns x and u if z is x/u for a power of two u below 1, and otherwise z and 1.
func UnitOf(z *kernel.Node) (x *kernel.Node, unit float64) {
	if z.Op == kernel.Mul && z.Args[1].Op == kernel.Const {
		factor := z.Type.Decode(z.Args[1].Value)
		if fraction, _ := math.Frexp(factor); fraction == 0.5 && factor > 1 {
			return z.Args[0], 1 / factor
		}
	}
	return z, 1
}

// Folded is UnitOf for the argument of a Nearest, where that is a product with no name of its own.
func Folded(whole *kernel.Node) (x *kernel.Node, unit float64) {
	if z := whole.Args[0]; z.Name != "" {
		return z, 1
	}
	return UnitOf(whole.Args[0])
}

// IsMultiple reports whether n is a named value that is a Folded Nearest times its unit: just the sum less the shift.
func IsMultiple(n *kernel.Node) bool {
	if n.Name == "" || n.Op != kernel.Mul || n.Args[0].Op != kernel.Nearest {
		return false
	}
	_, unit := Folded(n.Args[0])
	return unit != 1 && n.Args[1].Is(n.Type.Encode(unit))
}

// UsedAsNumber reports whether statements need the whole number that a Nearest gives, and not just its sum.
func UsedAsNumber(whole *kernel.Node, statements []Statement) (used bool) {
	kernel.Walk(func(n *kernel.Node) {
		used = used || n.Op != kernel.LowBits && !IsMultiple(n) && slices.Contains(n.Args, whole)
	}, Roots(statements)...)
	return used || slices.Contains(Roots(statements), whole)
}
