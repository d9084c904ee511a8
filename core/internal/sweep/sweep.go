// Package sweep takes the inputs of a format to the interpreter, a batch at a time, on all cores,
// with the oracle's results beside them.
package sweep

import (
	"context"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/internal/lanes"
	"github.com/oddmath/oddmath/internal/progress"
)

// Batches is a set of batches. A batch is lanes.Size consecutive magnitudes, or all that the format
// has, with both signs. It goes by its first magnitude.
type Batches struct {
	Format format.Format
	Count  int
	First  func(i int) uint32
}

// Every returns one batch in each run of stride batches. With a stride of 1 that is every input.
func Every(f format.Format, stride int) Batches {
	step := stride * lanes.Size
	return Batches{f, int((int64(f.SignBit()) + int64(step) - 1) / int64(step)), func(i int) uint32 {
		return uint32(i) * uint32(step)
	}}
}

// Only returns the listed batches.
func Only(f format.Format, firsts []uint32) Batches {
	return Batches{f, len(firsts), func(i int) uint32 { return firsts[i] }}
}

// A Worker examines batches.
type Worker interface {
	Visit(first uint32) error
}

// Run shares out the batches, and returns the workers with what they found.
func Run[W Worker](ctx context.Context, batches Batches, report *progress.Reporter, label string,
	newWorker func() W) ([]W, error) {
	const share = 256 // the batches that a worker takes at a time
	task := report.Start(label, int64(batches.Count))
	defer task.End()
	workers := make([]W, min(runtime.GOMAXPROCS(0), (batches.Count+share-1)/share))
	group, ctx := errgroup.WithContext(ctx)
	var taken atomic.Int64
	for i := range workers {
		workers[i] = newWorker()
		group.Go(func() error {
			for start := int(taken.Add(share)) - share; start < batches.Count &&
				ctx.Err() == nil; start = int(taken.Add(share)) - share {
				end := min(start+share, batches.Count)
				for batch := start; batch < end; batch++ {
					if err := workers[i].Visit(batches.First(batch)); err != nil {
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
