package enclosure_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/enclosure"
)

var (
	grid      = format.Float32.Odd()
	inf       = math.Inf(1)
	nan       = format.QuietNaN()
	minusZero = math.Copysign(0, -1)
)

func define(t *testing.T, formula string) *funcs.Function {
	t.Helper()
	var own funcs.Definitions
	if err := own.Define("f(x) = " + formula); err != nil {
		t.Fatal(err)
	}
	return own.Functions[0]
}

func TestValuesThatNoPrecisionAloneWouldGive(t *testing.T) {
	const below, above = 1 - 0x1p-26, 1 + 0x1p-25
	for _, c := range []struct {
		formula string
		x, want float64
	}{
		// An end of an interval is open.
		{"x*tanh(x)", 0x1p100, 0x1p100 * below}, {"exp(exp(-x))", 0x1p100, above}, {"x*exp(x)", -0x1p100, -0x1p-151},
		{"log(1 + exp(x))", 0x1p100, 0x1p100 * above}, {"sqrt(4 + exp(-x))", 0x1p100, 2 * above}, {"exp(x)/x", 0x1p100, grid.Largest()},
		// Fractions are exact.
		{"x/12.92", 323, 25}, {"0.1*x + 0.2 - 0.3", 1, 0}, {"(x/27)^(2/3)*9", 8, 4}, {"20*log10(x/1000)", 10, -40}, {"sin(pi*x/180)", 30, 0.5},
		// So are quotients of one number.
		{"tanh(2*x)/tanh(2)", -1, -1}, {"log(1 + 255*x)/log(256)", 257, 2}, {"softplus(x) - log(2)", 0, 0}, {"pi*x/pi", 3, 3},
		// Each operation follows IEEE 754.
		{"exp(x) - 1", minusZero, 0}, {"expm1(x)", minusZero, minusZero}, {"-x^2", 0, minusZero}, {"1/x", minusZero, -inf},
		{"x/(1 - x)", 1, inf}, {"x*exp(-x)", inf, nan}, {"x^-3", minusZero, -inf}, {"x^0.5", -inf, inf}, {"0.5^x", -inf, inf},
		{"min(x, 0)", minusZero, minusZero}, {"max(x, 0)", minusZero, 0}, {"2*atan(x)/pi", -inf, -1}, {"0*x", -2, minusZero},
		// What is undefined stays so.
		{"log(x)^0", -1, nan}, {"max(sqrt(x), 1)", -1, nan}, {"where(x < 0, 0, 1)", nan, nan}, {"x^(1/3)", -8, nan}, {"x for x > 0", 0, nan},
		{"tgamma(x - 1)", -0x1p25, nan}, {"x^pi", -2, nan},
	} {
		f := define(t, c.formula)
		if got := f.Unary().Odd(c.x, grid); math.Float64bits(got) != math.Float64bits(c.want) || f.Err() != nil {
			t.Errorf("%s at %v is %x, %v; want %x", c.formula, c.x, got, f.Err(), c.want)
		}
	}
}

func TestAnInputThatNoPrecisionDecidesIsNamed(t *testing.T) {
	for _, formula := range []string{"exp(log(x))", "(exp(log(x)) - x)/(exp(log(x)) - x)"} { // the second is 0/0, and not 1
		f := define(t, formula)
		f.Unary().Odd(3, grid)
		if err := f.Err(); !errors.Is(err, enclosure.ErrUndecided) || !strings.HasPrefix(err.Error(), "f(3) ") {
			t.Error(formula, err)
		}
	}
}

// The built-in oracles share only package precise with this one. The argument x*1^x is x, but no ball can know that, and so the
// results come from intervals and models. Each run is long enough to have models made.
func TestEachBuiltInFunctionMatchesItsOwnOracle(t *testing.T) {
	for _, builtIn := range funcs.Catalogue() {
		if builtIn.Function == nil {
			continue
		}
		t.Run(builtIn.Name, func(t *testing.T) {
			t.Parallel()
			f, random := define(t, builtIn.Name+"(x*1^x)"), rand.New(rand.NewPCG(1, 2))
			for _, start := range []float32{0.6, -0.3, 2.2, -1e-20, 37} {
				for range 500 {
					x := float64(math.Float32frombits(math.Float32bits(start) + random.Uint32N(1<<uint(14+random.IntN(5)))))
					if got, want := f.Unary().Odd(x, grid), builtIn.Odd(x, grid); math.Float64bits(got) != math.Float64bits(want) {
						t.Fatalf("at %v it is %x, %v; want %x", float32(x), got, f.Err(), want)
					}
				}
			}
		})
	}
}
