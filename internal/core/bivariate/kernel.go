package bivariate

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/record"
	"github.com/oddmath/oddmath/core/rounding"
	"github.com/oddmath/oddmath/internal/core/errbound"
	"github.com/oddmath/oddmath/internal/core/fixed"
	"github.com/oddmath/oddmath/internal/core/traits"
)

// Kernel is a function at one target, in one variant and shape.
type Kernel struct {
	*Function
	Target  funcs.Target
	Variant funcs.Variant
	Shape   funcs.Shape
}

// Stored returns the kernel that a record has for a variant.
func (f *Function) Stored(target funcs.Target, v funcs.Variant, stored *record.Kernel) Kernel {
	return Kernel{f, target, v, stored.Shape()}
}

// Describe returns what the rest of the generator takes for a function at a target. It cannot be built.
func (f *Function) Describe(target funcs.Target) *funcs.Description {
	return &funcs.Description{Function: f.Listed, Target: target}
}

// NewBuilder returns the builder for the kernel.
func (k Kernel) NewBuilder() *kernel.Builder { return k.Describe(k.Target).NewBuilder(k.Variant) }

func (k Kernel) derive(b *kernel.Builder, first, second *kernel.Node) *derivation {
	return &derivation{
		Arithmetic: fixed.Arithmetic{Builder: b}, target: k.Target, shape: k.Shape, first: first, second: second,
		polynomials: map[*kernel.Node]func() errbound.Approximation{},
	}
}

func (k Kernel) start() *derivation {
	b := k.NewBuilder()
	return k.derive(b, b.Param(k.Params[0], b.Float), b.Param(k.Params[1], b.Float))
}

// Build writes the fast path into a builder from NewBuilder.
func (k Kernel) Build(b *kernel.Builder, first, second *kernel.Node) *Fast {
	return k.build(k.derive(b, first, second), false)
}

func (k Kernel) build(d *derivation, anyResult bool) *Fast {
	d.anyResult = anyResult && !d.Vector && !d.single()
	k.fast(d)
	d.Main.Named("result", "")
	return &d.Fast
}

// Alone returns the fast path on parameters of its own, with the widest range that it is used on.
func (k Kernel) Alone() *Fast { return k.build(k.start(), true) }

// Bound returns the fast path's derived relative error. It is padded for the derivation's own roundings.
func (k Kernel) Bound() float64 { return k.Alone().Error() * (1 + 0x1p-10) }

// Ulps returns that bound in units of the result's last place. One more allows for lining up a subnormal result.
func (k Kernel) Ulps() float64 {
	bound := k.Bound()
	return float64(bound/max(1-bound, 0)*format.Pow2(k.NewBuilder().Float.FracBits()+1)) + 1
}

// Spacing is the distance between the edges of odd intervals, in the same units.
func (k Kernel) Spacing() uint64 { return rounding.EdgeSpacing(k.Target.Format, k.NewBuilder().Float) }

// ErrNarrowGuard marks a kernel whose rounding test could pass a wrong result.
var ErrNarrowGuard = errors.New("the guard is too narrow")

// Check reports a kernel of a record whose guard does not cover its bound.
func (f *Function) Check(target funcs.Target, r *record.Record) error {
	for _, v := range f.Describe(target).Variants() {
		stored := r.Kernel(v)
		if stored == nil {
			continue
		}
		if ulps := f.Stored(target, v, stored).Ulps(); !(ulps <= float64(stored.Guard)) {
			return fmt.Errorf("%w in the %s kernel of %s: it is %d ulps, and the error may reach %.0f", ErrNarrowGuard, v, f.Listed.Name, stored.Guard, math.Ceil(ulps))
		}
	}
	return nil
}

// Summary describes the fast path in a few sentences.
func (k Kernel) Summary() string {
	fast := k.Alone()
	lines := []string{fast.Method}
	for i, s := range fast.Series {
		lines = append(lines, fmt.Sprintf("%s gives %s to degree %d.", kernel.Capital(s.Name), s.Formula, s.Degree(k.Shape.Polynomials[i].Terms())))
	}
	_, exponent := math.Frexp(k.Bound())
	return strings.Join(lines, " ") + fmt.Sprintf(" The relative error is below 2^%d.", exponent)
}

// Scalar is the private code behind the entry points. Its functions return approximations: numbers
// that round as the exact result does, in every mode and every format that the target contains.
type Scalar struct {
	Kernel
	// Private has each function before its callers. The last is Approx, which takes any pair.
	Private          []*kernel.Func
	Approx, Accurate *kernel.Func

	guard uint64
	exact *kernel.Func
}

// Scalar assembles the private code around a guard.
func (k Kernel) Scalar(guard uint64) *Scalar {
	s := &Scalar{Kernel: k, guard: guard}
	define := func(name, doc string, body func(*derivation) kernel.Block) *kernel.Func {
		d := k.start()
		d.exact = s.exact
		f := &kernel.Func{Name: d.Scoped(name), Doc: doc, Params: []*kernel.Node{d.first, d.second}, Body: body(d), Cold: true}
		s.Private = append(s.Private, f)
		return f
	}
	if k.isExact != nil {
		s.exact = define("isExact", fmt.Sprintf("reports whether the result has at most %d significant bits, or is far out of range.", k.start().edgeBits()), k.isExact)
	}
	s.Accurate = define("accurate", "decides any pair that has no special value, without the fast path.", k.accurate)
	ordinary := define("ordinary", "returns the result for a pair that has no special value.", func(d *derivation) kernel.Block {
		fast := k.build(d, true)
		body := s.Guarded(d.Builder, fast, d.first, d.second, d.Call(s.Accurate, d.first, d.second), traits.Unrounded)
		body.Exits[len(fast.Outside)-1].Then.Exits = fast.beyond
		return body
	})
	doc := fmt.Sprintf("returns a number that rounds as %s(%s, %s) does, in every mode and format.\n\n%s", k.Listed.Name, k.Params[0], k.Params[1], k.Summary())
	s.Approx = define("approx", doc, func(d *derivation) kernel.Block { return k.special(d, ordinary) })
	return s
}

// Guarded returns a fast path with its tests. slow is the result for the pairs that it does not serve.
func (s *Scalar) Guarded(b *kernel.Builder, fast *Fast, first, second, slow *kernel.Node, finish traits.Finish) kernel.Block {
	var exits []kernel.Exit
	for _, outside := range fast.Outside {
		exits = append(exits, kernel.Return(outside, slow, ""))
	}
	near := kernel.Return(rounding.Near(b, fast.Main.Bits(), s.Spacing(), s.guard), finish.Any(b.Call(s.Accurate, first, second)), "")
	switch edge := s.derive(b, first, second).nearestEdge(fast.Main).FromBits().Named("edge", ""); {
	case s.exact != nil:
		near.Then.Exits = []kernel.Exit{kernel.Return(b.Call(s.exact, first, second), finish.Any(edge), "")}
	case fast.isResult != nil:
		near.Then.Exits = []kernel.Exit{kernel.Return(fast.isResult(edge), finish.Any(edge), "exact")}
	}
	return traits.Unless(finish.Main(fast.Main), append(exits, near)...)
}

// TableBytes is the size of the kernel's tables.
func (k Kernel) TableBytes() int {
	roots := []*kernel.Node{k.Alone().Main}
	if k.Variant == funcs.Scalar {
		if roots = append(roots, k.accurate(k.start()).Roots()...); k.isExact != nil {
			roots = append(roots, k.isExact(k.start()).Roots()...)
		}
	}
	return kernel.TableBytes(roots...)
}
