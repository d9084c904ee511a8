package asm

import (
	"fmt"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/emit/internal/isa"
	"github.com/oddmath/oddmath/emit/internal/listing"
)

// Pool is a kernel's constant data.
type Pool struct {
	Symbol  string
	lane    kernel.Type
	cells   []uint64
	offsets map[string]int
}

// NewPool starts the pool of a kernel.
func NewPool(kernelName string, lane kernel.Type) *Pool {
	return &Pool{Symbol: kernelName + "Data", lane: lane, offsets: map[string]int{}}
}

// Place returns the address of the given lanes.
func (p *Pool) Place(cells []uint64) operand.Mem {
	return operand.NewDataAddr(operand.NewStaticSymbol(p.Symbol), p.Offset(cells))
}

// Offset returns where the given lanes are, in bytes, and adds them if need be.
func (p *Pool) Offset(cells []uint64) int {
	key := fmt.Sprint(cells)
	if _, known := p.offsets[key]; !known {
		for len(p.cells)%len(cells) != 0 { // so that no load straddles two cache lines
			p.cells = append(p.cells, 0)
		}
		p.offsets[key], p.cells = len(p.cells)*p.lane.Width()/8, append(p.cells, cells...)
	}
	return p.offsets[key]
}

func (p *Pool) Write(ctx *build.Context) {
	ctx.StaticGlobal(p.Symbol)
	ctx.DataAttributes(build.RODATA | build.NOPTR)
	for _, cell := range p.cells {
		if p.lane == kernel.F32 {
			ctx.AppendDatum(operand.U32(cell))
		} else {
			ctx.AppendDatum(operand.U64(cell))
		}
	}
}

// Text is Write for a file that avo does not print.
func (p *Pool) Text() string {
	var text strings.Builder
	size := p.lane.Width() / 8
	for i, cell := range p.cells {
		fmt.Fprintf(&text, "DATA %s<>+%d(SB)/%d, $0x%0*x\n", p.Symbol, i*size, size, 2*size, cell)
	}
	return fmt.Sprintf("%sGLOBL %s<>(SB), RODATA|NOPTR, $%d\n", &text, p.Symbol, len(p.cells)*size)
}

// Describe words a constant or a setting, for a comment.
func Describe(constant *kernel.Node) string {
	if _, isSetting := constant.SettingPlace(); isSetting {
		return constant.Name
	}
	text := listing.Word(constant.Value)
	if constant.Type.IsFloat() {
		text = listing.Float(constant.Type.Decode(constant.Value))
	}
	if constant.Name != "" {
		return fmt.Sprintf("%s = %s: %s", constant.Name, text, constant.Note)
	}
	return text
}

// ColumnName words the column that a lookup reads, for a comment.
func ColumnName(lookup *kernel.Node) string {
	return fmt.Sprintf("%s, column %d", lookup.Table.Name, lookup.Value)
}

// ConversionName returns what stands for the function, in the name of a conversion's kernel.
func ConversionName(conversion string, pattern kernel.Type) string {
	return fmt.Sprint(conversion, pattern.Width())
}

// KernelName returns that of a function's kernel for an instruction set.
func KernelName(function string, set isa.Set) string { return function + strings.ToUpper(set.Name) }
