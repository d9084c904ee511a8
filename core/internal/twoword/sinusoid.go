package twoword

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// Angle is a + r, where the sine and the cosine of a are known. They may be the hyperbolic ones.
type Angle struct {
	d          *Derivation
	sin, cos   Value
	hyperbolic bool
	// Steps is the multiple of the table's step that a hyperbolic a is.
	Steps *kernel.Node
	// floor is the Size of the reduction's own error, which does not shrink near a zero of the result.
	floor *kernel.Node
	// halfTurns, if not nil, is a sign bit to give each result.
	halfTurns *kernel.Node
	// r is Short. sin(r) = r + sinTail, and cos(r) = 1 + cosHead + cosTail. cosHead is nil where r is small.
	r, sinTail, cosHead, cosTail *kernel.Node
}

// LargestAngle is the limit of what ReduceAngle takes.
func (d *Derivation) LargestAngle() float64 { return math.Ldexp(1, d.Precision()*2/5-1) }

// Size returns that of a function of a circular angle. slope is the function's, or nil if that is at most 1.
func (a Angle) Size(v Value, slope *kernel.Node) *kernel.Node {
	byArgument := func(size *kernel.Node) *kernel.Node {
		if slope == nil {
			return size
		}
		return size.Mul(slope)
	}
	if d := a.d; d.HasShortWords() && a.cosHead != nil { // the tail of sin(r) then makes most of the error
		return byArgument(d.Tapered(v, math.Ldexp(2, -d.tableBits(8))).Add(a.floor))
	}
	return v.High.Abs().Add(byArgument(a.floor))
}

// ReduceAngle reduces an angle in radians. A long table spans a whole turn, and a short one half of that. If
// sharp is set, or the table is short, r²/2 goes into the high word too.
func (d *Derivation) ReduceAngle(x *kernel.Node, sharp bool) Angle {
	halfBits := d.tableBits(8)
	s := step{pi.Scale(-halfBits), fmt.Sprint("π/", 1<<halfBits), d.LargestAngle()}
	k, kBits := d.count(x, s)
	share := map[bool]float64{true: 0x1p-4, false: 0x1p-2}[d.HasShortWords()]
	floor := x.Abs().Times(share / d.LargestAngle())
	return d.tabulatedAngle(kBits, halfBits, floor).expanded(d.less(Word(x), k, s), s, sharp)
}

// tabulatedAngle returns so many steps of an angle, where 2^halfBits steps are half a turn.
func (d *Derivation) tabulatedAngle(kBits *kernel.Node, halfBits int, floor *kernel.Node) Angle {
	steps := 1 << halfBits
	sine := func(j int) []float64 {
		head, rest := precise.Of(float64(j)).Scale(-halfBits).Sinpi().Split(uint(d.entryBits()))
		return []float64{head, d.rounded(rest)}
	}
	a := Angle{d: d, floor: floor}
	entry := func(name string, t *kernel.Table, index *kernel.Node, column int) Value {
		row := d.row(index, t).Named(name+"Row", "")
		return Value{High: d.Lookup(t, row, column), Low: d.Lookup(t, row, column+1)}.named(name)
	}
	if d.permutes() {
		table := d.newTable("sinesAndCosines", "holds sin(a) and cos(a), in two words.", steps, func(j int) ([]float64, string) {
			return append(sine(j), sine(j+steps/2)...), ""
		})
		a.sin, a.cos = entry("sin", table, kBits, 0), entry("cos", table, kBits, 2)
		a.halfTurns = kBits.Shr(halfBits).Shl(d.Word.Width()-1).Named("halfTurns", "the sign")
	} else {
		table := d.newTable("sines", fmt.Sprintf("holds sin(jπ/%d), in two words.", steps), 2*steps,
			func(j int) ([]float64, string) { return sine(j), fmt.Sprint("j = ", j) })
		a.sin, a.cos = entry("sin", table, kBits, 0), entry("cos", table, kBits.Offset(int64(steps/2)), 0)
	}

	d.Method += fmt.Sprintf("x = a + r, where a is a multiple of π/%d whose sine and cosine come from a table.", steps)
	return a
}

