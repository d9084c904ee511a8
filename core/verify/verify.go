// Package verify examines kernels that are given by their shapes: it evaluates them, finds the
// error bounds and exceptions that they need, and proves the code that those give.
package verify

import (
	"context"
	"maps"
	"slices"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/proof"
	"github.com/oddmath/oddmath/core/internal/survey"
	"github.com/oddmath/oddmath/core/internal/sweep"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/record"
	"github.com/oddmath/oddmath/internal/progress"
)

// ErrWrong marks a result that no rounding test or exception can mend.
var ErrWrong = proof.ErrWrong

// Findings are what a kernel needs in order to be right on every input.
type Findings struct {
	// Guard is the least power of two, in units of the last place, that catches every doubtful
	// result; it is 0 if there is none.
	Guard uint64
	// Exceptions are the inputs, in order, that a scalar kernel must look up. A symmetric function
	// lists magnitudes.
	Exceptions []float64
	// Singletons counts the inputs outside the special cases whose interval is a singleton.
	// SomeSingletons are all of them or, if there are many, a fixed choice.
	Singletons     uint64
	SomeSingletons []float64
}

// Prove finds what each kernel needs, and sweeps the code that it then has over every input. The
// shapes must include the scalar one.
func Prove(ctx context.Context, d *funcs.Description, shapes map[funcs.Variant]funcs.Shape,
	report *progress.Reporter) (map[funcs.Variant]Findings, error) {
	all, r, variants := map[funcs.Variant]Findings{}, &record.Record{}, slices.Sorted(maps.Keys(shapes))
	for _, v := range variants {
		found, err := survey.Needs(ctx, d, v, shapes[v], sweep.Every(d.Target.Format, 1), report)
		if err != nil {
			return nil, err
		}
		k := record.NewKernel(v, shapes[v])
		survey.Provide(&k, d, found)
		all[v], r.Kernels = Findings(found), append(r.Kernels, k)
	}
	failures, err := proof.Certify(ctx, library.New(d.Target).Add(d.Function, r), variants, report)
	for _, v := range variants {
		if err == nil {
			err = failures[v].Err
		}
	}
	if err != nil {
		return nil, err
	}
	return all, nil
}

// Approximated returns those of the inputs whose result only a polynomial can give.
func Approximated(d *funcs.Description, v funcs.Variant, xs []float64) []float64 {
	return survey.Approximated(d, v, xs)
}

// Evaluate returns a kernel's approximations at inputs that Approximated keeps, and, if asked, how
// far an execution can stray from each. Vector kernels cannot stray.
func Evaluate(d *funcs.Description, v funcs.Variant, shape funcs.Shape, xs []float64, bounded bool) (results,
	slacks []float64) {
	results, slacks, _ = survey.Evaluate(d, v, shape, xs, bounded) // an infinite slack says as much
	return results, slacks
}

// NearEdges returns, in order, the inputs at which a scalar kernel comes within window units of the
// last place of a rounding boundary. It leaves out singletons, and the negative half of a symmetry.
func NearEdges(ctx context.Context, d *funcs.Description, shape funcs.Shape, window uint64,
	report *progress.Reporter) ([]float64, error) {
	near, err := survey.NearBoundaries(ctx, d, shape, window, 0, report)
	return near.Inputs, err
}

// PowerOfTwoAbove returns the least power of two that is at least v, and at least 1.
func PowerOfTwoAbove(v float64) uint64 { return survey.PowerOfTwoAbove(v) }
