package fit

import (
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/twoword"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/precise"
)

// execution runs a scalar graph as some compiler and processor might: in one direction, and fusing at random.
type execution struct {
	direction big.RoundingMode
	random    *rand.Rand
	known     map[*kernel.Node]uint64
}

func (e execution) number(n *kernel.Node) *big.Float {
	return big.NewFloat(math.Float64frombits(e.bits(n)))
}

func (e execution) addend(n *kernel.Node) *big.Float {
	if n.Op == kernel.Mul && e.random.IntN(2) == 0 {
		return new(big.Float).SetPrec(106).Mul(e.number(n.Args[0]), e.number(n.Args[1]))
	}
	return e.number(n)
}

func (e execution) bits(n *kernel.Node) uint64 {
	if bits, ok := e.known[n]; ok {
		return bits
	}
	if n.Op == kernel.Const {
		return n.Value
	}
	z := new(big.Float).SetPrec(53).SetMode(e.direction)
	switch isNumber := n.Type.IsFloat(); {
	case isNumber && n.Op == kernel.Add:
		z.Add(e.addend(n.Args[0]), e.addend(n.Args[1]))
	case isNumber && n.Op == kernel.Sub:
		z.Sub(e.addend(n.Args[0]), e.addend(n.Args[1]))
	case isNumber && n.Op == kernel.Mul:
		z.Mul(e.number(n.Args[0]), e.number(n.Args[1]))
	case isNumber && n.Op == kernel.Div:
		z.Quo(e.number(n.Args[0]), e.number(n.Args[1]))
	case n.Op == kernel.Sqrt:
		z.Set(new(big.Float).SetPrec(256).Sqrt(e.number(n.Args[0])))
	default: // as the interpreter has it
		var args []*kernel.Node
		for _, arg := range n.Args {
			args = append(args, &kernel.Node{Op: kernel.Const, Type: arg.Type, Value: e.bits(arg)})
		}
		e.known[n] = (&kernel.Func{Body: kernel.Block{Result: n.With(args...)}}).Evaluate()[0]
		return e.known[n]
	}
	rounded, _ := z.Float64()
	e.known[n] = math.Float64bits(rounded)
	return e.known[n]
}

// directedError returns a path's real error in a random execution, over its size.
func directedError(path *twoword.Derivation, f oracle.Oracle, p oracle.Point, random *rand.Rand) float64 {
	e := execution{
		[]big.RoundingMode{big.ToZero, big.ToPositiveInf, big.ToNegativeInf}[random.IntN(3)], random,
		map[*kernel.Node]uint64{},
	}
	for i, argument := range path.Arguments {
		e.known[argument] = math.Float64bits(p[i])
	}
	exact := precise.FromBig(oracle.WideAt(f, p).Digits).WithBits(precise.DefaultBits)
	if scale := path.ExponentOfResult(); scale != nil {
		exact = exact.Scale(-int(int64(e.bits(scale)) >> 52))
	}
	off := exact.Sub(precise.FromBig(e.number(path.Result.High))).Sub(precise.FromBig(e.number(path.Result.Low)))
	return off.Abs().Div(precise.FromBig(e.number(path.Size))).Float()
}

func TestRealErrorsInTwoWordsStayBelowTheDerivedBounds(t *testing.T) {
	request, sampleSize := NewRequest(format.Float64), 300
	// These have the most boxes, and their parts are those of the others. Each emit still measures them, on a few inputs.
	slow := strings.Fields("tan pow acos cosh log10 tgamma asin acosh erfc exp10 cos log2 lgamma atan2 asinh")
	if os.Getenv("ODDMATH_TESTS") == "deep" {
		slow, sampleSize = nil, 50_000
	}
	for _, f := range funcs.CatalogueFor(request.Target) {
		if f.Parts != nil || slices.Contains(slow, f.Name) {
			continue
		}
		t.Run(f.Name, func(t *testing.T) {
			t.Parallel()
			r, err := Function(t.Context(), request, f, nil)
			if err != nil {
				t.Fatal(err)
			}
			d, random := f.For(request.Target), rand.New(rand.NewPCG(5, 6))
			for _, v := range d.Variants() {
				for i, place := range d.TwoWord().PathsOf(v) {
					fit := r.Kernel(v).Paths[i]
					path, worst := d.FastPath(v, place, fit.Shape()), 0.0
					for _, s := range path.Measure(f.Oracle(), sampleSize) {
						if worst = max(worst, s.Error); v == funcs.Scalar {
							worst = max(worst, directedError(path, f.Oracle(), s.Point, random))
						}
					}
					// The lower limit shows that something was measured, and that the bound is of use.
					if share := worst / float64(fit.Bound); !(share <= 1 && share > 1.0/256) {
						t.Errorf("path %d of the %s kernel has an error of %.3g times its bound", place+1, v, share)
					}
				}
			}
		})
	}
}
