package library

import (
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/rounding"
)

// rounder turns an approximation into what a function returns.
type rounder struct {
	// Main takes one from the main path that has passed its rounding test. With two arguments it is then
	// normal, and no tie. Its exits are for those that it cannot round.
	Main func(y *kernel.Node) kernel.Block
	// Any takes every other.
	Any func(y *kernel.Node) *kernel.Node
}

// unrounded returns the approximation itself.
var unrounded = rounder{
	Main: func(y *kernel.Node) kernel.Block { return kernel.Block{Result: y} },
	Any:  func(y *kernel.Node) *kernel.Node { return y },
}

// approximator is the scalar code of a fit.
type approximator interface {
	approximate(b *kernel.Builder, values arguments) *kernel.Node
	// inline repeats the main path in an entry point, which saves a call. The slow paths take again,
	// which has the same values.
	inline(b *kernel.Builder, values, again arguments, finish rounder) kernel.Block
}

// fitted has what the sources with a fit have in common, whatever the number of arguments.
type fitted[Scalar approximator] struct {
	library *Library
	scalar  Scalar
}

func (f fitted[Scalar]) values(b *kernel.Builder, args arguments) arguments {
	return args.each(func(x *kernel.Node) *kernel.Node { return f.library.value(b, x) })
}

func (f fitted[Scalar]) ofElements(b *kernel.Builder, args arguments) *kernel.Node {
	return f.scalar.approximate(b, f.values(b, args))
}

// onFloats is the main path between float32s. Widening the arguments afresh for the slow paths frees them
// from the registers of a call, and so Go's CVTSS2SD does not wait for an old value of its destination.
func (f fitted[Scalar]) onFloats(b *kernel.Builder, args arguments, finish rounder) kernel.Block {
	return f.scalar.inline(b, f.values(b, args).named("wide", args), f.values(b, args), finish)
}

// nearest serves any format. A source may have a quicker way for some.
func (f fitted[Scalar]) nearest(b *kernel.Builder, args arguments) kernel.Block {
	l := f.library
	if l.Native() {
		convert := func(y *kernel.Node) kernel.Block { return kernel.Block{Result: y.To(kernel.F32)} }
		return f.onFloats(b, args, rounder{Main: convert, Any: (*kernel.Node).Narrow})
	}
	return f.onPatterns(b, args, l.code(), b.Literal(kernel.U64, rounding.Code(l.Format)), nearestEven(b), l.Element)
}

// truncatedValues decodes elements that are the top of a float32.
func (f fitted[Scalar]) truncatedValues(b *kernel.Builder, args arguments) arguments {
	return args.each(func(x *kernel.Node) *kernel.Node {
		return rounding.DecodeTruncated(b, f.library.Format, x.To(kernel.U32))
	}).named("value", args)
}

// byShortcut rounds to an element of a format that has a shortcut.
func (f fitted[Scalar]) byShortcut(b *kernel.Builder, mode *kernel.Node) rounder {
	l := f.library
	return rounder{
		Main: func(y *kernel.Node) kernel.Block {
			return kernel.Block{Result: l.fromPattern(rounding.Shortcut(b, l.Format, y, mode))}
		},
		Any: func(y *kernel.Node) *kernel.Node { return l.element(b, y, mode) },
	}
}

func (f fitted[Scalar]) inMode(b *kernel.Builder, args arguments, mode *kernel.Node) kernel.Block {
	if !f.library.Native() {
		return kernel.Block{Result: f.library.element(b, f.ofElements(b, args), mode)}
	}
	return f.onFloats(b, args, f.byShortcut(b, mode))
}

func (f fitted[Scalar]) inFormat(b *kernel.Builder, args arguments, code, mode *kernel.Node) kernel.Block {
	return f.onPatterns(b, args, code, code, mode, kernel.U32)
}

// onPatterns is the main path between a short decoding and a short rounding, each with a way out to
// the full one. The format's code is given twice: to pass on, and to take apart.
func (f fitted[Scalar]) onPatterns(b *kernel.Builder, args arguments, code, fields, mode *kernel.Node,
	result kernel.Type) kernel.Block {
	patterns, allNormal := args.each(func(x *kernel.Node) *kernel.Node { return x.To(kernel.U32) }), b.Truth(true)
	values := patterns.each(func(x *kernel.Node) *kernel.Node {
		value, normal := rounding.DecodeNormal(b, fields, x)
		allNormal = allNormal.And(normal)
		return value
	}).named("value", args)
	round := func(y *kernel.Node) *kernel.Node { return b.Call(f.library.Encode, code, y, mode).To(result) }
	body := f.scalar.inline(b, values, values, rounder{Any: round, Main: func(y *kernel.Node) kernel.Block {
		pattern, normal := rounding.EncodeNormal(b, fields, y, mode)
		return kernel.Block{Result: pattern.To(result)}.Unless(kernel.Return(normal.Not(), round(y), ""))
	}})
	return body.Unless(kernel.Return(allNormal.Not(), f.anyPatterns(b, patterns, code, mode).To(result), ""))
}

// anyPatterns is the slow way from any patterns to their result.
func (f fitted[Scalar]) anyPatterns(b *kernel.Builder, patterns arguments, code, mode *kernel.Node) *kernel.Node {
	values := patterns.each(func(x *kernel.Node) *kernel.Node { return b.Call(f.library.Decode, code, x) })
	return b.Call(f.library.Encode, code, f.scalar.approximate(b, values), mode)
}
