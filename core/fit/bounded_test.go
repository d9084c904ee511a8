package fit

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
)

var bounded = slices.DeleteFunc(funcs.Catalogue(), func(f *funcs.Function) bool { return f.Certifier() != funcs.ByBound })

func TestMeasuredErrorsStayWithinTheirBounds(t *testing.T) {
	single := func(f format.Format) Request {
		request := NewRequest(f)
		request.Arith = kernel.F32
		return request
	}
	small := NewRequest(format.Float32)
	small.Degree, small.MaxTableBytes = 5, 2048
	requests := []Request{NewRequest(format.Float32), single(format.BFloat16)}
	if os.Getenv("ODDMATH_TESTS") == "deep" {
		requests = append(requests, small, NewRequest(format.Float16), single(format.Float16))
	}
	for _, request := range requests {
		for _, f := range bounded {
			t.Run(f.Name+" "+request.String(), func(t *testing.T) {
				t.Parallel()
				r, err := Function(t.Context(), request, f, nil)
				if err != nil {
					t.Fatal(err)
				}
				for _, v := range f.For(request.Target).Variants()[:len(r.Kernels)] {
					k := f.For(request.Target).Bounded(v, r.Kernel(v).Shape())
					var worst derive.Sample
					for _, s := range k.Measure(1024) {
						if !(math.Abs(s.Ulps) <= math.Abs(worst.Ulps)) {
							worst = s
						}
					}
					// The lower limit shows that something was measured, and that the bound is of use.
					if bound, size := k.InUlps(k.MustBound()), math.Abs(worst.Ulps); !(size <= bound && size > bound/100) {
						t.Errorf("the %s kernel has the bound %.1f, and the worst sample %+v", v, bound, worst)
					}
				}
			})
		}
	}
}

func TestANarrowRoundingTestIsRefused(t *testing.T) {
	request := NewRequest(format.Float32)
	for _, f := range bounded {
		r, err := Function(t.Context(), request, f, nil)
		if err != nil || len(r.Kernels) != 4 {
			t.Fatalf("%s: %v", f.Name, err)
		}
		for i := range r.Kernels {
			r.Kernels[i].Guard /= 2
			func() {
				defer func() {
					if err, _ := recover().(error); !errors.Is(err, derive.ErrNarrowTest) ||
						!strings.Contains(err.Error(), r.Kernels[i].Variant) {
						t.Errorf("with half the error bound in the %s kernel of %s, assembly gave %v",
							r.Kernels[i].Variant, r.Function, err)
					}
				}()
				library.New(request.Target).Add(f, r)
			}()
			r.Kernels[i].Guard *= 2
		}
		// So is an error bound that a changed coefficient has outgrown.
		for _, p := range r.Kernels[0].Polynomials {
			p.Pieces[0][1] *= 1 + 0x1p-20
			if err := f.For(request.Target).Bounded(funcs.Scalar, r.Kernels[0].Shape()).
				Check(r.Kernels[0].Guard); !errors.Is(err, derive.ErrNarrowTest) {
				t.Errorf("with a changed coefficient in %s, the check gave %v", r.Function, err)
			}
			p.Pieces[0][1] /= 1 + 0x1p-20
		}
	}
}

// With the polynomial 1 the builder folds a product away, so no step stands for it.
func TestTheBoundCoversAPolynomialThatIsFoldedAway(t *testing.T) {
	shape := funcs.Shape{TableBits: 7, Polynomials: []funcs.Polynomial{{Coefficients: []float64{1}}}}
	k := function(t, "atan2").For(NewRequest(format.Float32).Target).Bounded(funcs.Scalar, shape)
	var worst float64
	for _, s := range k.Measure(4096) {
		worst = max(worst, math.Abs(s.Ulps))
	}
	if bound := k.InUlps(k.MustBound()); worst < 1e10 || bound < worst || bound > 8*worst {
		t.Errorf("the bound is %.3g ulps, and the worst sample %.3g", bound, worst)
	}
}

func TestTheAdviceForTwoArgumentsWorks(t *testing.T) {
	for _, f := range []string{"pow", "atan2"} {
		request := NewRequest(format.Float32)
		request.Degree, request.MaxTableBytes = 1, 0
		for range 3 {
			_, err := Function(t.Context(), request, function(t, f), nil)
			if err == nil {
				break
			}
			advice := err.Error()[strings.LastIndex(err.Error(), ": ")+2:]
			_, _ = fmt.Sscanf(advice, "--degree %d", &request.Degree) // one of the two matches
			_, _ = fmt.Sscanf(advice, "--max-table-bytes %d", &request.MaxTableBytes)
		}
		if _, err := Function(t.Context(), request, function(t, f), nil); err != nil || request.Degree == 1 ||
			request.MaxTableBytes == 0 {
			t.Errorf("%s with %s: %v", f, request, err)
		}
	}
}
