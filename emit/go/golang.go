// Package golang prints a library as a Go package: graphs through jennifer, vector kernels through
// avo, and the code around them from templates.
package golang

import (
	"bytes"
	"errors"
	"fmt"
	"go/format"
	"path"
	"slices"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/emit"
	"github.com/oddmath/oddmath/emit/internal/isa"
	"github.com/oddmath/oddmath/emit/internal/listing"
	"github.com/oddmath/oddmath/internal/core/bivariate"
	"github.com/oddmath/oddmath/internal/core/casefile"
	"github.com/oddmath/oddmath/internal/core/traits"
	"github.com/oddmath/oddmath/internal/output"
	"github.com/oddmath/oddmath/templates"
)

type printer struct {
	*emit.Job
	plan   *listing.Plan
	files  output.Files
	needs  map[string]isa.Needs // of each set's assembly
	blocks map[string]int       // the elements in each kernel's block
}

// Print returns the package's files, under go/PACKAGE.
func Print(job *emit.Job) (output.Files, error) {
	if err := listing.CheckNames(job.Library, unchanged, unchanged); err != nil {
		return nil, err
	}
	p := &printer{Job: job, plan: listing.NewPlan(job.Library, job.Pack), files: output.Files{}, needs: map[string]isa.Needs{}, blocks: map[string]int{}}
	if err := p.printRounding(); err != nil {
		return nil, err
	}
	if shared := p.plan.Shared(); len(shared) > 0 {
		file := p.newFile()
		tables(file, shared)
		if err := p.save("tables.go", file); err != nil {
			return nil, err
		}
	}
	for _, f := range job.Functions {
		if err := p.printFunction(f); err != nil {
			return nil, err
		}
	}
	for _, joint := range p.plan.Joints {
		if err := p.printJoint(joint); err != nil {
			return nil, err
		}
	}
	if listing.HasVectors(job.Library) {
		if err := errors.Join(p.printAMD64(), p.printARM64()); err != nil {
			return nil, err
		}
	}
	return p.files, p.printTemplates()
}

func unchanged(name string) string { return name }

func (p *printer) newFile() *jen.File { return jen.NewFile(p.Package) }

func (p *printer) put(name string, text []byte) { p.files[path.Join("go", p.Package, name)] = text }

func (p *printer) save(name string, file *jen.File) error {
	var text bytes.Buffer
	err := file.Render(&text)
	p.put(name, text.Bytes())
	return err
}

func (p *printer) private(file *jen.File, section listing.Section, extra string) {
	for i, f := range section.Funcs {
		if doc := f.Name + " " + f.Doc; f.Name != "" {
			if i == 0 {
				doc += extra
			}
			p.function(file, f, f.Name, doc, signature{})
		}
	}
	constants(file, section.Constants)
	tables(file, section.Tables)
}

func (p *printer) printRounding() error {
	file, arith := p.newFile(), typeNames[p.Arith]
	p.function(file, p.Round, "Round", "Round returns the pattern of v, rounded once in mode m. A NaN gives the format's one NaN.", signature{receiver: true})
	p.function(file, p.Value, "Value", "Value returns the number that a pattern stands for. Bits above the format's width are ignored.", signature{receiver: true})
	if !p.Native() {
		from := "From" + kernel.Capital(arith)
		p.function(file, p.FromFloat, from, from+" rounds v once, in mode m.", signature{element: p.Element})
		p.function(file, p.ToFloat32, "Float32", "Float32 returns the number that x stands for, exactly.", signature{element: p.Element, receiver: true})
	}
	p.private(file, p.plan.Section(p.Decode, p.Encode, p.ToOdd, p.Pack, p.Round, p.Value, p.FromFloat, p.ToFloat32), "")
	return p.save("round.go", file)
}

func (p *printer) printFunction(f *library.Function) error {
	file, name, sig := p.newFile(), traits.Of(f.Name).GoName, signature{element: p.Element}
	plain, ofPairs, inputs, params := p.printPlain(file, f), bivariate.Of(f.Name), "input", "x"
	if ofPairs != nil {
		inputs, params = "inputs", strings.Join(ofPairs.Params[:], " and ")
	}
	p.function(file, f.Mode, name+"Mode", fmt.Sprintf("%sMode is [%[1]s], correctly rounded in mode m.", name), sig)
	p.function(file, f.Odd, name+"Odd", fmt.Sprintf("%sOdd is [%[1]s], rounded to odd with two more fraction bits than %s. "+
		"Rounding that again, to %[2]s or any format it contains, is correct in every mode.", name, p.Format), sig)
	p.function(file, f.Bits, name, fmt.Sprintf("%s returns %s, correctly rounded to the format in mode m. "+
		"The %s and the result are bit patterns, right-aligned; higher bits of %s are ignored.", name, f.Meaning, inputs, params), signature{receiver: true})
	if ofPairs != nil {
		p.printPairSlices(file, f, ofPairs)
	} else {
		p.printSlice(file, f, plain)
	}
	private := slices.Clone(f.Private)
	slices.Reverse(private)
	p.private(file, p.plan.Section(slices.Concat(private, f.Entries())...), " "+emit.Provenance(f))
	return p.save(f.Name+".go", file)
}

