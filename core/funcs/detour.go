package funcs

import (
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/core/traits"
	"github.com/oddmath/oddmath/internal/precise"
)

// This file has the ways off the main path that a description can ask for. It may have any number.

// detour records a slow path. Its inputs must be among those that the main path does not serve.
// The first that applies gives the result.
func (d *derivation) detour(way traits.Detour) {
	way.Value.Named("y", "")
	if d.paths.Detour == nil {
		d.paths.Detour = way.Value
	} else {
		d.paths.Detour = d.paths.Far.Select(d.paths.Detour, way.Value)
	}
	d.paths.further.Detours = append(d.paths.further.Detours, way)
	d.leave(way.When)
}

// leave hands some lanes to the scalar function.
func (d *derivation) leave(when *kernel.Node) { d.paths.Far = d.paths.Far.Or(when) }

// detourNearZero gives scalar code a slow path for the tiny inputs at which a series can stop at the
// term of a given order. Such a function is the same in every binade there, and so is each hard
// input. With one or two roundings, the detour has hardly any.
func (d *derivation) detourNearZero(order int, value func() *kernel.Node, note string) {
	if limit := format.Pow2(-(d.fracBits() + 2) / order); !d.Vector && limit > d.ranges.tiny {
		d.nearTo = limit
		d.detour(traits.Detour{When: d.abs.Less(d.threshold("near", limit)), Value: value(), Note: note})
	}
}

// linearNearZero is the detour of a function that is proportional to x near 0.
func (d *derivation) linearNearZero(slope precise.Real) {
	order := 1
	if d.Symmetry == oracle.OddSymmetric {
		order = 2
	}
	d.detourNearZero(order, func() *kernel.Node {
		return d.x.Mul(d.Constant("slope", slope.Float(), "the derivative at 0"))
	}, "only the first term counts")
}

// detourNegative keeps negative inputs off the main path. Vector code leaves them to the scalar function.
func (d *derivation) detourNegative(way func() traits.Detour) {
	negative := d.x.Less(d.Number(0))
	if d.positiveOnly = true; d.Vector {
		d.leave(negative.And(d.threshold("flatBelow", -d.ranges.flatBelow).Less(d.x)))
		return
	}
	taken := way()
	taken.When = negative
	d.detour(taken)
}

// poleWhere gives scalar code the result at which a denominator of the main path is zero.
func (d *derivation) poleWhere(denominator, value *kernel.Node) {
	if !d.Vector {
		d.paths.further.Poles = append(d.paths.further.Poles, kernel.Return(denominator.Equal(d.Number(0)), value, "a pole"))
	}
}
