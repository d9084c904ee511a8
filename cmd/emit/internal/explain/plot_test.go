package explain

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/oddmath/oddmath/core/fit"
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/record"
)

func drawn(t *testing.T, f *funcs.Function, name string) (*library.Function, string) {
	t.Helper()
	target, err := format.Parse(name)
	if err != nil {
		t.Fatal(err)
	}
	request := fit.NewRequest(target)
	r, err := fit.Function(t.Context(), request, f, nil)
	if err != nil {
		t.Fatal(err)
	}
	assembled := library.New(request.Target).Add(f, r)
	svg, err := Plot(t.Context(), assembled, "svg")
	if err != nil {
		t.Fatalf("%s in %s: %v", f.Name, name, err)
	}
	return assembled, string(svg)
}

// An upright blue line is a bar.
var drawnBar = regexp.MustCompile(`<path d="M([\d.]+),([\d.]+)L([\d.]+),([\d.]+)" style="[^"]*stroke:#1F77B4`)

func TestEveryOddIntervalCanBeSeen(t *testing.T) {
	const leastHeight, leastGap = 2, 1.5 // in points
	for _, name := range []string{"e4m3fn", "e5m2", "e2m2"} {
		for _, f := range funcs.Catalogue() {
			if f.Function == nil {
				continue
			}
			assembled, svg := drawn(t, f, name)
			want, seen, previous := 0, 0, math.Inf(-1)
			for _, b := range (&picture{Function: assembled}).bars() {
				if !b.Singleton() {
					want++
				}
			}
			for _, match := range drawnBar.FindAllStringSubmatch(svg, -1) {
				number := func(i int) float64 { v, _ := strconv.ParseFloat(match[i], 64); return v }
				if match[1] == match[3] && number(4)-number(2) >= leastHeight && number(1)-previous >= leastGap {
					seen, previous = seen+1, number(1)
				}
			}
			if seen != want || want == 0 && name != "e2m2" && !strings.Contains(svg, "singleton") {
				t.Errorf("%s in %s: %d of %d intervals can be seen", f.Name, name, seen, want)
			}
		}
	}
}

func TestAWiderFormatsPlotExplainsItself(t *testing.T) {
	_, svg := drawn(t, function(t, "exp"), "bfloat16")
	_, ofTwo := drawn(t, function(t, "pow"), "bfloat16")
	for want, text := range map[string]string{">exact: 0<": svg, ">0<": svg, "value at one input": svg,
		"exact: 0": ofTwo, "value at one pair": ofTwo} {
		if !strings.Contains(text, want) {
			t.Errorf("the picture lacks %q", want)
		}
	}
}

func TestAFewLargeErrorsDoNotFlattenTheRest(t *testing.T) {
	target := fit.NewRequest(format.Float32).Target
	r, err := record.Read(record.Embedded(), record.FileName("log"))
	if err != nil {
		t.Fatal(err)
	}
	p := &picture{Function: library.New(target).Add(function(t, "log"), r)}
	p.drawErrors(t.Context())
	const typical = 1e-7 // of an interval's width
	if share := p.Y.Norm(typical) - p.Y.Norm(-typical); share < 0.1 {
		t.Errorf("the typical errors take %.2g of the height", share)
	}
}
