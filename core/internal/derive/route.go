package derive

import (
	"math"

	"github.com/oddmath/oddmath/core/format"
)

// Route is how a kernel of a user's own function serves some of the inputs. Each input but NaN has one route. With a
// symmetry, only the positive ones are listed.
type Route struct {
	Method Method
	// Ranges are in order.
	Ranges []Range
	// Form is the place, among the definition's forms, of the one that ByFormula computes.
	Form int
	// Far gives ByFormula the reduction of large angles, and gives BySeries the variable 1/|x| in the place of |x|.
	Far bool
	// Power is that of the variable, by which the polynomial of BySeries is multiplied.
	Power int
	// Pieces are those of ByPieces, in order.
	Pieces []Range
	// Polynomials are a formula's, a series' one, or one for each piece.
	Polynomials []Polynomial

	// ErrorBound is that of the route's rounding test in scalar code, in units of the last place. 0 means that it has none.
	ErrorBound uint64
	Snap       Snap
}

// Inputs counts those of the route.
func (r Route) Inputs() (n uint64) {
	for _, one := range r.Ranges {
		n += uint64(one.Last-one.First) + 1
	}
	return n
}

// Range is the patterns of one sign from First to Last.
type Range struct {
	First uint32 `json:"first"`
	Last  uint32 `json:"last"`
}

// Holds reports whether a pattern is in the range.
func (r Range) Holds(pattern uint32) bool { return r.First <= pattern && pattern <= r.Last }

// Frame places a piece: its polynomial is in t = x Scale - Offset, which is exact, and less than 2 in magnitude.
func (r Range) Frame(f format.Format) Frame {
	first, last := f.Value(r.First), f.Value(r.Last)
	frame := Frame{Low: min(first, last), High: max(first, last), Scale: 1}
	if first != last {
		frame.Scale = math.Ldexp(1, -math.Ilogb((frame.High-frame.Low)/2))
	}
	frame.Offset = (first + last) / 2 * frame.Scale
	return frame
}

// Method is a way to approximate a user's own function. A record stores it.
type Method string

// The methods.
const (
	ByConstant Method = "constant" // every result rounds alike
	ByFormula  Method = "formula"  // the formula itself, composed from reductions
	BySeries   Method = "series"   // about 0 or infinity
	ByPieces   Method = "pieces"   // a polynomial for each piece, which a binary search finds
	ByList     Method = "list"     // a table has the result of each input
	ByScalar   Method = "scalar"   // a vector kernel leaves these inputs to the scalar function
)

// Snap is what a route takes a result to be that has failed its rounding test, and is no exception. Some functions have very many
// such results, which all lie on one side of their boundary: 1 - cos x is just below x²/2, which is often on one.
type Snap string

// The sides are those of the magnitude.
const (
	Unsnapped     Snap = "" // it is the approximation itself
	OnBoundary    Snap = "on"
	BelowBoundary Snap = "below"
	AboveBoundary Snap = "above"
)
