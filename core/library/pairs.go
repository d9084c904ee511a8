package library

import (
	"slices"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/record"
	"github.com/oddmath/oddmath/core/rounding"
	"github.com/oddmath/oddmath/internal/core/bivariate"
)

// addPairs assembles a function of two arguments. It panics rather than assemble a guard that its bound does not bear out.
func (l *Library) addPairs(description *bivariate.Function, r *record.Record) *Function {
	if err := description.Check(l.Target, r); err != nil {
		panic(err)
	}
	f := &Function{Description: description.Describe(l.Target), Record: r}
	fit := r.Kernel(funcs.Scalar)
	scalar := description.Stored(l.Target, funcs.Scalar, fit).Scalar(fit.Guard)
	start := func(element kernel.Type) pairEntry {
		b := scalar.NewBuilder()
		return pairEntry{l, scalar, b, b.Param(description.Params[0], element), b.Param(description.Params[1], element), b.Param("m", kernel.Mode)}
	}
	f.Private = scalar.Private
	e := start(l.Element)
	f.Plain = entry(e.b, e.nearest(), e.first, e.second)
	e = start(l.Element)
	f.Mode = entry(e.b, e.inMode(e.m.To(kernel.U32)), e.first, e.second, e.m)
	e = start(l.Element)
	f.Odd = entry(e.b, kernel.Block{Result: e.b.Call(l.ToOdd, e.approximation())}, e.first, e.second)
	e = start(kernel.U32)
	layout := e.b.Param("f", kernel.Layout)
	f.Bits = entry(e.b, e.onPatterns(layout.To(kernel.U64), layout.To(kernel.U64), e.m.To(kernel.U32), kernel.U32), layout, e.first, e.second, e.m)
	return l.addWithLoops(f, func(v funcs.Variant, fit *record.Kernel) *Loop {
		return buildPairLoop(description.Stored(l.Target, v, fit), fit.Guard)
	})
}

// pairEntry is an entry point being written.
type pairEntry struct {
	l                *Library
	scalar           *bivariate.Scalar
	b                *kernel.Builder
	first, second, m *kernel.Node
}

func (e pairEntry) approximation() *kernel.Node {
	return e.b.Call(e.scalar.Approx, e.l.value(e.b, e.first), e.l.value(e.b, e.second))
}

// inline repeats the fast path on the arguments' values, which decode finds.
func (e pairEntry) inline(decode, finish, finishAny func(*kernel.Node) *kernel.Node) kernel.Block {
	first, second := decode(e.first).Named(e.first.Name+"Value", ""), decode(e.second).Named(e.second.Name+"Value", "")
	fast := e.scalar.Build(e.b, first, second)
	if e.l.Native() { // see scalar.inline
		first, second = decode(e.first), decode(e.second)
	}
	return e.scalar.Guarded(e.b, fast, first, second, finishAny(e.b.Call(e.scalar.Approx, first, second)), finish, finishAny)
}

func (e pairEntry) widened(x *kernel.Node) *kernel.Node { return e.l.value(e.b, x) }

func (e pairEntry) nearest() kernel.Block {
	f, mode := e.l.Format, nearestEven(e.b)
	switch {
	case e.l.Native():
		return e.inline(e.widened, func(y *kernel.Node) *kernel.Node { return y.To(kernel.F32) }, (*kernel.Node).Narrow)
	case !rounding.HasShortcut(f):
		return e.onPatterns(e.l.code(), e.b.Literal(kernel.U64, rounding.Code(f)), mode, e.l.Element)
	}
	return e.inline(func(x *kernel.Node) *kernel.Node { return rounding.DecodeTruncated(e.b, f, x.To(kernel.U32)) },
		func(y *kernel.Node) *kernel.Node { return rounding.Shortcut(e.b, f, y, mode).To(e.l.Element) },
		func(y *kernel.Node) *kernel.Node { return e.l.element(e.b, y, mode) })
}

func (e pairEntry) inMode(mode *kernel.Node) kernel.Block {
	round := func(y *kernel.Node) *kernel.Node { return e.l.element(e.b, y, mode) }
	if !e.l.Native() {
		return kernel.Block{Result: round(e.approximation())}
	}
	return e.inline(e.widened, func(y *kernel.Node) *kernel.Node { return rounding.Shortcut(e.b, e.l.Format, y, mode).FromBits() }, round)
}

// onPatterns is as for one argument.
func (e pairEntry) onPatterns(code, fields, mode *kernel.Node, result kernel.Type) kernel.Block {
	b, everyday := e.b, e.b.Truth(true)
	round := func(y *kernel.Node) *kernel.Node { return b.Call(e.l.Encode, code, y, mode).To(result) }
	var rareResult []kernel.Exit
	body := e.inline(func(x *kernel.Node) *kernel.Node {
		value, normal := rounding.DecodeEveryday(b, fields, x.To(kernel.U32))
		if everyday.Op != kernel.And {
			everyday = everyday.And(normal)
		}
		return value
	}, func(y *kernel.Node) *kernel.Node {
		pattern, normal := rounding.EncodeEveryday(b, fields, y, mode)
		rareResult = []kernel.Exit{kernel.Return(normal.Not(), round(y), "")}
		return pattern.To(result)
	}, round)
	slow := b.Call(e.scalar.Approx, b.Call(e.l.Decode, code, e.first.To(kernel.U32)), b.Call(e.l.Decode, code, e.second.To(kernel.U32)))
	body.Exits = slices.Concat([]kernel.Exit{kernel.Return(everyday.Not(), round(slow), "")}, body.Exits, rareResult)
	return body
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
