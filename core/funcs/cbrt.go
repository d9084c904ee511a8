package funcs

import (
	"math"

	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/precise"
)

var cbrt = &Function{
	Function: oracle.Cbrt, Meaning: "the cube root of x", twoWord: twoWordCbrt,
	swept: &derive.Swept{
		NearZero:    derive.Steep,
		TwoWordPath: (*derive.Unary).TwoWordCubeRoot,
		MainPath:    describeCbrt,
	},
}

func describeCbrt(d *derive.Unary) *kernel.Node {
	// A rational cube root of a dyadic number is dyadic, with a third of its bits. Cubing so short
	// a number is exact, so rounding y to that length finds every exact case.
	d.ExactCaseFrom(func(y *kernel.Node) kernel.Exit {
		root := d.Shortened(y, d.InputFracBits()/3).Named("root", "")
		return kernel.Return(root.Mul(root).Exact().Mul(root).MayBeExact().Equal(d.X), root, "a cube")
	})

	x := d.SplitBinade(d.AbsX)
	scale := d.CubeRootOfPower(x).Named("scale", "±2^(e/3)")
	if d.Rows() == 1 {
		d.Identity("cbrt x = ±2^(e/3) P(m), where |x| = 2^e m.")
		return scale.Mul(d.Polynomial(Spec{
			Name: "p", Formula: "cbrt(m)", Variable: "m", Low: math.Sqrt2 / 2, High: math.Sqrt2, Centred: true,
			Exact: precise.Real.Cbrt,
		})(x.M))
	}
	d.Identity("cbrt x = ±2^(e/3) cbrt(c) (1 + r P(r)), where |x| = 2^e m, c is one of %d points near m, and r = m/c - 1.",
		d.Rows())
	r, spec := d.CellRatio(x)
	spec.Formula, spec.Exact = "cbrt(1 + r) - 1", func(r precise.Real) precise.Real { return r.Plus(1).Cbrt().Plus(-1) }
	base := scale.Mul(d.OfCell(x, "cbrt", precise.Real.Cbrt)).Named("base", "")
	return base.Add(base.Mul(r).Mul(d.Polynomial(spec)(r)))
}
