// Package tests holds the tests that cross packages, or that compile and run what emit writes.
//
// The variable ODDMATH_TESTS picks a tier. Unset, they need only Go and cc. With "ci" they need the
// tools that .ci/run installs. With "deep" they also fit every format of up to 20 bits, and
// compare the oracle with LLVM libc on every input.
package tests

import (
	"errors"
	"log"
	"os"
	"os/exec"
	"path/filepath"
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

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

var buildEmit = sync.OnceValue(func() error {
	return exec.Command("go", "build", "-o", filepath.Join(scratch, "bin", "emit"), "../cmd/emit").Run()
})

func functionsMacro() string {
	flag := "-DFUNCTIONS="
	for _, f := range funcs.All() {
		flag += "F(" + f.Name + ")"
	}
	return flag
}

// try runs a shell script in dir, and returns its standard output and error. The script finds emit
// on its path, the checkout in $ROOT, the committed output in $OUT, and in $FUNCTIONS a flag that
// defines the C macro FUNCTIONS as F(name) for each function.
func try(t *testing.T, dir, script string) (stdout, stderr string, err error) {
	t.Helper()
	must(t, buildEmit())
	cache, err := exec.Command("go", "env", "GOCACHE").Output()
	must(t, err)
	var out, errOut strings.Builder
	cmd := exec.CommandContext(t.Context(), "sh", "-ec", script)
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, &out, &errOut
	cmd.Env = append(cmd.Environ(), "ROOT="+root, "OUT="+filepath.Join(root, "out"), "GOWORK=off", "FUNCTIONS="+functionsMacro(),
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
