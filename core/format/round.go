package format

import "math"

// Mode is an IEEE 754 rounding mode.
type Mode uint8

// The modes, numbered as in the emitted libraries.
const (
	ToNearestEven Mode = iota
	ToNearestAway
	ToZero
	ToPositiveInf
	ToNegativeInf
	ModeCount = 5
)

// Modes returns the five modes in order.
func Modes() [ModeCount]Mode {
	return [...]Mode{ToNearestEven, ToNearestAway, ToZero, ToPositiveInf, ToNegativeInf}
}

func (m Mode) String() string {
	return [...]string{"ToNearestEven", "ToNearestAway", "ToZero", "ToPositiveInf", "ToNegativeInf"}[m]
}

// Truncates reports whether the mode moves values of the given sign toward zero.
func (m Mode) Truncates(negative bool) bool {
	return m == ToZero || m == ToPositiveInf && negative || m == ToNegativeInf && !negative
}

// Grid is a set of numbers with FracBits fraction bits, exponents from MinExp to MaxExp, and
// subnormals below.
type Grid struct{ FracBits, MinExp, MaxExp int }

// Components are the four facts about a number that decide its rounding in every mode.
type Components struct {
	Negative  bool
	Truncated uint64 // the magnitude cut to the grid, as a pattern with an unbounded exponent
	RoundBit  bool   // the first bit cut off
	Sticky    bool   // whether any later bit is set
}

func exponent(v float64) int { return int(math.Float64bits(v)>>52&0x7FF) - 1023 }

// Step returns the spacing of the grid at a finite v, going away from zero.
func (g Grid) Step(v float64) float64 { return Pow2(max(exponent(v), g.MinExp) - g.FracBits) }

// Largest returns the grid's largest value.
func (g Grid) Largest() float64 { return (2 - Pow2(-g.FracBits)) * Pow2(g.MaxExp) }

// Components splits a finite v.
func (g Grid) Components(v float64) Components {
	significand := math.Float64bits(v) & (1<<52 - 1)
	if exponent(v) > -1023 {
		significand |= 1 << 52
	}
	binade := max(exponent(v), g.MinExp)
	cut := min(52-g.FracBits+binade-exponent(v), 63)
	return Components{
		Negative:  math.Signbit(v),
		Truncated: uint64(binade-g.MinExp)<<g.FracBits + significand>>cut,
		RoundBit:  significand>>(cut-1)&1 == 1,
		Sticky:    significand&(1<<(cut-1)-1) != 0,
	}
}

// Increments reports whether rounding in the mode gives the successor of the truncated magnitude.
func (c Components) Increments(m Mode) bool {
	switch m {
	case ToNearestEven:
		return c.RoundBit && (c.Sticky || c.Truncated&1 == 1)
	case ToNearestAway:
		return c.RoundBit
	default:
		return !m.Truncates(c.Negative) && (c.RoundBit || c.Sticky)
	}
}

// RoundToOdd returns v if it is on the grid, and otherwise the neighbour whose last bit is set.
// A finite value never becomes zero or infinite.
func (g Grid) RoundToOdd(v float64) float64 {
	e := exponent(v)
	switch {
	case e >= g.MinExp && e <= g.MaxExp:
	case v != v:
		return QuietNaN()
	case v == 0 || math.IsInf(v, 0):
		return v
	case e > g.MaxExp:
		return math.Copysign(g.Largest(), v)
	case e <= g.MinExp-g.FracBits:
		return math.Copysign(g.Step(0), v)
	}
	bits, cut := math.Float64bits(v), uint64(1)<<((52-g.FracBits+max(g.MinExp-e, 0))&63)-1
	return math.Float64frombits((bits | (bits&cut + cut)) &^ cut)
}

// Round returns the pattern of v rounded once. It rounds as if the exponent were unbounded, and
// then tests for overflow.
func (f Format) Round(v float64, m Mode) uint32 {
	if v != v {
		return f.NaN()
	}
	c, infinite := f.Grid().Components(v), math.IsInf(v, 0)
	magnitude := c.Truncated
	if c.Increments(m) {
		magnitude++
	}
	if magnitude > uint64(f.Largest()) {
		switch {
		case f.Saturating || f.Kind == Finite || m.Truncates(c.Negative) && !infinite:
			magnitude = uint64(f.Largest())
		case f.Kind == IEEE:
			magnitude = uint64(f.Largest()) + 1
		default:
			return f.NaN()
		}
	}
	if c.Negative && (magnitude != 0 || !f.lacksMinusZero()) {
		return f.SignBit() | uint32(magnitude)
	}
	return uint32(magnitude)
}
