package bivariate

import (
	"fmt"
	"sync"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/core/errbound"
	"github.com/oddmath/oddmath/internal/core/fixed"
	"github.com/oddmath/oddmath/internal/core/traits"
	"github.com/oddmath/oddmath/internal/precise"
)

// Fast is a fast path. For an entry point, its results lie within float32's normal range.
type Fast struct {
	// Outside are the tests, in order, of pairs that it does not serve.
	Outside []*kernel.Node
	Main    *kernel.Node
	// Error returns a bound on Main's relative error.
	Error  func() float64
	Method string
	Series []Series

	// beyond, in scalar code, gives some results where the last test holds.
	beyond []kernel.Exit
	// isResult, if not nil, is a quick test that an edge is the exact result. It may miss some that are.
	isResult func(edge *kernel.Node) *kernel.Node

	// The rest are for vector code, whose Outside must be known early. Late holds in the other lanes
	// that Main does not serve, or is nil. Where some lane is Outside, Mended has the results, but for
	// the lanes that are Handed to the scalar function.
	Late, Mended, Handed *kernel.Node
}

// derivation is a kernel being written.
type derivation struct {
	fixed.Arithmetic
	Fast
	target        funcs.Target
	shape         funcs.Shape
	first, second *kernel.Node
	// anyResult lets the fast path give results outside float32's normal range. Bounds are derived for that.
	anyResult bool
	// exact is the function's isExact, once that is built.
	exact       *kernel.Func
	polynomials map[*kernel.Node]func() errbound.Approximation
}

var (
	one = precise.Of(1)
	ln2 = precise.Ln2(precise.DefaultBits)
	pi  = precise.Pi(precise.DefaultBits)
)

// inputBits is the most significant bits that an argument has.
func (d *derivation) inputBits() int { return d.target.Format.FracBits + 1 }

// edgeBits is the most that the edge of an odd interval has.
func (d *derivation) edgeBits() int { return d.inputBits() + 1 }

func (d *derivation) single() bool { return d.Float == kernel.F32 }

func (d *derivation) rows() int { return 1 << d.shape.TableBits }

// odd returns a constant that rounds as v does.
func (d *derivation) odd(name string, v precise.Real, formula string) *kernel.Node {
	return d.Constant(name, d.target.Format.Odd().RoundToOdd(v.OddFloat()), formula+", rounded to odd")
}

// nearest returns the nearest number to v in the arithmetic.
func (d *derivation) nearest(v precise.Real) float64 {
	return v.WithBits(uint(d.Float.FracBits() + 1)).Float()
}

// size returns the bits of |v|, which are ordered as magnitudes are.
func (d *derivation) size(v *kernel.Node) *kernel.Node { return v.Bits().Mask(d.SignBit() - 1) }

// signed returns a magnitude with a sign bit.
func signed(magnitude, sign *kernel.Node) *kernel.Node { return magnitude.Bits().Or(sign).FromBits() }

// outside tests that v is not from low up to high, which are powers of two. Scalar code needs one comparison.
func (d *derivation) outside(name string, v *kernel.Node, low, high float64) *kernel.Node {
	if d.Vector {
		return v.Less(d.Number(low)).Or(v.Less(d.Number(high)).Not())
	}
	top := func(v *kernel.Node) *kernel.Node { return v.Bits().Shr(d.Word.Width() - 32).To(kernel.U32) }
	start := d.TypedConstant(name+"Start", kernel.U32, top(d.Number(low)).Value, fmt.Sprintf("the top bits of %.6g", low))
	span := d.TypedConstant(name+"Span", kernel.U32, top(d.Number(high)).Value-start.Value, fmt.Sprintf("from there to %.6g", high))
	return top(v).Sub(start).Less(span).Not()
}

// polynomial declares one, and returns P(r), or P(r²) if the series is even. If the shape lacks it, it returns r.
func (d *derivation) polynomial(s Series, r *kernel.Node) *kernel.Node {
	s.Lead = 1
	if d.Series = append(d.Series, s); len(d.Series) > len(d.shape.Polynomials) {
		return r
	}
	fitted := d.shape.Polynomials[len(d.Series)-1]
	p := traits.Shared.Polynomial(d.Builder, s.Spec, fitted, r)
	d.polynomials[p] = sync.OnceValue(func() errbound.Approximation {
		return errbound.Approximation{Argument: r, Low: s.Low, High: s.High, Rel: s.relativeError(fitted.Coefficients)}
	})
	return p
}

// given starts an analysis of the executions in which some values are as stated.
func (d *derivation) given(known map[*kernel.Node]errbound.Value) errbound.Case {
	c := errbound.Case{Float: d.Float, Polynomials: map[*kernel.Node]errbound.Approximation{}, Known: known}
	for p, approximation := range d.polynomials {
		c.Polynomials[p] = approximation()
	}
	return c
}

// nearestEdge rounds a number's bits to those of an edge.
func (d *derivation) nearestEdge(v *kernel.Node) *kernel.Node {
	cut := d.Float.FracBits() + 1 - d.edgeBits()
	return v.Bits().Offset(1 << (cut - 1)).Shr(cut).Shl(cut)
}
