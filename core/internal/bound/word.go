package bound

import (
	"math"
	"math/bits"
	"slices"

	"github.com/oddmath/oddmath/core/internal/taylor"
	"github.com/oddmath/oddmath/core/kernel"
)

// This file has the rules of integer operations, with which graphs take numbers apart and put them together.

// word is the bits of a number. If of is nil, it is instead a constant plus multiples of unknown whole numbers,
// modulo 2 to the width.
type word struct {
	of        *number
	constant  uint64
	multiples []multiple
}

type multiple struct {
	factor uint64
	of     *number
}

func (r *run) wrapped(v uint64) uint64 { return v << (64 - r.float.Width()) >> (64 - r.float.Width()) }

// signedValue reads a word in two's complement.
func (r *run) signedValue(v uint64) int64 {
	return int64(v<<(64-r.float.Width())) >> (64 - r.float.Width())
}

// plus returns a + factor b.
func (r *run) plus(a word, factor uint64, b word) word {
	a, b = r.linear(a), r.linear(b)
	sum := word{constant: r.wrapped(a.constant + factor*b.constant), multiples: slices.Clone(a.multiples)}
	for _, m := range b.multiples {
		if i := slices.IndexFunc(sum.multiples, func(n multiple) bool { return n.of == m.of }); i >= 0 {
			sum.multiples[i].factor = r.wrapped(sum.multiples[i].factor + factor*m.factor)
		} else {
			sum.multiples = append(sum.multiples, multiple{r.wrapped(factor * m.factor), m.of})
		}
	}
	sum.multiples = slices.DeleteFunc(sum.multiples, func(m multiple) bool { return m.factor == 0 })
	return sum
}

// wholeWord returns the word that holds a whole number.
func (r *run) wholeWord(v *number) word {
	if v.isKnown() {
		return word{constant: r.wrapped(uint64(int64(v.Low)))}
	}
	return word{multiples: []multiple{{1, v}}}
}

// linear takes a number's bits apart, into a sign, an exponent and a fraction.
func (r *run) linear(w word) word {
	v := w.of
	if v == nil {
		return w
	}
	if v.pattern != nil {
		return *v.pattern
	}
	if v.Smallest() == 0 || !r.isAligned(v) || v.degree.ofPower != 0 {
		r.halve("needs the bits of a number whose binade is not known", v)
	}
	size, pattern, fracBits := v, word{}, r.float.FracBits()
	if v.High < 0 {
		size, pattern.constant = v.negated(), 1<<(r.float.Width()-1)
	}
	binade := r.decide(size, taylor.Interval{Low: math.Logb(size.Low), High: math.Logb(size.High)},
		func(n float64) taylor.Interval {
			return taylor.Interval{Low: math.Ldexp(1, int(n)), High: math.Ldexp(2-math.Ldexp(1, -fracBits), int(n))}
		})
	if binade+r.exponents(v.degree).Low <= -float64(r.float.Bias()) {
		r.halve("needs the bits of a number that may be subnormal", v, r.logScale)
	}
	significand := size.scaled(math.Ldexp(1, fracBits-int(binade)))
	significand.degree, significand.grid = degree{}, max(significand.grid, 1)
	pattern.constant += uint64(int(binade)+r.float.Bias()) << fracBits
	pattern = r.plus(pattern, uint64(v.degree.ofScale)<<fracBits, r.wholeWord(r.logScale))
	pattern = r.plus(pattern, 1, r.wholeWord(r.sum(significand, constant(-math.Ldexp(1, fracBits)))))
	v.pattern = &pattern
	return pattern
}

// signed returns the value of a word that is far from wrapping around, in two's complement.
func (r *run) signed(w word) *number {
	w = r.linear(w)
	exactly := func(v uint64) *number {
		high := r.signedValue(v) &^ (1<<32 - 1)
		return r.sum(constant(float64(high)), constant(float64(r.signedValue(v)-high)))
	}
	sum := exactly(w.constant)
	for _, m := range w.multiples {
		sum = r.sum(sum, r.product(exactly(m.factor), m.of))
	}
	if sum.Interval = sum.Whole(); sum.Largest() >= math.Ldexp(1, r.float.Width()-1) {
		r.halve("may wrap around", sum)
	}
	return r.tightened(sum)
}

