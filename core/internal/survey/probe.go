package survey

import (
	"math"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/sweep"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/lanes"
)

// Probe evaluates one route of a user's own function at a few inputs.
type Probe struct {
	program             *kernel.Program
	x, choice, flushing lanes.Register
	mayFlush            bool
}

// NewProbe takes a route that computes. It returns nil if that is a constant, which has a method of its own.
func NewProbe(d *funcs.Description, v funcs.Variant, route funcs.Route) *Probe {
	b, target := d.NewBuilder(v), kernel.NewBuilder(kernel.F64, "")
	x := b.Param("x", b.Float)
	value, _ := d.Defined().Approximation(b, x, route)
	if value.Op == kernel.Const {
		return nil
	}
	args, none := map[*kernel.Node]*kernel.Node{x: target.Param("x", kernel.F64).To(b.Float)}, target.Literal(kernel.U64, 0)
	y := kernel.Execution{Value: target.Import(value, args), Error: target.Number(0), Fault: none, Forks: none}
	if v == funcs.Scalar {
		analysis := kernel.NewAnalysis(target, target.Param("choice", kernel.U64), target.Param("flushing", kernel.Bool))
		y = analysis.Run(kernel.Block{Result: value}, args)
	}
	choices, tooMany := sweep.Forks(y)
	slack := y.Fault.Equal(none).And(tooMany.Not()).Select(y.Error, target.Number(math.Inf(1)))
	p := &Probe{mayFlush: v == funcs.Scalar && b.Float == kernel.F32}
	p.program = kernel.Compile(map[string]*lanes.Register{"x": &p.x, "choice": &p.choice, "flushing": &p.flushing},
		y.Value.To(kernel.F64), slack, choices)
	return p
}

// Evaluate returns the approximations at up to lanes.Size inputs, and how far any execution can stray from each.
// It takes the exact results too, since a processor may flush to zero only where those are normal.
func (p *Probe) Evaluate(xs, exact []float64) (results, slacks []float64) {
	const leastNormal = 0x1p-126
	p.x.Load(xs)
	slacks = make([]float64, len(xs))
	run := func(flush uint64) {
		p.flushing.Fill(flush)
		for choice, end := uint64(0), uint64(1); choice < end; choice++ {
			p.choice.Fill(choice)
			out := p.program.Run()
			for i, x := range xs {
				if len(results) == i {
					results = append(results, out[0].Float(i))
				}
				if flush != 0 && min(math.Abs(x), 2*math.Abs(exact[i])) < leastNormal {
					continue
				}
				if slacks[i] = max(slacks[i], math.Abs(out[0].Float(i)-results[i])+out[1].Float(i)); slacks[i] < math.Inf(1) {
					end = max(end, out[2].At(i))
				}
			}
		}
	}
	if run(0); p.mayFlush {
		run(math.MaxUint64)
	}
	return results, slacks
}
