package fit

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/record"
	"github.com/oddmath/oddmath/internal/progress"
)

func updated(t *testing.T, stored *record.Record) (r *record.Record, said string) {
	var log strings.Builder
	r, err := Update(t.Context(), NewRequest(format.BFloat16), function(t, "exp10"), stored, progress.New(&log))
	if err != nil {
		t.Fatal(err)
	}
	return r, log.String()
}

func TestOnlyWhatIsOutOfDateIsDoneAgain(t *testing.T) {
	fresh, _ := updated(t, nil)
	if same, said := updated(t, fresh); same != fresh || said != "" {
		t.Errorf("a fresh record was worked on: %s", said)
	}
	for says, spoil := range map[string]func(*record.Record){
		"the stored permuting kernel is stale": func(r *record.Record) {
			r.Kernel(funcs.Permuting).Polynomials[0].Pieces[0][0] *= 2
		},
		"the stored scalar kernel is stale":    func(r *record.Record) { r.Hardest = nil },
		"the oracle or the prover has changed": func(r *record.Record) { r.Kernel(funcs.TableFree).Proof = "another" },
		"the stored retired kernel is gone":    func(r *record.Record) { r.Kernel(funcs.TableFree).Variant = "retired" },
		"":                                     func(r *record.Record) { r.Kernels = r.Kernels[:2] },
	} {
		stored, err := record.Parse(fresh.Marshal())
		if err != nil {
			t.Fatal(err)
		}
		spoil(stored)
		r, said := updated(t, stored)
		if !bytes.Equal(r.Marshal(), fresh.Marshal()) || !strings.Contains(said, says) ||
			strings.Count(said, "\n") != min(len(says), 1) {
			t.Errorf("want the fresh record and one line with %q, got %q", says, said)
		}
	}
}

// A kernel that is kept is not fitted again: this one is not what a fit would give.
func TestVersion1IsProvedAndKept(t *testing.T) {
	old, err := record.Read(os.DirFS("../record/testdata"), "version1.json")
	if err != nil {
		t.Fatal(err)
	}
	old.Kernels[0].Solves = 99
	old.Kernels[1].Polynomials[0].Pieces[0][0] *= 2
	r, said := updated(t, old)
	if r.Version != record.Version || r.Kernels[0].Solves != 99 ||
		!strings.Contains(said, "permuting kernel does not fit today's design") {
		t.Errorf("got %s after %q", r.Marshal(), said)
	}
	r.Kernels = r.Kernels[:1]
	if again, _ := updated(t, r); again.Kernels[0].Solves != 99 || len(again.Kernels) == 1 {
		t.Error("adding kernels changed the scalar one")
	}
}
