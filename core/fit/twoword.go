package fit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/bound"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/internal/exhaustive"
	"github.com/oddmath/oddmath/core/internal/multiword"
	"github.com/oddmath/oddmath/core/internal/proof"
	"github.com/oddmath/oddmath/core/internal/twoword"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/record"
	"github.com/oddmath/oddmath/internal/progress"
)

// This file fits the functions of a target that IsFullWidth. Their fast paths rest on derived bounds. In float32, a sweep
// then checks those of one argument.

func fitTwoWord(ctx context.Context, request Request, f *funcs.Function, report *progress.Reporter) (*record.Record, error) {
	r, d := &record.Record{Version: record.Version, Function: f.Name, Request: request.String()}, f.For(request.Target)
	switch {
	case !f.Serves(request.Target):
		return nil, fmt.Errorf("%w for %s: it has no description for %s", ErrUnmet, f.Name, request.Format)
	case f.Parts != nil:
		return r, nil
	}
	halvings, err := leastHalvings(d, request.MaxTableBytes)
	if err != nil {
		return nil, err
	}
	for _, v := range d.Variants() {
		k := record.NewKernel(v, funcs.Shape{})
		for _, place := range d.TwoWord().PathsOf(v) {
			path, err := fitPath(ctx, d, v, place, halvings)
			if halvings > 0 && (errors.Is(err, proof.ErrWideBound) || errors.Is(err, bound.ErrNoBound)) {
				return nil, fmt.Errorf("%w for %s with %s: its fast paths would lose too much; --max-table-bytes %d would work", ErrUnmet,
					f.Name, request, tableBytes(d, 0))
			}
			if err != nil {
				return nil, fmt.Errorf("in fast path %d of the %s kernel of %s: %w", place+1, v, f.Name, err)
			}
			k.Paths = append(k.Paths, path)
		}
		r.Kernels = append(r.Kernels, k)
	}
	assembled := library.New(request.Target).Add(f, r)
	if err := proof.CheckTwoWord(assembled); err != nil || request.Format == format.Float64 {
		return r, err
	}
	if f.Binary == nil {
		err = sweepTwoWord(ctx, assembled, report)
	}
	r.Hash = exhaustive.Seal(assembled)
	return r, err
}

// sweepTwoWord puts what it finds in the function's record.
func sweepTwoWord(ctx context.Context, f *library.Function, report *progress.Reporter) error {
	found, err := exhaustive.Check(ctx, f, 1, report)
	if err != nil {
		return err
	}
	var shares []string
	for place, largest := range found.Errors {
		f.Record.Kernels[0].Paths[place].Measured = record.Number(largest)
		shares = append(shares, fmt.Sprintf("%.2f", largest))
	}
	f.Record.Hardest = record.Convert[record.Number](found.Hardest)
	report.Printf("%s: the largest real error of each fast path, over its derived bound, is %s", f.Name, strings.Join(shares, ", "))
	return nil
}

// tableBytes returns the size of a function's scalar tables, if those of its fast paths are halved so often.
func tableBytes(d *funcs.Description, halvings int) int {
	l := multiword.NewLibrary(d.Target.Format, d.Target.Arith)
	roots := d.TwoWord().Accurate(l.Start(d.Name, d.Arguments...)).Roots()
	for _, place := range d.TwoWord().PathsOf(funcs.Scalar) {
		roots = append(roots, d.FastPath(funcs.Scalar, place, funcs.PathShape{Halvings: halvings}).Roots()...)
	}
	for _, shared := range l.Funcs {
		roots = append(roots, shared.Body.Roots()...)
	}
	return kernel.TableBytes(roots...)
}

func leastHalvings(d *funcs.Description, limit int) (halvings int, err error) {
	for ; limit != Unlimited && tableBytes(d, halvings) > limit; halvings++ {
		if halvings == twoword.MostHalvings {
			return 0, fmt.Errorf("%w for %s with --max-table-bytes %d: its tables take at least %d bytes, and %d at full speed", ErrUnmet,
				d.Name, limit, tableBytes(d, halvings), tableBytes(d, 0))
		}
	}
	return halvings, nil
}

func fitPath(ctx context.Context, d *funcs.Description, v funcs.Variant, place, halvings int) (path record.Path, err error) {
	path.Halvings = halvings
	// A polynomial may be off by about as much as its evaluation adds. With a short table that error is nearer to the
	// result's last place, and one more term costs less than the lanes that it saves.
	ulps := 6.0
	if v == funcs.Permuting {
		ulps = 1.5
	}
	for _, s := range d.FastPath(v, place, path.Shape()).Series {
		coefficients, err := shortestMinimax(s, d.Target.Arith, ulps)
		if err != nil {
			return path, fmt.Errorf("the linear program for %s failed: %w", s.Formula, err)
		}
		path.Polynomials = append(path.Polynomials, record.Convert[record.Number](coefficients))
	}
	return path, proof.BoundPath(ctx, d, d.FastPath(v, place, path.Shape()), &path)
}

// shortestMinimax returns the minimax polynomial of least degree that is right to some ulps.
func shortestMinimax(s derive.Series, float kernel.Type, ulps float64) ([]float64, error) {
	const mostTerms = 24
	tolerance := math.Ldexp(ulps, -float.FracBits())
	if s.Bits != 0 {
		tolerance = math.Ldexp(1, -s.Bits)
	}
	var truncated []float64
	for len(truncated) < mostTerms {
		truncated = append(truncated, s.Coefficient(len(truncated)).Float())
		_, best, err := minimaxSeries(s, truncated, float)
		if err != nil || s.RelativeError(best) <= tolerance {
			return best, err
		}
	}
	return nil, fmt.Errorf("no polynomial of %d terms is accurate enough", mostTerms)
}
