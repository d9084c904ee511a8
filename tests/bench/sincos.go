package main

import (
	"github.com/oddmath/oddmath/out/go/oddmath"
	"github.com/oddmath/oddmath/tests/bench/race"
)

// sincos races the joint entry point against its parts, on the sine's inputs.
func (b *bench) sincos(s subject, times race.Times) error {
	if s.name != "sin" {
		return nil
	}
	src, sines, cosines := s.inputs(elements), make([]float32, elements), make([]float32, elements)
	times.Race(elements, race.Rounds,
		race.Contender{Name: "joint/go", Run: func() { race.EachPair(sines, cosines, src, oddmath.Sincos) }},
		race.Contender{Name: "sine/go", Run: func() { race.Each(sines, src, oddmath.Sin) }},
		race.Contender{Name: "cosine/go", Run: func() { race.Each(cosines, src, oddmath.Cos) }})
	err := b.raceC(times, src, race.Rounds, "joint/c,pair,./plain.so,odd_sincosf", "joint/glibc,pair,libm.so.6,sincosf",
		"sine/c,each,./plain.so,odd_sinf", "cosine/c,each,./plain.so,odd_cosf")
	for _, language := range []string{"go", "c"} {
		times["parts/"+language] = times["sine/"+language] + times["cosine/"+language]
	}
	return err
}

func sincosTables() []table {
	return []table{{"Scalar sincos: time over that of sin and cos", []column{
		{"C", "joint/c", "parts/c"}, {"Go", "joint/go", "parts/go"}, {"C over glibc's sincosf", "joint/c", "joint/glibc"},
	}}}
}
