package samebits

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
)

// This file reports the library functions whose results differ between platforms.

const math32Path = "github.com/chewxy/math32"

// sameEverywhere are the functions of math, math/cmplx and math32 that are exact, round once, or read a table. Any other
// has assembly on some platform, or products that may be fused.
var sameEverywhere = strings.Fields(`Abs Ceil Conj Copysign Dim FMA Float32bits Float32frombits Float64bits Float64frombits Floor Frexp
	Ilogb Inf IsInf IsNaN Ldexp Logb Max Min Mod Modf NaN Nextafter Nextafter32 Pow10 Remainder Round RoundToEven Signbit Sqrt Trunc`)

// isEmitted recognises a package of ours under any name, even math32's.
func isEmitted(p *types.Package) bool {
	return p.Scope().Lookup("Mode") != nil && p.Scope().Lookup("ToNearestAway") != nil
}

// isLibrary reports whether ofLibraryArgument knows what a package does with its arguments.
func isLibrary(p *types.Package) bool {
	return p != nil && (slices.Contains([]string{"math", "math/cmplx", "strconv", math32Path}, p.Path()) || isEmitted(p))
}

func differs(function *types.Func) bool {
	switch name, p := function.Name(), function.Pkg(); {
	case p == nil || !function.Exported():
		return false
	case p.Path() == "math/cmplx":
		return name == "Abs" || name == "Sqrt" || !slices.Contains(sameEverywhere, name)
	default:
		return (p.Path() == "math" || p.Path() == math32Path && !isEmitted(p)) && !slices.Contains(sameEverywhere, name)
	}
}

// counterpart returns the import path and the usual name of the emitted package that has a function, or "".
func (ours *replacements) counterpart(function *types.Func) (path, name string) {
	target, path, name := funcs.Target{Format: format.Float64, Arith: kernel.F64}, string(ours.float64), "oddmath64"
	if function.Pkg().Path() == math32Path {
		target.Format, path, name = format.Float32, string(ours.float32), "oddmath"
	}
	has := slices.ContainsFunc(funcs.CatalogueFor(target), func(f *funcs.Function) bool { return f.GoName == function.Name() })
	if !has || function.Pkg().Path() == "math/cmplx" {
		return "", ""
	}
	return path, name
}

// checkFunctions takes every use, since a function value is called sooner or later.
func (f *file) checkFunctions(ours *replacements) {
	for c := range f.cursor.Preorder((*ast.Ident)(nil)) {
		function, ok := f.TypesInfo.Uses[c.Node().(*ast.Ident)].(*types.Func)
		if !ok || function.Pkg() == f.Pkg || !differs(function) {
			continue
		}
		use := c.Node()
		if selector, isQualified := c.Parent().Node().(*ast.SelectorExpr); isQualified {
			use = selector
		}
		found := finding{
			at: use.Pos(), category: "function", remedy: "oddmath lacks it",
			danger: function.Pkg().Name() + "." + function.Name() + " differs between platforms",
		}
		if path, name := ours.counterpart(function); path != "" {
			name, found.edits = f.imported(path, name, use.Pos())
			call := name + "." + function.Name()
			found.remedy, found.edits = "call "+call, append(found.edits, replace(use.Pos(), use.End(), call))
			if use == c.Node() {
				found.edits = append(found.edits, f.dropDotImport(function.Pkg(), ours)...)
			}
		}
		f.report(found)
	}
}

// dropDotImport removes one that the file's fixes leave unused. The driver does that for every other kind of import.
func (f *file) dropDotImport(p *types.Package, ours *replacements) []analysis.TextEdit {
	for c := range f.cursor.Preorder((*ast.Ident)(nil)) {
		object := f.TypesInfo.Uses[c.Node().(*ast.Ident)]
		if object == nil || object.Pkg() != p {
			continue
		}
		function, ok := object.(*types.Func)
		if !ok || !differs(function) || f.silenced[f.line(c.Node().Pos())] {
			return nil
		}
		if path, _ := ours.counterpart(function); path == "" {
			return nil
		}
	}
	for c := range f.cursor.Preorder((*ast.ImportSpec)(nil)) {
		spec := c.Node().(*ast.ImportSpec)
		if spec.Name == nil || spec.Name.Name != "." || pathOf(spec) != p.Path() {
			continue
		}
		if declaration := c.Parent().Node().(*ast.GenDecl); !declaration.Lparen.IsValid() {
			return []analysis.TextEdit{replace(declaration.Pos(), declaration.End(), "")}
		}
		return []analysis.TextEdit{replace(spec.Pos(), spec.End(), "")}
	}
	return nil
}
