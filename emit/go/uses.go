package golang

import (
	"fmt"
	"slices"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/emit/internal/isa"
	"github.com/oddmath/oddmath/emit/internal/listing"
)

// This file has what the register allocators of amd64 and arm64 share.

// operands returns the values that a node's instruction reads from registers or memory.
func operands(n *kernel.Node) []*kernel.Node {
	args := slices.Clone(n.Args)
	switch n.Op {
	case kernel.Bits, kernel.FromBits:
		return nil
	case kernel.Shl, kernel.Shr:
		args = args[:1]
	}
	for i := range args {
		args[i] = args[i].Origin()
	}
	return args
}

// countUses returns how often each value is read, stored or tested.
func countUses(s isa.Schedule) map[*kernel.Node]int {
	uses := map[*kernel.Node]int{}
	for _, n := range s.All() {
		for _, arg := range operands(n) {
			uses[arg]++
		}
	}
	for _, root := range s.Results() {
		uses[root.Origin()]++
	}
	return uses
}

// pressure is the most computed values that are in vector registers at once. Masks may have their own.
func pressure(s isa.Schedule, withMasks bool) int {
	uses, live, most := countUses(s), 1, 1
	inVector := func(n *kernel.Node) bool { return n.Op != kernel.Const && (n.Type != kernel.Bool || withMasks) }
	for _, n := range s.All() {
		for _, arg := range operands(n) {
			if uses[arg]--; uses[arg] == 0 && inVector(arg) {
				live--
			}
		}
		if n == n.Origin() && inVector(n) {
			live++
		}
		most = max(most, live)
	}
	return most
}

func describe(constant *kernel.Node) string {
	text := listing.Word(constant.Value)
	if constant.Type.IsFloat() {
		text = listing.Float(constant.Type.Decode(constant.Value))
	}
	if constant.Name != "" {
		return fmt.Sprintf("%s = %s: %s", constant.Name, text, constant.Note)
	}
	return text
}
