// Package generate runs the pipeline from a request to the files of an output directory.
package generate

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/oddmath/oddmath/core/corpus"
	"github.com/oddmath/oddmath/core/fit"
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/store"
	"github.com/oddmath/oddmath/emit"
	"github.com/oddmath/oddmath/emit/c"
	golang "github.com/oddmath/oddmath/emit/go"
	"github.com/oddmath/oddmath/internal/output"
	"github.com/oddmath/oddmath/internal/progress"
	"github.com/oddmath/oddmath/internal/workers"
)

// The names that a library gets unless it is given others.
const (
	DefaultPackage = "oddmath"
	DefaultPrefix  = "odd_"
)

// Defaults returns the package, the prefix and the output directory that a format gets unless it is given others.
func Defaults(f format.Format) (pkg, prefix, out string) {
	if f == format.Float64 {
		return "oddmath64", "odd64_", "out/float64"
	}
	return DefaultPackage, DefaultPrefix, "out"
}

// Backends are the languages.
var Backends = []emit.Backend{golang.Backend, c.Backend}

// Languages returns their names.
func Languages() (names []string) {
	for _, b := range Backends {
		names = append(names, b.Name())
	}
	return names
}

// Options say what to generate. They have been validated.
type Options struct {
	store.Store
	// Functions are complete, as funcs.Complete makes them.
	Functions []*funcs.Function
	// Definitions are all of the user's own, whether or not Functions has them.
	Definitions     []*funcs.Function
	Backends        []emit.Backend
	Package, Prefix string
	// Module, if not empty, is the path for a go.mod.
	Module string
}

// defined returns those of the Functions that are the user's own.
func (o Options) defined() []*funcs.Function {
	return slices.DeleteFunc(slices.Clone(o.Functions), func(f *funcs.Function) bool { return f.Definition == "" })
}

// Command returns the flags that decide the files' contents, in a fixed order.
func (o Options) Command() string {
	words := append([]string{"emit"}, o.Request.Flags()...)
	all := funcs.CatalogueFor(o.Request.Target)
	if len(o.defined()) > 0 {
		all = o.Definitions
		for _, f := range all {
			words = append(words, "--define", "'"+f.Definition+"'")
		}
	}
	if !slices.Equal(o.Functions, all) {
		var names []string
		for _, f := range o.Functions {
			if f.Parts == nil { // the others come with their parts
				names = append(names, f.Name)
			}
		}
		words = append(words, "--funcs", strings.Join(names, ","))
	}
	pkg, prefix, _ := Defaults(o.Request.Format)
	if o.Package != pkg {
		words = append(words, "--package", o.Package)
	}
	if o.Prefix != prefix {
		words = append(words, "--prefix", o.Prefix)
	}
	if o.Module != "" {
		words = append(words, "--module", o.Module)
	}
	return strings.Join(words, " ")
}

// Library fits what must be fitted, and assembles the graphs.
func (o Options) Library(ctx context.Context) (*library.Library, error) {
	defer o.Report.Start("assembling the library", progress.Unknown).End()
	records, err := o.Records(ctx, o.Functions)
	if err != nil {
		return nil, err
	}
	l := library.New(o.Request.Target)
	for i, f := range o.Functions {
		if records[i] != nil {
			l.Add(f, records[i])
		}
	}
	if len(l.Functions) == 0 {
		return nil, fmt.Errorf("%w for any function with %s", fit.ErrUnmet, o.Request)
	}
	return l, nil
}

// Files returns the libraries and the corpus.
func (o Options) Files(ctx context.Context) (output.Files, error) {
	l, err := o.Library(ctx)
	if err != nil {
		return nil, err
	}
	defer o.Report.Start("printing the library", progress.Unknown).End()
	files, err := o.print(l)
	for _, f := range o.Functions {
		err = cmp.Or(f.Err(), err)
	}
	if err = cmp.Or(err, o.checkPrivateNames(files), ctx.Err()); err != nil {
		return nil, err
	}
	files.Stamp(o.Command())
	return files, nil
}

func (o Options) print(l *library.Library) (output.Files, error) {
	job := &emit.Job{Library: l, Package: o.Package, Prefix: o.Prefix, Module: o.Module}
	files := addCorpus(job)
	addLicence(files)
	for _, backend := range o.Backends {
		printed, err := backend.Print(job)
		if err != nil {
			return nil, err
		}
		addLicence(printed)
		maps.Copy(files, printed)
	}
	return files, nil
}

// addCorpus gives a job its checks, and returns the files of its corpus.
func addCorpus(job *emit.Job) output.Files {
	files := output.Files{}
	job.Checks, job.Checks64 = map[string][]corpus.Case{}, map[string][]corpus.Case64{}
	if job.Format != format.Float64 {
		for _, f := range job.Functions {
			cases := corpus.Build(f.Description, f.Record)
			files[corpus.FileName(f.Name)], job.Checks[f.Name] = cases.Marshal(), cases.Few(f.Description)
		}
		return files
	}
	built := make([]*corpus.Corpus64, len(job.Functions))
	workers.Each(len(built), false, func(i int) error {
		built[i] = corpus.Build64(job.Functions[i].Description)
		return nil
	})
	for _, cases := range built {
		files[corpus.FileName(cases.Function)], job.Checks64[cases.Function] = cases.Marshal(), cases.Few()
	}
	return files
}
