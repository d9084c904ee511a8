package tests

import (
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/oracle"
	o "github.com/oddmath/oddmath/out/go/oddmath"
	"github.com/oddmath/oddmath/tests/internal/emitted"
)

func TestRoundingHazardsInGo(t *testing.T) {
	minusZero, lowNaN := float32(math.Copysign(0, -1)), math.Float64frombits(0x7FF<<52|1)
	finite := func(y float32) uint32 { return map[bool]uint32{true: 1}[y-y == 0] }
	for name, c := range map[string][2]uint32{
		"rounding twice":            {o.BFloat16.Round(1+0x1p-8+0x1p-45, o.ToNearestEven), 0x3F81},
		"into subnormals, nearest":  {o.Float16.Round(0x1p-25, o.ToNearestEven), 0},
		"into subnormals, upward":   {o.Float16.Round(0x1p-25, o.ToPositiveInf), 1},
		"overflow after rounding":   {o.E4M3FN.Round(460, o.ToNearestEven), 0x7E},
		"overflow to NaN":           {o.E4M3FN.Round(-465, o.ToNearestEven), 0x7F},
		"saturation":                {o.E5M2.Saturating().Round(math.Inf(-1), o.ToNearestEven), 0xFB},
		"sinh(89)":                  {finite(o.Sinh(89)), 1},
		"cosh(-89)":                 {finite(o.Cosh(-89)), 1},
		"log1p(3e38)":               {finite(o.Log1p(3e38)), 1},
		"sinh(-0)":                  {math.Float32bits(o.Sinh(minusZero)), 1 << 31},
		"sinpi(-3)":                 {math.Float32bits(o.Sinpi(-3)), 1 << 31},
		"expm1(-0)":                 {math.Float32bits(o.Expm1(minusZero)), 1 << 31},
		"a low NaN, narrowed":       {o.BFloat16.Round(lowNaN, o.ToZero), 0x7FC0},
		"a low NaN, as an argument": {o.Float16.Exp(0x7C01, o.ToZero), 0x7E00},
		"higher bits":               {o.BFloat16.Exp2(0xABCD4000, o.ToZero), 0x4080},
	} {
		if c[0] != c[1] {
			t.Errorf("%s: got %#x, want %#x", name, c[0], c[1])
		}
	}
}

func TestLargeArgumentsAreReducedInFull(t *testing.T) {
	for x := float32(1e9); x < 3e38; x *= 1.003 {
		for _, f := range []*oracle.Function{oracle.Sin, oracle.Cos, oracle.Tan} {
			if got, want := emitted.Functions[f.Name].Plain(x),
				float32(f.Odd(float64(x), format.Float32.Odd())); got != want {
				t.Fatalf("%s(%v) = %v, want %v", f.Name, x, got, want)
			}
		}
	}
}

func TestEveryFormatInTheDefaultLibrary(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, f := range everyFormat() {
		emitted, err := o.ParseFormat(strings.ToUpper(f.String()))
		if err != nil || emitted.String() != f.String() {
			t.Fatalf("%s is read as %s (%v)", f, emitted, err)
		}
		for i := range uint32(256) {
			if f.Width() > 8 {
				i = random.Uint32()
			}
			x := f.Value(i)
			if got := emitted.Value(i); math.Float32bits(got) != math.Float32bits(float32(x)) {
				t.Fatalf("%#x in %s is %v, want %v", i, f, got, x)
			}
			second := f.NearOne(random.Uint32())
			for _, m := range format.Modes() {
				for j, got := range []uint32{emitted.Pow(i, second, o.Mode(m)), emitted.Atan2(i, second, o.Mode(m)),
					emitted.Atan2pi(i, second, o.Mode(m)), emitted.Hypot(i, second, o.Mode(m))} {
					if want := f.Round(binaries[j].Binary.Odd(x, f.Value(second), f.Odd()), m); got != want {
						t.Fatalf("%s(%v, %v) in %s, %s: got %#x, want %#x", binaries[j].Name, x, f.Value(second), f, m,
							got, want)
					}
				}
				got := [...]uint32{emitted.Exp(i, o.Mode(m)), emitted.Log(i, o.Mode(m)), emitted.Sinpi(i, o.Mode(m))}
				for j, function := range []*oracle.Function{oracle.Exp, oracle.Log, oracle.Sinpi} {
					if want := f.Round(function.Odd(x, f.Odd()), m); got[j] != want {
						t.Fatalf("%s(%v) in %s, %s: got %#x, want %#x", function.Name, x, f, m, got[j], want)
					}
				}
			}
		}
	}
	for _, name := range []string{"", "e9m1", "e5m24", "e1m3", "e+5m2", "float64", "e4m3fnx"} {
		if f, err := o.ParseFormat(name); err == nil {
			t.Errorf("%q is read as %s", name, f)
		}
	}
}

