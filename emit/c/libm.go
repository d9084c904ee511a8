package c

import (
	"fmt"
	"slices"
	"strings"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/emit"
	"github.com/oddmath/oddmath/emit/internal/listing"
	"github.com/oddmath/oddmath/templates"
)

// This file prints the drop-in library, which has the standard names.

// standardFunction is the text of a function's section.
type standardFunction struct {
	*funcs.Function
	Private, Entry string
	// Vector is nil for a function that gives more than one result.
	Vector *vectorForm
}

// InC99 reports whether C99 reserves its name.
func (f standardFunction) InC99() bool { return f.Standard == funcs.C99 }

// Alias returns the line that gives the function a public name.
func (f standardFunction) Alias(name string) string {
	macro, target := "UNARY", "entry"
	switch {
	case f.Parts != nil:
		macro = "TWO_RESULTS"
	case len(f.Arguments) > 1:
		macro = "BINARY"
	case f.HasSign():
		target = "with_signgam"
	}
	return fmt.Sprintf("@%s(%s, @%s_%s)", macro, name, f.Name, target)
}

func standardFunctions(l *library.Library) []*library.Function {
	return slices.DeleteFunc(l.All(), func(f *library.Function) bool { return f.DropIn == nil })
}

func printLibm(job *emit.Job) ([]byte, error) {
	var roots []*kernel.Func
	for _, f := range standardFunctions(job.Library) {
		roots = append(roots, f.DropIn.Entry, f.IsNegative)
	}
	p := newPrinter(job, roots...)
	p.reports, p.Arrays = true, listing.ArraysOf(job.Library)
	if err := p.findTargets(); err != nil {
		return nil, err
	}
	_, p.Routines = p.section(job.Shared(), "")
	p.Tables = p.tables(p.plan.Shared())
	if p.helper(p.Real + "_bits"); !job.IsFullWidth() {
		p.helper("narrow")
		p.helper("float_bits")
	}
	var printed []standardFunction
	for _, f := range standardFunctions(job.Library) {
		one := standardFunction{Function: f.Function}
		_, one.Private = p.section(slices.Concat([]*kernel.Func{f.IsNegative}, f.Private, f.DropIn.Private), "")
		public := entry{f.DropIn.Entry, global(f.Name + "Entry"), "", true}
		_, one.Entry = p.section(nil, "", public)
		one.Entry = "@PRIVATE " + p.prototype(public) + ";\n\n" + one.Entry
		if f.Parts == nil && !f.HasSign() {
			one.Vector = printVectorForm(f, public.name)
		}
		printed = append(printed, one)
	}
	text, err := templates.Render("c/libm.c", struct {
		*printer
		Standard []standardFunction
	}{p, printed})
	return []byte(withPrefix(string(text), job.Prefix)), err
}

// reporter prints a function that Reports. A macro of the template does that.
func (p *printer) reporter(f *kernel.Func) string {
	_, parameters, _ := p.signature(entry{Func: f})
	scope, result := expressions{p, listing.NewScope(local, f.Params...)}, f.Body.Result
	first, last := local(f.Params[0].Name), local(f.Params[len(f.Params)-1].Name)
	arguments := strings.Join(slices.Compact([]string{first, last}), ", ")
	switch {
	case slices.Contains(p.Shared(), f): // the final rounding, which the macro wraps
		quiet := *f
		quiet.Name, quiet.Reports = f.Name+"Quietly", false
		return fmt.Sprintf("%s\n@REPORTED_ROUNDING(%s, %s)\n", p.private(&quiet, ""), global(f.Name), global(quiet.Name))
	case p.IsFullWidth(): // a call whose last argument is the mode
		return fmt.Sprintf("@REPORTED(%s, (%s), %s, %s, %s(%s, mode), %s)\n", global(f.Name), parameters, first, last,
			global(result.Func.Name), arguments, scope.value(result.Args[len(result.Args)-1]))
	}
	return fmt.Sprintf("@REPORTED(%s, (%s), (%s), %s, %s, %s)\n", global(f.Name), parameters, arguments, first, last,
		scope.value(result.Args[0]))
}
