package bivariate

import (
	"fmt"
	"sync"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/core/fixed"
	"github.com/oddmath/oddmath/internal/precise"
)

// The accurate path cuts the slopes into 2^cellBits cells.
const cellBits = 4

var (
	arcSeries = sync.OnceValue(func() *kernel.Table {
		return fixed.NewSeries("arcSeries", "holds 1/(2n + 3), the coefficients of (r - atan r)/r³ in -r².", 1.0/(1<<(2*cellBits)),
			func(n int) precise.Real { return one.Over(float64(2*n + 3)) })
	})
	arcsOfCells = sync.OnceValue(func() *kernel.Table {
		return fixed.NewTable("arcsOfCells", fmt.Sprintf("holds atan(j/%d).", 1<<cellBits), func(j int) (precise.Real, string, bool) {
			return arcOfSixtyFourths()[j*64>>cellBits], fmt.Sprint("j = ", j), j < 1<<cellBits
		})
	})
)

// accurate takes finite arguments that are not zero. The value that it rounds is at least 2^-8, and
// is off by under 12 units of 2^-128, so its relative error is below 2^-116.
func (u angular) accurate(d *derivation) kernel.Block {
	const shared = cellBits + 1 // binades, beyond which the slope is in the first cell
	y, x, radians := d.first, d.second, u.symbol != "1"
	rise, run := d.size(y).Named("rise", ""), d.size(x).Named("run", "")
	low, lowField := d.unpack("low", rise.Min(run))
	high, highField := d.unpack("high", rise.Max(run))
	gap := highField.Sub(lowField).Named("gap", "")
	high, gap = high.ShiftLeft(gap.Min(d.Long(shared))).Named("aligned", ""), gap.Sub(gap.Min(d.Long(shared))).Named("extra", "the slope is low/aligned/2^extra")
	j := d.High(d.Quotient(low, high.Shl(1))).Shr(63-cellBits).Named("j", "the slope's cell")
	ratio := d.Quotient(low.Shl(cellBits).Sub(j.Mul(high)), high.Shl(cellBits).Add(j.Mul(low))).Named("ratio", "r 2^extra")

	// A tiny angle in radians is just under its slope, which may be an edge, and is otherwise 2^-50
	// of itself from one. So r must not fade away, and any r near 2^-30 serves. Beside an axis, any tiny angle serves.
	const besideAxis = 70
	r := d.Right(ratio, gap.Min(d.Long(map[bool]uint64{true: 24, false: besideAxis}[radians]))).Named("r", "")
	square := d.Product(r, r).Named("square", "")
	arc := d.Difference(ratio, d.Product(ratio, d.Product(square, d.PowerSeries(arcSeries(), square, true)))).Named("arc", "atan(r) 2^extra")
	steep, left := run.Less(rise).Named("steep", ""), x.Sign().Equal(d.Int(0)).Not().Named("left", "")
	small := j.Equal(d.Long(0)).And(steep.Or(left).Not()).Named("small", "")
	angle := small.Select(arc, d.Sum(d.Entry(arcsOfCells(), j), d.Right(arc, gap.Min(d.Long(besideAxis))))).Named("angle", "")
	if !radians {
		angle = d.Product(angle, d.Fraction("perRadian", u.perRadian(), "1/π")).Named("turned", "")
	}

	half := d.Fraction("half", u.halfTurn.Scale(-2), u.symbol+"/4").Named("half", "a half turn, over 4")
	axis := steep.Select(d.Right(half, d.Long(1)), left.Select(half, d.Join(d.Long(0), d.Long(0)))).Named("axis", "")
	part := d.Right(angle, d.Long(2)).Named("part", "")
	whole := steep.Select(left.Not(), left).Select(d.Difference(axis, part), d.Sum(axis, part)).Named("whole", "")
	field := small.Select(d.Long(fieldOfOne).Sub(gap), d.Long(fieldOfOne+2))
	return kernel.Block{
		Exits:  []kernel.Exit{u.diagonal(d), u.besideAxis(d, highField.Sub(lowField), steep, left)},
		Result: signed(d.pack(small.Select(angle, whole).Named("value", ""), field, d.Truth(false)), y.Sign()),
	}
}

// besideAxis is the rule for a slope so small that the angle lies in the odd interval beside that of
// the axis, or has the slope's own. π and π/2 are over 2^-26 from any edge.
func (u angular) besideAxis(d *derivation, gap, steep, left *kernel.Node) kernel.Exit {
	y, least, off := d.first, d.edgeBits()+3, precise.Of(0x1p-40)
	if u.symbol != "1" {
		least = 28
	}
	beside := func(name string, turns float64, side precise.Real) *kernel.Node {
		return d.odd(name, u.halfTurn.Times(2*turns).Add(side), fmt.Sprintf("just off %v turns", turns))
	}
	upright := left.Select(beside("pastQuarter", 0.25, off), beside("shortOfQuarter", 0.25, off.Neg()))
	exits := []kernel.Exit{kernel.Return(steep.Or(left), signed(steep.Select(upright, beside("shortOfHalf", 0.5, off.Neg())), y.Sign()), "")}
	if u.symbol != "1" && !d.single() { // a quotient that is no edge is over 4 ulps from one
		exits = append(exits, kernel.Return(d.Truth(true), y.Div(d.second).Bits().Offset(-1).FromBits(), "just under the slope"))
	}
	return kernel.Exit{When: d.Long(uint64(least)).Less(gap), Note: "beside an axis", Then: kernel.Block{Exits: exits}}
}
