package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/oddmath/oddmath/cmd/emit/internal/generate"
	"github.com/oddmath/oddmath/cmd/emit/internal/harness"
	"github.com/oddmath/oddmath/core/corpus"
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/emit"
	"github.com/oddmath/oddmath/internal/output"
	"github.com/oddmath/oddmath/internal/textfile"
)

func newVerifyCommand() *cobra.Command {
	var f flags
	var inputs, cc, runner string
	var thorough bool
	cmd := &cobra.Command{
		Use:   "verify",
		Short: "Compile what is in DIR and compare it with the oracle on every input",
		Long: `Verify compiles the libraries in DIR and compares their scalar functions, and each vector kernel
that this machine can run, with the oracle. It reads the flags that made DIR from the files' headers.
GOARCH, GOAMD64 and GOFLAGS act on the Go library as usual.

float64 has too many inputs for that. It gets the hard cases of its corpus and a seeded sample.`,
		Example: `  emit verify --inputs 1e6                a quick look at ./out
  emit verify --funcs exp --lang c        all inputs of one function
  emit verify --funcs pow --inputs 2^32   all pairs of a 16-bit library
  emit verify --funcs exp --thorough      and every entry point, mode and direction on each
  emit verify --lang c --cc "aarch64-linux-gnu-gcc -O2 -static" --runner qemu-aarch64 --inputs 1e6`,
		Args: noArguments,
		RunE: func(_ *cobra.Command, _ []string) error {
			f.takeDefaults()
			return f.verify(inputs, harness.Config{
				Out: f.out, CC: strings.Fields(cc), Runner: strings.Fields(runner), Thorough: thorough,
			})
		},
	}
	f.declareRequest(cmd)
	f.declareLibrary()
	cmd.Flags().StringVar(&inputs, "inputs", "", "try only `N` inputs of each function, such as 1e6 or 2^20, spread "+
		"over all (default all, but at most 2^22 pairs, or 2^14 in float64)")
	cmd.Flags().BoolVar(&thorough, "thorough", false,
		"check every entry point, mode and direction on every input, however many there are")
	cmd.Flags().StringVar(&cc, "cc", cmp.Or(os.Getenv("CC"), "cc")+" "+cmp.Or(os.Getenv("CFLAGS"), "-O2"),
		"the C compiler's `command`, with its flags")
	cmd.Flags().StringVar(&runner, "runner", "", "a `command`, such as an emulator, that runs the compiled programs")
	return cmd
}

// verify completes a configuration, and runs it. Languages that different commands made are verified in turn.
func (f *flags) verify(inputs string, config harness.Config) error {
	libraries, findErr := f.libraries()
	if findErr != nil {
		libraries = []flags{*f} // for their errors, since bad usage is reported first
	}
	for _, library := range libraries {
		var err error
		if config.Options, err = library.options(); err != nil {
			return err
		}
		if config.Inputs, err = f.inputCount(inputs); err != nil {
			return err
		}
		if len(config.CC) == 0 {
			return errors.New("--cc names no compiler")
		}
		if err := cmp.Or(findErr, library.checkLanguages(config.Backends),
			f.keepPresentFunctions(&config.Options)); err != nil {
			return failed(err)
		}
		err = config.Verify(f.cmd.Context(), f.cmd.OutOrStdout())
		for _, one := range config.Functions {
			err = cmp.Or(one.Err(), err)
		}
		if err != nil {
			return failed(err)
		}
	}
	return nil
}

// libraries returns the flags of each library in the directory. Those that were given prevail.
func (f *flags) libraries() (libraries []flags, err error) {
	backends, backendsErr := f.chosenBackends()
	ofCorpus, corpusErr := f.corpusCommand()
	if err := cmp.Or(backendsErr, corpusErr); err != nil {
		return nil, err
	}
	var commands []string
	for _, backend := range backends {
		language := backend.Name()
		if f.languages == nil && !f.holds(language) {
			continue
		}
		command := cmp.Or(output.CommandOf(f.out, language), ofCorpus)
		if !slices.Contains(commands, command) {
			commands, libraries = append(commands, command), append(libraries, f.adopt(command))
		}
		library := &libraries[slices.Index(commands, command)]
		library.languages = append(library.languages, language)
	}
	if libraries == nil {
		return nil, fmt.Errorf("%s holds no library; run emit first", f.out)
	}
	return libraries, nil
}

