// Package funcs is the catalogue: one entry for each function, with its names, its oracle and its
// description. A description is mathematics alone, one file to a family. It is written once for all
// targets, with the reductions of core/internal/derive, and its tables and thresholds are computed.
package funcs

import (
	"slices"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/internal/enclosure"
	"github.com/oddmath/oddmath/core/internal/twoword"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/precise"
)

// Function is an entry of the catalogue. A user's own function is one too, which Definitions makes.
type Function struct {
	// Name is that of the command and of C. GoName starts the names of its entry points in Go.
	Name, GoName string
	// Aliases are accepted for Name.
	Aliases []string
	Meaning string // completes "returns ..."
	Family  Family
	// Standard says whether C has the function.
	Standard Standard
	// Arguments are the names of its arguments.
	Arguments []string
	// Broadcast, if an array form takes one last argument for all elements, says what that argument is.
	Broadcast string
	// TableBytes is its table budget where a request sets none, or 0 for the usual one.
	TableBytes int
	// Definition, for a user's own function, is the text that defines it.
	Definition string

	// A function of one argument has this oracle, and a description that a sweep certifies.
	*oracle.Function
	swept *derive.Swept
	// A user's own function has only its name and its symmetry there. This is its oracle, which Unary returns.
	defined *enclosure.Oracle
	// A function of two has this oracle, and a description that a bound certifies.
	Binary  *oracle.Binary
	bounded *derive.Bounded
	// Where the format is as wide as the arithmetic, either kind has this description, or is not served.
	twoWord *twoword.Description
	// A function of several results has the entry of each, and computes once what they have in common.
	Parts []*Function

	// whole is the function that has this one among its Parts, or nil.
	whole *Function
}

// Certifier is what shows that a function's kernels are right.
type Certifier uint8

// The certifiers.
const (
	// BySweep runs the kernels on every input, against the oracle.
	BySweep Certifier = iota
	// ByBound derives the error of a fast path, and holds the rounding test to it.
	ByBound
)

// Certifier returns the function's, at a target that has bits to spare.
func (f *Function) Certifier() Certifier {
	if f.bounded != nil {
		return ByBound
	}
	return BySweep
}

// Serves reports whether the function has a description for a target.
func (f *Function) Serves(t Target) bool {
	return !t.IsFullWidth() || !slices.ContainsFunc(f.Results(), func(result *Function) bool { return result.twoWord == nil })
}

// Results returns the entry of each of its results: its Parts, or itself.
func (f *Function) Results() []*Function {
	if f.Parts != nil {
		return f.Parts
	}
	return []*Function{f}
}

// PartOf returns the function that has f among its Parts, or nil.
func (f *Function) PartOf() *Function { return f.whole }

// Oracle returns that of a function with one result.
func (f *Function) Oracle() oracle.Oracle {
	if f.Binary != nil {
		return f.Binary
	}
	return f.Unary()
}

// UnaryOracle is that of a function of one argument, built-in or defined. oracle.Function documents the methods.
type UnaryOracle interface {
	oracle.Oracle
	Odd(x float64, grid format.Grid) float64
	OddRun(dst, xs []float64, grid format.Grid) (constant bool)
	Exact(x float64) (float64, bool)
	Approximate(x float64) float64
	Flat(x float64) bool
	Precise(x precise.Real) precise.Real
	Validate() error
}

// Unary returns the oracle of a function with one argument and one result.
func (f *Function) Unary() UnaryOracle {
	if f.defined != nil {
		return f.defined
	}
	return f.Function
}

// HasSign reports whether the function is the logarithm of a magnitude, and also gives the sign that it lost.
func (f *Function) HasSign() bool { return f.swept != nil && f.swept.Negative != nil }
