package derive

import (
	"math"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// This file has what is shared by the main paths for float32 results in float32 lanes. Those hold twice as many
// elements as float64 lanes, and carry the extra precision in a second, small term. A fused product
// whose result is near its addend has an error that one more fused product finds.

// fusedWithError returns a b + c and its rounding error, where c is zero or at most twice the result.
func fusedWithError(a, b, c *kernel.Node, name string) (sum, lost *kernel.Node) {
	sum = a.Mul(b).Add(c).Named(name, "")
	return sum, a.Mul(b).Add(c.Sub(sum)).Named(name+"Error", "")
}

// onGrid returns the multiple of 2^exponent that is nearest to v, and the rest.
func onGrid(v precise.Real, exponent int) (head float64, rest precise.Real) {
	head = math.Ldexp(math.RoundToEven(v.Scale(-exponent).Float()), exponent)
	return head, v.Plus(-head)
}
