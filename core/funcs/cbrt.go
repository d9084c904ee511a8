package funcs

import (
	"math"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/precise"
)

var cbrt = &Function{
	Function: oracle.Cbrt, Meaning: "the cube root of x", nearZero: steep, describe: describeCbrt, inPairs: (*derivation).pairedCubeRoot,
}

func describeCbrt(d *derivation) *kernel.Node {
	// A rational cube root of a dyadic number is dyadic, with a third of its bits. Cubing so short
	// a number is exact, so rounding y to that length finds every exact case.
	d.exactlyFrom(func(y *kernel.Node) kernel.Exit {
		root := d.shortened(y, d.Target.Format.FracBits/3).Named("root", "")
		return kernel.Return(root.Mul(root).Exact().Mul(root).MayBeExact().Equal(d.x), root, "a cube")
	})

	x := d.splitBinade(d.abs)
	scale := d.cubeRootOfPower(x).Named("scale", "±2^(e/3)")
	if d.rows() == 1 {
		d.method("cbrt x = ±2^(e/3) P(m), where |x| = 2^e m.")
		return scale.Mul(d.polynomial(Spec{
			Name: "p", Formula: "cbrt(m)", Variable: "m", Low: math.Sqrt2 / 2, High: math.Sqrt2, Centred: true, Exact: precise.Real.Cbrt,
		})(x.m))
	}
	d.method("cbrt x = ±2^(e/3) cbrt(c) (1 + r P(r)), where |x| = 2^e m, c is one of %d points near m, and r = m/c - 1.", d.rows())
	r, spec := d.cellRatio(x)
	spec.Formula, spec.Exact = "cbrt(1 + r) - 1", func(r precise.Real) precise.Real { return r.Plus(1).Cbrt().Plus(-1) }
	base := scale.Mul(d.ofCell(x, "cbrt", precise.Real.Cbrt)).Named("base", "")
	return base.Add(base.Mul(r).Mul(d.polynomial(spec)(r)))
}
