package library

import (
	"fmt"
	"math"
	"slices"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/multiword"
	"github.com/oddmath/oddmath/core/internal/twoword"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/prose"
	"github.com/oddmath/oddmath/core/record"
)

// This file assembles a function of a target that IsFullWidth.

// testedPath is a fast path with the half width of its rounding test.
type testedPath struct {
	*twoword.Derivation
	width *kernel.Node
}

func newTestedPath(d *funcs.Description, v funcs.Variant, place int, fit record.Path) testedPath {
	return withTest(d, d.FastPath(v, place, fit.Shape()), place, fit)
}

// withTest panics rather than assemble a graph other than the one that was certified.
func withTest(d *funcs.Description, p *twoword.Derivation, place int, fit record.Path) testedPath {
	if kernel.Hash(p.Roots()...) != fit.Hash {
		panic(fmt.Sprintf("library: fast path %d of the %s kernel of %s is not the one whose bound was derived", place+1, p.Variant, d.Name))
	}
	width := p.Constant("errorBound", float64(fit.Bound), "derived from the graph")
	if !p.Size.Is(p.Float.Encode(1)) {
		width = p.Size.Named("size", "what the error grows with").Mul(width).Named("width", "")
	}
	return testedPath{p, width}
}

func (p testedPath) arguments() []*kernel.Node { return slices.Clip(p.Arguments) }

// ends returns both ends of the error bound, rounded in the direction of the moment.
func (p testedPath) ends() (below, above *kernel.Node) {
	if !p.Vector && p.Result.Low.Op == kernel.Mul { // each sum may then fuse it
		p.Result.Low.Name = ""
	}
	return p.Result.High.Add(p.Result.Low.Sub(p.width)).Named("below", ""), p.Result.High.Add(p.Result.Low.Add(p.width)).Named("above", "")
}

func (p testedPath) scaled(y *kernel.Node) *kernel.Node {
	if p.ExponentOfResult() == nil {
		return y
	}
	return y.Bits().Add(p.ExponentOfResult()).FromBits()
}

// unless returns a body after the path's tests of its inputs.
func (p testedPath) unless(otherwise *kernel.Node, body kernel.Block) kernel.Block {
	var exits []kernel.Exit
	for _, test := range slices.Concat(p.Outside, p.Late) {
		exits = append(exits, kernel.Return(test, otherwise, ""))
	}
	return body.Unless(exits...)
}

// inDirection rounds as the processor does. Rounding is monotonic, so ends that agree enclose only one result.
func (p testedPath) inDirection(otherwise *kernel.Node) kernel.Block {
	if p.Rounded != nil {
		return kernel.Block{Exits: []kernel.Exit{kernel.Return(p.NotRounded, otherwise, "")}, Result: p.Rounded}
	}
	below, above := p.ends()
	return p.unless(otherwise, kernel.Block{
		Exits: []kernel.Exit{kernel.Return(below.Less(above), otherwise, "too near a rounding boundary")}, Result: p.scaled(above),
	})
}

// inMode rounds in a U32 mode, whatever the processor's direction.
func (p testedPath) inMode(l *Library, mode, otherwise *kernel.Node) kernel.Block {
	d, sum := l.multiword.In(p.Builder, mode), p.Result.High.Add(p.Result.Low)
	fieldOf := func(field *kernel.Node) *kernel.Node { // with no limit, and so in two's complement
		return field.Add(p.ExponentOfResult().Add(p.Int(p.SignBit())).Shr(p.Float.FracBits())).Offset(-int64(2*p.Float.Bias() + 2))
	}
	isNormal := p.Truth(true)
	if p.AnyResult {
		isNormal = fieldOf(d.SizeBits(sum.Named("total", "")).Shr(p.Float.FracBits())).Offset(-2).Less(p.Int(uint64(2*p.Float.Bias()-2))).
			Named("isNormal", "with a binade to spare")
	}
	located := p.Call(l.locate(), p.Result.High, p.Result.Low, p.width, d.IsToNearest().And(isNormal)).Named("located", "")
	body := kernel.Block{
		Exits:  []kernel.Exit{kernel.Return(located.Equal(p.Int(0)), otherwise, "too near a rounding boundary")},
		Result: p.scaled(p.Call(l.roundLocated(), located, sum.Sign(), mode)),
	}
	if p.AnyResult {
		halves, exponent := located.Mask(1<<p.Precision()-1).Or(p.Int(1<<p.Precision())), fieldOf(located.Shr(p.Precision()))
		rounded := d.RoundBetween(halves, signExtended(exponent.Offset(-int64(p.Float.Bias()))), d.HasSignBit(sum))
		body.Exits = append(body.Exits, kernel.Return(isNormal.Not(), rounded, ""))
	}
	if body = p.unless(otherwise, body); p.Beyond != nil {
		body.Exits = slices.Insert(body.Exits, len(p.Outside), kernel.Return(p.Beyond, d.Beyond(p.Grows, p.Truth(false)), ""))
	}
	return body
}

