package taylor

import (
	"math"
	"sync"

	"github.com/oddmath/oddmath/internal/precise"
)

// This file has the elementary functions. Each expands a power series about the middle of its argument's range, and
// reports false if that range is too wide for the series.

const (
	precision = 128     // of each value at a middle
	widest    = 1.0 / 6 // argument of a series
	mostTerms = 1 << 6
)

// powerSeries has no constant term, and coefficients that are at most 1 in magnitude.
type powerSeries func() []Model

func newSeries(coefficient func(n float64, before precise.Real) precise.Real) powerSeries {
	return sync.OnceValue(func() (all []Model) {
		c := precise.At(1, precision)
		for n := 1.0; n <= mostTerms; n++ {
			c = coefficient(n, c)
			all = append(all, Of(c))
		}
		return all
	})
}

// alternate returns the terms of a series whose powers are odd, or even, with signs that alternate.
func alternate(parity int, of powerSeries) powerSeries {
	return sync.OnceValue(func() []Model {
		some := make([]Model, mostTerms)
		for n := 2 - parity; n <= mostTerms; n += 2 {
			some[n-1] = of()[n-1].Scaled(float64(1 - n/2%2*2))
		}
		return some
	})
}

var (
	expm1Series    = newSeries(func(n float64, before precise.Real) precise.Real { return before.Over(n) })
	inverseSeries  = newSeries(func(_ float64, before precise.Real) precise.Real { return before.Neg() })
	rootSeries     = newSeries(func(n float64, before precise.Real) precise.Real { return before.Times(1.5 - n).Over(n) })
	harmonicSeries = newSeries(func(n float64, _ precise.Real) precise.Real { return precise.At(1, precision).Over(n) })
	sineSeries     = alternate(1, expm1Series)
	cosineSeries   = alternate(0, expm1Series)
	arcSeries      = alternate(1, harmonicSeries)
)

// at sums the series. A geometric series bounds what it leaves out.
func (s powerSeries) at(x Model) (sum Model, ok bool) {
	reach := Up(x.size() + x.slack)
	var bend float64 // which would lead to powers beyond those that a model keeps
	for _, t := range x.terms {
		if t.monomial&powersMask&^lowBits != 0 {
			bend += t.size()
		}
	}
	if !(reach+float64(5*bend) <= widest) {
		return sum, false
	}
	threshold, power, tail := float64(reach*negligible), x, reach
	for _, c := range s() {
		if tail <= threshold {
			break
		}
		sum = sum.Add(power.mulAbove(c, threshold))
		power = power.mulAbove(x, threshold)
		tail = Up(power.size() + power.slack)
		if len(power.terms) == 0 {
			break
		}
	}
	return sum.Loosened(tail / (1 - reach)), true
}

// about returns the middle of a's range, and a less that.
func (a Model) about() (middle precise.Real, offset Model) {
	return precise.At(a.Middle(), precision), a.Sub(Constant(a.Middle()))
}

var one = Constant(1)

// Inverse returns 1/a.
func (a Model) Inverse() (Model, bool) {
	middle, offset := a.about()
	if middle.Sign() == 0 {
		return a, false
	}
	inverse := Of(middle.Inverse())
	rest, ok := inverseSeries.at(offset.Mul(inverse))
	return inverse.Mul(one.Add(rest)), ok
}

// Sqrt returns the square root.
func (a Model) Sqrt() (Model, bool) {
	middle, offset := a.about()
	if middle.Sign() <= 0 {
		return a, false
	}
	rest, ok := rootSeries.at(offset.Mul(Of(middle.Inverse())))
	return Of(middle.Sqrt()).Mul(one.Add(rest)), ok
}

// Expm1 returns e^a - 1.
func (a Model) Expm1() (Model, bool) {
	const largest = 700
	middle, offset := a.about()
	rest, ok := expm1Series.at(offset)
	if !ok || math.Abs(middle.Float()) > largest {
		return a, false
	}
	atMiddle := Of(middle.Expm1())
	return atMiddle.Add(atMiddle.Add(one).Mul(rest)), true
}

// Log1p returns log(1 + a).
func (a Model) Log1p() (Model, bool) {
	middle, offset := a.about()
	if middle.Float() <= -1 {
		return a, false
	}
	rest, ok := harmonicSeries.at(offset.Mul(Of(middle.Plus(1).Inverse())).Neg())
	return Of(middle.Log1p()).Sub(rest), ok
}

// Sincos returns the sine and the cosine.
func (a Model) Sincos() (sin, cos Model, ok bool) {
	middle, offset := a.about()
	sine, ok := sineSeries.at(offset)
	if !ok {
		return a, a, false
	}
	cosine, _ := cosineSeries.at(offset)
	s, c := Of(middle.Sin()), Of(middle.Cos())
	return s.Add(s.Mul(cosine)).Add(c.Mul(sine)), c.Add(c.Mul(cosine)).Sub(s.Mul(sine)), true
}

// Atan returns the arctangent.
func (a Model) Atan() (Model, bool) {
	middle, offset := a.about()
	inverse, narrow := one.Add(a.Mul(Constant(middle.Float()))).Inverse()
	rest, ok := arcSeries.at(offset.Mul(inverse))
	return Of(middle.Atan()).Add(rest), ok && narrow
}
