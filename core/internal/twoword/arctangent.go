package twoword

import (
	"fmt"

	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// octant returns the axis that a point is nearest to, in quarter turns, and the sense in which it leaves that axis.
func (d *Derivation) octant(s Sides, y, x *kernel.Node) (quarters, sense *kernel.Node) {
	if d.Vector {
		unit := d.Number(1)
		facing := s.steep.Select(d.Number(-1), unit).FlipSign(x.Sign()).FlipSign(y.Sign())
		quarters = s.steep.Select(unit, unit.Sub(unit.FlipSign(x.Sign())))
		return quarters.FlipSign(y.Sign()).Named("quarters", ""), facing.Named("sense", "")
	}
	table := d.newTable("octants", "holds each octant's axis, in quarter turns, and the sense in which the octant leaves it.",
		8, func(j int) ([]float64, string) {
			sign, o := float64(1-j/4*2), [][2]float64{{0, 1}, {1, -1}, {2, -1}, {1, 1}}[j%4]
			return []float64{float64(sign * o[0]), sign * o[1]},
				fmt.Sprintf("y %c 0, x %c 0, |y| %c |x|", "><"[j/4], "><"[j/2%2], "<>"[j%2])
		})
	top := d.Word.Width() - 1
	row := s.steep.Or(x.Bits().Shr(top).Shl(1)).Or(y.Bits().Shr(top).Shl(2)).Named("octant", "")
	return d.Lookup(table, row, 0).Named("quarters", ""), d.Lookup(table, row, 1).Named("sense", "")
}

// arcBits is the fraction bits of an angle's high word. Up to a half turn, such words add exactly.
func (d *Derivation) arcBits() int { return d.Precision() - 3 }

func (d *Derivation) quarterTurn() Value {
	words := d.onGridOf(pi.Scale(-1), d.arcBits())
	return Value{High: d.Constant("quarterHigh", words[0], "π/2, cut short"), Low: d.Constant("quarterLow", words[1], "the rest")}
}

// AngleOfPoint returns the angle of the point (x, y), whose Sides are given.
func (d *Derivation) AngleOfPoint(s Sides, y, x *kernel.Node) Value {
	// The step is a little over 1/rows, so that the last row serves a slope of 1.
	rows := 1 << d.tableBits(6)
	size := float64(rows+1) / float64(rows*rows)
	table := d.newTable(fmt.Sprint("arcsOfSlopes", rows), fmt.Sprintf("holds atan(%d j/%d), in two words.", rows+1, rows*rows),
		rows, func(j int) ([]float64, string) {
			return d.onGridOf(precise.Of(size).Times(float64(j)).Atan(), d.arcBits()), fmt.Sprint("j = ", j)
		})
	slope, step := d.Quotient("slope", Word(s.Low), Word(s.High)), step{Real: precise.Of(size), formula: "the table's slopes"}
	k, kBits := d.count(slope.High, step)
	c, j := d.Exactly(k.Times(size)), d.row(kBits, table).Named("j", "")
	c.Named("c", "")

	run := d.addShortProduct("run", d.Number(1), c, slope.High)
	r := d.Quotient("r", Value{High: d.Exactly(slope.High.Sub(c)), Low: slope.Low}, run.PlusSmall(c.Mul(slope.Low)))
	whole := r.Total().Named("r", "")
	square := whole.Mul(whole).Named("square", "")
	p := d.polynomial(derive.Series{
		Spec:        derive.Spec{Name: "p", Formula: "atan(r)", Variable: "r", Low: -step.reach(), High: step.reach(), Lead: 3, Even: true},
		Coefficient: func(n int) precise.Real { return one.Over(float64((2*n + 3) * (n%2*2 - 1))) },
	}, square, square.Mul(square).Named("fourth", ""))
	tail := d.Lookup(table, j, 1).Add(r.Low).Add(whole.Mul(square).Mul(p)).Named("tail", "")

	quarters, sense := d.octant(s, y, x)
	quarter := d.quarterTurn()
	axis := d.Exactly(quarters.Mul(quarter.High))
	start := d.Exactly(axis.Add(sense.Mul(d.Lookup(table, j, 0)))).Named("start", "")
	d.Method += fmt.Sprintf("The angle within an octant is atan(c) + atan(r), where c is one of %d slopes, "+
		"and r = (slope - c)/(1 + c slope).", rows)
	return d.addSigned("high", start, sense, r.High).
		PlusSmall(quarters.Mul(quarter.Low)).PlusSmall(sense.Mul(tail))
}

// ArcReach is the angle below which the error of AngleOfPoint shrinks with it.
func (d *Derivation) ArcReach() float64 { return 0.5 / float64(int(1)<<d.tableBits(6)) }
