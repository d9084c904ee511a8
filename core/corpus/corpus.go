// Package corpus chooses the inputs most likely to show a fault, and stores them with the oracle's
// results as plain text that any language, or a hardware test bench, can read.
package corpus

import (
	"hash/fnv"
	"math"
	"math/rand/v2"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/core/record"
)

// Corpus is one function's cases.
type Corpus struct {
	Function string
	Format   format.Format
	Arith    kernel.Type // the type that holds a result rounded to odd
	Cases    []Case
	// Arguments is the number of inputs in a case. 0 stands for 1.
	Arguments int
}

// Case is an input and its results, as bit patterns.
type Case struct {
	// Second is the second input of a function of two arguments.
	Input, Second uint32
	Odd           uint64
	Results       [format.ModeCount]uint32
	Kind          string // why the input was chosen
}

// Inputs returns both.
func (c Case) Inputs() [2]uint32 { return [2]uint32{c.Input, c.Second} }

// OddType returns the type in which a target's corpus holds a result rounded to odd. That is its arithmetic, if it can.
func OddType(target funcs.Target) kernel.Type {
	if target.IsFullWidth() {
		return kernel.F64
	}
	return target.Arith
}

// NewCase asks the oracle of a function of one argument.
func NewCase(f *oracle.Function, target funcs.Target, input uint32) Case {
	return CaseAt(f, target, [2]uint32{input})
}

// CaseAt asks the oracle of any function.
func CaseAt(f oracle.Oracle, target funcs.Target, inputs [2]uint32) Case {
	t := target.Format
	odd := f.OddAt(oracle.Point{t.Value(inputs[0]), t.Value(inputs[1])}, t.Odd())
	c := Case{Input: inputs[0], Second: inputs[1], Odd: OddType(target).Encode(odd)}
	for _, m := range format.Modes() {
		c.Results[m] = t.Round(odd, m)
	}
	return c
}

// The kinds of case.
const (
	Special   = "special values"
	Threshold = "neighbours of thresholds"
	Singleton = "singletons"
	Exception = "exceptions"
	Hardest   = "the hardest to round"
	Sample    = "a seeded sample"
	Remaining = "all other inputs"

	constructed = "exact cases, ties and hard cases"
)

const (
	sampleSize = 256
	// wholeWidth is the width up to which a corpus has every input.
	wholeWidth = 10
)

type builder struct {
	Corpus
	d    *funcs.Description
	seen map[[2]uint32]bool
}

// add takes a pattern for each argument.
func (b *builder) add(kind string, patterns ...uint32) {
	var inputs [2]uint32
	for i, pattern := range patterns {
		inputs[i] = pattern & uint32(b.Format.Patterns()-1)
	}
	if !b.seen[inputs] {
		c := CaseAt(b.d.Oracle(), b.d.Target, inputs)
		c.Kind, b.seen[inputs] = kind, true
		b.Cases = append(b.Cases, c)
	}
}

// seeded returns the source of the function's sample.
func (b *builder) seeded() *rand.PCG { return seededFor(b.d.Name) }

func seededFor(function string) *rand.PCG {
	name := fnv.New64()
	_, _ = name.Write([]byte(function)) // a hash accepts every write
	return rand.NewPCG(name.Sum64(), 1)
}

func (b *builder) addBothSigns(kind string, pattern uint32) {
	b.add(kind, pattern)
	b.add(kind, pattern^b.Format.SignBit())
}

func (b *builder) addValue(kind string, x record.Number) {
	pattern := b.Format.Round(float64(x), format.ToZero)
	if b.add(kind, pattern); b.d.Symmetry != oracle.Asymmetric && kind != Singleton {
		b.addBothSigns(kind, pattern)
	}
}

// Build chooses the cases of a function with one result.
func Build(d *funcs.Description, r *record.Record) *Corpus {
	c := Corpus{Function: d.Name, Format: d.Target.Format, Arith: OddType(d.Target), Arguments: len(d.Arguments)}
	b := builder{c, d, map[[2]uint32]bool{}}
	if d.Binary != nil {
		b.ofTwoArguments()
	} else {
		b.ofOneArgument(r)
	}
	return &b.Corpus
}

