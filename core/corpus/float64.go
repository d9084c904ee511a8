package corpus

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/oracle"
)

// This file chooses the cases of a float64 function.

// Corpus64 is one function's cases in float64.
type Corpus64 struct {
	Function  string
	Arguments int
	Cases     []Case64
}

// Case64 is an input and its results, as bit patterns. A function of one argument ignores the second input.
type Case64 struct {
	Inputs  [2]uint64
	Results [format.ModeCount]uint64
	Kind    string // why the input was chosen
}

// Point returns the inputs as numbers.
func (c Case64) Point() oracle.Point {
	return oracle.Point{math.Float64frombits(c.Inputs[0]), math.Float64frombits(c.Inputs[1])}
}

// Case64At asks the oracle.
func Case64At(f oracle.Oracle, p oracle.Point) Case64 {
	return Case64{Inputs: [2]uint64{math.Float64bits(p[0]), math.Float64bits(p[1])}, Results: oracle.WideAt(f, p).InEachMode()}
}

// The kinds of case that only float64 has.
const (
	exactCases = "exact cases and ties"
	nearZeros  = "the least results"
	scanned    = "the hardest in runs of consecutive inputs"
	example    = "an example"
)

type builder64 struct {
	Corpus64
	d      *funcs.Description
	random *rand.Rand
	seen   map[[2]uint64]bool
}

func (b *builder64) add(kind string, points ...oracle.Point) {
	for _, p := range points {
		if c := Case64At(b.d.Oracle(), p); !b.seen[c.Inputs] {
			c.Kind, b.seen[c.Inputs] = kind, true
			b.Cases = append(b.Cases, c)
		}
	}
}

// Sample64 draws the arguments of one call, from a mix of moderate and extreme numbers.
func Sample64(random *rand.Rand, arguments int) (p oracle.Point) {
	for i := range arguments {
		p[i] = oracle.SampleFloat64(random.Uint64(), random.Uint64())
	}
	return p
}

// Build64 is Build for float64. It finds its own hard cases, by construction and by search.
func Build64(d *funcs.Description) *Corpus64 {
	const runs = 24
	b := builder64{Corpus64{Function: d.Name, Arguments: len(d.Arguments)}, d, rand.New(seededFor(d.Name)), map[[2]uint64]bool{}}
	b.addSpecial()
	b.addThresholds()
	b.addCandidates()
	for found := 0; found < runs; {
		if p, ok := hardestInRun(d.Oracle(), Sample64(b.random, b.Arguments)); ok {
			b.add(scanned, p)
			found++
		}
	}
	for range sampleSize {
		b.add(Sample, Sample64(b.random, b.Arguments))
	}
	b.add(example, oracle.Point{0.7, 1.5 * float64(b.Arguments-1)})
	return &b.Corpus64
}

func (b *builder64) addSpecial() {
	var values []float64
	for _, v := range []float64{0, math.Inf(1), format.QuietNaN(), 1, 0.5, 2, 3, 0x1p-1074, 0x1p-1022, math.MaxFloat64} {
		values = append(values, v, math.Copysign(v, -1))
	}
	for _, x := range append(values, math.Float64frombits(0x7ff<<52|1)) {
		if b.Arguments == 1 {
			b.add(Special, oracle.Point{x})
			continue
		}
		for _, y := range values {
			b.add(Special, oracle.Point{x, y})
		}
	}
}

// addThresholds takes the limits of the fast paths, the powers of two at which a series loses a term, and the inputs at
// which the result overflows, turns subnormal or vanishes.
func (b *builder64) addThresholds() {
	limits := b.d.Thresholds()
	for _, exponent := range []int{-57, -56, -54, -53, -52, -28, -27, -26, 0, 52, 53, 56} {
		limits = append(limits, math.Ldexp(1, exponent))
	}
	other := 1.5 * float64(b.Arguments-1)
	for _, sign := range []float64{1, -1} {
		for _, level := range []float64{math.MaxFloat64, 0x1p-1022, 0x1p-1074, 1 - 0x1p-53} {
			isAbove := func(bits uint64) bool {
				p := oracle.Point{sign * math.Float64frombits(bits), other}
				return math.Abs(oracle.WideAt(b.d.Oracle(), p).InMode(format.ToNearestEven)) > level
			}
			low, high := math.Float64bits(2), math.Float64bits(2000)
			for start := isAbove(low); start != isAbove(high) && high-low > 1; {
				if middle := low + (high-low)/2; isAbove(middle) == start {
					low = middle
				} else {
					high = middle
				}
			}
			limits = append(limits, math.Float64frombits(high))
		}
	}
	for _, limit := range limits {
		for step := range uint64(3) {
			x := math.Float64frombits(math.Float64bits(limit) + step - 1)
			b.add(Threshold, oracle.Point{x, other}, oracle.Point{-x, other})
			if b.Arguments > 1 {
				b.add(Threshold, oracle.Point{other, x})
			}
		}
	}
}

// addCandidates keeps the best of many constructed inputs.
func (b *builder64) addCandidates() {
	const tries, kept = 1500, 64
	type candidate struct {
		oracle.Point
		hardness int
		size     float64
	}
	var exact, ties []oracle.Point
	var inexact []candidate
	for range tries {
		p := oracle.CandidateFloat64(b.d.Oracle(), b.random)
		switch value := oracle.WideAt(b.d.Oracle(), p); {
		case value.IsBoundary() && value.InMode(format.ToNegativeInf) != value.InMode(format.ToPositiveInf):
			ties = append(ties, p)
		case value.IsBoundary():
			exact = append(exact, p)
		case value.Hardness() > 0:
			inexact = append(inexact, candidate{p, value.Hardness(), math.Abs(value.InMode(format.ToZero) / p[0])})
		}
	}
	b.add(exactCases, slices.Concat(exact[:min(len(exact), kept)], ties[:min(len(ties), 2*kept)])...)
	// Beyond this, an input is so tiny or so huge that a rule decides it.
	const mostBits = 230
	inexact = slices.DeleteFunc(inexact, func(c candidate) bool { return c.hardness > mostBits })
	slices.SortStableFunc(inexact, func(c, d candidate) int { return cmp.Compare(d.hardness, c.hardness) })
	for _, c := range inexact[:min(len(inexact), 2*kept)] {
		b.add(Hardest, c.Point)
	}
	// Where the result is far smaller than the input, the reduction has the most to lose.
	slices.SortStableFunc(inexact, func(c, d candidate) int { return cmp.Compare(c.size, d.size) })
	for _, c := range inexact[:min(len(inexact), kept)] {
		b.add(nearZeros, c.Point)
	}
}

// Few returns a handful of cases of each kind. The last is an ordinary input, fit for an example.
func (c *Corpus64) Few() (few []Case64) {
	quota := map[string]int{Special: 6, exactCases: 2, Hardest: 2, scanned: 2, Sample: 2, example: 1}
	for _, one := range c.Cases {
		if quota[one.Kind]--; quota[one.Kind] >= 0 {
			few = append(few, one)
		}
	}
	return few
}
