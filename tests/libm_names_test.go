package tests

import (
	"debug/macho"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// The checks that take a directory find there the build of TestTheStandardNames.

func checkNoRelocationOfItsOwn(t *testing.T, dir, library string) {
	exported := strings.Fields(sh(t, dir, "nm -Dj --defined-only "+library))
	for _, word := range strings.Fields(sh(t, dir, "readelf -rW "+library)) {
		if slices.Contains(exported, word) {
			t.Errorf("the library has a relocation for its own %s", word)
		}
	}
}

// checkOwnNames sees that the library reaches none of its functions through the dynamic linker.
func checkOwnNames(t *testing.T, dir string) {
	checkNoRelocationOfItsOwn(t, dir, "build/liboddmath-libm.so")
	write(t, dir, map[string]string{"opens.c": `#include <dlfcn.h>
#include <math.h>
#include <stdio.h>
int main(int n, char **v) {
	float (*ours)(float) = (float (*)(float))dlsym(dlopen(v[1], RTLD_NOW), "lgammaf");
	printf("%a, not %a\n", ours(0x1p-10f), lgammaf(n * 0x1p-11f));
}
`, "wraps.c": `#include <math.h>
#include <stdio.h>
float lgammaf_r(float x, int *sign) { *sign = 1; return lgammaf(x); }
int main(int n, char **v) { printf("%a\n", lgammaf_r(n * 0x1p-10f, &n)); }
`})
	contains(t, sh(t, dir, "cc opens.c -lm; ./a.out build/liboddmath-libm.so"), "0x1.bb9402p+2, not 0x1.bb9404p+2")
	contains(t, sh(t, dir, "cc -rdynamic wraps.c -lm; LD_PRELOAD=$PWD/build/liboddmath-libm.so ./a.out"), "0x1.bb9402p+2")
}

// checkAliasesOfGlibc sees that a library has some names, and that each function has every name that glibc gives it.
func checkAliasesOfGlibc(t *testing.T, dir, library string, wanted ...string) {
	ours := strings.Fields(sh(t, dir, "nm -Dj --defined-only "+library))
	addresses := map[string][]string{}
	for line := range strings.Lines(
		sh(t, dir, `nm -DP --defined-only --without-symbol-versions "$(cc -print-file-name=libm.so.6)"`)) {
		words := strings.Fields(line)
		addresses[words[2]] = append(addresses[words[2]], words[0])
	}
	isOurs := func(name string) bool { return slices.Contains(ours, name) }
	for _, names := range addresses {
		if slices.ContainsFunc(names, isOurs) || isOurs(strings.TrimSuffix(strings.TrimPrefix(names[0], "__"), "_finite")) {
			wanted = append(wanted, names...)
		}
	}
	if missing := slices.DeleteFunc(slices.Clone(wanted), isOurs); len(missing) > 0 || len(wanted) < 60 {
		t.Errorf("of %d names, the library lacks %v", len(wanted), missing)
	}
}

func checkGlibcsNames(t *testing.T, dir string) {
	checkAliasesOfGlibc(t, dir, "build/liboddmath-libm.so", "logp1f32", "__gammaf_r_finite")
	nativeLibraries[0].checkPlainLoop(t, dir)
	write(t, dir, map[string]string{"finite.c": `#include <math.h>
float __gammaf_r_finite(float, int *);
int main(void) { int sign; return __gammaf_r_finite(-0.5f, &sign) != 0x1.c5bf8ap+1f || sign != -1; }
`})
	sh(t, dir, "cc finite.c build/liboddmath-libm.a -lm; ./a.out")
}

// ownNames is a C99 program that takes for itself the names in OWN, and signgam.
const ownNames = `#include <math.h>
#include <stdio.h>
int signgam = 123;
#define F(name) int name(void) { return 1; }
OWN
#undef F
#define F(name) + name()
int main(int n, char **v) {
	const float y = lgammaf(n * -0.5f);
	printf("%d of its own, %a, signgam %d\n", 0 OWN, y, signgam);
}
`

// systemNames is a program that uses the extensions as the system declares them.
const systemNames = `#define _GNU_SOURCE
#include <math.h>
#include <stdio.h>
float pow10f(float);
int main(int n, char **v) {
	volatile double y = lgammaf(n * -0.5f);
	const int first = signgam;
	y = lgamma(n * 0.5);
	printf("signgam %d, then %d; %a %a\n", first, signgam, pow10f(n * 0.5f), lgammaf(n * 0x1p-10f));
}
`

func checkTheProgramsNames(t *testing.T, dir string) {
	// What the system's header declares to a strict C99 program is reserved, as is a leading underscore.
	reserved := regexp.MustCompile(`\w+`).FindAllString(sh(t, dir, "echo '#include <math.h>' | cc -std=c99 -E -"), -1)
	open := slices.DeleteFunc(strings.Fields(sh(t, dir, "nm -Dj --defined-only build/liboddmath-libm.so")),
		func(name string) bool {
			return name[0] == '_' || slices.Contains(reserved, name)
		})
	contains(t, strings.Join(open, " "), "rsqrtf", "sincosf")
	write(t, dir, map[string]string{"own.c": ownNames, "system.c": systemNames})
	sh(t, dir, "musl-gcc -c c/oddmath-libm.c -o musl.o; ar rc musl.a musl.o; musl-gcc -shared -fPIC "+
		"c/oddmath-libm.c -o musl.so")
	for _, link := range []string{
		"cc %s build/liboddmath-libm.a", "cc %s -static build/liboddmath-libm.a",
		`cc %s -Lbuild -loddmath-libm -Wl,-rpath,"$PWD/build"`,
		"musl-gcc %s -static musl.a", "musl-gcc %s ./musl.so",
	} {
		own := fmt.Sprintf("-std=c99 '-DOWN=F(%s)' own.c", strings.Join(open, ")F("))
		contains(t, sh(t, dir, fmt.Sprintf(link, own)+" -lm; ./a.out"),
			fmt.Sprint(len(open), " of its own, 0x1.43f89ap+0, signgam 123"))
		contains(t, sh(t, dir, fmt.Sprintf(link, "system.c")+" -lm; ./a.out"),
			"signgam -1, then 1; 0x1.94c584p+1 0x1.bb9402p+2")
	}
}

func TestTheDropInGivesNoWarningInAnyDialect(t *testing.T) {
	needsTools(t)
	t.Parallel()
	for _, cc := range []string{"gcc", "gcc -std=c2x", "clang-19", "clang-19 -std=c23", "x86_64-w64-mingw32-gcc",
		"arm-none-eabi-gcc -ffreestanding -I."} {
		dir := t.TempDir()
		write(t, dir, bareHeaders)
		sh(t, dir, cc+` -Wall -Wextra -Werror -c "$OUT/c/oddmath-libm.c"`)
	}
}

// bareHeaders stand in for those of a system whose own are not installed.
var bareHeaders = map[string]string{
	"errno.h": "extern int errno;\n#define EDOM 33\n#define ERANGE 34\n",
	"fenv.h":  "typedef struct { long state[2]; } fenv_t;\nint feholdexcept(fenv_t *), fesetenv(const fenv_t *);\n",
}

// callsOfEverything returns C that calls each standard function, alone and in the ways that compilers rewrite.
func callsOfEverything() string {
	var declarations, calls string
	for _, f := range standardFunctions() {
		arguments := len(f.Arguments)
		declarations += fmt.Sprintf("float %sf(float%s);\n", f.Name, strings.Repeat(", float", arguments-1))
		calls += fmt.Sprintf("\t*y++ = %sf(x%s);\n", f.Name, strings.Repeat(", z", arguments-1))
	}
	return declarations + "void all(float *y, float x, float z) {\n" + calls +
		"\t*y++ = powf(10, z); *y++ = powf(2, z);\n}\n"
}

// macOS cannot run here, so this reads the symbols of a cross build.
func TestNoCallGoesAroundTheDropInOnMacOS(t *testing.T) {
	needsTools(t)
	t.Parallel()
	for _, arch := range []string{"arm64", "x86_64"} {
		dir := t.TempDir()
		write(t, dir, bareHeaders)
		write(t, dir, map[string]string{"calls.c": callsOfEverything()})
		sh(t, dir, "cc='clang-19 --target="+arch+`-apple-macos11 -c'; $cc -O2 calls.c; $cc -ffreestanding -I. `+strict+
			` "$OUT/c/oddmath-libm.c"`)
		symbols := func(object string, defined bool) map[string]macho.Symbol {
			file, err := macho.Open(filepath.Join(dir, object))
			must(t, err)
			defer func() { must(t, file.Close()) }()
			found := map[string]macho.Symbol{}
			for _, symbol := range file.Symtab.Syms {
				if external := symbol.Type&1 != 0; external && (symbol.Sect != 0) == defined {
					found[strings.TrimPrefix(symbol.Name, "_")] = symbol
				}
			}
			return found
		}
		called, ours := symbols("calls.o", false), symbols("oddmath-libm.o", true)
		contains(t, fmt.Sprint(called), "__sincosf_stret", "__exp10f")
		for name := range called {
			if _, ok := ours[name]; !ok {
				t.Errorf("on %s a program calls %s, which the library lacks", arch, name)
			}
		}
		const weakDefinition = 0x80
		if ours["rsqrtf"].Desc&weakDefinition == 0 || ours["expf"].Desc&weakDefinition != 0 {
			t.Errorf("on %s rsqrtf is %+v, and expf is %+v", arch, ours["rsqrtf"], ours["expf"])
		}
	}
}

// checkTheDropInOnWindows takes the script that starts Wine in dir.
func checkTheDropInOnWindows(t *testing.T, dir, wine string) {
	write(t, dir, map[string]string{"app/CMakeLists.txt": `cmake_minimum_required(VERSION 3.15)
project(app C)
add_subdirectory(c)
foreach(library oddmath-libm oddmath-libm-static)
  add_executable(${library}-app main.c)
  target_link_libraries(${library}-app oddmath::${library})
endforeach()
target_compile_definitions(oddmath-libm-app PRIVATE DLL)
`, "app/main.c": `#include <math.h>
#include <stdio.h>
float rsqrtf(float x) { return 7; }
#if defined(DLL)
__declspec(dllimport) extern int signgam;
#endif
int main(int n, char **v) {
	volatile double both = sin(n) + cos(n) + sinf(n * 2) + cosf(n * 2) + lgammaf(n * -0.5f);
	printf("%g %d %08x\n", rsqrtf(n), signgam, (union { float f; unsigned bits; }){expf(NAN * -n)}.bits);
}
`})
	output := sh(t, dir, wine+`emit --lang c --funcs exp,sincos,lgamma,rsqrt --out app; PATH=/usr/bin:/bin
		cmake -S app -B libm -DCMAKE_SYSTEM_NAME=Windows -DCMAKE_C_COMPILER=x86_64-w64-mingw32-gcc -DCMAKE_C_FLAGS=-O2 -DODDMATH_LIBM=ON
		cmake --build libm --target oddmath-libm-app oddmath-libm-static-app; cp libm/c/*.dll libm
		for app in libm/*-app.exe; do wine $app; done; x86_64-w64-mingw32-nm -u libm/CMakeFiles/oddmath-libm-app.dir/main.c.obj`)
	if contains(t, output, "U expf\n", "U sincos\n", "U sincosf\n"); strings.Count(output, "7 -1 7fc00000") != 2 {
		t.Errorf("the two programs print:\n%s", output)
	}
}

func TestTheDropInJudgesUnderflowAsArmDoes(t *testing.T) {
	needsTools(t)
	t.Parallel()
	dir := t.TempDir()
	write(t, dir, map[string]string{"main.c": `#include <fenv.h>
#include <math.h>
int main(int n, char **v) { volatile float y = sinf(n * 0x1p-126f); return y != 0x1p-126f || !fetestexcept(FE_UNDERFLOW); }
`})
	sh(t, dir, "emit --lang c --funcs sin; "+armGCC+" main.c out/c/oddmath-libm.c -lm; qemu-aarch64 ./a.out")
}
