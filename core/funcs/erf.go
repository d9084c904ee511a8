package funcs

import (
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/precise"
)

// erf has no identity that reduces its argument, but it saturates early. No float32 but 0 is an
// exact case: the oracle separates every other result from the edges of its interval.
var erf = &Function{
	Function: oracle.Erf, Meaning: "the error function of x", nearZero: proportional, saturates: true,
	describe: func(d *derivation) *kernel.Node {
		_, high := d.ranges.span(d.Function)
		high = max(high, d.clampAt(1))
		spec := Spec{Name: "p", Formula: "erf(a)", Variable: "a", High: high, Lead: 1, Tabulated: true, Exact: precise.Real.Erf}
		d.method("erf x = x P(|x|).")
		if d.rows() == 1 {
			spec.Even, spec.Centred = true, true
			d.method("erf x = x P(x²).")
		}
		return d.x.Mul(d.polynomial(spec)(d.abs))
	},
}
