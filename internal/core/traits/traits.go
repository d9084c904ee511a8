// Package traits carries what the packages of core know about a function beyond their public API,
// which is a promise and so does not grow with each new kind of function. The package that knows
// sets each variable at start-up.
package traits

import (
	"slices"

	"github.com/oddmath/oddmath/core/kernel"
)

// Function is what holds for a function at every target.
type Function struct {
	// GoName starts the names of its entry points in Go.
	GoName string
	// Family groups it in documentation. Standard is set if C names it.
	Family   string
	Standard bool
	// Optional marks one that the first release lacked. A command that names no functions must not fail for its sake.
	Optional bool
	// TableBytes is its table budget where a request sets none, or 0 for the usual one.
	TableBytes int
	// Primitive, if the processor has the function, is the whole plain entry point for a float32 x.
	Primitive func(x *kernel.Node) kernel.Block
	// Negative, if the function is the logarithm of a magnitude, tells whether that was of a negative number, for an x below 0.
	Negative func(b *kernel.Builder, x *kernel.Node) kernel.Block
}

// Detour is a slow path of scalar code, for some of the inputs that are unusual.
type Detour struct {
	When, Value *kernel.Node
	Note        string
	// SettleBelow is the magnitude under which a result may have cancelled. No guard can vouch for
	// such a one, so it always goes on to the exceptions.
	SettleBelow float64
}

// Paths are the further ways through a scalar kernel.
type Paths struct {
	// Detours are tried in order, after the special cases.
	Detours []Detour
	// Poles are found on the main path, before it would divide by zero.
	Poles []kernel.Exit
	// Zero, if not nil, is the result wherever the main path gives a zero of either sign.
	Zero *kernel.Node
	// Main is the opposite of Unusual, in parts, for code that tests a pattern before it decodes it.
	Main Span
}

// Span is the x, or unless Signed the |x|, from Low up to but not including High, less those where Except holds.
type Span struct {
	Low, High float64
	Signed    bool
	Except    *kernel.Node
}

// Joint is an entry point that returns the results of several functions at one input.
type Joint struct {
	Name, Meaning string
	Parts         []string
}

// Joints come with every library that has all their parts.
var Joints = []Joint{{"sincos", "the sine and the cosine of x radians", []string{"sin", "cos"}}}

// JointVariant is the funcs.Variant that only the parts of a joint have: a vector kernel for every
// instruction set, which has as much as it can in common with the other parts'. Its value follows
// the exported variants: funcs does not compile if one of them takes it.
const JointVariant = 5

// JointOf returns the joint that a function is a part of, or nil.
func JointOf(function string) *Joint {
	for i, joint := range Joints {
		if slices.Contains(joint.Parts, function) {
			return &Joints[i]
		}
	}
	return nil
}

var (
	// Of returns the traits of the function with a name.
	Of func(name string) Function
	// OfPaths takes a *funcs.Paths.
	OfPaths func(paths any) *Paths
	// Oracles holds, by name, each *oracle.Function that its package does not export.
	Oracles = map[string]any{}
)
