// Package funcs describes each function once, as a kernel graph: its special cases, exact cases,
// range reduction, polynomials and output compensation. A description takes the target, the
// arithmetic and the table size as parameters. Its tables and thresholds are computed.
package funcs

import (
	"cmp"
	"slices"
	"strings"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/core/traits"
	"github.com/oddmath/oddmath/internal/suggest"
)

// Function is the description of one function.
type Function struct {
	*oracle.Function
	Meaning string // completes "returns ..."

	nearZero nearZero
	ends     ends
	// lopsided lets the main path go on where one end is much further out than the other.
	lopsided bool
	turns    bool // it is not monotone below a magnitude of 2
	positive bool // at every finite input
	periodic bool // with period 2, so that it has many exact zeros and all large inputs give one result
	// leastTableBits is the smallest table that the description can use. All can do without one.
	leastTableBits int
	// jointTableBits, in a part of a joint, picks the form that has most in common with the other parts.
	jointTableBits int
	// inPairs builds the main path for float32 lanes, if the function has one. Without pairTable it has no table.
	inPairs   func(*derivation) *Pair
	pairTable bool
	// describe builds the main path.
	describe func(*derivation) *kernel.Node
	traits   traits.Function
}

// noTable is the leastTableBits of a description that has no use for a table.
const noTable = MaxPieceBits + 1

// twoTables is the table budget of a function that joins two reductions.
const twoTables = 8 << 10

// original returns the functions of the first release.
func original() []*Function {
	return []*Function{
		exp, exp2, exp10, log, log2, log10, sinh, cosh, sinpi, cospi,
		sin, cos, tan, asin, acos, atan, tanh, expm1, log1p, erf, cbrt, sigmoid,
	}
}

// All returns the functions in their usual order.
func All() []*Function {
	return append(original(),
		sqrt, rsqrt, asinh, acosh, atanh, tanpi, asinpi, acospi, atanpi, exp2m1, exp10m1, log2p1, log10p1,
		erfc, lgamma, tgamma, silu, softplus, gelu, gelutanh)
}

func activations() []*Function { return []*Function{sigmoid, silu, softplus, gelu, gelutanh} }

func familyOf(f *Function) string {
	for name, members := range map[string][]*Function{
		"Exponentials": {exp, exp2, exp10, expm1, exp2m1, exp10m1}, "Logarithms": {log, log2, log10, log1p, log2p1, log10p1},
		"Angles in radians": {sin, cos, tan, asin, acos, atan}, "Angles in half turns": {sinpi, cospi, tanpi, asinpi, acospi, atanpi},
		"Hyperbolic": {sinh, cosh, tanh, asinh, acosh, atanh}, "Roots": {sqrt, rsqrt, cbrt}, "Error and gamma": {erf, erfc, lgamma, tgamma},
		"Activations": activations(), "Two arguments": {nil},
	} {
		if slices.Contains(members, f) {
			return name
		}
	}
	return "Others"
}

func oracleOf(name string) *oracle.Function { return traits.Oracles[name].(*oracle.Function) }

func init() {
	traits.OfPaths = func(paths any) *traits.Paths { return &paths.(*Paths).further }
	traits.Of = func(name string) traits.Function {
		var known traits.Function
		f, err := Lookup(name)
		if err == nil {
			known = f.traits
		}
		known.Family, known.Standard = familyOf(f), !slices.Contains(activations(), f)
		known.Optional = !slices.Contains(original(), f)
		known.GoName = cmp.Or(known.GoName, kernel.Capital(name))
		return known
	}
}

// Lookup finds a function by name, in any letter case. "ln" is log.
func Lookup(name string) (*Function, error) {
	text := strings.ToLower(strings.TrimSpace(name))
	if text == "ln" {
		return log, nil
	}
	var names []string
	for _, f := range All() {
		if f.Name == text {
			return f, nil
		}
		names = append(names, f.Name)
	}
	return nil, suggest.Unknown("function", name, names)
}

// Target is what a description is specialised to.
type Target struct {
	Format format.Format
	Arith  kernel.Type // F64 or F32
	// Direct leaves out the range reduction: one polynomial, or its pieces, spans the domain.
	Direct bool
}

// Variant is a kind of kernel. Each is a fit of its own.
type Variant uint8

// The variants. Vector kernels round to nearest only.
const (
	Scalar    Variant = iota
	Permuting         // vector, with tables that fit in registers: AVX-512
	TableFree         // vector, with no table: AVX2 and NEON
	// These two do float32 in float32 lanes. A record has one only where it is faster than the kernel above.
	PairedAVX512
	PairedAVX2 // and NEON
)

func (v Variant) String() string {
	return [...]string{"scalar", "permuting", "table-free", "paired-avx512", "paired-avx2", traits.JointVariant: "joint"}[v]
}

