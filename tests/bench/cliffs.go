package main

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/out/float64/go/oddmath64"
	"github.com/oddmath/oddmath/out/go/oddmath"
	"github.com/oddmath/oddmath/tests/bench/race"
	"github.com/oddmath/oddmath/tests/internal/classes"
	"github.com/oddmath/oddmath/tests/internal/emitted"
)

// This file searches for cliffs: inputs on which a function takes many times its usual time.

// cliff is the ratio above which the search names a set of inputs.
const cliff = 10

// searchedTarget is a C library that the search times.
type searchedTarget struct {
	format                           format.Format
	library, prefix, suffix, element string
	// hugeAngle is the magnitude from which sin, cos and tan need an exact reduction.
	hugeAngle float64
}

var searchedTargets = []searchedTarget{
	{format.Float32, "plain.so", "odd_", "f", "float", 0x1p40},
	{format.Float64, "plain64.so", "odd64_", "", "double", 0x1p20},
	{format.BFloat16, "bf16.so", "bf16_", "", "uint16_t", 0x1p16},
	{format.Float16, "f16.so", "f16_", "", "uint16_t", 0x1p16},
}

// usual returns the class of each argument in the other suites.
func (s subject) usual() classes.Set {
	set := classes.Set{classes.Uniform("usual", s.low, s.high-s.low)}
	if s.logarithmic {
		set[0].Draw = func(r *rand.Rand) float64 { return s.low * math.Pow(s.high/s.low, r.Float64()) }
	}
	if i := slices.IndexFunc(binarySubjects, func(b binarySubject) bool { return b.name == s.name }); i >= 0 {
		set = append(set, classes.Uniform("usual", -binarySubjects[i].reach, 2*binarySubjects[i].reach))
	}
	return set
}

// timer returns the least nanoseconds per element on each of some drawn sets.
type timer func(sets [][]float64, rounds int) ([]float64, error)

func converted[T any](values []float64, convert func(float64) T) []T {
	elements := make([]T, len(values))
	for i, v := range values {
		elements[i] = convert(v)
	}
	return elements
}

func toSingle(v float64) float32 { return float32(v) }

func (t searchedTarget) elements(values []float64) any {
	switch t.format {
	case format.Float64:
		return values
	case format.Float32:
		return converted(values, toSingle)
	}
	return converted(values, func(v float64) uint16 { return uint16(t.format.Round(v, format.ToNearestEven)) })
}

func (b *bench) timerInC(t searchedTarget, s subject, isa oddmath.ISA) timer {
	return func(sets [][]float64, rounds int) (times []float64, err error) {
		var data []byte
		for _, set := range sets {
			if data, err = binary.Append(data, binary.LittleEndian, t.elements(set)); err != nil {
				return nil, err
			}
		}
		program := exec.Command(b.path("cliffs-"+t.element), b.path(t.library), t.prefix, s.name+t.suffix, fmt.Sprint(len(s.usual())),
			fmt.Sprint([]int{oddmath.AVX2: 2, oddmath.AVX512: 3}[isa]), fmt.Sprint(rounds))
		program.Stdin = bytes.NewReader(data)
		out, err := program.Output()
		for _, number := range strings.Fields(string(out)) {
			time, parseErr := strconv.ParseFloat(number, 64)
			times, err = append(times, time), cmp.Or(err, parseErr)
		}
		return times, err
	}
}

func timerOf[T any](convert func(float64) T, run func(dst, first, second []T)) timer {
	return func(sets [][]float64, rounds int) (times []float64, _ error) {
		dst := make([]T, classes.Size)
		for _, set := range sets {
			inputs, raced := converted(set, convert), race.Times{}
			raced.Race(classes.Size, rounds, race.Contender{Name: "clock", Run: func() {}},
				race.Contender{Name: "set", Run: func() { run(dst, inputs[:classes.Size], inputs[classes.Size:]) }})
			times = append(times, raced["set"]-raced["clock"])
		}
		return times, nil
	}
}

// timerInGo returns nil for a target that has no committed package.
func timerInGo(f format.Format, name string, isa oddmath.ISA) timer {
	oddmath.LimitISA(isa)
	oddmath64.LimitISA(oddmath64.ISA(isa))
	unary, isUnary := emitted.Functions[name]
	switch isScalar, same := isa == oddmath.Scalar, func(v float64) float64 { return v }; {
	case f == format.Float64 && isScalar:
		return timerOf(same, subjects64[name].ours)
	case f == format.Float64:
		return timerOf(same, subjects64[name].slice)
	case f != format.Float32:
		return nil
	case isUnary: // which with no instruction set is a loop over the scalar function
		return timerOf(toSingle, func(dst, src, _ []float32) { unary.Slice(dst, src) })
	}
	return timerOf(toSingle, emitted.Binaries[name].Slice)
}

