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
}

// Case is an input and its results, as bit patterns.
type Case struct {
	Input   uint32
	Odd     uint64
	Results [format.ModeCount]uint32
	Kind    string // why the input was chosen
}

// NewCase asks the oracle.
func NewCase(f *oracle.Function, target funcs.Target, input uint32) Case {
	odd := f.Odd(target.Format.Value(input), target.Format.Odd())
	c := Case{Input: input, Odd: target.Arith.Encode(odd)}
	for _, m := range format.Modes() {
		c.Results[m] = target.Format.Round(odd, m)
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
)

const (
	sampleSize = 256
	// wholeWidth is the width up to which a corpus has every input.
	wholeWidth = 10
)

type builder struct {
	Corpus
	d    *funcs.Description
	seen map[uint32]bool
}

func (b *builder) add(kind string, pattern uint32) {
	if pattern &= uint32(b.Format.Patterns() - 1); !b.seen[pattern] {
		c := NewCase(b.d.Function.Function, b.d.Target, pattern)
		c.Kind, b.seen[pattern] = kind, true
		b.Cases = append(b.Cases, c)
	}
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

// Build chooses a function's cases.
func Build(d *funcs.Description, r *record.Record) *Corpus {
	f := d.Target.Format
	b := builder{Corpus{Function: d.Name, Format: f, Arith: d.Target.Arith}, d, map[uint32]bool{}}
	leastNormal, one := uint32(1)<<f.FracBits, f.Round(1, format.ToZero)
	for _, pattern := range []uint32{0, f.Largest() + 1, f.NaN(), one, 1, leastNormal - 1, leastNormal, f.Largest(), f.Largest() + 2, f.SignBit() - 1} {
		b.addBothSigns(Special, pattern)
	}
	for _, x := range d.Thresholds() {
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
		return &b.Corpus
	}
	name := fnv.New64()
	_, _ = name.Write([]byte(d.Name)) // a hash accepts every write
	random := rand.NewPCG(name.Sum64(), 1)
	for range sampleSize / 2 {
		// Most patterns are huge or tiny, so half the sample comes from the binades near 1.
		b.add(Sample, uint32(random.Uint64()))
		n := random.Uint64()
		b.add(Sample, f.Round(math.Ldexp(float64(int32(n)), int(n>>32%12)-35), format.ToZero))
	}
	return &b.Corpus
}

// Few returns a handful of cases of each kind. The last is an ordinary input, fit for an example.
func (c *Corpus) Few(d *funcs.Description) []Case {
	quota := map[string]int{Special: 6, Singleton: 1, Exception: 2, Hardest: 2, Sample: 2, Remaining: 4}
	var few []Case
	for _, one := range c.Cases {
		if quota[one.Kind]--; quota[one.Kind] >= 0 {
			few = append(few, one)
		}
	}
	return append(few, NewCase(d.Function.Function, d.Target, c.Format.Round(0.75, format.ToZero)))
}
