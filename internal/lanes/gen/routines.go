package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// inputs are what a routine works on. It leaves its result in v, which starts as the first operand.
type inputs struct {
	v, k reg.VecVirtual // k holds the routine's constant
	b, c operand.Op
}

type routine struct {
	operands int
	constant uint64
	test     bool // the result is a mask
	body     func(inputs)
}

type instruction = func(...operand.Op)

const ones = math.MaxUint64

func unary(i instruction) routine {
	return routine{operands: 1, body: func(in inputs) { i(in.v, in.v) }}
}

func binary(i instruction) routine {
	return routine{operands: 2, body: func(in inputs) { i(in.b, in.v, in.v) }}
}

func withConstant(i instruction, k uint64) routine {
	return routine{operands: 1, constant: k, body: func(in inputs) { i(in.k, in.v, in.v) }}
}

func (s set) fused(i instruction) routine {
	return routine{operands: 3, body: func(in inputs) { i(in.c, s.loaded(in.b), in.v) }}
}

// intoMask runs an AVX-512 test, and widens its bits to the lanes of v.
func intoMask(v reg.VecVirtual, widen func(k, v operand.Op), test instruction, operands ...operand.Op) {
	k := build.K()
	test(append(operands, k)...)
	widen(k, v)
}

func (s set) compareFloats(predicate operand.U8, single bool) routine {
	compare, widen := build.VCMPPD, build.VPMOVM2Q
	if single {
		compare, widen = build.VCMPPS, build.VPMOVM2D
	}
	return routine{operands: 2, test: true, body: func(in inputs) {
		if s.wide() {
			intoMask(in.v, widen, compare, predicate, in.b, in.v)
		} else {
			compare(predicate, in.b, in.v, in.v)
		}
		if single {
			build.VPSHUFD(operand.U8(0b10100000), in.v, in.v)
		}
	}}
}

// The predicates that floating-point and unsigned comparisons have in common.
const (
	equal, less, lessEq = 0, 1, 2
	negated             = 4
)

// greater sets dst where a > b as unsigned numbers. AVX2 compares only signed ones.
func greater(a, b, signBit, dst reg.VecVirtual) {
	build.VPXOR(signBit, a, a)
	build.VPXOR(signBit, b, b)
	build.VPCMPGTQ(b, a, dst)
}

func (s set) compareWords(predicate operand.U8) routine {
	if s.wide() {
		return routine{operands: 2, test: true, body: func(in inputs) {
			intoMask(in.v, build.VPMOVM2Q, build.VPCMPUQ, predicate, in.b, in.v)
		}}
	}
	return routine{operands: 2, test: true, constant: 1 << 63, body: func(in inputs) {
		other, invert := s.loaded(in.b), predicate&negated != 0
		switch predicate &^ negated {
		case equal:
			build.VPCMPEQQ(other, in.v, in.v)
		case less:
			greater(other, in.v, in.k, in.v)
		case lessEq:
			greater(in.v, other, in.k, in.v)
			invert = !invert
		}
		if invert {
			build.VPCMPEQQ(other, other, other)
			build.VPXOR(other, in.v, in.v)
		}
	}}
}

