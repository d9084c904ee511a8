package fit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/internal/proof"
	"github.com/oddmath/oddmath/core/internal/survey"
	"github.com/oddmath/oddmath/core/interval"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/record"
)

// This file fits the functions that are certified by a bound. It needs no sweep.

func fitBounded(ctx context.Context, request Request, f *funcs.Function) (*record.Record, error) {
	r, d := &record.Record{Version: record.Version, Function: f.Name, Request: request.String()}, f.For(request.Target)
	if request.Direct {
		return nil, &unmetError{function: f, request: request}
	}
	variants := d.Variants()
	for _, v := range variants {
		k, looser, ok := chooseBoundedShape(request, d, v)
		if !ok && v == funcs.Scalar {
			unmet := &unmetError{function: f, request: request}
			if looser == request {
				unmet.obstacle = errors.New("the arithmetic has too few bits to spare for a fast path")
			}
			return nil, unmet
		}
		if !ok { // a library has all of a function's vector kernels, or none
			r.Kernels, variants = r.Kernels[:1], variants[:1]
			break
		}
		stored, err := refineBoundedShape(k)
		if err != nil {
			return nil, fmt.Errorf("the linear program for the %s kernel of %s failed: %w", v, r.Function, err)
		}
		r.Kernels = append(r.Kernels, stored)
	}
	failures, err := proof.Certify(ctx, library.New(request.Target).Add(f, r), variants, nil)
	return r, cmp.Or(err, failures.First())
}

// chooseBoundedShape takes the fastest table size that the request allows. Failing that, it loosens the limit in the
// way, if any is.
func chooseBoundedShape(request Request, d *funcs.Description, v funcs.Variant) (k derive.BoundedKernel, looser Request,
	ok bool) {
	const usualBytes = 8 << 10
	budget := usualBytes
	if request.MaxTableBytes != Unlimited {
		budget = request.MaxTableBytes
	}
	for _, tableBits := range d.TableSizes(v) {
		k, looser = d.Bounded(v, funcs.Shape{TableBits: tableBits}), request
		if bytes := k.TableBytes(); bytes > budget {
			looser.MaxTableBytes = bytes
			continue
		}
		if limited, ok := cheapestDegrees(k, request.Degree); ok {
			return limited, request, true
		}
		for looser.Degree != Unlimited && looser.Degree < 2*record.MaxTerms {
			looser.Degree++
			if _, ok := cheapestDegrees(k, looser.Degree); ok {
				return k, looser, false
			}
		}
		return k, request, false
	}
	return k, looser, false
}

// cheapestDegrees starts from polynomials that add no error to speak of, and drops terms for as long as that lowers
// the price.
func cheapestDegrees(k derive.BoundedKernel, mostDegree int) (derive.BoundedKernel, bool) {
	// What a result that fails the rounding test costs, in terms of a polynomial.
	const accuratePathPrice, scalarLanePrice = 2000, 200
	series, float := k.Alone().Series, k.NewBuilder().Float
	price := func(terms []int) float64 {
		k.Shape.Polynomials = nil
		var sum float64
		for i, s := range series {
			k.Shape.Polynomials, sum = append(k.Shape.Polynomials, start(s.Spec, 0, terms[i], float)), sum+float64(terms[i])
		}
		doubtful := 2 * k.Ulps() / float64(k.Spacing())
		switch {
		case !(doubtful <= 1.0/4):
			return math.Inf(1)
		case k.Variant == funcs.Scalar:
			return sum + float64(accuratePathPrice*doubtful)
		}
		return sum + float64(scalarLanePrice*doubtful)
	}
	var terms []int
	for _, s := range series {
		n := s.Terms(float)
		for mostDegree != Unlimited && s.Degree(n) > mostDegree {
			if n--; n == 0 {
				return k, false
			}
		}
		terms = append(terms, n)
	}
	least := price(terms)
	for before := math.Inf(1); least < before; {
		before = least
		for i := range terms {
			fewer := slices.Clone(terms)
			if fewer[i]--; fewer[i] == 0 {
				continue
			}
			if p := price(fewer); p < least {
				terms, least = fewer, p
			}
		}
	}
	return k, price(terms) < math.Inf(1)
}

// refineBoundedShape has the LP minimise each polynomial's largest relative error, and derives the error bound.
func refineBoundedShape(k derive.BoundedKernel) (record.Kernel, error) {
	refined, constraints, solves := k, 0, 0
	refined.Shape.Polynomials = nil
	for i, s := range k.Alone().Series {
		p, corrected, err := minimaxSeries(s, k.Shape.Polynomials[i].Coefficients, k.NewBuilder().Float)
		if err != nil {
			return record.Kernel{}, err
		}
		refined.Shape.Polynomials = append(refined.Shape.Polynomials, funcs.Polynomial{Coefficients: corrected})
		constraints, solves = constraints+len(p.constraints), solves+p.solves
	}
	if !(refined.Bound() <= k.Bound()) { // rounding the coefficients has undone the gain
		refined = k
	}
	stored := record.NewKernel(k.Variant, refined.Shape)
	stored.Constraints, stored.Solves, stored.Guard = constraints, solves, survey.PowerOfTwoAbove(refined.Ulps())
	return stored, nil
}

func minimaxSeries(s derive.Series, first []float64, float kernel.Type) (*program, []float64, error) {
	low, high := s.Range()
	middle, half := float64((low+high)/2), float64((high-low)/2)
	basis, errorsAt := chebyshevBasis(len(first), middle, half), s.Errors(first)
	p, worst := &program{n: len(first)}, math.SmallestNonzeroFloat32
	size, _ := errorsAt(middle)
	for i := 0; i < len(derive.Nodes()); i += 3 {
		v := middle + float64(half*derive.Nodes()[i])
		value, excess := errorsAt(v)
		c := interval.Reduced{Low: -excess / value, High: -excess / value}
		for _, direction := range basis {
			c.Gradient = append(c.Gradient, derive.Horner(direction, v)*size/value)
		}
		p.constraints, p.dropped, worst = append(p.constraints, c), append(p.dropped, false), max(worst, math.Abs(c.Low))
	}
	for i := range p.constraints {
		p.constraints[i].Low /= worst
		p.constraints[i].High /= worst
	}
	delta, _, err := p.solve(math.Inf(-1))
	corrected := slices.Clone(first)
	for j, amount := range delta {
		for n, change := range basis[j] {
			corrected[n] += float64(amount * worst * size * change)
		}
	}
	for n, c := range corrected {
		corrected[n] = float.Nearest(c)
	}
	return p, corrected, err
}
