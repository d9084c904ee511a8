// Package classes divides a function's inputs into sets of one kind: each binade, those near 1, small integers and special
// values. The benchmark searches them for cliffs, and the tests hold each way off a main path to the oracle.
package classes

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/oddmath/oddmath/core/format"
)

// Size is the number of inputs in one draw of a set.
const Size = 256

// Class is a kind of argument.
type Class struct {
	name string
	Draw func(*rand.Rand) float64
}

// Set has a class for each argument.
type Set []Class

func (s Set) String() string {
	if len(s) == 1 {
		return s[0].name
	}
	return s[0].name + ", " + s[1].name
}

// Draw returns the first arguments, and then the second ones. They are the same each time.
func (s Set) Draw(seed int) []float64 {
	random, values := rand.New(rand.NewPCG(7, uint64(seed))), make([]float64, 2*Size)
	for i := range len(s) * Size {
		values[i] = s[i/Size].Draw(random)
	}
	return values
}

func always(v float64) Class { return Class{fmt.Sprint(v), func(*rand.Rand) float64 { return v }} }

// Uniform is the class from start, for some width.
func Uniform(name string, start, width float64) Class {
	return Class{name, func(r *rand.Rand) float64 { return start + r.Float64()*width }}
}

func withBothSigns(classes ...Class) []Class {
	for _, c := range slices.Clone(classes) {
		classes = append(classes, Class{"-(" + c.name + ")", func(r *rand.Rand) float64 { return -c.Draw(r) }})
	}
	return classes
}

// binades returns a class for each, but only for one in stride of those that lie far from 1 and from the ends.
func binades(f format.Format, stride int) (classes []Class) {
	const near = 64
	for e := 1 - f.Bias() - f.FracBits; e <= f.Bias(); e++ {
		if size := max(e, -e); e%stride == 0 || size < near || size > f.Bias()-4 && size < f.Bias()+4 {
			classes = append(classes, Uniform(fmt.Sprint("from 2^", e), math.Ldexp(1, e), math.Ldexp(1, e)))
		}
	}
	return classes
}

// eighths divides the binades in which results come to overflow, underflow or saturate.
func eighths() (classes []Class) {
	for binade := 1.0; binade < 2048; binade *= 2 {
		for start := binade; start < 2*binade; start += binade / 8 {
			classes = append(classes, Uniform(fmt.Sprint("from ", start), start, binade/8))
		}
	}
	return classes
}

// nearOne returns classes at each distance from 1, with a step in its exponent.
func nearOne(f format.Format, step int) []Class {
	ulp := math.Ldexp(1, -f.FracBits)
	classes := []Class{
		{"1 - ulp", always(1 - ulp/2).Draw},
		{"1 ± a few ulps", func(r *rand.Rand) float64 { return 1 + float64(r.IntN(13)-8)*ulp/2 }},
	}
	for e := 4; e < f.FracBits-2; e += step {
		classes = append(classes, Uniform(fmt.Sprint("1 ± 2^-", e), 1-math.Ldexp(1, -e), math.Ldexp(2, -e)))
	}
	return classes
}

func commonValues() []Class {
	small := Class{"small integers", func(r *rand.Rand) float64 { return float64(1 + r.IntN(20)) }}
	return append(withBothSigns(always(0), always(math.Inf(1)), always(1), always(0.5), always(2), small), always(1.5), always(math.NaN()))
}

// All returns every set for a function whose usual inputs are given. With two arguments, each binade of one meets the same binade of the
// other, and its commonest classes.
func All(f format.Format, usual Set) (sets []Set) {
	if len(usual) == 1 {
		for _, c := range append(withBothSigns(slices.Concat(binades(f, 1), eighths(), nearOne(f, 1))...), commonValues()...) {
			sets = append(sets, Set{c})
		}
		return sets
	}
	common := slices.Concat(commonValues(), nearOne(f, 6), usual)
	for _, first := range common {
		for _, second := range common {
			sets = append(sets, Set{first, second})
		}
	}
	for _, c := range withBothSigns(binades(f, 1+f.Bias()/64)...) {
		sets = append(sets, Set{c, c}, Set{c, usual[1]}, Set{usual[0], c})
		for _, v := range []float64{1, 2, 0.5} {
			sets = append(sets, Set{c, always(v)}, Set{always(v), c})
		}
	}
	return sets
}
