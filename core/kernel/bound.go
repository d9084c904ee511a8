package kernel

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/format"
)

// Bounded is a scalar value together with how far any real execution can stray from it. An
// execution may fuse any product into a sum, and may round in any direction.
//
// At or near a tie, Nearest may go either way, and the value jumps. So the graph has a parameter
// named by Lean, -1 or 1, that picks the side; where Torn holds, both sides must be examined.
type Bounded struct {
	Value, Error *Node // both F64; the error is infinite or NaN where nothing can be said
	Torn         *Node
}

// Lean is the name of the F64 parameter of a Bounded.
const Lean = "lean"

// analysis carries a running error bound through a graph. A nil error is zero.
type analysis struct {
	*Builder
	values, errors map[*Node]*Node
	torn, unknown  *Node
}

// Bound copies a floating-point value of a scalar graph into b, with its error bound.
func (b *Builder) Bound(root *Node) Bounded {
	a := analysis{b, map[*Node]*Node{}, map[*Node]*Node{}, b.Truth(false), b.Truth(false)}
	Walk(a.visit, root)
	bound := a.f64(0)
	if e := a.errors[root]; e != nil {
		bound = e.Times(1 + 0x1p-10) // covers the rounding of the bound itself
	}
	return Bounded{Value: a.values[root].To(F64), Error: a.unknown.Select(a.f64(math.Inf(1)), bound), Torn: a.torn}
}

func (a *analysis) f64(v float64) *Node { return a.Literal(F64, F64.Encode(v)) }

func magnitude(n *Node) *Node { return n.To(F64).Abs() }

func sum(e, f *Node) *Node {
	switch {
	case e == nil:
		return f
	case f == nil:
		return e
	case f.Op == Mul:
		return f.Args[0].op(MulAdd, F64, f.Args[1], e)
	}
	return e.Add(f)
}

func scaled(e, by *Node) *Node {
	if e == nil {
		return nil
	}
	return e.Mul(by)
}

func (a *analysis) orZero(e *Node) *Node {
	if e == nil {
		return a.f64(0)
	}
	return e
}

// unit bounds the relative distance between a result rounded to nearest and one rounded any way.
func unit(t Type) float64 { return 1.5 * format.Pow2(-t.FracBits()) }

func (a *analysis) visit(n *Node) {
	if n.Op == Param {
		a.values[n] = a.Param(n.Name, n.Type)
		return
	}
	var args, errs [3]*Node
	for i, arg := range n.Args {
		args[i], errs[i] = a.values[arg], a.errors[arg]
	}
	if n.Op == Nearest {
		a.values[n] = a.nearest(args[0], errs[0])
		return
	}
	v := a.apply(Node{Op: n.Op, Type: n.Type, Args: args[:len(n.Args)], Value: n.Value, Table: n.Table})
	a.values[n] = v
	switch {
	case n.Op == Const:
	case n.Op == Select && (errs[1] != nil || errs[2] != nil):
		a.errors[n] = args[0].Select(a.orZero(errs[1]), a.orZero(errs[2]))
	case n.Op == Abs, n.Type.IsFloat() && (n.Op == Min || n.Op == Max):
		a.errors[n] = sum(errs[0], errs[1])
	case n.Type.IsFloat() && n.Op >= Add && n.Op <= Sqrt:
		a.errors[n] = a.arithmetic(n, v, args, errs)
	case n.Op == Convert && n.Type == F32, n.Op >= MulAdd && n.Op <= NegMulAdd, n.Op == Call:
		panic(fmt.Sprintf("kernel: no error bound for operation %d", n.Op))
	default:
		// The bits of an uncertain value, or a comparison with one, could be anything.
		if e := sum(errs[0], errs[1]); e != nil {
			a.unknown = a.unknown.Or(e.Equal(a.f64(0)).Not())
		}
	}
}

func (a *analysis) arithmetic(n, v *Node, args, errs [3]*Node) *Node {
	var inherited *Node
	switch n.Op {
	case Add, Sub:
		inherited = sum(errs[0], errs[1])
	case Mul:
		inherited = sum(scaled(errs[1], magnitude(args[0])), scaled(errs[0], sum(magnitude(args[1]), errs[1])))
	case Div:
		if inherited = sum(errs[0], scaled(errs[1], magnitude(v))); inherited != nil {
			inherited = inherited.Div(magnitude(args[1]).Sub(a.orZero(errs[1])).Max(a.f64(0)))
		}
	default:
		if errs[0] != nil {
			inherited = errs[0].Div(magnitude(v).Plus(0x1p-500))
		}
	}
	if n.rounding == lossless || n.Op == Mul && n.Type == F64 && args[1].Op == Const && args[1].Value<<12 == 0 {
		return inherited
	}
	e := sum(inherited, magnitude(v).Times(unit(n.Type)))
	if n.Type == F32 && (n.Op == Mul || n.Op == Div) {
		e = e.Plus(0x1p-148) // underflow, which float64 is too wide to meet
	}
	if n.rounding == oftenExact {
		e = exactly(n.Op, args[0], args[1], v).And(a.orZero(inherited).Equal(a.f64(0))).Select(a.f64(0), e)
	}
	return e
}

// exactly returns whether v is x op y with nothing lost.
func exactly(op Op, x, y, v *Node) *Node {
	switch op {
	case Add:
		return v.Sub(x).Equal(y).And(v.Sub(y).Equal(x))
	case Sub:
		return x.Sub(v).Equal(y).And(v.Add(y).Equal(x))
	case Mul:
		residue := x.To(F64).op(MulSub, F64, y.To(F64), v.To(F64))
		return residue.Equal(residue.Number(0))
	}
	panic(fmt.Sprintf("kernel: operation %d cannot be tested for exactness", op))
}

func (a *analysis) nearest(z, e *Node) *Node {
	slack := sum(e, magnitude(z).Plus(1).Times(2*unit(z.Type)))
	below, above := z.To(F64).Sub(slack).op(Nearest, F64), z.To(F64).Add(slack).op(Nearest, F64)
	torn := below.Equal(above).Not()
	// One lean cannot cover two ties at once, nor a slack that spans three whole numbers.
	a.unknown = a.unknown.Or(a.torn.And(torn)).Or(slack.Less(a.f64(0.25)).Not())
	a.torn = a.torn.Or(torn)
	return a.Param(Lean, F64).Less(a.f64(0)).Select(below, above).To(z.Type)
}
