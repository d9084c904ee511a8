package fit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/proof"
	"github.com/oddmath/oddmath/core/internal/survey"
	"github.com/oddmath/oddmath/core/record"
	"github.com/oddmath/oddmath/core/rounding"
)

const (
	// maxSplitTerms limits the pieces of a split, whose purpose is a low degree.
	maxSplitTerms = 12
	// tinyWidth is the width up to which the search fits each candidate in full. With so few
	// inputs, the LP does far better than a starting polynomial's error suggests.
	tinyWidth = 8
)

// layout is a shape less its coefficients.
type layout struct {
	tableBits, splitBits int
	terms                []int
}

// with returns the layout with more terms in one polynomial.
func (l layout) with(polynomial, more int) layout {
	l.terms = slices.Clone(l.terms)
	l.terms[polynomial] += more
	return l
}

func (l layout) pieceBits(spec funcs.Spec) int {
	if spec.Tabulated && l.tableBits > 0 {
		return l.tableBits
	}
	return l.splitBits
}

// mostTerms returns the most that the request allows a polynomial.
func (k *fitter) mostTerms(spec funcs.Spec, l layout) int {
	if l.splitBits > 0 {
		return k.request.mostTerms(spec, maxSplitTerms)
	}
	return k.request.mostTerms(spec, record.MaxTerms)
}

// candidate is a shape with its starting coefficients and its estimated cost.
type candidate struct {
	layout
	shape    funcs.Shape
	accuracy accuracy
	degree   int
	bytes    int
	cost     float64
	feasible bool
}

// freedom is the number of coefficients of the longest polynomial.
func (c candidate) freedom() (most int) {
	for _, p := range c.shape.Polynomials {
		most = max(most, len(p.Coefficients))
	}
	return most
}

func (c candidate) coefficients() (sum int) {
	for _, p := range c.shape.Polynomials {
		sum += len(p.Coefficients)
	}
	return sum
}

// search tries table sizes, splits and degrees.
type search struct {
	*fitter
	ctx   context.Context
	found []candidate
	best  float64
	err   error // ends the search
	// solving is set once shapes are priced by what the LP makes of them, rather than by their start.
	solving bool
}

// candidates returns the shapes that should meet the request, cheapest first. The effort
// bounds the search for a scalar kernel in a tiny format.
func (k *fitter) candidates(ctx context.Context, allowed int) ([]candidate, error) {
	s := &search{
		fitter: k, ctx: ctx, best: math.Inf(1), solving: k.variant == funcs.Scalar && k.request.Format.Width() <= tinyWidth,
	}
	if s.solving {
		k.effort = &effort{left: allowed}
		defer func() { k.effort = nil }()
	}
	mostSplit := 0
	if k.request.splits() && k.variant == funcs.Scalar {
		mostSplit = funcs.MaxPieceBits
	}
	for _, tableBits := range k.d.TableSizes(k.variant) {
		specs := k.d.Specs(k.variant, tableBits)
		splitBits := 0
		for splitBits <= mostSplit && ctx.Err() == nil && s.err == nil && !s.effort.spent() &&
			s.explore(specs, tableBits, splitBits) {
			splitBits++
		}
		if splitBits == 0 && tableBits > 0 {
			break // a larger table can only cost more
		}
	}
	if len(s.found) == 0 && s.effort != nil && s.effort.refused {
		s.resort(allowed, mostSplit)
	}
	// In a wide format, each scalar trial would take a sweep. And there the next cheaper shape misses
	// thousands of intervals, against the few that the LP has coefficients to mend.
	// A kernel that joins several reductions has had its neighbours priced, and its programs are large.
	if s.sort(); len(s.found) > 0 && !s.solving && (k.variant != funcs.Scalar || k.request.Format.Width() < SlowWidth) &&
		alike(k.d.Specs(k.variant, s.found[0].tableBits)) {
		s.descend()
	}
	return s.found, s.err
}

func (s *search) sort() {
	slices.SortStableFunc(s.found, func(a, b candidate) int { return cmp.Compare(a.cost, b.cost) })
}

// descend gives the LP the best shape and the next cheaper ones, and goes on from whichever wins.
func (s *search) descend() {
	s.solving = true
	tried := map[string]bool{}
	for before := -1; before < len(tried) && len(s.found) > 0 && s.err == nil; s.sort() {
		before = len(tried)
		for _, l := range s.cheaper(s.found[0].layout) {
			if key := fmt.Sprint(l); !tried[key] {
				tried[key] = true
				s.found = slices.DeleteFunc(s.found, func(c candidate) bool { return fmt.Sprint(c.layout) == key })
				s.try(s.d.Specs(s.variant, l.tableBits), l)
			}
		}
	}
}

// cheaper returns a layout, and those with a term less or with half the table.
func (s *search) cheaper(l layout) []layout {
	all := []layout{l}
	for i := range l.terms {
		if l.terms[i] > 1 {
			all = append(all, l.with(i, -1))
		}
	}
	if half := l.tableBits - 1; half > 0 && slices.Contains(s.d.TableSizes(s.variant), half) {
		all = append(all, layout{half, l.splitBits, l.terms})
	}
	return all
}

