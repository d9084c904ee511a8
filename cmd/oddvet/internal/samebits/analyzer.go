// Package samebits is oddvet's analyser.
package samebits

import (
	"go/ast"
	"go/token"
	"strings"

	"golang.org/x/mod/module"
	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/passes/inspect"
	"golang.org/x/tools/go/ast/inspector"
)

const doc = `report what can give a program other bits on another platform

It reports float products that the compiler may fuse with a sum, functions of
math, math/cmplx and math32 whose results differ between platforms, and complex
products and quotients. With -fix it rounds each product by a conversion, and
calls oddmath where that has the function.

The comment //oddvet:ignore silences its own line, or the next if it stands alone.`

// importPath is a flag that takes only a valid one.
type importPath string

func (p *importPath) String() string { return string(*p) }

func (p *importPath) Set(text string) error {
	*p = importPath(text)
	return module.CheckImportPath(text)
}

// replacements are the emitted packages that fixes call.
type replacements struct{ float64, float32 importPath }

// NewAnalyzer returns the analyser, with flags of its own.
func NewAnalyzer() *analysis.Analyzer {
	ours := &replacements{"github.com/oddmath/oddmath/out/float64/go/oddmath64", "github.com/oddmath/oddmath/out/go/oddmath"}
	a := &analysis.Analyzer{
		Name: "oddvet", Doc: doc, Requires: []*analysis.Analyzer{inspect.Analyzer},
		Run: func(pass *analysis.Pass) (any, error) { return nil, run(pass, ours) },
	}
	a.Flags.Var(&ours.float64, "math", "the import `path` of the float64 package, which fixes call in place of math")
	a.Flags.Var(&ours.float32, "math32", "the import `path` of the float32 package, which fixes call in place of math32")
	return a
}

func run(pass *analysis.Pass, ours *replacements) error {
	if isStandard(pass) { // a pattern such as "all" must never rewrite Go's own source
		return nil
	}
	root := pass.ResultOf[inspect.Analyzer].(*inspector.Inspector).Root()
	flow := newFlow(pass, root)
	for cursor := range root.Children() {
		syntax := cursor.Node().(*ast.File)
		if ast.IsGenerated(syntax) {
			continue
		}
		source, err := pass.ReadFile(pass.Fset.File(syntax.FileStart).Name())
		if err != nil {
			return err
		}
		f := &file{Pass: pass, cursor: cursor, syntax: syntax, source: source, lines: pass.Fset.File(syntax.FileStart)}
		f.findSilenced()
		f.checkArithmetic(flow)
		f.checkFunctions(ours)
	}
	return nil
}

func isStandard(pass *analysis.Pass) bool {
	first, _, _ := strings.Cut(pass.Pkg.Path(), "/")
	return (pass.Module == nil || pass.Module.Path == "") && !strings.Contains(first, ".") && first != "command-line-arguments"
}

// file is one that is being checked.
type file struct {
	*analysis.Pass
	cursor   inspector.Cursor
	syntax   *ast.File
	source   []byte
	lines    *token.File
	silenced map[int]bool // by line
}

func (f *file) text(from, to token.Pos) string {
	return string(f.source[f.lines.Offset(from):f.lines.Offset(to)])
}

// line takes no notice of line directives.
func (f *file) line(pos token.Pos) int { return f.lines.PositionFor(pos, false).Line }

func (f *file) findSilenced() {
	f.silenced = map[int]bool{}
	for _, group := range f.syntax.Comments {
		for _, comment := range group.List {
			if words := strings.Fields(strings.Trim(comment.Text, "/*")); len(words) == 0 || words[0] != "oddvet:ignore" {
				continue
			}
			line := f.line(comment.Pos())
			if strings.TrimSpace(f.text(f.lines.LineStart(line), comment.Pos())) == "" {
				line++
			}
			f.silenced[line] = true
		}
	}
}

// isCached reports whether the file is in the module cache, which every build on the machine shares.
func (f *file) isCached() bool {
	return f.Module != nil && f.Module.Version != "" && strings.Contains(f.lines.Name(), "@"+f.Module.Version)
}

// finding is a report. It has either edits, or else advice.
type finding struct {
	at               token.Pos
	category, danger string
	remedy           string
	edits            []analysis.TextEdit
}

func (f *file) report(found finding) {
	if f.silenced[f.line(found.at)] {
		return
	}
	d := analysis.Diagnostic{Pos: found.at, Category: found.category}
	switch {
	case found.edits == nil:
		d.Message = found.danger + "; no automatic fix: " + found.remedy
	case f.isCached():
		d.Message = found.danger + "; no automatic fix: the file is in the module cache, so vendor its module first"
	default:
		d.Message = found.danger + "; " + found.remedy
		d.SuggestedFixes = []analysis.SuggestedFix{{Message: found.remedy, TextEdits: found.edits}}
	}
	f.Report(d)
}

func replace(from, to token.Pos, text string) analysis.TextEdit {
	return analysis.TextEdit{Pos: from, End: to, NewText: []byte(text)}
}

func insert(at token.Pos, text string) analysis.TextEdit { return replace(at, at, text) }
