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

// describeUnusual writes the one test that guards the main path: low <= |x| < high.
func (s *sketch) describeUnusual() {
	r, key := s.ranges, s.abs
	if s.Vector && s.Float == kernel.F32 { // these lanes round subnormal results themselves
		r.normalFrom, r.normalTo = 0, math.Inf(1)
	}
	if s.clampAt(1) != 0 {
		r.flatAbove = math.Inf(1)
	}
	if s.clampAt(-1) != 0 {
		r.flatBelow = math.Inf(1)
	}
	low, high := max(r.tiny, r.normalFrom), min(r.flatAbove, r.flatBelow, r.normalTo)
	if s.High < high {
		high = s.High
	}
	if s.farFrom != 0 {
		high = min(high, s.farFrom)
	}
	if s.Low == 0 {
		low, key = r.format.Value(1), s.x
	}
	if s.Vector {
		s.describeUnusualLanes(r, key, low, high)
	} else {
		s.paths.Unusual = s.outside(key == s.x, low, high)
	}
	if s.hasPole() && s.Low != 0 {
		s.paths.Unusual = s.paths.Unusual.Or(s.x.LessEq(s.Number(s.Low)))
	}
}

// outside tests the top 32 bits of x, or of |x|, with one unsigned comparison. It may also hold
// just inside the range.
func (s *sketch) outside(signed bool, low, high float64) *kernel.Node {
	top := func(v *kernel.Node) *kernel.Node {
		cut := s.Word.Width() - 32
		switch {
		case signed:
			return v.Bits().Shr(cut).To(kernel.U32)
		case cut == 0:
			return v.Bits().Shl(1)
		}
		return v.Bits().Shr(cut - 1).To(kernel.U32)
	}
	first, end := top(s.Number(low)).Value, top(s.Number(high)).Value
	if low > 0 {
		first = top(s.Number(low).Bits().Offset(-1).FromBits()).Value + 1
	}
	if first >= end {
		return s.Truth(true)
	}
	note := fmt.Sprintf("the top bits of %.6g, where the main path starts", low)
	offset := top(s.x).Sub(s.TypedConstant("mainStart", kernel.U32, first, note))
	return offset.Less(s.TypedConstant("mainSpan", kernel.U32, end-first, fmt.Sprintf("from there to %.6g", high))).Not()
}

func (s *sketch) describeUnusualLanes(r ranges, key *kernel.Node, low, high float64) {
	zero := s.Number(0)
	unusual := key.Less(s.threshold("mainEnd", high)).Not()
	switch {
	case s.nearZero == steep || s.Low == 0:
		unusual = unusual.Or(key.LessEq(zero))
	case s.nearZero == followsX:
		unusual = unusual.Or(key.Less(s.threshold("tiny", low)))
	case r.normalFrom > 0:
		unusual, s.paths.Far = unusual.Or(key.Less(s.threshold("normalFrom", low))), s.subnormalBetween(key, 0, low)
	case !math.IsInf(r.normalTo, 0):
		s.paths.Far = s.subnormalBetween(s.x, -r.flatBelow, -before(r.format, r.normalTo))
	}
	if s.farFrom != 0 {
		s.paths.Far = s.paths.Far.And(key.Less(s.Number(math.Inf(1))))
	}
	s.paths.Unusual = unusual
}

// subnormalBetween tests low < x < high with one comparison, since those cost more than arithmetic.
func (s *sketch) subnormalBetween(x *kernel.Node, low, high float64) *kernel.Node {
	middle := s.Constant("subnormalMiddle", (low+high)/2, "the middle of the inputs with subnormal results")
	return x.Sub(middle).Abs().Less(s.Constant("subnormalReach", (high-low)/2, "half their range")).Named("subnormal", "")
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
