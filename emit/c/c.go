// Package c prints a library as one C header and one C source file, with the files that build and
// test them. It prints the graphs itself, and the layout comes from templates.
package c

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/emit"
	"github.com/oddmath/oddmath/emit/internal/isa"
	"github.com/oddmath/oddmath/emit/internal/listing"
	"github.com/oddmath/oddmath/internal/output"
	"github.com/oddmath/oddmath/templates"
)

// printer gathers what the templates lay out.
type printer struct {
	*emit.Job
	plan *listing.Plan
	// public holds the name of each entry point that has been printed.
	public map[*kernel.Func]string

	Element, Real, Shift       string // the C types of an element and of the arithmetic, and the latter's Shift
	Conversions                []string
	PrintedBulk                []printedConversion
	ConversionBlock            int
	Rounding, Routines, Tables string
	// Printed are the functions of one result, and Wholes those of several.
	Printed, Wholes []printedFunction
	Arrays          listing.Arrays
	HasLibm         bool
	Multiword       bool
	Uses            map[string]bool
	// Helpers and Choosers are the support functions that the printed code calls.
	Helpers  map[string]bool
	Choosers map[string]chooser
	// Dispatches is set if some entry point has two forms.
	Dispatches bool
	// reports is set in the drop-in library.
	reports bool
	// Targets and Needs are, for each x86 set, what its kernels may use and what CPUID must then say.
	Targets map[string]string
	Needs   map[string]isa.Needs
}

// IsSinglePrecision reports whether this is the float32 library that computes in float32, where flash is likely to be short.
func (p *printer) IsSinglePrecision() bool { return p.IsFullWidth() && p.Arith == kernel.F32 }

var vectorSets = []isa.Set{isa.AVX512, isa.AVX2, isa.NEON}

type chooser struct{ Type, Comparison string }

type printedFunction struct {
	*funcs.Function
	Public                    string
	Declarations, Definitions string
	Loops                     map[string]string // by instruction set
	HasFallback               bool
	ByteTable                 string      // if the array form is a lookup
	Vector                    *vectorForm // if the elements are a C type
	// A function of several results has Parts, and may call their array forms InTurn.
	Parts  []printedPart
	InTurn bool
}

// printedPart is the plain entry point of one of several results, and the parameter that takes that result.
type printedPart struct{ Name, Public, Result string }

// Names returns the C type of an element, and the name of a function's plain entry point.
func Names(l *library.Library, prefix, function string) (element, public string) {
	if l.Element == kernel.F64 {
		return "double", prefix + function
	}
	if l.Native() {
		return "float", prefix + function + "f"
	}
	return prefix + "float", prefix + function
}

// newPrinter takes the entry points, and the private functions that the templates call.
func newPrinter(job *emit.Job, roots ...*kernel.Func) *printer {
	p := &printer{
		Job: job, plan: listing.NewPlan(job.Library, roots...), public: map[*kernel.Func]string{},
		Helpers: map[string]bool{}, Choosers: map[string]chooser{},
	}
	p.Element, _ = Names(job.Library, job.Prefix, "")
	p.Real, p.Shift = p.typeName(job.Arith), floatLiteral(job.Arith, job.Arith.Shift())
	p.Multiword, p.Uses = p.plan.Multiword, p.plan.Uses
	return p
}

// Print returns the library's files, under c/.
func Print(job *emit.Job) (output.Files, error) {
	if err := listing.CheckNames(job.Library, func(name string) string {
		return withPrefix(global(name), job.Prefix)
	}, local); err != nil {
		return nil, err
	}
	p := newPrinter(job, append(listing.Public(job.Library), job.Known)...)
	p.Arrays, p.HasLibm = listing.ArraysOf(job.Library), len(standardFunctions(job.Library)) > 0
	if err := p.findTargets(); err != nil {
		return nil, err
	}
	selftest := "selftest.c"
	if job.Format == format.Float64 {
		selftest = "float64_selftest.c"
	}
	if !job.IsFullWidth() {
		p.printRounding()
	}
	_, p.Routines = p.section(job.Shared(), "")
	p.Tables = p.tables(p.plan.Shared())
	for _, f := range job.Functions {
		p.printFunction(f)
	}
	for _, f := range job.Combined {
		p.printCombined(f)
	}

	files := output.Files{}
	for template, name := range map[string]string{
		"header.h": job.Package + ".h", "source.c": job.Package + ".c", "package.pc.in": job.Package + ".pc.in",
		"CMakeLists.txt": "CMakeLists.txt", selftest: "test/selftest.c",
	} {
		text, err := templates.Render("c/"+template, p)
		if err != nil {
			return nil, err
		}
		if template == "source.c" {
			text = []byte(withPrefix(string(text), job.Prefix))
		}
		files["c/"+name] = text
	}
	var err error
	if p.HasLibm {
		files["c/"+job.Package+"-libm.c"], err = printLibm(job)
	}
	return files, err
}

func (p *printer) findTargets() error {
	p.Targets, p.Needs = map[string]string{}, map[string]isa.Needs{}
	for set, features := range x86Features(p.Arrays) {
		needs, err := isa.NeedsOf(features)
		if err != nil {
			return err
		}
		p.Targets[set.Name], p.Needs[set.Name] = strings.ToLower(strings.Join(features, ",")), needs
	}
	return nil
}

