package tests

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/oddmath/oddmath/core/corpus"
	"github.com/oddmath/oddmath/core/funcs"
	o "github.com/oddmath/oddmath/out/go/oddmath"
	"github.com/oddmath/oddmath/tests/internal/emitted"
)

// crossings returns the patterns on both sides of each place where a function's result, rounded toward zero,
// leaves the normal numbers or reaches the largest. It looks between samples that are a stride apart.
func crossings(f func(float32) float32, stride uint32) (patterns []uint32) {
	class := func(pattern uint32) [2]bool {
		size := o.Abs(f(math.Float32frombits(pattern)))
		return [2]bool{size < 0x1p-126, size < math.MaxFloat32}
	}
	var search func(low, high uint32)
	search = func(low, high uint32) {
		switch middle := low + (high-low)/2; {
		case class(low) == class(high):
		case middle == low:
			patterns = append(patterns, low-2, low-1, low, high, high+1, high+2)
		default:
			search(low, middle)
			search(middle, high)
		}
	}
	for i := range uint32(1 << 32 / uint64(stride)) {
		search(i*stride, (i+1)*stride)
	}
	return patterns
}

// pairsNearLimits holds one argument, and moves the other across an end of the range.
func pairsNearLimits(f emitted.Binary, random *rand.Rand) (pairs []pair) {
	held := []float32{math.MaxFloat32, 0x1p-126, 1, 3}
	for range 60 {
		held = append(held, math.Float32frombits(random.Uint32N(1<<23)), 0.8+4*random.Float32())
	}
	for _, a := range held {
		for _, b := range crossings(func(b float32) float32 { return f.Mode(a, b, o.ToZero) }, 1<<26) {
			pairs = append(pairs, pair{a, math.Float32frombits(b)})
		}
		for _, b := range crossings(func(b float32) float32 { return f.Mode(b, a, o.ToZero) }, 1<<26) {
			pairs = append(pairs, pair{math.Float32frombits(b), a})
		}
	}
	return append(pairs, pair{math.MaxFloat32, 0x1.2p116})
}

// libmCases lists each function's corpus, which has both sides of every threshold, the inputs whose
// results lie at the ends of the range, and a sample.
func libmCases(t *testing.T, functions []*funcs.Function) string {
	var text strings.Builder
	random := rand.New(rand.NewPCG(19, 20))
	for _, f := range functions {
		stored, err := corpus.Read(os.DirFS(filepath.Join(root, "out")), corpus.FileName(f.Name))
		must(t, err)
		for _, c := range stored.Cases {
			fmt.Fprintf(&text, "%s %x %x\n", f.Name, c.Input, c.Second)
		}
		pairs := seededPairs(random, 2000)
		if f.Binary != nil {
			pairs = slices.Concat(pairs, boundaryPairs(), craftedPairs(f, random, 1000),
				pairsNearLimits(emitted.Binaries[f.Name], random))
		} else {
			mode := emitted.Functions[f.Name].Mode
			for _, x := range crossings(func(x float32) float32 { return mode(x, o.ToZero) }, 1<<14) {
				pairs = append(pairs, pair{First: math.Float32frombits(x)})
			}
		}
		for _, p := range pairs {
			fmt.Fprintf(&text, "%s %x %x\n", f.Name, math.Float32bits(p.First),
				math.Float32bits(p.Second)*uint32(len(f.Arguments)-1))
		}
	}
	return text.String()
}

func standardFunctions() []*funcs.Function {
	return slices.DeleteFunc(slices.Clone(ofOneResult), func(f *funcs.Function) bool { return f.Standard == funcs.NotInC })
}

func TestTheStandardNames(t *testing.T) {
	needsTools(t)
	t.Parallel()
	dir := t.TempDir()
	standard := standardFunctions()
	write(t, dir, map[string]string{"cases": libmCases(t, standard)})
	symbols := sh(t, dir, `cp -r "$OUT/c" .; PATH=/usr/bin:/bin; cmake -S c -B build -DODDMATH_LIBM=ON -DCMAKE_C_FLAGS='`+strict+`' >&2
		cmake --build build --target oddmath-libm oddmath-libm-static >&2; nm -D --defined-only build/liboddmath-libm.so
		cc -O1 -w -fno-builtin -frounding-math -c '`+macro("FUNCTIONS", ofOneArgument(standard))+`' "$PAIR_FUNCTIONS" \
			"$ROOT/tests/testdata/libm.c"`)
	if contains(t, symbols, " sincosf\n", " lgammaf_r\n", " logp1f\n", " __expf_finite\n"); strings.Contains(symbols,
		"odd_") {
		t.Errorf("it exports more than the standard names:\n%s", symbols)
	}
	for name, link := range map[string]string{
		"static": "build/liboddmath-libm.a", "shared": `-Lbuild -loddmath-libm -Wl,-rpath,"$PWD/build"`,
		"clang": "$(clang-19 -O2" + strict + "-c c/oddmath-libm.c && echo oddmath-libm.o)",
	} {
		t.Run(name, func(t *testing.T) {
			deepOnly(t, name == "clang")
			contains(t, sh(t, dir, "cc libm.o "+link+" -lmpfr -lgmp -lm; ./a.out <cases"),
				"0 faults; every flag was expected: 1")
		})
	}
	for name, check := range map[string]func(*testing.T, string){
		"preloaded": checkPreloaded, "own names": checkOwnNames, "glibc's names": checkGlibcsNames,
		"the program's names": checkTheProgramsNames, "differences": checkDifferencesFromGlibc,
	} {
		t.Run(name, func(t *testing.T) { check(t, dir) })
	}
}

// The drop-in saves and restores the flags only for a NaN or a tiny argument.
func TestTheDropInsApproximationsRaiseNoFlag(t *testing.T) {
	needsTools(t)
	t.Parallel()
	dir, stride := t.TempDir(), 1
	functions := slices.DeleteFunc(some(t), func(f *funcs.Function) bool { return f.Standard == funcs.NotInC })
	if tier != "deep" {
		stride = 257
	}
	sh(t, dir, "emit --lang c --out . "+only(append(functions, binaries...)))
	for cc, stride := range map[string]int{"gcc": stride, "clang-19": 257} {
		contains(t, sh(t, dir, fmt.Sprintf(`%s -O2 -DODD_NO_SIMD -Ic '%s' "$PAIR_FUNCTIONS" "$ROOT/tests/testdata/quiet.c" -lm; ./a.out %d`,
			cc, macro("FUNCTIONS", ofOneArgument(functions)), stride)), "0 runs raise a flag")
	}
}

// checkPreloaded runs Debian's pfsgamma, which raises each pixel of an image to a power with powf.
func checkPreloaded(t *testing.T, dir string) {
	const side = 256
	var pixels, want []byte
	for i := range side * side {
		x := float32(i+1) / (side * side)
		pixels = binary.NativeEndian.AppendUint32(pixels, math.Float32bits(x))
		want = binary.NativeEndian.AppendUint32(want, math.Float32bits(o.Pow(x, 0.25)))
	}
	write(t, dir, map[string]string{"image.pfs": fmt.Sprintf("PFS1\n%d %[1]d\n1\n0\nY\n0\nENDH%s", side, pixels)})
	const run = "pfsgamma --gamma 4 <image.pfs"
	if !strings.HasSuffix(sh(t, dir, "LD_PRELOAD=$PWD/build/liboddmath-libm.so "+run), string(want)) {
		t.Error("with the library preloaded, the pixels are not correctly rounded")
	}
	if strings.HasSuffix(sh(t, dir, run), string(want)) {
		t.Error("the system's powf gives the same pixels, so they show nothing")
	}
}
