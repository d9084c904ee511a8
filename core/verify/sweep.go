// Package verify sweeps kernels over every input of a format, on all cores, against the oracle.
package verify

import (
	"context"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/internal/lanes"
	"github.com/oddmath/oddmath/internal/progress"
)

// chunk is the number of magnitudes that a worker takes at a time.
const chunk = 1 << 16

// A worker examines runs of consecutive magnitudes, at most a batch long.
type worker interface {
	visit(first uint32, n int) error
}

// sweep shares out all magnitudes of a format, and returns the workers with what they found.
func sweep[W worker](ctx context.Context, f format.Format, report *progress.Reporter, label string, newWorker func() W) ([]W, error) {
	magnitudes := uint64(f.SignBit())
	task := report.Start(label, int64(magnitudes))
	defer task.End()
	workers := make([]W, min(uint64(runtime.GOMAXPROCS(0)), (magnitudes+chunk-1)/chunk))
	group, ctx := errgroup.WithContext(ctx)
	var taken atomic.Uint64
	for i := range workers {
		workers[i] = newWorker()
		group.Go(func() error {
			for start := taken.Add(chunk) - chunk; start < magnitudes && ctx.Err() == nil; start = taken.Add(chunk) - chunk {
				end := min(start+chunk, magnitudes)
				for first := start; first < end; first += lanes.Size {
					if err := workers[i].visit(uint32(first), int(min(end-first, lanes.Size))); err != nil {
						return err
					}
				}
				task.Add(int64(end - start))
			}
			return ctx.Err()
		})
	}
	return workers, group.Wait()
}

// loadValues sets a register to the values of n consecutive patterns, and repeats the last.
func loadValues(x *lanes.Register, f format.Format, first uint32, n int) []float64 {
	values := x.Floats()[:n]
	f.Values(values, first)
	if n < lanes.Size {
		x.Load(values)
	}
	return values
}
