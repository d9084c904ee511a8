// Package amd64 writes AVX2 and AVX-512 kernels in Go assembly, through avo.
package amd64

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/pass"
	avoprinter "github.com/mmcloughlin/avo/printer"
	"github.com/mmcloughlin/avo/reg"

	"github.com/oddmath/oddmath/emit/go/internal/asm"
	"github.com/oddmath/oddmath/emit/internal/isa"
)

// File is the assembly of a package, as it is being written.
type File struct{ ctx *build.Context }

// NewFile starts one, with the functions that probe the processor.
func NewFile() File {
	ctx := build.NewContext()
	ctx.ConstraintExpr("!purego,!tinygo")
	probeProcessor(ctx)
	return File{ctx}
}

// AddShuffle writes the kernel that looks bytes up in a table of some size.
func (f File) AddShuffle(set isa.Set, size int) { assembleShuffle(f.ctx, set, size) }

// Finish returns the text, and what the kernels of each instruction set need of the processor.
func (f File) Finish() (text []byte, needs map[string]isa.Needs, err error) {
	compiled, err := f.ctx.Result()
	if err == nil {
		err = pass.Compile.Execute(compiled)
	}
	if err != nil {
		return nil, nil, err
	}
	// A set is never reported on a processor that lacks it, however little of it the kernels use.
	needs = map[string]isa.Needs{}
	for set, namesake := range map[isa.Set]string{isa.AVX512: "AVX512F", isa.AVX2: "AVX2"} {
		if needs[set.Name], err = isa.NeedsOf(
			append(featuresUsed(compiled, asm.KernelName("", set)), "AVX", namesake)); err != nil {
			return nil, nil, err
		}
	}
	text, err = avoprinter.NewGoAsm(avoprinter.Config{Name: "oddmath"}).Print(compiled)
	_, body, _ := bytes.Cut(text, []byte("\n")) // avo's own banner
	return bytes.TrimLeft(body, "\n"), needs, err
}

// featuresUsed returns the processor features of the instructions in the functions whose names end so.
func featuresUsed(file *ir.File, suffix string) (names []string) {
	for _, f := range file.Functions() {
		if !strings.HasSuffix(f.Name, suffix) {
			continue
		}
		for _, instruction := range f.Instructions() {
			names = append(names, instruction.ISA...)
			// avo goes by an instruction's form. It does not see that a register from 16 up needs
			// the encoding of AVX-512, which on fewer than 512 bits is a feature of its own.
			high, wide := false, false
			for _, r := range instruction.Registers() {
				if vector, ok := r.(reg.Physical); ok && r.Kind() == reg.KindVector {
					high, wide = high || vector.PhysicalIndex() >= 16, wide || r.Size() == 64
				}
			}
			if high && !wide {
				names = append(names, "AVX512F", "AVX512VL")
			}
		}
	}
	return names
}

func probeProcessor(ctx *build.Context) {
	ctx.Function("cpuid")
	ctx.Attributes(build.NOSPLIT)
	ctx.SignatureExpr("func(leaf uint32) (eax, ebx, ecx uint32)")
	ctx.Load(ctx.Param("leaf"), reg.EAX)
	ctx.XORL(reg.ECX, reg.ECX)
	ctx.CPUID()
	ctx.Store(reg.EAX, ctx.Return("eax"))
	ctx.Store(reg.EBX, ctx.Return("ebx"))
	ctx.Store(reg.ECX, ctx.Return("ecx"))
	ctx.RET()

	ctx.Function("xgetbv")
	ctx.Attributes(build.NOSPLIT)
	ctx.SignatureExpr("func() (xcr0 uint32)")
	ctx.XORL(reg.ECX, reg.ECX)
	ctx.XGETBV()
	ctx.Store(reg.EAX, ctx.Return("xcr0"))
	ctx.RET()
}

// AddKernels writes a function's kernels for an instruction set, and their constants.
func (f File) AddKernels(function, summary string, s isa.Schedule) {
	ctx := f.ctx
	name := asm.KernelName(function, s.Set)
	pool := asm.NewPool(name, s.Lane)
	assembleLoop(ctx, pool, name, summary, s)
	if s.Set == isa.AVX2 && !s.IsShort() {
		assembleLoop(ctx, pool, asm.KernelName(function+"Short", s.Set),
			fmt.Sprintf("As %s, for a short tail: in blocks of %d, and with no pipeline.", name, isa.LeastBlock), s.Short())
	}
	pool.Write(ctx)
}
