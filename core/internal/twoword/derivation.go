// Package twoword is what fast paths are written with where the format is as wide as the arithmetic: sums of two words,
// and the reductions that use them. Everything is written over the word type.
//
// Scalar code needs no fused multiply-add. It cuts factors short, so that their products are exact under any fusing, or
// with short words it uses kernel.Node.TwoProduct. Vector code always has one. No function here states an error: package
// bound derives each from the graph.
package twoword

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/oddmath/oddmath/core/internal/bound"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/internal/multiword"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// Description is a function at a target that has no wider type. An input takes the first of these that can decide it:
// the first fast path, the special values, each further fast path, and the accurate path.
type Description struct {
	// Exact defines the function, for the bound. If a path ends in an Exponential, it is the function's logarithm. If it
	// takes the Magnitude, that is x. If it has TimesY, x is that product, and y is not given.
	Exact func(x, y bound.Real) bound.Real
	// Paths are the fast paths. Vector kernels have only the one whose place is InLanes.
	Paths   []func(*Derivation)
	InLanes int
	// InFallback are the places of the paths of a Fallback kernel. All but the first are behind a branch.
	InFallback []int
	// Sharper, if not 0, is the place of a path that takes whole ranges of ordinary inputs from the first.
	Sharper int
	// QuickFirst says that the first path is only a quicker form of the second. Where words are short, it is then left
	// out: it would save few instructions, and cost flash.
	QuickFirst bool
	// ShortPaths follow the others where words are short, and LongPaths where they are not.
	ShortPaths, LongPaths []func(*Derivation)
	// Special gives the special values, and the results that follow from a rule. It leaves other inputs to ordinary.
	Special func(d *multiword.Derivation, ordinary *kernel.Func) kernel.Block
	// Accurate decides any input that Special passes on.
	Accurate func(*multiword.Derivation) kernel.Block
	// IsNegative, for the logarithm of a magnitude, tells for an x below 0 whether that was of a negative number.
	IsNegative func(*multiword.Derivation) *kernel.Node
}

// For returns the description for a type of word.
func (w *Description) For(float kernel.Type) *Description {
	if w == nil {
		return nil
	}
	typed := *w
	if !isShort(float) {
		typed.Paths = slices.Concat(w.Paths, w.LongPaths)
	} else if typed.Paths = slices.Concat(w.Paths, w.ShortPaths); w.QuickFirst {
		typed.Paths, typed.Sharper = typed.Paths[1:], 0
	}
	return &typed
}

func isShort(float kernel.Type) bool { return float.FracBits() < 32 }

// Path is a fast path. Its Result, times the power of two in Scale, is within a multiple of Size of the exact value.
type Path struct {
	Result Value
	// Scale, if not nil, is a word to add to the rounded result's bits.
	Scale *kernel.Node
	// Size is positive. It does not bear on whether the path is right, only on how often the rounding test fails.
	Size *kernel.Node
	// Outside are the tests, in order, of inputs that the path does not serve. Late are those that come from its own values.
	Outside, Late []*kernel.Node
	// Rescale, if not nil, is a further such word, which undoes a scaling of the arguments.
	Rescale *kernel.Node
	// AnyResult says that the result may overflow or be subnormal. No first path has it.
	AnyResult bool
	// Where Beyond holds, if it is not nil, the result has overflowed if Grows holds, and has otherwise underflowed.
	Beyond, Grows *kernel.Node
	// Rules give results to nearest, for inputs that the path does not serve. Vector code blends in the first that applies.
	Rules []derive.Rule
	// Rounded, if not nil, is one operation that gives the result in the processor's direction, unless NotRounded holds.
	Rounded, NotRounded *kernel.Node
	// Underflows are tests of inputs at which a step may raise that flag, though the result does not. Special must have a
	// rule for them.
	Underflows []*kernel.Node
	// Sign, if not nil, is a sign bit that the Result gets once it is bounded.
	Sign *kernel.Node
	// Limits are the magnitudes at which the tests of the arguments change.
	Limits []float64
	Method string
	Series []derive.Series

	regions    []bound.Region
	conditions []*kernel.Node // those tests that the regions do not account for
	claims     []*kernel.Node
	parts      []part
	// ofParts, if not nil, gives the exact value from those of the parts, which then need no models. The part whose high
	// word is modelled keeps its own.
	ofParts  func(bound.Reals) bound.Real
	modelled *kernel.Node
	// exact, if not nil, takes the place of the description's.
	exact func(bound.Reals) bound.Real
	// The argument, once it is scaled, is from 2^scaledLow up to 2^scaledHigh in magnitude.
	scaledLow, scaledHigh int
	lemma                 lemma
	unsigned              Value
}

// Derivation is a fast path being written.
type Derivation struct {
	*kernel.Builder
	Path
	Variant derive.Variant
	// Arguments are the function's, in order. X and Y are the same, unless the path has scaled them.
	Arguments []*kernel.Node
	X, Y      *kernel.Node
	// argument is what the regions hold: X, or its magnitude.
	argument *kernel.Node

	description *Description
	shape       Shape
}

// Shape is what a fit chooses for a fast path.
type Shape struct {
	// Halvings is how often its tables are halved from their usual sizes. It is at most MostHalvings.
	Halvings int
	// Polynomials that are not given are left out, which serves to learn their Series.
	Polynomials []derive.Polynomial
}

