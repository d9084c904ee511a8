package fit

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/internal/core/bivariate"
)

func TestMeasuredErrorsStayWithinTheirBounds(t *testing.T) {
	single := func(f format.Format) Request {
		request := NewRequest(f)
		request.Arith = kernel.F32
		return request
	}
	small := NewRequest(format.Float32)
	small.Degree, small.MaxTableBytes = 5, 2048
	for _, request := range []Request{NewRequest(format.Float32), small, NewRequest(format.Float16), single(format.Float16), single(format.BFloat16)} {
		for _, f := range bivariate.All() {
			t.Run(f.Listed.Name+" "+request.String(), func(t *testing.T) {
				t.Parallel()
				r, err := Function(t.Context(), request, f.Listed, nil)
				if err != nil {
					t.Fatal(err)
				}
				for _, v := range f.Describe(request.Target).Variants()[:len(r.Kernels)] {
					k := f.Stored(request.Target, v, r.Kernel(v))
					var worst bivariate.Sample
					for _, s := range k.Measure(1024) {
						if !(math.Abs(s.Ulps) <= math.Abs(worst.Ulps)) {
							worst = s
						}
					}
					// The lower limit shows that something was measured, and that the bound is of use.
					if bound, size := k.Ulps(), math.Abs(worst.Ulps); !(size <= bound && size > bound/100) {
						t.Errorf("the %s kernel has the bound %.1f, and the worst sample %+v", v, bound, worst)
					}
				}
			})
		}
	}
}

func TestANarrowGuardIsRefused(t *testing.T) {
	request := NewRequest(format.Float32)
	for _, f := range bivariate.All() {
		r, err := Function(t.Context(), request, f.Listed, nil)
		if err != nil || len(r.Kernels) != 3 {
			t.Fatalf("%s: %v", f.Listed.Name, err)
		}
		for i := range r.Kernels {
			r.Kernels[i].Guard /= 2
			func() {
				defer func() {
					if err, _ := recover().(error); !errors.Is(err, bivariate.ErrNarrowGuard) || !strings.Contains(err.Error(), r.Kernels[i].Variant) {
						t.Errorf("with half the guard in the %s kernel of %s, assembly gave %v", r.Kernels[i].Variant, r.Function, err)
					}
				}()
				library.New(request.Target).Add(f.Listed, r)
			}()
			r.Kernels[i].Guard *= 2
		}
		// So is a guard that a changed coefficient has outgrown.
		for _, p := range r.Kernels[0].Polynomials {
			p.Pieces[0][1] *= 1 + 0x1p-20
			if err := f.Check(request.Target, r); !errors.Is(err, bivariate.ErrNarrowGuard) {
				t.Errorf("with a changed coefficient in %s, the check gave %v", r.Function, err)
			}
			p.Pieces[0][1] /= 1 + 0x1p-20
		}
	}
}

func TestTheAdviceForPairsWorks(t *testing.T) {
	for _, f := range []string{"pow", "atan2"} {
		request := NewRequest(format.Float32)
		request.Degree, request.MaxTableBytes = 1, 0
		for range 3 {
			_, err := Function(t.Context(), request, bivariate.Of(f).Listed, nil)
			if err == nil {
				break
			}
			advice := err.Error()[strings.LastIndex(err.Error(), ": ")+2:]
			_, _ = fmt.Sscanf(advice, "--degree %d", &request.Degree) // one of the two matches
			_, _ = fmt.Sscanf(advice, "--max-table-bytes %d", &request.MaxTableBytes)
		}
		if _, err := Function(t.Context(), request, bivariate.Of(f).Listed, nil); err != nil || request.Degree == 1 || request.MaxTableBytes == 0 {
			t.Errorf("%s with %s: %v", f, request, err)
		}
	}
}
