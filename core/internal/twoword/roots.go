package twoword

import (
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// binomial returns the coefficient of x^n in (1 + x)^power.
func binomial(power precise.Real, n int) precise.Real {
	c := one
	for k := range n {
		c = c.Mul(power.Plus(-float64(k))).Over(float64(k + 1))
	}
	return c
}

// CubeRoot returns that of a positive normal x, less its power of two, which is the path's Scale.
func (d *Derivation) CubeRoot(x *kernel.Node) Value {
	fracBits, third, headBits := d.Float.FracBits(), one.Over(3), d.Precision()/3
	if d.HasShortWords() {
		headBits = d.Precision() * 2 / 3
	}
	e := x.Bits().Shr(fracBits).ToFloat(d.Float.Bias()).Named("e", "")
	q, qBits := d.nearest("q", e.Mul(d.Constant("third", d.rounded(third), "1/3")))
	i := e.Sub(q.Times(3)).Named("i", "-1, 0 or 1")
	d.Scale = qBits.Shl(fracBits).Named("scale", "q, in the exponent field")
	reduced := x.Bits().Sub(d.Scale).Sub(d.Scale.Shl(1)).FromBits().Named("reduced", "2^i m")

	u := x.Bits().Mask(1<<fracBits-1).Add(d.Number(1).Bits()).FromBits().Plus(-1.5).Named("u", "m - 3/2")
	ofMiddle := precise.Of(1.5).Cbrt()
	p := d.polynomial(derive.Series{
		Spec: derive.Spec{Name: "p", Formula: "cbrt(3/2 + u)", Variable: "u", Low: -0.5, High: 0.5}, Bits: headBits + 1,
		Coefficient: func(n int) precise.Real {
			c := binomial(third, n).Mul(ofMiddle)
			for range n {
				c = c.Over(1.5)
			}
			return c
		},
	}, u, u.Mul(u).Named("uSquare", ""))
	// A parabola through the three values of 2^(i/3) stands in for a table.
	root := precise.Of(2).Cbrt()
	slope := d.Constant("slope", d.rounded(root.Sub(root.Inverse()).Scale(-1)), "of 2^(i/3)")
	bend := d.Constant("bend", d.rounded(root.Add(root.Inverse()).Scale(-1).Plus(-1)), "of 2^(i/3)")
	head, excess := d.lessCube(reduced, p, i.Mul(bend).Add(slope).Mul(i).Plus(1), headBits)
	h := excess.Div(reduced).Named("h", "")
	reach := 10.0 / float64(int(1)<<headBits)
	correction := d.polynomial(derive.Series{
		Spec:        derive.Spec{Name: "c", Formula: "(1 - h)^(-1/3) - 1", Variable: "h", Low: -reach, High: reach, Lead: 1},
		Coefficient: func(n int) precise.Real { return binomial(third.Neg(), n+1).Abs() },
	}, h, h.Mul(h).Named("hSquare", ""))
	d.Says("With |x| = 2^(3q + i) m and a short head near cbrt(2^i m), the result is 2^q head (1 - h)^(-1/3), where h = 1 - head³/(2^i m).")
	return Value{High: head, Low: head.Mul(h).Mul(correction)}
}

// lessCube returns a head that is right to some bits of a b, and x less its cube.
func (d *Derivation) lessCube(x, a, b *kernel.Node, bits int) (head, excess *kernel.Node) {
	if d.HasShortWords() {
		head = d.unfusable(a, b).Named("head", "")
		square := d.ExactProduct("headSquare", head, head)
		return head, d.lessProduct("cube", x, square.High, head).Sub(square.Low.Mul(head))
	}
	head = d.Head(a.Mul(b), bits).Named("head", "so short that its cube is exact")
	return head, d.Exactly(x.Sub(d.Exactly(d.Exactly(head.Mul(head)).Named("headSquare", "").Mul(head))))
}
