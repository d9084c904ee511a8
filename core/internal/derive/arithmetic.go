package derive

import (
	"math"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
)

// This file has small steps whose best form depends on the target, so that no description need ask.

// Shortened rounds y to a number of fraction bits.
func (d *Unary) Shortened(y *kernel.Node, fracBits int) *kernel.Node {
	unit := uint64(1) << (d.FracBits() - fracBits)
	return y.Bits().Offset(int64(unit / 2)).Mask(-unit).FromBits()
}

// SquareRoot returns that of x. The portable roots of scalar code take no subnormal number.
func (d *Unary) SquareRoot() *kernel.Node {
	if d.Vector || !d.lacksHeadroom() {
		return d.X.Sqrt().MayBeExact()
	}
	x, lift := d.Lifted(d.X)
	return x.Sqrt().MayBeExact().Bits().Sub(lift.Shl(d.FracBits() - 1)).FromBits()
}

// ReciprocalRoot returns 1/√x. Scalar code takes √x times 1/x, where that cannot overflow, since neither waits for the other.
func (d *Unary) ReciprocalRoot() *kernel.Node {
	if d.Vector || d.Float != kernel.F64 {
		return d.Number(1).Div(d.SquareRoot())
	}
	return d.Number(1).Div(d.X).Mul(d.SquareRoot())
}

// PrimitiveSqrt needs no rounding test, since no root that is inexact comes within float64's error of a boundary.
// It is short enough for Go to inline.
func PrimitiveSqrt(x *kernel.Node) kernel.Block {
	ordinary := x.Bits().Offset(-1).Less(x.Number(math.MaxFloat32).Bits())
	return kernel.Block{
		Exits: []kernel.Exit{{When: ordinary.Not(), Then: kernel.Block{
			Exits:  []kernel.Exit{kernel.Return(x.Number(0).LessEq(x), x, "zero or infinite")},
			Result: x.Number(format.QuietNaN()),
		}}},
		Result: x.To(kernel.F64).Sqrt().MayBeExact().To(kernel.F32),
	}
}

// Ramp returns max(x, 0).
func (d *Unary) Ramp() *kernel.Node {
	if d.Vector {
		return d.X.Max(d.Number(0))
	}
	return d.X.Add(d.AbsX).Exact().Times(0.5).Exact() // since a maximum may compile to a branch
}

// InputFracBits is the width of an input's fraction field.
func (d *Unary) InputFracBits() int { return d.Target.Format.FracBits }

// LiftBits is an exponent by which to scale a value that is as small as an input can be, so that it is not subnormal.
func (d *Unary) LiftBits() int {
	if d.lacksHeadroom() {
		return subnormalLift
	}
	return 0
}

// Headroom is a power of two by which to scale a value that may be just beyond the target's range.
func (d *Unary) Headroom() float64 {
	if d.lacksHeadroom() {
		return 0.5
	}
	return 1
}

// WholeFrom returns a magnitude from which every input that a builder's arithmetic can serve is whole.
func WholeFrom(b *kernel.Builder) float64 {
	return map[kernel.Type]float64{kernel.F64: 0x1p23, kernel.F32: 0x1p16}[b.Float]
}
