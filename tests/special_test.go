package tests

import (
	"fmt"
	"math"
	"runtime"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	o "github.com/oddmath/oddmath/out/go/oddmath"
	"github.com/oddmath/oddmath/tests/internal/emitted"
)

// eachRun visits all float32s in the deep tier, and otherwise a sample, some at a time. It stops at an error.
func eachRun(t *testing.T, visit func(xs []float32) error) {
	t.Helper()
	const length = 4096
	step := map[string]uint32{"": 1021, "ci": 61, "deep": 1}[tier]
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for block := range uint32(512) {
		group.Go(func() (err error) {
			xs := make([]float32, 0, length)
			for i := uint32(0); i < 1<<23 && err == nil; xs = xs[:0] {
				for ; i < 1<<23 && len(xs) < length; i += step {
					xs = append(xs, math.Float32frombits(block<<23+i))
				}
				err = visit(xs)
			}
			return err
		})
	}
	must(t, group.Wait())
}

// eachFloat32 reports an input of eachRun for which holds is false.
func eachFloat32(t *testing.T, claim string, holds func(x float32) bool) {
	t.Helper()
	eachRun(t, func(xs []float32) error {
		for _, x := range xs {
			if !holds(x) {
				return fmt.Errorf("at %v (%#x), it is false that %s", x, math.Float32bits(x), claim)
			}
		}
		return nil
	})
}

func same(a, b float32) bool { return math.Float32bits(a) == math.Float32bits(b) }

func TestLgammaHasGosSign(t *testing.T) {
	eachFloat32(t, "the sign is math.Lgamma's", func(x float32) bool {
		_, got := o.Lgamma(x)
		_, want := math.Lgamma(float64(x))
		return got == want
	})
}

func TestGammaUnderflowsWithItsSign(t *testing.T) {
	const minus = 1 << 31
	for x, want := range map[float32][5]uint32{-150.5: {minus, minus, minus, minus, minus | 1}, -151.5: {0, 0, 0, 1, 0}} {
		for m, bits := range want {
			if got := math.Float32bits(o.GammaMode(x, o.Mode(m))); got != bits {
				t.Errorf("tgamma(%v) in mode %d is %#x, want %#x", x, m, got, bits)
			}
		}
	}
}

// checkAround compares a function with the oracle, in every mode and as a slice, on the inputs around one.
func checkAround(t *testing.T, name string, centre float32) {
	t.Helper()
	f, err := funcs.Find(name)
	must(t, err)
	var xs []float32
	for bits := math.Float32bits(centre) - 200; len(xs) < 400; bits++ {
		x := math.Float32frombits(bits)
		odd := f.Odd(float64(x), format.Float32.Odd())
		for _, m := range format.Modes() {
			if got, want := math.Float32bits(emitted.Functions[name].Mode(x, o.Mode(m))), format.Float32.Round(odd, m); got != want {
				t.Fatalf("%s(%v) in %s is %#x, want %#x", name, x, m, got, want)
			}
		}
		xs = append(xs, x)
	}
	eachISA(func() { checkSlice(t, name, make([]float32, len(xs)), xs) })
}

func TestLgammaBesideItsZeros(t *testing.T) {
	checkAround(t, "lgamma", 1)
	checkAround(t, "lgamma", 2)
	// From -2 down it has a zero on each side of every half, and they close in on the poles.
	for half := -2.5; half > -12; half-- {
		for _, pole := range []float64{half - 0.5, half + 0.5} {
			negative, positive := half, pole
			for range 60 {
				if y, _ := math.Lgamma((negative + positive) / 2); y < 0 {
					negative = (negative + positive) / 2
				} else {
					positive = (negative + positive) / 2
				}
			}
			checkAround(t, "lgamma", float32(negative))
		}
	}
}

func TestActivationsAreNotFlushedEarly(t *testing.T) {
	for name, x := range map[string]float32{"gelu": -14, "gelutanh": -10.6, "silu": -106, "softplus": -102} {
		if y := emitted.Functions[name].Plain(x); y == 0 || math.Abs(float64(y)) >= 0x1p-126 {
			t.Errorf("%s(%v) = %v is no subnormal", name, x, y)
		}
		checkAround(t, name, x)
	}
}
