package verify_test

import (
	"context"
	"errors"
	"testing"

	"github.com/oddmath/oddmath/core/fit"
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/verify"
)

func TestTheProofSeesASpoiledCoefficient(t *testing.T) {
	f, err := funcs.Find("exp")
	if err != nil {
		t.Fatal(err)
	}
	request := fit.NewRequest(format.Float16)
	r, err := fit.Function(t.Context(), request, f, nil)
	if err != nil {
		t.Fatal(err)
	}
	prove := func(ctx context.Context, v funcs.Variant, factor float64) (verify.Findings, error) {
		shapes := map[funcs.Variant]funcs.Shape{funcs.Scalar: r.Kernel(funcs.Scalar).Shape(), v: r.Kernel(v).Shape()}
		shapes[v].Polynomials[0].Coefficients[0] *= factor
		found, err := verify.Prove(ctx, f.For(request.Target), shapes, nil)
		return found[v], err
	}
	for _, v := range []funcs.Variant{funcs.Scalar, funcs.Permuting, funcs.TableFree} {
		stored := r.Kernel(v)
		if same, err := prove(t.Context(), v, 1); err != nil || same.Guard != stored.Guard ||
			len(same.Exceptions) != len(stored.Exceptions) {
			t.Errorf("%s: the stored kernel gives %+v (%v)", v, same, err)
		}
		if worse, err := prove(t.Context(), v, 1+0x1p-13); err != nil || worse.Guard <= stored.Guard {
			t.Errorf("%s: a slightly wrong kernel needs the error bound %d (%v)", v, worse.Guard, err)
		}
	}
	if _, err := prove(t.Context(), funcs.TableFree, 1.5); !errors.Is(err, verify.ErrWrong) {
		t.Errorf("a very wrong kernel gives %v", err)
	}
	stopped, stop := context.WithCancel(t.Context())
	stop()
	if _, err := prove(stopped, funcs.Scalar, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("an interrupted proof gives %v", err)
	}
}
