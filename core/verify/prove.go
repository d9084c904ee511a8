package verify

import (
	"context"
	"errors"
	"math"
	"math/bits"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/lanes"
	"github.com/oddmath/oddmath/internal/progress"
)

// ErrWrong marks a result that no guard or exception can mend.
var ErrWrong = errors.New("wrong result")

// Findings are what a kernel needs in order to be right on every input.
type Findings struct {
	// Guard is the least power of two, in units of the last place, that catches every doubtful
	// result; it is 0 if there is none.
	Guard uint64
	// Exceptions are the inputs, in order, that a scalar kernel must look up. A symmetric function
	// lists magnitudes.
	Exceptions []float64
	// Singletons counts the inputs outside the special cases whose interval is a singleton.
	// SomeSingletons are all of them or, if there are many, a fixed choice.
	Singletons     uint64
	SomeSingletons []float64
}

// prover checks all kernels of one function, so that they share the oracle's work.
type prover struct {
	d       *funcs.Description
	params  registers
	want    [lanes.Size]float64
	scalar  *scalarProver
	vectors map[funcs.Variant]*vectorProver
	nearest nearestResults
}

func (p *prover) visit(first uint32, n int) error {
	f, want, constant := p.d.Target.Format, p.want[:n], false
	for _, sign := range []uint32{0, f.SignBit()} {
		xs := loadValues(p.params["x"], f, sign|first, n)
		known := want
		if constant {
			known = want[:1]
		}
		// The pattern of -0 may be a NaN, which neither mirrors 0 nor comes last in its run.
		if xs[0] != xs[0] && first == 0 {
			p.d.OddRun(want[:1], xs[:1], f.Odd())
			p.d.OddRun(want[1:], xs[1:], f.Odd())
			constant = false
		} else if sign == 0 || !p.d.Mirror(known) {
			constant = p.d.OddRun(want, xs, f.Odd())
		}
		if constant {
			p.params["want"].Fill(math.Float64bits(want[0]))
		} else {
			p.params["want"].Load(want)
		}
		if err := p.check(sign|first, n); err != nil {
			return err
		}
	}
	return nil
}

func (p *prover) check(first uint32, n int) error {
	if err := p.scalar.check(n); err != nil || len(p.vectors) == 0 {
		return err
	}
	p.nearest.load(first, n)
	for _, v := range p.vectors {
		if err := v.check(n); err != nil {
			return err
		}
	}
	return nil
}

// Prove sweeps kernels over every input. The shapes must include the scalar one.
func Prove(ctx context.Context, d *funcs.Description, shapes map[funcs.Variant]funcs.Shape, report *progress.Reporter) (map[funcs.Variant]Findings, error) {
	workers, err := sweep(ctx, d.Target.Format, report, d.Name+": proof", func() *prover {
		p := &prover{d: d, params: newRegisters("want", "y", "pattern", "nearest"), vectors: map[funcs.Variant]*vectorProver{}}
		p.scalar, p.nearest = newScalarProver(d, shapes[funcs.Scalar], p.params), newNearestResults(d.Target.Format, p.params)
		for v, shape := range shapes {
			if v != funcs.Scalar {
				p.vectors[v] = newVectorProver(d, v, shape, p.params)
			}
		}
		return p
	})
	if err != nil {
		return nil, err
	}
	all := map[funcs.Variant]Findings{}
	var scalars []*scalarProver
	for _, w := range workers {
		scalars = append(scalars, w.scalar)
		for v, vector := range w.vectors {
			all[v] = Findings{Guard: max(all[v].Guard, vector.guard)}
		}
	}
	all[funcs.Scalar] = mergeScalar(scalars)
	return all, nil
}

// guardFor returns the least guard that catches a word lying offset above a multiple of the
// spacing, or -offset below.
func guardFor(offset int64) uint64 {
	if offset < 0 {
		offset = ^offset
	}
	return 1 << bits.Len64(uint64(offset))
}

// offsetOf returns a word's signed distance from the nearest multiple of the spacing.
func offsetOf(word, spacing uint64) int64 {
	return int64((word+spacing/2)&(spacing-1)) - int64(spacing/2)
}

// key is the input under which a symmetric function files both signs.
func key(d *funcs.Description, x float64) float64 {
	if d.Symmetry != oracle.Asymmetric {
		return math.Abs(x)
	}
	return x
}

// PowerOfTwoAbove returns the least power of two that is at least v, and at least 1.
func PowerOfTwoAbove(v float64) uint64 { return guardFor(int64(math.Ceil(max(v, 1))) - 1) }
