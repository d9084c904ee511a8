package funcs

import (
	"math"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/core/traits"
	"github.com/oddmath/oddmath/internal/precise"
)

// lgamma is exact only at its zeros 1 and 2, which are left to the exceptions. Its other zeros lie
// between the negative whole numbers, where the reflection cancels.
var lgamma = &Function{
	Function: oracleOf("lgamma"), Meaning: "the natural logarithm of |Γ(x)|", nearZero: pole, ends: ends{poles, flat}, turns: true,
	traits: traits.Function{TableBytes: twoTables, Negative: gammaIsNegative},
	describe: func(d *derivation) *kernel.Node {
		y := d.logGamma(d.x, func(halve *kernel.Node) binade {
			x, lift := d.lifted(d.x)
			return d.splitNormal(x, halve.Add(lift))
		})
		if d.Float == kernel.F32 && !d.Vector { // where 1 - x would round to either side of the zero at 1
			x, lift := d.lifted(d.abs)
			ofSize := d.logarithm(d.splitNormal(x, lift), "log", "", one).Named("ofSize", "")
			d.detour(traits.Detour{
				When: d.x.Less(d.Number(0)).And(d.abs.Less(d.Number(format.Pow2(-d.fracBits() / 2)))), Note: "only two terms count",
				Value: d.abs.Mul(d.euler()).Sub(ofSize),
			})
		}
		d.detourNegative(func() traits.Detour {
			z, lift := d.abs.Plus(1).MayBeExact().Named("shifted", ""), 0
			if d.lacksHeadroom() {
				lift = subnormalLift
			}
			_, sine := d.sineOverPi(format.Pow2(lift))
			ofSine := d.logarithm(d.splitComputed(0, sine.Abs(), sine.Abs(), d.Int(uint64(lift))), "log", "", one).Named("ofSine", "")
			ofShifted := d.logGamma(z, func(halve *kernel.Node) binade { return d.splitComputed(0, z, z, halve) }).Named("ofShifted", "")
			return traits.Detour{
				Value: d.Number(0).Sub(ofSine).Sub(ofShifted), Note: "-log |sin(πx)/π| - lgamma(1 - x)",
				SettleBelow: format.Pow2(-(d.fracBits() - d.Target.Format.FracBits) / 3),
			}
		})
		return y
	},
}

// logGamma returns lgamma(x) for a positive x, in two forms whose terms all vanish at the zero that
// is nearer. They meet at √2, which no input is near. split takes x apart, halved where its argument is 1.
func (d *derivation) logGamma(x *kernel.Node, split func(halve *kernel.Node) binade) *kernel.Node {
	border := d.Constant("border", math.Sqrt2, "√2")
	above := border.Bits().Sub(x.Bits()).Shr(d.Word.Width()-1).Named("above", "1 above √2")
	h := above.ToFloat(0).Named("h", "")
	logarithm := d.logarithm(split(above), "log", "", one).Named("logarithm", "")
	d.method("lgamma x = -log x + (x - 1) Q(w) below √2, and (x - 1/2) log(x/2) + (x - 2) Q(w) above, where w = √2/(x + √2). " +
		"The logarithm is reduced as in log. For negative x, lgamma x = -log |sin(πx)/π| - lgamma(1 - x).")

	root := precise.Of(d.Float.Nearest(math.Sqrt2))
	quotient := func(w precise.Real) precise.Real {
		x := root.Div(w).Sub(root)
		if w.Float() > 0.5 {
			return x.Plus(1).Lgamma().Div(x.Plus(-1))
		}
		return x.Lgamma().Sub(x.Plus(-0.5).Mul(x.Scale(-1).Log())).Div(x.Plus(-2))
	}
	w := border.Div(x.Add(border)).Named("w", "")
	var q *kernel.Node
	if d.rows() > 1 { // no piece lies across 1/2
		q = d.onUnitRange("the rest over x - 1 or x - 2", "w", quotient)(w)
	} else {
		q = border.Less(x).Select(
			d.inPieces(Spec{Formula: "the rest over x - 2", Variable: "w", High: 0.5, Exact: quotient})(w),
			d.inPieces(Spec{Formula: "the rest over x - 1", Variable: "w", Low: 0.5, High: 1, Exact: quotient})(w))
	}
	// The first product may be just beyond the range where the result is not.
	size := map[bool]float64{false: 1, true: 0.5}[d.lacksHeadroom()]
	factor := h.Mul(x.Plus(0.5).MayBeExact()).MayBeExact().Plus(-1).MayBeExact().Named("factor", "-1, or x - 1/2")
	toZero := x.Sub(h.Plus(1).Exact()).MayBeExact().Named("toZero", "x - 1, or x - 2")
	return factor.Times(size).Mul(logarithm).Add(toZero.Times(size).Mul(q)).Times(1 / size)
}

// gammaIsNegative holds where the whole number below x is odd, except at the poles.
func gammaIsNegative(b *kernel.Builder, x *kernel.Node) kernel.Block {
	allWhole := map[kernel.Type]float64{kernel.F64: 0x1p23, kernel.F32: 0x1p16}[b.Float]
	whole := x.Nearest("whole", "")
	return kernel.Block{
		Exits:  []kernel.Exit{kernel.Return(x.LessEq(b.Number(-allWhole)), b.Truth(false), "every input from here down is whole")},
		Result: whole.LowBits().NoneOf(b.Int(1)).Select(x.Less(whole), whole.Less(x)),
	}
}
