package funcs

import (
	"math"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/internal/multiword"
	"github.com/oddmath/oddmath/core/internal/twoword"
	"github.com/oddmath/oddmath/core/kernel"
)

// This file decides x^y for an x = 1 + δ near 1. The tangent 1 + yδ is then often a rounding boundary, and the result
// too near it for any fast path. By Taylor's theorem the result is the tangent plus c y(y - 1)δ²/2, where c = (1 + ξ)^(y - 2)
// for some ξ between 0 and δ. While |δ| and |yδ| are below 1/8, c is between 0.6 and 1.6.

// tangent is that of x^y at 1.
type tangent struct {
	// offset is δ, step is yδ, and bend is y(y - 1)δ²/2.
	offset, step, bend *kernel.Node
}

func tangentAtOne(x, y *kernel.Node) tangent {
	offset := x.Plus(-1).Named("offset", "")
	step := y.Mul(offset).Named("step", "")
	return tangent{offset, step, step.Mul(y.Plus(-1).Mul(offset)).Times(0.5).Named("bend", "")}
}

// holds tests for such a δ and yδ.
func (t tangent) holds(limit float64) *kernel.Node {
	return t.offset.Abs().Less(t.offset.Number(limit)).And(t.step.Abs().Less(t.step.Number(limit)))
}

// side takes the tangent's excess over a boundary. It tests that the result is on a known side of that boundary, and
// within a distance.
func (t tangent) side(excess *kernel.Node, distance float64) (isKnown, isAbove *kernel.Node) {
	zero, near, far := excess.Number(0), excess.Add(t.bend.Times(0.5)).Named("near", ""), excess.Add(t.bend.Times(2)).Named("far", "")
	return zero.Less(near.Mul(far)).And(near.Abs().Add(far.Abs()).Less(excess.Number(distance))), zero.Less(near)
}

// powerNearOne takes a positive x, in arithmetic that has yδ exactly.
func powerNearOne(d *derive.Binary) kernel.Exit {
	t := tangentAtOne(d.First, d.Second)
	boundary := d.NearestBoundary(t.step.Plus(1)).FromBits().Named("boundary", "")
	isKnown, isAbove := t.side(t.step.Sub(boundary.Plus(-1)).Named("excess", ""), format.Pow2(-d.BoundaryBits()))
	return kernel.Return(t.holds(0.125).And(isKnown), d.JustOff(boundary, isAbove.Not()), "beside the tangent at 1")
}

// besideTangent is the same for vector code, where the tangent is a boundary.
func besideTangent(d *derive.Binary) derive.Rule {
	t := tangentAtOne(d.First, d.Second)
	line := t.step.Plus(1).Named("tangent", "")
	isBoundary := d.IsBoundary(line).And(line.Plus(-1).Sub(t.step).Equal(d.Number(0)))
	isNear := t.bend.Abs().Less(d.Number(format.Pow2(-d.BoundaryBits() - 1)))
	return derive.Rule{When: t.holds(0.125).And(isBoundary).And(isNear), Value: d.JustOff(line, t.bend.Less(d.Number(0)))}
}

// twoWordPowerNearOne is powerNearOne where no type is wider than x. There δ must be short, so that its products with
// the two halves of y are exact. Its first test is of bits, so that no step raises a flag.
func twoWordPowerNearOne(d *multiword.Derivation) kernel.Exit {
	p, x, y := d.Precision(), d.X, d.Y
	limit, t := math.Ldexp(1, -(p+1)/2), tangentAtOne(x, y)
	within := func(bits *kernel.Node, low, high float64) *kernel.Node {
		return bits.Sub(d.Number(low).Bits()).Less(d.Int(d.Float.Encode(high) - d.Float.Encode(low)))
	}
	shift := math.Ldexp(d.Float.Shift(), -p-1)
	shifted := t.step.Plus(shift).Named("shifted", "rounds to a multiple of the least distance between boundaries")
	head := y.Bits().Mask(^uint64(0)<<((p+1)/2)).FromBits().Named("head", "")
	excess := head.Mul(t.offset).Sub(shifted.Plus(-shift)).Add(y.Sub(head).Mul(t.offset)).Named("excess", "")
	isKnown, isAbove := t.side(excess, math.Ldexp(1, -p-1))
	count := shifted.Bits().Sub(d.Number(shift).Bits()).Add(d.Int(1 << (p + 1)))
	return kernel.Exit{
		When: within(x.Bits(), 1-limit, 1+limit).And(within(d.SizeBits(y), math.Ldexp(1, -p), math.Ldexp(1, p))),
		Note: "near 1", Then: kernel.Block{Exits: []kernel.Exit{
			kernel.Return(t.holds(limit).And(isKnown), d.RoundBetween(count.Sub(isAbove.Select(d.Int(0), d.Int(1))), d.Long(-1), d.Truth(false)),
				"beside the tangent"),
		}},
	}
}

// twoWordBesideTangent is besideTangent where no type is wider than x. There the last sum does the rounding.
func twoWordBesideTangent(d *twoword.Derivation) derive.Rule {
	p, t := d.Precision(), tangentAtOne(d.X, d.Y)
	shift, nudge := math.Ldexp(d.Float.Shift(), -p-1), math.Ldexp(1, -p-8)
	onGrid := t.step.Plus(shift).Plus(-shift).Named("onGrid", "a multiple of the least distance between boundaries")
	isNear := t.bend.Abs().Less(d.Number(math.Ldexp(1, -p-2)))
	return derive.Rule{
		When:  t.holds(math.Ldexp(1, -p/2)).And(t.step.Sub(onGrid).Equal(d.Number(0))).And(isNear),
		Value: onGrid.Add(d.Number(nudge).FlipSign(t.bend.Sign())).Plus(1),
	}
}