// MostHalvings leaves reduced arguments so large that many results fail the rounding test.
const MostHalvings = 2

// Build writes a fast path into a builder.
func (w *Description) Build(b *kernel.Builder, v derive.Variant, path int, shape Shape, arguments ...*kernel.Node) *Derivation {
	d := &Derivation{Builder: b, Variant: v, Arguments: arguments, X: arguments[0], argument: arguments[0], description: w, shape: shape}
	if len(arguments) > 1 {
		d.Y = arguments[1]
	}
	w.Paths[path](d)
	if d.unsigned = d.Result; d.Sign != nil {
		d.Result = d.unsigned.named("unsigned").flipped(d.Sign)
	}
	if d.Result.named("result"); d.lemma != nil {
		d.lemma.widen(d)
	}
	d.nameShared()
	return d
}

// PathsOf returns the places of the paths that a variant has.
func (w *Description) PathsOf(v derive.Variant) (places []int) {
	switch {
	case v == derive.Fallback:
		return w.InFallback
	case v != derive.Scalar:
		return []int{w.InLanes}
	}
	for place := range w.Paths {
		places = append(places, place)
	}
	return places
}

// Roots returns all that the path computes.
func (p *Path) Roots() []*kernel.Node {
	roots := slices.Concat([]*kernel.Node{p.Result.High, p.Result.Low, p.Size, p.Scale, p.Rescale, p.Rounded}, p.Outside, p.Late)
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

// Says adds a sentence to the Method, unless it is there.
func (d *Derivation) Says(sentence string) {
	if !strings.Contains(d.Method, sentence) {
		d.Method += sentence + " "
	}
}

// Precision is the number of significant bits in a word.
func (d *Derivation) Precision() int { return d.Float.FracBits() + 1 }

// Exactly claims that an operation does not round. The bound checks that.
func (d *Derivation) Exactly(n *kernel.Node) *kernel.Node {
	d.claims = append(d.claims, n)
	return n
}

// permutes reports whether a table should fit in two registers.
func (d *Derivation) permutes() bool { return d.Variant == derive.Permuting }

// HasShortWords reports whether half a word has so few bits that cutting factors would lose too much. The path then takes
// each product that matters in two words.
func (d *Derivation) HasShortWords() bool { return isShort(d.Float) }

// tableBits returns the logarithm of a table's rows, given the most that pays for a table in memory.
func (d *Derivation) tableBits(inMemory int) int {
	if d.permutes() {
		return 4
	}
	return min(inMemory, d.Precision()/4) - d.shape.Halvings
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
	if d.shape.Halvings > 0 { // another function of the library may have it whole
		name += fmt.Sprint("Over", 1<<d.shape.Halvings)
	}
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
	place := slices.IndexFunc(d.Series, func(known derive.Series) bool { return known.Name == s.Name && known.Formula == s.Formula })
	if place < 0 {
		place, d.Series = len(d.Series), append(d.Series, s)
	}
	if place >= len(d.shape.Polynomials) {
		return v
	}
	c := d.shape.Polynomials[place].Coefficients
	coefficients := make([]*kernel.Node, len(c))
	for n := range c {
		coefficients[n] = d.Constant(fmt.Sprint(s.Name, n), c[n], fmt.Sprintf("of degree %d in %s", n, kernel.Capital(s.Name)))
	}
	return evaluate(coefficients, v, square).Named(s.Name, "")
}

// evaluate returns the polynomial in v whose coefficients run from degree 0 up. square is v².
func evaluate(c []*kernel.Node, v, square *kernel.Node) (sum *kernel.Node) {
	if len(c) < 4 {
		for _, coefficient := range slices.Backward(c) {
			sum = plus(coefficient, times(v, sum))
		}
		return sum
	}
	// Terms go in twos, which halves the chain of operations that wait for each other.
	for n := (len(c) - 1) &^ 1; n >= 0; n -= 2 {
		two := c[n]
		if n+1 < len(c) {
			two = two.Add(v.Mul(c[n+1]))
		}
		sum = plus(two, times(square, sum))
	}
	return sum
}

// Derive returns the path's error bound, as a multiple of Size.
func (d *Derivation) Derive(ctx context.Context) (bound.Result, error) {
	summaries, boxes, err := d.summaries(ctx)
	if err != nil {
		return bound.Result{}, err
	}
	p := bound.Problem{
		Vector: d.Vector, Regions: d.regions, Outside: d.conditions, Words: []*kernel.Node{d.unsigned.High, d.unsigned.Low},
		Scale: d.Scale, AnyResult: d.AnyResult, Size: d.Size, Claims: d.claims, Summaries: summaries,
		Exact: func(m bound.Reals) bound.Real {
			switch {
			case d.exact != nil:
				return d.exact(m)
			case d.Y == nil:
				return d.description.Exact(m.Value(d.argument), bound.Real{})
			}
			return d.description.Exact(m.Value(d.X), m.Value(d.Y))
		},
	}
	if d.ofParts != nil {
		for _, s := range summaries {
			if s.High != d.modelled {
				s.Exact = nil
			}
		}
		p.Exact = d.ofParts
	}
	derive := p.Derive
	if d.lemma != nil {
		derive = func(ctx context.Context) (bound.Result, error) { return d.lemma.derive(ctx, d, p) }
	}
	result, err := derive(ctx)
	result.Boxes += boxes
	return result, err
}
