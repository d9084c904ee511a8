package derive

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/internal/enclosure"
	"github.com/oddmath/oddmath/core/internal/formula"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// composer writes a formula as a graph, one operation after another. It promises no accuracy. A fit measures where
// the graph is good enough, and finds other routes for the rest.
type composer struct {
	*Unary
	oracle *enclosure.Oracle
	// far takes the reduction of large angles.
	far bool
	// failed is set by a part that has no graph.
	failed bool
	// known holds the graph of each part so far, by its text.
	known     map[string]*kernel.Node
	constants map[float64]*kernel.Node
}

// compose returns nil for a formula that has no graph.
func compose(d *Unary, o *enclosure.Oracle, e *formula.Expr, far bool) *kernel.Node {
	c := &composer{Unary: d, oracle: o, far: far, known: map[string]*kernel.Node{}, constants: map[float64]*kernel.Node{}}
	if y := c.value(e); !c.failed {
		return y
	}
	return nil
}

// inFloats are the unfoldings for floating-point arithmetic, where the oracle's would cancel or waste time.
var inFloats = formula.Table(map[string]string{
	"tanh": "expm1(2*x)/(expm1(2*x) + 2)", "sinh": "expm1(x)*(1 + exp(-x))/2", "cosh": "(exp(x) + 1/exp(x))/2",
	"exp2m1": "expm1(x*log(2))", "exp10m1": "expm1(x*log(10))", "atanh": "log1p(2*x/(1 - x))/2", "silu": "x/(1 + exp(-x))",
})

// ofMagnitude are odd functions, as they are for a positive x.
var ofMagnitude = formula.Table(map[string]string{
	"asinh": "log1p(x + x^2/(1 + sqrt(1 + x^2)))", "cbrt": "x^(1/3)", "erf": "1 - erfc(x)",
})

func (c *composer) value(e *formula.Expr) *kernel.Node {
	text := e.String()
	if c.known[text] == nil {
		c.known[text] = c.build(e)
	}
	return c.known[text]
}

func (c *composer) fail() *kernel.Node {
	c.failed = true
	return c.X
}

func (c *composer) constant(e *formula.Expr) precise.Real {
	v, finite := c.oracle.Constant(e)
	if !finite {
		c.fail()
		return one
	}
	return v
}

// number returns the constant nearest to v. One that is long gets a name, and a note that says what it is.
func (c *composer) number(v precise.Real, note string) *kernel.Node {
	const longFrom = 12 // bits
	near := c.Float.Nearest(v.Float())
	switch {
	case math.IsInf(near, 0):
		return c.fail()
	case v.Big().MinPrec() < longFrom:
		return c.Number(near)
	case c.constants[near] == nil:
		c.constants[near] = c.Constant(fmt.Sprint("c", len(c.constants)+1), near, note)
	}
	return c.constants[near]
}

func (c *composer) build(e *formula.Expr) *kernel.Node {
	switch {
	case e.IsConstant():
		return c.number(c.constant(e), fmt.Sprintf("%.60s", e))
	case e.Op == formula.Variable:
		return c.X
	case e.Op == formula.Power:
		return c.power(e.Args[0], e.Args[1])
	case e.Op == formula.Call:
		return c.call(e.Text, e.Args[0]).Named(e.Text+"Value", "")
	case e.Op == formula.Where:
		return c.where(e)
	}
	a, b := c.value(e.Args[0]), c.value(e.Args[len(e.Args)-1])
	switch e.Op {
	case formula.Neg:
		return a.Times(-1).MayBeExact()
	case formula.Abs:
		return a.Abs()
	case formula.Add:
		return a.Add(b).MayBeExact()
	case formula.Sub:
		return a.Sub(b).MayBeExact()
	case formula.Mul:
		return a.Mul(b).MayBeExact()
	case formula.Div:
		return c.quotient(a, b)
	case formula.Min:
		return c.lesser(a, b)
	default:
		return c.greater(a, b)
	}
}

// quotient takes a product for a division by a constant, where that is exact or where lanes need no exact cases.
func (c *composer) quotient(a, b *kernel.Node) *kernel.Node {
	divisor := c.Float.Decode(b.Value)
	if fraction, _ := math.Frexp(divisor); b.Op == kernel.Const && divisor != 0 && (c.Vector || math.Abs(fraction) == 0.5) {
		return a.Mul(c.number(one.Over(divisor), fmt.Sprint("1/", divisor))).MayBeExact()
	}
	return a.Div(b).MayBeExact()
}

