// Package proof certifies what is printed for a function, in one of two ways. It is the last step of
// every fit, and it believes nothing that the steps before it found.
package proof

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/record"
	"github.com/oddmath/oddmath/internal/fingerprint"
	"github.com/oddmath/oddmath/internal/progress"
)

// Certifier checks some of a function's kernels, and returns those that fail.
type Certifier interface {
	Certify(ctx context.Context, f *library.Function, variants []funcs.Variant, report *progress.Reporter) (Failures, error)
}

var certifiers = map[funcs.Certifier]Certifier{funcs.BySweep: bySweep{}, funcs.ByBound: byBound{}}

// Certify has the function's own certifier check some of its kernels.
func Certify(ctx context.Context, f *library.Function, variants []funcs.Variant, report *progress.Reporter) (Failures,
	error) {
	return certifiers[f.Certifier()].Certify(ctx, f, variants, report)
}

// ErrWrong marks a result that is wrong, or that may be.
var ErrWrong = errors.New("wrong result")

// Failure is where a kernel is not proved.
type Failure struct {
	Batches []uint32 // in order; nil if there are too many
	Err     error    // describes the first
}

// Failures are those of a function's kernels.
type Failures map[funcs.Variant]Failure

// First returns the error of the first variant that failed, or nil.
func (all Failures) First() error {
	if len(all) == 0 {
		return nil
	}
	return all[slices.Min(slices.Collect(maps.Keys(all)))].Err
}

// Fingerprint identifies what a sweep of one kernel rests on: the graphs that are printed, the source of
// the prover, and that of the function's oracle.
func Fingerprint(f *library.Function, v funcs.Variant) string {
	text := kernel.Hash(f.Printed(v)...)
	for _, result := range f.Results() {
		text += fingerprint.Prover.Of("oracle", result.Name, "proof.sweepResults")
	}
	if f.Definition != "" {
		text += f.Defined().Fingerprint()
	}
	return fmt.Sprintf("%.16x", sha256.Sum256([]byte(text)))
}

// Combined assembles a function of several results from the records of its parts. It also returns the
// variants that the function then has, and the fingerprint of them all.
func Combined(target funcs.Target, f *funcs.Function, parts []*record.Record) (assembled *library.Function,
	variants []funcs.Variant, hash string) {
	l := library.New(target)
	for i, part := range f.Parts {
		l.Add(part, parts[i])
	}
	assembled = l.Add(f, nil)
	variants = append([]funcs.Variant{funcs.Scalar}, slices.Sorted(maps.Keys(assembled.Vectors))...)
	for _, v := range variants {
		hash += Fingerprint(assembled, v)
	}
	return assembled, variants, hash
}
