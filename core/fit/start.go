package fit

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// starts remembers starting polynomials, which many functions and formats have in common.
var starts sync.Map

// span returns the middle and half the width of the part of a piece that inputs can reach, in the
// piece's own variable.
func span(frame funcs.Frame, pieces, piece int) (middle, half float64) {
	low := float64(frame.Low*frame.Scale) - frame.Offset - float64(piece)
	high := float64(frame.High*frame.Scale) - frame.Offset - float64(piece)
	if pieces > 1 {
		low, high = max(low, -0.5), min(high, 0.5)
	}
	return (low + high) / 2, (high - low) / 2
}

// start returns the near-minimax polynomial that interpolates each piece at Chebyshev nodes.
func start(spec funcs.Spec, pieceBits, terms int, float kernel.Type) funcs.Polynomial {
	frame := spec.Frame(pieceBits, float)
	key := fmt.Sprint(spec.Formula, spec.Lead, spec.Even, frame, pieceBits, terms, float)
	if known, ok := starts.Load(key); ok {
		return known.(funcs.Polynomial)
	}
	p := funcs.Polynomial{PieceBits: pieceBits, Coefficients: make([]float64, terms<<pieceBits)}
	cosines := chebyshevNodes(terms)
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for piece := range p.Pieces() {
		group.Go(func() error {
			middle, half := span(frame, p.Pieces(), piece)
			nodes, values := make([]precise.Real, terms), make([]precise.Real, terms)
			for i, cosine := range cosines {
				// The slight shift keeps a node off 0, where the quotient has no value.
				nodes[i] = precise.At(cosine+0x1p-20, 128).Times(half).Plus(middle)
				values[i] = spec.Quotient(nodes[i].Plus(frame.Offset).Plus(float64(piece)).Over(frame.Scale))
			}
			copy(p.Piece(piece), coefficientsThrough(nodes, values, float))
			return nil
		})
	}
	_ = group.Wait() // none fails
	starts.Store(key, p)
	return p
}

func chebyshevNodes(n int) []float64 {
	cosines := make([]float64, n)
	for i := range cosines {
		cosines[i] = chebyshevNode(i, n, 64).Float()
	}
	return cosines
}

func chebyshevNode(i, n int, bits uint) precise.Real {
	return precise.At(float64(2*i+1), bits).Over(float64(2 * n)).Cospi()
}

// coefficientsThrough returns those of the polynomial through the points, rounded to the arithmetic.
func coefficientsThrough(nodes, values []precise.Real, float kernel.Type) (coefficients []float64) {
	for _, c := range interpolate(nodes, values) {
		coefficients = append(coefficients, float.Nearest(c.Float()))
	}
	return coefficients
}

// interpolate returns the coefficients of the polynomial through the points, by divided differences.
func interpolate(nodes, values []precise.Real) []precise.Real {
	c, n := slices.Clone(values), len(nodes)
	for order := 1; order < n; order++ {
		for i := n - 1; i >= order; i-- {
			c[i] = c[i].Sub(c[i-1]).Div(nodes[i].Sub(nodes[i-order]))
		}
	}
	for i := n - 2; i >= 0; i-- {
		for j := i; j < n-1; j++ {
			c[j] = c[j].Sub(nodes[i].Mul(c[j+1]))
		}
	}
	return c
}

// chebyshevBasis returns the coefficients of T_0 to T_(n-1), taken on middle ± half.
func chebyshevBasis(n int, middle, half float64) [][]float64 {
	basis := make([][]float64, n)
	for degree := range basis {
		basis[degree] = make([]float64, n)
		if degree == 0 {
			basis[0][0] = 1
			continue
		}
		factor := math.Min(float64(degree), 2) / half
		for j, c := range basis[degree-1][:degree] {
			basis[degree][j+1] += float64(factor * c)
			basis[degree][j] -= float64(factor * middle * c)
			if degree >= 2 {
				basis[degree][j] -= basis[degree-2][j]
			}
		}
	}
	return basis
}
