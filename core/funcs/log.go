package funcs

import (
	"math"

	"github.com/oddmath/oddmath/core/format"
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
	log2p1 = &Function{
		Function: oracleOf("log2p1"), Meaning: "the binary logarithm of 1 + x", nearZero: proportional,
		describe: func(d *derivation) *kernel.Node {
			// Where x is a power of two so large that the 1 moves the result by less than a step of
			// the odd grid, any such amount may stand for that.
			p, sum := d.Target.Format.FracBits, d.splitOneMore()
			isPower := func(v *kernel.Node) *kernel.Node { return v.Bits().NoneOf(d.Int(1<<d.fracBits() - 1)) }
			d.exactly(d.Number(format.Pow2(p+3)).LessEq(d.x).And(isPower(d.x)), sum.e.Plus(format.Pow2(-p-3)), "just above a whole number")
			d.exactly(sum.offset(d.Number(1)).Equal(d.Number(0)), sum.e, "a power of two, less 1")
			d.linearNearZero(ln2.Inverse())
			return d.logarithm(sum, "log2", "1 + x", ln2)
		},
	}
	log10p1 = &Function{
		Function: oracleOf("log10p1"), Meaning: "the decimal logarithm of 1 + x", nearZero: proportional,
		describe: func(d *derivation) *kernel.Node {
			d.linearNearZero(ln10.Inverse())
			return d.logarithm(d.splitOneMore(), "log10", "1 + x", ln10)
		},
	}
)

// splitOneMore splits 1 + x, and loses nothing of a tiny x.
func (d *derivation) splitOneMore() binade {
	x, lift := d.lowered(d.x)
	return d.splitComputed(1, x, x.Plus(1).MayBeExact(), lift)
}

// logarithm returns the logarithm of x to the base whose natural logarithm is given.
func (d *derivation) logarithm(x binade, name, argument string, lnBase precise.Real) *kernel.Node {
	whole := x.e.Mul(d.Constant("ofTwo", ln2.Div(lnBase).Float(), name+"(2)"))
	if d.rows() == 1 {
		d.method("%[1]s(%[2]s) = e %[1]s(2) + r P(r²), where %[2]s = 2^e m and r = (m - 1)/(m + 1).", name, argument)
		reach := 3 - 2*math.Sqrt2
		var r *kernel.Node
		if x.offset == nil {
			r = x.m.Plus(-1).Exact().Div(x.m.Plus(1))
		} else {
			offset := x.offset(d.Number(1)).Named("offset", "m - 1")
			r = offset.Div(offset.Plus(2))
		}
		r.Named("r", "|r| < 0.172")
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
