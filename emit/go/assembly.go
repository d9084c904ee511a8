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

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/prose"
	"github.com/oddmath/oddmath/emit/internal/isa"
	"github.com/oddmath/oddmath/emit/internal/listing"
)

func (p *printer) printAssembly() error {
	ctx := build.NewContext()
	ctx.ConstraintExpr("!purego,!tinygo")
	probeProcessor(ctx)
	for _, f := range p.Functions {
		for _, set := range []isa.Set{isa.AVX512, isa.AVX2} {
			if loop := f.Loops[set.Variant]; loop != nil {
				summary := prose.Summary(f.Description, set.Variant, f.Record.Kernel(set.Variant))
				assembleLoop(ctx, f.Name+strings.ToUpper(set.Name), summary, set, isa.NewSchedule(set, &loop.Loop))
			}
		}
	}
	file, err := ctx.Result()
	if err == nil {
		err = pass.Compile.Execute(file)
	}
	for _, set := range []isa.Set{isa.AVX512, isa.AVX2} {
		if err == nil {
			p.needs[set.Name], err = isa.NeedsOf(featuresUsed(file, strings.ToUpper(set.Name)))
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

// pool is a kernel's constant data.
type pool struct {
	symbol  string
	lane    kernel.Type
	cells   []uint64
	offsets map[string]int
}

// place returns the address of the given lanes.
func (p *pool) place(cells []uint64) operand.Mem {
	key := fmt.Sprint(cells)
	if _, known := p.offsets[key]; !known {
		for len(p.cells)%len(cells) != 0 { // so that no load straddles two cache lines
			p.cells = append(p.cells, 0)
		}
		p.offsets[key], p.cells = len(p.cells)*p.lane.Width()/8, append(p.cells, cells...)
	}
	return operand.NewDataAddr(operand.NewStaticSymbol(p.symbol), p.offsets[key])
}

func (p *pool) write(ctx *build.Context) {
	ctx.StaticGlobal(p.symbol)
	ctx.DataAttributes(build.RODATA | build.NOPTR)
	for _, cell := range p.cells {
		if p.lane == kernel.F32 {
			ctx.AppendDatum(operand.U32(cell))
		} else {
			ctx.AppendDatum(operand.U64(cell))
		}
	}
}
