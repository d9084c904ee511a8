package isa

import (
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
)

// ConversionBlock is the number of elements in a block of any conversion.
const ConversionBlock = 16

// Conversion orders the operations of one.
func (s Set) Conversion(loop library.ConversionLoop) Schedule {
	ending := kernel.Ending{Stored: []*kernel.Node{loop.Result}, Hard: loop.Result.Int(0)}
	return Schedule{
		Set: s, Lane: kernel.F32, Element: loop.Input.Type, Written: loop.Output, Ways: ConversionBlock / s.Lanes(kernel.F32),
		Converts: true, Turn: Start{Loaded: []*kernel.Node{loop.Loaded}},
		Usual: Ending{ending, order(map[*kernel.Node]bool{loop.Loaded: true}, loop.Result)},
	}
}
