package library

import (
	"fmt"
	"sync"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/rounding"
)

// With a narrow exponent, zeros, infinities and inputs that saturate are common data, and come in no
// order. Each of the many branches of the general slow path would then be mispredicted.

func (l *Library) hasCommonEnds() bool {
	return l.Element == kernel.U16 && !rounding.HasShortcut(l.Format)
}

// stretch is some consecutive patterns that have one result, to nearest.
type stretch struct {
	first, count, result uint32
	name                 string
}

func (s stretch) note(f format.Format) string {
	result, first, last := float32(f.Value(s.result)), float32(f.Value(s.first)), float32(f.Value(s.first+s.count-1))
	if s.count == 1 {
		return fmt.Sprintf("%v at %v", result, first)
	}
	return fmt.Sprintf("%v from %v to %v", result, first, last)
}

// knownResults spares the oracle a scan at each of a fit's assemblies.
var knownResults sync.Map

// oddResults returns the result at each pattern, rounded to odd.
func oddResults(d *funcs.Description) []float64 {
	type key struct {
		*funcs.Function
		format.Format
	}
	f := d.Target.Format
	scan, _ := knownResults.LoadOrStore(key{d.Function, f}, sync.OnceValue(func() []float64 {
		const runLength = 64 // short enough for the oracle to interpolate
		inputs, results := make([]float64, f.Patterns()), make([]float64, f.Patterns())
		for first := uint32(0); first < uint32(len(inputs)); {
			end := first + 1 // a zero goes alone, since the pattern of -0 may be a NaN
			if first&(f.SignBit()-1) != 0 {
				end = (first/runLength + 1) * runLength
			}
			f.Values(inputs[first:end], first)
			d.OddRun(results[first:end], inputs[first:end], f.Odd())
			first = end
		}
		return results
	}))
	return scan.(func() []float64)()
}

// endStretches returns the longest that start at each zero, and that end at each extreme.
func endStretches(d *funcs.Description) (stretches []stretch) {
	f, odd := d.Target.Format, oddResults(d)
	result := func(pattern uint32) uint32 { return f.Round(odd[pattern], format.ToNearestEven) }
	extreme := f.Largest()
	if f.Kind == format.IEEE {
		extreme++
	}
	for i, sign := range []uint32{0, f.SignBit()} {
		low := stretch{sign, 1, result(sign), []string{"fromZero", "fromMinusZero"}[i]}
		for low.count <= extreme && result(sign+low.count) == low.result {
			low.count++
		}
		high := stretch{sign + extreme, 1, result(sign + extreme), []string{"toTop", "toBottom"}[i]}
		for high.first > sign && result(high.first-1) == high.result {
			high.first, high.count = high.first-1, high.count+1
		}
		stretches = append(stretches, low, high)
	}
	return stretches
}

// buildEnds returns the plain function's way off its main path, which chooses among the ends with no branch.
func (p polynomial) buildEnds() *kernel.Func {
	const none = 1 << 16
	l, b := p.library, p.scalar.d.NewBuilder(funcs.Scalar)
	return define(b, "ends",
		fmt.Sprintf("is %s to nearest, for an input that the main path does not take.", p.scalar.d.Name),
		func(x ...*kernel.Node) kernel.Block {
			word, pattern := x[0].Int, x[0].Mask(l.Format.Patterns()-1).Named("pattern", "")
			chosen := word(none)
			for _, s := range endStretches(p.scalar.d) {
				chosen = pattern.Offset(-int64(s.first)).Less(word(uint64(s.count))).Select(word(uint64(s.result)), chosen).
					Named(s.name, s.note(l.Format))
			}
			return kernel.Block{
				Exits: []kernel.Exit{kernel.Return(chosen.Equal(word(none)), p.anyPatterns(b, x, l.code(), nearestEven(b)),
					"")},
				Result: chosen,
			}
		}, b.Param("x", kernel.U32))
}
