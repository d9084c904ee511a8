package survey

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/sweep"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/core/record"
	"github.com/oddmath/oddmath/internal/progress"
)

// Findings are what a kernel needs in order to be right on some inputs. verify.Findings documents the fields.
type Findings struct {
	Guard          uint64
	Exceptions     []float64
	Singletons     uint64
	SomeSingletons []float64
}

type surveyor interface {
	sweep.Worker
	findings() Findings
}

// manyBatches is where a survey starts to let a symmetric function's positive inputs stand for all.
// The negative ones seldom need more, and the proof would say so.
const manyBatches = 1 << 16

// Needs returns what a kernel needs on some batches.
func Needs(ctx context.Context, d *funcs.Description, v funcs.Variant, shape funcs.Shape, batches sweep.Batches,
	report *progress.Reporter) (Findings, error) {
	workers, err := sweep.Run(ctx, batches, report, d.Name+": error bound and exceptions", func() surveyor {
		if v == funcs.Scalar {
			return newScalarSurveyor(d, shape, d.Symmetry != oracle.Asymmetric && batches.Count > manyBatches)
		}
		return newVectorSurveyor(d, v, shape)
	})
	var all Findings
	for _, w := range workers {
		found := w.findings()
		all.Guard, all.Singletons = max(all.Guard, found.Guard), all.Singletons+found.Singletons
		all.Exceptions = append(all.Exceptions, found.Exceptions...)
		all.SomeSingletons = append(all.SomeSingletons, found.SomeSingletons...)
	}
	all.Exceptions, all.SomeSingletons = Distinct(all.Exceptions), Distinct(chooseSingletons(all.SomeSingletons))
	return all, err
}

// Provide gives a kernel what it was found to need, and reports whether it lacked any of that.
func Provide(k *record.Kernel, d *funcs.Description, found Findings) (lacked bool) {
	xs := slices.Clone(found.Exceptions)
	for _, e := range k.Exceptions {
		xs = append(xs, float64(e.X))
	}
	exceptions := []record.Exception{}
	for _, x := range Distinct(xs) {
		exceptions = append(exceptions, record.Exception{
			X: record.Number(x), Odd: record.Number(d.Odd(x, d.Target.Format.Odd())),
		})
	}
	lacked = found.Guard > k.Guard || !slices.Equal(exceptions, k.Exceptions)
	k.Guard, k.Exceptions = max(k.Guard, found.Guard), exceptions
	return lacked
}

// Distinct sorts inputs and drops the repeats. -0 is not +0, and comes before it.
func Distinct(xs []float64) []float64 {
	order := func(a, b float64) int {
		return cmp.Or(cmp.Compare(a, b), cmp.Compare(math.Copysign(1, a), math.Copysign(1, b)))
	}
	slices.SortFunc(xs, order)
	return slices.CompactFunc(xs, func(a, b float64) bool { return order(a, b) == 0 })
}

// keptSingletons is enough for every power of two in float32.
const keptSingletons = 300

// chooseSingletons keeps the inputs with the least hash, a choice that no order of work can change.
func chooseSingletons(xs []float64) []float64 {
	hash := func(x float64) uint32 {
		h := math.Float32bits(float32(x)) * 0x9E3779B1
		return (h ^ h>>15) * 0x85EBCA6B
	}
	if len(xs) > keptSingletons {
		// Hashes are uniform, so the limit keeps the sort short and almost always keeps enough.
		limit := uint32(min(4*keptSingletons<<32/uint64(len(xs)), math.MaxUint32))
		if few := slices.DeleteFunc(slices.Clone(xs), func(x float64) bool {
			return hash(x) > limit
		}); len(few) >= keptSingletons {
			xs = few
		}
	}
	slices.SortFunc(xs, func(a, b float64) int { return cmp.Compare(hash(a), hash(b)) })
	return xs[:min(len(xs), keptSingletons)]
}

// errorBoundFor returns the least error bound that catches a word lying offset above a multiple of the
// spacing, or -offset below.
func errorBoundFor(offset int64) uint64 {
	if offset < 0 {
		offset = ^offset
	}
	return 1 << bits.Len64(uint64(offset))
}

// offsetOf returns a word's signed distance from the nearest multiple of the spacing.
func offsetOf(word, spacing uint64) int64 {
	return int64((word+spacing/2)&(spacing-1)) - int64(spacing/2)
}

// PowerOfTwoAbove returns the least power of two that is at least v, and at least 1.
func PowerOfTwoAbove(v float64) uint64 { return errorBoundFor(int64(math.Ceil(max(v, 1))) - 1) }
