package c

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/emit/internal/listing"
	"github.com/oddmath/oddmath/internal/core/fixed"
)

var capital = regexp.MustCompile(`[A-Z]`)

// snake turns a name of the graph into a C identifier.
func snake(name string) string {
	return capital.ReplaceAllStringFunc(name, func(letter string) string { return "_" + strings.ToLower(letter) })
}

// private starts each name at file scope that is not public. Print replaces it with the prefix,
// so that several libraries can share a translation unit.
const private = "@"

func global(name string) string { return private + snake(name) }

// macros are lower-case words that common system headers define.
var macros = strings.Fields("near far small hyper pascal cdecl interface complex imaginary min max major minor linux unix errno")

func local(name string) string {
	if name = snake(name); slices.Contains(macros, name) {
		return name + "_"
	}
	return name
}

func comment(text string) string {
	lines := listing.Wrap(text)
	for i := 1; i < len(lines); i++ {
		lines[i] = strings.TrimRight("   "+strings.ReplaceAll(lines[i], "\t", "    "), " ")
	}
	return "/* " + strings.Join(lines, "\n") + " */"
}

func remark(note string) string {
	if note == "" {
		return ""
	}
	return " /* " + note + " */"
}

func (p *printer) typeName(t kernel.Type) string {
	switch t {
	case kernel.Bool:
		return "int"
	case kernel.F32:
		return "float"
	case kernel.F64:
		return "double"
	case kernel.Mode:
		return p.Prefix + "mode"
	case kernel.Layout:
		return p.Prefix + "format"
	case fixed.Type:
		return global(fixed.TypeName)
	}
	return fmt.Sprintf("uint%d_t", t.Width())
}

// floatSuffix marks a double as long, since -fsingle-precision-constant would take a plain one for
// a float. Its conversion to double is exact.
func floatSuffix(t kernel.Type) string {
	if t == kernel.F32 {
		return "f"
	}
	return "L"
}

func floatLiteral(t kernel.Type, v float64) string {
	switch {
	case t == kernel.F32:
		return listing.Float(v) + floatSuffix(t)
	case kernel.F32.Nearest(v) == v:
		return listing.Float(v)
	}
	return "(double)" + listing.Float(v) + floatSuffix(t)
}

func (p *printer) literal(n *kernel.Node) string {
	switch {
	case n.Type == kernel.Bool:
		return fmt.Sprint(n.Value & 1)
	case !n.Type.IsFloat():
		if text := listing.Word(n.Value); strings.HasPrefix(text, "0x") {
			return text + "u"
		}
		return listing.Word(n.Value)
	case listing.Ordinary(n):
		return floatLiteral(n.Type, n.Type.Decode(n.Value))
	}
	return p.helper("special_"+p.typeName(n.Type), fmt.Sprintf("%#xu", n.Value))
}

// helperNeeds lists the support functions that each calls.
var helperNeeds = map[string][]string{
	"special_float": {"float_from"}, "special_double": {"double_from"}, "search": {"float_bits"}, "single_root": {"rounded", "square_root"},
	"narrow": {"rounded", "special_float", "double_bits", "double_from"},
}

// helper returns a call of a support function, and has it printed.
func (p *printer) helper(name string, args ...string) string {
	p.Helpers[name] = true
	for _, needed := range helperNeeds[name] {
		p.helper(needed)
	}
	return private + name + "(" + strings.Join(args, ", ") + ")"
}

// expressions prints values as seen from one statement.
type expressions struct {
	*printer
	*listing.Scope
}

func (e expressions) value(n *kernel.Node) string {
	switch {
	case e.Name(n) != "":
		return e.Name(n)
	case n.Op == kernel.Const && n.Name != "":
		return global(n.Name)
	case n.Op == kernel.Const:
		return e.literal(n)
	}
	return e.computed(n)
}

// strength ranks arithmetic operators. The others, whose order few remember, always get parentheses.
var strength = map[string]int{"*": 3, "/": 3, "+": 2, "-": 2}

