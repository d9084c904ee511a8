package tests

import (
	"fmt"
	"maps"
	"math"
	"reflect"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/chewxy/math32"

	o "github.com/oddmath/oddmath/out/go/oddmath"
)

// These tests run a peer beside oddmath on special inputs, and hold "Where results differ" to what they find.

func whereResultsDiffer(t *testing.T, name string) string {
	_, section, _ := strings.Cut(page(t, name), "## Where results differ")
	return strings.Join(strings.Fields(section), " ")
}

// checkDifferencesFromGlibc takes the directory in which TestTheStandardNames has built the library.
func checkDifferencesFromGlibc(t *testing.T, dir string) {
	checkKindsOfDifference(t, dir, "WIDTH= LIBRARY=build/liboddmath-libm.so; ", map[string]string{
		`^value: NaN `:                             "Every NaN result",
		`^value: .*sNaN`:                           "A signalling NaN",
		`^errno unset: subnormal `:                 "rounds to the least subnormal",
		`^errno set: (largest|zero) `:              "in a directed rounding",
		`^underflow (raised|unraised): .* [123]\n`: "in a directed rounding",
		`^(errno unset|flags): largest .* in powf`: "`powf(FLT_MAX, 1)`",
	})
}

// checkKindsOfDifference takes the start of a script, each kind of line that the program prints, and the words with which the
// page tells of it.
func checkKindsOfDifference(t *testing.T, dir, start string, kinds map[string]string) {
	if runtime.GOARCH != "amd64" {
		t.Skip("the page compares with glibc on x86-64")
	}
	section, seen := whereResultsDiffer(t, "docs/from-libm.md"), map[string]bool{}
	lines := sh(t, dir,
		start+`cc $WIDTH "$FUNCTIONS" "$PAIR_FUNCTIONS" "$ROOT/tests/testdata/differences.c" -lm; ./a.out $LIBRARY`)
	for kind, words := range kinds {
		pattern := regexp.MustCompile("(?m)" + strings.TrimSuffix(kind, `\n`) + ".*\n")
		seen[kind], lines = pattern.MatchString(lines), pattern.ReplaceAllString(lines, "")
		if contains(t, section, words); !seen[kind] {
			t.Errorf("no difference matches %s", kind)
		}
	}
	if lines != "" {
		t.Errorf("the page does not tell of these:\n%s", lines)
	}
}

// sortOf tells apart results that differ in more than their accuracy.
func sortOf(result reflect.Value) string {
	if !result.CanFloat() {
		return fmt.Sprint(result)
	}
	switch y := result.Float(); {
	case y-y != 0 || y == 0:
		return fmt.Sprint(y)
	case math.Signbit(y):
		return "negative"
	}
	return "positive"
}

func TestThePageListsTheDifferencesFromMath32(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("the page compares with math32 on amd64")
	}
	var inputs []reflect.Value
	for _, x := range []float32{0, 0x1p-149, 0x1p-126, 1e-20, 0.5, 1, 2, 2.5, 3, 35.5, 89, 100, 140, 200, 1e10, 1e30,
		math.MaxFloat32, o.Inf(1), o.NaN()} {
		inputs = append(inputs, reflect.ValueOf(x), reflect.ValueOf(-x))
	}
	whole := []reflect.Value{reflect.ValueOf(0)}
	for _, n := range []int{1, 38, 39, 45, 46, 149, 300, math.MaxInt} {
		whole = append(whole, reflect.ValueOf(n), reflect.ValueOf(-n))
	}
	differing := map[string][]string{}
	for name, both := range math32Functions {
		ours, theirs := reflect.ValueOf(both[0]), reflect.ValueOf(both[1])
		calls := [][]reflect.Value{nil}
		for parameter := range ours.Type().Ins() {
			var longer [][]reflect.Value
			for _, arguments := range calls {
				for _, next := range map[bool][]reflect.Value{false: inputs, true: whole}[parameter.Kind() == reflect.Int] {
					longer = append(longer, append(slices.Clone(arguments), next))
				}
			}
			calls = longer
		}
		for _, arguments := range calls {
			got, other := ours.Call(arguments), theirs.Call(arguments)
			if !slices.EqualFunc(got, other, func(a, b reflect.Value) bool { return sortOf(a) == sortOf(b) }) {
				differing[name] = append(differing[name],
					fmt.Sprintf("%v gives %v, not %v", values(arguments), values(got), values(other)))
			}
		}
	}
	section := whereResultsDiffer(t, "docs/from-math32.md")
	for _, name := range slices.Sorted(maps.Keys(math32Functions)) {
		if listed := strings.Contains(section, "`"+name+"("); listed != (len(differing[name]) > 0) {
			t.Errorf("%s: the page gives an example: %v; the differences: %q", name, listed, differing[name])
		}
	}
}

