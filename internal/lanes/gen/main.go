// Command gen writes the AVX2 loops of package lanes.
package main

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The layout of a Register, in bytes.
const (
	registerBytes = 256 * 8
	strideBytes   = 16 * 8
	vectorBytes   = 32
)

// A routine leaves its result in v, which starts as the first operand; k holds its constant.
type routine struct {
	constant uint64
	body     func(v reg.VecVirtual, b, c, k operand.Op)
}

const ones = math.MaxUint64

func binary(instruction func(...operand.Op)) routine {
	return routine{body: func(v reg.VecVirtual, b, _, _ operand.Op) { instruction(b, v, v) }}
}

func fixed(instruction func(a, b, c operand.Op)) routine {
	return binary(func(ops ...operand.Op) { instruction(ops[0], ops[1], ops[2]) })
}

func unary(instruction func(...operand.Op)) routine {
	return routine{body: func(v reg.VecVirtual, _, _, _ operand.Op) { instruction(v, v) }}
}

func loaded(from operand.Op) reg.VecVirtual {
	v := build.YMM()
	build.VMOVDQU(from, v)
	return v
}

func fused(instruction func(...operand.Op)) routine {
	return routine{body: func(v reg.VecVirtual, b, c, _ operand.Op) { instruction(c, loaded(b), v) }}
}

func compare(predicate operand.U8) routine {
	return routine{body: func(v reg.VecVirtual, b, _, _ operand.Op) { build.VCMPPD(predicate, b, v, v) }}
}

// Operations on float32s and uint32s also act on the zero halves of the lanes, which stay zero.
var routines = map[string]routine{
	"addF64": binary(build.VADDPD), "subF64": binary(build.VSUBPD), "mulF64": binary(build.VMULPD),
	"divF64": binary(build.VDIVPD), "minF64": binary(build.VMINPD), "maxF64": binary(build.VMAXPD),
	"addF32": binary(build.VADDPS), "subF32": binary(build.VSUBPS), "mulF32": binary(build.VMULPS),
	"minF32": binary(build.VMINPS), "maxF32": binary(build.VMAXPS), "minU32": binary(build.VPMINUD),
	"addU64": binary(build.VPADDQ), "subU64": binary(build.VPSUBQ), "shlU64": binary(build.VPSLLVQ),
	"addU32": binary(build.VPADDD), "subU32": binary(build.VPSUBD), "shlU32": binary(build.VPSLLVD),
	"shr": binary(build.VPSRLVQ), "equal": binary(build.VPCMPEQQ),
	"and": fixed(build.VPAND), "or": fixed(build.VPOR), "xor": fixed(build.VPXOR),
	"sqrtF64": unary(build.VSQRTPD), "sqrtF32": unary(build.VSQRTPS),
	"mulAddF64": fused(build.VFMADD213PD), "mulSubF64": fused(build.VFMSUB213PD), "negMulAddF64": fused(build.VFNMADD213PD),
	"mulAddF32": fused(build.VFMADD213PS), "mulSubF32": fused(build.VFMSUB213PS), "negMulAddF32": fused(build.VFNMADD213PS),
	"equalF64": compare(0), "lessF64": compare(1), "lessEqF64": compare(2),
	"notEqualF64": compare(4), "notLessF64": compare(5), "notLessEqF64": compare(6),

	"absF64":     {ones >> 1, func(v reg.VecVirtual, _, _, k operand.Op) { build.VPAND(k, v, v) }},
	"not":        {ones, func(v reg.VecVirtual, _, _, k operand.Op) { build.VPXOR(k, v, v) }},
	"lowBitsF64": {math.Float64bits(0x1.8p52), func(v reg.VecVirtual, _, _, k operand.Op) { build.VADDPD(k, v, v) }},
	"nearestF64": {0, func(v reg.VecVirtual, _, _, _ operand.Op) { build.VROUNDPD(operand.U8(8), v, v) }},
	"blend":      {0, func(v reg.VecVirtual, b, c, _ operand.Op) { build.VBLENDVPD(v, b, loaded(c), v) }},
	"noneOf": {0, func(v reg.VecVirtual, b, _, k operand.Op) {
		build.VPAND(b, v, v)
		build.VPCMPEQQ(k, v, v)
	}},
	"notEqual": {ones, func(v reg.VecVirtual, b, _, k operand.Op) {
		build.VPCMPEQQ(b, v, v)
		build.VPXOR(k, v, v)
	}},
	"notLess": {1 << 63, func(v reg.VecVirtual, b, _, k operand.Op) {
		other := loaded(b)
		build.VPXOR(k, v, v)
		build.VPXOR(k, other, other)
		build.VPCMPGTQ(v, other, v)
		build.VPCMPEQQ(other, other, other)
		build.VPXOR(other, v, v)
	}},
	"truncate": {math.MaxUint32, func(v reg.VecVirtual, _, _, k operand.Op) { build.VPAND(k, v, v) }},
	"toFloat": {math.Float64bits(0x1.8p52), func(v reg.VecVirtual, _, _, k operand.Op) { // below 2^51 in magnitude
		build.VPADDQ(k, v, v)
		build.VSUBPD(k, v, v)
	}},
	"narrow": {0, func(v reg.VecVirtual, _, _, _ operand.Op) {
		build.VCVTPD2PSY(v, v.AsX())
		build.VPMOVZXDQ(v.AsX(), v)
	}},
	"widen": {0, func(v reg.VecVirtual, _, _, _ operand.Op) {
		build.VPSHUFD(operand.U8(0b1000), v, v)
		build.VPERMQ(operand.U8(0b1000), v, v)
		build.VCVTPS2PD(v.AsX(), v)
	}},
}

