package lower

import (
	"math"
	"slices"
	"testing"

	"github.com/oddmath/oddmath/core/kernel"
)

func function(result *kernel.Node, params ...*kernel.Node) *kernel.Func {
	return &kernel.Func{Params: params, Body: kernel.Block{Result: result}}
}

func count(op kernel.Op, roots ...*kernel.Node) (n int) {
	kernel.Walk(func(node *kernel.Node) {
		if node.Op == op {
			n++
		}
	}, roots...)
	return n
}

func TestNearestBecomesASumWithTheSameValues(t *testing.T) {
	for _, float := range []kernel.Type{kernel.F32, kernel.F64} {
		for _, factor := range []float64{1, 64, 1.4375} {
			b := kernel.NewBuilder(float, "")
			x := b.Param("x", float)
			k := x.Times(factor).Nearest("k", "")
			original := function(k.Plus(0).Results(k.LowBits().Mask(0xFF), x.Sub(k.Times(1/factor))), x)
			lowered := Scalar{}.Func(original)
			if root := lowered.Body.Result; count(kernel.Nearest, root)+count(kernel.LowBits, root) != 0 ||
				count(kernel.NearestSum, root) != 1 {
				t.Errorf("with the factor %v, Nearest is not one sum", factor)
			}
			for v := -40.1; v < 40; v += 0.37 {
				if got, want := lowered.Evaluate(float.Encode(v)),
					original.Evaluate(float.Encode(v)); !slices.Equal(got, want) {
					t.Fatalf("with the factor %v, %v gives %x, not %x", factor, v, got, want)
				}
			}
		}
	}
}

func TestCallersShareALoweredCallee(t *testing.T) {
	b := kernel.NewBuilder(kernel.F64, "")
	x := b.Param("x", b.Float)
	callee, plain, s := function(x.Nearest("k", ""), x), function(x.Plus(1), x), Scalar{}
	if s.Func(function(x.Call(callee), x)).Body.Result.Func != s.Func(callee) || s.Func(callee) == callee ||
		s.Func(plain) != plain {
		t.Error("a function is copied twice, or needlessly")
	}
}

func TestMergedFunctionsComputeWhatTheyShareOnce(t *testing.T) {
	part := func(limit, addend float64) *kernel.Func {
		b := kernel.NewBuilder(kernel.F64, "")
		x := b.Param("x", b.Float)
		f := function(x.Mul(x).Plus(addend), x)
		f.Body = f.Body.Unless(kernel.Return(x.Less(b.Number(limit)), b.Number(-addend), ""))
		return f
	}
	parts := []*kernel.Func{part(0, 1), part(2, 5)}
	x := kernel.NewBuilder(kernel.F64, "").Param("x", kernel.F64)
	merged := MergeFuncs(parts, function(x.Call(parts[0]).Results(x.Call(parts[1])), x))
	if products := count(kernel.Mul, merged.Body.Result); products != 1 {
		t.Errorf("there are %d products", products)
	}
	for _, v := range []float64{-1, 1, 3} {
		bits := math.Float64bits(v)
		if got := merged.Evaluate(bits); !slices.Equal(got, append(parts[0].Evaluate(bits), parts[1].Evaluate(bits)...)) {
			t.Errorf("%v gives %x", v, got)
		}
	}
}

func TestALookupByBytesReadsTheSameCells(t *testing.T) {
	b := kernel.NewBuilder(kernel.F32, "")
	row, table := b.Param("row", kernel.U32), &kernel.Table{Name: "table", Type: kernel.F32, Columns: 2}
	for i := range 16 {
		table.Cells = append(table.Cells, uint64(0x01020304*(i+1)))
	}
	ending := kernel.Ending{Stored: []*kernel.Node{b.Lookup(table, row, 1)}, Hard: b.Truth(false)}
	byBytes := ByBytes(&kernel.LoopBody{Usual: ending, Special: ending}).Usual.Stored[0]
	for i := range uint64(20) { // rows wrap around
		if got := function(byBytes, row).Evaluate(i)[0]; got != table.Cell(i, 1) || byBytes.Op != kernel.LookupBytes {
			t.Errorf("row %d gives %#x", i, got)
		}
	}
}