// cut returns high and low, such that a word is high + low, and low is below 2^place and high a multiple of that.
func (r *run) cut(w word, place int) (high, low word) {
	w, size := r.linear(w), uint64(1)<<place
	low.constant = w.constant % size
	for _, m := range w.multiples {
		if m.factor%size == 0 {
			continue
		}
		if r.rounding != nil && m.of == r.rounding.quotient {
			r.refine(float64(size >> bits.TrailingZeros64(m.factor)))
		}
		low.multiples = append(low.multiples, m)
	}
	if len(low.multiples) > 0 {
		v, unit := r.signed(low), float64(size)
		carry := r.decide(v, taylor.Interval{Low: math.Floor(v.Low / unit), High: math.Floor(v.High / unit)},
			func(n float64) taylor.Interval {
				return taylor.Point(float64(n * unit)).Add(taylor.Interval{High: unit - 1})
			})
		if m := low.multiples[0]; len(low.multiples) == 1 && m.factor == 1 { // later steps must agree with this one
			m.of.Interval = m.of.Intersect(v.Add(taylor.Point(-float64(low.constant))))
		}
		low.constant = r.wrapped(low.constant - uint64(int64(carry))*size)
	}
	return r.plus(w, math.MaxUint64, low), low
}

// shiftedRight returns w >> place.
func (r *run) shiftedRight(w word, place int) word {
	high, _ := r.cut(w, place)
	shifted := word{constant: high.constant >> place}
	for _, m := range high.multiples {
		shifted.multiples = append(shifted.multiples, multiple{r.wrapped(uint64(r.signedValue(m.factor) >> place)), m.of})
	}
	if v := r.signed(shifted); v.Low < 0 || v.High >= math.Ldexp(1, r.float.Width()-place) {
		r.halve("may wrap around", v)
	}
	return shifted
}

// masked returns w & mask, for a mask whose ones are in one run.
func (r *run) masked(w word, mask uint64) word {
	start, end, signBit := bits.TrailingZeros64(mask), bits.Len64(mask), uint64(1)<<(r.float.Width()-1)
	switch {
	case w.of != nil && mask == signBit-1:
		return word{of: r.magnitude(w.of)}
	case w.of != nil && mask == signBit && r.isNegative(w.of, zeroHasEitherSign):
		return word{constant: signBit}
	case w.of != nil && mask == signBit:
		return word{}
	case bits.OnesCount64(mask) != end-start:
		r.refuse("has a mask that the bound has no rule for")
	case end == r.float.Width() && start < r.float.FracBits():
		return word{of: r.truncated(r.fromBits(w), r.precision()-start)}
	case end < r.float.Width():
		_, w = r.cut(w, end)
	}
	w, _ = r.cut(w, start)
	return w
}

// combined returns a | b or a ^ b, where one is a constant that meets only known bits of the other.
func (r *run) combined(op kernel.Op, a, b word) word {
	signBit := uint64(1) << (r.float.Width() - 1)
	for _, m := range slices.Concat(a.multiples, b.multiples) {
		if r.rounding != nil && m.of == r.rounding.quotient {
			r.refine(math.Ldexp(1, r.float.Width()-bits.TrailingZeros64(m.factor)))
		}
	}
	if b.of != nil || len(b.multiples) > 0 {
		a, b = b, a
	}
	switch {
	case b.of != nil || len(b.multiples) > 0:
		r.refuse("combines two unknown words")
	case b.constant == 0:
		return a
	case a.of != nil && b.constant == signBit && op == kernel.Xor:
		return word{of: a.of.negated()}
	case a.of != nil && b.constant == signBit:
		return word{of: r.magnitude(a.of).negated()}
	}
	high, low := r.cut(a, bits.TrailingZeros64(b.constant))
	if len(high.multiples) > 0 {
		r.refuse("combines a constant with unknown bits")
	}
	if op == kernel.Xor {
		return r.plus(word{constant: high.constant ^ b.constant}, 1, low)
	}
	return r.plus(word{constant: high.constant | b.constant}, 1, low)
}

