package fit

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/record"
	"github.com/oddmath/oddmath/internal/precise"
)

// This file has the search for a kernel that joins several reductions, whose polynomials may need
// quite different degrees.

// alike reports whether all the polynomials have one argument, so that their degrees can rise together.
func alike(specs []funcs.Spec) bool {
	return !slices.ContainsFunc(specs, func(s funcs.Spec) bool { return s.Low != specs[0].Low || s.High != specs[0].High })
}

// climb is explore for polynomials that are not alike. It always gives a term to the one that is
// least accurate, and then tries a term less or more for each.
func (s *search) climb(specs []funcs.Spec, tableBits, splitBits int) bool {
	const patience, worthPolishing = 3, 1.1
	l := layout{tableBits, splitBits, slices.Repeat([]int{1}, len(specs))}
	if _, affordable := s.outline(specs, l); !affordable || slices.ContainsFunc(specs, func(spec funcs.Spec) bool {
		return s.mostTerms(spec, l) == 0
	}) {
		return false
	}
	best, hopeless := candidate{cost: math.Inf(1)}, format.Pow2(-s.request.Format.FracBits-2)
	for stalls := 0; stalls < patience; {
		weakest, worst := 0, 0.0
		for i, spec := range specs {
			if e := truncations(spec, l.pieceBits(spec), s.float)[l.terms[i]]; e > worst {
				weakest, worst = i, e
			}
		}
		last := l.terms[weakest] == s.mostTerms(specs[weakest], l) || worst < format.Pow2(-s.float.FracBits()-1)
		if worst < hopeless || last {
			c, affordable := s.try(specs, l)
			if !affordable {
				break
			}
			if c.feasible && c.cost < best.cost {
				best, stalls = c, 0
			} else if best.feasible {
				stalls++
			}
		}
		if last {
			break
		}
		l = l.with(weakest, 1)
	}
	for i := 0; i < len(specs) && best.feasible && best.cost <= worthPolishing*s.best; i++ {
		for _, step := range []int{-1, 1} {
			before := best.cost
			for next := best.with(i, step); next.terms[i] > 0 &&
				next.terms[i] <= s.mostTerms(specs[i], l); next = next.with(i, step) {
				c, _ := s.try(specs, next)
				if !c.feasible || c.cost >= best.cost {
					break
				}
				best = c
			}
			if best.cost < before {
				break
			}
		}
	}
	return true
}

var knownTruncations sync.Map

// truncations estimates, for each number of terms, the error of a polynomial's start. That is the
// rest of its Chebyshev series, on the worst of a few pieces. It is relative, unless a leading
// power makes the whole approximation smaller than 1.
func truncations(spec funcs.Spec, pieceBits int, float kernel.Type) []float64 {
	const n = record.MaxTerms + 2
	frame, pieces := spec.Frame(pieceBits, float), 1<<pieceBits
	key := fmt.Sprint(spec.Formula, spec.Lead, spec.Even, frame, pieceBits)
	if known, ok := knownTruncations.Load(key); ok {
		return known.([]float64)
	}
	errors := make([]float64, n)
	for _, piece := range slices.Compact([]int{0, pieces / 2, pieces - 1}) {
		middle, half := span(frame, pieces, piece)
		series := slices.Repeat([]precise.Real{precise.At(0, 96)}, n)
		for i := range n {
			node := chebyshevNode(i, n, 96)
			value := spec.Quotient(node.Times(half).Plus(middle).Plus(frame.Offset).Plus(float64(piece)).Over(frame.Scale))
			for k, previous := 0, value.Mul(node); k < n; k++ {
				series[k] = series[k].Add(value)
				previous, value = value, value.Mul(node).Scale(1).Sub(previous)
			}
		}
		size, rest := series[0].Abs().Float()/n, 0.0
		weight := 1 / size
		if lead := math.Abs(max(-spec.Low, spec.High)); spec.Lead > 0 {
			weight = min(weight, lead)
		}
		for k := n - 1; k >= 0; k-- {
			rest += series[k].Abs().Over(n / 2).Float()
			errors[k] = max(errors[k], rest*weight)
		}
	}
	knownTruncations.Store(key, errors)
	return errors
}