func (b *builder) ofOneArgument(r *record.Record) {
	d, f := b.d, b.Format
	leastNormal, one := uint32(1)<<f.FracBits, f.Round(1, format.ToZero)
	for _, pattern := range []uint32{0, f.Largest() + 1, f.NaN(), one, 1, leastNormal - 1, leastNormal, f.Largest(),
		f.Largest() + 2, f.SignBit() - 1} {
		b.addBothSigns(Special, pattern)
	}
	thresholds := d.Thresholds()
	for _, k := range r.Kernels {
		for _, route := range k.Routes {
			for _, one := range route.Ranges {
				thresholds = append(thresholds, f.Value(one.First))
			}
		}
	}
	for _, x := range thresholds {
		for step := range uint32(5) {
			b.addBothSigns(Threshold, f.Round(math.Abs(x), format.ToZero)+step-2)
		}
	}
	for _, x := range r.Singletons {
		b.addValue(Singleton, x)
	}
	for _, x := range r.Hardest {
		b.addValue(Hardest, x)
	}
	for _, k := range r.Kernels {
		for _, e := range k.Exceptions {
			b.addValue(Exception, e.X)
		}
	}
	if f.Width() <= wholeWidth {
		for pattern := range uint32(f.Patterns()) {
			b.add(Remaining, pattern)
		}
		return
	}
	random := b.seeded()
	for range sampleSize / 2 {
		// Most patterns are huge or tiny, so half the sample comes from the binades near 1.
		b.add(Sample, uint32(random.Uint64()))
		n := random.Uint64()
		b.add(Sample, f.Round(math.Ldexp(float64(int32(n)), int(n>>32%12)-35), format.ToZero))
	}
}

func (b *builder) ofTwoArguments() {
	const hardCases = 256
	f := b.Format
	nearest := func(v float64) uint32 { return f.Round(v, format.ToNearestEven) }
	var special []uint32
	for _, pattern := range []uint32{0, f.Largest() + 1, f.NaN(), nearest(1), nearest(0.5), nearest(2), nearest(3), 1,
		1 << f.FracBits, f.Largest()} {
		special = append(special, pattern, pattern^f.SignBit())
	}
	for _, first := range special {
		for _, second := range special {
			b.add(Special, first, second)
		}
	}
	random := rand.New(b.seeded())
	for range hardCases {
		first, second := b.d.Binary.HardCase(f, random)
		b.add(constructed, nearest(first), nearest(second))
	}
	for range sampleSize / 2 {
		n := random.Uint64()
		b.add(Sample, uint32(n>>32), uint32(n))
		b.add(Sample, f.NearOne(uint32(n>>16)), f.NearOne(uint32(n>>8)))
	}
}

// Few returns a handful of cases of each kind. The last is an ordinary input, fit for an example.
func (c *Corpus) Few(d *funcs.Description) []Case {
	quota := map[string]int{Special: 6, Singleton: 1, Exception: 2, Hardest: 2, Sample: 2, Remaining: 4}
	var few []Case
	if c.Arguments > 1 {
		inf := math.Inf(1)
		for _, p := range []oracle.Point{{0, math.Copysign(0, -1)}, {-inf, 3}, {format.QuietNaN(), inf}, {3, 4},
			{-2, -2}, {9, 0.5}, {0.75, 1.5}} {
			inputs := [2]uint32{c.Format.Round(p[0], format.ToZero), c.Format.Round(p[1], format.ToZero)}
			few = append(few, CaseAt(d.Oracle(), d.Target, inputs))
		}
		return few
	}
	for _, one := range c.Cases {
		if quota[one.Kind]--; quota[one.Kind] >= 0 {
			few = append(few, one)
		}
	}
	return append(few, CaseAt(d.Oracle(), d.Target, [2]uint32{c.Format.Round(0.75, format.ToZero)}))
}
