package golang

import (
	"fmt"

	"github.com/oddmath/oddmath/emit/go/internal/amd64"
	"github.com/oddmath/oddmath/emit/go/internal/arm64"
	"github.com/oddmath/oddmath/emit/go/internal/asm"
	"github.com/oddmath/oddmath/emit/internal/isa"
	"github.com/oddmath/oddmath/emit/internal/listing"
	"github.com/oddmath/oddmath/templates"
)

// looped is a function that has vector kernels.
type looped struct {
	Name   string
	Second bool // whether they take an array beside dst and src
	// HasFallback is set if each set has a second kernel, for the lanes that its first leaves.
	HasFallback bool
}

func (p *printer) looped() (all []looped) {
	for _, f := range p.All() {
		if f.Vectors != nil {
			all = append(all, looped{f.Name, len(f.Arguments)+len(f.Results()) > 2, isa.HasFallback(f)})
		}
	}
	return all
}

// eachLoop visits the library's kernels for an instruction set, and notes their blocks.
func (p *printer) eachLoop(set isa.Set, visit func(function, summary string, s isa.Schedule)) {
	for _, f := range p.All() {
		s, summary, ok := set.Kernel(f)
		if !ok {
			continue
		}
		p.blocks[asm.KernelName(f.Name, set)] = s.Block()
		if set == isa.AVX2 && !s.IsShort() {
			p.blocks[asm.KernelName(f.Name+"Short", set)] = isa.LeastBlock
		}
		visit(f.Name, summary, s)
		if s, summary, ok := set.Fallback(f); ok {
			visit(f.Name+"Fallback", summary, s)
		}
	}
}

// eachConversion visits the kernels of the bulk conversions for an instruction set.
func (p *printer) eachConversion(set isa.Set, visit func(conversion, summary string, s isa.Schedule)) {
	for _, c := range p.Bulk {
		for i, pattern := range p.Patterns() {
			visit(asm.ConversionName(c.Name, pattern), c.Doc, set.Conversion(c.Loops[i]))
		}
	}
}

func (p *printer) printARM64() (err error) {
	text := []byte("//go:build !purego && !tinygo\n\n#include \"textflag.h\"\n")
	p.eachLoop(isa.NEON, func(function, summary string, s isa.Schedule) {
		text = append(text, "\n"+arm64.Kernel(asm.KernelName(function, isa.NEON), summary, s)...)
	})
	p.eachConversion(isa.NEON, func(conversion, summary string, s isa.Schedule) {
		text = append(text, "\n"+arm64.Conversion(asm.KernelName(conversion, isa.NEON), summary, s)...)
	})
	if listing.ArraysOf(p.Library).Shuffles {
		var shuffle []byte
		shuffle, err = templates.Render("go/shuffle_arm64.s", p.Job)
		text = append(append(text, '\n'), shuffle...)
	}
	p.put("vector_arm64.s", text)
	return err
}

func (p *printer) printAMD64() error {
	file := amd64.NewFile()
	for _, set := range []isa.Set{isa.AVX512, isa.AVX2} {
		p.eachLoop(set, file.AddKernels)
		p.eachConversion(set, file.AddConversion)
		if listing.ArraysOf(p.Library).Shuffles {
			file.AddShuffle(set, int(p.Format.Patterns()))
		}
	}
	text, needs, err := file.Finish()
	if err != nil {
		return fmt.Errorf("assembly: %w", err)
	}
	p.needs = needs
	p.put("vector_amd64.s", text)
	return nil
}