func pointer(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

func loop(name string, r routine) {
	build.TEXT(name, build.NOSPLIT, "func(dst, a, b, c *Register)")
	build.Pragma("noescape")
	dst, reach := pointer("dst"), build.GP64()
	build.XORQ(reach, reach)
	var sources, steps [3]reg.Register
	for i, param := range []string{"a", "b", "c"} {
		sources[i], steps[i] = pointer(param), build.GP64()
		build.MOVQ(operand.Mem{Base: sources[i], Disp: registerBytes}, steps[i])
		build.ORQ(steps[i], reach)
		build.ANDQ(operand.U32(strideBytes), steps[i])
	}
	build.MOVQ(reach, operand.Mem{Base: dst, Disp: registerBytes})
	build.ANDQ(operand.U32(registerBytes), reach)
	k, bits := build.YMM(), build.GP64()
	build.MOVQ(operand.U64(r.constant), bits)
	build.VMOVQ(bits, k.AsX())
	build.VPBROADCASTQ(k.AsX(), k)

	// A comparison mostly gives one answer for the whole batch, and then its result is marked uniform.
	isTest := strings.Contains(strings.ToLower(name), "less") || strings.Contains(strings.ToLower(name), "equal") || name == "noneOf"
	some, every, header := build.YMM(), build.YMM(), build.GP64()
	if isTest {
		build.VPXOR(k, k, some)
		build.VPCMPEQQ(k, k, every)
		build.MOVQ(dst, header)
	}

	build.Label("next")
	for offset := 0; offset < strideBytes; offset += vectorBytes {
		at := func(base reg.Register) operand.Mem { return operand.Mem{Base: base, Disp: offset} }
		v := loaded(at(sources[0]))
		r.body(v, at(sources[1]), at(sources[2]), k)
		build.VMOVDQU(v, at(dst))
		if isTest {
			build.VPOR(v, some, some)
			build.VPAND(v, every, every)
		}
	}
	for i := range sources {
		build.ADDQ(steps[i], sources[i])
	}
	build.ADDQ(operand.U32(strideBytes), dst)
	build.SUBQ(operand.U32(strideBytes), reach)
	build.JG(operand.LabelRef("next"))
	if isTest {
		build.VMOVMSKPD(some, bits.As32())
		build.VMOVMSKPD(every, reach.As32())
		build.CMPL(reach.As32(), operand.U8(0b1111))
		build.JE(operand.LabelRef("uniform"))
		build.TESTL(bits.As32(), bits.As32())
		build.JNE(operand.LabelRef("done"))
		build.Label("uniform")
		build.MOVQ(operand.U32(0), operand.Mem{Base: header, Disp: registerBytes})
		build.Label("done")
	}
	build.VZEROUPPER()
	build.RET()
}

func spread() {
	build.TEXT("spreadAVX2", build.NOSPLIT, "func(r *Register) (some, every uint64)")
	build.Pragma("noescape")
	base := pointer("r")
	for _, result := range []struct {
		name    string
		combine func(a, b, c operand.Op)
	}{{"some", build.VPOR}, {"every", build.VPAND}} {
		v, w := loaded(operand.Mem{Base: base}), loaded(operand.Mem{Base: base, Disp: vectorBytes})
		for offset := 2 * vectorBytes; offset < registerBytes; offset += vectorBytes {
			result.combine(operand.Mem{Base: base, Disp: offset}, v, v)
			v, w = w, v
		}
		result.combine(w, v, v)
		for _, order := range []operand.U8{0b01001110, 0b10110001} {
			build.VPERMQ(order, v, w)
			result.combine(w, v, v)
		}
		bits := build.GP64()
		build.VMOVQ(v.AsX(), bits)
		build.Store(bits, build.Return(result.name))
	}
	build.VZEROUPPER()
	build.RET()
}

func main() {
	build.Package("github.com/oddmath/oddmath/internal/lanes")
	build.ConstraintExpr("!purego")
	for _, name := range slices.Sorted(maps.Keys(routines)) {
		loop(name, routines[name])
	}
	spread()
	build.Generate()
}
