package bound

import (
	"math"
	"math/bits"
	"slices"

	"github.com/oddmath/oddmath/core/internal/taylor"
	"github.com/oddmath/oddmath/core/kernel"
)

// This file has the rules of arithmetic, exact and rounded.

// degree counts the factors that are carried as symbols: the region's S, and the 2^e of the problem's Power.
type degree struct{ ofScale, ofPower int }

func (d degree) isZero() bool { return d == degree{} }

// number is what is known of a real number over a box. Its value is the factors of its degree, times a value that both
// the model and the interval enclose.
type number struct {
	model taylor.Model
	taylor.Interval
	degree degree
	// It is a multiple of a power of two that is at least grid, and has at most so many significant bits.
	grid float64
	bits int
	// product is the exact value, if it is a rounded product that a compiler may fuse.
	product *number
	// pattern is its bits, once some step has taken them apart.
	pattern *word
}

// manyBits stands for any number of them.
const manyBits = 1 << 10

func constant(x float64) *number {
	v := &number{model: taylor.Constant(x), Interval: taylor.Point(x), grid: math.Inf(1)}
	if x != 0 {
		v.bits = 53 - bits.TrailingZeros64(math.Float64bits(x)|1<<52)
		v.grid = math.Ldexp(1, math.Ilogb(x)+1-v.bits)
	}
	return v
}

// isKnown reports whether v is one number in the whole box. A choice may have left only one in its interval, but to take
// it for that would part it from the models that it must cancel against.
func (v *number) isKnown() bool {
	if !v.IsPoint() {
		return false
	}
	all := v.model.Range()
	return all.High-all.Low <= 0x1p-90*v.Largest()
}

func (v *number) isZero() bool { return v.Low == 0 && v.isKnown() }

func (v *number) negated() *number { return v.scaled(-1) }

// scaled returns v times a power of two, of either sign.
func (v *number) scaled(factor float64) *number {
	return &number{
		model: v.model.Scaled(factor), Interval: v.Mul(taylor.Point(factor)), degree: v.degree,
		grid: float64(v.grid * math.Abs(factor)), bits: v.bits,
	}
}

func (r *run) precision() int { return r.float.FracBits() + 1 }

// unit bounds the relative error of one rounding.
func (r *run) unit() float64 {
	if r.Vector {
		return math.Ldexp(1, -r.precision())
	}
	return math.Ldexp(1, 1-r.precision())
}

// isAligned reports whether the binades of v's value are those of its model.
func (r *run) isAligned(v *number) bool { return v.degree.ofScale == 0 || r.Binary }

// ulp bounds the last place of v, once it is rounded toward zero.
func (r *run) ulp(v *number) float64 {
	if r.isAligned(v) && v.Largest() > 0 {
		return math.Ldexp(1, math.Ilogb(v.Largest())+1-r.precision())
	}
	return math.Ldexp(v.Largest(), 1-r.precision())
}

// exponents holds the logarithms of a degree's factors.
func (r *run) exponents(d degree) taylor.Interval {
	all := r.ranges[exponentVariable].Mul(taylor.Point(float64(d.ofScale)))
	if d.ofPower != 0 {
		all = all.Add(r.carried.Interval.Mul(taylor.Point(float64(d.ofPower)))).Whole()
	}
	return all
}

// tightened lets each thing that is known of v improve the others.
func (r *run) tightened(v *number) *number {
	if v.Interval = v.Intersect(v.model.Range()); v.IsEmpty() {
		r.drop()
	}
	if least := v.Smallest(); least > 0 && v.bits < manyBits {
		if r.isAligned(v) {
			least = math.Ldexp(2, math.Ilogb(least))
		}
		v.grid = max(v.grid, math.Ldexp(least, -v.bits))
	}
	if v.grid > 0 && !v.isZero() {
		fraction, exponent := math.Frexp(v.Largest() / v.grid)
		if fraction == 0.5 && r.isAligned(v) {
			exponent--
		}
		v.bits = min(v.bits, max(exponent, 1))
	}
	if v.isKnown() && v.degree.isZero() {
		return constant(v.Low)
	}
	return v
}

// unscaled returns v with its power of the scale multiplied out.
func (r *run) unscaled(v *number) *number {
	if v.degree.isZero() {
		return v
	}
	if !r.Binary || v.degree.ofPower != 0 {
		r.refuse("adds numbers of different scales")
	}
	bare := *v
	bare.degree = degree{}
	return r.product(&bare, r.twoToThe(r.product(r.logScale, constant(float64(v.degree.ofScale)))))
}

// sum returns a + b, unrounded.
func (r *run) sum(a, b *number) *number {
	switch {
	case a.isZero():
		return b.scaled(1)
	case b.isZero():
		return a.scaled(1)
	case a.degree != b.degree:
		a, b = r.unscaled(a), r.unscaled(b)
	}
	return r.tightened(&number{
		model: a.model.Add(b.model), Interval: a.Add(b.Interval), degree: a.degree, grid: min(a.grid, b.grid), bits: manyBits,
	})
}

// product returns a b, unrounded.
func (r *run) product(a, b *number) *number {
	if a.isZero() || b.isZero() {
		return constant(0)
	}
	if b.bits == 1 && b.degree.isZero() && b.isKnown() { // which loses nothing
		return r.tightened(a.scaled(b.Low))
	}
	v := &number{
		model: a.model.Mul(b.model), Interval: a.Mul(b.Interval), grid: float64(a.grid * b.grid), bits: min(a.bits+b.bits, manyBits),
		degree: degree{a.degree.ofScale + b.degree.ofScale, a.degree.ofPower + b.degree.ofPower},
	}
	if a.bits == 1 || b.bits == 1 {
		v.bits = max(a.bits, b.bits)
	}
	if a == b {
		v.Low = max(v.Low, 0)
	}
	return r.tightened(v)
}

