package funcs

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
)

// Form is how a case's result depends on x.
type Form uint8

// The forms.
const (
	Fixed  Form = iota // the constant
	Signed             // the constant, which is not negative, with the sign of x
	Scaled             // x times the constant, which rounds to nearest as x does
)

// Case is a range of inputs whose result needs no polynomial.
type Case struct {
	When     *kernel.Node
	Form     Form
	Constant float64
	Note     string
}

// Value returns a number that rounds as the exact result does.
func (c Case) Value(x *kernel.Node) *kernel.Node {
	switch c.Form {
	case Signed:
		return x.Number(c.Constant).FlipSign(x.Sign())
	case Scaled:
		return x.Times(c.Constant).Exact()
	default:
		return x.Number(c.Constant)
	}
}

func (s *sketch) odd(x float64) float64 { return s.Odd(x, s.Target.Format.Odd()) }

func (s *sketch) addCase(when *kernel.Node, form Form, constant float64, note string) {
	s.paths.Cases = append(s.paths.Cases, Case{when, form, constant, note})
}

// describeCases writes the special cases, which follow from the oracle and the ranges.
func (s *sketch) describeCases() {
	inf, r := math.Inf(1), s.ranges
	switch {
	case s.High < inf:
		s.addCase(s.abs.LessEq(s.Number(s.High)).Not(), Fixed, format.QuietNaN(), "NaN, or outside the domain")
	case s.hasPole():
		s.addCase(s.Number(s.Low).LessEq(s.x).Not(), Fixed, format.QuietNaN(), "NaN, or outside the domain")
		s.addCase(s.x.Equal(s.Number(s.Low)), Fixed, s.odd(s.Low), "the pole")
		s.describeEnd(s.x, Fixed, inf)
	case math.IsNaN(s.odd(inf)):
		s.addCase(s.abs.Less(s.Number(inf)).Not(), Fixed, format.QuietNaN(), "NaN or infinite")
	default:
		s.addCase(s.x.IsNaN(), Fixed, format.QuietNaN(), "NaN")
	}
	switch {
	case s.Low > -inf:
	case s.Symmetry == oracle.OddSymmetric:
		s.describeEnd(s.abs, Signed, r.flatAbove)
	case s.Symmetry == oracle.EvenSymmetric:
		s.describeEnd(s.abs, Fixed, r.flatAbove)
	default:
		s.describeEnd(s.x, Fixed, r.flatAbove)
		s.describeEnd(s.x, Fixed, -r.flatBelow)
	}
	s.describeNearZero()
	s.describeUnusual()
}

// describeEnd writes the cases of one infinity and of the flat range that leads to it.
func (s *sketch) describeEnd(key *kernel.Node, form Form, start float64) {
	target, end := s.Target.Format, math.Copysign(math.Inf(1), start)
	limit, flat := s.odd(end), s.odd(start)
	alike := limit == flat || s.Vector && target.Round(limit, format.ToNearestEven) == target.Round(flat, format.ToNearestEven)
	if limit == limit && (start == end || !alike) {
		s.addCase(key.Equal(s.Number(end)), form, limit, "the limit")
	}
	switch {
	case start == end:
	case start > 0:
		s.addCase(s.threshold("flatAbove", start).LessEq(key), form, flat, "every result from here on rounds alike")
	default:
		s.addCase(key.LessEq(s.threshold("flatBelow", start)), form, flat, "every result from here down rounds alike")
	}
}

func (s *sketch) threshold(name string, v float64) *kernel.Node {
	return s.Constant(name, v, fmt.Sprintf("%.9g", v))
}

// describeNearZero writes the cases of tiny inputs. Rounding to nearest needs fewer.
func (s *sketch) describeNearZero() {
	zero, tiny := s.x.Equal(s.Number(0)), s.abs.Less(s.threshold("tiny", s.ranges.tiny))
	if math.IsInf(s.ranges.tiny, 0) {
		tiny = s.Truth(true)
	}
	sides := func(form Form, below, above float64, note string) {
		if below != above && !s.Vector {
			s.addCase(tiny.And(s.x.Less(s.Number(0))), form, below, note)
		}
		s.addCase(tiny, form, above, note)
	}
	switch {
	case s.nearZero == levelsOff && !s.Vector:
		if _, exact := s.Exact(0); exact {
			s.addCase(zero, Fixed, s.odd(0), "exact")
		}
		sides(Fixed, s.odd(-math.SmallestNonzeroFloat32), s.odd(math.SmallestNonzeroFloat32), fmt.Sprintf("just off %.4g", s.odd(0)))
	case s.nearZero == followsX:
		sides(Scaled, nudge(s.Function, s.Target.Format, -1), nudge(s.Function, s.Target.Format, 1), "just off x")
	case s.nearZero == steep, s.nearZero == proportional && !s.Vector:
		s.addCase(zero, Scaled, 1, "a zero keeps its sign")
	}
}

// Covered returns whether some special case applies.
func (p *Paths) Covered() *kernel.Node {
	covered := p.Cases[0].When
	for _, c := range p.Cases[1:] {
		covered = covered.Or(c.When)
	}
	return covered
}

// Special returns the special cases as exits.
func (p *Paths) Special(x *kernel.Node) []kernel.Exit {
	exits := make([]kernel.Exit, len(p.Cases))
	for i, c := range p.Cases {
		exits[i] = kernel.Return(c.When, c.Value(x), c.Note)
	}
	return exits
}
