package golang

import (
	"fmt"
	"math"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/emit/internal/listing"
)

// This file prints scalar functions, statement by statement, and their constants and tables.

func noted(code *jen.Statement, note string) {
	if note != "" {
		code.Comment(note)
	}
}

// signature says how a function's types appear to its callers.
type signature struct {
	element  kernel.Type // the type that appears as Float, or Bool if none does
	receiver bool        // whether the first parameter is the receiver
}

func (s signature) typeName(t kernel.Type) string {
	if t == s.element && t != kernel.Bool && !t.IsFloat() {
		return "Float"
	}
	return typeNames[t]
}

func (p *printer) statements(g *jen.Group, statements []listing.Statement, sig signature) {
	for _, s := range statements {
		e := expressions{s.Scope, p.public}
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
		default:
			code, _ := e.computed(s.Value)
			noted(g.Id(s.Variable).Op(":=").Add(code), s.Note)
		}
	}
}

func result(e expressions, n *kernel.Node, sig signature) *jen.Statement {
	if n.Op == kernel.Results {
		return jen.ListFunc(func(g *jen.Group) {
			for _, one := range n.Args {
				g.Add(result(e, one, sig))
			}
		})
	}
	if n.Op == kernel.Call && e.takesElements(n.Func) {
		return e.value(n)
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
	if f.Name == "" {
		p.public[f] = name
	}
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
		if sig.typeName(param.Type) == "Float" && param.Type == kernel.U32 && !f.Cold {
			// Narrower patterns are converted by the graph itself, and a cold function only passes its own on.
			prologue = append(prologue, jen.Id(scope.Declare(param, "pattern")).Op(":=").Uint32().Call(jen.Id(param.Name)))
		}
		if p.IsFullWidth() && param.Type.IsFloat() && sig.element.IsFloat() && !f.Cold {
			prologue = append(prologue, jen.Id(param.Name).Op("=").Id(typeNames[p.Arith]).Call(jen.Id(param.Name)).
				Comment("if this is inlined, no product of the caller's may be fused into it"))
		}
	}
	head := file.Func()
	if sig.receiver {
		head, params = head.Params(params[0]), params[1:]
	}
	results := sig.typeName(f.Body.Result.Type)
	if f.ResultNames != nil {
		results = fmt.Sprintf("(%s %s)", strings.Join(f.ResultNames, ", "), sig.typeName(sig.element))
	}
	head.Id(name).Params(params...).Id(results).BlockFunc(func(g *jen.Group) {
		for _, line := range prologue {
			g.Add(line)
		}
		p.statements(g, listing.Statements(f.Body, scope), sig)
	})
	file.Line()
}

// settings prints a function whose results are the words of an array.
func (p *printer) settings(file *jen.File, f *kernel.Func) {
	statements := listing.Statements(f.Body, listing.NewScope(unchanged, f.Params...))
	last, words := statements[len(statements)-1], jen.Index(jen.Lit(len(f.ResultNames))).Uint32()
	comment(file.Group, f.Name+" "+f.Doc)
	file.Func().Id(f.Name).ParamsFunc(func(g *jen.Group) {
		for _, param := range f.Params {
			g.Id(param.Name).Id(typeNames[param.Type])
		}
	}).Add(words).BlockFunc(func(g *jen.Group) {
		p.statements(g, statements[:len(statements)-1], signature{})
		g.Return(words.Clone().BlockFunc(func(g *jen.Group) {
			for i, word := range last.Value.Args {
				noted(g.Add(expressions{last.Scope, p.public}.value(word)).Op(","), f.ResultNames[i])
			}
		}))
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
