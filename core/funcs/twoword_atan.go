package funcs

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/internal/bound"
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
	Accurate: func(d *multiword.Derivation) kernel.Block { return multiwordAngle(d, d.X, d.Number(1), true) },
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
	Accurate: func(d *multiword.Derivation) kernel.Block { return multiwordAngle(d, d.X, d.Y, true) },
}
