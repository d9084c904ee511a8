package funcs

import (
	"math"

	"github.com/oddmath/oddmath/core/internal/bound"
	"github.com/oddmath/oddmath/core/internal/multiword"
	"github.com/oddmath/oddmath/core/internal/twoword"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// twoWordSinh and twoWordCosh are half of e^|x| where that is all of them.
var twoWordSinh, twoWordCosh = twoWordHyperbolic(true), twoWordHyperbolic(false)

func twoWordHyperbolic(odd bool) *twoword.Description {
	return &twoword.Description{
		Exact: func(a, _ bound.Real) bound.Real {
			if odd {
				return a.ScaledSinh()
			}
			return a.ScaledCosh()
		},
		Paths: []func(*twoword.Derivation){
			func(d *twoword.Derivation) {
				if angle := d.ReduceHyperbolic(d.Magnitude(odd)); odd {
					d.Rule(baseE.isBeyondAll(d), d.Number(inf).FlipSign(d.Sign))
					d.SizesAbove(d.Straight(), d.LargestHyperbolic(), d.X)
					d.Result = angle.Sin()
					if d.Size = d.Result.High; d.HasShortWords() { // past the first row, the table's error is absolute
						d.Size = d.Size.Add(angle.Steps.Min(d.Number(0.5)))
					}
				} else {
					d.Rule(baseE.isBeyondAll(d), d.Number(inf))
					d.SizesAbove(d.Straight(), d.LargestHyperbolic(), d.Number(1))
					d.Result, d.Size = angle.Cos(), d.Number(1)
				}
			},
			func(d *twoword.Derivation) {
				a := d.Magnitude(odd)
				d.AnyResult = true
				d.Sizes(d.LargestHyperbolic(), baseE.beyondAll(d))
				d.Result, d.Size = d.Power(twoword.Word(a), baseE.Base).Halved(), d.Number(1)
			},
		},
		InFallback: []int{1},
		Special: func(d *multiword.Derivation, ordinary *kernel.Func) kernel.Block {
			x, endless, tiny := d.X, d.Number(inf), d.HasSize(d.X, 0).Select(d.Number(1), d.Beside(d.Number(1), d.Truth(true)))
			if odd {
				endless, tiny = x, d.Beside(x, d.Truth(true))
			}
			return kernel.Block{
				Exits: []kernel.Exit{
					kernel.Return(d.Below(x, straight(d)), tiny, ""),
					kernel.Return(d.IsNaN(x), d.Number(nan), ""),
					kernel.Return(d.HasSize(x, inf), endless, ""),
					kernel.Return(d.Below(x, baseE.beyondAll(d)).Not(), d.Beyond(d.Truth(true), d.HasSignBit(x).And(d.Truth(odd))), ""),
				},
				Result: x.Call(ordinary, d.Mode),
			}
		},
		Accurate: func(d *multiword.Derivation) kernel.Block {
			up := baseE.toBinary(d, d.Size("x", d.X, baseE.beyondAll(d))).Named("t", "").TwoToThe(0)
			down := up.Significand.Named("up", "").Inverse().Scaled(d.Long(0).Sub(up.Exponent.Shl(1)), 0).Named("down", "")
			sum := up.Significand.Add(down)
			if odd {
				sum = up.Significand.Sub(down)
			}
			return kernel.Block{Result: d.Round(sum, math.Ilogb(straight(d)), up.Exponent.Offset(-1), d.HasSignBit(d.X).And(d.Truth(odd)))}
		},
	}
}

// onePiecewise is the same function in every cell.
func onePiecewise(f func(precise.Real) precise.Real) func(float64) (func(precise.Real) precise.Real, []float64) {
	return func(float64) (func(precise.Real) precise.Real, []float64) { return f, nil }
}

// saturatingPath is that of an odd function that rounds to ±1 from some magnitude up. tiny is its result below low.
func saturatingPath(d *twoword.Derivation, pieces *twoword.Pieces, low, flat float64) {
	a := d.Magnitude(true)
	d.Sizes(low, flat)
	d.Rule(d.Number(flat).LessEq(a), d.Number(1).FlipSign(d.Sign))
	d.Result, _ = d.Piecewise(pieces, a, a)
	d.Size = d.Tapered(d.Result, 0x1p-6)
}

// besideOne returns the exits of such a function, for NaN and from that magnitude up.
func besideOne(d *multiword.Derivation, flat float64) []kernel.Exit {
	unit := d.Number(1).Bits().Or(d.X.Sign()).FromBits().Named("unit", "")
	return []kernel.Exit{
		kernel.Return(d.IsNaN(d.X), d.Number(nan), ""),
		kernel.Return(d.HasSize(d.X, inf), unit, ""),
		kernel.Return(d.Below(d.X, flat).Not(), d.Beside(unit, d.Truth(false)), ""),
	}
}

var tanhPieces = &twoword.Pieces{
	Name: "tanh", Formula: "tanh(x)", Offset: 2, Rows: 128, ShortRows: 78, Exact: onePiecewise(precise.Real.Tanh),
}

// tanhIsFlat returns where 1 - tanh x, which is below 2 e^(-2x), is under half a last place.
func tanhIsFlat(precision int) float64 { return math.Ceil(float64(precision+2)*math.Ln2*4) / 8 }

var twoWordTanh = &twoword.Description{
	Exact: func(a, _ bound.Real) bound.Real { return a.Tanh() },
	Paths: []func(*twoword.Derivation){func(d *twoword.Derivation) {
		saturatingPath(d, tanhPieces, d.Straight(), tanhIsFlat(d.Precision()))
		d.Rule(d.X.Abs().Less(d.Number(d.Straight())), d.X)
	}},
	Special: func(d *multiword.Derivation, ordinary *kernel.Func) kernel.Block {
		return kernel.Block{Exits: besideOne(d, tanhIsFlat(d.Precision())), Result: d.X.Call(ordinary, d.Mode)}.
			Unless(kernel.Return(d.Below(d.X, straight(d)), d.Beside(d.X, d.Truth(false)), ""))
	},
	Accurate: func(d *multiword.Derivation) kernel.Block {
		power := d.Short(0).Sub(baseE.toBinary(d, d.Size("x", d.X, tanhIsFlat(d.Precision())))).Named("t", "").TwoToThe(1)
		w := power.Significand.ScaledTo(power.Exponent, 0, 1).Named("w", "e^(-2|x|)")
		quotient := d.Short(1).Sub(w).Mul(d.Short(1).Add(w).Inverse())
		return kernel.Block{Result: d.Round(quotient, math.Ilogb(straight(d))-1, d.Long(0), d.HasSignBit(d.X))}
	},
}
