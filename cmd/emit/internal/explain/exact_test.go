package explain

import (
	"math"
	"strings"
	"testing"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
)

func function(t *testing.T, name string) *funcs.Function {
	t.Helper()
	f, err := funcs.Find(name)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func exactAt(f *funcs.Function, arguments ...float32) string {
	var inputs []Input
	for _, x := range arguments {
		inputs = append(inputs, Input{Pattern: uint64(math.Float32bits(x))})
	}
	return Evaluate(f, format.Float32, inputs...).exact
}

// The digits of the irrational values are MPFR's.
func TestWhatIsSaidOfTheExactValueIsTrue(t *testing.T) {
	for _, c := range []struct {
		name      string
		arguments []float32
		want      string
	}{
		{"pow", []float32{10, -2}, "0.01, exactly"},
		{"pow", []float32{-5, -3}, "-0.008, exactly"},
		{"pow", []float32{625, -0.25}, "0.2, exactly"},
		{"pow", []float32{3, 40}, "12157665459056928801, exactly"},
		{"pow", []float32{3, -1}, "1/3, exactly"},
		{"exp10", []float32{-2}, "0.01, exactly"},
		{"exp10", []float32{9999}, "1e+9999, exactly"},
		{"exp10m1", []float32{-2}, "-0.99, exactly"},
		{"exp10m1", []float32{200}, "not 1e+200, but the same to 40 digits"},
		{"exp2m1", []float32{100}, "1267650600228229401496703205375, exactly"},
		{"exp2", []float32{-500}, "3.054936363499604682051979393213617699789e-151 (to 40 digits)"},
		{"rsqrt", []float32{25}, "0.2, exactly"},
		{"tgamma", []float32{26}, "15511210043330985984000000, exactly"},
		{"acospi", []float32{-0.5}, "2/3, exactly"},
		{"asinpi", []float32{-0.5}, "-1/6, exactly"},
		{"sinpi", []float32{-1}, "-0, exactly"},
		{"tanh", []float32{1000}, "not 1, but the same to 40 digits"},
		{"erfc", []float32{1000}, "1.860037048632323370908471162289984373206e-434298 (to 40 digits)"},
		{"gelutanh", []float32{-9000}, "too near 0 for any format to tell how near"},
	} {
		if got := exactAt(function(t, c.name), c.arguments...); got != c.want {
			t.Errorf("%s%v is said to be %q, not %q", c.name, c.arguments, got, c.want)
		}
	}
}

// A cost that grows with the input would keep this from ending.
func TestEveryMagnitudeGetsAnAnswer(t *testing.T) {
	var inputs []float32
	for _, x := range []float32{1e-45, 1e-20, 0.3, 15.5, 30, 100.5, 300, 1000, 2400, 2750, 2800, 9999.5, 1e4, 1e5,
		8e6 + 0.5, 1e20, math.MaxFloat32} {
		inputs = append(inputs, x, -x)
	}
	for _, f := range funcs.Catalogue() {
		if f.Parts != nil {
			continue
		}
		seconds := [][]float32{nil}
		if f.Binary != nil {
			seconds = [][]float32{{1e-45}, {-0.5}, {9999}, {-math.MaxFloat32}}
		}
		for _, x := range inputs {
			for _, second := range seconds {
				if got := exactAt(f, append([]float32{x}, second...)...); len(got) > 150 ||
					strings.Contains(got, "not 0,") {
					t.Errorf("%s(%v, %v) is said to be %q", f.Name, x, second, got)
				}
			}
		}
	}
}
