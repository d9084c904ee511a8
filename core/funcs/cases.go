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
		if x.Type == kernel.F32 && c.Constant != 1 {
			// The product could be subnormal, and so be flushed. The next float32 serves as well.
			return x.Equal(x.Number(0)).Select(x, x.Bits().Offset(int64(math.Copysign(1, c.Constant-1))).FromBits())
		}
		return x.Times(c.Constant).Exact()
	default:
		return x.Number(c.Constant)
	}
}

func (d *derivation) odd(x float64) float64 { return d.Odd(x, d.Target.Format.Odd()) }

func (d *derivation) addCase(when *kernel.Node, form Form, constant float64, note string) {
	d.paths.Cases = append(d.paths.Cases, Case{when, form, constant, note})
}

// describeCases writes the special cases, which follow from the oracle and the ranges.
func (d *derivation) describeCases() {
	inf, r := math.Inf(1), d.ranges
	switch {
	case d.High < inf:
		d.addCase(d.abs.LessEq(d.Number(d.High)).Not(), Fixed, format.QuietNaN(), "NaN, or outside the domain")
	case d.hasPole():
		d.addCase(d.Number(d.Low).LessEq(d.x).Not(), Fixed, format.QuietNaN(), "NaN, or outside the domain")
		d.addCase(d.x.Equal(d.Number(d.Low)), Fixed, d.odd(d.Low), "the pole")
		d.describeEnd(d.x, Fixed, inf)
	case math.IsNaN(d.odd(inf)):
		d.addCase(d.abs.Less(d.Number(inf)).Not(), Fixed, format.QuietNaN(), "NaN or infinite")
	default:
		d.addCase(d.x.IsNaN(), Fixed, format.QuietNaN(), "NaN")
	}
	switch {
	case d.Low > -inf:
	case d.Symmetry == oracle.OddSymmetric:
		d.describeEnd(d.abs, Signed, r.flatAbove)
	case d.Symmetry == oracle.EvenSymmetric:
		d.describeEnd(d.abs, Fixed, r.flatAbove)
	default:
		d.describeEnd(d.x, Fixed, r.flatAbove)
		d.describeEnd(d.x, Fixed, -r.flatBelow)
	}
	d.describeNearZero()
	d.describeUnusual()
}

// describeEnd writes the cases of one infinity and of the flat range that leads to it.
func (d *derivation) describeEnd(key *kernel.Node, form Form, start float64) {
	target, end := d.Target.Format, math.Copysign(math.Inf(1), start)
	limit, flat := d.odd(end), d.odd(start)
	alike := limit == flat || d.Vector && target.Round(limit, format.ToNearestEven) == target.Round(flat, format.ToNearestEven)
	if limit == limit && (start == end || !alike) {
		d.addCase(key.Equal(d.Number(end)), form, limit, "the limit")
	}
	switch {
	case start == end:
	case start > 0:
		d.addCase(d.threshold("flatAbove", start).LessEq(key), form, flat, "every result from here on rounds alike")
	default:
		d.addCase(key.LessEq(d.threshold("flatBelow", start)), form, flat, "every result from here down rounds alike")
	}
}

func (d *derivation) threshold(name string, v float64) *kernel.Node {
	return d.Constant(name, v, fmt.Sprintf("%.9g", v))
}

// describeNearZero writes the cases of tiny inputs. Rounding to nearest needs fewer.
func (d *derivation) describeNearZero() {
	zero, tiny := d.x.Equal(d.Number(0)), d.abs.Less(d.threshold("tiny", d.ranges.tiny))
	if math.IsInf(d.ranges.tiny, 0) {
		tiny = d.Truth(true)
	}
	sides := func(form Form, below, above float64, note string) {
		if below != above && !d.Vector {
			d.addCase(tiny.And(d.x.Less(d.Number(0))), form, below, note)
		}
		d.addCase(tiny, form, above, note)
	}
	switch {
	case d.nearZero == levelsOff && !d.Vector:
		if _, exact := d.Exact(0); exact {
			d.addCase(zero, Fixed, d.odd(0), "exact")
		}
		sides(Fixed, d.odd(-math.SmallestNonzeroFloat32), d.odd(math.SmallestNonzeroFloat32), fmt.Sprintf("just off %.4g", d.odd(0)))
	case d.needsTinyCase():
		sides(Scaled, nudge(d.Function, d.Target.Format, -1), nudge(d.Function, d.Target.Format, 1), "just off x")
	case d.nearZero == steep, d.nearZero == proportional && !d.Vector:
		d.addCase(zero, Scaled, 1, "a zero keeps its sign")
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
