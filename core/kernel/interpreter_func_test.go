package kernel

import (
	"slices"
	"testing"
)

func TestExitsAreTriedInOrderAndMayFallThrough(t *testing.T) {
	b := NewBuilder(F64, "")
	x := b.Param("x", U64)
	callee := &Func{Params: []*Node{x}, Body: Block{Result: x.LeadingZeros(), Exits: []Exit{
		{When: x.Less(b.Int(4)), Then: Block{Exits: []Exit{Return(x.Equal(b.Int(1)), b.Int(100), "")}}},
		Return(x.Less(b.Int(3)), b.Int(200), ""),
	}}}
	both := &Func{Params: []*Node{x}, Body: Block{Result: x.Call(callee).Results(x)}}
	for input, want := range map[uint64]uint64{1: 100, 2: 200, 3: 62} {
		if got := both.Evaluate(input); !slices.Equal(got, []uint64{want, input}) {
			t.Errorf("%d gives %v", input, got)
		}
	}
}
