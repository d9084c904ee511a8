// Package errbound bounds the rounding error of a graph over whole ranges of its inputs. The bound
// holds in every rounding direction, however products are fused into sums, and with flush-to-zero on.
//
// A value's ideal is what exact arithmetic would give, with the true numbers in place of rounded
// constants and the true functions in place of polynomials.
package errbound

import (
	"fmt"
	"math"
	"math/bits"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
)

// Value is what is known of a computed number.
type Value struct {
	Low, High float64 // the range of its ideal
	// It is within Abs of its ideal, and also within Rel of the ideal's magnitude.
	Abs, Rel float64
	least    float64 // of its magnitudes other than zero
	bits     int     // if it is exact, the most significant bits that it has; otherwise 0
}

// Exact returns a number with no error, of at most the given significant bits. If the range has 0,
// least is the smallest other magnitude.
func Exact(low, high float64, bits int, least float64) Value {
	v := Value{Low: low, High: high, bits: bits}
	v.least = max(v.smallest(), least)
	return v
}

// Point returns one number, with no error.
func Point(x float64) Value {
	return Exact(x, x, 53-bits.TrailingZeros64(math.Float64bits(x)|1<<52), 0)
}

// Uncertain returns a number that is within abs of an ideal in the range.
func Uncertain(low, high, abs float64) Value { return Value{Low: low, High: high, Abs: abs, Rel: inf} }

var inf = math.Inf(1)

// times is never fused, and takes 0 times an unbounded error for 0.
func times(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return float64(a * b)
}

func (v Value) largest() float64  { return max(-v.Low, v.High) }
func (v Value) smallest() float64 { return max(v.Low, -v.High, 0) }

func (v Value) negated() Value {
	v.Low, v.High = -v.High, -v.Low
	return v
}

// tightened lets each of the two bounds improve the other.
func (v Value) tightened() Value {
	if v.Abs = min(v.Abs, times(v.Rel, v.largest())); v.smallest() > 0 {
		v.Rel = min(v.Rel, v.Abs/v.smallest())
	}
	return v
}

// off returns v after a further relative error.
func (v Value) off(rel float64) Value {
	v = v.tightened()
	v.Abs, v.Rel, v.bits = v.Abs+times(rel, v.largest()+v.Abs), v.Rel+times(rel, 1+v.Rel), 0
	return v
}

// Approximation says that a polynomial is within Rel of a function, while its Argument stays from Low to High.
type Approximation struct {
	Argument       *kernel.Node
	Low, High, Rel float64
}

// Case is an analysis of some of a graph's executions.
type Case struct {
	Float       kernel.Type
	Polynomials map[*kernel.Node]Approximation
	// Known holds the leaves, and gains each value that is worked out. A Bool is Point(1) or Point(0).
	Known map[*kernel.Node]Value
	// Lowered, if not nil, returns the printed form of each node under a root. That form is then what is analysed.
	Lowered func(root *kernel.Node) map[*kernel.Node]*kernel.Node
}

// Unit is the relative error of one rounding in any direction.
func (c Case) Unit() float64 { return format.Pow2(-c.Float.FracBits()) }

// Rounded returns a constant that was rounded to nearest.
func (c Case) Rounded(x float64) Value { return Point(x).off(c.Unit() / 2) }

// Of returns what is known of a node. A named constant counts as rounded.
func (c Case) Of(n *kernel.Node) Value {
	if c.Lowered != nil {
		printed := c.Lowered(n)
		return c.renamed(printed).Of(printed[n])
	}
	v, known := c.Known[n]
	if known {
		return v
	}
	v = c.compute(n)
	if p, ok := c.Polynomials[n]; ok {
		if argument := c.Of(p.Argument); argument.Low < p.Low || argument.High > p.High {
			p.Rel = inf
		}
		v = v.off(p.Rel / max(1-p.Rel, 0))
		v.Low, v.High = v.Low-v.Abs, v.High+v.Abs
	}
	c.Known[n] = v
	return v
}

// renamed returns the case with what it knows said of other nodes.
func (c Case) renamed(to map[*kernel.Node]*kernel.Node) Case {
	renamed := Case{Float: c.Float, Polynomials: map[*kernel.Node]Approximation{}, Known: map[*kernel.Node]Value{}}
	for n, v := range c.Known {
		renamed.Known[to[n]] = v
	}
	for n, p := range c.Polynomials {
		p.Argument = to[p.Argument]
		renamed.Polynomials[to[n]] = p
	}
	return renamed
}