// signExtended returns a word in two's complement as a U64.
func signExtended(word *kernel.Node) *kernel.Node {
	if word.Type == kernel.U64 {
		return word
	}
	half := uint64(1) << (word.Type.Width() - 1)
	return word.Xor(word.Int(half)).To(kernel.U64).Offset(-int64(half))
}

// locate is the rounding test for all modes at once. What the sum of the words leaves over is right, in any direction, but
// for one rounding of the low word, which the bound covers, and two of a last place, which the margin does.
func (l *Library) locate() *kernel.Func {
	const doc = "returns the number of half ulps below |high + low|, counted as bits are. It returns 0 if a rounding " +
		"boundary is within the width. To nearest only a tie is one, and the count may be that across a number."
	return l.multiword.Shared("locate", doc, func(d *multiword.Derivation) ([]*kernel.Node, kernel.Block) {
		high, low, width, top := d.Param("high", d.Float), d.Param("low", d.Float), d.Param("width", d.Float), d.Word.Width()-1
		sum := high.Add(low).Named("sum", "")
		rest := high.Sub(sum).Add(low).Named("rest", "")
		inward := rest.Bits().Xor(sum.Bits()).Shr(top).Named("inward", "1 if the sum was rounded away from zero")
		floor := d.SizeBits(sum).Sub(inward).Named("floor", "")
		half := floor.Mask(d.Float.Encode(math.Inf(1))).FromBits().Times(math.Ldexp(1, -d.Precision())).Named("half", "an ulp, over 2")
		pastHalf := rest.Abs().Sub(half).Named("pastHalf", "")
		margin := width.Add(half.Times(math.Ldexp(1, 6-d.Precision()))).Named("margin", "")
		toNearest := d.Param("toNearest", kernel.Bool)
		isOffNumber := pastHalf.Abs().Less(half.Sub(margin)).Or(toNearest.And(margin.Times(4).Less(half)))
		isClear := margin.Less(pastHalf.Abs()).And(isOffNumber)
		return []*kernel.Node{high, low, width, toNearest}, kernel.Block{
			Exits:  []kernel.Exit{kernel.Return(isClear.Not(), d.Int(0), "")},
			Result: floor.Shl(1).Or(pastHalf.Bits().Shr(top).Xor(inward).Xor(d.Int(1))),
		}
	})
}

func (l *Library) roundLocated() *kernel.Func {
	const doc = "rounds a number that lies strictly between two boundaries."
	return l.multiword.Shared("roundLocated", doc, func(d *multiword.Derivation) ([]*kernel.Node, kernel.Block) {
		halves, sign := d.Param("halves", d.Word), d.Param("sign", d.Word)
		// Each pair of bits is the halves to add, for a mode and a sign.
		var pushes uint64
		for place, push := range []uint64{1, 1, 1, 1, 0, 0, 2, 0, 0, 2} {
			pushes |= push << (2 * place)
		}
		place := d.Mode.To(d.Word).Shl(2).Or(sign.Shr(d.Word.Width() - 1).Shl(1))
		push := d.IntConstant("halvesToAdd", pushes, "two bits for each mode and sign").ShiftRight(place).Mask(3).Named("push", "")
		return []*kernel.Node{halves, sign, d.Mode}, kernel.Block{Result: halves.Add(push).Shr(1).Or(sign).FromBits()}
	})
}

// direction finds the processor's, by sums that no compiler can work out ahead or take for each other's mirror image.
func (l *Library) direction() *kernel.Func {
	const doc = "returns the mode that arithmetic now rounds in. x is any number."
	return l.multiword.Shared("currentMode", doc, func(d *multiword.Derivation) ([]*kernel.Node, kernel.Block) {
		x, mode := d.Param("x", d.Float), func(m format.Mode) *kernel.Node { return d.Mode.Int(uint64(m)) }
		tiny := x.Bits().Mask(0xffff).Or(d.Number(math.Ldexp(1, -d.Precision()-8)).Bits()).FromBits().Named("tiny", "")
		risesBelowZero := d.Number(-4).Less(tiny.Plus(-4)).Named("risesBelowZero", "")
		return []*kernel.Node{x}, kernel.Block{
			Exits: []kernel.Exit{kernel.Return(d.Number(2).Sub(tiny).Less(d.Number(2)),
				risesBelowZero.Select(mode(format.ToZero), mode(format.ToNegativeInf)), "")},
			Result: risesBelowZero.Select(mode(format.ToPositiveInf), mode(format.ToNearestEven)),
		}
	})
}

