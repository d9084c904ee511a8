// Package generate runs the pipeline from a request to the files of an output directory.
package generate

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/oddmath/oddmath/core/corpus"
	"github.com/oddmath/oddmath/core/fit"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/store"
	"github.com/oddmath/oddmath/emit"
	"github.com/oddmath/oddmath/emit/c"
	golang "github.com/oddmath/oddmath/emit/go"
	"github.com/oddmath/oddmath/internal/output"
	"github.com/oddmath/oddmath/internal/progress"
)

// The names that a library gets unless it is given others.
const (
	DefaultPackage = "oddmath"
	DefaultPrefix  = "odd_"
)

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
	Functions       []*funcs.Function
	Backends        []emit.Backend
	Package, Prefix string
}

// Command returns the flags that decide the files' contents, in a fixed order.
func (o Options) Command() string {
	words := append([]string{"emit"}, o.Request.Flags()...)
	if !slices.Equal(o.Functions, funcs.Catalogue()) {
		var names []string
		for _, f := range o.Functions {
			if f.Parts == nil { // the others come with their parts
				names = append(names, f.Name)
			}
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
	job := &emit.Job{Library: l, Package: o.Package, Prefix: o.Prefix, Checks: map[string][]corpus.Case{}}
	files := output.Files{}
	for _, f := range l.Functions {
		cases := corpus.Build(f.Description, f.Record)
		files[corpus.FileName(f.Name)], job.Checks[f.Name] = cases.Marshal(), cases.Few(f.Description)
	}
	addLicence(files)
	for _, backend := range o.Backends {
		printed, err := backend.Print(job)
		if err != nil {
			return nil, err
		}
		addLicence(printed)
		maps.Copy(files, printed)
	}
	files.Stamp(o.Command())
	return files, ctx.Err()
}
