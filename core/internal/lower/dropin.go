package lower

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
)

// This file makes the entry points of the drop-in library, which also set errno and the exception flags.

// Reporting returns a float32 entry point whose ways off the main path all call reported. The way that
// follows a failed rounding test stays: it does not call approx, and its result is normal.
func Reporting(plain, approx, reported *kernel.Func) *kernel.Func {
	slow, body := plain.Params[0].Call(reported, plain.Params[1:]...), plain.Body
	body.Exits = slices.Clone(body.Exits)
	comparesFloats := false
	for i, exit := range body.Exits {
		isHardCase := false
		kernel.Walk(func(n *kernel.Node) {
			isHardCase = isHardCase || n.Func != nil && n.Func != approx
		}, exit.Then.Roots()...)
		if !isHardCase {
			body.Exits[i] = kernel.Return(exit.When, slow, exit.Note)
			comparesFloats = comparesFloats || len(exit.When.Args) > 0 && exit.When.Args[0].Type.IsFloat()
		}
	}
	// One argument's first test is of its bits. With two, a NaN could reach a comparison, and raise a flag.
	if len(plain.Params) > 1 && comparesFloats {
		rank := func(x *kernel.Node) *kernel.Node { return x.Bits().Shl(1).Offset(-1) }
		worst, infinite := rank(plain.Params[0]).Max(rank(plain.Params[1])), rank(plain.Params[0].Number(math.Inf(1)))
		body = body.Unless(kernel.Return(worst.Less(infinite).Not(), slow, "zero, infinite or NaN"))
	}
	return &kernel.Func{Params: plain.Params, Body: body}
}

// Reported returns the function that rounds an approximation, and reports on it. The approximation must
// round as the exact result does, with or without a limit on the exponent.
func Reported(name string, params []*kernel.Node, approx *kernel.Func) *kernel.Func {
	b := kernel.NewBuilder(kernel.F64, name)
	reported := &kernel.Func{Name: b.Scoped("reported"), Cold: true, Reports: true}
	var args []*kernel.Node
	for i, param := range params {
		x := b.Param(param.Name, param.Type)
		reported.Params, args = append(reported.Params, x), append(args, x.To(approx.Params[i].Type))
	}
	reported.Body.Result = b.Call(approx, args...).Narrow()
	return reported
}

// knownLimits spares the oracle a search at each of a fit's assemblies.
var knownLimits sync.Map

// Unbounded returns the approximation of a fitted function of one argument that Reported needs. The fit
// holds only within float32's range, where all that lies past the last rounding boundary rounds alike.
func Unbounded(f *oracle.Function, approx *kernel.Func) *kernel.Func {
	b := kernel.NewBuilder(kernel.F64, f.Name)
	x := b.Param("x", kernel.F32)
	search, _ := knownLimits.LoadOrStore(f, sync.OnceValues(func() ([]nearLimit, bool) { return nearLimits(f) }))
	limits, overflows := search.(func() ([]nearLimit, bool))()
	var exits []kernel.Exit
	for _, near := range limits {
		note := fmt.Sprint(float32(format.Float32.Value(near.pattern)))
		exits = append(exits,
			kernel.Return(x.Bits().Equal(x.Bits().Int(uint64(near.pattern))), b.Number(near.result), note))
	}
	y, overflow := b.Call(approx, x.To(kernel.F64)).Named("y", ""), undecidedRanges[1]
	if overflows {
		size := y.Abs().Named("size", "")
		exits = append(exits, kernel.Exit{
			When: b.Number(overflow.low).Less(size).And(size.Less(b.Number(math.Inf(1)))), Note: "overflow",
			Then: kernel.Block{Result: y.Less(b.Number(0)).Select(b.Number(-overflow.high), b.Number(overflow.high))},
		})
	}
	return &kernel.Func{
		Name: b.Scoped("unbounded"), Params: []*kernel.Node{x}, Body: kernel.Block{Exits: exits, Result: y},
		Doc: "is the approximation, with the further bit that decides overflow and underflow.",
	}
}
