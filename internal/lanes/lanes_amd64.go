//go:build !purego

package lanes

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

var routines = map[string]Op{
	"addF64": addF64, "subF64": subF64, "mulF64": mulF64, "divF64": divF64, "sqrtF64": sqrtF64, "absF64": absF64,
	"minF64": minF64, "maxF64": maxF64, "mulAddF64": mulAddF64, "mulSubF64": mulSubF64, "negMulAddF64": negMulAddF64,
	"lessF64": lessF64, "lessEqF64": lessEqF64, "equalF64": equalF64, "nearestF64": nearestF64, "lowBitsF64": lowBitsF64,
	"notLessF64": notLessF64, "notLessEqF64": notLessEqF64, "notEqualF64": notEqualF64,

	"addF32": addF32, "subF32": subF32, "mulF32": mulF32, "sqrtF32": sqrtF32, "minF32": minF32, "maxF32": maxF32,
	"mulAddF32": mulAddF32, "mulSubF32": mulSubF32, "negMulAddF32": negMulAddF32, "narrow": narrow, "widen": widen,

	"addU64": addU64, "subU64": subU64, "shlU64": shlU64, "addU32": addU32, "subU32": subU32, "shlU32": shlU32,
	"minU32": minU32, "shr": shr, "and": and, "or": or, "xor": xor, "not": not, "blend": blend,
	"equal": equal, "notEqual": notEqual, "notLess": notLess, "noneOf": noneOf,
	"truncate": truncate, "toFloat": toFloat,
}

// Accelerated returns the assembly routine with the given name, or nil if it cannot run here.
func Accelerated(name string) Op {
	if !hasAVX2 {
		return nil
	}
	return routines[name]
}

func spreadAll(r *Register) (some, every uint64) {
	if !hasAVX2 {
		return spreadPortable(r)
	}
	return spreadAVX2(r)
}
