package twoword

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/internal/bound"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/internal/taylor"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// Logarithm is log(x) = base + log(1 + R), for an R that is exact and at most Reach in magnitude.
type Logarithm struct {
	d     *Derivation
	base  Value
	R     *kernel.Node
	Reach float64
}

// onGridOf returns v, cut in two at a place.
func (d *Derivation) onGridOf(v precise.Real, fractionBits int) []float64 {
	head := math.Ldexp(math.Round(v.Scale(fractionBits).Float()), -fractionBits)
	return []float64{head, d.rounded(v.Plus(-head))}
}

// ReduceLog writes a positive normal x as 2^e c (1 + R). Each 1/c is so short that R is exact, and the heads of e log(2)
// and log(c) so short that their sum is. If long is set, the table is long even where a short one is quicker to read.
func (d *Derivation) ReduceLog(x *kernel.Node, long bool) Logarithm {
	return d.ReduceLogOver(x, 0, long)
}

// ReduceLogOver is ReduceLog for x/2^lift.
func (d *Derivation) ReduceLogOver(x *kernel.Node, lift int, long bool) Logarithm {
	tableBits := d.tableBits(8)
	if long {
		tableBits = 8 - d.shape.Halvings
	}
	rows, fracBits := 1<<tableBits, d.Float.FracBits()
	gridBits, cellBits := d.Precision()-(d.Word.Width()-fracBits-1), fracBits-tableBits

	// The cells divide the patterns from about √½ to √2 equally, and 1 is in the middle of one.
	unity := d.Number(1).Bits().Value
	start := unity - uint64(rows*5/8)<<cellBits + 1<<(cellBits-1)
	l := Logarithm{d: d}
	table := d.newTable(fmt.Sprint("logsOfPoints", rows), "holds 1/c, and log(c) in two words.", rows,
		func(j int) ([]float64, string) {
			low, high := d.Float.Decode(start+uint64(j)<<cellBits), d.Float.Decode(start+uint64(j+1)<<cellBits)
			inverse, _ := precise.Of(low + high).Inverse().Scale(1).Split(uint(tableBits + 1))
			if low < 1 && high > 1 {
				inverse = 1
			}
			l.Reach = max(l.Reach, 1-float64(low*inverse), float64(high*inverse)-1)
			return append([]float64{inverse}, d.onGridOf(precise.Of(inverse).Log().Neg(), gridBits)...),
				fmt.Sprintf("m from %.5f", low)
		})

	moved := x.Bits().Add(d.IntConstant("cellOffset", unity-start, "the bits of 1, less those of the least m")).Named("moved", "")
	e := moved.Shr(fracBits).ToFloat(d.Float.Bias()+lift).Named("e", "")
	j := d.row(moved.Shr(cellBits), table).Named("j", "")
	mBits := moved.Mask(1<<fracBits-1).Add(d.IntConstant("leastM", start, "the bits of the least m")).Named("mBits", "")
	m, inverse := mBits.FromBits().Named("m", "x/2^e"), d.Lookup(table, j, 0).Named("inverse", "")
	if d.Vector {
		l.R = m.Mul(inverse).Plus(-1)
	} else {
		head := d.Head(m, d.Precision()-tableBits-1)
		head.Named("mHigh", "")
		l.R = d.Exactly(d.Exactly(head.Mul(inverse)).Plus(-1)).Add(d.Exactly(d.Exactly(m.Sub(head)).Mul(inverse)))
	}
	d.Exactly(l.R).Named("r", "m/c - 1, exactly")

	logOfTwo := d.onGridOf(ln2, gridBits)
	l.base = Value{
		High: d.Exactly(d.Lookup(table, j, 1).Add(d.Exactly(e.Mul(d.Constant("ln2High", logOfTwo[0], "log(2), cut short"))))),
		Low:  d.Lookup(table, j, 2).Add(e.Mul(d.Constant("ln2Low", logOfTwo[1], "the rest"))),
	}.named("base")
	d.Says(fmt.Sprintf("log(x) = e log(2) + log(c) + log(1 + r), where x = 2^e c (1 + r) and c is one of %d points.", rows))
	return l
}

