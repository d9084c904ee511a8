package tests

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/oddmath/oddmath/core/corpus"
	"github.com/oddmath/oddmath/out/float64/go/oddmath64"
)

// libmCases64 lists each function's corpus, a number of every few binades, and pairs whose results lie at the ends of the range.
func libmCases64(t *testing.T) string {
	var text strings.Builder
	random := rand.New(rand.NewPCG(19, 20))
	for _, f := range ofFloat64 {
		add := func(x, y float64) {
			fmt.Fprintf(&text, "%s %x %x\n", f.Name, math.Float64bits(x), math.Float64bits(y)*uint64(len(f.Arguments)-1))
		}
		stored, err := corpus.Read64(os.DirFS(filepath.Join(root, "out", "float64")), corpus.FileName(f.Name))
		must(t, err)
		for _, c := range stored.Cases {
			add(c.Point()[0], c.Point()[1])
		}
		for e := -1074; e < 1024; e += 1 + random.IntN(3) {
			x, y := math.Ldexp(1+random.Float64(), e), math.Ldexp(random.Float64()-0.5, random.IntN(12))
			if add(math.Copysign(x, y), y); f.Binary != nil {
				add(y, x)
				add(x, math.Ldexp(x, -random.IntN(600)))
			}
		}
		for i := 1.0; f.Binary != nil && i < 64; i++ {
			add(math.MaxFloat64, i*0x1p993)
			add(0x1p-1022-i*0x1p-1074, i*0x1p-1051)
			add(math.Nextafter(0x1p512, 0), math.Nextafter(2, 2*float64(int(i)%3)))
			add(math.Nextafter(i*0x1p-1022, float64(int(i)%2)), i)
		}
	}
	return text.String()
}

func TestTheStandardNamesOfFloat64(t *testing.T) {
	needsTools(t)
	t.Parallel()
	dir := t.TempDir()
	write(t, dir, map[string]string{"cases": libmCases64(t)})
	symbols := sh(t, dir, float64Script+`PATH=/usr/bin:/bin
		cmake -S "$OUT/c" -B build -DODDMATH64_LIBM=ON -DCMAKE_C_FLAGS='`+strict+`' >&2
		cmake --build build --target oddmath64-libm oddmath64-libm-static >&2; nm -D --defined-only build/liboddmath64-libm.so
		cc -O1 -w -DFLOAT64 -fno-builtin -frounding-math -c "$FUNCTIONS" "$PAIR_FUNCTIONS" "$ROOT/tests/testdata/libm.c"`)
	if contains(t, symbols, " sincos\n", " lgamma_r\n", " expf64\n", " __exp_finite\n"); strings.Contains(symbols, "odd64_") {
		t.Errorf("it exports more than the standard names:\n%s", symbols)
	}
	for name, link := range map[string]string{
		"static": "build/liboddmath64-libm.a", "shared": `-Lbuild -loddmath64-libm -Wl,-rpath,"$PWD/build"`,
		"clang": "$(clang-19 -O2" + strict + `-c "$OUT/float64/c/oddmath64-libm.c" && echo oddmath64-libm.o)`,
	} {
		t.Run(name, func(t *testing.T) {
			deepOnly(t, name == "shared")
			contains(t, sh(t, dir, "cc libm.o "+link+" -lmpfr -lgmp -lm; ./a.out <cases"), "0 faults; every flag was expected: 1")
		})
	}
	t.Run("glibc's names", func(t *testing.T) {
		checkNoRelocationOfItsOwn(t, dir, "build/liboddmath64-libm.so")
		checkAliasesOfGlibc(t, dir, "build/liboddmath64-libm.so", "logp1f64", "__gamma_r_finite")
		nativeLibraries[1].checkPlainLoop(t, dir)
	})
	t.Run("differences", func(t *testing.T) {
		checkKindsOfDifference(t, dir, float64Script+"WIDTH=-DFLOAT64 LIBRARY=build/liboddmath64-libm.so; ", map[string]string{
			`^value: NaN `: "Every NaN result", `^value: .*sNaN`: "A signalling NaN",
			`^errno unset: subnormal `:                                "rounds to the least subnormal",
			`^errno set: (largest|zero) `:                             "in a directed rounding",
			`^underflow (raised|unraised): .* [123]\n`:                "in a directed rounding",
			`^underflow unraised: subnormal .* in (exp2|pow)\(.* 0\n`: "`exp2(-1074)`",
			`^flags: largest .* in pow`:                               "`pow(2, 1024)`",
		})
	})
	t.Run("preloaded", func(t *testing.T) { checkPythonPreloaded(t, dir) })
	t.Run("together", func(t *testing.T) { checkAllFourLibraries(t, dir) })
}

