package oracle

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/internal/precise"
)

// functions are those of the descriptions. That package imports this one, so an external test sets them.
var functions []*Function

// SetFunctions is for that external test.
func SetFunctions(all []*Function) { functions = all }

// inexactInputs draws half its inputs from all of float32 and half from the binades around 1.
func inexactInputs(f *Function, n int) []float64 {
	random := rand.New(rand.NewPCG(1, 2))
	var xs []float64
	for len(xs) < n {
		pattern := random.Uint32()
		if len(xs)%2 == 0 {
			pattern = pattern&0x807FFFFF | (113+random.Uint32N(21))<<23
		}
		x := format.Float32.Value(pattern)
		if _, exact := f.Exact(x); !exact && !f.Flat(x) && !onlyItsSignCounts(f, x) {
			xs = append(xs, x)
		}
	}
	return xs
}

// onlyItsSignCounts reports whether an estimate's tail is far too small for any grid, at an input that is not tiny.
func onlyItsSignCounts(f *Function, x float64) bool {
	e := f.estimate(x)
	return math.Abs(x) > 1 && math.Abs(e.tail) < max(math.Abs(e.head)*0x1p-150, 0x1p-200)
}

func TestEstimatesKeepTheirDerivedBound(t *testing.T) {
	for _, f := range functions {
		t.Run(f.Name, func(t *testing.T) {
			t.Parallel()
			for _, x := range inexactInputs(f, 1500) {
				e := f.estimate(x)
				miss := f.precise(precise.At(x, 420)).Plus(-e.head).Plus(-e.tail).Over(e.tail).Float()
				if math.Abs(miss) > estimateError/2 {
					t.Fatalf("the estimate at %x is off by %.1fu", x, miss*0x1p53)
				}
			}
		})
	}
}

func TestBothTiersAgree(t *testing.T) {
	for _, f := range functions {
		for _, x := range inexactInputs(f, 100) {
			for _, grid := range []format.Grid{format.Float32.Odd(), format.Float16.Odd()} {
				if fast, slow := f.Odd(x, grid), f.escalate(x, grid); fast != slow {
					t.Errorf("%s(%x): the fast tier gives %x, math/big %x", f.Name, x, fast, slow)
				}
			}
		}
	}
}

func TestFlatRangesRoundAsTheirStart(t *testing.T) {
	grid := format.Float32.Odd()
	for _, f := range functions {
		for _, start := range []float64{f.flatBelow, f.flatAbove} {
			x := start * 1.75
			if start == 0 {
				continue
			}
			want, exact := f.exact(x)
			if !exact {
				want = f.escalate(x, grid)
			}
			if math.Float64bits(f.Odd(x, grid)) != math.Float64bits(grid.RoundToOdd(want)) {
				t.Errorf("%s is not flat from %v on", f.Name, start)
			}
		}
	}
}

func TestRunsAndMirrorsAgreeWithSingleInputs(t *testing.T) {
	target := format.BFloat16
	xs, got := make([]float64, 64), make([]float64, 64)
	for _, f := range functions {
		for first := uint32(0); first < target.SignBit(); first += 64 {
			for _, sign := range []uint32{0, target.SignBit()} {
				target.Values(xs, sign|first)
				if sign == 0 || !f.Mirror(got) {
					f.OddRun(got, xs, target.Odd())
				}
				for i, x := range xs {
					if want := f.Odd(x, target.Odd()); math.Float64bits(got[i]) != math.Float64bits(want) {
						t.Fatalf("%s(%x) is %x in a run, and %x alone", f.Name, x, got[i], want)
					}
				}
			}
		}
	}
}

func TestInterpolatedRunsAgreeWithSingleInputs(t *testing.T) {
	grid, xs, got := format.Float32.Odd(), make([]float64, 256), make([]float64, 256)
	for _, f := range functions {
		interpolated := 0
		for _, x := range inexactInputs(f, 1000) {
			format.Float32.Values(xs, math.Float32bits(float32(x))&^255)
			if !f.interpolate(got, xs, grid) {
				continue
			}
			interpolated++
			for i, x := range xs {
				if want := f.Odd(x, grid); got[i] != want {
					t.Fatalf("%s(%x) is %x in a run, and %x alone", f.Name, x, got[i], want)
				}
			}
		}
		if f.fourth != nil && interpolated < 100 {
			t.Errorf("only %d runs of %s were interpolated", interpolated, f.Name)
		}
	}
}

// A fourth difference over h⁴ is the fourth derivative at some point between its ends.
func TestFourthDerivativesKeepTheirBounds(t *testing.T) {
	for _, f := range functions {
		for _, x := range inexactInputs(f, 60) {
			h := format.Float32.Grid().Step(x)
			r := run{span: span{x - 2*h, x + 2*h}, near: math.Abs(x) - 2*h, far: math.Abs(x) + 2*h}
			if f.fourth == nil || r.low <= f.Low || r.high >= f.High || r.near < 0x1p-40 {
				continue
			}
			difference := precise.At(0, 420)
			for i, weight := range []float64{1, -4, 6, -4, 1} {
				y := f.precise(precise.At(r.low+float64(i)*h, 420))
				difference, r.size = difference.Add(y.Times(weight)), max(r.size, y.Abs().Float()*(1+0x1p-40))
			}
			if got := difference.Abs().Over(fourthPower(h)).Float(); got > f.fourth(r) {
				t.Errorf("the fourth derivative of %s near %x is %v, above %v", f.Name, x, got, f.fourth(r))
			}
		}
	}
}

