// Package enclosure is the oracle of a user's own function. It needs no derivation by hand.
//
// At one input it uses interval arithmetic at rising precision, and is exact on fractions. Over a range the same
// arithmetic gives a Taylor model, which then decides most inputs in float64.
package enclosure

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"sync"
	"sync/atomic"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/internal/formula"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/precise"
)

// Oracle gives the correctly rounded value of a definition at any float32. It is safe for concurrent use.
// Once it has failed on an input, its results mean nothing, and Err says why.
type Oracle struct {
	*formula.Definition
	roots [2]*node
	balls []func(float64) ball

	points sync.Map // of each input that was evaluated by itself, by its pattern
	// counts has the number of those in each binade.
	counts [1 << 9]atomic.Int64
	total  atomic.Int64

	failed context.Context
	fail   context.CancelCauseFunc
}

// New returns the oracle of a definition.
func New(d *formula.Definition) *Oracle {
	o := &Oracle{Definition: d}
	o.failed, o.fail = context.WithCancelCause(context.Background())
	for i := range o.roots {
		o.roots[i] = &node{first: uint32(i) << 31, size: 31, model: &model{}}
	}
	for _, form := range d.Forms {
		o.balls = append(o.balls, o.inBalls(form))
	}
	return o
}

// ErrUndecided marks a definition whose rounding cannot be found.
var ErrUndecided = errors.New("cannot be rounded")

// Err returns the first failure.
func (o *Oracle) Err() error { return context.Cause(o.failed) }

// Watch returns a context that also ends when the oracle fails.
func (o *Oracle) Watch(ctx context.Context) (watching context.Context, release func()) {
	watching, cancel := context.WithCancel(ctx)
	stop := context.AfterFunc(o.failed, cancel)
	return watching, func() { stop(); cancel() }
}

// Odd returns f(x) rounded to odd, on a grid of at most 25 fraction bits within float32's range.
func (o *Oracle) Odd(x float64, grid format.Grid) float64 {
	if x == 0 || x-x != 0 {
		r, _ := o.at(x)
		return grid.RoundToOdd(r.odd)
	}
	return o.under(o.roots[math.Float64bits(x)>>63], x, grid)
}

// OddAt implements oracle.Oracle.
func (o *Oracle) OddAt(p oracle.Point, grid format.Grid) float64 { return o.Odd(p[0], grid) }

// OddRun is that of oracle.Function.
func (o *Oracle) OddRun(dst, xs []float64, grid format.Grid) (constant bool) {
	first, last := xs[0], xs[len(xs)-1]
	if first == 0 || last-last != 0 {
		for i, x := range xs {
			dst[i] = o.Odd(x, grid)
		}
		return first != first
	}
	n := o.roots[math.Float64bits(first)>>63].deepest(math.Float32bits(float32(first)), math.Float32bits(float32(last)))
	for i, x := range xs {
		y, ok := n.odd(x, grid)
		if !ok {
			y = o.under(n, x, grid)
		}
		dst[i] = y
	}
	return n.isConstant
}

// result is what an input's own evaluation has found.
type result struct {
	odd float64 // on the finest grid
	// near is the nearest float64, if the value is finite and in the range of float32.
	near  float64
	exact bool
}

// The precisions of an input's own evaluation.
const leastBits, mostBits = 128, 4096

// The most inputs that may need their own evaluation, in a binade and in all.
const mostInBinade, mostInAll = 1 << 17, 1 << 21

func (o *Oracle) pointEvaluator(bits uint) *evaluator {
	return &evaluator{frame: frame{bits: bits}, builtins: o.Builtins, naming: bits > leastBits}
}

// refine evaluates the function at rising precision, until enough is known.
func (o *Oracle) refine(x value, from uint, enough func(*evaluator, value) bool) {
	if x.isNaN() {
		enough(o.pointEvaluator(from), x)
		return
	}
	for bits := from; bits <= max(mostBits, from); bits *= 2 {
		for _, form := range o.Forms {
			v := o.pointEvaluator(bits)
			if y := v.evaluate(form, x); y.kind != unknown && enough(v, y) {
				return
			}
		}
	}
}

// at returns an input's result, and whether that took an evaluation.
func (o *Oracle) at(x float64) (r result, isNew bool) {
	pattern := math.Float32bits(float32(x))
	if x != x || o.failed.Err() != nil {
		return result{odd: nan, near: nan, exact: true}, false
	}
	if known, ok := o.points.Load(pattern); ok {
		return known.(result), false
	}
	if r = o.decide(x); o.counts[pattern>>23].Add(1) > mostInBinade || o.total.Add(1) > mostInAll {
		start, end := math.Float32frombits(pattern>>23<<23), math.Float32frombits(pattern|(1<<23-1))
		o.fail(fmt.Errorf("%s %w in any reasonable time: from x = %v to %v, very many inputs each need their own evaluation at high "+
			"precision. Keep that range out with \"for\", or choose a narrower format", o.Name, ErrUndecided, start, end))
	}
	o.points.Store(pattern, r)
	return r, true
}

