package isa

import "github.com/oddmath/oddmath/core/kernel"

// Copier maps nodes to their copies. A schedule computes a value twice by way of a copy. Invariants are shared.
type Copier map[*kernel.Node]*kernel.Node

// Copy returns a node's copy, and makes it if there is none yet.
func (c Copier) Copy(n *kernel.Node) *kernel.Node {
	if n.IsInvariant() {
		return n
	}
	if c[n] == nil {
		copied := *n
		copied.Args = nil
		for _, arg := range n.Args {
			copied.Args = append(copied.Args, c.Copy(arg))
		}
		c[n] = &copied
	}
	return c[n]
}

// All returns the copies of some nodes.
func (c Copier) All(nodes []*kernel.Node) (copies []*kernel.Node) {
	for _, n := range nodes {
		copies = append(copies, c.Copy(n))
	}
	return copies
}
