package tests

import (
	"fmt"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"
)

const armGCC = "aarch64-linux-gnu-gcc -O2 -static"

func TestFlagsThatWouldChangeResultsAreRefusedByName(t *testing.T) {
	t.Parallel()
	refused := map[string][]string{"cc": {"-Ofast", "-ffast-math", "-ffinite-math-only"}}
	if tier != "" {
		refused["gcc"] = []string{
			"-funsafe-math-optimizations", "-freciprocal-math", "-fno-signed-zeros", "-m32", "-mfpmath=387",
			"-mfpmath=both",
		}
		refused["clang-19"] = []string{"-ffast-math", "-ffinite-math-only", "-ffp-eval-method=extended"}
		// On this target no pragma undoes them.
		refused["clang-19 --target=armv7a-none-eabihf"] = []string{
			"-fno-honor-nans", "-fno-honor-infinities", "-funsafe-math-optimizations", "-fno-signed-zeros",
			"-freciprocal-math",
		}
	}
	dir := t.TempDir()
	sh(t, dir, "emit --funcs exp --lang c")
	for compiler, flags := range refused {
		compile := compiler + " -O2 -ffreestanding -DODD_NO_SIMD -c out/c/oddmath.c "
		sh(t, dir, compile+strict)
		for _, flag := range flags {
			if _, stderr, err := try(t, dir, compile+flag); err == nil ||
				!regexp.MustCompile("error.*"+flag).MatchString(stderr) {
				t.Errorf("%s %s gives %v:\n%s", compiler, flag, err, stderr)
			}
		}
	}
	if tier != "" {
		sh(t, dir, "gcc -ffreestanding -m32 -msse2 -mfpmath=sse -c out/c/oddmath.c")
	}
}

func TestFlagsThatNoMacroShowsChangeNothing(t *testing.T) {
	needsTools(t)
	t.Parallel()
	for _, c := range []struct{ cc, runner, checked string }{
		{"gcc -O2 -fsingle-precision-constant", "env", hostKernels},
		{"gcc -O3 -fno-trapping-math -fno-math-errno -fcx-limited-range -fexcess-precision=fast -frounding-math " +
			"-masm=intel", "env", hostKernels},
		{"clang-19 -O2 -funsafe-math-optimizations", "env", hostKernels},
		{"clang-19 -O3 -march=native -ffast-math -fhonor-nans -fhonor-infinities", "env", hostKernels},
		{"clang-19 -O2 -mno-evex512", "env", hostKernels},
		{"clang-19 -O2 -funsafe-math-optimizations -include immintrin.h", "env", "scalar;"},
		{"clang-19 -O2 -fno-honor-nans", "env", "scalar;"},
		{"clang-19 -O3 -march=native -fno-honor-infinities -funsafe-math-optimizations", "env", "scalar;"},
		{"clang-19 --target=aarch64-linux-gnu -static -O2 -funsafe-math-optimizations", "qemu-aarch64", "scalar, neon;"},
		{"clang-19 --target=aarch64-linux-gnu -static -O2 -ffast-math -fhonor-infinities", "qemu-aarch64", "scalar;"},
	} {
		t.Run(c.cc, func(t *testing.T) {
			oneIn(t, 6)
			t.Parallel()
			dir := t.TempDir()
			contains(t, checkC(t, dir, "$SOME", c.cc,
				map[string]string{"env": "gcc -O2", "qemu-aarch64": armGCC}[c.runner], c.runner), "0 faults in",
				"C: checked "+c.checked)
			sh(t, dir, fmt.Sprintf("emit --lang c --format bf16 --arith float32 --funcs log,sinpi,cbrt; emit verify "+
				"--cc '%s' --runner %s", c.cc, c.runner))
		})
	}
}

// No float32 is subnormal as a float64, but float32 arithmetic meets subnormals.
func TestAssumingThatSubnormalsFlushIsRefusedWhereItMatters(t *testing.T) {
	needsTools(t)
	t.Parallel()
	const cc = "clang-19 -O2 -fdenormal-fp-math=preserve-sign"
	dir := t.TempDir()
	contains(t, checkC(t, dir, "$SOME", cc, "gcc -O2", "env"), "0 faults in", "C: checked "+hostKernels)
	contains(t, checkC(t, t.TempDir(), "--format bf16 --funcs log", cc, "gcc -O2", "env"), "0 faults in", "C: checked scalar;")
	sh(t, dir, "emit --lang c --format bf16 --arith float32 --funcs cbrt")
	if _, stderr, err := try(t, dir, cc+" -c out/c/oddmath.c"); err == nil ||
		!regexp.MustCompile("error.*-fdenormal-fp-math").MatchString(stderr) {
		t.Errorf("%s gives %v:\n%s", cc, err, stderr)
	}
}

