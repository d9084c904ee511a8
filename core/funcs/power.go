package funcs

import (
	"fmt"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// This file has the reduction that every function of e^x shares: x c = (k + r)/N, with 2^(k/N) from a table.

// splitLongPower returns a whole k and |r| <= 1/2 with x c N = k + r, where the table has N rows.
func (d *derivation) splitLongPower(x *kernel.Node, c precise.Real) (k, r *kernel.Node) {
	steps := c.Times(float64(d.rows())).Float()
	z := x.Mul(d.Constant("steps", steps, fmt.Sprintf("%.9g steps of the table per unit", steps))).Named("z", "")
	k = z.Nearest("k", "")
	return k, z.Sub(k).Named("r", "|r| <= 1/2")
}

// splitPower is splitLongPower for an x with no more bits than an input.
func (d *derivation) splitPower(x *kernel.Node, c precise.Real) (k, r *kernel.Node) {
	steps := c.Times(float64(d.rows()))
	k, r = d.splitLongPower(x, c)
	// In float32 the rounding of z would cost too many bits.
	if high, low := steps.Split(d.spareBits()); d.Float == kernel.F32 && low.Sign() != 0 {
		r = x.Mul(d.Constant("stepsHigh", high, "short enough for an exact product")).Exact().Sub(k).
			Add(x.Mul(d.Constant("stepsLow", low.Float(), "the rest")))
	}
	return k, r.Named("r", "|r| <= 1/2")
}

func (d *derivation) powerMethod(product, power string) string {
	if d.rows() == 1 {
		return fmt.Sprintf("%s = k + r, %s = 2^k", product, power)
	}
	return fmt.Sprintf("%[1]d %[2]s = k + r, %[3]s = 2^(k/%[1]d)", d.rows(), product, power)
}

// power returns 2^(k/N + extra), from the low bits of k. The whole part of k/N is added to the
// exponent field of a table entry.
func (d *derivation) power(k *kernel.Node, extra int) *kernel.Node {
	n, shift := d.rows(), d.fracBits()-d.shape.TableBits
	if n == 1 {
		return k.Shl(shift).Add(d.Number(format.Pow2(extra)).Bits()).FromBits()
	}
	doc := fmt.Sprintf("holds the bits of 2^(j/%d), less j<<%d, so that adding k<<%[2]d gives 2^(k/%[1]d).", n, shift)
	table := d.table(fmt.Sprint("powersOfTwo", n), doc, d.Word, n, func(j int) ([]uint64, string) {
		return []uint64{d.encode(one.Times(float64(j)/float64(n)).Exp2()) - uint64(j)<<shift}, fmt.Sprintf("2^(%d/%d)", j, n)
	})
	return d.Lookup(table, d.Row(k, n), 0).Add(k.Shl(shift)).Offset(int64(extra) << d.fracBits()).FromBits()
}

// powerInRange returns 2^(k/N) as a product whose first factor is a normal number. k has the sign of x.
func (d *derivation) powerInRange(k, x *kernel.Node) (scale, restore *kernel.Node) {
	steps := k.LowBits()
	restore = d.Number(1)
	if d.lacksHeadroom() {
		const room = 16
		negative, offset := x.Less(d.Number(0)).Named("negative", ""), uint64(room*d.rows())
		steps = steps.Add(negative.Select(d.Int(offset), d.Int(-offset)))
		restore = negative.Select(d.Number(format.Pow2(-room)), d.Number(format.Pow2(room))).Named("restore", "")
	}
	return d.power(steps.Named("kBits", "k, in the low bits"), 0).Named("scale", ""), restore
}

// grown returns scale (2^(r/N) - 1), as a product that a sum may fuse with.
func (d *derivation) grown(scale, r *kernel.Node) *kernel.Node {
	return d.grownIn(float64(d.rows()), scale, r)
}

// grownIn is grown for an r that counts so many parts to the unit.
func (d *derivation) grownIn(parts float64, scale, r *kernel.Node) *kernel.Node {
	step, reach := ln2.Over(parts), parts/float64(2*d.rows())
	spec := Spec{
		Name: "p", Formula: fmt.Sprintf("2^(r%s) - 1", over(parts)), Variable: "r", Low: -reach, High: reach, Lead: 1,
		Exact: func(r precise.Real) precise.Real { return r.Mul(step).Expm1() },
	}
	if !d.Vector && d.rows() > 1 { // only one step then waits for the table's entry
		return scale.Mul(d.series(spec, nil, r).Named("growth", ""))
	}
	return scale.Mul(r).Mul(d.polynomial(spec)(r))
}

// exponential returns 2^(x c).
func (d *derivation) exponential(x *kernel.Node, c precise.Real) *kernel.Node {
	k, r := d.splitPower(x, c)
	scale, restore := d.powerInRange(k, x)
	return scale.Add(d.grown(scale, r)).Mul(restore)
}

// scaledExponential returns 2^(x c) as a product, for a computed x. The first factor stays normal
// well beyond the target's range: downward where falling holds, and elsewhere upward.
func (d *derivation) scaledExponential(x *kernel.Node, c precise.Real, falling *kernel.Node) (value, restore *kernel.Node) {
	k, r := d.splitLongPower(x, c)
	steps, restore := k.LowBits(), d.Number(1)
	if d.lacksHeadroom() {
		const room = 32
		offset := uint64(room * d.rows())
		steps = steps.Add(falling.Select(d.Int(offset), d.Int(-offset)))
		restore = falling.Select(d.Number(format.Pow2(-room)), d.Number(format.Pow2(room))).Named("restore", "")
	}
	scale := d.power(steps.Named("kBits", "k, in the low bits"), 0).Named("scale", "")
	return scale.Add(d.grown(scale, r)), restore
}

// decay returns 2^(-a c) for a positive a, over restore.
func (d *derivation) decay(a *kernel.Node, c precise.Real) (value *kernel.Node, restore float64) {
	value, factor := d.scaledExponential(a, c.Neg(), d.Truth(true))
	return value.Named("decay", ""), d.Float.Decode(factor.Value)
}

func (d *derivation) describePower(base string, log2Base precise.Real) *kernel.Node {
	d.method("%s^x = scale (1 + r P(r)), where %s.", base, d.powerMethod("x log2("+base+")", "scale"))
	return d.exponential(d.x, log2Base)
}

// powerMinusOne returns 2^(x c) - 1. Near 0 the scale is 1, so nothing cancels.
func (d *derivation) powerMinusOne(c precise.Real) *kernel.Node {
	extra := 0
	if d.lacksHeadroom() {
		extra = -1 // work at half size, since the scale may reach 2^128
	}
	k, r := d.splitPower(d.x, c)
	scale := d.power(k.LowBits().Named("kBits", "k, in the low bits"), extra).Named("scale", "")
	// Taking 0 away, unlike adding it, keeps the sign of a zero.
	return d.grown(scale, r).Sub(d.Number(format.Pow2(extra)).Sub(scale).MayBeExact()).Times(format.Pow2(-extra))
}

func (d *derivation) describePowerMinusOne(base string, log2Base precise.Real) *kernel.Node {
	d.method("%s^x - 1 = (scale - 1) + scale r P(r), where %s.", base, d.powerMethod("x log2("+base+")", "scale"))
	if d.nearZero == proportional {
		d.losesZero = d.Float == kernel.F32 // where r is a sum
		d.linearNearZero(log2Base.Mul(ln2))
	}
	return d.powerMinusOne(log2Base)
}

// logistic returns 1/(1 + 2^(-x c)).
func (d *derivation) logistic(x *kernel.Node, c precise.Real) *kernel.Node {
	if !d.lacksHeadroom() {
		return d.Number(1).Div(d.exponential(x, c.Neg()).Named("decay", "e^-x").Plus(1))
	}
	// e^-x may overflow, so negative x takes e^x/(1 + e^x).
	falling := d.Number(0).Sub(x.Abs()).MayBeExact().Named("falling", "-|x|")
	decay := d.exponential(falling, c).Named("decay", "e^-|x|")
	return x.Less(d.Number(0)).Select(decay, d.Number(1)).Div(decay.Plus(1))
}

// reciprocalPowers are up = 2^(k/N) and down = 1/up, for |x| c N = k + r or for x c N = k + r.
type reciprocalPowers struct {
	up, down, r *kernel.Node
	restore     float64      // both are too small by this factor
	sign        *kernel.Node // the sign that was taken off x, if any
}

func (d *derivation) reciprocalPowers(c precise.Real) reciprocalPowers {
	x, sign, extra := d.x, d.Int(0), 0
	if d.lacksHeadroom() {
		x, sign, extra = d.abs, d.x.Sign(), -2 // work at quarter size, since up may reach 2^129
	}
	k, r := d.splitPower(x, c)
	steps := k.LowBits().Named("kBits", "k, in the low bits")
	back := steps
	if d.lacksHeadroom() {
		back = steps.Min(d.Number(d.Float.Shift() + float64(64*d.rows())).Bits()) // down is negligible long before it underflows
	}
	up, down := d.power(steps, extra).Named("up", ""), d.power(d.Int(0).Sub(back).Named("back", "-k"), extra)
	if d.rows() == 1 && back == steps { // their exponents add up to 0
		down = d.Int(2 * d.Float.Encode(1)).Sub(up.Bits()).FromBits()
	}
	return reciprocalPowers{up: up, down: down.Named("down", ""), r: r, restore: format.Pow2(-extra), sign: sign}
}
