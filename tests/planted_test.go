package tests

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"
)

// edit replaces a piece of one of the generator's files.
type edit struct{ file, old, replacement string }

// plant builds dir/planted, an emit with some edits.
func plant(t *testing.T, dir string, edits ...edit) {
	t.Helper()
	replaced := map[string]string{}
	for _, e := range edits {
		text := page(t, e.file)
		if !strings.Contains(text, e.old) {
			t.Fatalf("%s does not hold %q", e.file, e.old)
		}
		write(t, dir, map[string]string{e.file: strings.Replace(text, e.old, e.replacement, 1)})
		replaced[filepath.Join(root, e.file)] = filepath.Join(dir, e.file)
	}
	overlay, err := json.Marshal(map[string]any{"Replace": replaced})
	must(t, err)
	write(t, dir, map[string]string{"overlay.json": string(overlay)})
	sh(t, dir, `go build -C "$ROOT" -ldflags=-s -overlay "$PWD/overlay.json" -o "$PWD/planted" ./cmd/emit`)
}

var (
	// With no special case for them, +0 and -0 become exceptions with different results.
	zerosAreExceptions = edit{"core/funcs/exp.go", `"e^x - 1", nearZero: followsX,`, `"e^x - 1",`}
	flatFrom100        = edit{"core/funcs/ranges.go", "r.tiny = f.endOfTiny", "r.flatAbove, r.flatBelow = 100, 100\nr.tiny = f.endOfTiny"}
)

func TestPlantedFaultsStopEmit(t *testing.T) {
	needsTools(t)
	const bf16 = "--records records --format bfloat16 --funcs "
	for name, c := range map[string]struct {
		edits []edit
		// If stored is set, the true emit fits first.
		stored bool
		flags  string
		causes []string
	}{
		"two constants with one name": {
			edits: []edit{{"core/funcs/power.go", `d.Constant("steps",`, `d.Constant("p0",`}},
			flags: "--funcs exp", causes: []string{"two things are named expP0"},
		},
		"a variable that hides a table": {
			edits: []edit{{"core/funcs/power.go", `Named("z", "")`, `Named("powersOfTwo256", "")`}},
			flags: "--funcs exp", causes: []string{"the variable powersOfTwo256 would hide the table"},
		},
		"exceptions keyed by value": {
			edits: []edit{zerosAreExceptions, {"core/internal/survey/needs.go", "return order(a, b) == 0", "return a == b"}},
			flags: "--records records --format e4m13 --funcs expm1", causes: []string{"wrong result in the scalar kernel of expm1: at x = ", "0, "},
		},
		"overflow on the main path": {
			edits: []edit{flatFrom100},
			flags: "--records records --format tf32 --funcs cosh", causes: []string{"cosh: at x = 89.4375", "rounding shortcut"},
		},
		"the same, left to the proof": {
			edits: []edit{flatFrom100, {"core/internal/survey/scalar.go", "rounding.HasShortcut(f)", "false"}},
			flags: "--records records --format tf32 --funcs cosh", causes: []string{"wrong result in the scalar kernel of cosh: at x = 89.4375, the plain function"},
		},
		"a table index that needs to wrap": {
			edits: []edit{{"core/funcs/power.go", "d.Row(k, n)", "k"}},
			flags: bf16 + "exp", causes: []string{"powersOfTwo", "is read beyond its"},
		},
		"a changed oracle": {
			edits: []edit{{"core/oracle/erf.go", "return estimate{tail", "if j == 20 {\nsum /= 2\n}\nreturn estimate{tail"}}, stored: true,
			flags: bf16 + "erf", causes: []string{"the oracle or the prover has changed", "the oracle declares erf monotone"},
		},
		"a changed prover": {
			edits: []edit{{"core/internal/sweep/expected.go", "quarters.Offset(2)", "quarters"}}, stored: true,
			flags: bf16 + "exp", causes: []string{"the oracle or the prover has changed", "the mode ToNearestAway can give"},
		},
		"rounding behind a constant sign": {
			edits: []edit{{"core/funcs/exp.go", "scale.Mul(restore).Exact()", "scale.Mul(restore).Times(1+0x1p-52).Times(1-0x1p-52).FlipSign(d.Int(0))"}},
			flags: bf16 + "exp2", causes: []string{"wrong result in the scalar kernel of exp2", "can give"},
		},
		"x - x taken for +0": {
			edits: []edit{{"core/funcs/log.go", `x.e, "a power of two"`, `x.e.Add(x.m).Exact().Sub(x.m).Exact(), ""`}},
			flags: bf16 + "log2", causes: []string{"log2: at x = 1, the plain function can give 0x8000; want 0x0"},
		},
		"a condition that rounding decides": {
			edits: []edit{{"core/funcs/exp.go", "isWhole, n :=", "d.exactly(d.x.Times(0.1).Less(d.x.Times(0.1).Plus(0)), d.Number(7), \"\")\nisWhole, n :="}},
			flags: bf16 + "exp2", causes: []string{"wrong result in the scalar kernel of exp2", "can give 0x1.cp+02"},
		},
		"a false claim of exactness": {
			edits: []edit{{"core/funcs/power.go", `.Named("z", "")`, `.Exact().Named("z", "")`}},
			flags: bf16 + "exp", causes: []string{"z is claimed to be exact, but is not"},
		},
		"a subnormal that flushing would lose": {
			edits: []edit{{"core/funcs/cases.go", "x.Type == kernel.F32 &&", "false &&"}},
			flags: "--arith float32 " + bf16 + "sin", causes: []string{"sin: at x = 1.1754944e-38, the plain function can give 0x0; want 0x80"},
		},
		"a NaN that a conversion makes": {
			edits: []edit{{"core/rounding/rounding.go", `b.Number(format.QuietNaN()), "NaN")`, `y, "NaN")`}},
			flags: "--records records --format e5m2 --funcs log", causes: []string{"rounding to odd can give NaN ± +Inf"},
		},
		"a function that is not monotone": {
			edits: []edit{{"core/oracle/trig.go", "[]span{{-0.5, 0.5}}", "everywhere"}},
			flags: bf16 + "sinpi", causes: []string{"the oracle declares sinpi monotone", "but it turns near"},
		},
		"a solver that fails": {
			edits: []edit{{"core/fit/vertex.go", "for range maxPivots", "for range 0"}},
			flags: bf16 + "exp", causes: []string{"the linear program for the", "kernel of exp failed"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			plant(t, dir, c.edits...)
			if c.stored {
				sh(t, dir, "emit --out first "+c.flags)
			}
			_, stderr, err := try(t, dir, "./planted "+c.flags+" || test $? = 1; test ! -e out")
			if contains(t, stderr, c.causes...); err != nil {
				t.Errorf("emit did not fail, or wrote a library: %v", err)
			}
		})
	}
}

func TestBothZerosCanBeExceptions(t *testing.T) {
	needsTools(t)
	t.Parallel()
	dir := t.TempDir()
	plant(t, dir, zerosAreExceptions)
	contains(t, sh(t, dir, "./planted --records records --format e4m13 --funcs expm1; emit verify; cat records/expm1.json"),
		"0 wrong results on all 262144", `{"x": "-0x0p+00", "odd": "-0x0p+00"}`, `{"x": "0x0p+00", "odd": "0x0p+00"}`)
}
