package twoword

import (
	"fmt"

	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// Arc is an angle in the first quadrant: one from a table, plus r, plus a tail.
type Arc struct {
	d       *Derivation
	known   Value
	r, tail *kernel.Node
	// Blur is the Size of the error that comes from the cosine.
	Blur *kernel.Node
}

// ArcOfSine returns the angle whose sine is a, from 0 up to 1. If sharp is set, the cosine keeps its accuracy as it nears 0.
func (d *Derivation) ArcOfSine(a *kernel.Node, sharp bool) Arc {
	unit, sine := d.Number(1), d.Short("sine", Word(a))
	var square Value
	if sharp {
		square = d.Product("cosineSquare", d.Difference("below", unit, a), d.Sum("above", unit, a))
	} else {
		sineSquare := d.ExactProduct("sineSquare", sine.High, sine.High)
		square = d.Difference("cosineSquare", unit, sineSquare.High)
		square.Low = square.Low.Sub(plus(sineSquare.Low, times(sine.Low, a.Add(sine.High))))
	}
	cosine, slope := d.Root("cosine", square)

	// The sine less the cosine rises steadily from -1 to 1.
	rows := 1 << d.tableBits(6)
	middle := float64(rows-1) / 2
	table := d.newTable(fmt.Sprint("arcsOfPoints", rows), "holds a point (c, s) near the unit circle, its angle in two words, and "+
		"1/√(c² + s²) - 1.", rows, func(j int) ([]float64, string) {
		difference := precise.Of(float64(j) - middle).Over(middle)
		sum := difference.Mul(difference).Neg().Plus(2).Sqrt()
		c, s := d.onGridOf(sum.Sub(difference).Scale(-1), d.halfBits())[0], d.onGridOf(sum.Add(difference).Scale(-1), d.halfBits())[0]
		inverse := precise.Of(c).Times(c).Add(precise.Of(s).Times(s)).Sqrt().Inverse()
		angle := pi.Scale(-1)
		if c > 0 {
			angle = precise.Of(s).Over(c).Atan()
		}
		return append(append([]float64{c, s}, d.onGridOf(angle, d.arcBits())...), d.rounded(inverse.Plus(-1))), fmt.Sprint("j = ", j)
	})
	_, jBits := d.nearest("place", a.Sub(cosine.Total()).Times(middle).Plus(middle))
	j := d.row(jBits, table).Named("j", "")
	c, s := d.Lookup(table, j, 0).Named("c", ""), d.Lookup(table, j, 1).Named("s", "")

	rise, fall := d.product("rise", Word(c), sine), d.product("fall", Word(s), cosine)
	r := Value{High: d.Exactly(rise.High.Sub(fall.High)), Low: rise.Low.Sub(fall.Low)}.named("rough")
	r = r.PlusSmall(r.Total().Mul(d.Lookup(table, j, 4))).named("r")
	whole, reach := r.Total().Named("r", ""), 0.5/middle*(1+0x1p-4)
	rSquare := whole.Mul(whole).Named("square", "")
	p := d.polynomial(derive.Series{
		Spec: derive.Spec{Name: "p", Formula: "asin(r)", Variable: "r", Low: -reach, High: reach, Lead: 3, Even: true},
		Coefficient: func(n int) precise.Real {
			c := one
			for k := 1.0; k <= float64(n+1); k++ {
				c = c.Times(k - 0.5).Over(k)
			}
			return c.Over(float64(2*n + 3))
		},
	}, rSquare, rSquare.Mul(rSquare).Named("fourth", ""))
	d.Says(fmt.Sprintf("The point (√(1 - x²), |x|) is turned back by one of %d angles, which leaves a sine r.", rows))
	return Arc{
		d, Value{High: d.Lookup(table, j, 2), Low: d.Lookup(table, j, 3)}, r.High,
		r.Low.Add(whole.Mul(rSquare).Mul(p)).Named("tail", ""), s.Mul(slope),
	}
}

// Angle returns the arc's.
func (a Arc) Angle() Value {
	return a.d.Sum("high", a.known.High.Named("known", ""), a.r).PlusSmall(a.known.Low).PlusSmall(a.tail)
}

// FromQuarterTurn returns π/2 less the angle, or where a word has the sign bit π/2 plus the angle.
func (a Arc) FromQuarterTurn(sign *kernel.Node) Value {
	d := a.d
	sense, quarter := d.Number(-1).FlipSign(sign).Named("sense", ""), d.quarterTurn()
	start := d.Exactly(quarter.High.Add(sense.Mul(a.known.High))).Named("start", "")
	return d.addSigned("high", start, sense, a.r).PlusSmall(quarter.Low.Add(sense.Mul(a.known.Low))).PlusSmall(sense.Mul(a.tail))
}
