package library

import (
	"slices"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/record"
	"github.com/oddmath/oddmath/core/rounding"
	"github.com/oddmath/oddmath/internal/core/traits"
)

// polynomial is the source of a fitted function of one argument.
type polynomial struct {
	fitted[*scalar]
	ends *kernel.Func // nil if the format needs none
}

func newPolynomial(l *Library, d *funcs.Description, fit *record.Kernel) polynomial {
	p := polynomial{fitted: fitted[*scalar]{l, newScalar(d, fit)}}
	if l.hasCommonEnds() {
		p.ends = p.buildEnds()
	}
	return p
}

func (p polynomial) private() []*kernel.Func {
	return slices.DeleteFunc([]*kernel.Func{p.scalar.settle, p.scalar.approx, p.ends}, func(f *kernel.Func) bool { return f == nil })
}

func (p polynomial) nearest(b *kernel.Builder, args arguments) kernel.Block {
	l := p.library
	switch primitive := traits.Of(p.scalar.d.Name).Primitive; {
	case primitive != nil && l.Native():
		return primitive(args[0])
	case p.ends != nil:
		return p.compactToNearest(b, args[0].To(kernel.U32))
	case !l.isTruncated():
		return p.fitted.nearest(b, args)
	}
	values, finish := p.truncatedValues(b, args), p.byShortcut(b, nearestEven(b))
	if paths := p.scalar.d.Build(b, values[0], p.scalar.shape); (paths.Positive || traits.OfPaths(paths).Zero != nil) && b.Float == kernel.F64 {
		return p.guardingTies(b, paths, finish.Any(p.ofElements(b, args)))
	}
	return p.scalar.inline(b, values, p.values(b, args), finish)
}

// guardingTies rounds a main path that has no zero, or says what its zeros are. Only a tie can then be in
// doubt, so exact cases, which are common in a narrow format, need not leave it.
func (p polynomial) guardingTies(b *kernel.Builder, paths *funcs.Paths, slow *kernel.Node) kernel.Block {
	f := p.library.Format
	half, rebias := rounding.EdgeSpacing(f, b.Float), uint64(f.Bias()-b.Float.Bias())<<b.Float.FracBits()
	sum := paths.Main.Bits().Add(b.IntConstant("halfAndGuard", half+p.scalar.fit.Guard+rebias, "also rebiases the exponent")).Named("sum", "")
	nearTie := b.Truth(p.scalar.settle != nil)
	if p.scalar.settle != nil && p.scalar.fit.Guard < half {
		nearTie = sum.NoneOf(b.IntConstant("tieMask", 2*(half-p.scalar.fit.Guard), "clear within the guard of a tie"))
	}
	pattern := sum.Shr(b.Float.FracBits() - f.FracBits)
	if zero := traits.OfPaths(paths).Zero; zero != nil {
		signOf := func(v *kernel.Node) *kernel.Node {
			return v.Bits().Shr(b.Word.Width() - f.Width()).Mask(uint64(f.SignBit()))
		}
		pattern = pattern.Mask(uint64(f.SignBit()-1)).Or(signOf(paths.Main)).Named("pattern", "")
		pattern = paths.Main.Bits().NoneOf(b.Int(b.SignBit()-1)).Select(signOf(zero), pattern)
	}
	return kernel.Block{Exits: append(offMain(paths, slow), kernel.Return(nearTie, slow, "")), Result: pattern.To(p.library.Element)}
}
