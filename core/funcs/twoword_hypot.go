package funcs

import (
	"math"

	"github.com/oddmath/oddmath/core/internal/bound"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/internal/multiword"
	"github.com/oddmath/oddmath/core/internal/twoword"
	"github.com/oddmath/oddmath/core/kernel"
)

// correctedLength takes a root near √(a² + b²), for a >= b. The high words of these products cancel with no rounding.
func correctedLength(d *twoword.Derivation, a, b, root *kernel.Node) twoword.Value {
	gap := d.Exactly(a.Sub(root)).Named("gap", "")
	short, cross, small := d.ExactProduct("lowSquare", b, b), d.ExactProduct("cross", a.Add(a), gap), d.ExactProduct("gapSquare", gap, gap)
	excess := short.High.Add(cross.High).Sub(small.High).Add(short.Low.Add(cross.Low).Sub(small.Low)).Named("excess", "high² + low² - root²")
	d.Says("With s = x² + y² and a root near √s, the result is root + (s - root²)/(2 root).")
	return twoword.Value{High: root, Low: excess.Div(root.Add(root))}
}

// leastSides takes those that are so few of the least subnormal number that the length is often a whole number of them.
// Their squares and the sum are then exact, and so is a root that is whole.
func leastSides(d *multiword.Derivation, long, short, otherwise *kernel.Node) kernel.Exit {
	shift := d.Number(math.Ldexp(1, d.Float.FracBits()))
	count := func(side *kernel.Node) *kernel.Node { return side.Bits().Or(shift.Bits()).FromBits().Sub(shift) }
	a, b := count(long).Named("a", ""), count(short).Named("b", "")
	sum := a.Mul(a).Add(b.Mul(b)).Named("sum", "")
	shifted := sum.Sqrt().Add(shift).Named("shifted", "")
	root := shifted.Sub(shift).Named("root", "a whole number")
	return kernel.Exit{When: long.Bits().Less(d.Int(1 << (d.Precision()/2 - 1))), Then: kernel.Block{
		Exits:  []kernel.Exit{kernel.Return(root.Mul(root).Equal(sum), shifted.Bits().Sub(shift.Bits()).FromBits(), "an exact case")},
		Result: otherwise,
	}}
}

var twoWordHypot = &twoword.Description{
	Exact: func(x, y bound.Real) bound.Real { return x.Mul(x).Add(y.Mul(y)).Sqrt() },
	Paths: thenModerated(1, func(d *twoword.Derivation) {
		if d.Variant == derive.Fallback {
			x, y, endless := d.Arguments[0].Abs(), d.Arguments[1].Abs(), d.Number(inf)
			d.Rule(x.Equal(endless).Or(y.Equal(endless)), endless)
			d.Rule(x.Add(y).IsNaN(), d.Number(nan))
			d.Rule(x.Equal(d.Number(0)).Or(y.Equal(d.Number(0))), x.Bits().Or(y.Bits()).FromBits())
		}
		sides, bits := d.Point(true), d.Precision()/2-1
		a, b := sides.High, sides.Low
		root := a.Mul(a).Add(b.Mul(b)).Sqrt().Named("root", "")
		if d.Size = root; d.HasShortWords() {
			d.Result = correctedLength(d, a, b, root)
			return
		}
		head := d.Head(root, bits).Named("head", "")
		aHead, bHead := d.Head(a, bits).Named("highHead", ""), d.Head(b, bits).Named("lowHead", "")
		// The squares of the heads are exact, and so is the difference of the two that are near each other.
		ofHeads := d.Exactly(d.Exactly(aHead.Mul(aHead)).Sub(d.Exactly(head.Mul(head)))).Add(bHead.Mul(bHead))
		ofTails := a.Sub(aHead).Mul(a.Add(aHead)).Add(b.Sub(bHead).Mul(b.Add(bHead)))
		excess := ofHeads.Add(ofTails).Named("excess", "high² + low² - head²")
		d.Result = twoword.Value{High: head, Low: excess.Div(root.Add(head))}
		d.Says("With s = x² + y² and a short head near √s, the result is head + (s - head²)/(√s + head).")
	}),
	InFallback: []int{1},
	Special: func(d *multiword.Derivation, ordinary *kernel.Func) kernel.Block {
		x, y := d.X, d.Y
		long := d.SizeBits(x).Max(d.SizeBits(y)).Named("longBits", "").FromBits()
		short := d.SizeBits(x).Min(d.SizeBits(y)).Named("shortBits", "").FromBits()
		gap, otherwise := long.Bits().Sub(short.Bits()).Shr(d.Float.FracBits()), long.Call(ordinary, short, d.Mode)
		return kernel.Block{
			Exits: []kernel.Exit{
				kernel.Return(d.HasSize(x, inf).Or(d.HasSize(y, inf)), d.Number(inf), ""),
				kernel.Return(d.IsNaN(long), d.Number(nan), ""),
				kernel.Return(d.HasSize(short, 0), long, ""),
				kernel.Return(gap.Int(uint64(d.Precision()/2+2)).Less(gap), d.Beside(long, d.Truth(true)), "the short side is lost"),
				leastSides(d, long, short, otherwise),
			},
			Result: otherwise,
		}
	},
	// Where it matters, x² + y² less the square of a boundary is 0 or is over 2^-(4p+6) of the sum: a multiple of the square
	// of the short side's last place. That is above the error, so every result here is proved.
	Accurate: func(d *multiword.Derivation) kernel.Block {
		long, short := d.Unpack("long", d.X), d.Unpack("short", d.Y)
		a, b := long.Significand.Named("a", ""), short.Significand.Scaled(short.Exponent.Sub(long.Exponent), 0).Named("b", "")
		return kernel.Block{Result: d.Round(a.Mul(a).Add(b.Mul(b)).Sqrt(), 0, long.Exponent, d.Truth(false))}
	},
}
