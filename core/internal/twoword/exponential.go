package twoword

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

var (
	one     = precise.Of(1)
	ln2, pi = precise.Ln2(precise.DefaultBits), precise.Pi(precise.DefaultBits)
)

// Base is that of a power or a logarithm.
type Base struct {
	Symbol string
	Log    precise.Real
}

// IsNatural reports whether it is e.
func (b Base) IsNatural() bool { return b.Log.Float() == 1 }

// NormalPowers returns a whole number below which |x| keeps base^x normal.
func (d *Derivation) NormalPowers(b Base) float64 {
	return math.Floor(ln2.Times(float64(d.Float.Bias()) - 1.25).Div(b.Log).Float())
}

// PowerLimit is that of |x| in a Power. With AnyResult, it is well past the last result that is not 0 or infinite.
func (d *Derivation) PowerLimit(b Base) float64 {
	if d.AnyResult {
		return d.NormalPowers(b) * 1.25
	}
	return d.NormalPowers(b)
}

// power is t (1 + r + tail), times the power of two in the path's Scale. t and r are Short.
type power struct{ t, r, tail *kernel.Node }

// reducePower writes base^x as a power. If onGrid is set, scalar code cuts r at a fixed place, so that t + t r is exact.
// Otherwise r keeps its relative accuracy.
func (d *Derivation) reducePower(x Value, b Base, onGrid bool) power {
	tableBits := d.tableBits(8)
	rows := 1 << tableBits
	s := step{ln2.Div(b.Log).Scale(-tableBits), fmt.Sprintf("log(2)/(%d log(%s))", rows, b.Symbol), d.PowerLimit(b)}
	estimate := x.Total()
	if d.Vector { // where the low word is below the high one's last place
		estimate = x.High
	}
	k, kBits := d.count(estimate, s)
	d.Scale = kBits.Shr(tableBits).Shl(d.Float.FracBits()).Named("scale", "e, in the exponent field")

	// Each t is short, and the logarithm of what that leaves out joins the reduced argument.
	table := d.newTable(fmt.Sprint("powersOfTwo", rows), fmt.Sprintf("holds t, which is 2^(j/%d) cut short, and "+
		"log(2^(j/%[1]d)/t).", rows), rows, func(j int) ([]float64, string) {
		exact := precise.Of(float64(j)).Scale(-tableBits).Exp2()
		head, _ := exact.Split(uint(d.entryBits()))
		return []float64{head, d.rounded(exact.Over(head).Log())}, fmt.Sprint("j = ", j)
	})
	j := d.row(kBits, table).Named("j", "")
	t, excess := d.Lookup(table, j, 0).Named("t", ""), d.Lookup(table, j, 1)

	var r Value
	switch gridBits := d.halfBits() * 3 / 4; {
	case b.IsNatural() && onGrid && d.cutsFactors():
		r = d.onGrid("r", d.less(x.PlusSmall(excess), k, s).named("reduced"), d.halfBits())
	case b.IsNatural():
		r = d.Short("r", d.less(x.PlusSmall(excess), k, s).named("reduced"))
	case !d.cutsFactors():
		r = d.Times(d.less(x, k, s).named("f"), "logOfBase", b.Log, "log("+b.Symbol+")").PlusSmall(excess)
	default:
		f := d.onGrid("f", d.less(x, k, s), gridBits)
		if _, rest := s.Split(1); rest.Sign() == 0 { // a multiple of the step is on the grid too
			f = d.less(d.onGrid("x", x, gridBits), k, s).named("f")
		}
		factorBits := d.halfBits() - gridBits + math.Ilogb(b.Log.Float()) + 1
		r = d.product("r", f, d.constant("logOfBase", b.Log, factorBits, "log("+b.Symbol+")")).PlusSmall(excess)
	}

	whole, reach := r.Total().Named("r", ""), float64(s.reach()*b.Log.Float())
	square := whole.Mul(whole).Named("square", "")
	q := d.exponentialSeries(2, whole, square, reach)
	d.Method += fmt.Sprintf("The power is 2^e t e^r, where t is one of %d short numbers from 1 up to 2.", rows)
	return power{t, r.High, r.Low.Add(square.Mul(q)).Named("tail", "")}
}

// exponentialSeries returns e^r less its terms below the power lead, over r to that power.
func (d *Derivation) exponentialSeries(lead int, r, square *kernel.Node, reach float64) *kernel.Node {
	return d.polynomial(derive.Series{
		Spec:        derive.Spec{Name: "q", Formula: "e^r", Variable: "r", Low: -reach, High: reach, Lead: lead},
		Coefficient: func(n int) precise.Real { return derive.ExponentialTerm(one, n+lead) },
	}, r, square)
}

// Power returns base^x, less its power of two, which is the path's Scale. |x| is below the PowerLimit.
func (d *Derivation) Power(x Value, b Base) Value {
	p := d.reducePower(x, b, true)
	return d.addShortProduct("high", p.t, p.t, p.r).PlusSmall(p.t.Mul(p.tail))
}

// PowerLessOne is Power for base^x - 1. It also returns the magnitude below which its error shrinks with it.
func (d *Derivation) PowerLessOne(x Value, b Base) (v Value, knee float64) {
	const shift = 6 // puts 2^-e on a grid where it is a multiple of t's last place
	p := d.reducePower(x, b, false)
	unit := d.Number(1).Bits().Sub(d.Scale).FromBits().Named("unit", "2^-e")
	head := d.Number(shift).Sub(unit.Plus(shift)).Named("minusUnit", "or 0, where that is below the grid")
	start := d.Sum("start", head, p.t)
	v = d.AddProduct("high", start.High, p.t, p.r)
	return v.PlusSmall(start.Low.Sub(unit.Add(head))).PlusSmall(p.t.Mul(p.tail)), math.Ldexp(1, -d.tableBits(8)-1)
}

// SmallPowerLessOne returns e^r - 1 for an r within some reach of 0, with no table. Its error is about a last place of r³.
func (d *Derivation) SmallPowerLessOne(r *kernel.Node, reach float64) Value {
	short, square := d.Cut("r", Word(r)), r.Mul(r).Named("square", "")
	v := d.AddProduct("high", r, short.High.Times(0.5), short.High).PlusSmall(short.Low.Times(0.5).Mul(short.High.Add(r)))
	return v.PlusSmall(square.Mul(r).Mul(d.exponentialSeries(3, r, square, reach)))
}
