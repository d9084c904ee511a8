package main

import (
	"fmt"

	"github.com/x448/float16"

	"github.com/oddmath/oddmath/out/go/oddmath"
	"github.com/oddmath/oddmath/tests/bench/race"
)

// This file races the conversions: each rounds numbers to nearest, and then takes the patterns' values.

var convertedFormats = []subject{
	{name: "bfloat16", family: conversions, low: -4, high: 4}, {name: "float16", family: conversions, low: -4, high: 4},
	{name: "e4m3fn", family: conversions, low: -4, high: 4}, {name: "e5m2", family: conversions, low: -4, high: 4},
}

// convertedElements fit in the first-level cache, as a tile of a tensor would.
const convertedElements = 2048

func raceConversions[T uint8 | uint16](f oddmath.Format, src []float32, times race.Times) {
	const repeats = elements / convertedElements
	patterns, dst := make([]T, len(src)), make([]float32, len(src))
	time := func(name string, thereAndBack func()) {
		times.Race(elements, race.Rounds, race.Contender{Name: name, Run: func() {
			for range repeats {
				thereAndBack()
			}
		}})
	}
	time("go/scalar", func() {
		for i, x := range src {
			patterns[i] = T(f.Round(float64(x), oddmath.ToNearestEven))
		}
		for i, pattern := range patterns {
			dst[i] = f.Value(uint32(pattern))
		}
	})
	if f == oddmath.Float16 {
		time("x448", func() {
			for i, x := range src {
				patterns[i] = T(float16.Fromfloat32(x))
			}
			for i, pattern := range patterns {
				dst[i] = float16.Float16(pattern).Float32()
			}
		})
	}
	for _, isa := range instructionSets() {
		oddmath.LimitISA(isa)
		for name, m := range map[string]oddmath.Mode{"go/": oddmath.ToNearestEven, "up/": oddmath.ToPositiveInf} {
			time(name+isa.String(), func() {
				oddmath.RoundSlice(f, patterns, src, m)
				oddmath.ValueSlice(f, dst, patterns)
			})
		}
	}
}

func (b *bench) convert(s subject, times race.Times) error {
	f, err := oddmath.ParseFormat(s.name)
	if err != nil {
		return err
	}
	src := s.inputs(convertedElements)
	if f == oddmath.BFloat16 || f == oddmath.Float16 {
		raceConversions[uint16](f, src, times)
	} else {
		raceConversions[uint8](f, src, times)
	}
	if err := b.compile("plain.so", "convert.so"); err != nil {
		return err
	}
	inC := []string{"c/scalar,array,./convert.so,scalar_" + s.name}
	for _, isa := range instructionSets() {
		inC = append(inC, fmt.Sprintf("c/%s,array,./convert.so,bulk_%s,odd_limit_isa,%d", isa, s.name, isa+1))
	}
	return b.raceC(times, src, race.Rounds, inC...)
}

func convertTables(sets []oddmath.ISA) []table {
	columns := []column{{"scalar Go, ns", "go/scalar", ""}, {"over x448/float16's", "go/scalar", "x448"}, {"scalar C, ns", "c/scalar", ""}}
	for _, isa := range sets {
		name := isa.String()
		columns = append(columns, column{name + " Go, ns", "go/" + name, ""}, column{"of scalar", "go/" + name, "go/scalar"},
			column{"C, of scalar", "c/" + name, "c/scalar"}, column{"upward over nearest", "up/" + name, "go/" + name})
	}
	return []table{{"Rounding float32 to nearest, and back", columns}}
}
