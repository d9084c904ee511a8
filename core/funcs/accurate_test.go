package funcs

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// beforeRounding returns an accurate path's 128 bits, as they are when they have been shifted to the top.
func beforeRounding(f *Function) *kernel.Func {
	accurate, _ := f.For(Target{Format: format.Float32, Arith: kernel.F64}).Bounded(Scalar, Shape{}).Accurate()
	probe := &kernel.Func{Params: accurate.Params}
	kernel.Walk(func(n *kernel.Node) {
		if n.Name == "top" {
			probe.Body.Result = n.Args[0].Args[0]
		}
	}, accurate.Body.Result)
	return probe
}

func TestTheAccuratePathsKeepTheirBounds(t *testing.T) {
	for f, bound := range map[*Function]int{pow: -113, atan2: -116, atan2pi: -116} {
		probe, random, worst := beforeRounding(f), rand.New(rand.NewPCG(13, 14)), 0.0
		for i := range 1500 {
			a, b := f.Binary.HardCase(format.Float32, random)
			if i%2 == 0 {
				a = format.Float32.Value(format.Float32.NearOne(random.Uint32()))
				b = format.Float32.Value(format.Float32.NearOne(random.Uint32()))
			}
			a, b = math.Abs(float64(float32(a))), float64(float32(b))
			// Beyond these, it is enough to be on the right side of a boundary.
			ordinary := math.Abs(math.Log2(math.Abs(a/b))) < 28
			if f == pow {
				ordinary = math.Abs(b*math.Log2(a)) < 152 && math.Abs(b) > 0x1p-34
			}
			want, known := f.Binary.Precise(a, b, precise.DefaultBits)
			if !known || !ordinary {
				continue
			}
			halves := probe.Evaluate(math.Float64bits(a), math.Float64bits(b))
			got := precise.FromBig(new(big.Float).SetPrec(precise.DefaultBits).SetUint64(halves[0])).Scale(64).
				Add(precise.FromBig(new(big.Float).SetUint64(halves[1])))
			ratio := got.Div(want).Abs()
			// The two have their own exponents, which may differ by one at a power of two.
			worst = max(worst, ratio.Scale(-int(math.Round(math.Log2(ratio.Float())))).Plus(-1).Abs().Float())
		}
		if worst > format.Pow2(bound) || worst == 0 {
			t.Errorf("the worst error of %s is 2^%.1f, against 2^%d", f.Name, math.Log2(worst), bound)
		}
	}
}
