package c

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/emit/internal/listing"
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
var macros = strings.Fields(
	"near far small hyper pascal cdecl interface complex imaginary min max major minor linux unix errno " +
		"auto char const default double float inline int long register restrict short signed static union unsigned")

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
	case kernel.Multiword:
		return global(listing.MultiwordType)
	case kernel.Tuple:
		return "void"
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
	"special_float": {"float_from"}, "special_double": {"double_from"}, "search": {"float_bits"},
	"product_error": {"float_bits", "float_from"},
	"single_root":   {"rounded", "square_root"},
	"narrow":        {"rounded", "special_float", "double_bits", "double_from"},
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
	case n.Op == kernel.Param && n.Type == kernel.Multiword:
		return "*" + e.Name(n)
	case e.Name(n) != "":
		return e.Name(n)
	case n.Op == kernel.Const && n.Name != "":
		return global(n.Name)
	case n.Op == kernel.Const:
		return e.literal(n)
	}
	return e.computed(n)
}

// argument prints one. A Multiword is passed by its address, which takes far less code than a copy.
func (e expressions) argument(n *kernel.Node) string {
	switch {
	case n.Type != kernel.Multiword:
		return e.value(n)
	case n.Op == kernel.Param:
		return e.Name(n)
	case e.Name(n) != "":
		return "&" + e.Name(n)
	}
	return private + "AT(" + e.value(n) + ")"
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
	case arithmetic && strength[outer] > 0 &&
		(strength[inner] > strength[outer] || left && strength[inner] == strength[outer]):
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
	if n.Op == kernel.NearestSum {
		return e.nearestSum(a, n.Args[1])
	}
	if waitsForNearest(n) {
		return e.unfusedSum(n)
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
		if a.Op == kernel.Sqrt && a.Args[0].Op == kernel.Convert && n.Type == kernel.F32 {
			// rounding a root twice is rounding it once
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

// nearestSum passes on the factors of a product, so that it can fuse.
func (e expressions) nearestSum(x, shift *kernel.Node) string {
	a, b := e.value(x), "1"
	if x.Op == kernel.Mul && e.Name(x) == "" {
		a, b = e.value(x.Args[0]), e.value(x.Args[1])
	}
	e.helper(e.Real + "_bits")
	return e.helper("nearest_sum", a, b, e.value(shift))
}

// isMaskedNumber reports whether a word is a number's bits and a constant mask, which need not leave their register.
func isMaskedNumber(n *kernel.Node) bool {
	return n.Op == kernel.And && n.Args[0].Op == kernel.Bits && n.Args[1].Op == kernel.Const
}

func (e expressions) call(n, a *kernel.Node) string {
	if n.Op == kernel.FromBits && e.IsFullWidth() && e.Name(a) == "" && isMaskedNumber(a) {
		e.helper(e.Real + "_from")
		e.helper(e.Real + "_bits")
		return e.helper("masked", e.value(a.Args[0].Args[0]), e.value(a.Args[1]))
	}
	args := make([]string, len(n.Args))
	for i, arg := range n.Args {
		args[i] = e.argument(arg)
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
	case kernel.MulAdd: // scalar code has only those of TwoProduct
		return e.helper("rounded_product", args[:2]...)
	case kernel.MulSub:
		return e.helper("product_error", args...)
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
	case kernel.Search:
		return e.helper("search", global(n.Table.Name), fmt.Sprint(n.Table.Rows()), args[0])
	case kernel.Invalid:
		return "!" + global(e.Known.Name) + "(" + args[0] + ")"
	case kernel.Call:
		for _, name := range n.Func.ResultNames {
			args = append(args, resultOf(name))
		}
		return e.nameOf(n.Func) + "(" + strings.Join(args, ", ") + ")"
	}
	if support := listing.Support(n); support != "" {
		switch n.Op {
		case kernel.Horner:
			args = slices.Insert(args, 0, global(n.Table.Name), fmt.Sprint(n.Table.Rows()))
		case kernel.Window:
			args = slices.Insert(args, 0, global(n.Table.Name))
		case kernel.ReadRow:
			args[0] = global(n.Table.Name) + "[" + args[0] + "]"
		}
		return global(support) + "(" + strings.Join(args, ", ") + ")"
	}
	panic(fmt.Sprintf("c: operation %d has no scalar form", n.Op))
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
		fmt.Fprintf(&text, "%s\nstatic const %s %s%s = {\n", comment(global(t.Name)+" "+t.Doc), p.typeName(t.Type),
			global(t.Name), shape)
		for _, row := range listing.Rows(t, floatSuffix(t.Type)) {
			fmt.Fprintf(&text, layout, strings.Join(row.Cells, ", "), remark(row.Note))
		}
		text.WriteString("};\n\n")
	}
	return text.String()
}
