package fit

import (
	"fmt"
	"math"
	"slices"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/interval"
	"github.com/oddmath/oddmath/core/kernel"
)

// direction is a change to one piece of one polynomial.
type direction struct {
	polynomial, piece int
	change            []float64
}

// blocks groups the Chebyshev directions into linear programs. Whole polynomials are solved for
// together, since they meet in every result; each piece has its own inputs and its own program.
func (k *fitter) blocks(shape funcs.Shape) [][]direction {
	blocks := [][]direction{nil}
	for i, spec := range k.d.Specs(k.variant, shape.TableBits) {
		p := shape.Polynomials[i]
		for piece := range p.Pieces() {
			block := 0
			if p.Pieces() > 1 {
				block, blocks = len(blocks), append(blocks, nil)
			}
			middle, half := span(spec.Frame(p.PieceBits, k.float), p.Pieces(), piece)
			// The size of the polynomial sets the scale, so that a move is small but not lost.
			size, power := math.SmallestNonzeroFloat32, 1.0
			for _, c := range p.Piece(piece) {
				size, power = max(size, math.Abs(c)*power), power*half
			}
			for _, change := range chebyshevBasis(p.Terms(), middle, half) {
				for j := range change {
					change[j] *= size
				}
				blocks[block] = append(blocks[block], direction{i, piece, change})
			}
		}
	}
	return slices.DeleteFunc(blocks, func(block []direction) bool { return block == nil })
}

// moved returns the shape after a move along some directions, rounded to the arithmetic.
func (k *fitter) moved(shape funcs.Shape, directions []direction, amounts ...float64) funcs.Shape {
	shape.Polynomials = slices.Clone(shape.Polynomials)
	for i := range shape.Polynomials {
		p := &shape.Polynomials[i]
		total := funcs.Polynomial{PieceBits: p.PieceBits, Coefficients: make([]float64, len(p.Coefficients))}
		for n, d := range directions {
			if d.polynomial == i {
				for j, c := range d.change {
					total.Piece(d.piece)[j] += float64(c * amounts[n])
				}
			}
		}
		for j, c := range p.Coefficients {
			total.Coefficients[j] = k.float.Nearest(c + total.Coefficients[j])
		}
		*p = total
	}
	return shape
}

func inputs(constraints []interval.Constraint) []float64 {
	xs := make([]float64, len(constraints))
	for i, c := range constraints {
		xs[i] = c.X
	}
	return xs
}

// probe is the size of the move that measures a gradient: well above rounding, well below curvature.
func (k *fitter) probe() float64 {
	if k.float == kernel.F32 {
		return 0x1p-5
	}
	return 0x1p-12
}

// assign gives each block the constraints whose results it moves.
func (k *fitter) assign(shape funcs.Shape, blocks [][]direction, constraints []interval.Constraint) [][]interval.Constraint {
	xs, owned := inputs(constraints), make([][]interval.Constraint, len(blocks))
	before, _ := k.evaluate(shape, xs, false)
	for b, block := range blocks {
		if shape.Polynomials[block[0].polynomial].Pieces() == 1 {
			owned[b] = constraints
			continue
		}
		after, _ := k.evaluate(k.moved(shape, block[:1], k.probe()), xs, false)
		for i, c := range constraints {
			if after[i] != before[i] {
				owned[b] = append(owned[b], c)
			}
		}
	}
	return owned
}

// pullBack states constraints in terms of a block's directions.
func (k *fitter) pullBack(shape funcs.Shape, block []direction, constraints []interval.Constraint) []interval.Reduced {
	xs := inputs(constraints)
	results, slacks := k.evaluate(shape, xs, true)
	moved := make([][]float64, len(block))
	for j := range block {
		moved[j], _ = k.evaluate(k.moved(shape, block[j:j+1], k.probe()), xs, false)
	}
	for i := range slacks {
		slacks[i] *= 1.25 // new coefficients will round differently
	}
	return interval.PullBack(constraints, results, slacks, moved, k.probe())
}

// correct solves for a change to the coefficients, not for the coefficients themselves, which is
// what lets a float64 solver place edges that matter to 2^-52. Each direction is scaled so that it
// moves no sampled result by more than reach units, so inputs that were far from an edge stay safe.
func (k *fitter) correct(shape funcs.Shape, constraints []interval.Constraint, reach float64) (corrected funcs.Shape, solves int, err error) {
	blocks := k.blocks(shape)
	owned, sampled := k.assign(shape, blocks, constraints), k.assign(shape, blocks, k.thinSample())
	for b, block := range blocks {
		reduced := k.pullBack(shape, block, owned[b])
		if len(reduced) == 0 {
			continue
		}
		scales := make([]float64, len(block))
		for _, r := range slices.Concat(reduced, k.pullBack(shape, block, sampled[b])) {
			for j, g := range r.Gradient {
				scales[j] = max(scales[j], math.Abs(g))
			}
		}
		for j := range scales {
			// A direction that moves nothing measurable must not move far itself.
			scales[j] = min(reach/scales[j], 4)
		}
		for i, r := range reduced {
			for j := range r.Gradient {
				r.Gradient[j] *= scales[j] / reach
			}
			reduced[i].Low, reduced[i].High = r.Low/reach, r.High/reach
		}
		p := program{constraints: reduced, dropped: make([]bool, len(reduced)), n: len(block)}
		delta, err := k.solve(&p)
		if solves += p.solves; err != nil {
			return shape, solves, fmt.Errorf("the linear program for the %s kernel of %s failed: %w", k.variant, k.d.Name, err)
		}
		for j := range delta {
			delta[j] *= scales[j]
		}
		shape = k.moved(shape, block, delta...)
	}
	return shape, solves, nil
}

// solve minimises the largest error of a vector kernel, and the misses of a scalar one.
func (k *fitter) solve(p *program) ([]float64, error) {
	if k.variant == funcs.Scalar {
		return p.satisfyMost()
	}
	delta, _, err := p.solve(math.Inf(-1))
	return delta, err
}