func (p *printer) printSlice(file *jen.File, f *library.Function, plain string) {
	name, sig := traits.Of(f.Name).GoName, signature{element: p.Element}
	comment(file.Group, fmt.Sprintf("%sSlice sets dst[i] = [%[1]s](src[i]) for each element of src. "+
		"It panics, before any write, if dst is shorter or if the two overlap without being the same.", name))
	element := jen.Index().Id(sig.typeName(p.Element))
	args := []jen.Code{jen.Id("dst"), jen.Id("src"), jen.Id(plain)}
	apply := "applyScalar"
	if f.Loops != nil {
		apply, args = "applyVector", append(args, jen.Op("&").Id(f.Name+"Loop"))
	} else if table := listing.ByteTable(f); table != nil {
		apply, args[2] = "applyTable", jen.Op("&").Id(table.Name)
	}
	file.Func().Id(name + "Slice").Params(jen.List(jen.Id("dst"), jen.Id("src")).Add(element)).Block(jen.Id(apply).Call(args...))
	file.Line()
}

func (p *printer) printPairSlices(file *jen.File, f *library.Function, ofPairs *bivariate.Function) {
	name, element := traits.Of(f.Name).GoName, signature{element: p.Element}.typeName(p.Element)
	dst, first, second := jen.Id("dst"), jen.Id(ofPairs.Params[0]), jen.Id(ofPairs.Params[1])
	comment(file.Group, fmt.Sprintf("%sSlice sets dst[i] = [%[1]s](%s[i], %s[i]) for each i. dst may be %[2]s or %[3]s itself. "+
		"It panics, before any write, if those differ in length, or if dst is shorter or overlaps one in part.", name, ofPairs.Params[0], ofPairs.Params[1]))
	apply := jen.Id("applyScalarPairs").Call(dst, first, second, jen.Id(name))
	if f.Loops != nil {
		apply = jen.Id("applyPairs").Call(dst, first, second, jen.Id(name), jen.Op("&").Id(f.Name+"Loop"))
	}
	file.Func().Id(name + "Slice").Params(jen.List(dst, first, second).Index().Id(element)).Block(apply)
	file.Line()
	if ofPairs.OneSecond == "" {
		return
	}
	comment(file.Group, fmt.Sprintf("%sSliceScalar is [%[1]sSlice] with one %s for all elements.", name, ofPairs.OneSecond))
	file.Func().Id(name+"SliceScalar").Params(jen.List(dst, first).Index().Id(element), second.Clone().Id(element)).Block(
		jen.Id("checkSlices").Call(dst, first),
		jen.Var().Id("repeated").Index(jen.Lit(256)).Id(element),
		jen.For(jen.Id("i").Op(":=").Range().Min(jen.Len(first), jen.Len(jen.Id("repeated")))).Block(jen.Id("repeated").Index(jen.Id("i")).Op("=").Add(second)),
		jen.For(jen.Id("i").Op(":=").Lit(0), jen.Id("i").Op("<").Len(first), jen.Id("i").Op("+=").Len(jen.Id("repeated"))).Block(
			jen.Id("n").Op(":=").Min(jen.Len(first).Op("-").Id("i"), jen.Len(jen.Id("repeated"))),
			jen.Id(name+"Slice").Call(dst.Clone().Index(jen.Id("i"), jen.Empty()), first.Clone().Index(jen.Id("i"), jen.Id("i").Op("+").Id("n")), jen.Id("repeated").Index(jen.Empty(), jen.Id("n")))))
	file.Line()
}

