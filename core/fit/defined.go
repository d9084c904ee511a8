package fit

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/internal/proof"
	"github.com/oddmath/oddmath/core/internal/survey"
	"github.com/oddmath/oddmath/core/internal/sweep"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/record"
)

// This file fits a user's own function. A planner chooses routes from samples, a survey tries them on every input, and the
// inputs that the survey finds wrong join the samples for the next plan.

// definedFit is the work on its scalar kernel.
type definedFit struct {
	*job
	counterexamples []uint32 // in order
	// surveyed holds what is known of each route so far, since most are the same in the next plan.
	surveyed map[string]survey.RouteFindings
}

// updateDefined is update, for such a function in a format that is too wide for byte tables.
func (j *job) updateDefined(ctx context.Context, stored *record.Record) error {
	var err error
	if stored != nil && len(stored.Kernels) > 0 {
		err = j.inherit(ctx, stored)
	}
	hasTable := stored != nil && len(stored.Kernels) == 0 && j.mayTabulate()
	if err == nil && !hasTable {
		err = j.fitRoutes(ctx)
	}
	if unfit := new(unfitError); errors.As(err, &unfit) && j.mayTabulate() {
		j.report.Printf("%s gets a table of all its results, since no kernel fits: %s", j.d.Name, unfit.cause)
		hasTable = true
	}
	if hasTable {
		j.record.Kernels = nil
		return j.proveTables(ctx)
	}
	return err
}

// mayTabulate reports whether a table of all results may stand in for a kernel.
func (j *job) mayTabulate() bool {
	bytes := library.AllResultsBytes(j.request.Format)
	return bytes != library.NoLookup && (j.request.MaxTableBytes == Unlimited || bytes <= j.request.MaxTableBytes)
}

func (j *job) fitRoutes(ctx context.Context) error {
	if j.record.Kernel(funcs.Scalar) == nil {
		if err := (&definedFit{job: j, surveyed: map[string]survey.RouteFindings{}}).fit(ctx); err != nil {
			return err
		}
	}
	if slices.Contains(j.d.Variants(), funcs.Portable) && j.record.Kernel(funcs.Portable) == nil {
		if err := j.addLanes(ctx); err != nil {
			return err
		}
	}
	failures, err := j.prove(ctx)
	switch failure := failures[funcs.Scalar]; {
	case errors.Is(failure, errOverBudget):
		return j.unmet(fmt.Sprintf("its tables and exceptions take %d bytes", j.assemble().TableBytes()))
	case failure != nil:
		return j.unmet(failure.Error())
	case failures[funcs.Portable] != nil:
		j.withoutLanes(failures[funcs.Portable])
	}
	return err
}

// unfitError says why no kernel fits.
type unfitError struct {
	*job
	cause string
}

func (j *job) unmet(cause string) error { return &unfitError{j, cause} }

func (e *unfitError) Unwrap() error { return ErrUnmet }

func (e *unfitError) Error() string {
	return fmt.Sprintf("%v for %s in %s, within %d bytes of tables: %s. Keep the range in question out with \"for\", write the formula so "+
		"that it does not cancel there, raise --max-table-bytes, or choose a format of up to 16 bits",
		ErrUnmet, e.d.Name, e.request.Format, e.request.tableBudget(e.d.Function), e.cause)
}

func (f *definedFit) fit(ctx context.Context) error {
	const mostPlans, sparsely = 12, 61
	strides := []int{1}
	if f.request.Format.Width() >= SlowWidth {
		strides = []int{sparsely, 1}
	}
	var routes []funcs.Route
	var found []survey.RouteFindings
	for plans := 1; len(strides) > 0; plans++ {
		var err error
		if routes, err = newPlanner(f.job, funcs.Scalar, f.counterexamples).plan(ctx); err != nil {
			return err
		}
		if found, err = f.survey(ctx, routes, strides[0]); err != nil {
			return err
		}
		if !f.learn(found) || plans >= mostPlans {
			strides = strides[1:]
		}
	}
	return f.keep(routes, found)
}

