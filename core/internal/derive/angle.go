package derive

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
)

// angle is a number of steps, N to the half turn, as a sum of falling terms.
type angle struct {
	rough *kernel.Node // near enough to the sum to choose a step
	terms []*kernel.Node
}

// ByQuadrant is the TableBits of the form with no table, in which one bit of k chooses between two polynomials.
const ByQuadrant = 1

// halfTurnSteps is N. The table of sines spans a whole turn.
func (d *Unary) halfTurnSteps() float64 {
	if d.shape.TableBits <= ByQuadrant {
		return float64(d.Rows())
	}
	return float64(d.Rows() / 2)
}

// Reduce returns a whole k and |r| <= 1/2 such that the angle is k + offset + r.
func (a angle) Reduce(offset float64) (k, r *kernel.Node) {
	if offset == 0 {
		k = a.rough.Nearest("k", "")
		return k, a.from(k).Named("r", "|r| <= 1/2")
	}
	k = a.rough.Plus(-offset).Nearest("k", "")
	return k, a.from(k.Plus(offset).Exact()).Named("r", "|r| <= 1/2")
}

// from returns the angle less origin. What cancels does so exactly, before the small terms join.
func (a angle) from(origin *kernel.Node) *kernel.Node {
	r := a.terms[0].Sub(origin).MayBeExact()
	for _, term := range a.terms[1:] {
		r = r.Add(term)
	}
	return r
}

// HalfTurns is the angle πx.
func (d *Unary) HalfTurns(x *kernel.Node) angle {
	z := x.Times(d.halfTurnSteps()).Exact().Named("z", "")
	return angle{z, []*kernel.Node{z}}
}

// farLimit is the magnitude from which two terms of 1/π are too few. Fused products go further.
func farLimit(b *kernel.Builder, target format.Format) float64 {
	if b.Vector {
		return map[kernel.Type]float64{kernel.F64: 0x1p40, kernel.F32: 0x1p16}[b.Float]
	}
	return format.Pow2(min(b.Float.FracBits()-target.FracBits-6, 32))
}

// InRadians returns f at the angle x, and records the slow path for large x.
func (d *Unary) InRadians(f func(angle) *kernel.Node) *kernel.Node {
	perRadian, highBits := pi.Inverse().Times(d.halfTurnSteps()), d.spareBits()
	if d.Vector {
		highBits = uint(d.FracBits() + 1)
	}
	high, low := perRadian.Split(highBits)
	if d.Vector && low.Sign() < 0 { // terms of one sign keep the sign of a zero
		high = d.Float.Decode(d.Float.Encode(high) - 1)
		low = perRadian.Plus(-high)
	}
	y := f(angle{
		rough: d.X.Mul(d.Constant("steps", perRadian.Float(), fmt.Sprintf("%v/π", d.halfTurnSteps()))),
		terms: []*kernel.Node{
			d.X.Mul(d.Constant("stepsHigh", high, "its leading bits, whose product with x is exact")).Exact(),
			d.X.Mul(d.Constant("stepsLow", low.Float(), "the rest")),
		},
	})
	if limit := farLimit(d.Builder, d.Target.Format); limit <= d.Target.Format.Grid().Largest() {
		far := d.threshold("far", limit).LessEq(d.AbsX)
		if d.farFrom = limit; d.Vector {
			d.leave(far.And(d.AbsX.Less(d.Number(math.Inf(1)))))
		} else {
			d.slowPath(SlowPath{When: far, Value: f(d.farAngle(limit)), Note: "needs more bits of 1/π"})
		}
	}
	return y
}

// farAngle is the reduction of Payne and Hanek. Write x = 2^(Gg) v, with v in the G binades from
// the limit up. Bits of 2^(Gg)/π that give only whole turns when multiplied by any v are dropped,
// and a table holds the bits that follow, in three parts.
func (d *Unary) farAngle(limit float64) angle {
	groupBits := 3 // G = 8; fewer where v times the first part would outgrow the arithmetic
	if d.Float == kernel.F32 {
		groupBits = 1
	}
	target, start := d.Target.Format, d.Number(limit).Bits()
	first := int(start.Value>>d.FracBits()) - d.Float.Bias()
	rows := (target.Grid().MaxExp-first)>>groupBits + 1
	period := first - target.FracBits - 1 // v is a multiple of 2^(period+1)

	doc := fmt.Sprintf("holds %v (2^(%dg)/π mod 2^%d) in three parts, for inputs of %d bits up to 2^%d.",
		d.halfTurnSteps(), 1<<groupBits, -period, target.FracBits+1, target.Grid().MaxExp+1)
	table := d.table(fmt.Sprint("farSteps", d.halfTurnSteps()), doc, d.Float, rows, func(g int) ([]uint64, string) {
		steps := pi384.Inverse().Scale(g<<groupBits + period).Fraction().Scale(-period).Times(d.halfTurnSteps())
		high, rest := steps.Split(d.spareBits())
		middle, low := rest.Split(d.spareBits())
		return []uint64{d.Float.Encode(high), d.Float.Encode(middle), d.encode(low)},
			fmt.Sprintf("|x| >= 2^%d", first+g<<groupBits)
	})
	g := d.AbsX.Bits().Sub(start).Shr(d.FracBits()+groupBits).Named("g", "")
	v := d.X.Bits().Sub(g.Shl(d.FracBits()+groupBits)).FromBits().Named("scaled", fmt.Sprintf("x/2^(%dg)", 1<<groupBits))
	high := v.Mul(d.Lookup(table, g, 0)).Exact().Named("high", "exact")
	middle := v.Mul(d.Lookup(table, g, 1)).Exact().Named("middle", "exact")
	return angle{high.Add(middle), []*kernel.Node{high, middle, v.Mul(d.Lookup(table, g, 2))}}
}
