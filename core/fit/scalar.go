package fit

import (
	"context"
	"math"
	"slices"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/survey"
	"github.com/oddmath/oddmath/core/internal/sweep"
	"github.com/oddmath/oddmath/core/interval"
	"github.com/oddmath/oddmath/core/record"
	"github.com/oddmath/oddmath/core/rounding"
	"github.com/oddmath/oddmath/internal/progress"
)

// scalarFit is a scalar kernel with what it needs.
type scalarFit struct {
	survey.Findings
	start, shape funcs.Shape
	constraints  []interval.Constraint
	misses       int // the exceptions that are not singletons
	solves       int
}

// fitScalar gathers the intervals that the starting polynomials come close to missing, and solves.
// Inputs that are then in doubt and that the LP never saw are counterexamples: they join the
// constraints and it goes round again. A wide format is surveyed only where it came close.
func (k *fitter) fitScalar(ctx context.Context, c candidate, report *progress.Reporter) (scalarFit, error) {
	const maxRounds, maxConstraints = 3, 1 << 16
	f := k.request.Format
	reach, spacing := max(c.accuracy.worst, 0x1p-52), rounding.BoundarySpacing(f, k.float)
	window := min(max(8*reach, 64/k.inputs()), maxConstraints/k.inputs(), 1)
	if reach = min(reach, window/4); window == 1 {
		reach = 4 * max(min(c.accuracy.worst, 0x1p20), 0x1p-40) // every input is a constraint, so none needs protecting
	}
	inUlps := func(units float64) uint64 { return survey.PowerOfTwoAbove(units * float64(spacing)) }
	near, err := survey.NearBoundaries(ctx, k.d, c.shape, inUlps(window/2), inUlps(min(2*c.accuracy.worst, 1)), report)
	if err != nil {
		return scalarFit{}, err
	}
	best, xs, batches := scalarFit{misses: math.MaxInt}, near.Inputs, sweep.Every(f, 1)
	if f.Width() >= SlowWidth {
		batches = k.withWorstPlaces(sweep.Only(f, near.Batches), c.shape)
	}
	for range maxRounds {
		round := scalarFit{start: c.shape, constraints: k.constraints(xs)}
		if err := k.allowMisses(ctx, c, round.constraints); err != nil {
			return scalarFit{}, err
		}
		if round.shape = c.shape; !k.keepsStart() {
			if round.shape, round.solves, err = k.correct(c.shape, round.constraints, reach); err != nil {
				return scalarFit{}, err
			}
		}
		if round.Findings, err = survey.Needs(ctx, k.d, funcs.Scalar, round.shape, batches, report); err != nil {
			return scalarFit{}, err
		}
		missed := inputs(k.constraints(round.Exceptions))
		if round.misses = len(missed); round.misses < best.misses {
			best = round
		}
		unseen := slices.DeleteFunc(missed, func(x float64) bool { _, seen := slices.BinarySearch(xs, x); return seen })
		if len(unseen) <= best.misses/4 || k.keepsStart() {
			break
		}
		xs = append(xs, unseen...)
		slices.Sort(xs)
	}
	return best, nil
}

// constraints returns the odd intervals of the inputs that are not singletons.
func (k *fitter) constraints(xs []float64) []interval.Constraint {
	grid := k.request.Format.Odd()
	var constraints []interval.Constraint
	for _, x := range xs {
		result := k.d.Odd(x, grid)
		if odd := interval.Of(grid, result); !odd.Singleton() {
			constraints = append(constraints, interval.Constraint{X: x, Odd: odd, Unit: k.unit(result)})
		}
	}
	return constraints
}

// stored returns a scalar kernel as a record holds it.
func (k *fitter) stored(fitted scalarFit) record.Kernel {
	scalar := record.NewKernel(funcs.Scalar, fitted.shape)
	survey.Provide(&scalar, k.d, fitted.Findings)
	scalar.Constraints, scalar.Solves, scalar.Start = len(fitted.constraints), fitted.solves, &record.Start{}
	_, scalar.Margin = k.meets(fitted.shape, fitted.constraints)
	scalar.Start.Misses, scalar.Start.Margin = k.meets(fitted.start, fitted.constraints)
	return scalar
}

// meets returns how many constraints a shape misses, and its least margin in the others.
func (k *fitter) meets(shape funcs.Shape, constraints []interval.Constraint) (misses int, margin record.Number) {
	least := 0.5
	results, slacks := k.evaluate(shape, inputs(constraints), true)
	for i, c := range constraints {
		if c.Holds(results[i], slacks[i]) {
			least = min(least, (c.Margin(results[i])-slacks[i])/c.Unit)
		} else {
			misses++
		}
	}
	return misses, record.Number(float32(least))
}
