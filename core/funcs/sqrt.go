package funcs

import (
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
)

// A rational square root of a dyadic number is dyadic, with half its bits. Its reciprocal is dyadic
// only if it is a power of two.
var (
	sqrt = &Function{
		Function: oracle.Sqrt, Meaning: "the square root of x", twoWord: twoWordSqrt,
		swept: &derive.Swept{
			LeastTableBits: derive.NoTable, Primitive: derive.PrimitiveSqrt,
			TwoWordPath: func(d *derive.Unary) *TwoWord {
				d.Identity("The processor's square root, in float32 lanes.")
				return &TwoWord{High: d.X.Sqrt()}
			},
			MainPath: func(d *derive.Unary) *kernel.Node {
				d.Identity("The processor's square root.")
				d.ExactCaseFrom(func(y *kernel.Node) kernel.Exit {
					root := d.Shortened(y, d.InputFracBits()/2).Named("root", "")
					return kernel.Return(root.Mul(root).MayBeExact().Equal(d.X), root, "a square")
				})
				return d.SquareRoot()
			},
		},
	}
	rsqrt = &Function{
		Function: oracle.Rsqrt, Meaning: "1/√x",
		swept: &derive.Swept{
			Positive: true, LeastTableBits: derive.NoTable,
			TwoWordPath: (*derive.Unary).TwoWordReciprocalRoot,
			MainPath: func(d *derive.Unary) *kernel.Node {
				d.Identity("The processor's square root, and a quotient.")
				d.ExactCaseFrom(func(y *kernel.Node) kernel.Exit { return sideOfReciprocalRoot(d, y) })
				return d.ReciprocalRoot()
			},
		},
	}
)

// sideOfReciprocalRoot decides on which side of the boundary nearest to y the result lies, by the sign of
// x boundary² - 1. A hard input recurs in every other binade, and so would make too many exceptions.
func sideOfReciprocalRoot(d *derive.Unary, y *kernel.Node) kernel.Exit {
	p := d.InputFracBits()
	boundary := d.Shortened(y, p+1).Named("boundary", "")
	root := d.X.Mul(boundary).Exact().Named("root", "")
	high := d.Shortened(root, p+1).Named("high", "")
	excess := high.Mul(boundary).Exact().Plus(-1).Exact().Add(root.Sub(high).Exact().Mul(boundary).Exact()).Exact().
		Named("excess", "x boundary² - 1")
	nudged := boundary.Sub(boundary.Times(format.Pow2(-p - 4)).FlipSign(excess.Sign()))
	return kernel.Return(d.Truth(true), excess.Equal(d.Number(0)).Select(boundary, nudged), "")
}
