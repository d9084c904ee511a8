package exhaustive_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/exhaustive"
	"github.com/oddmath/oddmath/core/internal/proof"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/record"
)

var target = funcs.Target{Format: format.Float32, Arith: kernel.F32}

const stride = 4099

func stored(t *testing.T, name string) (*funcs.Description, *record.Record) {
	t.Helper()
	f, findErr := funcs.Find(name)
	r, readErr := record.Read(record.EmbeddedFor("--arith float32"), record.FileName(name))
	if err := errors.Join(findErr, readErr); err != nil {
		t.Fatal(err)
	}
	return f.For(target), r
}

func TestTheStoredRecordsAreFresh(t *testing.T) {
	for _, f := range funcs.CatalogueFor(target) {
		if f.Parts == nil && !exhaustive.IsFresh(stored(t, f.Name)) {
			t.Errorf("the record of %s is stale; run emit --arith float32 --records core/record/float32-arith", f.Name)
		}
	}
}

func TestAChangedRecordIsStale(t *testing.T) {
	for name, change := range map[string]func(*record.Kernel){
		"bound":       func(k *record.Kernel) { k.Paths[0].Bound /= 2 },
		"coefficient": func(k *record.Kernel) { k.Paths[0].Polynomials[0][0] *= 2 },
		"polynomials": func(k *record.Kernel) { k.Paths[0].Polynomials = nil },
		"halvings":    func(k *record.Kernel) { k.Paths[0].Halvings = 40 },
		"paths":       func(k *record.Kernel) { k.Paths = k.Paths[:1] },
	} {
		d, r := stored(t, "exp")
		if change(&r.Kernels[0]); exhaustive.IsFresh(d, r) {
			t.Errorf("a change of its %s is not noticed", name)
		}
	}
}

func TestASampleFindsNoMoreThanTheSweepDid(t *testing.T) {
	for _, name := range []string{"exp", "cos", "log1p"} {
		d, r := stored(t, name)
		found, err := exhaustive.Check(t.Context(), library.New(target).Add(d.Function, r), stride, nil)
		if err != nil {
			t.Fatal(err)
		}
		if first := r.Kernels[0].Paths[0]; !(found.Errors[0] > float64(first.Measured)/4 && found.Errors[0] <= float64(first.Measured)) {
			t.Errorf("%s: a sample finds %v of the bound, and the record has %v", name, found.Errors[0], first.Measured)
		}
	}
}

func TestABoundBelowTheRealErrorFails(t *testing.T) {
	for place := range 2 {
		d, r := stored(t, "sin")
		path := &r.Kernels[0].Paths[place]
		path.Bound = record.Number(math.Ldexp(float64(path.Bound), math.Ilogb(float64(path.Measured))-2))
		_, err := exhaustive.Check(t.Context(), library.New(target).Add(d.Function, r), stride, nil)
		if !errors.Is(err, proof.ErrWrong) || !strings.Contains(err.Error(), "times its derived bound") {
			t.Errorf("fast path %d: got %v", place+1, err)
		}
	}
}

// The rule of tanh for a tiny x is wrong for erf.
func TestAWrongRuleFails(t *testing.T) {
	d, r := stored(t, "tanh")
	erf, _ := stored(t, "erf")
	impostor := *d.Function
	impostor.Function = erf.Function.Function
	_, err := exhaustive.Check(t.Context(), library.New(target).Add(&impostor, r), stride, nil)
	if !errors.Is(err, proof.ErrWrong) || !strings.Contains(err.Error(), "the special value or rule at") {
		t.Errorf("got %v", err)
	}
}
