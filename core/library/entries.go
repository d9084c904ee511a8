package library

import (
	"slices"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/record"
	"github.com/oddmath/oddmath/core/rounding"
	"github.com/oddmath/oddmath/internal/core/traits"
)

// source is where a function's results come from. An approximation is a number that rounds as the
// exact result does, in every mode and every format that the target contains.
type source interface {
	private() []*kernel.Func
	ofElement(b *kernel.Builder, x *kernel.Node) (approximation *kernel.Node)
	// These are the bodies of the entry points that a source can make faster.
	nearest(b *kernel.Builder, x *kernel.Node) kernel.Block
	inMode(b *kernel.Builder, x, mode *kernel.Node) kernel.Block
	inFormat(b *kernel.Builder, code, x, mode *kernel.Node) kernel.Block
}

func (l *Library) buildEntries(f *Function, s source) {
	start := func(element kernel.Type) (b *kernel.Builder, x, m *kernel.Node) {
		b = f.NewBuilder(funcs.Scalar)
		return b, b.Param("x", element), b.Param("m", kernel.Mode)
	}
	f.Private = s.private()
	b, x, _ := start(l.Element)
	f.Plain = entry(b, s.nearest(b, x), x)

	b, x, m := start(l.Element)
	f.Mode = entry(b, s.inMode(b, x, m.To(kernel.U32)), x, m)

	b, x, _ = start(l.Element)
	f.Odd = entry(b, kernel.Block{Result: b.Call(l.ToOdd, s.ofElement(b, x))}, x)

	b, x, m = start(kernel.U32)
	layout := b.Param("f", kernel.Layout)
	f.Bits = entry(b, s.inFormat(b, layout.To(kernel.U64), x, m.To(kernel.U32)), layout, x, m)
}

func nearestEven(b *kernel.Builder) *kernel.Node {
	return b.Literal(kernel.U32, uint64(format.ToNearestEven))
}

// polynomial is the source of a fitted function.
type polynomial struct {
	library *Library
	*scalar
	ends *kernel.Func // nil if the format needs none
}

func newPolynomial(l *Library, d *funcs.Description, fit *record.Kernel) polynomial {
	p := polynomial{library: l, scalar: newScalar(d, fit)}
	if l.hasCommonEnds() {
		p.ends = p.buildEnds()
	}
	return p
}

func (p polynomial) private() []*kernel.Func {
	return slices.DeleteFunc([]*kernel.Func{p.settle, p.approx, p.ends}, func(f *kernel.Func) bool { return f == nil })
}

func (p polynomial) ofElement(b *kernel.Builder, x *kernel.Node) *kernel.Node {
	return b.Call(p.approx, p.library.value(b, x))
}

func (p polynomial) nearest(b *kernel.Builder, x *kernel.Node) kernel.Block {
	l := p.library
	if primitive := traits.Of(p.d.Name).Primitive; primitive != nil && l.Native() {
		return primitive(x)
	}
	if l.Native() {
		convert := func(y *kernel.Node) *kernel.Node { return y.To(kernel.F32) }
		return p.inline(b, l.value(b, x).Named("wide", ""), l.value(b, x), convert, (*kernel.Node).Narrow)
	}
	pattern, mode := x.To(kernel.U32), nearestEven(b)
	if p.ends != nil {
		return p.compactToNearest(b, pattern)
	}
	if !rounding.HasShortcut(l.Format) {
		return p.onPatterns(b, l.code(), b.Literal(kernel.U64, rounding.Code(l.Format)), pattern, mode, l.Element)
	}
	value, round := rounding.DecodeTruncated(b, l.Format, pattern).Named("value", ""), func(y *kernel.Node) *kernel.Node { return l.element(b, y, mode) }
	if paths := p.d.Build(b, value, p.shape); (paths.Positive || traits.OfPaths(paths).Zero != nil) && b.Float == kernel.F64 {
		return p.guardingTies(b, paths, round(p.ofElement(b, x)))
	}
	shortcut := func(y *kernel.Node) *kernel.Node { return rounding.Shortcut(b, l.Format, y, mode).To(l.Element) }
	return p.inline(b, value, l.value(b, x), shortcut, round)
}

// guardingTies rounds a main path that has no zero, or says what its zeros are. Only a tie can then be in
// doubt, so exact cases, which are common in a narrow format, need not leave it.
func (p polynomial) guardingTies(b *kernel.Builder, paths *funcs.Paths, slow *kernel.Node) kernel.Block {
	f := p.library.Format
	half, rebias := rounding.EdgeSpacing(f, b.Float), uint64(f.Bias()-b.Float.Bias())<<b.Float.FracBits()
	sum := paths.Main.Bits().Add(b.IntConstant("halfAndGuard", half+p.fit.Guard+rebias, "also rebiases the exponent")).Named("sum", "")
	nearTie := b.Truth(p.settle != nil)
	if p.settle != nil && p.fit.Guard < half {
		nearTie = sum.NoneOf(b.IntConstant("tieMask", 2*(half-p.fit.Guard), "clear within the guard of a tie"))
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

func (p polynomial) inMode(b *kernel.Builder, x, mode *kernel.Node) kernel.Block {
	l := p.library
	round := func(y *kernel.Node) *kernel.Node { return l.element(b, y, mode) }
	if !l.Native() {
		return kernel.Block{Result: round(p.ofElement(b, x))}
	}
	shortcut := func(y *kernel.Node) *kernel.Node { return rounding.Shortcut(b, l.Format, y, mode).FromBits() }
	return p.inline(b, l.value(b, x).Named("wide", ""), l.value(b, x), shortcut, round)
}

func (p polynomial) inFormat(b *kernel.Builder, code, x, mode *kernel.Node) kernel.Block {
	return p.onPatterns(b, code, code, x, mode, kernel.U32)
}

// onPatterns is the main path between a short decoding and a short rounding, each with a way out to
// the full one. The format's code is given twice: to pass on, and to take apart.
func (p polynomial) onPatterns(b *kernel.Builder, code, fields, x, mode *kernel.Node, result kernel.Type) kernel.Block {
	round := func(y *kernel.Node) *kernel.Node { return b.Call(p.library.Encode, code, y, mode).To(result) }
	value, normalInput := rounding.DecodeEveryday(b, fields, x)
	var rareResult []kernel.Exit
	body := p.inline(b, value.Named("value", ""), value, func(y *kernel.Node) *kernel.Node {
		pattern, normal := rounding.EncodeEveryday(b, fields, y, mode)
		rareResult = []kernel.Exit{kernel.Return(normal.Not(), round(y), "")}
		return pattern.To(result)
	}, round)
	rareInput := kernel.Return(normalInput.Not(), p.anyPattern(b, code, x, mode).To(result), "")
	body.Exits = slices.Concat([]kernel.Exit{rareInput}, body.Exits, rareResult)
	return body
}

// anyPattern is the slow way from any pattern to its result.
func (p polynomial) anyPattern(b *kernel.Builder, code, x, mode *kernel.Node) *kernel.Node {
	return b.Call(p.library.Encode, code, b.Call(p.approx, b.Call(p.library.Decode, code, x)), mode)
}
