package explain

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image/color"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/oddmath/oddmath/core/fit"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/interval"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/core/record"
	"github.com/oddmath/oddmath/core/rounding"
	"github.com/oddmath/oddmath/core/verify"
	"github.com/oddmath/oddmath/internal/core/bivariate"
	"github.com/oddmath/oddmath/internal/precise"
)

var (
	blue   = color.RGBA{0x1f, 0x77, 0xb4, 0xff}
	orange = color.RGBA{0xe6, 0x7e, 0x00, 0xff}
	red    = color.RGBA{0xc0, 0x1c, 0x28, 0xff}
	grey   = color.RGBA{0x90, 0x90, 0x90, 0xff}
)

// visibleWidth is the width up to which odd intervals are big enough to see.
const visibleWidth = 8

// picture is a plot that remembers its first error.
type picture struct {
	*plot.Plot
	*library.Function
	err error
}

// Plot draws a fit, as "svg" or "png". For a tiny format it shows the odd intervals with the
// approximation passing through them; for others, the error against the tightest interval edges.
func Plot(ctx context.Context, f *library.Function, kind string) ([]byte, error) {
	p := &picture{Plot: plot.New(), Function: f}
	p.X.Label.Text, p.Legend.Top, p.Legend.Left = "x", true, true
	switch ofPairs := bivariate.Of(f.Name); {
	case ofPairs != nil:
		p.drawPairErrors(ofPairs)
	case f.Target.Format.Width() <= visibleWidth:
		p.drawIntervals()
	default:
		p.drawErrors(ctx)
	}
	p.Y.Max += (p.Y.Max - p.Y.Min) / 4 // room for the legend
	canvas, err := p.WriterTo(20*vg.Centimeter, 12*vg.Centimeter, kind)
	if err = errors.Join(p.err, err); err != nil {
		return nil, err
	}
	var image bytes.Buffer
	_, err = canvas.WriteTo(&image)
	return image.Bytes(), err
}