// buildTwoWord assembles the scalar code, from the accurate path up.
func (l *Library) buildTwoWord(f *Function, fit *record.Kernel) {
	w := f.TwoWord()
	private := func(name, doc string, params []*kernel.Node, body kernel.Block) *kernel.Func {
		f.Private = append(f.Private, &kernel.Func{Name: f.Name + name, Doc: doc, Params: params, Body: body, Cold: true})
		return f.Private[len(f.Private)-1]
	}
	d := l.multiword.Start(f.Name, f.Arguments...)
	body := w.Accurate(d)
	f.Accuracy = d.Accuracy
	next := private("Accurate", fmt.Sprintf("is the accurate path. It is right to %d bits before it rounds.", d.Accuracy),
		d.Params(), body)
	for place, path := range slices.Backward(fit.Paths) {
		if place == 0 {
			break
		}
		p := newTestedPath(f.Description, funcs.Scalar, place, path)
		mode := p.Param("mode", kernel.U32)
		params := append(p.arguments(), mode)
		next = private(fmt.Sprint("Path", place+1), "is a fast path. "+prose.PathSummary(f.Description, funcs.Scalar, place, path),
			params, p.inMode(l, mode, p.Call(next, params...)))
	}
	d = l.multiword.Start(f.Name, f.Arguments...)
	special := private("Special", "gives the special values, and the results that follow from a rule.", d.Params(), w.Special(d, next))

	p := newTestedPath(f.Description, funcs.Scalar, 0, fit.Paths[0])
	m := p.Param("m", kernel.Mode)
	mode := m.To(kernel.U32)
	f.Mode = entry(p.Builder, p.inMode(l, mode, p.Call(special, append(p.arguments(), mode)...)), append(p.arguments(), m)...)

	p = newTestedPath(f.Description, funcs.Scalar, 0, fit.Paths[0])
	args := p.arguments()
	doc := "takes the inputs that the first fast path does not decide. That path is in the entry points. " + f.Summary(funcs.Scalar)
	rare := private("Rare", doc, args, kernel.Block{Result: p.Call(special, append(p.arguments(), args[0].Call(l.direction()))...)})
	// The Sharper path is so often needed that it comes before the direction is looked for.
	sharperThen := func(name string, last *kernel.Func) []*kernel.Func {
		if w.Sharper == 0 {
			return []*kernel.Func{last}
		}
		sharp := newTestedPath(f.Description, funcs.Scalar, w.Sharper, fit.Paths[w.Sharper])
		return []*kernel.Func{last, {
			Name: f.Name + name, Doc: fmt.Sprintf("is fast path %d, rounded in the direction of the moment.", w.Sharper+1), Cold: true,
			Params: sharp.arguments(), Body: sharp.inDirection(sharp.Call(last, sharp.arguments()...)),
		}}
	}
	slow := sharperThen("Sharper", rare)
	f.Private = append(f.Private, slow[1:]...)
	f.Plain = entry(p.Builder, p.inDirection(p.Call(slow[len(slow)-1], args...)), args...)
	if p.Rounded != nil { // with no call, so that it can be inlined
		f.Plain.Body.Exits[0].Then = kernel.Block{
			Exits: []kernel.Exit{kernel.Return(p.X.Bits().Equal(p.Int(p.SignBit())), p.X, "")}, Result: p.Number(format.QuietNaN()),
		}
	}
	if f.Standard != funcs.NotInC {
		reported := &kernel.Func{Name: p.Scoped("reported"), Params: rare.Params, Body: rare.Body, Cold: true, Reports: true}
		f.DropIn = p.dropIn(sharperThen("SharperOrReported", reported))
	}
	if f.HasSign() {
		d = l.multiword.Start(f.Name, f.Arguments...)
		f.IsNegative = &kernel.Func{
			Name: f.Name + "IsNegative", Doc: isNegativeDoc, Params: []*kernel.Node{d.X}, Body: kernel.Block{Result: w.IsNegative(d)},
		}
	}
}

// dropIn is the plain entry point, but each input that leaves the fast paths is reported on. The first of its private
// functions does that, and the last comes after the first path.
func (p testedPath) dropIn(private []*kernel.Func) *DropIn {
	slow := p.Call(private[0], p.arguments()...)
	body := p.inDirection(p.Call(private[len(private)-1], p.arguments()...))
	for _, test := range p.Underflows {
		body = body.Unless(kernel.Return(test, slow, "a step would underflow"))
	}
	return &DropIn{Entry: entry(p.Builder, body, p.arguments()...), Private: private}
}
