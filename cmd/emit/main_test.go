package main

import (
	"bufio"
	"bytes"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/oddmath/oddmath/internal/output"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"emit": main}) }

func TestScripts(t *testing.T) {
	cache, err := exec.Command("go", "env", "GOCACHE").Output()
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{Dir: "testdata", Setup: func(env *testscript.Env) error {
		env.Setenv("HOME", env.WorkDir)
		env.Setenv("XDG_CACHE_HOME", filepath.Join(env.WorkDir, "cache"))
		env.Setenv("GOCACHE", strings.TrimSpace(string(cache)))
		return nil
	}})
}

func TestBadUsageIsRefusedBeforeAnyWork(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, c := range []struct{ args, says string }{
		{"--funcs|exp,lgo", `"lgo"; did you mean "log"`},
		{"--funcs|", "names nothing"},
		{"--format|bflaot16", `"bflaot16"; did you mean "bfloat16"`},
		{"--format|float64|--degree|5", "--degree does not apply to float64"},
		{"--format|double|--arith|float32", "--arith does not apply to float64"},
		{"--format|f64|--reduction|none", "--reduction does not apply to float64"},
		{"--format|fp64|--max-table-bytes|0", "--max-table-bytes does not apply to float64"},
		{"--format|binary64|--saturate", "--saturate does not apply to float64"},
		{"--format|float64|--funcs|gelu", "float64 has no gelu; it has exp, exp2"},
		{"table|exp|--format|float64", "float64 has too many inputs for a table"},
		{"explain|exp|--format|float64|--plot|exp.svg", "--plot draws rounding intervals"},
		{"--define|f(x) = x|--format|float64", "float64 has too many"},
		{"eval|f|1|--define|f(x) = x|--format|float64", "float64 has too many"},
		{"--define|f(x) = x|--arith|float32", "needs arithmetic with bits to spare"},
		{"--define|# nothing", "--define defines nothing"},
		{"--defines|missing.txt", `"missing.txt": no such file`},
		{"--define| func(x) = x", `column 2: "func" is a keyword of Go or C`},
		{"--define|double(x) = x", "a keyword of Go or C"},
		{"--define|gamma(x) = x", "emitted as Gamma, a name that tgamma has"},
		{"--define|mode(x) = x", "a name that the library has"},
		{"--define|floor(x) = x", "a name that the library has"},
		{"--define|doc(x) = x", "emitted as doc.go"},
		{"--define|exp_approx(x) = x|--format|bf16", "emitted as odd_exp_approx, a name that exp has"},
		{"--define|f(x) = x|--define|f_mode(x) = x|--format|bf16", "emitted as odd_f_mode, a name that f has"},
		{"--format|e9m4", `the nearest is "e8m4"`},
		{"--lang|og", `"og"; did you mean`},
		{"--package|my-math", `did you mean "my_math"`},
		{"--package|func", `"func" is a keyword`},
		{"--package|main", `"main" is a keyword or a reserved name`},
		{"--package|edit_cache", "a name that CMake reserves"},
		{"--package|STATIC", "a name that CMake reserves"},
		{"--package|../x", `did you mean "x"`},
		{"--package|x\nfunc init(){}", "not an identifier"},
		{"--module|", "empty string"},
		{"--module|a b", `malformed import path "a b"`},
		{"--module|x\nrequire y v1.0.0", "malformed import path"},
		{"--module|example.com/m/v1", "bad major version"},
		{"--module|math", `did you mean "example.com/math"`},
		{"--module|example.com/m|--lang|c", "which --lang leaves out"},
		{"--prefix|9x", `did you mean "x"`},
		{"--prefix|int", `"int" is a keyword`},
		{"--prefix|a*/b", "not an identifier"},
		{"--prefix|c", `a name of the standard C library; did you mean "c_"`},
		{"--prefix|a|--funcs|sin", "would declare asinf"},
		{"--prefix|l|--format|bf16", "would declare lround"},
		{"--prefix|", "not an identifier"},
		{"--degree|-1", "--degree -1 is negative"},
		{"--degree|two", `--degree "two" is not a whole number`},
		{"--max-table-bytes|-5", "-5 is negative"},
		{"--arith|float32|--degree|3", "--degree and --reduction do not apply to float32 under --arith float32"},
		{"--arith|float32|--funcs|gelu", "float32 under --arith float32 has no gelu; it has exp, exp2"},
		{"--arith|float32|--format|tf32", "tensorfloat32 has 19 bits"},
		{"--arith|flaot64", `did you mean "float64"`},
		{"--reduction|non", `did you mean "none"`},
		{"--out|", "--out is empty"},
		{"--formt|e5m2", `did you mean "--format"`},
		{"verfy", `did you mean "verify"`},
		{"verify|--funcs|epx", `did you mean "exp"`},
		{"--format|fp8", "choose e5m2, e4m3fn, "},
		{"eval|exp|1|--mode|0", "unknown flag \"--mode\"\n"},
		{"frobnicate", "unknown command \"frobnicate\"\n"},
		{"--degree|99999999999999999999", "is too large"},
		{"--check=maybe", "is not true or false"},
		{"verify|--inputs|many", `--inputs "many" is not a count`},
		{"verify|--inputs|1.5e0", "is not a count"},
		{"verify|--inputs|-1", "is not a count"},
		{"verify|exp", "--funcs exp"},
		{"list|all", "takes no argument"},
		{"eval", "eval needs the name of a function"},
		{"eval|exp", "eval needs inputs"},
		{"explain", "explain needs the name of a function"},
		{"explain|exp|log", "takes one function"},
		{"table", "table needs the name of a function"},
		{"table|sincos", "a table of sin, and one of cos"},
		{"table|pow", "2^64 pairs"},
		{"table|pow|--format|tf32", "2^38 pairs"},
		{"table|exp|--mode|up", "choose ToNearestEven, "},
		{"table|exp|--as|json", "choose csv, hex or bin"},
		{"table|exp|--as|hex|--values", "--values adds columns to csv"},
		{"table|exp|--from|1.5", "is not an address"},
		{"table|exp|--format|e5m2|--to|256", "from 0 to 0xff"},
		{"table|exp|--from|2|--to|1", "comes after"},
		{"eval|exp|1|one", `"one" is not a number`},
		{"eval|exp|0x3f800000", "--bits"},
		{"eval|exp|--format|e4m3fn|--bits|0x100", "run from 0 to 0xff"},
		{"explain|exp|--plot|x.jpg", `".jpg"`},
	} {
		var stdout, stderr bytes.Buffer
		status := run(t.Context(), strings.Split(c.args, "|"), strings.NewReader(""), &stdout, &stderr)
		if status != statusUsage || !strings.Contains(stderr.String(), c.says) || stdout.Len() != 0 {
			t.Errorf("%q: status %d, stdout %q, stderr %q", c.args, status, &stdout, &stderr)
		}
	}
	if written, err := os.ReadDir("."); err != nil || len(written) != 0 {
		t.Errorf("bad usage wrote %v (%v)", written, err)
	}
}