func (p *picture) marks(label string, points plotter.XYs, style draw.GlyphStyle) {
	if len(points) == 0 {
		return
	}
	scatter, err := plotter.NewScatter(points)
	if p.err = errors.Join(p.err, err); err == nil {
		scatter.GlyphStyle = style
		p.Add(scatter)
		p.Legend.Add(label, scatter)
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

// inputs returns, in order, at most about limit inputs that the polynomials serve.
func (p *picture) inputs(limit int) []float64 {
	f := p.Target.Format
	var xs []float64
	for pattern := uint64(0); pattern < f.Patterns(); pattern += f.Patterns()>>18 | 1 {
		if x := f.Value(uint32(pattern)); x >= 0 || p.Symmetry == oracle.Asymmetric {
			xs = append(xs, x)
		}
	}
	xs = verify.Approximated(p.Description, funcs.Scalar, xs)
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

func (p *picture) drawIntervals() {
	const curvePoints = 600
	p.Title.Text, p.Y.Label.Text = fmt.Sprintf("%s in %s: the odd intervals", p.Name, p.Target.Format), p.Name+"(x)"
	xs, label := p.inputs(1<<visibleWidth), "odd interval"
	var singletons plotter.XYs
	for _, x := range xs {
		odd := p.interval(x)
		if odd.Singleton() {
			singletons = append(singletons, plotter.XY{X: x, Y: odd.Low})
			continue
		}
		largest := p.Target.Format.Odd().Largest()
		p.line(label, plotter.XYs{{X: x, Y: max(odd.Low, -largest)}, {X: x, Y: min(odd.High, largest)}}, blue, vg.Length(min(6, 200/float64(len(xs)))))
		label = ""
	}
	if fit := p.Record.Kernel(funcs.Scalar); fit != nil && len(xs) > 1 {
		dense := make([]float64, curvePoints)
		for i := range dense {
			dense[i] = xs[0] + (xs[len(xs)-1]-xs[0])*float64(i)/(curvePoints-1)
		}
		dense = verify.Approximated(p.Description, funcs.Scalar, dense)
		ys, _ := verify.Evaluate(p.Description, funcs.Scalar, fit.Shape(), dense, false)
		var curve plotter.XYs
		for i, x := range dense {
			if math.Abs(ys[i]) <= 2*p.Target.Format.Odd().Largest() {
				curve = append(curve, plotter.XY{X: x, Y: ys[i]})
			}
		}
		p.line("the fitted polynomial", curve, orange, 1.2)
	}
	p.marks("singleton", singletons, draw.GlyphStyle{Color: red, Radius: 3.5, Shape: draw.CircleGlyph{}})
}

// tightest returns the inputs whose edges the kernel passes nearest. Where finding them would take
// a long sweep, the record's hardest inputs serve.
func (p *picture) tightest(ctx context.Context, kernel *record.Kernel) []float64 {
	const wanted = 100.0
	f := p.Target.Format
	if f.Width() >= fit.SlowWidth {
		return record.Convert[float64](p.Record.Hardest)
	}
	window := verify.PowerOfTwoAbove(float64(rounding.EdgeSpacing(f, p.Target.Arith)) * wanted / float64(f.Patterns()))
	xs, err := verify.NearEdges(ctx, p.Description, kernel.Shape(), window, nil)
	p.err = errors.Join(p.err, err)
	// The sweep takes a subnormal result to have more edges than it has.
	return slices.DeleteFunc(verify.Approximated(p.Description, funcs.Scalar, xs), func(x float64) bool {
		odd := p.interval(x)
		return odd.Margin(p.Approximate(x)) > (odd.High-odd.Low)*4*wanted/float64(f.Patterns())
	})
}

func (p *picture) drawErrors(ctx context.Context) {
	const errorPoints = 3000
	f, fit := p.Target.Format, p.Record.Kernel(funcs.Scalar)
	p.Title.Text = fmt.Sprintf("%s in %s: the error, and the tightest interval edges", p.Name, f)
	p.X.Label.Text, p.Y.Label.Text = "x, with the inputs that need a polynomial evenly spaced", "distance from the exact value, in interval widths"
	xs := p.inputs(errorPoints)
	if len(xs) == 0 {
		return
	}
	ordinal := func(x float64) float64 { return float64(sort.SearchFloat64s(xs, x)) }
	p.X.Tick.Marker = plot.TickerFunc(func(low, high float64) (ticks []plot.Tick) {
		for i := range 7 {
			at := low + (high-low)*float64(i)/6
			ticks = append(ticks, plot.Tick{Value: at, Label: fmt.Sprintf("%.3g", xs[min(max(int(at), 0), len(xs)-1)])})
		}
		return ticks
	})
	p.Y.Tick.Marker = plot.TickerFunc(func(low, high float64) []plot.Tick {
		ticks := plot.DefaultTicks{}.Ticks(low, high)
		for i, tick := range ticks {
			if !tick.IsMinor() {
				ticks[i].Label = fmt.Sprintf("%.2g", tick.Value)
			}
		}
		return ticks
	})
	// offset returns how far y is from f(x).
	offset := func(x, y float64) plotter.XY {
		exact := p.Precise(precise.At(x, 80))
		return plotter.XY{X: ordinal(x), Y: -exact.Plus(-y).Float() / (2 * f.Odd().Step(exact.Float()))}
	}
	ys, _ := verify.Evaluate(p.Description, funcs.Scalar, fit.Shape(), xs, false)
	var misses plotter.XYs
	for i, x := range xs {
		if odd := p.interval(x); !odd.Singleton() && !math.IsInf(odd.High-odd.Low, 0) {
			misses = append(misses, offset(x, ys[i]))
		}
	}
	p.marks("the kernel's error", misses, draw.GlyphStyle{Color: grey, Radius: 0.8, Shape: draw.CircleGlyph{}})

	var cleared, excepted plotter.XYs
	seen := map[float64]bool{}
	nearestEdge := func(points plotter.XYs, x float64) plotter.XYs {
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
		excepted = nearestEdge(excepted, float64(e.X))
	}
	for _, x := range p.tightest(ctx, fit) {
		cleared = nearestEdge(cleared, x)
	}
	p.marks("an edge that the kernel clears", cleared, draw.GlyphStyle{Color: blue, Radius: 3, Shape: draw.PlusGlyph{}})
	p.marks("an edge left to the exception table", excepted, draw.GlyphStyle{Color: red, Radius: 2.5, Shape: draw.CrossGlyph{}})
}
