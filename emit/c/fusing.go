package c

import "github.com/oddmath/oddmath/core/kernel"

// The proof covers every way of fusing products into sums. This file hints at the way with the least latency.

// isMultipleOfName reports whether n is a constant times a named value, and so is short to print again.
func isMultipleOfName(n *kernel.Node) bool {
	return n.Op == kernel.Mul && n.Args[0].Name != "" && n.Args[1].Op == kernel.Const
}

// isWhole reports whether n is the whole number that a NearestSum stands for.
func isWhole(n *kernel.Node) bool {
	if n.Op == kernel.Mul && n.Args[1].Op == kernel.Const {
		n = n.Args[0]
	}
	return n.Op == kernel.Sub && n.Args[0].Op == kernel.NearestSum
}

// waitsForNearest reports whether n is x c - k for such a k, or that plus further multiples of x.
// Such products are ready long before k, and a plain sum is then quicker than a fused one.
func waitsForNearest(n *kernel.Node) bool {
	early := func(m *kernel.Node) bool { return m.Op == kernel.Mul && m.Name == "" && m.Args[1].Op == kernel.Const }
	return n.Op == kernel.Sub && (early(n.Args[0]) || isMultipleOfName(n.Args[0])) && isWhole(n.Args[1]) ||
		n.Op == kernel.Add && n.Args[0].Name == "" && waitsForNearest(n.Args[0]) && early(n.Args[1])
}

// unfusedSum prints a sum that waitsForNearest.
func (e expressions) unfusedSum(n *kernel.Node) string {
	if n.Op == kernel.Sub {
		return e.helper("unfused", e.value(n.Args[0])) + " - " + e.value(n.Args[1])
	}
	return e.unfusedSum(n.Args[0]) + " + " + e.helper("unfused", e.value(n.Args[1]))
}
