package c

import "github.com/oddmath/oddmath/core/kernel"

// The proof covers every way of fusing products into sums. This file steers compilers to the way with the least latency.

// isMultipleOfName reports whether n is a constant times a named value, and so is short to print again.
func isMultipleOfName(n *kernel.Node) bool {
	return n.Op == kernel.Mul && n.Args[0].Name != "" && n.Args[1].Op == kernel.Const
}

// waitsForNearest reports whether n is x c - k for a Nearest k, or that plus further multiples of x.
// Such products are ready long before k, and a plain sum is then quicker than a fused one.
func waitsForNearest(n *kernel.Node) bool {
	early := func(m *kernel.Node) bool { return m.Op == kernel.Mul && m.Name == "" && m.Args[1].Op == kernel.Const }
	return n.Op == kernel.Sub && (early(n.Args[0]) || isMultipleOfName(n.Args[0])) && n.Args[1].Op == kernel.Nearest ||
		n.Op == kernel.Add && n.Args[0].Name == "" && waitsForNearest(n.Args[0]) && early(n.Args[1])
}

// unfusedSum prints a sum that waitsForNearest.
func (e expressions) unfusedSum(n *kernel.Node) string {
	if n.Op == kernel.Sub {
		return e.helper("unfused", e.value(n.Args[0])) + " - " + e.value(n.Args[1])
	}
	return e.unfusedSum(n.Args[0]) + " + " + e.helper("unfused", e.value(n.Args[1]))
}

// endsInLaterProduct reports whether n is a sum of two products, of which the second takes more steps.
// Compilers fuse the one that is written first, and the other's own cycles then come before the sum.
func (e expressions) endsInLaterProduct(n *kernel.Node) bool {
	inline := func(m *kernel.Node) bool { return m.Op == kernel.Mul && e.Name(m) == "" }
	if n.Op != kernel.Add || !n.Type.IsFloat() || !inline(n.Args[0]) || !inline(n.Args[1]) {
		return false
	}
	steps := map[*kernel.Node]int{}
	kernel.Walk(func(m *kernel.Node) {
		for _, arg := range m.Args {
			steps[m] = max(steps[m], steps[arg]+1)
		}
	}, n)
	return steps[n.Args[1]] > steps[n.Args[0]]
}
