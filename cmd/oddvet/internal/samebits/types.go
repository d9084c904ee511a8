package samebits

import (
	"go/ast"
	"go/constant"
	"go/types"
	"math"
	"slices"
)

// mayBe reports whether a type is a basic one of some kinds, or is a type parameter that allows one.
func mayBe(t types.Type, kinds types.BasicInfo) bool {
	if t == nil {
		return false
	}
	if parameter, ok := types.Unalias(t).(*types.TypeParam); ok {
		return allows(parameter.Constraint(), kinds)
	}
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&kinds != 0
}

// allows is mayBe for a constraint, or a part of one.
func allows(constraint types.Type, kinds types.BasicInfo) bool {
	switch set := constraint.Underlying().(type) {
	case *types.Interface:
		return !slices.ContainsFunc(slices.Collect(set.EmbeddedTypes()), func(part types.Type) bool { return !allows(part, kinds) })
	case *types.Union:
		return slices.ContainsFunc(slices.Collect(set.Terms()), func(term *types.Term) bool { return allows(term.Type(), kinds) })
	}
	return mayBe(constraint, kinds)
}

// holdsFloats reports whether a copy of a value may copy a float.
func holdsFloats(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(t.Fields()), func(field *types.Var) bool { return holdsFloats(field.Type()) })
	case *types.Array:
		return holdsFloats(t.Elem())
	case *types.Interface, *types.Tuple:
		return true
	}
	return mayBe(t, types.IsFloat|types.IsComplex)
}

// is reports whether a type's underlying type is of some sort.
func is[Sort types.Type](t types.Type) bool {
	_, ok := t.Underlying().(Sort)
	return ok
}

// magnitude returns that of a real constant, and NaN for any other expression.
func magnitude(info *types.Info, e ast.Expr) float64 {
	if value := info.Types[e].Value; value != nil && constant.ToFloat(value).Kind() == constant.Float {
		v, _ := constant.Float64Val(constant.ToFloat(value))
		return math.Abs(v)
	}
	return math.NaN()
}

// isUnit reports whether an expression is the constant 1 or -1. The compiler leaves out a product or a quotient by it.
func isUnit(info *types.Info, e ast.Expr) bool { return magnitude(info, e) == 1 }

// isPowerOfTwo reports whether an expression is such a constant. The compiler turns a quotient by it into a product.
func isPowerOfTwo(info *types.Info, e ast.Expr) bool {
	fraction, _ := math.Frexp(magnitude(info, e))
	return fraction == 0.5
}
