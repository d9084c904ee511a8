package funcs

import (
	"fmt"
	"math"
	"math/big"
	"sort"
	"sync"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

var (
	logSeries = sync.OnceValue(func() *kernel.Table {
		return derive.FractionSeries("logSeries",
			"holds log2(e)/(4n + 2), the coefficients of log2((1 + s)/(1 - s))/4s in s².", 0.0295,
			func(n int) precise.Real { return ln2.Times(float64(4*n + 2)).Inverse() })
	})
	powerSeries = sync.OnceValue(func() *kernel.Table {
		return derive.FractionSeries("powerSeries", "holds log(2)^n/2n!, the coefficients of 2^f/2.", 1,
			func(n int) precise.Real { return derive.ExponentialTerm(ln2, n).Scale(-1) })
	})
)

// accuratePower takes a positive x. In units of 2^-128: the logarithm, which is at least 0.18, is off
// by under 12, and its product with y, which is at least 0.09, by under 15. So a t below 152 is off
// by under 2^-113.4, and by 2^-115 more once cut. The series for 2^f adds under 2^-120, which leaves
// a relative error below 2^-113.
func accuratePower(d *derive.Binary) kernel.Block {
	x, y := d.First, d.Second
	m, field := d.Unpack("x", x.Bits())
	above := d.Long(uint64(math.Floor(math.Sqrt2*(1<<23)))).Sub(m).Shr(63).Named("above", "1 if m is above √2")
	unit, e := d.Long(1<<23).ShiftLeft(above).Named("unit", ""), field.Add(above).Named("e", "x = 2^e m/unit")
	distance, total := m.Max(unit).Sub(m.Min(unit)).Named("distance", ""), m.Add(unit).Named("total", "")
	lift := distance.LeadingZeros().Sub(total.LeadingZeros()).Offset(-1).Named("lift", "at least 1")
	ratio := distance.ShiftLeft(lift).Quotient(total).Named("ratio", "s 2^lift, from 1/4 to 1")
	s := ratio.ShiftRight(lift).Named("s", "|m - unit|/(m + unit)")
	ofRatio := ratio.Mul(s.Mul(s).Series(logSeries(), false)).Named("ofRatio", "|log2(m/unit)| 2^(lift - 2)")

	zero := d.Long(derive.FieldOfOne)
	whole := e.Max(zero).Sub(e.Min(zero)).Named("whole", "|e|")
	spare, alone := whole.Or(d.Long(1)).LeadingZeros().Named("spare", ""), e.Equal(zero).Named("alone", "")
	size := alone.Select(d.Long(2).Sub(lift), d.Long(64).Sub(spare)).Named("size", "")
	head := whole.ShiftLeft(spare).Join(d.Long(0)).Named("head", "")
	tail := ofRatio.ShiftRight(lift.Add(size).Offset(-2)).Named("tail", "")
	agree := alone.Or(m.Sub(unit).Xor(e.Sub(zero)).Shr(63).Equal(d.Long(0)))
	logarithm := agree.Select(head.Add(tail), head.Sub(tail)).Named("logarithm", "|log2 x|/2^size")

	// Any |t| above 2^8 overflows or underflows, and any below 2^-63 leaves the result just off 1.
	const wholeBits, least = 13, -63
	ySignificand, yField := d.Unpack("y", d.Size(y))
	scale := size.Add(yField).Offset(1).Max(zero.Offset(least)).Min(zero.Offset(wholeBits-1)).Named("scale", "")
	product := logarithm.Mul(ySignificand.Shl(40).Join(d.Long(0)))
	magnitude := product.ShiftRight(zero.Offset(wholeBits).Sub(scale)).
		Named("magnitude", fmt.Sprintf("|t|/2^%d, for t = y log2 x", wholeBits))
	rises := x.Bits().Sub(d.Number(1).Bits()).Xor(y.Bits()).Shr(d.Word.Width()-1).Equal(d.Int(0)).
		Named("rises", "t is positive")
	t := rises.Select(magnitude, d.Zero().Sub(magnitude)).Named("t", "in two's complement")
	half := t.ShiftLeft(d.Long(wholeBits)).Series(powerSeries(), false).Named("half", "of 2 to the fraction of t")
	floor := t.High().Xor(d.Long(1<<63)).Shr(64-wholeBits).Offset(derive.FieldOfOne+1-1<<(wholeBits-1)).
		Named("floor", "of t + 1, as a field")
	// |log2 x| is below 2^8, so a tiny y leaves the result within the odd interval on one side of 1.
	step := format.Pow2(-d.BoundaryBits() - 1)
	besideOne := y.Abs().Less(d.Number(step * 0x1p-8)).And(x.Equal(d.Number(1)).Not())
	return kernel.Block{
		Exits:  []kernel.Exit{kernel.Return(besideOne, rises.Select(d.Number(1+step), d.Number(1-step)), "just off 1")},
		Result: d.Pack(half, floor, d.Call(d.IsExact, x, y)),
	}
}

// powerIsExact takes a positive x = m 2^e, for an odd m. If m is 1, e y must be whole. Otherwise
// y = n/2^k must be positive, x must have k exact square roots, and the odd part of the last, to the
// power n, must be short. As that part is at least 3, k is at most 3. See Lauter and Lefèvre,
// "An efficient rounding boundary test for pow(x, y) in double precision".
func powerIsExact(d *derive.Binary) kernel.Block {
	const outOfRange = 1 << 11
	x, y, fraction := d.First, d.Second, uint64(1)<<d.Float.FracBits()-1
	x, e := d.Normalised(x)
	isWhole, _ := d.Parity(e.ToFloat(d.Float.Bias()).Mul(y), outOfRange)
	limits := oddPartLimits(d)
	exits := []kernel.Exit{
		kernel.Return(x.Bits().NoneOf(d.Int(fraction)), isWhole, "a power of two"),
		kernel.Return(d.Number(0).LessEq(y).And(y.Less(d.Number(float64(limits.Rows())))).Not(), d.Truth(false), ""),
	}
	for least := 3; ; { // the least odd part that has so many roots
		n := y.Nearest("n", "")
		significand := x.Bits().Mask(fraction).Or(d.Int(fraction+1)).Shr(d.Float.FracBits()+1-d.InputBits()).
			To(kernel.U64).Named("significand", "")
		limit := d.Lookup(limits, n.LowBits().Mask(0xFF).Min(d.Int(uint64(limits.Rows()-1))), 0).To(kernel.U64)
		exits = append(exits,
			kernel.Return(n.Equal(y), significand.LessEq(significand.And(d.Long(0).Sub(significand)).Mul(limit)),
				"the lowest set bit leaves the odd part"))
		if least *= least; least >= 1<<d.InputBits() {
			return kernel.Block{Exits: exits, Result: d.Truth(false)}
		}
		cut := d.Float.FracBits() + 1 - (d.InputBits()+1)/2
		root := x.Sqrt().Bits().Shr(cut).Shl(cut).FromBits().Named("root", "cut short, so that its square is exact")
		exits = append(exits, kernel.Return(root.Mul(root).Equal(x).Not(), d.Truth(false), ""))
		x, y = root, y.Add(y).Named("twice", "")
	}
}

// oddPartLimits ends with a row that only 1 meets.
func oddPartLimits(d *derive.Binary) *kernel.Table {
	most := uint64(1)<<d.BoundaryBits() - 1
	t := &kernel.Table{
		Name: d.Scoped("oddPartLimits"), Type: kernel.U32, Columns: 1, Cells: []uint64{most, most},
		Doc: fmt.Sprintf("holds, for each n, the greatest number whose nth power has at most %d bits.", d.BoundaryBits()),
	}
	for t.Cells[t.Rows()-1] >= 3 {
		above := sort.Search(1<<16, func(m int) bool {
			return new(big.Int).Exp(big.NewInt(int64(m)), big.NewInt(int64(t.Rows())), nil).BitLen() > d.BoundaryBits()
		})
		t.Cells = append(t.Cells, uint64(above-1))
	}
	return t
}
