package samebits

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ast/inspector"
	"golang.org/x/tools/go/types/typeutil"
)

// This file reports products and quotients.

func (f *file) checkArithmetic(flow *flow) {
	for c := range f.cursor.Preorder((*ast.BinaryExpr)(nil), (*ast.AssignStmt)(nil), (*ast.CallExpr)(nil)) {
		switch node := c.Node().(type) {
		case *ast.BinaryExpr:
			if f.TypesInfo.Types[node].Value == nil && (node.Op == token.MUL || node.Op == token.QUO) {
				f.checkOperation(flow, c, node.OpPos, node.Op == token.QUO, node.X, node.Y)
			}
		case *ast.AssignStmt:
			if node.Tok == token.MUL_ASSIGN || node.Tok == token.QUO_ASSIGN {
				f.checkOperation(flow, c, node.TokPos, node.Tok == token.QUO_ASSIGN, node.Lhs[0], node.Rhs[0])
			}
		case *ast.CallExpr:
			// It is small enough to be inlined, and returns the product of two table entries.
			if callee := typeutil.StaticCallee(f.TypesInfo, node); callee != nil && callee.FullName() == "math.Pow10" {
				f.checkProduct(flow, c, node.Pos(), "the product in math.Pow10", f.TypesInfo.TypeOf(node))
			}
		}
	}
}

func (f *file) checkOperation(flow *flow, c inspector.Cursor, at token.Pos, divides bool, x, y ast.Expr) {
	t := f.TypesInfo.TypeOf(x)
	if mayBe(t, types.IsComplex) {
		operation := map[bool]string{false: "multiplication", true: "division"}[divides]
		f.report(finding{
			at: at, category: "complex", danger: "complex " + operation + " may fuse its products",
			remedy: "write it out in real and imaginary parts",
		})
	}
	switch {
	case !mayBe(t, types.IsFloat), isUnit(f.TypesInfo, y):
	case !divides && !isUnit(f.TypesInfo, x):
		f.checkProduct(flow, c, at, "product", t)
	case divides && isPowerOfTwo(f.TypesInfo, y):
		f.checkProduct(flow, c, at, "quotient by a power of two is a product, and", t)
	}
}

func (f *file) checkProduct(flow *flow, c inspector.Cursor, at token.Pos, subject string, t types.Type) {
	sum := flow.ofProduct(c)
	if sum == "" {
		return
	}
	found := finding{at: at, category: "fused", danger: subject + " may be fused with " + string(sum)}
	name, imports, ok := f.spell(t, at)
	assignment, isAssignment := c.Node().(*ast.AssignStmt)
	switch found.remedy = "round it with " + name + "(...)"; {
	case !ok:
		found.remedy = "it needs a conversion to " + name + ", which cannot be named here"
	case !isAssignment:
		found.edits = slices.Concat(imports, converted(c, name))
	case f.hasEffects(assignment.Lhs[0]):
		found.remedy = "write it as x = " + name + "(x * y), without repeating the call or receive on the left"
	default:
		found.edits = slices.Concat(imports, f.convertedAssignment(assignment, name))
	}
	f.report(found)
}

// converted puts an expression in a conversion, which reuses any parentheses around it.
func converted(c inspector.Cursor, typeName string) []analysis.TextEdit {
	if parentheses, ok := c.Parent().Node().(*ast.ParenExpr); ok {
		return []analysis.TextEdit{replace(parentheses.Lparen, parentheses.Lparen+1, " "+typeName+"(")}
	}
	return []analysis.TextEdit{insert(c.Node().Pos(), typeName+"("), insert(c.Node().End(), ")")}
}

// convertedAssignment turns x *= y into x = T(x * y). It leaves the text of y alone, which may get fixes of its own.
func (f *file) convertedAssignment(a *ast.AssignStmt, typeName string) []analysis.TextEdit {
	opening, closing := "= "+typeName+"("+f.text(a.Lhs[0].Pos(), a.Lhs[0].End())+" "+a.Tok.String()[:1], ")"
	if _, ok := a.Rhs[0].(*ast.BinaryExpr); ok {
		opening, closing = opening+" (", "))"
	}
	return []analysis.TextEdit{replace(a.TokPos, a.TokPos+2, opening), insert(a.End(), closing)}
}

// hasEffects reports whether evaluating an expression twice may differ from evaluating it once.
func (f *file) hasEffects(e ast.Expr) bool {
	for node := range ast.Preorder(e) {
		switch node := node.(type) {
		case *ast.UnaryExpr:
			if node.Op == token.ARROW {
				return true
			}
		case *ast.CallExpr:
			builtin, _ := typeutil.Callee(f.TypesInfo, node).(*types.Builtin)
			if !f.TypesInfo.Types[node.Fun].IsType() && (builtin == nil || builtin.Name() == "copy") {
				return true
			}
		}
	}
	return false
}
