package tests

import (
	"fmt"
	"strings"
	"testing"
)

// These tests take the place of a user whose own module must not change more than it has to.

func TestAnEmittedModuleBringsNoRequirement(t *testing.T) {
	t.Parallel()
	for format, value := range map[string]string{"float32": "2.7182817", "float64": "2.718281828459045", "bfloat16": "16256"} {
		t.Run(format, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			write(t, dir, map[string]string{
				"go.mod":  "module user\n\ngo 1.22\n\nrequire example.com/exact v0.0.0\n\nreplace example.com/exact => ./lib/go/exact\n",
				"main.go": "package main\n\nimport (\n\t\"fmt\"\n\n\t\"example.com/exact\"\n)\n\nfunc main() { fmt.Println(exact.Exp(1)) }\n",
			})
			flags := fmt.Sprintf(" --format %s --funcs exp --lang go --package exact --out lib", format)
			got := sh(t, dir, "emit --module example.com/exact"+flags+` >&2
				cp go.mod before; go mod tidy; cmp before go.mod; go list -m all; go run .`)
			if want := "user\nexample.com/exact v0.0.0 => ./lib/go/exact\n" + value + "\n"; got != want {
				t.Errorf("got %q, want %q", got, want)
			}
			contains(t, sh(t, dir, "go -C lib/go/exact test; emit verify --out lib --inputs 100; emit"+flags), "PASS", "0 wrong", "go.mod\n")
		})
	}
}

// userOf returns the files of a program that prints what a function of a dependency returns.
func userOf(dependency, requirement string) map[string]string {
	return map[string]string{
		"go.mod": "module example.com/user\n\ngo 1.22\n\nrequire example.com/dependency v0.0.0\n\n" +
			"replace example.com/dependency => ./dependency\n",
		"main.go": "package main\n\nimport (\n\t\"fmt\"\n\n\t\"example.com/dependency\"\n)\n\n" +
			"func main() { fmt.Println(dependency.Result()) }\n",
		"dependency/go.mod":        "module example.com/dependency\n\ngo 1.22\n" + requirement,
		"dependency/dependency.go": "package dependency\n\n" + dependency,
	}
}

func TestTheRecipeThatReplacesMath32(t *testing.T) {
	needsTools(t)
	t.Parallel()
	dir := besideAClone(t)
	write(t, dir, userOf("import \"github.com/chewxy/math32\"\n\nfunc Result() float32 { return math32.Exp(-100) }\n",
		"\nrequire github.com/chewxy/math32 v1.11.1\n"))
	got := sh(t, dir, "go mod tidy; GOARCH=amd64 go run .; "+blocks(t, "docs/from-math32.md", "sh")[0]+
		"go mod tidy; go run .; go -C ../oddmath build -o \"$PWD/oddvet\" ./cmd/oddvet; ./oddvet example.com/dependency")
	if !strings.HasPrefix(got, "0\n") || !strings.HasSuffix(got, "\n3.8e-44\n") {
		t.Errorf("want 0 before and 3.8e-44 after, and got:\n%s", got)
	}
}

func TestTheRecipeForOddvet(t *testing.T) {
	needsTools(t)
	t.Parallel()
	dir := besideAClone(t)
	write(t, dir, userOf(`import "math"

func step(x, rate float64) float64 { return rate * x }

func Result() (fused, library float64) {
	for range 1000 { // both steps magnify any difference
		fused = step(1-fused, 0.3) + step(fused, -1.6)
		library = math.Exp(3 * math.Sin(library*100))
	}
	return fused, library
}
`, ""))
	const both = "GOARCH=amd64 GOAMD64=v1 go run -exec qemu-x86_64 .; GOARCH=arm64 go run -exec qemu-aarch64 .; "
	got := strings.Fields(sh(t, dir, ownHome+`PATH="$GOBIN:$PATH"; `+both+blocks(t, "docs/same-bits.md", "sh")[0]+both))
	if len(got) != 8 || got[0] == got[2] || got[1] == got[3] || got[4] != got[6] || got[5] != got[7] {
		t.Errorf("want both results to differ between amd64 and arm64, and then to agree; got %v", got)
	}
}

func TestOddvetFixesAllOfGonum(t *testing.T) {
	deepOnly(t, true)
	t.Parallel()
	left := sh(t, t.TempDir(), `go -C "$ROOT" build -o "$PWD/oddvet" ./cmd/oddvet
		cp -r "$(go -C "$ROOT" list -m -f {{.Dir}} gonum.org/v1/gonum)" gonum; chmod -R u+w gonum; cd gonum
		cp -r "$OUT/float64/go/oddmath64" .; go mod edit -go 1.26
		packages=$(go list -e -f '{{if not .DepsErrors}}{{.ImportPath}}{{end}}' ./...)
		../oddvet -fix -test=false -math gonum.org/v1/gonum/oddmath64 $packages; go build $packages
		! ../oddvet -test=false $packages 2>&1`)
	if reports := strings.Count(left, "\n"); reports == 0 || strings.Count(left, "no automatic fix") != reports {
		t.Errorf("want only reports with no fix, as of complex products; got:\n%s", left)
	}
}