// Log returns the Precise logarithm of a positive normal x, as a part that is bounded on its own.
func (d *Derivation) Log(name string, x *kernel.Node) (v Value, knee float64) {
	l := d.ReduceLog(x, false)
	v, bias := l.Precise().named(name), d.Float.Bias()
	ends := []int{1 - bias, bias + 1}
	if d.HasShortWords() { // where the error grows much with the exponent, which must not count against a moderate x
		ends = []int{1 - bias, -8, 8, bias + 1}
	}
	var regions []bound.Region
	for i, high := range ends[1:] {
		regions = append(regions, bound.Binades(x, d.Precision(), ends[i], high)...)
	}
	d.parts = append(d.parts, part{
		Value: v, function: "log", argument: x, exact: bound.Real.Log, size: d.Tapered(v, l.Reach).Plus(math.Ldexp(1, -2*d.Precision())),
		domain: taylor.Interval{Low: math.Ldexp(1, 1-bias), High: d.upTo(0, math.Inf(1)).High}, regions: regions,
	})
	return v, l.Reach
}

// LogOf is Log for a value whose low word is about a last place of its high one.
func (d *Derivation) LogOf(v Value) (_ Value, knee float64) {
	logarithm, knee := d.Log("log", v.High)
	return logarithm.PlusSmall(v.Low.Div(v.High)), knee
}

// LogNearOne is the Logarithm of 1 + r.
func (d *Derivation) LogNearOne(r *kernel.Node, reach float64) Logarithm {
	return Logarithm{d: d, R: r, Reach: reach}
}

// start returns base + R.
func (l Logarithm) start() Value {
	if l.base.High == nil {
		return Word(l.R)
	}
	return l.d.Sum("start", l.base.High, l.R).PlusSmall(l.base.Low)
}

// series returns log(1 + R) less its terms below the power lead, over R to that power.
func (l Logarithm) series(lead int, square *kernel.Node) *kernel.Node {
	return l.d.polynomial(derive.Series{
		Spec:        derive.Spec{Name: "p", Formula: "log(1 + r)", Variable: "r", Low: -l.Reach, High: l.Reach, Lead: lead},
		Coefficient: func(n int) precise.Real { return one.Over(float64((n + lead) * ((n+lead)%2*2 - 1))) },
	}, l.R, square)
}

// Quick returns the logarithm with only R in the high word. Its error is about a last place of R².
func (l Logarithm) Quick() Value {
	square := l.R.Mul(l.R).Named("square", "")
	return l.start().PlusSmall(square.Mul(l.series(2, square)))
}

// Precise has R²/2 there too. Its error is about a last place of R³.
func (l Logarithm) Precise() Value {
	d, square, start := l.d, l.R.Mul(l.R).Named("square", ""), l.start()
	r := d.Short("r", Word(l.R))
	v := d.AddProduct("high", start.High, r.High.Times(-0.5), r.High).PlusSmall(start.Low)
	if r.Low != nil {
		v = v.PlusSmall(r.Low.Times(-0.5).Mul(r.High.Add(l.R)))
	}
	return v.PlusSmall(square.Mul(l.R).Mul(l.series(3, square)))
}

// InBase returns a natural logarithm in another base.
func (d *Derivation) InBase(v Value, b Base) Value {
	if b.IsNatural() {
		return v
	}
	return d.Times(v.named("natural"), "perNatural", b.Log.Inverse(), "1/log("+b.Symbol+")")
}

// SizeInBase adds to a Size the share of the product in InBase, whose result is v. In scalar code its error follows v.
func (d *Derivation) SizeInBase(size *kernel.Node, v Value, b Base) *kernel.Node {
	if b.IsNatural() || d.Vector {
		return size
	}
	return v.addedTo(size, math.Ldexp(1, 4-d.Precision()/3))
}
