package c

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/emit"
	"github.com/oddmath/oddmath/internal/output"
	"github.com/oddmath/oddmath/templates"
)

// Backend is the C back end.
var Backend emit.Backend = backend{}

type backend struct{}

func (backend) Name() string                              { return "c" }
func (backend) Title() string                             { return "C" }
func (backend) Print(job *emit.Job) (output.Files, error) { return Print(job) }
func (backend) Path(pkg string) string                    { return filepath.Join("c", pkg+".h") }

func (backend) Driver(job *emit.DriverJob) (*emit.Driver, error) {
	source, main := filepath.Join(job.Out, "c", job.Package), filepath.Join(job.Work, "main.c")
	header, err := os.ReadFile(source + ".h")
	if err != nil {
		return nil, err
	}
	data := struct {
		*emit.DriverJob
		CElement        string
		Printed, Wholes []printedFunction
		Vectors         bool
	}{DriverJob: job, Vectors: bytes.Contains(header, []byte("limit_isa"))}
	data.CElement, _ = Names(job.Library, job.Prefix, "")
	named := func(f *funcs.Function) printedFunction {
		_, public := Names(job.Library, job.Prefix, f.Name)
		return printedFunction{Function: f, Public: public}
	}
	for _, f := range job.Entries {
		data.Printed = append(data.Printed, named(f))
	}
	for _, f := range job.Wholes {
		if whole := named(f); bytes.Contains(header, []byte(" "+whole.Public+"(")) {
			data.Wholes = append(data.Wholes, whole)
		}
	}
	template, run := "driver/main.c", []string(nil)
	if job.Format == format.Float64 { // which includes the header from the folder above its own
		template, run, main = "c/float64_selftest.c", []string{filepath.Join(job.Work, "corpus")}, filepath.Join(job.Work, "test", "main.c")
		err = errors.Join(os.Mkdir(filepath.Dir(main), 0o777), os.WriteFile(filepath.Join(job.Work, job.Package+".h"), header, 0o666))
	}
	text, renderErr := templates.Render(template, data)
	err = errors.Join(err, renderErr)
	if err == nil {
		err = os.WriteFile(main, text, 0o666)
	}
	// The compiler stays in the user's directory, where relative paths among its flags point.
	build := slices.Concat(job.CC, []string{"-I", filepath.Dir(source), "-o", job.Program, main, source + ".c", "-lm"})
	return &emit.Driver{Build: build, Run: run, Vectors: data.Vectors, Directed: true}, err
}