var privateName = regexp.MustCompile(private + `[A-Za-z]`)

// withPrefix completes the private names in a text. Macros take the prefix in upper case.
func withPrefix(text, prefix string) string {
	prefix = strings.TrimSuffix(prefix, "_") + "_" // so that none is a word of the standard library
	return privateName.ReplaceAllStringFunc(text, func(start string) string {
		if letter := start[1:]; letter == strings.ToUpper(letter) {
			return strings.ToUpper(prefix) + letter
		}
		return prefix + start[1:]
	})
}

func (p *printer) printRounding() {
	entries := []entry{
		{p.Round, p.Prefix + "round", "The pattern of v in the format f, rounded once in mode m.", false},
		{p.Value, p.Prefix + "value",
			"The number that a pattern stands for. Bits above the format's width are ignored.", false},
	}
	if !p.Native() {
		entries = append(entries,
			entry{p.FromFloat, p.Prefix + "from_" + p.Real, "v, rounded once in mode m.", true},
			entry{p.ToFloat32, p.Prefix + "to_float", "The number that x stands for, exactly.", true})
	}
	p.Conversions, p.Rounding = p.section([]*kernel.Func{p.Pack, p.Known, p.Decode, p.Encode, p.ToOdd}, "", entries...)
	for _, c := range p.Bulk {
		p.PrintedBulk = append(p.PrintedBulk, p.printConversion(c))
	}
	p.ConversionBlock = isa.ConversionBlock
}

func (p *printer) printFunction(f *library.Function) {
	_, public := Names(p.Library, p.Prefix, f.Name)
	direction := "to nearest, ties to even"
	if p.Native() {
		direction = "in the caller's direction"
	}
	plain := fmt.Sprintf("%s, rounded %s. Before rounding:%s", f.Meaning, direction, emit.SpecialCases(f, f.Name))
	entries := []entry{
		{f.Plain, public, "Returns " + plain, true}, {f.Mode, public + "_mode", "The same, rounded in mode m.", true},
	}
	if f.Odd != nil {
		entries = append(entries,
			entry{f.Odd, public + "_ro", fmt.Sprintf("The same, rounded to odd with two more fraction bits than %s.", p.Format), true},
			entry{f.Bits, p.Prefix + f.Name + "_bits", "The same, from a pattern of the format f to another, rounded in mode m.", false})
	}
	declarations, definitions := p.section(f.Private, " "+emit.Provenance(f), entries...)
	declarations = append(declarations, p.arrayDeclarations(public, f.Function)...)
	printed := printedFunction{
		Function: f.Function, Public: public, Declarations: strings.Join(declarations, "\n"), Definitions: definitions,
		Loops: p.loops(f), HasFallback: isa.HasFallback(f),
	}
	if table := f.ByteTable(); table != nil {
		printed.ByteTable = global(table.Name)
	}
	if p.Native() {
		printed.Vector = printVectorForm(f, public)
	}
	p.Printed = append(p.Printed, printed)
}

func (p *printer) printCombined(f *library.Function) {
	printed := printedFunction{Function: f.Function, Loops: p.loops(f), InTurn: listing.InTurn(f)}
	_, printed.Public = Names(p.Library, p.Prefix, f.Name)
	_, printed.Definitions = p.section(f.Private, "", entry{f.Plain, printed.Public, "", true})
	for _, part := range f.Parts {
		printed.Parts = append(printed.Parts, printedPart{part.Name, p.public[part.Plain], resultOf(part.Name)})
	}
	p.Wholes = append(p.Wholes, printed)
}

// loops returns a function's vector kernels, by instruction set.
func (p *printer) loops(f *library.Function) map[string]string {
	loops := map[string]string{}
	for _, set := range vectorSets {
		if s, summary, ok := set.Kernel(f); ok {
			loops[set.Name] = comment(summary) + "\n" + printKernels(f.Name, p.Element, s)
		}
		if s, summary, ok := set.Fallback(f); ok {
			loops[set.Name] += "\n" + comment(summary) + "\n" + printLoop(private+f.Name+"_fallback_"+set.Name, p.Element, s)
		}
	}
	return loops
}

func (p *printer) arrayDeclarations(public string, f *funcs.Function) []string {
	if len(f.Arguments) == 1 {
		return []string{
			comment(fmt.Sprintf("Sets dst[i] = %s(src[i]). The arrays are the same or do not overlap.", public)),
			fmt.Sprintf("void %s_array(%s *dst, const %[2]s *src, size_t n);", public, p.Element),
		}
	}
	first, second := f.Arguments[0], f.Arguments[1]
	lines := []string{
		comment(fmt.Sprintf(
			"Sets dst[i] = %s(%s[i], %s[i]). dst may be either of the others, but not overlap one in part.", public,
			first, second)),
		fmt.Sprintf("void %s_array(%s *dst, const %[2]s *%s, const %[2]s *%[4]s, size_t n);", public, p.Element, first,
			second),
	}
	if f.Broadcast != "" {
		lines = append(lines, comment("The same, with one "+f.Broadcast+" for all."),
			fmt.Sprintf("void %s_array_scalar(%s *dst, const %[2]s *%s, %[2]s %[4]s, size_t n);", public, p.Element,
				first, second))
	}
	return lines
}
