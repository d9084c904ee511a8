package funcs

import "github.com/oddmath/oddmath/core/internal/derive"

// These types are declared beside the reductions, which use them too.
type (
	// Target is what a description is specialised to: a Format, the Arith that the code may use, and
	// whether it is Direct, with no range reduction.
	Target = derive.Target
	// Variant is a kind of kernel. Each is a fit of its own.
	Variant = derive.Variant
	// Shape is all that the fitter chooses: the TableBits, and the Polynomials.
	Shape = derive.Shape
	// Spec asks for a polynomial.
	Spec = derive.Spec
	// Polynomial is a fitted one.
	Polynomial = derive.Polynomial
	// Frame places its pieces.
	Frame = derive.Frame
	// Paths are the ways through a kernel of one argument.
	Paths = derive.Paths
	// Case is a range of inputs whose result needs no polynomial.
	Case = derive.Case
	// Form is how that result depends on x.
	Form = derive.Form
	// Route is how a kernel of a user's own function serves some inputs.
	Route = derive.Route
	// Range is some consecutive patterns.
	Range = derive.Range
	// TwoWord is a result as the sum of two words.
	TwoWord = derive.TwoWord
)

// The variants. Vector kernels round to nearest only.
const (
	Scalar        = derive.Scalar
	Permuting     = derive.Permuting     // with tables that fit in registers: AVX-512
	TableFree     = derive.TableFree     // with no table: AVX2 and NEON
	TwoWordAVX512 = derive.TwoWordAVX512 // float32 in float32 lanes, where that is faster than Permuting
	TwoWordAVX2   = derive.TwoWordAVX2   // the same for TableFree
	Combined      = derive.Combined      // a function's part in the vector kernel of several results
	Gathering     = derive.Gathering     // float64 with the scalar kernel's tables: AVX2 and NEON
	Fallback      = derive.Fallback      // for the lanes that another vector kernel has left
	Portable      = derive.Portable      // a user's own function, for every instruction set
)

// The forms.
const (
	Fixed  = derive.Fixed  // the constant
	Signed = derive.Signed // the constant, with the sign of x
	Scaled = derive.Scaled // x times the constant
)

// ByFormula is the method of a route that computes the function's own formula.
const ByFormula = derive.ByFormula

// MaxPieceBits limits tables and splits to 2^MaxPieceBits rows.
const MaxPieceBits = derive.MaxPieceBits
