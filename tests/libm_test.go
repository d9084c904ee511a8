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
	"github.com/oddmath/oddmath/internal/core/bivariate"
	"github.com/oddmath/oddmath/internal/core/casefile"
	"github.com/oddmath/oddmath/internal/core/traits"
	o "github.com/oddmath/oddmath/out/go/oddmath"
)

// libmCases lists each function's corpus, which has both sides of every threshold, and a sample.
func libmCases(t *testing.T, functions []*funcs.Function) string {
	var text strings.Builder
	random := rand.New(rand.NewPCG(19, 20))
	for _, f := range functions {
		stored, err := casefile.Read(os.DirFS(filepath.Join(root, "out")), corpus.FileName(f.Name))
		must(t, err)
		for _, row := range stored.Rows {
			fmt.Fprintf(&text, "%s %x %x\n", f.Name, row.Inputs[0], row.Inputs[1])
		}
		pairs := seededPairs(random, 2000)
		if ofPairs := bivariate.Of(f.Name); ofPairs != nil {
			pairs = slices.Concat(pairs, boundaryPairs(), craftedPairs(ofPairs, random, 1000))
		}
		for _, p := range pairs {
			fmt.Fprintf(&text, "%s %x %x\n", f.Name, math.Float32bits(p.First), math.Float32bits(p.Second)*uint32(stored.Arguments-1))
		}
	}
	return text.String()
}

func TestTheStandardNames(t *testing.T) {
	needsTools(t)
	t.Parallel()
	dir := t.TempDir()
	standard := slices.DeleteFunc(bivariate.Every(), func(f *funcs.Function) bool { return !traits.Of(f.Name).Standard })
	write(t, dir, map[string]string{"cases": libmCases(t, standard)})
	symbols := sh(t, dir, `cp -r "$OUT/c" .; PATH=/usr/bin:/bin; cmake -S c -B build -DODDMATH_LIBM=ON -DCMAKE_C_FLAGS='`+strict+`' >&2
		cmake --build build --target oddmath-libm oddmath-libm-static >&2; nm -D --defined-only build/liboddmath-libm.so
		cc -O1 -w -fno-builtin -frounding-math -c '`+macro("FUNCTIONS", ofOneArgument(slices.Clone(standard)))+`' "$PAIR_FUNCTIONS" "$ROOT/tests/testdata/libm.c"`)
	if contains(t, symbols, " sincosf\n", " lgammaf_r\n", " logp1f\n", " __expf_finite\n"); strings.Contains(symbols, "odd_") {
		t.Errorf("it exports more than the standard names:\n%s", symbols)
	}
	for name, link := range map[string]string{
		"static": "build/liboddmath-libm.a", "shared": `-Lbuild -loddmath-libm -Wl,-rpath,"$PWD/build"`,
		"clang": "$(clang-19 -O2" + strict + "-c c/oddmath-libm.c && echo oddmath-libm.o)",
	} {
		t.Run(name, func(t *testing.T) {
			deepOnly(t, name == "clang")
			contains(t, sh(t, dir, "cc libm.o "+link+" -lmpfr -lgmp -lm; ./a.out <cases"), "0 faults; every flag was expected: 1")
		})
	}
	t.Run("preloaded", func(t *testing.T) { checkPreloaded(t, dir) })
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
