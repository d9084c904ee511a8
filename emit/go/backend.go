package golang

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/oddmath/oddmath/core/corpus"
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/emit"
	"github.com/oddmath/oddmath/internal/output"
	"github.com/oddmath/oddmath/templates"
)

// Backend is the Go back end.
var Backend emit.Backend = backend{}

type backend struct{}

func (backend) Name() string                              { return "go" }
func (backend) Title() string                             { return "Go" }
func (backend) Print(job *emit.Job) (output.Files, error) { return Print(job) }
func (backend) Path(pkg string) string                    { return filepath.Join("go", pkg) }

func (b backend) Driver(job *emit.DriverJob) (*emit.Driver, error) {
	source := filepath.Join(job.Out, b.Path(job.Package))
	lib := filepath.Join(job.Work, "lib")
	if job.Format == format.Float64 { // its test looks for the corpus two folders up
		lib = filepath.Join(job.Work, b.Path(job.Package))
	}
	if err := os.CopyFS(lib, os.DirFS(source)); err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	// The copy is a package of the driver's module, even if the library is a module of its own.
	if err := errors.Join(os.RemoveAll(filepath.Join(lib, "go.mod")),
		os.WriteFile(filepath.Join(job.Work, "go.mod"), goMod("driver"), 0o666)); err != nil {
		return nil, err
	}
	lacks := func(name string) bool {
		_, err := os.Stat(filepath.Join(source, fileOf(name)))
		return err != nil
	}
	data := struct {
		*emit.DriverJob
		Wholes  []*funcs.Function
		Vectors bool
	}{job, slices.DeleteFunc(slices.Clone(job.Wholes), func(f *funcs.Function) bool {
		return lacks(f.Name)
	}), !lacks("vector")}
	template, main := "driver/main.go", filepath.Join(job.Work, "main.go")
	driver := &emit.Driver{Build: []string{"go", "build", "-o", job.Program, "."}, Dir: job.Work, Vectors: data.Vectors}
	var layout any = data
	if job.Format == format.Float64 {
		template, main = "go/"+onlyFloat64+"self_test.go", filepath.Join(lib, "self_test.go")
		layout = map[string]any{
			"Package": job.Package, "Functions": job.Entries, "Combined": data.Wholes, "Checks64": map[string][]corpus.Case64{},
		}
		driver.Build, driver.Dir = []string{"go", "test", "-c", "-vet=off", "-o", job.Program}, lib
		driver.Run = []string{"-test.v", "-test.run=TestCorpus", "-test.timeout=0"}
	}
	text, err := templates.Render(template, layout)
	if err == nil {
		err = os.WriteFile(main, text, 0o666)
	}
	return driver, err
}
