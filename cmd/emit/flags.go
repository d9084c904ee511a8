package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/oddmath/oddmath/cmd/emit/internal/generate"
	"github.com/oddmath/oddmath/core/fit"
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/store"
	"github.com/oddmath/oddmath/emit"
	"github.com/oddmath/oddmath/emit/c"
	"github.com/oddmath/oddmath/internal/progress"
	"github.com/oddmath/oddmath/internal/suggest"
)

// flags holds a command's flags as typed. Each command declares the groups that it needs.
type flags struct {
	cmd *cobra.Command

	format   string
	saturate bool

	arith, reduction      string
	degree, maxTableBytes int
	refit                 bool
	records               string

	funcs, languages []string
	out, pkg, prefix string
	module           string

	sources []definitionSource
	defined funcs.Definitions // once define has read the sources
}

func functionNames() (names []string) {
	for _, f := range funcs.Catalogue() {
		names = append(names, f.Name)
	}
	return names
}

// lookUp returns the entry of each result of the function with a name.
func (f *flags) lookUp(name string) ([]*funcs.Function, error) {
	found, err := f.defined.Find(name)
	if err != nil {
		return nil, err
	}
	return found.Results(), nil
}

// lookUpAt is lookUp, but refuses a function that a target lacks.
func (f *flags) lookUpAt(target funcs.Target) func(name string) ([]*funcs.Function, error) {
	return func(name string) ([]*funcs.Function, error) {
		functions, err := f.lookUp(name)
		if err != nil || functions[0].Serves(target) {
			return functions, err
		}
		if functions[0].Definition != "" {
			return nil, unserved(target)
		}
		var served []string
		for _, one := range funcs.CatalogueFor(target) {
			served = append(served, one.Name)
		}
		what := target.Format.String()
		if target.Arith == kernel.F32 {
			what += " under --arith float32"
		}
		return nil, fmt.Errorf("%s has no %s; it has %s", what, functions[0].Name, strings.Join(served, ", "))
	}
}

// unserved says why a target that IsFullWidth has no defined functions.
func unserved(target funcs.Target) error {
	if target.Format == format.Float64 {
		return errors.New("a defined function is proved by trying every input, and float64 has too many; choose a format of up to 32 bits")
	}
	return errors.New("a defined function needs arithmetic with bits to spare, and float32 under --arith float32 has none; " +
		"leave out --arith, or choose a format of up to 16 bits")
}

func (f *flags) complete(flag string, values ...string) {
	// This fails only if the flag is not declared, which the tests would show.
	_ = f.cmd.RegisterFlagCompletionFunc(flag,
		func(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
			done, completions := typed[:strings.LastIndex(typed, ",")+1], slices.Clone(values)
			for i := range completions {
				completions[i] = done + completions[i]
			}
			return completions, cobra.ShellCompDirectiveNoFileComp
		})
}

func (f *flags) declareFormat(cmd *cobra.Command) {
	f.cmd = cmd
	cmd.Flags().SortFlags = false
	cmd.Flags().StringVar(&f.format, "format", "float32", "the target `format`: eXmY, or a name from 'emit list'")
	cmd.Flags().BoolVar(&f.saturate, "saturate", false, "round overflow and infinities to the largest finite value")
	var names []string
	for _, named := range append(format.AllNamed(), format.NamedFloat64()) {
		names = append(names, named.Names[0])
	}
	f.complete("format", names...)
	f.declareDefinitions(cmd)
}

func (f *flags) declareRequest(cmd *cobra.Command) {
	f.declareFormat(cmd)
	set := cmd.Flags()
	set.StringVar(&f.arith, "arith", "float64", "the `type` that the emitted code computes in: float64 or float32")
	set.IntVar(&f.degree, "degree", 0, "the highest degree `N` to allow; polynomials are split into pieces to meet it")
	set.IntVar(&f.maxTableBytes, "max-table-bytes", 0,
		"the most bytes `N` of tables and exceptions for each function (default 4096)")
	set.StringVar(&f.reduction, "reduction", "auto", "the `kind` of range reduction: auto or none")
	f.complete("arith", "float64", "float32")
	f.complete("reduction", "auto", "none")
}

func (f *flags) declareStore() {
	f.cmd.Flags().BoolVar(&f.refit, "refit", false, "run oracle, intervals and LP even where a stored fit would serve")
	f.cmd.Flags().StringVar(&f.records, "records", "", "keep fit records in `DIR` instead of the cache")
}

func (f *flags) declareLibrary() {
	set := f.cmd.Flags()
	set.StringSliceVar(&f.funcs, "funcs", nil, "the `functions`, separated by commas (default all, or the defined ones)")
	set.StringSliceVar(&f.languages, "lang", nil,
		"the `languages`: "+strings.Join(generate.Languages(), ", ")+" (default all)")
	set.StringVar(&f.out, "out", "out", "the output `DIR`; for float64, out/float64")
	set.StringVar(&f.pkg, "package", generate.DefaultPackage,
		"the `name` of the Go package, and the base name of the C files; for float64, oddmath64")
	set.StringVar(&f.prefix, "prefix", generate.DefaultPrefix, "the `prefix` of C names; for float64, odd64_")
	f.complete("funcs", functionNames()...)
	f.complete("lang", generate.Languages()...)
}

