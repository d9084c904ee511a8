package funcs

import (
	"math"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// By Niven's theorem tanpi is exact just where 4x is whole. Its zeros and poles have the signs of
// sinpi over cospi, and so do those of the quotients below, which vector code relies on.
var tanpi = &Function{
	Function: oracleOf("tanpi"), Meaning: "tan(πx)", nearZero: proportional, periodic: true, leastTableBits: 2,
	describe: func(d *derivation) *kernel.Node {
		quadruple := d.x.Times(4).Exact().Named("quadruple", "")
		whole := quadruple.Nearest("whole", "")
		eighth, top := whole.LowBits().Named("eighth", "of a turn"), d.Word.Width()-1
		halfTurnSign := eighth.Mask(4).Shl(top - 2)
		zero, diagonal := halfTurnSign.Xor(d.x.Sign()).FromBits(), d.Number(1).FlipSign(eighth.Mask(2).Shl(top-1))
		d.exactly(whole.Equal(quadruple), eighth.NoneOf(d.Int(1)).Select(zero, diagonal), "0 or ±1")

		d.signsZeros = true
		sine, cosine := d.tangentInHalfTurns(d.halfTurns(d.x).reduce(0))
		d.poleWhere(cosine.Named("denominator", ""), d.Number(math.Inf(1)).FlipSign(halfTurnSign))
		return sine.Div(cosine)
	},
}

func (d *derivation) tangentInHalfTurns(k, r *kernel.Node) (numerator, denominator *kernel.Node) {
	if d.rows() > 1 {
		d.method("tan(πx) = (u + v t)/(v - u t), where x = (k + r)/%v, u and v are sin and cos of πk/%[1]v, and t = r P(r²).", d.halfTurnSteps())
		u, v := d.tabulated(k, 0)
		t := r.Mul(d.polynomial(d.stepSpec("p", "tan(%s)", 1, precise.Real.Tan))(r)).Named("t", "")
		return v.Mul(t).Add(u), v.Sub(u.Mul(t))
	}
	d.method("tan(πx) = r P(r²)/(1/4 - r²), where x = k + r.")
	spec := d.stepSpec("p", "(1/4 - r²) tan(%s)", 1, nil)
	spec.Exact = func(r precise.Real) precise.Real { return r.Tanpi().Mul(r.Mul(r).Neg().Plus(0.25)) }
	p := d.polynomial(spec)(r)
	denominator = d.Number(0.25).Sub(r.Mul(r).MayBeExact()).MayBeExact()
	if d.Vector { // a zero's sign moves to the denominator, and adding 0 takes it from the numerator
		sign := k.LowBits().Shl(d.Word.Width()-1).Named("sign", "")
		r, denominator = r.FlipSign(sign).Plus(0), denominator.FlipSign(sign)
	}
	return r.Mul(p), denominator
}
