package proof

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/progress"
)

// byBound derives the error of each fast path, and holds the rounding test to it. The bound says nothing of
// the special values and the accurate path, so it also runs the printed code on some hard cases.
type byBound struct{}

func (byBound) Certify(_ context.Context, f *library.Function, variants []funcs.Variant,
	_ *progress.Reporter) (Failures, error) {
	failures := Failures{}
	for _, v := range variants {
		fit := f.Record.Kernel(v)
		err := f.Bounded(v, fit.Shape()).Check(fit.Guard)
		if err == nil && v == funcs.Scalar {
			err = cmp.Or(checkAccuracy(f), tryHardCases(f))
		}
		if err != nil {
			failures[v] = Failure{Err: err}
		}
	}
	return failures, nil
}

// checkAccuracy requires so many bits of the accurate path that a pair which needs more is most unlikely.
func checkAccuracy(f *library.Function) error {
	const spare = 24
	wanted := f.Target.Format.FracBits + 2 + 2*f.Target.Format.Width() + spare
	if bits, inexact := f.Bounded(funcs.Scalar, funcs.Shape{}).Accuracy(); inexact && bits < wanted {
		return fmt.Errorf("the accurate path of %s is right to only %d bits, and needs %d", f.Name, bits, wanted)
	}
	return nil
}

func tryHardCases(f *library.Function) error {
	const hardCases = 64
	t, random := f.Target.Format, rand.New(rand.NewPCG(1, 2))
	var points []oracle.Point
	special := []float64{0, math.Copysign(0, -1), 1, -1, math.Inf(1), math.Inf(-1), format.QuietNaN()}
	for _, a := range special {
		for _, b := range special {
			points = append(points, oracle.Point{a, b})
		}
	}
	for range hardCases {
		a, b := f.Binary.HardCase(t, random)
		points = append(points, oracle.Point{a, b})
	}
	for _, p := range points {
		first, second := t.Round(p[0], format.ToNearestEven), t.Round(p[1], format.ToNearestEven)
		p = oracle.Point{t.Value(first), t.Value(second)}
		odd := f.Oracle().OddAt(p, t.Odd())
		for _, c := range []struct {
			entry *kernel.Func
			want  uint64
		}{{f.Odd, f.Target.Arith.Encode(odd)}, {f.Plain, uint64(t.Round(odd, format.ToNearestEven))}} {
			if got := c.entry.Evaluate(uint64(first), uint64(second))[0]; got != c.want {
				return fmt.Errorf("%w in the scalar kernel of %s: at (%v, %v) it gives %#x; want %#x",
					ErrWrong, f.Name, float32(p[0]), float32(p[1]), got, c.want)
			}
		}
	}
	return nil
}
