//go:build !purego

package lanes

import "golang.org/x/sys/cpu"

var (
	hasAVX2   = cpu.X86.HasAVX2 && cpu.X86.HasFMA
	hasAVX512 = hasAVX2 && cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL
)

// Accelerated returns the assembly routines with the given name that can run here, fastest first.
func Accelerated(name string) []Op {
	var ops []Op
	if op := routineAVX512(name); op != nil && hasAVX512 {
		ops = append(ops, op)
	}
	if op := routineAVX2(name); op != nil && hasAVX2 {
		ops = append(ops, op)
	}
	return ops
}

func spreadAll(r *Register) (some, every uint64) {
	if !hasAVX2 {
		return spreadPortable(r)
	}
	return spreadAVX2(r)
}
