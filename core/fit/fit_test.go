package fit

import (
	"bytes"
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/record"
)

func function(t *testing.T, name string) *funcs.Function {
	t.Helper()
	f, err := funcs.Find(name)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func fitted(t *testing.T, request Request, name string) *record.Record {
	t.Helper()
	r, err := Function(t.Context(), request, function(t, name), nil)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func workedExample(degree int) Request {
	request := NewRequest(format.Format{ExpBits: 2, FracBits: 2})
	request.Direct, request.Degree = true, degree
	return request
}

func TestThePapersWorkedExample(t *testing.T) {
	r := fitted(t, workedExample(4), "ln")
	k := r.Kernel(funcs.Scalar)
	if p := k.Polynomials[0]; len(p.Pieces) != 1 || len(p.Pieces[0]) != 5 || k.Constraints != 10 || k.Margin <= 0 {
		t.Errorf("want one quartic through 10 intervals, got %+v", k)
	}
	if !slices.Equal(k.Exceptions, []record.Exception{{X: 1, Odd: 0}}) || r.SingletonCount != 1 {
		t.Errorf("want only the singleton x = 1, got %v", k.Exceptions)
	}
}

func TestNoSingleCubicServesTheWorkedExample(t *testing.T) {
	k := fitted(t, workedExample(3), "ln").Kernel(funcs.Scalar)
	if p := k.Polynomials[0]; len(p.Pieces) == 1 || len(p.Pieces[0]) > 4 || len(k.Exceptions) != 1 {
		t.Errorf("want pieces of degree 3 or less, got %+v", k)
	}
}

func TestLimitsAreKept(t *testing.T) {
	for _, name := range []string{"exp", "sinpi", "erf"} {
		request := NewRequest(format.Float16)
		request.Degree = 2
		d, r := function(t, name).For(request.Target), fitted(t, request, name)
		for i, k := range r.Kernels {
			for j, spec := range d.Specs(d.Variants()[i], k.TableBits) {
				if degree := spec.Degree(len(k.Polynomials[j].Pieces[0])); degree > request.Degree {
					t.Errorf("the %s kernel of %s has degree %d", k.Variant, name, degree)
				}
			}
		}
	}
}

func TestAFitDoesNotDependOnTheCoreCount(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	request := NewRequest(format.Format{ExpBits: 6, FracBits: 13})
	alone := fitted(t, request, "sinpi").Marshal()
	runtime.GOMAXPROCS(5)
	if !bytes.Equal(alone, fitted(t, request, "sinpi").Marshal()) {
		t.Error("the records differ")
	}
}

// The LP must earn its place: with a degree too low for comfort, it misses fewer intervals than
// the near-minimax polynomial that it starts from.
func TestTheLPImprovesOnItsStart(t *testing.T) {
	request := NewRequest(format.Float16)
	d := function(t, "exp").For(request.Target)
	k := newFitter(request, d, funcs.Scalar)
	c := candidate{shape: funcs.Shape{Polynomials: []funcs.Polynomial{start(d.Specs(funcs.Scalar, 0)[0], 0, 4, k.float)}}}
	c.accuracy, _ = k.measure(c.shape)
	after, err := k.fitScalar(t.Context(), c, nil)
	if err != nil {
		t.Fatal(err)
	}
	before := 0
	for _, r := range k.pullBack(c.shape, k.rounds(c.shape)[0], make([]int, len(after.constraints)), after.constraints)[0] {
		if math.Min(-r.Low, r.High) <= 0 {
			before++
		}
	}
	if after.misses >= before {
		t.Errorf("the start misses %d intervals, and the LP's polynomial %d", before, after.misses)
	}
}

// The shape that is chosen is one whose start alone would have been rejected for a dearer one.
func TestTheLPWinsAShapeThatItsStartWouldLose(t *testing.T) {
	request := NewRequest(format.BFloat16)
	k := fitted(t, request, "erf").Kernel(funcs.Scalar)
	if k.Start.Misses == 0 || len(k.Exceptions) != 0 {
		t.Errorf("the start missed %d intervals and the LP %d; want some and none", k.Start.Misses, len(k.Exceptions))
	}
}

func TestLatencyIsThatOfTheLongestChain(t *testing.T) {
	b := kernel.NewBuilder(kernel.F64, "")
	x := b.Param("x", b.Float)
	horner := x.Times(3).Plus(5).Mul(x).Plus(7).Mul(x).Plus(9)
	estrin := x.Times(3).Plus(5).Mul(x.Mul(x)).Add(x.Times(7).Plus(9))
	if latency(horner) != 12 || latency(estrin) != 8 {
		t.Errorf("got %v and %v cycles; want three fused steps and two", latency(horner), latency(estrin))
	}
	early, late := x.Times(9), x.Times(3).Plus(5).Mul(x.Mul(x))
	if first, second := latency(late.Add(early)), latency(early.Add(late)); first != 8 || second != 8 {
		t.Errorf("a sum of two products takes %v and %v cycles; want two fused steps in either order", first, second)
	}
}