func (c Case) compute(n *kernel.Node) Value {
	arg := func(i int) Value { return c.Of(n.Args[i]) }
	switch n.Op {
	case kernel.Const:
		if n.Name != "" {
			return c.Rounded(n.Type.Decode(n.Value))
		}
		return Point(n.Type.Decode(n.Value))
	case kernel.Select:
		return arg(2 - int(arg(0).Low))
	case kernel.Add:
		return c.sum(arg(0), arg(1))
	case kernel.Sub:
		return c.sum(arg(0), arg(1).negated())
	case kernel.Mul:
		return c.product(arg(0), arg(1), n.Args[0] == n.Args[1])
	case kernel.MulAdd:
		return c.sum(c.product(arg(0), arg(1), n.Args[0] == n.Args[1]), arg(2))
	case kernel.MulSub:
		return c.sum(c.product(arg(0), arg(1), false), arg(2).negated())
	case kernel.NegMulAdd:
		return c.sum(c.product(arg(0), arg(1), false).negated(), arg(2))
	case kernel.Div:
		return c.product(arg(0), reciprocal(arg(1)), false)
	case kernel.Sqrt:
		return c.rounded(root(arg(0)))
	}
	panic(fmt.Sprintf("errbound: nothing is known of %q, made by operation %d", n.Name, n.Op))
}

// rounded adds the error of an operation's own rounding.
func (c Case) rounded(v Value) Value {
	leastNormal := format.Pow2(1 - c.Float.Bias())
	if v.bits == 0 || v.bits > c.Float.FracBits()+1 {
		v = v.off(c.Unit())
	}
	if v.least < 2*leastNormal && v.largest() > 0 {
		v.Abs, v.Rel, v.bits = v.Abs+leastNormal, inf, 0
	}
	if v.largest()+v.Abs >= format.Pow2(c.Float.Bias()) {
		v.Abs, v.Rel = inf, inf
	}
	return v.tightened()
}

func (c Case) sum(a, b Value) Value {
	switch {
	case a.largest()+a.Abs == 0:
		return b
	case b.largest()+b.Abs == 0:
		return a
	}
	v := Value{Low: a.Low + b.Low, High: a.High + b.High, Abs: a.Abs + b.Abs}
	v.least = max(v.smallest(), times(min(a.least, b.least), c.Unit()/2))
	// share bounds one term's error as a part of the sum.
	share := func(term, other Value) float64 {
		if term.Abs == 0 {
			return 0
		}
		return min(term.Abs/v.smallest(), times(term.Rel, 1+other.largest()/v.smallest()))
	}
	if v.Rel = share(a, b) + share(b, a); a.Low >= 0 && b.Low >= 0 || a.High <= 0 && b.High <= 0 {
		v.Rel = min(v.Rel, max(a.Rel, b.Rel))
	}
	return c.rounded(v)
}

func (c Case) product(a, b Value, square bool) Value {
	corners := [...]float64{times(a.Low, b.Low), times(a.Low, b.High), times(a.High, b.Low), times(a.High, b.High)}
	v := Value{
		Low: min(corners[0], corners[1], corners[2], corners[3]), High: max(corners[0], corners[1], corners[2], corners[3]),
		Abs: times(a.Abs, b.largest()+b.Abs) + times(b.Abs, a.largest()), Rel: a.Rel + times(b.Rel, 1+a.Rel),
		least: times(a.least, b.least),
	}
	if square {
		v.Low = max(v.Low, 0)
	}
	if a.bits > 0 && b.bits > 0 {
		v.bits = a.bits + b.bits
	}
	return c.rounded(v)
}

func reciprocal(a Value) Value {
	if a.smallest() == 0 {
		return Uncertain(-inf, inf, inf)
	}
	return Value{Low: 1 / a.High, High: 1 / a.Low, Abs: inf, Rel: a.Rel / max(1-a.Rel, 0),
		least: 1 / a.largest()}.tightened()
}

// root uses 1 - √(1 - ε) <= ε/(2 - ε).
func root(a Value) Value {
	if a.Low <= 0 || a.Rel >= 1 {
		return Uncertain(0, inf, inf)
	}
	return Value{Low: math.Sqrt(a.Low), High: math.Sqrt(a.High), Abs: inf, Rel: a.Rel / (2 - a.Rel),
		least: math.Sqrt(a.Low)}.tightened()
}
