package tests

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/oddmath/oddmath/core/corpus"
	"github.com/oddmath/oddmath/core/fit"
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
)

// ofFloat64 are its functions of one result.
var ofFloat64 = slices.DeleteFunc(funcs.CatalogueFor(fit.NewRequest(format.Float64).Target),
	func(f *funcs.Function) bool { return f.Parts != nil })

// float64Script starts one in which $OUT, $FUNCTIONS and $PAIR_FUNCTIONS are those of float64.
var float64Script = fmt.Sprintf(`OUT=$OUT/float64 FUNCTIONS='%s' PAIR_FUNCTIONS='%s'; `, macro("FUNCTIONS", ofOneArgument(ofFloat64)),
	macro("PAIR_FUNCTIONS", slices.DeleteFunc(slices.Clone(ofFloat64), func(f *funcs.Function) bool { return f.Binary == nil })))

// No fit of float64 is stored, so this also fits and certifies every kernel again.
func TestFloat64IsFresh(t *testing.T) {
	t.Parallel()
	contains(t, sh(t, root, "emit --format float64 --check"), "out/float64 is up to date")
}

func TestTheFloat64OracleAgreesWithMPFR(t *testing.T) {
	needsTools(t)
	t.Parallel()
	sampleSize, random, dir := map[bool]int{false: 2000, true: 200_000}[tier == "deep"], rand.New(rand.NewPCG(3, 4)), t.TempDir()
	var text strings.Builder
	for _, f := range ofFloat64 {
		c, err := corpus.Read64(os.DirFS(filepath.Join(root, "out", "float64")), corpus.FileName(f.Name))
		must(t, err)
		for range sampleSize {
			c.Cases = append(c.Cases, corpus.Case64At(f.Oracle(), corpus.Sample64(random, c.Arguments)))
		}
		for _, one := range c.Cases {
			fields := fmt.Sprintf("%x", slices.Concat(one.Inputs[:c.Arguments], one.Results[:]))
			fmt.Fprintln(&text, f.Name, strings.Trim(fields, "[]"))
		}
	}
	write(t, dir, map[string]string{"cases": text.String()})
	contains(t, sh(t, dir, float64Script+`cc -O1 "$FUNCTIONS" "$PAIR_FUNCTIONS" "$ROOT/tests/testdata/mpfr64.c" -lmpfr -lm
		./a.out <cases`), fmt.Sprintf("0 faults in %d cases", strings.Count(text.String(), "\n")))
}

func TestFloat64InGoGivesTheSameBitsEverywhere(t *testing.T) {
	needsTools(t)
	t.Parallel()
	for _, p := range []struct{ env, runner, ran string }{
		{"GOAMD64=v3", "env", "scalar"},
		{`GOFLAGS="$GOFLAGS -tags=purego"`, "env", "scalar"},
		{"GOARCH=amd64", "qemu-x86_64 -cpu Haswell-v4", "avx2"},
		{"GOARCH=arm64", "qemu-aarch64", "neon"},
		{"GOARCH=386", "$ROOT/tests/testdata/run386", "scalar"},
		{"GOARCH=s390x", "qemu-s390x", "scalar"},
		{"GOOS=js GOARCH=wasm", "$(go env GOROOT)/lib/wasm/go_js_wasm_exec", "scalar"},
	} {
		t.Run(p.env+" "+p.runner, func(t *testing.T) {
			t.Parallel()
			contains(t, sh(t, root, fmt.Sprintf(`export %s; go test -vet=off -count=1 -v -exec "env -i PATH=$PATH %s" ./out/float64/...`,
				p.env, p.runner)), "--- PASS: TestCorpus", "pow: ran slice/"+p.ran)
		})
	}
}

// Each build runs the corpus in every direction, and the hazards. The programs around the library are built plainly.
func TestFloat64InCGivesTheSameBitsEverywhere(t *testing.T) {
	t.Parallel()
	const sanitizers = " -O1 -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all"
	const armClang = "clang-19 --target=aarch64-linux-gnu -static -Qunused-arguments"
	for _, p := range []struct {
		cc, link, runner string
		tier             string
	}{
		{"cc -O2" + strict, "cc", "", ""},
		{"gcc -O3 -march=native -ffp-contract=fast -flto" + strict, "gcc -O3 -flto", "", "deep"},
		{"clang-19 -O2 -ffp-contract=off" + strict, "cc", "", "deep"},
		{"clang-19 -O3 -march=native -funsafe-math-optimizations -fdenormal-fp-math=preserve-sign", "cc", "", "ci"},
		{"tcc -Wall -Werror", "tcc", "", "ci"},
		{armGCC + " -ffp-contract=fast" + strict, armGCC, "qemu-aarch64", "ci"},
		{"gcc -O0 -fsingle-precision-constant" + strict, "cc", "", "deep"},
		{"gcc -O2 -ffp-contract=off -masm=intel -DODD_NO_SIMD" + strict, "cc", "", "deep"},
		{"clang-19 -O3 -march=native -ffp-contract=fast -flto" + strict, "clang-19 -O3 -flto -fuse-ld=lld", "", "deep"},
		{"clang-19 -O2 -fno-honor-nans", "cc", "", "deep"},
		{"gcc" + sanitizers, "gcc" + sanitizers, "", "deep"},
		{armClang + " -O2 -funsafe-math-optimizations", armGCC, "qemu-aarch64", "deep"},
	} {
		t.Run(p.cc, func(t *testing.T) {
			if deepOnly(t, p.tier == "deep"); p.tier != "" {
				needsTools(t)
			}
			t.Parallel()
			contains(t, sh(t, t.TempDir(), float64Script+fmt.Sprintf(`%s -c "$OUT/c/oddmath64.c"
				%s "$OUT/c/test/selftest.c" oddmath64.o -lm; %s ./a.out "$OUT/corpus"
				%[2]s -I"$OUT/c" "$FUNCTIONS" "$PAIR_FUNCTIONS" "$ROOT/tests/testdata/hazards64.c" oddmath64.o -lm; %[3]s ./a.out`,
				p.cc, p.link, p.runner)), "0 faults in", "\n0 faults\n")
		})
	}
}

