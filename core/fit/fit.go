package fit

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/interval"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/record"
	"github.com/oddmath/oddmath/core/rounding"
	"github.com/oddmath/oddmath/core/verify"
	"github.com/oddmath/oddmath/internal/progress"
)

// Revision counts the changes to the search and the LP. A fit that an earlier revision cached is
// still correct, but is not what this one would find, so caches are kept apart by it.
const Revision = 1

// SlowWidth is the width from which a sweep takes long enough to notice.
const SlowWidth = 25

// Function fits one function from nothing, and proves the result on every input.
func Function(ctx context.Context, request Request, f *funcs.Function, report *progress.Reporter) (*record.Record, error) {
	d := f.For(request.Target)
	r := &record.Record{Version: record.Version, Function: f.Name, Request: request.String()}
	if request.splits() || library.LookupBytes(request.Format) > request.tableBudget() {
		if err := fitKernels(ctx, request, d, r, report); err != nil {
			return nil, err
		}
	}
	r.Hash = library.Hash(d, r)
	return r, nil
}

func fitKernels(ctx context.Context, request Request, d *funcs.Description, r *record.Record, report *progress.Reporter) error {
	k := newFitter(request, d, funcs.Scalar)
	candidates, attempts := k.candidates(ctx), 32
	if request.Format.Width() >= SlowWidth {
		attempts = 3
	}
	var vectors []record.Kernel
	if len(candidates) > 0 {
		vectors = fitVectors(ctx, request, d)
	}
	shapes := map[funcs.Variant]funcs.Shape{}
	for i, vector := range vectors {
		shapes[d.Variants()[i+1]] = vector.Shape()
	}
	var failure error
	for _, c := range candidates[:min(len(candidates), attempts)] {
		fitted, err := k.fitScalar(ctx, c, shapes, report)
		if errors.Is(err, verify.ErrWrong) {
			failure = cmp.Or(failure, err)
			continue
		}
		if err != nil {
			return err
		}
		tableBytes, _ := k.footprint(fitted.shape)
		if found := fitted.findings[funcs.Scalar]; tableBytes+len(found.Exceptions)*k.exceptionBytes() <= request.tableBudget() {
			k.store(r, fitted, vectors)
			return nil
		}
	}
	if err := cmp.Or(ctx.Err(), failure); err != nil {
		return err
	}
	return unmet(ctx, request, d.Function)
}

// fitVectors returns the vector kernels, or none if the request leaves no room for one of them.
func fitVectors(ctx context.Context, request Request, d *funcs.Description) []record.Kernel {
	var kernels []record.Kernel
	for _, v := range d.Variants()[1:] {
		k := newFitter(request, d, v)
		candidates := k.candidates(ctx)
		if len(candidates) == 0 {
			return nil
		}
		shape, worst := candidates[0].shape, candidates[0].accuracy.worst
		corrected, solves := k.correct(shape, k.sample, 2*worst+0x1p-40)
		// In float32 lanes, rounding the corrected coefficients can undo the gain.
		if a := k.measure(corrected); a.worst <= 1.25*worst {
			shape, worst = corrected, a.worst
		}
		stored := record.NewKernel(v, shape)
		stored.Constraints, stored.Solves, stored.Margin = len(k.sample), solves, record.Number(-float32(worst))
		kernels = append(kernels, stored)
	}
	return kernels
}

// scalarFit is a scalar kernel with the findings of its proof.
type scalarFit struct {
	shape       funcs.Shape
	findings    map[funcs.Variant]verify.Findings
	constraints []interval.Constraint
	misses      int // the exceptions that are not singletons
	solves      int
}

// fitScalar gathers the intervals that the starting polynomials come close to missing, solves, and
// sweeps. Inputs that the sweep puts in doubt and the LP never saw are counterexamples: they join
// the constraints and it goes round again. The first sweep also proves the vector kernels.
func (k *fitter) fitScalar(ctx context.Context, c candidate, vectors map[funcs.Variant]funcs.Shape, report *progress.Reporter) (scalarFit, error) {
	const maxRounds, maxConstraints = 3, 1 << 16
	reach, spacing := max(c.accuracy.worst, 0x1p-52), rounding.EdgeSpacing(k.request.Format, k.float)
	window := min(max(8*reach, 64/k.inputs()), maxConstraints/k.inputs(), 1)
	if reach = min(reach, window/4); window == 1 {
		reach = 4 * max(min(c.accuracy.worst, 0x1p20), 0x1p-40) // every input is a constraint, so none needs protecting
	}
	xs, err := verify.NearEdges(ctx, k.d, c.shape, verify.PowerOfTwoAbove(window*float64(spacing)/2), report)
	if err != nil {
		return scalarFit{}, err
	}
	best, findings := scalarFit{misses: math.MaxInt}, map[funcs.Variant]verify.Findings{}
	shapes := map[funcs.Variant]funcs.Shape{}
	maps.Copy(shapes, vectors)
	for range maxRounds {
		round := scalarFit{constraints: k.constraints(xs)}
		round.shape, round.solves = k.correct(c.shape, round.constraints, reach)
		shapes[funcs.Scalar] = round.shape
		found, err := verify.Prove(ctx, k.d, shapes, report)
		if err != nil {
			return scalarFit{}, err
		}
		clear(shapes)
		maps.Copy(findings, found)
		missed := inputs(k.constraints(found[funcs.Scalar].Exceptions))
		if round.findings, round.misses = maps.Clone(findings), len(missed); round.misses < best.misses {
			best = round
		}
		unseen := slices.DeleteFunc(missed, func(x float64) bool { _, seen := slices.BinarySearch(xs, x); return seen })
		if len(unseen) <= best.misses/4 {
			break
		}
		report.Printf("%s: the proof found %d counterexamples; fitting again", k.d.Name, len(unseen))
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

func (k *fitter) store(r *record.Record, fitted scalarFit, vectors []record.Kernel) {
	found, scalar := fitted.findings[funcs.Scalar], record.NewKernel(funcs.Scalar, fitted.shape)
	for _, x := range found.Exceptions {
		scalar.Exceptions = append(scalar.Exceptions, record.Exception{X: record.Number(x), Odd: record.Number(k.d.Odd(x, k.request.Format.Odd()))})
	}
	margin := 0.5
	results, slacks := verify.Evaluate(k.d, k.variant, fitted.shape, inputs(fitted.constraints), true)
	for i, c := range fitted.constraints {
		if c.Holds(results[i], slacks[i]) {
			margin = min(margin, (c.Margin(results[i])-slacks[i])/c.Unit)
		}
	}
	scalar.Constraints, scalar.Solves, scalar.Margin = len(fitted.constraints), fitted.solves, record.Number(float32(margin))
	r.Kernels = append([]record.Kernel{scalar}, vectors...)
	for i := range r.Kernels {
		r.Kernels[i].Guard = fitted.findings[k.d.Variants()[i]].Guard
	}
	r.SingletonCount, r.Singletons = found.Singletons, record.Convert[record.Number](found.SomeSingletons)
	r.Hardest = record.Convert[record.Number](hardest(k.d.Function.Function, k.constraints(verify.Approximated(k.d, funcs.Scalar, inputs(fitted.constraints)))))
}
