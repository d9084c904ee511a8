package c

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/emit/internal/isa"
	"github.com/oddmath/oddmath/emit/internal/listing"
)

// loopPrinter prints one vector kernel. Each variable is an array, with an entry for each vector of a block.
type loopPrinter struct {
	dialect
	isa.Schedule
	scope *listing.Scope
	uses  map[*kernel.Node]int
	// firstUser is the first step that reads each value.
	firstUser map[*kernel.Node]*kernel.Node
	// before holds the constants and tables, which are set up ahead of the loop.
	before, body strings.Builder
}

// longExpression is the length at which a nameless value gets a line of its own.
const longExpression = 40

func newLoopPrinter(s isa.Schedule) *loopPrinter {
	p := &loopPrinter{
		dialect: newDialect(s.Set, s.Lane), Schedule: s, scope: listing.NewScope(local),
		uses: map[*kernel.Node]int{}, firstUser: map[*kernel.Node]*kernel.Node{},
	}
	for _, reserved := range []string{"dst", "src", "second", "n", "i", "j", "block", "lanes", "marks", "marked",
		"special", "specialAhead", "ahead", "bits", "to", "from", "settings"} {
		p.scope.Declare(&kernel.Node{}, reserved)
	}
	steps := slices.Concat(s.Turn.Test, s.Turn.Main, s.Usual.Steps, s.Special.Steps)
	if s.Prologue != nil {
		steps = slices.Concat(steps, s.Prologue.Test, s.Prologue.Main)
	}
	for _, n := range steps {
		for _, arg := range n.Args {
			p.uses[arg]++
			p.firstUser[arg] = cmp.Or(p.firstUser[arg], n)
		}
	}
	for _, carry := range s.Carried {
		p.firstUser[carry.From] = cmp.Or(p.firstUser[carry.From], carry.To)
	}
	p.uses[s.Usual.Hard]++
	p.uses[s.Special.Hard]++
	return p
}

// printLoop returns a kernel.
func printLoop(name, element string, s isa.Schedule) string {
	p := newLoopPrinter(s)
	if s.Prologue != nil {
		p.start(1, *s.Prologue, "", "special")
	}
	p.line(1, "for (size_t i = 0; i < n; i += block) {")
	if s.Prologue != nil {
		p.line(2, "const size_t ahead = i + block < n ? i + block : i; /* the next block, which this turn starts */")
		p.start(2, s.Turn, " + ahead", "special_ahead")
	} else {
		p.start(2, s.Turn, " + i", "special")
	}
	p.line(2, "%s bits = %s;", p.fill(p.gathered), p.fill(p.none))
	if s.Branches() {
		p.line(2, "if (@UNLIKELY(%s)) {", p.fill(p.any, "special"))
		p.end(3, s.Special)
		p.line(2, "} else {")
		p.end(3, s.Usual)
		p.line(2, "}")
	} else {
		p.end(2, s.Usual)
	}
	p.line(2, "marked |= @mark(marks + i / 8, %s, block);", p.fill(p.laneBits, "bits"))
	if s.Prologue != nil {
		p.line(2, "special = special_ahead;")
	}
	for _, carry := range s.Carried {
		p.line(2, "@EACH(%s = %s);", p.value(carry.To), p.value(carry.From))
	}
	p.line(1, "}")
	if p.leave != "" {
		p.line(1, "%s", p.leave)
	}
	return fmt.Sprintf("enum { %[2]s_block = %[7]d };\nstatic %[1]sint %[2]s(%[3]s *dst, const %[3]s *src, "+
		"%[8]ssize_t n, uint8_t *marks)\n"+
		"{\n    enum { lanes = %[4]d, block = %[2]s_block };\n%[5]s    uint64_t marked = 0;\n%[6]s    return marked "+
		"!= 0;\n}\n",
		p.attribute, name, element, s.Set.Lanes(s.Lane), p.before.String(), p.body.String(), s.Block(),
		strings.Repeat("const "+element+" *second, ", s.Arguments()-1)+strings.Repeat(element+" *second, ", s.Results()-1))
}

