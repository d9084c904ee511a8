package funcs

import (
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/internal/bound"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
)

var pow = &Function{
	Binary: oracle.Pow, Meaning: "x to the power y", Broadcast: "exponent", twoWord: twoWordPow,
	bounded: &derive.Bounded{
		Exact:    func(x, y bound.Real) bound.Real { return y.Mul(x.Log()).ScaledExp() },
		FastPath: fastPower, Complete: completePower, Tabulated: true,
		Special: specialPower, Accurate: accuratePower, IsExact: powerIsExact,
	},
}

// fastPower is 2^(y log2 x), for a positive x.
func fastPower(d *derive.Binary) {
	x, y, zero := d.First, d.Second, d.Number(0)
	a, logarithm := d.BinaryLog()
	d.Main = d.TwoToThe(y, logarithm, a)

	// The same formula serves a zero base with a positive exponent, and a negative base with a whole one.
	d.Extend(func() derive.Extension {
		infinite := a.Add(y.Abs()).Less(d.Number(inf)).Not().Named("infinite", "or NaN")
		isWhole, odd := d.Parity(y, format.Pow2(d.InputBits()))
		sign, tiny := isWhole.Select(x.Sign().And(odd), d.Int(0)), d.Number(d.LeastNormal())
		return derive.Extension{
			Outside:  []*kernel.Node{x.Less(tiny).Named("notPositive", ""), infinite},
			Result:   derive.WithSign(a.Equal(zero).Select(zero, d.Main), sign).Named("extended", ""),
			Unserved: infinite.Or(isWhole.Not().And(x.Less(zero))).Or(a.Less(tiny).And(zero.Less(a).Or(y.LessEq(zero)))),
		}
	})
}

// specialPowers are pow's special values in vector code.
type specialPowers struct {
	isNaN, sign *kernel.Node
	rules       []derive.Rule
}

// powerRules takes whether y is whole, the sign bit if it is odd, and the |y| from which a result is as at infinity.
func powerRules(x, y, isWhole, odd *kernel.Node, huge float64) specialPowers {
	a, zero, unit, endless := x.Abs(), x.Number(0), x.Number(1), x.Number(inf)
	sign := isWhole.Select(x.Sign().And(odd), odd.Int(0)).Named("sign", "")
	extreme := a.Equal(zero).Or(a.Equal(endless)).Or(x.Number(huge).LessEq(y.Abs())).Named("extreme", "")
	hasNoRoot := isWhole.Not().And(x.Less(zero)).And(a.Less(endless))
	return specialPowers{
		isNaN: a.Add(y.Abs()).IsNaN().And(y.Equal(zero).Not()).And(x.Equal(unit).Not()).Or(hasNoRoot), sign: sign,
		rules: []derive.Rule{
			{When: y.Equal(zero).Or(a.Equal(unit)), Value: derive.WithSign(unit, sign)},
			{When: extreme, Value: derive.WithSign(zero.Less(a.Plus(-1).Mul(y)).Select(endless, zero), sign)},
		},
	}
}

func completePower(d *derive.Binary, fast func(x, y *kernel.Node) *derive.Fast) derive.Completion {
	isWhole, odd := d.Parity(d.Second, format.Pow2(d.InputBits()))
	special := powerRules(d.First, d.Second, isWhole, odd, inf)
	if d.HoldsProducts() {
		special.rules = append(special.rules, besideTangent(d))
	}
	return derive.Completion{
		IsNaN: special.isNaN, Rules: special.rules, Result: derive.WithSign(fast(d.First, d.Second).Rescaled, special.sign),
	}
}

func specialPower(d *derive.Binary, ordinary *kernel.Func) kernel.Block {
	x, y, a, unit := d.First, d.Second, d.First.Abs().Named("a", ""), d.Number(1)
	isWhole, odd := d.Parity(y, format.Pow2(d.InputBits()))
	sign := isWhole.Named("isWhole", "").Select(x.Sign().And(odd), d.Int(0)).Named("sign", "")
	extreme := a.Equal(d.Number(0)).Or(a.Equal(d.Number(inf))).Or(y.Abs().Equal(d.Number(inf)))
	grows := a.Less(unit).Select(y.Less(d.Number(0)), d.Number(0).Less(y))
	return kernel.Block{
		Exits: []kernel.Exit{
			kernel.Return(y.Equal(d.Number(0)).Or(x.Equal(unit)), unit, ""),
			kernel.Return(x.IsNaN().Or(y.IsNaN()), d.Number(nan), ""),
			{When: extreme, Note: "a limit", Then: kernel.Block{
				Exits:  []kernel.Exit{kernel.Return(a.Equal(unit), unit, "")},
				Result: grows.Select(d.Number(inf).Bits(), d.Int(0)).Or(sign).FromBits(),
			}},
			kernel.Return(isWhole.Not().And(x.Less(d.Number(0))), d.Number(nan), ""),
		},
		Result: derive.WithSign(d.Call(ordinary, a, y), sign),
	}
}
