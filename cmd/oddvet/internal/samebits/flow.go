package samebits

import (
	"bytes"
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ast/inspector"
	"golang.org/x/tools/go/types/typeutil"
)

// This file follows a product's value through a package, to see whether a sum can reach it unrounded. It ignores the
// order of statements, and does not tell the fields of a variable apart. So it may report too much, but not too little.

// meeting says where a value may meet a sum, as the end of a sentence. It is empty if the value meets none.
type meeting string

// These are the places to which a value cannot be followed. The compiler can, since it inlines calls and forwards stores to loads.
const (
	returned meeting = "a sum in a caller"
	stored   meeting = "a sum that reads it from memory"
	passed   meeting = "a sum in a function that it is passed to"
)

// result is one of a function's. The function is a FuncDecl or a FuncLit.
type result struct {
	function ast.Node
	index    int
}

type flow struct {
	pass         *analysis.Pass
	info         *types.Info
	uses         map[types.Object][]inspector.Cursor
	declarations map[*types.Func]*ast.FuncDecl
	namedResults map[*types.Var]result
	// Both hold variables and results: those that the present search has seen, and those that are known to meet no sum.
	seen, harmless map[any]bool
}

func newFlow(pass *analysis.Pass, root inspector.Cursor) *flow {
	f := &flow{
		pass: pass, info: pass.TypesInfo, uses: map[types.Object][]inspector.Cursor{}, declarations: map[*types.Func]*ast.FuncDecl{},
		namedResults: map[*types.Var]result{}, harmless: map[any]bool{},
	}
	nameResults := func(function ast.Node, signature types.Type) {
		for i, v := range slices.Collect(signature.(*types.Signature).Results().Variables()) {
			f.namedResults[v] = result{function, i}
		}
	}
	for c := range root.Preorder((*ast.Ident)(nil), (*ast.FuncDecl)(nil), (*ast.FuncLit)(nil)) {
		switch node := c.Node().(type) {
		case *ast.Ident:
			if object := f.info.Uses[node]; object != nil && object.Pkg() == pass.Pkg {
				f.uses[object] = append(f.uses[object], c)
			}
		case *ast.FuncDecl:
			function := f.info.Defs[node.Name].(*types.Func)
			f.declarations[function] = node
			nameResults(node, function.Type())
		case *ast.FuncLit:
			nameResults(node, f.info.TypeOf(node))
		}
	}
	return f
}

// ofProduct takes an expression, or an assignment such as x *= y.
func (f *flow) ofProduct(c inspector.Cursor) (m meeting) {
	f.seen = map[any]bool{}
	if assignment, ok := c.Node().(*ast.AssignStmt); ok {
		m = f.into(assignment.Lhs[0])
	} else {
		m = f.of(c, 0)
	}
	for place := range f.seen {
		f.harmless[place] = m == ""
	}
	return m
}

// isNew marks a variable or a result as seen, and reports whether it needs following.
func (f *flow) isNew(place any) bool {
	if f.seen[place] || f.harmless[place] {
		return false
	}
	f.seen[place] = true
	return true
}

func (f *flow) sumAt(pos token.Pos) meeting {
	return meeting(fmt.Sprint("the sum on line ", f.pass.Fset.Position(pos).Line))
}

// of follows an expression that is or holds the product. If it is a call with several results, index says which.
func (f *flow) of(c inspector.Cursor, index int) meeting {
	if t := f.info.TypeOf(c.Node().(ast.Expr)); t == nil || !holdsFloats(t) {
		return ""
	}
	parent := c.Parent()
	kind, place := c.ParentEdge()
	switch node := parent.Node().(type) {
	case *ast.ParenExpr:
		return f.of(parent, index)
	case *ast.UnaryExpr:
		if node.Op == token.AND {
			return stored
		}
		return f.of(parent, 0)
	case *ast.BinaryExpr:
		switch {
		case node.Op == token.ADD || node.Op == token.SUB:
			return f.sumAt(node.OpPos)
		case node.Op == token.MUL && isUnit(f.info, node.X), isUnit(f.info, node.Y):
			return f.of(parent, 0)
		}
	case *ast.IncDecStmt:
		return f.sumAt(node.TokPos)
	case *ast.AssignStmt:
		switch {
		case node.Tok == token.ADD_ASSIGN || node.Tok == token.SUB_ASSIGN:
			return f.sumAt(node.TokPos)
		case kind == edge.AssignStmt_Rhs && (node.Tok == token.ASSIGN || node.Tok == token.DEFINE):
			return f.into(node.Lhs[place+index])
		}
	case *ast.ValueSpec:
		return f.into(node.Names[place+index])
	case *ast.RangeStmt:
		if kind == edge.RangeStmt_X && node.Value != nil {
			return f.into(node.Value)
		}
	case *ast.ReturnStmt:
		for function := range parent.Enclosing((*ast.FuncDecl)(nil), (*ast.FuncLit)(nil)) {
			return f.ofResult(result{function.Node(), place + index})
		}
	case *ast.CallExpr:
		if kind == edge.CallExpr_Args {
			return f.ofArgument(parent, place+index)
		}
	case *ast.SelectorExpr:
		return f.ofSelected(parent)
	case *ast.IndexExpr:
		if kind == edge.IndexExpr_X {
			return f.of(parent, 0)
		}
	case *ast.KeyValueExpr:
		return f.ofElement(parent.Parent())
	case *ast.CompositeLit:
		return f.ofElement(parent)
	case *ast.SliceExpr, *ast.TypeAssertExpr:
		return stored
	}
	return ""
}

