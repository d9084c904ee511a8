package traits

import (
	"slices"

	"github.com/oddmath/oddmath/core/kernel"
)

// Finish turns an approximation into what a function returns.
type Finish struct {
	// Main takes one from the main path that has passed its guard. With two arguments it is then normal, and no tie.
	// Its exits are for those that it cannot round.
	Main func(y *kernel.Node) kernel.Block
	// Any takes every other.
	Any func(y *kernel.Node) *kernel.Node
}

// Unrounded returns the approximation itself.
var Unrounded = Finish{
	Main: func(y *kernel.Node) kernel.Block { return kernel.Block{Result: y} },
	Any:  func(y *kernel.Node) *kernel.Node { return y },
}

// Unless returns a block that first tries some further exits.
func Unless(body kernel.Block, exits ...kernel.Exit) kernel.Block {
	body.Exits = slices.Concat(exits, body.Exits)
	return body
}