// choose reads one of some names, in any letter case.
func choose(kind, value string, valid ...string) (string, error) {
	if name := strings.ToLower(strings.TrimSpace(value)); slices.Contains(valid, name) {
		return name, nil
	}
	return "", suggest.NotAmong(kind, value, valid)
}

func (f *flags) target() (format.Format, error) {
	target, err := format.ParseTarget(f.format)
	if target == format.Float64 && f.saturate {
		return target, errors.New("--saturate does not apply to float64; leave it out")
	}
	target.Saturating = (target.Saturating || f.saturate) && target.Kind != format.Finite
	if twin, ok := target.Namesake(); ok && err == nil {
		f.cmd.PrintErrf("note: %s is IEEE-style, with infinities and NaNs; the hardware format of that name is %s\n",
			target, twin)
	}
	return target, err
}

func (f *flags) limit(flag string, value int) (int, error) {
	switch {
	case !f.cmd.Flags().Changed(flag):
		return fit.Unlimited, nil
	case value < 0:
		return 0, fmt.Errorf("--%s %d is negative; the least is 0, and without the flag the generator chooses", flag, value)
	}
	return value, nil
}

func (f *flags) store() (store.Store, error) {
	target, targetErr := f.target()
	arith, arithErr := choose("arithmetic", f.arith, "float64", "float32")
	reduction, reductionErr := choose("reduction", f.reduction, "auto", "none")
	degree, degreeErr := f.limit("degree", f.degree)
	bytes, bytesErr := f.limit("max-table-bytes", f.maxTableBytes)
	if err := errors.Join(targetErr, arithErr, reductionErr, degreeErr, bytesErr); err != nil {
		return store.Store{}, err
	}
	request := fit.NewRequest(target)
	request.Direct, request.Degree, request.MaxTableBytes = reduction == "none", degree, bytes
	if arith == "float32" {
		request.Arith = kernel.F32
	}
	return store.Store{Request: request, Refit: f.refit, Dir: f.records, Report: progress.New(f.cmd.ErrOrStderr())},
		request.Validate()
}

// subset returns those of all that a list names, in the order of all. A flag that was not given is nil.
func subset[T comparable](flag string, list []string, all []T, lookup func(string) ([]T, error)) ([]T, error) {
	if list == nil {
		return all, nil
	}
	var named []T
	for _, name := range strings.Fields(strings.Join(list, " ")) {
		some, err := lookup(name)
		if err != nil {
			return nil, err
		}
		named = append(named, some...)
	}
	if len(named) == 0 {
		return nil, fmt.Errorf("--%s names nothing; leave it out to get all", flag)
	}
	return slices.DeleteFunc(all, func(one T) bool { return !slices.Contains(named, one) }), nil
}

func (f *flags) chosenBackends() ([]emit.Backend, error) {
	return subset("lang", f.languages, slices.Clone(generate.Backends), func(name string) ([]emit.Backend, error) {
		language, err := choose("language", name, generate.Languages()...)
		return slices.DeleteFunc(slices.Clone(generate.Backends), func(b emit.Backend) bool {
			return b.Name() != language
		}), err
	})
}

func (f *flags) chosenFunctions(target funcs.Target) ([]*funcs.Function, error) {
	switch own := f.defined.Functions; {
	case f.funcs != nil || own == nil:
		return subset("funcs", f.funcs, append(funcs.CatalogueFor(target), own...), f.lookUpAt(target))
	case target.IsFullWidth():
		return nil, unserved(target)
	default:
		return own, nil
	}
}

// takeDefaults gives the format's own default to each flag that was not given.
func (f *flags) takeDefaults() {
	target, _ := format.ParseTarget(f.format) // a bad name is reported with the other flags
	pkg, prefix, out := generate.Defaults(target)
	take := func(name string, field *string, fallback string) {
		if !f.cmd.Flags().Changed(name) {
			*field = fallback
		}
	}
	take("package", &f.pkg, pkg)
	take("prefix", &f.prefix, prefix)
	take("out", &f.out, out)
}

func (f *flags) options() (generate.Options, error) {
	s, storeErr := f.store()
	if err := f.define(); err != nil {
		return generate.Options{}, err
	}
	s.LeaveOut = f.funcs == nil && f.sources == nil
	functions, functionsErr := f.chosenFunctions(s.Request.Target)
	backends, backendsErr := f.chosenBackends()
	err := errors.Join(storeErr, functionsErr, backendsErr, checkIdentifier("package", f.pkg, reservedPackages),
		checkIdentifier("prefix", f.prefix, nil))
	if err == nil && slices.Contains(backends, c.Backend) {
		if s.LeaveOut {
			functions = f.withoutClashes(s.Request.Format, functions)
		}
		err = errors.Join(checkPrefix(f.prefix, s.Request.Format, functions), checkCMakeName(f.pkg))
	}
	if f.cmd.Flags().Changed("module") {
		err = errors.Join(err, checkModule(f.module, backends))
	}
	if f.out == "" {
		err = errors.Join(err, errors.New(`--out is empty; "." is the current directory`))
	}
	options := generate.Options{
		Store: s, Functions: funcs.Complete(functions), Definitions: f.defined.Functions, Backends: backends, Package: f.pkg,
		Prefix: f.prefix, Module: f.module,
	}
	if err == nil {
		err = options.CheckNames()
	}
	return options, err
}
