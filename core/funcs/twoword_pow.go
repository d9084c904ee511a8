package funcs

import (
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/internal/bound"
	"github.com/oddmath/oddmath/core/internal/multiword"
	"github.com/oddmath/oddmath/core/internal/twoword"
	"github.com/oddmath/oddmath/core/kernel"
)

// twoWordPow is e^(y log x). Its special values leave a positive x.
var twoWordPow = &twoword.Description{
	Exact: func(t, _ bound.Real) bound.Real { return t.ScaledExp() },
	Paths: []func(*twoword.Derivation){func(d *twoword.Derivation) {
		d.Positive()
		l := d.ReduceLog(d.X, true)
		t := d.TimesY("t", d.Normalised("log", l.Precise()), l.Reach, bound.Real.Log)
		size := t.High.Abs().Named("tSize", "")
		d.UnlessLate(size.Less(d.Number(d.NormalPowers(baseE.Base))).Not())
		d.Result, d.Size = d.Power(t, baseE.Base), size.Times(0x1p-3).Plus(1)
	}},
	Special: specialTwoWordPower, Retries: true, Accurate: multiwordPower,
}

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
		},
		Result: signed(d.SizeBits(x).FromBits().Call(ordinary, y, mode)),
	}
}
