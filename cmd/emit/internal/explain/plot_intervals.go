package explain

import (
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/interval"
	"github.com/oddmath/oddmath/core/verify"
)

// This file draws every odd interval of a tiny format.

// bar is an input's odd interval. One that has no far boundary is cut to the usual width.
type bar struct {
	x float64
	interval.Odd
}

func (p *picture) bars() (bars []bar) {
	grid := p.Target.Format.Odd()
	reach := grid.Largest() + grid.Step(grid.Largest())
	for _, x := range p.inputs(1 << visibleWidth) {
		if odd := p.interval(x); math.Abs(odd.Low) <= reach || math.Abs(odd.High) <= reach {
			bars = append(bars, bar{x, interval.Odd{Low: max(odd.Low, -reach), High: min(odd.High, reach)}})
		}
	}
	return bars
}

// fitLinearAxes reports whether every bar would be tall enough to see, and clear of its neighbours.
func fitLinearAxes(bars []bar) bool {
	const leastShare = 1.0 / 100
	low, high := math.Inf(1), math.Inf(-1)
	for _, b := range bars {
		low, high = min(low, b.Low), max(high, b.High)
	}
	for i, b := range bars {
		if !b.Singleton() && b.High-b.Low < leastShare*(high-low) ||
			i > 0 && b.x-bars[i-1].x < leastShare*(bars[len(bars)-1].x-bars[0].x) {
			return false
		}
	}
	return true
}

func (p *picture) drawIntervals() {
	title, bars := fmt.Sprintf("%s in %s", p.Name, p.Target.Format), p.bars()
	switch {
	case len(bars) == 0:
		p.drawNothing()
	case fitLinearAxes(bars):
		p.drawAsTheyAre(title+": the odd intervals", bars)
	default:
		p.drawMagnified(title, bars)
	}
}

func (p *picture) drawNothing() {
	p.panel(fmt.Sprintf("%s in %s: no input needs a polynomial", p.Name, p.Target.Format), "", "")
	p.HideAxes()
}

// drawBars draws each bar, or singleton, where place puts a height at the ith input.
func (p *picture) drawBars(bars []bar, place func(i int, y float64) plotter.XY) {
	width, label := min(6, plotWidth/2/vg.Length(len(bars))), "odd interval: any number in it rounds right"
	var singletons plotter.XYs
	for i, b := range bars {
		if b.Singleton() {
			singletons = append(singletons, place(i, b.Low))
			continue
		}
		p.line(label, plotter.XYs{place(i, b.Low), place(i, b.High)}, blue, width)
		label = ""
	}
	p.marks("singleton: only the exact value will do", singletons, dot(red, max(2, min(3.5, width))))
}

func (p *picture) drawAsTheyAre(title string, bars []bar) {
	const curvePoints = 600
	p.panel(title, "x", p.Name+"(x)")
	p.drawBars(bars, func(i int, y float64) plotter.XY { return plotter.XY{X: bars[i].x, Y: y} })
	if fit := p.Record.Kernel(funcs.Scalar); fit != nil && len(bars) > 1 {
		dense, first, last := make([]float64, curvePoints), bars[0].x, bars[len(bars)-1].x
		for i := range dense {
			dense[i] = first + (last-first)*float64(i)/(curvePoints-1)
		}
		dense = p.approximated(dense)
		ys, _ := verify.Evaluate(p.Description, funcs.Scalar, fit.Shape(), dense, false)
		var curve plotter.XYs
		for i, x := range dense {
			if math.Abs(ys[i]) <= 2*p.Target.Format.Odd().Largest() {
				curve = append(curve, plotter.XY{X: x, Y: ys[i]})
			}
		}
		p.line("the fitted polynomial", curve, orange, 1.2)
	}
	p.clearLegend()
}

// drawMagnified shows the results in one panel, and below each its interval, all at one size.
func (p *picture) drawMagnified(title string, bars []bar) {
	xs, results := make([]float64, len(bars)), make(plotter.XYs, len(bars))
	for i, b := range bars {
		xs[i], results[i] = b.x, plotter.XY{X: float64(i), Y: steps(p.Target.Format, (b.Low+b.High)/2)}
	}
	p.panel(title+": the results, rounded to odd", "", p.Name+"(x), with the format's\nvalues evenly spaced")
	p.marks("", results, dot(blue, 1.5))
	p.rankX(xs)
	p.stepY()

	p.panel("Their odd intervals, magnified to one size", rankedLabel, "distance from the exact value,\nin interval widths")
	place := func(i int, y float64) plotter.XY {
		const inView = 1.25
		b := bars[i]
		exact, width := max(b.Low, min(p.Approximate(b.x), b.High)), 2*p.Target.Format.Odd().Step((b.Low+b.High)/2)
		return plotter.XY{X: float64(i), Y: max(-inView, min((y-exact)/width, inView))}
	}
	p.drawBars(bars, place)
	if fit := p.Record.Kernel(funcs.Scalar); fit != nil {
		var inside, outside plotter.XYs
		ys, _ := verify.Evaluate(p.Description, funcs.Scalar, fit.Shape(), xs, false)
		for i, y := range ys {
			if odd := p.interval(xs[i]); odd.Holds(y, 0) && !odd.Singleton() {
				inside = append(inside, place(i, y))
			} else if !odd.Singleton() && y == y {
				outside = append(outside, place(i, y))
			}
		}
		p.marks("the kernel's value", inside, dot(orange, 1.6))
		p.marks("a miss, which a rule or an exception mends", outside,
			draw.GlyphStyle{Color: color.Black, Radius: 2.5, Shape: draw.CrossGlyph{}})
	}
	p.rankX(xs)
	p.errorY()
	p.clearLegend()
}
