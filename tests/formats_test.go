package tests

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/oddmath/oddmath/core/corpus"
	"github.com/oddmath/oddmath/core/fit"
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/internal/lanes"
)

// everyFormat returns the IEEE-style formats, the named ones, and those saturating.
func everyFormat() []format.Format {
	all := format.AllIEEE()
	for _, named := range format.AllNamed() {
		if named.Kind != format.IEEE {
			all = append(all, named.Format)
		}
		if named.Kind != format.Finite {
			named.Saturating = true
			all = append(all, named.Format)
		}
	}
	return all
}

// deepRequests are every format of up to 20 bits and six wider ones; the same in float32
// arithmetic where that is allowed; and the named formats of up to 8 bits without lookup tables.
func deepRequests() []fit.Request {
	wider := []string{"e2m19", "e3m20", "e4m17", "e5m15", "e7m14", "e8m12"}
	var requests []fit.Request
	for _, f := range everyFormat() {
		named := f.Saturating || slices.ContainsFunc(format.AllNamed(), func(n format.Named) bool { return n.Format == f })
		if f.Width() > 20 && !slices.Contains(wider, f.String()) {
			continue
		}
		request := fit.NewRequest(f)
		single, polynomial := request, request
		single.Arith, polynomial.Degree = kernel.F32, 8
		if requests = append(requests, request); single.Validate() == nil {
			requests = append(requests, single)
		}
		if named && f.Width() <= 8 {
			requests = append(requests, polynomial)
		}
	}
	return requests
}

// someRequests returns so many of them in each tier, and all in the deep one.
func someRequests(counts map[string]int) []fit.Request {
	requests := deepRequests()
	if tier == "deep" {
		return requests
	}
	rand.New(rand.NewPCG(9, 10)).Shuffle(len(requests), func(i, j int) {
		requests[i], requests[j] = requests[j], requests[i]
	})
	return slices.DeleteFunc(requests, func(r fit.Request) bool { return r.Format.Width() > 17 })[:counts[tier]]
}

// TestEveryFormat fits from nothing, and then interprets the finished entry points on every input.
// That is a second check beside the proof: it shares neither its analysis nor its expected results.
func TestEveryFormat(t *testing.T) {
	for _, request := range someRequests(map[string]int{"": 2, "ci": 4}) {
		t.Run(request.String(), func(t *testing.T) {
			t.Parallel()
			l := library.New(request.Target)
			for _, f := range ofOneArgument(some(t)) {
				t.Run(f.Name, func(t *testing.T) {
					r, err := fit.Function(t.Context(), request, f, nil)
					must(t, err)
					interpret(t, l, l.Add(f, r))
				})
			}
		})
	}
}

func interpret(t *testing.T, l *library.Library, f *library.Function) {
	b := kernel.NewBuilder(l.Arith, "")
	x := b.Param("x", l.Element)
	call := func(entry *kernel.Func, args ...*kernel.Node) *kernel.Node {
		return b.Import(b.Call(entry, args...), nil)
	}
	var roots []*kernel.Node
	for _, m := range format.Modes() {
		roots = append(roots, call(f.Mode, x, b.Literal(kernel.Mode, uint64(m))))
	}
	plain := call(f.Plain, x)
	roots = append(roots, call(f.Odd, x), plain)
	for _, loop := range f.Loops {
		take := func(n *kernel.Node) *kernel.Node {
			return b.Import(n, map[*kernel.Node]*kernel.Node{loop.Input: b.Param("x", loop.Input.Type)})
		}
		roots = append(roots, take(loop.Unusual).Select(take(loop.Hard).Select(plain, take(loop.Full)), take(loop.Quick)))
	}
	inputs := new(lanes.Register)
	program := kernel.Compile(map[string]*lanes.Register{"x": inputs}, roots...)
	for first := uint64(0); first < l.Format.Patterns(); first += lanes.Size {
		for lane := range inputs.Words() {
			inputs.Words()[lane] = (first + uint64(lane)) % l.Format.Patterns()
		}
		out := program.Run()
		for lane := range lanes.Size {
			want := corpus.NewCase(f.Function.Function, l.Target, uint32(inputs.At(lane)))
			got := corpus.Case{Input: want.Input, Odd: out[format.ModeCount].At(lane)}
			for m := range got.Results {
				got.Results[m] = uint32(out[m].At(lane))
			}
			wrongNearest := slices.IndexFunc(out[format.ModeCount+1:], func(r *lanes.Register) bool {
				return r.At(lane) != uint64(want.Results[0])
			})
			if got != want || wrongNearest >= 0 {
				t.Errorf("%s: got %x, want %x; the first wrong kernel that rounds to nearest is number %d", f.Name, got,
					want, wrongNearest)
				return
			}
		}
	}
}
