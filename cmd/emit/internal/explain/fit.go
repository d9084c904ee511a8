package explain

import (
	"fmt"
	"strings"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/record"
	"github.com/oddmath/oddmath/core/rounding"
)

// Fit describes a function's kernels.
func Fit(f *library.Function) string {
	text := fmt.Sprintf("%s in %s, computed in float%d\n", f.Name, f.Target.Format, f.Target.Arith.Width())
	if len(f.Record.Kernels) == 0 {
		return text + table([]string{
			"  reduction\tnone: a lookup table holds every result", fmt.Sprintf("  table bytes\t%d", f.TableBytes()),
		})
	}
	for _, v := range f.Variants() {
		fit := f.Record.Kernel(v)
		if fit == nil {
			continue
		}
		var lines []string
		switch {
		case f.Target.IsFullWidth():
			lines = twoWordFacts(f, v, fit)
		case f.Certifier() == funcs.ByBound:
			lines = boundFacts(f, v)
		case f.Definition != "":
			lines = routeFacts(f, v, fit)
		case v == funcs.Scalar:
			lines = append(polynomials(f, v, fit), scalarFacts(f, fit)...)
		default:
			lines = append(polynomials(f, v, fit), vectorFacts(f.Loops[v], fit)...)
		}
		text += "\n" + heading(f, v) + "\n" + table(lines)
	}
	return text
}

func heading(f *library.Function, v funcs.Variant) string {
	if v == funcs.Combined {
		return "Its part of the vector kernel of " + f.PartOf().Name
	}
	if v == funcs.Fallback {
		return "Fallback kernel, for the lanes that the other vector kernels leave"
	}
	if v == funcs.Portable {
		return "Vector kernel, for AVX-512, AVX2 and NEON"
	}
	sets := map[funcs.Variant]string{funcs.Scalar: "Scalar", funcs.Permuting: "AVX-512",
		funcs.TableFree: "AVX2 and NEON", funcs.Gathering: "AVX2 and NEON"}[v.Replaces()]
	for twoWord := range f.Loops {
		switch {
		case twoWord == v || twoWord.Replaces() != v:
		case f.Loops[twoWord].LeavesRanges:
			return sets + " kernel in float64 lanes, which is slower and serves as the fallback"
		default:
			return sets + " kernel in float64 lanes, which is slower and is not emitted"
		}
	}
	return sets + " kernel"
}

func polynomials(f *library.Function, v funcs.Variant, fit *record.Kernel) []string {
	const mostShown = 12
	b, shape := f.NewBuilder(v), fit.Shape()
	paths := f.Build(b, b.Param("x", b.Float), shape)
	lines := []string{"  reduction\t" + paths.Method}
	for i, spec := range paths.Specs {
		p := shape.Polynomials[i]
		lines = append(lines,
			fmt.Sprintf("  polynomial %s\tfor %s: degree %d, pieces %d", kernel.Capital(spec.Name), spec.Formula,
				spec.Degree(p.Terms()), p.Pieces()))
		if v == funcs.Scalar && len(p.Coefficients) <= mostShown {
			for piece := range p.Pieces() {
				lines = append(lines, "  coefficients\t"+strings.Trim(fmt.Sprint(p.Piece(piece)), "[]"))
			}
		}
	}
	return lines
}

func scalarFacts(f *library.Function, fit *record.Kernel) []string {
	var exceptions []record.Number
	for _, e := range fit.Exceptions {
		if y := float64(e.Odd); f.Target.Format.Odd().Components(y).Truncated&1 == 1 {
			exceptions = append(exceptions, e.X)
		}
	}
	missed := fmt.Sprintf("%d by the LP", len(exceptions))
	if fit.Start != nil {
		missed = fmt.Sprintf("%d by the Chebyshev start, %s", fit.Start.Misses, missed)
	}
	return []string{
		fmt.Sprintf("  table bytes\t%d, exceptions included", f.TableBytes()),
		fmt.Sprintf("  constraints\t%d odd intervals; LP solves: %d", fit.Constraints, fit.Solves),
		"  intervals missed\t" + missed,
		fmt.Sprintf("  least margin\t%.3g of an interval's width, after all rounding error", float64(fit.Margin)),
		"  rounding test\t" + testWidth(fit.Guard, rounding.BoundarySpacing(f.Target.Format, f.Target.Arith)),
		"  singletons\t" + some(f.Record.SingletonCount, f.Record.Singletons),
		"  exceptions\t" + some(uint64(len(exceptions)), exceptions),
		"  hardest inputs\t" + few(f.Record.Hardest),
	}
}

// routeFacts describes a kernel of a user's own function.
func routeFacts(f *library.Function, v funcs.Variant, fit *record.Kernel) (lines []string) {
	for _, route := range fit.Shape().Routes {
		how, where := f.Defined().Describe(route)
		if lines = append(lines, "  route\t"+how, "\twhere "+where); route.ErrorBound != 0 {
			test := testWidth(route.ErrorBound, rounding.BoundarySpacing(f.Target.Format, f.Target.Arith))
			if route.Snap != "" {
				test += fmt.Sprintf(", or more, since many lie %s a boundary", route.Snap)
			}
			lines = append(lines, "\t"+test)
		}
	}
	if v != funcs.Scalar {
		return append(lines, "  rounding test\t"+testWidth(fit.Guard, f.Loops[v].Spacing))
	}
	var exceptions []record.Number
	for _, e := range fit.Exceptions {
		exceptions = append(exceptions, e.X)
	}
	return append(lines, fmt.Sprintf("  table bytes\t%d, exceptions included", f.TableBytes()),
		"  exceptions\t"+some(uint64(len(exceptions)), exceptions))
}

func vectorFacts(loop *library.Loop, fit *record.Kernel) []string {
	largest := fmt.Sprintf("%.3g ulp on those", -float64(fit.Margin))
	if fit.Start != nil {
		largest += fmt.Sprintf(", against %.3g for the Chebyshev start", -float64(fit.Start.Margin))
	}
	return []string{
		fmt.Sprintf("  table bytes\t%d", kernel.TableBytes(loop.Roots()...)),
		fmt.Sprintf("  constraints\t%d sampled results; LP solves: %d", fit.Constraints, fit.Solves),
		"  largest error\t" + largest,
		"  rounding test\t" + testWidth(fit.Guard, loop.Spacing),
	}
}

func testWidth(width, spacing uint64) string {
	switch {
	case width == 0:
		return "none is needed"
	case 2*width >= spacing:
		return "every result takes the slow path"
	}
	return fmt.Sprintf("about 1 result in %d takes the slow path", spacing/(2*width))
}

func some(count uint64, xs []record.Number) string {
	if count == 0 {
		return "0"
	}
	return fmt.Sprintf("%d: %s", count, few(xs))
}

func few(xs []record.Number) string {
	const shown = 6
	var words []string
	for _, x := range xs[:min(len(xs), shown)] {
		words = append(words, "x = "+decimal(float64(x)))
	}
	if len(xs) > shown {
		words = append(words, "...")
	}
	return strings.Join(words, ", ")
}
