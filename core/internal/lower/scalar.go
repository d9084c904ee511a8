// Package lower holds every rewrite of a graph. It takes what package library has assembled to what the
// back ends print, and the certifiers see only its results. So no rewrite is trusted, and none is
// written once for each language.
package lower

import (
	"fmt"
	"math"
	"slices"

	"github.com/oddmath/oddmath/core/kernel"
)

// Scalar lowers scalar functions. It remembers each, so that callers share the lowered callee.
type Scalar map[*kernel.Func]*kernel.Func

// Func returns the printed form of a function, which is the function itself if nothing changes. It takes nil too.
func (s Scalar) Func(f *kernel.Func) *kernel.Func {
	if f == nil || s[f] != nil {
		return s[f]
	}
	r, lowered := newRewriter(s, f.Body.Roots()...), *f
	lowered.Body = mapBlock(f.Body, func(n *kernel.Node) *kernel.Node { return r.printed[n] })
	s[f] = &lowered
	if slices.Equal(lowered.Body.Roots(), f.Body.Roots()) {
		s[f] = f
	}
	return s[f]
}

// Expression returns the printed form of each node under some roots.
func Expression(roots ...*kernel.Node) map[*kernel.Node]*kernel.Node {
	return newRewriter(Scalar{}, roots...).printed
}

// mapBlock returns a block with each condition and result replaced.
func mapBlock(b kernel.Block, replace func(*kernel.Node) *kernel.Node) kernel.Block {
	b.Exits = slices.Clone(b.Exits)
	for i, exit := range b.Exits {
		b.Exits[i].When, b.Exits[i].Then = replace(exit.When), mapBlock(exit.Then, replace)
	}
	if b.Result != nil {
		b.Result = replace(b.Result)
	}
	return b
}

// rewriter lowers the nodes of one function.
type rewriter struct {
	functions Scalar
	printed   map[*kernel.Node]*kernel.Node
	users     map[*kernel.Node][]*kernel.Node
	// sums holds the sum that stands for each Nearest.
	sums map[*kernel.Node]shiftedSum
	// depth is the length of each node's longest chain of operations.
	depth map[*kernel.Node]int
}

func newRewriter(functions Scalar, roots ...*kernel.Node) *rewriter {
	r := &rewriter{
		functions: functions, printed: map[*kernel.Node]*kernel.Node{}, users: map[*kernel.Node][]*kernel.Node{},
		sums: map[*kernel.Node]shiftedSum{}, depth: map[*kernel.Node]int{},
	}
	kernel.Walk(func(n *kernel.Node) {
		for _, arg := range n.Args {
			r.users[arg], r.depth[n] = append(r.users[arg], n), max(r.depth[n], r.depth[arg]+1)
		}
	}, roots...)
	kernel.Walk(func(n *kernel.Node) { r.printed[n] = r.rewrite(n) }, roots...)
	return r
}

func (r *rewriter) rewrite(n *kernel.Node) *kernel.Node {
	switch {
	case n.Op == kernel.Nearest:
		r.sums[n] = r.shifted(n)
		return named(r.sums[n].whole(), n)
	case n.Op == kernel.LowBits:
		return named(r.sums[n.Args[0]].lowBits(), n)
	case r.isMultiple(n):
		return named(r.sums[n.Args[0]].multiple(), n)
	}
	args := make([]*kernel.Node, len(n.Args))
	for i, arg := range n.Args {
		args[i] = r.printed[arg]
	}
	if r.endsInLaterProduct(n) {
		slices.Reverse(args)
	}
	callee := r.functions.Func(n.Func)
	if slices.Equal(args, n.Args) && callee == n.Func {
		return n
	}
	rewritten := n.With(args...)
	rewritten.Func = callee
	return rewritten
}

// named returns a copy of n with another node's name.
func named(n, as *kernel.Node) *kernel.Node {
	copied := n.With(n.Args...)
	copied.Name, copied.Note = as.Name, as.Note
	return copied
}

// endsInLaterProduct reports whether n is a sum of two products, of which the second takes more steps.
// Compilers fuse the one that is written first, and the other's own cycles then come before the sum.
func (r *rewriter) endsInLaterProduct(n *kernel.Node) bool {
	inline := func(m *kernel.Node) bool { return m.Op == kernel.Mul && m.Name == "" }
	return n.Op == kernel.Add && n.Type.IsFloat() && inline(n.Args[0]) && inline(n.Args[1]) &&
		r.depth[n.Args[1]] > r.depth[n.Args[0]]
}

// shiftedSum is x + shift, whose last place is unit. It stands for the whole number nearest to x/unit.
type shiftedSum struct {
	*kernel.Node
	unit float64
}

func (s shiftedSum) multiple() *kernel.Node { return s.Sub(s.Args[1]).Exact() }

func (s shiftedSum) whole() *kernel.Node { return s.multiple().Times(1 / s.unit).Exact() }

// lowBits returns the sum's bits as they would be with a unit of 1.
func (s shiftedSum) lowBits() *kernel.Node {
	return s.Bits().Offset(int64(-math.Ilogb(s.unit)) << s.Type.FracBits())
}

// shifted returns the sum for a Nearest. A table's row waits for that sum, so it takes in a product that comes before it.
func (r *rewriter) shifted(whole *kernel.Node) shiftedSum {
	z := whole.Args[0]
	x, unit := r.printed[z], 1.0
	// A product with a name must be computed anyway. Taking it in pays only if more than the low bits wait for the sum.
	takesIn := z.Name == "" || slices.ContainsFunc(r.users[whole], func(user *kernel.Node) bool {
		return user.Op != kernel.LowBits
	})
	if z.Op == kernel.Mul && z.Args[1].Op == kernel.Const {
		factor := z.Type.Decode(z.Args[1].Value)
		switch fraction, _ := math.Frexp(factor); {
		case fraction == 0.5 && factor > 1 && takesIn: // it goes into the shift
			x, unit = x.Args[0], 1/factor
		case z.Args[0].Name != "" && len(r.users[z]) > 1: // it is formed again, so that it can fuse
			x = named(x, &kernel.Node{})
		}
	}
	sum := x.NearestSum(x.Type.Shift() * unit)
	note := "rounds to a whole number"
	if unit != 1 {
		note = fmt.Sprintf("rounds to a multiple of 1/%v", 1/unit)
	}
	return shiftedSum{named(sum, &kernel.Node{Name: whole.Name + "Shifted", Note: note}), unit}
}

// isMultiple reports whether n is a Nearest times the unit of its sum, and so just that sum less the shift.
func (r *rewriter) isMultiple(n *kernel.Node) bool {
	if n.Op != kernel.Mul || n.Args[0].Op != kernel.Nearest {
		return false
	}
	unit := r.sums[n.Args[0]].unit
	return unit != 1 && n.Args[1].Is(n.Type.Encode(unit))
}
