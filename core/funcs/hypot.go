package funcs

import (
	"math"

	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
)

var hypot = &Function{
	Binary: oracle.Hypot, Meaning: "√(x² + y²), with no overflow or underflow on the way", twoWord: twoWordHypot,
	bounded: &derive.Bounded{
		Exact: twoWordHypot.Exact, FastPath: fastLength, Complete: completeLength, Special: specialLength, Accurate: accurateLength,
	},
}

func specialLength(d *derive.Binary, ordinary *kernel.Func) kernel.Block {
	x, y := d.First, d.Second
	return kernel.Block{
		Exits: []kernel.Exit{
			kernel.Return(x.Abs().Equal(d.Number(inf)).Or(y.Abs().Equal(d.Number(inf))), d.Number(inf), ""),
			kernel.Return(x.IsNaN().Or(y.IsNaN()), d.Number(nan), ""),
		},
		Result: d.Call(ordinary, x, y),
	}
}

func fastLength(d *derive.Binary) {
	x, y := d.First, d.Second
	least, most := d.SquaresRange()
	sum := x.Mul(x).Add(y.Mul(y)).Named("sum", "")
	outside := d.Requires("sum", sum, least, most)
	d.Covers(math.Sqrt(least)/2, math.Sqrt(most), 0)
	d.Main, d.Method = sum.Sqrt(), "The result is the root of the sum of the squares."
	d.Extend(func() derive.Extension { // to the origin
		return derive.Extension{Result: d.Main, Unserved: outside.And(x.Abs().Add(y.Abs()).Equal(d.Number(0)).Not())}
	})
	if d.HasSpareRange() { // no square underflows, and the difference from the greater is exact
		d.IsResult = func(boundary *kernel.Node) *kernel.Node {
			square := boundary.Mul(boundary).Named("square", "")
			return square.Sub(x.Mul(x)).Equal(y.Mul(y)).And(square.Sub(y.Mul(y)).Equal(x.Mul(x)))
		}
	}
}

func completeLength(d *derive.Binary, fast func(x, y *kernel.Node) *derive.Fast) derive.Completion {
	x, y, endless := d.First, d.Second, d.Number(inf)
	least, most := d.SquaresRange()
	factor, restore := d.Moderating(math.Sqrt(least), math.Sqrt(most)/2)
	return derive.Completion{
		IsNaN:  d.EitherIsNaN().And(x.Abs().Equal(endless).Not()).And(y.Abs().Equal(endless).Not()),
		Rules:  []derive.Rule{{When: x.Abs().Equal(endless).Or(y.Abs().Equal(endless)), Value: endless}},
		Result: fast(x.Mul(factor).Named("xScaled", ""), y.Mul(factor).Named("yScaled", "")).Main.Mul(restore),
	}
}

// accurateLength compares squares. Those of the arguments and of a boundary are exact, and so is the
// difference of two that are within a factor of about 2.
func accurateLength(d *derive.Binary) kernel.Block {
	longBits := d.Size(d.First).Max(d.Size(d.Second)).Named("longBits", "")
	shortBits := d.Size(d.First).Min(d.Size(d.Second)).Named("shortBits", "")
	down, restore := d.ScaleOf(longBits)
	long, short := longBits.FromBits().Mul(down), shortBits.FromBits().Mul(down)
	longSquare := long.Named("longer", "").Mul(long).Named("longSquare", "")
	shortSquare := short.Named("shorter", "").Mul(short).Named("shortSquare", "")
	boundaryBits := d.NearestBoundary(longSquare.Add(shortSquare).Sqrt()).Named("boundaryBits", "")
	boundary := boundaryBits.FromBits().Named("boundary", "the nearest to the result")
	room := boundary.Mul(boundary).Sub(longSquare).Named("room", "")
	half := int64(1) << (d.FracBits() - d.BoundaryBits())
	// A short square that has underflowed matters only where there is no room.
	above := room.Less(shortSquare).Or(room.Equal(d.Number(0)))
	result := above.Select(boundaryBits.Offset(half),
		shortSquare.Less(room).Select(boundaryBits.Offset(-half), boundaryBits)).FromBits()
	return kernel.Block{
		Exits: []kernel.Exit{kernel.Return(shortBits.Equal(d.Int(0)), longBits.FromBits(), "")}, Result: restore(result),
	}
}
