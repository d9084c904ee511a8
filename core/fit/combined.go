package fit

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/proof"
	"github.com/oddmath/oddmath/core/record"
	"github.com/oddmath/oddmath/internal/progress"
)

// The parts of a function of several results are fitted one by one, and it computes once only what
// their kernels have in common.

// Combine returns the record of a function of several results, given those of its parts. It has no
// kernels, and its Hash says what was swept. If that is still so of the stored record, it returns that.
func Combine(ctx context.Context, request Request, f *funcs.Function, parts []*record.Record, stored *record.Record,
	report *progress.Reporter) (*record.Record, error) {
	assembled, variants, hash := proof.Combined(request.Target, f, parts)
	if stored != nil && stored.Hash == hash {
		return stored, nil
	}
	if request.Format.Width() < SlowWidth {
		report = nil
	}
	failures, err := proof.Certify(ctx, assembled, variants, report)
	if err := cmp.Or(err, failures.First()); err != nil {
		return nil, err
	}
	return &record.Record{Version: record.Version, Function: f.Name, Request: request.String(), Hash: hash}, nil
}

func fitWithParts(ctx context.Context, request Request, f *funcs.Function, stored *record.Record,
	report *progress.Reporter) (*record.Record, error) {
	var parts []*record.Record
	for _, part := range f.Parts {
		r, err := update(ctx, request, part, nil, report)
		if err != nil {
			return nil, err
		}
		parts = append(parts, r)
	}
	return Combine(ctx, request, f, parts, stored, report)
}

// keepsStart reports whether the LP is to leave the starting polynomials alone, which are the same in each
// part. That costs a vector kernel a wider error bound, and a wide format's scalar kernel only a few more exceptions.
func (k *fitter) keepsStart() bool {
	wideScalar := k.variant == funcs.Scalar && k.request.Format.Width() >= SlowWidth
	return k.variant == funcs.Combined || wideScalar && k.d.PartOf() != nil
}

// agreeOnTable puts first a part's best scalar candidate with the size of table that is cheapest for all
// parts together. With one table they have one reduction. A tiny format has no time for a second search.
func (k *fitter) agreeOnTable(ctx context.Context, own []candidate) ([]candidate, error) {
	whole := k.d.PartOf()
	if whole == nil || k.request.Format.Width() <= tinyWidth {
		return own, nil
	}
	searched := make([][]candidate, len(whole.Parts))
	for i, part := range whole.Parts {
		searched[i] = own
		if part == k.d.Function {
			continue
		}
		var err error
		searched[i], err = newFitter(k.request, part.For(k.request.Target), funcs.Scalar).candidates(ctx, searchEffort)
		if err != nil {
			return nil, err
		}
	}
	first, least := 0, math.Inf(1)
	for _, tableBits := range k.d.TableSizes(funcs.Scalar)[1:] {
		hasSize, total := func(c candidate) bool { return c.tableBits == tableBits }, 0.0
		for _, candidates := range searched {
			if i := slices.IndexFunc(candidates, hasSize); i >= 0 {
				total += candidates[i].cost
			} else {
				total = math.Inf(1)
			}
		}
		if total < least {
			first, least = slices.IndexFunc(own, hasSize), total
		}
	}
	return slices.Concat(own[first:first+1], own[:first], own[first+1:]), nil
}
