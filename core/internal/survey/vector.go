package survey

import (
	"fmt"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/lower"
	"github.com/oddmath/oddmath/core/internal/proof"
	"github.com/oddmath/oddmath/core/internal/sweep"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
)

// vectorSurveyor doubles a vector kernel's error bound until no lane is wrong.
type vectorSurveyor struct {
	*sweep.Inputs
	d       *funcs.Description
	variant funcs.Variant
	shape   funcs.Shape

	errorBound, spacing uint64
	program             *kernel.Program
}

func newVectorSurveyor(d *funcs.Description, v funcs.Variant, shape funcs.Shape) *vectorSurveyor {
	s := &vectorSurveyor{Inputs: sweep.NewInputs(d), d: d, variant: v, shape: shape}
	s.setErrorBound(0)
	return s
}

func (s *vectorSurveyor) setErrorBound(errorBound uint64) {
	loop := library.BuildLoop(s.d, s.variant, s.shape, errorBound)
	s.errorBound = errorBound
	s.spacing = loop.Spacing
	s.program = s.Compile(proof.LaneIsRight(s.Inputs, s.d.Target.Format, lower.Loops(&loop.Loop), 0))
}

func (s *vectorSurveyor) findings() Findings { return Findings{Guard: s.errorBound} }

func (s *vectorSurveyor) Visit(batch uint32) error {
	return s.Each(batch, func(uint32) error {
		for !s.program.Run()[0].All() {
			if s.errorBound >= s.spacing/4 {
				x, _ := s.At(0)
				return fmt.Errorf("%w in the %s kernel of %s: near x = %v, no rounding test would catch it",
					proof.ErrWrong, s.variant, s.d.Name, float32(x))
			}
			s.setErrorBound(max(2*s.errorBound, 1))
		}
		return nil
	})
}
