package oracle

import (
	"math"
	"math/big"

	"github.com/oddmath/oddmath/internal/precise"
)

// The square root and its reciprocal. Each estimate rounds at most twice. The reciprocal of a
// dyadic root is dyadic only at a power of two.
var (
	Sqrt = &Function{
		Name: "sqrt", Low: 0, High: inf, limits: [2]float64{0, inf},
		monotone: everywhere, fourth: func(r run) float64 { return r.size / fourthPower(r.near) },
		exact: exactSqrt, estimate: func(x float64) estimate {
			return estimate{tail: math.Sqrt(x)}
		}, precise: precise.Real.Sqrt,
	}
	// Its pole has the sign of the zero, so it is an exact case rather than a limit.
	Rsqrt = &Function{
		Name: "rsqrt", Low: 0, High: inf, limits: [2]float64{0, 0},
		monotone: []span{{math.SmallestNonzeroFloat32, inf}}, fourth: func(r run) float64 {
			return 7 * r.size / fourthPower(r.near)
		},
		exact: exactRsqrt, estimate: func(x float64) estimate { return estimate{tail: 1 / math.Sqrt(x)} },
		precise:  func(x precise.Real) precise.Real { return x.Sqrt().Inverse() },
		rational: func(x float64) *big.Rat { return rationalPower(x, -0.5) },
	}
)

func exactSqrt(x float64) (float64, bool) {
	root := math.Sqrt(x)
	return root, fusedProduct(root, root, -x) == 0
}

func exactRsqrt(x float64) (float64, bool) {
	root := math.Sqrt(x)
	return 1 / root, math.Float64bits(root)<<12 == 0
}