// word returns what is known of an integer.
func (r *run) word(n *kernel.Node) word {
	w, known := r.words[n]
	if known {
		return w
	}
	defer r.enter(n)()
	arg := func(i int) word { return r.word(n.Args[i]) }
	readsSign := n.Op == kernel.Shr && n.Args[1].Is(uint64(r.float.Width()-1))
	switch byConstant := len(n.Args) == 2 && n.Args[1].Op == kernel.Const; {
	case n.Op == kernel.Const:
		w.constant = n.Value
	case n.Type.Width() != r.float.Width():
		r.refuse("is an integer of a width that the bound has no rule for")
	case n.Op == kernel.Convert && n.Args[0].Op == kernel.Shr && n.Args[0].Args[1].Op == kernel.Const:
		short := n.Args[0].Args[0]
		w = r.shiftedRight(r.atTop(short), r.float.Width()-short.Type.Width()+int(n.Args[0].Args[1].Value))
	case n.Op == kernel.Lookup:
		w.constant = r.cell(n)
	case n.Op == kernel.Select:
		w = r.word(r.selected(n))
	case n.Op == kernel.Bits:
		w.of = r.number(n.Args[0])
	case n.Op == kernel.Min, n.Op == kernel.Max:
		w = r.lesserWord(n)
	case n.Op == kernel.Add:
		w = r.plus(arg(0), 1, arg(1))
	case n.Op == kernel.Sub:
		w = r.plus(arg(0), math.MaxUint64, arg(1))
	case n.Op == kernel.Or, n.Op == kernel.Xor:
		w = r.combined(n.Op, arg(0), arg(1))
	case n.Op == kernel.And && byConstant:
		w = r.masked(arg(0), n.Args[1].Value)
	case n.Op == kernel.Shl && byConstant:
		w = r.plus(word{}, 1<<n.Args[1].Value, arg(0))
	case readsSign && n.Args[0].Op == kernel.Sub: // of the bits of two magnitudes
		if r.isBelow(r.ordered(n.Args[0].Args[0]), r.ordered(n.Args[0].Args[1]), false) {
			w.constant = 1
		}
	case readsSign && arg(0).of != nil:
		w.constant = r.masked(arg(0), 1<<n.Args[1].Value).constant >> n.Args[1].Value
	case n.Op == kernel.Shr && byConstant:
		w = r.shiftedRight(arg(0), int(n.Args[1].Value))
	default:
		r.refuse("is an integer operation that the bound has no rule for")
	}
	r.words[n] = w
	return w
}

// atTop returns a word whose top bits are those of a shorter integer.
func (r *run) atTop(n *kernel.Node) word {
	below := uint64(r.float.Width() - n.Type.Width())
	switch {
	case n.Op == kernel.Convert && n.Args[0].Op == kernel.Shr && n.Args[0].Args[1].Is(below):
		return r.word(n.Args[0].Args[0])
	case n.Op == kernel.Add && n.Args[1].Op == kernel.Const:
		return r.plus(r.atTop(n.Args[0]), 1<<below, word{constant: n.Args[1].Value})
	}
	r.refuse("is an operation on a short integer that the bound has no rule for")
	return word{}
}

// lesserWord returns the Min or the Max of two known integers, or of the bits of two magnitudes.
func (r *run) lesserWord(n *kernel.Node) word {
	a, b := r.word(n.Args[0]), r.word(n.Args[1])
	switch {
	case a.of != nil || b.of != nil || len(a.multiples)+len(b.multiples) > 0:
		return word{of: r.lesser(n)}
	case (a.constant < b.constant) == (n.Op == kernel.Min):
		return a
	}
	return b
}

// cell returns what a Lookup reads. Only a vector kernel's row may wrap around.
func (r *run) cell(n *kernel.Node) uint64 {
	row, rows := r.linear(r.word(n.Args[0])), uint64(n.Table.Rows())
	if r.Vector && rows&(rows-1) == 0 {
		row = r.masked(row, rows-1)
	}
	if len(row.multiples) > 0 {
		v := r.signed(row)
		row = word{constant: uint64(int64(r.decide(v, v.Interval, taylor.Point)))}
	}
	if row.constant >= rows {
		r.refuse("may read beyond its table")
	}
	return n.Table.Cell(row.constant, int(n.Value))
}

// fromBits puts a number together.
func (r *run) fromBits(w word) *number {
	if w.of != nil {
		v := *w.of
		v.product = nil // its bits were looked at, so it has been rounded
		return &v
	}
	if v := r.float.Decode(w.constant); len(w.multiples) == 0 && v-v == 0 && r.step != r.Power {
		return constant(v)
	}
	fracBits, signPlace := r.float.FracBits(), r.float.Width()-1
	top, fraction := r.cut(w, fracBits)
	exponent := r.sum(r.signed(top).scaled(math.Ldexp(1, -fracBits)), constant(-float64(r.float.Bias())))
	if exponent.Low <= -float64(r.float.Bias()) || exponent.High > float64(r.float.Bias()) || top.constant>>signPlace != 0 &&
		len(top.multiples) == 0 {
		r.halve("may not give a positive normal number", exponent)
	}
	significand := r.sum(r.signed(fraction).scaled(math.Ldexp(1, -fracBits)), constant(1))
	if r.step == r.Power {
		r.carried, significand.degree = exponent, degree{ofPower: 1}
		return significand
	}
	return r.product(significand, r.twoToThe(exponent))
}

