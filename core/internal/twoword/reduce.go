package twoword

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// nearest returns the whole number nearest to z, in any rounding direction, and a word with that in its low bits.
func (d *Derivation) nearest(name string, z *kernel.Node) (whole, bits *kernel.Node) {
	shift := d.Float.Shift()
	sum := z.Plus(shift)
	if !d.Vector {
		sum = z.NearestSum(shift)
	}
	sum.Named(name+"Shifted", "rounds to a whole number")
	return sum.Plus(-shift).Named(name, ""), sum.Bits().Named(name+"Bits", name+", in the low bits")
}

// step is what an argument is reduced by.
type step struct {
	precise.Real
	formula string
	// most is the largest argument.
	most float64
}

// reach bounds a reduced argument, with room for its low word.
func (s step) reach() float64 { return float64(s.Float() / 2 * (1 + 0x1p-6)) }

// count returns the number of steps nearest to x.
func (d *Derivation) count(x *kernel.Node, s step) (k, bits *kernel.Node) {
	return d.nearest("k", x.Mul(d.Constant("stepsPerUnit", d.rounded(s.Inverse()), "1/step, for a step of "+s.formula)))
}

// less returns x - k steps, by the method of Cody and Waite. The step is cut into pieces whose multiples come off the high
// word exactly, until what is left of it is small beside the square of the result, or is below the step's last place.
func (d *Derivation) less(x Value, k *kernel.Node, s step) Value {
	mostSteps, rest := s.most/s.Float(), s.Real
	pieceBits, last := d.Precision()-math.Ilogb(mostSteps)-1, math.Ilogb(s.Float())-d.Float.FracBits()
	if d.Vector {
		pieceBits = d.Precision()
	}
	if _, beyond := s.Split(1); beyond.Sign() == 0 && d.HasShortWords() {
		// Just inside half a step, x may be taken for a whole one. The difference then has a bit too many.
		return d.Sum("reduced", d.Exactly(k.Times(-s.Float())), x.High).PlusSmall(x.Low)
	}
	for i := 1; math.Abs(rest.Float())*mostSteps > s.reach()*s.reach()/8 && math.Ilogb(rest.Float()) >= last; i++ {
		var piece float64
		piece, rest = rest.Split(uint(min(pieceBits, math.Ilogb(rest.Float())+1-last)))
		multiple := k.Mul(d.Constant(fmt.Sprint("step", i), piece, fmt.Sprintf("piece %d of the step", i)))
		x.High = d.Exactly(x.High.Sub(d.Exactly(multiple)))
	}
	x = Value{High: x.High, Low: x.Low}
	if rest.Sign() != 0 {
		x = x.PlusSmall(k.Mul(d.Constant("stepRest", d.rounded(rest.Neg()), "the pieces, less the step")))
	}
	return x
}
