package derive

import (
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
)

// Swept describes a function of one argument, whose kernels are certified by a sweep of every input.
type Swept struct {
	// NearZero and Ends name the ranges that need no polynomial. Their thresholds and values are computed.
	NearZero NearZero
	Ends     Ends
	// UnevenEnds says that one end starts much further out than the other.
	UnevenEnds bool
	Turns      bool // it is not monotone below a magnitude of 2
	Positive   bool // at every finite input
	Periodic   bool // with period 2, so that it has many exact zeros and all large inputs give one result

	// MainPath builds the result for all other inputs.
	MainPath func(*Unary) *kernel.Node
	// LeastTableBits is the smallest table that MainPath can use. All can do without one.
	LeastTableBits int
	// CombinedTableBits, in one of several results, picks the form that has most in common with the others.
	CombinedTableBits int
	// TwoWordPath, if not nil, is a second main path, for lanes no wider than the result. It has a
	// table only with TwoWordTable.
	TwoWordPath  func(*Unary) *TwoWord
	TwoWordTable bool
	// Reflects says that MainPath has a SlowPathIfNegative, which then makes a Fallback kernel.
	Reflects bool

	// Primitive, if the processor has the function, is the whole plain entry point for a float32 x.
	Primitive func(x *kernel.Node) kernel.Block
	// Negative, if the function is the logarithm of a magnitude, tells for an x below 0 whether that was of a
	// negative number.
	Negative func(b *kernel.Builder, x *kernel.Node) kernel.Block
}

// NoTable is the LeastTableBits of a description that has no use for a table.
const NoTable = MaxPieceBits + 1

// Instance is a Swept description at one target, with its thresholds worked out.
type Instance struct {
	*oracle.Function
	*Swept
	Target Target
	ranges ranges
}

// At specialises the description of the function that an oracle computes.
func (s *Swept) At(f *oracle.Function, target Target) *Instance {
	in := &Instance{Function: f, Swept: s, Target: target}
	in.ranges = findRanges(in, target)
	return in
}

// Variants returns those that the function has by itself, the scalar one first.
func (in *Instance) Variants() []Variant {
	variants := in.Target.Variants()
	if len(variants) > 1 && in.Target.Format == format.Float32 && in.TwoWordPath != nil {
		variants = append(variants, TwoWordAVX512, TwoWordAVX2)
	}
	if len(variants) > 1 && in.Reflects {
		variants = append(variants, Fallback)
	}
	return variants
}

// TableSizes returns the values of Shape.TableBits that a variant can use.
func (in *Instance) TableSizes(v Variant) []int {
	if v == Combined {
		return []int{in.CombinedTableBits}
	}
	if sizes, ok := map[Variant][]int{TwoWordAVX512: {4, 5}, TwoWordAVX2: {3}}[v]; ok {
		if !in.TwoWordTable {
			return []int{0}
		}
		return sizes
	}
	most := map[Variant]int{Scalar: MaxPieceBits, Permuting: 4}[v]
	sizes := []int{0}
	for bits := max(in.LeastTableBits, 1); bits <= most && !in.Target.Direct; bits++ {
		sizes = append(sizes, bits)
	}
	return sizes
}

// Build writes the function's graph for the input x.
func (in *Instance) Build(b *kernel.Builder, x *kernel.Node, shape Shape) *Paths {
	return (&Unary{Builder: b, Instance: in, shape: shape}).derive(x)
}