// Replaces returns the variant that v may take the place of, or v itself if there is none.
func (v Variant) Replaces() Variant {
	return [...]Variant{Scalar, Permuting, TableFree, Permuting, TableFree, traits.JointVariant: v}[v]
}

// Shape is all that the fitter chooses.
type Shape struct {
	TableBits   int // the reduction's table has 2^TableBits rows; 0 means none
	Polynomials []Polynomial
}

// Description is a function at one target, with its thresholds worked out.
type Description struct {
	*Function
	Target Target
	ranges ranges
}

// For specialises the function.
func (f *Function) For(target Target) *Description {
	return &Description{f, target, findRanges(f, target)}
}

// Variants returns the scalar variant, and the vector ones that the target has: float32 has them
// in float64 lanes and perhaps in pairs, and formats stored in 16 bits in float32 lanes. A part of a
// joint entry point, such as sincos, has one more for that.
func (d *Description) Variants() []Variant {
	f := d.Target.Format
	if d.Target.Direct || f != format.Float32 && kernel.Unsigned(f.Width()) != kernel.U16 {
		return []Variant{Scalar}
	}
	variants := []Variant{Scalar, Permuting, TableFree}
	if f == format.Float32 && d.inPairs != nil {
		variants = append(variants, PairedAVX512, PairedAVX2)
	}
	if traits.JointOf(d.Name) != nil {
		variants = append(variants, traits.JointVariant)
	}
	return variants
}

// NewBuilder returns the builder for a variant.
func (d *Description) NewBuilder(v Variant) *kernel.Builder {
	if v == Scalar {
		return kernel.NewBuilder(d.Target.Arith, d.Name)
	}
	lane := kernel.F32
	if d.Target.Format == format.Float32 && v.Replaces() == v {
		lane = kernel.F64
	}
	b := kernel.NewBuilder(lane, "")
	b.Vector = true
	return b
}

// TableSizes returns the values of Shape.TableBits that the variant can use.
func (d *Description) TableSizes(v Variant) []int {
	if v == traits.JointVariant {
		return []int{d.jointTableBits}
	}
	if sizes, ok := map[Variant][]int{PairedAVX512: {4, 5}, PairedAVX2: {3}}[v]; ok {
		if !d.pairTable {
			return []int{0}
		}
		return sizes
	}
	most := map[Variant]int{Scalar: MaxPieceBits, Permuting: 4}[v]
	sizes := []int{0}
	for bits := max(d.leastTableBits, 1); bits <= most && !d.Target.Direct; bits++ {
		sizes = append(sizes, bits)
	}
	return sizes
}

// Paths are the ways through a kernel.
type Paths struct {
	// Unusual holds for every input that is not for the main path, and may hold for others.
	Unusual *kernel.Node
	// Cases need no polynomial. The first that applies gives the result.
	Cases []Case
	// Far holds where the main path is not accurate enough. Scalar code takes Detour there, and
	// vector code leaves the lane to the scalar function. Where there are several detours, Detour chooses among them.
	Far, Detour *kernel.Node
	Main        *kernel.Node
	// Positive says that Main is, wherever it applies.
	Positive bool
	// Pair is what Main is rounded from, in a kernel whose lanes are no wider than the target.
	Pair *Pair
	// NearEdge gives results that no polynomial can, such as exact cases. It is consulted only
	// when the approximation y is near the edge of an interval.
	NearEdge func(y *kernel.Node) []kernel.Exit

	Method string // the identity used
	Specs  []Spec

	further traits.Paths
}

// Pair is the number High + Low, whose error is in proportion to the positive Size.
// Scale turns its rounding into the result, exactly. With no Low, High is the rounded result itself.
type Pair struct {
	High, Low, Size *kernel.Node
	Scale           func(*kernel.Node) *kernel.Node
}

// Build writes the function's graph, for the input x, into a builder from NewBuilder. Polynomials
// that the shape lacks are left out, which serves to learn their Specs.
func (d *Description) Build(b *kernel.Builder, x *kernel.Node, shape Shape) *Paths {
	return (&derivation{Builder: b, Description: d, shape: shape}).derive(x)
}

// Specs returns what each polynomial must approximate, given a table size.
func (d *Description) Specs(v Variant, tableBits int) []Spec {
	b := d.NewBuilder(v)
	return d.Build(b, b.Param("x", b.Float), Shape{TableBits: tableBits}).Specs
}

// Suits reports whether the variant can be built with the shape.
func (d *Description) Suits(v Variant, shape Shape) bool {
	return slices.Contains(d.TableSizes(v), shape.TableBits) && len(d.Specs(v, shape.TableBits)) == len(shape.Polynomials)
}
