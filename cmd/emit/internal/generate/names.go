package generate

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/record"
	"github.com/oddmath/oddmath/internal/output"
)

// This file keeps the names of a user's own functions clear of all other emitted names. It learns those from a library that it
// prints with a stand-in, so that no list can fall behind the templates.

const standIn = "qzqz"

var (
	// notNames matches comments, strings, and what is selected from a package or a value.
	notNames   = regexp.MustCompile(`(?s)/\*.*?\*/|//[^\n]*|"(\\.|[^"\\\n])*"|(\.|->)\w+`)
	identifier = regexp.MustCompile(`\w+`)
)

// emittedNames returns the identifiers of a library that has only the stand-in, and the names of its Go files.
func (o Options) emittedNames() (map[string]bool, error) {
	var one funcs.Definitions
	if err := one.Define(standIn + "(x) = sqrt(x)"); err != nil {
		return nil, err
	}
	f, l, sketch := one.Functions[0], library.New(o.Request.Target), &record.Record{}
	for _, v := range f.For(l.Target).Variants() {
		route := funcs.Route{Method: funcs.ByFormula, Ranges: []funcs.Range{{First: 1, Last: l.Format.Largest()}}, ErrorBound: 1}
		k := record.NewKernel(v, funcs.Shape{Routes: []funcs.Route{route}})
		k.Exceptions = []record.Exception{{X: 1, Odd: 1}}
		sketch.Kernels = append(sketch.Kernels, k)
	}
	l.Add(f, sketch)
	o.Backends = Backends
	files, err := o.print(l)
	names := map[string]bool{}
	for name, text := range files {
		if path.Ext(name) == ".go" {
			names[path.Base(name)] = true
		}
		if slices.Contains([]string{".go", ".c", ".h"}, path.Ext(name)) && !strings.Contains(name, "/test/") {
			for _, word := range identifier.FindAll(notNames.ReplaceAll(text, []byte(" ")), -1) {
				names[string(word)] = true
			}
		}
	}
	return names, err
}

// CheckNames refuses a defined function that would get a name which the library uses, or may use, for something else.
func (o Options) CheckNames() error {
	if len(o.defined()) == 0 {
		return nil
	}
	names, err := o.emittedNames()
	if err != nil {
		return err
	}
	owners := map[string]string{}
	sorted := slices.SortedFunc(maps.Keys(names), func(a, b string) int { return cmp.Or(len(a)-len(b), cmp.Compare(a, b)) })
	for _, f := range slices.Concat(funcs.Catalogue(), o.defined()) {
		spell := strings.NewReplacer(standIn, f.Name, strings.ToUpper(standIn[:1])+standIn[1:], f.GoName)
		for _, pattern := range sorted {
			name := spell.Replace(pattern)
			if name == pattern {
				continue
			}
			if f.Definition != "" && (names[name] || owners[name] != "" && owners[name] != f.Name) {
				return nameTaken(f, name, cmp.Or(owners[name], "the library"))
			}
			owners[name] = f.Name
		}
	}
	return nil
}

func nameTaken(f *funcs.Function, name, owner string) error {
	return fmt.Errorf("%q would be emitted as %s, a name that %s has; choose another name", f.Name, name, owner)
}

// checkPrivateNames finds what CheckNames cannot: in a narrow format a C function has no suffix, and so may have the name of a
// table or a constant that only some kernels need.
func (o Options) checkPrivateNames(files output.Files) error {
	source := notNames.ReplaceAll(files[path.Join("c", o.Package+".c")], nil)
	for _, f := range o.defined() {
		name := o.Prefix + f.Name
		if regexp.MustCompile(`(?m)^(static|#define)[^\n=(]*\b`+name+`\b`).Match(source) && o.Request.Format.Width() < 32 {
			return nameTaken(f, name, "the library")
		}
	}
	return nil
}
