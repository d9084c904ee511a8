package arm64

import (
	"fmt"
	"strings"

	"github.com/oddmath/oddmath/core/kernel"
)

// Go's arm64 assembler lacks most vector floating-point instructions. They are printed as words,
// each with its usual spelling beside it, which a test gives to another assembler.

// a64 is a vector instruction. In its spelling, d, n and m are the registers of those fields, and T
// is the arrangement of the lanes.
type a64 struct {
	spelling string
	bits     uint32 // for 32-bit lanes, with every register 0
	double   uint32 // what 64-bit lanes add
}

func lanewise(name string, bits uint32) a64 {
	return a64{name + " {d}.{T}, {n}.{T}, {m}.{T}", bits, 1 << 22}
}
func onOne(name string, bits uint32) a64   { return a64{name + " {d}.{T}, {n}.{T}", bits, 1 << 22} }
func bitwise(name string, bits uint32) a64 { return a64{name + " {d}.16b, {n}.16b, {m}.16b", bits, 0} }

var (
	fmla, fmls, fneg, fsqrt = lanewise("fmla", 0x4E20CC00), lanewise("fmls", 0x4EA0CC00), onOne("fneg", 0x6EA0F800),
		onOne("fsqrt", 0x6EA1F800)
	fcmeq, fcmge, fcmgt = lanewise("fcmeq", 0x4E20E400), lanewise("fcmge", 0x6E20E400), lanewise("fcmgt", 0x6EA0E400)
	and, orr, bsl       = bitwise("and", 0x4E201C00), bitwise("orr", 0x4EA01C00), bitwise("bsl", 0x6E601C00)
	bit                 = bitwise("bit", 0x6EA01C00)
	zero                = a64{"movi {d}.2d, #0", 0x6F00E400, 0}
	tbl                 = a64{"tbl {d}.16b, { {n}.16b, {n+1}.16b }, {m}.16b", 0x4E002000, 0}
	mvn                 = a64{"mvn {d}.16b, {n}.16b", 0x6E205800, 0}
	isZero              = a64{"cmeq {d}.{T}, {n}.{T}, #0", 0x4EA09800, 1 << 22}
	umaxp               = a64{"umaxp {d}.4s, {n}.4s, {m}.4s", 0x6EA0A400, 0}
	ushl, neg           = lanewise("ushl", 0x6EA04400), onOne("neg", 0x6EA0B800)
	addv                = a64{"addv {s}, {n}.4s", 0x4EB1B800, 0}

	neonFloats = map[kernel.Op]a64{
		kernel.Add: lanewise("fadd", 0x4E20D400), kernel.Sub: lanewise("fsub", 0x4EA0D400),
		kernel.Mul: lanewise("fmul", 0x6E20DC00),
		kernel.Div: lanewise("fdiv", 0x6E20FC00), kernel.Min: lanewise("fmin", 0x4EA0F400),
		kernel.Max: lanewise("fmax", 0x4E20F400),
	}
	neonWords = map[kernel.Op]a64{
		kernel.Add: lanewise("add", 0x4EA08400), kernel.Sub: lanewise("sub", 0x6EA08400),
		kernel.Min: lanewise("umin", 0x6EA06C00),
		kernel.Mul: lanewise("mul", 0x4EA09C00), kernel.And: and, kernel.Or: orr, kernel.Xor: bitwise("eor", 0x6E201C00),
	}
	// widen and shorten convert between elements, which fill at most eight bytes, and a register of lanes.
	uxtl, xtn = a64{"uxtl {d}.4s, {n}.4h", 0x2F10A400, 0}, a64{"xtn {d}.4h, {n}.4s", 0x0E612800, 0}
	widen     = map[kernel.Type][]a64{
		kernel.F32: {{"fcvtl {d}.2d, {n}.2s", 0x0E617800, 0}}, kernel.F16: {{"fcvtl {d}.4s, {n}.4h", 0x0E217800, 0}},
		kernel.U16: {uxtl}, kernel.U8: {{"uxtl {d}.8h, {n}.8b", 0x2F08A400, 0}, uxtl},
	}
	shorten = map[kernel.Type][]a64{
		kernel.F32: {{"fcvtn {d}.2s, {n}.2d", 0x0E616800, 0}}, kernel.F16: {{"fcvtn {d}.4h, {n}.4s", 0x0E216800, 0}},
		kernel.U16: {xtn}, kernel.U8: {xtn, {"xtn {d}.8b, {n}.8h", 0x0E212800, 0}},
	}
)

// shift returns the instruction that shifts lanes of a type by a constant.
func shift(op kernel.Op, lane kernel.Type, count uint32) a64 {
	width := uint32(lane.Width())
	if op == kernel.Shl {
		return a64{fmt.Sprint("shl {d}.{T}, {n}.{T}, #", count), 0x4F005400 | (width+count)<<16, 0}
	}
	return a64{fmt.Sprint("ushr {d}.{T}, {n}.{T}, #", count), 0x6F000400 | (2*width-count)<<16, 0}
}

// word returns the line for an instruction on the registers d, n and, if it has one, m.
func (i a64) word(lane kernel.Type, registers ...int) string {
	bits, names := i.bits, []string{"{T}", "4s", "{s}", fmt.Sprint("s", registers[0])}
	if lane == kernel.F64 {
		bits, names[1] = bits|i.double, "2d"
	}
	for field, r := range registers {
		bits |= uint32(r) << [...]int{0, 5, 16}[field]
		names = append(names, [...]string{"{d}", "{n}", "{m}"}[field], fmt.Sprint("v", r))
		if field == 1 {
			names = append(names, "{n+1}", fmt.Sprint("v", r+1))
		}
	}
	return fmt.Sprintf("WORD $0x%08x // %s", bits, strings.NewReplacer(names...).Replace(i.spelling))
}
