// Package library assembles fitted descriptions into the graphs of a whole library: every entry
// point, and the private functions behind them. It then lowers them, and the
// results are what the certifiers check and the back ends print.
package library

import (
	"slices"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/lower"
	"github.com/oddmath/oddmath/core/internal/multiword"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/rounding"
)

// Library is what the emitters print.
type Library struct {
	funcs.Target
	// Element is the type of an input or a result: F32 for float32, F64 for float64, otherwise a bit pattern.
	Element kernel.Type
	// Named are the named formats that the target contains.
	Named []format.Named
	// Functions have one result each. Combined are those of several results, each of which comes by
	// itself once the library has all its parts.
	Functions, Combined []*Function

	// Decode, Encode, ToOdd, Pack and Known are private; see package rounding. A target that IsFullWidth has none of
	// these, and none of the next four.
	Decode, Encode, ToOdd, Pack, Known *kernel.Func
	// Round and Value are the methods of a format. FromFloat and ToFloat32 convert the target's own
	// patterns, and are nil for float32.
	Round, Value, FromFloat, ToFloat32 *kernel.Func
	// Bulk has the vector code of those conversions.
	Bulk []BulkConversion

	lowered   lower.Scalar
	multiword *multiword.Library
}

// Shared returns the private functions that several of the Functions may call, each before its callers.
func (l *Library) Shared() []*kernel.Func { return l.multiword.Funcs }

// MultiwordLength is the number of words in a kernel.Multiword.
func (l *Library) MultiwordLength() int { return l.multiword.Words() }

// All returns the Functions, and then the Combined ones.
func (l *Library) All() []*Function { return slices.Concat(l.Functions, l.Combined) }

// Native reports whether values travel as floating-point numbers rather than as patterns.
func (l *Library) Native() bool { return l.Element.IsFloat() }

// isTruncated reports whether an element is the top of a float32, and not all of it.
func (l *Library) isTruncated() bool { return !l.Native() && rounding.HasShortcut(l.Format) }

// HasLoops reports whether any function has vector kernels.
func (l *Library) HasLoops() bool {
	for _, f := range l.Functions {
		if f.Loops != nil {
			return true
		}
	}
	return false
}

// New returns a library with no functions yet.
func New(target funcs.Target) *Library {
	l := &Library{Target: target, Element: kernel.Unsigned(target.Format.Width()), lowered: lower.Scalar{}}
	l.multiword = multiword.NewLibrary(target.Format, target.Arith)
	if target.IsFullWidth() { // it has no formats but its own
		l.Element = target.Arith
		return l
	}
	if target.Format == format.Float32 {
		l.Element = kernel.F32
	}
	for _, named := range format.AllNamed() {
		if target.Format.Contains(named.Format) {
			l.Named = append(l.Named, named)
		}
	}
	l.buildRounding()
	l.buildConversions()
	return l
}

// define returns a function whose body is built from its parameters.
func define(b *kernel.Builder, name, doc string, body func(params ...*kernel.Node) kernel.Block,
	params ...*kernel.Node) *kernel.Func {
	if name != "" {
		name = b.Scoped(name)
	}
	return &kernel.Func{Name: name, Doc: doc, Params: params, Body: body(params...)}
}

func (l *Library) builder() *kernel.Builder { return kernel.NewBuilder(l.Arith, "") }

func (l *Library) buildRounding() {
	b := l.builder()
	l.Decode = define(b, "decode", "returns the value of the pattern x in the format with the given code.",
		func(p ...*kernel.Node) kernel.Block { return rounding.Decode(b, p[0], p[1]) },
		b.Param("code", kernel.U64), b.Param("x", kernel.U32))

	b = l.builder()
	l.Encode = define(b, "encode", "rounds v once, as if the exponent were unbounded, and then tests for overflow.",
		func(p ...*kernel.Node) kernel.Block { return rounding.Encode(b, p[0], p[1], p[2]) },
		b.Param("code", kernel.U64), b.Param("v", b.Float), b.Param("mode", kernel.U32))

	b = l.builder()
	l.ToOdd = define(b, "toOdd", "rounds y to odd, keeping two more fraction bits than "+l.Format.String()+".",
		func(p ...*kernel.Node) kernel.Block { return rounding.ToOdd(b, l.Format.Odd(), p[0]) }, b.Param("y", b.Float))

	b = l.builder()
	l.Pack = define(b, "pack", "returns the code of an IEEE-style format, or 0 if the library does not serve it.",
		func(p ...*kernel.Node) kernel.Block { return rounding.Pack(l.Format, p[0], p[1]) },
		b.Param("expBits", kernel.U32), b.Param("fracBits", kernel.U32))

	var named []format.Format
	for _, n := range l.Named {
		named = append(named, n.Format)
	}
	b = l.builder()
	l.Known = define(b, "known", "reports whether a code is that of a format that the library serves.",
		func(p ...*kernel.Node) kernel.Block { return rounding.Known(b, p[0], l.Pack, named) }, b.Param("code", kernel.U64))
}

// code returns the target's own code.
func (l *Library) code() *kernel.Node {
	return l.builder().TypedConstant("targetCode", kernel.U64, rounding.Code(l.Format), "the code of "+l.Format.String())
}

// value returns the number that an element stands for.
func (l *Library) value(b *kernel.Builder, x *kernel.Node) *kernel.Node {
	if l.Native() {
		return x.To(b.Float)
	}
	return b.Call(l.Decode, l.code(), x.To(kernel.U32))
}

// element rounds a number to an element, in a U32 mode.
func (l *Library) element(b *kernel.Builder, y, mode *kernel.Node) *kernel.Node {
	return l.fromPattern(b.Call(l.Encode, l.code(), y, mode))
}

// fromPattern returns the element with a U32 pattern.
func (l *Library) fromPattern(pattern *kernel.Node) *kernel.Node {
	if l.Native() {
		return pattern.FromBits()
	}
	return pattern.To(l.Element)
}

// refusing puts the tests of a format and of a mode, whichever are among the parameters, before a body.
func refusing(b *kernel.Builder, body kernel.Block, params ...*kernel.Node) kernel.Block {
	refusal := b.Literal(body.Result.Type, 1<<64-1)
	if refusal.Type.IsFloat() {
		refusal = refusal.Number(format.QuietNaN())
	}
	var tests []kernel.Exit
	for _, p := range params {
		switch p.Type {
		case kernel.Layout:
			tests = append(tests, kernel.Exit{
				When: p.Invalid(), Then: kernel.Block{Result: refusal, Fault: "the zero Format is not a format"},
			})
		case kernel.Mode:
			valid := p.To(kernel.U32).Less(b.Literal(kernel.U32, format.ModeCount))
			tests = append(tests, kernel.Exit{
				When: valid.Not(), Then: kernel.Block{Result: refusal, Fault: "Mode out of range"},
			})
		}
	}
	return body.Unless(tests...)
}

// entry returns a public function.
func entry(b *kernel.Builder, body kernel.Block, params ...*kernel.Node) *kernel.Func {
	return &kernel.Func{Params: params, Body: refusing(b, body, params...)}
}