func TestMistakesPanicWithTheirCause(t *testing.T) {
	xs := slices.Repeat([]float32{1}, 64)
	for _, c := range []struct {
		cause string
		call  func()
	}{
		{"Mode out of range", func() { o.ExpMode(1, 5) }},
		{"Mode out of range", func() { o.Float16.Round(1, 255) }},
		{"zero Format", func() { o.Format{}.Log(0, o.ToZero) }},
		{"zero Format", func() { o.Format{}.Value(0) }},
		{"shorter", func() { o.ExpSlice(xs[:31], xs[32:]) }},
		{"overlap", func() { o.ExpSlice(xs[1:], xs[:32]) }},
		{"overlap", func() { o.ExpSlice(xs, xs[31:63]) }},
		{"differ in length", func() { o.PowSlice(xs, xs, xs[:32]) }},
		{"overlap", func() { o.HypotSlice(xs, xs[:32], xs[1:33]) }},
		{"shorter", func() { o.SincosSlice(xs[:16], xs[16:31], xs[32:48]) }},
		{"overlap", func() { o.SincosSlice(xs[:16], xs[8:24], xs[32:48]) }},
		{"are the same", func() { o.SincosSlice(xs[:16], xs[:16], xs[32:48]) }},
		{"shorter", func() { o.PowSliceScalar(xs[:31], xs[32:], 2) }},
	} {
		func() {
			defer func() { contains(t, fmt.Sprint(recover()), c.cause) }()
			c.call()
		}()
	}
	if slices.Max(xs) != 1 {
		t.Error("a refused call wrote to dst")
	}
}

// mixedInputs shuffles special values among ordinary ones.
func mixedInputs(random *rand.Rand, xs []float32) {
	special := []uint32{
		0, 1 << 31, 0x7F800000, 0xFF800000, 0x7F800001, 0xFFC12345, 1, 0x3F800000, 0xBF800000, 0x7F7FFFFF, 0xC2C00000,
		0xC3120000,
	}
	for i := range xs {
		choices := []uint32{
			special[random.IntN(len(special))], random.Uint32(), math.Float32bits(float32(random.NormFloat64())),
		}
		xs[i] = math.Float32frombits(choices[min(random.IntN(5), 2)])
	}
}

// checkSlice runs a slice function, and compares it with the scalar one.
func checkSlice(t *testing.T, name string, dst, src []float32) {
	t.Helper()
	f, inputs := emitted.Functions[name], slices.Clone(src)
	f.Slice(dst, src)
	for i, x := range inputs {
		if got, want := math.Float32bits(dst[i]), math.Float32bits(f.Plain(x)); got != want {
			t.Fatalf("%s(%v) is %#x at place %d of %d with %s, but %#x alone", name, x, got, i, len(src), o.ActiveISA(),
				want)
		}
	}
}

func eachISA(do func()) {
	defer o.LimitISA(o.ActiveISA())
	for isa := o.Scalar; isa <= o.NEON; isa++ {
		if o.LimitISA(isa) == isa {
			do()
		}
	}
}

