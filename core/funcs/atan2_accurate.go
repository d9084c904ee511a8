package funcs

import (
	"fmt"
	"sync"

	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// The accurate path cuts the slopes into 2^cellBits cells.
const cellBits = 4

var (
	arcSeries = sync.OnceValue(func() *kernel.Table {
		return derive.FractionSeries("arcSeries", "holds 1/(2n + 3), the coefficients of (r - atan r)/r³ in -r².",
			1.0/(1<<(2*cellBits)),
			func(n int) precise.Real { return one.Over(float64(2*n + 3)) })
	})
	arcsOfCells = sync.OnceValue(func() *kernel.Table {
		return derive.FractionTable("arcsOfCells", fmt.Sprintf("holds atan(j/%d).", 1<<cellBits),
			func(j int) (precise.Real, string, bool) {
				return derive.ArcOfSixtyFourths()[j*64>>cellBits], fmt.Sprint("j = ", j), j < 1<<cellBits
			})
	})
)

// accurate takes finite arguments that are not zero. The value that it rounds is at least 2^-8, and
// is off by under 12 units of 2^-128, so its relative error is below 2^-116.
func (u pointAngle) accurate(d *derive.Binary) kernel.Block {
	const shared = cellBits + 1 // binades, beyond which the slope is in the first cell
	y, x, radians := d.First, d.Second, u.inRadians()
	rise, run := d.Size(y).Named("rise", ""), d.Size(x).Named("run", "")
	low, lowField := d.Unpack("low", rise.Min(run))
	high, highField := d.Unpack("high", rise.Max(run))
	gap := highField.Sub(lowField).Named("gap", "")
	high = high.ShiftLeft(gap.Min(d.Long(shared))).Named("aligned", "")
	gap = gap.Sub(gap.Min(d.Long(shared))).Named("extra", "the slope is low/aligned/2^extra")
	j := low.Quotient(high.Shl(1)).High().Shr(63-cellBits).Named("j", "the slope's cell")
	ratio := low.Shl(cellBits).Sub(j.Mul(high)).Quotient(high.Shl(cellBits).Add(j.Mul(low))).Named("ratio", "r 2^extra")

	// A tiny angle in radians is just under its slope, which may be a boundary, and is otherwise 2^-50
	// of itself from one. So r must not fade away, and any r near 2^-30 serves. Beside an axis, any tiny angle serves.
	const besideAxis = 70
	r := ratio.ShiftRight(gap.Min(d.Long(map[bool]uint64{true: 24, false: besideAxis}[radians]))).Named("r", "")
	square := r.Mul(r).Named("square", "")
	arc := ratio.Sub(ratio.Mul(square.Mul(square.Series(arcSeries(), true)))).Named("arc", "atan(r) 2^extra")
	steep, left := run.Less(rise).Named("steep", ""), x.Sign().Equal(d.Int(0)).Not().Named("left", "")
	small := j.Equal(d.Long(0)).And(steep.Or(left).Not()).Named("small", "")
	angle := small.Select(arc, d.Entry(arcsOfCells(), j).Add(arc.ShiftRight(gap.Min(d.Long(besideAxis))))).
		Named("angle", "")
	if !radians {
		angle = angle.Mul(d.Fraction("perRadian", u.PerRadian(), "1/π")).Named("turned", "")
	}

	half := d.Fraction("half", u.HalfTurn.Scale(-2), u.Symbol+"/4").Named("half", "a half turn, over 4")
	axis := steep.Select(half.ShiftRight(d.Long(1)), left.Select(half, d.Zero())).Named("axis", "")
	part := angle.ShiftRight(d.Long(2)).Named("part", "")
	whole := steep.Select(left.Not(), left).Select(axis.Sub(part), axis.Add(part)).Named("whole", "")
	field := small.Select(d.Long(derive.FieldOfOne).Sub(gap), d.Long(derive.FieldOfOne+2))
	return kernel.Block{
		Exits:  []kernel.Exit{u.diagonal(d), u.besideAxis(d, highField.Sub(lowField), steep, left)},
		Result: derive.WithSign(d.Pack(small.Select(angle, whole).Named("value", ""), field, d.Truth(false)), y.Sign()),
	}
}

// besideAxis is the rule for a slope so small that the angle lies in the odd interval beside that of
// the axis, or has the slope's own. π and π/2 are over 2^-26 from any boundary.
func (u pointAngle) besideAxis(d *derive.Binary, gap, steep, left *kernel.Node) kernel.Exit {
	y, least, off := d.First, d.BoundaryBits()+3, precise.Of(0x1p-40)
	if u.inRadians() {
		least = 28
	}
	beside := func(name string, turns float64, side precise.Real) *kernel.Node {
		return d.OddConstant(name, u.HalfTurn.Times(2*turns).Add(side), fmt.Sprintf("just off %v turns", turns))
	}
	upright := left.Select(beside("pastQuarter", 0.25, off), beside("shortOfQuarter", 0.25, off.Neg()))
	exits := []kernel.Exit{kernel.Return(steep.Or(left),
		derive.WithSign(steep.Select(upright, beside("shortOfHalf", 0.5, off.Neg())), y.Sign()), "")}
	if u.inRadians() && d.HasSpareRange() { // a quotient that is no boundary is over 4 ulps from one
		exits = append(exits,
			kernel.Return(d.Truth(true), y.Div(d.Second).Bits().Offset(-1).FromBits(), "just under the slope"))
	}
	return kernel.Exit{When: d.Long(uint64(least)).Less(gap), Note: "beside an axis", Then: kernel.Block{Exits: exits}}
}
