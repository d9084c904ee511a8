package funcs

import (
	"fmt"
	"sync"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/precise"
)

// derivation is a kernel being written: a description at work on one builder and one shape.
type derivation struct {
	*kernel.Builder
	*Description
	shape  Shape
	x, abs *kernel.Node

	paths Paths
	// The main path serves magnitudes from nearTo up to farFrom, where those are not zero. Other
	// inputs have a detour, and a vector kernel leaves them to the scalar function.
	nearTo, farFrom float64
	// positiveOnly is set if negative inputs have a detour.
	positiveOnly bool
	// losesTiny is set if the main path cannot tell tiny inputs apart, and losesZero if it loses only a zero's sign.
	losesTiny, losesZero bool
	// needsNormal is set if the main path reads the fields of a float32 input, and so cannot take a subnormal one.
	needsNormal bool
	// signsZeros is set if the main path of a periodic function gives each zero its sign.
	signsZeros bool
	// ownCases follow the cases that the regions give.
	ownCases []Case
}

var (
	one   = precise.Of(1)
	pi    = precise.Pi(precise.DefaultBits)
	pi384 = precise.Pi(384) // enough for the largest input
	ln2   = precise.Ln2(precise.DefaultBits)
	ln10  = precise.Ln10(precise.DefaultBits)
)

func (d *derivation) derive(x *kernel.Node) *Paths {
	d.setInput(d.clamped(x))
	d.paths.Far, d.paths.Positive = d.Truth(false), d.positive
	d.paths.NearEdge = func(*kernel.Node) []kernel.Exit { return nil }
	d.paths.Main = d.mainPath().Named("y", "")
	d.setInput(x)
	d.describeCases()
	return &d.paths
}

func (d *derivation) mainPath() *kernel.Node {
	switch {
	case d.Target.Direct:
		return d.direct()
	case d.paired():
		pair := d.inPairs(d)
		if pair.Low == nil {
			return pair.High
		}
		d.paths.Pair = pair
		return pair.Scale(pair.High.Add(pair.Low))
	case !d.Vector || !d.periodic:
		return d.describe(d)
	}
	// Lanes have no rules for exact cases, so their zeros need the right sign: adding 0 makes
	// each positive, and an odd function's then takes the sign of x.
	if d.Symmetry != oracle.OddSymmetric {
		return d.describe(d).Plus(0)
	}
	sign := d.x.Sign()
	d.x = d.abs
	y := d.describe(d)
	if !d.signsZeros {
		y = y.Plus(0)
	}
	return y.FlipSign(sign)
}

// direct is the main path of any function without range reduction.
func (d *derivation) direct() *kernel.Node {
	d.method("%s(x) = P(x), with no range reduction.", d.Name)
	low, high := d.ranges.span(d.Function)
	p := d.polynomial(Spec{Name: "p", Formula: d.Name + "(x)", Variable: "x", Low: low, High: high, Exact: d.Precise})
	switch d.Symmetry {
	case oracle.OddSymmetric:
		return p(d.abs).FlipSign(d.x.Sign())
	case oracle.EvenSymmetric:
		return p(d.abs)
	default:
		return p(d.x)
	}
}

func (d *derivation) setInput(x *kernel.Node) { d.x, d.abs = x, x.Abs().Named("a", "") }

// unwidened returns the float32 that a scalar entry point widened to get x, or else x. Its bits are to be had sooner.
func (d *derivation) unwidened(x *kernel.Node) *kernel.Node {
	if !d.Vector && x.Op == kernel.Convert && x.Args[0].Type == kernel.F32 {
		return x.Args[0]
	}
	return x
}

// inWords returns the form of x whose bits cost least: a float32 that was made from a pattern, or else x.
func (d *derivation) inWords(x *kernel.Node) *kernel.Node {
	if single := d.unwidened(x); single.Op == kernel.FromBits || d.needsNormal {
		return single
	}
	return x
}

