package tests

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	o "github.com/oddmath/oddmath/out/go/oddmath"
)

func TestSincosHasTheBitsOfItsParts(t *testing.T) {
	eachFloat32(t, "Sincos is Sin and Cos", func(x float32) bool {
		sin, cos := o.Sincos(x)
		return same(sin, o.Sin(x)) && same(cos, o.Cos(x))
	})
}

// checkSincosSlice runs the slice form, and compares it with the scalar parts.
func checkSincosSlice(sines, cosines, src []float32) error {
	inputs := slices.Clone(src)
	o.SincosSlice(sines, cosines, src)
	for i, x := range inputs {
		if !same(sines[i], o.Sin(x)) || !same(cosines[i], o.Cos(x)) {
			return fmt.Errorf("SincosSlice gives %v and %v for %v, at place %d of %d with %s", sines[i], cosines[i], x,
				i, len(src), o.ActiveISA())
		}
	}
	return nil
}

func TestSincosSliceHasTheBitsOfItsParts(t *testing.T) {
	eachISA(func() {
		if o.ActiveISA() != o.Scalar { // which only calls Sincos
			eachRun(t, func(xs []float32) error { return checkSincosSlice(xs, make([]float32, len(xs)), xs) })
		}
	})
}

// checkSincosInPlaces gives each of three arrays of one length its turn as the input.
func checkSincosInPlaces(t *testing.T, random *rand.Rand, sines, cosines, spare []float32) {
	t.Helper()
	for _, src := range [][]float32{spare, sines, cosines} {
		mixedInputs(random, src)
		must(t, checkSincosSlice(sines, cosines, src))
	}
}

func TestSincosSliceAtEveryLength(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	eachISA(func() {
		for n := 0; n < 10_000; n += 1 + n/131*n {
			all := make([]float32, 3*n+2)
			checkSincosInPlaces(t, random, all[:n], all[n+1:][:n], all[2*n+2:])
			if all[n] != 0 || all[2*n+1] != 0 {
				t.Fatalf("SincosSlice wrote outside %d elements", n)
			}
		}
	})
}

// Its speed rests on the fits of its parts having the same coefficients. Scalar code then names the sine's.
func TestSincosEvaluatesEachPolynomialOnce(t *testing.T) {
	source := page(t, "out/go/oddmath/sincos.go")
	contains(t, source, "sinS0", "sinC0")
	if second := regexp.MustCompile(`\bcos[CS]\d`).FindString(source); second != "" {
		t.Errorf("Sincos reads %s", second)
	}
	kernel := regexp.MustCompile(`(?s)int odd_sincos_avx2\(.*?\n}`).FindString(page(t, "out/c/oddmath.c"))
	for _, constant := range []string{"coefficient 0 of S", "coefficient 0 of C", "/* 2/π */"} {
		if n := strings.Count(kernel, constant); n != 1 {
			t.Errorf("its vector kernel has %q %d times", constant, n)
		}
	}
}

// The emitted tests compare both forms with sin and cos, and verify with the oracle. These targets have a combined
// kernel for each kind of element, two lookups, and no vector code.
func TestSincosInOtherTargets(t *testing.T) {
	t.Parallel()
	script := "emit verify; go mod init user; go test -v ./...; cc -O2" + strict +
		" out/c/oddmath.c out/c/test/selftest.c; ./a.out out/corpus; "
	if tier != "" {
		script += "GOARCH=arm64 go test -exec qemu-aarch64 ./...; " + armGCC + strict +
			" out/c/oddmath.c out/c/test/selftest.c; qemu-aarch64 ./a.out out/corpus"
	}
	for name, way := range map[string]string{
		"float16": "applyCombined", "bfloat16": "applyCombined", "e6m9": "applyCombined",
		"e4m3fn": "CosSlice", "e5m11": "range src",
	} {
		t.Run(name, func(t *testing.T) {
			oneIn(t, 3)
			if name != "float16" {
				needsTools(t)
			}
			t.Parallel()
			printed := sh(t, t.TempDir(), "emit --funcs sincos --format "+name+"; cat out/go/oddmath/sincos.go; "+script)
			contains(t, printed, way, "--- PASS: TestSincos", "0 faults in", "cos: 0 wrong results on all")
			if reductions := strings.Count(printed, "// rounds to a whole number"); reductions != 1 && way != "CosSlice" {
				t.Errorf("Sincos reduces x %d times", reductions)
			}
		})
	}
}
