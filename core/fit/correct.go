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

// block is the directions of one linear program.
type block []direction

// rounds groups the Chebyshev directions into linear programs. Whole polynomials are solved for
// together, since they meet in every result. Each piece has its own program. The pieces of one
// polynomial share no input, so they make one round, and are measured all at once.
func (k *fitter) rounds(shape funcs.Shape) [][]block {
	rounds := [][]block{{nil}}
	for i, spec := range k.d.Specs(k.variant, shape.TableBits) {
		p, round := shape.Polynomials[i], rounds[0]
		if p.Pieces() > 1 {
			round = make([]block, p.Pieces())
			rounds = append(rounds, round)
		}
		for piece := range p.Pieces() {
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
				round[piece] = append(round[piece], direction{i, piece, change})
			}
		}
	}
	return slices.DeleteFunc(rounds, func(round []block) bool { return round[0] == nil })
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

// probed returns the results after a probe along the jth direction of some blocks of a round.
func (k *fitter) probed(shape funcs.Shape, round []block, j int, chosen func(b int) bool, xs []float64) []float64 {
	var directions []direction
	for b, block := range round {
		if chosen(b) {
			directions = append(directions, block[j])
		}
	}
	results, _ := k.evaluate(k.moved(shape, directions, slices.Repeat([]float64{k.probe()}, len(directions))...), xs, false)
	return results
}

func every(int) bool { return true }

// owners returns the block that moves each input's result, or -1. It finds a bit of the answers at a time.
func (k *fitter) owners(shape funcs.Shape, round []block, xs []float64) []int {
	owners := make([]int, len(xs))
	if len(round) == 1 {
		return owners
	}
	before, _ := k.evaluate(shape, xs, false)
	for bit := 1; bit < len(round); bit *= 2 {
		for i, y := range k.probed(shape, round, 0, func(b int) bool { return b&bit != 0 }, xs) {
			if y != before[i] {
				owners[i] |= bit
			}
		}
	}
	for i, y := range k.probed(shape, round, 0, every, xs) {
		if y == before[i] {
			owners[i] = -1
		}
	}
	return owners
}

// pullBack states constraints in terms of the directions of the blocks that own them.
func (k *fitter) pullBack(shape funcs.Shape, round []block, owners []int,
	constraints []interval.Constraint) [][]interval.Reduced {
	xs := inputs(constraints)
	results, slacks := k.evaluate(shape, xs, true)
	moved := make([][]float64, len(round[0]))
	for j := range moved {
		moved[j] = k.probed(shape, round, j, every, xs)
	}
	for i := range slacks {
		slacks[i] *= 1.25 // new coefficients will round differently
	}
	places, reduced := make([][]int, len(round)), make([][]interval.Reduced, len(round))
	for i, owner := range owners {
		if owner >= 0 {
			places[owner] = append(places[owner], i)
		}
	}
	for b, at := range places {
		own := make([][]float64, len(moved))
		for j := range moved {
			own[j] = pick(moved[j], at)
		}
		reduced[b] = interval.PullBack(pick(constraints, at), pick(results, at), pick(slacks, at), own, k.probe())
	}
	return reduced
}

func pick[T any](all []T, places []int) []T {
	if len(places) == len(all) {
		return all
	}
	picked := make([]T, len(places))
	for i, place := range places {
		picked[i] = all[place]
	}
	return picked
}

// correct solves for a change to the coefficients, not for the coefficients themselves, which is
// what lets a float64 solver place boundaries that matter to 2^-52.
func (k *fitter) correct(shape funcs.Shape, constraints []interval.Constraint, reach float64) (corrected funcs.Shape,
	solves int, err error) {
	sample, corrected := k.thinSample(), shape
	rounds := k.rounds(shape)
	for i, round := range rounds {
		owned := k.pullBack(corrected, round, k.owners(shape, round, inputs(constraints)), constraints)
		sampled := k.pullBack(corrected, round, k.owners(shape, round, inputs(sample)), sample)
		for b, block := range round {
			if len(owned[b]) == 0 {
				continue
			}
			p := program{
				constraints: owned[b], dropped: make([]bool, len(owned[b])), n: len(block), effort: k.effort,
				final: i == len(rounds)-1,
			}
			scales := p.scale(sampled[b], reach)
			delta, err := k.solve(&p)
			if solves += p.solves; err != nil {
				return corrected, solves,
					fmt.Errorf("the linear program for the %s kernel of %s failed: %w", k.variant, k.d.Name, err)
			}
			for j := range delta {
				delta[j] *= scales[j]
			}
			corrected = k.moved(corrected, block, delta...)
		}
	}
	return corrected, solves, nil
}

// scale sizes each direction so that it moves no constrained or sampled result by more than reach
// units, and so inputs that were far from a boundary stay safe. It returns the sizes.
func (p *program) scale(sampled []interval.Reduced, reach float64) []float64 {
	scales := make([]float64, p.n)
	for _, some := range [][]interval.Reduced{p.constraints, sampled} {
		for _, r := range some {
			for j, g := range r.Gradient {
				scales[j] = max(scales[j], math.Abs(g))
			}
		}
	}
	for j := range scales {
		// A direction that moves nothing measurable must not move far itself.
		scales[j] = min(reach/scales[j], 4)
	}
	for i, r := range p.constraints {
		for j := range r.Gradient {
			r.Gradient[j] *= scales[j] / reach
		}
		p.constraints[i].Low, p.constraints[i].High = r.Low/reach, r.High/reach
	}
	return scales
}

// solve minimises the largest error of a vector kernel, and the misses of a scalar one.
func (k *fitter) solve(p *program) ([]float64, error) {
	if k.variant == funcs.Scalar {
		return p.satisfyMost()
	}
	delta, _, err := p.solve(math.Inf(-1))
	return delta, err
}
