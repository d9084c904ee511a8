package proof

import (
	"cmp"
	"fmt"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/sweep"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
)

// vectorChecker needs no error bound. A vector kernel runs only under rounding to nearest, and
// leaves a compiler nothing to fuse, so the interpreter has its very bits.
type vectorChecker struct {
	*sweep.Inputs
	program *kernel.Program
	flaw    error // of the graph itself
}

func newVectorChecker(in *sweep.Inputs, f *library.Function, v funcs.Variant, result int) *vectorChecker {
	c, right := &vectorChecker{Inputs: in}, in.Truth(true)
	for _, body := range f.Vectors[v].Bodies() {
		right, c.flaw = right.And(LaneIsRight(in, f.Target.Format, body, result)), cmp.Or(c.flaw, flawOf(body))
	}
	c.program = in.Compile(right)
	return c
}

// flawOf finds what would make an instruction set's meaning differ from the interpreter's.
func flawOf(loop *kernel.LoopBody) (flaw error) {
	kernel.Walk(func(n *kernel.Node) {
		switch n.Op {
		case kernel.Lookup:
			if rows := n.Table.Rows(); rows&(rows-1) != 0 {
				flaw = fmt.Errorf("a permute cannot wrap around the %d rows of %s", rows, n.Table.Name)
			}
		case kernel.Shl, kernel.Shr:
			if count := n.Args[1]; count.Op != kernel.Const || count.Value >= uint64(n.Type.Width()) {
				flaw = fmt.Errorf("a shift by %d is not by a constant below the lane's width", count.Value)
			}
		case kernel.Add, kernel.Sub:
			if n.Type.IsFloat() && (n.Args[0].Origin().Op == kernel.Mul || n.Args[1].Origin().Op == kernel.Mul) {
				flaw = fmt.Errorf("a product feeds the sum %q, and a compiler may or may not fuse them", n.Name)
			}
		}
	}, loop.Roots()...)
	return flaw
}

// LaneIsRight returns whether one result of a lane ends right, whatever the other lanes of its vector are.
func LaneIsRight(in *sweep.Inputs, f format.Format, loop *kernel.LoopBody, result int) *kernel.Node {
	element := in.Element(loop.Inputs[0].Type)
	take := func(n *kernel.Node) *kernel.Node {
		return in.Import(n, map[*kernel.Node]*kernel.Node{loop.Inputs[0]: element})
	}
	// A store of words may saturate or truncate, so those are compared at the lane's width.
	stored := func(lane *kernel.Node) *kernel.Node {
		if lane.Type.IsFloat() {
			lane = lane.To(element.Type).Bits()
		}
		return lane.To(kernel.U32)
	}
	want := sweep.Rounded(f, in.Want, format.ToNearestEven)
	endsRight := func(e kernel.Ending) *kernel.Node {
		// A hard lane must hand the scalar function its own input, or a NaN for a NaN.
		kept := take(e.Stored[0])
		intact := stored(kept).Equal(in.Pattern)
		if kept.Type.IsFloat() {
			intact = intact.Or(kept.IsNaN().And(in.Want.IsNaN()))
		}
		hard := take(e.Hard)
		return hard.And(intact).Or(hard.Not().And(stored(take(e.Stored[result])).Equal(want)))
	}
	// Any lane can be taken through the special ending, but one that is outside never takes the usual one.
	outside := in.Truth(false)
	for _, test := range loop.Outside {
		outside = outside.Or(take(test))
	}
	return endsRight(loop.Special).And(outside.Or(endsRight(loop.Usual)))
}

func (c *vectorChecker) passes() bool { return c.flaw == nil && c.program.Run()[0].All() }

func (c *vectorChecker) explain() error {
	if c.flaw != nil {
		return c.flaw
	}
	right, lane := c.program.Run()[0], 0
	for right.At(lane) != 0 {
		lane++
	}
	x, want := c.At(lane)
	return fmt.Errorf("at x = %v, a lane does not give %x rounded to nearest", float32(x), want)
}
