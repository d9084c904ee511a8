package main

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"

	"github.com/oddmath/oddmath/out/go/oddmath"
	"github.com/oddmath/oddmath/tests/bench/race"
	"github.com/oddmath/oddmath/tests/internal/emitted"
)

// binarySubject is a function of two arguments. Its subject has the range of the first.
type binarySubject struct {
	subject
	reach float64 // the second is uniform from -reach to reach
	math  func(a, b float32) float32
	// plain are common cases that fail the rounding test or leave the fast path. Each makes a pair from a usual one
	// and a small whole number.
	plain []func(a, b, n float32) (float32, float32)
}

var onAxes = []func(a, b, n float32) (float32, float32){
	func(_, x, _ float32) (float32, float32) { return 0, x }, func(y, _, _ float32) (float32, float32) { return y, 0 },
}

var binarySubjects = []binarySubject{
	{subject{name: "pow", low: 0.01, high: 100, logarithmic: true}, 10, func(x, y float32) float32 {
		return float32(math.Pow(float64(x), float64(y)))
	},
		[]func(x, y, n float32) (float32, float32){
			func(x, _, _ float32) (float32, float32) {
				return x, 2
			}, func(_, y, _ float32) (float32, float32) { return y, 2 },
			func(_, _, n float32) (float32, float32) { return n, 2 }, func(x, _, _ float32) (float32, float32) {
				return x, 0.5
			},
			func(_, _, n float32) (float32, float32) {
				return n * n, 0.5
			}, func(_, _, n float32) (float32, float32) { return 2, n },
			func(_, _, n float32) (float32, float32) { return 3, n },
		}},
	{subject{name: "atan2", low: -10, high: 10}, 10, func(y, x float32) float32 {
		return float32(math.Atan2(float64(y), float64(x)))
	}, onAxes},
	{subject{name: "atan2pi", low: -10, high: 10}, 10, func(y, x float32) float32 {
		return float32(math.Atan2(float64(y), float64(x)) * (1 / math.Pi))
	},
		onAxes},
	{subject{name: "hypot", low: -100, high: 100}, 100, func(x, y float32) float32 {
		return float32(math.Hypot(float64(x), float64(y)))
	},
		[]func(x, y, n float32) (float32, float32){func(_, _, n float32) (float32, float32) { return 3 * n, 4 * n }}},
}

// scalarBinary times a function on pairs, in both languages.
func (b *bench) scalarBinary(s binarySubject, times race.Times, label string, first, second []float32, rounds int,
	peers ...string) error {
	dst, ours := make([]float32, len(first)), emitted.Binaries[s.name].Plain
	times.Race(len(first), rounds, race.Contender{Name: label + "/go", Run: func() {
		race.EachBinary(dst, first, second, ours)
	}})
	return b.raceC(times, slices.Concat(first, second), rounds,
		append(peers, fmt.Sprintf("%s/c,each-binary,./plain.so,odd_%sf", label, s.name))...)
}

// everySubject returns those of one argument, those of two, and the helpers.
func everySubject() []subject {
	all := slices.Clone(subjects)
	for _, s := range binarySubjects {
		s.family = twoArguments
		all = append(all, s.subject)
	}
	for _, name := range slices.Sorted(maps.Keys(helperRaces)) {
		all = append(all, subject{name: name, family: helper, low: -100, high: 100})
	}
	return append(all, convertedFormats...)
}

func (b *bench) binary(named subject, times race.Times) error {
	s := binarySubjects[slices.IndexFunc(binarySubjects, func(s binarySubject) bool { return s.name == named.name })]
	random := rand.New(rand.NewPCG(5, 6))
	first, second, dst := s.inputs(elements), make([]float32, elements), make([]float32, elements)
	for i := range second {
		second[i] = float32((2*random.Float64() - 1) * s.reach)
	}
	peers := []string{
		"libm,each-binary,./libm.so," + s.name + "f", "glibc,each-binary,libm.so.6," + s.name + "f",
		"llvm,each-binary,./llvm.so,llvm_" + s.name + "f",
	}
	times.Race(elements, race.Rounds, race.Contender{Name: "math", Run: func() {
		race.EachBinary(dst, first, second, s.math)
	}})
	for _, isa := range instructionSets() {
		oddmath.LimitISA(isa)
		times.Race(elements, race.Rounds, race.Contender{Name: fmt.Sprint("go/", isa), Run: func() {
			emitted.Binaries[s.name].Slice(dst, first, second)
		}})
		peers = append(peers,
			fmt.Sprintf("c/%s,array-binary,./plain.so,odd_%sf_array,odd_limit_isa,%d", isa, s.name, isa+1))
		for _, symbol := range sleefSymbols(s.name, isa) {
			peers = append(peers, fmt.Sprintf("sleef/%s,%[1]s-binary,libsleef.so.3,%s", isa, symbol))
		}
	}
	// The hardest known pair takes the accurate path.
	hardest := [2][]float32{{0}, {0}}
	text, err := os.ReadFile("tests/testdata/hardpairs.txt")
	_, line, _ := strings.Cut(string(text), "\n"+s.name+" ")
	_, scanErr := fmt.Sscan(line, &hardest[0][0], &hardest[1][0])
	err = errors.Join(err, scanErr, b.compile("llvm.so", "libm.so"),
		b.scalarBinary(s, times, "usual", first, second, race.Rounds, peers...),
		b.scalarBinary(s, times, "hardest", slices.Repeat(hardest[0], 1024), slices.Repeat(hardest[1], 1024), 4))
	delete(times, "plain/c")
	delete(times, "plain/go")
	for c, choose := range s.plain {
		label, a, d := fmt.Sprint("plain", c), make([]float32, elements), make([]float32, elements)
		for i := range a {
			a[i], d[i] = choose(first[i], second[i], float32(2+random.IntN(9)))
		}
		err = errors.Join(err, b.scalarBinary(s, times, label, a, d, race.Rounds/2))
		for _, language := range []string{"/c", "/go"} {
			times["plain"+language] = max(times["plain"+language], times[label+language])
		}
	}
	return err
}

func binaryTables(sets []oddmath.ISA) []table {
	var arrays []column
	for _, isa := range sets {
		of := func(contender string) string { return fmt.Sprint(contender, "/", isa) }
		arrays = append(arrays, column{isa.String() + ", ns", of("c"), ""}, column{"SLEEF", of("c"), of("sleef")},
			column{"Go over C", of("go"), of("c")})
	}
	return []table{
		{"Two arguments, scalar: C's time as a share of the peer's, and Go's speed-up", []column{
			{"C, ns", "usual/c", ""}, {"glibc", "usual/c", "glibc"}, {"LLVM libc", "usual/c", "llvm"},
			{"standard name over C", "libm", "usual/c"}, {"Go, ns", "usual/go", ""}, {"math", "math", "usual/go"},
			{"worst common case over usual: C", "plain/c", "usual/c"}, {"Go", "plain/go", "usual/go"},
			{"accurate path, ns: C", "hardest/c", ""}, {"Go", "hardest/go", ""},
		}},
		{"Two arguments, C arrays: time as a share of SLEEF's at the same width", arrays},
	}
}
