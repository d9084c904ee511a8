package isa

import (
	"fmt"
	"slices"
	"strings"
)

// Needs is what CPUID must report before some x86 code may run.
type Needs struct {
	Names    []string
	Basic    uint32 // bits of ECX in leaf 1
	Extended uint64 // bits of ECX and EBX in leaf 7
}

var features = map[string]Needs{
	"SSE": {}, "SSE2": {}, "CMOV": {}, // every x86-64 has these
	"FMA": {Basic: 1 << 12}, "FMA3": {Basic: 1 << 12}, "AVX": {Basic: 1 << 28}, "F16C": {Basic: 1 << 29},
	"AVX2": {Extended: 1 << 5}, "AVX512F": {Extended: 1 << 16}, "AVX512DQ": {Extended: 1 << 17},
	"AVX512BW": {Extended: 1 << 30}, "AVX512VL": {Extended: 1 << 31}, "AVX512VBMI": {Extended: 1 << 33},
}

// Switches returns the bits that each name in GODEBUG's cpu.NAME=off stands for.
func Switches() map[string]Needs {
	switches := map[string]Needs{}
	for _, name := range []string{"AVX", "AVX2", "FMA", "AVX512F", "AVX512DQ", "AVX512BW", "AVX512VL", "AVX512VBMI"} {
		switches[strings.ToLower(name)] = features[name]
	}
	return switches
}

// NeedsOf returns the bits of the named features.
func NeedsOf(names []string) (Needs, error) {
	var all Needs
	for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
		bits, known := features[name]
		if !known {
			return all, fmt.Errorf("a kernel uses %s, which the emitted code cannot detect", name)
		}
		if bits.Basic != 0 || bits.Extended != 0 {
			all = Needs{append(all.Names, name), all.Basic | bits.Basic, all.Extended | bits.Extended}
		}
	}
	return all, nil
}
