package funcs

import (
	"github.com/oddmath/oddmath/core/internal/bound"
	"github.com/oddmath/oddmath/core/internal/multiword"
	"github.com/oddmath/oddmath/core/internal/twoword"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// thenModerated returns a path, and the same for arguments at the ends of the range. The function is homogeneous, of some
// degree.
func thenModerated(degree float64, path func(*twoword.Derivation)) []func(*twoword.Derivation) {
	return []func(*twoword.Derivation){path, func(d *twoword.Derivation) {
		d.Moderate(degree)
		path(d)
	}}
}

// twoWordSqrt needs its second word only for a mode that is not the processor's.
var twoWordSqrt = &twoword.Description{
	Exact: func(x, _ bound.Real) bound.Real { return x.Sqrt() },
	Paths: []func(*twoword.Derivation){func(d *twoword.Derivation) {
		d.Powers(2, -min(d.Float.Bias()*3/8, d.RootReach()), d.Float.Bias()/2)
		d.Result, _ = d.Root("root", twoword.Word(d.X))
		d.Size = d.Result.Total()
		d.Operation(d.Result.Total())
		d.Says("The processor's square root. For a given mode, the remainder of its head gives a second word.")
	}},
	Special: func(d *multiword.Derivation, ordinary *kernel.Func) kernel.Block {
		x := d.X
		return kernel.Block{
			Exits: []kernel.Exit{
				kernel.Return(d.HasSize(x, 0), x, ""),
				kernel.Return(d.IsNaN(x).Or(d.HasSignBit(x)), d.Number(nan), ""),
				kernel.Return(d.HasSize(x, inf), x, ""),
			},
			Result: x.Call(ordinary, d.Mode),
		}
	},
	// A root that is not on a boundary is over 2^-(2p+4) of itself from one, so every result here is proved.
	Accurate: func(d *multiword.Derivation) kernel.Block {
		root := d.Unpack("x", d.X).Sqrt()
		return kernel.Block{Result: d.Round(root.Significand, 0, root.Exponent, d.Truth(false))}
	},
}

var twoWordCbrt = &twoword.Description{
	Exact: func(a, _ bound.Real) bound.Real { return a.ScaledCbrt() },
	Paths: thenModerated(1.0/3, func(d *twoword.Derivation) {
		a := d.Magnitude(true)
		d.Powers(3, (1-d.Float.Bias())/3, d.Float.Bias()/3)
		d.Rule(a.Equal(d.Number(0)).Or(a.Equal(d.Number(inf))), d.Arguments[0])
		d.Result, d.Size = d.CubeRoot(a), d.Number(1)
	}),
	InFallback: []int{1},
	Special: func(d *multiword.Derivation, ordinary *kernel.Func) kernel.Block {
		x := d.X
		return kernel.Block{
			Exits:  []kernel.Exit{kernel.Return(d.IsNaN(x), d.Number(nan), ""), kernel.Return(d.HasSize(x, 0).Or(d.HasSize(x, inf)), x, "")},
			Result: x.Call(ordinary, d.Mode),
		}
	},
	// Likewise, with 2^-(3p+7).
	Accurate: func(d *multiword.Derivation) kernel.Block {
		third := d.Constant("oneThird", "1/3", func(bits uint) precise.Real { return precise.At(3, bits).Inverse() })
		root := d.Unpack("x", d.X).Log2().Mul(third).Named("t", "").TwoToThe(0)
		return kernel.Block{Result: d.Round(root.Significand, 0, root.Exponent, d.HasSignBit(d.X))}
	},
}
