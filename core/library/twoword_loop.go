package library

import (
	"math"
	"slices"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/record"
)

// This file assembles the vector kernels of a target that IsFullWidth.

// buildTwoWordLoop is BuildLoop for a kernel in two words.
func buildTwoWordLoop(d *funcs.Description, v funcs.Variant, fit *record.Kernel) *Loop {
	p := newTestedPath(d, v, d.TwoWord().PathsOf(v)[0], fit.Paths[0])
	x, nan := p.Arguments[0], p.Number(format.QuietNaN())
	switch {
	case v == funcs.Fallback:
		return &Loop{Method: p.Method, Loop: buildTwoWordFallback(d, p, fit)}
	case p.Rounded != nil:
		full := p.NotRounded.Select(nan, p.Rounded.Named("y", ""))
		return &Loop{Method: p.Method, Loop: kernel.Loop{
			Input: x, Quick: p.Rounded.Stored(p.Float), Unusual: p.NotRounded, Full: full.Stored(p.Float), Hard: p.Truth(false),
		}}
	case len(p.Arguments) == 1:
		p.Rule(x.IsNaN(), nan)
	}
	l := p.inLanes()
	return &Loop{Method: p.Method, Loop: kernel.Loop{
		Input: x, Quick: l.quick.Stored(p.Float), Unusual: l.nearTie.Or(l.outside), Full: l.hard.Select(x, l.full).Stored(p.Float), Hard: l.hard,
	}}
}

// buildTwoWordFallback takes the kernel's first path. It computes the others only for a block with a lane in the range of one.
func buildTwoWordFallback(d *funcs.Description, p testedPath, fit *record.Kernel) kernel.Loop {
	x, places := p.Arguments[0], d.TwoWord().InFallback
	if len(places) == 1 {
		only := p.inLanes()
		return straightLoop(x, x, only.full, only.hard)
	}
	// The lowering keeps one reason to be hard from the branch, so the first path's range joins its rounding test.
	p.Outside, p.Late = nil, slices.Concat(p.Outside, p.Late)
	first := p.inLanes()
	full, unusual, undecided := first.full, first.hard, p.Truth(true)
	for i, place := range places[1:] {
		path := d.TwoWord().Build(p.Builder, funcs.Fallback, place, fit.Paths[i+1].Shape(), p.Arguments...)
		further := withTest(d, path, place, fit.Paths[i+1]).inLanes()
		full = first.hard.And(undecided).Select(further.full, full)
		unusual = unusual.Or(opposite(p.Builder, further.outside).Named("inRange", "of a further path"))
		undecided = undecided.And(further.outside.Or(further.hard)) // its rules count only within its range
	}
	hard := first.hard.And(undecided).Named("hard", "for the scalar function")
	return kernel.Loop{Input: x, Quick: first.full.Stored(p.Float), Unusual: unusual, Full: hard.Select(x, full).Stored(p.Float), Hard: hard}
}

// pathInLanes is a path in vector code. Its result is quick, and full is that with the rules blended in.
type pathInLanes struct{ quick, full, nearTie, outside, hard *kernel.Node }

func (p testedPath) inLanes() (l pathInLanes) {
	below, above := p.ends()
	l.quick = p.scaled(above)
	if p.AnyResult {
		below, above, l.quick = p.anyResultInLanes(below, above)
	}
	for _, late := range p.Late { // as a failed rounding test, it needs no branch
		below = late.Select(p.Number(format.QuietNaN()), below)
	}
	l.nearTie, l.outside = below.Equal(above).Not().Named("nearTie", ""), p.Truth(false)
	for _, test := range p.Outside {
		l.outside = l.outside.Or(test)
	}
	full, hasRule := firstRule(p.Builder, p.Rules, l.quick.Named("y", ""))
	lacksRule := opposite(p.Builder, hasRule).Named("lacksRule", "")
	l.full, l.hard = full, l.nearTie.And(lacksRule).Or(l.outside.And(lacksRule)).Named("hard", "for the scalar function")
	return l
}

// anyResultInLanes takes the ends of the error bound, as if the exponent had no limit. It returns those to compare, and the
// result.
func (p testedPath) anyResultInLanes(below, above *kernel.Node) (low, high, result *kernel.Node) {
	// An end of the range, before it is scaled, is not positive if it is itself out of range.
	unscaled := func(end float64) *kernel.Node { return p.Number(end).Bits().Sub(p.ExponentOfResult()).FromBits() }
	leastNormal, endless := unscaled(format.Pow2(1-p.Float.Bias())).Named("leastNormal", ""), unscaled(math.Inf(1)).Named("endless", "")
	size := above.Abs().Named("aboveSize", "")
	overflows := p.Number(0).Less(endless).And(endless.LessEq(size)).Named("overflows", "")
	subnormal := size.Less(leastNormal).Named("subnormal", "")

	// Adding the least normal number lines a subnormal result up with the others. The bound covers one rounding of the
	// low word. Here it has two, and two more are of a last place of the sum.
	origin := leastNormal.FlipSign(above.Sign()).Named("origin", "")
	sum := origin.Add(p.Result.High).Named("linedUp", "")
	rest := origin.Sub(sum).Add(p.Result.High).Add(p.Result.Low).Named("linedUpRest", "")
	width := p.width.Times(2).Add(leastNormal.Times(format.Pow2(4-2*p.Precision()))).Named("linedUpWidth", "")
	low = subnormal.Select(sum.Add(rest.Sub(width)), below).Named("lowEnd", "")
	high = subnormal.Select(sum.Add(rest.Add(width)), above).Named("highEnd", "")
	normal := overflows.Select(p.Number(math.Inf(1)).FlipSign(above.Sign()), p.scaled(above))
	return low, high, subnormal.Select(high.Bits().Sub(leastNormal.Bits()).FromBits(), normal)
}

// opposite returns the negation of a Bool, in operations that vector code has.
func opposite(b *kernel.Builder, n *kernel.Node) *kernel.Node {
	switch n.Op {
	case kernel.Const, kernel.Less, kernel.LessEq, kernel.Equal:
		return n.Not()
	case kernel.NotEqual:
		return n.Args[0].Equal(n.Args[1])
	case kernel.NotLess:
		return n.Args[0].Less(n.Args[1])
	case kernel.Or:
		return opposite(b, n.Args[0]).And(opposite(b, n.Args[1]))
	}
	return n.Select(b.Number(1), b.Number(0)).Equal(b.Number(0))
}
