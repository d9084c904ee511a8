package funcs

import (
	"fmt"

	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/internal/multiword"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

func quarterTurn(d *multiword.Derivation) multiword.Fixed {
	return d.Constant("quarterTurn", "π/2", func(bits uint) precise.Real { return precise.Pi(bits).Scale(-1) }).Named("quarter", "")
}

// multiwordAngle returns the angle of a point that is finite and on no axis, in radians or else in half turns. In half
// turns an axis is a rounding boundary, so a rule must have taken the points just beside one.
func multiwordAngle(d *multiword.Derivation, y, x *kernel.Node, inRadians bool) kernel.Block {
	rise, run := d.SizeBits(y).Named("rise", ""), d.SizeBits(x).Named("run", "")
	steep, left := run.Less(rise).Named("steep", ""), d.HasSignBit(x).Named("left", "")
	quotient, exponent := d.Unpack("low", rise.Min(run).FromBits()).Div(d.Unpack("high", rise.Max(run).FromBits()))
	quotient, exponent = quotient.Named("quotient", ""), exponent.Named("exponent", "the slope is quotient 2^exponent")

	angle := quotient.ScaledTo(exponent, 0, 1).Atan().Named("angle", "within the octant")
	quarter := quarterTurn(d)
	quadrant := multiword.Choose(steep, quarter.Sub(angle), angle).Named("quadrant", "")
	whole := multiword.Choose(left, quarter.Add(quarter).Sub(quadrant), quadrant)

	// A tiny angle in radians is just under its slope. A slope that is not a boundary is over 2^-(2p+2) of itself from one.
	gap := d.Precision() + 4
	isTiny := multiword.IsNegative(exponent.Offset(int64(gap))).And(steep.Or(left).Not())
	tiny, least := quotient.Sub(d.Short(1).Scaled(d.Long(-2*gap), 0)), 0
	if !inRadians {
		perRadian := d.Constant("halfTurnsPerRadian", "1/π", func(bits uint) precise.Real { return precise.Pi(bits).Inverse() })
		tiny = quotient.Mul(quotient.Scaled(exponent, -gap).Named("slope", "").AtanOverItself()).Mul(perRadian)
		whole, least = whole.Mul(perRadian), -2
	}
	return kernel.Block{
		Exits:  []kernel.Exit{kernel.Return(isTiny, d.Round(tiny, least-1, exponent, d.HasSignBit(y)), "")},
		Result: d.Round(whole, least-gap-2, d.Long(0), d.HasSignBit(y)),
	}
}

// accurate takes finite arguments that are not zero.
func (u pointAngle) accurate(d *derive.Binary) kernel.Block {
	m := d.Multiword
	rise, run := m.SizeBits(m.X).Named("rise", ""), m.SizeBits(m.Y).Named("run", "")
	gap := m.Unpack("high", rise.Max(run).FromBits()).Exponent.Sub(m.Unpack("low", rise.Min(run).FromBits()).Exponent)
	steep, left := run.Less(rise).Named("steep", ""), m.HasSignBit(m.Y).Named("left", "")
	body := multiwordAngle(m, m.X, m.Y, u.InRadians()).Unless(u.diagonal(d), u.besideAxis(d, gap, steep, left))
	if u.InRadians() && d.HasSpareRange() {
		slope := d.First.Div(d.Second).Named("slope", "")
		gentle := slope.Abs().Less(d.Number(d.GentleSlope())).And(d.Number(0).Less(d.Second))
		body = body.Unless(kernel.Return(gentle.And(d.IsBoundary(slope)), slope.Bits().Offset(-1).FromBits(), "just under the slope"))
	}
	return body
}

// besideAxis is the rule for a slope so small that the angle lies in the odd interval beside that of
// the axis, or has the slope's own. π and π/2 are over 2^-26 from any boundary.
func (u pointAngle) besideAxis(d *derive.Binary, gap, steep, left *kernel.Node) kernel.Exit {
	y, least, off := d.First, d.BoundaryBits()+3, precise.Of(0x1p-40)
	if u.InRadians() {
		least = 28
	}
	beside := func(name string, turns float64, side precise.Real) *kernel.Node {
		return d.OddConstant(name, u.HalfTurn.Times(2*turns).Add(side), fmt.Sprintf("just off %v turns", turns))
	}
	upright := left.Select(beside("pastQuarter", 0.25, off), beside("shortOfQuarter", 0.25, off.Neg()))
	exits := []kernel.Exit{kernel.Return(steep.Or(left),
		derive.WithSign(steep.Select(upright, beside("shortOfHalf", 0.5, off.Neg())), y.Sign()), "")}
	if u.InRadians() && d.HasSpareRange() { // a quotient that is no boundary is over 4 ulps from one
		exits = append(exits,
			kernel.Return(d.Truth(true), y.Div(d.Second).Bits().Offset(-1).FromBits(), "just under the slope"))
	}
	return kernel.Exit{When: d.Long(uint64(least)).Less(gap), Note: "beside an axis", Then: kernel.Block{Exits: exits}}
}
