package c

import (
	"fmt"
	"strings"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/emit/internal/isa"
	"github.com/oddmath/oddmath/emit/internal/listing"
)

// loopPrinter prints one vector kernel.
type loopPrinter struct {
	dialect
	isa.Schedule
	set   isa.Set
	scope *listing.Scope
	uses  map[*kernel.Node]int
	// before holds the constants and tables, which are set up ahead of the loop.
	before strings.Builder
}

// longExpression is the length at which a nameless value gets a line of its own.
const longExpression = 56

func printLoop(function, element string, set isa.Set, s isa.Schedule) string {
	p := &loopPrinter{dialect: newDialect(set, s.Lane, s.Element), Schedule: s, set: set, scope: listing.NewScope(local), uses: map[*kernel.Node]int{}}
	for _, reserved := range []string{"dst", "src", "n", "i", "hardLanes", "ahead"} {
		p.scope.Declare(&kernel.Node{}, reserved)
	}
	for _, n := range s.All() {
		for _, arg := range n.Args {
			p.uses[arg]++
		}
	}
	for _, root := range s.Results() {
		p.uses[root] += 2
	}

	var body strings.Builder
	line := func(depth int, format string, args ...any) {
		fmt.Fprintf(&body, strings.Repeat("    ", depth)+format+"\n", args...)
	}
	compute := func(depth int, nodes []*kernel.Node) {
		for _, n := range nodes {
			if text := p.computed(n); n.Name != "" || n == n.Origin() && (p.uses[n] > 1 || len(text) > longExpression) {
				line(depth, "const %s %s = %s;%s", p.types[classOf(n.Type)], p.scope.Declare(n, nameFor(n)), text, remark(n.Note))
			}
		}
	}
	loaded, lanes := p.types[classOf(s.Loaded.Type)], set.Lanes(s.Lane)
	line(1, "%s ahead = %s;", loaded, p.fill(p.loads[s.Element], "src"))
	line(1, "size_t i = 0;")
	line(1, "for (; i < n; i += %d) {", lanes)
	line(2, "const %s %s = ahead;", loaded, p.scope.Declare(s.Loaded, nameFor(s.Loaded)))
	line(2, "if (!@UNLIKELY(i + %d >= n))", lanes)
	line(3, "ahead = %s;", p.fill(p.loads[s.Element], fmt.Sprint("src + i + ", lanes)))
	compute(2, s.Main)
	line(2, "if (@UNLIKELY(%s)) {", p.fill(p.any, p.value(s.Unusual[0]), p.value(s.Unusual[1])))
	compute(3, s.Rest)
	if s.Hard.Is(0) {
		p.before.WriteString("    (void)hard_lanes;\n")
	} else {
		line(3, "if (@UNLIKELY(%s)) {", p.fill(p.any, p.value(s.AnyHard[0]), p.value(s.AnyHard[1])))
		compute(4, s.Last)
		line(4, "%s;", p.fill(p.stores[s.Element], "dst + i", p.value(s.Full)))
		line(4, "*hard_lanes = %s;", p.fill(p.laneBits, p.value(s.Hard)))
		line(4, "break;")
		line(3, "}")
	}
	line(3, "%s;", p.fill(p.stores[s.Element], "dst + i", p.value(s.Blended)))
	line(2, "} else {")
	line(3, "%s;", p.fill(p.stores[s.Element], "dst + i", p.value(s.Quick)))
	line(2, "}")
	line(1, "}")
	if p.leave != "" {
		line(1, "%s", p.leave)
	}
	name := private + function + "_" + set.Name
	return fmt.Sprintf("static %ssize_t %s(%s *dst, const %[3]s *src, size_t n, unsigned *hard_lanes)\n{\n%s%s    return i;\n}\nenum { %[2]s_lanes = %[6]d };\n",
		p.attribute, name, element, p.before.String(), body.String(), lanes)
}

