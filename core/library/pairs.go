package library

import (
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/record"
	"github.com/oddmath/oddmath/internal/core/bivariate"
	"github.com/oddmath/oddmath/internal/core/traits"
)

// addPairs assembles a function of two arguments. It panics rather than assemble a guard that its bound does not bear out.
func (l *Library) addPairs(description *bivariate.Function, r *record.Record) *Function {
	if err := description.Check(l.Target, r); err != nil {
		panic(err)
	}
	f := &Function{Description: description.Describe(l.Target), Record: r}
	fit := r.Kernel(funcs.Scalar)
	code := pairScalar{description.Stored(l.Target, funcs.Scalar, fit).Scalar(fit.Guard)}
	l.buildEntries(f, pair{fitted[pairScalar]{l, code}})
	return l.addWithLoops(f, func(v funcs.Variant, fit *record.Kernel) *Loop {
		return buildPairLoop(description.Stored(l.Target, v, fit), fit.Guard)
	})
}

// pairScalar is the approximator of a function of two arguments.
type pairScalar struct{ *bivariate.Scalar }

func (s pairScalar) approximate(b *kernel.Builder, values arguments) *kernel.Node {
	return b.Call(s.Approx, values...)
}

func (s pairScalar) inline(b *kernel.Builder, values, again arguments, finish traits.Finish) kernel.Block {
	return s.Guarded(b, s.Build(b, values[0], values[1]), again[0], again[1], finish.Any(s.approximate(b, again)), finish)
}

// pair is its source.
type pair struct{ fitted[pairScalar] }

func (p pair) private() []*kernel.Func { return p.scalar.Private }

func (p pair) nearest(b *kernel.Builder, args arguments) kernel.Block {
	if !p.library.isTruncated() {
		return p.fitted.nearest(b, args)
	}
	values := p.truncatedValues(b, args)
	return p.scalar.inline(b, values, values, p.byShortcut(b, nearestEven(b)))
}

// buildPairLoop is BuildLoop for two arguments. The loop's Input is the first, which hard lanes keep.
func buildPairLoop(k bivariate.Kernel, guard uint64) *Loop {
	b := k.NewBuilder()
	c, other := newCodec(b, k.Target.Format, "element"), newCodec(b, k.Target.Format, "secondElement")
	fast := k.Build(b, c.decode().Named(k.Params[0], ""), other.decode().Named(k.Params[1], ""))
	loop := &Loop{Method: fast.Method}
	quick, nearTie := c.roundWide(loop, &funcs.Paths{Main: fast.Main}, guard)
	if fast.Late != nil { // as a tie, it needs no branch
		nearTie = fast.Late.Select(b.Int(0), loop.Offset).NoneOf(nearTie.Args[1]).Named("doubtful", "near a tie, or out of range")
	}
	mended, _ := c.roundWide(&Loop{}, &funcs.Paths{Main: fast.Mended}, guard)
	hard, unusual := nearTie.Or(fast.Handed).Named("hard", "for the scalar function"), nearTie
	for _, outside := range fast.Outside {
		unusual = unusual.Or(outside)
	}
	loop.Loop = kernel.Loop{
		Input: c.input, Quick: quick.Stored(c.input.Type), Unusual: unusual, Full: hard.Select(c.raw, mended).Stored(c.input.Type), Hard: hard,
	}
	return loop
}
