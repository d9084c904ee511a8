package isa

import "github.com/oddmath/oddmath/core/kernel"

// Copier maps nodes to their copies. Constants are shared.
type Copier map[*kernel.Node]*kernel.Node

// Copy returns a node's copy, and makes it if there is none yet.
func (c Copier) Copy(n *kernel.Node) *kernel.Node {
	if n.Op == kernel.Const {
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

// CopyLoop returns the loop that is made of the copies of l's input and results.
func CopyLoop(l *kernel.Loop, copyOf func(*kernel.Node) *kernel.Node) *kernel.Loop {
	return &kernel.Loop{Input: copyOf(l.Input), Quick: copyOf(l.Quick), Unusual: copyOf(l.Unusual), Full: copyOf(l.Full), Hard: copyOf(l.Hard)}
}

// withByteIndices returns loops in which each Lookup takes the places of its row's four bytes, as TBL does.
func withByteIndices(loops []*kernel.Loop) (copies []*kernel.Loop) {
	c := Copier{loops[0].Input: loops[0].Input}
	var roots []*kernel.Node
	for _, loop := range loops {
		roots = append(roots, loop.Roots()...)
	}
	kernel.Walk(func(n *kernel.Node) {
		if n.Op == kernel.Lookup {
			copied := c.Copy(n)
			row := copied.Args[0].Mask(uint64(n.Table.Rows() - 1))
			copied.Args[0] = row.Mul(row.Int(0x04040404)).Add(row.Int(0x03020100)).Named("bytes", "of the row")
		}
	}, roots...)
	for _, l := range loops {
		copies = append(copies, CopyLoop(l, c.Copy))
	}
	return copies
}
