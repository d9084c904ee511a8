package fit

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/proof"
	"github.com/oddmath/oddmath/core/internal/survey"
	"github.com/oddmath/oddmath/core/record"
)

const (
	// maxSplitTerms limits the pieces of a split, whose purpose is a low degree.
	maxSplitTerms = 12
	// tinyWidth is the width up to which the search fits each candidate in full. With so few
	// inputs, the LP does far better than a starting polynomial's error suggests.
	tinyWidth = 8
)

// candidate is a shape with its starting coefficients and its estimated cost.
type candidate struct {
	shape    funcs.Shape
	accuracy accuracy
	degree   int
	bytes    int
	cost     float64
	feasible bool
}

// search tries table sizes, splits and degrees.
type search struct {
	*fitter
	ctx   context.Context
	found []candidate
	best  float64
	err   error // ends the search
}

// candidates returns the shapes that should meet the request, cheapest first.
func (k *fitter) candidates(ctx context.Context) ([]candidate, error) {
	s := &search{fitter: k, ctx: ctx, best: math.Inf(1)}
	mostSplit := 0
	if k.request.splits() && k.variant == funcs.Scalar {
		mostSplit = funcs.MaxPieceBits
	}
	for _, tableBits := range k.d.TableSizes(k.variant) {
		specs := k.d.Specs(k.variant, tableBits)
		splitBits := 0
		for splitBits <= mostSplit && ctx.Err() == nil && s.err == nil && s.explore(specs, tableBits, splitBits) {
			splitBits++
		}
		if splitBits == 0 && tableBits > 0 {
			break // a larger table can only cost more
		}
	}
	slices.SortStableFunc(s.found, func(a, b candidate) int { return cmp.Compare(a.cost, b.cost) })
	return s.found, s.err
}

// explore raises all degrees together until that stops paying, then lowers each in turn. It reports
// whether the tables leave room for even the lowest degree.
func (s *search) explore(specs []funcs.Spec, tableBits, splitBits int) bool {
	if splitBits > 0 && tableBits > 0 && specs[0].Tabulated {
		return false // its table is a split already
	}
	most := record.MaxTerms
	if splitBits > 0 {
		most = maxSplitTerms
	}
	terms, stalls, misses := make([]int, len(specs)), 0, math.Inf(1)
	best, bestTerms := candidate{cost: math.Inf(1)}, terms
	for n := 1; n <= most && stalls < 4; n++ {
		previous := terms
		terms = make([]int, len(specs))
		for i, spec := range specs {
			for terms[i] = n; s.request.Degree != Unlimited && terms[i] > 0 && spec.Degree(terms[i]) > s.request.Degree; {
				terms[i]--
			}
		}
		if slices.Contains(terms, 0) {
			return false
		}
		if slices.Equal(terms, previous) {
			break
		}
		c, affordable := s.try(specs, tableBits, splitBits, terms)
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
			s.try(specs, tableBits, splitBits, fewer)
		}
	}
	return true
}

// try prices one shape. It reports false, with no work on coefficients, if the shape's size rules it out.
func (s *search) try(specs []funcs.Spec, tableBits, splitBits int, terms []int) (candidate, bool) {
	const keepWithin = 1.25 // of the best cost, in case the best fails its proof
	c := candidate{shape: funcs.Shape{TableBits: tableBits}}
	for i, spec := range specs {
		pieceBits := splitBits
		if spec.Tabulated && tableBits > 0 {
			pieceBits = tableBits
		}
		c.degree = max(c.degree, spec.Degree(terms[i]))
		c.shape.Polynomials = append(c.shape.Polynomials, funcs.Polynomial{PieceBits: pieceBits, Coefficients: slices.Repeat([]float64{2}, terms[i]<<pieceBits)})
	}
	tableBytes, work := s.footprint(c.shape)
	if c.cost = work + s.tablePrice(float64(tableBytes)); tableBytes > s.request.tableBudget() || c.cost > keepWithin*s.best {
		return c, false
	}
	for i, spec := range specs {
		c.shape.Polynomials[i] = start(spec, c.shape.Polynomials[i].PieceBits, terms[i], s.float)
	}
	var err error
	if c.accuracy, err = s.measure(c.shape); errors.Is(err, survey.ErrMistake) {
		s.err = cmp.Or(s.err, err)
		return c, false
	}
	c.bytes, s.obstacle = tableBytes, cmp.Or(s.obstacle, err)
	if s.variant == funcs.Scalar {
		s.priceScalar(&c)
	} else {
		// The guard is up to twice the error on each side, and the LP about halves the error.
		c.cost, c.feasible = c.cost+float64(s.lanePrice()*2*c.accuracy.worst), c.accuracy.worst < 1.0/32
	}
	if c.feasible {
		s.found, s.best = append(s.found, c), min(s.best, c.cost)
	}
	return c, true
}

func (s *search) priceScalar(c *candidate) {
	misses, exceptions, guarded := c.accuracy.misses, c.accuracy.misses, min(3*c.accuracy.worst, 1)
	if s.request.Format.Width() <= tinyWidth {
		fitted, err := s.fitScalar(s.ctx, *c, nil)
		if err != nil {
			if !errors.Is(err, proof.ErrWrong) {
				s.err = cmp.Or(s.err, err)
			}
			return
		}
		misses, exceptions, guarded = float64(fitted.misses), float64(len(fitted.Exceptions)), 0
	}
	extra := math.Ceil(exceptions-0.25) * float64(s.exceptionBytes())
	c.bytes += int(extra)
	c.cost += s.tablePrice(extra) + float64(scalarGuardPrice*guarded) + exceptionPrice*misses/s.inputs()
	c.feasible = c.bytes <= s.request.tableBudget() && misses <= s.missBudget()
}

// missBudget keeps a fit from being a lookup table in disguise.
func (k *fitter) missBudget() float64 { return max(k.inputs()/16, 1) }