// explore raises all degrees together until that stops paying, then lowers each in turn. It reports
// whether the tables leave room for even the lowest degree.
func (s *search) explore(specs []funcs.Spec, tableBits, splitBits int) bool {
	// Without a reduction the first splits are often hopeless. With one, the first size is often the best.
	s.effort.nextSize(map[bool]int{false: 1, true: 4}[s.request.Direct])
	switch {
	case len(specs) == 0:
		if splitBits == 0 {
			s.try(specs, layout{tableBits: tableBits})
		}
		return false
	case splitBits > 0 && tableBits > 0 && specs[0].Tabulated:
		return false // its table is a split already
	case !alike(specs):
		return s.climb(specs, tableBits, splitBits)
	}
	terms, stalls, misses := make([]int, len(specs)), 0, math.Inf(1)
	best, bestTerms := candidate{cost: math.Inf(1)}, terms
	for n := 1; stalls < 4; n++ {
		previous := terms
		terms = make([]int, len(specs))
		for i, spec := range specs {
			terms[i] = min(n, s.mostTerms(spec, layout{splitBits: splitBits}))
		}
		if slices.Contains(terms, 0) {
			return false
		}
		if slices.Equal(terms, previous) {
			break
		}
		c, affordable := s.try(specs, layout{tableBits, splitBits, terms})
		if !affordable {
			if n == 1 {
				return false
			}
			break
		}
		if c.feasible && c.cost < best.cost {
			best, bestTerms = c, terms
		}
		// A high degree that brings no gain will not start to.
		if stalls++; c.accuracy.worst < 0.9*misses {
			stalls, misses = 0, c.accuracy.worst
		}
	}
	for i := range specs {
		if fewer := slices.Clone(bestTerms); len(specs) > 1 && fewer[i] > 1 {
			fewer[i]--
			s.try(specs, layout{tableBits, splitBits, fewer})
		}
	}
	return true
}

// outline prices a shape's size, and reports false if that alone rules it out.
func (s *search) outline(specs []funcs.Spec, l layout) (candidate, bool) {
	const keepWithin = 1.25 // of the best cost, in case the best fails its proof
	c := candidate{layout: l, shape: funcs.Shape{TableBits: l.tableBits}}
	for i, spec := range specs {
		pieceBits := l.pieceBits(spec)
		c.degree = max(c.degree, spec.Degree(l.terms[i]))
		c.shape.Polynomials = append(c.shape.Polynomials, funcs.Polynomial{
			PieceBits: pieceBits, Coefficients: slices.Repeat([]float64{2}, l.terms[i]<<pieceBits),
		})
	}
	c.bytes, c.cost = s.footprint(c.shape)
	c.cost += s.tablePrice(float64(c.bytes))
	return c, c.bytes <= s.tableBudget && c.cost <= keepWithin*s.best
}

// try prices one shape. It reports false, with no work on coefficients, if the shape's size
// rules it out or the effort is spent.
func (s *search) try(specs []funcs.Spec, l layout) (candidate, bool) {
	c, affordable := s.outline(specs, l)
	if !affordable || !s.effort.spend(graphEffort*len(specs)+nodeEffort*c.coefficients()) {
		return c, false
	}
	for i, spec := range specs {
		c.shape.Polynomials[i] = start(spec, l.pieceBits(spec), l.terms[i], s.float)
	}
	var err error
	if c.accuracy, err = s.measure(c.shape); errors.Is(err, survey.ErrMistake) {
		s.err = cmp.Or(s.err, err)
		return c, false
	}
	s.obstacle = cmp.Or(s.obstacle, err)
	if s.variant == funcs.Scalar {
		s.priceScalar(&c)
	} else {
		s.priceVector(&c)
	}
	if c.feasible {
		s.found, s.best = append(s.found, c), min(s.best, c.cost)
	}
	return c, true
}

func (s *search) priceVector(c *candidate) {
	const hopeless, gain = 1.0 / 4, 2 // the LP about halves the start's error
	if len(c.terms) == 0 {            // the processor's own operations, whose error bound the survey finds
		c.feasible = true
		return
	}
	worst := c.accuracy.worst / gain
	if s.solving && worst < hopeless {
		solved, err := s.minimax(*c)
		worst, s.err = solved.worst, cmp.Or(s.err, err)
	}
	c.cost, c.feasible = c.cost+s.hardLanesPrice(worst), worst < 1.0/64
}

func (s *search) priceScalar(c *candidate) {
	misses, exceptions, failing := c.accuracy.misses, c.accuracy.misses, min(3*c.accuracy.worst, 1)
	tested := min(misses, 1) // the chance that there is a rounding test
	// The LP can meet a few intervals for each coefficient. In a tiny format that may be all there are.
	if s.solving && (s.request.Format.Width() <= tinyWidth || misses <= 64*float64(c.freedom())) {
		fitted, err := s.fitScalar(s.ctx, *c, nil)
		if err != nil {
			if !errors.Is(err, proof.ErrWrong) && !errors.Is(err, errGivenUp) {
				s.err = cmp.Or(s.err, err)
			}
			return
		}
		misses, exceptions, failing = float64(fitted.misses), float64(len(fitted.Exceptions)), 0
		if tested = float64(min(fitted.Guard, 1)); s.request.Format.Width() > tinyWidth {
			failing = min(2*float64(fitted.Guard)/float64(rounding.BoundarySpacing(s.request.Format, s.float)), 1)
		}
	}
	extra := math.Ceil(exceptions-0.25) * float64(s.exceptionBytes())
	c.bytes += int(extra)
	c.cost += s.tablePrice(extra) + float64(roundingTestPrice*tested) + float64(failedTestPrice*failing) +
		exceptionPrice*misses/s.inputs()
	c.feasible = c.bytes <= s.tableBudget && misses <= s.missBudget()
}

// missBudget keeps a fit from being a lookup table in disguise.
func (k *fitter) missBudget() float64 { return max(k.inputs()/16, 1) }
