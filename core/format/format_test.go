package format_test

import (
	"math"
	"sort"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/internal/formattest"
	"github.com/oddmath/oddmath/internal/seeded"
)

// bySearch rounds a finite v by the definition: it finds the neighbours, and chooses between them.
func bySearch(f format.Format, v float64, m format.Mode) uint32 {
	size, largest := math.Abs(v), f.Value(f.Largest())
	below := uint32(sort.Search(int(f.Largest()), func(i int) bool { return f.Value(uint32(i+1)) > size }))
	low, high := f.Value(below), largest+f.Grid().Step(largest)
	if below < f.Largest() {
		high = f.Value(below + 1)
	}
	middle, chosen := (low+high)/2, below
	switch {
	case size == low, m.Truncates(math.Signbit(v)):
	case m == format.ToNearestEven && (size < middle || size == middle && below%2 == 0):
	case m == format.ToNearestAway && size < middle:
	case below == f.Largest() && (f.Saturating || f.Kind == format.Finite):
	case below == f.Largest() && f.Kind != format.IEEE:
		return f.NaN()
	default:
		chosen++
	}
	if math.Signbit(v) && (chosen != 0 || !strings.Contains(f.String(), "fnuz")) {
		chosen |= f.SignBit()
	}
	return chosen
}

func TestRoundFollowsTheDefinition(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		f, m := formattest.Format(t), formattest.Mode(t)
		if v := formattest.Number(t, f); v-v == 0 && f.Round(v, m) != bySearch(f, v, m) {
			t.Fatalf("%s.Round(%x, %s) = %#x, want %#x", f, v, m, f.Round(v, m), bySearch(f, v, m))
		}
	})
}

func TestRoundAgreesWithTheHardware(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		if v := formattest.Number(t, format.Float32); v == v &&
			format.Float32.Round(v, format.ToNearestEven) != math.Float32bits(float32(v)) {
			t.Fatalf("%x", v)
		}
	})
}

// This is the paper's theorem, and its extension to narrower exponents and to the FP8 formats.
func TestRoundingToOddFirstChangesNothing(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		inner, m := formattest.Format(t), formattest.Mode(t)
		outer := rapid.SampledFrom(formattest.All()).Filter(func(f format.Format) bool { return f.Contains(inner) })
		target := rapid.OneOf(rapid.Just(inner), rapid.Just(format.Float32), outer).Draw(t, "target")
		v := formattest.Number(t, inner)
		if twice, once := inner.Round(target.Odd().RoundToOdd(v), m), inner.Round(v, m); twice != once {
			t.Fatalf("%x through %s to %s gives %#x, but directly %#x", v, target, inner, twice, once)
		}
	})
}

func TestRoundToOddPicksAnOddNeighbour(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		f := formattest.Format(t)
		grid, v := f.Odd(), formattest.Number(t, f)
		if !(math.Abs(v) <= grid.Largest()) {
			return
		}
		odd := grid.RoundToOdd(v)
		c := grid.Components(odd)
		if c.RoundBit || c.Sticky || odd != v && c.Truncated&1 == 0 || math.Abs(odd-v) > grid.Step(v) ||
			math.Signbit(odd) != math.Signbit(v) {
			t.Fatalf("%x rounds to %x", v, odd)
		}
	})
}

func TestTheFormatTable(t *testing.T) {
	for _, c := range []struct {
		name          string
		bias          int
		largest       float64
		nan, overflow uint32
	}{
		{"E5M2", 15, 57344, 0x7E, 0xFC}, {"float8_e4m3fn", 7, 448, 0x7F, 0x7F}, {"e4m3fnuz", 8, 240, 0x80, 0x80},
		{"e5m2fnuz", 16, 57344, 0x80, 0x80}, {"float6_e3m2fn", 3, 28, 0x20, 0x3F}, {"e2m3fn", 1, 7.5, 0x20, 0x3F},
		{"float4_e2m1fn", 1, 6, 0x8, 0xF}, {"half", 15, 65504, 0x7E00, 0xFC00}, {"e4m3fn-sat", 7, 448, 0x7F, 0xFE},
		{"float8_e4m3b11fnuz", 11, 30, 0x80, 0x80}, {"e4m3b11fnuz-sat", 11, 30, 0x80, 0xFF},
	} {
		f, err := format.Parse(c.name)
		if err != nil || f.Bias() != c.bias || f.Value(f.Largest()) != c.largest ||
			f.Round(math.NaN(), format.ToZero) != c.nan || f.Round(math.Inf(-1), format.ToZero) != c.overflow {
			t.Errorf("%s is %+v (%v)", c.name, f, err)
		}
	}
}

func TestNamesAreReadBack(t *testing.T) {
	for _, f := range formattest.All() {
		if got, err := format.Parse(strings.ToUpper(f.String())); got != f || err != nil {
			t.Errorf("%s is read as %+v (%v)", f, got, err)
		}
	}
}

func TestOtherProjectsNamesKeepTheirMeaning(t *testing.T) {
	for name, usual := range map[string]string{
		"FLOAT": "float32", "FLOAT8E4M3FN": "e4m3fn", "FLOAT8E4M3FNUZ": "e4m3fnuz", "FLOAT8E5M2": "e5m2",
		"FLOAT8E5M2FNUZ": "e5m2fnuz",
		"FLOAT4E2M1":     "e2m1fn", "FLOAT6E2M3": "e2m3fn", "FLOAT6E3M2": "e3m2fn", "FLOAT8E4M3FN-sat": "e4m3fn-sat",
		"torch.float8_e5m2": "e5m2", "torch.float8_e4m3fn": "e4m3fn", "torch.half": "float16", "torch.bfloat16": "bfloat16",
		"float4_e2m1": "e2m1", "float8_e4m3": "e4m3",
	} {
		if f, err := format.Parse(name); err != nil || f.String() != usual {
			t.Errorf("%s is read as %s (%v), want %s", name, f, err, usual)
		}
	}
}

func TestARefusalNamesItsCause(t *testing.T) {
	for name, ending := range map[string]string{
		"float64": `"float32"`, "torch.double": `"float32"`, "bflot16": `"bfloat16"?`, "e9m3": `"e8m3"`, "e5m0": `"e5m1"`,
		"fp8": "e5m2, e4m3fn, e4m3fnuz, e5m2fnuz or e4m3b11fnuz", "FP4": "choose e2m1fn", "float6": "e3m2fn or e2m3fn",
		"FLOAT8E8M0": "is not served", "torch.float4_e2m1fn_x2": `"e2m1fn"`, "int8": `unknown format "int8"`,
		"posit16": `unknown format "posit16"`,
	} {
		if _, err := format.Parse(name); err == nil || !strings.HasSuffix(err.Error(), ending) {
			t.Errorf("%s: got %v, want it to end in %s", name, err, ending)
		}
	}
}

func TestValuesAgreesWithValue(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		f := formattest.Format(t)
		values := make([]float64, min(f.SignBit(), 1<<rapid.IntRange(0, 5).Draw(t, "size")))
		first := rapid.Uint32Range(0, uint32(f.Patterns()-1)).Draw(t, "first") &^ uint32(len(values)-1)
		f.Values(values, first)
		for i, v := range values {
			if want := f.Value(first + uint32(i)); math.Float64bits(v) != math.Float64bits(want) {
				t.Fatalf("pattern %#x of %s is %x, want %x", first+uint32(i), f, v, want)
			}
		}
	})
}
