package twoword

import (
	"context"
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/internal/bound"
	"github.com/oddmath/oddmath/core/internal/taylor"
	"github.com/oddmath/oddmath/core/kernel"
)

// lemma cuts a graph in two, and bounds each half. Their boxes then add up, where those of the whole would multiply.
type lemma interface {
	// widen adds the first half's share to the path's Size.
	widen(d *Derivation)
	derive(ctx context.Context, d *Derivation, whole bound.Problem) (bound.Result, error)
}

// factorLemma cuts at a value that depends on X alone, and that Y then multiplies.
type factorLemma struct {
	Value
	exact func(m bound.Reals, x bound.Real) bound.Real
	// size is what the value's error is measured against. It is at most about the value's magnitude plus floor.
	size         *kernel.Node
	floor, mostY float64
	// rest is the Size for the errors that come after the value.
	rest *kernel.Node
}

// lemmaWeight is what the value's error counts for in the path's Size.
const lemmaWeight = 32

// TimesY returns Y v, for a v that approximates a function of X with an error that is Tapered at some knee. From here on
// the path may depend on its arguments only through that product, which its Exact is then given. It also limits |Y|.
func (d *Derivation) TimesY(name string, v Value, knee float64, exact func(m bound.Reals, x bound.Real) bound.Real) Value {
	floor, mostY := math.Ldexp(1, -3*d.Precision()), math.Ldexp(1, d.Word.Width())
	leastY := d.leastQuiet() // so that no step raises underflow, which vector code may
	if d.Vector {
		leastY = 0
	}
	d.Outside = append(d.Outside, d.outsideSizes("y", d.Y, leastY, mostY))
	size := d.Tapered(v, knee).Plus(floor)
	if !d.Vector { // where the low word is long enough for its own last place to count
		size = size.Add(v.High.Abs().Times(math.Ldexp(1, -max(d.halfBits()/2, 8))))
	}
	d.lemma = &factorLemma{Value: v, exact: exact, size: size, floor: floor, mostY: mostY}
	return d.Product(name, v, Word(d.Y))
}

func (l *factorLemma) widen(d *Derivation) {
	l.rest = d.Size
	d.Size = l.rest.Add(d.Y.Abs().Times(lemmaWeight).Mul(l.size))
}

// derive bounds the value, the rest of the path, and how much the rest magnifies an error of the product.
func (l *factorLemma) derive(ctx context.Context, d *Derivation, p bound.Problem) (bound.Result, error) {
	first, err := d.remembered(ctx, "factor", &bound.Problem{
		Vector: d.Vector, Regions: d.regions, Words: []*kernel.Node{l.High, l.Low}, Size: l.size, Sharp: true, Claims: d.claims,
		Exact: func(m bound.Reals) bound.Real { return l.exact(m, m.Value(d.argument)) },
	})
	if err != nil {
		return first, err
	}
	// Above the floor, the high word is 1/S, and Y a multiple of S.
	either := func(most float64) taylor.Interval { return taylor.Point(0).Widened(most) }
	inputs := func(high taylor.Interval, mostY float64, degree int) []bound.Input {
		return []bound.Input{
			{Node: l.High, Range: high, Degree: -degree, Bits: first.Bits},
			{Node: l.Low, Range: either(taylor.Up(3.1 * first.Low * high.Largest())), Degree: -degree, Bits: d.Precision()},
			{Node: d.Y, Range: either(mostY), Degree: degree, Bits: d.Precision()},
		}
	}
	p.Regions = []bound.Region{{Inputs: inputs(either(l.floor), l.mostY, 0)}}
	for _, sign := range []float64{-1, 1} {
		p.Regions = append(p.Regions, bound.Region{
			Inputs: inputs(taylor.Point(sign), taylor.Up(l.mostY*first.Largest), 1),
			Low:    -math.Ilogb(first.Largest) - 1, High: -math.Ilogb(l.floor),
		})
	}
	var largest float64 // of the products
	offBy := func(drift float64) func(bound.Reals) bound.Real {
		return func(m bound.Reals) bound.Real {
			product := m.Value(l.High).Add(m.Value(l.Low)).Mul(m.Value(d.Y))
			largest = max(largest, product.Largest())
			return d.description.Exact(product.Within(drift), bound.Real{})
		}
	}
	p.Size, p.Exact = l.rest, offBy(0)
	rest, err := p.Derive(ctx)
	if err != nil {
		return rest, err
	}
	// A model's bound is convex in the size of a noise symbol, so the slope at a large drift serves all smaller ones.
	drift := math.Ldexp(1, -d.halfBits())
	p.Size, p.Exact = d.Number(1), offBy(drift)
	drifted, err := p.Derive(ctx)
	if err == nil && !(first.Error*(largest+1) < drift/2) {
		err = fmt.Errorf("%w: the step %q is too far off for the steps after it, %s", bound.ErrNoBound, l.High.Name, first.Where)
	}
	if ofValue := taylor.Up(drifted.Error / drift * first.Error / lemmaWeight); ofValue > rest.Error {
		rest.Error, rest.Where = ofValue, first.Where
	}
	rest.Boxes += first.Boxes + drifted.Boxes
	return rest, err
}

// exponentLemma cuts at the natural logarithm of the result.
type exponentLemma struct{ Value }

// Exponential returns e^v, less its power of two. It must end the path, whose Size must be at least 1.
func (d *Derivation) Exponential(v Value) Value {
	base := Base{"e", one}
	total := v.named("logarithm").Total()
	t := Value{High: total, Low: v.High.Sub(total).Add(v.Low)}.named("exponent")
	d.Late = append(d.Late, total.Abs().Less(d.Number(d.PowerLimit(base))).Not())
	d.lemma = exponentLemma{t}
	return d.Power(t, base)
}

func (exponentLemma) widen(*Derivation) {}

func (l exponentLemma) derive(ctx context.Context, d *Derivation, whole bound.Problem) (bound.Result, error) {
	p := whole
	p.Words, p.Scale = []*kernel.Node{l.High, l.Low}, nil
	first, err := p.Derive(ctx)
	if err != nil {
		return first, err
	}
	// The second half is the same for each function, given the same limit on the low word.
	either, mostLow := taylor.Point(0).Widened, math.Ldexp(1, max(-d.Precision()*2/3, 10-d.Precision()))
	if first.LargestLow > mostLow || first.LeastSize < 1 || first.Error*first.LargestSize > mostLow {
		return first, fmt.Errorf("%w: the step %q is too far off for the steps after it, %s", bound.ErrNoBound, l.High.Name, first.Where)
	}
	p = bound.Problem{
		Vector: d.Vector, Words: whole.Words, Scale: d.Scale, AnyResult: d.AnyResult, Size: d.Number(1), Claims: d.claims,
		Regions: []bound.Region{{Inputs: []bound.Input{
			{Node: l.High, Range: either(d.PowerLimit(Base{"e", one})), Bits: d.Precision()},
			{Node: l.Low, Range: either(mostLow), Bits: d.Precision()},
		}}},
		Exact: func(m bound.Reals) bound.Real { return m.Value(l.High).Add(m.Value(l.Low)).ScaledExp() },
	}
	second, err := d.remembered(ctx, "exp", &p)
	// The exponent's error is a relative one in the power.
	power := (second.Largest + second.LargestLow + second.Error) * (1 + 2*mostLow)
	first.Error, first.Boxes = taylor.Up(float64(first.Error*power)+second.Error), first.Boxes+second.Boxes
	return first, err
}
