package fit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/proof"
	"github.com/oddmath/oddmath/core/internal/seal"
	"github.com/oddmath/oddmath/core/internal/survey"
	"github.com/oddmath/oddmath/core/internal/sweep"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/record"
	"github.com/oddmath/oddmath/internal/progress"
)

// Revision counts the changes to the search and the LP. A fit that an earlier revision cached is
// still correct, but is not what this one would find, so caches are kept apart by it.
const Revision = 7

// SlowWidth is the width from which a sweep takes long enough to notice.
const SlowWidth = 25

// Function fits one function from nothing, and proves the result on every input.
func Function(ctx context.Context, request Request, f *funcs.Function, report *progress.Reporter) (*record.Record, error) {
	return Update(ctx, request, f, nil, report)
}

// Update returns a record that is proved for today's description, oracle and prover. It keeps each
// kernel of the stored record, if there is one, that it can; it reports why it cannot before it fits
// one again. If nothing is out of date, it returns the stored record itself.
func Update(ctx context.Context, request Request, f *funcs.Function, stored *record.Record,
	report *progress.Reporter) (*record.Record, error) {
	r, err := update(ctx, request, f, stored, report)
	var unmet *unmetError
	if errors.As(err, &unmet) {
		err = unmet.Advise(ctx, []*funcs.Function{f}, report)
	}
	return r, err
}

// update is Update, less the advice.
func update(ctx context.Context, request Request, f *funcs.Function, stored *record.Record,
	report *progress.Reporter) (*record.Record, error) {
	defer report.Start(f.Name+": fitting", progress.Unknown).End()
	if request.IsFullWidth() {
		return fitTwoWord(ctx, request, f, report)
	}
	if f.Certifier() == funcs.ByBound {
		return fitBounded(ctx, request, f)
	}
	if f.Parts != nil {
		return fitWithParts(ctx, request, f, stored, report)
	}
	j := &job{
		request: request, d: f.For(request.Target), report: report,
		record: &record.Record{Version: record.Version, Function: f.Name, Request: request.String()},
	}
	if request.Format.Width() >= SlowWidth {
		j.sweeps = report
	}
	if f.Definition != "" {
		watching, release := j.d.Defined().Watch(ctx)
		defer release()
		ctx, j.record.Definition = watching, j.d.Defined().Body.String()
	}
	if err := j.update(ctx, stored); err != nil || f.Err() != nil {
		return nil, cmp.Or(f.Err(), err)
	}
	assembled := j.assemble()
	for _, v := range seal.Suited(j.d, j.record) {
		j.record.Kernel(v).Hash = seal.Kernel(j.record, v, assembled)
	}
	if j.record.Hash = seal.Record(j.record, j.d, assembled); stored != nil &&
		slices.Equal(stored.Marshal(), j.record.Marshal()) {
		return stored, nil
	}
	return j.record, nil
}

// job is the work on one record. A kernel in it is proved once its Proof is its fingerprint.
type job struct {
	request        Request
	d              *funcs.Description
	record         *record.Record
	report, sweeps *progress.Reporter
}

func (j *job) assemble() *library.Function {
	return library.New(j.d.Target).Add(j.d.Function, j.record)
}

// put adds a kernel, or replaces the one with its name.
func (j *job) put(k record.Kernel) {
	var kernels []record.Kernel
	for _, v := range j.d.Variants() {
		if v.String() == k.Variant {
			kernels = append(kernels, k)
		} else if other := j.record.Kernel(v); other != nil {
			kernels = append(kernels, *other)
		}
	}
	j.record.Kernels = kernels
}

func (j *job) drop(v funcs.Variant) {
	j.record.Kernels = slices.DeleteFunc(j.record.Kernels, func(k record.Kernel) bool { return k.Variant == v.String() })
}

func (j *job) update(ctx context.Context, stored *record.Record) error {
	if !j.request.splits() && library.LookupBytes(j.request.Format) <= j.request.tableBudget(j.d.Function) {
		return j.proveTables(ctx)
	}
	if j.d.Definition != "" {
		return j.updateDefined(ctx, stored)
	}
	if stored != nil {
		if err := j.inherit(ctx, stored); err != nil {
			return err
		}
	}
	if j.record.Kernel(funcs.Scalar) == nil {
		return j.fitAll(ctx)
	}
	if err := j.addVectors(ctx); err != nil {
		return err
	}
	return j.proveAll(ctx)
}

// proveTables proves a function that has no kernel. The oracle fills its tables afresh each time, and their proof takes no longer.
func (j *job) proveTables(ctx context.Context) error {
	failures, err := proof.Certify(ctx, j.assemble(), []funcs.Variant{funcs.Scalar}, nil)
	return cmp.Or(err, failures[funcs.Scalar].Err)
}

// fitAll tries the cheapest scalar shapes in turn. The first proof takes in the vector kernels too.
func (j *job) fitAll(ctx context.Context) error {
	k := newFitter(j.request, j.d, funcs.Scalar)
	candidates, err := k.candidates(ctx, searchEffort)
	if err == nil && len(candidates) > 0 {
		candidates, err = k.agreeOnTable(ctx, candidates)
	}
	if err == nil && len(candidates) > 0 {
		err = j.addVectors(ctx)
	}
	if err != nil {
		return err
	}
	attempts := 32
	if j.request.Format.Width() >= SlowWidth {
		attempts = 3
	}
	var failure error
	for ; attempts > 0 && len(candidates) > 0; attempts-- {
		c := candidates[0]
		candidates = candidates[1:]
		switch err := j.attempt(ctx, k, c); {
		case errors.Is(err, errOverBudget):
			j.sweeps.Printf("%s: with %d exceptions that shape is over the limit; trying a smaller one", j.d.Name,
				len(j.record.Kernel(funcs.Scalar).Exceptions))
			if j.request.Format.Width() >= SlowWidth {
				// with few attempts, none should go on a shape that is likely to be larger
				candidates = slices.DeleteFunc(candidates, func(other candidate) bool { return other.bytes >= c.bytes })
			}
		case errors.Is(err, proof.ErrWrong):
			failure = cmp.Or(failure, err)
		default:
			return err
		}
	}
	return cmp.Or[error](ctx.Err(), &unmetError{
		function: j.d.Function, request: j.request, wrong: failure, obstacle: k.obstacle,
	})
}