func TestNothingIsAssumedThatIsNotDeclared(t *testing.T) {
	wave, xs, got := *Sinpi, []float64{1, 1.5, 2}, make([]float64, 3)
	wave.monotone, wave.fourth = nil, nil
	if wave.OddRun(got, xs, format.Float32.Odd()) || got[1] != -1 {
		t.Errorf("a run with equal ends gives %v", got)
	}
	for _, f := range functions {
		if err := f.Validate(); err != nil {
			t.Error(err)
		}
	}
	lopsided := *Exp
	wave.monotone, lopsided.Symmetry = everywhere, EvenSymmetric
	if wave.Validate() == nil || lopsided.Validate() == nil {
		t.Error("a false declaration passes")
	}
}

func TestKnownValues(t *testing.T) {
	for _, c := range []struct {
		f       *Function
		x, want float64
	}{
		{Exp, 100, 0x1.ffffff8p127}, {Exp, -200, 0x1p-151}, {Exp, -inf, 0}, {Exp, 0x1p-100, 0x1.0000008p0},
		{Exp2, -151, 0x1p-151}, {Exp2, -150, 0x1p-150}, {Exp10, 11, 1e11}, {Log, 1, 0}, {Log, minusZero, -inf},
		{Log, -1, nan}, {Log2, 0x1p-149, -149}, {Log10, 1e10, 10}, {Sinh, minusZero, minusZero},
		{Sinpi, -3, minusZero}, {Sinpi, 3, 0}, {Sinpi, -1.5, 1}, {Sinpi, -0x1p100, minusZero}, {Cospi, 1.5, 0},
		{Cospi, -0.5, 0}, {Cospi, 0x1p23 + 1, -1}, {Sin, inf, nan}, {Acos, 1, 0}, {Asin, 1.5, nan},
		{Log1p, -1, -inf}, {Cbrt, -27, -3}, {Cbrt, 0x1p-147, 0x1p-49}, {Sigmoid, 0, 0.5}, {Sigmoid, -inf, 0},
		{Tanh, 1e30, 0x1.ffffff8p-1}, {Tanh, inf, 1}, {Erf, -inf, -1}, {Expm1, -1000, -0x1.ffffff8p-1},
		{Sqrt, minusZero, minusZero}, {Sqrt, 0x1p-148, 0x1p-74}, {Rsqrt, minusZero, -inf}, {Rsqrt, 0, inf},
		{Rsqrt, inf, 0}, {Rsqrt, -1, nan},
		{Acosh, 1, 0}, {Acosh, 0.5, nan}, {Atanh, 1, inf}, {Atanh, -1, -inf},
		{Tanpi, 1, minusZero}, {Tanpi, -1, 0}, {Tanpi, 2, 0}, {Tanpi, 0.5, inf}, {Tanpi, 1.5, -inf},
		{Tanpi, -0.5, -inf}, {Tanpi, 0.75, -1},
		{Asinpi, -1, -0.5}, {Acospi, 1, 0}, {Acospi, -1, 1}, {Atanpi, -inf, -0.5}, {Atanpi, 1e30, 0x1.ffffff8p-2},
		{Exp2m1, minusZero, minusZero}, {Exp2m1, 100, 0x1.ffffff8p99}, {Exp10m1, 2, 99},
		{Log2p1, 0x1p100, 0x1.9000008p6}, {Log10p1, 99, 2},
		{Erfc, -inf, 2}, {Erfc, 11, 0x1p-151}, {Lgamma, -inf, inf}, {Lgamma, -3, inf}, {Lgamma, 2, 0},
		{Tgamma, minusZero, -inf}, {Tgamma, -3, nan}, {Tgamma, -inf, nan}, {Tgamma, 6, 120},
		{Tgamma, 0x1p-100, 0x1.ffffff8p99},
		{Tgamma, -150.5, -0x1p-151}, {Tgamma, -151.5, 0x1p-151}, {Tgamma, -0x1p22 - 0.5, -0x1p-151},
		{SiLU, -inf, minusZero}, {SiLU, 0x1p100, 0x1.ffffff8p99}, {Softplus, -inf, 0}, {Softplus, 0x1p100, 0x1.0000008p100},
		{GELU, 0x1p100, 0x1.ffffff8p99}, {GELU, -0x1p-100, -0x1.ffffff8p-102}, {GELUTanh, 16, 0x1.ffffff8p3},
		{GELUTanh, -100, -0x1p-151},
	} {
		if got := c.f.Odd(c.x, format.Float32.Odd()); math.Float64bits(got) != math.Float64bits(c.want) {
			t.Errorf("%s(%v) = %x, want %x", c.f.Name, c.x, got, c.want)
		}
	}
}
