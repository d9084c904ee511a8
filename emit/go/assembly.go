package golang

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
	avoprinter "github.com/mmcloughlin/avo/printer"
	"github.com/mmcloughlin/avo/reg"

	"github.com/oddmath/oddmath/emit/internal/isa"
	"github.com/oddmath/oddmath/emit/internal/listing"
	"github.com/oddmath/oddmath/templates"
)

func kernelName(function string, set isa.Set) string { return function + strings.ToUpper(set.Name) }

// eachLoop visits the functions' kernels for an instruction set, and notes their widths.
func (p *printer) eachLoop(set isa.Set, visit func(name, summary string, s isa.Schedule)) {
	for _, f := range p.Functions {
		if s, summary, ok := set.Kernel(f); ok {
			p.lanes[kernelName(f.Name, set)] = set.Lanes(s.Lane)
			visit(kernelName(f.Name, set), summary, s)
		}
	}
}

func (p *printer) printARM64() (err error) {
	text := []byte("//go:build !purego && !tinygo\n\n#include \"textflag.h\"\n")
	p.eachLoop(isa.NEON, func(name, summary string, s isa.Schedule) { text = append(text, "\n"+printNEON(name, summary, s)...) })
	if !p.HasLoops() {
		var shuffle []byte
		shuffle, err = templates.Render("go/shuffle_arm64.s", p.Job)
		text = append(append(text, '\n'), shuffle...)
	}
	p.put("vector_arm64.s", text)
	return err
}

func (p *printer) printAMD64() error {
	ctx := build.NewContext()
	ctx.ConstraintExpr("!purego,!tinygo")
	probeProcessor(ctx)
	for _, set := range []isa.Set{isa.AVX512, isa.AVX2} {
		p.eachLoop(set, func(name, summary string, s isa.Schedule) { assembleLoop(ctx, name, summary, set, s) })
		if !p.HasLoops() {
			assembleShuffle(ctx, set, int(p.Format.Patterns()))
		}
	}
	file, err := ctx.Result()
	if err == nil {
		err = pass.Compile.Execute(file)
	}
	for _, set := range []isa.Set{isa.AVX512, isa.AVX2} {
		if err == nil {
			p.needs[set.Name], err = isa.NeedsOf(featuresUsed(file, kernelName("", set)))
		}
	}
	if err != nil {
		return fmt.Errorf("assembly: %w", err)
	}
	text, err := avoprinter.NewGoAsm(avoprinter.Config{Name: "oddmath"}).Print(file)
	_, body, _ := bytes.Cut(text, []byte("\n")) // avo's own banner
	p.put("vector_amd64.s", bytes.TrimLeft(body, "\n"))
	return err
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

// assembleLoop writes one kernel. It takes a positive multiple of its lanes, and stops after the
// first vector with hard lanes, which it reports with the number of elements before that vector.
func assembleLoop(ctx *build.Context, name, summary string, set isa.Set, s isa.Schedule) {
	ctx.Function(name)
	ctx.Attributes(build.NOSPLIT)
	ctx.SignatureExpr("func(dst, src *byte, n int) (done int, hard uint32)")
	ctx.Comment(listing.Wrap(summary)...)
	dst, src, last, done, hard := reg.RDI, reg.RSI, reg.RDX, reg.RAX, reg.ECX
	ctx.Load(ctx.Param("dst"), dst)
	ctx.Load(ctx.Param("src"), src)
	ctx.Load(ctx.Param("n"), last)
	ctx.SUBQ(operand.U8(set.Lanes(s.Lane)), last)
	ctx.XORL(reg.EAX, reg.EAX)
	ctx.XORL(hard, hard)
	element := func(base reg.Register) operand.Mem {
		return operand.Mem{Base: base, Index: done, Scale: uint8(s.Element.Width() / 8)}
	}
	advance := func() {
		ctx.ADDQ(operand.U8(set.Lanes(s.Lane)), done)
		ctx.CMPQ(done, last)
		ctx.JLE(operand.LabelRef("next"))
		ctx.JMP(operand.LabelRef("finish"))
	}

	m := newMachine(ctx, name, set, s)
	m.loadAhead(element(src))
	ctx.Instruction(&ir.Instruction{Opcode: "PCALIGN", Operands: []operand.Op{operand.U8(64)}})
	ctx.Label("next")
	m.registers[s.Loaded] = m.copied(m.ahead)
	ctx.CMPQ(done, last)
	ctx.JGE(operand.LabelRef("loaded"))
	m.loadAhead(element(src).Offset(set.Lanes(s.Lane) * s.Element.Width() / 8))
	ctx.Label("loaded")
	m.compute(s.Main)
	m.test(s.Unusual)
	ctx.JNE(operand.LabelRef("unusual"))
	m.store(s.Quick, element(dst))
	advance()

	ctx.Label("unusual")
	m.compute(s.Rest)
	if !s.Hard.Is(0) {
		m.test(s.AnyHard)
		ctx.JNE(operand.LabelRef("hard"))
	}
	m.store(s.Blended, element(dst))
	advance()

	if !s.Hard.Is(0) {
		ctx.Label("hard")
		m.compute(s.Last)
		m.store(s.Full, element(dst))
		m.laneBits(s.Hard, hard)
	}

	ctx.Label("finish")
	ctx.VZEROUPPER()
	ctx.Store(done, ctx.Return("done"))
	ctx.Store(hard, ctx.Return("hard"))
	ctx.RET()
	m.pool.write(ctx)
}
