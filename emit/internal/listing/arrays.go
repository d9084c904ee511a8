package listing

import (
	"slices"

	"github.com/oddmath/oddmath/core/library"
)

// Arrays says which kinds of array form a library has.
type Arrays struct {
	// Vectors is set if there is any vector code, be it only that of the conversions.
	Vectors bool
	// Unary, Binary and Combined are set if there are vector kernels of one argument, of two, and of two results.
	Unary, Binary, Combined bool
	// ScalarUnary and ScalarBinary are set if some such function has no vector code.
	ScalarUnary, ScalarBinary bool
	// Loops is set if some function has a vector kernel, and Shuffles if one looks bytes up instead.
	Loops, Shuffles bool
}

// ArraysOf returns those of a library.
func ArraysOf(l *library.Library) (a Arrays) {
	for _, f := range l.All() {
		loops := f.Vectors != nil
		a.Loops, a.Shuffles = a.Loops || loops, a.Shuffles || f.ByteTable() != nil
		switch {
		case f.Parts != nil:
			a.Combined = a.Combined || loops
		case len(f.Arguments) > 1:
			a.Binary, a.ScalarBinary = a.Binary || loops, a.ScalarBinary || !loops
		default:
			a.Unary, a.ScalarUnary = a.Unary || loops, a.ScalarUnary || !f.HasVectors()
		}
	}
	a.Vectors = a.Loops || a.Shuffles || l.Bulk != nil
	return a
}

// InTurn reports whether the array form of a function of several results calls those of its parts:
// it has no vector kernel, and a part has vector code.
func InTurn(f *library.Function) bool {
	return f.Vectors == nil && slices.ContainsFunc(f.Parts, (*library.Function).HasVectors)
}
