package funcs

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/precise"
)

// erf has no identity that reduces its argument, but it saturates early. No float32 but 0 is an
// exact case: the oracle separates every other result from the rounding boundaries.
var erf = &Function{
	Function: oracle.Erf, Meaning: "the error function of x", twoWord: twoWordErf,
	swept: &derive.Swept{
		NearZero: derive.Proportional, Ends: derive.Saturating,
		MainPath: func(d *derive.Unary) *kernel.Node {
			spec := Spec{
				Name: "p", Formula: "erf(a)", Variable: "a", High: d.Reach(), Lead: 1, Tabulated: true,
				Exact: precise.Real.Erf,
			}
			d.Identity("erf x = x P(|x|).")
			if d.Rows() == 1 {
				spec.Even, spec.Centred = true, true
				d.Identity("erf x = x P(x²).")
			}
			return d.X.Mul(d.Polynomial(spec)(d.AbsX))
		},
	},
}

// erfc has the same one exact case.
var erfc = &Function{
	Function: oracle.Erfc, Meaning: "1 - erf(x)", TableBytes: twoTables, twoWord: twoWordErfc,
	swept: &derive.Swept{
		NearZero: derive.LevelsOff, Ends: derive.Saturating, UnevenEnds: true, Positive: true,
		MainPath: func(d *derive.Unary) *kernel.Node {
			y, restore := gaussianTail(d, "erfc(a)", one, 2, precise.Real.Erfc, d.X.Sign())
			d.Preface("erfc(-x) = 2 - erfc x.")
			return d.Restored(y, restore)
		},
	},
}

// gaussianTail takes a tail T(a) that falls like e^(-c a²)/a, and whose whole is given. It returns
// T(|x|), or where reflected has the sign bit the whole less that, over restore.
func gaussianTail(d *derive.Unary, name string, c precise.Real, whole float64, tail func(precise.Real) precise.Real,
	reflected *kernel.Node) (y *kernel.Node, restore float64) {
	a, square := d.HeldMagnitude()
	decay, restore := d.Decay(square.Named("square", ""), c.Div(ln2))
	// This point of the substitution about halves the degree that a polynomial in a would need.
	middle := math.Round(3 / math.Sqrt(c.Float()))
	gaussian := fmt.Sprintf("e^(-a²%s)", derive.Over(1/c.Float()))
	d.Identity("%s = %s w Q(w), where a = |x| and w = 1/(a + %v). The power is scale (1 + r P(r)), where %s.",
		name, gaussian, middle, d.PowerMethod("log2("+gaussian+")", "scale"))
	w := d.Number(1).Div(a.Plus(middle).MayBeExact()).Named("w", "")
	spec := derive.GaussianQuotient(tail, c, middle, d.Reach())
	spec.Formula = name + "/(" + gaussian + " w)"
	q := d.InPieces(spec)(w)
	half := d.Number(whole / 2 / restore)
	base := half.Sub(half.FlipSign(reflected)).Exact().Named("base", "nothing, or the whole")
	return base.Add(decay.Mul(w.FlipSign(reflected)).Mul(q)), restore
}
