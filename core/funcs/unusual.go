package funcs

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/kernel"
)

// describeUnusual writes the one test that guards the main path: low <= |x| < high.
func (s *sketch) describeUnusual() {
	r, key := s.ranges, s.abs
	if s.Vector && s.Float == kernel.F32 { // these lanes round subnormal results themselves
		r.normalFrom, r.normalTo = 0, math.Inf(1)
	}
	if s.clampAt(1) != 0 {
		r.flatAbove = math.Inf(1)
	}
	if s.clampAt(-1) != 0 {
		r.flatBelow = math.Inf(1)
	}
	low, high := max(r.tiny, r.normalFrom), min(r.flatAbove, r.flatBelow, r.normalTo, s.High)
	if s.farFrom != 0 {
		high = min(high, s.farFrom)
	}
	if s.Low == 0 {
		low, key = r.format.Value(1), s.x
	}
	if s.Vector {
		s.describeUnusualLanes(r, key, low, high)
	} else {
		s.paths.Unusual = s.outside(key == s.x, low, high)
	}
	if s.hasPole() && s.Low != 0 {
		s.paths.Unusual = s.paths.Unusual.Or(s.x.LessEq(s.Number(s.Low)))
	}
}

// outside tests the top 32 bits of x, or of |x|, with one unsigned comparison. It may also hold
// just inside the range.
func (s *sketch) outside(signed bool, low, high float64) *kernel.Node {
	top := func(v *kernel.Node) *kernel.Node {
		cut := s.Word.Width() - 32
		switch {
		case signed:
			return v.Bits().Shr(cut).To(kernel.U32)
		case cut == 0:
			return v.Bits().Shl(1)
		}
		return v.Bits().Shr(cut - 1).To(kernel.U32)
	}
	first, end := top(s.Number(low)).Value, top(s.Number(high)).Value
	if low > 0 {
		first = top(s.Number(low).Bits().Offset(-1).FromBits()).Value + 1
	}
	if first >= end {
		return s.Truth(true)
	}
	note := fmt.Sprintf("the top bits of %.6g, where the main path starts", low)
	offset := top(s.x).Sub(s.TypedConstant("mainStart", kernel.U32, first, note))
	return offset.Less(s.TypedConstant("mainSpan", kernel.U32, end-first, fmt.Sprintf("from there to %.6g", high))).Not()
}

func (s *sketch) describeUnusualLanes(r ranges, key *kernel.Node, low, high float64) {
	zero := s.Number(0)
	unusual := key.Less(s.threshold("mainEnd", high)).Not()
	switch {
	case s.nearZero == steep || s.Low == 0:
		unusual = unusual.Or(key.LessEq(zero))
	case s.nearZero == followsX:
		unusual = unusual.Or(key.Less(s.threshold("tiny", low)))
	case r.normalFrom > 0:
		unusual, s.paths.Far = unusual.Or(key.Less(s.threshold("normalFrom", low))), s.subnormalBetween(key, 0, low)
	case !math.IsInf(r.normalTo, 0):
		s.paths.Far = s.subnormalBetween(s.x, -r.flatBelow, -before(r.format, r.normalTo))
	}
	if s.farFrom != 0 {
		s.paths.Far = s.paths.Far.And(key.Less(s.Number(math.Inf(1))))
	}
	s.paths.Unusual = unusual
}

// subnormalBetween tests low < x < high with one comparison, since those cost more than arithmetic.
func (s *sketch) subnormalBetween(x *kernel.Node, low, high float64) *kernel.Node {
	middle := s.Constant("subnormalMiddle", (low+high)/2, "the middle of the inputs with subnormal results")
	return x.Sub(middle).Abs().Less(s.Constant("subnormalReach", (high-low)/2, "half their range")).Named("subnormal", "")
}
