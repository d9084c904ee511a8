package tests

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
)

// edit plants a fault in one of the generator's files. All the edits go into one build, and each takes effect
// only if $PLANTED names it. In the replacement, PLANTED is that condition, and pick(a, b) is a under it and else b.
type edit struct{ file, old, replacement string }

const derive, twoWord = "core/internal/derive/", "core/internal/twoword/"

var edits = map[string]edit{
	"constant-name": {derive + "power.go", `d.Constant("steps",`, `d.Constant(pick("p0", "steps"),`},
	"variable-name": {derive + "power.go", `Named("z", "")`, `Named(pick("powersOfTwo256", "z"), "")`},
	"false-claim":   {derive + "power.go", "\tz := x.Mul(", "\tz := claiming(PLANTED, x.Mul, (*kernel.Node).Exact)("},
	"unwrapped-row": {derive + "power.go", "d.Row(k, n)", "pick(k, d.Row(k, n))"},
	"rounded-power": {
		derive + "power.go", "scale.Mul(restore).Exact()",
		"pick(scale.Mul(restore).Times(1+0x1p-52).Times(1-0x1p-52).FlipSign(d.Int(0)), scale.Mul(restore).Exact())",
	},
	"flat-from-100": {
		derive + "ranges.go", "r.tiny = f.endOfTiny",
		"if PLANTED {\nr.flatAbove, r.flatBelow = 100, 100\n}\nr.tiny = f.endOfTiny",
	},
	"flushed": {derive + "cases.go", "x.Type == kernel.F32 &&", "!PLANTED && x.Type == kernel.F32 &&"},
	// With no special case for them, +0 and -0 become exceptions with different results.
	"zeros": {"core/funcs/exp.go", "NearZero: derive.FollowsX,", "NearZero: pick(0, derive.FollowsX),"},
	"rounded-condition": {"core/funcs/exp.go", "isWhole :=", `if PLANTED {
		d.ExactCase(d.X.Times(0.1).Less(d.X.Times(0.1).Plus(0)), d.Number(7), "")
	}
	isWhole :=`},
	"zero-difference": {
		"core/funcs/log.go", `x.E, "a power of two"`, `pick(x.E.Add(x.M).Exact().Sub(x.M).Exact(), x.E), "a power of two"`,
	},
	"keys": {
		"core/internal/survey/needs.go", "return order(a, b) == 0", "return pick(a == b, order(a, b) == 0)",
	},
	"no-survey": {"core/internal/survey/scalar.go", "rounding.HasShortcut(f)", "!PLANTED && rounding.HasShortcut(f)"},
	"oracle": {
		"core/oracle/erf.go", "return estimate{tail", "if PLANTED && j == 20 {\nsum /= 2\n}\nreturn estimate{tail",
	},
	"monotone": {"core/oracle/trig.go", "[]span{{-0.5, 0.5}}", "pick(everywhere, []span{{-0.5, 0.5}})"},
	"prover":   {"core/internal/sweep/expected.go", "quarters.Offset(2)", "pick(quarters, quarters.Offset(2))"},
	"nan": {
		"core/rounding/rounding.go", `b.Number(format.QuietNaN()), "NaN")`, `pick(y, b.Number(format.QuietNaN())), "NaN")`,
	},
	"solver": {"core/fit/vertex.go", "for range maxPivots", "for range pick(0, maxPivots)"},
	"shift":  {"core/internal/lower/scalar.go", "x.Type.Shift() * unit", "x.Type.Shift() * unit * pick(2.0, 1)"},
	"merge": {
		"core/internal/lower/merge.go", "typ: n.Type, value: n.Value,",
		"typ: n.Type, value: pick(n.Value>>8, n.Value),",
	},
	"wrong-angle": {
		"core/internal/derive/binary_angle.go", "arcOfSixtyFourths()[j*64/rows]",
		"arcOfSixtyFourths()[j*64/rows].Plus(pick(float64(j%40/39)*0x1p-36, 0))",
	},
	"wrong-exponent": {"core/internal/derive/binary_power.go", "y.Times(rows)", "y.Times(rows * pick(1+0x1p-30, 1))"},
	"wrong-piece": {
		twoWord + "pieces.go", "cells = append(cells, d.rounded(coefficient))",
		"cells = append(cells, d.rounded(coefficient.Times(pick(1+float64(row%40/39)*0x1p-20, 1))))",
	},
	"wrong-part": {twoWord + "logarithm.go", "r.High.Times(-0.5), r.High)", "r.High.Times(-0.5), pick(l.R, r.High))"},
	"low-word": {
		twoWord + "arithmetic.go", "Low: d.Exactly(a.Sub(high)).Add(b)}", "Low: pick(nil, d.Exactly(a.Sub(high)).Add(b))}",
	},
	"table-row":     {twoWord + "exponential.go", "precise.Of(float64(j))", "precise.Of(float64(j) + pick(float64(j%100/99)*0x1p-40, 0))"},
	"short-step":    {twoWord + "reduce.go", "if rest.Sign() != 0 {", "if rest = pick(rest.WithBits(8), rest); rest.Sign() != 0 {"},
	"long-factor":   {twoWord + "sinusoid.go", "Split(uint(d.entryBits()))", "Split(uint(d.entryBits() + pick(4, 0)))"},
	"few-words":     {"core/internal/multiword/library.go", "{53, 5}", "{53, pick(4, 5)}"},
	"special-value": {"core/funcs/hypot.go", `d.Number(inf), "")`, `d.Number(pick(nan, inf)), "")`},
}

