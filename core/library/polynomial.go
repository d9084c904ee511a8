package library

import (
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/record"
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

func (p polynomial) private() ([]*kernel.Func, *kernel.Func) {
	return present(p.scalar.hardCase, p.scalar.approx, p.ends), p.scalar.approx
}

func (p polynomial) nearest(b *kernel.Builder, args arguments) kernel.Block {
	l := p.library
	if l.Native() {
		if body, ok := p.scalar.d.Primitive(args[0]); ok {
			return body
		}
	}
	switch {
	case p.ends != nil:
		return p.compactToNearest(b, args[0].To(kernel.U32))
	case !l.isTruncated():
		return p.fitted.nearest(b, args)
	}
	return p.truncatedToNearest(b, args)
}
