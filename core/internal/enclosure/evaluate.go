package enclosure

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/oddmath/oddmath/core/internal/formula"
	"github.com/oddmath/oddmath/core/oracle"
)

// evaluator finds the values of expressions, at one input or over a range.
type evaluator struct {
	frame
	builtins map[string]*oracle.Function
	// naming gives each irrational value at a single input its multiple, which takes time.
	naming bool
}

var local = formula.Table(map[string]string{"e": "exp(1)", "reflected lgamma": "log(pi/abs(sinpi(x))) - lgamma(1 - x)"})

// evaluate returns the value of e, given that of its variable. Whatever has an undefined operand is undefined.
func (v *evaluator) evaluate(e *formula.Expr, x value) value {
	operands := e.Args
	if e.Op == formula.Where {
		operands = operands[:2]
	}
	args := make([]value, len(operands))
	for i, operand := range operands {
		if args[i] = v.evaluate(operand, x); args[i].isNaN() {
			return args[i]
		}
	}
	if slices.ContainsFunc(args, func(arg value) bool { return arg.kind == unknown }) {
		return value{}
	}
	result := v.apply(e, x, args)
	if v.naming && result.kind == enclosed && result.multiple == nil {
		result.multiple = named(fmt.Sprint(e.Op, e.Text, spell(args)))
	}
	return result
}

func spell(args []value) (names []string) {
	for _, arg := range args {
		if m := arg.multiple; arg.kind == enclosed {
			names = append(names, m.factor.String()+"*"+m.name)
		} else {
			names = append(names, fmt.Sprint(arg.float, arg.fraction))
		}
	}
	return names
}

func (v *evaluator) apply(e *formula.Expr, x value, args []value) value {
	switch e.Op {
	case formula.Number:
		return v.ofRational(e.Value)
	case formula.Variable:
		return x
	case formula.Pi:
		return ofSeries(constantSeries(pi(v.bits)), true)
	case formula.E:
		return v.evaluate(local["e"], x)
	case formula.Infinity:
		return ofFloat(inf)
	case formula.Undefined:
		return ofFloat(nan)
	case formula.Neg:
		return negated(args[0])
	case formula.Power:
		return v.power(args[0], args[1])
	case formula.Abs:
		return v.abs(args[0])
	case formula.Min, formula.Max:
		return v.extreme(e.Op, args[0], args[1])
	case formula.Call:
		return v.call(e.Text, args[0])
	case formula.Where:
		switch sign, known := v.compare(args[0], args[1]); {
		case !known:
			return value{}
		case e.Holds(sign):
			return v.evaluate(e.Args[2], x)
		}
		return v.evaluate(e.Args[3], x)
	default:
		return v.arithmetic(e.Op, args[0], args[1])
	}
}

// asFloat32 returns a value that the built-in oracles can take.
func asFloat32(u value) (float64, bool) {
	if u.kind != rational {
		return u.float, u.kind == special
	}
	x, exact := u.fraction.Float32()
	return float64(x), exact
}

// call takes special values and exact cases from the function's own oracle.
func (v *evaluator) call(name string, u value) value {
	if x, ok := asFloat32(u); ok {
		if y, exact := v.builtins[name].Exact(x); exact && (y == 0 || y-y != 0 || v.builtins[name].LimitName(x) == "") {
			return ofFloat(y)
		}
	}
	if unfolded := formula.Unfold(name); unfolded != nil {
		return v.evaluate(unfolded, u)
	}
	switch name {
	case "log":
		return v.logarithm(name, u, u)
	case "log1p":
		return v.logarithm(name, u, v.arithmetic(formula.Add, u, ofFloat(1)))
	case "lgamma":
		if sign, _ := v.sign(u); sign < 0 {
			return v.evaluate(local["reflected lgamma"], u)
		}
	case "atan":
		if math.IsInf(u.float, 0) {
			return v.arithmetic(formula.Mul, v.evaluate(&formula.Expr{Op: formula.Pi}, u), ofFloat(math.Copysign(0.5, u.float)))
		}
	case "sinpi":
		if y, exact := exactSinpi(u); exact {
			return ofFloat(y)
		}
	}
	return v.primitive(name, u)
}

func (v *evaluator) primitive(name string, u value) value {
	g, has := primitives[name]
	if !has {
		return value{}
	}
	return ofSeries(v.compose(g, v.seriesOf(u)))
}

// logarithm applies log or log1p to u, which gives the logarithm of argument.
func (v *evaluator) logarithm(name string, u, argument value) value {
	if sign, _ := v.sign(argument); sign < 0 {
		return ofFloat(nan)
	}
	y := v.primitive(name, u)
	if v.naming && y.kind == enclosed && argument.kind == rational {
		y.multiple = named("log " + argument.fraction.String())
		y.multiple.logOf = argument.fraction
	}
	return y
}

// exactSinpi has every rational value at a rational argument, by Niven's theorem.
func exactSinpi(u value) (float64, bool) {
	if u.kind != rational {
		return 0, false
	}
	sixths := new(big.Rat).Mul(u.fraction, big.NewRat(6, 1))
	if !sixths.IsInt() {
		return 0, false
	}
	y := [...]float64{0, 0.5, nan, 1, nan, 0.5, 0, -0.5, nan, -1, nan, -0.5}[new(big.Int).Mod(sixths.Num(), big.NewInt(12)).Int64()]
	if y == 0 {
		y = math.Copysign(0, float64(sixths.Sign()))
	}
	return y, y == y
}

// Serves reports whether a definition may call the built-in function with a name.
func Serves(name string) bool { return formula.Unfold(name) != nil || primitives[name].over != nil }
