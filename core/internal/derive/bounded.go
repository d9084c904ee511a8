package derive

import (
	"fmt"

	"github.com/oddmath/oddmath/core/internal/bound"
	"github.com/oddmath/oddmath/core/internal/multiword"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/core/rounding"
)

// Bounded describes a function of two arguments. Their pairs cannot be swept, so a kernel rests on a
// bound. A fast path, whose error is derived, is followed by a rounding test. An input that fails the
// test is an exact case, or takes the accurate path.
type Bounded struct {
	// Special gives the special values, and leaves all other inputs to the function that it is given.
	Special func(d *Binary, ordinary *kernel.Func) kernel.Block
	// Exact defines the function, for the bound.
	Exact func(first, second bound.Real) bound.Real
	// FastPath sets Main and Method, tests for the inputs that it does not serve, and says which the bound must cover.
	FastPath func(*Binary)
	// Complete, if not nil, makes a Fallback kernel from the fast path, which it may give other arguments.
	Complete func(d *Binary, fast func(first, second *kernel.Node) *Fast) Completion
	// Tabulated is set if the fast path has tables.
	Tabulated bool
	// Accurate builds the path that can decide any input that has no special value.
	Accurate func(*Binary) kernel.Block
	// IsExact, where exact cases are common, tells whether the result is a rounding boundary.
	IsExact func(*Binary) kernel.Block
}

// TableSizes returns the values of Shape.TableBits that a variant can use, the fastest first.
func (b *Bounded) TableSizes(target Target, v Variant) []int {
	const mostNarrowBits = 10
	switch {
	case !b.Tabulated || v == TableFree || v == Fallback:
		return []int{0}
	case v == Permuting:
		return []int{4, 0}
	case target.Format.FracBits <= mostNarrowBits:
		return []int{4, 3, 2}
	}
	return []int{7, 6, 5, 4, 3, 2}
}

// BoundedKernel is such a function at one target, in one variant and shape.
type BoundedKernel struct {
	Bounded *Bounded
	Oracle  *oracle.Binary
	Target  Target
	Variant Variant
	Shape   Shape
}

// NewBuilder returns the builder for the kernel.
func (k BoundedKernel) NewBuilder() *kernel.Builder {
	return NewBuilder(k.Target, k.Variant, k.Oracle.Name)
}

func (k BoundedKernel) derive(b *kernel.Builder, first, second *kernel.Node) *Binary {
	return &Binary{
		Unary: &Unary{Builder: b, Instance: &Instance{Target: k.Target}, shape: k.Shape},
		First: first, Second: second,
	}
}

func (k BoundedKernel) start() *Binary {
	b := k.NewBuilder()
	return k.derive(b, b.Param(k.Oracle.Arguments[0], b.Float), b.Param(k.Oracle.Arguments[1], b.Float))
}

// Build writes the fast path of an entry point into a builder from NewBuilder.
func (k BoundedKernel) Build(b *kernel.Builder, first, second *kernel.Node) *Fast {
	return k.build(k.derive(b, first, second), false)
}

// BuildWidest is Build for a caller that can round results outside float32's normal range.
func (k BoundedKernel) BuildWidest(b *kernel.Builder, first, second *kernel.Node) *Fast {
	return k.build(k.derive(b, first, second), true)
}

func (k BoundedKernel) build(d *Binary, anyResult bool) *Fast {
	d.anyResult = anyResult && !d.Vector && !d.single()
	k.Bounded.FastPath(d)
	d.Main.Named("result", "")
	if d.Vector && d.Extended == nil {
		d.Extended, d.Unserved = d.Main, d.Truth(false)
		for _, outside := range d.Outside {
			d.Unserved = d.Unserved.Or(outside)
		}
	}
	return &d.Fast
}

// Alone returns the fast path on parameters of its own, with the widest range that it is used on.
func (k BoundedKernel) Alone() *Fast { return k.build(k.start(), true) }

// Spacing is the distance between rounding boundaries, in units of the last place.
func (k BoundedKernel) Spacing() uint64 {
	return rounding.BoundarySpacing(k.Target.Format, k.NewBuilder().Float)
}

// NearestBoundary returns the rounding boundary that is nearest to a value of the kernel.
func (k BoundedKernel) NearestBoundary(b *kernel.Builder, v *kernel.Node) *kernel.Node {
	return k.derive(b, nil, nil).NearestBoundary(v).FromBits()
}

// define returns a private function of both arguments.
func (k BoundedKernel) define(name, doc string, body func(*Binary) kernel.Block) *kernel.Func {
	d := k.start()
	return &kernel.Func{
		Name: d.Scoped(name), Doc: doc, Params: []*kernel.Node{d.First, d.Second}, Body: body(d), Cold: true,
	}
}

// Accurate returns the accurate path, which may call the functions of a library, and the test for exact cases, or nil.
func (k BoundedKernel) Accurate(l *multiword.Library) (accurate, isExact *kernel.Func) {
	if k.Bounded.IsExact != nil {
		doc := fmt.Sprintf("reports whether the result has at most %d significant bits, or is far out of range.",
			k.start().BoundaryBits())
		isExact = k.define("isExact", doc, k.Bounded.IsExact)
	}
	var m *multiword.Derivation
	accurate = k.define("accurate", "decides any input that has no special value, without the fast path.",
		func(d *Binary) kernel.Block {
			m = l.StartToOdd(d.Builder, d.First, d.Second)
			d.Multiword = m
			return k.Bounded.Accurate(d)
		})
	if m.HasRounded() {
		accurate.Doc += fmt.Sprintf(" It is right to %d bits before it rounds.", m.Accuracy)
	}
	return accurate, isExact
}

// Accuracy returns that of the accurate path, in bits. It reports false if the path has no error.
func (k BoundedKernel) Accuracy() (bits int, inexact bool) {
	d := k.start()
	d.Multiword = multiword.NewLibrary(k.Target.Format, k.Target.Arith).StartToOdd(d.Builder, d.First, d.Second)
	k.Bounded.Accurate(d)
	return d.Multiword.Accuracy, d.Multiword.HasRounded()
}

// WithSpecialValues returns the function that gives those, and calls ordinary for any other input.
func (k BoundedKernel) WithSpecialValues(name, doc string, ordinary *kernel.Func) *kernel.Func {
	return k.define(name, doc, func(d *Binary) kernel.Block { return k.Bounded.Special(d, ordinary) })
}

// TableBytes is the size of the kernel's tables.
func (k BoundedKernel) TableBytes() int {
	roots := []*kernel.Node{k.Alone().Main}
	if k.Variant == Scalar {
		l := multiword.NewLibrary(k.Target.Format, k.Target.Arith)
		accurate, isExact := k.Accurate(l)
		for _, f := range append(l.Funcs, accurate, isExact) {
			if f != nil {
				roots = append(roots, f.Body.Roots()...)
			}
		}
	}
	return kernel.TableBytes(roots...)
}
