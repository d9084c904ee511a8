package fit

import (
	"context"
	"errors"
	"slices"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/proof"
	"github.com/oddmath/oddmath/core/internal/survey"
	"github.com/oddmath/oddmath/core/internal/sweep"
	"github.com/oddmath/oddmath/core/interval"
)

// effort bounds a search that fits each candidate in full. It counts work and not time, so that the
// search ends at the same place on every machine. A unit is about a microsecond. A nil effort has no bound.
type effort struct {
	left    int  // of the whole search
	ofSize  int  // of the present table size and split, so that hopeless ones leave some for the next
	refused bool // whether some work was not done

	// spareMisses is how many more intervals the present candidate may miss, and still meet the request.
	spareMisses int
}

const (
	searchEffort = 1_600_000
	// adviceEffort is that of a search that only guides advice.
	adviceEffort = searchEffort / 4
	// graphEffort is that of building and evaluating a candidate's graphs, for each of its polynomials.
	graphEffort = 3000
	// nodeEffort is that of one precise value for a starting polynomial.
	nodeEffort = 60
)

// solveEffort is that of a linear program with n unknowns.
func solveEffort(n int) int { return 40 + (n+1)*(n+1)*(n+8)/3 }

var errGivenUp = errors.New("the candidate is not worth finishing")

// nextSize starts on another table size or split, which may take one of so many parts of the effort.
func (e *effort) nextSize(parts int) {
	if e != nil {
		e.ofSize = min(e.left, searchEffort/parts)
	}
}

// spend reports whether there was effort left for some work.
func (e *effort) spend(units int) bool {
	switch {
	case e == nil:
	case e.ofSize <= 0:
		e.refused = true
		return false
	default:
		e.left, e.ofSize = e.left-units, e.ofSize-units
	}
	return true
}

// miss reports whether the candidate can afford to miss another interval.
func (e *effort) miss() bool {
	if e == nil {
		return true
	}
	e.spareMisses--
	return e.spareMisses >= 0
}

// allowMisses lets the LP give up on a candidate as soon as it has missed too many intervals.
func (k *fitter) allowMisses(ctx context.Context, c candidate, constraints []interval.Constraint) error {
	const leeway = 2 // an interval that the LP drops may be met all the same
	if k.effort == nil {
		return nil
	}
	k.effort.spareMisses = min(int(k.missBudget()), (k.tableBudget-c.bytes)/k.exceptionBytes()) + leeway
	missed, _ := k.meets(c.shape, constraints)
	if missed <= k.effort.spareMisses {
		return nil
	}
	// A miss that a rule decides needs no exception, and does not count.
	found, err := survey.Needs(ctx, k.d, funcs.Scalar, c.shape, sweep.Every(k.request.Format, 1), nil)
	if errors.Is(err, proof.ErrWrong) { // the LP may mend that
		return nil
	}
	k.effort.spareMisses += max(missed-len(k.constraints(found.Exceptions)), 0)
	return err
}

// spent reports whether the whole search must end.
func (e *effort) spent() bool { return e != nil && e.left <= 0 && e.refused }

// resort follows a search that ran out of effort and found nothing. It tries only the shapes with
// the best chance: for each table size, and then each split, the highest degree that there is room for.
func (s *search) resort(allowed, mostSplit int) {
	var layouts []layout
	for _, tableBits := range s.d.TableSizes(s.variant) {
		layouts = append(layouts, layout{tableBits: tableBits})
	}
	for splitBits := 1; splitBits <= mostSplit; splitBits++ {
		layouts = append(layouts, layout{splitBits: splitBits})
	}
	s.effort = &effort{left: allowed}
	for _, bare := range layouts {
		if len(s.found) > 0 || s.effort.spent() || s.err != nil || s.ctx.Err() != nil {
			return
		}
		specs := s.d.Specs(s.variant, bare.tableBits)
		if l, ok := s.fullest(specs, bare); ok {
			s.effort.nextSize(2)
			s.try(specs, l)
		}
	}
}

// fullest gives a layout as many terms as leave room for some exceptions.
func (s *search) fullest(specs []funcs.Spec, l layout) (layout, bool) {
	for n := maxSplitTerms; n > 0; n-- {
		l.terms = nil
		for _, spec := range specs {
			l.terms = append(l.terms, min(n, s.mostTerms(spec, l)))
		}
		if slices.Contains(l.terms, 0) {
			break
		}
		if c, _ := s.outline(specs, l); c.bytes+s.exceptionBytes() <= s.tableBudget {
			return l, true
		}
	}
	return l, false
}
