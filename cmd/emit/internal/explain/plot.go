package explain

import (
	"bytes"
	"context"
	"errors"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/interval"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/core/verify"
)

var (
	blue   = color.RGBA{0x1f, 0x77, 0xb4, 0xff}
	orange = color.RGBA{0xe6, 0x7e, 0x00, 0xff}
	red    = color.RGBA{0xc0, 0x1c, 0x28, 0xff}
	grey   = color.RGBA{0x90, 0x90, 0x90, 0xff}
)

// visibleWidth is the width up to which odd intervals are big enough to see.
const visibleWidth = 8

// The size of a picture of one panel.
const plotWidth, plotHeight = 20 * vg.Centimeter, 12 * vg.Centimeter

// picture is some panels, one above the other, that remember their first error. The last is being drawn.
type picture struct {
	*plot.Plot
	*library.Function
	panels [][]*plot.Plot
	err    error
}

// Plot draws a fit, as "svg" or "png". For a tiny format it shows the odd intervals with the
// approximation passing through them; for others, the error against the tightest interval boundaries.
func Plot(ctx context.Context, f *library.Function, kind string) ([]byte, error) {
	p := &picture{Function: f}
	switch {
	case f.Certifier() == funcs.ByBound:
		p.drawBound()
	case f.Target.Format.Width() <= visibleWidth:
		p.drawIntervals()
	default:
		p.drawErrors(ctx)
	}
	canvas, err := draw.NewFormattedCanvas(plotWidth, plotHeight*vg.Length(len(p.panels)+1)/2, kind)
	if err = errors.Join(p.err, err); err != nil {
		return nil, err
	}
	const margin = 2 * vg.Millimeter
	tiles := draw.Tiles{
		Rows: len(p.panels), Cols: 1, PadY: 2 * margin, PadTop: margin, PadBottom: margin, PadLeft: margin,
		PadRight: 2 * margin,
	}
	for i, area := range plot.Align(p.panels, tiles, draw.New(canvas)) {
		p.panels[i][0].Draw(area[0])
	}
	var image bytes.Buffer
	_, err = canvas.WriteTo(&image)
	return image.Bytes(), err
}

// panel starts the next panel.
func (p *picture) panel(title, xLabel, yLabel string) {
	p.Plot = plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = title, xLabel, yLabel
	p.Legend.Top, p.Legend.Left, p.Legend.XOffs, p.Legend.Padding = true, true, 2*vg.Millimeter, vg.Millimeter
	p.Title.Padding = 2 * vg.Millimeter
	p.panels = append(p.panels, []*plot.Plot{p.Plot})
}

// clearLegend makes room above the data for the legend.
func (p *picture) clearLegend() {
	height := 0.65 * plotHeight * vg.Length(len(p.panels)+1) / vg.Length(2*len(p.panels)) // about that of the data
	share := float64(p.Legend.Rectangle(draw.Canvas{}).Size().Y / height)
	if scale, ok := p.Y.Scale.(signedLog); ok {
		low, high := scale.of(p.Y.Min), scale.of(p.Y.Max)
		p.Y.Max = scale.knee * math.Sinh(low+(high-low)/(1-share))
	} else {
		p.Y.Max = p.Y.Min + (p.Y.Max-p.Y.Min)/(1-share)
	}
}

func dot(ink color.Color, radius vg.Length) draw.GlyphStyle {
	return draw.GlyphStyle{Color: ink, Radius: radius, Shape: draw.CircleGlyph{}}
}

func (p *picture) marks(label string, points plotter.XYs, style draw.GlyphStyle) {
	if len(points) == 0 {
		return
	}
	scatter, err := plotter.NewScatter(points)
	if p.err = errors.Join(p.err, err); err == nil {
		scatter.GlyphStyle = style
		if p.Add(scatter); label != "" {
			p.Legend.Add(label, scatter)
		}
	}
}

// line draws a line, and puts it in the legend if it has a label.
func (p *picture) line(label string, points plotter.XYs, ink color.Color, width vg.Length) {
	line, err := plotter.NewLine(points)
	if p.err = errors.Join(p.err, err); err == nil {
		line.Color, line.Width = ink, width
		if p.Add(line); label != "" {
			p.Legend.Add(label, line)
		}
	}
}

// approximated returns those of some inputs whose result the kernel computes.
func (p *picture) approximated(xs []float64) []float64 {
	if p.Definition == "" {
		return verify.Approximated(p.Description, funcs.Scalar, xs)
	}
	var computed []funcs.Range
	if fit := p.Record.Kernel(funcs.Scalar); fit != nil {
		for _, route := range fit.Routes {
			// A route that snaps has very many results that all lie at a boundary, as a special case does.
			if route.Snap == "" && (route.Method == funcs.ByFormula || route.Polynomials != nil) {
				computed = append(computed, route.Ranges...)
			}
		}
	}
	return slices.DeleteFunc(xs, func(x float64) bool {
		return !slices.ContainsFunc(computed, func(r funcs.Range) bool { return r.Holds(p.Target.Format.Round(x, format.ToZero)) })
	})
}

// inputs returns, in order, at most about limit inputs that the polynomials serve.
func (p *picture) inputs(limit int) []float64 {
	f := p.Target.Format
	var xs []float64
	for pattern := uint64(0); pattern < f.Patterns(); pattern += f.Patterns()>>18 | 1 {
		if x := f.Value(uint32(pattern)); x >= 0 || p.Symmetry == oracle.Asymmetric {
			xs = append(xs, x)
		}
	}
	xs = p.approximated(xs)
	slices.Sort(xs)
	var kept []float64
	for i := 0; i < len(xs); i += len(xs)/limit + 1 {
		kept = append(kept, xs[i])
	}
	return kept
}

func (p *picture) interval(x float64) interval.Odd {
	return interval.Of(p.Target.Format.Odd(), p.Description.Odd(x, p.Target.Format.Odd()))
}
