package golang

import (
	"fmt"
	"math"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/emit/internal/listing"
	"github.com/oddmath/oddmath/internal/core/fixed"
	"github.com/oddmath/oddmath/internal/core/traits"
)

var typeNames = map[kernel.Type]string{
	kernel.Bool: "bool", kernel.U8: "Float", kernel.U16: "uint16", kernel.U32: "uint32", kernel.U64: "uint64",
	kernel.F32: "float32", kernel.F64: "float64", kernel.Mode: "Mode", kernel.Layout: "Format", fixed.Type: fixed.TypeName,
}

var precedence = map[string]int{
	"*": 5, "/": 5, "<<": 5, ">>": 5, "&": 5, "+": 4, "-": 4, "|": 4, "^": 4,
	"==": 3, "!=": 3, "<": 3, "<=": 3, ">": 3, ">=": 3, "&&": 2, "||": 1,
}

// atom is the precedence of whatever needs no parentheses.
const atom = 6

// expressions prints values as seen from one statement.
type expressions struct{ *listing.Scope }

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
	if listing.IsMultiple(n) {
		return e.multiple(a), precedence["-"]
	}
	if n.Op == kernel.NotEqual && a == n.Args[1] && a.Type == kernel.F64 {
		return jen.Qual("math", "IsNaN").Call(e.value(a)), atom
	}
	if operator := listing.Operator(n); operator != "" {
		if (n.Op == kernel.Shl || n.Op == kernel.Shr) && n.Args[1].Op != kernel.Const {
			// The mask changes nothing, but spares the compiler a test for an oversized count.
			return e.infix(a, operator, n.Args[1].Mask(uint64(n.Type.Width()-1)))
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
			return floatFunction(n.Type, "frombits").Call(floatFunction(n.Type, "bits").Call(e.value(a)).Op("&").Id(listing.Word(1<<31 - 1)))
		}
		return jen.Qual("math", "Abs").Call(e.value(a))
	case kernel.Sqrt:
		if n.Type == kernel.F32 {
			return call("sqrt32", a)
		}
		return jen.Qual("math", "Sqrt").Call(e.value(a))
	case kernel.Narrow:
		return call("narrow", a)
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
	case kernel.LowBits:
		return e.lowBits(a)
	case kernel.Lookup:
		cell := jen.Id(n.Table.Name).Index(e.value(a))
		if n.Table.Columns > 1 {
			cell.Index(jen.Lit(int(n.Value)))
		}
		return cell
	case kernel.Search:
		return jen.Id("search").Call(jen.Id(n.Table.Name).Index(jen.Empty(), jen.Empty()), e.value(a))
	case kernel.Call:
		if n.Table != nil {
			return jen.Id(n.Func.Name).Call(jen.Id(n.Table.Name).Index(jen.Empty(), jen.Empty()), e.value(a), e.value(n.Args[1]))
		}
		return call(n.Func.Name, n.Args...)
	}
	panic(fmt.Sprintf("golang: operation %d has no scalar form", n.Op))
}

func noted(code *jen.Statement, note string) {
	if note != "" {
		code.Comment(note)
	}
}

// signature says how a function's types appear to its callers.
type signature struct {
	element  kernel.Type // the type that appears as Float, or Bool if none does
	receiver bool        // whether the first parameter is the receiver
	parts    []string    // of a joint, which name its results
}

func (s signature) typeName(t kernel.Type) string {
	if t == s.element && t != kernel.Bool && !t.IsFloat() {
		return "Float"
	}
	return typeNames[t]
}

func (p *printer) statements(g *jen.Group, statements []listing.Statement, sig signature) {
	for i, s := range statements {
		e := expressions{s.Scope}
		switch {
		case s.When != nil:
			g.If(e.value(s.When)).BlockFunc(func(g *jen.Group) {
				if s.Note != "" {
					g.Comment(kernel.Capital(s.Note) + ".")
				}
				p.statements(g, s.Then, sig)
			})
		case s.Fault != "":
			g.Panic(jen.Lit(p.Package + ": " + s.Fault))
		case s.Variable == "":
			g.Return(result(e, s.Value, sig))
		case s.Value.Op == kernel.Nearest:
			e.nearest(g, s, listing.UsedAsNumber(s.Value, statements[i+1:]))
		default:
			code, _ := e.computed(s.Value)
			noted(g.Id(s.Variable).Op(":=").Add(code), s.Note)
		}
	}
}

