package golang

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/emit"
	"github.com/oddmath/oddmath/emit/internal/listing"
	"github.com/oddmath/oddmath/templates"
)

// This file prints the file of each function: its entry points, their comments, and its slice forms.

func (p *printer) printFunction(f *library.Function) error {
	file, name, sig := p.newFile(), f.GoName, signature{element: p.Element}
	plain := p.printPlain(file, f)
	p.function(file, f.Mode, name+"Mode", fmt.Sprintf("%sMode is [%[1]s], correctly rounded in mode m.", name), sig)
	if f.Odd != nil {
		p.printOtherFormats(file, f)
	}
	if len(f.Arguments) > 1 {
		p.printBinarySlices(file, f)
	} else {
		p.printSlice(file, f, plain)
	}
	private := slices.Clone(f.Private)
	slices.Reverse(private)
	p.private(file, p.plan.Section(slices.Concat(private, f.Entries())...), " "+emit.Provenance(f))
	return p.save(fileOf(f.Name), file)
}

// printOtherFormats prints the entry points that round to odd, and to any format.
func (p *printer) printOtherFormats(file *jen.File, f *library.Function) {
	name, sig, inputs, params := f.GoName, signature{element: p.Element}, "input", strings.Join(f.Arguments, " and ")
	if len(f.Arguments) > 1 {
		inputs = "inputs"
	}
	p.function(file, f.Odd, name+"Odd",
		fmt.Sprintf("%sOdd is [%[1]s], rounded to odd with two more fraction bits than %s. "+
			"Rounding that again, to %[2]s or any format it contains, is correct in every mode.", name, p.Format), sig)
	p.function(file, f.Bits, name, fmt.Sprintf("%s returns %s, correctly rounded to the format in mode m. "+
		"The %s and the result are bit patterns, right-aligned; higher bits of %s are ignored.", name, f.Meaning,
		inputs, params), signature{receiver: true})
}

func (p *printer) printSlice(file *jen.File, f *library.Function, plain string) {
	name, sig := f.GoName, signature{element: p.Element}
	comment(file.Group, fmt.Sprintf("%sSlice sets dst[i] = [%[1]s](src[i]) for each element of src. "+
		"It panics, before any write, if dst is shorter or if the two overlap without being the same.", name))
	element := jen.Index().Id(sig.typeName(p.Element))
	args := []jen.Code{jen.Id("dst"), jen.Id("src"), jen.Id(plain)}
	apply := "applyScalar"
	if f.Loops != nil {
		apply, args = "applyVector", append(args, jen.Op("&").Id(f.Name+"Loop"))
	} else if table := f.ByteTable(); table != nil {
		apply, args[2] = "applyTable", jen.Op("&").Id(table.Name)
	}
	file.Func().Id(name + "Slice").Params(jen.List(jen.Id("dst"), jen.Id("src")).Add(element)).
		Block(jen.Id(apply).Call(args...))
	file.Line()
}