var errOverBudget = errors.New("its tables and exceptions are over the limit")

func (j *job) attempt(ctx context.Context, k *fitter, c candidate) error {
	fitted, err := k.fitScalar(ctx, c, j.sweeps)
	if err != nil {
		return err
	}
	j.put(k.stored(fitted))
	j.record.SingletonCount, j.record.Singletons = fitted.Singletons, record.Convert[record.Number](fitted.SomeSingletons)
	j.record.Hardest = record.Convert[record.Number](k.hardest(fitted))
	return j.proveAll(ctx)
}

// proveAll returns the first failure.
func (j *job) proveAll(ctx context.Context) error {
	failures, err := j.prove(ctx)
	for _, v := range j.d.Variants() {
		err = cmp.Or(err, failures[v])
	}
	return err
}

// prove sweeps the kernels that are not yet proved, and returns those that fail. A counterexample
// may show that a kernel needs a wider error bound or another exception; then it gets that and is swept again.
func (j *job) prove(ctx context.Context) (map[funcs.Variant]error, error) {
	const maxSweeps = 3
	failed := map[funcs.Variant]error{}
	for round := 1; ; round++ {
		assembled := j.assemble()
		if assembled.TableBytes() > j.request.tableBudget(j.d.Function) {
			failed[funcs.Scalar] = errOverBudget
			return failed, nil
		}
		pending := slices.DeleteFunc(seal.Suited(j.d, j.record), func(v funcs.Variant) bool {
			return j.record.Kernel(v).Proof == proof.Fingerprint(assembled, v) || failed[v] != nil
		})
		if len(pending) == 0 {
			return failed, nil
		}
		failures, err := proof.Certify(ctx, assembled, pending, j.sweeps)
		if err != nil {
			return nil, err
		}
		for _, v := range pending {
			k, failure := j.record.Kernel(v), failures[v]
			if failure.Err == nil {
				k.Proof = proof.Fingerprint(assembled, v)
				continue
			}
			found, err := survey.Needs(ctx, j.d, v, k.Shape(), sweep.Only(j.d.Target.Format, failure.Batches), nil)
			switch {
			case err != nil && !errors.Is(err, proof.ErrWrong):
				return nil, err
			case err != nil || round == maxSweeps || !survey.Provide(k, j.d, found):
				failed[v] = failure.Err
			default:
				j.sweeps.Printf("%s: the proof found counterexamples; mending the %s kernel", j.d.Name, v)
			}
		}
	}
}

// inherit takes over the stored kernels that are still right.
func (j *job) inherit(ctx context.Context, stored *record.Record) error {
	again := func(name, cause string) {
		j.report.Printf("%s: the stored %s kernel %s; fitting it again", j.d.Name, name, cause)
	}
	suited := seal.Suited(j.d, stored)
	for _, k := range stored.Kernels {
		if i := slices.IndexFunc(suited, func(v funcs.Variant) bool { return v.String() == k.Variant }); i >= 0 {
			j.put(k)
		} else {
			j.report.Printf("%s: the design of the stored %s kernel is gone; fitting what has taken its place",
				j.d.Name, k.Variant)
		}
	}
	if j.record.Kernel(funcs.Scalar) == nil {
		j.record.Kernels = nil // vector kernels cannot be assembled without it
		return nil
	}
	j.record.SingletonCount = stored.SingletonCount
	j.record.Singletons = stored.Singletons
	j.record.Hardest = stored.Hardest
	assembled := j.assemble()
	var changed []funcs.Variant
	for _, v := range suited {
		switch k := j.record.Kernel(v); {
		case stored.Version == 1:
			k.Proof = ""
		case k.Hash != seal.Kernel(j.record, v, assembled):
			again(k.Variant, "is stale: it or its description has changed")
			changed, k.Proof = append(changed, v), proof.Fingerprint(assembled, v) // so that no time goes on its proof
		}
	}
	if stored.Version == 1 {
		j.report.Printf("%s: the record is of version 1; proving its kernels, to bring it to version %d", j.d.Name,
			record.Version)
	} else if slices.ContainsFunc(suited, func(v funcs.Variant) bool {
		return j.record.Kernel(v).Proof != proof.Fingerprint(assembled, v)
	}) {
		j.report.Printf("%s: the oracle or the prover has changed, or the printed code; proving the stored kernels again",
			j.d.Name)
	}
	failures, err := j.prove(ctx)
	if errors.Is(err, survey.ErrMistake) && stored.Version == 1 {
		// the shape may be one that no search would choose now
		failures, err = map[funcs.Variant]error{funcs.Scalar: err}, nil
	}
	for _, v := range suited {
		if failures[v] != nil {
			again(v.String(), fmt.Sprintf("does not fit today's design (%v)", failures[v]))
		}
		if failures[v] != nil || slices.Contains(changed, v) {
			j.drop(v)
		}
	}
	return err
}
