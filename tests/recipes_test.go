package tests

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// A page's sh blocks are recipes. They run in an empty directory, after the steps that the page takes for granted.

// ownHome keeps what a recipe installs out of the real home directory.
const ownHome = `export GOPATH="$(go env GOPATH)" GOENV="$(go env GOENV)" HOME="$PWD/../home" GOBIN="$PWD/../home/bin"; `

func emptyDirectory(t *testing.T) string {
	dir := filepath.Join(t.TempDir(), "empty")
	must(t, os.Mkdir(dir, 0o777))
	return dir
}

// besideAClone returns an empty directory from which the checkout is ../oddmath.
func besideAClone(t *testing.T) string {
	dir := emptyDirectory(t)
	must(t, os.Symlink(root, filepath.Join(dir, "../oddmath")))
	return dir
}

func TestTheRecipes(t *testing.T) {
	needsTools(t)
	const (
		// The tests are only compiled, since this is one of them.
		clone = `git clone -q "$SOURCE" .; export GOFLAGS="$GOFLAGS -run=^\$ -vet=off"; `
		// The recipes for the committed C would compile every function five times over.
		fewFunctions = "emit --lang c --funcs exp,tanh,pow,lgamma; "
	)
	inC, fromC := example(t, "README.md", "c")
	inGo, fromGo := example(t, "README.md", "go")
	inPython, fromPython := example(t, "docs/c.md", "python")
	ownInC, fromOwnC := example(t, "docs/own-functions.md", "c")
	ownInGo, fromOwnGo := example(t, "docs/own-functions.md", "go")
	// glibc's result ends in 4.
	const forLibm = "#include <math.h>\n#include <stdio.h>\nint main(int n, char **v) { printf(\"%a\\n\", lgammaf(n " +
		"* 0x1p-10f)); }\n"
	save := func(name, text string) string { return "cat >" + name + " <<'END'\n" + text + "END\n" }
	var newFiles string
	for _, text := range blocks(t, "docs/adding-a-function.md", "go") {
		name, code, _ := strings.Cut(strings.TrimPrefix(text, "// "), "\n")
		newFiles += save(name, code)
	}
	starts := map[string]struct {
		script, then, output string
		deep                 bool // it takes minutes
	}{
		"README.md": {
			script: clone + save("main.c", inC) + "mkdir ../app; go -C ../app mod init app; " + save("../app/main.go", inGo),
			then:   "./a.out; go -C ../app run .", output: fromC + fromGo,
		},
		"docs/command.md": {script: clone},
		"docs/own-functions.md": {
			script: save("main.c", ownInC) + save("main.go", ownInGo), output: fromOwnC + fromOwnGo,
		},
		"docs/c.md": {
			script: fewFunctions + save("main.c", inC) + save("example.py", inPython), output: fromC + fromPython,
		},
		"docs/from-libm.md": {
			script: fewFunctions + save("main.c", forLibm), output: strings.Repeat("0x1.bb9402p+2\n", 4),
		},
		"docs/adding-a-function.md": {script: clone + newFiles, output: "geomean: 0 wrong results", deep: true},
		"docs/targets.md":           {deep: true},
		"docs/performance.md":       {script: clone, deep: true},
	}
	source, ran := snapshot(t), 0
	for _, name := range pages(t) {
		recipes := blocks(t, name, "sh")
		startsInAModule := slices.Contains([]string{"docs/go.md", "docs/from-math32.md", "docs/same-bits.md"}, name)
		if len(recipes) == 0 || startsInAModule {
			continue
		}
		ran++
		t.Run(name, func(t *testing.T) {
			deepOnly(t, starts[name].deep)
			t.Parallel()
			script := "SOURCE='" + source + "'; " + ownHome + starts[name].script + strings.Join(recipes, "") + starts[name].then
			contains(t, sh(t, emptyDirectory(t), script), starts[name].output)
		})
	}
	if ran < len(starts) {
		t.Errorf("only %d pages have recipes", ran)
	}
}

// Each of these is a way of its own, into a new module whose import is written first.
func TestTheRecipesForGettingTheGoPackage(t *testing.T) {
	needsTools(t)
	t.Parallel()
	program, output := example(t, "README.md", "go")
	ways := []struct{ name, path, then string }{
		{"module", readmePath, `test "$(go list -m all | wc -l)" = 2`},
		{"copy", "example.com/user/internal/oddmath", "go test ./..."},
		{"import", packagePath, "go mod vendor; test -f vendor/" + packagePath + "/vector_amd64.s; go build -mod=vendor"},
		{"generate", "example.com/user/internal/go/oddmath", "rm -r internal; go generate; go test ./..."},
	}
	recipes := blocks(t, "docs/go.md", "sh")
	if len(recipes) != len(ways) {
		t.Fatalf("the page has %d recipes", len(recipes))
	}
	for i, way := range ways {
		t.Run(way.name, func(t *testing.T) {
			deepOnly(t, way.name == "generate") // it builds the generator afresh, and emits every function twice
			t.Parallel()
			dir := besideAClone(t)
			write(t, dir, map[string]string{"main.go": strings.Replace(program, readmePath, way.path, 1) + "\n" +
				blocks(t, "docs/go.md", "go")[0]})
			contains(t, sh(t, dir, "go mod init example.com/user\n"+recipes[i]+"go run .; "+way.then), output)
		})
	}
}
