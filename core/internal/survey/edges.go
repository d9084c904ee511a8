package survey

import (
	"context"
	"math"
	"slices"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/sweep"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/core/rounding"
	"github.com/oddmath/oddmath/internal/lanes"
	"github.com/oddmath/oddmath/internal/progress"
)

// Near is where a scalar kernel comes near the edge of an interval.
type Near struct {
	// Inputs, in order, leaves out singletons, and the negative half of a symmetry.
	Inputs []float64
	// Batches, in order, are those that come within a wider window, singletons or not.
	Batches []uint32
}

// collector needs the oracle only for its exact cases.
type collector struct {
	evaluator
	Near
	d       *funcs.Description
	program *kernel.Program
}

func (c *collector) Visit(batch uint32) error {
	f := c.d.Target.Format
	for _, sign := range []uint32{0, f.SignBit()} {
		xs := c.x.Floats()[:min(f.SignBit(), lanes.Size)]
		if f.Values(xs, sign|batch); len(xs) < lanes.Size {
			c.x.Load(xs)
		}
		if out := c.program.Run(); out[1].Any() {
			c.Batches = append(c.Batches, batch)
			for i, x := range xs {
				if out[0].At(i) != 0 && c.inexact(x) {
					c.Inputs = append(c.Inputs, x)
				}
			}
		}
		if c.d.Symmetry != oracle.Asymmetric {
			break
		}
	}
	return nil
}

// inexact keeps out the singletons, of which there may be millions.
func (c *collector) inexact(x float64) bool {
	y, exact := c.d.Exact(x)
	grid := c.d.Target.Format.Odd()
	return !exact || grid.Components(grid.RoundToOdd(y)).Truncated&1 == 1
}

// approximatedBatches leaves out each long run of inputs that has a special case at both ends.
func approximatedBatches(d *funcs.Description) sweep.Batches {
	const run = 256 * lanes.Size
	f := d.Target.Format
	if f.FracBits < 16 {
		return sweep.Every(f, 1)
	}
	var ends []float64
	for first := uint64(0); first < f.Patterns(); first += run {
		ends = append(ends, f.Value(uint32(first)), f.Value(uint32(first+run-1)))
	}
	var runs []uint32
	for _, x := range Approximated(d, funcs.Scalar, ends) {
		runs = append(runs, f.Round(math.Abs(x), format.ToZero)&^(run-1))
	}
	slices.Sort(runs)
	runs = slices.Compact(runs)
	const batches = run / lanes.Size
	return sweep.Batches{Format: f, Count: batches * len(runs), First: func(i int) uint32 { return runs[i/batches] + uint32(i%batches*lanes.Size) }}
}

// NearEdges finds where a scalar kernel comes within window units of the last place of an edge.
func NearEdges(ctx context.Context, d *funcs.Description, shape funcs.Shape, window, wider uint64, report *progress.Reporter) (Near, error) {
	r := newRoutes(d, funcs.Scalar, shape)
	spacing := rounding.EdgeSpacing(d.Target.Format, r.Float)
	within := func(window uint64) *kernel.Node {
		near := r.Truth(false)
		for _, route := range r.all {
			bits := route.value.Bits()
			near = near.Or(route.when.And(bits.Offset(int64(window)).NoneOf(bits.Int(spacing - min(2*window, spacing)))))
		}
		return near
	}
	near, nearby := within(window), within(max(window, wider))
	workers, err := sweep.Run(ctx, approximatedBatches(d), report, d.Name+": intervals", func() *collector {
		e := newEvaluator(r)
		return &collector{evaluator: e, d: d, program: e.compile(e.take(near), e.take(nearby))}
	})
	var all Near
	for _, w := range workers {
		all.Inputs, all.Batches = append(all.Inputs, w.Inputs...), append(all.Batches, w.Batches...)
	}
	slices.Sort(all.Inputs)
	slices.Sort(all.Batches)
	all.Batches = slices.Compact(all.Batches)
	return all, err
}
