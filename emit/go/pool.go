package golang

import (
	"fmt"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/emit/internal/listing"
)

// pool is a kernel's constant data.
type pool struct {
	symbol  string
	lane    kernel.Type
	cells   []uint64
	offsets map[string]int
}

func newPool(kernelName string, lane kernel.Type) *pool {
	return &pool{symbol: kernelName + "Data", lane: lane, offsets: map[string]int{}}
}

// place returns the address of the given lanes.
func (p *pool) place(cells []uint64) operand.Mem {
	return operand.NewDataAddr(operand.NewStaticSymbol(p.symbol), p.offset(cells))
}

func (p *pool) offset(cells []uint64) int {
	key := fmt.Sprint(cells)
	if _, known := p.offsets[key]; !known {
		for len(p.cells)%len(cells) != 0 { // so that no load straddles two cache lines
			p.cells = append(p.cells, 0)
		}
		p.offsets[key], p.cells = len(p.cells)*p.lane.Width()/8, append(p.cells, cells...)
	}
	return p.offsets[key]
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

// text is write for a file that avo does not print.
func (p *pool) text() string {
	var text strings.Builder
	size := p.lane.Width() / 8
	for i, cell := range p.cells {
		fmt.Fprintf(&text, "DATA %s<>+%d(SB)/%d, $0x%0*x\n", p.symbol, i*size, size, 2*size, cell)
	}
	return fmt.Sprintf("%sGLOBL %s<>(SB), RODATA|NOPTR, $%d\n", &text, p.symbol, len(p.cells)*size)
}

func describe(constant *kernel.Node) string {
	text := listing.Word(constant.Value)
	if constant.Type.IsFloat() {
		text = listing.Float(constant.Type.Decode(constant.Value))
	}
	if constant.Name != "" {
		return fmt.Sprintf("%s = %s: %s", constant.Name, text, constant.Note)
	}
	return text
}

func columnName(lookup *kernel.Node) string {
	return fmt.Sprintf("%s, column %d", lookup.Table.Name, lookup.Value)
}
