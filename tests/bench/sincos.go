package main

import (
	"fmt"

	"github.com/oddmath/oddmath/out/go/oddmath"
	"github.com/oddmath/oddmath/tests/bench/race"
)

// sincos races the entry point of both results against its parts, on the sine's inputs.
func (b *bench) sincos(s subject, times race.Times) error {
	if s.name != "sin" {
		return nil
	}
	src, sines, cosines := s.inputs(elements), make([]float32, elements), make([]float32, elements)
	times.Race(elements, race.Rounds,
		race.Contender{Name: "both/go", Run: func() { race.EachOfTwoResults(sines, cosines, src, oddmath.Sincos) }},
		race.Contender{Name: "sine/go", Run: func() { race.Each(sines, src, oddmath.Sin) }},
		race.Contender{Name: "cosine/go", Run: func() { race.Each(cosines, src, oddmath.Cos) }})
	inC := []string{
		"both/c,pair,./plain.so,odd_sincosf", "both/glibc,pair,libm.so.6,sincosf", "sine/c,each,./plain.so,odd_sinf",
		"cosine/c,each,./plain.so,odd_cosf",
	}
	forms := []string{"go", "c"}
	for _, isa := range instructionSets() {
		oddmath.LimitISA(isa)
		times.Race(elements, race.Rounds,
			race.Contender{Name: "both/go/" + isa.String(), Run: func() { oddmath.SincosSlice(sines, cosines, src) }},
			race.Contender{Name: "sine/go/" + isa.String(), Run: func() { oddmath.SinSlice(sines, src) }},
			race.Contender{Name: "cosine/go/" + isa.String(), Run: func() { oddmath.CosSlice(cosines, src) }})
		for _, c := range []string{"both/c/%s,array-pair,./plain.so,odd_sincosf_array",
			"sine/c/%s,array,./plain.so,odd_sinf_array", "cosine/c/%s,array,./plain.so,odd_cosf_array"} {
			inC = append(inC, fmt.Sprintf(c+",odd_limit_isa,%d", isa, isa+1))
		}
		forms = append(forms, "go/"+isa.String(), "c/"+isa.String())
	}
	err := b.raceC(times, src, race.Rounds, inC...)
	for _, form := range forms {
		times["parts/"+form] = times["sine/"+form] + times["cosine/"+form]
	}
	return err
}

func sincosTables(sets []oddmath.ISA) []table {
	columns := []column{
		{"C", "both/c", "parts/c"}, {"Go", "both/go", "parts/go"}, {"C over glibc's sincosf", "both/c", "both/glibc"},
	}
	for _, isa := range sets {
		name := isa.String()
		columns = append(columns, column{name + " arrays, C", "both/c/" + name, "parts/c/" + name},
			column{"Go", "both/go/" + name, "parts/go/" + name})
	}
	return []table{{"sincos: time over that of sin and cos", columns}}
}
