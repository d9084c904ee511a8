package fit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/record"
	"github.com/oddmath/oddmath/internal/progress"
)

// triedWidth is the width up to which advice is tried in full before it is given. In a wider format
// that would take minutes, so only the search is run.
const triedWidth = 16

// unmetError is a request that a function has no kernel for.
type unmetError struct {
	function *funcs.Function
	request  Request
	// wrong is the first failure of a proof, and obstacle what kept the search from a shape. Either may be nil.
	wrong, obstacle error
	// advised is a looser request that is met, if one has been found.
	advised *Request
}

func (e *unmetError) Unwrap() []error {
	return slices.DeleteFunc([]error{ErrUnmet, e.wrong}, func(err error) bool { return err == nil })
}

func (e *unmetError) Error() string {
	text := fmt.Sprintf("%v for %s with %s", ErrUnmet, e.function.Name, cmp.Or(e.request.String(), "the default flags"))
	switch {
	case e.advised != nil && e.request.Format.Width() > triedWidth:
		return fmt.Sprintf("%s: %s should work", text, changes(e.request, *e.advised))
	case e.advised != nil:
		return fmt.Sprintf("%s: %s would work", text, changes(e.request, *e.advised))
	case e.wrong != nil || e.obstacle != nil:
		return fmt.Sprintf("%s: %v", text, cmp.Or(e.wrong, e.obstacle))
	}
	return text + ", nor with looser limits; leave it out with --funcs"
}

// changes spells what a user must do to turn one request into another.
func changes(from, to Request) string {
	var given, dropped []string
	if from.Direct != to.Direct {
		given = append(given, "--reduction auto")
	}
	limit := func(flag string, was, is int) {
		switch {
		case was == is:
		case is == Unlimited:
			dropped = append(dropped, flag)
		default:
			given = append(given, fmt.Sprint(flag, " ", is))
		}
	}
	limit("--degree", from.Degree, to.Degree)
	limit("--max-table-bytes", from.MaxTableBytes, to.MaxTableBytes)
	switch text := strings.Join(given, " "); {
	case dropped == nil:
		return text
	case given == nil:
		return "leaving out " + strings.Join(dropped, " and ")
	default:
		return text + " without " + strings.Join(dropped, " and ")
	}
}

// Advise returns the error with advice that holds for all the functions, which include its own. It
// loosens the request for each that fails, until all have met the same one.
func (e *unmetError) Advise(ctx context.Context, functions []*funcs.Function, report *progress.Reporter) error {
	const mostSteps = 6 // for one function
	if e.wrong != nil && e.request == (Request{e.request.Target, Unlimited, Unlimited}) && !e.request.Direct {
		return e // no limit is to blame
	}
	defer report.Start(fmt.Sprintf("%s: no fit; looking for flags that work", e.function.Name), progress.Unknown).End()
	advice, request, at, met := *e, e.request, slices.Index(functions, e.function), 0
	if advice.advised = nil; e.advised != nil {
		request, at, met = *e.advised, at+1, 1
	}
	for steps := map[*funcs.Function]int{}; met < len(functions); {
		f, err := functions[at%len(functions)], ErrUnmet
		if request != e.request {
			err = try(ctx, request, f)
		}
		switch {
		case err == nil:
			at, met = at+1, met+1
			continue
		case !errors.Is(err, ErrUnmet):
			return err
		}
		looser := loosen(ctx, request, f)
		if steps[f]++; looser == request || steps[f] > mostSteps {
			return cmp.Or[error](ctx.Err(), e.hopeless(f, err))
		}
		request, met = looser, 0
	}
	advice.advised = &request
	return &advice
}

// hopeless returns the error for a function that no looser request serves.
func (e *unmetError) hopeless(f *funcs.Function, last error) *unmetError {
	cause := e
	if f != e.function && !errors.As(last, &cause) {
		cause = &unmetError{}
	}
	return &unmetError{function: f, request: e.request, wrong: cause.wrong, obstacle: cause.obstacle}
}

// try returns nil if a request can be met.
func try(ctx context.Context, request Request, f *funcs.Function) error {
	if request.Format.Width() <= triedWidth || f.Certifier() == funcs.ByBound {
		_, err := update(ctx, request, f, nil, nil)
		return err
	}
	if _, ok := smallest(ctx, request, f, candidate.size); !ok {
		return cmp.Or(ctx.Err(), ErrUnmet)
	}
	return nil
}

func (c candidate) size() int  { return c.bytes }
func (c candidate) order() int { return c.degree }

// smallest returns the candidate that is least by some measure.
func smallest(ctx context.Context, request Request, f *funcs.Function, measure func(candidate) int) (candidate, bool) {
	k := newFitter(request, f.For(request.Target), funcs.Scalar)
	candidates, err := k.candidates(ctx, adviceEffort)
	if err != nil || len(candidates) == 0 {
		return candidate{}, false
	}
	return slices.MinFunc(candidates, func(a, b candidate) int { return measure(a) - measure(b) }), true
}

// loosen returns the next request to try for a function that fails one, or the same if there is none.
func loosen(ctx context.Context, request Request, f *funcs.Function) Request {
	const roomy, headroom = 1 << 20, 256 // the search does not foresee singletons
	if request.Direct {
		request.Direct = false
		return request
	}
	if f.Certifier() == funcs.ByBound {
		_, looser, _ := fitBoundedKernel(request, f.For(request.Target), funcs.Scalar) // an error leaves the request as it is
		return looser
	}
	if lookup := library.LookupBytes(request.Format); request.Format.Width() <= tinyWidth && !request.splits() {
		request.MaxTableBytes = max(request.tableBudget(f), lookup)
		return request
	}
	anyDegree, budget := request, request.tableBudget(f)
	if request.Degree != Unlimited && request.Degree < 2*record.MaxTerms {
		anyDegree.Degree = 2 * record.MaxTerms
		if c, ok := smallest(ctx, anyDegree, f, candidate.order); ok && c.degree > request.Degree {
			request.Degree = c.degree
			return request
		}
	}
	for _, roomier := range slices.Compact([]Request{request, anyDegree}) {
		if roomier.MaxTableBytes = roomy; budget >= roomy {
			break
		}
		if c, ok := smallest(ctx, roomier, f, candidate.size); ok {
			if request.Degree != Unlimited {
				request.Degree = max(request.Degree, c.degree)
			}
			request.MaxTableBytes = max(c.bytes*5/4, budget) + headroom
			return request
		}
	}
	request.Degree, request.MaxTableBytes = Unlimited, Unlimited
	return request
}
