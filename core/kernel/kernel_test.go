package kernel

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/oddmath/oddmath/internal/lanes"
)

func randomBits(random *rand.Rand, t Type, op Op, position int) uint64 {
	switch {
	case t == Bool:
		return mask(random.IntN(2) == 0)
	case (op == Shl || op == Shr) && position == 1:
		return random.Uint64N(uint64(t.Width()))
	case op == ToFloat:
		return random.Uint64N(4096) - 2048
	case !t.IsFloat() && random.IntN(2) == 0:
		return random.Uint64N(4)
	case !t.IsFloat():
		return random.Uint64() & allOnes(t)
	case random.IntN(4) == 0:
		return t.Encode([]float64{0, math.Copysign(0, -1), 1, 2.5, math.Inf(1), math.NaN(), 0x1p-140}[random.IntN(7)])
	}
	return t.Encode(random.NormFloat64() * 100)
}

// The proofs run on the batched forms, so those must do exactly what meaning defines.
func TestBatchedOperationsKeepTheirMeaning(t *testing.T) {
	random, b := rand.New(rand.NewPCG(1, 2)), NewBuilder(F64, "")
	nodes := []*Node{b.Param("a", F64).To(F32), b.Param("a", F32).To(F64), b.Param("a", U64).To(U32)}
	for op, types := range accelerated {
		for from := range types {
			n := &Node{Op: op, Type: from, Args: []*Node{b.Param("a", from), b.Param("b", from), b.Param("c", from)}}
			switch {
			case op >= Less && op <= NoneOf:
				n.Type = Bool
			case op == LowBits:
				n.Type = U64
			case op == ToFloat:
				n.Type = F64
			}
			nodes = append(nodes, n)
		}
	}
	for _, n := range nodes {
		for uniform := range 8 { // which operands are the same in every lane
			var args [3]lanes.Register
			for i := range args {
				for lane := range args[i].Words() {
					args[i].Words()[lane] = randomBits(random, n.Args[0].Type, n.Op, i)
				}
				if uniform>>i&1 == 1 {
					args[i].Fill(args[i].At(0))
				}
			}
			var got lanes.Register
			batched(n)(&got, &args[0], &args[1], &args[2])
			for lane := range lanes.Size {
				want := meaning(n)(args[0].At(lane), args[1].At(lane), args[2].At(lane))
				result := n.Type
				if n.Op == LowBits {
					result = F64
				}
				if bothNaN := result.IsFloat() && math.IsNaN(result.Decode(want)) && math.IsNaN(result.Decode(got.At(lane))); got.At(lane) != want && !bothNaN {
					t.Fatalf("operation %d on type %d, at %#x, %#x: got %#x, want %#x", n.Op, n.Args[0].Type, args[0].At(lane), args[1].At(lane), got.At(lane), want)
				}
			}
		}
	}
}

// execute evaluates a graph as some machine might: in a rounding direction, and perhaps with
// products left unrounded, as fusing leaves them.
func execute(n *Node, x float64, mode big.RoundingMode, fuse, feedsSum bool) *big.Float {
	switch n.Op {
	case Param:
		return big.NewFloat(x)
	case Const:
		return big.NewFloat(n.Type.Decode(n.Value))
	}
	operand := func(i int) *big.Float { return execute(n.Args[i], x, mode, fuse, n.Op == Add || n.Op == Sub) }
	z := new(big.Float).SetPrec(uint(n.Type.FracBits() + 1)).SetMode(mode)
	if n.Op == Mul && fuse && feedsSum {
		z.SetPrec(200)
	}
	return map[Op]func(a, b *big.Float) *big.Float{Add: z.Add, Sub: z.Sub, Mul: z.Mul, Div: z.Quo}[n.Op](operand(0), operand(1))
}

func TestBoundCoversEveryExecution(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, float := range []Type{F32, F64} {
		b := NewBuilder(float, "")
		x := b.Param("x", float)
		r := x.Times(1.0 / 3).Exact().Plus(-0.25).Exact()
		y := r.Mul(r).Times(0.7).Sub(r).Div(x.Mul(x).Plus(0.1)).Add(x.Times(0.3))
		bounded, input := b.Bound(y), new(lanes.Register)
		for lane := range input.Words() {
			input.Words()[lane] = float.Encode(random.Float64() * 2)
		}
		out := Compile(map[string]*lanes.Register{"x": input}, bounded.Value, bounded.Error).Run()
		tightest := 0.0
		for lane := range lanes.Size {
			for _, mode := range []big.RoundingMode{big.ToNearestEven, big.ToZero, big.ToNegativeInf, big.ToPositiveInf} {
				for _, fuse := range []bool{false, true} {
					got, _ := execute(y, float.Decode(input.At(lane)), mode, fuse, false).Float64()
					tightest = max(tightest, math.Abs(got-out[0].Float(lane))/out[1].Float(lane))
				}
			}
		}
		if !(tightest <= 1 && tightest > 0.1) {
			t.Errorf("type %d: executions use %v of the bound, which should be both safe and useful", float, tightest)
		}
	}
}

func TestBoundKnowsWhatItCannotSay(t *testing.T) {
	b := NewBuilder(F64, "")
	x, input, lean := b.Param("x", F64), new(lanes.Register), new(lanes.Register)
	run := func(y *Node, at, side float64) (value, bound float64, torn bool) {
		input.Fill(F64.Encode(at))
		lean.Fill(F64.Encode(side))
		bounded := b.Bound(y)
		out := Compile(map[string]*lanes.Register{"x": input, Lean: lean}, bounded.Value, bounded.Error, bounded.Torn).Run()
		return out[0].Float(0), out[1].Float(0), out[2].Any()
	}
	if _, bound, _ := run(x.Times(0.1).Bits().Mask(1<<64-256).FromBits(), 3, 1); !math.IsInf(bound, 1) {
		t.Errorf("the bits of a rounded value have the bound %v", bound)
	}
	below, _, torn := run(x.Nearest("k", ""), 2.5, -1)
	above, _, _ := run(x.Nearest("k", ""), 2.5, 1)
	if _, _, clearTorn := run(x.Nearest("k", ""), 2.4, 1); below != 2 || above != 3 || !torn || clearTorn {
		t.Errorf("a tie gives %v and %v, torn %v; a clear case is torn %v", below, above, torn, clearTorn)
	}
}

func TestHashIgnoresNamesOnly(t *testing.T) {
	hash := func(name string, c float64) string {
		b := NewBuilder(F64, name)
		return Hash(b.Param("x", F64).Mul(b.Constant(name, c, name)).Named(name, name))
	}
	if hash("a", 3) != hash("b", 3) || hash("a", 3) == hash("a", math.Nextafter(3, 4)) {
		t.Error("the hash should follow values and not names")
	}
}