// operand prints a value for use beside an operator.
func (e expressions) operand(n *kernel.Node, outer string, left bool) string {
	inner, text := listing.Operator(n), e.value(n)
	if e.Name(n) != "" || inner == "" && n.Op != kernel.Select && n.Op != kernel.NoneOf {
		return text
	}
	arithmetic, logical := strength[inner] > 0, outer == "&&" || outer == "||" || outer == "?"
	switch {
	case inner == outer && left && outer != "==" && outer != "!=":
	case arithmetic && strength[outer] > 0 && (strength[inner] > strength[outer] || left && strength[inner] == strength[outer]):
	case arithmetic && slices.Contains([]string{"<", "<=", ">", ">=", "==", "!=", "?"}, outer):
	case logical && n.Type == kernel.Bool && n.Op != kernel.And && n.Op != kernel.Or && n.Op != kernel.Select:
	default:
		return "(" + text + ")"
	}
	return text
}

// sized prints an integer constant with its full width, where a bare int would overflow.
func (e expressions) sized(n *kernel.Node, outer string) string {
	if n.Op == kernel.Const && n.Name == "" && !n.Type.IsFloat() && n.Type != kernel.Bool {
		return fmt.Sprintf("UINT%d_C(%s)", n.Type.Width(), listing.Word(n.Value))
	}
	return e.operand(n, outer, outer != "?")
}

func (e expressions) infix(left *kernel.Node, operator string, right *kernel.Node) string {
	first := e.operand(left, operator, true)
	if operator == "<<" || operator == ">>" {
		first = e.sized(left, operator)
	}
	return first + " " + operator + " " + e.operand(right, operator, false)
}

func (e expressions) cast(t string, n *kernel.Node) string {
	return "(" + t + ")" + e.operand(n, "", false)
}

func (e expressions) computed(n *kernel.Node) string {
	a := n.Args[0]
	if listing.IsMultiple(n) {
		return e.multiple(a)
	}
	if waitsForNearest(n) {
		return e.unfusedSum(n)
	}
	if e.endsInLaterProduct(n) {
		return e.infix(n.Args[1], "+", a)
	}
	if operator := listing.Operator(n); operator != "" {
		return e.infix(a, operator, n.Args[1])
	}
	if comparison := listing.Negated(n); comparison != "" {
		return "!(" + e.infix(a, comparison, n.Args[1]) + ")"
	}
	switch n.Op {
	case kernel.NoneOf:
		return "(" + e.infix(a, "&", n.Args[1]) + ") == 0"
	case kernel.Not:
		return "!" + e.operand(a, "", false)
	case kernel.Select:
		return e.operand(a, "?", false) + " ? " + e.sized(n.Args[1], "?") + " : " + e.sized(n.Args[2], "?")
	case kernel.Convert:
		if a.Type == kernel.Layout {
			return e.value(a)
		}
		if a.Op == kernel.Sqrt && a.Args[0].Op == kernel.Convert && n.Type == kernel.F32 { // rounding a root twice is rounding it once
			return e.helper("single_root", e.value(a.Args[0].Args[0]))
		}
		if n.Type == kernel.F32 {
			return e.helper("rounded", e.value(a))
		}
		return e.cast(e.typeName(n.Type), a)
	case kernel.ToFloat:
		return "(" + e.typeName(n.Type) + ")" + e.cast(fmt.Sprintf("int%d_t", a.Type.Width()), a)
	case kernel.Lookup:
		if n.Table.Columns > 1 {
			return fmt.Sprintf("%s[%s][%d]", global(n.Table.Name), e.value(a), n.Value)
		}
		return fmt.Sprintf("%s[%s]", global(n.Table.Name), e.value(a))
	}
	return e.call(n, a)
}

