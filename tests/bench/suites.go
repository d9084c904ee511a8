package main

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/oddmath/oddmath/out/go/oddmath"
	"github.com/oddmath/oddmath/tests/bench/race"
	"github.com/oddmath/oddmath/tests/internal/emitted"
)

func (b *bench) scalar(s subject, times race.Times) error {
	if err := b.compile("v3.so", "libm.so", "llvm.so", "direct.so", "direct-glibc.so", "direct-llvm.so"); err != nil {
		return err
	}
	src, dst := s.inputs(elements), make([]float32, elements)
	inC := []string{
		fmt.Sprintf("direct/plain,array,./direct.so,direct_odd_%sf", s.name),
		fmt.Sprintf("direct/glibc,array,./direct-glibc.so,direct_%sf", s.name),
		fmt.Sprintf("direct/llvm,array,./direct-llvm.so,direct_%sf", s.name),
		fmt.Sprintf("each/libm,each,./libm.so,%sf", s.name),
	}
	var inGo []race.Contender
	for kind, loop := range map[string]func(dst, src []float32, f func(float32) float32){"each": race.Each[float32],
		"chain": race.Chain} {
		for _, c := range []string{"v3,%s,./v3.so,odd_%sf", "plain,%s,./plain.so,odd_%sf", "glibc,%s,libm.so.6,%sf",
			"llvm,%s,./llvm.so,llvm_%sf"} {
			inC = append(inC, kind+"/"+fmt.Sprintf(c, kind, s.name))
		}
		for name, f := range map[string]func(float32) float32{"go": s.ours().Plain, "math": s.math, "math32": s.math32} {
			inGo = append(inGo, race.Contender{Name: kind + "/" + name, Run: func() { loop(dst, src, f) }})
		}
	}
	if sibling, ok := siblings[s.name]; ok {
		inC = append(inC, fmt.Sprintf("sibling/plain,each,./plain.so,odd_%sf", sibling))
		inGo = append(inGo, race.Contender{Name: "sibling/go", Run: func() {
			race.Each(dst, src, emitted.Functions[sibling].Plain)
		}})
	}
	singles, brains, results := make([]uint32, elements), make([]uint32, elements), make([]uint32, elements)
	for i, x := range src {
		singles[i], brains[i] = math.Float32bits(x), oddmath.BFloat16.Round(float64(x), oddmath.ToNearestEven)
	}
	times.Race(elements, race.Rounds/2, append(inGo,
		race.Contender{Name: "mode", Run: func() { race.EachIn(dst, src, oddmath.ToPositiveInf, s.ours().Mode) }},
		race.Contender{Name: "float32", Run: func() {
			race.EachOf(results, singles, oddmath.Float32, oddmath.ToPositiveInf, s.ours().Format)
		}},
		race.Contender{Name: "bfloat16", Run: func() {
			race.EachOf(results, brains, oddmath.BFloat16, oddmath.ToNearestEven, s.ours().Format)
		}},
	)...)
	return b.raceC(times, src, race.Rounds/2, inC...)
}

func scalarTables([]oddmath.ISA) []table {
	return []table{
		{"Scalar C at plain `-O2`: time as a share of the peer's", []column{
			{"ns", "each/plain", ""}, {"glibc", "each/plain", "each/glibc"}, {"LLVM libc", "each/plain", "each/llvm"},
			{"latency, ns", "chain/plain", ""}, {"glibc", "chain/plain", "chain/glibc"},
			{"LLVM libc", "chain/plain", "chain/llvm"},
			{"direct call, ns", "direct/plain", ""}, {"glibc", "direct/plain", "direct/glibc"},
			{"LLVM libc", "direct/plain", "direct/llvm"},
			{"`-march=x86-64-v3` over plain", "each/v3", "each/plain"},
			{"standard name over plain", "each/libm", "each/plain"},
		}},
		{"Scalar Go, default build: speed-up over the peer, and the other entry points' time over the plain " +
			"one's", []column{
			{"ns", "each/go", ""}, {"math", "each/math", "each/go"}, {"math32", "each/math32", "each/go"},
			{"latency, ns", "chain/go", ""}, {"math", "chain/math", "chain/go"}, {"math32", "chain/math32", "chain/go"},
			{"`Mode`", "mode", "each/go"}, {"`Float32.`", "float32", "each/go"}, {"`BFloat16.`", "bfloat16", "each/go"},
		}},
		{"Time over that of the function that differs by a factor, on the same inputs", []column{
			{"C", "each/plain", "sibling/plain"}, {"Go", "each/go", "sibling/go"},
		}},
	}
}

