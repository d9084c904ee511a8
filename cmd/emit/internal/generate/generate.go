// Package generate runs the pipeline from a request to the files of an output directory.
package generate

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/oddmath/oddmath/core/corpus"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/store"
	"github.com/oddmath/oddmath/emit"
	"github.com/oddmath/oddmath/emit/c"
	golang "github.com/oddmath/oddmath/emit/go"
	"github.com/oddmath/oddmath/internal/output"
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
	Functions       []*funcs.Function
	Languages       []string
	Package, Prefix string
}

// Command returns the flags that decide the files' contents, in a fixed order.
func (o Options) Command() string {
	words := append([]string{"emit"}, o.Request.Flags()...)
	if !slices.Equal(o.Functions, funcs.All()) {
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
	records, err := o.Records(ctx, o.Functions)
	if err != nil {
		return nil, err
	}
	l := library.New(o.Request.Target)
	for i, f := range o.Functions {
		l.Add(f, records[i])
	}
	return l, nil
}

// Files returns the libraries and the corpus.
func (o Options) Files(ctx context.Context) (output.Files, error) {
	l, err := o.Library(ctx)
	if err != nil {
		return nil, err
	}
	job := &emit.Job{Library: l, Package: o.Package, Prefix: o.Prefix, Checks: map[string][]corpus.Case{}}
	files := output.Files{}
	for _, f := range l.Functions {
		cases := corpus.Build(f.Description, f.Record)
		files[corpus.FileName(f.Name)], job.Checks[f.Name] = cases.Marshal(), cases.Few(f.Description)
	}
	for _, language := range o.Languages {
		printed, err := printers[language](job)
		if err != nil {
			return nil, err
		}
		maps.Copy(files, printed)
	}
	files.Stamp(o.Command())
	return files, ctx.Err()
}
