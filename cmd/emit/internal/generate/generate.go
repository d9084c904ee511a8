// Package generate runs the pipeline from a request to the files of an output directory.
package generate

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/oddmath/oddmath/core/corpus"
	"github.com/oddmath/oddmath/core/fit"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/record"
	"github.com/oddmath/oddmath/core/store"
	"github.com/oddmath/oddmath/emit"
	"github.com/oddmath/oddmath/emit/c"
	golang "github.com/oddmath/oddmath/emit/go"
	"github.com/oddmath/oddmath/internal/core/bivariate"
	"github.com/oddmath/oddmath/internal/core/traits"
	"github.com/oddmath/oddmath/internal/output"
	"github.com/oddmath/oddmath/internal/progress"
	"github.com/oddmath/oddmath/internal/workers"
)

// The names that a library gets unless it is given others.
const (
	DefaultPackage = "oddmath"
	DefaultPrefix  = "odd_"
)

var printers = map[string]func(*emit.Job) (output.Files, error){"go": golang.Print, "c": c.Print}

// Languages returns the names of the languages.
func Languages() []string { return []string{"go", "c"} }

// Options say what to generate. They have been validated.
type Options struct {
	store.Store
	Functions []*funcs.Function
	// Unnamed is set if the command did not name the functions. An optional one may then be left out.
	Unnamed         bool
	Languages       []string
	Package, Prefix string
}

// Command returns the flags that decide the files' contents, in a fixed order.
func (o Options) Command() string {
	words := append([]string{"emit"}, o.Request.Flags()...)
	if !slices.Equal(o.Functions, bivariate.Every()) {
		var names []string
		for _, f := range o.Functions {
			names = append(names, f.Name)
		}
		words = append(words, "--funcs", strings.Join(names, ","))
	}
	if o.Package != DefaultPackage {
		words = append(words, "--package", o.Package)
	}
	if o.Prefix != DefaultPrefix {
		words = append(words, "--prefix", o.Prefix)
	}
	return strings.Join(words, " ")
}

// Library fits what must be fitted, and assembles the graphs.
func (o Options) Library(ctx context.Context) (*library.Library, error) {
	defer o.Report.Start("assembling the library", progress.Unknown).End()
	required := slices.DeleteFunc(slices.Clone(o.Functions), o.Optional)
	records, err := o.Records(ctx, required)
	if err != nil {
		return nil, err
	}
	l := library.New(o.Request.Target)
	for i, f := range required {
		l.Add(f, records[i])
	}
	return l, o.addOptional(ctx, l, o.Functions[len(required):])
}

// Optional reports whether the library may lack a function. Those come last.
func (o Options) Optional(f *funcs.Function) bool { return o.Unnamed && traits.Of(f.Name).Optional }

// addOptional adds the functions that meet the request, and reports the others.
func (o Options) addOptional(ctx context.Context, l *library.Library, functions []*funcs.Function) error {
	records := make([][]*record.Record, len(functions))
	errs := workers.Each(len(functions), o.Request.Format.Width() >= fit.SlowWidth, func(i int) (err error) {
		records[i], err = o.Records(ctx, functions[i:i+1])
		return err
	})
	for i, f := range functions {
		switch {
		case errs[i] == nil:
			l.Add(f, records[i][0])
		case errors.Is(errs[i], fit.ErrUnmet):
			o.Report.Printf("%s is left out: %v", f.Name, errs[i])
		default:
			return errs[i]
		}
	}
	return nil
}

// Files returns the libraries and the corpus.
func (o Options) Files(ctx context.Context) (output.Files, error) {
	l, err := o.Library(ctx)
	if err != nil {
		return nil, err
	}
	defer o.Report.Start("printing the library", progress.Unknown).End()
	job := &emit.Job{Library: l, Package: o.Package, Prefix: o.Prefix, Checks: map[string][]corpus.Case{}}
	files := output.Files{}
	for _, f := range l.Functions {
		if ofPairs := bivariate.Of(f.Name); ofPairs != nil {
			files[corpus.FileName(f.Name)] = ofPairs.Corpus(l.Target).Marshal()
			continue
		}
		cases := corpus.Build(f.Description, f.Record)
		files[corpus.FileName(f.Name)], job.Checks[f.Name] = cases.Marshal(), cases.Few(f.Description)
	}
	addLicence(files)
	for _, language := range o.Languages {
		printed, err := printers[language](job)
		if err != nil {
			return nil, err
		}
		addLicence(printed)
		maps.Copy(files, printed)
	}
	files.Stamp(o.Command())
	return files, ctx.Err()
}
