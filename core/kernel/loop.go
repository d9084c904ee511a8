package kernel

import "slices"

// Loop is a vector kernel for one result, as it is assembled. Input is an array's element, and unless the lanes have
// its type the only operation on it is a conversion; Quick and Full are conversions back.
//
// If no lane is Unusual, the loop stores Quick. Otherwise it stores Full, in which the Hard lanes
// still hold their input, and the scalar function finishes those.
type Loop struct {
	Input, Quick, Unusual, Full, Hard *Node
}

// Lane is the floating-point type that the loop computes in.
func (l *Loop) Lane() Type { return l.Input.builder.Float }

// Roots returns the loop's results.
func (l *Loop) Roots() []*Node { return []*Node{l.Quick, l.Unusual, l.Full, l.Hard} }

// LoopBody is a vector loop as it is printed: one or more Loops, lowered around a single branch.
type LoopBody struct {
	// Inputs are an element of each array that the loop reads, and Loaded are those as lanes.
	Inputs, Loaded []*Node
	Lane           Type
	// Outside are the tests that the branch depends on, and Main what is computed before it.
	Outside, Main []*Node
	// Special ends a block in which some test of Outside holds in some lane, and Usual any other.
	Usual, Special Ending
}

// Ending is the lanes to store in each array of results. Where Hard holds, the first array gets the
// input instead, and the scalar function finishes that lane.
type Ending struct {
	Stored []*Node
	Hard   *Node
}

// Roots returns all that the ending computes.
func (e Ending) Roots() []*Node { return append(slices.Clone(e.Stored), e.Hard) }

// Roots returns all that the loop computes.
func (l *LoopBody) Roots() []*Node {
	return slices.Concat(l.Outside, l.Usual.Roots(), l.Special.Roots())
}
