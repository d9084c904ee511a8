package main

import (
	"errors"
	"fmt"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/internal/textfile"
)

// definitionSource is one use of --define or --defines.
type definitionSource struct {
	text   string
	isFile bool
}

// sourceFlag adds to a list that both flags share, since a definition may call any that came before it.
type sourceFlag struct {
	sources *[]definitionSource
	isFile  bool
}

func (s sourceFlag) Set(text string) error {
	*s.sources = append(*s.sources, definitionSource{text, s.isFile})
	return nil
}

func (sourceFlag) String() string { return "" }
func (sourceFlag) Type() string   { return "string" }

func (f *flags) declareDefinitions(cmd *cobra.Command) {
	f.cmd = cmd
	cmd.Flags().Var(sourceFlag{&f.sources, false}, "define",
		"a function of your own, in `TEXT` such as 'gain(x) = 10^(x/20)'; may be repeated")
	cmd.Flags().Var(sourceFlag{&f.sources, true}, "defines", "a `FILE` of such definitions, one to a line")
}

var lineBreak = regexp.MustCompile(`\r\n|\r|\n`)

// define reads the definitions.
func (f *flags) define() error {
	f.defined = funcs.Definitions{}
	for _, source := range f.sources {
		text, origin, before := source.text, "--define", len(f.defined.Functions)
		if source.isFile {
			contents, err := textfile.Read(os.DirFS(filepath.Dir(text)), filepath.Base(text))
			if cause := new(fs.PathError); errors.As(err, &cause) {
				err = cause.Err
			}
			if err != nil {
				return fmt.Errorf("--defines %q: %w", text, err)
			}
			text, origin = string(contents), text
		}
		for i, line := range lineBreak.Split(text, -1) {
			if err := f.defineLine(line); err != nil {
				return fmt.Errorf("%s, line %d, %w", origin, i+1, err)
			}
		}
		if len(f.defined.Functions) == before {
			return fmt.Errorf("%s defines nothing; a definition looks like f(x) = x^2", origin)
		}
	}
	return nil
}

func (f *flags) defineLine(line string) error {
	before := len(f.defined.Functions)
	err := f.defined.Define(line)
	if len(f.defined.Functions) > before {
		if name := f.defined.Functions[before].Name; token.IsKeyword(name) || slices.Contains(cKeywords, name) {
			err = &funcs.SyntaxError{
				Column: 1 + len(line) - len(strings.TrimLeft(line, " \t")),
				Err:    fmt.Errorf("%q is a keyword of Go or C; choose another name", name),
			}
		}
	}
	if mistake := new(funcs.SyntaxError); errors.As(err, &mistake) {
		return fmt.Errorf("%w\n%s", err, pointAt(line, mistake.Column))
	}
	return err
}

// pointAt shows the part of a line around a column, with a mark under it.
func pointAt(line string, column int) string {
	const reach = 60
	shown := []rune(strings.Map(func(c rune) rune {
		if !unicode.IsPrint(c) {
			return ' '
		}
		return c
	}, line))
	from := min(max(column-1-reach, 0), len(shown))
	return fmt.Sprintf("    %s\n    %*s", string(shown[from:min(column+reach, len(shown))]), column-from, "^")
}
