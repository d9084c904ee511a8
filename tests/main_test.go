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
	// The tests share their fits, but not with the user. Go's own cache stays where it is.
	cache, cacheErr := exec.Command("go", "env", "GOCACHE").Output()
	if err := errors.Join(cacheErr, os.Setenv("GOCACHE", strings.TrimSpace(string(cache))),
		os.Setenv("XDG_CACHE_HOME", filepath.Join(scratch, "cache"))); err != nil {
		log.Fatal(err)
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

// oneIn leaves about one in n of a test's cases to the quicker tiers, chosen by name. The deep tier runs them all.
func oneIn(t *testing.T, n uint32) {
	t.Helper()
	deepOnly(t, crc32.ChecksumIEEE([]byte(t.Name()))%n != 0)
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

// some returns exp and an eighth of the other functions, chosen by the test's name, or in the deep
// tier all. Many tests build a library, and between them they cover each function several times.
func some(t *testing.T) (functions []*funcs.Function) {
	eighth := int(crc32.ChecksumIEEE([]byte(t.Name())) % 8)
	for i, f := range ofOneResult {
		if i == 0 || i%8 == eighth || tier == "deep" {
			functions = append(functions, f)
		}
	}
	return functions
}

// The functions of one result: all, those of one argument, and those of two.
var (
	ofOneResult = slices.DeleteFunc(funcs.Catalogue(), func(f *funcs.Function) bool { return f.Parts != nil })
	unary       = ofOneArgument(ofOneResult)
	binaries    = slices.DeleteFunc(funcs.Catalogue(), func(f *funcs.Function) bool { return f.Binary == nil })
)

func ofOneArgument(functions []*funcs.Function) []*funcs.Function {
	return slices.DeleteFunc(slices.Clone(functions), func(f *funcs.Function) bool { return f.Function == nil })
}

func find(t *testing.T, name string) *funcs.Function {
	t.Helper()
	f, err := funcs.Find(name)
	must(t, err)
	return f
}

// only returns the flag that names some functions.
func only(functions []*funcs.Function) string {
	var names []string
	for _, f := range functions {
		names = append(names, f.Name)
	}
	return "--funcs=" + strings.Join(names, ",")
}

// libraryFunction is the shell function library. It prints the path of the committed C library, compiled
// with the command that it is given, or with cc -O2. The first script to ask for a command runs it.
const libraryFunction = `library() (
	test $# != 0 || set -- cc -O2 -ffunction-sections -fdata-sections` + strict + `
	object="$SCRATCH/oddmath-$(echo "$*" | cksum | tr -d ' ').o"
	exec 9>"$object.lock"; flock 9 2>/dev/null || true
	test -e "$object" || { "$@" -c "$OUT/c/oddmath.c" -o "$object.$$" && mv "$object.$$" "$object"; }
	echo "$object"
)
`

// withObject is the script of a compiler's wrapper, which links the object that it is given first in place of the C
// library's source.
const withObject = `object=$1; shift; for word; do shift
	case $word in */oddmath.c) set -- "$@" "$object";; *) set -- "$@" "$word";; esac; done; exec "$@"`

// try runs a shell script in dir, and returns its standard output and error. The script finds emit
// on its path, the checkout in $ROOT, the committed output in $OUT, and in $FUNCTIONS a flag that
// defines the C macro FUNCTIONS as F(name) for each function of one argument. $PAIR_FUNCTIONS has those of two.
// $SOME is the flag that names some(t), and $SOME_FUNCTIONS defines FUNCTIONS for those.
func try(t *testing.T, dir, script string) (stdout, stderr string, err error) {
	t.Helper()
	must(t, buildEmit())
	var out, errOut strings.Builder
	cmd := exec.CommandContext(t.Context(), "sh", "-ec", libraryFunction+script)
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, &out, &errOut
	cmd.Env = append(cmd.Environ(), "ROOT="+root, "OUT="+filepath.Join(root, "out"), "GOWORK=off", "SCRATCH="+scratch,
		"SOME="+only(some(t)), "SOME_FUNCTIONS="+macro("FUNCTIONS", ofOneArgument(some(t))),
		"FUNCTIONS="+macro("FUNCTIONS", unary), "PAIR_FUNCTIONS="+macro("PAIR_FUNCTIONS", binaries),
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
	records, err := s.Records(t.Context(), ofOneResult)
	must(t, err)
	l := library.New(s.Request.Target)
	for i, f := range ofOneResult {
		l.Add(f, records[i])
	}
	return l
}
