package twoword

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/internal/bound"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/internal/taylor"
	"github.com/oddmath/oddmath/core/kernel"
)

// This file says which inputs a path serves. Each function makes both the test that is printed and the regions that the
// bound covers, from the same limits.

// outsideRange tests that v is not from low up to high. Scalar code tests the top bits, which raises no flag, and can
// ignore the sign for nothing.
func (d *Derivation) outsideRange(name string, v *kernel.Node, low, high float64, ignoreSign bool) *kernel.Node {
	d.Limits = append(d.Limits, low, high)
	if d.Vector {
		if ignoreSign {
			v = v.Abs().Named(name+"Size", "")
		}
		if low == 0 {
			return v.Less(d.Number(high)).Not()
		}
		return v.Less(d.Number(low)).Or(v.Less(d.Number(high)).Not())
	}
	top := func(v *kernel.Node) *kernel.Node {
		if ignoreSign {
			return v.Bits().Shl(1).Shr(d.Word.Width() - 32).To(kernel.U32)
		}
		return v.Bits().Shr(d.Word.Width() - 32).To(kernel.U32)
	}
	first, last := top(d.Number(low)).Value, top(d.Number(high)).Value
	if low > 0 && top(d.Number(math.Nextafter(low, 0))).Value == first && d.Word.Width() > 32 {
		panic("twoword: a lower limit has too many bits to be tested")
	}
	span := d.TypedConstant(name+"Span", kernel.U32, last-first, fmt.Sprintf("from %.6g to %.6g, in the top bits", low, high))
	return top(v).Sub(d.Literal(kernel.U32, first)).Less(span).Not()
}

func (d *Derivation) outsideSizes(name string, v *kernel.Node, low, high float64) *kernel.Node {
	return d.outsideRange(name, v, low, high, true)
}

// upTo holds the words from low up to a positive high.
func (d *Derivation) upTo(low, high float64) taylor.Interval {
	return taylor.Interval{Low: low, High: d.Float.Decode(d.Float.Encode(high) - 1)}
}

// Magnitude returns |X|, which the path then takes in place of X. An odd function gets X's sign back.
func (d *Derivation) Magnitude(odd bool) *kernel.Node {
	if d.argument = d.X.Abs().Named("a", ""); odd {
		d.Sign = d.X.Sign()
	}
	return d.argument
}

func (d *Derivation) cover(values taylor.Interval) {
	d.regions = append(d.regions, bound.Region{Inputs: []bound.Input{{Node: d.argument, Range: values, Bits: d.Precision()}}})
}

// Sizes serves each X whose magnitude is from low up to high.
func (d *Derivation) Sizes(low, high float64) {
	d.Outside = append(d.Outside, d.outsideSizes("x", d.X, low, high))
	if d.cover(d.upTo(low, high)); d.argument == d.X {
		d.cover(d.upTo(low, high).Neg())
	}
}

// Between serves each X from a positive low up to high.
func (d *Derivation) Between(low, high float64) {
	d.Outside = append(d.Outside, d.outsideRange("x", d.X, low, high, false))
	d.cover(d.upTo(low, high))
}

// Negative serves each X below 0 whose magnitude is from low up to high.
func (d *Derivation) Negative(low, high float64) {
	d.Outside = append(d.Outside, d.outsideSizes("x", d.X, low, high), d.Number(0).Less(d.X))
	d.cover(d.upTo(low, high).Neg())
}

// Rule gives the result to nearest where a Bool holds, for inputs that the path does not serve.
func (d *Derivation) Rule(holds, result *kernel.Node) {
	d.Rules = append(d.Rules, derive.Rule{When: holds, Value: result})
}

// SizesAboveTiny is Sizes, from where the function is so flat or so straight that tiny is its result to nearest.
func (d *Derivation) SizesAboveTiny(high float64, tiny *kernel.Node) {
	d.SizesAbove(math.Ldexp(1, -d.Precision()-2), high, tiny)
}

// SizesAbove is Sizes, where tiny is the result to nearest below low.
func (d *Derivation) SizesAbove(low, high float64, tiny *kernel.Node) {
	d.Sizes(low, high)
	d.Rule(d.X.Abs().Less(d.Number(low)), tiny)
}

// Straight is the magnitude below which x² is lost beside 1.
func (d *Derivation) Straight() float64 { return math.Ldexp(1, -(d.Precision()+2)/2) }

// Binades serves each positive argument from 2^low up to 2^high.
func (d *Derivation) Binades(low, high int) {
	d.Outside = append(d.Outside, d.outsideRange("x", d.X, math.Ldexp(1, low), math.Ldexp(1, high), d.argument != d.X))
	d.regions = append(d.regions, bound.Binades(d.argument, d.Precision(), low, high)...)
}