// printPlain prints the entry point that rounds to nearest, and returns the name of the function that gives only its value.
func (p *printer) printPlain(file *jen.File, f *library.Function) string {
	known, sig := traits.Of(f.Name), signature{element: p.Element}
	doc := func(more string) string {
		return fmt.Sprintf("%s returns %s, correctly rounded to nearest, ties to even.%s\n\nSpecial cases, before rounding, are:\n%s",
			known.GoName, f.Meaning, more, emit.SpecialCases(f, known.GoName))
	}
	if known.Negative == nil {
		p.function(file, f.Plain, known.GoName, doc(""), sig)
		return known.GoName
	}
	value, negative, element, number := f.Name+"Value", f.Name+"OfNegative", sig.typeName(p.Element), jen.Id("x")
	if !p.Native() {
		number.Dot("Float32").Call()
	}
	comment(file.Group, doc(" As in package math, it also returns the sign that the magnitude lost: -1, or else 1. Its other forms do not."))
	file.Func().Id(known.GoName).Params(jen.Id("x").Id(element)).Params(jen.Id(f.Name).Id(element), jen.Id("sign").Int()).Block(
		jen.If(number.Clone().Op("<").Lit(0).Op("&&").Id(negative).Call(jen.Id(typeNames[p.Arith]).Call(number))).Block(
			jen.Return(jen.Id(value).Call(jen.Id("x")), jen.Lit(-1))),
		jen.Return(jen.Id(value).Call(jen.Id("x")), jen.Lit(1)))
	file.Line()
	b := kernel.NewBuilder(p.Arith, f.Name)
	x := b.Param("x", p.Arith)
	p.function(file, &kernel.Func{Params: []*kernel.Node{x}, Body: known.Negative(b, x)}, negative, negative+" reports whether the sign is -1, for an x below 0.", signature{})
	p.function(file, f.Plain, value, fmt.Sprintf("%s is the first result of [%s].", value, known.GoName), sig)
	return value
}

func (p *printer) printJoint(joint listing.Joint) error {
	file, name, sig := p.newFile(), kernel.Capital(joint.Name), signature{element: p.Element, parts: joint.Parts}
	var links []string
	for _, part := range joint.Parts {
		links = append(links, "["+traits.Of(part).GoName+"]")
	}
	p.function(file, joint.Func, name, fmt.Sprintf("%s returns %s. It has the bits of %s, and computes once what they have in common.",
		name, joint.Meaning, strings.Join(links, " and ")), sig)
	var text bytes.Buffer
	slice, err := templates.Render("go/joint.go", map[string]any{"Name": name, "Joint": joint, "Package": p.Package, "Element": sig.typeName(p.Element)})
	err = errors.Join(err, file.Render(&text))
	p.put(joint.Name+".go", append(text.Bytes(), slice...))
	return err
}

// printTemplates writes the files that hold no mathematics.
func (p *printer) printTemplates() error {
	data := struct {
		*emit.Job
		Element, Arith  string
		Pick, Search    bool
		Sqrt32, Narrow  bool
		Needs, Switches map[string]isa.Needs
		Blocks          map[string]int
		HasVectors      bool
		Kinds           listing.Kinds
		Known           map[string][]casefile.Row
		Families        []string
		Joints          []listing.Joint
		Looped          []looped
	}{
		p.Job, signature{element: p.Element}.typeName(p.Element), typeNames[p.Arith],
		p.plan.Ops[kernel.Select], p.plan.Ops[kernel.Search], p.plan.Ops[kernel.Sqrt] && p.Arith == kernel.F32, p.plan.Ops[kernel.Narrow], p.needs, isa.Switches(), p.blocks, listing.HasVectors(p.Library),
		p.plan.Kinds(), p.knownResults(), p.families(),
		p.plan.Joints, p.looped(),
	}
	names := []string{"doc.go", "format.go", "slice.go", "example_test.go", "self_test.go"}
	if data.Pick || data.Search || data.Sqrt32 || data.Narrow {
		names = append(names, "support.go")
	}
	if p.Native() {
		names = append(names, "helpers.go", "constants.go")
	}
	if p.plan.Fixed() {
		names = append(names, "fixed.go")
	}
	if data.HasVectors {
		names = append(names, "vector.go", "vector_asm.go", "vector_arm64.go", "vector_amd64.go", "vector_other.go", "vector_amd64_test.go")
	}
	for _, name := range names {
		text, err := templates.Render("go/"+name, data)
		if err == nil {
			text, err = format.Source(text)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		p.put(name, text)
	}
	return nil
}

// knownResults returns the few cases of each function that the self-test carries with it.
func (p *printer) knownResults() map[string][]casefile.Row {
	known := map[string][]casefile.Row{}
	for _, f := range p.Functions {
		if ofPairs := bivariate.Of(f.Name); ofPairs != nil {
			known[f.Name] = ofPairs.Few(p.Target)
		}
		for _, c := range p.Checks[f.Name] {
			known[f.Name] = append(known[f.Name], casefile.Row{Inputs: [2]uint32{c.Input}, Results: c.Results})
		}
	}
	return known
}

// families returns a line of the package comment for each, in the order of their first functions.
func (p *printer) families() (all []string) {
	links := map[string][]string{}
	for _, f := range p.Functions {
		known := traits.Of(f.Name)
		if links[known.Family] == nil {
			all = append(all, known.Family)
		}
		links[known.Family] = append(links[known.Family], "["+known.GoName+"]")
	}
	for _, joint := range p.plan.Joints {
		name := traits.Of(joint.Parts[0]).Family
		links[name] = append(links[name], "["+kernel.Capital(joint.Name)+"]")
	}
	for i, name := range all {
		all[i] = name + ": " + strings.Join(links[name], ", ") + "."
	}
	return all
}
