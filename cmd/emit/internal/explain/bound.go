package explain

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
)

// boundFacts describes a kernel that is certified by a bound.
func boundFacts(f *library.Function, v funcs.Variant) []string {
	fit := f.Record.Kernel(v)
	k := f.Bounded(v, fit.Shape())
	lines, spacing := []string{"  reduction\t" + k.Alone().Method}, k.Spacing()
	for i, s := range k.Alone().Series {
		lines = append(lines,
			fmt.Sprintf("  polynomial %s\tfor %s: degree %d", kernel.Capital(s.Name), s.Formula,
				s.Degree(k.Shape.Polynomials[i].Terms())))
	}
	if v != funcs.Scalar {
		spacing = f.Loops[v].Spacing
	}
	return append(lines,
		fmt.Sprintf("  table bytes\t%d", k.TableBytes()),
		fmt.Sprintf("  constraints\t%d points of the polynomials' ranges; LP solves: %d", fit.Constraints, fit.Solves),
		fmt.Sprintf("  derived bound\t2^%.1f of the result, or %.0f ulps of the arithmetic", math.Log2(k.Bound()),
			math.Ceil(k.Ulps())),
		fmt.Sprintf("  rounding test\t%d ulps: %s", fit.Guard, testWidth(fit.Guard, spacing)))
}
