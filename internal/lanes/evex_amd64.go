//go:build unix && !purego

package lanes

import "encoding/binary"

// This file encodes the few x86 instructions that Assemble needs, as Intel's manual gives them.

// opcode is an EVEX instruction on 512 bits.
type opcode struct{ prefix, table, w, code byte }

// The prefixes and the opcode tables.
const (
	none, x66, xF3    = 0, 1, 2
	x0F, x0F38, x0F3A = 1, 2, 3
)

var (
	vload, vstore = opcode{x66, x0F, 1, 0x10}, opcode{x66, x0F, 1, 0x11}
	vpandq        = opcode{x66, x0F, 1, 0xDB}
	vpxorq        = opcode{x66, x0F, 1, 0xEF}
	vaddpd        = opcode{x66, x0F, 1, 0x58}
	vdivps        = opcode{none, x0F, 0, 0x5E}
	vpternlogq    = opcode{x66, x0F3A, 1, 0x25}
	vrndscalepd   = opcode{x66, x0F3A, 1, 0x09}
	vcmppd        = opcode{x66, x0F, 1, 0xC2}
	vcmpps        = opcode{none, x0F, 0, 0xC2}
	vpcmpuq       = opcode{x66, x0F3A, 1, 0x1E}
	vptestmq      = opcode{x66, x0F38, 1, 0x27}
	vptestnmq     = opcode{xF3, x0F38, 1, 0x27}
	vpmovm2q      = opcode{xF3, x0F38, 1, 0x38}
	vpmovm2d      = opcode{xF3, x0F38, 0, 0x38}
	vpshufd       = opcode{x66, x0F, 0, 0x70}
	vcvtpd2ps     = opcode{x66, x0F, 1, 0x5A}
	vcvtps2pd     = opcode{none, x0F, 0, 0x5A}
	vpmovzxdq     = opcode{x66, x0F38, 0, 0x35}
	vpmovqd       = opcode{xF3, x0F38, 0, 0x35}
	vpermt2q      = opcode{x66, x0F38, 1, 0x7E}
	vpgatherqq    = opcode{x66, x0F38, 1, 0x91}
	vpbroadcastq  = opcode{x66, x0F38, 1, 0x59}

	binaryOpcodes = map[string]opcode{
		"addF64": vaddpd, "subF64": {x66, x0F, 1, 0x5C}, "mulF64": {x66, x0F, 1, 0x59}, "divF64": {x66, x0F, 1, 0x5E},
		"minF64": {x66, x0F, 1, 0x5D}, "maxF64": {x66, x0F, 1, 0x5F},
		"addF32": {none, x0F, 0, 0x58}, "subF32": {none, x0F, 0, 0x5C}, "mulF32": {none, x0F, 0, 0x59},
		"minF32": {none, x0F, 0, 0x5D}, "maxF32": {none, x0F, 0, 0x5F},
		"addU64": {x66, x0F, 1, 0xD4}, "subU64": {x66, x0F, 1, 0xFB}, "addU32": {x66, x0F, 0, 0xFE},
		"subU32": {x66, x0F, 0, 0xFA},
		"mulU64": {x66, x0F38, 1, 0x40}, "mulU32": {x66, x0F38, 0, 0x40},
		"minU64": {x66, x0F38, 1, 0x3B}, "minU32": {x66, x0F38, 0, 0x3B}, "maxU64": {x66, x0F38, 1, 0x3F},
		"maxU32": {x66, x0F38, 0, 0x3F},
		"shlU64": {x66, x0F38, 1, 0x47}, "shlU32": {x66, x0F38, 0, 0x47}, "shr": {x66, x0F38, 1, 0x45},
		"and": vpandq, "or": {x66, x0F, 1, 0xEB}, "xor": vpxorq,
	}
	unaryOpcodes = map[string]opcode{
		"sqrtF64": {x66, x0F, 1, 0x51}, "sqrtF32": {none, x0F, 0, 0x51}, "toFloat": {xF3, x0F, 1, 0xE6},
	}
	// fusedOpcodes have the form that overwrites the first factor.
	fusedOpcodes = map[string]opcode{
		"mulAddF64": {x66, x0F38, 1, 0xA8}, "mulSubF64": {x66, x0F38, 1, 0xAA}, "negMulAddF64": {x66, x0F38, 1, 0xAC},
		"mulAddF32": {x66, x0F38, 0, 0xA8}, "mulSubF32": {x66, x0F38, 0, 0xAA}, "negMulAddF32": {x66, x0F38, 0, 0xAC},
	}
	constantOpcodes = map[string]struct {
		opcode
		constant uint64
	}{
		"absF64": {vpandq, 1<<63 - 1}, "absF32": {vpandq, 1<<31 - 1}, "truncate": {vpandq, 1<<32 - 1},
		"not": {vpxorq, 1<<64 - 1}, "lowBitsF64": {vaddpd, 0x4338 << 48},
	}
	predicates = map[string]byte{"equal": 0, "less": 1, "lessEq": 2, "notEqual": 4, "notLess": 5, "notLessEq": 6}
)

