package derive

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
)

// describeUnusual writes the one test that guards the main path: low <= |x| < high.
func (d *Unary) describeUnusual() {
	r, key := d.ranges, d.AbsX
	if d.narrowLanes() && d.paths.Normal == nil { // the main path makes subnormal results too
		r.normalFrom, r.normalTo = 0, math.Inf(1)
	}
	if d.clampAt(1) != 0 {
		r.flatAbove = math.Inf(1)
	}
	if d.clampAt(-1) != 0 {
		r.flatBelow = math.Inf(1)
	}
	above, below := r.flatAbove, r.flatBelow
	if r.fades > 0 {
		above = min(above, r.normalTo)
	} else {
		below = min(below, r.normalTo)
	}
	low, high := max(r.tiny, r.normalFrom), min(above, below, d.High)
	nearerEnd, uneven := d.Truth(false), d.UnevenEnds || d.servesNearerEnd
	switch {
	case d.positiveOnly:
		key, high = d.X, above
	case d.Low >= 0:
		key, low = d.X, after(r.format, d.Low)
	case uneven && below < above && above < math.Inf(1):
		high, nearerEnd = above, d.X.LessEq(d.threshold("mainBelow", -below))
	case uneven && above < below && below < math.Inf(1):
		high, nearerEnd = below, d.threshold("mainAbove", above).LessEq(d.X)
	}
	if d.farFrom != 0 {
		high = min(high, d.farFrom)
	}
	pastPole := d.Truth(false)
	if d.hasPole() && d.Low != 0 && d.High != -d.Low {
		pastPole = d.X.LessEq(d.Number(d.Low))
	}
	if d.Vector { // to nearest, the main path gives what the nearer end would
		d.describeUnusualLanes(r, key, low, high)
	} else {
		main := Span{Low: max(low, d.nearTo), High: high, Signed: key == d.X, Except: nearerEnd.Or(pastPole)}
		d.paths.Usual, d.paths.Unusual = main, d.outside(main.Signed, main.Low, main.High).Or(nearerEnd)
	}
	d.paths.Unusual = d.paths.Unusual.Or(pastPole)
}

// outside tests the top 32 bits of x, or of |x|, with one unsigned comparison. It may also hold
// just inside the range.
func (d *Unary) outside(signed bool, low, high float64) *kernel.Node {
	top := func(v *kernel.Node) *kernel.Node {
		cut := v.Type.Width() - 32
		switch {
		case signed:
			return v.Bits().Shr(cut).To(kernel.U32)
		case cut == 0:
			return v.Bits().Shl(1)
		}
		return v.Bits().Shr(cut - 1).To(kernel.U32)
	}
	x, name := d.inWords(d.X), "main"
	if d.needsNormal {
		low = max(low, 0x1p-126)
	}
	if x != d.X {
		single := format.Float32
		low = single.Value(single.Round(low, format.ToPositiveInf))
		high = single.Value(single.Round(high, format.ToZero))
		name = "singleMain"
	}
	first, end := top(x.Number(low)).Value, top(x.Number(high)).Value
	if low > 0 {
		first = top(x.Number(low).Bits().Offset(-1).FromBits()).Value + 1
	}
	if first >= end {
		return d.Truth(true)
	}
	note := fmt.Sprintf("the top bits of %.6g, where the main path starts", low)
	offset := top(x).Sub(d.TypedConstant(name+"Start", kernel.U32, first, note))
	return offset.Less(d.TypedConstant(name+"Span", kernel.U32, end-first, fmt.Sprintf("from there to %.6g", high))).Not()
}

func (d *Unary) describeUnusualLanes(r ranges, key *kernel.Node, low, high float64) {
	zero := d.Number(0)
	unusual := key.Less(d.threshold("mainEnd", high)).Not()
	d.paths.MayBeSubnormal = d.paths.MayBeSubnormal || d.wideLanes() && (r.normalFrom > 0 && !d.needsTinyCase() || r.normalTo < inf)
	switch {
	case d.nearTo != 0:
		near := key.Less(d.threshold("mainStart", d.nearTo))
		unusual = unusual.Or(near)
		d.leave(near.And(zero.Less(key)))
	case d.needsTinyCase():
		unusual = unusual.Or(key.Less(d.threshold("tiny", low)))
	case r.normalFrom > 0:
		tiny := key.Less(d.threshold("normalFrom", r.normalFrom))
		if unusual = unusual.Or(tiny); d.inTwoWords() {
			d.leave(tiny.And(zero.Less(key)))
		}
	case d.NearZero == Steep || d.losesZero || key == d.X:
		unusual = unusual.Or(key.LessEq(d.Number(max(d.Low, 0))))
	case d.Ends.below == poles:
		if unusual = unusual.Or(d.isPole()); d.lacksHeadroom() && r.tiny > r.format.Value(1) {
			// the lanes overflow beside 0
			unusual = unusual.Or(key.Less(d.threshold("tiny", r.tiny)))
		}
	}
	switch {
	case !d.inTwoWords(), math.IsInf(r.normalTo, 0), d.farFrom != 0 && d.farFrom < r.normalTo: // far lanes are left already
	case r.fades < 0:
		d.leave(d.subnormalBetween(d.X, -r.flatBelow, -before(r.format, r.normalTo)))
	default:
		d.leave(d.subnormalBetween(d.X, before(r.format, r.normalTo), r.flatAbove))
	}
	if d.paths.Unusual = unusual; d.reflected != nil {
		d.paths.Unusual = d.Truth(true)
	}
}

// subnormalBetween tests low < x < high with one comparison, since those cost more than arithmetic.
func (d *Unary) subnormalBetween(x *kernel.Node, low, high float64) *kernel.Node {
	low, high = low-0x1p-10, high+0x1p-10 // the lanes round these constants, and a few lanes too many do no harm
	middle := d.Constant("subnormalMiddle", (low+high)/2, "the middle of the inputs with subnormal results")
	return x.Sub(middle).Abs().Less(d.Constant("subnormalReach", (high-low)/2, "half their range")).Named("subnormal", "")
}
