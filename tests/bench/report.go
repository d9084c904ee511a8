package main

import (
	"fmt"
	"image/color"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/oddmath/oddmath/tests/bench/race"
)

// column is one contender's time, or with a divisor a ratio of two.
type column struct{ heading, dividend, divisor string }

type table struct {
	caption string
	columns []column
}

type results struct {
	subjects []subject
	times    map[string]race.Times
}

// figure is NaN where a peer lacks the function.
func (r results) figure(s subject, c column) float64 {
	dividend, divisor := r.times[s.name][c.dividend], r.times[s.name][c.divisor]
	switch {
	case dividend == 0 || divisor == 0 && c.divisor != "":
		return math.NaN()
	case c.divisor == "":
		return dividend
	}
	return dividend / divisor
}

func (r results) mean(group []subject, c column) float64 {
	var figures []float64
	for _, s := range group {
		if figure := r.figure(s, c); !math.IsNaN(figure) {
			figures = append(figures, figure)
		}
	}
	return stat.GeometricMean(figures, nil)
}

func number(v float64) string { return strings.Replace(fmt.Sprintf("%.2f", v), "NaN", "", 1) }

func (r results) markdown(t table) string {
	var text strings.Builder
	row := func(label string, cell func(column) string) {
		var cells []string
		for _, c := range t.columns {
			cells = append(cells, cell(c))
		}
		if strings.Join(cells, "") != "" {
			fmt.Fprintf(&text, "| %s | %s |\n", label, strings.Join(cells, " | "))
		}
	}
	text.WriteString(t.caption + ".\n\n")
	row("", func(c column) string { return c.heading })
	row("---", func(column) string { return "--:" })
	shown := slices.DeleteFunc(slices.Clone(r.subjects), func(s subject) bool {
		return !slices.ContainsFunc(t.columns, func(c column) bool { return !math.IsNaN(r.figure(s, c)) })
	})
	first := 0
	for i, s := range shown {
		row(s.name, func(c column) string { return number(r.figure(s, c)) })
		if i+1 == len(shown) || shown[i+1].family != s.family {
			if i > first && i-first+1 < len(shown) {
				row("*"+s.family+"*", func(c column) string { return number(r.mean(shown[first:i+1], c)) })
			}
			first = i + 1
		}
	}
	if len(shown) > 1 {
		row("**all**", func(c column) string { return number(r.mean(shown, c)) })
	}
	return text.String()
}

// drawChart shows oddmath's time as a share of each peer's.
func (m machine) drawChart(file string) error {
	r := results{subjects, map[string]race.Times{}}
	for _, s := range subjects {
		r.times[s.name] = race.Times{}
		maps.Copy(r.times[s.name], m.Suites["scalar"].Times[s.name])
		maps.Copy(r.times[s.name], m.Suites["vector"].Times[s.name])
	}
	bars := slices.DeleteFunc([]column{
		{"AVX2 arrays: libmvec (4 ulp)", "usual/c/avx2", "usual/libmvec/avx2"},
		{"AVX-512 arrays: libmvec (4 ulp)", "usual/c/avx512", "usual/libmvec/avx512"},
		{"AVX2 vector names: libmvec", "usual/names/avx2", "usual/libmvec/avx2"},
		{"AVX-512 vector names: libmvec", "usual/names/avx512", "usual/libmvec/avx512"},
		{"AVX2 arrays: SLEEF (1 ulp)", "usual/c/avx2", "usual/sleef/avx2"},
		{"AVX-512 arrays: SLEEF (1 ulp)", "usual/c/avx512", "usual/sleef/avx512"},
		{"Scalar C: LLVM libc 19", "each/plain", "each/llvm"}, {"Scalar C: glibc", "each/plain", "each/glibc"},
		{"Scalar Go: math32", "each/go", "each/math32"}, {"Scalar Go: math", "each/go", "each/math"},
	}, func(c column) bool { return math.IsNaN(r.mean(r.subjects, c)) })
	var names []string
	var shares plotter.Values
	var labels plotter.XYLabels
	for i, c := range bars {
		share := r.mean(r.subjects, c)
		names, shares = append(names, "  "+c.heading), append(shares, share)
		labels.XYs = append(labels.XYs, plotter.XY{X: share + 0.02, Y: float64(i) - 0.15})
		labels.Labels = append(labels.Labels, fmt.Sprintf("%.2f", share))
	}
	chart, err := plotter.NewBarChart(shares, vg.Points(14))
	if err != nil {
		return err
	}
	numbers, err := plotter.NewLabels(labels)
	if err != nil {
		return err
	}
	level, err := plotter.NewLine(plotter.XYs{{X: 1, Y: -0.5}, {X: 1, Y: float64(len(bars)) - 0.5}})
	if err != nil {
		return err
	}
	chart.Horizontal, chart.Color, chart.LineStyle.Width = true, color.RGBA{0x1f, 0x77, 0xb4, 0xff}, 0
	level.Dashes = []vg.Length{3, 3}
	p := plot.New()
	p.Title.Text = "oddmath's time as a share of each peer's"
	p.X.Label.Text = "geometric mean over the functions; less is faster"
	p.Add(chart, numbers, level)
	p.NominalY(names...)
	p.X.Max += 0.15
	return p.Save(19*vg.Centimeter, 8*vg.Centimeter, file)
}
