package derive

import (
	"fmt"

	"github.com/oddmath/oddmath/core/internal/formula"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// This file applies the reductions to values that a formula has computed.

// multiple returns v k as a sum of falling terms. If v may be as short as an input, the first is then exact.
func (c *composer) multiple(v *kernel.Node, k precise.Real, mayBeShort bool) angle {
	rough := v.Mul(c.number(k, fmt.Sprintf("%.9g steps per unit", k.Float()))).MayBeExact()
	high, low := k.Split(c.spareBits())
	if !mayBeShort || low.Sign() == 0 {
		return angle{rough, []*kernel.Node{rough}}
	}
	return angle{rough, []*kernel.Node{
		v.Mul(c.number(precise.Of(high), "its leading bits, whose product with a short number is exact")).MayBeExact(),
		v.Mul(c.number(low, "the rest")),
	}}
}

// exponent returns u log2Base, in steps of the table. It is clamped where the power would leave the arithmetic's range.
func (c *composer) exponent(u *formula.Expr, log2Base precise.Real) angle {
	most := map[kernel.Type]float64{kernel.F64: 400, kernel.F32: 120}[c.Float]
	k, rest := c.factor(u)
	if k = k.Mul(log2Base); k.Sign() == 0 {
		c.fail()
		k = one
	}
	limit := k.Abs().Inverse().Times(most).WithBits(8)
	v := c.greater(c.lesser(c.value(rest), c.number(limit, "")), c.number(limit.Neg(), "")).Named("clamped", "")
	return c.multiple(v, k.Times(float64(c.Rows())), c.Float == kernel.F32 || c.isScalarAndWide())
}

// isScalarAndWide reports whether the kernel needs nearly all the bits of float64.
func (c *composer) isScalarAndWide() bool { return !c.Vector && c.Target.Format.FracBits >= 16 }

// withTable does some work with the table of powers, where that pays.
func (c *composer) withTable(work func() *kernel.Node) *kernel.Node {
	const tableBits = 6
	defer func(before int) { c.shape.TableBits = before }(c.shape.TableBits)
	if c.isScalarAndWide() {
		c.shape.TableBits = tableBits
	}
	return work()
}

// powerOfTwo returns 2^(z/N) less 0 or 1.
func (c *composer) powerOfTwo(z angle, less float64) (y *kernel.Node) {
	inScope(c.Builder, map[bool]string{true: "Power", false: "TabledPower"}[c.Rows() == 1], func() {
		k, r := z.Reduce(0)
		scale := c.PowerFromBits(k.LowBits().Named("kBits", "k, in the low bits"), 0).Named("scale", "")
		y = scale.Sub(c.Number(less)).MayBeExact().Add(c.grown(scale, r))
	})
	return y
}

func (c *composer) exponential(u *formula.Expr, log2Base precise.Real) *kernel.Node {
	_, rest := c.factor(u)
	c.value(rest) // now, so that its own reductions have no table
	return c.withTable(func() *kernel.Node { return c.powerOfTwo(c.exponent(u, log2Base), 0) })
}

func (c *composer) exponentialMinusOne(u *formula.Expr) *kernel.Node {
	return c.powerOfTwo(c.exponent(u, ln2.Inverse()), 1)
}

// split takes addend + u apart, where the addend is 0 or 1.
func (c *composer) split(addend float64, u *kernel.Node) Binade {
	if addend == 0 {
		return c.SplitComputed(0, u, u, c.Int(0))
	}
	return c.SplitComputed(addend, u, u.Plus(addend).MayBeExact(), c.Int(0))
}

func (c *composer) logarithm(u Binade, name string, lnBase precise.Real) (y *kernel.Node) {
	inScope(c.Builder, kernel.Capital(name), func() { y = c.Logarithm(u, name, "u", lnBase) })
	return y
}

// constantPower returns u^a = 2^(a e + a log2 m). The first product is kept in two terms, as it may be large.
func (c *composer) constantPower(u *kernel.Node, a precise.Real) *kernel.Node {
	split := c.split(0, u)
	e := split.E
	split.E = c.Number(0)
	fraction := c.logarithm(split, "log2", ln2).Named("logOfM", "")
	return c.withTable(func() *kernel.Node {
		steps := a.Times(float64(c.Rows()))
		z, rest := c.multiple(e, steps, true), fraction.Mul(c.number(steps, "the exponent, in steps"))
		return c.powerOfTwo(angle{z.rough.Add(rest), append(z.terms, rest)}, 0)
	})
}

// sinusoidOf serves sin, cos, sinpi and cospi.
func (c *composer) sinusoidOf(name string, u *formula.Expr) (y *kernel.Node) {
	k, rest := c.factor(u)
	v, inRadians := c.value(rest), len(name) == len("sin")
	turns := c.multiple(v, k, true)
	if inRadians {
		turns = c.multiple(v, k.Div(pi), true)
	}
	limit := farLimit(c.Builder, c.Target.Format)
	isShort := v == c.X && k.Big().MinPrec() == 1
	if c.far && inRadians && isShort && limit <= c.Target.Format.Grid().Largest() {
		x := c.X
		c.setInput(x.Mul(c.number(k, "")).MayBeExact())
		turns = c.farAngle(limit)
		c.setInput(x)
	}
	zero := c.Number(0)
	inScope(c.Builder, kernel.Capital(name[:len("sin")]), func() {
		if name[0] == 'c' {
			y = c.Cosine("u")(turns)
		} else {
			y, zero = c.Sine("u")(turns), turns.rough.Times(0)
		}
	})
	if inRadians {
		return y
	}
	return y.Named("sinusoid", "").Equal(c.Number(0)).Select(zero, y)
}

type (
	arctangentKey   struct{}
	gaussianTailKey struct{}
)

func (c *composer) arctangent(u *kernel.Node) *kernel.Node {
	a, unit := u.Abs(), c.Number(1)
	t := c.lesser(a, unit).Div(c.greater(a, unit)).Named("tangent", "at most 1")
	arc := t.Mul(c.Polynomial(Spec{
		Key: arctangentKey{}, Name: "p", Formula: "atan(t)", Variable: "tangent", High: 1, Lead: 1, Even: true, Centred: true,
		Exact: precise.Real.Atan,
	})(t)).Named("arc", "")
	return unit.Less(a).Select(c.number(pi.Scale(-1), "π/2").Sub(arc), arc).FlipSign(u.Sign())
}

// complementaryError is erfc a = e^(-a²) w Q(w), where w = 1/(a + 3), and erfc(-a) = 2 - erfc a.
func (c *composer) complementaryError(u *kernel.Node) *kernel.Node {
	const middle = 3
	reach := map[kernel.Type]float64{kernel.F64: 12, kernel.F32: 9}[c.Float]
	a := c.lesser(u.Abs(), c.Number(reach)).Named("distance", "")
	w := c.Number(1).Div(a.Plus(middle)).Named("w", "")
	spec := GaussianQuotient(precise.Real.Erfc, one, middle, reach)
	spec.Key, spec.Name, spec.Formula, spec.Centred = gaussianTailKey{}, "p", "erfc(a)/(e^(-a²) w)", true
	q := c.Polynomial(spec)(w)
	tail := c.withTable(func() *kernel.Node {
		return c.powerOfTwo(c.multiple(a.Mul(a).MayBeExact(), ln2.Inverse().Times(-float64(c.Rows())), false), 0)
	}).Mul(w).Mul(q).Named("tail", "")
	return u.Less(c.Number(0)).Select(c.Number(2).Sub(tail), tail)
}
