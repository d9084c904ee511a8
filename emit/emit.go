// Package emit holds what the back ends have in common with their callers.
package emit

import (
	"fmt"
	"strings"

	"github.com/oddmath/oddmath/core/corpus"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/prose"
)

// Job is a library to print, and the names to print it under. Package and Prefix are identifiers.
type Job struct {
	*library.Library
	Package, Prefix string
	// Module, if not empty, is the path of a Go module that holds just the package.
	Module string
	// Checks holds, for each function, a few known results for the self-test to carry with it.
	Checks map[string][]corpus.Case
	// Checks64 takes its place in a float64 library.
	Checks64 map[string][]corpus.Case64
}

// SpecialCases returns the indented list of a function's special cases, under the given name.
func SpecialCases(f *library.Function, name string) string {
	var text strings.Builder
	for _, line := range prose.SpecialValues(f.Function) {
		fmt.Fprintf(&text, "\n\t%s%s", name, line)
	}
	return text.String()
}

// Provenance describes a function's size and its worst input, for the comment above its kernel.
func Provenance(f *library.Function) string {
	if f.Target.IsFullWidth() {
		return fmt.Sprintf("Its tables take %d bytes.", f.TableBytes())
	}
	if f.Certifier() == funcs.ByBound { // which has no exceptions
		return fmt.Sprintf("Tables take %d bytes.", f.TableBytes())
	}
	text := fmt.Sprintf("Tables and exceptions take %d bytes.", f.TableBytes())
	if len(f.Record.Hardest) > 0 {
		text += fmt.Sprintf(" The hardest input to round is %v.", float32(f.Record.Hardest[0]))
	}
	return text
}

// Show returns the value of a pattern, for a comment.
func (j *Job) Show(pattern uint32) string { return fmt.Sprint(float32(j.Format.Value(pattern))) }

// Print returns how an example prints an element: a number if it is one, otherwise its pattern.
func (j *Job) Print(pattern uint32) string {
	if j.Native() {
		return j.Show(pattern)
	}
	return fmt.Sprintf("%#x", pattern)
}