func (e expressions) call(n, a *kernel.Node) string {
	args := make([]string, len(n.Args))
	for i, arg := range n.Args {
		args[i] = e.value(arg)
	}
	switch n.Op {
	case kernel.Abs:
		e.helper(e.Real + "_from")
		e.helper(e.Real + "_bits")
		return e.helper("absolute", args...)
	case kernel.Sqrt:
		return e.helper("square_root", args...)
	case kernel.Narrow:
		return e.helper("narrow", args...)
	case kernel.Min, kernel.Max:
		name, comparison := "min_", "<"
		if n.Op == kernel.Max {
			name, comparison = "max_", ">"
		}
		name += strings.TrimSuffix(e.typeName(n.Type), "_t")
		e.Choosers[name] = chooser{e.typeName(n.Type), comparison}
		return e.helper(name, args...)
	case kernel.Bits:
		return e.helper(e.typeName(a.Type)+"_bits", args...)
	case kernel.FromBits:
		return e.helper(e.typeName(n.Type)+"_from", args...)
	case kernel.LowBits:
		return e.lowBits(a)
	case kernel.Search:
		return e.helper("search", global(n.Table.Name), fmt.Sprint(n.Table.Rows()), args[0])
	case kernel.Invalid:
		return "!" + global(e.Known.Name) + "(" + args[0] + ")"
	case kernel.Call:
		if n.Table != nil {
			args = slices.Insert(args, 0, global(n.Table.Name), fmt.Sprint(n.Table.Rows()))
		}
		return global(n.Func.Name) + "(" + strings.Join(args, ", ") + ")"
	}
	panic(fmt.Sprintf("c: operation %d has no scalar form", n.Op))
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
		declared, passed = append(declared, name(param.Type)+" "+local(param.Name)), append(passed, local(param.Name))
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
	return fmt.Sprintf("@BODY %s %s(%s)%s@ENTRY(%[1]s, %[5]s, %[2]s, (%[3]s), (%[6]s))\n", result, name, parameters, p.body(e.Func), e.name, arguments)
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
	return text + p.statements(listing.Statements(f.Body, listing.NewScope(local, f.Params...)), "    ") + "}\n"
}

func (p *printer) statements(statements []listing.Statement, indent string) string {
	var text strings.Builder
	for i, s := range statements {
		e := expressions{p, s.Scope}
		switch {
		case s.When != nil:
			condition := e.value(s.When)
			if indent == "    " {
				condition = "@UNLIKELY(" + condition + ")"
			}
			if inner := p.statements(s.Then, indent+"    "); strings.Count(inner, "\n") == 1 {
				fmt.Fprintf(&text, "%sif (%s)%s\n%s", indent, condition, remark(s.Note), inner)
			} else {
				fmt.Fprintf(&text, "%sif (%s) {%s\n%s%[1]s}\n", indent, condition, remark(s.Note), inner)
			}
		case s.Value.Op == listing.Several:
			text.WriteString(e.stores(s.Value, indent))
		case s.Variable == "":
			fmt.Fprintf(&text, "%sreturn %s;\n", indent, e.value(s.Value))
		case s.Value.Op == kernel.Nearest:
			text.WriteString(e.nearest(s, indent, statements[i+1:]))
		default:
			fmt.Fprintf(&text, "%sconst %s %s = %s;%s\n", indent, p.typeName(s.Value.Type), s.Variable, e.computed(s.Value), remark(s.Note))
		}
	}
	return text.String()
}

func (p *printer) constants(nodes []*kernel.Node) string {
	var text strings.Builder
	for _, n := range nodes {
		value := strings.TrimPrefix(p.literal(n), "(double)")
		fmt.Fprintf(&text, "static const %s %s = %s;%s\n", p.typeName(n.Type), global(n.Name), value, remark(n.Note))
	}
	if len(nodes) > 0 {
		text.WriteString("\n")
	}
	return text.String()
}

func (p *printer) tables(all []*kernel.Table) string {
	var text strings.Builder
	for _, t := range all {
		shape, layout := fmt.Sprintf("[%d]", t.Rows()), "    %s,%s\n"
		if t.Columns > 1 {
			shape, layout = fmt.Sprintf("%s[%d]", shape, t.Columns), "    {%s},%s\n"
		}
		fmt.Fprintf(&text, "%s\nstatic const %s %s%s = {\n", comment(global(t.Name)+" "+t.Doc), p.typeName(t.Type), global(t.Name), shape)
		for _, row := range listing.Rows(t, floatSuffix(t.Type)) {
			fmt.Fprintf(&text, layout, strings.Join(row.Cells, ", "), remark(row.Note))
		}
		text.WriteString("};\n\n")
	}
	return text.String()
}
