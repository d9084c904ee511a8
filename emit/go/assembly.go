package golang

import (
	"bytes"
	"fmt"
	"maps"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
	avoprinter "github.com/mmcloughlin/avo/printer"
	"github.com/mmcloughlin/avo/reg"

	"github.com/oddmath/oddmath/emit/internal/isa"
	"github.com/oddmath/oddmath/emit/internal/listing"
	"github.com/oddmath/oddmath/internal/core/bivariate"
	"github.com/oddmath/oddmath/templates"
)

func kernelName(function string, set isa.Set) string { return function + strings.ToUpper(set.Name) }

// looped is a function or a joint that has vector kernels.
type looped struct {
	Name   string
	Second bool // whether they take an array beside dst and src
}

func (p *printer) looped() (all []looped) {
	for _, f := range p.Functions {
		if f.Loops != nil {
			all = append(all, looped{f.Name, bivariate.Of(f.Name) != nil})
		}
	}
	for _, joint := range p.plan.Joints {
		if joint.Loops != nil {
			all = append(all, looped{joint.Name, true})
		}
	}
	return all
}

// eachLoop visits the library's kernels for an instruction set, and notes their blocks.
func (p *printer) eachLoop(set isa.Set, visit func(function, summary string, s isa.Schedule)) {
	note := func(name, summary string, s isa.Schedule) {
		p.blocks[kernelName(name, set)] = s.Block()
		if set == isa.AVX2 && !s.IsShort() {
			p.blocks[kernelName(name+"Short", set)] = isa.LeastBlock
		}
		visit(name, summary, s)
	}
	for _, f := range p.Functions {
		if s, summary, ok := set.Kernel(f); ok {
			note(f.Name, summary, s)
		}
	}
	for _, joint := range p.plan.Joints {
		if joint.Loops != nil {
			note(joint.Name, joint.Summary, isa.NewSchedule(set, joint.Loops...))
		}
	}
}