// steepness returns each set's time over the usual time. It times again, for longer and on fresh draws, those that seem
// the slowest. One input that is hard to round makes a whole draw slow, and the least time leaves such luck out.
func steepness(time timer, usual classes.Set, sets []classes.Set) ([]float64, error) {
	const usualSets, quickRounds, longRounds, retimed = 32, 2, 8, 96
	var usualDrawn, drawn [][]float64
	for seed := range usualSets {
		usualDrawn = append(usualDrawn, usual.Draw(seed))
	}
	for seed, set := range sets {
		drawn = append(drawn, set.Draw(seed))
	}
	times, err := time(drawn, quickRounds)
	if err != nil {
		return nil, err
	}
	order := make([]int, len(sets))
	for i := range order {
		order[i] = i
	}
	usualTime := math.Inf(1)
	for pass := range 4 { // noise comes in spells, so the usual time is taken beside the others
		slices.SortFunc(order, func(a, b int) int { return cmp.Compare(times[b], times[a]) })
		again := slices.Clone(usualDrawn)
		for _, i := range order[:retimed] {
			again = append(again, sets[i].Draw(len(sets)*(pass+1)+i))
		}
		longer, err := time(again, longRounds)
		if err != nil {
			return nil, err
		}
		for place, i := range order[:retimed] {
			times[i] = min(times[i], longer[usualSets+place])
		}
		usualTime = min(usualTime, stat.Mean(longer[:usualSets], nil))
	}
	floats.Scale(1/usualTime, times)
	return times, nil
}

// isHuge reports whether a set is of angles that need an exact reduction.
func (t searchedTarget) isHuge(s subject, set classes.Set) bool {
	size := math.Abs(set.Draw(0)[0])
	return slices.Contains([]string{"sin", "cos", "tan"}, s.name) && size >= t.hugeAngle && size < math.Inf(1)
}

func (b *bench) cliffs(s subject, times race.Times) error {
	entry, err := funcs.Find(s.name)
	if err != nil {
		return err
	}
	for _, t := range searchedTargets {
		if *formats != "" && !slices.Contains(strings.Split(*formats, ","), t.format.String()) ||
			!entry.Serves(funcs.Target{Format: t.format, Arith: kernel.F64}) {
			continue
		}
		if err := b.compile("cliffs-"+t.element, t.library); err != nil {
			return err
		}
		sets := classes.All(t.format, s.usual())
		for _, isa := range append(instructionSets(), oddmath.Scalar) {
			for language, time := range map[string]timer{"c": b.timerInC(t, s, isa), "go": timerInGo(t.format, s.name, isa)} {
				if time == nil {
					continue
				}
				ratios, err := steepness(time, s.usual(), sets)
				if err != nil {
					return err
				}
				t.keepSteepest(s, fmt.Sprint(t.format, "/", language, "/", isa), sets, ratios, times)
			}
		}
	}
	return nil
}

// keepSteepest keeps the greatest ratio, and apart from it that of huge angles. It names each run of cliffs.
func (t searchedTarget) keepSteepest(s subject, contender string, sets []classes.Set, ratios []float64, times race.Times) {
	var steepest, huge float64
	for i := 0; i < len(sets); i++ {
		if t.isHuge(s, sets[i]) {
			huge = max(huge, ratios[i])
			continue
		}
		first := i
		for ratios[i] > cliff && i+1 < len(sets) && ratios[i+1] > cliff && !t.isHuge(s, sets[i+1]) {
			i++
		}
		ratio := slices.Max(ratios[first : i+1])
		if steepest = max(steepest, ratio); ratio > cliff {
			names := slices.Compact([]string{sets[first].String(), sets[i].String()})
			log.Printf("%s %s: %.0f times on %s", contender, s.name, ratio, strings.Join(names, " ... "))
		}
	}
	if times.Keep(contender, steepest); huge > 0 {
		times.Keep("huge/"+contender, huge)
	}
}

func cliffTables(sets []oddmath.ISA) []table {
	var worst, huge []column
	for _, t := range searchedTargets {
		for _, language := range []string{"C", "Go"} {
			if language == "Go" && t.element == "uint16_t" {
				continue
			}
			for _, isa := range append([]oddmath.ISA{oddmath.Scalar}, sets...) {
				heading, contender := isa.String(), fmt.Sprint(t.format, "/", strings.ToLower(language), "/", isa)
				if isa == oddmath.Scalar {
					heading = fmt.Sprint(t.format, " in ", language, ": scalar")
				}
				worst, huge = append(worst, column{heading, contender, ""}), append(huge, column{heading, "huge/" + contender, ""})
			}
		}
	}
	return []table{{"The slowest inputs that the search finds: their time over the usual time", worst}, {"The same for huge angles", huge}}
}
