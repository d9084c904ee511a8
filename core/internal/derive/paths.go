package derive

import (
	"github.com/oddmath/oddmath/core/kernel"
)

// Paths are the ways through a kernel.
type Paths struct {
	// Unusual holds for every input that is not for the main path, and may hold for others.
	Unusual *kernel.Node
	// Cases need no polynomial. The first that applies gives the result.
	Cases []Case
	// Far holds where the main path is not accurate enough. Scalar code takes Detour there, and
	// vector code leaves the lane to the scalar function. Where there are several slow paths, Detour chooses among them.
	Far, Detour *kernel.Node
	Main        *kernel.Node
	// Normal, if not nil, is a quicker form of Main for lanes that are not Unusual, whose results are not subnormal.
	Normal *kernel.Node
	// Positive says that Main is, wherever it applies.
	Positive bool
	// MayBeSubnormal says that Main may be so in the target, in lanes that are Unusual and wider than the target.
	MayBeSubnormal bool
	// CancelsBelow is, in vector code, the magnitude under which Main may have cancelled. Such lanes go to the scalar function.
	CancelsBelow float64
	// Pair is the two-word value that Main is rounded from, in a kernel whose lanes are no wider than the target.
	Pair *TwoWord
	// NearEdge gives results that no polynomial can, such as exact cases. It is consulted only
	// when the approximation y is near a rounding boundary.
	NearEdge func(y *kernel.Node) []kernel.Exit

	Method string // the identity used
	Specs  []Spec

	// SlowPaths are those that Detour chooses among. Scalar code tries them in order, after the special cases.
	SlowPaths []SlowPath
	// Poles are found on the main path, before it would divide by zero.
	Poles []kernel.Exit
	// Zero, if not nil, is the result wherever the main path gives a zero of either sign.
	Zero *kernel.Node
	// Usual is the opposite of Unusual, in parts, for code that tests a pattern before it decodes it.
	Usual Span
}

// SlowPath is a way through scalar code, for some of the inputs that are unusual.
type SlowPath struct {
	When, Value *kernel.Node
	Note        string
	// CancelsBelow is the magnitude under which a result may have cancelled. Its error has no relative
	// bound, so it fails the rounding test.
	CancelsBelow float64

	// The route of a user's own function also has its Ranges, and a rounding test of its own. Where that Fails, the result is
	// Snapped, unless the input is an exception.
	Ranges         []Range
	Fails, Snapped *kernel.Node
}

// Span is the x, or unless Signed the |x|, from Low up to but not including High, less those where Except holds.
type Span struct {
	Low, High float64
	Signed    bool
	Except    *kernel.Node
}

// TwoWord is the number High + Low, whose error is in proportion to the positive Size.
// Scale turns its rounding into the result, exactly. With no Low, High is the rounded result itself.
type TwoWord struct {
	High, Low, Size *kernel.Node
	Scale           func(*kernel.Node) *kernel.Node
}

// Covered returns whether some special case applies.
func (p *Paths) Covered() *kernel.Node {
	covered := p.Cases[0].When
	for _, c := range p.Cases[1:] {
		covered = covered.Or(c.When)
	}
	return covered
}

// Special returns the special cases as exits.
func (p *Paths) Special(x *kernel.Node) []kernel.Exit {
	exits := make([]kernel.Exit, len(p.Cases))
	for i, c := range p.Cases {
		exits[i] = kernel.Return(c.When, c.Value(x), c.Note)
	}
	return exits
}
