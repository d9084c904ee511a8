package derive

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
	Fixed       Form = iota // the constant
	Signed                  // the constant, which is not negative, with the sign of x
	Scaled                  // x times the constant, which rounds to nearest as x does
	Halved                  // x times the constant, which is just off 1/2
	Alternating             // the constant, negated where the whole number below x is odd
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
	case Scaled, Halved:
		if x.Type == kernel.F32 && c.Constant != 1 {
			return c.nudgedInWords(x)
		}
		return x.Times(c.Constant).Exact()
	case Alternating:
		return x.Number(c.Constant).FlipSign(wholeBelow(x).LowBits().Shl(x.Type.Width() - 1))
	default:
		return x.Number(c.Constant)
	}
}

// nudgedInWords avoids a product, which could be subnormal and so be flushed. The next float32 serves as well.
func (c Case) nudgedInWords(x *kernel.Node) *kernel.Node {
	bits, slope := x.Bits(), 1.0
	if c.Form == Halved { // in the lowest two binades, patterns are in proportion to values
		bits, slope = bits.Sub(x.Abs().Bits().Shr(1).Min(bits.Int(1<<x.Type.FracBits()))), 0.5
	}
	return x.Equal(x.Number(0)).Select(x, bits.Offset(int64(math.Copysign(1, c.Constant-slope))).FromBits())
}

// wholeBelow returns the floor of a number that is not whole, and not so small that taking 1/2 from it rounds.
func wholeBelow(x *kernel.Node) *kernel.Node { return x.Plus(-0.5).MayBeExact().Nearest("floor", "") }

func (d *Unary) odd(x float64) float64 { return d.Odd(x, d.Target.Format.Odd()) }

func (d *Unary) addCase(when *kernel.Node, form Form, constant float64, note string) {
	d.paths.Cases = append(d.paths.Cases, Case{when, form, constant, note})
}

// describeCases writes the special cases, which follow from the oracle and the ranges.
func (d *Unary) describeCases() {
	inf, r := math.Inf(1), d.ranges
	switch {
	case d.High < inf:
		d.addCase(d.AbsX.LessEq(d.Number(d.High)).Not(), Fixed, format.QuietNaN(), "NaN, or outside the domain")
		if d.hasPole() {
			d.addCase(d.AbsX.Equal(d.Number(d.High)), Signed, inf, "a pole")
		}
	case d.Low > -inf:
		d.addCase(d.Number(d.Low).LessEq(d.X).Not(), Fixed, format.QuietNaN(), "NaN, or outside the domain")
		d.describePoint(d.Low, map[bool]string{true: "the pole", false: "the end of the domain"}[d.hasPole()])
		d.describeEnd(d.X, Fixed, inf)
	case math.IsNaN(d.odd(inf)):
		d.addCase(d.AbsX.Less(d.Number(inf)).Not(), Fixed, format.QuietNaN(), "NaN or infinite")
	default:
		d.addCase(d.X.IsNaN(), Fixed, format.QuietNaN(), "NaN")
	}
	switch {
	case d.Low > -inf:
	case d.Symmetry == oracle.OddSymmetric:
		d.describeEnd(d.AbsX, Signed, r.flatAbove)
	case d.Symmetry == oracle.EvenSymmetric:
		d.describeEnd(d.AbsX, Fixed, r.flatAbove)
	default:
		d.describeSide(d.Ends.above, r.flatAbove)
		d.describeSide(d.Ends.below, -r.flatBelow)
	}
	d.describeNearZero()
	if d.Ends.below == poles {
		d.addCase(d.isPole(), Fixed, d.odd(-1), "a pole")
	}
	d.paths.Cases = append(d.paths.Cases, d.ownCases...)
	d.describeUnusual()
}

// describePoint writes the case of one input, or of both zeros.
func (d *Unary) describePoint(x float64, note string) {
	d.addCase(d.X.Equal(d.Number(x)), d.formAround(x == 0, 0), d.odd(x), note)
}

