package survey

import (
	"fmt"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/proof"
	"github.com/oddmath/oddmath/core/internal/sweep"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
)

// vectorSurveyor doubles a vector kernel's guard until no lane is wrong.
type vectorSurveyor struct {
	*sweep.Inputs
	d       *funcs.Description
	variant funcs.Variant
	shape   funcs.Shape

	guard, spacing uint64
	program        *kernel.Program
}

func newVectorSurveyor(d *funcs.Description, v funcs.Variant, shape funcs.Shape) *vectorSurveyor {
	s := &vectorSurveyor{Inputs: sweep.NewInputs(d), d: d, variant: v, shape: shape}
	s.setGuard(0)
	return s
}

func (s *vectorSurveyor) setGuard(guard uint64) {
	loop := library.BuildLoop(s.d, s.variant, s.shape, guard)
	s.guard, s.spacing, s.program = guard, loop.Spacing, s.Compile(proof.LaneIsRight(s.Inputs, s.d.Target.Format, &loop.Loop))
}

func (s *vectorSurveyor) findings() Findings { return Findings{Guard: s.guard} }

func (s *vectorSurveyor) Visit(batch uint32) error {
	return s.Each(batch, func(uint32) error {
		for !s.program.Run()[0].All() {
			if s.guard >= s.spacing/4 {
				x, _ := s.At(0)
				return fmt.Errorf("%w in the %s kernel of %s: near x = %v, no guard would catch it", proof.ErrWrong, s.variant, s.d.Name, float32(x))
			}
			s.setGuard(max(2*s.guard, 1))
		}
		return nil
	})
}
