package bivariate

import (
	"math"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/core/errbound"
)

var hypot = &Function{
	Listed: listed("hypot", "√(x² + y²), with no overflow or underflow on the way"), Params: [2]string{"x", "y"}, Oracle: hypotOracle, Crafted: craftTriple,
	SpecialValues: []string{"(±Inf, y) = +Inf, even for NaN", "(x, ±Inf) = +Inf, even for NaN", "(x, ±0) = |x|"},
	fast:          fastLength, accurate: accurateLength,
	special: func(d *derivation, ordinary *kernel.Func) kernel.Block {
		x, y := d.first, d.second
		return kernel.Block{
			Exits: []kernel.Exit{
				kernel.Return(x.Abs().Equal(d.Number(inf)).Or(y.Abs().Equal(d.Number(inf))), d.Number(inf), ""),
				kernel.Return(x.IsNaN().Or(y.IsNaN()), d.Number(nan), ""),
			},
			Result: d.Call(ordinary, x, y),
		}
	},
}

func fastLength(d *derivation) {
	x, y := d.first, d.second
	least, most := 0x1p-250, 0x1p254
	if d.single() {
		least, most = 0x1p-90, 0x1p126
	}
	sum := x.Mul(x).Add(y.Mul(y)).Named("sum", "")
	d.Outside, d.Main, d.Method = []*kernel.Node{d.outside("sum", sum, least, most)}, sum.Sqrt(), "The result is the root of the sum of the squares."
	if d.Vector {
		d.Mended, d.Handed = d.Main, d.Outside[0].And(x.Abs().Add(y.Abs()).Equal(d.Number(0)).Not())
	}
	if !d.single() { // no square underflows, and the difference from the greater is exact
		d.isResult = func(edge *kernel.Node) *kernel.Node {
			square := edge.Mul(edge).Named("square", "")
			return square.Sub(x.Mul(x)).Equal(y.Mul(y)).And(square.Sub(y.Mul(y)).Equal(x.Mul(x)))
		}
	}
	// Only underflow depends on the scale, so the least sum is the worst.
	d.Error = func() (worst float64) {
		side := math.Sqrt(least) / 2
		for _, sides := range [][2]*kernel.Node{{x, y}, {y, x}} {
			worst = max(worst, d.given(map[*kernel.Node]errbound.Value{
				sides[0]: errbound.Exact(side, side, d.inputBits(), 0), sides[1]: errbound.Exact(0, side, d.inputBits(), 0x1p-149),
			}).Of(d.Main).Rel)
		}
		return worst
	}
}

// accurateLength compares squares. Those of the arguments and of an edge are exact, and so is the
// difference of two that are within a factor of about 2.
func accurateLength(d *derivation) kernel.Block {
	fracBits, bias := d.Float.FracBits(), uint64(d.Float.Bias())
	longBits, shortBits := d.size(d.first).Max(d.size(d.second)).Named("longBits", ""), d.size(d.first).Min(d.size(d.second)).Named("shortBits", "")
	long, short, up := longBits.FromBits(), shortBits.FromBits(), d.Number(1)
	if d.single() {
		const most = 110 // binades, so that both factors are normal
		field := longBits.Shr(fracBits).Max(d.Int(bias-most)).Min(d.Int(bias+most)).Named("field", "")
		down := d.Int(2*bias).Sub(field).Shl(fracBits).FromBits().Named("down", "brings the longer side near 1")
		long, short, up = long.Mul(down), short.Mul(down), field.Shl(fracBits).FromBits()
	}
	longSquare, shortSquare := long.Named("longer", "").Mul(long).Named("longSquare", ""), short.Named("shorter", "").Mul(short).Named("shortSquare", "")
	edgeBits := d.nearestEdge(longSquare.Add(shortSquare).Sqrt()).Named("edgeBits", "")
	edge := edgeBits.FromBits().Named("edge", "the nearest to the result")
	room := edge.Mul(edge).Sub(longSquare).Named("room", "")
	half := int64(1) << (fracBits - d.edgeBits())
	// A short square that has underflowed matters only where there is no room.
	above := room.Less(shortSquare).Or(room.Equal(d.Number(0)))
	result := above.Select(edgeBits.Offset(half), shortSquare.Less(room).Select(edgeBits.Offset(-half), edgeBits)).FromBits().Mul(up)
	if d.single() {
		result = result.Bits().Min(d.Number(inf).Bits().Offset(-1)).FromBits()
	}
	return kernel.Block{Exits: []kernel.Exit{kernel.Return(shortBits.Equal(d.Int(0)), longBits.FromBits(), "")}, Result: result}
}