func TestCountsAsPeopleTypeThem(t *testing.T) {
	for text, want := range map[string]uint64{"1e5": 1e5, "2.5E3": 2500, "2^32": 1 << 32, "0x3F80": 0x3f80, "0b101": 5,
		"0100": 100, "1_000": 1000} {
		if got, ok := parseWhole(text); got != want || !ok {
			t.Errorf("%q is read as %d (%v), want %d", text, got, ok, want)
		}
	}
	for _, text := range []string{"", "2^64", "1e20", "1e-1", "0.5", "3f80"} {
		if got, ok := parseWhole(text); ok {
			t.Errorf("%q is read as %d", text, got)
		}
	}
}

func TestEvalReadsTextAsWindowsSavesIt(t *testing.T) {
	for input, want := range map[string]string{"\uFEFF1\r\n2\r\n": "exp(2) in", "\xff\xfe1\x00\r\x00\n\x00": "exp(1) in"} {
		var out bytes.Buffer
		if run(t.Context(), []string{"eval", "exp"}, strings.NewReader(input), &out,
			&out); !strings.Contains(out.String(), want) {
			t.Errorf("%q gives %q", input, &out)
		}
	}
}

func TestARunWaitsForTheDirectory(t *testing.T) {
	dir := t.TempDir()
	unlock, err := output.Lock(t.Context(), dir, nil)
	if err != nil {
		t.Fatal(err)
	}
	messages, stderr := io.Pipe()
	status := make(chan int, 1)
	go func() {
		status <- run(t.Context(), []string{"--funcs", "sqrt", "--out", dir}, nil, io.Discard, stderr)
		_ = stderr.Close()
	}()
	waited := false
	for lines := bufio.NewScanner(messages); lines.Scan(); {
		if strings.HasPrefix(lines.Text(), "waiting for another run") {
			_, err := os.Stat(filepath.Join(dir, "c"))
			waited = err != nil
			unlock()
		}
	}
	if got := <-status; got != statusDone || !waited {
		t.Errorf("the status is %d; it waited before it wrote: %v", got, waited)
	}
}