func TestFloat64NeedsNothingAndExportsOnlyItsPrefix(t *testing.T) {
	needsTools(t)
	t.Parallel()
	for _, cc := range []string{
		"cc -O0", "aarch64-linux-gnu-gcc -Os -ffreestanding",
		"clang-19 --target=aarch64-linux-gnu -Oz -ffreestanding",
	} {
		symbols := sh(t, t.TempDir(), cc+` -DODD_NO_SIMD -fno-stack-protector -c "$OUT/float64/c/oddmath64.c"; nm -gP oddmath64.o`)
		for line := range strings.Lines(symbols) {
			line = vectorName.ReplaceAllString(line, "")
			if (!strings.HasPrefix(line, "odd64_") || strings.Contains(line, " U")) && !strings.HasPrefix(line, "_GLOBAL_OFFSET_TABLE_") {
				t.Errorf("%s: %s", cc, line)
			}
		}
		contains(t, symbols, "odd64_exp T")
	}
}

func TestFloat64InstallsAndLinksBesideFloat32(t *testing.T) {
	needsTools(t)
	t.Parallel()
	dir := t.TempDir()
	write(t, dir, map[string]string{"main.cc": `#include "oddmath.h"
#include "oddmath64.h"
int main() { return odd_exp2f(3) != 8 || odd64_exp2_mode(3, ODD64_TO_ZERO) != 8; }
`})
	contains(t, sh(t, dir, `emit --format float64 --funcs exp2 --lang c; object=$(library); PATH=/usr/bin:/bin
		cmake -S out/float64/c -B build -DCMAKE_INSTALL_PREFIX="$PWD/prefix" -DCMAKE_INSTALL_LIBDIR=lib
		cmake --build build; ctest --test-dir build; cmake --install build
		g++ -Wall -Werror -I"$OUT/c" main.cc "$object" $(PKG_CONFIG_PATH=prefix/lib/pkgconfig pkg-config --cflags --libs oddmath64)
		./a.out`), "100% tests passed")
}

// A library of one function must lack every helper that it does not call.
func TestEachFloat64FunctionBuildsAlone(t *testing.T) {
	deepOnly(t, true)
	t.Parallel()
	for _, name := range []string{"hypot", "log2", "sincos", "atan2"} {
		sh(t, t.TempDir(), "emit --format float64 --funcs "+name+"; cc -O1"+strict+"-DODD_NO_SIMD -c out/float64/c/oddmath64.c; "+
			"clang-19 -fsyntax-only"+strict+"out/float64/c/oddmath64.c; go mod init user; go vet ./...")
	}
}

func TestFloat64UnderBochs(t *testing.T) {
	deepOnly(t, true)
	t.Parallel()
	// Bochs 2.7 wrongly refuses a gather whose index is in a register from 16 up. So C gets none of those, and the
	// assembly swaps such an index with Z0.
	dir, assembly := t.TempDir(), page(t, "out/float64/go/oddmath64/vector_amd64.s")
	const swap = "\tVPXORQ ${2}, Z0, Z0\n\tVPXORQ Z0, ${2}, ${2}\n\tVPXORQ ${2}, Z0, Z0\n"
	highIndex := regexp.MustCompile(`(\tVGATHERQPD .*\()(Z1[6-9]|Z[23]\d)(\*8\), K\d, Z[1-9].*\n)`)
	write(t, dir, map[string]string{"swapped": highIndex.ReplaceAllString(assembly, swap+"${1}Z0${3}"+swap)})
	contains(t, sh(t, dir, float64Script+`cp -r "$OUT" out; go mod init user; mv swapped out/go/oddmath64/vector_amd64.s
		CGO_ENABLED=0 go test -c -o out/go/oddmath64/test ./out/go/oddmath64
		cc -O2 $(seq -f -ffixed-xmm%g 16 31) -c out/c/oddmath64.c
		cc -static out/c/test/selftest.c oddmath64.o -lm -o selftest
		"$ROOT/tests/testdata/bochs/run" './selftest out/corpus; cd out/go/oddmath64; ./test -test.v'`),
		"\nran slice/avx512", "0 faults in", "pow: ran slice/avx512", "--- PASS: TestCorpus")
}
