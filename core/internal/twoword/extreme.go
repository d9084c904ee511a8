package twoword

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/internal/bound"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// This file has what a path needs at the ends of the range. It moves its arguments away from them by an exact scaling.
// X and Y are then the scaled arguments, and the bound knows only those.

// inExponent returns the word that adds e to an exponent field.
func (d *Derivation) inExponent(e int) *kernel.Node { return d.Int(uint64(e) << d.Float.FracBits()) }

// FarBinades is a scaling that takes any argument near an end of the range well within it. Three divides it.
func (d *Derivation) FarBinades() int { return min(d.Float.Bias()*2/9, 2*d.RootReach()/3) * 3 }

// lifted returns x 2^e, for a positive e. No subnormal number is multiplied, which some processors are slow to do.
func (d *Derivation) lifted(x *kernel.Node, e int) *kernel.Node {
	base := d.Number(math.Ldexp(1, e+1-d.Float.Bias())).Bits()
	field := d.Float.Encode(math.Inf(1))
	fromSubnormal := x.Bits().Mask(^field).Or(base).FromBits().Sub(x.Sign().Or(base).FromBits())
	return x.Bits().NoneOf(d.Int(field)).Select(fromSubnormal, x.Bits().Add(d.inExponent(e)).FromBits())
}

// Replace makes a step the argument that the path is bounded on. exact gives the result from it, before any Rescale. It is
// nil in a path that has TimesY.
func (d *Derivation) Replace(x *kernel.Node, exact func(m bound.Reals, x bound.Real) bound.Real) {
	d.X, d.argument = x, x
	if exact != nil {
		d.exact = func(m bound.Reals) bound.Real { return exact(m, m.Value(d.argument)) }
	}
}

// Argument returns what the path is bounded on: X, or its Magnitude.
func (d *Derivation) Argument() *kernel.Node { return d.argument }

// Tiny serves each X that is not 0 and is below 2^high in magnitude, and returns it times 2^FarBinades. The path must go on
// to Replace, and then to ScaledBinades.
func (d *Derivation) Tiny(high int, isSigned bool) *kernel.Node {
	d.Outside = append(d.Outside, d.outsideRange("tiny", d.X, 0, math.Ldexp(1, high), isSigned))
	d.scaledLow, d.scaledHigh = d.FarBinades()+2-d.Float.Bias()-d.Precision(), d.FarBinades()+high
	if d.Vector && !isSigned {
		d.Outside = append(d.Outside, d.X.Less(d.Number(0)))
	}
	return d.lifted(d.X, d.FarBinades()).Named("lifted", fmt.Sprint("x 2^", d.FarBinades()))
}

// Huge is the same for each positive X from 2^low up, which it returns over 2^FarBinades.
func (d *Derivation) Huge(low int) *kernel.Node {
	d.Outside = append(d.Outside, d.outsideRange("huge", d.X, math.Ldexp(1, low), math.Inf(1), false))
	d.scaledLow, d.scaledHigh = low-d.FarBinades(), d.Float.Bias()+1-d.FarBinades()
	return d.X.Times(math.Ldexp(1, -d.FarBinades())).Named("lowered", fmt.Sprint("x/2^", d.FarBinades()))
}

// ScaledBinades covers the magnitudes that Tiny or Huge can return.
func (d *Derivation) ScaledBinades() {
	limits := d.Limits // which are of the argument as it was given
	d.Binades(d.scaledLow, d.scaledHigh)
	d.Limits = limits
}

// RescaleBy says that the result is to be multiplied by 2^e, after which it may overflow or be subnormal.
func (d *Derivation) RescaleBy(e int) { d.Rescale, d.AnyResult = d.inExponent(e), true }

// Moderate scales the arguments alike, if the greater magnitude is far from 1. It is for a function whose result is then
// scaled by a power of that factor: by its cube root for a degree of 1/3.
func (d *Derivation) Moderate(degree float64) {
	e, limit := min(d.FarBinades(), 2*d.squareReach()/3*3), math.Ldexp(1, d.squareReach()-1)
	size := d.X.Abs()
	if d.Y != nil {
		size = d.Ordered(d.X, d.Y).High
	}
	small, large := size.Less(d.Number(1/limit)).Named("small", ""), d.Number(limit).Less(size).Named("large", "")
	moderated := func(v *kernel.Node) *kernel.Node {
		lowered := large.Select(v, d.Number(0)).Times(math.Ldexp(1, -e))
		return small.Select(d.lifted(v, e), large.Select(lowered, v)).Named(v.Name+"Scaled", "")
	}
	if d.X = moderated(d.X); d.Y != nil {
		d.Y = moderated(d.Y)
	}
	if d.argument, e = d.X, int(math.Round(float64(e)*degree)); e != 0 {
		d.Rescale = small.Select(d.inExponent(-e), large.Select(d.inExponent(e), d.Int(0))).Named("rescale", "")
	}
	d.AnyResult = degree >= 1
	d.Says("This path first scales an argument that is far from 1.")
}

// LogOverPower returns the exact logarithm of x/2^e.
func LogOverPower(m bound.Reals, x bound.Real, e int) bound.Real {
	return x.Log().Sub(m.Constant(ln2.Times(float64(e))))
}

// Nearly returns a value that is within a relative distance of v.
func Nearly(m bound.Reals, v bound.Real, distance float64) bound.Real {
	return v.Mul(m.Constant(precise.Of(1)).Within(distance))
}

// ExponentOfResult returns the word that belongs in the exponent field of the Result, or nil.
func (p *Path) ExponentOfResult() *kernel.Node { return plus(p.Scale, p.Rescale) }
