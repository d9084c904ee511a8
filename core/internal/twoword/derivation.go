// Package twoword is what fast paths are written with where the format is as wide as the arithmetic: sums of two words,
// and the reductions that use them. Everything is written over the word type.
//
// Scalar code needs no fused multiply-add. It cuts factors short, so that their products are exact under any fusing.
// Vector code always has one. No function here states an error: package bound derives each from the graph.
package twoword

import (
	"context"
	"fmt"
	"slices"

	"github.com/oddmath/oddmath/core/internal/bound"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/internal/multiword"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// Description is a function at a target that has no wider type. An input takes the first of these that can decide it:
// the first fast path, the special values, each further fast path, and the accurate path.
type Description struct {
	// Exact defines the function, for the bound. Where a path has a lemma, x is the lemma's product, and y is not given.
	Exact func(x, y bound.Real) bound.Real
	// Paths are the fast paths. Vector kernels have only the one whose place is InLanes.
	Paths   []func(*Derivation)
	InLanes int
	// Special gives the special values, and the results that follow from a rule. It leaves other inputs to ordinary.
	Special func(d *multiword.Derivation, ordinary *kernel.Func) kernel.Block
	// Retries is set if Special may pass on other arguments than it was given, which the first path should then get too.
	Retries bool
	// Accurate decides any input that Special passes on.
	Accurate func(*multiword.Derivation) kernel.Block
}

// Path is a fast path. Its Result, times the power of two in Scale, is within a multiple of Size of the exact value.
type Path struct {
	Result Value
	// Scale, if not nil, is a word to add to the rounded result's bits.
	Scale *kernel.Node
	// Size is positive. It does not bear on whether the path is right, only on how often the rounding test fails.
	Size *kernel.Node
	// Outside are the tests, in order, of inputs that the path does not serve. Late are those that come from its own values.
	Outside, Late []*kernel.Node
	// Tiny, if not nil, is the result to nearest where IsTiny holds. Vector code blends it in.
	Tiny, IsTiny *kernel.Node
	// Limits are the magnitudes at which the tests of the arguments change.
	Limits []float64
	Method string
	Series []derive.Series

	regions    []bound.Region
	conditions []*kernel.Node // those tests that the regions do not account for
	claims     []*kernel.Node
	lemma      *lemma
}

// Derivation is a fast path being written.
type Derivation struct {
	*kernel.Builder
	Path
	// X and Y are the arguments, in order.
	X, Y *kernel.Node

	description *Description
	// permutes is set where a table should fit in two registers.
	permutes    bool
	polynomials []derive.Polynomial
}

// Build writes a fast path into a builder. Polynomials that are not given are left out, which serves to learn their Series.
func (w *Description) Build(b *kernel.Builder, v derive.Variant, path int, polynomials []derive.Polynomial,
	arguments ...*kernel.Node) *Derivation {
	d := &Derivation{Builder: b, X: arguments[0], description: w, permutes: v == derive.Permuting, polynomials: polynomials}
	if len(arguments) > 1 {
		d.Y = arguments[1]
	}
	w.Paths[path](d)
	if d.Result.named("result"); d.lemma != nil {
		d.lemma.widen(d)
	}
	d.nameShared()
	return d
}

// PathsOf returns the places of the paths that a variant has.
func (w *Description) PathsOf(v derive.Variant) (places []int) {
	if v != derive.Scalar {
		return []int{w.InLanes}
	}
	for place := range w.Paths {
		places = append(places, place)
	}
	return places
}

// Roots returns all that the path computes.
func (p *Path) Roots() []*kernel.Node {
	roots := slices.Concat([]*kernel.Node{p.Result.High, p.Result.Low, p.Size, p.Scale}, p.Outside, p.Late)
	return slices.DeleteFunc(roots, func(n *kernel.Node) bool { return n == nil })
}

// nameShared gives a variable to each sum that is used twice. Printed twice, it could be fused in two ways.
func (d *Derivation) nameShared() {
	used := map[*kernel.Node]bool{}
	kernel.Walk(func(n *kernel.Node) {
		for _, arg := range n.Args {
			if used[arg] && (arg.Op == kernel.Add || arg.Op == kernel.Sub) && arg.Type.IsFloat() {
				arg.Named("sum", "")
			}
			used[arg] = true
		}
	}, d.Roots()...)
}

// Precision is the number of significant bits in a word.
func (d *Derivation) Precision() int { return d.Float.FracBits() + 1 }

// Exactly claims that an operation does not round. The bound checks that.
func (d *Derivation) Exactly(n *kernel.Node) *kernel.Node {
	d.claims = append(d.claims, n)
	return n
}

// tableBits returns the logarithm of a table's rows, given that for a table in memory.
func (d *Derivation) tableBits(inMemory int) int {
	if d.permutes {
		return 4
	}
	return inMemory
}

// row reduces an index to a table. A permute reads only the low bits by itself.
func (d *Derivation) row(index *kernel.Node, t *kernel.Table) *kernel.Node {
	if d.Vector && t.Rows() <= 16 {
		return index
	}
	return index.Mask(uint64(t.Rows() - 1))
}

// rounded returns the word nearest to v.
func (d *Derivation) rounded(v precise.Real) float64 { return v.WithBits(uint(d.Precision())).Float() }

// newTable returns one whose rows a function gives.
func (d *Derivation) newTable(name, doc string, rows int, row func(j int) (cells []float64, note string)) *kernel.Table {
	t := &kernel.Table{Name: name, Doc: doc, Type: d.Float}
	for j := range rows {
		cells, note := row(j)
		for _, cell := range cells {
			t.Cells = append(t.Cells, d.Float.Encode(cell+0)) // never -0, which Go has no constant for
		}
		t.Columns, t.RowNotes = len(cells), append(t.RowNotes, note)
	}
	return t
}

// polynomial declares P, which stands for a power series in v, and returns P(v). square is v².
func (d *Derivation) polynomial(s derive.Series, v, square *kernel.Node) *kernel.Node {
	if d.Series = append(d.Series, s); len(d.Series) > len(d.polynomials) {
		return v
	}
	c := d.polynomials[len(d.Series)-1].Coefficients
	coefficient := func(n int) *kernel.Node {
		return d.Constant(fmt.Sprint(s.Name, n), c[n], fmt.Sprintf("of degree %d in %s", n, kernel.Capital(s.Name)))
	}
	if len(c) < 4 {
		sum := coefficient(len(c) - 1)
		for n := len(c) - 2; n >= 0; n-- {
			sum = coefficient(n).Add(v.Mul(sum))
		}
		return sum.Named(s.Name, "")
	}
	// Terms go in twos, which halves the chain of operations that wait for each other.
	var sum *kernel.Node
	for n := (len(c) - 1) &^ 1; n >= 0; n -= 2 {
		two := coefficient(n)
		if n+1 < len(c) {
			two = two.Add(v.Mul(coefficient(n + 1)))
		}
		if sum != nil {
			two = two.Add(square.Mul(sum))
		}
		sum = two
	}
	return sum.Named(s.Name, "")
}

// Derive returns the path's error bound, as a multiple of Size.
func (d *Derivation) Derive(ctx context.Context) (bound.Result, error) {
	p := bound.Problem{
		Vector: d.Vector, Regions: d.regions, Outside: d.conditions, Words: []*kernel.Node{d.Result.High, d.Result.Low},
		Scale: d.Scale, Size: d.Size, Claims: d.claims,
		Exact: func(m bound.Reals) bound.Real {
			if d.Y == nil {
				return d.description.Exact(m.Value(d.X), bound.Real{})
			}
			return d.description.Exact(m.Value(d.X), m.Value(d.Y))
		},
	}
	if d.lemma != nil {
		return d.lemma.derive(ctx, d, p)
	}
	return p.Derive(ctx)
}
