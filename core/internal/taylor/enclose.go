package taylor

import (
	"math"
	"slices"
	"sync"
)

// This file says what values a model takes.

// Middle is about a's value in the middle of the box.
func (a Model) Middle() float64 {
	if len(a.terms) > 0 && a.terms[0].monomial == 0 {
		return a.terms[0].high
	}
	return 0
}

// LargestInMiddle is about the most that |a| can be there, whatever its symbols are.
func (a Model) LargestInMiddle() float64 {
	sum := a.slack
	for _, t := range a.terms {
		if t.monomial&powersMask == 0 {
			sum += t.size()
		}
	}
	return sum
}

// Range encloses a's values.
func (a Model) Range() Interval {
	centre, below, above := coefficient{}, a.slack, a.slack
	for _, t := range a.terms {
		isSquare := t.monomial&^powersMask == 0 && t.monomial&lowBits == 0
		switch {
		case t.monomial == 0:
			centre = t.coefficient
		case isSquare && t.high > 0:
			above += t.size()
		case isSquare:
			below += t.size()
		default:
			below, above = below+t.size(), above+t.size()
		}
	}
	return Point(centre.low).Add(Interval{-Up(below), Up(above)}).Add(Point(centre.high))
}

// inChebyshevBasis holds each power as a sum of Chebyshev polynomials. The weights are exact.
var inChebyshevBasis = sync.OnceValue(func() *[1 << powerBits][1<<powerBits + 1]float64 {
	weights := &[1 << powerBits][1<<powerBits + 1]float64{{1}}
	for n := 1; n < len(weights); n++ {
		for k, w := range weights[n-1][:n] { // t T_k = (T_(k+1) + T_|k-1|)/2
			weights[n][k+1] += float64(w / 2)
			weights[n][max(k-1, 1-k)] += float64(w / 2)
		}
	}
	return weights
})

// Largest bounds |a|. It is slower than Range, but nearly sharp even for the error of a minimax polynomial, whose
// powers cancel.
func (a Model) Largest() float64 {
	weights := inChebyshevBasis()
	for variable := range Variables {
		if !slices.ContainsFunc(a.terms, func(t term) bool { return t.power(variable) > 1 }) {
			continue
		}
		terms := make([]term, 0, 2*len(a.terms))
		slack := a.slack
		for _, t := range a.terms {
			n := t.power(variable)
			for k := n; k >= 0; k -= 2 {
				c, lost := t.coefficient.times(coefficient{high: weights[n][k]})
				terms, slack = append(terms, term{t.monomial - monomial(n-k)<<(variable*powerBits), c}), slack+lost
			}
		}
		a = gathered(terms, slack)
	}
	return Up(a.size() + a.slack)
}

// Weights returns how much of a's spread each variable makes. A symbol counts toward the variable that owner gives
// it, if that is not -1.
func (a Model) Weights(owner func(Symbol) int) (weights [Variables]float64) {
	for _, t := range a.terms {
		for variable := range weights {
			if t.power(variable) > 0 {
				weights[variable] += t.size()
			}
		}
		for symbols := t.monomial >> symbolShift; symbols != 0; symbols >>= symbolBits {
			if variable := owner(Symbol(symbols & MaxSymbol)); variable >= 0 {
				weights[variable] += t.size()
			}
		}
	}
	return weights
}

// Where encloses the values of a variable, from -1 to 1, at which a can lie in an interval.
func (a Model) Where(variable int, within Interval) Interval {
	for _, t := range a.terms {
		if t.monomial == 1<<(variable*powerBits) && math.Abs(t.high) > 0x1p-900 {
			rest := a.Sub(single(t.monomial, t.high)).Range()
			return within.Add(rest.Neg()).Mul(Point(t.high).Inverse()).Intersect(Interval{-1, 1})
		}
	}
	return Interval{-1, 1}
}
