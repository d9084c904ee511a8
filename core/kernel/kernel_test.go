package kernel

import (
	"maps"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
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

// everyRoutine returns a node for each routine of package lanes, and for each way to read a table.
func everyRoutine(b *Builder) []*Node {
	nodes := []*Node{b.Param("a", F64).To(F32), b.Param("a", F32).To(F64), b.Param("a", U64).To(U32)}
	for op := Add; op <= LowBits; op++ {
		for _, from := range slices.Sorted(maps.Keys(accelerated[op])) {
			n := Node{Op: op, Type: from, Args: []*Node{b.Param("a", from), b.Param("b", from), b.Param("c", from)}}
			switch {
			case op >= Less && op <= NoneOf:
				n.Type = Bool
			case op == LowBits:
				n.Type = U64
			case op == ToFloat:
				n.Type = F64
			case op == Select:
				n.Type = U64
			}
			switch op {
			case Sqrt, Abs, Not, Nearest, ToFloat, LowBits:
				n.Args = n.Args[:1]
			case MulAdd, MulSub, NegMulAdd, Select:
			default:
				n.Args = n.Args[:2]
			}
			nodes = append(nodes, b.intern(n))
		}
	}
	for _, rows := range []int{2, 10, 16, 64} {
		table := &Table{Type: U64, Columns: 2}
		for i := range uint64(2 * rows) {
			table.Cells = append(table.Cells, i*i+7)
		}
		nodes = append(nodes, b.Lookup(table, b.Param("a", U64).Mask(uint64(rows+1)), 1))
	}
	keys := &Table{Type: F32, Columns: 1}
	for _, key := range []float64{-3, math.Copysign(0, -1), 1, 2.5} {
		keys.Cells = append(keys.Cells, F32.Encode(key))
	}
	return append(nodes, b.Search(keys, b.Param("a", F32)))
}

func valueAt(n *Node, params map[string]*lanes.Register, lane int) uint64 {
	switch n.Op {
	case Param:
		return params[n.Name].At(lane)
	case Const:
		return n.Value
	}
	var args [3]uint64
	for i, arg := range n.Args {
		args[i] = valueAt(arg, params, lane)
	}
	return meaning(n)(args[0], args[1], args[2])
}

// The proofs run on routines, traces and machine code, so each must do exactly what meaning defines.
func TestEveryWayToRunKeepsTheMeaning(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, n := range everyRoutine(NewBuilder(F64, "")) {
		params := map[string]*lanes.Register{"a": {}, "b": {}, "c": {}}
		for uniform := range 8 { // which operands are the same in every lane
			for i, name := range []string{"a", "b", "c"} {
				for lane := range params[name].Words() {
					params[name].Words()[lane] = randomBits(random, n.Args[0].Type, n.Op, i)
				}
				if uniform>>i&1 == 1 {
					params[name].Fill(params[name].At(0))
				}
			}
			check := func(way string, got *lanes.Register) {
				for lane := range lanes.Size {
					want, result := valueAt(n, params, lane), n.Type
					if n.Op == LowBits {
						result = F64
					}
					if bothNaN := result.IsFloat() && math.IsNaN(result.Decode(want)) &&
						math.IsNaN(result.Decode(got.At(lane))); got.At(lane) != want && !bothNaN {
						t.Fatalf("%s: operation %d on type %d, at %#x, %#x: got %#x, want %#x", way, n.Op,
							n.Args[0].Type, params["a"].At(lane), params["b"].At(lane), got.At(lane), want)
					}
				}
			}
			for _, routine := range lanes.Accelerated(routineName(n)) {
				var got lanes.Register
				routine(&got, params["a"], params["b"], params["c"])
				check("a routine", &got)
			}
			p := Compile(params, n)
			check("the general code", p.Run()[0])
			p.record()
			if !p.traces.all[0].run(&p.traces.strays, maxStrays) {
				t.Fatalf("operation %d: a trace does not serve its own batch", n.Op)
			}
			check("a trace", p.patch(p.traces.all[0].results)[0])
		}
	}
}

// A graph with many live values and with branches, rare and common, meets every part of tracing.
func TestTracesGiveTheGeneralResults(t *testing.T) {
	random, b := rand.New(rand.NewPCG(5, 6)), NewBuilder(F64, "")
	x := b.Param("x", U64)
	values := []*Node{x, x.Mul(x), x.Shr(9)}
	for range 400 {
		pick := func() *Node { return values[random.IntN(len(values))] }
		tests := []*Node{
			x.Shr(12 + random.IntN(6)).NoneOf(x.Int(1)), x.Mask(1023).Equal(x.Int(random.Uint64N(4))), pick().Less(pick()),
		}
		made := []*Node{
			pick().Add(pick()), pick().Xor(pick()), pick().Offset(77).Min(pick()),
			tests[random.IntN(5)/2].Select(pick(), pick()),
		}
		values = append(values, made[random.IntN(len(made))])
	}
	total := x
	for _, v := range values {
		total = total.Mul(x.Int(3)).Add(v)
	}
	params := map[string]*lanes.Register{"x": {}}
	traced, general, patched := Compile(params, total), Compile(params, total), 0
	for batch := range uint64(3 * warmUp) {
		params["x"].Count(batch*lanes.Size, lanes.Size)
		general.traces.runs = 0
		got, want := traced.Run()[0], general.Run()[0]
		for lane := range lanes.Size {
			if got.At(lane) != want.At(lane) {
				t.Fatalf("at %d: got %#x, want %#x", params["x"].At(lane), got.At(lane), want.At(lane))
			}
		}
		if slices.Contains(traced.traces.patched, got) {
			patched++
		}
	}
	if len(traced.traces.all) < 2 || patched == 0 {
		t.Errorf("there were %d traces, and %d runs with strays", len(traced.traces.all), patched)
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
	if n.Op >= MulAdd && n.Op <= NegMulAdd {
		product, addend := new(big.Float).SetPrec(200).Mul(operand(0), operand(1)), operand(2)
		return map[Op]func() *big.Float{
			MulAdd:    func() *big.Float { return z.Add(product, addend) },
			MulSub:    func() *big.Float { return z.Sub(product, addend) },
			NegMulAdd: func() *big.Float { return z.Sub(addend, product) },
		}[n.Op]()
	}
	return map[Op]func(a, b *big.Float) *big.Float{Add: z.Add, Sub: z.Sub, Mul: z.Mul, Div: z.Quo}[n.Op](operand(0),
		operand(1))
}

// Package emit/c tries every operation that scalar code has, compiled. This adds the fused ones.
func TestBoundCoversEveryExecution(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, float := range []Type{F32, F64} {
		b := NewBuilder(float, "")
		x := b.Param("x", float)
		r := x.Times(1.0 / 3).Exact().Plus(-0.25).Exact()
		y := r.Mul(r).Times(0.7).Sub(r).Div(x.Mul(x).Plus(0.1)).Add(x.Times(0.3))
		y = y.op(MulAdd, float, r, x).op(MulSub, float, x, r).op(NegMulAdd, float, r, y)
		bounded, input := b.Bound(y), new(lanes.Register)
		for lane := range input.Words() {
			input.Words()[lane] = float.Encode(random.Float64() * 2)
		}
		out := Compile(map[string]*lanes.Register{"x": input, Lean: {}}, bounded.Value, bounded.Error).Run()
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
	x, input, choice := b.Param("x", F64), new(lanes.Register), new(lanes.Register)
	run := func(y *Node, at, side float64) (value, bound float64, forks bool) {
		input.Fill(F64.Encode(at))
		choice.Fill(F64.Encode(side))
		bounded := b.Bound(y)
		out := Compile(map[string]*lanes.Register{"x": input, Lean: choice}, bounded.Value, bounded.Error,
			bounded.Torn).Run()
		return out[0].Float(0), out[1].Float(0), out[2].Any()
	}
	if _, bound, _ := run(x.Times(0.1).Bits().Xor(b.Int(256)).FromBits(), 3, 1); !math.IsInf(bound, 1) {
		t.Errorf("the bits of a rounded value have the bound %v", bound)
	}
	if _, bound, _ := run(x.Times(0.1).FlipSign(b.Int(0)), 3, 1); bound == 0 {
		t.Error("a constant sign hides a rounding")
	}
	if zero, _, forks := run(x.Sub(x).Exact(), 3, 1); !forks || !math.Signbit(zero) {
		t.Errorf("x - x is only ever %v", zero)
	}
	if _, _, forks := run(x.Times(0.1).Less(b.Number(0.3)).Select(x, x.Abs()), 3, 1); !forks {
		t.Error("a condition within rounding error is taken as decided")
	}
	below, _, forks := run(x.Nearest("k", ""), 2.5, -1)
	above, _, _ := run(x.Nearest("k", ""), 2.5, 1)
	if _, _, clearForks := run(x.Nearest("k", ""), 2.4, 1); below != 2 || above != 3 || !forks || clearForks {
		t.Errorf("a tie gives %v and %v, forking %v; a clear case forks: %v", below, above, forks, clearForks)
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