// formAround returns Signed if the results at ±a are to be told apart and differ in sign.
func (d *Unary) formAround(bothSigns bool, a float64) Form {
	if bothSigns && math.Signbit(d.odd(-a)) != math.Signbit(d.odd(a)) {
		return Signed
	}
	return Fixed
}

// isPole tests for a whole number that is not positive, and lies above -flatBelow.
func (d *Unary) isPole() *kernel.Node {
	return d.X.Min(d.Number(0)).Nearest("whole", "").Equal(d.X).Named("pole", "")
}

// describeSide writes the cases of one end of a function with no symmetry.
func (d *Unary) describeSide(e end, start float64) {
	infinity := math.Copysign(math.Inf(1), start)
	switch e {
	case poles:
		d.addCase(d.X.LessEq(d.threshold("flatBelow", start)), Fixed, d.odd(infinity),
			"every input from here down is whole")
	case asymptote:
		if !d.Vector || start == infinity || d.Target.Format.Saturating { // else a lane that keeps x has the limit too
			d.describeEnd(d.X, Fixed, infinity)
		}
		if start != infinity {
			d.addCase(d.threshold("asymptoteFrom", start).LessEq(d.X), Scaled, d.nudge(d.Target.Format, 1, 0x1p60),
				"just off x")
		}
	default:
		d.describeEnd(d.X, Fixed, start)
	}
}

// describeEnd writes the cases of one infinity and of the flat range that leads to it.
func (d *Unary) describeEnd(key *kernel.Node, form Form, start float64) {
	target, end := d.Target.Format, math.Copysign(math.Inf(1), start)
	limit, flat := d.odd(end), d.odd(start)
	alike := limit == flat ||
		d.Vector && target.Round(limit, format.ToNearestEven) == target.Round(flat, format.ToNearestEven)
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

func (d *Unary) threshold(name string, v float64) *kernel.Node {
	return d.Constant(name, v, fmt.Sprintf("%.9g", v))
}

// describeNearZero writes the cases of tiny inputs. Rounding to nearest needs fewer.
func (d *Unary) describeNearZero() {
	zero, tiny := d.X.Equal(d.Number(0)), d.AbsX.Less(d.threshold("tiny", d.ranges.tiny))
	if math.IsInf(d.ranges.tiny, 0) {
		tiny = d.Truth(true)
	}
	sides := func(form Form, below, above float64, note string) {
		if below != above && (!d.Vector || form == Halved) {
			d.addCase(tiny.And(d.X.Less(d.Number(0))), form, below, note)
		}
		d.addCase(tiny, form, above, note)
	}
	switch {
	case d.NearZero == LevelsOff && !d.Vector:
		if _, exact := d.Exact(0); exact {
			d.addCase(zero, Fixed, d.odd(0), "exact")
		}
		sides(Fixed, d.odd(-math.SmallestNonzeroFloat32), d.odd(math.SmallestNonzeroFloat32),
			fmt.Sprintf("just off %.4g", d.odd(0)))
	case d.needsTinyCase():
		form := map[NearZero]Form{FollowsX: Scaled, FollowsHalfX: Halved}[d.NearZero]
		note := map[NearZero]string{FollowsX: "just off x", FollowsHalfX: "just off x/2"}[d.NearZero]
		sides(form, d.nudgeNearZero(d.Target.Format, -1), d.nudgeNearZero(d.Target.Format, 1), note)
	case d.NearZero == Steep, d.NearZero == Proportional && (!d.Vector || d.losesZero),
		d.NearZero == FollowsHalfX && d.inTwoWords():
		d.addCase(zero, Scaled, 1, "a zero keeps its sign")
	case d.NearZero == Pole:
		d.describePoint(0, "a pole")
		if least := d.Target.Format.Value(1); d.ranges.tiny > least && (!d.Vector || d.lacksHeadroom()) {
			if d.lacksHeadroom() && !d.Vector { // the threshold may be subnormal, which only its bits are safe from
				tiny = d.AbsX.Bits().Less(d.threshold("tiny", d.ranges.tiny).Bits())
			}
			d.addCase(tiny, d.formAround(true, least), d.odd(least), "every result so near it overflows")
		}
	}
}
