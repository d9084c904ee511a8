package funcs

import (
	"math"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/precise"
)

// log2 is exact at powers of two. log is exact only at 1, by the Lindemann-Weierstrass theorem,
// and log10 at a few powers of ten; those are left to the exceptions.
var (
	log = &Function{
		Function: oracle.Log, Meaning: "the natural logarithm of x",
		pairTable: true, inPairs: func(d *derivation) *Pair { return d.pairedLogarithm("log", one) },
		describe: func(d *derivation) *kernel.Node { return d.logarithm(d.splitBinade(d.x), "log", "x", one) },
	}
	log2 = &Function{
		Function: oracle.Log2, Meaning: "the binary logarithm of x",
		pairTable: true, inPairs: func(d *derivation) *Pair { return d.pairedLogarithm("log2", ln2) },
		describe: func(d *derivation) *kernel.Node {
			x := d.splitBinade(d.x)
			d.exactly(x.m.Equal(d.Number(1)), x.e, "a power of two")
			return d.logarithm(x, "log2", "x", ln2)
		},
	}
	log10 = &Function{
		Function: oracle.Log10, Meaning: "the decimal logarithm of x",
		pairTable: true, inPairs: func(d *derivation) *Pair { return d.pairedLogarithm("log10", ln10) },
		describe: func(d *derivation) *kernel.Node { return d.logarithm(d.splitBinade(d.x), "log10", "x", ln10) },
	}
	log1p = &Function{
		Function: oracle.Log1p, Meaning: "the natural logarithm of 1 + x", nearZero: followsX,
		describe: func(d *derivation) *kernel.Node {
			return d.logarithm(d.splitOnePlus(d.x), "log", "1 + x", one)
		},
	}
)

// logarithm returns the logarithm of x to the base whose natural logarithm is given.
func (d *derivation) logarithm(x binade, name, argument string, lnBase precise.Real) *kernel.Node {
	whole := x.e.Mul(d.Constant("ofTwo", ln2.Div(lnBase).Float(), name+"(2)"))
	if d.rows() == 1 {
		d.method("%[1]s(%[2]s) = e %[1]s(2) + r P(r²), where %[2]s = 2^e m and r = (m - 1)/(m + 1).", name, argument)
		reach := 3 - 2*math.Sqrt2
		r := x.m.Plus(-1).Exact().Div(x.m.Plus(1)).Named("r", "|r| < 0.172")
		return whole.Add(r.Mul(d.polynomial(Spec{
			Name: "p", Formula: name + "((1 + r)/(1 - r))", Variable: "r", Low: -reach, High: reach, Lead: 1, Even: true,
			Exact: func(r precise.Real) precise.Real { return r.Log1p().Sub(r.Neg().Log1p()).Div(lnBase) },
		})(r)))
	}
	d.method("%[1]s(%[2]s) = e %[1]s(2) + %[1]s(c) + r P(r), where %[2]s = 2^e m, c is one of %[3]d points near m, and r = m/c - 1.", name, argument, d.rows())
	r, spec := d.cellRatio(x)
	spec.Formula, spec.Exact = name+"(1 + r)", func(r precise.Real) precise.Real { return r.Log1p().Div(lnBase) }
	base := whole.Add(d.ofCell(x, name, func(c precise.Real) precise.Real { return c.Log().Div(lnBase) })).Named("base", "")
	return d.series(spec, base, r)
}
