package c

import (
	"fmt"
	"strings"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/emit/internal/isa"
	"github.com/oddmath/oddmath/emit/internal/listing"
)

// This file prints the vector code of the bulk conversions.

// printedConversion is the text of a library.BulkConversion.
type printedConversion struct {
	Name, Settings string
	Words          int               // the number of settings
	Loops          map[string]string // by instruction set
}

func (p *printer) printConversion(c library.BulkConversion) printedConversion {
	printed := printedConversion{global(c.Name), p.settings(c.Settings), len(c.Settings.ResultNames), map[string]string{}}
	for _, set := range vectorSets {
		var kernels []string
		for i, pattern := range p.Patterns() {
			name := fmt.Sprint(printed.Name, pattern.Width(), "_", set.Name)
			kernels = append(kernels, comment(c.Doc)+"\n"+p.conversionKernel(name, set.Conversion(c.Loops[i])))
		}
		printed.Loops[set.Name] = strings.Join(kernels, "\n")
	}
	return printed
}

// settings returns a function that stores its results in an array.
func (p *printer) settings(f *kernel.Func) string {
	statements := listing.Statements(f.Body, listing.NewScope(local, f.Params...))
	last := statements[len(statements)-1]
	_, parameters, _ := p.signature(entry{Func: &kernel.Func{Params: f.Params, Body: f.Body}})
	text := fmt.Sprintf("%s\nstatic void %s(uint32_t *settings, %s)\n{\n%s", comment(global(f.Name)+" "+f.Doc), global(f.Name),
		parameters, p.statements(f, statements[:len(statements)-1], "    "))
	for i, word := range last.Value.Args {
		text += fmt.Sprintf("    settings[%d] = %s;%s\n", i, expressions{p, last.Scope}.value(word), remark(local(f.ResultNames[i])))
	}
	return text + "}\n"
}

func (p *printer) conversionKernel(name string, s isa.Schedule) string {
	loop := newLoopPrinter(s)
	loop.line(1, "for (size_t i = 0; i < n; i += %d) {", s.Block())
	loop.declare(2, s.Turn.Loaded[0], loop.fill(loop.loads[s.Element], "src + i + j * lanes"))
	loop.end(2, s.Usual)
	loop.line(1, "}")
	if loop.leave != "" {
		loop.line(1, "%s", loop.leave)
	}
	return fmt.Sprintf(`static %svoid %s(void *to, const void *from, const uint32_t *settings, size_t n)
{
    enum { lanes = %d };
    %s *const dst = (%[4]s *)to;
    const %s *const src = (const %[5]s *)from;
%s%s}
`, loop.attribute, name, s.Set.Lanes(s.Lane), p.typeName(s.Written), p.typeName(s.Element), &loop.before, &loop.body)
}