// lesser and greater are comparisons in scalar code, so that the error of the value that is not chosen does not count.
func (c *composer) lesser(a, b *kernel.Node) *kernel.Node {
	if c.Vector {
		return a.Min(b)
	}
	return b.Less(a).Select(b, a)
}

func (c *composer) greater(a, b *kernel.Node) *kernel.Node {
	if c.Vector {
		return a.Max(b)
	}
	return a.Less(b).Select(b, a)
}

// where serves a comparison of a computed value, which comes of calling an earlier definition.
func (c *composer) where(e *formula.Expr) *kernel.Node {
	if e.Args[3].Op == formula.Undefined {
		return c.value(e.Args[2])
	}
	left, right := c.value(e.Args[0]), c.value(e.Args[1])
	holds := map[string]*kernel.Node{
		"<": left.Less(right), "<=": left.LessEq(right), ">": right.Less(left), ">=": right.LessEq(left),
		"==": left.Equal(right), "!=": left.Equal(right).Not(),
	}[e.Text]
	return holds.Select(c.value(e.Args[2]), c.value(e.Args[3]))
}

func (c *composer) call(name string, u *formula.Expr) *kernel.Node {
	switch name {
	case "sqrt":
		return c.value(u).Sqrt().MayBeExact()
	case "exp":
		return c.exponential(u, ln2.Inverse())
	case "expm1":
		return c.exponentialMinusOne(u)
	case "log":
		return c.logarithm(c.split(0, c.value(u)), "log", one)
	case "log1p":
		return c.logarithm(c.split(1, c.value(u)), "log", one)
	case "log2":
		return c.logarithm(c.split(0, c.value(u)), "log2", ln2)
	case "sin", "cos", "sinpi", "cospi":
		return c.sinusoidOf(name, u)
	case "atan":
		return c.arctangent(c.value(u))
	case "erfc":
		return c.complementaryError(c.value(u))
	}
	switch {
	case ofMagnitude[name] != nil:
		return c.value(ofMagnitude[name].At(&formula.Expr{Op: formula.Abs, Args: []*formula.Expr{u}})).FlipSign(c.value(u).Sign())
	case inFloats[name] != nil:
		return c.value(inFloats[name].At(u))
	case formula.Unfold(name) != nil:
		return c.value(formula.Unfold(name).At(u))
	}
	return c.fail()
}

func (c *composer) power(base, exponent *formula.Expr) *kernel.Node {
	const mostByProducts = 64
	if base.IsConstant() {
		if v := c.constant(base); v.Sign() > 0 && v.Plus(-1).Sign() != 0 {
			return c.exponential(exponent, v.Log2())
		}
		return c.fail()
	}
	if !exponent.IsConstant() {
		log := &formula.Expr{Op: formula.Call, Text: "log2", Args: []*formula.Expr{base}}
		return c.exponential(&formula.Expr{Op: formula.Mul, Args: []*formula.Expr{exponent, log}}, one)
	}
	u, a := c.value(base), c.constant(exponent)
	n := math.Abs(a.Float())
	if !a.Scale(1).Big().IsInt() || n > mostByProducts {
		return c.constantPower(u, a)
	}
	y := c.Number(1)
	if n != math.Trunc(n) {
		y = u.Sqrt().MayBeExact()
	}
	if n >= 1 {
		y = powerOf(u, int(n)).Mul(y).MayBeExact()
	}
	if a.Sign() < 0 {
		return c.Number(1).Div(y).MayBeExact()
	}
	return y
}

// factor splits the constant factors off an expression that has the variable.
func (c *composer) factor(e *formula.Expr) (precise.Real, *formula.Expr) {
	switch {
	case e.Op == formula.Neg:
		k, rest := c.factor(e.Args[0])
		return k.Neg(), rest
	case e.Op == formula.Mul && e.Args[0].IsConstant():
		k, rest := c.factor(e.Args[1])
		return k.Mul(c.constant(e.Args[0])), rest
	case e.Op == formula.Mul && e.Args[1].IsConstant():
		k, rest := c.factor(e.Args[0])
		return k.Mul(c.constant(e.Args[1])), rest
	case e.Op == formula.Div && e.Args[1].IsConstant() && c.constant(e.Args[1]).Sign() != 0:
		k, rest := c.factor(e.Args[0])
		return k.Div(c.constant(e.Args[1])), rest
	}
	return one, e
}
