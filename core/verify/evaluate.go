package verify

import (
	"context"
	"slices"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/core/rounding"
	"github.com/oddmath/oddmath/internal/lanes"
	"github.com/oddmath/oddmath/internal/progress"
)

// route is a set of inputs and the value that a kernel computes for them.
type route struct {
	when, value *kernel.Node
}

// routes splits a kernel's inputs three ways. Its graphs take the F64 parameter x.
type routes struct {
	*kernel.Builder
	paths        *funcs.Paths
	special      route
	approximated []route // the main path, and the detour if there is one
}

func newRoutes(d *funcs.Description, v funcs.Variant, shape funcs.Shape) routes {
	b := d.NewBuilder(v)
	x := b.Param("x", b.Float)
	paths := d.Build(b, x, shape)
	covered := paths.Unusual.And(paths.Covered())
	far := paths.Unusual.And(paths.Far).And(covered.Not())
	r := routes{
		Builder: b, paths: paths,
		special:      route{covered, kernel.Block{Exits: paths.Special(x)}.Flatten(x)},
		approximated: []route{{covered.Or(far).Not(), paths.Main}},
	}
	if paths.Detour != nil {
		r.approximated = append(r.approximated, route{far, paths.Detour})
	}
	return r
}

// registers are the parameters of a worker's programs, by name.
type registers map[string]*lanes.Register

func newRegisters(names ...string) registers {
	r := registers{}
	for _, name := range append(names, "x", kernel.Lean) {
		r[name] = new(lanes.Register)
	}
	r.lean(-1)
	return r
}

func (r registers) lean(side float64) { r[kernel.Lean].Fill(kernel.F64.Encode(side)) }

// compile prepares roots whose floating-point parameters are all held as float64s.
func (r registers) compile(roots ...*kernel.Node) *kernel.Program {
	b := kernel.NewBuilder(kernel.F64, "")
	widened := map[*kernel.Node]*kernel.Node{}
	kernel.Walk(func(n *kernel.Node) {
		if n.Op == kernel.Param && n.Type == kernel.F32 {
			widened[n] = b.Param(n.Name, kernel.F64).To(kernel.F32)
		}
	}, roots...)
	copies := make([]*kernel.Node, len(roots))
	for i, root := range roots {
		copies[i] = b.Import(root, widened)
	}
	return kernel.Compile(r, copies...)
}

// Approximated returns those of the inputs whose result only a polynomial can give.
func Approximated(d *funcs.Description, v funcs.Variant, xs []float64) []float64 {
	r, params := newRoutes(d, v, funcs.Shape{}), newRegisters()
	when := r.Truth(false)
	for _, route := range r.approximated {
		when = when.Or(route.when)
	}
	program := params.compile(when.And(r.paths.Covered().Not()))
	var kept []float64
	for batch := range slices.Chunk(xs, lanes.Size) {
		params["x"].Load(batch)
		mask := program.Run()[0]
		for i, x := range batch {
			if mask.At(i) != 0 {
				kept = append(kept, x)
			}
		}
	}
	return kept
}

// Evaluate returns a kernel's approximations at inputs that Approximated keeps, and, if asked, how
// far an execution can stray from each. Vector kernels cannot stray.
func Evaluate(d *funcs.Description, v funcs.Variant, shape funcs.Shape, xs []float64, bounded bool) (results, slacks []float64) {
	r, params := newRoutes(d, v, shape), newRegisters()
	results, slacks = make([]float64, len(xs)), make([]float64, len(xs))
	for _, route := range r.approximated {
		y := kernel.Bounded{Value: route.value.To(kernel.F64), Error: r.Literal(kernel.F64, 0)}
		if bounded && v == funcs.Scalar {
			y = r.Bound(route.value)
		}
		choose, compute := params.compile(route.when), params.compile(y.Value, y.Error)
		for start := 0; start < len(xs); start += lanes.Size {
			batch := xs[start:min(start+lanes.Size, len(xs))]
			params["x"].Load(batch)
			if mask := choose.Run()[0]; mask.Any() {
				out := compute.Run()
				for i := range batch {
					if mask.At(i) != 0 {
						results[start+i], slacks[start+i] = out[0].Float(i), out[1].Float(i)
					}
				}
			}
		}
	}
	return results, slacks
}

// collector finds inputs whose approximation is near an edge. It needs no oracle.
type collector struct {
	d        *funcs.Description
	params   registers
	programs [][2]*kernel.Program
	found    []float64
}

func (c *collector) visit(first uint32, n int) error { //nolint:unparam // a worker may fail, though this one cannot
	f := c.d.Target.Format
	for _, sign := range []uint32{0, f.SignBit()} {
		xs := loadValues(c.params["x"], f, sign|first, n)
		for _, p := range c.programs {
			if !p[0].Run()[0].Any() {
				continue
			}
			if near := p[1].Run()[0]; near.Any() {
				for i, x := range xs {
					if near.At(i) != 0 && c.inexact(x) {
						c.found = append(c.found, x)
					}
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

// NearEdges returns, in order, the inputs at which a scalar kernel comes within window units of the
// last place of an interval's edge. It leaves out singletons, and the negative half of a symmetry.
func NearEdges(ctx context.Context, d *funcs.Description, shape funcs.Shape, window uint64, report *progress.Reporter) ([]float64, error) {
	r := newRoutes(d, funcs.Scalar, shape)
	spacing := rounding.EdgeSpacing(d.Target.Format, r.Float)
	workers, err := sweep(ctx, d.Target.Format, report, d.Name+": intervals", func() *collector {
		c := &collector{d: d, params: newRegisters()}
		for _, route := range r.approximated {
			bits := route.value.Bits()
			near := bits.Offset(int64(window)).NoneOf(bits.Int(spacing - min(2*window, spacing)))
			c.programs = append(c.programs, [2]*kernel.Program{c.params.compile(route.when), c.params.compile(route.when.And(near))})
		}
		return c
	})
	var found []float64
	for _, w := range workers {
		found = append(found, w.found...)
	}
	slices.Sort(found)
	return found, err
}
