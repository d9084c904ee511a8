package golang

import (
	"fmt"
	"go/format"
	"strings"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/emit"
	"github.com/oddmath/oddmath/emit/internal/isa"
	"github.com/oddmath/oddmath/emit/internal/listing"
	"github.com/oddmath/oddmath/templates"
)

// templateData is what the templates lay out.
type templateData struct {
	*emit.Job
	Element, Arith string
	// These say which support functions the printed code calls.
	Pick, Search, Sqrt32, Narrow, ProductError bool
	Needs, Switches                            map[string]isa.Needs
	Blocks                                     map[string]int
	Arrays                                     listing.Arrays
	Families                                   []string
	Uses                                       map[string]bool
	Looped                                     []looped
	ConversionBlock                            int
}

// These start the name of each template that is only for float64, or only for a target that IsFullWidth.
const onlyFloat64, fullWidth = "float64_", "twoword_"

// printTemplates writes the files that hold no mathematics.
func (p *printer) printTemplates() error {
	ops := p.plan.Ops
	data := templateData{
		Job: p.Job, Element: signature{element: p.Element}.typeName(p.Element), Arith: typeNames[p.Arith],
		Pick: ops[kernel.Select], Search: ops[kernel.Search], Sqrt32: ops[kernel.Sqrt] && p.Arith == kernel.F32,
		Narrow: ops[kernel.Narrow], ProductError: ops[kernel.MulSub], Uses: p.plan.Uses,
		Needs: p.needs, Switches: isa.Switches(), Blocks: p.blocks,
		Arrays: listing.ArraysOf(p.Library), Families: p.families(), Looped: p.looped(),
		ConversionBlock: isa.ConversionBlock,
	}
	names := []string{"doc.go", "format.go", "slice.go", "convert.go", "example_test.go", "self_test.go"}
	switch {
	case p.Element == kernel.F64:
		names = []string{fullWidth + "doc.go", fullWidth + "mode.go", "slice.go", onlyFloat64 + "example_test.go",
			onlyFloat64 + "self_test.go", onlyFloat64 + "helpers.go", onlyFloat64 + "constants.go"}
	case p.IsFullWidth(): // the helpers for float32 compute in float64
		names = []string{fullWidth + "doc.go", fullWidth + "mode.go", "slice.go", "example_test.go", "self_test.go"}
	}
	if p.plan.Multiword {
		names = append(names, "multiword.go")
	}
	if data.Pick || data.Search || data.Sqrt32 || data.Narrow || data.ProductError {
		names = append(names, "support.go")
	}
	if p.Native() && !p.IsFullWidth() {
		names = append(names, "helpers.go", "constants.go")
	}
	if data.Arrays.Vectors {
		names = append(names, "vector.go", "vector_asm.go", "vector_arm64.go", "vector_amd64.go", "vector_other.go",
			"vector_amd64_test.go")
	}
	for _, name := range names {
		text, err := templates.Render("go/"+name, data)
		if err == nil {
			text, err = format.Source(text)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		p.put(strings.TrimPrefix(strings.TrimPrefix(name, fullWidth), onlyFloat64), text)
	}
	return nil
}

// families returns a line of the package comment for each, in the order of their first functions.
func (p *printer) families() (lines []string) {
	var order []funcs.Family
	links := map[funcs.Family][]string{}
	for _, f := range p.All() {
		if links[f.Family] == nil {
			order = append(order, f.Family)
		}
		links[f.Family] = append(links[f.Family], "["+f.GoName+"]")
	}
	for _, family := range order {
		lines = append(lines, fmt.Sprintf("%s: %s.", family, strings.Join(links[family], ", ")))
	}
	return lines
}
