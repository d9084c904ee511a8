package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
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
		{"--format|float64", `"float64" is too wide`},
		{"--format|e9m4", `the nearest is "e8m4"`},
		{"--lang|og", `"og"; did you mean`},
		{"--package|my-math", `did you mean "my_math"`},
		{"--package|func", `"func" is a keyword`},
		{"--package|main", `"main" is a keyword or a reserved name`},
		{"--package|../x", `did you mean "x"`},
		{"--package|x\nfunc init(){}", "not an identifier"},
		{"--prefix|9x", `did you mean "x"`},
		{"--prefix|int", `"int" is a keyword`},
		{"--prefix|a*/b", "not an identifier"},
		{"--prefix|c", `a name of the standard C library; did you mean "c_"`},
		{"--prefix|a|--funcs|sin", "would declare asinf"},
		{"--prefix|l|--format|bf16", "would declare lround"},
		{"--prefix|", "not an identifier"},
		{"--degree|-1", "--degree -1 is negative"},
		{"--degree|two", `"two"`},
		{"--max-table-bytes|-5", "-5 is negative"},
		{"--arith|float32", "float32 has 32 bits with 23"},
		{"--arith|float32|--format|tf32", "tensorfloat32 has 19 bits"},
		{"--arith|flaot64", `did you mean "float64"`},
		{"--reduction|non", `did you mean "none"`},
		{"--out|", "--out is empty"},
		{"--formt|e5m2", `did you mean "--format"`},
		{"verfy", `did you mean "verify"`},
		{"verify|--funcs|epx", `did you mean "exp"`},
		{"eval|exp", "at least 2"},
		{"eval|exp|1|one", `"one" is not a number`},
		{"eval|exp|0x3f800000", "--bits"},
		{"eval|exp|--format|e4m3fn|--bits|0x100", "run from 0 to 0xff"},
		{"explain|exp|--plot|x.jpg", `".jpg"`},
	} {
		var stdout, stderr bytes.Buffer
		status := run(t.Context(), strings.Split(c.args, "|"), &stdout, &stderr)
		if status != statusUsage || !strings.Contains(stderr.String(), c.says) || stdout.Len() != 0 {
			t.Errorf("%q: status %d, stdout %q, stderr %q", c.args, status, &stdout, &stderr)
		}
	}
	if written, err := os.ReadDir("."); err != nil || len(written) != 0 {
		t.Errorf("bad usage wrote %v (%v)", written, err)
	}
}
