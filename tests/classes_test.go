package tests

import (
	"math"
	"slices"
	"testing"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/out/float64/go/oddmath64"
	"github.com/oddmath/oddmath/out/go/oddmath"
	"github.com/oddmath/oddmath/tests/internal/classes"
	"github.com/oddmath/oddmath/tests/internal/emitted"
)

// Arrays of one kind of input reach the fallback kernels, and the rules and paths for the ends of the range. Random inputs
// seldom do. The test limits the instruction set, so it runs alone.
func TestEachClassOfInputs(t *testing.T) {
	defer oddmath.LimitISA(oddmath.ActiveISA())
	defer oddmath64.LimitISA(oddmath64.ActiveISA())
	for _, f := range ofOneResult {
		entries, isBinary := emitted.Binaries[f.Name]
		if unary := emitted.Functions[f.Name]; !isBinary {
			entries = emitted.OfOne(unary.Plain, unary.Mode, unary.Slice)
		}
		checkClasses(t, f, format.Float32, entries, func(p oracle.Point, m format.Mode) float64 {
			return format.Float32.Value(format.Float32.Round(f.Oracle().OddAt(p, format.Float32.Odd()), m))
		})
	}
	for _, f := range ofFloat64 {
		var results [format.ModeCount]uint64
		checkClasses(t, f, format.Float64, emitted.Float64s[f.Name], func(p oracle.Point, m format.Mode) float64 {
			if m == format.ToNearestEven { // which comes first
				results = oracle.WideAt(f.Oracle(), p).InEachMode()
			}
			return math.Float64frombits(results[m])
		})
	}
}

// Only an input that the fast paths leave reaches these rules, so a sample of its class would miss them.
func TestFloat64RulesForShortArguments(t *testing.T) {
	t.Parallel()
	points := map[string][]oracle.Point{}
	for k := 16.0; k < 1<<16; k += 16 { // k² has so many low zeros that the result is often beside a boundary
		points["log"] = append(points["log"], oracle.Point{1 + k*0x1p-53}, oracle.Point{1 - k*0x1p-53})
	}
	const least = math.SmallestNonzeroFloat64
	for m := 2.0; m < 1<<14; m = math.Ceil(m * 1.1) {
		for _, n := range []float64{1, m - 1} {
			a, b := (m*m-n*n)*least, 2*m*n*least // the sides of a right triangle whose length is whole
			points["hypot"] = append(points["hypot"], oracle.Point{a, -b}, oracle.Point{a + least, b})
		}
	}
	for _, f := range ofFloat64 {
		for _, p := range points[f.Name] {
			for m, want := range oracle.WideAt(f.Oracle(), p).InEachMode() {
				if got := emitted.Float64s[f.Name].Mode(p[0], p[1], oddmath64.Mode(m)); math.Float64bits(got) != want {
					t.Errorf("%s(%x) in %v is %x, not %x", f.Name, p[:len(f.Arguments)], format.Mode(m), got, math.Float64frombits(want))
				}
			}
		}
	}
}

// checkClasses holds the slices of each instruction set to the scalar function, and on a sample that to the oracle.
func checkClasses[T float32 | float64, Mode ~uint8](t *testing.T, f *funcs.Function, target format.Format, entries emitted.OfTwo[T, Mode],
	exact func(oracle.Point, format.Mode) float64) {
	const dense = 88 // a whole word of marks, and a part of one
	usual := slices.Repeat(classes.Set{classes.Uniform("usual", -4, 8)}, len(f.Arguments))
	same := func(a, b T) bool { return math.Float64bits(float64(a)) == math.Float64bits(float64(b)) }
	sets, stride, faults := classes.All(target, usual), map[string]int{"": 61, "ci": 13, "deep": 1}[tier], 0
	for seed, set := range sets {
		if len(set) == 1 && seed%stride != 0 && seed < len(sets)-1000 && seed%(len(sets)/2) > 64 { // an unremarkable binade
			continue
		}
		drawn, first, second, got := set.Draw(seed), make([]T, dense), make([]T, dense), make([]T, dense)
		for i := range dense {
			if first[i], second[i] = T(drawn[i]), T(drawn[classes.Size+i]); seed%2 == 0 && i%5 == 0 {
				first[i], second[i] = 1.25, 0.75
			}
		}
		for _, limit := range []oddmath.ISA{oddmath.AVX2, oddmath.AVX512} {
			used := oddmath.LimitISA(limit)
			oddmath64.LimitISA(oddmath64.ISA(limit))
			entries.Slice(got, first, second)
			for i := range dense {
				if want := entries.Plain(first[i], second[i]); !same(got[i], want) {
					faults++
					t.Errorf("%s(%x, %x) in a slice of %v with %v is %x, not %x", f.Name, first[i], second[i], target, used, got[i], want)
					break
				}
			}
		}
		for i := 1; i <= 4/stride || i == 1 && seed%stride == 0; i++ {
			for _, m := range format.Modes() {
				want, got := T(exact(oracle.Point{float64(first[i]), float64(second[i])}, m)), entries.Mode(first[i], second[i], Mode(m))
				if !same(got, want) || m == format.ToNearestEven && !same(entries.Plain(first[i], second[i]), want) {
					faults++
					t.Errorf("%s(%x, %x) in %v, %v, is %x, not %x", f.Name, first[i], second[i], target, m, got, want)
				}
			}
		}
		if faults > 4 {
			return
		}
	}
}
