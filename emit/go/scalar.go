package golang

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/emit/internal/listing"
)

var typeNames = map[kernel.Type]string{
	kernel.Bool: "bool", kernel.U8: "Float", kernel.U16: "uint16", kernel.U32: "uint32", kernel.U64: "uint64",
	kernel.F32: "float32", kernel.F64: "float64", kernel.Mode: "Mode", kernel.Layout: "Format",
	kernel.Multiword: listing.MultiwordType,
}

var precedence = map[string]int{
	"*": 5, "/": 5, "<<": 5, ">>": 5, "&": 5, "+": 4, "-": 4, "|": 4, "^": 4,
	"==": 3, "!=": 3, "<": 3, "<=": 3, ">": 3, ">=": 3, "&&": 2, "||": 1,
}

// atom is the precedence of whatever needs no parentheses.
const atom = 6

// expressions prints values as seen from one statement.
type expressions struct {
	*listing.Scope
	// public holds the name of each entry point that has been printed.
	public map[*kernel.Func]string
}

func floatFunction(t kernel.Type, suffix string) *jen.Statement {
	return jen.Qual("math", fmt.Sprintf("Float%d%s", t.Width(), suffix))
}

func literal(n *kernel.Node) *jen.Statement {
	switch {
	case n.Type == kernel.Bool:
		return jen.Lit(n.Value != 0)
	case !n.Type.IsFloat():
		return jen.Id(listing.Word(n.Value))
	case listing.Ordinary(n):
		return jen.Id(listing.Float(n.Type.Decode(n.Value)))
	case n.Type == kernel.F64 && math.IsInf(n.Type.Decode(n.Value), 0):
		return jen.Qual("math", "Inf").Call(jen.Lit(int(math.Copysign(1, n.Type.Decode(n.Value)))))
	}
	return floatFunction(n.Type, "frombits").Call(jen.Id(fmt.Sprintf("%#x", n.Value)))
}

// typed prints a value where an untyped constant would take the wrong type.
func (e expressions) typed(n *kernel.Node, above int) *jen.Statement {
	if n.Op == kernel.Const && (!n.Type.IsFloat() || listing.Ordinary(n)) {
		return jen.Id(typeNames[n.Type]).Call(e.value(n))
	}
	return e.within(n, above)
}

func (e expressions) value(n *kernel.Node) *jen.Statement { return e.within(n, 0) }

// within prints a value, in parentheses unless it binds more tightly than the given precedence.
func (e expressions) within(n *kernel.Node, above int) *jen.Statement {
	switch {
	case e.Name(n) != "":
		return jen.Id(e.Name(n))
	case n.Op == kernel.Const && n.Name != "":
		return jen.Id(n.Name)
	case n.Op == kernel.Const:
		return literal(n)
	}
	code, binds := e.computed(n)
	if binds <= above {
		return jen.Parens(code)
	}
	return code
}

func (e expressions) infix(left *kernel.Node, operator string, right *kernel.Node) (*jen.Statement, int) {
	binds := precedence[operator]
	first := e.within(left, binds-1)
	if operator == "<<" || operator == ">>" {
		first = e.typed(left, binds)
	} else if inner := listing.Operator(left); inner != operator && strings.ContainsAny(inner+operator, "|^") {
		first = e.within(left, binds) // Go ranks these with + and -, which few readers expect
	}
	return first.Op(operator).Add(e.within(right, binds)), binds
}

func (e expressions) computed(n *kernel.Node) (*jen.Statement, int) {
	a := n.Args[0]
	if n.Op == kernel.NotEqual && a == n.Args[1] && a.Type == kernel.F64 {
		return jen.Qual("math", "IsNaN").Call(e.value(a)), atom
	}
	if operator := listing.Operator(n); operator != "" {
		if (n.Op == kernel.Shl || n.Op == kernel.Shr) && n.Args[1].Op != kernel.Const {
			// The mask changes nothing, but spares the compiler a test for an oversized count.
			count := e.within(n.Args[1], precedence["&"]-1).Op("&").Lit(n.Type.Width() - 1)
			return e.typed(a, precedence[operator]).Op(operator).Parens(count), precedence[operator]
		}
		return e.infix(a, operator, n.Args[1])
	}
	if comparison := listing.Negated(n); comparison != "" {
		code, _ := e.infix(a, comparison, n.Args[1])
		return jen.Op("!").Parens(code), atom
	}
	switch n.Op {
	case kernel.NoneOf:
		code, _ := e.infix(a, "&", n.Args[1])
		return code.Op("==").Lit(0), precedence["=="]
	case kernel.Invalid:
		return e.value(a).Dot("code").Op("==").Lit(0), precedence["=="]
	}
	return e.primary(n, a), atom
}

