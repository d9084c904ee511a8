package main

import (
	"github.com/chewxy/math32"

	"github.com/oddmath/oddmath/out/go/oddmath"
	"github.com/oddmath/oddmath/tests/bench/race"
)

// helperLoop calls a helper on each of some inputs, through a pointer.
type helperLoop func(dst, first, second []float32)

func unary[T any](ours, peer func(float32) T) [2]helperLoop {
	return both(ours, peer, func(f func(float32) T) helperLoop {
		results := make([]T, elements)
		return func(_, first, _ []float32) {
			for i, x := range first {
				results[i] = f(x)
			}
		}
	})
}

func twoResults[T any](ours, peer func(float32) (float32, T)) [2]helperLoop {
	return both(ours, peer, func(f func(float32) (float32, T)) helperLoop {
		return func(dst, first, _ []float32) {
			for i, x := range first {
				dst[i], _ = f(x)
			}
		}
	})
}

func binaryHelper[T float32 | int, R any](ours, peer func(float32, T) R) [2]helperLoop {
	return both(ours, peer, func(f func(float32, T) R) helperLoop {
		results := make([]R, elements)
		return func(_, first, second []float32) {
			for i, x := range first {
				results[i] = f(x, T(second[i]))
			}
		}
	})
}

func ofInt(ours, peer func(int) float32) [2]helperLoop {
	return both(ours, peer, func(f func(int) float32) helperLoop {
		return func(dst, _, second []float32) {
			for i, n := range second {
				dst[i] = f(int(n))
			}
		}
	})
}

//go:noinline
func both[F any](ours, peer F, loop func(F) helperLoop) [2]helperLoop {
	return [2]helperLoop{loop(ours), loop(peer)}
}

// helperRaces are those that math32 has, less the constant NaN and the conversions of bits.
var helperRaces = map[string][2]helperLoop{
	"Abs": unary(oddmath.Abs, math32.Abs), "Ceil": unary(oddmath.Ceil, math32.Ceil),
	"Floor": unary(oddmath.Floor, math32.Floor),
	"Round": unary(oddmath.Round, math32.Round), "RoundToEven": unary(oddmath.RoundToEven, math32.RoundToEven),
	"Trunc": unary(oddmath.Trunc, math32.Trunc),
	"Ilogb": unary(oddmath.Ilogb, math32.Ilogb), "Logb": unary(oddmath.Logb, math32.Logb),
	"IsNaN": unary(oddmath.IsNaN, math32.IsNaN), "Signbit": unary(oddmath.Signbit, math32.Signbit),
	"Frexp": twoResults(oddmath.Frexp, math32.Frexp), "Modf": twoResults(oddmath.Modf, math32.Modf),
	"Copysign": binaryHelper(oddmath.Copysign, math32.Copysign), "Dim": binaryHelper(oddmath.Dim, math32.Dim),
	"Max": binaryHelper(oddmath.Max, math32.Max), "Min": binaryHelper(oddmath.Min, math32.Min),
	"Mod": binaryHelper(oddmath.Mod, math32.Mod), "Remainder": binaryHelper(oddmath.Remainder, math32.Remainder),
	"Nextafter": binaryHelper(oddmath.Nextafter, math32.Nextafter), "Ldexp": binaryHelper(oddmath.Ldexp, math32.Ldexp),
	"IsInf": binaryHelper(oddmath.IsInf, math32.IsInf), "Inf": ofInt(oddmath.Inf, math32.Inf),
	"Pow10": ofInt(oddmath.Pow10, math32.Pow10),
}

func (b *bench) helpers(s subject, times race.Times) error {
	inputs := s.inputs(2 * elements)
	dst, first, second := make([]float32, elements), inputs[:elements], inputs[elements:]
	for i := range second {
		second[i] *= 0.3
	}
	loops := helperRaces[s.name]
	times.Race(elements, race.Rounds/2,
		race.Contender{Name: "helper/go", Run: func() {
			loops[0](dst, first, second)
		}}, race.Contender{Name: "helper/math32", Run: func() { loops[1](dst, first, second) }})
	return nil
}

func helperTables([]oddmath.ISA) []table {
	return []table{{
		"Go's helpers: time as a share of math32's", []column{
			{"ns", "helper/go", ""}, {"math32", "helper/go", "helper/math32"},
		},
	}}
}