func values(all []reflect.Value) (plain []any) {
	for _, v := range all {
		plain = append(plain, v.Interface())
	}
	return plain
}

// math32Functions holds ours, and then math32's, for each function of a float32 or an exponent.
var math32Functions = map[string][2]any{
	"Abs": {o.Abs, math32.Abs}, "Acos": {o.Acos, math32.Acos}, "Acosh": {o.Acosh, math32.Acosh},
	"Asin": {o.Asin, math32.Asin}, "Asinh": {o.Asinh, math32.Asinh}, "Atan": {o.Atan, math32.Atan},
	"Atan2": {o.Atan2, math32.Atan2}, "Atanh": {o.Atanh, math32.Atanh}, "Cbrt": {o.Cbrt, math32.Cbrt},
	"Ceil": {o.Ceil, math32.Ceil}, "Copysign": {o.Copysign, math32.Copysign}, "Cos": {o.Cos, math32.Cos},
	"Cosh": {o.Cosh, math32.Cosh}, "Dim": {o.Dim, math32.Dim}, "Erf": {o.Erf, math32.Erf},
	"Erfc": {o.Erfc, math32.Erfc}, "Exp": {o.Exp, math32.Exp}, "Exp2": {o.Exp2, math32.Exp2},
	"Expm1": {o.Expm1, math32.Expm1}, "Floor": {o.Floor, math32.Floor}, "Frexp": {o.Frexp, math32.Frexp},
	"Gamma": {o.Gamma, math32.Gamma}, "Hypot": {o.Hypot, math32.Hypot}, "Ilogb": {o.Ilogb, math32.Ilogb},
	"Inf": {o.Inf, math32.Inf}, "IsInf": {o.IsInf, math32.IsInf}, "IsNaN": {o.IsNaN, math32.IsNaN},
	"Ldexp": {o.Ldexp, math32.Ldexp}, "Lgamma": {o.Lgamma, math32.Lgamma}, "Log": {o.Log, math32.Log},
	"Log10": {o.Log10, math32.Log10}, "Log1p": {o.Log1p, math32.Log1p}, "Log2": {o.Log2, math32.Log2},
	"Logb": {o.Logb, math32.Logb}, "Max": {o.Max, math32.Max}, "Min": {o.Min, math32.Min},
	"Mod": {o.Mod, math32.Mod}, "Modf": {o.Modf, math32.Modf}, "Nextafter": {o.Nextafter, math32.Nextafter},
	"Pow": {o.Pow, math32.Pow}, "Pow10": {o.Pow10, math32.Pow10}, "Remainder": {o.Remainder, math32.Remainder},
	"Round": {o.Round, math32.Round}, "RoundToEven": {o.RoundToEven, math32.RoundToEven},
	"Signbit": {o.Signbit, math32.Signbit},
	"Sin":     {o.Sin, math32.Sin}, "Sincos": {o.Sincos, math32.Sincos}, "Sinh": {o.Sinh, math32.Sinh},
	"Sqrt": {o.Sqrt, math32.Sqrt}, "Tan": {o.Tan, math32.Tan}, "Tanh": {o.Tanh, math32.Tanh},
	"Trunc": {o.Trunc, math32.Trunc},
}
