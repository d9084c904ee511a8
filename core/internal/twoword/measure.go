package twoword

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/precise"
)

// Sample is a path's real error at one input, to nearest and with nothing fused but by request.
type Sample struct {
	oracle.Point
	// Error is over the path's Size, and Size is in units of the result's last place.
	Error, Size float64
}

// Measure interprets the path on some seeded inputs that it serves, and compares it with the oracle. No bound rests on it.
func (d *Derivation) Measure(f oracle.Oracle, count int) (samples []Sample) {
	params, random := d.Arguments, rand.NewPCG(1, 2)
	unserved := slices.Concat(d.Outside, d.Late)
	for _, rule := range d.Rules {
		unserved = append(unserved, rule.When)
	}
	for tries := 0; len(samples) < count && tries < 1000*count; tries++ {
		var s Sample
		var arguments []uint64
		for i := range params {
			s.Point[i] = d.Float.Nearest(oracle.SampleFloat64(random.Uint64(), random.Uint64()))
			if low, high := d.Float.Encode(d.Limits[0]), d.Float.Encode(d.Limits[1]); tries > 16*count && i == 0 { // the path is narrow
				s.Point[i] = math.Copysign(d.Float.Decode(low+random.Uint64()%(high-low)), s.Point[i])
			}
			arguments = append(arguments, d.Float.Encode(s.Point[i]))
		}
		bits := func(n *kernel.Node) uint64 {
			return (&kernel.Func{Params: params, Body: kernel.Block{Result: n}}).Evaluate(arguments...)[0]
		}
		if slices.ContainsFunc(unserved, func(test *kernel.Node) bool { return bits(test) != 0 }) {
			continue
		}
		exact := precise.FromBig(oracle.WideAt(f, s.Point).Digits).WithBits(precise.DefaultBits)
		if scale := d.ExponentOfResult(); scale != nil {
			exact = exact.Scale(-d.Exponent(bits(scale)))
		}
		high, low, size := d.Float.Decode(bits(d.Result.High)), d.Float.Decode(bits(d.Result.Low)), d.Float.Decode(bits(d.Size))
		s.Error = exact.Plus(-high).Plus(-low).Abs().Over(size).Float()
		s.Size = size / math.Abs(high+low) * math.Ldexp(1, d.Float.FracBits())
		samples = append(samples, s)
	}
	return samples
}

// Exponent reads a value of the word that ExponentOfResult returns.
func (d *Derivation) Exponent(word uint64) int {
	unused := 64 - d.Word.Width()
	return int(int64(word<<unused) >> (unused + d.Float.FracBits()))
}