func (o *Oracle) decide(x float64) (r result) {
	if o.Symmetry != oracle.Asymmetric && math.Signbit(x) {
		if r, _ = o.at(-x); o.Symmetry == oracle.OddSymmetric {
			r.odd, r.near = -r.odd, -r.near
		}
		return r
	}
	decided := false
	o.refine(ofFloat(x), leastBits, func(v *evaluator, y value) bool {
		odd, ok := v.odd(y, finest)
		if !ok {
			return false
		}
		decided, r = true, result{odd: odd, near: odd, exact: y.kind == special}
		if size := math.Abs(odd); r.exact || size == finest.Largest() || size == finest.Step(0) {
			return true
		}
		enclosure := v.enclose(v.seriesOf(y))
		r.near, r.exact = enclosure.middle().Float(), enclosure.isPoint() && enclosure.low.MinPrec() <= 53
		return enclosure.isThin(56)
	})
	if !decided {
		o.fail(fmt.Errorf("%s(%v) %w: no precision up to %d bits tells on which side of a rounding boundary it lies. That happens where the "+
			"formula is exact by an identity, as exp(log(x)) is, or where huge terms cancel. Simplify the formula, give that input its "+
			"value with \"where\", or keep it out with \"for\"", o.Name, float32(x), ErrUndecided, mostBits))
		return result{odd: nan, near: nan}
	}
	return r
}

// Exact returns f(x) if it is known to be a float64.
func (o *Oracle) Exact(x float64) (float64, bool) {
	r, _ := o.at(x)
	return r.near, r.exact
}

// Approximate returns f(x) to the last place, where it is within float32's range.
func (o *Oracle) Approximate(x float64) float64 {
	r, _ := o.at(x)
	return r.near
}

// Flat reports whether only the rounding of f(x) is computed, since it is beyond float32's range.
func (o *Oracle) Flat(x float64) bool {
	size := math.Abs(o.Odd(x, finest))
	return size == finest.Largest() || size == finest.Step(0)
}

// Validate has nothing to try: the oracle declares nothing that it has not derived.
func (o *Oracle) Validate() error { return o.Err() }

// Precise returns f(x) at the precision of x, or 0 if it is not finite or cannot be found.
func (o *Oracle) Precise(x precise.Real) precise.Real {
	y, _ := o.ToBits(x, x.Bits())
	return y
}

// ToBits returns f(x) to so many bits, if it is finite and they can be found.
func (o *Oracle) ToBits(x precise.Real, bits uint) (y precise.Real, ok bool) {
	y = precise.At(0, bits)
	argument, _ := x.Big().Rat(nil)
	o.refine(new(frame).ofRational(argument), max(bits+32, leastBits), func(v *evaluator, result value) bool {
		if result.kind == special {
			ok = result.float == 0
			return true
		}
		enclosure := v.enclose(v.seriesOf(result))
		if ok = enclosure.isThin(int(bits)); ok {
			y = enclosure.middle()
		}
		return ok || enclosure.magnitude().MantExp(nil) < -farthest/4 || !enclosure.isFinite()
	})
	return y, ok
}

// ValueAt implements oracle.Oracle.
func (o *Oracle) ValueAt(p oracle.Point) (found oracle.Value) {
	const shownBits = 180
	near := o.Approximate(p[0])
	if found = (oracle.Value{Near: true, Float: near}); math.Abs(near) == finest.Largest() {
		found.Float = math.Copysign(inf, near)
	} else if math.Abs(near) == finest.Step(0) {
		found.Float = 0
	}
	o.refine(ofFloat(p[0]), 2*leastBits, func(v *evaluator, y value) bool {
		switch {
		case y.kind == special:
			found = oracle.Value{Float: y.float}
		case y.kind == rational:
			found = oracle.Value{Fraction: y.fraction}
		case v.enclose(y.series).isThin(shownBits):
			found = oracle.Value{Digits: v.enclose(y.series).middle().Big()}
		default:
			return v.bits > rangeBits && o.Flat(p[0])
		}
		return true
	})
	return found
}

// Constant returns the value of an expression that has no variable. It reports false unless that is finite, and known.
func (o *Oracle) Constant(e *formula.Expr) (precise.Real, bool) {
	v := o.pointEvaluator(rangeBits)
	switch c := v.evaluate(e, value{}); {
	case c.kind == special:
		if c.float != c.float {
			return precise.Of(0), false
		}
		return precise.FromBig(big.NewFloat(c.float)), c.float == 0
	case c.kind != unknown && v.enclose(v.seriesOf(c)).isThin(precise.DefaultBits):
		return v.enclose(v.seriesOf(c)).middle(), true
	}
	return precise.Of(0), false
}

// Expansion returns the start of the function's series on one side of 0, or toward one infinity: it is about t^power times
// the polynomial in t, where t is |x| or 1/|x|. There are no coefficients if it has no such series. Nothing rests on them.
func (o *Oracle) Expansion(sign float64, far bool, terms int) (power int, coefficients []float64) {
	low := map[bool]float64{false: 0x1p-149, true: 0x1p127}[far]
	for _, form := range o.Forms {
		v, x := o.fromAnEnd(sign, low, 2*low, terms+2)
		y := v.evaluate(form, x)
		var found []float64
		for _, term := range y.terms[:min(len(y.terms), terms)] {
			switch isNoise := term.sign() == 0 && term.magnitude().MantExp(nil) < -rangeBits/2 && term.isFinite(); {
			case isNoise && found == nil:
				y.power++
				continue
			case isNoise:
				found = append(found, 0)
				continue
			case term.isThin(56) && math.Abs(term.middle().Float()) < 0x1p500:
				found = append(found, term.middle().Float())
				continue
			}
			break
		}
		if len(found) > len(coefficients) {
			power, coefficients = y.power, found
		}
	}
	return power, coefficients
}
