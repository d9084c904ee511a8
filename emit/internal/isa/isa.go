// Package isa lists the vector instruction sets, and puts a loop's operations in order for them.
package isa

import (
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
)

// Set is a vector instruction set.
type Set struct {
	Name  string // as the emitted API reports it
	Bytes int    // in a register
	// variants are the kernels that it can run, the faster first.
	variants [5]funcs.Variant
}

// The instruction sets.
var (
	AVX512 = Set{"avx512", 64, [5]funcs.Variant{funcs.TwoWordAVX512, funcs.Permuting, funcs.Combined, funcs.Gathering, funcs.Portable}}
	AVX2   = Set{"avx2", 32, [5]funcs.Variant{funcs.TwoWordAVX2, funcs.TableFree, funcs.Gathering, funcs.Combined, funcs.Portable}}
	NEON   = Set{"neon", 16, [5]funcs.Variant{funcs.TwoWordAVX2, funcs.TableFree, funcs.Gathering, funcs.Combined, funcs.Portable}}
)

// Kernel returns a function's best kernel for the set, with the sentences that describe it.
func (s Set) Kernel(f *library.Function) (schedule Schedule, summary string, ok bool) {
	v, ok := s.best(f)
	if !ok {
		return schedule, "", false
	}
	return NewSchedule(s, s.body(f, v)), f.Summary(v), true
}

// InWidestLanes returns the kernel that the best one takes the place of, or the best one itself.
func (s Set) InWidestLanes(f *library.Function) Schedule {
	v, _ := s.best(f)
	return NewSchedule(s, s.body(f, v.Replaces()))
}

func (s Set) best(f *library.Function) (funcs.Variant, bool) {
	for _, v := range s.variants {
		if _, has := f.Vectors[v]; has {
			return v, true
		}
	}
	return 0, false
}

func (s Set) body(f *library.Function, v funcs.Variant) *kernel.LoopBody {
	if s == NEON {
		return f.Vectors[v].ByBytes
	}
	return f.Vectors[v].ByRows
}

// Lanes is the number of elements in a vector.
func (s Set) Lanes(lane kernel.Type) int { return s.Bytes * 8 / lane.Width() }

// Gathers reports whether a node reads a table that is too long for registers. Each lane then loads its own cell, from
// the table that the scalar code has, and its row does not wrap around.
func (s Set) Gathers(n *kernel.Node) bool {
	return n.Op == kernel.Lookup && n.Type == kernel.F64 && (s != AVX512 || n.Table.Rows() > 2*s.Lanes(n.Type))
}

// Column returns the column that a Lookup reads, repeated to fill whole registers of the given
// number of lanes, as a permute needs.
func Column(lookup *kernel.Node, lanes int) []uint64 {
	column := make([]uint64, max(lookup.Table.Rows(), lanes))
	for row := range column {
		column[row] = lookup.Table.Cell(uint64(row), int(lookup.Value))
	}
	return column
}

// Predicates holds the x86 codes of the quiet floating-point comparisons, and their names in C.
var Predicates = map[kernel.Op]struct {
	Code uint8
	Name string
}{
	kernel.Equal: {0x00, "_CMP_EQ_OQ"}, kernel.Less: {0x11, "_CMP_LT_OQ"}, kernel.LessEq: {0x12, "_CMP_LE_OQ"},
	kernel.NotEqual: {0x04, "_CMP_NEQ_UQ"}, kernel.NotLess: {0x15, "_CMP_NLT_UQ"}, kernel.NotLessEq: {0x16, "_CMP_NLE_UQ"},
}
