package funcs

import (
	"math"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/precise"
)

// lgamma is exact only at its zeros 1 and 2, which are left to the exceptions. Its other zeros lie
// between the negative whole numbers, where the reflection cancels.
var lgamma = &Function{
	Function: oracle.Lgamma, Meaning: "the natural logarithm of |Γ(x)|", TableBytes: twoTables, twoWord: twoWordLgamma,
	swept: &derive.Swept{
		NearZero: derive.Pole, Ends: derive.PolesBelow, Turns: true, Negative: gammaIsNegative, Reflects: true,
		MainPath: func(d *derive.Unary) *kernel.Node {
			y := logGamma(d, d.X, func(halve *kernel.Node) derive.Binade {
				x, lift := d.Lifted(d.X)
				return d.SplitNormal(x, halve.Add(lift))
			})
			// There 1 - x would round to either side of the zero at 1.
			d.SlowPathAtTinyNegative(func() *kernel.Node {
				x, lift := d.Lifted(d.AbsX)
				ofSize := d.Logarithm(d.SplitNormal(x, lift), "log", "", one).Named("ofSize", "")
				return d.AbsX.Mul(euler(d)).Sub(ofSize)
			}, "only two terms count")
			d.SlowPathIfNegative(func() derive.SlowPath {
				z, lift := d.AbsX.Plus(1).MayBeExact().Named("shifted", ""), d.LiftBits()
				_, sine := d.SineOverPi(format.Pow2(lift))
				ofSine := d.Logarithm(d.SplitComputed(0, sine.Abs(), sine.Abs(), d.Int(uint64(lift))), "log", "", one).
					Named("ofSine", "")
				ofShifted := logGamma(d, z, func(halve *kernel.Node) derive.Binade {
					return d.SplitComputed(0, z, z, halve)
				}).Named("ofShifted", "")
				return derive.SlowPath{
					Value: d.Number(0).Sub(ofSine).Sub(ofShifted), Note: "-log |sin(πx)/π| - lgamma(1 - x)",
					CancelsBelow: d.CancellationLimit(),
				}
			})
			return y
		},
	},
}

// restOverZero is the key of a polynomial that both signs use: the zero that it is divided by, or 0 for the nearer.
type restOverZero int

// logGamma returns lgamma(x) for a positive x, in two forms whose terms all vanish at the zero that
// is nearer. They meet at √2, which no input is near. split takes x apart, halved where its argument is 1.
func logGamma(d *derive.Unary, x *kernel.Node, split func(halve *kernel.Node) derive.Binade) *kernel.Node {
	border := d.Constant("border", math.Sqrt2, "√2")
	above := border.Bits().Sub(x.Bits()).Shr(d.Word.Width()-1).Named("above", "1 above √2")
	h := above.ToFloat(0).Named("h", "")
	logarithm := d.Logarithm(split(above), "log", "", one).Named("logarithm", "")
	d.Identity("lgamma x = -log x + (x - 1) Q(w) below √2, and (x - 1/2) log(x/2) + (x - 2) Q(w) above, where w = " +
		"√2/(x + √2). " +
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
	if d.Rows() > 1 { // no piece lies across 1/2
		q = d.OnUnitRange(restOverZero(0), "the rest over x - 1 or x - 2", "w", quotient)(w)
	} else {
		q = border.Less(x).Select(
			d.InPieces(Spec{Key: restOverZero(2), Formula: "the rest over x - 2", Variable: "w", High: 0.5,
				Exact: quotient})(w),
			d.InPieces(Spec{Key: restOverZero(1), Formula: "the rest over x - 1", Variable: "w", Low: 0.5, High: 1,
				Exact: quotient})(w))
	}
	// The first product may be just beyond the range where the result is not.
	size := d.Headroom()
	factor := h.Mul(x.Plus(0.5).MayBeExact()).MayBeExact().Plus(-1).MayBeExact().Named("factor", "-1, or x - 1/2")
	toZero := x.Sub(h.Plus(1).Exact()).MayBeExact().Named("toZero", "x - 1, or x - 2")
	return factor.Times(size).Mul(logarithm).Add(toZero.Times(size).Mul(q)).Times(1 / size)
}

// gammaIsNegative holds where the whole number below x is odd, except at the poles.
func gammaIsNegative(b *kernel.Builder, x *kernel.Node) kernel.Block {
	whole := x.Nearest("whole", "")
	return kernel.Block{
		Exits: []kernel.Exit{kernel.Return(x.LessEq(b.Number(-derive.WholeFrom(b))), b.Truth(false),
			"every input from here down is whole")},
		Result: whole.LowBits().NoneOf(b.Int(1)).Select(x.Less(whole), whole.Less(x)),
	}
}
