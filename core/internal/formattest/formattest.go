// Package formattest draws formats, and numbers that are hard to round to them, for property tests.
package formattest

import (
	"math"

	"pgregory.net/rapid"

	"github.com/oddmath/oddmath/core/format"
)

// All returns every format, saturating or not.
func All() []format.Format {
	all := format.AllIEEE()
	for _, named := range format.AllNamed() {
		if named.Kind != format.IEEE {
			all = append(all, named.Format)
		}
	}
	for _, f := range all {
		if f.Saturating = true; f.Kind != format.Finite {
			all = append(all, f)
		}
	}
	return all
}

// Format draws a format. Half the time it is a named one.
func Format(t *rapid.T) format.Format {
	if rapid.Bool().Draw(t, "named") {
		return rapid.SampledFrom(format.AllNamed()).Draw(t, "format").Format
	}
	return rapid.SampledFrom(All()).Draw(t, "format")
}

// Mode draws a mode.
func Mode(t *rapid.T) format.Mode {
	return format.Mode(rapid.IntRange(0, format.ModeCount-1).Draw(t, "mode"))
}

// Number draws any float64, but mostly one on or just off a value or a tie of the format.
func Number(t *rapid.T, f format.Format) float64 {
	if rapid.IntRange(0, 7).Draw(t, "wild") == 7 {
		special := rapid.SampledFrom([]uint64{0x7FF << 52, 0xFFF << 52, 0x7FF<<52 | 1, 1 << 63, 1<<63 | 1})
		return math.Float64frombits(rapid.OneOf(rapid.Uint64(), special).Draw(t, "bits"))
	}
	v := f.Value(rapid.Uint32Range(0, f.Largest()).Draw(t, "pattern"))
	v += f.Grid().Step(v) * float64(rapid.IntRange(0, 8).Draw(t, "quarters")) / 4
	if ulps := rapid.Int64Range(-2, 2).Draw(t, "ulps"); v > 0 {
		v = math.Float64frombits(math.Float64bits(v) + uint64(ulps))
	}
	if rapid.Bool().Draw(t, "negative") {
		return -v
	}
	return v
}
