package derive

import (
	"math"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// This file has the logarithm of a number that is split into its binade.

// SplitOneMore splits 1 + x, and loses nothing of a tiny x.
func (d *Unary) SplitOneMore() Binade {
	x, lift := d.Lowered(d.X)
	return d.SplitComputed(1, x, x.Plus(1).MayBeExact(), lift)
}

// logarithmKey is that of a logarithm's polynomial: the natural logarithm of its base.
type logarithmKey float64

// Logarithm returns the logarithm of x to the base whose natural logarithm is given.
func (d *Unary) Logarithm(x Binade, name, argument string, lnBase precise.Real) *kernel.Node {
	whole := x.E.Mul(d.Constant("ofTwo", ln2.Div(lnBase).Float(), name+"(2)"))
	if d.Rows() == 1 {
		d.Identity("%[1]s(%[2]s) = e %[1]s(2) + r P(r²), where %[2]s = 2^e m and r = (m - 1)/(m + 1).", name, argument)
		reach := 3 - 2*math.Sqrt2
		var r *kernel.Node
		if x.Offset == nil {
			r = x.M.Plus(-1).Exact().Div(x.M.Plus(1))
		} else {
			offset := x.Offset(d.Number(1)).Named("offset", "m - 1")
			r = offset.Div(offset.Plus(2))
		}
		r.Named("r", "|r| < 0.172")
		return whole.Add(r.Mul(d.Polynomial(Spec{
			Key: logarithmKey(lnBase.Float()), Name: "p", Formula: name + "((1 + r)/(1 - r))", Variable: "r",
			Low: -reach, High: reach, Lead: 1, Even: true,
			Exact: func(r precise.Real) precise.Real { return r.Log1p().Sub(r.Neg().Log1p()).Div(lnBase) },
		})(r)))
	}
	d.Identity("%[1]s(%[2]s) = e %[1]s(2) + %[1]s(c) + r P(r), where %[2]s = 2^e m, c is one of %[3]d points near "+
		"m, and r = m/c - 1.", name, argument, d.Rows())
	r, spec := d.CellRatio(x)
	spec.Key = logarithmKey(lnBase.Float())
	spec.Formula, spec.Exact = name+"(1 + r)", func(r precise.Real) precise.Real { return r.Log1p().Div(lnBase) }
	base := whole.Add(d.OfCell(x, name, func(c precise.Real) precise.Real { return c.Log().Div(lnBase) })).Named("base", "")
	return d.series(spec, base, r)
}