// ofElement follows a composite literal that holds the product.
func (f *flow) ofElement(literal inspector.Cursor) meeting {
	switch f.info.TypeOf(literal.Node().(ast.Expr)).Underlying().(type) {
	case *types.Struct, *types.Array:
		return f.of(literal, 0)
	case *types.Map: // which only the run-time library reads
		return ""
	}
	return stored
}

// into follows the place that the product is assigned to.
func (f *flow) into(place ast.Expr) meeting {
	switch place := ast.Unparen(place).(type) {
	case *ast.Ident:
		if place.Name == "_" {
			return ""
		}
		if v, ok := f.info.ObjectOf(place).(*types.Var); ok && v.Parent() != v.Pkg().Scope() {
			return f.ofVariable(v)
		}
	case *ast.SelectorExpr:
		if field := f.info.Selections[place]; field != nil && !field.Indirect() {
			return f.into(place.X)
		}
	case *ast.IndexExpr:
		switch f.info.TypeOf(place.X).Underlying().(type) {
		case *types.Array:
			return f.into(place.X)
		case *types.Map:
			return ""
		}
	}
	return stored
}

func (f *flow) ofVariable(v *types.Var) (m meeting) {
	if !f.isNew(v) {
		return ""
	}
	for _, use := range f.uses[v] {
		if m = f.of(use, 0); m != "" {
			return m
		}
	}
	if r, ok := f.namedResults[v]; ok {
		return f.ofResult(r)
	}
	return ""
}

// ofResult goes on in the callers, if they are all known.
func (f *flow) ofResult(r result) meeting {
	if !f.isNew(r) {
		return ""
	}
	declared, ok := r.function.(*ast.FuncDecl)
	if !ok || declared.Recv != nil || declared.Name.IsExported() {
		return returned
	}
	uses := f.uses[f.info.Defs[declared.Name]]
	if len(uses) == 0 || f.isInAnotherBuild(declared.Name.Name) {
		return returned
	}
	for _, use := range uses {
		call, isCalled := callOf(use)
		if !isCalled {
			return returned
		}
		if m := f.of(call, r.index); m != "" {
			return m
		}
	}
	return ""
}

// isInAnotherBuild reports whether a file that build constraints leave out may use a name.
func (f *flow) isInAnotherBuild(name string) bool {
	return slices.ContainsFunc(f.pass.IgnoredFiles, func(file string) bool {
		text, err := f.pass.ReadFile(file)
		return err != nil || bytes.Contains(text, []byte(name))
	})
}

// callOf returns the call that a function's name makes, if it makes one.
func callOf(function inspector.Cursor) (call inspector.Cursor, ok bool) {
	switch kind, _ := function.ParentEdge(); kind {
	case edge.ParenExpr_X, edge.IndexExpr_X, edge.IndexListExpr_X:
		return callOf(function.Parent())
	default:
		return function.Parent(), kind == edge.CallExpr_Fun
	}
}

// ofSelected follows a field of the value, or the receiver of a method.
func (f *flow) ofSelected(selector inspector.Cursor) meeting {
	selection := f.info.Selections[selector.Node().(*ast.SelectorExpr)]
	method, ok := selection.Obj().(*types.Func)
	if !ok {
		return f.of(selector, 0)
	}
	receiver := method.Origin().Signature().Recv()
	if f.declarations[method.Origin()] == nil || is[*types.Pointer](receiver.Type()) {
		return passed
	}
	return f.ofVariable(receiver)
}

func (f *flow) ofArgument(c inspector.Cursor, place int) meeting {
	call := c.Node().(*ast.CallExpr)
	if called := f.info.Types[call.Fun]; called.IsType() {
		if mayBe(called.Type, types.IsNumeric) { // a conversion rounds
			return ""
		}
		return f.of(c, 0)
	}
	switch callee := typeutil.Callee(f.info, call).(type) {
	case *types.Builtin:
		if callee.Name() == "append" {
			return stored
		}
		return f.of(c, 0)
	case *types.Func:
		if isLibrary(callee.Pkg()) {
			return f.ofLibraryArgument(c, callee.Name())
		}
		return f.ofParameter(call, callee.Origin(), place)
	}
	return passed
}

// ofLibraryArgument knows the few functions that may be inlined, and that add to an argument or return one.
func (f *flow) ofLibraryArgument(call inspector.Cursor, name string) meeting {
	switch name {
	case "Dim", "Modf":
		return passed
	case "Max", "Min", "Conj":
		return f.of(call, 0)
	}
	return ""
}

func (f *flow) ofParameter(call *ast.CallExpr, callee *types.Func, place int) meeting {
	parameters := callee.Signature().Params()
	if selector, ok := ast.Unparen(call.Fun).(*ast.SelectorExpr); ok {
		if method := f.info.Selections[selector]; method != nil && method.Kind() == types.MethodExpr {
			return passed // its receiver is among the arguments
		}
	}
	parameter := parameters.At(min(place, parameters.Len()-1))
	t, ifVariadic := parameter.Type(), meeting("")
	if callee.Signature().Variadic() && place >= parameters.Len()-1 {
		t, ifVariadic = t.Underlying().(*types.Slice).Elem(), stored
	}
	_, isGeneric := types.Unalias(t).(*types.TypeParam)
	switch declared := f.declarations[callee]; {
	case declared == nil && !isGeneric && types.IsInterface(t): // as fmt's are
		return ""
	case declared == nil:
		return passed
	default:
		return cmp.Or(ifVariadic, f.ofVariable(parameter))
	}
}
