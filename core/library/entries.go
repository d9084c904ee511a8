package library

import (
	"slices"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/lower"
	"github.com/oddmath/oddmath/core/kernel"
)

// arguments are a function's one or two, as elements, patterns or values.
type arguments []*kernel.Node

func (args arguments) each(convert func(*kernel.Node) *kernel.Node) arguments {
	converted := make(arguments, len(args))
	for i, arg := range args {
		converted[i] = convert(arg)
	}
	return converted
}

// named names values. If there are several, each name also says which parameter it comes from.
func (args arguments) named(name string, params arguments) arguments {
	if len(args) == 1 {
		return arguments{args[0].Named(name, "")}
	}
	for i, value := range args {
		value.Named(params[i].Name+kernel.Capital(name), "")
	}
	return args
}

// source is where a function's results come from. An approximation is a number that rounds as the
// exact result does, in every mode and every format that the target contains.
type source interface {
	// private returns the functions behind the entry points, each before its callers, and the one that approximates
	// any input.
	private() (all []*kernel.Func, approx *kernel.Func)
	ofElements(b *kernel.Builder, args arguments) (approximation *kernel.Node)
	// These are the bodies of the entry points that a source can make faster.
	nearest(b *kernel.Builder, args arguments) kernel.Block
	inMode(b *kernel.Builder, args arguments, mode *kernel.Node) kernel.Block
	inFormat(b *kernel.Builder, args arguments, code, mode *kernel.Node) kernel.Block
}

// buildEntries assembles a function's scalar code.
func (l *Library) buildEntries(f *Function, s source) {
	start := func(element kernel.Type) (b *kernel.Builder, args arguments, m *kernel.Node) {
		b = f.NewBuilder(funcs.Scalar)
		for _, name := range f.Arguments {
			args = append(args, b.Param(name, element))
		}
		return b, args, b.Param("m", kernel.Mode)
	}
	private, approx := s.private()
	f.Private = private
	b, args, _ := start(l.Element)
	f.Plain = entry(b, s.nearest(b, args), args...)

	b, args, m := start(l.Element)
	f.Mode = entry(b, s.inMode(b, args, m.To(kernel.U32)), append(args, m)...)

	b, args, _ = start(l.Element)
	f.Odd = entry(b, kernel.Block{Result: b.Call(l.ToOdd, s.ofElements(b, args))}, args...)

	b, args, m = start(kernel.U32)
	layout := b.Param("f", kernel.Layout)
	f.Bits = entry(b, s.inFormat(b, args, layout.To(kernel.U64), m.To(kernel.U32)),
		slices.Concat(arguments{layout}, args, arguments{m})...)

	if f.HasSign() {
		b = f.NewBuilder(funcs.Scalar)
		f.IsNegative = define(b, "isNegative", isNegativeDoc,
			func(p ...*kernel.Node) kernel.Block { return f.Description.IsNegative(b, p[0]) }, b.Param("x", b.Float))
	}
	if l.Native() && f.Standard != funcs.NotInC {
		f.DropIn = newDropIn(f, approx)
	}
}

// DropIn is a function's code in the library that has the standard names.
type DropIn struct {
	// Entry is the plain entry point, but it also sets errno and the exception flags.
	Entry *kernel.Func
	// Private are the functions that only Entry needs, each before its callers. The last takes any input.
	Private []*kernel.Func
}

func newDropIn(f *Function, approx *kernel.Func) *DropIn {
	d, unbounded := &DropIn{}, approx
	if f.Certifier() == funcs.BySweep { // a bound holds whatever the exponent, but a sweep sees only float32's range
		unbounded = lower.Unbounded(f.Function.Function, approx)
		d.Private = append(d.Private, unbounded)
	}
	reported := lower.Reported(f.Name, f.Plain.Params, unbounded)
	d.Entry, d.Private = lower.Reporting(f.Plain, approx, reported), append(d.Private, reported)
	return d
}

func nearestEven(b *kernel.Builder) *kernel.Node {
	return b.Literal(kernel.U32, uint64(format.ToNearestEven))
}

const isNegativeDoc = "reports whether the sign is -1, for an x below 0."
