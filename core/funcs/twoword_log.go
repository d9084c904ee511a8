package funcs

import (
	"math"

	"github.com/oddmath/oddmath/core/internal/bound"
	"github.com/oddmath/oddmath/core/internal/multiword"
	"github.com/oddmath/oddmath/core/internal/twoword"
	"github.com/oddmath/oddmath/core/kernel"
)

// twoWordLog has a quick path whose error is absolute, and a precise one whose error shrinks near 1.
func twoWordLog(b base) *twoword.Description {
	return &twoword.Description{
		Exact: func(x, _ bound.Real) bound.Real { return x.Log().Times(b.Log.Inverse()) },
		Paths: []func(*twoword.Derivation){
			func(d *twoword.Derivation) {
				d.Positive()
				d.Result, d.Size = d.InBase(d.ReduceLog(d.X, false).Quick(), b.Base), d.Number(1)
			},
			func(d *twoword.Derivation) {
				d.Positive()
				rulesOfLog(d, 0)
				ruleOfOne(d)
				l := d.ReduceLog(d.X, false)
				d.Result = d.InBase(l.Precise(), b.Base)
				d.Size = d.SizeInBase(d.Tapered(d.Result, l.Reach/b.Log.Float()).Plus(math.Ldexp(1, -2*d.Precision())), d.Result, b.Base)
			},
			func(d *twoword.Derivation) {
				ruleOfOne(d)
				lift := d.FarBinades()
				d.Replace(d.Tiny(1-d.Float.Bias(), false), func(m bound.Reals, x bound.Real) bound.Real {
					return twoword.LogOverPower(m, x, lift).Times(b.Log.Inverse())
				})
				d.ScaledBinades()
				d.Says("This path serves a subnormal x.")
				d.Result, d.Size = d.InBase(d.ReduceLogOver(d.X, lift, false).Quick(), b.Base), d.Number(1)
			},
		},
		InLanes: 1, Sharper: 1, InFallback: []int{2}, QuickFirst: true,
		Special: func(d *multiword.Derivation, ordinary *kernel.Func) kernel.Block {
			x := d.X
			body := kernel.Block{
				Exits: []kernel.Exit{
					kernel.Return(d.HasSize(x, 0), d.Number(-inf), ""),
					kernel.Return(d.IsNaN(x).Or(d.HasSignBit(x)), d.Number(nan), ""),
					kernel.Return(d.HasSize(x, inf), x, ""),
					kernel.Return(d.HasSize(x, 1), d.Number(0), ""),
				},
				Result: x.Call(ordinary, d.Mode),
			}
			if b.IsNatural() {
				body.Exits = append(body.Exits, logBesideOne(d))
			}
			return body
		},
		Accurate: func(d *multiword.Derivation) kernel.Block {
			logarithm := b.fromBinary(d, d.Unpack("x", d.X).Log2())
			return kernel.Block{Result: d.RoundSigned(logarithm, -d.Precision()-2, d.Long(0), d.Truth(false))}
		},
	}
}

// logBesideOne takes an x = 1 + δ that is a few last places from 1, where δ - δ²/2 is often a tie. In units of 2^-(2p+1)
// those terms are whole, and the others add a little to the magnitude.
func logBesideOne(d *multiword.Derivation) kernel.Exit {
	p, unit, below := d.Precision(), d.Number(1).Bits(), d.Below(d.X, 1).Named("belowOne", "")
	k := below.Select(unit.Sub(d.X.Bits()), d.X.Bits().Sub(unit).Shl(1)).To(kernel.U64).Named("k", "|δ| 2^p")
	first, second := k.Shl(p+1), k.Mul(k)
	count, exponent, reach := below.Select(first.Add(second), first.Sub(second)), d.Long(-p-1), p/3-2
	if room := 61 - p; reach > room { // a longer k overflows the count, so it takes a coarser unit, and the floor in that
		fits, coarse := k.Less(d.Long(1<<room)).Named("fits", ""), k.Shl(p+1-room)
		count = fits.Select(count, below.Select(coarse.Add(second.Shr(room)), coarse.Sub(second.Offset(1<<room-1).Shr(room))))
		exponent = fits.Select(exponent, exponent.Offset(int64(room)))
	}
	return kernel.Return(k.Less(d.Long(1<<reach)), d.RoundBetween(count, exponent, below), "beside 1")
}

