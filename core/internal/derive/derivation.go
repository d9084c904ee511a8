package derive

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/precise"
)

// Unary is a kernel of one argument being written: a description at work on one builder and one shape.
type Unary struct {
	*kernel.Builder
	*Instance
	shape Shape
	// X is the input, and Abs its magnitude.
	X, AbsX *kernel.Node

	paths Paths
	// The main path serves magnitudes from nearTo up to farFrom, where those are not zero. Other
	// inputs have a slow path, and a vector kernel leaves them to the scalar function.
	nearTo, farFrom float64
	// positiveOnly is set if negative inputs have a slow path.
	positiveOnly bool
	// reflected is that slow path's value in a Fallback kernel, where it takes the main path's place.
	reflected *kernel.Node
	// losesTiny is set if the main path cannot tell tiny inputs apart, and losesZero if it loses only a zero's sign.
	losesTiny, losesZero bool
	// servesNearerEnd is set if the main path goes on through the nearer flat range, as it does with UnevenEnds.
	servesNearerEnd bool
	// needsNormal is set if the main path reads the fields of a float32 input, and so cannot take a subnormal one.
	needsNormal bool
	// signsZeros is set if the main path of a periodic function gives each zero its sign.
	signsZeros bool
	// fadedFrom is the magnitude from which negative inputs underflow, with signs that alternate.
	fadedFrom float64
	// ownCases follow the cases that the regions give.
	ownCases []Case
}

var (
	inf = math.Inf(1)

	one   = precise.Of(1)
	pi    = precise.Pi(precise.DefaultBits)
	pi384 = precise.Pi(384) // enough for the largest input
	ln2   = precise.Ln2(precise.DefaultBits)
)

func (d *Unary) derive(x *kernel.Node) *Paths {
	d.setInput(d.clamped(x))
	d.paths.Far, d.paths.Positive = d.Truth(false), d.Positive
	d.paths.NearEdge = func(*kernel.Node) []kernel.Exit { return nil }
	if d.paths.Main = d.mainPath(); d.reflected != nil {
		d.paths.Main = d.reflected
	}
	d.paths.Main.Named("y", "")
	d.setInput(x)
	d.describeCases()
	return &d.paths
}

func (d *Unary) mainPath() *kernel.Node {
	switch {
	case d.Target.Direct:
		return d.direct()
	case d.inTwoWords():
		sum := d.TwoWordPath(d)
		if sum.Low == nil {
			return sum.High
		}
		d.paths.Pair = sum
		return sum.Scale(sum.High.Add(sum.Low))
	case !d.Vector || !d.Periodic:
		return d.MainPath(d)
	}
	// Lanes have no rules for exact cases, so their zeros need the right sign: adding 0 makes
	// each positive, and an odd function's then takes the sign of x.
	if d.Symmetry != oracle.OddSymmetric {
		return d.MainPath(d).Plus(0)
	}
	sign := d.X.Sign()
	d.X = d.AbsX
	y := d.MainPath(d)
	if !d.signsZeros {
		y = y.Plus(0)
	}
	return y.FlipSign(sign)
}

// direct is the main path of any function without range reduction.
func (d *Unary) direct() *kernel.Node {
	d.Identity("%s(x) = P(x), with no range reduction.", d.Name)
	low, high := d.ranges.span(d.Instance)
	p := d.Polynomial(Spec{Name: "p", Formula: d.Name + "(x)", Variable: "x", Low: low, High: high, Exact: d.Precise})
	switch d.Symmetry {
	case oracle.OddSymmetric:
		return p(d.AbsX).FlipSign(d.X.Sign())
	case oracle.EvenSymmetric:
		return p(d.AbsX)
	default:
		return p(d.X)
	}
}

func (d *Unary) setInput(x *kernel.Node) { d.X, d.AbsX = x, x.Abs().Named("a", "") }

// unwidened returns the float32 that a scalar entry point widened to get x, or else x. Its bits are to be had sooner.
func (d *Unary) unwidened(x *kernel.Node) *kernel.Node {
	if !d.Vector && x.Op == kernel.Convert && x.Args[0].Type == kernel.F32 {
		return x.Args[0]
	}
	return x
}

// inWords returns the form of x whose bits cost least: a float32 that was made from a pattern, or else x.
func (d *Unary) inWords(x *kernel.Node) *kernel.Node {
	if single := d.unwidened(x); single.Op == kernel.FromBits || d.needsNormal {
		return single
	}
	return x
}

// inTwoWords reports whether the lanes are no wider than the target.
func (d *Unary) inTwoWords() bool {
	return d.Vector && d.Float == kernel.F32 && d.Target.Format == format.Float32
}

// narrowLanes reports whether the lanes are float32s that serve a shorter format.
func (d *Unary) narrowLanes() bool { return d.Vector && d.Float == kernel.F32 && !d.inTwoWords() }

// wideLanes reports whether the lanes have many bits to spare, so that a little cancellation does no harm.
func (d *Unary) wideLanes() bool { return d.Vector && d.Float == kernel.F64 }

// needsTinyCase reports whether a function that follows x near 0 needs a case for that. To nearest
// the result is x itself, which a main path gives if it neither underflows nor loses a zero's sign.
func (d *Unary) needsTinyCase() bool {
	if d.NearZero == FollowsHalfX { // half a subnormal x may be a tie; lanes of two words leave all such x
		return !d.inTwoWords()
	}
	return d.NearZero == FollowsX && (!d.Vector || d.Target.Format != format.Float32 || d.losesTiny)
}

// Rows is the size of the reduction's table, and 1 if there is none.
func (d *Unary) Rows() int { return 1 << d.shape.TableBits }

// Over writes a division by n, or nothing if n is 1.
func Over(n float64) string {
	if n == 1 {
		return ""
	}
	return fmt.Sprint("/", n)
}

// FracBits is the width of the arithmetic's fraction field.
func (d *Unary) FracBits() int { return d.Float.FracBits() }

// spareBits is how many bits a constant may have if its product with an input is to be exact.
func (d *Unary) spareBits() uint { return uint(d.FracBits() - d.Target.Format.FracBits) }

// lacksHeadroom reports whether the arithmetic has no more exponent range than the target. The
// shared reductions then scale their values, so that descriptions need not.
func (d *Unary) lacksHeadroom() bool {
	return d.Float == kernel.F32 && d.Target.Format.ExpBits == format.MaxExpBits
}

// Identity states the main path's formula, for the emitted comment.
func (d *Unary) Identity(text string, args ...any) { d.paths.Method = fmt.Sprintf(text, args...) }

// Preface puts a sentence before the method of a shared reduction.
func (d *Unary) Preface(text string) { d.paths.Method = text + " " + d.paths.Method }

// ExactCase adds an exact case. The first that applies gives the result.
func (d *Unary) ExactCase(when, value *kernel.Node, note string) {
	d.ExactCaseFrom(func(*kernel.Node) kernel.Exit { return kernel.Return(when, value, note) })
}

// ExactCaseFrom adds an exact case that is found from the approximation.
func (d *Unary) ExactCaseFrom(rule func(y *kernel.Node) kernel.Exit) {
	earlier := d.paths.NearEdge
	d.paths.NearEdge = func(y *kernel.Node) []kernel.Exit { return append(earlier(y), rule(y)) }
}
