package proof

import (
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

func newVectorChecker(in *sweep.Inputs, f *library.Function, v funcs.Variant) *vectorChecker {
	loop := &f.Loops[v].Loop
	return &vectorChecker{in, in.Compile(LaneIsRight(in, f.Target.Format, loop)), flawOf(loop)}
}

// flawOf finds what would make an instruction set's meaning differ from the interpreter's.
func flawOf(loop *kernel.Loop) (flaw error) {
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

// LaneIsRight returns whether a lane ends right, whatever the other lanes of its vector are.
func LaneIsRight(in *sweep.Inputs, f format.Format, loop *kernel.Loop) *kernel.Node {
	element := in.Element(loop.Input.Type)
	take := func(n *kernel.Node) *kernel.Node {
		return in.Import(n, map[*kernel.Node]*kernel.Node{loop.Input: element})
	}
	// A store of words may saturate or truncate, so those are compared at the lane's width.
	stored := func(lane *kernel.Node) *kernel.Node {
		if lane = take(lane); lane.Type.IsFloat() {
			lane = lane.To(element.Type).Bits()
		}
		return lane.To(kernel.U32)
	}
	want := sweep.Rounded(f, in.Want, format.ToNearestEven)
	quick, full := stored(loop.Quick.Args[0]).Equal(want), loop.Full.Args[0]
	if loop.Hard.Is(0) {
		return stored(full).Equal(want).And(quick.Or(take(loop.Unusual)))
	}
	// A hard lane must hand the scalar function its own input, or a NaN for a NaN.
	kept, blended := full.Args[1], stored(full.Args[2]).Equal(want)
	intact := stored(kept).Equal(in.Pattern)
	if kept.Type.IsFloat() {
		intact = intact.Or(take(kept).IsNaN().And(in.Want.IsNaN()))
	}
	return blended.Or(take(loop.Hard)).And(intact).And(take(loop.Unusual).Or(quick))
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
