package derive

import (
	"fmt"
	"math"
	"sync"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// This file has the angle of a point, for a fast path.

// AngleUnit is a unit of angle.
type AngleUnit struct {
	HalfTurn precise.Real
	// Symbol spells a half turn, Unit names the unit, and Series spells the arctangent in it.
	Symbol, Unit, Series string
}

// PerRadian returns the units in a radian.
func (u AngleUnit) PerRadian() precise.Real { return u.HalfTurn.Div(pi) }

// InRadians reports whether a tiny angle is just under its slope.
func (u AngleUnit) InRadians() bool { return u.HalfTurn.Float() == math.Pi }

// arc returns atan(r), for an r that reaches no further than given.
func (u AngleUnit) arc(d *Binary, r *kernel.Node, reach float64) *kernel.Node {
	return r.Mul(d.seriesPolynomial(Series{
		Spec: Spec{Name: "p", Formula: u.Series, Variable: "r", Low: -reach, High: reach, Even: true,
			Exact: func(r precise.Real) precise.Real { return r.Atan().Mul(u.PerRadian()) }},
		Coefficient: func(n int) precise.Real { return u.PerRadian().Over(float64((2*n + 1) * (1 - n%2*2))) },
	}, r))
}

// mostGap is the binades by which the arguments may differ on the fast path. With less, no step underflows.
func mostGap(d *Binary) int {
	switch {
	case d.anyResult:
		return 280
	case d.single():
		return 40
	}
	return 100
}

// rotated returns the tangent of the angle from the slope c to the slope low/high.
func rotated(low, high, c *kernel.Node) *kernel.Node {
	return low.Sub(c.Mul(high)).Div(high.Add(c.Mul(low))).Named("r", "")
}

// moderate returns the range of the greater magnitude in which no step can leave the arithmetic's range.
func moderate(d *Binary) (least, most float64) {
	if d.single() {
		return 0x1p-40, 0x1p120
	}
	return 0x1p-149, inf
}

// extreme tests for a greater magnitude that is finite, not 0, and yet not moderate.
func extreme(d *Binary, high *kernel.Node) []*kernel.Node {
	if !d.single() {
		return nil
	}
	least, most := moderate(d)
	return []*kernel.Node{d.outsideRange("high", high, least, most)}
}

// AngleOfPoint builds the angle of the point (second, first).
func (u AngleUnit) AngleOfPoint(d *Binary) {
	least, most := moderate(d)
	d.Covers(least, most, format.Pow2(-mostGap(d)-1))
	if d.Vector {
		u.inLanes(d)
		return
	}
	y, x, top := d.First, d.Second, d.Word.Width()-1
	rise, run := d.Size(y).Named("rise", ""), d.Size(x).Named("run", "")
	lowBits, highBits := rise.Min(run).Named("lowBits", ""), rise.Max(run).Named("highBits", "")
	low, high := lowBits.FromBits().Named("low", ""), highBits.FromBits().Named("high", "")
	slope, rows := low.Div(high).Named("slope", ""), d.Rows()/2
	apart := highBits.Sub(lowBits).Shr(d.Float.FracBits()).Less(d.Int(uint64(mostGap(d)))).Not()
	// These tests are of bits, so that no zero, infinity or NaN reaches the division and raises a flag.
	if d.Outside = append(extreme(d, high), apart); !d.single() {
		d.Outside = append(d.Outside, d.outsideRange("high", high, least, most))
	}

	steps := slope.Times(float64(rows)).Nearest("j", "")
	c, half := steps.Times(1/float64(rows)).Named("c", ""), 0.5/float64(rows)*(1+0x1p-10)
	angles, octants := u.angles(d, rows), u.octants(d)
	ofCell := d.Lookup(angles, steps.LowBits().Mask(uint64(2*rows-1)).Min(d.Int(uint64(rows))), 0)
	angle := ofCell.Add(u.arc(d, rotated(low, high, c), half*(1+0x1p-10))).Named("angle", "within the octant")
	octant := run.Sub(rise).Shr(top).Or(x.Bits().Shr(top).Shl(1)).Or(y.Bits().Shr(top).Shl(2)).Named("octant", "")
	axis, sense := d.Lookup(octants, octant, 0), d.Lookup(octants, octant, 1)
	d.Main = axis.Add(sense.Mul(angle))
	d.Method = fmt.Sprintf("The angle within an octant is atan(c) + r P(r²), where c is the multiple of 1/%d "+
		"nearest to the slope low/high, "+
		"and r = (low - c high)/(high + c low).", rows)
}

// arcOfSixtyFourths holds atan(j/64).
var arcOfSixtyFourths = sync.OnceValue(func() (arcs [65]precise.Real) {
	for j := range arcs {
		arcs[j] = precise.Of(float64(j) / 64).Atan()
	}
	return arcs
})

func (u AngleUnit) angles(d *Binary, rows int) *kernel.Table {
	t := &kernel.Table{
		Name: d.Scoped("angles"), Type: d.Float, Columns: 1, Doc: fmt.Sprintf("holds atan(j/%d), in %s.", rows, u.Unit),
	}
	for j := range rows + 1 {
		t.Cells = append(t.Cells, d.Float.Encode(d.nearest(arcOfSixtyFourths()[j*64/rows].Mul(u.PerRadian()))))
		t.RowNotes = append(t.RowNotes, fmt.Sprint("j = ", j))
	}
	return t
}

func (u AngleUnit) octants(d *Binary) *kernel.Table {
	t := &kernel.Table{
		Name: d.Scoped("octants"), Type: d.Float, Columns: 2,
		Doc: "holds the angle of each octant's axis, and the sense in which the octant leaves it.",
	}
	for _, sign := range []float64{1, -1} {
		for i, o := range [][2]float64{{0, 1}, {0.5, -1}, {1, -1}, {0.5, 1}} {
			axis := float64(sign*d.nearest(u.HalfTurn.Times(o[0]))) + 0 // never -0, which Go has no constant for
			t.Cells = append(t.Cells, d.Float.Encode(axis), d.Float.Encode(sign*o[1]))
			t.RowNotes = append(t.RowNotes,
				fmt.Sprintf("y %s 0, x %s 0, |y| %s |x|", map[float64]string{1: ">", -1: "<"}[sign], "><"[i/2:][:1],
					[]string{"<=", ">"}[i%2]))
		}
	}
	return t
}

// inLanes has no table: c is 0 or 1.
func (u AngleUnit) inLanes(d *Binary) {
	const border, slack = math.Sqrt2 - 1, 1 + 0x1p-16
	y, x, zero := d.First, d.Second, d.Number(0)
	rise, run := y.Abs().Named("rise", ""), x.Abs().Named("run", "")
	steep := run.Less(rise).Named("steep", "")
	low, high := steep.Select(run, rise).Named("low", ""), steep.Select(rise, run).Named("high", "")
	c := high.Mul(d.Constant("border", border, "tan(π/8)")).Less(low).Select(d.Number(1), zero).Named("c", "")
	turn := func(name string, part float64) *kernel.Node {
		return d.Constant(name, d.nearest(u.HalfTurn.Times(part)), "of a turn")
	}
	angle := u.arc(d, rotated(low, high, c), border*slack*slack*slack).Add(c.Mul(turn("eighth", 0.25))).
		Named("angle", "within the octant")
	quadrant, left := steep.Select(turn("quarter", 0.5).Sub(angle), angle).Named("quadrant", ""), x.Less(zero)
	magnitude := left.Select(turn("half", 1).Sub(quadrant), quadrant).Named("magnitude", "")
	d.Main = WithSign(magnitude, y.Sign())
	d.Method = "The angle within an octant is atan(c) + r P(r²), where c is 0 or 1, and r = (low - c high)/(high + c low)."

	apart := high.Times(format.Pow2(-mostGap(d))).Less(low).Not().Named("apart", "or not finite")
	d.Outside, d.Extended = append(extreme(d, high), apart), d.Main
	d.Unserved = apart.And(low.Equal(zero).Not().Or(zero.Less(high).Not()).Or(high.Less(d.Number(inf)).Not()))
	for _, test := range extreme(d, high) {
		d.Unserved = d.Unserved.Or(test)
	}
}
