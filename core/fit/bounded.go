package fit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/oddmath/oddmath/core/format"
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
		stored, looser, err := fitBoundedKernel(request, d, v)
		if err != nil {
			return nil, err
		}
		if stored == nil && v == funcs.Scalar {
			unmet := &unmetError{function: f, request: request}
			if looser == request {
				unmet.obstacle = errors.New("the arithmetic has too few bits to spare for a fast path")
			}
			return nil, unmet
		}
		if stored == nil && v == funcs.Fallback { // the scalar function can do its work
			variants = variants[:len(r.Kernels)]
			break
		}
		if stored == nil { // a library has all of a function's vector kernels, or none
			r.Kernels, variants = r.Kernels[:1], variants[:1]
			break
		}
		r.Kernels = append(r.Kernels, *stored)
	}
	failures, err := proof.Certify(ctx, library.New(request.Target).Add(f, r), variants, nil)
	return r, cmp.Or(err, failures.First())
}

// fitBoundedKernel takes the fastest table size that the request allows. If no kernel meets the request, it returns nil,
// and loosens the limit in the way, if any is.
func fitBoundedKernel(request Request, d *funcs.Description, v funcs.Variant) (_ *record.Kernel, looser Request, _ error) {
	const usualBytes = 8 << 10
	budget := usualBytes
	if request.MaxTableBytes != Unlimited {
		budget = request.MaxTableBytes
	}
	for _, tableBits := range d.TableSizes(v) {
		k := d.Bounded(v, funcs.Shape{TableBits: tableBits})
		if looser = request; k.TableBytes() > budget {
			looser.MaxTableBytes = k.TableBytes()
			continue
		}
		if stored, err := fitBoundedShape(k, request.Degree); stored != nil || err != nil {
			return stored, request, err
		}
		for looser.Degree != Unlimited && looser.Degree < 2*record.MaxTerms {
			looser.Degree++
			if stored, err := fitBoundedShape(k, looser.Degree); stored != nil || err != nil {
				return nil, looser, err
			}
		}
		return nil, request, nil
	}
	return nil, looser, nil
}

// mostDoubtful is the largest share of results that may fail the rounding test.
const mostDoubtful = 1.0 / 4

// doubtful returns that share, for a relative error.
func doubtful(k derive.BoundedKernel, relative float64) float64 {
	return 2 * k.InUlps(relative) / float64(k.Spacing())
}

// estimatedError is quick, and guides the search. No result rests on it.
func estimatedError(k derive.BoundedKernel, fast *derive.Fast) (relative float64) {
	for i, s := range fast.Series {
		relative += float64(fast.Weights[i] * s.RelativeError(k.Shape.Polynomials[i].Coefficients))
	}
	return relative
}

// fitBoundedShape chooses the degrees, has the LP minimise each polynomial's largest relative error, and derives the
// error bound. It returns nil if the bound is too wide to be of use.
func fitBoundedShape(k derive.BoundedKernel, mostDegree int) (*record.Kernel, error) {
	fast := k.Alone()
	k, ok := cheapestDegrees(k, fast, mostDegree)
	if !ok {
		return nil, nil
	}
	refined, constraints, solves := k, 0, 0
	refined.Shape.Polynomials = nil
	for i, s := range fast.Series {
		p, corrected, err := minimaxSeries(s, k.Shape.Polynomials[i].Coefficients, k.NewBuilder().Float)
		if err != nil {
			return nil, fmt.Errorf("the linear program for the %s kernel of %s failed: %w", k.Variant, k.Oracle.Name, err)
		}
		refined.Shape.Polynomials = append(refined.Shape.Polynomials, funcs.Polynomial{Coefficients: corrected})
		constraints, solves = constraints+len(p.constraints), solves+p.solves
	}
	if estimatedError(refined, fast) <= estimatedError(k, fast) { // unless rounding the coefficients has undone the gain
		k = refined
	}
	relative, err := k.Bound()
	if err != nil {
		return nil, err
	}
	// The estimate leaves out only roundings, which a few ulps of each polynomial stand for.
	const roundings = 64
	unit := format.Pow2(-k.NewBuilder().Float.FracBits())
	if expected := estimatedError(k, fast) + float64(roundings*unit*slices.Max(append(fast.Weights, 1))); relative > 8*expected {
		return nil, fmt.Errorf("in the %s kernel of %s: %w: %.3g, where its polynomials account for %.3g", k.Variant, k.Oracle.Name,
			proof.ErrWideBound, relative, expected)
	}
	if !(doubtful(k, relative) <= mostDoubtful) {
		return nil, nil
	}
	stored := record.NewKernel(k.Variant, k.Shape)
	stored.Constraints, stored.Solves, stored.Guard = constraints, solves, survey.PowerOfTwoAbove(k.InUlps(relative))
	return &stored, nil
}

// cheapestDegrees starts from polynomials that add no error to speak of, and drops terms for as long as that lowers
// the price.
func cheapestDegrees(k derive.BoundedKernel, fast *derive.Fast, mostDegree int) (derive.BoundedKernel, bool) {
	// What a result that fails the rounding test costs, in terms of a polynomial.
	const accuratePathPrice, scalarLanePrice = 3000, 200
	// A fallback kernel also sees the lanes that have failed another's test, so it is worth making sharper than that one.
	const fallbackLanePrice = 50 * scalarLanePrice
	float := k.NewBuilder().Float
	price := func(terms []int) float64 {
		k.Shape.Polynomials = nil
		var sum float64
		for i, s := range fast.Series {
			k.Shape.Polynomials, sum = append(k.Shape.Polynomials, start(s.Spec, 0, terms[i], float)), sum+float64(terms[i])
		}
		switch share := doubtful(k, estimatedError(k, fast)); {
		case !(share <= mostDoubtful):
			return math.Inf(1)
		case k.Variant == funcs.Scalar:
			return sum + float64(accuratePathPrice*share)
		case k.Variant == funcs.Fallback:
			return sum + float64(fallbackLanePrice*share)
		default:
			return sum + float64(scalarLanePrice*share)
		}
	}
	var terms []int
	for _, s := range fast.Series {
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