// paired reports whether the lanes are no wider than the target.
func (d *derivation) paired() bool {
	return d.Vector && d.Float == kernel.F32 && d.Target.Format == format.Float32
}

// wideLanes reports whether the lanes have many bits to spare, so that a little cancellation does no harm.
func (d *derivation) wideLanes() bool { return d.Vector && d.Float == kernel.F64 }

// needsTinyCase reports whether a function that follows x near 0 needs a case for that. To nearest
// the result is x itself, which a main path gives if it neither underflows nor loses a zero's sign.
func (d *derivation) needsTinyCase() bool {
	if d.nearZero == followsHalfX { // half a subnormal x may be a tie, which the guard finds
		return !d.Vector
	}
	return d.nearZero == followsX && (!d.Vector || d.Target.Format != format.Float32 || d.losesTiny)
}

// rows is the size of the reduction's table, and 1 if there is none.
func (d *derivation) rows() int { return 1 << d.shape.TableBits }

// over writes a division by n, or nothing if n is 1.
func over(n float64) string {
	if n == 1 {
		return ""
	}
	return fmt.Sprint("/", n)
}

// fracBits is the width of the arithmetic's fraction field.
func (d *derivation) fracBits() int { return d.Float.FracBits() }

// spareBits is how many bits a constant may have if its product with an input is to be exact.
func (d *derivation) spareBits() uint { return uint(d.fracBits() - d.Target.Format.FracBits) }

// lacksHeadroom reports whether the arithmetic has no more exponent range than the target. The
// shared reductions then scale their values, so that descriptions need not.
func (d *derivation) lacksHeadroom() bool {
	return d.Float == kernel.F32 && d.Target.Format.ExpBits == format.MaxExpBits
}

func (d *derivation) method(text string, args ...any) { d.paths.Method = fmt.Sprintf(text, args...) }

// preface puts a sentence before the method of a shared reduction.
func (d *derivation) preface(text string) { d.paths.Method = text + " " + d.paths.Method }

// exactly adds an exact case. The first that applies gives the result.
func (d *derivation) exactly(when, value *kernel.Node, note string) {
	d.exactlyFrom(func(*kernel.Node) kernel.Exit { return kernel.Return(when, value, note) })
}

// exactlyFrom adds an exact case that is found from the approximation.
func (d *derivation) exactlyFrom(rule func(y *kernel.Node) kernel.Exit) {
	earlier := d.paths.NearEdge
	d.paths.NearEdge = func(y *kernel.Node) []kernel.Exit { return append(earlier(y), rule(y)) }
}

// tables holds every table made so far. Descriptions that ask for the same one share it.
var tables sync.Map

type tableKey struct {
	name, doc string
	float     kernel.Type
}

// table returns a table whose rows come from row. The name and the doc must identify the contents.
func (d *derivation) table(name, doc string, t kernel.Type, rows int, row func(i int) (cells []uint64, note string)) *kernel.Table {
	key := tableKey{name, doc, d.Float}
	if known, ok := tables.Load(key); ok {
		return known.(*kernel.Table)
	}
	table := &kernel.Table{Name: name, Doc: doc, Type: t}
	for i := range rows {
		cells, note := row(i)
		table.Columns, table.Cells, table.RowNotes = len(cells), append(table.Cells, cells...), append(table.RowNotes, note)
	}
	known, _ := tables.LoadOrStore(key, table)
	return known.(*kernel.Table)
}

// column returns a table of single numbers, named for its size.
func (d *derivation) column(name, doc string, row func(i int) (precise.Real, string)) *kernel.Table {
	return d.table(fmt.Sprint(name, d.rows()), doc, d.Float, d.rows(), func(i int) ([]uint64, string) {
		v, note := row(i)
		return []uint64{d.encode(v)}, note
	})
}

// encode returns the bits of v in the arithmetic's type.
func (d *derivation) encode(v precise.Real) uint64 {
	return d.Float.Encode(v.WithBits(uint(d.fracBits() + 1)).Float())
}
