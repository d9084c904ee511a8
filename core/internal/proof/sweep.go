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
	"github.com/oddmath/oddmath/internal/progress"
)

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

// bySweep runs what is printed on every input, against the oracle. The scalar kernel is every entry
// point in every mode, at the target's own format.
type bySweep struct{}

func (bySweep) Certify(ctx context.Context, f *library.Function, variants []funcs.Variant,
	report *progress.Reporter) (Failures, error) {
	return sweepResults(ctx, f, variants, report)
}

func sweepResults(ctx context.Context, f *library.Function, variants []funcs.Variant,
	report *progress.Reporter) (failures Failures, err error) {
	for i, result := range f.Results() {
		if failures, err = sweepResult(ctx, f, i, result.For(f.Target), variants, report); err != nil || len(failures) > 0 {
			break
		}
	}
	return failures, err
}

// sweepResult takes the place of one of the function's results, and the description that has its oracle.
func sweepResult(ctx context.Context, f *library.Function, result int, d *funcs.Description, variants []funcs.Variant,
	report *progress.Reporter) (Failures, error) {
	if err := d.Validate(); err != nil {
		return nil, err
	}
	counts := make([]atomic.Int64, len(variants))
	workers, err := sweep.Run(ctx, sweep.Every(f.Target.Format, 1), report, f.Name+": proof", func() *prover {
		p := &prover{Inputs: sweep.NewInputs(d), failures: make([]Failure, len(variants)), counts: counts}
		for _, v := range variants {
			if v == funcs.Scalar {
				p.checkers = append(p.checkers, newScalarChecker(p.Inputs, f, result))
			} else {
				p.checkers = append(p.checkers, newVectorChecker(p.Inputs, f, v, result))
			}
		}
		return p
	})
	if err != nil && !errors.Is(err, errHopeless) {
		return nil, err
	}
	failures := Failures{}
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
