package funcs

import (
	"math"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/internal/bound"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/internal/multiword"
	"github.com/oddmath/oddmath/core/internal/twoword"
	"github.com/oddmath/oddmath/core/kernel"
)

// twoWordPow is e^(y log x). Its special values leave a positive x.
var twoWordPow = &twoword.Description{
	Exact: func(t, _ bound.Real) bound.Real { return t.ScaledExp() },
	Paths: []func(*twoword.Derivation){
		func(d *twoword.Derivation) {
			d.Positive()
			powerOfLog(d, 0)
		},
		// This is also the first path to see a base that was negative.
		func(d *twoword.Derivation) {
			if d.AnyResult = true; d.Variant == derive.Fallback {
				anyBaseInLanes(d)
			}
			d.Positive()
			d.Says(servesTheEnds)
			powerOfLog(d, 0)
		},
		func(d *twoword.Derivation) {
			d.AnyResult = true
			isSigned := d.Variant == derive.Fallback // scalar code has taken the sign off
			if d.Replace(d.Tiny(1-d.Float.Bias(), isSigned), nil); isSigned {
				anySignInLanes(d)
			}
			d.ScaledBinades()
			d.Says("This path serves a subnormal x.")
			powerOfLog(d, d.FarBinades())
		},
	},
	InFallback: []int{1, 2}, Special: specialTwoWordPower, Accurate: multiwordPower,
}

// powerOfLog ends a path whose argument is the base times 2^lift.
func powerOfLog(d *twoword.Derivation, lift int) {
	l := d.ReduceLogOver(d.Argument(), lift, true)
	t := d.TimesY("t", d.Normalised("log", l.Precise()), l.Reach, func(m bound.Reals, x bound.Real) bound.Real {
		return twoword.LogOverPower(m, x, lift)
	})
	size := t.High.Abs().Named("tSize", "")
	beyond := size.Less(d.Number(d.PowerLimit(baseE.Base))).Not()
	if d.UnlessLate(beyond); d.AnyResult {
		d.Beyond, d.Grows = beyond, d.Number(0).Less(t.High)
	}
	if d.Variant == derive.Fallback {
		normal := d.Number(math.Ldexp(1, 1-d.Float.Bias())).LessEq(d.Argument())
		d.Rule(beyond.And(normal), d.Grows.Select(d.Number(inf), d.Number(0)).FlipSign(d.Sign))
	}
	d.Result, d.Size = d.Power(t, baseE.Base), size.Times(0x1p-3*d.LowWordShare()).Plus(1)
}

// anySignInLanes takes the base's magnitude. It returns the rules for the special values, of which it adds only that for NaN.
func anySignInLanes(d *twoword.Derivation) specialPowers {
	x, y, whole := d.Arguments[0], d.Y, d.Number(math.Ldexp(1, d.Float.FracBits()))
	// From whole up, each number is so, and has its units in the last place. From twice that, each is even.
	size := y.Abs().Min(whole.Times(2)).Named("ySize", "")
	shift := size.Less(whole).Select(whole, d.Number(0)).Named("shift", "")
	shifted := size.Add(shift).Named("yShifted", "")
	c := powerRules(x, y, shifted.Sub(shift).Equal(size), shifted.Bits().Shl(d.Word.Width()-1), hugeExponent(d))
	d.Magnitude(false)
	d.Sign = c.sign
	d.Rule(c.isNaN, d.Number(nan))
	return c
}

// anyBaseInLanes adds the other rules too.
func anyBaseInLanes(d *twoword.Derivation) {
	c := anySignInLanes(d)
	d.Rules = append(d.Rules, c.rules...)
	d.Rule(d.Y.Equal(d.Number(1)), d.X)
	d.Rules = append(d.Rules, twoWordBesideTangent(d))
}

// hugeExponent is the |y| from which every base but 1 gives a result that has overflowed or underflowed.
func hugeExponent(d precision) float64 { return math.Ldexp(1, d.Number(0).Type.Width()) }

func specialTwoWordPower(d *multiword.Derivation, ordinary *kernel.Func) kernel.Block {
	x, y, unit := d.X, d.Y, d.Number(1)
	isWhole, isOdd := d.Parity(y)
	negative := d.HasSignBit(x).And(isOdd).Named("negative", "")
	signed := func(size *kernel.Node) *kernel.Node {
		return size.Bits().Or(negative.Select(d.Int(d.SignBit()), d.Int(0))).FromBits()
	}
	extreme := d.HasSize(x, 0).Or(d.HasSize(x, inf)).Or(d.HasSize(y, inf))
	grows := multiword.Differ(d.Below(x, 1).Not(), d.HasSignBit(y))
	// A negative result's magnitude is rounded the other way.
	mirrored := d.Mode.Int(uint64(format.ToPositiveInf + format.ToNegativeInf)).Sub(d.Mode)
	mode := negative.And(d.Mode.Int(uint64(format.ToZero)).Less(d.Mode)).Select(mirrored, d.Mode)
	return kernel.Block{
		Exits: []kernel.Exit{
			kernel.Return(d.HasSize(y, 0).Or(x.Bits().Equal(unit.Bits())), unit, ""),
			kernel.Return(d.IsNaN(x).Or(d.IsNaN(y)), d.Number(nan), ""),
			kernel.Return(d.HasSize(x, 1).And(isWhole), signed(unit), ""),
			kernel.Return(extreme, signed(grows.Select(d.Number(inf), d.Number(0))), "a limit"),
			kernel.Return(d.HasSignBit(x).And(isWhole.Not()), d.Number(nan), ""),
			kernel.Return(y.Bits().Equal(unit.Bits()), x, ""),
			kernel.Return(d.Below(y, hugeExponent(d)).Not(), d.Beyond(grows, d.Truth(false)), ""),
			// |log x| is below 2^10.
			kernel.Return(d.Below(y, negligible(d)*0x1p-10), d.Beside(unit, grows), "just off 1"),
			twoWordPowerNearOne(d),
		},
		Result: signed(d.SizeBits(x).FromBits().Call(ordinary, y, mode)),
	}
}