// printKernels returns a function's kernels for an instruction set.
func printKernels(function, element string, s isa.Schedule) string {
	name, short := private+function+"_"+s.Set.Name, private+function+"_short"
	switch text := printLoop(name, element, s); {
	case s.Set != isa.AVX2:
		return text
	case s.IsShort():
		return text + fmt.Sprintf("static @%s_kernel *const %s = %s;\n", kindOf(s), short, name)
	default:
		return text + "\n/* The same for a short tail. */\n" + printLoop(short, element, s.Short())
	}
}

// kindOf starts the name of a kernel's type.
func kindOf(s isa.Schedule) string {
	switch {
	case s.Results() > 1:
		return "combined"
	case s.Arguments() > 1:
		return "binary"
	}
	return "vector"
}

// line gives the macros their number of vectors.
func (p *loopPrinter) line(depth int, format string, args ...any) {
	ways := fmt.Sprint(p.Ways, "(")
	format = strings.NewReplacer("@EACH(", "@EACH"+ways, "@LET(", "@LET"+ways).Replace(format)
	fmt.Fprintf(&p.body, strings.Repeat("    ", depth)+format+"\n", args...)
}

func (p *loopPrinter) declare(depth int, n *kernel.Node, text string) {
	p.line(depth, "@LET(%s, %s, %s);%s", p.types[classOf(n.Type)], p.scope.Declare(n, p.nameFor(n)), text, remark(n.Note))
}

// start takes the offset of the block, and the variable that is to say whether it is special.
func (p *loopPrinter) start(depth int, s isa.Start, block, special string) {
	for i, loaded := range s.Loaded {
		p.declare(depth, loaded, p.fill(p.loads[p.Element], []string{"src", "second"}[i]+block+" + j * lanes"))
	}
	p.compute(depth, s.Test)
	if p.Branches() {
		p.line(depth, "%s %s = %s;", p.fill(p.gathered), special, p.fill(p.none))
	}
	for _, outside := range s.Outside {
		p.line(depth, "@EACH(%s);", p.fill(p.gatherAny, special, p.value(outside)))
	}
	p.compute(depth, s.Main)
}

func (p *loopPrinter) compute(depth int, nodes []*kernel.Node) {
	for _, n := range nodes {
		carried := slices.ContainsFunc(p.Carried, func(c isa.Carry) bool { return n == c.From || n == c.To })
		if text := p.computed(n); n.Name != "" || carried ||
			n == n.Origin() && (p.uses[n] > 1 || len(text) > longExpression) {
			p.declare(depth, n, text)
		}
	}
}

func (p *loopPrinter) end(depth int, e isa.Ending) {
	p.compute(depth, e.Steps)
	for i, stored := range e.Stored {
		p.line(depth, "@EACH(%s);",
			p.fill(p.stores[p.Written], []string{"dst", "second"}[i]+" + i + j * lanes", p.value(stored)))
	}
	if !e.Hard.Is(0) {
		p.line(depth, "@EACH(%s);", p.fill(p.gatherBits, "bits", p.value(e.Hard)))
	}
}

// nameFor names a value that the description has not, for the named value that it goes into and for what it is.
func (p *loopPrinter) nameFor(n *kernel.Node) string {
	if n.Name != "" {
		return n.Name
	}
	owner := n
	for owner.Name == "" && p.firstUser[owner] != nil {
		owner = p.firstUser[owner]
	}
	whole, kind := cmp.Or(owner.Name, "result"), "Bits"
	switch {
	case n.Type == kernel.Bool:
		whole, kind = cmp.Or(owner.Name, "lane"), "Test"
	case n.Table != nil:
		kind = "Entry"
	case n.Op == kernel.Select:
		kind = "Choice"
	case n.Type.IsFloat():
		kind = "Term"
	}
	if strings.HasSuffix(whole, kind) {
		kind = "Part"
	}
	return whole + kind
}

func (p *loopPrinter) literal(t kernel.Type, bits uint64) string {
	if t.IsFloat() {
		return floatLiteral(t, t.Decode(bits))
	}
	return listing.Word(bits) + "u"
}