// adopt takes each flag that was not given from the command line in a header, and names no language.
// A header can describe a library, but must never choose what gets run.
func (f *flags) adopt(command string) flags {
	adopted := *f
	adopted.languages = nil
	take := func(name string, field *string, fallback string) {
		if !f.cmd.Flags().Changed(name) {
			*field = cmp.Or(generate.Flag(command, name), fallback)
		}
	}
	take("format", &adopted.format, f.format)
	take("arith", &adopted.arith, f.arith)
	target, _ := format.ParseTarget(adopted.format) // a bad name is reported with the other flags
	pkg, prefix, _ := generate.Defaults(target)
	take("package", &adopted.pkg, pkg)
	take("prefix", &adopted.prefix, prefix)
	for _, text := range generate.Definitions(command) {
		if f.sources == nil {
			adopted.sources = append(adopted.sources, definitionSource{text: text})
		}
	}
	if functions := generate.Flag(command, "funcs"); f.funcs == nil && functions != "" {
		adopted.funcs = strings.Split(functions, ",")
	}
	return adopted
}

// inputCount reads --inputs. It returns 0 for the default.
func (f *flags) inputCount(text string) (uint64, error) {
	if !f.cmd.Flags().Changed("inputs") {
		return 0, nil
	}
	count, ok := parseWhole(text)
	if !ok {
		return 0, fmt.Errorf("--inputs %.40q is not a count such as 4096, 1e5 or 2^20; without the flag, all are tried",
			text)
	}
	if count == 0 { // released scripts may rely on this
		f.cmd.PrintErrln("note: --inputs 0 sets no limit, so every input is tried; give a count for a sample")
	}
	return count, nil
}

func (f *flags) holds(name string) bool {
	_, err := os.Stat(filepath.Join(f.out, name))
	return !errors.Is(err, fs.ErrNotExist)
}

func (f *flags) checkLanguages(backends []emit.Backend) error {
	for _, backend := range backends {
		if !f.holds(backend.Path(f.pkg)) {
			return fmt.Errorf("%s holds no library %s for --lang %s; run emit first", f.out, f.pkg, backend.Name())
		}
	}
	return nil
}

// keepPresentFunctions drops, unless they were named, those that were left out or that are newer than the library.
func (f *flags) keepPresentFunctions(options *generate.Options) error {
	options.Functions = slices.DeleteFunc(options.Functions, func(one *funcs.Function) bool {
		return one.Parts != nil || options.LeaveOut && !f.holds(corpus.FileName(one.Name))
	})
	for _, one := range options.Functions {
		if !f.holds(corpus.FileName(one.Name)) {
			return fmt.Errorf("the library in %s lacks %s, or its corpus; it has %s", f.out, one.Name,
				strings.Join(f.presentFunctions(), ", "))
		}
	}
	return nil
}

// presentFunctions returns those that the directory has a corpus of, the built-in ones first.
func (f *flags) presentFunctions() []string {
	names := slices.DeleteFunc(functionNames(), func(name string) bool { return !f.holds(corpus.FileName(name)) })
	files, _ := fs.Glob(os.DirFS(f.out), corpus.FileName("*")) // the pattern is valid
	for _, file := range files {
		if name := strings.TrimSuffix(path.Base(file), path.Ext(file)); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// corpusCommand returns the command line that made the directory's corpus.
func (f *flags) corpusCommand() (string, error) {
	for _, name := range f.presentFunctions() {
		text, err := textfile.Read(os.DirFS(f.out), corpus.FileName(name))
		if errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if err != nil {
			return "", fmt.Errorf("in %s: %w", f.out, err)
		}
		if _, err = corpus.Parse(text); errors.Is(err, corpus.ErrFloat64) {
			_, err = corpus.Parse64(text)
		}
		if err != nil {
			return "", fmt.Errorf("in %s: %s: %w", f.out, corpus.FileName(name), err)
		}
		return output.Command(text), nil
	}
	return "", fmt.Errorf("%s holds no corpus; run emit first", f.out)
}
