package fit

import (
	"context"
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/internal/proof"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/record"
)

// This file fits the functions of a target that IsFullWidth. It needs no sweep.

func fitTwoWord(ctx context.Context, request Request, f *funcs.Function) (*record.Record, error) {
	r, d := &record.Record{Version: record.Version, Function: f.Name, Request: request.String()}, f.For(request.Target)
	switch {
	case !f.Serves(request.Target):
		return nil, fmt.Errorf("%w for %s: it has no description for %s", ErrUnmet, f.Name, request.Format)
	case f.Parts != nil:
		return r, nil
	}
	for _, v := range d.Variants() {
		k := record.NewKernel(v, funcs.Shape{})
		for _, place := range d.TwoWord().PathsOf(v) {
			path, err := fitPath(ctx, d, v, place)
			if err != nil {
				return nil, fmt.Errorf("in fast path %d of the %s kernel of %s: %w", place+1, v, f.Name, err)
			}
			k.Paths = append(k.Paths, path)
		}
		r.Kernels = append(r.Kernels, k)
	}
	return r, proof.CheckTwoWord(library.New(request.Target).Add(f, r))
}

func fitPath(ctx context.Context, d *funcs.Description, v funcs.Variant, place int) (path record.Path, err error) {
	// A polynomial may be off by about as much as its evaluation adds. With a short table that error is nearer to the
	// result's last place, and one more term costs less than the lanes that it saves.
	ulps := 6.0
	if v == funcs.Permuting {
		ulps = 1.5
	}
	for _, s := range d.FastPath(v, place, nil).Series {
		coefficients, err := shortestMinimax(s, d.Target.Arith, ulps)
		if err != nil {
			return path, fmt.Errorf("the linear program for %s failed: %w", s.Formula, err)
		}
		path.Polynomials = append(path.Polynomials, record.Convert[record.Number](coefficients))
	}
	return path, proof.BoundPath(ctx, d, d.FastPath(v, place, path.Fitted()), &path)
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