func TestConstantArgumentsRoundInTheCallersDirection(t *testing.T) {
	needsTools(t)
	t.Parallel()
	for cc, runner := range map[string]string{"gcc -O3": "", "clang-19 -O3 -fuse-ld=lld": "", armGCC: "qemu-aarch64"} {
		t.Run(cc, func(t *testing.T) {
			t.Parallel()
			contains(t, sh(t, t.TempDir(),
				"emit --lang c $SOME; "+cc+
					` -flto -Iout/c "$SOME_FUNCTIONS" "$ROOT/tests/testdata/folding.c" out/c/oddmath.c -lm; `+runner+
					" ./a.out"), "0 faults")
		})
	}
}

func TestTheHostsFloatingPointModesChangeNothing(t *testing.T) {
	t.Parallel()
	targets := map[string]string{"": ""}
	compilers := map[string]string{"cc -O2": ""}
	if tier != "" {
		for name, fraction := range map[string]int{"bfloat16": 7, "bfloat16 --arith float32": 7, "float16": 10} {
			targets["--format "+name] = fmt.Sprint("-DBITS=16 -DFRACTION_BITS=", fraction)
		}
		compilers[armGCC] = "qemu-aarch64"
	}
	for flags, defines := range targets {
		for cc, runner := range compilers {
			t.Run(cc+" "+flags, func(t *testing.T) {
				oneIn(t, 6)
				deepOnly(t, cc == armGCC && strings.Contains(flags, "bfloat16"))
				t.Parallel()
				contains(t, sh(t, t.TempDir(),
					fmt.Sprintf(`emit --lang c $SOME`+ofPairs+
						`%s; %s -Iout/c %s "$SOME_FUNCTIONS" "$PAIR_FUNCTIONS" "$ROOT/tests/testdata/environment.c" out/c/oddmath.c -lm
						%s ./a.out`,
						flags, cc, defines, runner)), "0 faults")
			})
		}
	}
}

func TestTheLibraryNeedsNothingAndExportsOnlyItsPrefix(t *testing.T) {
	t.Parallel()
	compilers := []string{"cc -O0"}
	if tier == "deep" {
		compilers = append(compilers, "cc -Os -ffreestanding", "aarch64-linux-gnu-gcc -Os -ffreestanding",
			"aarch64-linux-gnu-gcc -O0", "clang-19 --target=aarch64-linux-gnu -Oz -ffreestanding")
	}
	for _, cc := range compilers {
		t.Run(cc, func(t *testing.T) {
			t.Parallel()
			symbols := sh(t, t.TempDir(), `nm -gP "$(library `+cc+` -fno-stack-protector)"`)
			for line := range strings.Lines(symbols) {
				name := strings.TrimPrefix(vectorName.ReplaceAllString(line, ""), "_")
				if (!strings.HasPrefix(name, "odd_") || strings.Contains(name, " U")) &&
					!strings.HasPrefix(name, "GLOBAL_OFFSET_TABLE_") {
					t.Error(line)
				}
			}
			contains(t, symbols, "odd_expf T")
		})
	}
}

// A main path of a few instructions takes a cycle more if it straddles two cache lines.
func TestEntryPointsStartACacheLine(t *testing.T) {
	needsTools(t)
	if runtime.GOARCH != "amd64" && runtime.GOARCH != "arm64" {
		t.Skip("only these two align them")
	}
	t.Parallel()
	// The others may only choose between two forms, and jump.
	withOneForm := regexp.MustCompile(`\bodd_(r?sqrtf(?:_mode)?|\w+_ro) T ([0-9a-f]+)`)
	found := withOneForm.FindAllStringSubmatch(sh(t, t.TempDir(),
		`echo "int main(void) { return 0; }" >main.c; cc main.c "$(library)"; nm -gP -t x a.out`), -1)
	for _, symbol := range found {
		if address, err := strconv.ParseUint(symbol[2], 16, 64); err != nil || address%64 != 0 {
			t.Errorf("%s is not at a multiple of 64", symbol[0])
		}
	}
	if len(found) == 0 {
		t.Error("nm lists no entry point")
	}
}

func TestTheArraysNeedNoMoreStackThanThePageSays(t *testing.T) {
	needsTools(t)
	t.Parallel()
	const optimised, unoptimised = 8, 96 // KiB
	contains(t, page(t, "docs/c.md"),
		fmt.Sprintf("%d KiB of stack in an optimised build, and %d KiB", optimised, unoptimised))
	const measure = `; cc -I"$OUT/c" "$FUNCTIONS" "$PAIR_FUNCTIONS" "$ROOT/tests/testdata/stack.c" oddmath.o; ./a.out`
	for script, most := range map[string]int{
		`cp "$(library)" oddmath.o` + measure: optimised,
		// The compiler's own figure covers a kernel that this machine cannot run.
		`clang-19 -O0 -fstack-usage -c "$OUT/c/oddmath.c"` + measure +
			`; awk '{ print int($2 / 1024) + 4 }' oddmath.su`: unoptimised,
	} {
		for _, figure := range strings.Fields(sh(t, t.TempDir(), script)) {
			if used, err := strconv.Atoi(figure); err != nil || used > most {
				t.Errorf("%s gives %s KiB", script, figure)
			}
		}
	}
}