// ReduceHyperbolic reduces a hyperbolic angle from 0 up to LargestHyperbolic. Its functions lack a power of two, which is
// the path's Scale.
func (d *Derivation) ReduceHyperbolic(x *kernel.Node) Angle {
	tableBits := d.tableBits(7)
	rows := 1 << tableBits
	s := step{ln2.Scale(-tableBits), fmt.Sprint("log(2)/", rows), d.LargestHyperbolic()}
	k, kBits := d.count(x, s)
	d.Scale = kBits.Shr(tableBits).Shl(d.Float.FracBits()).Named("scale", "e, in the exponent field")
	table := d.newTable(fmt.Sprint("powersUpAndDown", rows), fmt.Sprintf("holds half of 2^(j/%d) and of 2^(-j/%[1]d), in two words.", rows),
		rows, func(j int) (cells []float64, note string) {
			for _, sign := range []float64{1, -1} {
				head, rest := precise.Of(sign * float64(j)).Scale(-tableBits).Exp2().Scale(-1).Split(uint(d.entryBits()))
				cells = append(cells, head, d.rounded(rest))
			}
			return cells, fmt.Sprint("j = ", j)
		})
	j, shrink := d.row(kBits, table).Named("j", ""), d.Number(1).Bits().Sub(d.Scale.Shl(1)).FromBits().Named("shrink", "2^-2e")
	up := Value{High: d.Lookup(table, j, 0), Low: d.Lookup(table, j, 1)}.named("up")
	down := Value{High: d.Exactly(d.Lookup(table, j, 2).Mul(shrink)), Low: d.Lookup(table, j, 3).Mul(shrink)}.named("down")
	d.Method += fmt.Sprintf("|x| = a + r, where a is a multiple of log(2)/%d. A table gives e^a and e^-a, and so sinh(a) and cosh(a).", rows)
	return Angle{
		d: d, hyperbolic: true, Steps: k,
		sin: d.Difference("sinh", up.High, down.High).PlusSmall(up.Low.Sub(down.Low)).named("sinh"),
		cos: d.Sum("cosh", up.High, down.High).PlusSmall(up.Low.Add(down.Low)).named("cosh"),
	}.expanded(d.less(Word(x), k, s), s, false)
}

// LargestHyperbolic is the limit of what ReduceHyperbolic takes. Up to there, no step underflows.
func (d *Derivation) LargestHyperbolic() float64 {
	return math.Ldexp(1, math.Ilogb(float64(d.Float.Bias()))-1)
}

// expanded returns the angle with the sine and the cosine of what a reduction has left.
func (a Angle) expanded(reduced Value, s step, sharp bool) Angle {
	d, sign, suffix := a.d, -1.0, ""
	if a.hyperbolic {
		sign, suffix = 1, "h"
	}
	r := d.Short("r", reduced.named("reduced"))
	whole := r.Total().Named("r", "")
	square := whole.Mul(whole).Named("square", "")
	fourth := square.Mul(square).Named("fourth", "")
	series := func(name, formula string, lead int) *kernel.Node {
		return d.polynomial(derive.Series{
			Spec: derive.Spec{
				Name: name, Formula: formula + suffix + "(r)", Variable: "r", Low: -s.reach(), High: s.reach(), Lead: lead, Even: true,
			},
			Coefficient: func(n int) precise.Real {
				return derive.ExponentialTerm(one, 2*n+lead).Times([]float64{1, sign}[(n+lead/2)%2])
			},
		}, square, fourth)
	}
	a.r, a.sinTail = r.High, r.Low.Add(whole.Mul(square).Mul(series("p", "sin", 3))).Named("sinTail", "")
	if sharp || d.permutes() {
		half := d.Short("cosHead", d.product("halfSquare", Word(r.High.Times(sign/2)), Word(r.High)))
		a.cosHead = half.High
		a.cosTail = half.Low.Add(r.Low.Times(sign / 2).Mul(r.High.Add(whole))).Add(fourth.Mul(series("q", "cos", 4)))
	} else {
		a.cosTail = square.Mul(series("q", "cos", 2))
	}
	a.cosTail.Named("cosTail", "")
	return a
}

// turned returns f cos(r) + slope sin(r), or with rising false f cos(r) - slope sin(r).
func (a Angle) turned(name string, f, slope Value, rising bool) Value {
	d, combine := a.d, (*kernel.Node).Add
	if !rising {
		combine = (*kernel.Node).Sub
	}
	if a.hyperbolic {
		slope = d.Short("slope", slope)
	}
	step := d.ExactProduct(name+"Step", slope.High, a.r)
	high := combine(f.High, step.High).Named(name+"Start", "")
	v := Value{High: high, Low: combine(d.Exactly(f.High.Sub(high)), step.High)}
	small := combine(f.Low, plus(step.Low, slope.Low.Mul(a.r.Add(a.sinTail).Named("sinOfR", ""))))
	if a.cosHead != nil {
		v = d.AddProduct(name+"Bent", v.High, f.High, a.cosHead).PlusSmall(v.Low)
		small = small.Add(f.Low.Mul(a.cosHead))
	}
	return v.PlusSmall(combine(small, slope.High.Mul(a.sinTail)).Add(f.Total().Mul(a.cosTail))).named(name)
}

func (a Angle) signed(v Value) Value {
	if a.halfTurns == nil {
		return v
	}
	return v.flipped(a.halfTurns)
}

// Sin returns the sine.
func (a Angle) Sin() Value { return a.signed(a.turned("sine", a.sin, a.cos, true)) }

// Cos returns the cosine.
func (a Angle) Cos() Value { return a.signed(a.turned("cosine", a.cos, a.sin, a.hyperbolic)) }

// Tan returns the tangent. It leaves out the inputs that are very near a pole.
func (a Angle) Tan() Value {
	d, cosine := a.d, a.turned("cosine", a.cos, a.sin, false)
	cosine.total = cosine.Total().Named("cosine", "")
	d.UnlessLate(cosine.total.Abs().Less(d.Number(1 / d.LargestAngle())))
	return d.Quotient("tangent", a.turned("sine", a.sin, a.cos, true), cosine)
}
