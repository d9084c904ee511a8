package tests

import (
	"math"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	o "github.com/oddmath/oddmath/out/go/oddmath"
	"github.com/oddmath/oddmath/tests/internal/emitted"
)

// eachFloat32 reports an input for which holds is false: among all in the deep tier, and otherwise among a sample.
func eachFloat32(t *testing.T, claim string, holds func(x float32) bool) {
	t.Helper()
	step := map[string]uint32{"": 1021, "ci": 61, "deep": 1}[tier]
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for block := range uint32(512) {
		group.Go(func() error {
			for i := uint32(0); i < 1<<23; i += step {
				if x := math.Float32frombits(block<<23 + i); !holds(x) {
					t.Errorf("at %v (%#x), it is false that %s", x, block<<23+i, claim)
					break
				}
			}
			return nil
		})
	}
	must(t, group.Wait())
}

func same(a, b float32) bool { return math.Float32bits(a) == math.Float32bits(b) }

func TestSincosHasTheBitsOfItsParts(t *testing.T) {
	eachFloat32(t, "Sincos is Sin and Cos", func(x float32) bool {
		sin, cos := o.Sincos(x)
		return same(sin, o.Sin(x)) && same(cos, o.Cos(x))
	})
}

// Its speed rests on the fits of its parts having the same coefficients, of which it then names the sine's.
func TestSincosEvaluatesEachPolynomialOnce(t *testing.T) {
	source, err := os.ReadFile(filepath.Join(root, "out/go/oddmath/sincos.go"))
	must(t, err)
	contains(t, string(source), "sinS0", "sinC0")
	if second := regexp.MustCompile(`\bcos[CS]\d`).Find(source); second != nil {
		t.Errorf("Sincos reads %s", second)
	}
}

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
	f, err := funcs.Lookup(name)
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
