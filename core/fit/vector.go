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
		candidates, err := k.candidates(ctx, searchEffort)
		if err != nil {
			return err
		}
		searched[v] = candidates
		if rival := v.Replaces(); rival != v {
			rivals, known := searched[rival]
			if !known { // it was stored
				if rivals, err = newFitter(j.request, j.d, rival).candidates(ctx, searchEffort); err != nil {
					return err
				}
			}
			if !fasterInTwoWords(candidates, rivals) {
				continue
			}
		}
		if len(candidates) == 0 && (v == funcs.Combined || v == funcs.Fallback) { // other code can do its work
			continue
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

// fasterInTwoWords reports whether the best two-word kernel takes fewer instructions an element than
// the one in float64 lanes.
func fasterInTwoWords(candidates, rivals []candidate) bool {
	const twoWordTests, wideTests = 8, 9 // of the range and of ties, with float64's conversions
	if len(candidates) == 0 || len(rivals) == 0 {
		return false
	}
	return candidates[0].cost+twoWordTests < float64(2*(rivals[0].cost+wideTests))
}

// vectorFit is a vector kernel's shape, and its largest error on the sample in ulps.
type vectorFit struct {
	shape  funcs.Shape
	worst  float64
	solves int
}

// minimax minimises the largest error on the sample.
func (k *fitter) minimax(c candidate) (vectorFit, error) {
	if k.keepsStart() {
		return vectorFit{c.shape, c.accuracy.worst, 0}, nil
	}
	corrected, solves, err := k.correct(c.shape, k.sample, float64(2*c.accuracy.worst)+0x1p-40)
	// In float32 lanes, rounding the corrected coefficients can undo the gain.
	if a, _ := k.measure(corrected); a.worst <= c.accuracy.worst { // only a scalar kernel's bound can fail
		return vectorFit{corrected, a.worst, solves}, err
	}
	return vectorFit{c.shape, c.accuracy.worst, solves}, err
}

func (k *fitter) fitVector(ctx context.Context, c candidate) (record.Kernel, error) {
	fitted, err := k.minimax(c)
	if err != nil {
		return record.Kernel{}, err
	}
	stored := record.NewKernel(k.variant, fitted.shape)
	stored.Constraints, stored.Solves, stored.Margin = len(k.sample), fitted.solves, record.Number(-float32(fitted.worst))
	stored.Start = &record.Start{Margin: record.Number(-float32(c.accuracy.worst))}
	stored.Guard, err = k.vectorErrorBound(ctx, fitted.shape)
	return stored, err
}

// vectorErrorBound returns the least error bound. In a wide format it looks only at a spread of inputs and at
// the worst places, and the proof widens it if it must.
func (k *fitter) vectorErrorBound(ctx context.Context, shape funcs.Shape) (uint64, error) {
	f := k.request.Format
	batches := sweep.Every(f, 1)
	if f.Width() >= SlowWidth {
		batches = k.withWorstPlaces(sweep.Every(f, 13), shape)
	}
	found, err := survey.Needs(ctx, k.d, k.variant, shape, batches, nil)
	return found.Guard, err
}