func result(e expressions, n *kernel.Node, sig signature) *jen.Statement {
	if n.Op == listing.Several {
		return jen.ListFunc(func(g *jen.Group) {
			for i, part := range sig.parts {
				if len(n.Args) == 0 {
					g.Id(traits.Of(part).GoName).Call(jen.Id("x"))
				} else {
					g.Add(result(e, n.Args[i], sig))
				}
			}
		})
	}
	if name := sig.typeName(n.Type); name != typeNames[n.Type] {
		if n.Op == kernel.Convert {
			n = n.Args[0]
		}
		return jen.Id(name).Call(e.value(n))
	}
	return e.value(n)
}

// function prints a function of the graph.
func (p *printer) function(file *jen.File, f *kernel.Func, name, doc string, sig signature) {
	comment(file.Group, doc)
	scope := listing.NewScope(unchanged, f.Params...)
	var params []jen.Code
	var prologue []jen.Code
	for i, param := range f.Params {
		declared := jen.Id(param.Name)
		if i+1 == len(f.Params) || f.Params[i+1].Type != param.Type {
			declared.Id(sig.typeName(param.Type))
		}
		params = append(params, declared)
		if sig.typeName(param.Type) == "Float" && param.Type == kernel.U32 {
			// Narrower patterns are converted by the graph itself.
			prologue = append(prologue, jen.Id(scope.Declare(param, "pattern")).Op(":=").Uint32().Call(jen.Id(param.Name)))
		}
	}
	head := file.Func()
	if sig.receiver {
		head, params = head.Params(params[0]), params[1:]
	}
	results := sig.typeName(f.Body.Result.Type)
	if sig.parts != nil {
		results = fmt.Sprintf("(%s %s)", strings.Join(sig.parts, ", "), sig.typeName(sig.element))
	}
	head.Id(name).Params(params...).Id(results).BlockFunc(func(g *jen.Group) {
		for _, line := range prologue {
			g.Add(line)
		}
		p.statements(g, listing.Statements(f.Body, scope), sig)
	})
	file.Line()
}

func comment(g *jen.Group, text string) {
	for _, line := range listing.Wrap(text) {
		if line == "" || strings.HasPrefix(line, "\t") {
			g.Comment("//" + line)
		} else {
			g.Comment("// " + line)
		}
	}
}

func constants(file *jen.File, nodes []*kernel.Node) {
	if len(nodes) == 0 {
		return
	}
	file.Const().DefsFunc(func(g *jen.Group) {
		for _, n := range nodes {
			noted(g.Id(n.Name).Op("=").Add(literal(n)), n.Note)
		}
	})
	file.Line()
}

func tables(file *jen.File, all []*kernel.Table) {
	for _, t := range all {
		comment(file.Group, t.Name+" "+t.Doc)
		shape := jen.Index(jen.Lit(t.Rows()))
		if t.Columns > 1 {
			shape.Index(jen.Lit(t.Columns))
		}
		file.Var().Id(t.Name).Op("=").Add(shape).Id(typeNames[t.Type]).BlockFunc(func(g *jen.Group) {
			for _, row := range listing.Rows(t, "") {
				cells := jen.ListFunc(func(g *jen.Group) {
					for _, cell := range row.Cells {
						if cell == listing.HexFloat(math.Copysign(0, -1)) { // as a Go constant, that is +0
							g.Add(floatFunction(t.Type, "frombits").Call(jen.Lit(1).Op("<<").Lit(t.Type.Width() - 1)))
						} else {
							g.Id(cell)
						}
					}
				})
				if t.Columns > 1 {
					cells = jen.Values(cells)
				}
				noted(g.Add(cells).Op(","), row.Note)
			}
		})
		file.Line()
	}
}
