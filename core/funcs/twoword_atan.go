package funcs

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/internal/bound"
	"github.com/oddmath/oddmath/core/internal/multiword"
	"github.com/oddmath/oddmath/core/internal/twoword"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// eighthsOfTurn returns so many eighths of a turn, with the sign of y.
func eighthsOfTurn(d *multiword.Derivation, eighths int, y *kernel.Node) *kernel.Node {
	return d.Irrational(fmt.Sprint("eighths", eighths), fmt.Sprintf("%dπ/4", eighths), pi.Times(float64(eighths)/4), d.HasSignBit(y))
}

// accurateAngle returns the angle of a point that is finite and on no axis.
func accurateAngle(d *multiword.Derivation, y, x *kernel.Node) kernel.Block {
	rise, run := d.SizeBits(y).Named("rise", ""), d.SizeBits(x).Named("run", "")
	steep, left := run.Less(rise).Named("steep", ""), d.HasSignBit(x).Named("left", "")
	quotient, exponent := d.Unpack("low", rise.Min(run).FromBits()).Div(d.Unpack("high", rise.Max(run).FromBits()))
	quotient, exponent = quotient.Named("quotient", ""), exponent.Named("exponent", "the slope is quotient 2^exponent")

	// A tiny angle is just under its slope. A slope that is not a boundary is over 2^-(2p+2) of itself from one.
	gap := d.Precision() + 4
	isTiny := multiword.IsNegative(exponent.Offset(int64(gap))).And(steep.Or(left).Not())
	under := quotient.Sub(d.Short(1).Scaled(d.Long(-2*gap), 0))

	angle := quotient.ScaledTo(exponent, 0, 1).Atan().Named("angle", "within the octant")
	quarter := d.Constant("quarterTurn", "π/2", func(bits uint) precise.Real { return precise.Pi(bits).Scale(-1) }).Named("quarter", "")
	quadrant := multiword.Choose(steep, quarter.Sub(angle), angle).Named("quadrant", "")
	whole := multiword.Choose(left, quarter.Add(quarter).Sub(quadrant), quadrant)
	return kernel.Block{
		Exits:  []kernel.Exit{kernel.Return(isTiny, d.Round(under, -1, exponent, d.HasSignBit(y)), "")},
		Result: d.Round(whole, -gap-2, d.Long(0), d.HasSignBit(y)),
	}
}

// twoWordAtan is the angle of the point (1, x).
var twoWordAtan = &twoword.Description{
	Exact: func(x, _ bound.Real) bound.Real { return x.Atan() },
	Paths: []func(*twoword.Derivation){func(d *twoword.Derivation) {
		d.SizesAboveTiny(math.Ldexp(1, d.Precision()+3), d.X)
		d.Result = d.AngleOfPoint(d.Ordered(d.X, d.Number(1)), d.X, d.Number(1))
		d.Size = d.Tapered(d.Result, d.ArcReach())
	}},
	Special: func(d *multiword.Derivation, ordinary *kernel.Func) kernel.Block {
		return kernel.Block{
			Exits: []kernel.Exit{
				kernel.Return(d.Below(d.X, straight(d)), d.Beside(d.X, d.Truth(false)), ""),
				kernel.Return(d.IsNaN(d.X), d.Number(nan), ""),
				// π/2 is over a fifth of a last place from any boundary.
				kernel.Return(d.Below(d.X, 1/negligible(d)).Not(), eighthsOfTurn(d, 2, d.X), ""),
			},
			Result: d.X.Call(ordinary, d.Mode),
		}
	},
	Accurate: func(d *multiword.Derivation) kernel.Block { return accurateAngle(d, d.X, d.Number(1)) },
}

var twoWordAtan2 = &twoword.Description{
	Exact: func(y, x bound.Real) bound.Real { return y.Atan2(x) },
	Paths: []func(*twoword.Derivation){func(d *twoword.Derivation) {
		d.Result = d.AngleOfPoint(d.Point(false), d.X, d.Y)
		d.Size = d.Tapered(d.Result, d.ArcReach())
	}},
	Special: func(d *multiword.Derivation, ordinary *kernel.Func) kernel.Block {
		y, x := d.X, d.Y
		side := func(when, right, left *kernel.Node, note string) kernel.Exit {
			return kernel.Exit{When: when, Note: note, Then: kernel.Block{
				Exits: []kernel.Exit{kernel.Return(d.HasSignBit(x), left, "")}, Result: right,
			}}
		}
		return kernel.Block{
			Exits: []kernel.Exit{
				kernel.Return(d.IsNaN(y).Or(d.IsNaN(x)), d.Number(nan), ""),
				side(d.HasSize(y, 0).Or(d.HasSize(x, inf).And(d.Below(y, inf))), y.Sign().FromBits(), eighthsOfTurn(d, 4, y),
					"along the x axis"),
				side(d.SizeBits(y).Equal(d.SizeBits(x)), eighthsOfTurn(d, 1, y), eighthsOfTurn(d, 3, y), "a diagonal"),
				kernel.Return(d.HasSize(x, 0).Or(d.HasSize(y, inf)), eighthsOfTurn(d, 2, y), "along the y axis"),
			},
			Result: y.Call(ordinary, x, d.Mode),
		}
	},
	Accurate: func(d *multiword.Derivation) kernel.Block { return accurateAngle(d, d.X, d.Y) },
}
