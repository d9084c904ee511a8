package explain

import (
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/internal/core/bivariate"
	"github.com/oddmath/oddmath/internal/precise"
)

// PairEvaluation is Evaluation for a function of two arguments.
func PairEvaluation(f *bivariate.Function, target format.Format, pair []Input) string {
	a, b := target.Value(pair[0].Pattern), target.Value(pair[1].Pattern)
	return evaluation(f.Listed.Name, target, pair, f.Odd(a, b, target.Odd()), exactPairValue(f, a, b))
}

func exactPairValue(f *bivariate.Function, a, b float64) string {
	y, known := f.Special(a, b)
	if known && y-y == 0 && float64(float32(y)) != y { // a special value that is no float32 is a multiple of π/4
		return roughly(precise.Pi(precise.DefaultBits).Times(math.Round(y/(math.Pi/4)) / 4))
	}
	if !known {
		y, known = f.Exact(a, b)
	}
	switch size := math.Abs(f.Estimate(a, b)); {
	case known:
		return exactly(y)
	case size > 0x1p299:
		return tooLarge
	case size < 0x1p-299:
		return tooSmall
	}
	return roughly(f.Precise(precise.Of(a), precise.Of(b)))
}

// pairFacts describes a kernel of a function of two arguments.
func pairFacts(f *library.Function, ofPairs *bivariate.Function, v funcs.Variant) []string {
	fit := f.Record.Kernel(v)
	k := ofPairs.Stored(f.Target, v, fit)
	lines, spacing := []string{"  reduction\t" + k.Alone().Method}, k.Spacing()
	for i, s := range k.Alone().Series {
		lines = append(lines, fmt.Sprintf("  polynomial %s\tfor %s: degree %d", kernel.Capital(s.Name), s.Formula, s.Degree(k.Shape.Polynomials[i].Terms())))
	}
	if v != funcs.Scalar {
		spacing = f.Loops[v].Spacing
	}
	return append(lines,
		fmt.Sprintf("  table bytes\t%d", k.TableBytes()),
		fmt.Sprintf("  constraints\t%d points of the polynomials' ranges; LP solves: %d", fit.Constraints, fit.Solves),
		fmt.Sprintf("  derived bound\t2^%.1f of the result, or %.0f ulps of the arithmetic", math.Log2(k.Bound()), math.Ceil(k.Ulps())),
		fmt.Sprintf("  guard\t%d ulps: %s", fit.Guard, guard(fit.Guard, spacing)))
}

// drawPairErrors shows the fast path's error on a sample, between its bound and its guard.
func (p *picture) drawPairErrors(f *bivariate.Function) {
	fit := p.Record.Kernel(funcs.Scalar)
	k := f.Stored(p.Target, funcs.Scalar, fit)
	p.Title.Text = fmt.Sprintf("%s in %s: the fast path's error, and what is allowed for", p.Name, p.Target.Format)
	p.X.Label.Text, p.Y.Label.Text = "log2 of the result's magnitude", "error, in ulps of the arithmetic"
	var points plotter.XYs
	for _, sample := range k.Measure(3000) {
		points = append(points, plotter.XY{X: math.Log2(math.Abs(sample.Result)), Y: sample.Ulps})
	}
	p.marks("the error at one pair", points, draw.GlyphStyle{Color: grey, Radius: 0.8, Shape: draw.CircleGlyph{}})
	level := func(label string, ulps float64, ink color.Color) {
		p.line(label, plotter.XYs{{X: p.X.Min, Y: ulps}, {X: p.X.Max, Y: ulps}}, ink, 1.2)
		p.line("", plotter.XYs{{X: p.X.Min, Y: -ulps}, {X: p.X.Max, Y: -ulps}}, ink, 1.2)
	}
	level("the derived bound", k.Ulps(), blue)
	level("the guard", float64(fit.Guard), red)
}
