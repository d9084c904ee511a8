package derive

import (
	"fmt"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/internal/multiword"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// Fast is a fast path. For an entry point, its results lie within float32's normal range.
type Fast struct {
	// Outside are the tests, in order, of inputs that it does not serve.
	Outside []*kernel.Node
	Main    *kernel.Node
	Method  string
	Series  []Series
	// Weights say about how much of each polynomial's relative error reaches the result. They only guide the choice of degrees.
	Weights []float64

	// Beyond, in scalar code, gives some results where the last test holds.
	Beyond []kernel.Exit
	// IsResult, if not nil, is a quick test that a boundary is the exact result. It may miss some that are.
	IsResult func(boundary *kernel.Node) *kernel.Node

	// The rest are for vector code, whose Outside must be known early. Late holds in the other lanes
	// that Main does not serve, or is nil. Where some lane is Outside, Extended has the results, but for
	// the lanes that are Unserved, and go to the scalar function.
	Late, Extended, Unserved *kernel.Node
	// Scale, in a Fallback kernel, may be a word that belongs in the exponent field of Main. Rescaled is then their product.
	Scale, Rescaled *kernel.Node
}

// Binary is a kernel of two arguments being written. It shares the reductions of one argument, but has no X.
type Binary struct {
	*Unary
	Fast
	First, Second *kernel.Node
	// anyResult lets the fast path give results outside float32's normal range. Bounds are derived for that.
	anyResult bool
	domain    domain
	// Multiword, in an accurate path, works on the same arguments. Its results are rounded to odd.
	Multiword *multiword.Derivation
}

// InputBits is the most significant bits that an argument has.
func (d *Binary) InputBits() int { return d.Target.Format.FracBits + 1 }

// BoundaryBits is the most that a rounding boundary has.
func (d *Binary) BoundaryBits() int { return d.InputBits() + 1 }

// single reports whether the arithmetic is float32.
func (d *Binary) single() bool { return d.Float == kernel.F32 }

// OddConstant returns a constant that rounds as v does.
func (d *Binary) OddConstant(name string, v precise.Real, formula string) *kernel.Node {
	return d.Constant(name, d.Target.Format.Odd().RoundToOdd(v.OddFloat()), formula+", rounded to odd")
}

// nearest returns the nearest number to v in the arithmetic.
func (d *Binary) nearest(v precise.Real) float64 {
	return v.WithBits(uint(d.Float.FracBits() + 1)).Float()
}

// Size returns the bits of |v|, which are ordered as magnitudes are.
func (d *Binary) Size(v *kernel.Node) *kernel.Node { return v.Bits().Mask(d.SignBit() - 1) }

// Long returns a 64-bit constant.
func (d *Binary) Long(v uint64) *kernel.Node { return d.Literal(kernel.U64, v) }

// WithSign returns a magnitude with a sign bit.
func WithSign(magnitude, sign *kernel.Node) *kernel.Node { return magnitude.Bits().Or(sign).FromBits() }

// outsideRange tests that v is not from low up to high, which are powers of two. Scalar code needs one comparison.
func (d *Binary) outsideRange(name string, v *kernel.Node, low, high float64) *kernel.Node {
	if d.Vector {
		return v.Less(d.Number(low)).Or(v.Less(d.Number(high)).Not())
	}
	top := func(v *kernel.Node) *kernel.Node { return v.Bits().Shr(d.Word.Width() - 32).To(kernel.U32) }
	start := d.TypedConstant(name+"Start", kernel.U32, top(d.Number(low)).Value, fmt.Sprintf("the top bits of %.6g", low))
	span := d.TypedConstant(name+"Span", kernel.U32, top(d.Number(high)).Value-start.Value,
		fmt.Sprintf("from there to %.6g", high))
	return top(v).Sub(start).Less(span).Not()
}

// seriesPolynomial declares a polynomial, and returns P(r), or P(r²) if the series is even. If the shape lacks it, it
// returns r.
func (d *Binary) seriesPolynomial(s Series, r *kernel.Node) *kernel.Node {
	s.Lead = 1
	d.Series, d.Weights = append(d.Series, s), append(d.Weights, 1)
	return d.Polynomial(s.Spec)(r)
}

// NearestBoundary rounds a number's bits to those of a boundary.
func (d *Binary) NearestBoundary(v *kernel.Node) *kernel.Node {
	cut := d.Float.FracBits() + 1 - d.BoundaryBits()
	return v.Bits().Offset(1 << (cut - 1)).Shr(cut).Shl(cut)
}

// Parity tests whether v is whole, and returns the sign bit if it is odd. From the limit up it is taken for even.
func (d *Binary) Parity(v *kernel.Node, limit float64) (isWhole, odd *kernel.Node) {
	size := v.Abs().Min(d.Number(limit))
	if !d.Vector { // where that may compile to a branch
		size = d.Size(v).Min(d.Number(limit).Bits()).FromBits()
	}
	whole := size.Named("size", "").Nearest("whole", "")
	return whole.Equal(size), whole.LowBits().Shl(d.Word.Width() - 1)
}

// HasSpareRange reports whether the arithmetic holds any product or quotient of two inputs, as a normal number.
func (d *Binary) HasSpareRange() bool { return !d.single() }

// Requires keeps off the fast path the inputs at which a value is not from low up to high, which are powers of two.
func (d *Binary) Requires(name string, v *kernel.Node, low, high float64) *kernel.Node {
	outside := d.outsideRange(name, v, low, high)
	d.Outside = append(d.Outside, outside)
	return outside
}

// Extension gives results for common inputs that the fast path does not serve.
type Extension struct {
	// Outside are further tests for such inputs. Result is right for every input but the Unserved.
	Outside          []*kernel.Node
	Result, Unserved *kernel.Node
}

// Extend offers an extension. Only vector code takes it, since there a lane that leaves is dear.
func (d *Binary) Extend(extension func() Extension) {
	if d.Vector {
		e := extension()
		d.Outside, d.Extended, d.Unserved = append(d.Outside, e.Outside...), e.Result, e.Unserved
	}
}

// LeastNormal is the arithmetic's.
func (d *Binary) LeastNormal() float64 { return format.Pow2(1 - d.Float.Bias()) }

// SquaresRange returns the sums of squares whose roots are normal results, and whose terms lose nothing that matters
// to underflow.
func (d *Binary) SquaresRange() (least, most float64) {
	if d.single() {
		return 0x1p-90, 0x1p126
	}
	return 0x1p-250, 0x1p254
}

// ScaleOf returns a factor that makes the square of a magnitude safe, given its bits, and the function that undoes it
// in a result.
func (d *Binary) ScaleOf(bits *kernel.Node) (down *kernel.Node, restore func(*kernel.Node) *kernel.Node) {
	if d.HasSpareRange() {
		return d.Number(1), func(y *kernel.Node) *kernel.Node { return y }
	}
	const most = 110 // binades, so that both factors are normal
	bias := uint64(d.Float.Bias())
	field := bits.Shr(d.FracBits()).Max(d.Int(bias-most)).Min(d.Int(bias+most)).Named("field", "")
	down = d.Int(2*bias).Sub(field).Shl(d.FracBits()).FromBits().Named("down", "brings the longer side near 1")
	return down, func(y *kernel.Node) *kernel.Node {
		return y.Mul(field.Shl(d.FracBits()).FromBits()).Bits().Min(d.Number(inf).Bits().Offset(-1)).FromBits()
	}
}

// Normalised returns a positive x times an eighth power of two that makes it normal, and the exponent field that x
// would have.
func (d *Binary) Normalised(x *kernel.Node) (normal, field *kernel.Node) {
	if d.HasSpareRange() {
		return x, x.Bits().Shr(d.FracBits())
	}
	subnormal := x.Less(d.Number(0x1p-126)).Named("subnormal", "")
	normal = x.Mul(subnormal.Select(d.Number(1<<subnormalLift), d.Number(1))).Named("lifted", "")
	return normal, normal.Bits().Shr(d.FracBits()).Sub(subnormal.Select(d.Int(subnormalLift), d.Int(0)))
}