// nameFor names a value for what it is, if the description gave it no name.
func nameFor(n *kernel.Node) string {
	switch {
	case n.Name != "":
		return n.Name
	case n.Type == kernel.Bool:
		return "test"
	case n.Op == kernel.Lookup:
		return "entry"
	case n.Op == kernel.Select:
		return "chosen"
	case n.Type.IsFloat():
		return "partial"
	}
	return "bits"
}

func (p *loopPrinter) literal(t kernel.Type, bits uint64) string {
	if t.IsFloat() {
		return floatLiteral(t, t.Decode(bits))
	}
	return listing.Word(bits) + "u"
}

func (p *loopPrinter) value(n *kernel.Node) string {
	switch {
	case p.scope.Name(n) != "":
		return p.scope.Name(n)
	case n.Op != kernel.Const:
		return p.computed(n)
	case n.Type.IsFloat() && !listing.Ordinary(n):
		return p.fill(p.forms[form{kernel.FromBits, words}], p.fill(p.splats[words], p.literal(kernel.U64, n.Value)))
	}
	text := p.fill(p.splats[classOf(n.Type)], p.literal(n.Type, n.Value))
	if n.Name == "" {
		return text
	}
	fmt.Fprintf(&p.before, "    const %s %s = %s;%s\n", p.types[classOf(n.Type)], p.scope.Declare(n, n.Name), text, remark(n.Note))
	return p.scope.Name(n)
}

func (p *loopPrinter) computed(n *kernel.Node) string {
	if n.Op == kernel.Lookup {
		return p.permute(n)
	}
	key, operands := form{n.Op, classOf(n.Args[0].Type)}, make([]string, len(n.Args))
	for i, arg := range n.Args {
		operands[i] = p.value(arg)
	}
	switch n.Op {
	case kernel.Select:
		key.class = classOf(n.Type)
	case kernel.Shl, kernel.Shr:
		operands[1] = fmt.Sprint(n.Args[1].Value)
	}
	if p.forms[key] == "" {
		panic(fmt.Sprintf("c: operation %d has no form in %s", n.Op, p.set.Name))
	}
	return p.fill(p.forms[key], operands...)
}

// permute reads a table that fills one register, or two of AVX-512.
func (p *loopPrinter) permute(n *kernel.Node) string {
	lanes, name := p.set.Lanes(p.Lane), snake(n.Table.Name)
	if n.Table.Columns > 1 {
		name += fmt.Sprint("_", n.Value)
	}
	column := isa.Column(n, lanes)
	suffix, load, element := "$W", "$Mloadu_$I", fmt.Sprintf("uint%d_t", n.Type.Width())
	if n.Type.IsFloat() {
		suffix, load, element = "$F", "$Mloadu_$F", map[kernel.Type]string{kernel.F64: "double", kernel.F32: "float"}[n.Type]
	}
	if declaration := fmt.Sprintf("    static const %s %s_lanes[%d] = {\n", element, name, len(column)); !strings.Contains(p.before.String(), declaration) {
		p.before.WriteString(declaration)
		for _, row := range listing.Rows(&kernel.Table{Type: n.Type, Columns: 1, Cells: column}, floatSuffix(n.Type)) {
			fmt.Fprintf(&p.before, "        %s,\n", strings.Join(row.Cells, ", "))
		}
		p.before.WriteString("    };\n")
		for half, end := range []string{"low", "high"}[:len(column)/lanes] {
			fmt.Fprintf(&p.before, "    const %s %s_%s = %s(%[2]s_lanes + %[5]d);\n", p.types[classOf(n.Type)], name, end, p.fill(load), half*lanes)
		}
	}
	if p.set == isa.AVX2 {
		return p.fill("$Mpermutevar8x32_"+suffix+"($2, $1)", p.value(n.Args[0]), name+"_low")
	}
	if len(column) == lanes {
		return p.fill("$Mpermutexvar_"+suffix+"($1, $2)", p.value(n.Args[0]), name+"_low")
	}
	return p.fill("$Mpermutex2var_"+suffix+"($2, $1, $3)", p.value(n.Args[0]), name+"_low", name+"_high")
}
