package bound

import (
	"math"

	"github.com/oddmath/oddmath/core/internal/taylor"
)

// This file finds the error in one box, once the graph has run.

// measure compares the approximation with the exact value.
func (r *run) measure() *outcome {
	first, last := r.number(r.Words[0]), r.number(r.Words[len(r.Words)-1])
	sum, low := first, 0.0
	if len(r.Words) > 1 {
		sum, low = r.sum(first, last), last.Largest()
	}
	size := r.number(r.Size)
	if r.step = r.Words[0]; r.Scale != nil {
		r.checkScale(sum)
	}
	exact := r.Exact(Reals{r})
	difference := r.sum(sum, exact.negated())
	if size.degree != difference.degree {
		r.refuse("is not on the scale of its size")
	}
	// The low word may be a product that fuses, and then meets the test's width in a sum that rounds.
	worst := taylor.Up(difference.model.Largest() + float64(float64(len(r.Words)-1)*r.unit()*low))
	if last.product != nil && len(r.Words) > 1 {
		worst = taylor.Up(worst + float64(2*r.unit()*low))
	}
	least := max(size.Low, 0)
	if r.Sharp && first.model.Range().Largest() > 2*(first.Smallest()+least) {
		r.halve("varies too much", first)
	}
	o := &outcome{box: r.box, spread: size.model.Range().Largest() / least, widest: r.widest(size)}
	o.Result = r.extent(first)
	o.LargestLow, o.LeastSize, o.LargestSize = low, least, size.High
	o.Error, o.Low = taylor.Up(worst/least), taylor.Up(low/(first.Smallest()+least))
	if ofError := worst / (worst - difference.model.Largest() + difference.model.LargestInMiddle()); ofError > o.spread {
		o.spread, o.widest = ofError, r.widest(difference)
	}
	if least == 0 {
		o.Error, o.spread = math.Inf(1), math.Inf(1)
	}
	if !difference.degree.isZero() || r.Scale != nil { // so that no summary can rest on this box
		exact, worst = Real{number: &number{Interval: taylor.Everything()}}, math.Inf(1)
	}
	o.stretches = []stretch{{r.firstInputs(), exact.Interval, worst, low}}
	return o
}

// firstInputs holds the values that the first input takes in the box.
func (r *run) firstInputs() taylor.Interval {
	first, e := r.ranges[0], r.exponents(degree{ofScale: r.Inputs[0].Degree})
	if first.Low <= 0 {
		return taylor.Everything()
	}
	return taylor.Interval{Low: math.Ldexp(first.Low, int(e.Low)), High: math.Ldexp(first.High, int(e.High))}
}

// extent returns what a Result says of the first word.
func (r *run) extent(first *number) Result {
	exponents := r.exponents(first.degree)
	return Result{
		Smallest: math.Ldexp(first.Smallest(), int(exponents.Low)), Largest: math.Ldexp(first.Largest(), int(exponents.High)),
		Bits: first.bits,
	}
}

// measureRelative is measure for a problem with no Size.
func (r *run) measureRelative() *outcome {
	word := r.number(r.Words[0])
	r.step = r.Words[0]
	exact := r.Exact(Reals{r}).negated()
	if r.Power != nil {
		exact.degree.ofPower++
	}
	difference := r.sum(word, exact)
	if word.isZero() && difference.isZero() {
		return &outcome{box: r.box, Result: Result{Smallest: math.Inf(1)}}
	}
	if word.degree != difference.degree {
		r.refuse("is not on the scale of its error")
	}
	o, least := &outcome{box: r.box, Result: r.extent(word), widest: r.widest(word)}, word.Smallest()
	if least == 0 {
		o.Error, o.spread = math.Inf(1), math.Inf(1)
		return o
	}
	// The share of the error that is a fixed multiple of the word needs no narrow box.
	ratio := difference.model.Middle() / word.model.Middle()
	rest := difference.model.Sub(word.model.Mul(taylor.Constant(ratio)))
	o.Error = taylor.Up(min(difference.model.Largest()/least, math.Abs(ratio)+rest.Largest()/least))
	o.spread = o.Error / difference.model.LargestInMiddle() * math.Abs(word.model.Middle())
	o.widest = r.widest(word, difference)
	return o
}

// checkScale requires that both the sum and the scaled result are normal.
func (r *run) checkScale(sum *number) {
	e, limit := r.exponent(), float64(r.float.Bias())
	if r.AnyResult {
		limit *= 2
	}
	if sum.Smallest() == 0 {
		r.halve("can be 0 before it is scaled", sum)
	}
	least, most := math.Logb(sum.Smallest()/(1+0x1p-10)), math.Logb(sum.Largest()*(1+0x1p-10))
	if !sum.degree.isZero() || e.Low+least <= -limit || e.High+most > limit {
		r.halve("can leave the normal range when it is scaled", sum, e)
	}
}
