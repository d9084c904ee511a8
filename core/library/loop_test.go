package library_test

import (
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/oddmath/oddmath/core/fit"
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/core/store"
)

// These tests hold what keeps a loop quick on unusual data. They look at its values, and time nothing.

func assembled(t *testing.T, target format.Format, names ...string) *library.Library {
	t.Helper()
	functions := slices.DeleteFunc(funcs.Catalogue(), func(f *funcs.Function) bool { return !slices.Contains(names, f.Name) })
	s := store.Store{Request: fit.NewRequest(target)}
	if target != format.Float32 { // whose records are embedded
		s.Dir = t.TempDir()
	}
	records, err := s.Records(t.Context(), functions)
	if err != nil || len(records) != len(names) {
		t.Fatalf("%d records for %v: %v", len(records), names, err)
	}
	l := library.New(s.Request.Target)
	for i, f := range functions {
		l.Add(f, records[i])
	}
	return l
}

// subnormalSteps returns a test of whether, on some elements, a product, quotient or root of a loop has a subnormal operand or result.
func subnormalSteps(body *kernel.LoopBody) func(elements ...uint64) bool {
	slow := []kernel.Op{kernel.Mul, kernel.MulAdd, kernel.MulSub, kernel.NegMulAdd, kernel.Div, kernel.Sqrt}
	var values []*kernel.Node
	kernel.Walk(func(n *kernel.Node) {
		if n.Type.IsFloat() && slices.Contains(slow, n.Op) {
			values = append(append(values, n), n.Args...)
		}
	}, body.Roots()...)
	all := &kernel.Func{Params: body.Inputs, Body: kernel.Block{Result: values[0].Results(values[1:]...)}}
	return func(elements ...uint64) bool {
		return slices.ContainsFunc(all.Evaluate(elements...), func(bits uint64) bool {
			size := math.Abs(body.Lane.Decode(bits))
			return size > 0 && size < format.Pow2(1-body.Lane.Bias())
		})
	}
}

// expectNoSubnormalSteps tries each loop on patterns that are evenly spread between two magnitudes, with each of some signs.
func expectNoSubnormalSteps(t *testing.T, l *library.Library, from, to float64, signs ...float64) {
	t.Helper()
	const tries = 150
	first, last := l.Format.Round(from, format.ToZero), l.Format.Round(to, format.ToZero)
	for _, f := range l.Functions {
		for v, vector := range f.Vectors {
			meetsOne := subnormalSteps(vector.ByRows)
			for _, sign := range signs {
				for pattern := first; pattern <= last; pattern += 1 + (last-first)/tries {
					if x := sign * l.Format.Value(pattern); meetsOne(uint64(l.Format.Round(x, format.ToZero))) {
						t.Errorf("the %s kernel of %s in %s has a subnormal step at %v", v, f.Name, l.Format, x)
						break
					}
				}
			}
		}
	}
}

func TestPowersOfEHaveNoSubnormalStepsOnLargeArguments(t *testing.T) {
	for _, target := range []format.Format{format.BFloat16, format.Float16} {
		l := assembled(t, target, "exp", "expm1", "sigmoid", "silu", "softplus", "gelu")
		expectNoSubnormalSteps(t, l, 8, 128, 1, -1)
		expectNoSubnormalSteps(t, l, 128, math.Inf(1), 1, -1)
	}
	expectNoSubnormalSteps(t, assembled(t, format.Float32, "exp", "sigmoid", "silu", "softplus"), 60, 110, -1)
	expectNoSubnormalSteps(t, assembled(t, format.Float32, "softplus"), 300, 400, 1, -1)
}

func TestCbrtHasNoSubnormalStepsOnSubnormalArguments(t *testing.T) {
	expectNoSubnormalSteps(t, assembled(t, format.Float32, "cbrt"), 0x1p-149, 0x1p-126, 1, -1)
}

func TestFloat16HypotOfInfinityOrNaNHasNoSubnormalSteps(t *testing.T) {
	half := format.Float16
	for v, vector := range assembled(t, half, "hypot").Functions[0].Vectors {
		for _, x := range []float64{math.Inf(1), math.NaN()} {
			if subnormalSteps(vector.ByRows)(uint64(half.Round(x, format.ToZero)), uint64(half.Round(1, format.ToZero))) {
				t.Errorf("the %s kernel has one at %v, 1", v, x)
			}
		}
	}
}

func TestTheFloat64FallbackKernelsServeEachOfTheirRanges(t *testing.T) {
	ranges := map[string][]float64{"log": {1, 0x1.7p-1050}, "log1p": {-0x1.7p-50, 0x1.7p60, 0x1.7p900}, "expm1": {-36.5, 709.5}}
	for _, f := range assembled(t, format.Float64, slices.Collect(maps.Keys(ranges))...).Functions {
		loop := f.Loops[funcs.Fallback]
		lane := &kernel.Func{Params: []*kernel.Node{loop.Input}, Body: kernel.Block{Result: loop.Hard.Results(loop.Full)}}
		for _, x := range ranges[f.Name] {
			got, want := lane.Evaluate(math.Float64bits(x)), oracle.WideAt(f.Oracle(), oracle.Point{x}).InEachMode()[format.ToNearestEven]
			if got[0] != 0 {
				t.Errorf("%s(%x) is left to the scalar function", f.Name, x)
			} else if got[1] != want {
				t.Errorf("%s(%x) is %#x, not %#x", f.Name, x, got[1], want)
			}
		}
	}
}