// instructionSets returns the vector instruction sets that this machine has, widest first.
func instructionSets() []oddmath.ISA {
	return slices.DeleteFunc([]oddmath.ISA{oddmath.AVX512, oddmath.AVX2}, func(isa oddmath.ISA) bool {
		return oddmath.LimitISA(isa) != isa
	})
}

// arrays times a function's arrays in both languages, under names that start with label.
func (b *bench) arrays(s subject, times race.Times, label, kind string, src []float32, peers ...string) error {
	rounds, repeats, dst := race.Rounds, max(elements/len(src), 1), make([]float32, len(src))
	if len(src) > elements {
		rounds = 2
	}
	slice := s.ours().Slice
	piece := map[string]int{"array": len(src), "eights": 8}[kind]
	for _, isa := range instructionSets() {
		oddmath.LimitISA(isa)
		times.Race(len(src)*repeats, rounds, race.Contender{Name: fmt.Sprintf("%s/go/%s", label, isa), Run: func() {
			for range repeats {
				for i := 0; i < len(src); i += piece {
					slice(dst[i:i+piece], src[i:i+piece])
				}
			}
		}})
		peers = append(peers,
			fmt.Sprintf("%s/c/%s,%s,./plain.so,odd_%sf_array,odd_limit_isa,%d", label, isa, kind, s.name, isa+1))
	}
	return b.raceC(times, src, rounds, peers...)
}

// sleefSymbols returns the names that SLEEF's accurate kernel could have. At most one exists.
func sleefSymbols(name string, isa oddmath.ISA) (symbols []string) {
	pattern := map[oddmath.ISA]string{oddmath.AVX2: "Sleef_%sf8_%savx2", oddmath.AVX512: "Sleef_%sf16_%savx512f"}[isa]
	for _, accuracy := range []string{"u05", "u10", "u15"} {
		symbols = append(symbols, fmt.Sprintf(pattern, name, accuracy))
	}
	return symbols
}

func (b *bench) vector(s subject, times race.Times) error {
	if err := b.compile("sleef.so", "libm.so"); err != nil {
		return err
	}
	against := func(label string, s subject) error {
		var peers []string
		for _, isa := range instructionSets() {
			for _, symbol := range sleefSymbols(s.name, isa) {
				peers = append(peers, fmt.Sprintf("%s/sleef/%s,%[2]s,./sleef.so,%s", label, isa, symbol))
			}
			mangled := map[oddmath.ISA]string{oddmath.AVX2: "_ZGVdN8v_", oddmath.AVX512: "_ZGVeN16v_"}[isa]
			peers = append(peers, fmt.Sprintf("%s/libmvec/%s,%[2]s,libmvec.so.1,%s%sf", label, isa, mangled, s.name),
				fmt.Sprintf("%s/names/%s,%[2]s,./libm.so,%s%sf", label, isa, mangled, s.name))
		}
		return b.arrays(s, times, label, "array", s.inputs(elements), peers...)
	}
	err := against("usual", s)
	if ends, ok := narrowRanges[s.name]; ok {
		s.low, s.high, s.logarithmic = ends[0], ends[1], false
		err = errors.Join(err, against("near", s))
	}
	return err
}

func vectorTables(sets []oddmath.ISA) []table {
	columns := func(label string) (columns []column) {
		for _, isa := range sets {
			of := func(contender string) string { return fmt.Sprintf("%s/%s/%s", label, contender, isa) }
			columns = append(columns, column{isa.String() + ", ns", of("c"), ""}, column{"SLEEF", of("c"), of("sleef")},
				column{"libmvec", of("c"), of("libmvec")}, column{"Go over C", of("go"), of("c")},
				column{"vector name, of libmvec's", of("names"), of("libmvec")})
		}
		return columns
	}
	return []table{
		{"C arrays at plain `-O2`: time as a share of the peer's at the same width", columns("usual")},
		{"The same on narrow ranges: exp from -1 to 0, log from 0.5 to 2, and sin and tanh from -1 to 1", columns("near")},
	}
}

