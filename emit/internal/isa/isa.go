// Package isa lists the vector instruction sets, and puts a loop's operations in order for them.
package isa

import (
	"slices"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/prose"
)

// Set is a vector instruction set.
type Set struct {
	Name  string // as the emitted API reports it
	Bytes int    // in a register
	// variants are the kernels that it can run, the faster first.
	variants [2]funcs.Variant
}

// The instruction sets.
var (
	AVX512 = Set{"avx512", 64, [2]funcs.Variant{funcs.PairedAVX512, funcs.Permuting}}
	AVX2   = Set{"avx2", 32, [2]funcs.Variant{funcs.PairedAVX2, funcs.TableFree}}
	NEON   = Set{"neon", 16, [2]funcs.Variant{funcs.TableFree, funcs.TableFree}}
)

// Kernel returns a function's best kernel for the set, with the sentences that describe it.
func (s Set) Kernel(f *library.Function) (schedule Schedule, summary string, ok bool) {
	for _, v := range s.variants {
		if loop := f.Loops[v]; loop != nil {
			return NewSchedule(s, &loop.Loop), prose.Summary(f.Description, v, f.Record.Kernel(v)), true
		}
	}
	return Schedule{}, "", false
}

// Lanes is the number of elements that one turn of a loop takes.
func (s Set) Lanes(lane kernel.Type) int { return s.Bytes * 8 / lane.Width() }

// Schedule is a loop's operations in order. Loads, stores and constants are not among them.
//
// Printers load each vector one turn ahead. That takes the load and its conversion out of the chain
// of dependent operations, whose length is what limits these loops.
type Schedule struct {
	Lane, Element kernel.Type
	Loaded        *kernel.Node
	// Main computes Quick and Unusual. Rest then computes AnyHard, and Blended, which is what Full
	// comes to if no lane is hard. Last computes Hard and Full.
	Main, Rest, Last           []*kernel.Node
	Quick, Blended, Full, Hard *kernel.Node
	Unusual, AnyHard           Test
}

// Test asks whether either of two Bools holds in some lane. AVX-512 can test two masks at once;
// elsewhere the two are the same.
type Test [2]*kernel.Node

func newTest(set Set, condition *kernel.Node) Test {
	if set == AVX512 && condition.Op == kernel.Or {
		return Test(condition.Args)
	}
	return Test{condition, condition}
}

// Results returns the values that the loop stores or tests.
func (s Schedule) Results() []*kernel.Node {
	return []*kernel.Node{s.Quick, s.Blended, s.Full, s.Hard, s.Unusual[0], s.Unusual[1], s.AnyHard[0], s.AnyHard[1]}
}

// All returns every operation, in order.
func (s Schedule) All() []*kernel.Node { return slices.Concat(s.Main, s.Rest, s.Last) }

// NewSchedule orders a loop.
func NewSchedule(set Set, loop *kernel.Loop) Schedule {
	s := Schedule{
		Lane: loop.Lane(), Element: loop.Input.Type, Loaded: loop.Input,
		Quick: loop.Quick.Args[0], Full: loop.Full.Args[0], Hard: loop.Hard,
		Unusual: newTest(set, loop.Unusual), AnyHard: newTest(set, loop.Hard),
	}
	seen := map[*kernel.Node]bool{}
	order := func(roots ...*kernel.Node) (nodes []*kernel.Node) {
		kernel.Walk(func(n *kernel.Node) {
			switch {
			case seen[n] || n.Op == kernel.Const || n.Op == kernel.Param:
			case n.Op == kernel.Convert:
				s.Loaded = n
			default:
				nodes = append(nodes, n)
			}
			seen[n] = true
		}, roots...)
		return nodes
	}
	s.Main = order(s.Unusual[0], s.Quick, s.Unusual[1])
	if s.Blended = s.Full; !s.Hard.Is(0) {
		s.Blended = s.Full.Args[2]
	}
	s.Rest, s.Last = order(s.AnyHard[0], s.AnyHard[1], s.Blended), order(s.Hard, s.Full)
	return s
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
