package traits

import "github.com/oddmath/oddmath/core/kernel"

// Shared are the reductions of package funcs. The operands of type any are its Target, Spec and Polynomial.
var Shared interface {
	// Binade splits a positive normal x.
	Binade(b *kernel.Builder, target any, tableBits int, x *kernel.Node) Binade
	// Power returns 2^(k/2^tableBits), from the low bits of k.
	Power(b *kernel.Builder, target any, tableBits int, k *kernel.Node) *kernel.Node
	// Polynomial returns P(r), or P(r²) if the spec is even.
	Polynomial(b *kernel.Builder, spec, fitted any, r *kernel.Node) *kernel.Node
}

// Binade is a number written as 2^E M, with M near 1.
type Binade struct {
	E, M *kernel.Node
	// With a table, R = M Inverse - 1 lies from Low to High, and Log2 is -log2(Inverse).
	Inverse, Log2, R *kernel.Node
	Low, High        float64
	// Cells cover the range of M.
	Cells func() []Cell
}

// Cell is a range of M, with its entries in any table.
type Cell struct{ Low, High, Inverse, Log2 float64 }
