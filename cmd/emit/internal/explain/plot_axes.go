package explain

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/verify"
)

// A format's values crowd toward 0, so an axis that is to show them all gives each the same room.

const (
	rankedLabel = "x, with the inputs evenly spaced and the special cases left out"
	exactLabel  = "exact: 0"
)

// rankX makes the x axis one of places in a sorted list of inputs. It labels 0, if they lie on both sides.
func (p *picture) rankX(xs []float64) {
	const steps = 6
	last, zero := len(xs)-1, float64(sort.SearchFloat64s(xs, 0))-0.5
	var ticks plot.ConstantTicks
	straddles := xs[0] < 0 && xs[last] > 0
	if straddles {
		ticks = append(ticks, plot.Tick{Value: zero, Label: "0"})
	}
	for i := range steps + 1 {
		if at := last * i / steps; !straddles || math.Abs(float64(at)-zero) > float64(last)/(2*steps) {
			ticks = append(ticks, plot.Tick{Value: float64(at), Label: fmt.Sprintf("%.3g", xs[at])})
		}
	}
	p.X.Tick.Marker, p.X.Min, p.X.Max = ticks, -0.5, float64(last)+0.5
}

// steps returns the place of a number among a format's values, counted from 0.
func steps(f format.Format, y float64) float64 {
	grid := f.Odd()
	return math.Copysign(float64(grid.Components(max(-grid.Largest(), min(y, grid.Largest()))).Truncated)/4, y)
}

// stepY labels a y axis of steps with the format's values, 0 among them if it is in view.
func (p *picture) stepY() {
	f := p.Target.Format
	p.Y.Tick.Marker = plot.TickerFunc(func(low, high float64) (ticks []plot.Tick) {
		const most = 8
		stride := float64(verify.PowerOfTwoAbove((high - low) / most))
		for at := math.Ceil(low/stride) * stride; at <= min(high, float64(f.Largest())); at += stride {
			if size := f.Value(uint32(math.Abs(at))); at >= -float64(f.Largest()) {
				ticks = append(ticks, plot.Tick{Value: at, Label: fmt.Sprintf("%.3g", math.Copysign(size, at)+0)})
			}
		}
		return ticks
	})
}

// errorY makes the y axis one of distances from the exact value, with a line and a label at 0.
func (p *picture) errorY() {
	p.line("", plotter.XYs{{X: p.X.Min}, {X: p.X.Max}}, color.Black, 0.4)
	p.Y.Tick.Marker = plot.TickerFunc(func(low, high float64) (ticks []plot.Tick) {
		const most = 7
		stride := math.Pow(10, math.Floor(math.Log10((high-low)/most)))
		for i := 0; (high-low)/stride > most; i++ {
			stride *= []float64{2, 2.5, 2}[i%3]
		}
		for n := math.Ceil(low / stride); n*stride <= high; n++ {
			label := fmt.Sprintf("%.3g", n*stride)
			if n == 0 {
				label = exactLabel
			}
			ticks = append(ticks, plot.Tick{Value: n * stride, Label: label})
		}
		return ticks
	})
}

// signedLog is a scale that is linear up to about the knee, and logarithmic beyond, on both sides of 0.
type signedLog struct{ knee float64 }

func (s signedLog) of(y float64) float64 { return math.Asinh(y / s.knee) }

func (s signedLog) Normalize(low, high, y float64) float64 {
	return (s.of(y) - s.of(low)) / (s.of(high) - s.of(low))
}

func (s signedLog) Ticks(low, high float64) []plot.Tick {
	const most = 5
	ticks := []plot.Tick{{Label: exactLabel}}
	for y, factor := 10*s.knee,
		math.Pow(10, math.Ceil(math.Log10(max(high, -low)/s.knee)/most)); y <= max(high, -low); y *= factor {
		ticks = append(ticks, plot.Tick{Value: y, Label: fmt.Sprintf("%.1g", y)},
			plot.Tick{Value: -y, Label: fmt.Sprintf("%.1g", -y)})
	}
	return slices.DeleteFunc(ticks, func(tick plot.Tick) bool { return tick.Value < low || tick.Value > high })
}

// spreadY gives errorY's axis that scale, if a few points would otherwise press the rest into a line.
func (p *picture) spreadY(points plotter.XYs) {
	const mostOverTypical = 30
	var sizes []float64
	for _, point := range points {
		if point.Y != 0 {
			sizes = append(sizes, math.Abs(point.Y))
		}
	}
	if slices.Sort(sizes); len(sizes) == 0 {
		return
	}
	if typical := sizes[len(sizes)*3/4]; max(p.Y.Max, -p.Y.Min) > mostOverTypical*typical {
		scale := signedLog{math.Pow(10, math.Floor(math.Log10(typical)))}
		// gonum would leave room for an axis label at the linear middle, which is near the top.
		p.Title.Text += "\nHeight is the " + p.Y.Label.Text + ", on a signed log scale."
		p.Y.Scale, p.Y.Tick.Marker, p.Y.Label.Text = scale, scale, ""
	}
}
