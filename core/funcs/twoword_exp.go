package funcs

import (
	"math"

	"github.com/oddmath/oddmath/core/internal/bound"
	"github.com/oddmath/oddmath/core/internal/multiword"
	"github.com/oddmath/oddmath/core/internal/twoword"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// base is one of powers and of logarithms.
type base struct {
	twoword.Base
	// toBinary returns x log2(base), and fromBinary x/log2(base).
	toBinary, fromBinary func(d *multiword.Derivation, x multiword.Fixed) multiword.Fixed
}

func newBase(symbol string, log func(bits uint) precise.Real) base {
	same := func(_ *multiword.Derivation, x multiword.Fixed) multiword.Fixed { return x }
	b, name := base{twoword.Base{Symbol: symbol, Log: log(precise.DefaultBits)}, same, same}, kernel.Capital(symbol)
	if b.Log.Float() == math.Ln2 {
		return b
	}
	ratio := func(bits uint) precise.Real { return log(bits).Div(precise.Ln2(bits)) }
	b.toBinary = func(d *multiword.Derivation, x multiword.Fixed) multiword.Fixed {
		return x.Mul(d.Constant("log2Of"+name, "log2("+symbol+")", ratio))
	}
	b.fromBinary = func(d *multiword.Derivation, x multiword.Fixed) multiword.Fixed {
		return x.Mul(d.Constant("inverseLog2Of"+name, "1/log2("+symbol+")", func(bits uint) precise.Real { return ratio(bits).Inverse() }))
	}
	return b
}

var (
	baseE  = newBase("e", func(bits uint) precise.Real { return precise.At(1, bits) })
	base2  = newBase("2", precise.Ln2)
	base10 = newBase("10", precise.Ln10)
)

// negligible is the magnitude below which x is lost beside 1, and x² beside x.
func negligible(d *multiword.Derivation) float64 { return math.Ldexp(1, -d.Precision()-3) }

// servesTheEnds starts the method of a path that has AnyResult.
const servesTheEnds = "This path serves results at the ends of the range."

// precision is what the derivations of fast and of accurate paths have in common.
type precision interface {
	Precision() int
	Number(float64) *kernel.Node
}

// beyondAll is the |x| from which base^x has overflowed or underflowed.
func (b base) beyondAll(d precision) float64 {
	return math.Ceil(float64(d.Number(0).Type.Bias()+d.Precision()+1) * math.Ln2 / b.Log.Float())
}

func (b base) isBeyondAll(d *twoword.Derivation) *kernel.Node {
	return d.Number(b.beyondAll(d)).LessEq(d.X.Abs())
}

// power returns base^x, for an |x| below that.
func (b base) power(d *multiword.Derivation) multiword.Float {
	return b.toBinary(d, d.Value("x", d.X, b.beyondAll(d))).Named("t", "").TwoToThe(0)
}

func twoWordPower(b base) *twoword.Description {
	return &twoword.Description{
		Exact: func(x, _ bound.Real) bound.Real { return x.Times(b.Log).ScaledExp() },
		Paths: []func(*twoword.Derivation){
			func(d *twoword.Derivation) {
				d.SizesFromZero(d.NormalPowers(b.Base))
				d.Rule(b.isBeyondAll(d), d.X.Less(d.Number(0)).Select(d.Number(0), d.Number(inf)))
				d.Result, d.Size = d.Power(twoword.Word(d.X), b.Base), d.Number(1)
			},
			func(d *twoword.Derivation) {
				d.AnyResult = true
				d.Sizes(d.NormalPowers(b.Base), b.beyondAll(d))
				d.Says(servesTheEnds)
				d.Result, d.Size = d.Power(twoword.Word(d.X), b.Base), d.Number(1)
			},
		},
		InFallback: []int{1},
		Special: func(d *multiword.Derivation, ordinary *kernel.Func) kernel.Block {
			x, negative := d.X, d.HasSignBit(d.X)
			return kernel.Block{
				Exits: []kernel.Exit{
					kernel.Return(d.IsNaN(x), d.Number(nan), ""),
					kernel.Return(d.HasSize(x, inf), negative.Select(d.Number(0), x), ""),
					kernel.Return(d.HasSize(x, 0), d.Number(1), ""),
					kernel.Return(d.Below(x, negligible(d)), d.Beside(d.Number(1), negative.Not()), ""),
					kernel.Return(d.Below(x, b.beyondAll(d)).Not(), d.Beyond(negative.Not(), d.Truth(false)), ""),
				},
				Result: x.Call(ordinary, d.Mode),
			}
		},
		Accurate: func(d *multiword.Derivation) kernel.Block {
			y := b.power(d)
			return kernel.Block{Result: d.Round(y.Significand, 0, y.Exponent, d.Truth(false))}
		},
	}
}

// Below -nearlyFlat, e^x is about a last place of 1 or less. Below -expm1IsFlat it is under a quarter of one.
func nearlyFlat(d precision) float64  { return math.Floor(float64(d.Precision()-1) * math.Ln2) }
func expm1IsFlat(d precision) float64 { return math.Ceil(float64(d.Precision()+2) * math.Ln2) }

// twoWordExpm1 takes 2^-e off the scaled power. Far below 0 that is most of the result, and its error is relative.
var twoWordExpm1 = &twoword.Description{
	Exact: func(x, _ bound.Real) bound.Real { return x.ScaledExpm1() },
	Paths: []func(*twoword.Derivation){
		func(d *twoword.Derivation) {
			d.SizesAboveTiny(d.NormalPowers(baseE.Base), d.X)
			d.Unless(d.X.Less(d.Number(-nearlyFlat(d))))
			d.Rule(d.X.LessEq(d.Number(-expm1IsFlat(d))), d.Number(-1))
			d.Rule(baseE.isBeyondAll(d), d.Number(inf))
			result, knee := d.PowerLessOne(twoword.Word(d.X), baseE.Base)
			near := d.Tapered(result, knee).Named("near", "") // below the knee, the error is that of x²/2
			d.Result, d.Size = result, near.Mul(near).Add(result.High.Abs().Times(math.Ldexp(knee, -d.Precision()/3)))
		},
		func(d *twoword.Derivation) {
			d.AnyResult = true
			d.Between(d.NormalPowers(baseE.Base), baseE.beyondAll(d))
			d.Says(servesTheEnds)
			d.Result, d.Size = d.Power(twoword.Word(d.X), baseE.Base), d.Number(1)
		},
		func(d *twoword.Derivation) {
			d.Negative(nearlyFlat(d), expm1IsFlat(d))
			d.Says("This path serves results just above -1.")
			power := d.Power(twoword.Word(d.X), baseE.Base).Total().Mul(d.Number(1).Bits().Add(d.Scale).FromBits())
			d.Result, d.Size, d.Scale = twoword.Value{High: d.Number(-1), Low: power}, d.Number(1), nil
		},
	},
	LongPaths: []func(*twoword.Derivation){
		// Where the table first moves, the first path's error is largest beside the result.
		func(d *twoword.Derivation) {
			const reach = 0x1p-7
			d.Sizes(d.Straight(), reach)
			d.Result, d.Size, d.Method = d.SmallPowerLessOne(d.X, reach), d.X.Abs(), "This path serves a small x, as r."
		},
	},
	InFallback: []int{2, 1},
	Special: func(d *multiword.Derivation, ordinary *kernel.Func) kernel.Block {
		x, negative := d.X, d.HasSignBit(d.X)
		return kernel.Block{
			Exits: []kernel.Exit{
				kernel.Return(d.IsNaN(x), d.Number(nan), ""),
				kernel.Return(d.HasSize(x, inf), negative.Select(d.Number(-1), x), ""),
				kernel.Return(d.Below(x, 2*negligible(d)), d.Beside(x, negative.Not()), ""),
				kernel.Return(negative.And(d.Below(x, expm1IsFlat(d)).Not()), d.Beside(d.Number(-1), d.Truth(false)), ""),
				kernel.Return(d.Below(x, baseE.beyondAll(d)).Not(), d.Beyond(d.Truth(true), d.Truth(false)), ""),
			},
			Result: x.Call(ordinary, d.Mode),
		}
	},
	Accurate: func(d *multiword.Derivation) kernel.Block {
		y := baseE.power(d)
		e := multiword.AtLeastZero(y.Exponent).Named("e", "")
		less := y.Significand.Scaled(y.Exponent.Sub(e), 0).Sub(d.Short(1).Scaled(d.Long(0).Sub(e), 0))
		return kernel.Block{Result: d.RoundSigned(less, math.Ilogb(negligible(d))-1, e, d.Truth(false))}
	},
}