// survey widens the rounding test of each route until it catches all that the route gets wrong.
func (f *definedFit) survey(ctx context.Context, routes []funcs.Route, stride int) ([]survey.RouteFindings, error) {
	found := make([]survey.RouteFindings, len(routes))
	key := func(r funcs.Route) string { return fmt.Sprint(stride, r) }
	for again := true; again; {
		pending := slices.DeleteFunc(slices.Clone(routes), func(r funcs.Route) bool { _, known := f.surveyed[key(r)]; return known })
		if len(pending) > 0 {
			news, err := survey.Routes(ctx, f.d, pending, stride, f.sweeps)
			if err != nil {
				return nil, err
			}
			for i, r := range pending {
				f.surveyed[key(r)] = news[i]
			}
		}
		again = false
		for i := range routes {
			found[i] = f.surveyed[key(routes[i])]
			// A wider test snaps more results, and some of those may be wrong.
			if r := &routes[i]; r.Snap != derive.Unsnapped && found[i].ErrorBound > r.ErrorBound && found[i].Faults == nil {
				r.ErrorBound, again = found[i].ErrorBound, true
			}
		}
	}
	return found, nil
}

// learn takes the counterexamples, and reports whether any is new.
func (f *definedFit) learn(found []survey.RouteFindings) bool {
	before := len(f.counterexamples)
	for _, one := range found {
		f.counterexamples = slices.Concat(f.counterexamples, one.Faults, one.Crowds)
	}
	slices.Sort(f.counterexamples)
	f.counterexamples = slices.Compact(f.counterexamples)
	return len(f.counterexamples) > before
}

// keep puts the kernel in the record, with the exceptions that its routes need.
func (f *definedFit) keep(routes []funcs.Route, found []survey.RouteFindings) error {
	var needs survey.Findings
	for i, one := range found {
		switch _, where := f.d.Defined().Describe(routes[i]); {
		case one.Faults != nil:
			return f.unmet(fmt.Sprintf("no approximation is near enough at x = %v", float32(f.request.Format.Value(one.Faults[0]))))
		case one.Count > survey.MostExceptions:
			return f.unmet(fmt.Sprintf("where %s, %d results are too near a rounding boundary to decide", where, one.Count))
		}
		routes[i].ErrorBound = max(routes[i].ErrorBound, one.ErrorBound)
		needs.Exceptions = append(needs.Exceptions, one.Exceptions...)
	}
	k := record.NewKernel(funcs.Scalar, funcs.Shape{Routes: routes})
	survey.Provide(&k, f.d, needs)
	f.put(k)
	return nil
}

// addLanes fits the vector kernel, if one is worth having.
func (j *job) addLanes(ctx context.Context) error {
	const sparsely = 29
	var hard []uint32 // the ends of the scalar routes are where the trouble is
	for _, r := range j.record.Kernel(funcs.Scalar).Routes {
		for _, one := range r.Ranges {
			hard = append(hard, one.First, one.Last)
		}
	}
	slices.Sort(hard)
	routes, err := newPlanner(j, funcs.Portable, slices.Compact(hard)).plan(ctx)
	if err != nil || routes == nil {
		return err
	}
	k, stride, margin := record.NewKernel(funcs.Portable, funcs.Shape{Routes: routes}), 1, uint64(1)
	if j.request.Format.Width() >= SlowWidth {
		stride, margin = sparsely, 4 // which spares most proofs a second sweep
	}
	found, err := survey.Needs(ctx, j.d, funcs.Portable, k.Shape(), sweep.Every(j.request.Format, stride), j.sweeps)
	if errors.Is(err, proof.ErrWrong) {
		j.withoutLanes(err)
		return nil
	}
	k.Guard = min(margin*found.Guard, library.BuildLoop(j.d, funcs.Portable, k.Shape(), 0).Spacing/4)
	j.put(k)
	return err
}

func (j *job) withoutLanes(cause error) {
	j.report.Printf("%s: its arrays will call the scalar function, since no vector kernel is right (%v)", j.d.Name, cause)
	j.drop(funcs.Portable)
}
