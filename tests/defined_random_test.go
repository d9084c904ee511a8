package tests

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/oddmath/oddmath/core/fit"
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/library"
)

// expression is a random one, as a definition has it and in postfix order.
type expression struct{ text, postfix string }

func randomExpression(random *rand.Rand, depth int) expression {
	pick := func(words ...string) string { return words[random.IntN(len(words))] }
	number := pick("1", "2", "3", "0.5", "0.1", "1.702", "10", "0.25")
	if depth == 0 {
		leaf := pick("x", "x", "x", "x", "x", number, number, "pi")
		return expression{leaf, leaf}
	}
	a, b := randomExpression(random, depth-1), randomExpression(random, random.IntN(depth))
	if random.IntN(2) == 0 {
		name := unary[random.IntN(len(unary))].Name
		return expression{name + "(" + a.text + ")", a.postfix + " " + name}
	}
	switch op := pick("add", "sub", "mul", "div", "add", "sub", "mul", "div", "pow", "min", "max", "neg", "abs", "where"); op {
	case "neg", "abs":
		return expression{map[string]string{"neg": "-", "abs": "abs"}[op] + "(" + a.text + ")", a.postfix + " " + op}
	case "where":
		return expression{fmt.Sprintf("where(x < %s, %s, %s)", number, a.text, b.text), number + " " + a.postfix + " " + b.postfix + " where"}
	case "min", "max":
		return expression{op + "(" + a.text + ", " + b.text + ")", a.postfix + " " + b.postfix + " " + op}
	default:
		symbol := map[string]string{"add": "+", "sub": "-", "mul": "*", "div": "/", "pow": "^"}[op]
		return expression{"(" + a.text + ")" + symbol + "(" + b.text + ")", a.postfix + " " + b.postfix + " " + op}
	}
}

// Half of the expressions get lookup tables, and half get kernels. MPFR rounds each operation, so it cannot place a result that
// lies on a rounding boundary or very near one. There the result must be that boundary, or lie beside it.
func TestRandomDefinitionsAreRightOrRefused(t *testing.T) {
	needsTools(t)
	t.Parallel()
	dir, random, f := t.TempDir(), rand.New(rand.NewPCG(29, 4)), format.Format{ExpBits: 4, FracBits: 3}
	var inputs strings.Builder
	for _, pattern := range everyPattern(f) {
		fmt.Fprintf(&inputs, "%x\n", math.Float32bits(float32(f.Value(pattern))))
	}
	write(t, dir, map[string]string{"inputs": inputs.String()})
	sh(t, dir, `cc -O2 "$FUNCTIONS" "$ROOT/tests/testdata/mpfr_expression.c" -lmpfr -lgmp -o mpfr`)
	count, refused, compared := map[string]int{"ci": 60, "deep": 600}[tier], 0, 0
	for i := range count {
		e, request := randomExpression(random, 1+i%4), fit.NewRequest(f)
		if i/4%2 == 1 {
			request.Degree = 20
		}
		var own funcs.Definitions
		must(t, own.Define("f(x) = "+e.text))
		r, err := fit.Function(t.Context(), request, own.Functions[0], nil)
		if err != nil {
			if refused++; !strings.HasPrefix(err.Error(), "f(") && !errors.Is(err, fit.ErrUnmet) {
				t.Errorf("%s is refused with no input named: %v", e.text, err)
			}
			continue
		}
		odd := library.New(request.Target).Add(own.Functions[0], r).Odd
		for pattern, line := range strings.Split(strings.TrimSpace(sh(t, dir, "./mpfr "+e.postfix+" <inputs")), "\n") {
			x, got := f.Value(uint32(pattern)), math.Float64frombits(odd.Evaluate(uint64(pattern))[0])
			if line == "? ?" || x != x {
				continue
			}
			if compared++; !isWithin(t, got, line, f.Odd()) {
				t.Errorf("%s at %v is %x, and MPFR has %s", e.text, x, got, line)
				break
			}
		}
	}
	if t.Logf("%d of %d refused; %d results compared", refused, count, compared); refused > count/4 || compared < count*160 {
		t.Error("that is too few to show much")
	}
}

// isWithin reports whether some number between two that C has printed rounds to odd as given.
func isWithin(t *testing.T, odd float64, line string, grid format.Grid) bool {
	if strings.Contains(line, "nan") {
		return odd != odd
	}
	lowText, highText, _ := strings.Cut(line, " ")
	low, lowErr := strconv.ParseFloat(lowText, 64)
	high, highErr := strconv.ParseFloat(highText, 64)
	if must(t, lowErr, highErr); low == high {
		return math.Float64bits(odd) == math.Float64bits(grid.RoundToOdd(low))
	}
	return grid.RoundToOdd(low) <= odd && odd <= grid.RoundToOdd(high) && odd != 0 && !math.IsInf(odd, 0)
}
