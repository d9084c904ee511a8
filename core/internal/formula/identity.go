package formula

import "slices"

// unfoldings write built-in functions in terms of fewer. Each holds at every finite x, and is undefined where the function is.
var unfoldings = Table(map[string]string{
	"exp2": "2^x", "exp10": "10^x", "exp2m1": "2^x - 1", "exp10m1": "10^x - 1",
	"log2": "log(x)/log(2)", "log10": "log(x)/log(10)", "log2p1": "log1p(x)/log(2)", "log10p1": "log1p(x)/log(10)",
	"sin": "sinpi(x/pi)", "cos": "cospi(x/pi)", "tan": "sin(x)/cos(x)", "cospi": "sinpi(x + 0.5) + 0", "tanpi": "sinpi(x)/cospi(x)",
	"asin": "2*atan(x/(1 + sqrt((1 - x)*(1 + x))))", "acos": "2*atan(sqrt((1 - x)/(1 + x)))",
	"asinpi": "asin(x)/pi", "acospi": "acos(x)/pi", "atanpi": "atan(x)/pi",
	"sinh": "(expm1(x) - expm1(-x))/2", "cosh": "(exp(x) + exp(-x))/2", "tanh": "1 - 2/(1 + exp(2*x))",
	"acosh": "log1p(x - 1 + sqrt(x - 1)*sqrt(x + 1))", "atanh": "(log1p(x) - log1p(-x))/2",
	"sqrt": "x^0.5", "rsqrt": "1/sqrt(x)", "cbrt": "where(x < 0, -(-x)^(1/3), x^(1/3))",
	"tgamma":  "where(x > 0, exp(lgamma(x)), pi/(sinpi(x)*exp(lgamma(1 - x))) + 0/sinpi(x))",
	"sigmoid": "1/(1 + exp(-x))", "silu": "x*sigmoid(x)", "softplus": "max(x, 0) + log1p(exp(-abs(x)))",
	"gelu": "x*erfc(-x/sqrt(2))/2", "gelutanh": "x*sigmoid(2*sqrt(2/pi)*(x + 0.044715*x^3))",
})

// Unfold returns a built-in function as an expression in x, or nil if it is one that the others rest on.
func Unfold(name string) *Expr { return unfoldings[name] }

// Table reads expressions that are part of the program.
func Table(texts map[string]string) map[string]*Expr {
	table := map[string]*Expr{}
	for name, text := range texts {
		table[name] = mustParse(text).Rewrite(func(e *Expr) *Expr {
			folded, _ := fold(e)
			return folded
		})
	}
	return table
}

// identities mend the usual ways in which a formula cancels or overflows. x stands for any expression. Both sides
// give a zero the same sign.
var identities = func() (pairs [][2]*Expr) {
	for _, texts := range [][2]string{
		{"exp(x) - 1", "expm1(x) + 0"}, {"1 - exp(x)", "0 - expm1(x)"}, {"log(1 + x)", "log1p(x) + 0"},
		{"log(1 - x)", "log1p(-x) + 0"}, {"log(1 + exp(x))", "softplus(x)"}, {"log1p(exp(x))", "softplus(x)"},
		{"log(sigmoid(x))", "0 - softplus(-x)"}, {"log(cosh(x))", "abs(x) + log1p(expm1(-2*abs(x))/2)"},
		{"log(expm1(x))", "x + log(-expm1(-x))"}, {"log(exp(x) - 1)", "x + log(-expm1(-x))"},
		{"exp(x)/(1 + exp(x))", "sigmoid(x)"}, {"1 - sigmoid(x)", "sigmoid(-x)"},
		{"(exp(x) - exp(-x))/(exp(x) + exp(-x))", "tanh(x) + 0"},
		{"1 + tanh(x)", "2*sigmoid(2*x)"}, {"1 - tanh(x)", "2*sigmoid(-2*x)"},
		{"1 + erf(x)", "erfc(-x)"}, {"1 - erf(x)", "erfc(x)"}, {"1 - cos(x)", "2*sin(x/2)^2"},
	} {
		pairs = append(pairs, [2]*Expr{mustParse(texts[0]), mustParse(texts[1])})
	}
	// The longer of two patterns that match has more to say.
	slices.SortStableFunc(pairs, func(a, b [2]*Expr) int { return len(b[0].String()) - len(a[0].String()) })
	return pairs
}()

// match reports whether e is a pattern with something in the place of x, and returns that. bound is nil, or what x must be.
func match(pattern, e, bound *Expr) (x *Expr, ok bool) {
	switch {
	case pattern.Op == Variable:
		return e, bound == nil || bound.String() == e.String()
	case pattern.Op != e.Op, e.Op == Call && pattern.Text != e.Text, e.Op == Number && pattern.Value.Cmp(e.Value) != 0:
		return nil, false
	}
	orders := [][]*Expr{e.Args}
	if e.Op == Add || e.Op == Mul {
		orders = append(orders, []*Expr{e.Args[1], e.Args[0]})
	}
	for _, args := range orders {
		x, ok = bound, true
		for i := 0; i < len(args) && ok; i++ {
			x, ok = match(pattern.Args[i], args[i], x)
		}
		if ok {
			break
		}
	}
	return x, ok
}

// overPi returns e/π if that takes no division, and otherwise nil.
func overPi(e *Expr) *Expr {
	if e.Op == Pi {
		return whole(1)
	}
	var parts []*Expr
	for _, arg := range e.Args {
		parts = append(parts, overPi(arg))
	}
	switch {
	case e.Op == Mul && parts[1] != nil:
		return product(e.Args[0], parts[1])
	case e.Op == Mul && parts[0] != nil:
		return product(parts[0], e.Args[1])
	case e.Op == Div && parts[0] != nil:
		return quotient(parts[0], e.Args[1])
	case (e.Op == Neg || e.Op == Add || e.Op == Sub) && !slices.Contains(parts, nil):
		return apply(e.Op, parts...)
	}
	return nil
}

// mended applies the identities, outermost first, and measures in half turns each angle that is a multiple of π.
func mended(e *Expr) *Expr {
	for _, identity := range identities {
		if x, ok := match(identity[0], e, nil); ok {
			return identity[1].At(mended(x)).Rewrite(inHalfTurns)
		}
	}
	if e.Args == nil {
		return e
	}
	rebuilt := *e
	rebuilt.Args = nil
	for _, arg := range e.Args {
		rebuilt.Args = append(rebuilt.Args, mended(arg))
	}
	return inHalfTurns(&rebuilt)
}

func inHalfTurns(e *Expr) *Expr {
	if e.Op == Call && slices.Contains([]string{"sin", "cos", "tan"}, e.Text) && overPi(e.Args[0]) != nil {
		return &Expr{Op: Call, Text: e.Text + "pi", Args: []*Expr{overPi(e.Args[0])}}
	}
	return e
}

func formsOf(body *Expr) []*Expr {
	forms := []*Expr{overOneDenominator(body).expr(), overOneDenominator(mended(body)).expr()}
	return slices.CompactFunc(forms, func(a, b *Expr) bool { return a.String() == b.String() })
}
