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

// Near is where a scalar kernel comes near a rounding boundary.
type Near struct {
	// Inputs, in order, leaves out singletons, and the negative half of a symmetry.
	Inputs []float64
	// Batches, in order, are those that come within a wider window, singletons or not.
	Batches []uint32
}

// collector needs the oracle only for its exact cases.
type collector struct {
	Near
	d       *funcs.Description
	program *kernel.Program
	// The inputs are x + step times the lane's number.
	x, step lanes.Register
}

func newCollector(d *funcs.Description, r routes, near, nearby *kernel.Node) *collector {
	c, b, ramp := &collector{d: d}, kernel.NewBuilder(kernel.F64, ""), new(lanes.Register)
	for lane := range ramp.Floats() {
		ramp.Floats()[lane] = float64(lane)
	}
	x := b.Param("x", kernel.F64)
	if c.evenlySpaced() {
		x = x.Add(b.Param("step", kernel.F64).Mul(b.Param("ramp", kernel.F64)))
	}
	input := map[*kernel.Node]*kernel.Node{r.input: x.To(r.Float)}
	c.program = kernel.Compile(map[string]*lanes.Register{"x": &c.x, "step": &c.step, "ramp": ramp},
		b.Import(near, input), b.Import(nearby, input))
	return c
}

// evenlySpaced reports whether each batch lies within a finite binade.
func (c *collector) evenlySpaced() bool { return c.d.Target.Format.FracBits >= longRunBits }

func (c *collector) load(first uint32, n int) {
	f := c.d.Target.Format
	if c.evenlySpaced() {
		c.x.Fill(math.Float64bits(f.Value(first)))
		c.step.Fill(math.Float64bits(f.Value(first+1) - f.Value(first)))
		return
	}
	xs := c.x.Floats()[:n]
	f.Values(xs, first)
	c.x.Load(xs)
}

func (c *collector) Visit(batch uint32) error {
	f := c.d.Target.Format
	n := int(min(f.SignBit(), lanes.Size))
	for _, first := range []uint32{batch, batch | f.SignBit()} {
		c.load(first, n)
		if out := c.program.Run(); out[1].Any() {
			c.Batches = append(c.Batches, batch)
			c.collect(first, n, out[0])
		}
		if c.d.Symmetry != oracle.Asymmetric {
			break
		}
	}
	return nil
}

func (c *collector) collect(first uint32, n int, near *lanes.Register) {
	if !near.Any() {
		return
	}
	for lane := range n {
		if near.At(lane) == 0 {
			continue
		}
		if x := c.d.Target.Format.Value(first + uint32(lane)); c.inexact(x) {
			c.Inputs = append(c.Inputs, x)
		}
	}
}

// inexact keeps out the singletons, of which there may be millions.
func (c *collector) inexact(x float64) bool {
	y, exact := c.d.Exact(x)
	grid := c.d.Target.Format.Odd()
	return !exact || grid.Components(grid.RoundToOdd(y)).Truncated&1 == 1
}

// longRunBits is the least number of fraction bits for which whole runs of batches are worth skipping.
const longRunBits = 16

// approximatedBatches leaves out each long run of inputs that has a special case at both ends.
func approximatedBatches(d *funcs.Description) sweep.Batches {
	const run = 1 << longRunBits
	f := d.Target.Format
	if f.FracBits < longRunBits {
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
	return sweep.Batches{Format: f, Count: batches * len(runs), First: func(i int) uint32 {
		return runs[i/batches] + uint32(i%batches*lanes.Size)
	}}
}

// NearBoundaries finds where a scalar kernel comes within window units of the last place of a boundary.
func NearBoundaries(ctx context.Context, d *funcs.Description, shape funcs.Shape, window, wider uint64,
	report *progress.Reporter) (Near, error) {
	r := newRoutes(d, funcs.Scalar, shape)
	spacing := rounding.BoundarySpacing(d.Target.Format, r.Float)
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
		return newCollector(d, r, near, nearby)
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
