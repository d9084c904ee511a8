package funcs

import (
	"math"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/core/traits"
)

// A rational square root of a dyadic number is dyadic, with half its bits. Its reciprocal is dyadic
// only if it is a power of two.
var (
	sqrt = &Function{
		Function: oracleOf("sqrt"), Meaning: "the square root of x", leastTableBits: noTable,
		traits: traits.Function{Primitive: primitiveSqrt},
		inPairs: func(d *derivation) *Pair {
			d.method("The processor's square root, in float32 lanes.")
			return &Pair{High: d.x.Sqrt()}
		},
		describe: func(d *derivation) *kernel.Node {
			d.method("The processor's square root.")
			d.exactlyFrom(func(y *kernel.Node) kernel.Exit {
				root := d.shortened(y, d.Target.Format.FracBits/2).Named("root", "")
				return kernel.Return(root.Mul(root).MayBeExact().Equal(d.x), root, "a square")
			})
			return d.squareRoot()
		},
	}
	rsqrt = &Function{
		Function: oracleOf("rsqrt"), Meaning: "1/√x", positive: true, leastTableBits: noTable, inPairs: pairedRsqrt,
		describe: func(d *derivation) *kernel.Node {
			d.method("The processor's square root, and a quotient.")
			d.exactlyFrom(d.sideOfReciprocalRoot)
			return d.Number(1).Div(d.squareRoot())
		},
	}
)

// sideOfReciprocalRoot decides on which side of the edge nearest to y the result lies, by the sign of
// x edge² - 1. A hard input recurs in every other binade, and so would make too many exceptions.
func (d *derivation) sideOfReciprocalRoot(y *kernel.Node) kernel.Exit {
	p := d.Target.Format.FracBits
	edge := d.shortened(y, p+1).Named("edge", "")
	root := d.x.Mul(edge).Exact().Named("root", "")
	high := d.shortened(root, p+1).Named("high", "")
	excess := high.Mul(edge).Exact().Plus(-1).Exact().Add(root.Sub(high).Exact().Mul(edge).Exact()).Exact().Named("excess", "x edge² - 1")
	nudged := edge.Sub(edge.Times(format.Pow2(-p - 4)).FlipSign(excess.Sign()))
	return kernel.Return(d.Truth(true), excess.Equal(d.Number(0)).Select(edge, nudged), "")
}

// shortened rounds y to a number of fraction bits.
func (d *derivation) shortened(y *kernel.Node, fracBits int) *kernel.Node {
	unit := uint64(1) << (d.fracBits() - fracBits)
	return y.Bits().Offset(int64(unit / 2)).Mask(-unit).FromBits()
}

// squareRoot returns that of x. The portable roots of scalar code take no subnormal number.
func (d *derivation) squareRoot() *kernel.Node {
	if d.Vector || !d.lacksHeadroom() {
		return d.x.Sqrt().MayBeExact()
	}
	x, lift := d.lifted(d.x)
	return x.Sqrt().MayBeExact().Bits().Sub(lift.Shl(d.fracBits() - 1)).FromBits()
}

// primitiveSqrt needs no guard, since no root that is inexact comes within float64's error of an edge.
// It is short enough for Go to inline.
func primitiveSqrt(x *kernel.Node) kernel.Block {
	ordinary := x.Bits().Offset(-1).Less(x.Number(math.MaxFloat32).Bits())
	return kernel.Block{
		Exits: []kernel.Exit{{When: ordinary.Not(), Then: kernel.Block{
			Exits:  []kernel.Exit{kernel.Return(x.Number(0).LessEq(x), x, "zero or infinite")},
			Result: x.Number(format.QuietNaN()),
		}}},
		Result: x.To(kernel.F64).Sqrt().MayBeExact().To(kernel.F32),
	}
}

// pairedRsqrt takes one step of Newton's method.
func pairedRsqrt(d *derivation) *Pair {
	d.method("1/√x = high + low, in float32 lanes: high is the processor's quotient and root, and low = high (1 - x high²)/2.")
	high := d.Number(1).Div(d.x.Sqrt()).Named("high", "")
	root := d.x.Mul(high).Named("root", "")
	lost := d.x.Mul(high).Sub(root).Named("lost", "the first product is not rounded")
	residue := d.Number(1).Sub(root.Mul(high)).Sub(lost.Mul(high)).Named("residue", "1 - x high²")
	return &Pair{High: high, Low: high.Times(0.5).Mul(residue), Size: high, Scale: func(y *kernel.Node) *kernel.Node { return y }}
}
