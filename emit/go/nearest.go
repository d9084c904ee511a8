package golang

import (
	"fmt"
	"math"

	"github.com/dave/jennifer/jen"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/emit/internal/listing"
)

// nearest prints the sum, and the whole number too if it is needed. Go always rounds to nearest.
func (e expressions) nearest(g *jen.Group, s listing.Statement, asNumber bool) {
	x, unit := listing.Folded(s.Value)
	shift, note := jen.Id(listing.HexFloat(x.Type.Shift()*unit)), "rounds to a whole number"
	whole := jen.Id(s.Variable + "Shifted").Op("-").Add(shift)
	if unit != 1 {
		note, whole = fmt.Sprintf("rounds to a multiple of 1/%v", 1/unit), jen.Parens(whole).Op("*").Id(listing.Float(1/unit))
	}
	g.Id(s.Variable + "Shifted").Op(":=").Add(e.within(x, precedence["+"]-1)).Op("+").Add(shift).Comment(note)
	if asNumber {
		noted(g.Id(s.Variable).Op(":=").Add(whole), s.Note)
	}
}

// multiple returns a Nearest times its unit.
func (e expressions) multiple(whole *kernel.Node) *jen.Statement {
	_, unit := listing.Folded(whole)
	return jen.Id(e.Name(whole) + "Shifted").Op("-").Id(listing.HexFloat(whole.Type.Shift() * unit))
}

// lowBits returns the bits of a Nearest's sum, as they would be with the type's own Shift.
func (e expressions) lowBits(whole *kernel.Node) *jen.Statement {
	bits := floatFunction(whole.Type, "bits").Call(jen.Id(e.Name(whole) + "Shifted"))
	if _, unit := listing.Folded(whole); unit != 1 {
		return jen.Parens(bits.Op("+").Lit(-math.Ilogb(unit)).Op("<<").Lit(whole.Type.FracBits()))
	}
	return bits
}