// expanded returns a function of v, as a power series gave it.
func (r *run) expanded(v *number, d degree, model taylor.Model, converged bool) *number {
	if !converged {
		r.halve("has an operand too near a singular point", v)
	}
	return &number{model: model, Interval: model.Range(), degree: d, bits: manyBits}
}

func (r *run) inverse(v *number) *number {
	model, converged := v.model.Inverse()
	return r.expanded(v, degree{-v.degree.ofScale, -v.degree.ofPower}, model, converged)
}

func (r *run) root(v *number) *number {
	if v.degree.ofScale%2 != 0 || v.degree.ofPower != 0 {
		r.refuse("takes the root of an odd power of the scale")
	}
	model, converged := v.model.Sqrt()
	root := r.expanded(v, degree{ofScale: v.degree.ofScale / 2}, model, converged)
	if v.Low >= 1 {
		root.Low = max(root.Low, 1)
	}
	return root
}

// rounded returns the floating-point result of the present step. If the step is claimed to be exact and may not be,
// it tries boxes in which its operands vary less.
func (r *run) rounded(exact *number, operands ...*number) *number {
	v := *exact
	if v.bits > r.precision() {
		if slices.Contains(r.Claims, r.step) {
			r.halve("is marked exact, but may round", operands...)
		}
		lost := r.ulp(&v)
		if r.Vector {
			lost /= 2
		}
		v.model, v.bits = v.model.Loosened(lost), r.precision()
		if r.isAligned(&v) { // rounding is monotonic
			v.Interval = taylor.Interval{Low: -ceiling(-v.Low, v.bits), High: ceiling(v.High, v.bits)}
		} else {
			v.Interval = v.Mul(taylor.Point(1).Widened(r.unit()))
		}
	}
	if math.Logb(v.Largest())+r.exponents(v.degree).High > float64(r.float.Bias()) {
		r.halve("may overflow", exact)
	}
	return r.flushed(&v)
}

// flushed allows for a v so small that it is taken for 0, and names all its errors.
func (r *run) flushed(v *number) *number {
	const finest = -960 // the models' own range ends soon after
	leastNormal := math.Ldexp(1, max(1-r.float.Bias()-int(r.exponents(v.degree).Low), finest))
	if max(v.grid, v.Smallest()) < leastNormal {
		v.model, v.Interval = v.model.Loosened(leastNormal), v.Hull(taylor.Point(0))
		v.Interval = v.Hull(v.Widened(leastNormal).Intersect(sameSign(v.Interval)))
	}
	if r.float == kernel.F32 && !v.isKnown() { // its roundings are so large that a model would keep all their products
		v.model = v.model.Pruned(math.Ldexp(v.Largest(), -2*r.precision()-8))
	}
	v.model = v.model.Naming(r.symbol(-1))
	return r.tightened(v)
}

// sameSign returns the numbers whose sign is that of some number in v.
func sameSign(v taylor.Interval) taylor.Interval {
	signs := taylor.Everything()
	if v.Low >= 0 {
		signs.Low = 0
	}
	if v.High <= 0 {
		signs.High = 0
	}
	return signs
}

// truncated returns v with only its leading bits.
func (r *run) truncated(v *number, kept int) *number {
	if v.bits <= kept {
		return v
	}
	cut := func(x float64) float64 {
		return math.Float64frombits(math.Float64bits(x) >> (53 - kept) << (53 - kept))
	}
	if cut(v.Low) == cut(v.High) && r.isAligned(v) && v.Smallest() > 0 {
		head := constant(cut(v.Low))
		head.degree = v.degree
		return head
	}
	lost := math.Ldexp(r.ulp(v), r.precision()-kept)
	model := v.model.Loosened(lost)
	// The higher powers of a large error matter, and a model keeps those of a variable but not of a symbol.
	if spare := len(r.Inputs) + r.borrowed; kept <= r.precision()/3 && v.Low > 0 && spare < exponentVariable {
		model, r.borrowed = v.model.Sub(taylor.Variable(spare, taylor.Interval{High: lost})), r.borrowed+1
	}
	return r.flushed(&number{
		model: model, Interval: v.Mul(taylor.Interval{Low: 1 - math.Ldexp(1, 1-kept), High: 1}), degree: v.degree, grid: v.grid, bits: kept,
	})
}

// power is 2 to a whole number that varies within the box.
type power struct{ exponent, value *number }

// twoToThe returns the same unknown each time that it is given the same whole number.
func (r *run) twoToThe(exponent *number) *number {
	for _, p := range r.powers {
		if p.exponent.model.Sub(exponent.model).Largest() < 0.5 {
			return p.value
		}
	}
	const finest = -900
	whole := exponent.Whole()
	if whole.IsEmpty() {
		r.drop()
	}
	if whole.High > -finest {
		r.halve("is too large a power of two", exponent)
	}
	within := taylor.Interval{Low: math.Ldexp(1, int(whole.Low)), High: math.Ldexp(1, max(int(whole.High), finest))}
	if whole.Low < finest {
		within.Low = 0
	}
	v := &number{model: taylor.Noise(r.symbol(r.widest(exponent)), within), Interval: within, grid: within.Low, bits: 1}
	r.powers = append(r.powers, power{exponent, r.tightened(v)})
	return r.powers[len(r.powers)-1].value
}
