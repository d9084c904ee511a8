package enclosure

import (
	"math/big"
	"slices"
)

// frame is how a range of inputs is written: x is a series in t, and t lies in an interval. The variable t is |x|, or
// 1/|x|, or the distance from a centre. A single input needs no t.
type frame struct {
	bits  uint
	order int
	t     interval
}

// series is a Taylor model with its remainder in its coefficients: at each input of the range, the value is
// t^power (c0 + c1 t + ...) for some numbers c in the terms. A factor of t that is kept apart cancels exactly, as in sin(x)/x.
type series struct {
	power int
	terms []interval
}

// farthestPower is that beyond which a series is replaced by its range.
const farthestPower = 64

func constantSeries(c interval) series { return series{terms: []interval{c}} }

func (s series) isConstant() bool { return s.power == 0 && len(s.terms) == 1 }

func (s series) isZero() bool { return len(s.terms) == 1 && s.terms[0].isZero() }

func (s series) neg() series {
	negated := series{power: s.power}
	for _, c := range s.terms {
		negated.terms = append(negated.terms, c.neg())
	}
	return negated
}

// enclose returns the range of a series.
func (f *frame) enclose(s series) interval {
	sum := s.terms[len(s.terms)-1]
	for _, c := range slices.Backward(s.terms[:len(s.terms)-1]) {
		sum = sum.mul(f.t).add(c)
	}
	if s.power == 0 {
		return sum
	}
	return sum.mul(f.t.power(s.power))
}

// tidy takes out the factors of t, and folds each term beyond the order into the one before it.
func (f *frame) tidy(s series) series {
	for len(s.terms) > 1 && s.terms[0].isZero() && f.t.sign() > 0 {
		s = series{s.power + 1, s.terms[1:]}
	}
	for last := len(s.terms) - 1; last > f.order || last > 0 && s.terms[last].isZero(); last-- {
		s.terms[last-1] = s.terms[last-1].add(s.terms[last].mul(f.t))
		s.terms = s.terms[:last]
	}
	if max(s.power, -s.power) > farthestPower {
		return constantSeries(f.enclose(s))
	}
	return s
}

func (f *frame) zeros(n int) []interval { return slices.Repeat([]interval{point(0, f.bits)}, n) }

func (f *frame) add(a, b series) series {
	if b.power < a.power {
		a, b = b, a
	}
	gap := b.power - a.power
	terms := f.zeros(max(len(a.terms), gap+len(b.terms)))
	copy(terms, a.terms)
	for i, c := range b.terms {
		terms[gap+i] = terms[gap+i].add(c)
	}
	return f.tidy(series{a.power, terms})
}

func (f *frame) mul(a, b series) series {
	terms := f.zeros(len(a.terms) + len(b.terms) - 1)
	for i, c := range a.terms {
		for j, d := range b.terms {
			terms[i+j] = terms[i+j].add(c.mul(d))
		}
	}
	return f.tidy(series{a.power + b.power, terms})
}

// compose returns g(u), by Taylor's theorem about u's constant term. Where the remainder would be no narrower than
// the range of g(u), it returns that range. It reports false if u may leave the domain.
func (f *frame) compose(g primitive, u series) (series, bool) {
	whole := f.enclose(u)
	plain, ok := g.over(whole)
	if !ok || u.isConstant() || u.power < 0 || !plain.isFinite() {
		return constantSeries(plain), ok
	}
	centre, step := point(0, f.bits), u
	if u.power == 0 {
		centre = u.terms[0]
		step = f.tidy(series{terms: append(f.zeros(1), u.terms[1:]...)})
	}
	coefficients, between := g.expand(centre, f.order), g.expand(centre.hull(whole), f.order+1)
	if coefficients == nil || between == nil {
		return constantSeries(plain), true
	}
	remainder := between[f.order].mul(f.enclose(step).power(f.order))
	if remainder.magnitude().Cmp(plain.width()) >= 0 {
		return constantSeries(plain), true
	}
	sum := constantSeries(between[f.order])
	for _, c := range slices.Backward(coefficients) {
		sum = f.add(f.mul(sum, step), constantSeries(c))
	}
	return sum, true
}

// raise returns u^a, for a u that is positive unless a is -1. exponent is a, if that is rational.
func (f *frame) raise(u series, a interval, exponent *big.Rat) (series, bool) {
	var power big.Rat
	if exponent != nil {
		power.Mul(exponent, big.NewRat(int64(u.power), 1))
	}
	if u.power != 0 && (exponent == nil || !power.IsInt() || power.Num().BitLen() > 16) {
		u, power = constantSeries(f.enclose(u)), big.Rat{}
	}
	rest, ok := f.compose(powerOf(a, exponent), series{terms: u.terms})
	if !ok {
		return rest, false
	}
	return f.tidy(series{rest.power + int(power.Num().Int64()), slices.Clone(rest.terms)}), true
}
