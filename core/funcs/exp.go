package funcs

import (
	"fmt"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/precise"
)

// By the Lindemann-Weierstrass theorem e^x, and any non-constant rational function of it, is exact
// only at 0. 2^x is exact at whole x. 10^x is too, at so few that they are left to the exceptions.
var (
	exp = &Function{
		Function: oracle.Exp, Meaning: "e^x", nearZero: levelsOff, saturates: true,
		describe: func(s *sketch) *kernel.Node { return s.describePower("e", ln2.Inverse()) },
	}
	exp2 = &Function{
		Function: oracle.Exp2, Meaning: "2^x", nearZero: levelsOff, saturates: true,
		describe: func(s *sketch) *kernel.Node {
			k, _ := s.splitPower(s.x, one)
			scale, restore := s.powerInRange(k, s.x)
			s.exactly(s.x.Nearest("whole", "").Equal(s.x), scale.Mul(restore).Exact(), "a power of two")
			return s.describePower("2", one)
		},
	}
	exp10 = &Function{
		Function: oracle.Exp10, Meaning: "10^x", nearZero: levelsOff, saturates: true,
		describe: func(s *sketch) *kernel.Node { return s.describePower("10", ln10.Div(ln2)) },
	}
	expm1 = &Function{
		Function: oracle.Expm1, Meaning: "e^x - 1", nearZero: followsX, saturates: true,
		describe: func(s *sketch) *kernel.Node {
			s.method("e^x - 1 = (scale - 1) + scale r P(r), where %s.", s.powerMethod("x log2(e)", "scale"))
			return s.powerMinusOne(ln2.Inverse())
		},
	}
	tanh = &Function{
		Function: oracle.Tanh, Meaning: "the hyperbolic tangent of x", nearZero: followsX, saturates: true,
		describe: func(s *sketch) *kernel.Node {
			s.method("tanh x = g/(g + 2), with g = e^2x - 1 = (scale - 1) + scale r P(r), where %s.", s.powerMethod("2x log2(e)", "scale"))
			g := s.powerMinusOne(ln2.Inverse().Times(2)).Named("g", "e^2x - 1")
			return g.Div(g.Plus(2))
		},
	}
	sigmoid = &Function{
		Function: oracle.Sigmoid, Meaning: "1/(1 + e^-x)", nearZero: levelsOff, saturates: true, describe: describeSigmoid,
	}
)

// splitPower returns a whole k and |r| <= 1/2 with x c N = k + r, where the table has N rows.
func (s *sketch) splitPower(x *kernel.Node, c precise.Real) (k, r *kernel.Node) {
	steps := c.Times(float64(s.rows()))
	z := x.Mul(s.Constant("steps", steps.Float(), fmt.Sprintf("%.9g steps of the table per unit", steps.Float()))).Named("z", "")
	k = z.Nearest("k", "")
	r = z.Sub(k)
	// In float32 the rounding of z would cost too many bits.
	if high, low := steps.Split(s.spareBits()); s.Float == kernel.F32 && low.Sign() != 0 {
		r = x.Mul(s.Constant("stepsHigh", high, "short enough for an exact product")).Exact().Sub(k).
			Add(x.Mul(s.Constant("stepsLow", low.Float(), "the rest")))
	}
	return k, r.Named("r", "|r| <= 1/2")
}

func (s *sketch) powerMethod(product, power string) string {
	if s.rows() == 1 {
		return fmt.Sprintf("%s = k + r, %s = 2^k", product, power)
	}
	return fmt.Sprintf("%[1]d %[2]s = k + r, %[3]s = 2^(k/%[1]d)", s.rows(), product, power)
}

// power returns 2^(k/N + extra), from the low bits of k. The whole part of k/N is added to the
// exponent field of a table entry.
func (s *sketch) power(k *kernel.Node, extra int) *kernel.Node {
	n, shift := s.rows(), s.fracBits()-s.shape.TableBits
	if n == 1 {
		return k.Shl(shift).Add(s.Number(format.Pow2(extra)).Bits()).FromBits()
	}
	doc := fmt.Sprintf("holds the bits of 2^(j/%d), less j<<%d, so that adding k<<%[2]d gives 2^(k/%[1]d).", n, shift)
	table := s.table(fmt.Sprint("powersOfTwo", n), doc, s.Word, n, func(j int) ([]uint64, string) {
		return []uint64{s.encode(one.Times(float64(j)/float64(n)).Exp2()) - uint64(j)<<shift}, fmt.Sprintf("2^(%d/%d)", j, n)
	})
	return s.Lookup(table, s.Row(k, n), 0).Add(k.Shl(shift)).Offset(int64(extra) << s.fracBits()).FromBits()
}

