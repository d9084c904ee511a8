package main

import (
	"math"

	"github.com/chewxy/math32"

	"github.com/oddmath/oddmath/out/float64/go/oddmath64"
	"github.com/oddmath/oddmath/out/go/oddmath"
	"github.com/oddmath/oddmath/tests/bench/race"
)

type floating interface{ float32 | float64 }

// helperLoop calls a helper on each of some inputs, through a pointer.
type helperLoop[F floating] func(dst, first, second []F)

func unary[F floating, T any](ours, peer func(F) T) [2]helperLoop[F] {
	return both(ours, peer, func(f func(F) T) helperLoop[F] {
		results := make([]T, elements)
		return func(_, first, _ []F) {
			for i, x := range first {
				results[i] = f(x)
			}
		}
	})
}

func twoResults[F floating, T any](ours, peer func(F) (F, T)) [2]helperLoop[F] {
	return both(ours, peer, func(f func(F) (F, T)) helperLoop[F] {
		return func(dst, first, _ []F) {
			for i, x := range first {
				dst[i], _ = f(x)
			}
		}
	})
}

func binaryHelper[F floating, T floating | int, R any](ours, peer func(F, T) R) [2]helperLoop[F] {
	return both(ours, peer, func(f func(F, T) R) helperLoop[F] {
		results := make([]R, elements)
		return func(_, first, second []F) {
			for i, x := range first {
				results[i] = f(x, T(second[i]))
			}
		}
	})
}

func ofInt[F floating](ours, peer func(int) F) [2]helperLoop[F] {
	return both(ours, peer, func(f func(int) F) helperLoop[F] {
		return func(dst, _, second []F) {
			for i, n := range second {
				dst[i] = f(int(n))
			}
		}
	})
}

//go:noinline
func both[F floating, G any](ours, peer G, loop func(G) helperLoop[F]) [2]helperLoop[F] {
	return [2]helperLoop[F]{loop(ours), loop(peer)}
}

// helperRaces are those that math32 has, less the constant NaN and the conversions of bits.
var helperRaces = map[string][2]helperLoop[float32]{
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

// helperRaces64 are the same in float64, against math.
var helperRaces64 = map[string][2]helperLoop[float64]{
	"Abs": unary(oddmath64.Abs, math.Abs), "Ceil": unary(oddmath64.Ceil, math.Ceil),
	"Floor": unary(oddmath64.Floor, math.Floor),
	"Round": unary(oddmath64.Round, math.Round), "RoundToEven": unary(oddmath64.RoundToEven, math.RoundToEven),
	"Trunc": unary(oddmath64.Trunc, math.Trunc),
	"Ilogb": unary(oddmath64.Ilogb, math.Ilogb), "Logb": unary(oddmath64.Logb, math.Logb),
	"IsNaN": unary(oddmath64.IsNaN, math.IsNaN), "Signbit": unary(oddmath64.Signbit, math.Signbit),
	"Frexp": twoResults(oddmath64.Frexp, math.Frexp), "Modf": twoResults(oddmath64.Modf, math.Modf),
	"Copysign": binaryHelper(oddmath64.Copysign, math.Copysign), "Dim": binaryHelper(oddmath64.Dim, math.Dim),
	"Max": binaryHelper(oddmath64.Max, math.Max), "Min": binaryHelper(oddmath64.Min, math.Min),
	"Mod": binaryHelper(oddmath64.Mod, math.Mod), "Remainder": binaryHelper(oddmath64.Remainder, math.Remainder),
	"Nextafter": binaryHelper(oddmath64.Nextafter, math.Nextafter), "Ldexp": binaryHelper(oddmath64.Ldexp, math.Ldexp),
	"IsInf": binaryHelper(oddmath64.IsInf, math.IsInf), "Inf": ofInt(oddmath64.Inf, math.Inf),
	"Pow10": ofInt(oddmath64.Pow10, math.Pow10),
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

func (b *bench) helpers64(s subject, times race.Times) error {
	first, second := s.inputs64(elements)
	for i := range second {
		second[i] = 0.3 * first[len(first)-1-i]
	}
	dst, loops := make([]float64, elements), helperRaces64[s.name]
	times.Race(elements, race.Rounds/2, race.Contender{Name: "go", Run: func() { loops[0](dst, first, second) }},
		race.Contender{Name: "math", Run: func() { loops[1](dst, first, second) }})
	return nil
}

func helperTables64([]oddmath.ISA) []table {
	return []table{{"float64, Go's helpers: time as a share of `math`'s", []column{{"ns", "go", ""}, {"math", "go", "math"}}}}
}