func TestUnityBuilds(t *testing.T) {
	deepOnly(t, true)
	t.Parallel()
	dir := t.TempDir()
	write(t, dir, map[string]string{"main.c": `#if defined(_WIN32)
#include <windows.h>
#endif
#include <complex.h>
#include <math.h>
#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/types.h>
#define UNLIKELY mine
static int decode, encode, search_, nearest, apply;
#include "oddmath.c"
#include "b/c/b.c"
#include "h/c/h.c"
int main(void) { return decode + encode + search_ + nearest + apply + (odd_expf(0) != 1) + (bexp(0) != 0x3f80) + (h_exp(0) != 0x3c00); }
`})
	sh(t, dir, `emit $SOME --lang c --format bf16 --package b --prefix b --out b
		emit $SOME --lang c --format f16 --package h --prefix h_ --out h
		x86_64-w64-mingw32-gcc -Wall -Werror -DODD_UNALIGNED_MOVES -DBUNALIGNED_MOVES -DH_UNALIGNED_MOVES -I"$OUT/c" -fsyntax-only main.c
		clang-19 -Wall -Werror -I"$OUT/c" -fsyntax-only main.c; gcc -Wall -Werror -I"$OUT/c" main.c; ./a.out`)
}

func TestAParentsSettingsDoNotSpoilASharedLibrary(t *testing.T) {
	needsTools(t)
	t.Parallel()
	const lists = `cmake_minimum_required(VERSION 3.15)
project(app C)
set(CMAKE_C_VISIBILITY_PRESET hidden)
add_subdirectory(out/c)
`
	for _, flags := range []string{"-ffast-math", "-Ofast", "-funsafe-math-optimizations -fvisibility=hidden"} {
		t.Run(flags, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			write(t, dir, map[string]string{"CMakeLists.txt": lists, "main.c": `#include "oddmath.h"
int main(void) { volatile float tiny = 0x1p-140f; return odd_expf(0) != 1 || tiny / 2 == 0; }
`})
			sh(t, dir, `emit --funcs exp --lang c; PATH=/usr/bin:/bin
				cmake -B build -DBUILD_SHARED_LIBS=ON -DCMAKE_C_FLAGS='`+flags+`'; cmake --build build
				cc -Iout/c main.c -Lbuild/out/c -loddmath; LD_LIBRARY_PATH=build/out/c ./a.out`)
		})
	}
}

// Fits must come out the same on every platform. gonum's arithmetic may fuse, and only gives the LP a start.
func TestTheGeneratorsArithmeticIsNeverFused(t *testing.T) {
	needsTools(t)
	t.Parallel()
	const list = `go build -gcflags=-S $(go list -deps ./tests/internal/fits | grep -E "oddmath/(core|internal/precise)") 2>&1`
	for _, env := range map[string][]string{"ci": {"GOARCH=arm64"}, "deep": {"GOARCH=arm64", "GOAMD64=v3"}}[tier] {
		listing := sh(t, root, "export "+env+"; "+list)
		contains(t, listing, "core/fit/vertex.go")
		for _, fused := range regexp.MustCompile(`.*\)\tV?FN?M(ADD|SUB).*`).FindAllString(listing, -1) {
			t.Errorf("with %s: %s", env, fused)
		}
	}
}

// A record's hash covers its tables and thresholds too.
func TestEveryProcessorMakesTheSameRecords(t *testing.T) {
	deepOnly(t, true)
	t.Parallel()
	const fits = "go run ./tests/internal/fits exp pow"
	want := sh(t, root, fits)
	contains(t, want, `"function": "pow"`)
	for _, other := range []string{"GOAMD64=v3 " + fits, "GOARCH=arm64 " + strings.Replace(fits, "run", "run -exec qemu-aarch64", 1)} {
		if sh(t, root, other) != want {
			t.Errorf("%s gives other records", other)
		}
	}
	sh(t, t.TempDir(), `GOAMD64=v3 go build -C "$ROOT" -o "$PWD/v3" ./cmd/emit
		GOARCH=arm64 go build -C "$ROOT" -o "$PWD/arm" ./cmd/emit
		emit --refit --records a --format bf16; ./v3 --refit --records b --format bf16 --check; diff -r a b
		qemu-aarch64 ./arm --out "$OUT" --check; ./v3 --format float64 --out "$OUT/float64" --check`)
}
