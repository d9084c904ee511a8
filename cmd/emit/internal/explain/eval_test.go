package explain

import (
	"strings"
	"testing"

	"github.com/oddmath/oddmath/core/format"
)

var zeros = strings.Repeat("0", 2500)

var typedNumbers = map[string]Input{
	"1": {Pattern: 0x3C00}, "-0": {Pattern: 0x8000}, "+2.5E0": {Pattern: 0x4100}, ".5": {Pattern: 0x3800},
	"010":     {Pattern: 0x4900},
	"0x1.8p1": {Pattern: 0x4200}, "-Infinity": {Pattern: 0xFC00}, "-nan": {Pattern: 0x7E00}, "1_000": {Pattern: 0x63D0},
	"0.1": {0x2E66, "0.1"}, "65520": {0x7C00, "65520"}, "1e-400": {0, "1e-400"},
	"1e-999999999": {0, "1e-999999999"}, "-1e99999999999999999999999": {0xFC00, "-1e99999999999999999999999"},
	"0e999999999":    {},
	"0x1p-999999999": {0, "0x1p-999999999"}, "1" + zeros + "e-2500": {Pattern: 0x3C00},
	"0." + zeros + "2e2501":       {Pattern: 0x4000},
	"1.00048828125" + zeros + "1": {0x3C01, "1.00048828125000000000000000...0000000000000001"},
	// A tie, and a number that only rounding twice would make one.
	"1.00048828125":                   {0x3C00, "1.00048828125"},
	"1.00048828125000000000000000001": {0x3C01, "1.00048828125000000000000000001"},
}

func TestNumbersAsPeopleTypeThem(t *testing.T) {
	for text, want := range typedNumbers {
		if got, err := ParseNumber(format.Float16, text); got != want || err != nil {
			t.Errorf("%q is read as %+v (%v), want %+v", text, got, err, want)
		}
	}
	for _, text := range []string{"", "-", "--1", "1/3", "1e", "e5", "1.2.3", strings.Repeat("1", maxInputLength+1)} {
		if got, err := ParseNumber(format.Float16, text); err == nil || len(err.Error()) > 200 {
			t.Errorf("%.20q is read as %+v (%.300v)", text, got, err)
		}
	}
	for text, want := range map[string]uint32{"3c00": 0x3C00, "0X3C00": 0x3C00, "0b101": 5, "0b10": 0x0B10, "10": 16} {
		if got, err := ParsePattern(format.Float16, text); got.Pattern != uint64(want) || err != nil {
			t.Errorf("the pattern %q is read as %#x (%v), want %#x", text, got.Pattern, err, want)
		}
	}
}

func FuzzArguments(f *testing.F) {
	for text := range typedNumbers {
		f.Add("e4m3fnuz", text)
	}
	f.Add("Float8_E5M2-sat", "1e999999999")
	f.Add("e999m1", "--1")
	f.Fuzz(func(t *testing.T, name, text string) {
		target, err := format.Parse(name)
		if err != nil {
			return
		}
		for _, parse := range []func(format.Format, string) (Input, error){ParseNumber, ParsePattern} {
			if input, err := parse(target, text); err == nil && input.Pattern >= target.Patterns() {
				t.Errorf("%q gives the pattern %#x in %s", text, input.Pattern, target)
			}
		}
	})
}