// powerInRange returns 2^(k/N) as a product whose first factor is a normal number. k has the sign of x.
func (s *sketch) powerInRange(k, x *kernel.Node) (scale, restore *kernel.Node) {
	steps := k.LowBits()
	restore = s.Number(1)
	if s.cramped() {
		const room = 16
		negative, offset := x.Less(s.Number(0)).Named("negative", ""), uint64(room*s.rows())
		steps = steps.Add(negative.Select(s.Int(offset), s.Int(-offset)))
		restore = negative.Select(s.Number(format.Pow2(-room)), s.Number(format.Pow2(room))).Named("restore", "")
	}
	return s.power(steps.Named("kBits", "k, in the low bits"), 0).Named("scale", ""), restore
}

// growth returns P(r), where r P(r) is 2^(r/N) - 1.
func (s *sketch) growth(r *kernel.Node) *kernel.Node {
	step := ln2.Over(float64(s.rows()))
	return s.polynomial(Spec{
		Name: "p", Formula: fmt.Sprintf("2^(r%s) - 1", over(float64(s.rows()))), Variable: "r", Low: -0.5, High: 0.5, Lead: 1,
		Exact: func(r precise.Real) precise.Real { return r.Mul(step).Expm1() },
	})(r)
}

// exponential returns 2^(x c).
func (s *sketch) exponential(x *kernel.Node, c precise.Real) *kernel.Node {
	k, r := s.splitPower(x, c)
	scale, restore := s.powerInRange(k, x)
	return scale.Add(scale.Mul(r).Mul(s.growth(r))).Mul(restore)
}

func (s *sketch) describePower(base string, log2Base precise.Real) *kernel.Node {
	s.method("%s^x = scale (1 + r P(r)), where %s.", base, s.powerMethod("x log2("+base+")", "scale"))
	return s.exponential(s.x, log2Base)
}

// powerMinusOne returns 2^(x c) - 1. Near 0 the scale is 1, so nothing cancels.
func (s *sketch) powerMinusOne(c precise.Real) *kernel.Node {
	extra := 0
	if s.cramped() {
		extra = -1 // work at half size, since the scale may reach 2^128
	}
	k, r := s.splitPower(s.x, c)
	scale := s.power(k.LowBits().Named("kBits", "k, in the low bits"), extra).Named("scale", "")
	return scale.Plus(-format.Pow2(extra)).Exact().Add(scale.Mul(r).Mul(s.growth(r))).Times(format.Pow2(-extra))
}

func describeSigmoid(s *sketch) *kernel.Node {
	// The function is 1/2 + x/4 - x³/48 + .... While the cubic term is below a quarter step of the
	// odd grid, an x/4 that lands on the grid leaves the result just inside it, toward 1/2.
	p := s.Target.Format.FracBits
	steps := s.x.Times(format.Pow2(p+1)).Exact().Named("quarterSteps", "x/4, in steps of the odd grid")
	small := s.abs.Less(s.Number(format.Pow2(-(p + 2) / 3)))
	inward := s.Number(format.Pow2(-p - 6)).FlipSign(s.x.Sign())
	s.exactly(small.And(steps.Nearest("whole", "").Equal(steps)), s.x.Times(0.25).Plus(0.5).Sub(inward), "1/2 + x/4, less a little")

	s.method("sigmoid x = 1/(1 + e^-x), with e^-x = scale (1 + r P(r)), where %s.", s.powerMethod("-x log2(e)", "scale"))
	if !s.cramped() {
		return s.Number(1).Div(s.exponential(s.x, ln2.Inverse().Neg()).Named("decay", "e^-x").Plus(1))
	}
	// e^-x may overflow, so negative x takes e^x/(1 + e^x).
	falling := s.Number(0).Sub(s.abs).Exact().Named("falling", "-|x|")
	decay := s.exponential(falling, ln2.Inverse()).Named("decay", "e^-|x|")
	return s.x.Less(s.Number(0)).Select(decay, s.Number(1)).Div(decay.Plus(1))
}