// switches is added to each package that is edited.
const switches = `
import ("os"; "slices"; "strings")
func planted(name string) bool { return slices.Contains(strings.Fields(os.Getenv("PLANTED")), name) }
func pickIf[T any](fault bool, a, b T) T { if fault { return a }; return b }
func claiming[T any](fault bool, f, claim func(T) T) func(T) T { return pickIf(fault, func(v T) T { return claim(f(v)) }, f) }
`

// apply returns the files that some edits change.
func apply(t *testing.T, names ...string) map[string]string {
	files := map[string]string{}
	for _, name := range names {
		e := edits[name]
		if files[e.file] == "" {
			files[e.file] = page(t, e.file)
		}
		if !strings.Contains(files[e.file], e.old) {
			t.Fatalf("%s does not hold %q", e.file, e.old)
		}
		replacement := regexp.MustCompile(`pick(\[\w+\])?\(`).ReplaceAllString(e.replacement, "pickIf${1}(PLANTED, ")
		replacement = strings.ReplaceAll(replacement, "PLANTED", fmt.Sprintf("planted(%q)", name))
		files[e.file] = strings.Replace(files[e.file], e.old, replacement, 1)
	}
	return files
}

var buildPlanted sync.Once

// plant starts a script in which the command planted is emit with some faults.
func plant(t *testing.T, dir string, names ...string) string {
	buildPlanted.Do(func() {
		files, replaced := apply(t, slices.Sorted(maps.Keys(edits))...), map[string]string{}
		// The fingerprint must see the source as it would be with only the chosen edits, which is in the directory source.
		const fingerprint = "internal/fingerprint/fingerprint.go"
		files[fingerprint] = strings.NewReplacer("s.packages[pkg] = files", `s.packages[pkg] = os.DirFS("source/" + pkg)`,
			`"path"`, `"path"; "os"`).Replace(page(t, fingerprint))
		for _, e := range edits {
			files[path.Dir(e.file)+"/planted.go"] = "package " + path.Base(path.Dir(e.file)) + switches
		}
		for name := range files {
			replaced[filepath.Join(root, name)] = filepath.Join(scratch, "planted", name)
		}
		overlay, err := json.Marshal(map[string]any{"Replace": replaced})
		must(t, err)
		files["overlay.json"] = string(overlay)
		write(t, filepath.Join(scratch, "planted"), files)
		sh(t, root, `go build -ldflags=-s -overlay "$SCRATCH/planted/overlay.json" -o "$SCRATCH/bin/planted" ./cmd/emit`)
	})
	edited := apply(t, names...)
	for _, source := range strings.Fields(sh(t, root, "find core internal -name source.go")) {
		entries, err := os.ReadDir(filepath.Join(root, path.Dir(source)))
		must(t, err)
		for _, entry := range slices.DeleteFunc(entries, os.DirEntry.IsDir) {
			name := path.Dir(source) + "/" + entry.Name()
			write(t, dir, map[string]string{"source/" + path.Base(path.Dir(name)) + "/" +
				entry.Name(): cmp.Or(edited[name], page(t, name))})
		}
	}
	return "export PLANTED='" + strings.Join(names, " ") + "'; "
}

