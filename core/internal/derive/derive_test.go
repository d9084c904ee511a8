package derive

import (
	"math"
	"slices"
	"testing"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
)

var exponential = &Swept{
	NearZero: LevelsOff, Ends: Saturating, Positive: true,
	MainPath: func(d *Unary) *kernel.Node { return d.Exponential("e", ln2.Inverse()) },
}

// Each is the first input of its range, so the one before it has another result.
func TestThresholdsAreTight(t *testing.T) {
	for _, f := range []format.Format{format.Float32, format.Float16, format.BFloat16} {
		r := exponential.At(oracle.Exp, Target{Format: f, Arith: kernel.F64}).ranges
		odd := func(x float64) float64 { return oracle.Exp.Odd(x, f.Odd()) }
		for sign, start := range map[float64]float64{1: r.flatAbove, -1: r.flatBelow} {
			if limit := odd(sign * f.Value(f.Largest())); odd(sign*start) != limit || odd(sign*before(f, start)) == limit {
				t.Errorf("in %s the flat range does not start at %v", f, sign*start)
			}
		}
	}
}

// The special cases need no fit, and must give the oracle's result wherever one of them applies.
func TestSpecialCasesAgreeWithTheOracle(t *testing.T) {
	identity := func(d *Unary) *kernel.Node { return d.X }
	for f, swept := range map[*oracle.Function]*Swept{
		oracle.Exp:   exponential,
		oracle.Tanh:  {NearZero: FollowsX, Ends: Saturating, MainPath: identity},
		oracle.SiLU:  {NearZero: FollowsHalfX, Ends: Rectifying, Turns: true, MainPath: identity},
		oracle.Acosh: {MainPath: identity},
	} {
		target := Target{Format: format.BFloat16, Arith: kernel.F64}
		b := NewBuilder(target, Scalar, f.Name)
		x := b.Param("x", b.Float)
		paths, grid, covered := swept.At(f, target).Build(b, x, Shape{}), target.Format.Odd(), 0
		special := &kernel.Func{Params: []*kernel.Node{x}, Body: kernel.Block{Exits: paths.Special(x)}}
		for pattern := uint32(0); pattern < 1<<16; pattern += 8 {
			input := target.Format.Value(pattern)
			result := special.Evaluate(math.Float64bits(input))
			if result == nil {
				continue
			}
			covered++
			if got, want := grid.RoundToOdd(math.Float64frombits(result[0])),
				f.Odd(input, grid); math.Float64bits(got) != math.Float64bits(want) {
				t.Fatalf("%s(%v) is %v by its special case, not %v", f.Name, input, got, want)
			}
		}
		if covered < 4096 {
			t.Errorf("only %d inputs of %s are special", covered, f.Name)
		}
	}
}

func TestVectorTablesFitInRegisters(t *testing.T) {
	in := exponential.At(oracle.Exp, Target{Format: format.Float32, Arith: kernel.F64})
	for v, most := range map[Variant]int{Permuting: 4, TableFree: 0, Scalar: MaxPieceBits} {
		if sizes := in.TableSizes(v); sizes[0] != 0 || slices.Max(sizes) != most {
			t.Errorf("the %s kernel has the sizes %v", v, sizes)
		}
	}
}
