package golang

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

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
	if err := os.CopyFS(filepath.Join(job.Work, "lib"), os.DirFS(source)); err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	lacks := func(name string) bool {
		_, err := os.Stat(filepath.Join(source, name+".go"))
		return err != nil
	}
	data := struct {
		*emit.DriverJob
		Wholes  []*funcs.Function
		Vectors bool
	}{job, slices.DeleteFunc(slices.Clone(job.Wholes), func(f *funcs.Function) bool {
		return lacks(f.Name)
	}), !lacks("vector")}
	text, err := templates.Render("driver/main.go", data)
	if err == nil {
		err = errors.Join(os.WriteFile(filepath.Join(job.Work, "main.go"), text, 0o666),
			os.WriteFile(filepath.Join(job.Work, "go.mod"), []byte("module driver\n\ngo 1.22\n"), 0o666))
	}
	return &emit.Driver{Build: []string{"go", "build", "-o", job.Program, "."}, Dir: job.Work, Vectors: data.Vectors}, err
}