// Powers serves each positive argument from 2^(n low) up to 2^(n high), for a function that is like an nth root.
func (d *Derivation) Powers(n, low, high int) {
	d.Outside = append(d.Outside, d.outsideRange("x", d.X, math.Ldexp(1, n*low), math.Ldexp(1, n*high), d.argument != d.X))
	d.regions = append(d.regions, bound.Region{Low: low, High: high - 1, Binary: true, Inputs: []bound.Input{
		{Node: d.argument, Range: d.upTo(1, math.Ldexp(1, n)), Degree: n, Bits: d.Precision()},
	}})
}

// Operation gives the one that rounds the result by itself, for each X from +0 to +Inf. Any other X but -0 gives NaN.
func (d *Derivation) Operation(rounded *kernel.Node) {
	d.Rounded, d.NotRounded = rounded, d.Number(math.Inf(1)).Bits().Less(d.X.Bits())
	if d.Vector {
		d.NotRounded = d.Number(0).LessEq(d.X).Not()
	}
}

// leastQuiet is a magnitude whose square, and that square's low word, are far from underflow.
func (d *Derivation) leastQuiet() float64 { return math.Ldexp(1, -d.Float.Bias()*3/10) }

// MayUnderflow notes that the path squares a word, which may be tiny without being 0.
func (d *Derivation) MayUnderflow(n *kernel.Node, below float64) {
	d.Underflows = append(d.Underflows, n.Bits().Shl(1).Offset(-1).Less(d.Number(below).Bits().Shl(1)))
}

// SizesFromZero is Sizes, from 0.
func (d *Derivation) SizesFromZero(high float64) {
	d.Sizes(0, high)
	d.MayUnderflow(d.X, d.leastQuiet())
}

// Positive serves each X that is positive and normal.
func (d *Derivation) Positive() { d.Binades(1-d.Float.Bias(), d.Float.Bias()+1) }

// Unless leaves out the inputs at which a test holds.
func (d *Derivation) Unless(test *kernel.Node) {
	d.Outside, d.conditions = append(d.Outside, test), append(d.conditions, test)
}

// UnlessLate is Unless for a test of the path's own values.
func (d *Derivation) UnlessLate(test *kernel.Node) {
	d.Late, d.conditions = append(d.Late, test), append(d.conditions, test)
}

// Sides are two magnitudes in order.
type Sides struct {
	Low, High *kernel.Node
	// steep says that the first was the greater: as a Bool in vector code, and else as a word that is 1.
	steep *kernel.Node
}

// Ordered returns the magnitudes of two numbers in order. A NaN stays among them.
func (d *Derivation) Ordered(first, second *kernel.Node) Sides {
	if d.Vector {
		rise, run := first.Abs().Named("rise", ""), second.Abs().Named("run", "")
		steep := run.Less(rise).Named("steep", "")
		return Sides{steep.Select(run, rise).Named("low", ""), steep.Select(rise, run).Named("high", ""), steep}
	}
	// Integers are ordered with no branch.
	rise, run := first.Bits().Mask(d.SignBit()-1).Named("rise", ""), second.Bits().Mask(d.SignBit()-1).Named("run", "")
	return Sides{
		Low:   rise.Min(run).Named("lowBits", "").FromBits().Named("low", ""),
		High:  rise.Max(run).Named("highBits", "").FromBits().Named("high", ""),
		steep: run.Sub(rise).Shr(d.Word.Width() - 1),
	}
}

// RootReach is the binades on each side of 1 in which both words of a number's square are normal.
func (d *Derivation) RootReach() int { return (d.Float.Bias() - 2*d.Precision()) / 2 }

// squareReach is that with room to spare.
func (d *Derivation) squareReach() int { return min(d.Float.Bias()*2/5, d.RootReach()-3) }

// Point serves each X and Y that are far from overflow and underflow, and returns their magnitudes. If nearAxis is not
// set, it also keeps their quotient so.
func (d *Derivation) Point(nearAxis bool) Sides {
	reach, gap := d.squareReach(), d.Float.Bias()/5
	s, slopes := d.Ordered(d.X, d.Y), taylor.Interval{High: 1}
	d.Outside = append(d.Outside, d.outsideRange("high", s.High, math.Ldexp(1, -reach), math.Ldexp(1, reach), false))
	if nearAxis {
		exactSquare := (d.Precision() - d.Float.Bias()) / 2 // the binade from which both words of a square lose no bit
		d.MayUnderflow(s.Low, math.Ldexp(1, max(-reach-d.Precision(), exactSquare)))
	} else {
		slopes.Low = math.Ldexp(1, -gap-1)
		apart := s.High.Bits().Sub(s.Low.Bits()).Shr(d.Float.FracBits()).Less(d.Int(uint64(gap))).Not()
		if d.Vector {
			apart = s.High.Times(math.Ldexp(1, -gap)).Less(s.Low).Not()
		}
		d.Outside = append(d.Outside, apart)
	}
	d.regions = append(d.regions, bound.Points(d.X, d.Y, d.Precision(), slopes, -reach, reach)...)
	return s
}