func TestSlicesAtEveryLengthAndAlignment(t *testing.T) {
	const untouched = 12345
	random, src, dst := rand.New(rand.NewPCG(3, 4)), make([]float32, 150), make([]float32, 150)
	eachISA(func() {
		for name := range emitted.Functions {
			for n := range 131 {
				for offset := range 16 {
					mixedInputs(random, src[offset:offset+n])
					start := 1 + offset*7%16
					dst[start-1], dst[start+n] = untouched, untouched
					checkSlice(t, name, dst[start:], src[offset:offset+n])
					checkSlice(t, name, src[offset:offset+n], src[offset:offset+n])
					if dst[start-1] != untouched || dst[start+n] != untouched {
						t.Fatalf("%s wrote outside %d elements", name, n)
					}
				}
			}
			long := make([]float32, 40_001) // several of the pieces that go to assembly
			for i := range long {
				long[i] = random.Float32()
			}
			checkSlice(t, name, long, long)
		}
	})
}

func TestAProgramLinksOnlyTheKernelsThatItCalls(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	write(t, dir, map[string]string{"main.go": "package main\nimport \"user/oddmath\"\nfunc main() { oddmath.ExpSlice(nil, nil) }\n"})
	symbols := sh(t, dir,
		`cp -r "$OUT/go/oddmath" .; go mod init user
		for arch in amd64 arm64; do GOARCH=$arch go build -o program .; go tool nm program; done`)
	kernels := regexp.MustCompile(`oddmath\.[a-z0-9]+(AVX2|AVX512|NEON)`).FindAllString(symbols, -1)
	if slices.Sort(kernels); !slices.Equal(slices.Compact(kernels),
		[]string{"oddmath.expAVX2", "oddmath.expAVX512", "oddmath.expNEON"}) {
		t.Errorf("it links %v", kernels)
	}
}

func TestNothingAllocates(t *testing.T) {
	if n := testing.AllocsPerRun(10, func() {
		xs := [40]float32{3: 1e30, 5: o.Exp(1), 7: o.BFloat16.Value(o.BFloat16.Log(0x4000, o.ToZero))}
		o.SinSlice(xs[:], xs[:])
		o.SincosSlice(xs[:20], xs[20:], xs[:20])
		o.PowSliceScalar(xs[:], xs[:], 1e-20)
		o.Atan2Slice(xs[:], xs[:], xs[:])
	}); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

// The first calls come from several threads at once, and before main.
func TestScalarCFindsFMAAtRunTime(t *testing.T) {
	if runtime.GOARCH != "amd64" || runtime.GOOS != "linux" {
		t.Skip("the choice is made on x86-64")
	}
	t.Parallel()
	dir := t.TempDir()
	write(t, dir, map[string]string{"main.c": `#include <pthread.h>
#include "out/c/oddmath.c"
static void *call(void *wrong) { return odd_expf(1) == 0x1.5bf0a8p+1f ? 0 : wrong; }
static void *faults[4];
__attribute__((constructor)) static void early(void)
{
    pthread_t threads[4];
    for (int i = 0; i < 4; i++)
        pthread_create(&threads[i], 0, call, threads);
    for (int i = 0; i < 4; i++)
        pthread_join(threads[i], &faults[i]);
}
int main(void) { return faults[0] || faults[1] || faults[2] || faults[3] || (odd_has_fma > 0) != !!__builtin_cpu_supports("fma"); }
`})
	sh(t, dir, "emit --funcs exp --lang c")
	for _, flags := range []string{"", "-std=c99"} {
		contains(t, sh(t, dir,
			"cc -O2 -pthread main.c "+flags+"; ./a.out; objdump --disassemble=odd_expf_body_fma a.out"), "vfmadd")
		if baseline := sh(t, dir, "objdump --disassemble=odd_expf_body_baseline a.out"); !strings.Contains(baseline,
			"mulsd") || strings.Contains(baseline, "\tv") {
			t.Errorf("the baseline form is not SSE2:\n%s", baseline)
		}
	}
}

func TestHazardsInC(t *testing.T) {
	t.Parallel()
	for _, flags := range map[string][]string{"": {"-O0"}, "ci": {"-O2"}, "deep": {"-O0", "-O2"}}[tier] {
		contains(t, sh(t, t.TempDir(),
			`cc `+flags+` -I"$OUT/c" "$FUNCTIONS" "$PAIR_FUNCTIONS" "$ROOT/tests/testdata/hazards.c" -lm -o hazards
			./hazards`), "0 faults")
	}
}
