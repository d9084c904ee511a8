package enclosure

import (
	"math"
	"math/big"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/internal/formula"
)

// kind is how much is known of a value, at every input of a range.
type kind uint8

const (
	unknown  kind = iota // not even whether it is defined
	special              // a zero with its sign, an infinity or NaN
	rational             // and not zero
	enclosed             // finite, and in a series
)

// value is what an expression comes to.
type value struct {
	kind
	float    float64
	fraction *big.Rat
	series
	// multiple, if not nil, says that the value is a rational multiple of an irrational number that has a name.
	multiple *multiple
}

// mostFractionBits is the length beyond which a fraction is only enclosed.
const mostFractionBits = 1 << 13

func ofFloat(v float64) value {
	if v == 0 || v-v != 0 {
		return value{kind: special, float: v}
	}
	return value{kind: rational, fraction: new(big.Rat).SetFloat64(v)}
}

// ofRational gives a zero the sign that a sum does.
func (f *frame) ofRational(v *big.Rat) value {
	switch {
	case v.Sign() == 0:
		return ofFloat(0)
	case formula.Bits(v) > mostFractionBits:
		return ofSeries(constantSeries(ofFraction(v, f.bits)), true)
	}
	return value{kind: rational, fraction: v}
}

func ofSeries(s series, known bool) value {
	switch {
	case !known:
		return value{}
	case s.isZero():
		return ofFloat(0)
	case s.isConstant() && s.terms[0].isShort(): // as x/x is, which must then meet the same exact cases as at a single input
		exact, _ := s.terms[0].low.Rat(nil)
		return value{kind: rational, fraction: exact}
	}
	return value{kind: enclosed, series: s}
}

func (v value) isNaN() bool { return v.kind == special && v.float != v.float }

// seriesOf takes a finite value.
func (f *frame) seriesOf(v value) series {
	switch v.kind {
	case special:
		return constantSeries(point(0, f.bits))
	case rational:
		return constantSeries(ofFraction(v.fraction, f.bits))
	default:
		return v.series
	}
}

// sign returns -1, 0 or 1, if that is known.
func (f *frame) sign(v value) (sign int, known bool) {
	switch v.kind {
	case special:
		return big.NewFloat(v.float).Sign(), true
	case rational:
		return v.fraction.Sign(), true
	case enclosed:
		sign = f.enclose(series{terms: v.terms}).sign()
	default:
	}
	return sign, sign != 0
}

// standIn returns a float64 that acts as v does beside a special value.
func (f *frame) standIn(v value) (float64, bool) {
	if v.kind == special {
		return v.float, true
	}
	sign, known := f.sign(v)
	return float64(sign), known
}

// odd returns the value rounded to odd, if that is the same for all that it may be.
func (f *frame) odd(v value, grid format.Grid) (float64, bool) {
	switch v.kind {
	case unknown:
		return 0, false
	case special:
		return grid.RoundToOdd(v.float), true
	default:
		return f.enclose(f.seriesOf(v)).odd(grid)
	}
}

func negated(v value) value {
	switch v.kind {
	case special:
		v.float = -v.float
	case rational:
		v.fraction = new(big.Rat).Neg(v.fraction)
	case enclosed:
		v.series, v.multiple = v.neg(), v.multiple.times(big.NewRat(-1, 1))
	default:
	}
	return v
}

// arithmetic does Add, Sub, Mul and Div, on values that are known and not NaN.
func (f *frame) arithmetic(op formula.Op, a, b value) value {
	switch {
	case op == formula.Sub:
		return f.arithmetic(formula.Add, a, negated(b))
	case a.kind == special || b.kind == special:
		return f.withSpecial(op, a, b)
	case a.kind == rational && b.kind == rational:
		return f.ofRational(formula.Arithmetic(op, a.fraction, b.fraction))
	}
	if op == formula.Div && b.multiple != nil {
		if _, known := f.sign(b); !known { // a number that has a name may yet be 0
			return value{}
		}
	}
	exact, m := ofMultiples(op, a, b)
	if exact != nil {
		return f.ofRational(exact)
	}
	s, t := f.seriesOf(a), f.seriesOf(b)
	if op == formula.Div {
		inverse, known := f.raise(t, point(-1, f.bits), big.NewRat(-1, 1))
		if t = inverse; !known {
			return value{}
		}
	}
	combine := f.mul
	if op == formula.Add {
		combine = f.add
	}
	result := ofSeries(combine(s, t), true)
	result.multiple = m
	return result
}

// withSpecial follows IEEE 754.
func (f *frame) withSpecial(op formula.Op, a, b value) value {
	if op == formula.Add && a.kind != b.kind {
		if (a.kind == special) == (a.float+b.float == 0) {
			return b
		}
		return a
	}
	x, knowsX := f.standIn(a)
	y, knowsY := f.standIn(b)
	if !knowsX || !knowsY {
		return value{}
	}
	return ofFloat(map[formula.Op]float64{formula.Add: x + y, formula.Mul: x * y, formula.Div: x / y}[op])
}

// compare returns the sign of a - b.
func (f *frame) compare(a, b value) (sign int, known bool) {
	if a.kind == special && b.kind == special && a.float == b.float {
		return 0, true
	}
	return f.sign(f.arithmetic(formula.Sub, a, b))
}

// extreme does Min and Max. -0 is less than +0.
func (f *frame) extreme(op formula.Op, a, b value) value {
	sign, known := f.compare(a, b)
	switch {
	case !known:
		return value{}
	case (sign < 0 || sign == 0 && math.Signbit(a.float)) == (op == formula.Min):
		return a
	}
	return b
}

func (f *frame) abs(v value) value { return f.extreme(formula.Max, v, negated(v)) }
