package library

import (
	"slices"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/record"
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
	return p.truncatedToNearest(b, args)
}
