package kernel

import "math"

// Bounded is a scalar value together with how far any real execution can stray from it. It is
// what an Analysis says of a value that forks at most once.
//
// The graph has a parameter named by Lean, -1 or 1, that picks the side of the fork; where Torn
// holds, both sides must be examined.
//
// Deprecated: use an Analysis.
type Bounded struct {
	Value, Error *Node // both F64; the error is infinite or NaN where nothing can be said
	Torn         *Node
}

// Lean is the name of the F64 parameter of a Bounded.
//
// Deprecated: use an Analysis.
const Lean = "lean"

// Bound copies a floating-point value of a scalar graph into b, with its error bound. Where a
// claim of exactness is false, the bound allows for the rounding.
//
// Deprecated: use an Analysis.
func (b *Builder) Bound(root *Node) Bounded {
	first, second := b.Literal(U64, 0), b.Literal(U64, 1)
	a := NewAnalysis(b, b.Param(Lean, F64).Less(b.Literal(F64, 0)).Select(first, second), b.Truth(false))
	a.lenient = true
	e := a.Run(Block{Result: root}, nil)
	known := e.Fault.Equal(first).And(e.Forks.LessEq(second))
	return Bounded{
		Value: e.Value.To(F64), Error: known.Select(e.Error, a.f64(math.Inf(1))), Torn: e.Forks.Equal(first).Not(),
	}
}
