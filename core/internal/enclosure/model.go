package enclosure

import (
	"math"
	"math/big"
	"slices"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/internal/formula"
	"github.com/oddmath/oddmath/internal/precise"
)

// model is what is proved of the function over a range of float32s. It may be nothing.
type model struct {
	// If isConstant, every result rounds to odd as constant does.
	isConstant bool
	constant   float64
	// If slope is not 0, every result rounds to odd as x times slope does.
	slope float64
	// Otherwise the function is close to a polynomial, if that has any coefficients.
	polynomial
}

// polynomial is a Taylor model in float64. The function is |x|^power times a number within bound of the polynomial in
// (t - centre) scale. The variable t is |x|, or if far 1/|x|.
type polynomial struct {
	coefficients         []float64
	centre, scale, bound float64
	power                int64
	far                  bool
}

// looseness is about the relative error.
func (p *polynomial) looseness() float64 {
	if p.coefficients == nil {
		return inf
	}
	return p.bound / math.Abs(p.coefficients[0])
}

// odd returns the result at x, if the model decides it.
func (m *model) odd(x float64, grid format.Grid) (float64, bool) {
	switch {
	case m.isConstant:
		return grid.RoundToOdd(m.constant), true
	case m.slope != 0:
		return grid.RoundToOdd(x * m.slope), true
	case m.coefficients == nil:
		return 0, false
	}
	t, sum := math.Abs(x), 0.0
	if m.far {
		t = 1 / t
	}
	t = (t - m.centre) * m.scale
	for i := len(m.coefficients) - 1; i >= 0; i-- {
		sum = float64(sum*t) + m.coefficients[i]
	}
	if m.power != 0 {
		return ball{sum, m.bound}.mul(ball{math.Abs(x), 0}.power(m.power)).odd(grid)
	}
	return ball{sum, m.bound}.odd(grid)
}

const (
	// rangeBits lets a model see x² beside 1, for the least float32.
	rangeBits  = 384
	modelOrder = 8
)

var finest = format.Float32.Odd()

// between returns an interval that holds two positive numbers, and what lies between.
func between(low, high float64) interval {
	return interval{float(low*(1-0x1p-40), rangeBits), float(high*(1+0x1p-40), rangeBits)}
}

// fromAnEnd returns the frame in which t is |x| for small inputs, or 1/|x| for large ones, and x in that frame.
func (o *Oracle) fromAnEnd(sign, low, high float64, order int) (*evaluator, value) {
	v := &evaluator{frame: frame{rangeBits, order, between(low, high)}, builtins: o.Builtins}
	x := series{1, []interval{point(sign, rangeBits)}}
	if low >= 1 {
		v.t, x.power = v.t.inverse(), -1
	}
	return v, ofSeries(x, true)
}

// newModel takes the inputs of one sign, between two magnitudes. step is their spacing, or 0 if they span several binades.
func (o *Oracle) newModel(sign, low, high, step float64) *model {
	const tight = 0x1p-46
	m := &model{}
	for _, form := range o.Forms {
		v, x := o.fromAnEnd(sign, low, high, modelOrder)
		y := v.evaluate(form, x)
		if m.constant, m.isConstant = v.odd(y, finest); m.isConstant {
			return m
		}
		if y.kind != enclosed {
			continue
		}
		if m.slope = slopeOf(v.enclose(v.seriesOf(v.arithmetic(formula.Div, y, x)))); m.slope != 0 {
			return m
		}
		p := inFloat64(y.terms, math.Ldexp(1, v.t.high.MantExp(nil)))
		p.power, p.far = int64(y.power*x.power), x.power < 0
		m.consider(p)
	}
	for _, form := range slices.Backward(o.Forms) {
		if step == 0 || m.looseness() < tight {
			break
		}
		half := math.Ldexp(1, math.Ilogb(high-low))
		centre := high + step - half
		v := &evaluator{frame: frame{rangeBits, modelOrder, point(half*(1+0x1p-40), rangeBits).plusOrMinus()}, builtins: o.Builtins}
		y := v.evaluate(form, ofSeries(series{terms: []interval{point(sign*centre, rangeBits), point(sign, rangeBits)}}, true))
		if m.constant, m.isConstant = v.odd(y, finest); m.isConstant {
			break
		}
		if y.kind == enclosed {
			p := inFloat64(y.terms, half)
			p.centre = centre
			m.consider(p)
		}
	}
	return m
}

// consider keeps the tighter polynomial.
func (m *model) consider(p polynomial) {
	if p.looseness() < m.looseness() {
		m.polynomial = p
	}
}

// slopeOf takes the range of f(x)/x. If that is a short number, or lies just to one side of a simple fraction p/q, results
// crowd rounding boundaries, but all round as a product does. For x p/q is either on a boundary, or 2^-26/max(p, q) of itself
// away. It returns the factor of that product, or 0.
func slopeOf(ratio interval) float64 {
	const limit, nudge = 1 << 11, 0x1p-44
	if !ratio.isThin(26) {
		return 0
	}
	slope := ratio.middle().Float()
	switch size := math.Abs(slope); {
	case size < 0x1p-400 || size > 0x1p400:
		return 0
	case ratio.isPoint() && ratio.low.MinPrec() <= 53-24:
		return slope
	}
	unit := math.Copysign(math.Ldexp(1, math.Ilogb(slope)), slope)
	p, q := nearFraction(slope/unit, limit)
	excess := ratio.over(unit).times(q).plus(-p)
	if excess.sign() == 0 || excess.magnitude().Cmp(big.NewFloat(0x1p-27)) > 0 {
		return 0
	}
	return p / q * (1 + float64(float64(excess.sign())*nudge)) * unit
}

// inFloat64 takes the terms of a series, and a power of two that its variable does not exceed. The bound covers the rounding of
// the coefficients, of the variable and of Horner's scheme.
func inFloat64(terms []interval, reach float64) polynomial {
	p := polynomial{scale: 1 / reach, bound: 0x1p-1000}
	for i, term := range terms {
		if term = term.mul(point(reach, rangeBits).power(i)); !term.isFinite() {
			return polynomial{}
		}
		c := term.middle().Float()
		p.coefficients = append(p.coefficients, c)
		p.bound += precise.FromBig(term.width()).Scale(-1).Float() + float64(math.Abs(c)*float64(2*i+2)*0x1p-52)
	}
	for last := len(p.coefficients) - 1; last > 0 && math.Abs(p.coefficients[last]) < p.bound/4; last-- {
		p.bound, p.coefficients = p.bound+math.Abs(p.coefficients[last]), p.coefficients[:last]
	}
	if p.bound = float64(p.bound * (1 + 0x1p-30)); !(p.bound < 0x1p900) {
		return polynomial{}
	}
	return p
}
