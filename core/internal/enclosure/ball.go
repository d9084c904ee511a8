package enclosure

import (
	"math"
	"math/bits"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/internal/formula"
	"github.com/oddmath/oddmath/core/oracle"
)

// This file evaluates an expression in float64, with a running bound on the error. That decides the inputs which no model of
// a range can: the many exact cases of x + 1, and sin(x) where neighbouring inputs are whole turns apart.

// ball is a number within radius of middle. With no radius it is exact, and a zero has its sign. A NaN says that nothing is known.
type ball struct{ middle, radius float64 }

var noBall = ball{nan, nan}

// rounded returns the ball of a result that carries an error from its operands, and may have one of its own.
func rounded(v, inherited float64, exact bool) ball {
	switch size := math.Abs(v); {
	case v == 0 && exact && inherited == 0:
		return ball{v, 0}
	case !(size > 0x1p-400 && size < 0x1p400 && inherited < size/2): // so nothing underflows, and every sign is known
		return noBall
	case exact && inherited == 0:
		return ball{v, 0}
	default:
		return ball{v, float64((inherited + float64(size*0x1p-52)) * (1 + 0x1p-40))}
	}
}

// multipliesExactly reports whether two numbers have no more bits between them than a float64.
func multipliesExactly(a, b float64) bool {
	length := func(v float64) int { return 53 - bits.TrailingZeros64(math.Float64bits(v)|1<<52) }
	return length(a)+length(b) <= 53 || min(length(a), length(b)) == 1
}

func (a ball) add(b ball) ball {
	sum := a.middle + b.middle
	return rounded(sum, a.radius+b.radius, sum-a.middle == b.middle && sum-b.middle == a.middle)
}

func (a ball) neg() ball { return ball{-a.middle, a.radius} }

func (a ball) mul(b ball) ball {
	inherited := float64(a.radius*(math.Abs(b.middle)+b.radius)) + float64(b.radius*math.Abs(a.middle))
	return rounded(float64(a.middle*b.middle), inherited, multipliesExactly(a.middle, b.middle))
}

func (a ball) div(b ball) ball {
	q := a.middle / b.middle
	if a.radius == 0 && b.radius == 0 {
		return rounded(q, 0, q*b.middle == a.middle && multipliesExactly(q, b.middle))
	}
	return rounded(q, (a.radius+float64(math.Abs(q)*b.radius))/(math.Abs(b.middle)-b.radius), q == 0)
}

func (a ball) sqrt() ball {
	root := math.Sqrt(a.middle)
	return rounded(root, a.radius/max(root, 0x1p-400), root*root == a.middle && multipliesExactly(root, root))
}

func (a ball) power(n int64) ball {
	switch {
	case n < 0:
		return ball{1, 0}.div(a.power(-n))
	case n == 1:
		return a
	case n%2 == 1:
		return a.mul(a.power(n - 1))
	}
	return a.mul(a).power(n / 2)
}

// call asks a built-in oracle, which takes only float32s.
func (a ball) call(f *oracle.Function) ball {
	if x := a.middle; a.radius == 0 && float64(float32(x)) == x {
		y := f.Approximate(x)
		if math.Float64bits(y)<<40 == 0 { // only a short result is worth the slow test
			if value, exact := f.Exact(x); exact {
				return rounded(value, 0, true)
			}
		}
		if size := math.Abs(y); size > 0x1p-126 && size < 0x1p127 && !f.Flat(x) {
			return rounded(y, float64(size*0x1p-46), false)
		}
	}
	return noBall
}

// compare returns the sign of a - b.
func (a ball) compare(b ball) (sign int, known bool) {
	switch difference := a.add(b.neg()).middle; {
	case difference > 0:
		return 1, true
	case difference < 0:
		return -1, true
	default:
		return 0, difference == 0
	}
}

// odd returns what all of the ball rounds to, if it rounds alike. A radius is at least the last place of its middle.
func (a ball) odd(grid format.Grid) (float64, bool) {
	if a.radius == 0 {
		return grid.RoundToOdd(a.middle), true
	}
	reach := a.radius + float64(math.Abs(a.middle)*0x1p-52)
	low := grid.RoundToOdd(a.middle - reach)
	return low, low == grid.RoundToOdd(a.middle+reach)
}

// inBalls compiles an expression.
func (o *Oracle) inBalls(e *formula.Expr) func(x float64) ball {
	if e.IsConstant() {
		constant := o.constantBall(e)
		return func(float64) ball { return constant }
	}
	var args [4]func(float64) ball
	for i, arg := range e.Args {
		args[i] = o.inBalls(arg)
	}
	a, b := args[0], args[1]
	switch e.Op {
	case formula.Variable:
		return func(x float64) ball { return ball{x, 0} }
	case formula.Neg:
		return func(x float64) ball { return a(x).neg() }
	case formula.Add:
		return func(x float64) ball { return a(x).add(b(x)) }
	case formula.Sub:
		return func(x float64) ball { return a(x).add(b(x).neg()) }
	case formula.Mul:
		return func(x float64) ball { return a(x).mul(b(x)) }
	case formula.Div:
		return func(x float64) ball { return a(x).div(b(x)) }
	case formula.Abs:
		return func(x float64) ball { u := a(x); return ball{math.Abs(u.middle), u.radius} }
	case formula.Min, formula.Max:
		return func(x float64) ball { return extremeBall(e.Op, a(x), b(x)) }
	case formula.Where:
		return whereInBalls(e, args)
	case formula.Call:
		if f := o.Builtins[e.Text]; e.Text != "sqrt" {
			return func(x float64) ball { return a(x).call(f) }
		}
		return func(x float64) ball { return a(x).sqrt() }
	default:
		return powerInBalls(a, e.Args[1])
	}
}

func (o *Oracle) constantBall(e *formula.Expr) ball {
	v := o.pointEvaluator(leastBits)
	switch c := v.evaluate(e, value{}); {
	case c.kind == special:
		return rounded(c.float, 0, true)
	case c.kind != unknown && v.enclose(v.seriesOf(c)).isThin(64):
		r := v.enclose(v.seriesOf(c))
		return rounded(r.middle().Float(), 0, r.isPoint() && r.low.MinPrec() <= 53)
	}
	return noBall
}

func extremeBall(op formula.Op, a, b ball) ball {
	switch sign, known := a.compare(b); {
	case !known:
		return noBall
	case (sign < 0 || sign == 0 && math.Signbit(a.middle)) == (op == formula.Min):
		return a
	}
	return b
}

func whereInBalls(e *formula.Expr, args [4]func(float64) ball) func(float64) ball {
	var branches [3]func(float64) ball
	for sign := range branches {
		branches[sign] = map[bool]func(float64) ball{true: args[2], false: args[3]}[e.Holds(sign-1)]
	}
	return func(x float64) ball {
		if sign, known := args[0](x).compare(args[1](x)); known {
			return branches[sign+1](x)
		}
		return noBall
	}
}

// powerInBalls serves only a short whole exponent.
func powerInBalls(base func(float64) ball, exponent *formula.Expr) func(float64) ball {
	if exponent.Op != formula.Number || !exponent.Value.IsInt() || exponent.Is(0) || formula.Bits(exponent.Value) > 6 {
		return func(float64) ball { return noBall }
	}
	n := exponent.Value.Num().Int64()
	return func(x float64) ball { return base(x).power(n) }
}