func TestPlantedFaultsStopEmit(t *testing.T) {
	needsTools(t)
	t.Parallel()
	const (
		bf16    = "--format bfloat16 --funcs "
		f64     = "--format float64 --funcs "
		changed = "the oracle or the prover has changed"
	)
	for _, c := range []struct {
		edits, flags string
		causes       []string
	}{
		{"constant-name", bf16 + "exp", []string{"two things are named expP0"}},
		{"variable-name", "--funcs exp", []string{"the variable powersOfTwo256 would hide the table"}},
		{"zeros keys", "--format e4m13 --funcs expm1",
			[]string{"wrong result in the scalar kernel of expm1: at x = ", "0, "}},
		{"flat-from-100", "--format tf32 --funcs cosh", []string{"cosh: at x = 89.4375", "rounding shortcut"}},
		{"flat-from-100 no-survey", "--format tf32 --funcs cosh",
			[]string{"scalar kernel of cosh: at x = 89.4375, the plain function"}},
		{"unwrapped-row", bf16 + "exp", []string{"powersOfTwo", "is read beyond its"}},
		{"oracle", bf16 + "erf", []string{changed, "the oracle declares erf monotone"}},
		{"prover", bf16 + "exp", []string{changed, "the mode ToNearestAway can give"}},
		{"rounded-power", bf16 + "exp2", []string{"wrong result in the scalar kernel of exp2", "can give"}},
		{"zero-difference", bf16 + "log2", []string{"log2: at x = 1, the plain function can give 0x8000; want 0x0"}},
		{"rounded-condition", bf16 + "exp2", []string{"wrong result in the scalar kernel of exp2", "can give 0x1.cp+02"}},
		{"false-claim", bf16 + "exp", []string{"z is claimed to be exact, but is not"}},
		{"flushed", "--arith float32 " + bf16 + "sin",
			[]string{"sin: at x = 1.1754944e-38, the plain function can give 0x0; want 0x80"}},
		{"nan", "--format e5m2 --funcs log", []string{"rounding to odd can give NaN ± +Inf"}},
		{"monotone", bf16 + "sinpi", []string{"the oracle declares sinpi monotone", "but it turns near"}},
		{"solver", bf16 + "exp", []string{"the linear program for the", "kernel of exp failed"}},
		// These are in the lowering, which comes after the fit.
		{"shift", bf16 + "exp", []string{"kernel of exp"}},
		{"merge", bf16 + "sincos", []string{"wrong result in the", "kernel of sincos"}},
		{"wrong-angle", "--funcs atan2", []string{"in the scalar kernel of atan2: the derived error bound is too wide"}},
		{"wrong-exponent", "--funcs pow", []string{"in the scalar kernel of pow: the derived error bound is too wide"}},
		{"low-word", f64 + "log", []string{"fast path 1 of the scalar kernel of log: the derived error bound is too wide"}},
		{"table-row", f64 + "exp", []string{"fast path 1 of the scalar kernel of exp: the derived error bound is too wide"}},
		{"short-step", f64 + "exp", []string{"fast path 1 of the scalar kernel of exp: the derived error bound is too wide"}},
		{"long-factor", f64 + "sin", []string{`scalar kernel of sin: no error bound can be derived: the step "sineStep" is marked exact`}},
		{"wrong-piece", f64 + "erf", []string{"fast path 1 of the scalar kernel of erf: the derived error bound is too wide"}},
		{"wrong-part", f64 + "atanh", []string{"scalar kernel of atanh: no error bound can be derived"}},
		{"few-words", f64 + "sin", []string{"the accurate path of sin is right to only"}},
		{"special-value", bf16 + "hypot", []string{"wrong result in the scalar kernel of hypot"}},
	} {
		t.Run(c.edits, func(t *testing.T) {
			t.Parallel()
			dir, flags := t.TempDir(), c.flags
			if strings.Contains(flags, "--format") {
				flags += " --records records"
			}
			script := plant(t, dir, strings.Fields(c.edits)...)
			if slices.Contains(c.causes, changed) {
				sh(t, dir, "emit --out first "+flags)
			}
			_, stderr, err := try(t, dir, script+"planted "+flags+" || test $? = 1; test ! -e out")
			if contains(t, stderr, c.causes...); err != nil {
				t.Errorf("emit did not fail, or wrote a library: %v", err)
			}
		})
	}
}

// So a failure above comes of the chosen fault, and of nothing else in that build.
func TestWithNoFaultPlantedTheCommittedRecordsServe(t *testing.T) {
	needsTools(t)
	t.Parallel()
	dir := t.TempDir()
	if _, stderr, err := try(t, dir, plant(t, dir)+`planted --check --out "$OUT"`); err != nil ||
		strings.Contains(stderr, "changed") {
		t.Errorf("%v\n%s", err, stderr)
	}
}

func TestBothZerosCanBeExceptions(t *testing.T) {
	deepOnly(t, true)
	t.Parallel()
	dir := t.TempDir()
	contains(t, sh(t, dir, plant(t, dir, "zeros")+
		"planted --records records --format e4m13 --funcs expm1; emit verify; cat records/expm1.json"),
		"0 wrong results on all 262144", `{"x": "-0x0p+00", "odd": "-0x0p+00"}`, `{"x": "0x0p+00", "odd": "0x0p+00"}`)
}
