package amd64

import (
	"github.com/mmcloughlin/avo/operand"

	"github.com/oddmath/oddmath/emit/go/internal/asm"
	"github.com/oddmath/oddmath/emit/internal/isa"
)

// AddConversion writes a kernel that converts a positive number of whole blocks, and its constants.
func (f File) AddConversion(conversion, summary string, s isa.Schedule) {
	name := asm.KernelName(conversion, s.Set)
	pool := asm.NewPool(name, s.Lane)
	f.ctx.Function(name)
	f.ctx.SignatureExpr("func(dst, src, settings *byte, n int)")
	f.ctx.Comment(summary)
	makeFrame(f.ctx, pool, s, (*machine).convert)
	f.ctx.Load(f.ctx.Param("dst"), dstAddress)
	f.ctx.Load(f.ctx.Param("src"), srcAddress)
	f.ctx.Load(f.ctx.Param("settings"), secondAddress)
	f.ctx.Load(f.ctx.Param("n"), elementCount)
	newMachine(f.ctx, pool, s).convert()
	f.ctx.VZEROUPPER()
	f.ctx.RET()
	pool.Write(f.ctx)
}

func (m *machine) convert() {
	m.XORL(elementIndex.As32(), elementIndex.As32())
	m.hoist()
	m.alignedLabel("next")
	m.run(m.Head)
	m.ADDQ(operand.U8(m.Block()), elementIndex)
	m.CMPQ(elementIndex, elementCount)
	m.JLT(operand.LabelRef("next"))
}
