package c

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/emit/internal/listing"
)

// This file prints scalar functions, statement by statement.

// entry is a public function.
type entry struct {
	*kernel.Func
	name, doc string
	elements  bool // whether it takes or returns the target's elements
}

// section returns the declarations of some entries, and their definitions after all that they need.
func (p *printer) section(internal []*kernel.Func, extraDoc string, entries ...entry) (declarations []string,
	definitions string) {
	all := slices.Clone(internal)
	for _, e := range entries {
		all = append(all, e.Func)
	}
	section := p.plan.Section(all...)
	var text strings.Builder
	text.WriteString(p.constants(section.Constants) + p.tables(section.Tables))
	var parts []string
	for _, f := range section.Funcs {
		if f.Name == "" {
			continue
		}
		if f.Reports && p.reports {
			parts = append(parts, p.reporter(f))
			continue
		}
		if f == internal[len(internal)-1] {
			parts = append(parts, p.private(f, extraDoc))
		} else {
			parts = append(parts, p.private(f, ""))
		}
	}
	for _, e := range entries {
		p.public[e.Func] = e.name
		declarations = append(declarations, comment(e.doc)+"\n"+p.prototype(e)+";")
		if gainsByFMA(e.Func) {
			parts = append(parts, p.dispatched(e))
		} else {
			parts = append(parts, "@ALIGNED "+p.prototype(e)+p.body(e.Func))
		}
	}
	return declarations, text.String() + strings.Join(parts, "\n")
}

// private returns the definition of a function that is no entry point.
func (p *printer) private(f *kernel.Func, extraDoc string) string {
	storage := "static inline "
	if f.Cold {
		storage = "static @OUT_OF_LINE "
	}
	return comment(global(f.Name)+" "+f.Doc+extraDoc) + "\n" + storage + p.prototype(entry{Func: f, name: global(f.Name)}) + p.body(f)
}

// gainsByFMA reports whether a function has both a floating-point product and a sum of its own.
func gainsByFMA(f *kernel.Func) bool {
	has := map[kernel.Op]bool{}
	kernel.Walk(func(n *kernel.Node) { has[n.Op] = has[n.Op] || n.Type.IsFloat() }, f.Body.Roots()...)
	return has[kernel.Mul] && (has[kernel.Add] || has[kernel.Sub])
}

func (p *printer) signature(e entry) (result, parameters, arguments string) {
	name := func(t kernel.Type) string {
		if e.elements && t == p.Job.Element {
			return p.Element
		}
		return p.typeName(t)
	}
	var declared, passed []string
	for _, param := range e.Params {
		spelled := name(param.Type) + " "
		if param.Type == kernel.Multiword {
			spelled = "const " + spelled + "*"
		}
		declared, passed = append(declared, spelled+local(param.Name)), append(passed, local(param.Name))
	}
	for _, part := range e.ResultNames {
		declared, passed = append(declared, p.Element+" *"+resultOf(part)), append(passed, resultOf(part))
	}
	return name(e.Body.Result.Type), strings.Join(declared, ", "), strings.Join(passed, ", ")
}

func (p *printer) prototype(e entry) string {
	result, parameters, _ := p.signature(e)
	return fmt.Sprintf("%s %s(%s)", result, e.name, parameters)
}

// dispatched defines an entry point whose body is also compiled for AVX and FMA.
func (p *printer) dispatched(e entry) string {
	p.Dispatches = true
	result, parameters, arguments := p.signature(e)
	name := p.bodyName(e.name)
	macro := "@ENTRY(" + result + ","
	if e.ResultNames != nil {
		macro = "@FORMS(void, ,"
	}
	return fmt.Sprintf("@ALWAYS_INLINE %s %s(%s)%s%s %s, %[2]s, (%[3]s), (%[7]s))\n", result, name, parameters, p.body(e.Func),
		macro, e.name, arguments)
}

func (p *printer) bodyName(public string) string {
	return private + strings.TrimPrefix(strings.TrimPrefix(public, p.Prefix), private) + "_body"
}

func (p *printer) body(f *kernel.Func) string {
	text := "\n{\n"
	for _, param := range f.Params {
		if param.Type.IsFloat() {
			text += fmt.Sprintf("    @ANY_VALUE(%s, %s);\n", p.typeName(param.Type), local(param.Name))
		}
	}
	return text + p.statements(f, listing.Statements(f.Body, listing.NewScope(local, f.Params...)), "    ") + "}\n"
}

func (p *printer) statements(f *kernel.Func, statements []listing.Statement, indent string) string {
	var text strings.Builder
	for _, s := range statements {
		e := expressions{p, s.Scope}
		switch {
		case s.When != nil:
			condition := e.value(s.When)
			if indent == "    " {
				condition = "@UNLIKELY(" + condition + ")"
			}
			if inner := p.statements(f, s.Then, indent+"    "); strings.Count(inner, "\n") == 1 {
				fmt.Fprintf(&text, "%sif (%s)%s\n%s", indent, condition, remark(s.Note), inner)
			} else {
				fmt.Fprintf(&text, "%sif (%s) {%s\n%s%[1]s}\n", indent, condition, remark(s.Note), inner)
			}
		case s.Value.Type == kernel.Tuple:
			text.WriteString(e.stores(f, s.Value, indent))
		case s.Variable == "":
			fmt.Fprintf(&text, "%sreturn %s;\n", indent, e.value(s.Value))
		default:
			fmt.Fprintf(&text, "%sconst %s %s = %s;%s\n", indent, p.typeName(s.Value.Type), s.Variable,
				e.computed(s.Value), remark(s.Note))
		}
	}
	return text.String()
}

// nameOf returns what a call spells a function as.
func (p *printer) nameOf(f *kernel.Func) string { return cmp.Or(p.public[f], global(f.Name)) }

// resultOf names the parameter that takes one of several results.
func resultOf(part string) string { return part + "_x" }

// stores ends a way through a function of several results.
func (e expressions) stores(f *kernel.Func, results *kernel.Node, indent string) string {
	var text strings.Builder
	if results.Op == kernel.Call {
		fmt.Fprintf(&text, "%s%s;\n", indent, e.value(results))
	} else {
		for i, result := range results.Args {
			fmt.Fprintf(&text, "%s*%s = %s;\n", indent, resultOf(f.ResultNames[i]), e.value(result))
		}
	}
	if indent != "    " {
		text.WriteString(indent + "return;\n")
	}
	return text.String()
}
