package library

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/kernel"
)

// This file has the plain entry point of a 16-bit format with a narrow exponent. Decoding and rounding
// are much of its time, so it tests the pattern once, and keeps every constant short enough for an instruction.

// compactToNearest takes the pattern as a U32.
func (p polynomial) compactToNearest(b *kernel.Builder, x *kernel.Node) kernel.Block {
	l, f, pattern := p.library, p.library.Format, x
	if f.Width() < l.Element.Width() {
		pattern = x.Mask(f.Patterns()-1).Named("pattern", "")
	}
	probe := p.scalar.d.NewBuilder(funcs.Scalar)
	onlyPositive := p.scalar.d.Build(probe, probe.Param("x", probe.Float), p.scalar.shape).Usual.Signed
	value := decodeNormal(b, f, pattern, onlyPositive).Named("value", "")
	paths := p.scalar.d.Build(b, value, p.scalar.shape)
	main, toEnds := paths.Usual, b.Call(p.ends, x).To(l.Element)
	first, end := normalPatterns(f, main)
	if first >= end {
		return kernel.Block{Result: toEnds}
	}
	if !onlyPositive {
		pattern = x.Mask(uint64(f.SignBit() - 1))
	}
	start := b.TypedConstant("firstPattern", kernel.U32, uint64(first),
		fmt.Sprintf("%.6g, where the main path starts", f.Value(first)))
	count := b.TypedConstant("patterns", kernel.U32, uint64(end-first), fmt.Sprintf("from there to %.6g", f.Value(end-1)))
	exits := []kernel.Exit{kernel.Return(pattern.Sub(start).Less(count).Not(), toEnds, "")}
	paths.Unusual = main.Except

	round := func(y *kernel.Node) *kernel.Node { return l.element(b, y, nearestEven(b)) }
	body := p.scalar.tested(b, value, paths.Main, 0, rounder{Any: round, Main: func(y *kernel.Node) kernel.Block {
		result, isNormal := encodeNormal(b, f, y, paths.Positive)
		rounded := kernel.Block{Result: result.To(l.Element)}
		if p.staysNormal(first, end, onlyPositive) {
			return rounded
		}
		return rounded.Unless(kernel.Return(isNormal.Not(), round(y), ""))
	}})
	return body.Unless(append(exits, offMain(paths, toEnds)...)...)
}

// normalPatterns returns the positive normal numbers of a span, from first up to but not including end.
func normalPatterns(f format.Format, s derive.Span) (first, end uint32) {
	atLeast := func(v float64) uint32 {
		if v > f.Value(f.Largest()) {
			return f.Largest() + 1
		}
		return f.Round(v, format.ToPositiveInf)
	}
	return max(atLeast(s.Low), 1<<f.FracBits), atLeast(s.High)
}

// staysNormal reports whether every result for a run of patterns is normal. A zero may pass, which the rounding test
// catches, and so may a pole or a NaN, which have left the main path by then.
func (p polynomial) staysNormal(first, end uint32, onlyPositive bool) bool {
	f, results := p.library.Format, oddResults(p.scalar.d)
	least, most := format.Pow2(f.Grid().MinExp), f.Value(f.Largest())
	normal := func(pattern uint32) bool {
		y := math.Abs(results[pattern])
		return least <= y && y <= most || y == 0 && p.scalar.hardCase != nil || y-y != 0
	}
	for pattern := first; pattern < end; pattern++ {
		if !normal(pattern) || !onlyPositive && !normal(pattern|f.SignBit()) {
			return false
		}
	}
	return true
}

// exponentGap is how many more exponent bits the arithmetic has than the format.
func exponentGap(b *kernel.Builder, f format.Format) int {
	return b.Word.Width() - 1 - b.Float.FracBits() - f.ExpBits
}

// decodeNormal returns the value of a normal number's pattern.
func decodeNormal(b *kernel.Builder, f format.Format, pattern *kernel.Node, positive bool) *kernel.Node {
	word := pattern.To(b.Word)
	if gap := exponentGap(b, f); gap > 0 && !positive {
		carries, fields := uint64(f.SignBit())*(1<<gap-1), uint64(f.SignBit())<<gap|uint64(f.SignBit()-1)
		word = word.Add(b.Int(carries)).Mask(fields).Named("spread", "a carry has moved the sign clear of a wider exponent")
	}
	return word.Offset(int64(b.Float.Bias()-f.Bias())<<f.FracBits).Shl(b.Float.FracBits()-f.FracBits).
		Named("valueBits", "").FromBits()
}

// encodeNormal rounds a y that is no tie, and tests whether it is a normal number of the format. Bits above the
// sixteenth are to be dropped.
func encodeNormal(b *kernel.Builder, f format.Format, y *kernel.Node, positive bool) (pattern, isNormal *kernel.Node) {
	gap, rebias := exponentGap(b, f), int64(b.Float.Bias()-f.Bias())<<(f.FracBits+1)
	halves := y.Bits().Named("bits", "").Shr(b.Float.FracBits()-f.FracBits-1).To(kernel.U32).
		Named("halves", "y, in halves of the last place")
	pattern, size := halves.Offset(1-rebias).Shr(1).Named("rounded", ""), halves
	if !positive {
		size = halves.Mask(uint64(f.SignBit())<<(gap+1) - 1)
		sign := pattern.Shr(gap).Mask(uint64(f.SignBit()))
		if f.Width()+gap <= 16 { // the sign has come along, too high
			pattern = pattern.Mask(uint64(f.SignBit() - 1))
		}
		pattern = pattern.Or(sign)
	}
	least := int64(2) << f.FracBits
	return pattern, size.Offset(-rebias - least).Less(size.Int(2*uint64(f.Largest()) - uint64(least) + 1))
}
