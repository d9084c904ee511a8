// Package tests holds the tests that cross packages, or that compile and run what emit writes.
//
// The variable ODDMATH_TESTS picks a tier. Unset, they need only Go and cc. With "ci" they need the
// tools that .ci/run installs. With "deep" they also fit every format of up to 20 bits,
// compare the oracle with LLVM libc on every input, sweep the pairs of the 16-bit formats, and emulate AVX-512.
package tests

import (
	"errors"
	"hash/crc32"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/store"
	"github.com/oddmath/oddmath/internal/core/bivariate"
)

var (
	tier = os.Getenv("ODDMATH_TESTS")
	// root is the checkout, and scratch a directory that lasts for the whole run.
	root, scratch string
)

func TestMain(m *testing.M) {
	var rootErr, scratchErr error
	root, rootErr = filepath.Abs("..")
	scratch, scratchErr = os.MkdirTemp("", "oddmath-tests-")
	if err := errors.Join(rootErr, scratchErr); err != nil {
		log.Fatal(err)
	}
	if tier != "" && tier != "ci" && tier != "deep" {
		log.Fatalf("ODDMATH_TESTS is %q, not ci or deep", tier)
	}
	m.Run()
	if err := os.RemoveAll(scratch); err != nil {
		log.Print(err)
	}
}

func needsTools(t *testing.T) {
	t.Helper()
	if tier == "" {
		t.Skip("needs ODDMATH_TESTS=ci, and the tools that .ci/run installs")
	}
}

// deepOnly keeps CI short.
func deepOnly(t *testing.T, applies bool) {
	t.Helper()
	if applies && tier != "deep" {
		t.Skip("needs ODDMATH_TESTS=deep")
	}
}

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

var buildEmit = sync.OnceValue(func() error {
	return exec.Command("go", "build", "-o", filepath.Join(scratch, "bin", "emit"), "../cmd/emit").Run()
})

// macro returns the flag that defines a C macro as F(name) for each of some functions.
func macro(name string, functions []*funcs.Function) string {
	flag := "-D" + name + "="
	for _, f := range functions {
		flag += "F(" + f.Name + ")"
	}
	return flag
}

// some returns exp and a quarter of the other functions, chosen by the test's name, or in the deep
// tier all. Many tests build a library, and between them they cover each function several times.
func some(t *testing.T) (functions []*funcs.Function) {
	quarter := int(crc32.ChecksumIEEE([]byte(t.Name())) % 4)
	for i, f := range bivariate.Every() {
		if i == 0 || i%4 == quarter || tier == "deep" {
			functions = append(functions, f)
		}
	}
	return functions
}

func ofOneArgument(functions []*funcs.Function) []*funcs.Function {
	return slices.DeleteFunc(functions, func(f *funcs.Function) bool { return bivariate.Of(f.Name) != nil })
}

// only returns the flag that names some functions.
func only(functions []*funcs.Function) string {
	var names []string
	for _, f := range functions {
		names = append(names, f.Name)
	}
	return "--funcs=" + strings.Join(names, ",")
}

// libraryFunction is the shell function library. It prints the path of the committed C library,
// compiled with cc -O2 by whichever script first asks.
const libraryFunction = `library() {
	test -e "$SCRATCH/oddmath.o" || { cc -O2` + strict + `-c "$OUT/c/oddmath.c" -o "$SCRATCH/$$.o" && mv "$SCRATCH/$$.o" "$SCRATCH/oddmath.o"; }
	echo "$SCRATCH/oddmath.o"
}
`

// try runs a shell script in dir, and returns its standard output and error. The script finds emit
// on its path, the checkout in $ROOT, the committed output in $OUT, and in $FUNCTIONS a flag that
// defines the C macro FUNCTIONS as F(name) for each function of one argument. $PAIR_FUNCTIONS has those of two.
// $SOME is the flag that names some(t), and $SOME_FUNCTIONS defines FUNCTIONS for those.
func try(t *testing.T, dir, script string) (stdout, stderr string, err error) {
	t.Helper()
	must(t, buildEmit())
	cache, err := exec.Command("go", "env", "GOCACHE").Output()
	must(t, err)
	var out, errOut strings.Builder
	cmd := exec.CommandContext(t.Context(), "sh", "-ec", libraryFunction+script)
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, &out, &errOut
	cmd.Env = append(cmd.Environ(), "ROOT="+root, "OUT="+filepath.Join(root, "out"), "GOWORK=off", "SCRATCH="+scratch,
		"SOME="+only(some(t)), "SOME_FUNCTIONS="+macro("FUNCTIONS", ofOneArgument(some(t))),
		"FUNCTIONS="+macro("FUNCTIONS", funcs.All()), "PAIR_FUNCTIONS="+macro("PAIR_FUNCTIONS", bivariate.Every()[len(funcs.All()):]),
		"GOCACHE="+strings.TrimSpace(string(cache)), "XDG_CACHE_HOME="+filepath.Join(scratch, "cache"),
		"PATH="+filepath.Join(scratch, "bin")+string(filepath.ListSeparator)+os.Getenv("PATH"))
	err = cmd.Run()
	return out.String(), errOut.String(), err
}

// sh is try for a script that must succeed.
func sh(t *testing.T, dir, script string) string {
	t.Helper()
	stdout, stderr, err := try(t, dir, script)
	if err != nil {
		t.Fatalf("%s\n%v\n%s%s", script, err, stdout, stderr)
	}
	return stdout
}

func write(t *testing.T, dir string, files map[string]string) {
	t.Helper()
	for name, text := range files {
		path := filepath.Join(dir, name)
		must(t, os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(text), 0o666))
	}
}

func contains(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("want %q in:\n%s", want, text)
		}
	}
}

// strict are the flags under which the emitted C must give no warning.
const strict = " -std=c99 -pedantic -Wall -Wextra -Werror "

// assemble returns the library of every function.
func assemble(t *testing.T, s store.Store) *library.Library {
	records, err := s.Records(t.Context(), funcs.All())
	must(t, err)
	l := library.New(s.Request.Target)
	for i, f := range funcs.All() {
		l.Add(f, records[i])
	}
	return l
}
