package multiword

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
	"github.com/oddmath/oddmath/internal/seeded"
)

func TestEachFunctionKeepsItsDerivedError(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	value := func(d *Derivation, most float64) Fixed { return d.Value("x", d.X, most) }
	for name, f := range map[string]struct {
		low, high float64
		path      func(d *Derivation) Fixed
		exact     func(precise.Real) precise.Real
	}{
		"exp2":        {0x1p-60, 0.999, func(d *Derivation) Fixed { return value(d, 1).TwoToThe(0).Significand }, precise.Real.Exp2},
		"log2":        {0x1p-1074, 1e300, func(d *Derivation) Fixed { return d.Unpack("x", d.X).Log2() }, precise.Real.Log2},
		"log2 near 1": {0.5, 2, func(d *Derivation) Fixed { return d.Unpack("x", d.X).Log2() }, precise.Real.Log2},
		"atan near 1": {0x1p-9, 1, func(d *Derivation) Fixed { return value(d, 1).Atan() }, precise.Real.Atan},
		"sin":         {0x1p-30, math.MaxFloat64, func(d *Derivation) Fixed { return d.Turns(d.X).Sine() }, precise.Real.Sin},
		"inverse":     {1, 2, func(d *Derivation) Fixed { return value(d, 2).Inverse() }, precise.Real.Inverse},
		"sqrt":        {1, 8, func(d *Derivation) Fixed { return value(d, 8).Sqrt() }, precise.Real.Sqrt},
		"atan":        {0x1p-60, 1, func(d *Derivation) Fixed { return value(d, 1).Atan() }, precise.Real.Atan},
	} {
		for _, results := range []format.Format{format.Float16, format.Float32, format.Float64} {
			d := NewLibrary(results, kernel.F64).Start("", "x")
			y, worst := f.path(d), 0.0
			probe := &kernel.Func{Params: []*kernel.Node{d.X}, Body: kernel.Block{Result: y.Node}}
			for i := range 200 { // both ends, and inputs spread over the patterns between them
				first, last := math.Float64bits(f.low), math.Float64bits(f.high)
				x := math.Float64frombits([]uint64{first, last, first + random.Uint64N(last-first)}[min(i, 2)])
				units := new(big.Float).SetPrec(d.bits()).SetInt(kernel.MultiwordUnits(probe.Evaluate(math.Float64bits(x))))
				off := precise.FromBig(units).Scale(-d.fractionBits()).Sub(f.exact(d.real(x))).Abs().Float()
				if worst = max(worst, off); off > y.Error {
					t.Fatalf("%s is off by %g, against %g", name, off, y.Error)
				}
			}
			// So something was measured, and the bound is of use.
			if worst < y.Error/0x1p12 {
				t.Errorf("%s is off by at most %g, against %g", name, worst, y.Error)
			}
		}
	}
}

func TestTheSpecialFunctionsKeepTheirDerivedErrors(t *testing.T) {
	type path func(*Derivation) (Fixed, *kernel.Node)
	logGamma := func(reflected bool) path {
		return func(d *Derivation) (Fixed, *kernel.Node) { return d.LogGamma(d.X, reflected, -1100) }
	}
	random := rand.New(rand.NewPCG(3, 4))
	for name, f := range map[string]struct {
		first, last float64
		path        path
		exact       func(precise.Real) precise.Real
	}{
		"erf": {0x1p-8, 2, func(d *Derivation) (Fixed, *kernel.Node) { return d.Size("x", d.X, 2).ErfOverItself(), d.Long(0) },
			func(x precise.Real) precise.Real { return x.Erf().Div(x) }},
		"erfc": {2, 27.375, func(d *Derivation) (Fixed, *kernel.Node) {
			y := d.Size("x", d.X, d.ErfcEnd()).Erfc()
			return y.Significand, y.Exponent
		}, precise.Real.Erfc},
		"lgamma":            {0x1p-1074, math.MaxFloat64, logGamma(false), precise.Real.Lgamma},
		"lgamma, shifted":   {0x1p-3, 64, logGamma(false), precise.Real.Lgamma},
		"lgamma, below 0":   {-0x1p-20, -0.5 + 0x1p-54, logGamma(false), precise.Real.Lgamma},
		"lgamma, reflected": {-0.5, -200 - 0x1p-45, logGamma(true), precise.Real.Lgamma},
	} {
		d := NewLibrary(format.Float64, kernel.F64).Start("", "x")
		y, exponent := f.path(d)
		for i := range 40 {
			first, last := math.Float64bits(f.first), math.Float64bits(f.last)
			x := []uint64{first, last, first + random.Uint64N(last-first)}[min(i, 2)]
			at := func(n *kernel.Node) []uint64 {
				return (&kernel.Func{Params: []*kernel.Node{d.X}, Body: kernel.Block{Result: n}}).Evaluate(x)
			}
			got := precise.FromBig(new(big.Float).SetPrec(d.bits()).SetInt(kernel.MultiwordUnits(at(y.Node)))).Scale(-d.fractionBits())
			off := got.Sub(f.exact(d.real(math.Float64frombits(x))).Scale(-int(int64(at(exponent)[0])))).Abs().Float()
			if off > y.Error || y.Error > 0x1p-190 {
				t.Fatalf("%s is off by %g at %v, against %g", name, off, math.Float64frombits(x), y.Error)
			}
		}
	}
}

