package fit

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/record"
)

// unmet explains a failed request, by finding the nearest ones that would work. If none would,
// it names the obstacle that the search met.
func unmet(ctx context.Context, request Request, f *funcs.Function, obstacle error) error {
	const roomy, headroom = 1 << 20, 256 // the search does not foresee singletons
	smallest := func(r Request, size func(candidate) int) (int, bool) {
		candidates, err := newFitter(r, f.For(r.Target), funcs.Scalar).candidates(ctx)
		if err != nil || len(candidates) == 0 {
			return 0, false
		}
		return size(slices.MinFunc(candidates, func(a, b candidate) int { return size(a) - size(b) })), true
	}
	advice := "leave out --degree, --max-table-bytes and --reduction"
	moreBytes, anyDegree, reduced := request, request, request
	moreBytes.MaxTableBytes, anyDegree.Degree, reduced.Direct = roomy, 2*record.MaxTerms, false
	degree := func(c candidate) int { return c.degree }
	if _, ok := smallest(reduced, degree); request.Direct && ok {
		advice = "--reduction auto would work"
	} else if d, ok := smallest(anyDegree, degree); request.Degree != Unlimited && ok && d > request.Degree {
		advice = fmt.Sprintf("--degree %d would work", d)
	} else if bytes, ok := smallest(moreBytes, func(c candidate) int { return c.bytes }); ok {
		advice = fmt.Sprintf("--max-table-bytes %d would work", max(bytes*5/4, request.tableBudget(f))+headroom)
	} else if obstacle != nil {
		advice = obstacle.Error()
	}
	return fmt.Errorf("%w for %s with %s: %s", ErrUnmet, f.Name, cmp.Or(request.String(), "the default flags"), advice)
}