// checkPythonPreloaded runs Debian's python3, whose math module and ** call the system's functions.
func checkPythonPreloaded(t *testing.T, dir string) {
	const count = 20_000
	var want strings.Builder
	for i := range count {
		x := float64(i+1) / 4096
		for _, y := range []float64{oddmath64.Exp(x), oddmath64.Sinh(x), oddmath64.Erfc(x), oddmath64.Log10(x), oddmath64.Pow(x, 2.2)} {
			fmt.Fprintf(&want, "%016x\n", math.Float64bits(y))
		}
	}
	write(t, dir, map[string]string{"values.py": fmt.Sprintf(`import math, struct
for i in range(%d):
    x = (i + 1)/4096
    for y in math.exp(x), math.sinh(x), math.erfc(x), math.log10(x), x**2.2:
        print(struct.pack(">d", y).hex())
`, count)})
	if sh(t, dir, "LD_PRELOAD=$PWD/build/liboddmath64-libm.so /usr/bin/python3 values.py") != want.String() {
		t.Error("with the library preloaded, the results are not correctly rounded")
	}
	if sh(t, dir, "/usr/bin/python3 values.py") == want.String() {
		t.Error("the system's functions give the same results, so they show nothing")
	}
}

// checkAllFourLibraries links both drop-ins and both prefixed libraries into one program, and then preloads both drop-ins.
func checkAllFourLibraries(t *testing.T, dir string) {
	write(t, dir, map[string]string{"four.c": `#include <math.h>
#include <stdio.h>
int main(int n, char **v) {
	const float single = lgammaf(n * 0x1p-10f);
	const int first = signgam;
	const double wide = lgamma(n * -0x1.3a7fc9600f86cp+1);
	printf("%a %d %a %d\n", single, first, wide, signgam);
}
`})
	wide, _ := oddmath64.Lgamma(-0x1.3a7fc9600f86cp+1)
	want := "0x1.bb9402p+2 1 " + strings.Replace(fmt.Sprintf("%x", wide), "p-0", "p-", 1) + " -1\n"
	output := sh(t, dir, `emit --lang c --funcs lgamma --out single >&2; emit --format float64 --lang c --funcs exp2 --out wide >&2
		cc -O1 -static four.c single/c/oddmath.c single/c/oddmath-libm.c wide/c/oddmath64.c build/liboddmath64-libm.a -lm; ./a.out
		cc -shared -fPIC single/c/oddmath-libm.c -o single.so; cc four.c -lm
		LD_PRELOAD="$PWD/single.so $PWD/build/liboddmath64-libm.so" ./a.out; ./a.out`)
	if !strings.HasPrefix(output, want+want) || strings.HasSuffix(output, want) {
		t.Errorf("linked, preloaded and alone, the program prints:\n%swant, for the first two only:\n%s", output, want)
	}
}

func TestTheFloat64DropInBuildsForOtherSystems(t *testing.T) {
	needsTools(t)
	t.Parallel()
	dir := t.TempDir()
	write(t, dir, bareHeaders)
	write(t, dir, map[string]string{"arm.c": `#include <fenv.h>
#include <math.h>
int main(int n, char **v) { volatile double y = sin(n * 0x1p-1022); return y != 0x1p-1022 || !fetestexcept(FE_UNDERFLOW); }
`})
	symbols := sh(t, dir, `source=$OUT/float64/c/oddmath64-libm.c
		for cc in gcc 'gcc -std=c2x' 'clang-19 -std=c23' x86_64-w64-mingw32-gcc 'arm-none-eabi-gcc -ffreestanding -I.'; do
			$cc -Wall -Wextra -Werror -fsyntax-only "$source"; done
		`+armGCC+` arm.c "$source" -lm; qemu-aarch64 ./a.out
		clang-19 --target=arm64-apple-macos11 -ffreestanding -I. `+strict+` -c "$source"; tr '\0' '\n' <oddmath64-libm.o | grep -a ^___`)
	contains(t, symbols, "___sincos_stret\n", "___exp10\n")
}