// negation turns a predicate into its opposite.
const negation = 4

// The general registers in use.
const (
	rax = 0 // an address
	rcx = 1 // the byte offset of the present lanes
	rdx = 2
	rdi = 7 // the frame
)

// operand is a vector or mask register, or the memory at base + index<<scale + offset.
type operand struct {
	memory, indexed bool
	number          byte // of the register, or of the base
	index, scale    byte
	offset          int
}

func register(number byte) operand { return operand{number: number} }

func inFrame(offset int) operand { return operand{memory: true, number: rdi, offset: offset} }

func indexed(index, scale byte) operand {
	return operand{memory: true, indexed: true, number: rax, index: index, scale: scale}
}

// encoder collects machine code.
type encoder struct{ code []byte }

func (e *encoder) bytes(b ...byte) { e.code = append(e.code, b...) }

// evex writes an instruction with the fields reg, vvvv and r/m, under a mask register or 0.
func (e *encoder) evex(op opcode, reg, second byte, third operand, mask byte, immediate ...byte) {
	x, b := third.number>>4&1, third.number>>3&1
	if third.memory {
		x, second = third.index>>3&1, second|third.index&16 // a gather's index has five bits
	}
	e.bytes(0x62, (reg>>3&1<<7|x<<6|b<<5|reg&16)^0xF0|op.table, op.w<<7|^second&15<<3|4|op.prefix,
		0x40|^second&16>>1|mask, op.code)
	switch {
	case !third.memory:
		e.bytes(0xC0 | reg&7<<3 | third.number&7)
	case third.indexed:
		e.bytes(reg&7<<3|4, third.scale<<6|third.index&7<<3|third.number)
	default:
		e.bytes(0x80 | reg&7<<3 | third.number)
		e.code = binary.LittleEndian.AppendUint32(e.code, uint32(third.offset))
	}
	e.bytes(immediate...)
}

// lowWord is VMOVQ from a vector register to RDX.
func (e *encoder) lowWord(from byte) {
	e.evex(opcode{x66, x0F, 1, 0x7E}, from, 0, register(rdx), 0)
	e.code[len(e.code)-3] &^= 0x40 // on 128 bits
}

// address is MOV RAX, address.
func (e *encoder) address(address uintptr) {
	e.code = binary.LittleEndian.AppendUint64(append(e.code, 0x48, 0xB8), uint64(address))
}

// The operations on mask registers.
const kand, kxnor = 0x41, 0x46

func (e *encoder) masks(code, dst, a, b byte) { e.bytes(0xC5, 0x84|^a&15<<3, code, 0xC0|dst<<3|b) }

// The conditions of a jump.
const ifBelow, ifAbove = 0x2, 0x7

// jump writes a jump, and returns the function that sets its target.
func (e *encoder) jump(condition byte) (to func(target int)) {
	e.bytes(0x0F, 0x80|condition, 0, 0, 0, 0)
	end := len(e.code)
	return func(target int) { binary.LittleEndian.PutUint32(e.code[end-4:], uint32(target-end)) }
}
