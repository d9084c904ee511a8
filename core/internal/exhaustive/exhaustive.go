// Package exhaustive tries a kernel in two words on every input, where the format is float32. The kernel rests on derived
// bounds, as one for float64 does, and this checks those bounds and the rules around them on a case small enough to finish.
package exhaustive

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/proof"
	"github.com/oddmath/oddmath/core/internal/sweep"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/record"
	"github.com/oddmath/oddmath/internal/lanes"
	"github.com/oddmath/oddmath/internal/precise"
	"github.com/oddmath/oddmath/internal/progress"
)

// Revision must change whenever this package, or package bound, comes to check more. Stored records are then checked again.
const Revision = 1

// oracleError is the most that the oracle's approximations are off by, for their size.
const oracleError = 0x1p-46

// Findings are what a sweep found of a kernel that passed.
type Findings struct {
	// Errors holds the largest real error of each fast path, over its derived bound.
	Errors []float64
	// Hardest are the inputs whose inexact results are nearest to a rounding boundary, of those that no rule decides.
	Hardest []float64
}

// Check takes one batch of inputs in each stride, so 1 takes them all. At each input it requires that:
//
//   - each fast path that serves it is within its bound, to nearest and with nothing fused but by request;
//   - a special value or a rule that applies to it is right in every mode;
//   - the whole function is right if the result is within 2^-45 of a rounding boundary. At any other input, the derived
//     error of the accurate path is far too small to matter.
func Check(ctx context.Context, f *library.Function, stride int, report *progress.Reporter) (Findings, error) {
	if err := f.Validate(); err != nil {
		return Findings{}, err
	}
	fits := f.Record.Kernel(funcs.Scalar).Paths
	workers, err := sweep.Run(ctx, sweep.Every(f.Target.Format, stride), report, f.Name+": sweep", func() *worker {
		return newWorker(f, fits)
	})
	if err != nil {
		return Findings{}, fmt.Errorf("in the scalar kernel of %s: %w", f.Name, err)
	}
	found := Findings{Errors: make([]float64, len(fits))}
	var hard []hardInput
	for _, w := range workers {
		for place, path := range w.paths {
			found.Errors[place] = max(found.Errors[place], path.largest)
		}
		hard = append(hard, w.hard...)
	}
	const kept = 16
	slices.SortFunc(hard, func(a, b hardInput) int { return cmp.Or(cmp.Compare(a.distance, b.distance), cmp.Compare(a.x, b.x)) })
	for _, h := range hard[:min(len(hard), kept)] {
		found.Hardest = append(found.Hardest, h.x)
	}
	return found, nil
}

// hardInput has a result that is some distance from a rounding boundary, for its size.
type hardInput struct{ x, distance float64 }

type worker struct {
	*sweep.Inputs
	f     *library.Function
	rules *ruleChecker
	paths []*pathChecker
	hard  []hardInput
	// approximations are the oracle's, for the loaded inputs, if isApproximated. One that is not known is NaN.
	approximations [lanes.Size]float64
	isApproximated bool
}

func newWorker(f *library.Function, fits []record.Path) *worker {
	w := &worker{Inputs: sweep.NewInputs(f.Description), f: f}
	w.rules = newRuleChecker(w.Inputs, f)
	for place, fit := range fits {
		w.paths = append(w.paths, newPathChecker(w.Inputs, f.Description, place, fit))
	}
	return w
}

func (w *worker) Visit(batch uint32) error {
	w.isApproximated = false
	return w.Each(batch, func(first uint32) error {
		isMirrored := first != batch && w.isApproximated && w.f.Mirror(w.approximations[:])
		w.isApproximated = isMirrored
		isRuled, err := w.rules.check()
		if err != nil {
			return err
		}
		for _, path := range w.paths {
			if !path.servesSome() {
				continue
			}
			if err := path.check(w.approximated(first)); err != nil {
				return err
			}
		}
		if isRuled.All() {
			return nil
		}
		return w.checkHardInputs(first, isRuled)
	})
}

func (w *worker) approximated(first uint32) *[lanes.Size]float64 {
	if !w.isApproximated {
		w.f.Target.Format.Values(w.approximations[:], first)
		for lane, x := range &w.approximations {
			if w.approximations[lane] = math.NaN(); !w.f.Flat(x) {
				w.approximations[lane] = w.f.Approximate(x)
			}
		}
	}
	w.isApproximated = true
	return &w.approximations
}

// checkHardInputs takes each input whose approximation is near a number of 25 bits. Every rounding boundary is one.
func (w *worker) checkHardInputs(first uint32, isRuled *lanes.Register) error {
	const boundaryPlace, nearUlps = 28, 1 << 9 // 2^-45 of a number, and the oracle's error, are within so many
	for lane, y := range w.approximated(first) {
		if (math.Float64bits(y)+nearUlps)&(1<<boundaryPlace-1) > 2*nearUlps || y != y || isRuled.At(lane) != 0 {
			continue
		}
		if err := w.checkWhole(first+uint32(lane), y); err != nil {
			return err
		}
	}
	return nil
}

// checkWhole runs the entry point, in the two modes that between them place a result among the boundaries.
func (w *worker) checkWhole(pattern uint32, approximation float64) error {
	const exactSample = 61 // a root has too many exact cases, all alike, for the interpreter
	target := w.f.Target.Format
	x := target.Value(pattern)
	_, isExact := w.f.Exact(x)
	if isExact && pattern%exactSample != 0 && pattern<<14 != 0 {
		return nil
	}
	odd := w.f.Function.Odd(x, target.Odd())
	for _, m := range []format.Mode{format.ToNearestEven, format.ToPositiveInf} {
		if got, want := w.f.Mode.Evaluate(uint64(pattern), uint64(m))[0], target.Round(odd, m); got != uint64(want) {
			return fmt.Errorf("%w: at %v, %v, it gives %#x; want %#x", proof.ErrWrong, float32(x), m, got, want)
		}
	}
	if size := math.Abs(approximation); !isExact && size >= 0x1p-126 && size < 0x1p128 {
		y := w.f.Precise(precise.At(x, 128))
		distance := y.Sub(y.WithBits(uint(target.FracBits + 2))).Div(y).Abs().Float()
		w.hard = append(w.hard, hardInput{x, distance})
	}
	return nil
}
