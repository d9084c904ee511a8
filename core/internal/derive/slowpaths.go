package derive

import (
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/precise"
)

// This file has the ways off the main path that a description can ask for. It may have any number.

// slowPath records a slow path. Its inputs must be among those that the main path does not serve.
// The first that applies gives the result.
func (d *Unary) slowPath(way SlowPath) {
	way.Value.Named("y", "")
	if d.paths.Detour == nil {
		d.paths.Detour = way.Value
	} else {
		d.paths.Detour = d.paths.Far.Select(d.paths.Detour, way.Value)
	}
	d.paths.SlowPaths = append(d.paths.SlowPaths, way)
	d.leave(way.When)
}

// leave hands some lanes to the scalar function.
func (d *Unary) leave(when *kernel.Node) { d.paths.Far = d.paths.Far.Or(when) }

// SlowPathNearZero gives scalar code a slow path for the tiny inputs at which a series can stop at the
// term of a given order. Such a function is the same in every binade there, and so is each hard
// input. With one or two roundings, the slow path has hardly any.
func (d *Unary) SlowPathNearZero(order int, value func() *kernel.Node, note string) {
	if limit := format.Pow2(-(d.FracBits() + 2) / order); !d.Vector && limit > d.ranges.tiny {
		d.nearTo = limit
		d.slowPath(SlowPath{When: d.AbsX.Less(d.threshold("near", limit)), Value: value(), Note: note})
	}
}

// LinearNearZero is the slow path of a function that is proportional to x near 0.
func (d *Unary) LinearNearZero(slope precise.Real) {
	order := 1
	if d.Symmetry == oracle.OddSymmetric {
		order = 2
	}
	d.SlowPathNearZero(order, func() *kernel.Node {
		return d.X.Mul(d.Constant("slope", slope.Float(), "the derivative at 0"))
	}, "only the first term counts")
}

// SlowPathIfNegative keeps negative inputs off the main path. Vector code leaves them to a Fallback kernel, which serves
// no others.
func (d *Unary) SlowPathIfNegative(way func() SlowPath) {
	negative := d.X.Less(d.Number(0))
	switch d.positiveOnly = true; {
	case d.isFallback():
		taken := way()
		d.reflected, d.paths.CancelsBelow = taken.Value, taken.CancelsBelow
		d.Preface("This serves a negative x only.")
		d.leave(d.Number(0).Less(d.X))
		return
	case d.Vector:
		d.leave(negative.And(d.threshold("flatBelow", -d.ranges.flatBelow).Less(d.X)))
		return
	}
	taken := way()
	taken.When = negative
	d.slowPath(taken)
}

// PoleWhere gives scalar code the result at which a denominator of the main path is zero.
func (d *Unary) PoleWhere(denominator, value *kernel.Node) {
	if !d.Vector {
		d.paths.Poles = append(d.paths.Poles, kernel.Return(denominator.Equal(d.Number(0)), value, "a pole"))
	}
}

// SlowPathAtTinyNegative gives short arithmetic a slow path for the negative inputs whose square is nothing beside 1.
func (d *Unary) SlowPathAtTinyNegative(value func() *kernel.Node, note string) {
	if d.Float == kernel.F32 && !d.Vector {
		tiny := d.AbsX.Less(d.Number(format.Pow2(-d.FracBits() / 2)))
		d.slowPath(SlowPath{When: d.X.Less(d.Number(0)).And(tiny), Value: value(), Note: note})
	}
}

// BySign returns the main path of a function that has another formula for negative x. Scalar code
// builds each formula apart, and the negative one is a slow path. Vector code blends the two. Results from
// lowest down may be subnormal.
func (d *Unary) BySign(lowest float64, value func(negative *kernel.Node) *kernel.Node) *kernel.Node {
	if d.Vector {
		d.farFrom, d.paths.MayBeSubnormal = min(-lowest, d.fadedFrom, d.ranges.flatAbove), d.wideLanes()
		return value(d.X.Less(d.Number(0)).Named("negative", ""))
	}
	y := value(d.Truth(false))
	d.SlowPathIfNegative(func() SlowPath { return SlowPath{Value: value(d.Truth(true)), Note: "reflected"} })
	return y
}

// AlternatesBelow says that every result below x underflows, with a sign that changes at each whole number. It
// comes before BySign.
func (d *Unary) AlternatesBelow(x float64) {
	d.ownCases = append(d.ownCases, Case{
		d.X.Less(d.threshold("faded", x)), Alternating, d.Target.Format.Odd().Step(0), "every result from here down underflows",
	})
	d.fadedFrom = -x
}

// ZerosAre gives the result wherever the main path has a zero of either sign.
func (d *Unary) ZerosAre(zero *kernel.Node) { d.paths.Zero = zero }

// CancellationLimit is the CancelsBelow of a sum whose terms are about 1. It gives a share of the arithmetic's spare bits to
// cancellation. Float32 lanes have so few that with the usual share they would leave a wide range about each zero.
func (d *Unary) CancellationLimit() float64 {
	spare := d.FracBits() - d.InputFracBits()
	if d.Vector && d.Float == kernel.F32 {
		return format.Pow2(-spare / 2)
	}
	return format.Pow2(-spare / 3)
}
