package samebits

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"path"
	"strconv"
	"strings"

	"golang.org/x/tools/go/analysis"
)

// This file finds what a fix may call a type or a package, at a place where other names may hide theirs.

// lookUp returns what a name means at a place, or nil.
func (f *file) lookUp(name string, at token.Pos) types.Object {
	_, object := f.TypesInfo.Scopes[f.syntax].Innermost(at).LookupParent(name, at)
	return object
}

func pathOf(spec *ast.ImportSpec) string {
	text, _ := strconv.Unquote(spec.Path.Value) // the file has been parsed
	return text
}

// imported returns a package's name at a place, and the edit that imports it, if the file lacks that.
func (f *file) imported(importPath, name string, at token.Pos) (string, []analysis.TextEdit) {
	for _, spec := range f.syntax.Imports {
		if known := f.TypesInfo.PkgNameOf(spec); pathOf(spec) == importPath && known != nil && f.lookUp(known.Name(), at) == known {
			return known.Name(), nil
		}
	}
	for f.lookUp(name, at) != nil {
		name += "_"
	}
	spec := strconv.Quote(importPath)
	if name != path.Base(importPath) {
		spec = name + " " + spec
	}
	after := f.syntax.Name.End()
	for _, declaration := range f.syntax.Decls {
		imports, ok := declaration.(*ast.GenDecl)
		if !ok || imports.Tok != token.IMPORT {
			break
		}
		if after = imports.End(); imports.Rparen.IsValid() {
			return name, []analysis.TextEdit{insert(imports.Rparen, fmt.Sprintf("\n\t%s\n", spec))}
		}
	}
	if next := f.line(after) + 1; next <= f.lines.LineCount() { // past any comment at the end of the line
		after = f.lines.LineStart(next)
	}
	return name, []analysis.TextEdit{insert(after, fmt.Sprintf("\nimport %s\n", spec))}
}

// mayImport applies the rule for internal packages.
func (f *file) mayImport(p *types.Package) bool {
	i := strings.LastIndex("/"+p.Path()+"/", "/internal/")
	return i < 0 || i > 0 && strings.HasPrefix(strings.TrimSuffix(f.Pkg.Path(), "_test")+"/", p.Path()[:i])
}

// spell returns a type's name at a place, and the edits that import what it needs. It reports false if the type has none there.
func (f *file) spell(t types.Type, at token.Pos) (name string, imports []analysis.TextEdit, ok bool) {
	var object types.Object
	var arguments *types.TypeList
	switch t := t.(type) {
	case *types.Basic:
		object = types.Universe.Lookup(t.Name())
	case *types.TypeParam:
		object = t.Obj()
	case *types.Named:
		object, arguments = t.Obj(), t.TypeArgs()
	case *types.Alias:
		if t.TypeArgs().Len() > 0 || f.lookUp(t.Obj().Name(), at) != t.Obj() {
			return f.spell(t.Rhs(), at)
		}
		object = t.Obj()
	default:
		return t.String(), nil, false
	}
	switch name = object.Name(); {
	case f.lookUp(name, at) == object:
	case object.Exported() && object.Pkg() != f.Pkg && object.Parent() == object.Pkg().Scope() && f.mayImport(object.Pkg()):
		name, imports = f.imported(object.Pkg().Path(), object.Pkg().Name(), at)
		name += "." + object.Name()
	default:
		return types.TypeString(t, (*types.Package).Name), nil, false
	}
	var spelled []string
	for argument := range arguments.Types() {
		text, more, ok := f.spell(argument, at)
		if !ok {
			return types.TypeString(t, (*types.Package).Name), nil, false
		}
		spelled, imports = append(spelled, text), append(imports, more...)
	}
	if spelled != nil {
		name += "[" + strings.Join(spelled, ", ") + "]"
	}
	return name, imports, true
}