func (p *printer) printBinarySlices(file *jen.File, f *library.Function) {
	name, element := f.GoName, signature{element: p.Element}.typeName(p.Element)
	dst, first, second := jen.Id("dst"), jen.Id(f.Arguments[0]), jen.Id(f.Arguments[1])
	comment(file.Group,
		fmt.Sprintf("%sSlice sets dst[i] = [%[1]s](%s[i], %s[i]) for each i. dst may be %[2]s or %[3]s itself. "+
			"It panics, before any write, if those differ in length, or if dst is shorter or overlaps one in part.", name,
			f.Arguments[0], f.Arguments[1]))
	apply := jen.Id("applyScalarBinary").Call(dst, first, second, jen.Id(name))
	if f.Loops != nil {
		apply = jen.Id("applyBinary").Call(dst, first, second, jen.Id(name), jen.Op("&").Id(f.Name+"Loop"))
	}
	file.Func().Id(name + "Slice").Params(jen.List(dst, first, second).Index().Id(element)).Block(apply)
	file.Line()
	if f.Broadcast == "" {
		return
	}
	comment(file.Group, fmt.Sprintf("%sSliceScalar is [%[1]sSlice] with one %s for all elements.", name, f.Broadcast))
	file.Func().Id(name+"SliceScalar").Params(jen.List(dst, first).Index().Id(element), second.Clone().Id(element)).Block(
		jen.Id("checkSlices").Call(dst, first),
		jen.Var().Id("repeated").Index(jen.Lit(256)).Id(element),
		jen.For(jen.Id("i").Op(":=").Range().Min(jen.Len(first), jen.Len(jen.Id("repeated")))).
			Block(jen.Id("repeated").Index(jen.Id("i")).Op("=").Add(second)),
		jen.For(jen.Id("i").Op(":=").Lit(0), jen.Id("i").Op("<").Len(first),
			jen.Id("i").Op("+=").Len(jen.Id("repeated"))).Block(
			jen.Id("n").Op(":=").Min(jen.Len(first).Op("-").Id("i"), jen.Len(jen.Id("repeated"))),
			jen.Id(name+"Slice").
				Call(dst.Clone().Index(jen.Id("i"), jen.Empty()),
					first.Clone().Index(jen.Id("i"), jen.Id("i").Op("+").Id("n")),
					jen.Id("repeated").Index(jen.Empty(), jen.Id("n")))))
	file.Line()
}

// printPlain prints the entry point that rounds to nearest, and returns the name of the function that gives only its value.
func (p *printer) printPlain(file *jen.File, f *library.Function) string {
	sig := signature{element: p.Element}
	doc := func(more string) string {
		return fmt.Sprintf("%s returns %s, correctly rounded to nearest, ties to even.%s\n\nSpecial cases, before "+
			"rounding, are:\n%s",
			f.GoName, f.Meaning, more, emit.SpecialCases(f, f.GoName))
	}
	if !f.HasSign() {
		p.function(file, f.Plain, f.GoName, doc(""), sig)
		return f.GoName
	}
	value, negative, element, number := f.Name+"Value", f.IsNegative.Name, sig.typeName(p.Element), jen.Id("x")
	if !p.Native() {
		number.Dot("Float32").Call()
	}
	comment(file.Group, doc(" As in package math, it also returns the sign that the magnitude lost: -1, or else 1. "+
		"Its other forms do not."))
	file.Func().Id(f.GoName).Params(jen.Id("x").Id(element)).Params(jen.Id(f.Name).Id(element), jen.Id("sign").Int()).Block(
		jen.If(number.Clone().Op("<").Lit(0).Op("&&").Id(negative).Call(jen.Id(typeNames[p.Arith]).Call(number))).Block(
			jen.Return(jen.Id(value).Call(jen.Id("x")), jen.Lit(-1))),
		jen.Return(jen.Id(value).Call(jen.Id("x")), jen.Lit(1)))
	file.Line()
	p.function(file, f.IsNegative, negative, negative+" "+f.IsNegative.Doc, signature{})
	p.function(file, f.Plain, value, fmt.Sprintf("%s is the first result of [%s].", value, f.GoName), sig)
	return value
}

func (p *printer) printCombined(f *library.Function) error {
	file, sig := p.newFile(), signature{element: p.Element}
	var links []string
	for _, part := range f.Parts {
		links = append(links, "["+part.GoName+"]")
	}
	p.function(file, f.Plain, f.GoName,
		fmt.Sprintf("%s returns %s. It has the bits of %s, and computes once what they have in common.",
			f.GoName, f.Meaning, strings.Join(links, " and ")), sig)
	for _, private := range p.plan.Section(f.Private...).Funcs {
		p.function(file, private, private.Name, private.Name+" "+private.Doc, sig)
	}
	var text bytes.Buffer
	slice, err := templates.Render("go/combined.go", map[string]any{
		"Function": f, "InTurn": listing.InTurn(f), "Package": p.Package, "Element": sig.typeName(p.Element),
	})
	err = errors.Join(err, file.Render(&text))
	p.put(fileOf(f.Name), append(text.Bytes(), slice...))
	return err
}