// wholeNumber is the result of a rounding to a whole number: the modulus of its choice, times the quotient, plus the residue.
type wholeNumber struct {
	choice
	quotient *number
	// shifted is the sum that rounded it, and multiple that sum less its shift.
	shifted, multiple *number
	shift             float64
}

// nearest returns x + shift, which rounds x to a whole number of the shift's last places. Where that number is not
// known, what the rounding adds to it is the box's fractionVariable.
func (r *run) nearest(x *number, shift float64) *number {
	place := shift / r.float.Shift()
	z := r.unscaled(x)
	if place != 1 {
		z = z.scaled(1 / place)
	}
	if z.Largest() > r.float.Shift()/4 || r.rounding != nil {
		r.halve("is not the one rounding of a small number to a whole one", z)
	}
	reach, c := 0.5, r.ask()
	if !r.Vector { // a scalar sum may come to the nearest number by a detour
		reach = taylor.Up(reach + float64(4*r.unit()*(z.Largest()+1)))
	}
	if offset := r.sum(z, r.logScale.negated()).Widened(reach).Whole(); r.Binary && offset.IsPoint() && place == 1 {
		k := r.sum(r.logScale, constant(offset.Low)) // it follows the scale
		sum, pattern := r.sum(k, constant(shift)), word{constant: r.float.Encode(shift) + uint64(int64(offset.Low))}
		r.rounding, sum.pattern = &wholeNumber{c, k, sum, k, shift}, new(r.plus(pattern, 1, r.wholeWord(r.logScale)))
		return sum
	}
	among := z.Widened(reach).Intersect(c.among).Whole()
	if taylor.Point(among.Low).Widened(reach).High < z.Low { // rounding outward has let it in
		among.Low++
	}
	if taylor.Point(among.High).Widened(reach).Low > z.High {
		among.High--
	}
	isEmpty := among.IsEmpty()
	steps := among.Add(taylor.Point(-c.residue)).Mul(taylor.Point(1 / c.modulus)).Whole()
	among = steps.Mul(taylor.Point(c.modulus)).Add(taylor.Point(c.residue))
	if steps.IsEmpty() || isEmpty {
		r.drop()
	}
	if c.among.IsPoint() {
		r.sharpen(z, c.among.Widened(reach))
	}
	if among.IsPoint() && !c.among.IsPoint() || among.Smallest() == 0 && !among.IsPoint() {
		var parts []box
		for _, side := range []taylor.Interval{{Low: among.Low, High: -1}, {}, {Low: 1, High: among.High}} {
			c.among = side.Intersect(among)
			if part, ok := r.narrowed(z, c.among.Widened(reach)); ok && !c.among.IsEmpty() {
				parts = append(parts, part.choosing(c))
			}
		}
		panic(&interruption{parts: parts})
	}
	k := r.sum(z, r.product(r.variable(fractionVariable), constant(reach)))
	if among.IsPoint() {
		k = constant(among.Low)
	}
	k = r.tightened(&number{
		model: k.model.Naming(r.symbol(-1)), Interval: k.Intersect(among).Whole(), grid: 1, bits: manyBits,
	})
	multiple := r.product(k, constant(place))
	sum, pattern := r.sum(multiple, constant(shift)), word{constant: r.float.Encode(shift) + uint64(c.residue)}
	r.rounding = &wholeNumber{c, r.sum(k, constant(-c.residue)).scaled(1 / c.modulus), sum, multiple, shift}
	r.rounding.quotient.grid, r.rounding.quotient.Interval = 1, r.rounding.quotient.Whole()
	sum.pattern = new(r.plus(pattern, uint64(c.modulus), r.wholeWord(r.rounding.quotient)))
	return sum
}

// refine gives a box to each residue of the whole number, by a modulus that is some times larger.
func (r *run) refine(times float64) {
	if times > mostAnswers {
		r.refuse("reads too many bits of a whole number")
	}
	var parts []box
	c := r.rounding.choice
	for step := 0.0; step < times; step++ {
		parts = append(parts, r.choosing(choice{c.question, c.among, c.modulus * times, c.residue + float64(c.modulus*step)}))
	}
	panic(&interruption{parts: parts})
}

// exponent returns the e of the problem's Scale or Power.
func (r *run) exponent() *number {
	if r.Power != nil {
		r.number(r.Power)
		return r.carried
	}
	if r.Scale == nil {
		return constant(0)
	}
	e, rest := r.cut(r.word(r.Scale), r.float.FracBits())
	if rest.constant != 0 || len(rest.multiples) > 0 {
		r.refuse("has a scale that reaches into the fraction")
	}
	return r.signed(e).scaled(math.Ldexp(1, -r.float.FracBits()))
}
