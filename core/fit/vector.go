package fit

import (
	"context"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/survey"
	"github.com/oddmath/oddmath/core/internal/sweep"
	"github.com/oddmath/oddmath/core/record"
)

// addVectors fits the vector kernels that the record lacks. It leaves none at all if the request
// has no room for one that is always needed.
func (j *job) addVectors(ctx context.Context) error {
	vectors := j.d.Variants()[1:]
	searched := map[funcs.Variant][]candidate{}
	for _, v := range vectors {
		if j.record.Kernel(v) != nil {
			continue
		}
		k := newFitter(j.request, j.d, v)
		candidates, err := k.candidates(ctx)
		if err != nil {
			return err
		}
		searched[v] = candidates
		if rival := v.Replaces(); rival != v {
			rivals, known := searched[rival]
			if !known { // it was stored
				if rivals, err = newFitter(j.request, j.d, rival).candidates(ctx); err != nil {
					return err
				}
			}
			if !fasterInPairs(candidates, rivals) {
				continue
			}
		}
		if len(candidates) == 0 {
			for _, v := range vectors {
				j.drop(v)
			}
			return nil
		}
		fitted, err := k.fitVector(ctx, candidates[0])
		if err != nil {
			return err
		}
		j.put(fitted)
	}
	return nil
}

// fasterInPairs reports whether the best kernel in pairs takes fewer instructions an element than
// the one in float64 lanes, which also has two conversions.
func fasterInPairs(candidates, rivals []candidate) bool {
	const loop, conversions, pairTest = 8, 2, 2
	if len(candidates) == 0 || len(rivals) == 0 {
		return false
	}
	return candidates[0].cost+loop+pairTest < float64(2*(rivals[0].cost+loop+conversions))
}

// fitVector minimises the largest error on the sample.
func (k *fitter) fitVector(ctx context.Context, c candidate) (record.Kernel, error) {
	shape, worst := c.shape, c.accuracy.worst
	corrected, solves, err := k.correct(shape, k.sample, float64(2*worst)+0x1p-40)
	if err != nil {
		return record.Kernel{}, err
	}
	// In float32 lanes, rounding the corrected coefficients can undo the gain.
	if a, _ := k.measure(corrected); a.worst <= 1.25*worst { // only a scalar kernel's bound can fail
		shape, worst = corrected, a.worst
	}
	guard, err := k.vectorGuard(ctx, shape)
	stored := record.NewKernel(k.variant, shape)
	stored.Guard, stored.Constraints, stored.Solves, stored.Margin = guard, len(k.sample), solves, record.Number(-float32(worst))
	return stored, err
}

// vectorGuard returns the least guard. In a wide format it looks only at a spread of inputs and at
// the worst places, and the proof widens it if it must.
func (k *fitter) vectorGuard(ctx context.Context, shape funcs.Shape) (uint64, error) {
	f := k.request.Format
	batches := sweep.Every(f, 1)
	if f.Width() >= SlowWidth {
		batches = k.withWorstPlaces(sweep.Every(f, 13), shape)
	}
	found, err := survey.Needs(ctx, k.d, k.variant, shape, batches, nil)
	return found.Guard, err
}
