package golang

import (
	"bytes"
	"go/ast"
	"go/build"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"math"
	"os/exec"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/oddmath/oddmath/core/corpus"
	"github.com/oddmath/oddmath/core/fit"
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/store"
	"github.com/oddmath/oddmath/emit"
	"github.com/oddmath/oddmath/emit/internal/listing"
)

func TestExpressionsKeepTheirOrder(t *testing.T) {
	b := kernel.NewBuilder(kernel.F64, "")
	x, y, n := b.Param("x", b.Float), b.Param("y", b.Float), b.Param("n", b.Word)
	e := expressions{Scope: listing.NewScope(unchanged, x, y, n)}
	for want, node := range map[string]*kernel.Node{
		"x + (y + 1.0)":         x.Add(y.Plus(1)),
		"x + y + 1.0":           x.Add(y).Plus(1),
		"(x - y) * x":           x.Sub(y).Mul(x),
		"!(x < y)":              x.Less(y).Not(),
		"n >= 3":                n.Less(b.Int(3)).Not(),
		"(n + 1) | 2":           n.Offset(1).Or(b.Int(2)),
		"uint64(1) << (n & 63)": b.Int(1).ShiftLeft(n),
		"x * math.Inf(-1)":      x.Times(math.Inf(-1)),
	} {
		if got := e.value(node).GoString(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestAPrintedPackageTypeChecksAndHasItsAssembly(t *testing.T) {
	functions := slices.DeleteFunc(funcs.Catalogue(), func(f *funcs.Function) bool {
		return !slices.Contains([]string{"exp", "sin", "cos", "pow", "sincos"}, f.Name)
	})
	s := store.Store{Request: fit.NewRequest(format.Float32)}
	records, err := s.Records(t.Context(), functions)
	if err != nil {
		t.Fatal(err)
	}
	job := &emit.Job{Library: library.New(s.Request.Target), Package: "lib", Checks: map[string][]corpus.Case{}}
	for i, f := range functions {
		if added := job.Add(f, records[i]); f.Parts == nil {
			job.Checks[f.Name] = corpus.Build(added.Description, records[i]).Few(added.Description)
		}
	}
	files, err := Print(job)
	if err != nil {
		t.Fatal(err)
	}
	positions := token.NewFileSet()
	if build.Default.GOROOT == "" { // as in a test that was built with -trimpath
		root, err := exec.CommandContext(t.Context(), "go", "env", "GOROOT").Output()
		if err != nil {
			t.Fatal(err)
		}
		build.Default.GOROOT = strings.TrimSpace(string(root))
	}
	standard := importer.ForCompiler(positions, "source", nil)
	for _, arch := range []string{"amd64", "arm64", "riscv64"} {
		context := build.Default
		context.GOARCH, context.JoinPath = arch, path.Join
		context.OpenFile = func(name string) (io.ReadCloser, error) {
			return io.NopCloser(bytes.NewReader(files[name])), nil
		}
		var parsed []*ast.File
		for name, text := range files {
			if matches, _ := context.MatchFile(path.Split(name)); !matches || path.Ext(name) != ".go" ||
				strings.HasSuffix(name, "_test.go") {
				continue
			}
			file, err := parser.ParseFile(positions, name, text, 0)
			if err != nil {
				t.Fatal(err)
			}
			parsed = append(parsed, file)
			for _, declared := range file.Decls {
				if f, ok := declared.(*ast.FuncDecl); ok && f.Body == nil &&
					!bytes.Contains(files["go/lib/vector_"+arch+".s"], []byte("TEXT ·"+f.Name.Name+"(SB)")) {
					t.Errorf("%s has no assembly on %s", f.Name, arch)
				}
			}
		}
		checked, err := (&types.Config{Importer: standard}).Check("lib", positions, parsed, nil)
		if err != nil || checked.Scope().Lookup("SincosSlice") == nil || checked.Scope().Lookup("Log") != nil {
			t.Errorf("on %s: %v", arch, err)
		}
	}
}
