package funcs

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/internal/bound"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/internal/multiword"
	"github.com/oddmath/oddmath/core/internal/twoword"
	"github.com/oddmath/oddmath/core/kernel"
)

// eighthsOfTurn returns so many eighths of a turn, with the sign of y.
func eighthsOfTurn(d *multiword.Derivation, eighths int, y *kernel.Node) *kernel.Node {
	return d.Irrational(fmt.Sprint("eighths", eighths), fmt.Sprintf("%dπ/4", eighths), pi.Times(float64(eighths)/4), d.HasSignBit(y))
}

// twoWordAtan is the angle of the point (1, x).
var twoWordAtan = &twoword.Description{
	Exact: func(x, _ bound.Real) bound.Real { return x.Atan() },
	Paths: []func(*twoword.Derivation){func(d *twoword.Derivation) {
		flat := math.Ldexp(1, d.Precision()+3)
		d.SizesAboveTiny(flat, d.X)
		d.Rule(d.Number(flat).LessEq(d.X.Abs()), quarterTurnInLanes(d).FlipSign(d.X.Sign()))
		d.Result = d.AngleOfPoint(d.Ordered(d.X, d.Number(1)), d.X, d.Number(1))
		d.Size = d.Tapered(d.Result, d.ArcReach())
	}},
	Special: func(d *multiword.Derivation, ordinary *kernel.Func) kernel.Block {
		return kernel.Block{
			Exits: []kernel.Exit{
				kernel.Return(d.Below(d.X, straight(d)), d.Beside(d.X, d.Truth(false)), ""),
				kernel.Return(d.IsNaN(d.X), d.Number(nan), ""),
				// π/2 is over an eighth of a last place from any boundary.
				kernel.Return(d.Below(d.X, 1/negligible(d)).Not(), eighthsOfTurn(d, 2, d.X), ""),
			},
			Result: d.X.Call(ordinary, d.Mode),
		}
	},
	Accurate: func(d *multiword.Derivation) kernel.Block { return multiwordAngle(d, d.X, d.Number(1), true) },
}

// axisGap is the binades between the arguments from which an angle rounds as that of the axis does, or is just under
// the slope. π and π/2 are over an eighth of a last place from any boundary.
func axisGap(d precision) int { return d.Precision() + 7 }

// rulesBesideAxes are those of vector code, which also have the special values.
func rulesBesideAxes(d *twoword.Derivation) {
	y, x, zero, endless := d.Arguments[0], d.Arguments[1], d.Number(0), d.Number(inf)
	quarter := quarterTurnInLanes(d).FlipSign(y.Sign()).Named("quarter", "")
	slope := y.Equal(zero).Select(y, y.Div(x.Abs())).Named("exactSlope", "signed as y")
	flat, left := slope.Abs().Less(d.Number(math.Ldexp(1, -axisGap(d)))), d.Number(1).FlipSign(x.Sign()).Less(zero).Named("left", "or -0")
	eighths := d.Constant("threeEighths", pi.Times(0.75).WithBits(uint(d.Precision())).Float(), "3π/4").FlipSign(y.Sign())
	d.Rule(x.Abs().Add(y.Abs()).IsNaN(), d.Number(nan))
	d.Rule(x.Abs().Equal(endless).And(y.Abs().Equal(endless)), left.Select(eighths, quarter.Times(0.5)))
	d.Rule(d.Number(math.Ldexp(1, axisGap(d))).Less(slope.Abs()), quarter)
	d.Rule(flat.And(left), quarter.Times(2))

	// Only a subnormal slope can be a tie. If the quotient has then been rounded away from zero, it takes one step back.
	leastNormal, lift := math.Ldexp(1, 1-d.Float.Bias()), math.Ldexp(1, d.FarBinades())
	size := slope.Abs().Named("slopeSize", "")
	tie := size.Times(lift).Plus(-math.Ldexp(leastNormal, d.FarBinades()-d.Precision())).Named("tie", "scaled up")
	isTie := tie.Mul(x.Abs()).Sub(y.Abs().Times(lift).Plus(0)).Equal(zero).And(zero.Less(size)).And(size.LessEq(d.Number(leastNormal)))
	d.Rule(flat, isTie.Select(slope.Bits().Offset(-1).FromBits(), slope))
}

var twoWordAtan2 = &twoword.Description{
	Exact: func(y, x bound.Real) bound.Real { return y.Atan2(x) },
	Paths: thenModerated(0, func(d *twoword.Derivation) {
		if d.Variant == derive.Fallback {
			rulesBesideAxes(d)
		}
		d.Result = d.AngleOfPoint(d.Point(false), d.X, d.Y)
		d.Size = d.Tapered(d.Result, d.ArcReach())
	}),
	InFallback: []int{1},
	Special: func(d *multiword.Derivation, ordinary *kernel.Func) kernel.Block {
		y, x := d.X, d.Y
		side := func(when, right, left *kernel.Node, note string) kernel.Exit {
			return kernel.Exit{When: when, Note: note, Then: kernel.Block{
				Exits: []kernel.Exit{kernel.Return(d.HasSignBit(x), left, "")}, Result: right,
			}}
		}
		isLost := func(short, long *kernel.Node) *kernel.Node {
			return d.SizeBits(short).Add(d.Int(uint64(axisGap(d)) << d.Float.FracBits())).Less(d.SizeBits(long))
		}
		return kernel.Block{
			Exits: []kernel.Exit{
				kernel.Return(d.IsNaN(y).Or(d.IsNaN(x)), d.Number(nan), ""),
				side(d.HasSize(y, 0).Or(d.HasSize(x, inf).And(d.Below(y, inf))), y.Sign().FromBits(), eighthsOfTurn(d, 4, y),
					"along the x axis"),
				side(d.SizeBits(y).Equal(d.SizeBits(x)), eighthsOfTurn(d, 1, y), eighthsOfTurn(d, 3, y), "a diagonal"),
				kernel.Return(d.HasSize(x, 0).Or(d.HasSize(y, inf)), eighthsOfTurn(d, 2, y), "along the y axis"),
				kernel.Return(isLost(x, y), eighthsOfTurn(d, 2, y), "beside the y axis"),
				side(isLost(y, x), d.JustUnderQuotient(y, x), eighthsOfTurn(d, 4, y), "beside the x axis"),
			},
			Result: y.Call(ordinary, x, d.Mode),
		}
	},
	Accurate: func(d *multiword.Derivation) kernel.Block { return multiwordAngle(d, d.X, d.Y, true) },
}
