package kernel

import (
	"crypto/sha256"
	"fmt"
	"slices"
)

// Func is a scalar function: guarded exits, then a straight line.
type Func struct {
	Name, Doc string
	Params    []*Node
	Body      Block
	Cold      bool // rarely called, so kept out of line
	// ResultNames name the results, if they are a Tuple.
	ResultNames []string
	// Reports marks a function that, in the drop-in library, also sets errno and the exception flags. For float32 its
	// result is a Narrow, whose operand tells which. For float64 it is the final rounding, or a call that leads there.
	Reports bool
}

// Block tries its exits in order, and then returns its result. A block with no result falls
// through to what follows it.
type Block struct {
	Exits  []Exit
	Result *Node
	// Fault marks a caller's mistake. A language that can panic does so with this message.
	Fault string
}

// Exit enters a block if a condition holds.
type Exit struct {
	When *Node
	Note string
	Then Block
}

// Return is the exit that gives a value at once.
func Return(when, value *Node, note string) Exit {
	return Exit{When: when, Note: note, Then: Block{Result: value}}
}

// Unless returns the block that first tries some further exits.
func (b Block) Unless(exits ...Exit) Block {
	b.Exits = slices.Concat(exits, b.Exits)
	return b
}

// Roots returns every condition and result of the block.
func (b Block) Roots() []*Node {
	var roots []*Node
	for _, exit := range b.Exits {
		roots = append(append(roots, exit.When), exit.Then.Roots()...)
	}
	if b.Result != nil {
		roots = append(roots, b.Result)
	}
	return roots
}

// Flatten returns the block's result as one expression; otherwise is what it falls through to.
func (b Block) Flatten(otherwise *Node) *Node {
	result := otherwise
	if b.Result != nil {
		result = b.Result
	}
	for _, exit := range slices.Backward(b.Exits) {
		result = exit.When.Select(exit.Then.Flatten(result), result)
	}
	return result
}

// Hash identifies what the roots compute, tables and claims of exactness included.
// Names and notes do not count.
func Hash(roots ...*Node) string {
	digest, index := sha256.New(), map[*Node]int{}
	put := func(values ...any) { _, _ = fmt.Fprintln(digest, values...) } // a hash accepts every write
	Walk(func(n *Node) {
		index[n] = len(index)
		put(n.Op, n.Type, n.Value)
		if n.rounding == exact {
			put("exact")
		}
		for _, arg := range n.Args {
			put(index[arg])
		}
		if n.Table != nil {
			put(n.Table.Type, n.Table.Columns, n.Table.Cells)
		}
	}, roots...)
	for _, root := range roots {
		put(index[root])
	}
	return fmt.Sprintf("%x", digest.Sum(nil)[:16])
}
