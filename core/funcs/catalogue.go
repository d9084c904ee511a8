package funcs

import (
	"cmp"
	"slices"
	"strings"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/suggest"
)

// Family groups functions in documentation.
type Family string

const (
	exponentials  Family = "Exponentials"
	logarithms    Family = "Logarithms"
	inRadians     Family = "Angles in radians"
	inHalfTurns   Family = "Angles in half turns"
	hyperbolics   Family = "Hyperbolic"
	roots         Family = "Roots"
	errorAndGamma Family = "Error and gamma"
	activations   Family = "Activations"
	twoArguments  Family = "Two arguments"
)

// Standard says since when <math.h> has a function. The drop-in library has all but those NotInC.
type Standard uint8

// The standards.
const (
	NotInC Standard = iota
	C99
	C23
	CommonExtension // of the usual C libraries
)

// catalogue is in the order of the emitted libraries. A function of several results follows its parts.
var catalogue = []*Function{
	entry(exp, exponentials, C99),
	entry(exp2, exponentials, C99),
	entry(exp10, exponentials, C23),
	entry(log, logarithms, C99),
	entry(log2, logarithms, C99),
	entry(log10, logarithms, C99),
	entry(sinh, hyperbolics, C99),
	entry(cosh, hyperbolics, C99),
	entry(sinpi, inHalfTurns, C23),
	entry(cospi, inHalfTurns, C23),
	entry(sin, inRadians, C99),
	entry(cos, inRadians, C99),
	entry(tan, inRadians, C99),
	entry(asin, inRadians, C99),
	entry(acos, inRadians, C99),
	entry(atan, inRadians, C99),
	entry(tanh, hyperbolics, C99),
	entry(expm1, exponentials, C99),
	entry(log1p, logarithms, C99),
	entry(erf, errorAndGamma, C99),
	entry(cbrt, roots, C99),
	entry(sigmoid, activations, NotInC),
	entry(sqrt, roots, C99),
	entry(rsqrt, roots, C23),
	entry(asinh, hyperbolics, C99),
	entry(acosh, hyperbolics, C99),
	entry(atanh, hyperbolics, C99),
	entry(tanpi, inHalfTurns, C23),
	entry(asinpi, inHalfTurns, C23),
	entry(acospi, inHalfTurns, C23),
	entry(atanpi, inHalfTurns, C23),
	entry(exp2m1, exponentials, C23),
	entry(exp10m1, exponentials, C23),
	entry(log2p1, logarithms, C23),
	entry(log10p1, logarithms, C23),
	entry(erfc, errorAndGamma, C99),
	entry(lgamma, errorAndGamma, C99),
	entry(tgamma, errorAndGamma, C99),
	entry(silu, activations, NotInC),
	entry(softplus, activations, NotInC),
	entry(gelu, activations, NotInC),
	entry(gelutanh, activations, NotInC),
	entry(pow, twoArguments, C99),
	entry(atan2, twoArguments, C99),
	entry(atan2pi, twoArguments, C23),
	entry(hypot, twoArguments, C99),
	entry(sincos, inRadians, CommonExtension),
}

// entry completes a function with what follows from its oracle or its parts.
func entry(f *Function, family Family, standard Standard) *Function {
	f.Family, f.Standard = family, standard
	switch {
	case f.Function != nil:
		f.Name, f.Arguments = f.Function.Name, []string{"x"}
	case f.Binary != nil:
		f.Name, f.Arguments = f.Binary.Name, f.Binary.Arguments[:]
	}
	for _, part := range f.Parts {
		part.whole, f.Arguments = f, part.Arguments
	}
	f.GoName = cmp.Or(f.GoName, kernel.Capital(f.Name))
	return f
}

// Catalogue returns every function, in the order of the emitted libraries.
func Catalogue() []*Function { return slices.Clone(catalogue) }

// CatalogueFor returns those that a target serves.
func CatalogueFor(t Target) []*Function {
	return slices.DeleteFunc(Catalogue(), func(f *Function) bool { return !f.Serves(t) })
}

// Find returns the function with a name or an alias, in any letter case.
func Find(name string) (*Function, error) { return find(catalogue, name) }

func find(among []*Function, name string) (*Function, error) {
	text := strings.ToLower(strings.TrimSpace(name))
	var names []string
	for _, f := range among {
		if f.Name == text || slices.Contains(f.Aliases, text) {
			return f, nil
		}
		names = append(names, f.Name)
	}
	return nil, suggest.Unknown("function", name, names)
}

// Complete returns what a library of some functions holds, in the catalogue's order: each of them,
// the parts of each, and every function of several results that has all its parts there. The user's own come last.
func Complete(functions []*Function) []*Function {
	lacks := func(part *Function) bool {
		return !slices.Contains(functions, part) && !slices.Contains(functions, part.whole)
	}
	builtIn := slices.DeleteFunc(Catalogue(), func(f *Function) bool { return slices.ContainsFunc(f.Results(), lacks) })
	return append(builtIn, slices.DeleteFunc(slices.Clone(functions), func(f *Function) bool { return f.defined == nil })...)
}
