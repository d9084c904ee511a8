package kernel

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

func wide(halves []uint64) *big.Int {
	high := new(big.Int).SetUint64(halves[0])
	return high.Or(high.Lsh(high, 64), new(big.Int).SetUint64(halves[1]))
}

func TestFractionsFollowTheirDefinitions(t *testing.T) {
	b, random := NewBuilder(F64, ""), rand.New(rand.NewPCG(1, 2))
	var params []*Node
	for _, name := range []string{"a", "b", "c", "d"} {
		params = append(params, b.Param(name, U64))
	}
	x, y, modulus := params[0].Join(params[1]), params[2].Join(params[3]), new(big.Int).Lsh(big.NewInt(1), 128)
	for range 2000 {
		words := make([]uint64, len(params))
		for i := range words {
			words[i] = []uint64{random.Uint64(), 0, 1<<64 - 1}[max(random.IntN(6)-3, 0)]
		}
		u, v, count := wide(words), wide(words[2:]), words[3]%128
		divisor := words[2]>>2 + 1
		dividend := new(big.Int).SetUint64(words[0] % divisor)
		product := new(big.Int).Mul(u, v)
		for name, c := range map[string]struct {
			node *Node
			want *big.Int
			loss int64
		}{
			"sum":         {x.Add(y), new(big.Int).Add(u, v), 0},
			"difference":  {x.Sub(y), new(big.Int).Sub(u, v), 0},
			"product":     {x.Mul(y), product.Rsh(product, 128), 2},
			"left shift":  {x.ShiftLeft(b.Int(count % 64)), new(big.Int).Lsh(u, uint(count%64)), 0},
			"right shift": {x.ShiftRight(b.Int(count)), new(big.Int).Rsh(u, uint(count)), 0},
			"quotient": {
				b.Int(dividend.Uint64()).Quotient(b.Int(divisor)),
				new(big.Int).Div(new(big.Int).Lsh(dividend, 128), new(big.Int).SetUint64(divisor)), 0,
			},
		} {
			got := wide((&Func{Params: params, Body: Block{Result: c.node}}).Evaluate(words...))
			if lost := c.want.Mod(c.want.Sub(c.want, got), modulus); lost.Cmp(big.NewInt(c.loss)) > 0 {
				t.Fatalf("the %s of %x is %x, which is short by %v", name, words, got, lost)
			}
		}
	}
}

func TestASeriesFollowsHornersRule(t *testing.T) {
	b := NewBuilder(F64, "")
	half := b.Int(1 << 63).Join(b.Int(0))
	table := &Table{Type: U64, Columns: 2, Cells: []uint64{8, 0, 4, 0, 1, 4}}
	for alternating, want := range map[bool][]uint64{false: {10, 1<<62 + 1}, true: {6, 1<<62 + 1}} {
		if got := (&Func{Body: Block{Result: half.Series(table, alternating)}}).Evaluate(); !slices.Equal(got, want) {
			t.Errorf("got %x, want %x", got, want)
		}
	}
}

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
