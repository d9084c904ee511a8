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

// beyondAll is the |x| from which base^x has overflowed or underflowed.
func (b base) beyondAll(d *multiword.Derivation) float64 {
	return math.Ceil(float64(d.Float.Bias()+d.Precision()+1) * math.Ln2 / b.Log.Float())
}

// power returns base^x, for an |x| below that.
func (b base) power(d *multiword.Derivation) multiword.Float {
	return b.toBinary(d, d.Value("x", d.X, b.beyondAll(d))).Named("t", "").TwoToThe(0)
}

func twoWordPower(b base) *twoword.Description {
	return &twoword.Description{
		Exact: func(x, _ bound.Real) bound.Real { return x.Times(b.Log).ScaledExp() },
		Paths: []func(*twoword.Derivation){func(d *twoword.Derivation) {
			d.SizesFromZero(d.NormalPowers(b.Base))
			d.Result, d.Size = d.Power(twoword.Word(d.X), b.Base), d.Number(1)
		}},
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

// twoWordExpm1 takes 2^-e off the scaled power. Far below 0 that is most of the result, and its error is relative.
var twoWordExpm1 = &twoword.Description{
	Exact: func(x, _ bound.Real) bound.Real { return x.ScaledExpm1() },
	Paths: []func(*twoword.Derivation){func(d *twoword.Derivation) {
		d.SizesAboveTiny(d.NormalPowers(baseE.Base), d.X)
		d.Unless(d.X.Less(d.Number(-math.Floor(float64(d.Precision()-1) * math.Ln2))))
		result, knee := d.PowerLessOne(twoword.Word(d.X), baseE.Base)
		d.Result, d.Size = result, d.Tapered(result, knee).Add(result.High.Abs().Times(math.Ldexp(1, -d.Precision()*2/3)))
	}},
	Special: func(d *multiword.Derivation, ordinary *kernel.Func) kernel.Block {
		x, negative := d.X, d.HasSignBit(d.X)
		flat := math.Ceil(float64(d.Precision()+2) * math.Ln2)
		return kernel.Block{
			Exits: []kernel.Exit{
				kernel.Return(d.IsNaN(x), d.Number(nan), ""),
				kernel.Return(d.HasSize(x, inf), negative.Select(d.Number(-1), x), ""),
				kernel.Return(d.Below(x, negligible(d)), d.Beside(x, negative.Not()), ""),
				kernel.Return(negative.And(d.Below(x, flat).Not()), d.Beside(d.Number(-1), d.Truth(false)), ""),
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