// routines returns the loops by name. Operations on float32s and uint32s also act on the zero
// halves of the lanes, which stay zero.
func (s set) routines() map[string]routine {
	const shift = 0x4338 << 48 // the bits of 0x1.8p52
	all := map[string]routine{
		"addF64": binary(build.VADDPD), "subF64": binary(build.VSUBPD), "mulF64": binary(build.VMULPD),
		"divF64": binary(build.VDIVPD), "minF64": binary(build.VMINPD), "maxF64": binary(build.VMAXPD),
		"addF32": binary(build.VADDPS), "subF32": binary(build.VSUBPS), "mulF32": binary(build.VMULPS),
		"minF32": binary(build.VMINPS), "maxF32": binary(build.VMAXPS),
		"addU64": binary(build.VPADDQ), "subU64": binary(build.VPSUBQ), "shlU64": binary(build.VPSLLVQ),
		"addU32": binary(build.VPADDD), "subU32": binary(build.VPSUBD), "shlU32": binary(build.VPSLLVD),
		"minU32": binary(build.VPMINUD), "maxU32": binary(build.VPMAXUD), "mulU32": binary(build.VPMULLD),
		"shr": binary(build.VPSRLVQ), "and": binary(build.VANDPD), "or": binary(build.VORPD), "xor": binary(build.VXORPD),
		"sqrtF64": unary(build.VSQRTPD), "sqrtF32": unary(build.VSQRTPS),
		"mulAddF64": s.fused(build.VFMADD213PD), "mulSubF64": s.fused(build.VFMSUB213PD),
		"negMulAddF64": s.fused(build.VFNMADD213PD),
		"mulAddF32":    s.fused(build.VFMADD213PS), "mulSubF32": s.fused(build.VFMSUB213PS),
		"negMulAddF32": s.fused(build.VFNMADD213PS),
		"absF64":       withConstant(build.VANDPD, ones>>1), "absF32": withConstant(build.VANDPD, math.MaxInt32),
		"not": withConstant(build.VXORPD, ones), "truncate": withConstant(build.VANDPD, math.MaxUint32),
		"lowBitsF64": withConstant(build.VADDPD, shift),
		"divF32": {operands: 2, constant: math.MaxUint32, body: func(in inputs) {
			build.VDIVPS(in.b, in.v, in.v)
			build.VANDPD(in.k, in.v, in.v)
		}},
		"toFloat": {operands: 1, constant: shift, body: func(in inputs) { // below 2^51 in magnitude
			build.VPADDQ(in.k, in.v, in.v)
			build.VSUBPD(in.k, in.v, in.v)
		}},
	}
	for name, predicate := range map[string]operand.U8{
		"equal": equal, "less": less, "lessEq": lessEq, "notEqual": negated | equal, "notLess": negated | less,
		"notLessEq": negated | lessEq,
	} {
		all[name] = s.compareWords(predicate)
		all[name+"F64"] = s.compareFloats(predicate, false)
		all[name+"F32"] = s.compareFloats(predicate, true)
	}
	if s.wide() {
		s.addAVX512(all)
	} else {
		s.addAVX2(all)
	}
	return all
}

func (s set) addAVX512(all map[string]routine) {
	all["minU64"], all["maxU64"], all["mulU64"] = binary(build.VPMINUQ), binary(build.VPMAXUQ), binary(build.VPMULLQ)
	all["nearestF64"] = routine{operands: 1, body: func(in inputs) { build.VRNDSCALEPD(operand.U8(8), in.v, in.v) }}
	all["blend"] = routine{operands: 3, body: func(in inputs) {
		build.VPTERNLOGQ(operand.U8(0xCA), in.c, s.loaded(in.b), in.v)
	}}
	all["noneOf"] = routine{operands: 2, test: true, body: func(in inputs) {
		intoMask(in.v, build.VPMOVM2Q, build.VPTESTNMQ, in.b, in.v)
	}}
	all["narrow"] = routine{operands: 1, body: func(in inputs) {
		build.VCVTPD2PS(in.v, in.v.AsY())
		build.VPMOVZXDQ(in.v.AsY(), in.v)
	}}
	all["widen"] = routine{operands: 1, body: func(in inputs) {
		build.VPMOVQD(in.v, in.v.AsY())
		build.VCVTPS2PD(in.v.AsY(), in.v)
	}}
}

func (s set) addAVX2(all map[string]routine) {
	choose := func(lesser bool) routine {
		return routine{operands: 2, constant: 1 << 63, body: func(in inputs) {
			mine, other, above := s.loaded(in.v), s.loaded(in.b), s.vector()
			if lesser {
				greater(mine, other, in.k, above)
			} else {
				greater(other, mine, in.k, above)
			}
			build.VBLENDVPD(above, in.b, in.v, in.v)
		}}
	}
	all["minU64"], all["maxU64"] = choose(true), choose(false)
	all["nearestF64"] = routine{operands: 1, body: func(in inputs) { build.VROUNDPD(operand.U8(8), in.v, in.v) }}
	all["blend"] = routine{operands: 3, body: func(in inputs) { build.VBLENDVPD(in.v, in.b, s.loaded(in.c), in.v) }}
	all["noneOf"] = routine{operands: 2, test: true, constant: ones, body: func(in inputs) {
		zero := s.vector()
		build.VPXOR(in.k, in.k, zero)
		build.VPAND(in.b, in.v, in.v)
		build.VPCMPEQQ(zero, in.v, in.v)
	}}
	all["narrow"] = routine{operands: 1, body: func(in inputs) {
		build.VCVTPD2PSY(in.v, in.v.AsX())
		build.VPMOVZXDQ(in.v.AsX(), in.v)
	}}
	all["widen"] = routine{operands: 1, body: func(in inputs) {
		build.VPSHUFD(operand.U8(0b1000), in.v, in.v)
		build.VPERMQ(operand.U8(0b1000), in.v, in.v)
		build.VCVTPS2PD(in.v.AsX(), in.v)
	}}
}
