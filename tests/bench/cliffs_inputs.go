package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/oddmath/oddmath/core/format"
)

// This file has the inputs on which the benchmark searches for cliffs.

// setSize is the number of inputs that are timed together.
const setSize = 256

// class is a kind of argument.
type class struct {
	name string
	draw func(*rand.Rand) float64
}

// inputSet has a class for each argument.
type inputSet []class

func (s inputSet) String() string {
	if len(s) == 1 {
		return s[0].name
	}
	return s[0].name + ", " + s[1].name
}

// draw returns the first arguments, and then the second ones. They are the same each time.
func (s inputSet) draw(seed int) []float64 {
	random, values := rand.New(rand.NewPCG(7, uint64(seed))), make([]float64, 2*setSize)
	for i := range len(s) * setSize {
		values[i] = s[i/setSize].draw(random)
	}
	return values
}

func always(v float64) class { return class{fmt.Sprint(v), func(*rand.Rand) float64 { return v }} }

// uniform is the class from start, for some width.
func uniform(name string, start, width float64) class {
	return class{name, func(r *rand.Rand) float64 { return start + r.Float64()*width }}
}

func withBothSigns(classes ...class) []class {
	for _, c := range slices.Clone(classes) {
		classes = append(classes, class{"-(" + c.name + ")", func(r *rand.Rand) float64 { return -c.draw(r) }})
	}
	return classes
}

// binades returns a class for each, but only for one in stride of those that lie far from 1 and from the ends.
func binades(f format.Format, stride int) (classes []class) {
	const near = 64
	for e := 1 - f.Bias() - f.FracBits; e <= f.Bias(); e++ {
		if size := max(e, -e); e%stride == 0 || size < near || size > f.Bias()-4 && size < f.Bias()+4 {
			classes = append(classes, uniform(fmt.Sprint("from 2^", e), math.Ldexp(1, e), math.Ldexp(1, e)))
		}
	}
	return classes
}

// eighths divides the binades in which results come to overflow, underflow or saturate.
func eighths() (classes []class) {
	for binade := 1.0; binade < 2048; binade *= 2 {
		for start := binade; start < 2*binade; start += binade / 8 {
			classes = append(classes, uniform(fmt.Sprint("from ", start), start, binade/8))
		}
	}
	return classes
}

// nearOne returns classes at each distance from 1, with a step in its exponent.
func nearOne(f format.Format, step int) []class {
	ulp := math.Ldexp(1, -f.FracBits)
	classes := []class{
		{"1 - ulp", always(1 - ulp/2).draw},
		{"1 ± a few ulps", func(r *rand.Rand) float64 { return 1 + float64(r.IntN(13)-8)*ulp/2 }},
	}
	for e := 4; e < f.FracBits-2; e += step {
		classes = append(classes, uniform(fmt.Sprint("1 ± 2^-", e), 1-math.Ldexp(1, -e), math.Ldexp(2, -e)))
	}
	return classes
}

func commonValues() []class {
	small := class{"small integers", func(r *rand.Rand) float64 { return float64(1 + r.IntN(20)) }}
	return append(withBothSigns(always(0), always(math.Inf(1)), always(1), always(0.5), always(2), small), always(1.5), always(math.NaN()))
}

// usual returns the class of each argument in the other suites.
func (s subject) usual() inputSet {
	set := inputSet{uniform("usual", s.low, s.high-s.low)}
	if s.logarithmic {
		set[0].draw = func(r *rand.Rand) float64 { return s.low * math.Pow(s.high/s.low, r.Float64()) }
	}
	if i := slices.IndexFunc(binarySubjects, func(b binarySubject) bool { return b.name == s.name }); i >= 0 {
		set = append(set, uniform("usual", -binarySubjects[i].reach, 2*binarySubjects[i].reach))
	}
	return set
}

// searched returns all the sets that the search times. With two arguments, each binade of one meets the same binade of the
// other, and its commonest classes.
func (s subject) searched(f format.Format) (sets []inputSet) {
	usual := s.usual()
	if len(usual) == 1 {
		for _, c := range append(withBothSigns(slices.Concat(binades(f, 1), eighths(), nearOne(f, 1))...), commonValues()...) {
			sets = append(sets, inputSet{c})
		}
		return sets
	}
	common := slices.Concat(commonValues(), nearOne(f, 6), usual)
	for _, first := range common {
		for _, second := range common {
			sets = append(sets, inputSet{first, second})
		}
	}
	for _, c := range withBothSigns(binades(f, 1+f.Bias()/64)...) {
		sets = append(sets, inputSet{c, c}, inputSet{c, usual[1]}, inputSet{usual[0], c})
		for _, v := range []float64{1, 2, 0.5} {
			sets = append(sets, inputSet{c, always(v)}, inputSet{always(v), c})
		}
	}
	return sets
}
