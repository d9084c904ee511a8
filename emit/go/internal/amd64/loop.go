package amd64

import (
	"maps"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/oddmath/oddmath/emit/go/internal/asm"
	"github.com/oddmath/oddmath/emit/internal/isa"
	"github.com/oddmath/oddmath/emit/internal/listing"
)

// assembleLoop writes one kernel. It takes a positive number of whole blocks, sets a bit of marks
// for each hard lane, and returns whether there are any.
func assembleLoop(ctx *build.Context, pool *asm.Pool, name, summary string, s isa.Schedule) {
	ctx.Function(name)
	ctx.SignatureExpr("func(dst, src" + strings.Repeat(", second", s.Arguments()+s.Results()-2) +
		" *byte, n int, marks *byte) (marked bool)")
	ctx.Comment(listing.Wrap(summary)...)
	makeFrame(ctx, pool, s, (*machine).loop)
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

// makeFrame rehearses a kernel's body, to find how much stack it needs.
func makeFrame(ctx *build.Context, pool *asm.Pool, s isa.Schedule, body func(*machine)) {
	rehearsal := newMachine(build.NewContext(), pool, s)
	rehearsal.Function("rehearsal")
	body(rehearsal)
	masks, vectors := (2*rehearsal.masks.Slots+7)&^7, rehearsal.vectors.Slots*s.Set.Bytes // a frame is of whole words
	if masks+vectors == 0 {
		ctx.Attributes(build.NOSPLIT)
		return
	}
	ctx.LEAQ(ctx.AllocLocal(masks+vectors+s.Set.Bytes).Offset(masks+s.Set.Bytes), stackSlots)
	ctx.ANDQ(operand.I8(-s.Set.Bytes), stackSlots)
}

func (m *machine) alignedLabel(name string) {
	m.Instruction(&ir.Instruction{Opcode: "PCALIGN", Operands: []operand.Op{operand.U8(64)}})
	m.Label(name)
}

func (m *machine) loop() {
	zero := func(r reg.GPPhysical) { m.XORL(r.As32(), r.As32()) }
	zero(elementIndex)
	zero(anyHardLane)
	m.hoist()
	if m.Prologue != nil {
		zero(aheadIndex)
		zero(specialLanes)
		m.run(m.PrologueSteps)
	}
	for _, c := range m.Carries { // a turn expects each in a register
		m.place(c.To, m.inRegister(c.To))
		delete(m.vectors.Spilled, c.To)
	}
	expected := maps.Clone(m.vectors.Held)

	m.alignedLabel("next")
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
	m.run(m.Head, m.UsualSteps, m.SpecialSteps)
	if !m.Branches() {
		m.advance()
		return
	}
	m.TESTQ(special, special)
	m.JNE(operand.LabelRef("special"))
	restoreVectors, restoreMasks := m.vectors.Branch(), m.masks.Branch()
	m.run(m.UsualSteps)
	m.handOn(expected)

	m.Label("advance")
	m.advance()
	m.JMP(operand.LabelRef("finish"))

	m.Label("special")
	restoreVectors()
	restoreMasks()
	m.run(m.SpecialSteps)
	m.handOn(expected)
	m.JMP(operand.LabelRef("advance"))
	m.Label("finish")
}

// advance stores a block's marks, and goes back for the next block if there is one.
func (m *machine) advance() {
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
}
