// Package golang prints a library as a Go package: graphs through jennifer, vector kernels through
// avo, and the code around them from templates.
package golang

import (
	"bytes"
	"errors"
	"path"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/emit"
	"github.com/oddmath/oddmath/emit/internal/isa"
	"github.com/oddmath/oddmath/emit/internal/listing"
	"github.com/oddmath/oddmath/internal/output"
)

type printer struct {
	*emit.Job
	plan   *listing.Plan
	files  output.Files
	public map[*kernel.Func]string // the name of each entry point that has been printed
	needs  map[string]isa.Needs    // of each set's assembly
	blocks map[string]int          // the elements in each kernel's block
}

// Print returns the package's files, under go/PACKAGE.
func Print(job *emit.Job) (output.Files, error) {
	if err := listing.CheckNames(job.Library, unchanged, unchanged); err != nil {
		return nil, err
	}
	roots := append(listing.Public(job.Library), job.Pack)
	for _, f := range job.Functions {
		roots = append(roots, f.IsNegative)
	}
	p := &printer{
		Job: job, plan: listing.NewPlan(job.Library, roots...), files: output.Files{},
		public: map[*kernel.Func]string{}, blocks: map[string]int{},
	}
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
	for _, f := range job.Combined {
		if err := p.printCombined(f); err != nil {
			return nil, err
		}
	}
	if listing.ArraysOf(job.Library).Vectors {
		if err := errors.Join(p.printAMD64(), p.printARM64()); err != nil {
			return nil, err
		}
	}
	if job.Module != "" {
		p.put("go.mod", goMod(job.Module))
	}
	return p.files, p.printTemplates()
}

// goMod returns the file of a module with no requirements, in the oldest language that the emitted code needs.
func goMod(path string) []byte { return []byte("module " + path + "\n\ngo 1.22\n") }

// fileOf returns the name of a function's file. After an underscore, a word such as test or linux would mean something to Go.
func fileOf(function string) string { return strings.ReplaceAll(function, "_", "-") + ".go" }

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
	if shared := p.plan.Section(p.Shared()...); len(shared.Funcs) > 0 {
		file := p.newFile()
		if p.private(file, shared, ""); p.IsFullWidth() { // which has no other formats to round to
			return p.save("shared.go", file)
		}
		if err := p.save("shared.go", file); err != nil {
			return err
		}
	}
	p.function(file, p.Round, "Round",
		"Round returns the pattern of v, rounded once in mode m. A NaN gives the format's one NaN.",
		signature{receiver: true})
	p.function(file, p.Value, "Value",
		"Value returns the number that a pattern stands for. Bits above the format's width are ignored.",
		signature{receiver: true})
	if !p.Native() {
		from := "From" + kernel.Capital(arith)
		p.function(file, p.FromFloat, from, from+" rounds v once, in mode m.", signature{element: p.Element})
		p.function(file, p.ToFloat32, "Float32", "Float32 returns the number that x stands for, exactly.",
			signature{element: p.Element, receiver: true})
	}
	p.private(file, p.plan.Section(p.Decode, p.Encode, p.ToOdd, p.Pack, p.Round, p.Value, p.FromFloat, p.ToFloat32), "")
	for _, c := range p.Bulk {
		p.settings(file, c.Settings)
	}
	return p.save("round.go", file)
}
