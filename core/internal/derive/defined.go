package derive

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/internal/enclosure"
	"github.com/oddmath/oddmath/core/internal/formula"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/core/rounding"
)

// Defined is the description of a user's own function at one target. Nobody has said how that function behaves, so
// a fit chooses its routes as well as their coefficients.
type Defined struct {
	*enclosure.Oracle
	Target Target
}

// IsSymmetric reports whether routes take |x|.
func (df Defined) IsSymmetric() bool { return df.Symmetry != oracle.Asymmetric }

// Branch returns a route's form, less each branch of a comparison of x that the route's first input does not take.
func (df Defined) Branch(r Route) *formula.Expr {
	x := df.Target.Format.Value(r.Ranges[0].First)
	return df.Forms[r.Form].Rewrite(func(e *formula.Expr) *formula.Expr {
		switch {
		case e.Op == formula.Add && e.Args[1].Is(0): // which only gives a zero its sign, and a zero has a route of its own
			return e.Args[0]
		case !e.ComparesInput():
			return e
		}
		bound, finite := df.Constant(e.Args[1])
		input := map[formula.Op]float64{formula.Variable: x, formula.Abs: math.Abs(x)}[e.Args[0].Op]
		sign := -bound.Sign()
		if finite {
			sign = bound.Neg().Plus(input).Sign()
		}
		if e.Holds(sign) {
			return e.Args[2]
		}
		return e.Args[3]
	})
}

// Thresholds returns the constants that x is compared with.
func (df Defined) Thresholds() (bounds []float64) {
	for _, e := range df.Forms[0].Parts((*formula.Expr).ComparesInput) {
		if bound, finite := df.Constant(e.Args[1]); finite {
			bounds = append(bounds, bound.Float())
		}
	}
	return bounds
}

// Approximation writes the graph of a route that computes. It returns nil if the route's formula cannot be composed. Polynomials
// that the route lacks are left out, which serves to learn their Specs.
func (df Defined) Approximation(b *kernel.Builder, x *kernel.Node, r Route) (y *kernel.Node, specs []Spec) {
	// The reductions ask for the behaviour near 0, and this one makes them keep the relative accuracy of tiny arguments.
	in := &Instance{Function: &oracle.Function{Name: df.Name}, Swept: &Swept{NearZero: Proportional}, Target: df.Target}
	d := &Unary{Builder: b, Instance: in, shape: Shape{Polynomials: r.Polynomials}}
	if d.setInput(x); df.IsSymmetric() {
		d.X = d.AbsX
	}
	switch r.Method {
	case ByFormula:
		y = compose(d, df.Oracle, df.Branch(r), r.Far)
	case BySeries:
		y = d.seriesOf(r)
	default:
		y = d.piecesOf(r)
	}
	if y == nil {
		return nil, nil
	}
	if df.Symmetry == oracle.OddSymmetric {
		y = y.FlipSign(x.Sign())
	}
	nameShared(y)
	return y, d.paths.Specs
}

// nameShared names each number that is used twice, which would otherwise be printed twice.
func nameShared(root *kernel.Node) {
	used := map[*kernel.Node]bool{}
	kernel.Walk(func(n *kernel.Node) {
		for _, arg := range n.Args {
			if used[arg] && arg.Type.IsFloat() {
				arg.Named("u", "")
			}
			used[arg] = true
		}
	}, root)
}

// Build writes the function's graph for the input x. In scalar code each route is a slow path, and there is no main path.
func (df Defined) Build(b *kernel.Builder, x *kernel.Node, shape Shape) *Paths {
	paths := &Paths{
		Unusual: b.Truth(true), Far: b.Truth(!b.Vector && shape.Routes != nil), Main: x, Method: df.method(shape.Routes),
		Cases:    []Case{{x.IsNaN(), Fixed, format.QuietNaN(), "NaN"}},
		NearEdge: func(*kernel.Node) []kernel.Exit { return nil },
	}
	if b.Vector {
		df.blend(b, x, shape.Routes, paths)
		return paths
	}
	for place, r := range shape.Routes {
		inScope(b, fmt.Sprint("Route", place+1), func() { paths.SlowPaths = append(paths.SlowPaths, df.slowPaths(b, x, r)...) })
	}
	return paths
}

// inScope gives the constants that some work names a scope of their own.
func inScope(b *kernel.Builder, name string, work func()) {
	defer func(outer string) { b.Scope = outer }(b.Scope)
	if b.Scope == "" {
		name = strings.ToLower(name[:1]) + name[1:]
	}
	b.Scope += name
	work()
}

// ConstantOf returns the result of a route ByConstant, rounded to odd.
func (df Defined) ConstantOf(r Route) float64 {
	return df.Odd(df.Target.Format.Value(r.Ranges[0].First), df.Target.Format.Odd())
}

// constantCases takes the function that tests x, or its magnitude, for some ranges.
func (df Defined) constantCases(r Route, within func(ranges []Range, ofMagnitude bool) *kernel.Node) []Case {
	c, note := df.ConstantOf(r), df.spell(r.Ranges)
	switch {
	case df.Symmetry != oracle.OddSymmetric || c != c:
		return []Case{{within(r.Ranges, df.IsSymmetric()), Fixed, c, note}}
	case !math.Signbit(c):
		return []Case{{within(r.Ranges, true), Signed, c, note}}
	}
	return []Case{{within(r.Ranges, false), Fixed, c, note + ", and x is positive"}, {within(r.Ranges, true), Fixed, -c, note}}
}

