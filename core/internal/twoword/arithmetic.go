package twoword

import (
	"math"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// Value is High + Low. Low is nil where it is 0. It need only be small beside High, not below its last place.
type Value struct {
	High, Low *kernel.Node
	// total, if not nil, is their sum as it was before it was cut in two.
	total *kernel.Node
	// bits, if not 0, is the most significant bits that High has.
	bits int
}

// Word returns a value of one word.
func Word(n *kernel.Node) Value { return Value{High: n} }

// plus is a + b, where either may be nil.
func plus(a, b *kernel.Node) *kernel.Node {
	switch {
	case a == nil:
		return b
	case b == nil:
		return a
	}
	return a.Add(b)
}

// times is a b, where either may be nil.
func times(a, b *kernel.Node) *kernel.Node {
	if a == nil || b == nil {
		return nil
	}
	return a.Mul(b)
}

func (v Value) named(name string) Value {
	if v.High.Named(name+"High", ""); v.Low != nil {
		v.Low.Named(name+"Low", "")
	}
	return v
}

// Total returns the value in one word.
func (v Value) Total() *kernel.Node {
	if v.total != nil {
		return v.total
	}
	return plus(v.High, v.Low)
}

// PlusSmall returns v plus a term that goes into its low word.
func (v Value) PlusSmall(term *kernel.Node) Value {
	return Value{High: v.High, Low: plus(v.Low, term), bits: v.bits}
}

// flipped returns v, or -v where a word has the sign bit.
func (v Value) flipped(sign *kernel.Node) Value {
	return Value{High: v.High.FlipSign(sign), Low: v.Low.FlipSign(sign)}
}

// Halved returns v/2.
func (v Value) Halved() Value { return Value{High: v.High.Times(0.5), Low: v.Low.Times(0.5)} }

// halfBits is how many each of two factors may have, for their product to be exact.
func (d *Derivation) halfBits() int { return d.Precision() / 2 }

// Head returns the leading bits of a word.
func (d *Derivation) Head(n *kernel.Node, bits int) *kernel.Node {
	return n.Bits().Mask(math.MaxUint64 << (d.Precision() - bits)).FromBits()
}

// cut moves all but the given head from v's high word to its low one.
func cut(name string, v Value, head *kernel.Node, bits int) Value {
	v.High.Named(name+"Long", "")
	return Value{High: head, Low: plus(v.High.Sub(head), v.Low), total: v.Total(), bits: bits}.named(name)
}

// cutsFactors reports whether a factor of an exact product must be half a word.
func (d *Derivation) cutsFactors() bool { return !d.Vector && !d.HasShortWords() }

// Short returns v with a high word that can be a factor of an exact product.
func (d *Derivation) Short(name string, v Value) Value {
	if !d.cutsFactors() {
		return v
	}
	return d.Cut(name, v)
}

// Cut returns v with a high word that is half a word.
func (d *Derivation) Cut(name string, v Value) Value {
	if v.bits != 0 && v.bits <= d.halfBits() {
		return v
	}
	return cut(name, v, d.Head(v.High, d.halfBits()), d.halfBits())
}

// onGrid returns v with a high word that is a multiple of 2^-fractionBits.
func (d *Derivation) onGrid(name string, v Value, fractionBits int) Value {
	shift := math.Ldexp(d.Float.Shift(), -fractionBits)
	return cut(name, v, v.High.Plus(shift).Plus(-shift), 0)
}

// constant returns a number whose high word has at most some bits.
func (d *Derivation) constant(name string, v precise.Real, bits int, formula string) Value {
	head, rest := v.Split(uint(bits))
	return Value{
		High: d.Constant(name+"High", head, formula+", cut short"), Low: d.Constant(name+"Low", d.rounded(rest), "the rest"),
		total: d.Constant(name, d.rounded(v), formula), bits: bits,
	}
}

// factorBits is the most that a constant factor of an exact product may have.
func (d *Derivation) factorBits() int {
	if d.cutsFactors() {
		return d.halfBits()
	}
	return d.Precision()
}

// entryBits is factorBits for an entry of a table, which vector code shares with scalar code.
func (d *Derivation) entryBits() int {
	if d.HasShortWords() {
		return d.Precision()
	}
	return d.halfBits()
}

// ExactProduct returns a b for factors that are Short, as an operand of a sum. Vector code fuses it into that sum.
func (d *Derivation) ExactProduct(name string, a, b *kernel.Node) Value {
	switch {
	case d.Vector:
		return Word(a.Mul(b))
	case d.HasShortWords():
		rounded, lost := a.TwoProduct(b)
		return Value{High: rounded.Named(name, ""), Low: lost.Named(name+"Error", "")}
	}
	return Word(d.Exactly(a.Mul(b)).Named(name, "exact"))
}

// Sum returns a + b, for an a that is 0, or is a multiple of b's last place. This is Dekker's Fast2Sum.
func (d *Derivation) Sum(name string, a, b *kernel.Node) Value {
	high := a.Add(b).Named(name, "")
	return Value{High: high, Low: d.Exactly(a.Sub(high)).Add(b)}
}

// Difference is Sum for a - b.
func (d *Derivation) Difference(name string, a, b *kernel.Node) Value {
	high := a.Sub(b).Named(name, "")
	return Value{High: high, Low: d.Exactly(a.Sub(high)).Sub(b)}
}

// RoundedSum returns a + b, with a low word that is about a last place of the high one. a's high word is short, and is no
// finer than that last place.
func (d *Derivation) RoundedSum(name string, a, b Value) Value {
	high := a.Total().Add(b.Total())
	return Value{High: high, Low: plus(d.Exactly(a.High.Sub(high)).Add(b.High), plus(a.Low, b.Low))}.named(name)
}

// Less returns a less some others, on a grid where the high words of any magnitude up to a limit subtract exactly.
func (d *Derivation) Less(a Value, limit float64, others ...Value) Value {
	fractionBits := d.Precision() - 2 - math.Ilogb(limit)
	a = d.onGrid("term", a, fractionBits)
	for _, v := range others {
		v = d.onGrid("term", v, fractionBits)
		a = Value{High: d.Exactly(a.High.Sub(v.High)), Low: a.Low.Sub(v.Low)}
	}
	return a
}

// AddProduct returns c + a b, for factors that are Short and a c that is 0 or is larger than their product.
func (d *Derivation) AddProduct(name string, c, a, b *kernel.Node) Value {
	step := d.ExactProduct(name+"Step", a, b)
	return d.Sum(name, c, step.High).PlusSmall(step.Low)
}

// addSigned is AddProduct for a factor that is 1 or -1.
func (d *Derivation) addSigned(name string, c, sense, b *kernel.Node) Value {
	if d.HasShortWords() {
		return d.Sum(name, c, d.Exactly(sense.Mul(b)))
	}
	return d.AddProduct(name, c, sense, b)
}

// addShortProduct is AddProduct where scalar code has cut the factors so short that the sum is exact too.
func (d *Derivation) addShortProduct(name string, c, a, b *kernel.Node) Value {
	if !d.cutsFactors() {
		return d.AddProduct(name, c, a, b)
	}
	return Word(d.Exactly(c.Add(d.Exactly(a.Mul(b)))).Named(name, "exact"))
}

// unfusable returns a b, rounded, in a form that no later sum takes apart.
func (d *Derivation) unfusable(a, b *kernel.Node) *kernel.Node {
	if d.Vector {
		return a.Mul(b).Plus(0)
	}
	rounded, _ := a.TwoProduct(b)
	return rounded
}

// lessProduct returns c - a b, for factors that are Short and a product that is near c.
func (d *Derivation) lessProduct(name string, c, a, b *kernel.Node) *kernel.Node {
	if !d.HasShortWords() {
		return c.Sub(a.Mul(b))
	}
	product := d.ExactProduct(name, a, b)
	return c.Sub(product.High).Sub(product.Low)
}

// product returns a b, for factors that are Short.
func (d *Derivation) product(name string, a, b Value) Value {
	high := a.High.Mul(b.High)
	rest := plus(times(a.High, b.Low), times(a.Low, b.Total()))
	switch {
	case d.cutsFactors():
		return Value{High: d.Exactly(high), Low: rest}.named(name)
	case !d.Vector:
		return d.ExactProduct(name+"High", a.High, b.High).PlusSmall(rest).named(name)
	}
	rounded := d.unfusable(a.High, b.High)
	return Value{High: rounded, Low: plus(high.Sub(rounded), rest)}.named(name)
}

// Product returns a b.
func (d *Derivation) Product(name string, a, b Value) Value {
	return d.product(name, d.Short("factor", a), d.Short("other", b))
}

// Times returns v times a constant.
func (d *Derivation) Times(v Value, name string, factor precise.Real, formula string) Value {
	return d.product("scaled", d.Short("factor", v), d.constant(name, factor, d.factorBits(), formula))
}

// Normalised returns v with a Short high word that is as near to it as can be.
func (d *Derivation) Normalised(name string, v Value) Value {
	head, bits := v.named(name+"Rough").Total(), 0
	if d.cutsFactors() {
		head, bits = d.Head(head, d.halfBits()), d.halfBits()
	}
	return Value{High: head, Low: d.Exactly(v.High.Sub(head)).Add(v.Low), bits: bits}.named(name)
}

// Quotient returns a/b.
func (d *Derivation) Quotient(name string, a, b Value) Value {
	a, b = a.named(name+"Top"), b.named(name+"Bottom")
	inverse := d.Number(1).Div(b.Total()).Named(name+"Inverse", "")
	quotient := Value{High: d.Head(a.Total().Mul(inverse), d.halfBits()), bits: d.halfBits()}
	if !d.cutsFactors() {
		quotient = Word(d.unfusable(a.Total(), inverse))
	}
	b = d.Short(name+"Divisor", b)
	remainder := plus(d.lessProduct(name+"Back", a.High, quotient.High, b.High), a.Low)
	if b.Low != nil {
		remainder = remainder.Sub(quotient.High.Mul(b.Low))
	}
	quotient.Low = remainder.Named(name+"Remainder", "").Mul(inverse)
	return quotient.named(name)
}

// Root returns √v, and 1 over twice that.
func (d *Derivation) Root(name string, v Value) (root Value, slope *kernel.Node) {
	total := v.named(name+"Square").Total().Sqrt().Named(name, "")
	if d.HasShortWords() {
		slope = d.Number(0.5).Div(total)
		excess := plus(d.lessProduct(name+"Squared", v.High, total, total), v.Low).Named(name+"Excess", "")
		return Value{High: total, Low: excess.Mul(slope), total: total}.named(name), slope
	}
	head := d.Head(total, d.halfBits())
	slope = d.Number(1).Div(total.Add(head))
	excess := plus(v.High.Sub(d.Exactly(head.Mul(head))), v.Low).Named(name+"Excess", "")
	return Value{High: head, Low: excess.Mul(slope), total: total, bits: d.halfBits()}.named(name), slope
}

// Tapered is the Size for an error that is absolute down to some magnitude of the result, and relative below that.
func (d *Derivation) Tapered(v Value, knee float64) *kernel.Node {
	return v.High.Abs().Named("magnitude", "").Min(d.Number(knee))
}

// Following adds to a Size some multiple of a result's magnitude, if the path HasShortWords.
func (d *Derivation) Following(size *kernel.Node, v Value, factor float64) *kernel.Node {
	if !d.HasShortWords() {
		return size
	}
	return v.addedTo(size, factor)
}

// addedTo returns a Size with some multiple of v's magnitude added.
func (v Value) addedTo(size *kernel.Node, factor float64) *kernel.Node {
	return size.Add(v.High.Abs().Times(factor))
}

// LowWordShare scales the part of a Size that comes from the low word of a large value. That word is long only where
// factors are cut.
func (d *Derivation) LowWordShare() float64 {
	if d.HasShortWords() {
		return 0x1p-4
	}
	return 1
}
