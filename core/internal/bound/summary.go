package bound

import (
	"math"

	"github.com/oddmath/oddmath/core/internal/taylor"
	"github.com/oddmath/oddmath/core/kernel"
)

// Summary stands in for a part of a graph that has been bounded on its own. The boxes of the part and of the rest then
// add up, where those of the whole would multiply.
type Summary struct {
	// High + Low approximates the Exact function of an Argument, if that lies in the Domain. If Exact is nil, the
	// function's value is taken for an unknown, and the problem's own Exact gets it from Reals.Approximated.
	Argument, High, Low *kernel.Node
	Exact               func(Real) Real
	Domain              taylor.Interval
	// Result is that of the part's own problem, whose regions cover the Domain.
	Result Result
}

// stretch says, of some arguments and their exact values, how far off their approximations can be, and how large the last words.
type stretch struct {
	arguments, values taylor.Interval
	error, low        float64
}

// summarise gives a summary's two words their values.
func (r *run) summarise(s *Summary) {
	argument := r.unscaled(r.number(s.Argument))
	if argument.Intersect(s.Domain) != argument.Interval {
		r.halve("may have an argument that its own bound does not cover", argument)
	}
	if s.High.Op == kernel.Mul || s.Low.Op == kernel.Mul || argument.product != nil {
		r.refuse("starts or ends in a product, which may fuse")
	}
	var exact *number
	worst, values := stretch{values: taylor.Interval{Low: math.Inf(1), High: math.Inf(-1)}}, taylor.Everything()
	if s.Exact != nil {
		exact = r.unscaled(s.Exact(Reals{r}.real(argument)).number)
		values = exact.Interval
	}
	for _, part := range s.Result.stretches {
		if !part.arguments.Intersect(argument.Interval).IsEmpty() && !part.values.Intersect(values).IsEmpty() {
			worst = stretch{values: worst.values.Hull(part.values), error: max(worst.error, part.error), low: max(worst.low, part.low)}
		}
	}
	if worst.values.IsEmpty() || math.IsInf(worst.error, 1) {
		r.refuse("has a value that its own bound does not cover")
	}
	if exact == nil {
		exact = &number{model: taylor.Noise(r.symbol(r.widest(argument)), worst.values), Interval: worst.values, bits: manyBits}
	}
	r.approximated[s.High] = exact
	low := r.unknown(worst.low)
	high := r.sum(r.sum(exact, low.negated()), r.unknown(worst.error))
	high.bits, low.bits = s.Result.Bits, r.precision()
	r.numbers[s.High], r.numbers[s.Low] = r.flushed(high), r.flushed(low)
}

// Approximated returns the exact value that a summary stands for, given its high word.
func (m Reals) Approximated(high *kernel.Node) Real {
	m.r.number(high)
	return m.real(m.r.approximated[high])
}

// unknown returns a new number, of at most some magnitude.
func (r *run) unknown(most float64) *number {
	within := taylor.Point(0).Widened(most)
	return &number{model: taylor.Noise(r.symbol(-1), within), Interval: within, bits: manyBits}
}
