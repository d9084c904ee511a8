package bound

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/oddmath/oddmath/core/internal/taylor"
	"github.com/oddmath/oddmath/core/kernel"
)

// The variables that come after those of the inputs.
const (
	// exponentVariable is the logarithm of a binary scale.
	exponentVariable = taylor.Variables - 2
	// fractionVariable is what a rounding to a whole number adds, over the most that it can add.
	fractionVariable = taylor.Variables - 1
)

// box is a part of a region, and the choices that the graph is taken to make there. Boxes may overlap.
type box struct {
	*Region
	ranges  [taylor.Variables]taylor.Interval
	choices []choice
	depth   int
}

// question is something that a step asks of its operands. One step may ask several.
type question struct {
	step  *kernel.Node
	order int
}

// choice is the answer that a box takes for granted.
type choice struct {
	question
	// among holds the answer, a whole number that leaves a residue by a modulus.
	among            taylor.Interval
	modulus, residue float64
}

func (r *Region) box() box {
	b := box{Region: r}
	for i, input := range r.Inputs {
		b.ranges[i] = input.Range
	}
	b.ranges[exponentVariable] = taylor.Interval{Low: float64(r.Low), High: float64(r.High)}
	b.ranges[fractionVariable] = taylor.Interval{Low: -1, High: 1}
	return b
}

// chosen returns the latest choice for a question, or one that rules nothing out.
func (b box) chosen(q question) choice {
	for _, c := range slices.Backward(b.choices) {
		if c.question == q {
			return c
		}
	}
	return choice{q, taylor.Everything(), 1, 0}
}

func (b box) choosing(c choice) box {
	b.choices = append(slices.Clip(b.choices), c)
	return b
}

// isDiscrete reports whether a variable takes only floating-point values.
func (b box) isDiscrete(variable int) bool {
	return variable < len(b.Inputs) && (b.Binary || b.Inputs[variable].Degree == 0)
}

// fitToInputs cuts the range of each discrete input down to numbers that it can be. It reports false if there are none.
func (b *box) fitToInputs() bool {
	for i, input := range b.Inputs {
		if b.isDiscrete(i) {
			b.ranges[i] = taylor.Interval{Low: ceiling(b.ranges[i].Low, input.Bits), High: -ceiling(-b.ranges[i].High, input.Bits)}
		}
		if b.ranges[i].IsEmpty() {
			return false
		}
	}
	return true
}

// ceiling rounds up to some significant bits.
func ceiling(x float64, bits int) float64 {
	fraction, exponent := math.Frexp(x)
	return math.Ldexp(math.Ceil(math.Ldexp(fraction, bits)), exponent-bits)
}

// halves cuts a box across a variable, or returns nil if it cannot.
func (b box) halves(variable int) []box {
	if variable < 0 || b.depth == mostDepth || b.ranges[variable].IsPoint() {
		return nil
	}
	b.depth++
	whole, first, second := b.ranges[variable], b, b
	cut := middleOf(whole)
	first.ranges[variable].High, second.ranges[variable].Low = cut, cut
	switch {
	case variable == exponentVariable:
		cut = math.Floor(cut)
		first.ranges[variable].High, second.ranges[variable].Low = cut, cut+1
	case b.isDiscrete(variable) && cut > whole.Low && (cut > 0 || cut == whole.High):
		first.ranges[variable].High = math.Nextafter(cut, whole.Low)
	case b.isDiscrete(variable):
		second.ranges[variable].Low = math.Nextafter(cut, whole.High)
	case cut == whole.Low || cut == whole.High:
		return nil
	}
	return []box{first, second}
}

// middleOf is geometric where a range spans many binades.
func middleOf(v taylor.Interval) float64 {
	const lopsided = 8
	switch smallest, largest := v.Smallest(), v.Largest(); {
	case v.Low < 0 && v.High > 0 && min(-v.Low, v.High) > largest/lopsided:
		return 0
	case smallest == 0:
		return math.Copysign(largest/4, v.Low+v.High)
	case largest > 4*smallest:
		return math.Copysign(math.Ldexp(1, (math.Ilogb(smallest)+math.Ilogb(largest)+1)>>1), v.Low)
	}
	middle, _ := v.Centre()
	return middle
}

// narrowed returns the part of a box in which a value can lie in an interval. It reports false if there is none.
func (b box) narrowed(v *number, within taylor.Interval) (part box, ok bool) {
	if v.Intersect(within).IsEmpty() {
		return b, false
	}
	for variable, whole := range b.ranges {
		share := v.model.Where(variable, within)
		if share.IsEmpty() {
			return b, false
		}
		middle, radius := whole.Centre()
		b.ranges[variable] = share.Mul(taylor.Point(radius)).Add(taylor.Point(middle)).Intersect(whole)
		if variable == exponentVariable {
			b.ranges[variable] = b.ranges[variable].Whole()
		}
		if b.ranges[variable].IsEmpty() {
			return b, false
		}
	}
	return b, true
}

// isFarSmallerThan reports whether some variable has lost most of its range, within the limit of depth.
func (b box) isFarSmallerThan(whole box) bool {
	for variable, part := range b.ranges {
		if all := whole.ranges[variable]; 16*(part.High-part.Low) < all.High-all.Low && !part.IsPoint() {
			return b.depth < mostDepth/4
		}
	}
	return false
}

// String says where the box is.
func (b box) String() string {
	var parts []string
	for i, input := range b.Inputs {
		part := fmt.Sprintf("%s from %.17g to %.17g", input.Node.Name, b.ranges[i].Low, b.ranges[i].High)
		if e := b.ranges[exponentVariable]; input.Degree != 0 {
			part += fmt.Sprintf(" (times 2^%d to 2^%d)", input.Degree*int(e.Low), input.Degree*int(e.High))
		}
		parts = append(parts, part)
	}
	return "for " + strings.Join(parts, " and ")
}
