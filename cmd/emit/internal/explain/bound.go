package explain

import (
	"fmt"
	"math"
	"strings"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/record"
)

const accuracyFact = "  accurate path\tright to %d bits, by a derived bound"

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
	lines = append(lines,
		fmt.Sprintf("  table bytes\t%d", k.TableBytes()),
		fmt.Sprintf("  constraints\t%d points of the polynomials' ranges; LP solves: %d", fit.Constraints, fit.Solves),
		fmt.Sprintf("  derived bound\t2^%.1f of the result, or %.0f ulps of the arithmetic", math.Log2(k.MustBound()),
			math.Ceil(k.InUlps(k.MustBound()))),
		fmt.Sprintf("  rounding test\t%d ulps: %s", fit.Guard, testWidth(fit.Guard, spacing)))
	if bits, inexact := k.Accuracy(); inexact && v == funcs.Scalar {
		lines = append(lines, fmt.Sprintf(accuracyFact, bits))
	}
	return lines
}

// twoWordFacts describes a kernel that works in two words.
func twoWordFacts(f *library.Function, v funcs.Variant, fit *record.Kernel) (lines []string) {
	measured := "a sample"
	if f.Target.Arith == kernel.F32 && f.Binary == nil {
		measured = "every input that it serves"
	}
	for i, place := range f.TwoWord().PathsOf(v) {
		stored := fit.Paths[i]
		path := f.FastPath(v, place, stored.Shape())
		lines = append(lines, fmt.Sprintf("  fast path %d\t%s", i+1, strings.TrimSpace(path.Method)))
		for j, s := range path.Series {
			lines = append(lines, fmt.Sprintf("    polynomial %s\tfor %s: degree %d", kernel.Capital(s.Name), s.Formula,
				s.Degree(len(stored.Polynomials[j]))))
		}
		lines = append(lines,
			fmt.Sprintf("    table bytes\t%d", kernel.TableBytes(path.Roots()...)),
			fmt.Sprintf("    derived bound\t2^%.1f times the path's own size, from %d boxes",
				math.Log2(float64(stored.Bound)), stored.Boxes),
			fmt.Sprintf("    measured error\tat most %.2f of that bound, on %s", stored.Measured, measured),
			fmt.Sprintf("    rounding test\tfails for about 1 in %.0f inputs of a typical size", 1/(2*stored.TypicalUlps)))
	}
	if v == funcs.Scalar {
		lines = append(lines, fmt.Sprintf(accuracyFact, f.Accuracy))
	}
	if len(f.Record.Hardest) > 0 {
		lines = append(lines, "  hardest inputs\t"+few(f.Record.Hardest))
	}
	return lines
}