// specialByStandardName races the drop-in and glibc on 0 and then on -Inf.
func (b *bench) specialByStandardName(s subject, times race.Times) error {
	if err := b.compile("libm.so"); err != nil {
		return err
	}
	xs := slices.Concat(make([]float32, elements/2), slices.Repeat([]float32{float32(math.Inf(-1))}, elements/2))
	return b.raceC(times, xs, race.Rounds,
		fmt.Sprintf("special/libm,each,./libm.so,%sf", s.name), fmt.Sprintf("special/glibc,each,libm.so.6,%sf", s.name))
}

func (b *bench) awkward(s subject, times race.Times) error {
	scalar := func(label string, src []float32) string {
		dst := make([]float32, len(src))
		times.Race(len(src), race.Rounds, race.Contender{Name: label + "/go", Run: func() {
			race.Each(dst, src, s.ours().Plain)
		}})
		return fmt.Sprintf("%s/c,each,./plain.so,odd_%sf", label, s.name)
	}
	usual := s.inputs(elements)
	err := errors.Join(b.arrays(s, times, "baseline", "array", usual), b.arrays(s, times, "awkward", "array", s.awkward()),
		b.arrays(s, times, "eights", "eights", usual, scalar("scalar", usual)),
		b.arrays(s, times, "short", "array", s.inputs(1000)), b.arrays(s, times, "long", "array", s.inputs(10_000_000)))
	if exact := s.exact(); exact != nil {
		err = errors.Join(err, b.arrays(s, times, "exact", "array", exact, scalar("exactScalar", exact)))
	}
	err = errors.Join(err, b.specialByStandardName(s, times))
	// Each figure is the worst of the languages and instruction sets.
	for label, against := range map[string]string{"awkward": "baseline/%s/%s", "short": "baseline/%s/%s",
		"long": "baseline/%s/%s", "eights": "scalar/%[1]s", "exact": "exactScalar/%[1]s"} {
		delete(times, label)
		for _, language := range []string{"go", "c"} {
			for _, isa := range instructionSets() {
				if time, ok := times[fmt.Sprintf("%s/%s/%s", label, language, isa)]; ok {
					times[label] = max(times[label], time/times[fmt.Sprintf(against, language, isa)])
				}
			}
		}
	}
	return err
}

func awkwardTables([]oddmath.ISA) []table {
	return []table{{"Arrays on awkward data: the worst ratio of times among Go, C and the instruction sets", []column{
		{"half special, over usual", "awkward", ""}, {"1,000 elements, over usual", "short", ""},
		{"10 million, over usual", "long", ""},
		{"8 elements, over scalar", "eights", ""}, {"exact cases, over scalar", "exact", ""},
	}}}
}

func (b *bench) narrow(s subject, times race.Times) error {
	if err := b.buildNarrow(); err != nil {
		return err
	}
	return b.timeProgram(times, s.inputs(elements), "narrow", s.name, "INPUTS")
}

func narrowTables(sets []oddmath.ISA) []table {
	columns := []column{
		{"bfloat16 scalar, ns", "narrow/bf16", ""}, {"over float32's", "narrow/bf16", "narrow/f32"},
		{"float16 over float32's", "narrow/f16", "narrow/f32"},
		{"speed-up over `BFloat16.`", "narrow/format", "narrow/bf16"},
	}
	for _, isa := range sets {
		wide := fmt.Sprint("narrow/f32/", isa)
		columns = append(columns, column{fmt.Sprint("bfloat16, ", isa), fmt.Sprint("narrow/bf16/", isa), wide},
			column{fmt.Sprint("float16, ", isa), fmt.Sprint("narrow/f16/", isa), wide})
	}
	bytes := []column{{"scalar loop, ns", "narrow/fp8/scalar", ""}}
	for _, isa := range sets {
		bytes = append(bytes, column{
			fmt.Sprint("speed-up with ", isa), "narrow/fp8/scalar", fmt.Sprint("narrow/fp8/", isa),
		})
	}
	return []table{
		{"16-bit libraries in Go: scalar speed, and slices' time as a share of the float32 slices'", columns},
		{"Slices of e4m3fn in Go", bytes},
	}
}
