package funcs

import (
	"fmt"
	"math/big"
	"sort"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/internal/multiword"
	"github.com/oddmath/oddmath/core/kernel"
)

// multiwordPower is 2^t, for t = y log2 x. x is positive, and not 1.
func multiwordPower(d *multiword.Derivation) kernel.Block {
	const wholeBits, spare = kernel.WholeBits, 2
	logarithm, isBelowOne := d.Unpack("x", d.X).Log2().Magnitude("logarithm")
	y := d.Unpack("y", d.Y)
	falls := multiword.Differ(isBelowOne, d.HasSignBit(d.Y)).Named("falls", "t is negative")
	place := y.Exponent.Sub(logarithm.LeadingZeros()).Offset(wholeBits-1).Named("place", "|t| is from 2^place up to 4 times that")
	// |log2 x| is over 2^-p, which limits y where t is in range.
	part := logarithm.ScaledTo(y.Exponent.Offset(-spare), d.Precision()+wholeBits-2-spare, 1<<(wholeBits-1-spare))
	power := part.Mul(y.Significand).Named("quarter", "|t|/4").Signed(falls).Named("t", "over 4").TwoToThe(spare)
	return kernel.Block{
		Exits: []kernel.Exit{
			kernel.Return(multiword.IsNegative(place.Offset(int64(d.Precision()+4))), d.Beside(d.Number(1), falls.Not()), ""),
			kernel.Return(multiword.IsNegative(place.Offset(1-wholeBits)).Not(), d.Beyond(falls.Not(), d.Truth(false)), ""),
		},
		Result: d.Round(power.Significand, 0, power.Exponent, d.Truth(false)),
	}
}

// accuratePower takes any positive x.
func accuratePower(d *derive.Binary) kernel.Block {
	// |log2 x| is below 2^8, so a tiny y leaves the result within the odd interval on one side of 1.
	x, y, step := d.First, d.Second, format.Pow2(-d.BoundaryBits()-1)
	rises := x.Bits().Sub(d.Number(1).Bits()).Xor(y.Bits()).Shr(d.Word.Width() - 1).Equal(d.Int(0))
	exits := []kernel.Exit{
		kernel.Return(x.Equal(d.Number(1)), d.Number(1), ""),
		kernel.Return(y.Abs().Less(d.Number(step*0x1p-8)), rises.Select(d.Number(1+step), d.Number(1-step)), "just off 1"),
	}
	if d.HasSpareRange() {
		exits = append(exits, powerNearOne(d))
	}
	return multiwordPower(d.Multiword).Unless(exits...)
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