func (e expressions) primary(n, a *kernel.Node) *jen.Statement {
	call := func(name string, args ...*kernel.Node) *jen.Statement {
		return jen.Id(name).CallFunc(func(g *jen.Group) {
			for _, arg := range args {
				g.Add(e.value(arg))
			}
		})
	}
	switch n.Op {
	case kernel.Not:
		return jen.Op("!").Add(e.within(a, atom-1))
	case kernel.Abs:
		if n.Type == kernel.F32 {
			return floatFunction(n.Type, "frombits").
				Call(floatFunction(n.Type, "bits").Call(e.value(a)).Op("&").Id(listing.Word(1<<31 - 1)))
		}
		return jen.Qual("math", "Abs").Call(e.value(a))
	case kernel.Sqrt:
		if n.Type == kernel.F32 {
			return call("sqrt32", a)
		}
		return jen.Qual("math", "Sqrt").Call(e.value(a))
	case kernel.Narrow:
		return call("narrow", a)
	case kernel.MulAdd: // scalar code has only those of TwoProduct
		product, _ := e.infix(a, "*", n.Args[1])
		return jen.Id(typeNames[n.Type]).Call(product)
	case kernel.MulSub:
		return call("productError", n.Args...)
	case kernel.Min:
		return call("min", n.Args...)
	case kernel.Max:
		return call("max", n.Args...)
	case kernel.Select:
		if n.Args[1].Op == kernel.Const && n.Args[2].Op == kernel.Const {
			return call("pick["+typeNames[n.Type]+"]", n.Args...)
		}
		return call("pick", n.Args...)
	case kernel.Bits:
		return floatFunction(a.Type, "bits").Call(e.value(a))
	case kernel.FromBits:
		return floatFunction(n.Type, "frombits").Call(e.value(a))
	case kernel.Convert:
		if a.Type == kernel.Layout {
			return e.value(a).Dot("code")
		}
		return call(typeNames[n.Type], a)
	case kernel.ToFloat:
		return jen.Id(typeNames[n.Type]).Call(call(fmt.Sprint("int", a.Type.Width()), a))
	case kernel.Lookup:
		cell := jen.Id(n.Table.Name).Index(e.value(a))
		if n.Table.Columns > 1 {
			cell.Index(jen.Lit(int(n.Value)))
		}
		return cell
	case kernel.Search:
		return jen.Id("search").Call(jen.Id(n.Table.Name).Index(jen.Empty(), jen.Empty()), e.value(a))
	case kernel.Call:
		if e.takesElements(n.Func) { // the caller's own parameters, as they were declared
			return jen.Id(cmp.Or(e.public[n.Func], n.Func.Name)).CallFunc(func(g *jen.Group) {
				for _, arg := range n.Args {
					g.Id(arg.Name)
				}
			})
		}
		return call(n.Func.Name, n.Args...)
	case kernel.ReadRow:
		return jen.Id(listing.MultiwordType).Call(jen.Id(n.Table.Name).Index(e.value(a)))
	case kernel.Horner, kernel.Window:
		return jen.Id(listing.Support(n)).Call(jen.Id(n.Table.Name).Index(jen.Empty(), jen.Empty()), e.value(a))
	}
	if support := listing.Support(n); support != "" {
		return call(support, n.Args...)
	}
	panic(fmt.Sprintf("golang: operation %d has no scalar form", n.Op))
}

// takesElements reports whether a function's signature has the type Float in the place of patterns.
func (e expressions) takesElements(f *kernel.Func) bool {
	return e.public[f] != "" || f.ResultNames != nil
}
