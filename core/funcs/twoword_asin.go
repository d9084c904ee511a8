package funcs

import (
	"math"

	"github.com/oddmath/oddmath/core/internal/bound"
	"github.com/oddmath/oddmath/core/internal/multiword"
	"github.com/oddmath/oddmath/core/internal/twoword"
	"github.com/oddmath/oddmath/core/kernel"
)

// arcPaths has a quick path, whose error grows as |x| nears 1, and a sharp one.
func arcPaths(path func(d *twoword.Derivation, high float64, sharp bool) twoword.Arc) []func(*twoword.Derivation) {
	return quickThenSharp(func(d *twoword.Derivation, sharp bool) {
		high := 1.0
		if !sharp {
			high -= math.Ldexp(1, -d.Precision()/3)
		}
		arc := path(d, high, sharp)
		if d.Size = d.Tapered(d.Result, 2*d.ArcReach()); !sharp {
			d.Size = d.Size.Add(arc.Blur.Times(math.Ldexp(1, -d.Precision()/5)))
		}
	})
}

func quarterTurnInLanes(d *twoword.Derivation) *kernel.Node {
	return d.Constant("quarterTurn", pi.Scale(-1).WithBits(uint(d.Precision())).Float(), "π/2")
}

// ruleOfEnds gives the result at ±1, and NaN beyond.
func ruleOfEnds(d *twoword.Derivation, atEnd *kernel.Node) {
	d.Rule(d.Number(1).LessEq(d.X.Abs()), d.X.Abs().Equal(d.Number(1)).Select(atEnd, d.Number(nan)))
}

// multiwordArc returns asin |x|, for an |x| below 1.
func multiwordArc(d *multiword.Derivation) multiword.Fixed {
	sine := d.Size("x", d.X, 1)
	cosine := d.Short(1).Sub(sine.Mul(sine)).SmallRoot(-d.Precision(), 1).Named("cosine", "")
	steep := multiword.IsNegative(cosine.Sub(sine).High()).Named("steep", "")
	low, high := multiword.Choose(steep, cosine, sine).Named("low", ""), multiword.Choose(steep, sine, cosine).Named("high", "")
	angle := low.Mul(high.Add(high).Inverse()).ScaledTo(d.Long(1), 1, 1).Atan().Named("angle", "within the octant")
	return multiword.Choose(steep, quarterTurn(d).Sub(angle), angle)
}

var twoWordAsin = &twoword.Description{
	Exact: func(a, _ bound.Real) bound.Real { return a.Asin() },
	Paths: arcPaths(func(d *twoword.Derivation, high float64, sharp bool) twoword.Arc {
		arc := d.ArcOfSine(d.Magnitude(true), sharp)
		d.SizesAbove(d.Straight(), high, d.X)
		ruleOfEnds(d, quarterTurnInLanes(d).FlipSign(d.Sign))
		d.Result = arc.Angle()
		return arc
	}),
	InLanes: 1, Sharper: 1, QuickFirst: true,
	Special: func(d *multiword.Derivation, ordinary *kernel.Func) kernel.Block {
		x := d.X
		return kernel.Block{
			Exits: []kernel.Exit{
				kernel.Return(d.Below(x, straight(d)), d.Beside(x, d.Truth(true)), ""),
				kernel.Return(d.HasSize(x, 1), eighthsOfTurn(d, 2, x), ""),
				kernel.Return(d.Below(x, 1).Not(), d.Number(nan), ""),
			},
			Result: x.Call(ordinary, d.Mode),
		}
	},
	Accurate: func(d *multiword.Derivation) kernel.Block {
		return kernel.Block{Result: d.Round(multiwordArc(d), math.Ilogb(straight(d)), d.Long(0), d.HasSignBit(d.X))}
	},
}

var twoWordAcos = &twoword.Description{
	Exact: func(x, _ bound.Real) bound.Real { return x.Acos() },
	Paths: arcPaths(func(d *twoword.Derivation, high float64, sharp bool) twoword.Arc {
		arc := d.ArcOfSine(d.X.Abs().Named("a", ""), sharp)
		d.SizesAbove(math.Ldexp(1, -d.Precision()-3), high, quarterTurnInLanes(d))
		ruleOfEnds(d, d.Number(1).Sub(d.X).Mul(quarterTurnInLanes(d)))
		d.Result = arc.FromQuarterTurn(d.X.Sign())
		return arc
	}),
	InLanes: 1, Sharper: 1, QuickFirst: true,
	Special: func(d *multiword.Derivation, ordinary *kernel.Func) kernel.Block {
		x, upward := d.X, d.Number(1)
		return kernel.Block{
			Exits: []kernel.Exit{
				// π/2 is over an eighth of a last place from any boundary.
				kernel.Return(d.Below(x, negligible(d)), eighthsOfTurn(d, 2, upward), ""),
				kernel.Return(d.HasSize(x, 1), d.HasSignBit(x).Select(eighthsOfTurn(d, 4, upward), d.Number(0)), ""),
				kernel.Return(d.Below(x, 1).Not(), d.Number(nan), ""),
			},
			Result: x.Call(ordinary, d.Mode),
		}
	},
	Accurate: func(d *multiword.Derivation) kernel.Block {
		angle := quarterTurn(d).Sub(multiwordArc(d).Named("arc", "").Signed(d.HasSignBit(d.X)))
		return kernel.Block{Result: d.Round(angle, math.Ilogb(straight(d)), d.Long(0), d.Truth(false))}
	},
}
