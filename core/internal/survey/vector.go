package survey

import (
	"fmt"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/proof"
	"github.com/oddmath/oddmath/core/internal/sweep"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
)

// vectorSurveyor runs a vector kernel with no guard, and finds the guard that catches every wrong lane.
type vectorSurveyor struct {
	*sweep.Inputs
	name           string
	program        *kernel.Program
	spacing, guard uint64
}

func newVectorSurveyor(d *funcs.Description, v funcs.Variant, shape funcs.Shape) *vectorSurveyor {
	loop, in := library.BuildLoop(d, v, shape, 0), sweep.NewInputs(d)
	offset := in.Import(loop.Offset, map[*kernel.Node]*kernel.Node{loop.Input: in.Element(loop.Input.Type)})
	return &vectorSurveyor{
		Inputs: in, name: fmt.Sprintf("the %s kernel of %s", v, d.Name), spacing: loop.Spacing,
		program: in.Compile(proof.LaneIsRight(in, d.Target.Format, &loop.Loop), offset),
	}
}

func (s *vectorSurveyor) findings() Findings { return Findings{Guard: s.guard} }

func (s *vectorSurveyor) Visit(batch uint32) error {
	return s.Each(batch, func(uint32) error {
		out := s.program.Run()
		if out[0].All() {
			return nil
		}
		for lane := range s.N {
			if out[0].At(lane) != 0 {
				continue
			}
			if s.guard = max(s.guard, guardFor(offsetOf(out[1].At(lane), s.spacing))); s.guard > s.spacing/4 {
				x, _ := s.At(lane)
				return fmt.Errorf("%w in %s: at x = %v, no guard would catch it", proof.ErrWrong, s.name, float32(x))
			}
		}
		return nil
	})
}
