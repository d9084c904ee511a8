// Package library assembles fitted descriptions into the graphs of a whole library: every entry
// point, and the private functions behind them. The emitters print these and decide nothing.
package library

import (
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/record"
	"github.com/oddmath/oddmath/core/rounding"
	"github.com/oddmath/oddmath/internal/core/bivariate"
	"github.com/oddmath/oddmath/internal/core/traits"
)

// Library is what the emitters print.
type Library struct {
	funcs.Target
	// Element is the type of an input or a result: F32 for float32, otherwise a bit pattern.
	Element kernel.Type
	// Named are the named formats that the target contains.
	Named     []format.Named
	Functions []*Function

	// Decode, Encode, ToOdd, Pack and Known are private; see package rounding.
	Decode, Encode, ToOdd, Pack, Known *kernel.Func
	// Round and Value are the methods of a format. FromFloat and ToFloat32 convert the target's own
	// patterns, and are nil for float32.
	Round, Value, FromFloat, ToFloat32 *kernel.Func
}

// Function is one mathematical function.
type Function struct {
	*funcs.Description
	Record *record.Record
	// Private functions come before their callers.
	Private []*kernel.Func
	// The entry points: to nearest, in a mode, to odd, and in any format.
	Plain, Mode, Odd, Bits *kernel.Func
	// Loops holds the vector kernels that the record has.
	Loops map[funcs.Variant]*Loop
}

// Entries returns the scalar entry points.
func (f *Function) Entries() []*kernel.Func { return []*kernel.Func{f.Plain, f.Mode, f.Odd, f.Bits} }

// Roots returns the roots of all the function's scalar code.
func (f *Function) Roots() []*kernel.Node {
	var roots []*kernel.Node
	for _, fn := range append(f.Entries(), f.Private...) {
		roots = append(roots, fn.Body.Roots()...)
	}
	return roots
}

// Printed returns all that is printed for one of the function's kernels, with its calls expanded.
func (f *Function) Printed(v funcs.Variant) []*kernel.Node {
	if v != funcs.Scalar {
		return f.Loops[v].Roots()
	}
	var roots []*kernel.Node
	b := kernel.NewBuilder(f.Target.Arith, "")
	for _, entry := range f.Entries() {
		roots = append(roots, b.Import(entry.Body.Flatten(nil), nil))
	}
	return roots
}

// TableBytes is the size of the function's scalar tables and exceptions, shared ones included.
func (f *Function) TableBytes() int {
	if len(f.Record.Kernels) == 0 {
		return LookupBytes(f.Target.Format)
	}
	var roots []*kernel.Node
	for _, fn := range f.Private {
		roots = append(roots, fn.Body.Roots()...)
	}
	return kernel.TableBytes(roots...)
}

// Native reports whether values travel as floating-point numbers rather than as patterns.
func (l *Library) Native() bool { return l.Element == kernel.F32 }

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
	l := &Library{Target: target, Element: kernel.Unsigned(target.Format.Width())}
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

// Add assembles a function from a record whose kernels suit the description.
func (l *Library) Add(description *funcs.Function, r *record.Record) *Function {
	if ofPairs := bivariate.Of(description.Name); ofPairs != nil {
		return l.addPairs(ofPairs, r)
	}
	d := description.For(l.Target)
	f := &Function{Description: d, Record: r}
	if fit := r.Kernel(funcs.Scalar); fit != nil {
		l.buildEntries(f, newPolynomial(l, d, fit))
	} else {
		l.buildEntries(f, newLookup(l, d))
	}
	return l.addWithLoops(f, func(v funcs.Variant, fit *record.Kernel) *Loop { return BuildLoop(d, v, fit.Shape(), fit.Guard) })
}

// addWithLoops gives a function a loop for each vector kernel in its record, and adds it.
func (l *Library) addWithLoops(f *Function, build func(funcs.Variant, *record.Kernel) *Loop) *Function {
	for _, v := range f.Variants()[1:] {
		if fit := f.Record.Kernel(v); fit != nil {
			if f.Loops == nil {
				f.Loops = map[funcs.Variant]*Loop{}
			}
			f.Loops[v] = build(v, fit)
		}
	}
	l.Functions = append(l.Functions, f)
	return f
}

// define returns a function whose body is built from its parameters.
func define(b *kernel.Builder, name, doc string, body func(params ...*kernel.Node) kernel.Block, params ...*kernel.Node) *kernel.Func {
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
			tests = append(tests, kernel.Exit{When: p.Invalid(), Then: kernel.Block{Result: refusal, Fault: "the zero Format is not a format"}})
		case kernel.Mode:
			valid := p.To(kernel.U32).Less(b.Literal(kernel.U32, format.ModeCount))
			tests = append(tests, kernel.Exit{When: valid.Not(), Then: kernel.Block{Result: refusal, Fault: "Mode out of range"}})
		}
	}
	return traits.Unless(body, tests...)
}

// entry returns a public function.
func entry(b *kernel.Builder, body kernel.Block, params ...*kernel.Node) *kernel.Func {
	return &kernel.Func{Params: params, Body: refusing(b, body, params...)}
}

func (l *Library) buildConversions() {
	b := l.builder()
	f, v, m, bits := b.Param("f", kernel.Layout), b.Param("v", b.Float), b.Param("m", kernel.Mode), b.Param("bits", kernel.U32)
	l.Round = entry(b, kernel.Block{Result: b.Call(l.Encode, f.To(kernel.U64), v, m.To(kernel.U32))}, f, v, m)
	l.Value = entry(b, kernel.Block{Result: b.Call(l.Decode, f.To(kernel.U64), bits).Narrow()}, f, bits)
	if !l.Native() {
		x := b.Param("x", l.Element)
		l.FromFloat = entry(b, kernel.Block{Result: l.element(b, v, m.To(kernel.U32))}, v, m)
		l.ToFloat32 = entry(b, kernel.Block{Result: l.value(b, x).Narrow()}, x)
	}
}