func (p *loopPrinter) value(n *kernel.Node) string {
	place, isSetting := n.SettingPlace()
	switch {
	case p.scope.Name(n) != "" && !n.IsInvariant():
		return p.scope.Name(n) + "[j]"
	case p.scope.Name(n) != "":
		return p.scope.Name(n)
	case isSetting:
		return p.hoisted(n, p.fill(p.splats[words], fmt.Sprintf("settings[%d]", place)))
	case n.Op != kernel.Const:
		return p.computed(n)
	case n.Type.IsFloat() && !listing.Ordinary(n):
		return p.fill(p.forms[form{kernel.FromBits, words}], p.fill(p.splats[words], p.literal(kernel.U64, n.Value)))
	}
	text := p.fill(p.splats[classOf(n.Type)], p.literal(n.Type, n.Value))
	if n.Name == "" {
		return text
	}
	return p.hoisted(n, text)
}

// hoisted declares a value before the loop, and returns its name.
func (p *loopPrinter) hoisted(n *kernel.Node, text string) string {
	fmt.Fprintf(&p.before, "    const %s %s = %s;%s\n", p.types[classOf(n.Type)], p.scope.Declare(n, n.Name), text,
		remark(n.Note))
	return p.scope.Name(n)
}

func (p *loopPrinter) computed(n *kernel.Node) string {
	if p.Set.Gathers(n) {
		return fmt.Sprintf("@gather_%s(%s, %d, %d, %s)", p.Set.Name, global(n.Table.Name), n.Table.Columns, n.Value, p.value(n.Args[0]))
	}
	if n.Table != nil {
		return p.permute(n)
	}
	key, operands := form{n.Op, classOf(n.Args[0].Type)}, make([]string, len(n.Args))
	for i, arg := range n.Args {
		operands[i] = p.value(arg)
	}
	switch {
	case n.Op == kernel.Select:
		key.class = classOf(n.Type)
	case n.ShiftsByConstant():
		operands[1] = fmt.Sprint(n.Args[1].Value)
	case p.byLane[n.Op] != "":
		return p.fill(p.byLane[n.Op], operands...)
	}
	if p.forms[key] == "" {
		panic(fmt.Sprintf("c: operation %d has no form in %s", n.Op, p.Set.Name))
	}
	return p.fill(p.forms[key], operands...)
}

// permute reads a table that fills one register of AVX2, or at most two of another set.
func (p *loopPrinter) permute(n *kernel.Node) string {
	lanes, name := p.Set.Lanes(p.Lane), snake(n.Table.Name)
	if n.Table.Columns > 1 {
		name += fmt.Sprint("_", n.Value)
	}
	column := isa.Column(n, lanes)
	suffix, load, element := "$W", "$Mloadu_$I", fmt.Sprintf("uint%d_t", n.Type.Width())
	if n.Type.IsFloat() {
		suffix = "$F"
		load = "$Mloadu_$F"
		element = map[kernel.Type]string{kernel.F64: "double", kernel.F32: "float"}[n.Type]
	}
	if declaration := fmt.Sprintf("    static const %s %s_lanes[%d] = {\n", element, name,
		len(column)); !strings.Contains(p.before.String(), declaration) {
		p.before.WriteString(declaration)
		for _, row := range listing.Rows(&kernel.Table{Type: n.Type, Columns: 1, Cells: column}, floatSuffix(n.Type)) {
			fmt.Fprintf(&p.before, "        %s,\n", strings.Join(row.Cells, ", "))
		}
		p.before.WriteString("    };\n")
		for half, end := range []string{"low", "high"}[:len(column)/lanes] {
			if p.Set != isa.NEON {
				fmt.Fprintf(&p.before, "    const %s %s_%s = %s(%[2]s_lanes + %[5]d);\n", p.types[classOf(n.Type)],
					name, end, p.fill(load), half*lanes)
			}
		}
	}
	if p.Set == isa.NEON {
		return fmt.Sprintf("@permute(%s_lanes, %s)", name, p.value(n.Args[0]))
	}
	if p.Set == isa.AVX2 {
		return p.fill("$Mpermutevar8x32_"+suffix+"($2, $1)", p.value(n.Args[0]), name+"_low")
	}
	if len(column) == lanes {
		return p.fill("$Mpermutexvar_"+suffix+"($1, $2)", p.value(n.Args[0]), name+"_low")
	}
	return p.fill("$Mpermutex2var_"+suffix+"($2, $1, $3)", p.value(n.Args[0]), name+"_low", name+"_high")
}
