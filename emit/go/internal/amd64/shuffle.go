package amd64

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/oddmath/oddmath/emit/go/internal/asm"
	"github.com/oddmath/oddmath/emit/internal/isa"
)

// assembleShuffle writes the kernel that looks bytes up in a table of the given size, a power of two.
func assembleShuffle(ctx *build.Context, set isa.Set, size int) {
	ctx.Function(asm.KernelName("shuffle", set))
	ctx.Attributes(build.NOSPLIT)
	ctx.SignatureExpr("func(dst, src *byte, n int, table *byte)")
	ctx.Comment(fmt.Sprintf("Sets dst[i] = table[src[i] %% %d], for a positive multiple of %d elements.", size, set.Bytes))
	dst, src, n, table, i := reg.RDI, reg.RSI, reg.RDX, reg.RCX, reg.RAX
	for j, r := range []reg.Register{dst, src, n, table} {
		ctx.Load(ctx.ParamIndex(j), r)
	}
	prepare := shuffleInSteps
	if set == isa.AVX512 {
		prepare = shuffleAtOnce
	}
	x, lookUp := prepare(ctx, operand.Mem{Base: table}, size)
	ctx.XORL(reg.EAX, reg.EAX)
	ctx.Label("next")
	ctx.VMOVUPS(operand.Mem{Base: src, Index: i, Scale: 1}, x)
	ctx.VMOVUPS(lookUp(), operand.Mem{Base: dst, Index: i, Scale: 1})
	ctx.ADDQ(operand.U8(set.Bytes), i)
	ctx.CMPQ(i, n)
	ctx.JL(operand.LabelRef("next"))
	ctx.VZEROUPPER()
	ctx.RET()
}

// shuffleAtOnce keeps the table in up to four registers, which VBMI's permutes read two at a time.
func shuffleAtOnce(ctx *build.Context, table operand.Mem, size int) (x reg.Register, lookUp func() reg.Register) {
	x, high, parts := reg.Z0, reg.Z1, []reg.Register{reg.Z2, reg.Z3, reg.Z4, reg.Z5}
	switch size { // a small table is repeated, so that the bits above the format's width do not matter
	case 16:
		ctx.VBROADCASTI32X4(table, parts[0])
	case 32:
		ctx.VBROADCASTI64X4(table, parts[0])
	}
	for i := range size / 64 {
		ctx.VMOVUPS(table.Offset(64*i), parts[i])
	}
	return x, func() reg.Register {
		switch size {
		case 256:
			ctx.VPMOVB2M(x, reg.K1)
			ctx.VMOVUPS(x, high)
			ctx.VPERMI2B(parts[1], parts[0], x)
			ctx.VPERMI2B(parts[3], parts[2], high)
			ctx.VPBLENDMB(high, x, reg.K1, x)
		case 128:
			ctx.VPERMI2B(parts[1], parts[0], x)
		default:
			ctx.VPERMB(parts[0], x, x)
		}
		return x
	}
}

// shuffleInSteps reads every row of 16 bytes at the low four bits, and lets each higher bit choose
// among the rows that are left.
func shuffleInSteps(ctx *build.Context, table operand.Mem, size int) (x reg.Register, lookUp func() reg.Register) {
	x, low, lowBits := reg.Y0, reg.Y1, reg.Y2
	choosers, results := []reg.Register{reg.Y3, reg.Y4, reg.Y5, x}, []reg.Register{reg.Y6, reg.Y7, reg.Y8, reg.Y9, reg.Y10}
	ctx.MOVL(operand.U32(15), reg.EAX)
	ctx.VMOVD(reg.EAX, reg.X2)
	ctx.VPBROADCASTB(reg.X2, lowBits)
	// choose leaves in into[0] the result among the 2^bits rows from the first.
	var choose func(first, bits int, into []reg.Register)
	choose = func(first, bits int, into []reg.Register) {
		if bits == 0 {
			ctx.VBROADCASTI128(table.Offset(16*first), into[0])
			ctx.VPSHUFB(low, into[0], into[0])
			return
		}
		choose(first, bits-1, into)
		choose(first+1<<(bits-1), bits-1, into[1:])
		ctx.VPBLENDVB(choosers[bits-1], into[1], into[0], into[0])
	}
	return x, func() reg.Register {
		ctx.VPAND(lowBits, x, low)
		bits := 0
		for ; 16<<bits < size; bits++ {
			if choosers[bits] != x { // a blend reads the top bit of each byte
				ctx.VPSLLW(operand.U8(3-bits), x, choosers[bits])
			}
		}
		choose(0, bits, results)
		return results[0]
	}
}
