package funcs

import (
	"fmt"
	"slices"

	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/internal/twoword"
	"github.com/oddmath/oddmath/core/kernel"
)

// Description is a function at one target, with its thresholds worked out.
type Description struct {
	*Function
	UnaryOracle
	Target   Target
	instance *derive.Instance // of a swept description
}

// For specialises the function.
func (f *Function) For(target Target) *Description {
	d := &Description{Function: f, UnaryOracle: f.Unary(), Target: target}
	if f.swept != nil && !target.IsFullWidth() {
		d.instance = f.swept.At(f.Function, target)
	}
	return d
}

// Certifier returns the function's at the target.
func (d *Description) Certifier() Certifier {
	if d.Target.IsFullWidth() {
		return ByBound
	}
	return d.Function.Certifier()
}

// TwoWord returns the description for a target that IsFullWidth.
func (d *Description) TwoWord() *twoword.Description { return d.twoWord.For(d.Target.Arith) }

// PathShape is what a fit chooses for one of its paths.
type PathShape = twoword.Shape

// FastPath builds one of its paths, on parameters of its own.
func (d *Description) FastPath(v Variant, place int, shape PathShape) *twoword.Derivation {
	b := d.NewBuilder(v)
	if v == Scalar && place > 0 {
		b.Scope += fmt.Sprint("Path", place+1)
	}
	var arguments []*kernel.Node
	for _, name := range d.Arguments {
		arguments = append(arguments, b.Param(name, b.Float))
	}
	return d.TwoWord().Build(b, v, place, shape, arguments...)
}

// Variants returns the scalar variant, and the vector ones that the function has at the target.
func (d *Description) Variants() []Variant {
	variants := d.Target.Variants()
	switch {
	case len(variants) == 1:
		return variants
	case d.defined != nil:
		return []Variant{Scalar, Portable}
	case d.Target.IsFullWidth() && d.twoWord != nil && d.twoWord.InFallback != nil:
		return append(variants, Fallback)
	case d.Target.IsFullWidth():
		return variants
	case d.bounded != nil && d.bounded.Complete != nil:
		return append(variants, Fallback)
	case d.Parts != nil:
		return []Variant{Scalar, Combined}
	case d.swept != nil:
		variants = d.instance.Variants()
	}
	if d.whole != nil {
		variants = append(variants, Combined)
	}
	return variants
}

// NewBuilder returns the builder for a variant.
func (d *Description) NewBuilder(v Variant) *kernel.Builder {
	return derive.NewBuilder(d.Target, v, d.Name)
}

// TableSizes returns the values of Shape.TableBits that the variant can use.
func (d *Description) TableSizes(v Variant) []int {
	switch {
	case d.bounded != nil:
		return d.bounded.TableSizes(d.Target, v)
	case d.defined != nil:
		return []int{0}
	}
	return d.instance.TableSizes(v)
}

// Bounded returns a kernel of a function that is certified ByBound.
func (d *Description) Bounded(v Variant, shape Shape) derive.BoundedKernel {
	return derive.BoundedKernel{Bounded: d.bounded, Oracle: d.Binary, Target: d.Target, Variant: v, Shape: shape}
}

// Defined returns the description of a function that has a Definition.
func (d *Description) Defined() derive.Defined {
	return derive.Defined{Oracle: d.defined, Target: d.Target}
}

// The remaining methods are for a function of one argument and one result.

// Build writes the function's graph, for the input x, into a builder from NewBuilder. Polynomials
// that the shape lacks are left out, which serves to learn their Specs.
func (d *Description) Build(b *kernel.Builder, x *kernel.Node, shape Shape) *Paths {
	if d.defined != nil {
		return d.Defined().Build(b, x, shape)
	}
	return d.instance.Build(b, x, shape)
}

// Specs returns what each polynomial must approximate, given a table size.
func (d *Description) Specs(v Variant, tableBits int) []Spec {
	b := d.NewBuilder(v)
	return d.Build(b, b.Param("x", b.Float), Shape{TableBits: tableBits}).Specs
}

// Suits reports whether the variant can be built with the shape.
func (d *Description) Suits(v Variant, shape Shape) bool {
	if d.defined != nil {
		return d.Defined().Suits(d.NewBuilder(v), shape.Routes)
	}
	return slices.Contains(d.TableSizes(v), shape.TableBits) && len(d.Specs(v, shape.TableBits)) == len(shape.Polynomials)
}

// Thresholds returns the inputs at which the kernel changes from one path to another.
func (d *Description) Thresholds() (limits []float64) {
	switch {
	case d.defined != nil:
		return d.Defined().Thresholds()
	case !d.Target.IsFullWidth():
		return d.instance.Thresholds(d.Variants())
	}
	for _, place := range d.TwoWord().PathsOf(Scalar) {
		limits = append(limits, d.FastPath(Scalar, place, PathShape{}).Limits...)
	}
	return limits
}

// Primitive returns the whole plain entry point for a float32 x, if the processor has the function.
func (d *Description) Primitive(x *kernel.Node) (body kernel.Block, ok bool) {
	if d.swept.Primitive == nil {
		return body, false
	}
	return d.swept.Primitive(x), true
}

// IsNegative tells, for a function that HasSign and an x below 0, whether the sign is -1.
func (d *Description) IsNegative(b *kernel.Builder, x *kernel.Node) kernel.Block {
	return d.swept.Negative(b, x)
}
