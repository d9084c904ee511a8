package derive

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/lanes"
)

// Sample is the fast path's result at an input, and its error in units of its last place.
type Sample struct{ First, Second, Result, Ulps float64 }

// Measure interprets the fast path on about n seeded pairs, and returns those that it serves. No bound rests on it.
func (k BoundedKernel) Measure(n int) (samples []Sample) {
	f, float, fast, random := k.Target.Format, k.NewBuilder().Float, k.Alone(), rand.New(rand.NewPCG(1, 2))
	roots := append([]*kernel.Node{fast.Main}, fast.Outside...)
	if fast.Rescaled != nil {
		roots = append(roots, fast.Rescaled.Less(fast.Main.Number(format.Pow2(1-float.Bias()))), fast.Rescaled.Equal(fast.Main.Number(inf)))
		roots[0] = fast.Rescaled
	}
	if fast.Late != nil {
		roots = append(roots, fast.Late)
	}
	registers := [2]*lanes.Register{new(lanes.Register), new(lanes.Register)}
	program := kernel.Compile(
		map[string]*lanes.Register{k.Oracle.Arguments[0]: registers[0], k.Oracle.Arguments[1]: registers[1]}, roots...)
	for ; n > 0; n -= lanes.Size {
		for lane := range lanes.Size {
			patterns := [2]uint32{f.NearOne(random.Uint32()), f.NearOne(random.Uint32())}
			if a, b := k.Oracle.HardCase(f, random); lane%2 == 0 {
				patterns = [2]uint32{f.Round(a, format.ToZero), f.Round(b, format.ToZero) ^ random.Uint32()&3}
			}
			for i, register := range registers {
				register.Words()[lane] = float.Encode(f.Value(patterns[i]))
			}
		}
		out := program.Run()
		for lane := range lanes.Size {
			s := Sample{
				First: float.Decode(registers[0].At(lane)), Second: float.Decode(registers[1].At(lane)),
				Result: float.Decode(out[0].At(lane)),
			}
			if slices.ContainsFunc(out[1:], func(r *lanes.Register) bool { return r.At(lane) != 0 }) {
				continue
			}
			exact, ordinary := k.Oracle.Precise(s.First, s.Second, 96)
			if !ordinary {
				continue
			}
			if size := exact.Abs().Float(); size >= f.Odd().Step(0) && size <= f.Odd().Largest() {
				// vector code clamps the others
				s.Ulps = -exact.Plus(-s.Result).Scale(float.FracBits() - math.Ilogb(s.Result)).Float()
				samples = append(samples, s)
			}
		}
	}
	return samples
}
