package tests

import (
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/oddmath/oddmath/core/fit"
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/store"
)

func page(t *testing.T, name string) string {
	text, err := os.ReadFile(filepath.Join(root, name))
	must(t, err)
	return strings.ReplaceAll(string(text), "\r", "")
}

func pages(t *testing.T) []string {
	names, err := fs.Glob(os.DirFS(root), "docs/*.md")
	must(t, err)
	return append(names, "README.md")
}

// blocks returns a page's fenced code blocks in one language.
func blocks(t *testing.T, name, language string) []string {
	var found []string
	for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(page(t, name), -1) {
		found = append(found, match[1])
	}
	return found
}

// example returns a page's program in a language, and the output that its comments promise.
func example(t *testing.T, name, language string) (program, output string) {
	program = blocks(t, name, language)[0]
	for _, match := range regexp.MustCompile(`(?://|#) prints (.*)`).FindAllStringSubmatch(program, -1) {
		output += match[1] + "\n"
	}
	if output == "" {
		t.Fatal("the example promises nothing")
	}
	return program, output
}

func TestTheReadmeExamples(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	inGo, goOutput := example(t, "README.md", "go")
	inC, cOutput := example(t, "README.md", "c")
	write(t, dir, map[string]string{"main.go": strings.Replace(inGo, readmePath, "user/oddmath", 1), "c/main.c": inC})
	contains(t, sh(t, dir,
		`cp -r "$OUT/go/oddmath" .; printf 'module user\ngo 1.22\n' >go.mod; go run .; go vet . ./oddmath; go test -v ./oddmath`),
		goOutput, "--- PASS: TestKnownResults", "--- PASS: ExampleExp")
	contains(t, sh(t, dir, `cc -O2 -I"$OUT/c" c/main.c "$(library)"; ./a.out`), cOutput)
}

func TestTheFloat64Examples(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	inGo, goOutput := example(t, "docs/float64.md", "go")
	inC, cOutput := example(t, "docs/float64.md", "c")
	write(t, dir, map[string]string{"main.go": inGo, "main.c": inC})
	contains(t, sh(t, root, "go run '"+dir+"/main.go'"), goOutput)
	contains(t, sh(t, dir, `cc -DODD_NO_SIMD -I"$OUT/float64/c" main.c "$OUT/float64/c/oddmath64.c"; ./a.out`), cOutput)
}

func TestThePageOnFusing(t *testing.T) {
	needsTools(t)
	t.Parallel()
	dir, program := t.TempDir(), blocks(t, "docs/same-bits.md", "go")[0]
	said := regexp.MustCompile(`// (\S+) on amd64, and (\S+) on arm64\n.*// (\S+) everywhere`).FindStringSubmatch(program)
	if said == nil || said[1] == said[2] {
		t.Fatal("the example shows no difference")
	}
	write(t, dir, map[string]string{"main.go": program, "main.c": `#include <stdio.h>
int main(int n, char **v) { const float x = n * 2.1f; printf("%a\n", x * x - 3); }`})
	contains(t, sh(t, root, "GOARCH=amd64 GOAMD64=v1 go run -exec qemu-x86_64 '"+dir+"/main.go'"),
		said[1]+"\n"+said[3]+"\n")
	contains(t, sh(t, root, "GOARCH=arm64 go run -exec qemu-aarch64 '"+dir+"/main.go'"), said[2]+"\n"+said[3]+"\n")
	inC := strings.Fields(sh(t, dir, "cc -O2 -ffp-contract=off main.c; ./a.out; for flag in -ffp-contract=off -g; do "+
		armGCC+" $flag main.c; qemu-aarch64 ./a.out; done"))
	if inC[0] != inC[1] || inC[0] == inC[2] {
		t.Errorf("C gives %v: here and on arm64 with the flag, and then without", inC)
	}
}

func TestTheOutputHasTheProjectsLicence(t *testing.T) {
	for _, folder := range []string{"c", "corpus", "go/oddmath", "float64/c", "float64/go/oddmath64"} {
		contains(t, page(t, "out/"+folder+"/LICENSE"), page(t, "LICENSE"))
	}
}

// In a console block, what follows a command is lines of its output.
func TestTheDocsTranscripts(t *testing.T) {
	t.Parallel()
	ran := 0
	for _, name := range pages(t) {
		dir := t.TempDir()
		for _, block := range blocks(t, name, "console") {
			for _, step := range strings.Split("\n"+block, "\n$ ")[1:] {
				command, output, _ := strings.Cut(step, "\n")
				contains(t, sh(t, dir, command), strings.Split(output, "\n")...)
				ran++
			}
		}
	}
	if ran == 0 {
		t.Error("the docs have no transcript")
	}
}

func TestTheTableOfFunctionsHasTodaysSizes(t *testing.T) {
	for _, f := range assemble(t, store.Store{Request: fit.NewRequest(format.Float32)}).Functions {
		row := regexp.MustCompile(`(?m)^\| ` + f.Name + `[ (].*`).FindString(page(t, "docs/functions.md"))
		scalar := f.Record.Kernel(funcs.Scalar)
		if f.Certifier() == funcs.BySweep {
			contains(t, row, fmt.Sprintf("| %d | %d |", len(scalar.Exceptions), f.TableBytes()))
			continue
		}
		k := f.Bounded(funcs.Scalar, scalar.Shape())
		contains(t, row, fmt.Sprintf("| 2^%d | %d |", math.Ilogb(k.MustBound())+1, k.TableBytes()))
	}
}

func TestTheArchitecturePageNamesEveryPackage(t *testing.T) {
	architecture := page(t, "docs/architecture.md")
	for _, path := range strings.Fields(sh(t, root, "go list ./cmd/... ./core/... ./emit/... ./internal/... ./templates")) {
		contains(t, architecture, "`"+strings.TrimSuffix(strings.TrimPrefix(path, module), "/gen")+"`")
	}
}

func TestImportsBetweenTopFoldersRunOneWay(t *testing.T) {
	order := []string{"tests", "cmd", "emit", "templates", "core", "internal", "out"}
	rank := func(path string) int {
		folder, _, _ := strings.Cut(strings.TrimPrefix(path, module), "/")
		return slices.Index(order, folder)
	}
	const imports = `{{.ImportPath}} {{join .Imports " "}} {{join .TestImports " "}} {{join .XTestImports " "}}`
	for line := range strings.Lines(sh(t, root, "go list -f '"+imports+"' ./...")) {
		paths := strings.Fields(line)
		for _, imported := range paths[1:] {
			if strings.HasPrefix(imported, module) && rank(imported) < rank(paths[0]) {
				t.Errorf("%s imports %s, against the order %v", paths[0], imported, order)
			}
		}
	}
}
