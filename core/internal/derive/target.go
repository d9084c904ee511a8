package derive

import (
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
)

// Target is what a description is specialised to.
type Target struct {
	Format format.Format
	Arith  kernel.Type // F64 or F32
	// Direct leaves out the range reduction: one polynomial, or its pieces, spans the domain.
	Direct bool
}

// IsFullWidth reports whether the format is the arithmetic's own. No type then has bits to spare, and fast paths work in
// two words.
func (t Target) IsFullWidth() bool { return t.Format.FracBits == t.Arith.FracBits() }

// Variant is a kind of kernel. Each is a fit of its own.
type Variant uint8

// The variants. Vector kernels round to nearest only.
const (
	Scalar    Variant = iota
	Permuting         // vector, with tables that fit in registers: AVX-512
	TableFree         // vector, with no table: AVX2 and NEON
	// These two do float32 in two words, in float32 lanes. A record has one only where it is faster than the kernel above.
	TwoWordAVX512
	TwoWordAVX2 // and NEON
	// Combined is a function's part in the vector kernel of several results, for every instruction set.
	Combined
	// Gathering reads the scalar kernel's tables, lane by lane. It serves AVX2 and NEON at a target that IsFullWidth.
	Gathering
	// Fallback takes the lanes that another vector kernel has left, where there are many. It is the same for every
	// instruction set.
	Fallback
	// Portable is the one vector kernel of a user's own function. It has no table, and serves every instruction set.
	Portable
)

// String returns the name that a record stores.
func (v Variant) String() string {
	return [...]string{
		"scalar", "permuting", "table-free", "paired-avx512", "paired-avx2", "joint", "gathering", "fallback", "portable",
	}[v]
}

// Replaces returns the variant that v may take the place of, or v itself if there is none.
func (v Variant) Replaces() Variant {
	return [...]Variant{Scalar, Permuting, TableFree, Permuting, TableFree, Combined, Gathering, Fallback, Portable}[v]
}

// Shape is all that the fitter chooses.
type Shape struct {
	TableBits   int // the reduction's table has 2^TableBits rows; 0 means none
	Polynomials []Polynomial
	// Routes take the place of both, for a user's own function.
	Routes []Route
}

// Variants returns the scalar variant, and the vector ones that every function has at the target:
// float32 has them in float64 lanes, and formats stored in 16 bits in float32 lanes.
func (t Target) Variants() []Variant {
	if t.Format == format.Float64 {
		return []Variant{Scalar, Permuting, Gathering}
	}
	if t.Direct || t.IsFullWidth() || t.Format != format.Float32 && kernel.Unsigned(t.Format.Width()) != kernel.U16 {
		return []Variant{Scalar}
	}
	return []Variant{Scalar, Permuting, TableFree}
}

// NewBuilder returns the builder for a variant of the function with a name.
func NewBuilder(t Target, v Variant, name string) *kernel.Builder {
	if v == Scalar {
		return kernel.NewBuilder(t.Arith, name)
	}
	lane := kernel.F32
	if t.Format == format.Float64 || t.Format == format.Float32 && v.Replaces() == v {
		lane = kernel.F64
	}
	b := kernel.NewBuilder(lane, "")
	if v == Fallback {
		b.Scope = v.String()
	}
	b.Vector = true
	return b
}

// isFallback asks the builder, which is all that the released Build is told of the variant.
func (d *Unary) isFallback() bool { return d.Vector && d.Scope == Fallback.String() }
