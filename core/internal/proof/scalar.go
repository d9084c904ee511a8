package proof

import (
	"fmt"
	"slices"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/internal/sweep"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/rounding"
	"github.com/oddmath/oddmath/internal/lanes"
)

// claim is that one call gives the right result in every execution.
type claim struct {
	call string
	kernel.Execution
	want, holds *kernel.Node
}

type scalarChecker struct {
	*sweep.Inputs
	analysis *kernel.Analysis
	claims   []claim
	program  *kernel.Program
}

func newScalarChecker(in *sweep.Inputs, f *library.Function, result int) *scalarChecker {
	c, target := &scalarChecker{Inputs: in, analysis: in.NewAnalysis()}, f.Target.Format
	x := in.Element(f.Plain.Params[0].Type)
	inEveryDirection := func(call string, entry *kernel.Func) {
		y := c.run(entry, beforeConversion(oneResult(entry.Body, result)), x)
		c.claims = append(c.claims, claim{call, y, in.Want, sweep.RoundsToOdd(target.Odd(), y, in.Want)})
	}
	if x.Type == kernel.F32 {
		c.analysis.Input = x.To(f.Target.Arith)
		inEveryDirection("the plain function", f.Plain)
	} else {
		plain := &kernel.Func{Params: f.Plain.Params, Body: oneResult(f.Plain.Body, result)}
		c.claim("the plain function", sweep.Rounded(target, in.Want, format.ToNearestEven), plain, x)
	}
	if f.DropIn != nil {
		inEveryDirection("the drop-in function", f.DropIn.Entry)
	}
	if f.Parts == nil {
		c.claim("rounding to odd", in.Want, f.Odd, x)
		for _, m := range format.Modes() {
			want, mode := sweep.Rounded(target, in.Want, m), in.Literal(kernel.Mode, uint64(m))
			c.claim("the mode "+m.String(), want, f.Mode, x, mode)
			c.claim("the format's method in "+m.String(), want, f.Bits,
				in.Literal(kernel.Layout, rounding.Code(target)), in.Pattern, mode)
		}
	}

	holds, executions := in.Truth(true), make([]kernel.Execution, len(c.claims))
	for i, one := range c.claims {
		holds, executions[i] = holds.And(one.Fault.Equal(one.Fault.Int(0))).And(one.holds), one.Execution
	}
	forks, tooMany := sweep.Forks(executions...)
	c.program = in.Compile(holds.And(tooMany.Not()), forks)
	return c
}

func (c *scalarChecker) run(entry *kernel.Func, body kernel.Block, args ...*kernel.Node) kernel.Execution {
	bound := map[*kernel.Node]*kernel.Node{}
	for i, param := range entry.Params {
		bound[param] = args[i]
	}
	return c.analysis.Run(body, bound)
}

// claim adds the claim that a call has the bits of want: a U32 pattern, or an F64.
func (c *scalarChecker) claim(call string, want *kernel.Node, entry *kernel.Func, args ...*kernel.Node) {
	e := c.run(entry, entry.Body, args...)
	switch {
	case want.Type.IsFloat():
		e.Value = e.Value.To(kernel.F64)
	case e.Value.Type.IsFloat():
		e.Value = e.Value.Bits()
	default:
		e.Value = e.Value.To(want.Type)
	}
	got, wanted := e.Value, want
	if want.Type.IsFloat() {
		got, wanted = got.Bits(), want.Bits()
	}
	c.claims = append(c.claims, claim{call, e, want, got.Equal(wanted).And(e.Error.Equal(c.Number(0)))})
}

// callOf returns a call with another body in the place of its function's.
func callOf(call *kernel.Node, body kernel.Block) *kernel.Node {
	other := call.With(call.Args...)
	other.Func, other.Type = &kernel.Func{Name: call.Func.Name, Params: call.Func.Params, Body: body}, body.Result.Type
	return other
}

// oneResult returns a body that gives only one of its results, if it has several.
func oneResult(body kernel.Block, result int) kernel.Block {
	body.Exits = slices.Clone(body.Exits)
	for i := range body.Exits {
		body.Exits[i].Then = oneResult(body.Exits[i].Then, result)
	}
	switch all := body.Result; {
	case all == nil || all.Type != kernel.Tuple:
	case all.Op == kernel.Call:
		body.Result = callOf(all, oneResult(all.Func.Body, result))
	default:
		body.Result = all.Args[result]
	}
	return body
}

// beforeConversion returns a float32 function's body less its last conversion, which rounds in the
// caller's direction: a number in the right odd interval is right in all four.
func beforeConversion(body kernel.Block) kernel.Block {
	body.Exits = slices.Clone(body.Exits)
	for i := range body.Exits {
		body.Exits[i].Then = beforeConversion(body.Exits[i].Then)
	}
	switch result := body.Result; {
	case result == nil:
	case result.Op == kernel.Call:
		body.Result = callOf(result, beforeConversion(result.Func.Body))
	case result.Op == kernel.Narrow:
		body.Result = result.Args[0]
	case result.Op == kernel.Convert:
		y := result.Args[0]
		body.Result = y
		body.Exits = append(body.Exits, kernel.Exit{
			When: y.Number(0x1p-126).LessEq(y.Abs()).Not(),
			Then: kernel.Block{Result: y, Fault: "a plain conversion is given a NaN or a tiny number"},
		})
	default:
		body.Result = result.To(kernel.F64)
	}
	return body
}

func (c *scalarChecker) passes() (passes bool) {
	c.Executions(c.program, func(out []*lanes.Register) bool {
		passes = out[0].All()
		return passes
	})
	return passes
}

// explain runs each claim by itself, on the execution that failed.
func (c *scalarChecker) explain() error {
	for _, one := range c.claims {
		out := c.Compile(one.holds, one.Fault, one.Value, one.Error, one.want).Run()
		show := func(r *lanes.Register, lane int) string {
			if one.want.Type.IsFloat() {
				return fmt.Sprintf("%x", r.Float(lane))
			}
			return fmt.Sprintf("%#x", r.At(lane))
		}
		for lane := range c.N {
			x, _ := c.At(lane)
			if code := out[1].At(lane); code != 0 {
				message, _ := c.analysis.Fault(code)
				return fmt.Errorf("at x = %v, %s", float32(x), message)
			}
			if out[0].At(lane) != 0 {
				continue
			}
			got := show(out[2], lane)
			if bound := out[3].Float(lane); bound != 0 {
				got += fmt.Sprintf(" ± %.1x", bound)
			}
			return fmt.Errorf("at x = %v, %s can give %s; want %s", float32(x), one.call, got, show(out[4], lane))
		}
	}
	x, _ := c.At(0)
	return fmt.Errorf("near x = %v, over %d decisions depend on how the arithmetic rounds", float32(x), sweep.MaxForks)
}
