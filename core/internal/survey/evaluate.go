// Package survey looks at a kernel's approximations before they are assembled: which inputs they
// serve, where they come near a boundary, and what error bound and exceptions they need. Nothing rests on
// what it finds, since package proof checks the assembled code.
package survey

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/lanes"
)

// route is a set of inputs and the approximation that a kernel computes for them.
type route struct {
	when, value  *kernel.Node
	cancelsBelow float64 // see derive.SlowPath
}

// routes are a kernel's main path and its slow paths. Their input is the F64 parameter x.
type routes struct {
	*kernel.Builder
	paths *funcs.Paths
	input *kernel.Node
	all   []route
}

func newRoutes(d *funcs.Description, v funcs.Variant, shape funcs.Shape) routes {
	b := d.NewBuilder(v)
	x := b.Param("x", b.Float)
	paths := d.Build(b, x, shape)
	covered := paths.Unusual.And(paths.Covered())
	far := paths.Unusual.And(paths.Far).And(covered.Not())
	for _, pole := range paths.Poles {
		covered = covered.Or(pole.When)
	}
	r := routes{b, paths, x, []route{{when: covered.Or(far).Not(), value: paths.Main}}}
	if sum := paths.Pair; sum != nil { // as it is before its last rounding
		scale := paths.Main.To(kernel.F64).Div(sum.High.Add(sum.Low).To(kernel.F64))
		r.all[0].value = sum.High.To(kernel.F64).Add(sum.Low.To(kernel.F64)).Mul(scale)
	}
	for _, way := range paths.SlowPaths {
		r.all, far = append(r.all, route{far.And(way.When), way.Value, way.CancelsBelow}), far.And(way.When.Not())
	}
	return r
}

// arguments gives the routes their input, in a builder whose parameter x is an F64.
func (r routes) arguments(b *kernel.Builder) map[*kernel.Node]*kernel.Node {
	return map[*kernel.Node]*kernel.Node{r.input: b.Param("x", kernel.F64).To(r.Float)}
}

// evaluator runs graphs of the routes on lists of inputs.
type evaluator struct {
	routes
	target *kernel.Builder
	x      *lanes.Register
}

func newEvaluator(r routes) evaluator {
	return evaluator{r, kernel.NewBuilder(kernel.F64, ""), new(lanes.Register)}
}

func (e evaluator) take(n *kernel.Node) *kernel.Node {
	return e.target.Import(n, e.arguments(e.target))
}

func (e evaluator) compile(roots ...*kernel.Node) *kernel.Program {
	return kernel.Compile(map[string]*lanes.Register{"x": e.x}, roots...)
}

// Approximated returns those of the inputs whose result only a polynomial can give.
func Approximated(d *funcs.Description, v funcs.Variant, xs []float64) []float64 {
	e := newEvaluator(newRoutes(d, v, funcs.Shape{}))
	when := e.Truth(false)
	for _, route := range e.all {
		when = when.Or(route.when)
	}
	program := e.compile(e.take(when.And(e.paths.Covered().Not())))
	var kept []float64
	for batch := range slices.Chunk(xs, lanes.Size) {
		e.x.Load(batch)
		mask := program.Run()[0]
		for i, x := range batch {
			if mask.At(i) != 0 {
				kept = append(kept, x)
			}
		}
	}
	return kept
}

// ErrMistake marks a fault of a description that no choice of shape should hide.
var ErrMistake = errors.New("a mistake in the description")

// faultError describes an execution's fault. cause marks one that is not a mistake.
func faultError(d *funcs.Description, a *kernel.Analysis, code uint64, x float64, cause error) error {
	message, mistake := a.Fault(code)
	if mistake {
		cause = ErrMistake
	}
	return fmt.Errorf("%w of %s: at x = %v, %s", cause, d.Name, float32(x), message)
}

var errUnbounded = errors.New("no error bound for a kernel")

// Evaluate returns a kernel's approximations at inputs that Approximated keeps, and, if asked, how
// far an execution that does not fork can stray from each. Vector kernels cannot stray. Where
// there is no bound the slack is infinite, and the error says why.
func Evaluate(d *funcs.Description, v funcs.Variant, shape funcs.Shape, xs []float64, bounded bool) (results,
	slacks []float64, err error) {
	e := newEvaluator(newRoutes(d, v, shape))
	results, slacks = make([]float64, len(xs)), make([]float64, len(xs))
	none := e.target.Literal(kernel.U64, 0)
	analysis := kernel.NewAnalysis(e.target, none, e.target.Truth(false))
	for _, route := range e.all {
		var y kernel.Execution
		if bounded && v == funcs.Scalar {
			y = analysis.Run(kernel.Block{Result: route.value}, e.arguments(e.target))
		} else {
			y = kernel.Execution{Value: e.take(route.value), Error: none, Fault: none}
		}
		choose, compute := e.compile(e.take(route.when)), e.compile(y.Value.To(kernel.F64), y.Error, y.Fault)
		for start := 0; start < len(xs); start += lanes.Size {
			batch := xs[start:min(start+lanes.Size, len(xs))]
			e.x.Load(batch)
			mask := choose.Run()[0]
			if !mask.Any() {
				continue
			}
			out := compute.Run()
			for i, x := range batch {
				if mask.At(i) == 0 {
					continue
				}
				results[start+i], slacks[start+i] = out[0].Float(i), out[1].Float(i)
				if code := out[2].At(i); code != 0 {
					if slacks[start+i] = math.Inf(1); err == nil {
						err = faultError(d, analysis, code, x, errUnbounded)
					}
				}
			}
		}
	}
	return results, slacks, err
}