// ruleOfOne gives log(1). Each vector kernel needs it, since that zero fails any rounding test.
func ruleOfOne(d *twoword.Derivation) { d.Rule(d.X.Equal(d.Number(1)), d.Number(0)) }

// rulesOfLog are those of a function that falls to -Inf at a pole, and grows without end.
func rulesOfLog(d *twoword.Derivation, pole float64) {
	d.Rule(d.X.LessEq(d.Number(pole)), d.X.Equal(d.Number(pole)).Select(d.Number(-inf), d.Number(nan)))
	d.Rule(d.X.Equal(d.Number(inf)), d.X)
}

// hugeBinade is that from which a function is log(2^e x), but for a part in x.
func hugeBinade(d *twoword.Derivation) int { return d.Precision() * 3 / 2 }

// hugeLog is the path of such a function, from there up.
func hugeLog(d *twoword.Derivation, a *kernel.Node, e int) {
	d.Binades(hugeBinade(d), d.Float.Bias()+1)
	d.Replace(a, func(m bound.Reals, a bound.Real) bound.Real {
		return twoword.LogOverPower(m, a, -e).Within(math.Ldexp(1, -hugeBinade(d)))
	})
	d.Says("This path serves a huge x.")
	d.Result, d.Size = d.ReduceLogOver(a, -e, false).Quick(), d.Number(1)
}

// twoWordLog1p is log(s) + t/s, where 1 + x = s + t. Further paths serve the x that are too small or too large for that.
var twoWordLog1p = &twoword.Description{
	Exact: func(x, _ bound.Real) bound.Real { return x.Log1p() },
	Paths: []func(*twoword.Derivation){
		func(d *twoword.Derivation) {
			d.SizesAboveTiny(math.Ldexp(1, d.Precision()), d.X)
			d.Unless(d.X.LessEq(d.Number(-1)))
			rulesOfLog(d, -1)
			result, knee := d.LogOf(d.Sum("sum", d.Number(1), d.X))
			floor := math.Ldexp(1, max(-d.Precision()*2/3, 12-d.Precision())) // for the error of t/s
			d.Result, d.Size = result, d.Following(d.Tapered(result, knee), result, 0x1p-5).Plus(floor)
		},
		func(d *twoword.Derivation) {
			reach := math.Ldexp(1, -d.Precision()/4)
			d.SizesAboveTiny(reach, d.X)
			d.Result, d.Size, d.Method = d.LogNearOne(d.X, reach).Precise(), d.X.Abs(), "This path serves a small x, as r."
		},
		func(d *twoword.Derivation) {
			d.Binades(d.Precision(), hugeBinade(d))
			d.Result, d.Size = d.ReduceLog(d.X, false).Quick().PlusSmall(d.Number(1).Div(d.X)), d.Number(1)
			d.Method += "This path serves a large x, and adds 1/x."
		},
		func(d *twoword.Derivation) { hugeLog(d, d.X, 0) },
	},
	Sharper: 1, InFallback: []int{1, 2, 3},
	Special: func(d *multiword.Derivation, ordinary *kernel.Func) kernel.Block {
		x, negative := d.X, d.HasSignBit(d.X)
		return kernel.Block{
			Exits: []kernel.Exit{
				kernel.Return(d.Below(x, 2*negligible(d)), d.Beside(x, negative), ""),
				kernel.Return(negative.And(d.HasSize(x, 1)), d.Number(-inf), ""),
				kernel.Return(d.IsNaN(x).Or(negative.And(d.Below(x, 1).Not())), d.Number(nan), ""),
				kernel.Return(d.HasSize(x, inf), x, ""),
			},
			Result: x.Call(ordinary, d.Mode),
		}
	},
	Accurate: func(d *multiword.Derivation) kernel.Block {
		x := d.Unpack("x", d.X)
		e := multiword.AtLeastZero(x.Exponent).Named("e", "")
		scaled := x.Significand.Scaled(x.Exponent.Sub(e), 0).Named("scaled", "|x|/2^e").Signed(d.HasSignBit(d.X))
		sum := d.Short(1).Scaled(d.Long(0).Sub(e), 0).Add(scaled).Named("sum", "").Normalised("m", -d.Precision())
		sum.Exponent = sum.Exponent.Add(e)
		return kernel.Block{
			Result: d.RoundSigned(baseE.fromBinary(d, sum.Log2()), math.Ilogb(negligible(d))-1, d.Long(0), d.Truth(false)),
		}
	},
}
