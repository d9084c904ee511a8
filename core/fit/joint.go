package fit

import (
	"context"
	"math"
	"slices"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/internal/core/traits"
)

// The parts of a joint are fitted one by one, and it computes once only what their kernels have in common.

// keepsStart reports whether the LP is to leave the starting polynomials alone, which are the same in each
// part. That costs a vector kernel a wider guard, and a wide format's scalar kernel only a few more exceptions.
func (k *fitter) keepsStart() bool {
	wideScalar := k.variant == funcs.Scalar && k.request.Format.Width() >= SlowWidth
	return k.variant == traits.JointVariant || wideScalar && traits.JointOf(k.d.Name) != nil
}

// agreeOnTable puts first a part's best scalar candidate with the size of table that is cheapest for all
// parts together. With one table they have one reduction. A tiny format has no time for a second search.
func (k *fitter) agreeOnTable(ctx context.Context, own []candidate) ([]candidate, error) {
	joint := traits.JointOf(k.d.Name)
	if joint == nil || k.request.Format.Width() <= tinyWidth {
		return own, nil
	}
	searched := make([][]candidate, len(joint.Parts))
	for i, name := range joint.Parts {
		part, err := funcs.Lookup(name)
		if searched[i] = own; err == nil && name != k.d.Name {
			searched[i], err = newFitter(k.request, part.For(k.request.Target), funcs.Scalar).candidates(ctx, searchEffort)
		}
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
