package proof_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/oddmath/oddmath/core/fit"
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/proof"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
)

// assembled fits a function in float16, from nothing.
func assembled(t *testing.T, name string) *library.Function {
	t.Helper()
	f, err := funcs.Find(name)
	if err != nil {
		t.Fatal(err)
	}
	request := fit.NewRequest(format.Float16)
	l := library.New(request.Target)
	for _, result := range f.Results() {
		r, err := fit.Function(t.Context(), request, result, nil)
		if err != nil {
			t.Fatal(err)
		}
		l.Add(result, r)
	}
	return l.All()[len(l.All())-1]
}

// spoil makes a function return its first argument wherever that is a given pattern.
func spoil(f *kernel.Func, pattern uint64) {
	x := f.Params[0]
	wrong := x
	if f.Body.Result.Type == kernel.Tuple {
		wrong = x.Results(x)
	}
	f.Body = f.Body.Unless(kernel.Return(x.To(kernel.U32).Equal(x.To(kernel.U32).Int(pattern)), wrong, ""))
}

func TestEachCertifierSeesOneWrongInputInWhatIsPrinted(t *testing.T) {
	const one = 0x3C00
	for _, name := range []string{"exp", "sincos", "hypot"} {
		f := assembled(t, name)
		certify := func() error {
			failures, err := proof.Certify(t.Context(), f, []funcs.Variant{funcs.Scalar}, nil)
			return errors.Join(err, failures.First())
		}
		if err := certify(); err != nil {
			t.Fatal(err)
		}
		spoil(f.Plain, one)
		if err := certify(); !errors.Is(err, proof.ErrWrong) || !strings.Contains(err.Error(), "kernel of "+name) {
			t.Errorf("with a wrong result at 1, %s gives %v", name, err)
		}
	}
}

func TestTheSweepSeesAWrongVectorKernel(t *testing.T) {
	f := assembled(t, "exp")
	before := proof.Fingerprint(f, funcs.Permuting)
	body := f.Vectors[funcs.Permuting].ByRows
	body.Usual.Stored[0] = body.Special.Stored[0].With(body.Loaded[0])
	failures, err := proof.Certify(t.Context(), f, f.Variants(), nil)
	if err != nil || len(failures) != 1 || !errors.Is(failures[funcs.Permuting].Err, proof.ErrWrong) {
		t.Errorf("got %v (%v)", failures, err)
	}
	if proof.Fingerprint(f, funcs.Permuting) == before {
		t.Error("the fingerprint does not cover the printed graph")
	}
}