// slowPaths has one for a route, or for a constant one for each sign.
func (df Defined) slowPaths(b *kernel.Builder, x *kernel.Node, r Route) (ways []SlowPath) {
	within := func(ranges []Range, ofMagnitude bool) *kernel.Node {
		return df.patternWithin(b, x, ranges, ofMagnitude)
	}
	if r.Method == ByConstant {
		for _, c := range df.constantCases(r, within) {
			ways = append(ways, SlowPath{When: c.When, Value: c.Value(x), Note: c.Note, Fails: b.Truth(false), Snapped: c.Value(x)})
		}
		return ways
	}
	if r.Method == ByList {
		y := df.listed(b, x, r)
		return []SlowPath{{When: within(r.Ranges, df.IsSymmetric()), Value: y, Note: df.spell(r.Ranges), Fails: b.Truth(false), Snapped: y}}
	}
	y, _ := df.Approximation(b, x, r)
	spacing := rounding.BoundarySpacing(df.Target.Format, b.Float)
	way := SlowPath{
		When: within(r.Ranges, df.IsSymmetric()), Value: y.Named("y", ""), Note: df.spell(r.Ranges), Ranges: r.Ranges,
		Fails: rounding.Near(b, y.Bits(), spacing, r.ErrorBound), Snapped: y,
	}
	if r.Snap != Unsnapped {
		boundary := y.Bits().Offset(int64(spacing/2)).Mask(-spacing).Named("boundary", "the bits of the nearest one")
		way.Snapped = boundary.Offset(map[Snap]int64{BelowBoundary: -1, AboveBoundary: 1}[r.Snap]).FromBits()
	}
	return []SlowPath{way}
}

// patternWithin tests the bits of x, and so tells the zeros apart.
func (df Defined) patternWithin(b *kernel.Builder, x *kernel.Node, ranges []Range, ofMagnitude bool) *kernel.Node {
	f, bits, within := df.Target.Format, x.Bits().Named("xBits", ""), b.Truth(false)
	if ofMagnitude {
		bits = bits.Mask(b.SignBit()-1).Named("magnitude", "")
	}
	ends := func(i int) (start, length *kernel.Node) {
		first, last := f.Value(ranges[i].First), f.Value(ranges[i].Last)
		return b.IntConstant(fmt.Sprint("from", i+1), b.Float.Encode(first), fmt.Sprintf("the bits of %v", float32(first))),
			b.IntConstant(fmt.Sprint("span", i+1), b.Float.Encode(last)-b.Float.Encode(first), fmt.Sprintf("from there to %v", float32(last)))
	}
	// Signs often come at random, so one test with no branch serves the two ranges that hold 1 and -1.
	unit := f.Round(1, format.ToZero)
	above := slices.IndexFunc(ranges, func(r Range) bool { return r.Holds(unit) })
	below := slices.IndexFunc(ranges, func(r Range) bool { return r.Holds(unit | f.SignBit()) })
	isPaired := above >= 0 && below >= 0
	if isPaired {
		negative := b.Int(0).Sub(bits.Shr(b.Word.Width()-1)).Named("negative", "all ones, or none")
		start, length := ends(above)
		otherStart, otherLength := ends(below)
		start = negative.And(b.IntConstant("toNegativeFrom", otherStart.Value^start.Value, otherStart.Note+", xor those")).Xor(start)
		length = negative.And(b.IntConstant("toNegativeSpan", otherLength.Value^length.Value, otherLength.Note+", xor that")).Xor(length)
		within = bits.Sub(start.Named("from", "")).LessEq(length.Named("span", ""))
	}
	for i := range ranges {
		switch start, length := ends(i); {
		case isPaired && (i == above || i == below):
		case length.Is(0):
			within = within.Or(bits.Equal(start))
		default:
			within = within.Or(bits.Sub(start).LessEq(length))
		}
	}
	return within
}

// Suits reports whether a kernel can be built with some routes, which may come from a damaged record.
func (df Defined) Suits(b *kernel.Builder, routes []Route) bool {
	f := df.Target.Format
	isBad := func(r Range) bool {
		return r.First > r.Last || uint64(r.Last) >= f.Patterns() || (r.First^r.Last)&f.SignBit() != 0 || math.IsNaN(f.Value(r.Last))
	}
	return len(routes) > 0 && !slices.ContainsFunc(routes, func(r Route) bool {
		if len(r.Ranges) == 0 || slices.ContainsFunc(slices.Concat(r.Ranges, r.Pieces), isBad) {
			return true
		}
		switch r.Method {
		case ByConstant:
			return false
		case ByList:
			return b.Vector || r.Inputs() > MostListed
		case ByScalar:
			return !b.Vector
		case BySeries:
			return len(r.Polynomials) != 1 || max(r.Power, -r.Power) > MostSeriesPower
		case ByPieces:
			return b.Vector || len(r.Pieces) == 0 || len(r.Polynomials) != len(r.Pieces) ||
				slices.ContainsFunc(r.Polynomials, func(p Polynomial) bool { return p.Terms() != r.Polynomials[0].Terms() })
		case ByFormula:
			if r.Form >= 0 && r.Form < len(df.Forms) {
				y, specs := df.Approximation(b, b.Param("x", b.Float), r)
				return y == nil || len(specs) != len(r.Polynomials)
			}
		}
		return true
	})
}
