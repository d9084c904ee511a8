// Package proof runs what is printed for a function, on every input, against the oracle. It is the
// last step of every fit, and it believes nothing that the steps before it found.
package proof

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/sweep"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/internal/fingerprint"
	"github.com/oddmath/oddmath/internal/progress"
)

// ErrWrong marks a result that is wrong, or that may be.
var ErrWrong = errors.New("wrong result")

// Fingerprint identifies the code of the prover, and of one function's oracle.
func Fingerprint(f *funcs.Function) string {
	return fingerprint.Prover.Of("oracle", f.Name, "proof.Sweep")
}

// Failure is where a kernel is not proved.
type Failure struct {
	Batches []uint32 // in order; nil if there are too many
	Err     error    // describes the first
}

// maxFailures is the number of failed batches at which a kernel is given up.
const maxFailures = 1 << 16

// A checker proves one kernel on the inputs that are loaded.
type checker interface {
	passes() bool
	// explain follows a batch that does not pass.
	explain() error
}

type prover struct {
	*sweep.Inputs
	checkers []checker
	failures []Failure
	counts   []atomic.Int64 // of all workers' failures
}

var errHopeless = errors.New("every kernel has failed")

func (p *prover) Visit(batch uint32) error {
	return p.Each(batch, func(uint32) error {
		err := errHopeless
		for i, c := range p.checkers {
			if p.counts[i].Load() > maxFailures {
				continue
			}
			if err = nil; c.passes() {
				continue
			}
			failure := &p.failures[i]
			if failure.Err == nil {
				failure.Err = c.explain()
			}
			failure.Batches = append(failure.Batches, batch)
			p.counts[i].Add(1)
		}
		return err
	})
}

// Sweep proves some of a function's kernels, and returns those that fail. The scalar kernel is
// every entry point in every mode, at the target's own format.
func Sweep(ctx context.Context, f *library.Function, variants []funcs.Variant, report *progress.Reporter) (map[funcs.Variant]Failure, error) {
	if err := f.Validate(); err != nil {
		return nil, err
	}
	counts := make([]atomic.Int64, len(variants))
	workers, err := sweep.Run(ctx, sweep.Every(f.Target.Format, 1), report, f.Name+": proof", func() *prover {
		p := &prover{Inputs: sweep.NewInputs(f.Description), failures: make([]Failure, len(variants)), counts: counts}
		for _, v := range variants {
			if v == funcs.Scalar {
				p.checkers = append(p.checkers, newScalarChecker(p.Inputs, f))
			} else {
				p.checkers = append(p.checkers, newVectorChecker(p.Inputs, f, v))
			}
		}
		return p
	})
	if err != nil && !errors.Is(err, errHopeless) {
		return nil, err
	}
	failures := map[funcs.Variant]Failure{}
	for i, v := range variants {
		var all Failure
		for _, w := range workers {
			if found := w.failures[i]; found.Err != nil {
				if all.Err == nil || found.Batches[0] < slices.Min(all.Batches) {
					all.Err = fmt.Errorf("%w in the %s kernel of %s: %w", ErrWrong, v, f.Name, found.Err)
				}
				all.Batches = append(all.Batches, found.Batches...)
			}
		}
		slices.Sort(all.Batches)
		if all.Batches = slices.Compact(all.Batches); counts[i].Load() > maxFailures {
			all.Batches = nil
		}
		if all.Err != nil {
			failures[v] = all
		}
	}
	return failures, nil
}
