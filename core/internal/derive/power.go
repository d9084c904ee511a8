package derive

import (
	"fmt"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// This file has the reduction that every function of e^x shares: x c = (k + r)/N, with 2^(k/N) from a table.

// splitLongPower returns a whole k and |r| <= 1/2 with x c N = k + r, where the table has N rows.
func (d *Unary) splitLongPower(x *kernel.Node, c precise.Real) (k, r *kernel.Node) {
	steps := c.Times(float64(d.Rows())).Float()
	z := x.Mul(d.Constant("steps", steps, fmt.Sprintf("%.9g steps of the table per unit", steps))).Named("z", "")
	k = z.Nearest("k", "")
	return k, z.Sub(k).Named("r", "|r| <= 1/2")
}

// SplitPower is splitLongPower for an x with no more bits than an input.
func (d *Unary) SplitPower(x *kernel.Node, c precise.Real) (k, r *kernel.Node) {
	steps := c.Times(float64(d.Rows()))
	k, r = d.splitLongPower(x, c)
	// In float32 the rounding of z would cost too many bits.
	if high, low := steps.Split(d.spareBits()); d.Float == kernel.F32 && low.Sign() != 0 {
		r = x.Mul(d.Constant("stepsHigh", high, "short enough for an exact product")).Exact().Sub(k).
			Add(x.Mul(d.Constant("stepsLow", low.Float(), "the rest")))
	}
	return k, r.Named("r", "|r| <= 1/2")
}

// PowerMethod words this reduction, for an Identity: which product is split, and what its power is called.
func (d *Unary) PowerMethod(product, power string) string {
	if d.Rows() == 1 {
		return fmt.Sprintf("%s = k + r, %s = 2^k", product, power)
	}
	return fmt.Sprintf("%[1]d %[2]s = k + r, %[3]s = 2^(k/%[1]d)", d.Rows(), product, power)
}

// PowerFromBits returns 2^(k/N + extra), from the low bits of k. The whole part of k/N is added to the
// exponent field of a table entry.
func (d *Unary) PowerFromBits(k *kernel.Node, extra int) *kernel.Node {
	return d.powerIn(d.shape.TableBits, k, extra)
}

// powerIn is power with a table of 2^tableBits rows.
func (d *Unary) powerIn(tableBits int, k *kernel.Node, extra int) *kernel.Node {
	n, shift := 1<<tableBits, d.FracBits()-tableBits
	if n == 1 {
		return k.Shl(shift).Add(d.Number(format.Pow2(extra)).Bits()).FromBits()
	}
	doc := fmt.Sprintf("holds the bits of 2^(j/%d), less j<<%d, so that adding k<<%[2]d gives 2^(k/%[1]d).", n, shift)
	table := d.table(fmt.Sprint("powersOfTwo", n), doc, d.Word, n, func(j int) ([]uint64, string) {
		return []uint64{d.encode(one.Times(float64(j)/float64(n)).Exp2()) - uint64(j)<<shift},
			fmt.Sprintf("2^(%d/%d)", j, n)
	})
	return d.Lookup(table, d.Row(k, n), 0).Add(k.Shl(shift)).Offset(int64(extra) << d.FracBits()).FromBits()
}

// powerInRange returns 2^(k/N) as a product whose first factor is a normal number. k has the sign of x.
func (d *Unary) powerInRange(k, x *kernel.Node) (scale, restore *kernel.Node) {
	steps := k.LowBits()
	restore = d.Number(1)
	if d.lacksHeadroom() {
		const room = 16
		negative, offset := x.Less(d.Number(0)).Named("negative", ""), uint64(room*d.Rows())
		steps = steps.Add(negative.Select(d.Int(offset), d.Int(-offset)))
		restore = negative.Select(d.Number(format.Pow2(-room)), d.Number(format.Pow2(room))).Named("restore", "")
	}
	return d.PowerFromBits(steps.Named("kBits", "k, in the low bits"), 0).Named("scale", ""), restore
}

// grown returns scale (2^(r/N) - 1), as a product that a sum may fuse with.
func (d *Unary) grown(scale, r *kernel.Node) *kernel.Node {
	return d.grownIn(float64(d.Rows()), scale, r)
}

// growthKey is that of the polynomial of grownIn, for so many parts.
type growthKey float64

// grownIn is grown for an r that counts so many parts to the unit.
func (d *Unary) grownIn(parts float64, scale, r *kernel.Node) *kernel.Node {
	step, reach := ln2.Over(parts), parts/float64(2*d.Rows())
	spec := Spec{
		Key: growthKey(parts), Name: "p", Formula: fmt.Sprintf("2^(r%s) - 1", Over(parts)), Variable: "r", Low: -reach,
		High: reach, Lead: 1,
		Exact: func(r precise.Real) precise.Real { return r.Mul(step).Expm1() },
	}
	if !d.Vector && d.Rows() > 1 { // only one step then waits for the table's entry
		return scale.Mul(d.series(spec, nil, r).Named("growth", ""))
	}
	return scale.Mul(r).Mul(d.Polynomial(spec)(r))
}

// powerOfProduct returns 2^(x c).
func (d *Unary) powerOfProduct(x *kernel.Node, c precise.Real) *kernel.Node {
	k, r := d.SplitPower(x, c)
	scale, restore := d.powerInRange(k, x)
	return scale.Add(d.grown(scale, r)).Mul(restore)
}

// powerInBits returns the result 2^(x c) in narrow lanes. The power of two comes last, so no product meets a subnormal number.
func (d *Unary) powerInBits(x *kernel.Node, c precise.Real) *kernel.Node {
	k, r := d.SplitPower(x, c)
	n, steps, t := d.Rows(), k.LowBits().Named("kBits", "k, in the low bits"), d.Number(1)
	if n > 1 {
		table := d.table(fmt.Sprint("rootsOfTwo", n), fmt.Sprintf("holds 2^(j/%d).", n), d.Float, n, func(j int) ([]uint64, string) {
			return []uint64{d.encode(one.Times(float64(j) / float64(n)).Exp2())}, fmt.Sprintf("2^(%d/%d)", j, n)
		})
		t, steps = d.Lookup(table, d.Row(steps, n), 0).Named("t", "the scale, less its power of two"), steps.Mask(uint64(-n))
	}
	significand := t.Add(d.grown(t, r)).Named("significand", "")
	return d.resultFromBits(significand.Bits().Add(steps.Shl(d.FracBits() - d.shape.TableBits)))
}

// The exponents by which ScaledExponential moves a power into range. In lanes, products with that power must stay normal too.
const (
	scalarRoom = 32
	laneRoom   = 48
)

// ScaledExponential returns 2^(x c) as a product, for a computed x. The first factor stays normal
// well beyond the target's range: downward where falling holds, and elsewhere upward.
func (d *Unary) ScaledExponential(x *kernel.Node, c precise.Real, falling *kernel.Node) (value, restore *kernel.Node) {
	k, r := d.splitLongPower(x, c)
	steps, restore := k.LowBits(), d.Number(1)
	if d.lacksHeadroom() {
		room := scalarRoom
		if d.Vector {
			room = laneRoom
		}
		offset := uint64(room * d.Rows())
		steps = steps.Add(falling.Select(d.Int(offset), d.Int(-offset)))
		restore = falling.Select(d.Number(format.Pow2(-room)), d.Number(format.Pow2(room))).Named("restore", "")
	}
	scale := d.PowerFromBits(steps.Named("kBits", "k, in the low bits"), 0).Named("scale", "")
	return scale.Add(d.grown(scale, r)), restore
}

// Decay returns 2^(-a c) for a positive a, over restore.
func (d *Unary) Decay(a *kernel.Node, c precise.Real) (value *kernel.Node, restore float64) {
	value, factor := d.ScaledExponential(a, c.Neg(), d.Truth(true))
	return value.Named("decay", ""), d.Float.Decode(factor.Value)
}

// Exponential returns base^x, and states its identity.
func (d *Unary) Exponential(base string, log2Base precise.Real) *kernel.Node {
	d.Identity("%s^x = scale (1 + r P(r)), where %s.", base, d.PowerMethod("x log2("+base+")", "scale"))
	if d.narrowLanes() {
		return d.powerInBits(d.X, log2Base)
	}
	return d.powerOfProduct(d.X, log2Base)
}

// PowerMinusOne returns 2^(x c) - 1. Near 0 the scale is 1, so nothing cancels.
func (d *Unary) PowerMinusOne(c precise.Real) *kernel.Node {
	return d.powerMinusOne(c, func(scale *kernel.Node) *kernel.Node { return scale })
}

// powerMinusOne is PowerMinusOne with a last step for the scale.
func (d *Unary) powerMinusOne(c precise.Real, hold func(scale *kernel.Node) *kernel.Node) *kernel.Node {
	extra := 0
	if d.lacksHeadroom() {
		extra = -1 // work at half size, since the scale may reach 2^128
	}
	k, r := d.SplitPower(d.X, c)
	scale := hold(d.PowerFromBits(k.LowBits().Named("kBits", "k, in the low bits"), extra).Named("scale", ""))
	// Taking 0 away, unlike adding it, keeps the sign of a zero.
	return d.grown(scale, r).Sub(d.Number(format.Pow2(extra)).Sub(scale).MayBeExact()).Times(format.Pow2(-extra))
}

// ExponentialMinusOne returns base^x - 1, and states its identity.
func (d *Unary) ExponentialMinusOne(base string, log2Base precise.Real) *kernel.Node {
	d.Identity("%s^x - 1 = (scale - 1) + scale r P(r), where %s.", base, d.PowerMethod("x log2("+base+")", "scale"))
	if d.NearZero == Proportional {
		d.losesZero = d.Float == kernel.F32 // where r is a sum
		d.LinearNearZero(log2Base.Mul(ln2))
	}
	return d.powerMinusOne(log2Base, d.heldScale)
}

// Logistic returns 1/(1 + 2^(-x c)).
func (d *Unary) Logistic(x *kernel.Node, c precise.Real) *kernel.Node {
	if d.narrowLanes() {
		d.servesNearerEnd = true
		return d.overOnePlusDecay(d.Number(1), x, c)
	}
	if !d.lacksHeadroom() {
		return d.Number(1).Div(d.powerOfProduct(x, c.Neg()).Named("decay", "e^-x").Plus(1))
	}
	// e^-x may overflow, so negative x takes e^x/(1 + e^x).
	falling := d.Number(0).Sub(x.Abs()).MayBeExact().Named("falling", "-|x|")
	decay := d.powerOfProduct(falling, c).Named("decay", "e^-|x|")
	return x.Less(d.Number(0)).Select(decay, d.Number(1)).Div(decay.Plus(1))
}

// ReciprocalPowers are up = 2^(k/N) and down = 1/up, for |x| c N = k + r or for x c N = k + r.
type ReciprocalPowers struct {
	Up, Down, R *kernel.Node
	Restore     float64      // both are too small by this factor
	Sign        *kernel.Node // the sign that was taken off x, if any
}

// ReciprocalPowers reduces 2^(x c) and 2^(-x c) together.
func (d *Unary) ReciprocalPowers(c precise.Real) ReciprocalPowers {
	x, sign, extra := d.X, d.Int(0), 0
	if d.lacksHeadroom() {
		x, sign, extra = d.AbsX, d.X.Sign(), -2 // work at quarter size, since up may reach 2^129
	}
	k, r := d.SplitPower(x, c)
	steps := k.LowBits().Named("kBits", "k, in the low bits")
	back := steps
	if d.lacksHeadroom() {
		// down is negligible long before it underflows
		back = steps.Min(d.Number(d.Float.Shift() + float64(64*d.Rows())).Bits())
	}
	up := d.PowerFromBits(steps, extra).Named("up", "")
	down := d.PowerFromBits(d.Int(0).Sub(back).Named("back", "-k"), extra)
	if d.Rows() == 1 && back == steps { // their exponents add up to 0
		down = d.Int(2 * d.Float.Encode(1)).Sub(up.Bits()).FromBits()
	}
	return ReciprocalPowers{Up: up, Down: down.Named("down", ""), R: r, Restore: format.Pow2(-extra), Sign: sign}
}

// Gated returns x/(1 + 2^(-z c)), for a z with the sign of x.
func (d *Unary) Gated(argument string, z *kernel.Node, c precise.Real) *kernel.Node {
	d.Identity("%s x = x/(1 + e^-%s), with e^-%[2]s = scale (1 + r P(r)), where %s.", d.Name, argument,
		d.PowerMethod("-"+argument+" log2(e)", "scale"))
	return d.overOnePlusDecay(d.X, z, c)
}

// overOnePlusDecay returns the result v/(1 + 2^(-z c)), for a z with the sign of x.
func (d *Unary) overOnePlusDecay(v, z *kernel.Node, c precise.Real) *kernel.Node {
	if !d.lacksHeadroom() {
		decay, _ := d.Decay(d.heldExponent(z, c, true), c)
		return v.Div(decay.Plus(1))
	}
	// The power may overflow, so negative x takes v e^z/(1 + e^z).
	decay, restore := d.Decay(d.heldExponent(z.Abs(), c, false), c)
	dividend := d.X.Less(d.Number(0)).Select(decay, d.Number(1/restore))
	if v.Op != kernel.Const {
		dividend = v.Mul(dividend)
	}
	return d.Restored(dividend.Div(decay.Times(restore).Plus(1)), restore)
}

// PowerOfTwo returns 2^x, and a value that is exactly that wherever x is whole.
func (d *Unary) PowerOfTwo() (y, atWhole *kernel.Node) {
	n := float64(d.Rows())
	if d.Vector || d.Target.Format != format.Float32 || n == 1 {
		k, _ := d.SplitPower(d.X, one)
		scale, restore := d.powerInRange(k, d.X)
		return d.Exponential("2", one), scale.Mul(restore).Exact()
	}
	// Where latency counts most, r is left unscaled, so that three sums and no product lead to it.
	d.Identity("2^x = scale (1 + r P(r)), where x = k/%v + r, scale = 2^(k/%[1]v).", n)
	k := d.X.Times(n).Exact().Nearest("k", "")
	r := d.X.Sub(k.Times(1/n).Exact().Named("step", fmt.Sprintf("k/%v", n))).Named("r", fmt.Sprintf("|r| <= 1/%v", 2*n))
	scale, _ := d.powerInRange(k, d.X)
	return scale.Add(d.grownIn(1, scale, r)), scale
}
