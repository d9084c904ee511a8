package explain

import (
	"context"
	"errors"
	"fmt"
	"image/color"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/oddmath/oddmath/core/fit"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/record"
	"github.com/oddmath/oddmath/core/rounding"
	"github.com/oddmath/oddmath/core/verify"
	"github.com/oddmath/oddmath/internal/precise"
)

// This file draws the error of a kernel that has too many intervals to show.

// tightest returns the inputs whose boundaries the kernel passes nearest. Where finding them would take
// a long sweep, the record's hardest inputs serve.
func (p *picture) tightest(ctx context.Context, kernel *record.Kernel) []float64 {
	const wanted = 100.0
	f := p.Target.Format
	if f.Width() >= fit.SlowWidth {
		return record.Convert[float64](p.Record.Hardest)
	}
	window := verify.PowerOfTwoAbove(float64(rounding.BoundarySpacing(f, p.Target.Arith)) * wanted / float64(f.Patterns()))
	xs, err := verify.NearEdges(ctx, p.Description, kernel.Shape(), window, nil)
	p.err = errors.Join(p.err, err)
	// The sweep takes a subnormal result to have more boundaries than it has.
	return slices.DeleteFunc(p.approximated(xs), func(x float64) bool {
		odd := p.interval(x)
		return odd.Margin(p.Approximate(x)) > (odd.High-odd.Low)*4*wanted/float64(f.Patterns())
	})
}

func (p *picture) drawErrors(ctx context.Context) {
	const errorPoints = 3000
	f, fit := p.Target.Format, p.Record.Kernel(funcs.Scalar)
	xs := p.inputs(errorPoints)
	if len(xs) == 0 {
		p.drawNothing()
		return
	}
	p.panel(fmt.Sprintf("%s in %s: the kernel's error, and the nearest rounding boundaries\n"+
		"A result is right if its dot is on the same side of its input's boundary as 0 is.", p.Name, f),
		rankedLabel, "distance from the exact value, in interval widths")
	// offset returns how far y is from f(x).
	offset := func(x, y float64) plotter.XY {
		exact := p.Precise(precise.At(x, 80))
		return plotter.XY{
			X: float64(sort.SearchFloat64s(xs, x)), Y: -exact.Plus(-y).Float() / (2 * f.Odd().Step(exact.Float())),
		}
	}
	ys, _ := verify.Evaluate(p.Description, funcs.Scalar, fit.Shape(), xs, false)
	var misses plotter.XYs
	for i, x := range xs {
		if odd := p.interval(x); !odd.Singleton() && !math.IsInf(odd.High-odd.Low, 0) {
			misses = append(misses, offset(x, ys[i]))
		}
	}
	p.marks("the kernel's value at one input, before rounding", misses, dot(grey, 0.8))

	var cleared, excepted plotter.XYs
	seen := map[float64]bool{}
	NearestBoundary := func(points plotter.XYs, x float64) plotter.XYs {
		odd := p.interval(x)
		if odd.Singleton() || seen[x] || p.Flat(x) {
			return points
		}
		seen[x] = true
		if y := p.Approximate(x); y-odd.Low < odd.High-y {
			return append(points, offset(x, odd.Low))
		}
		return append(points, offset(x, odd.High))
	}
	for _, e := range fit.Exceptions {
		excepted = NearestBoundary(excepted, float64(e.X))
	}
	for _, x := range p.tightest(ctx, fit) {
		cleared = NearestBoundary(cleared, x)
	}
	p.marks("a boundary that the kernel stays inside", cleared,
		draw.GlyphStyle{Color: blue, Radius: 3, Shape: draw.PlusGlyph{}})
	p.marks("a boundary that it may cross, so that the input is an exception", excepted,
		draw.GlyphStyle{Color: red, Radius: 2.5, Shape: draw.CrossGlyph{}})
	p.rankX(xs)
	p.errorY()
	p.spreadY(misses)
	p.clearLegend()
}

// drawBound shows the fast path's error on a sample, between its bound and its error bound.
func (p *picture) drawBound() {
	fit := p.Record.Kernel(funcs.Scalar)
	k := p.Bounded(funcs.Scalar, fit.Shape())
	p.panel(fmt.Sprintf("%s in %s: the fast path's error, and what is allowed for", p.Name, p.Target.Format),
		"log2 of the result's magnitude", "distance from the exact value, in ulps of the arithmetic")
	var points plotter.XYs
	for _, sample := range k.Measure(3000) {
		points = append(points, plotter.XY{X: math.Log2(math.Abs(sample.Result)), Y: sample.Ulps})
	}
	p.marks("the fast path's value at one pair, before rounding", points, dot(grey, 0.8))
	level := func(label string, ulps float64, ink color.Color) {
		p.line(label, plotter.XYs{{X: p.X.Min, Y: ulps}, {X: p.X.Max, Y: ulps}}, ink, 1.2)
		p.line("", plotter.XYs{{X: p.X.Min, Y: -ulps}, {X: p.X.Max, Y: -ulps}}, ink, 1.2)
	}
	level("the derived bound on its error", k.InUlps(k.MustBound()), blue)
	level("the rounding test: a value this near a boundary takes the accurate path", float64(fit.Guard), red)
	p.errorY()
	p.clearLegend()
}
