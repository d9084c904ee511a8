package bivariate

import (
	"hash/fnv"
	"math"
	"math/rand/v2"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/internal/core/casefile"
)

// Case asks the oracle.
func (f *Function) Case(target funcs.Target, first, second uint32) casefile.Row {
	t := target.Format
	return casefile.NewRow(t, target.Arith, [2]uint32{first, second}, f.Odd(t.Value(first), t.Value(second), t.Odd()))
}

// Moderate moves a pattern into the eight binades around 1, since most patterns are huge or tiny.
func Moderate(f format.Format, pattern uint32) uint32 {
	keep, start := ModerateMasks(f)
	return pattern&keep + start
}

// ModerateMasks returns the bits that Moderate keeps, and what it adds to those.
func ModerateMasks(f format.Format) (keep, start uint32) {
	if f.ExpBits < 4 {
		return uint32(f.Patterns() - 1), 0
	}
	return f.SignBit() | (8<<f.FracBits - 1), uint32(f.Bias()-4) << f.FracBits
}

// Corpus chooses the function's cases.
func (f *Function) Corpus(target funcs.Target) *casefile.File {
	const crafted, sampled = 256, 128
	t, seen := target.Format, map[[2]uint32]bool{}
	file := &casefile.File{Arguments: 2, Function: f.Listed.Name, Format: t, Arith: target.Arith}
	add := func(kind string, first, second uint32) {
		if pair := [2]uint32{first & uint32(t.Patterns()-1), second & uint32(t.Patterns()-1)}; !seen[pair] {
			row := f.Case(target, pair[0], pair[1])
			row.Kind, seen[pair] = kind, true
			file.Rows = append(file.Rows, row)
		}
	}
	nearest := func(v float64) uint32 { return t.Round(v, format.ToNearestEven) }
	var special []uint32
	for _, pattern := range []uint32{0, t.Largest() + 1, t.NaN(), nearest(1), nearest(0.5), nearest(2), nearest(3), 1, 1 << t.FracBits, t.Largest()} {
		special = append(special, pattern, pattern^t.SignBit())
	}
	for _, first := range special {
		for _, second := range special {
			add("special values", first, second)
		}
	}
	name := fnv.New64()
	_, _ = name.Write([]byte(f.Listed.Name)) // a hash accepts every write
	random := rand.New(rand.NewPCG(name.Sum64(), 1))
	for range crafted {
		first, second := f.Crafted(t, random)
		add("exact cases, ties and hard cases", nearest(first), nearest(second))
	}
	for range sampled {
		n := random.Uint64()
		add("a seeded sample", uint32(n>>32), uint32(n))
		add("a seeded sample", Moderate(t, uint32(n>>16)), Moderate(t, uint32(n>>8)))
	}
	return file
}

// Few returns a handful of cases. The last is an ordinary pair, fit for an example.
func (f *Function) Few(target funcs.Target) (few []casefile.Row) {
	for _, pair := range [][2]float64{{0, math.Copysign(0, -1)}, {-inf, 3}, {nan, inf}, {3, 4}, {-2, -2}, {9, 0.5}, {0.75, 1.5}} {
		few = append(few, f.Case(target, target.Format.Round(pair[0], format.ToZero), target.Format.Round(pair[1], format.ToZero)))
	}
	return few
}