func TestRoundingAgreesWithTheFormat(t *testing.T) {
	d := NewLibrary(format.Float64, kernel.F64).Start("")
	top, exponent, negative := d.Param("top", kernel.U64), d.Param("exponent", kernel.U64), d.Param("negative", kernel.Bool)
	round := &kernel.Func{
		Params: []*kernel.Node{top, exponent, negative, d.Mode}, Body: kernel.Block{Result: d.roundBits(top, exponent, negative)},
	}
	seeded.Check(t, func(t *rapid.T) {
		bits := rapid.Uint64Range(1, 1<<63-1).Draw(t, "top")
		bits &^= min(bits-1, 1<<rapid.IntRange(0, 62).Draw(t, "zeros")-1) &^ (1 << 62)
		near := rapid.SampledFrom([]int{-1074, -1022, 0, 1023}).Draw(t, "near")
		e, sign := near+rapid.IntRange(-4, 64).Draw(t, "exponent"), rapid.Uint64Range(0, 1).Draw(t, "sign")
		v := precise.FromBig(new(big.Float).SetUint64(max(bits, 1))).Scale(e - 62).Times(1 - 2*float64(sign))
		for _, m := range format.Modes() {
			got, want := round.Evaluate(max(bits, 1), uint64(e), -sign, uint64(m))[0], math.Float64bits(format.RoundFloat64(v.Big(), m))
			if nearest := math.Float64bits(v.Float()); got != want || m == format.ToNearestEven && want != nearest {
				t.Fatalf("%s: got %#x, want %#x; math/big gives %#x to nearest", m, got, want, nearest)
			}
		}
	})
}

func TestRoundingToOddAgreesWithTheFormat(t *testing.T) {
	for _, float := range []kernel.Type{kernel.F32, kernel.F64} {
		b := kernel.NewBuilder(float, "")
		d := NewLibrary(format.BFloat16, float).StartToOdd(b, nil, nil)
		top, exponent := b.Param("top", kernel.U64), b.Param("exponent", kernel.U64)
		round := &kernel.Func{Params: []*kernel.Node{top, exponent}, Body: kernel.Block{Result: d.roundBits(top, exponent, b.Truth(true))}}
		seeded.Check(t, func(t *rapid.T) {
			bits := rapid.Uint64Range(1, 1<<53-1).Draw(t, "top") << rapid.IntRange(0, 10).Draw(t, "zeros")
			e := rapid.SampledFrom([]int{-900, -149, -126, 0, 127, 900}).Draw(t, "near") + rapid.IntRange(-4, 64).Draw(t, "exponent")
			v, odd := -math.Ldexp(float64(bits), e-62), float.Decode(round.Evaluate(bits, uint64(e))[0])
			for _, m := range format.Modes() {
				if got, want := format.BFloat16.Round(odd, m), format.BFloat16.Round(v, m); got != want {
					t.Fatalf("%x became %x, which %s gives %#x; want %#x", v, odd, m, got, want)
				}
			}
		})
	}
}
