package derive

import (
	"math"
	"sync"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// Series asks for a polynomial P in place of a power series, whose coefficients never grow in magnitude.
type Series struct {
	Spec
	// Coefficient gives that of the nth power of the polynomial's argument.
	Coefficient func(n int) precise.Real
	// Bits, if not 0, is all the accuracy that P needs.
	Bits int
}

// Range returns that of the polynomial's argument.
func (s Series) Range() (low, high float64) {
	frame := s.Frame(0, kernel.F64)
	return frame.Low, frame.High
}

// Horner evaluates a polynomial, whose coefficients run from degree 0 up. Nothing is fused.
func Horner(c []float64, v float64) (sum float64) {
	for n := len(c) - 1; n >= 0; n-- {
		sum = float64(sum*v) + c[n]
	}
	return sum
}

// Terms returns a number of terms with which P is about as accurate as a type.
func (s Series) Terms(float kernel.Type) int {
	low, high := s.Range()
	n := 1
	for power := float64((high - low) / 4); math.Abs(s.Coefficient(n).Div(s.Coefficient(0)).
		Float())*power > format.Pow2(-float.FracBits()); n++ {
		power *= (high - low) / 4
	}
	return n
}

// truncated returns the series and P's excess over it, as far as they matter, and a bound on the rest.
func (s Series) truncated(p []float64) (series, excess []float64, tail float64) {
	low, high := s.Range()
	reach := max(-low, high)
	for n, power := 0, 1.0; ; n, power = n+1, power*reach {
		c := s.Coefficient(n)
		if tail = math.Abs(c.Float()) * power / (1 - reach); n >= len(p) && n > 0 && tail < 0x1p-70 {
			return series, excess, tail
		}
		if series = append(series, c.Float()); n < len(p) {
			c = c.Plus(-p[n])
		}
		excess = append(excess, -c.Float())
	}
}

// Errors returns the function that gives the series' value at v, and P's excess over that.
func (s Series) Errors(p []float64) func(v float64) (value, excess float64) {
	series, excess, _ := s.truncated(p)
	return func(v float64) (float64, float64) { return Horner(series, v), Horner(excess, v) }
}

// Nodes returns Chebyshev nodes on [-1, 1], many more than the degree of any truncated series.
var Nodes = sync.OnceValue(func() []float64 {
	nodes := make([]float64, 512)
	for i := range nodes {
		nodes[i] = precise.At(float64(2*i+1)/float64(2*len(nodes)), 64).Cospi().Float()
	}
	return nodes
})

// RelativeError bounds that of P over its whole range. The excess is a polynomial, of degree n, but
// for a tail that a geometric series bounds. By the theorem of Ehlich and Zeller, a polynomial is
// nowhere larger than it is on m Chebyshev nodes, over cos(nπ/2m).
func (s Series) RelativeError(p []float64) float64 {
	series, excess, tail := s.truncated(p)
	low, high := s.Range()
	var largest float64
	for _, node := range Nodes() {
		largest = max(largest, math.Abs(Horner(excess, float64((low+high)/2)+float64(node*(high-low)/2))))
	}
	for n := range series {
		series[n], excess[n] = math.Abs(series[n]), math.Abs(excess[n])
	}
	reach, angle := max(-low, high), float64(len(excess))*math.Pi/float64(2*len(Nodes()))
	ownRounding := float64(Horner(excess, reach) * 0x1p-40)
	leastValue := float64(2*series[0]) - Horner(series, reach) - tail
	return ((largest+ownRounding)/(1-float64(angle*angle/2)) + tail) / max(leastValue, 0)
}
