// Package prose words what the emitted comments say of a function and its kernels.
package prose

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/record"
)

// Summary describes a kernel in a few sentences: the identity, and each polynomial's degree.
func Summary(d *funcs.Description, v funcs.Variant, fit *record.Kernel) string {
	if d.Target.IsFullWidth() {
		places := d.TwoWord().PathsOf(v)
		if v != funcs.Fallback {
			places = places[:1]
		}
		var summaries []string
		for i, place := range places {
			summaries = append(summaries, PathSummary(d, v, place, fit.Paths[i]))
		}
		return strings.Join(summaries, " In the next path: ")
	}
	shape := fit.Shape()
	if d.Certifier() == funcs.ByBound {
		k := d.Bounded(v, shape)
		fast := k.Alone()
		var specs []funcs.Spec
		for _, series := range fast.Series {
			specs = append(specs, series.Spec)
		}
		_, exponent := math.Frexp(k.MustBound())
		return fmt.Sprintf("%s The relative error is below 2^%d.", withDegrees(fast.Method, specs, shape), exponent)
	}
	b := d.NewBuilder(v)
	paths := d.Build(b, b.Param("x", b.Float), shape)
	return withDegrees(paths.Method, paths.Specs, shape)
}

// PathSummary is Summary for one fast path in two words.
func PathSummary(d *funcs.Description, v funcs.Variant, place int, fit record.Path) string {
	path := d.FastPath(v, place, fit.Shape())
	var specs []funcs.Spec
	for _, series := range path.Series {
		specs = append(specs, series.Spec)
	}
	return withDegrees(strings.TrimSpace(path.Method), specs, funcs.Shape{Polynomials: fit.Shape().Polynomials})
}

func withDegrees(method string, specs []funcs.Spec, shape funcs.Shape) string {
	lines := []string{method}
	for i, spec := range specs {
		p := shape.Polynomials[i]
		line := fmt.Sprintf("%s gives %s to degree %d", kernel.Capital(spec.Name), spec.Formula, spec.Degree(p.Terms()))
		if p.Pieces() > 1 {
			line += fmt.Sprintf(", in %d pieces", p.Pieces())
		}
		lines = append(lines, line+".")
	}
	return strings.Join(lines, " ")
}

// SpecialValues lists a function's results at the ends of its domain and at zero.
func SpecialValues(f *funcs.Function) []string {
	if f.Binary != nil {
		return f.Binary.SpecialValues
	}
	number := func(v float64) string {
		if v == 0 && !math.Signbit(v) {
			return "+0"
		}
		return fmt.Sprint(v)
	}
	var lines []string
	for _, x := range []float64{math.Inf(-1), -1, math.Copysign(0, -1), 0, 1, math.Inf(1)} {
		y, exact := f.Unary().Exact(x)
		if inner := math.Abs(x) == 1; exact && x >= f.Low && x <= f.High && (!inner || y == 0 || math.IsInf(y, 0)) {
			lines = append(lines, fmt.Sprintf("(%s) = %s", number(x), cmp.Or(f.LimitName(x), number(y))))
		}
	}
	if f.Definition != "" {
		return lines
	}
	if y, _ := f.Unary().Exact(-2); math.IsInf(f.Low, 0) && y-y != 0 {
		lines = slices.DeleteFunc(lines, func(line string) bool { return strings.HasPrefix(line, "(-1)") })
		lines = append(lines, fmt.Sprintf("(x) = %v for whole x < 0", y))
	}
	switch {
	case !math.IsInf(f.High, 0):
		lines = append(lines, fmt.Sprintf("(x) = NaN for |x| > %v", f.High))
	case !math.IsInf(f.Low, 0):
		lines = append(lines, fmt.Sprintf("(x) = NaN for x < %v", f.Low))
	}
	return lines
}
