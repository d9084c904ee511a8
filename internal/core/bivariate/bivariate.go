// Package bivariate describes the functions of two arguments.
//
// Their pairs cannot be swept, so a kernel rests on a bound. A fast path, whose error is derived
// here, is followed by a rounding test. What fails that is an exact case, or takes an accurate path.
package bivariate

import (
	"math/rand/v2"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
)

// Function is the description of one function.
type Function struct {
	// Listed stands for it in lists of functions. It has only a name and a meaning.
	Listed *funcs.Function
	// Params name the arguments.
	Params [2]string
	// SpecialValues follow the function's name in its documentation.
	SpecialValues []string
	// OneSecond, if an array form takes one second argument for all elements, is what that argument is.
	OneSecond string

	Oracle
	// Crafted returns an exact or a hard case, or two numbers that the format may only come near.
	Crafted func(f format.Format, random *rand.Rand) (first, second float64)

	// fast builds the fast path.
	fast func(*derivation)
	// special gives the special values, and leaves all other pairs to a function that it is given.
	special func(d *derivation, ordinary *kernel.Func) kernel.Block
	// accurate builds the path that can decide any of those other pairs.
	accurate func(*derivation) kernel.Block
	// isExact, where exact cases are common, tells whether the result is an edge of an odd interval.
	isExact func(*derivation) kernel.Block
	// tabulated is set if the fast path has tables.
	tabulated bool
}

func listed(name, meaning string) *funcs.Function {
	return &funcs.Function{Function: &oracle.Function{Name: name}, Meaning: meaning}
}

// All returns the functions in their usual order.
func All() []*Function { return []*Function{pow, atan2, atan2pi, hypot} }

// Of returns the function with a name, or nil if that takes one argument.
func Of(name string) *Function {
	for _, f := range All() {
		if f.Listed.Name == name {
			return f
		}
	}
	return nil
}

// Arguments names the arguments of any function.
func Arguments(name string) []string {
	if f := Of(name); f != nil {
		return f.Params[:]
	}
	return []string{"x"}
}

// Every returns the functions of one argument, and then those of two.
func Every() []*funcs.Function {
	every := funcs.All()
	for _, f := range All() {
		every = append(every, f.Listed)
	}
	return every
}

// TableSizes returns the values of Shape.TableBits that a variant can use, the fastest first.
func (f *Function) TableSizes(target funcs.Target, v funcs.Variant) []int {
	const mostNarrowBits = 10
	switch {
	case !f.tabulated || v == funcs.TableFree:
		return []int{0}
	case v == funcs.Permuting:
		return []int{4, 0}
	case target.Format.FracBits <= mostNarrowBits:
		return []int{4, 3, 2}
	}
	return []int{7, 6, 5, 4, 3, 2}
}