func (p *printer) printARM64() (err error) {
	text := []byte("//go:build !purego && !tinygo\n\n#include \"textflag.h\"\n")
	p.eachLoop(isa.NEON, func(function, summary string, s isa.Schedule) {
		text = append(text, "\n"+printNEON(kernelName(function, isa.NEON), summary, s)...)
	})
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
		p.eachLoop(set, func(function, summary string, s isa.Schedule) { assembleKernels(ctx, function, summary, s) })
		if !p.HasLoops() {
			assembleShuffle(ctx, set, int(p.Format.Patterns()))
		}
	}
	file, err := ctx.Result()
	if err == nil {
		err = pass.Compile.Execute(file)
	}
	// A set is never reported on a processor that lacks it, however little of it the kernels use.
	for set, namesake := range map[isa.Set]string{isa.AVX512: "AVX512F", isa.AVX2: "AVX2"} {
		if err == nil {
			p.needs[set.Name], err = isa.NeedsOf(append(featuresUsed(file, kernelName("", set)), "AVX", namesake))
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

// assembleKernels writes a function's kernels for an instruction set, and their constants.
func assembleKernels(ctx *build.Context, function, summary string, s isa.Schedule) {
	name := kernelName(function, s.Set)
	pool := newPool(name, s.Lane)
	assembleLoop(ctx, pool, name, summary, s)
	if s.Set == isa.AVX2 && !s.IsShort() {
		assembleLoop(ctx, pool, kernelName(function+"Short", s.Set), fmt.Sprintf("As %s, for a short tail: in blocks of %d, and with no pipeline.", name, isa.LeastBlock), s.Short())
	}
	pool.write(ctx)
}

// assembleLoop writes one kernel. It takes a positive number of whole blocks, sets a bit of marks
// for each hard lane, and returns whether there are any.
func assembleLoop(ctx *build.Context, pool *pool, name, summary string, s isa.Schedule) {
	// A rehearsal finds how much stack the loop needs.
	rehearsal := newMachine(build.NewContext(), pool, s)
	rehearsal.Function(name)
	rehearsal.loop()

	ctx.Function(name)
	ctx.SignatureExpr("func(dst, src" + strings.Repeat(", second", s.Arguments()+s.Results()-2) + " *byte, n int, marks *byte) (marked bool)")
	ctx.Comment(listing.Wrap(summary)...)
	masks, vectors := (2*rehearsal.masks.slots+7)&^7, rehearsal.vectors.slots*s.Set.Bytes // a frame is of whole words
	if masks+vectors == 0 {
		ctx.Attributes(build.NOSPLIT)
	} else {
		ctx.LEAQ(ctx.AllocLocal(masks+vectors+s.Set.Bytes).Offset(masks+s.Set.Bytes), stackSlots)
		ctx.ANDQ(operand.I8(-s.Set.Bytes), stackSlots)
	}
	ctx.Load(ctx.Param("dst"), dstAddress)
	ctx.Load(ctx.Param("src"), srcAddress)
	if s.HasSecond() {
		ctx.Load(ctx.Param("second"), secondAddress)
	}
	ctx.Load(ctx.Param("n"), elementCount)
	ctx.Load(ctx.Param("marks"), marksAddress)
	newMachine(ctx, pool, s).loop()
	ctx.TESTQ(anyHardLane, anyHardLane)
	ctx.SETNE(anyHardLane.As8())
	ctx.VZEROUPPER()
	ctx.Store(anyHardLane.As8(), ctx.Return("marked"))
	ctx.RET()
}

func (m *machine) loop() {
	zero := func(r reg.GPPhysical) { m.XORL(r.As32(), r.As32()) }
	zero(elementIndex)
	zero(anyHardLane)
	m.hoist()
	if m.Prologue != nil {
		zero(aheadIndex)
		zero(specialLanes)
		m.run(m.prologue)
	}
	for _, c := range m.carried { // a turn expects each in a register
		m.place(c.To, m.inRegister(c.To))
		delete(m.vectors.spilled, c.To)
	}
	expected := maps.Clone(m.vectors.held)

	m.Instruction(&ir.Instruction{Opcode: "PCALIGN", Operands: []operand.Op{operand.U8(64)}})
	m.Label("next")
	special := specialLanes
	if m.Prologue != nil {
		m.Comment("This turn starts the next block, or the last one again.")
		m.ADDQ(operand.U8(m.Block()), aheadIndex)
		m.CMPQ(aheadIndex, elementCount)
		m.CMOVQGE(elementIndex, aheadIndex)
		m.MOVQ(specialLanes, wasSpecial)
		special = wasSpecial
	}
	zero(specialLanes)
	zero(hardLanes)
	m.run(m.head, m.usual, m.special)
	m.TESTQ(special, special)
	m.JNE(operand.LabelRef("special"))
	restoreVectors, restoreMasks := m.vectors.branch(), m.masks.branch()
	m.run(m.usual)
	m.handOn(expected)

	m.Label("advance")
	marks := operand.Mem{Base: marksAddress}
	switch m.Block() {
	case 8:
		m.MOVB(hardLanes.As8(), marks)
	case 16:
		m.MOVW(hardLanes.As16(), marks)
	case 32:
		m.MOVL(hardLanes.As32(), marks)
	default:
		m.MOVQ(hardLanes, marks)
	}
	m.ORQ(hardLanes, anyHardLane)
	m.ADDQ(operand.U8(m.Block()/8), marksAddress)
	m.ADDQ(operand.U8(m.Block()), elementIndex)
	m.CMPQ(elementIndex, elementCount)
	m.JLT(operand.LabelRef("next"))
	m.JMP(operand.LabelRef("finish"))

	m.Label("special")
	restoreVectors()
	restoreMasks()
	m.run(m.special)
	m.handOn(expected)
	m.JMP(operand.LabelRef("advance"))
	m.Label("finish")
}
