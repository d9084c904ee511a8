package tests

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/tests/internal/emitted"
)

// These tests are of the float32 library that computes in float32.

const cortexM4F = "arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb -mfpu=fpv4-sp-d16 -mfloat-abi=hard"

var (
	inSingle = slices.DeleteFunc(slices.Clone(ofOneResult), func(f *funcs.Function) bool {
		return !f.Serves(funcs.Target{Format: format.Float32, Arith: kernel.F32})
	})
	pairsInSingle = slices.DeleteFunc(slices.Clone(inSingle), func(f *funcs.Function) bool { return f.Binary == nil })

	emitSingle sync.Once
)

// singleLibrary returns the folder of one whose package is single, and whose prefix is single_.
func singleLibrary(t *testing.T) string {
	dir := filepath.Join(scratch, "single")
	emitSingle.Do(func() {
		if log := sh(t, scratch, "emit --arith float32 --package single --prefix single_ --out single 2>&1"); strings.Contains(log, "fitted") ||
			strings.Contains(log, "up to date and") {
			t.Errorf("the stored fits do not serve; run emit --arith float32 --records core/record/float32-arith\n%s", log)
		}
	})
	return dir
}

// hardPairs returns those of every kind that the default library is checked on against MPFR.
func hardPairs(t *testing.T) string {
	seeded, crafted := 20_000, 1000
	if tier == "deep" {
		seeded, crafted = 3_000_000, 50_000
	}
	random := rand.New(rand.NewPCG(21, 22))
	pairs := slices.Concat(boundaryPairs(), seededPairs(random, seeded))
	for i, p := range exactPowers() {
		if i%16 == 0 || tier == "deep" {
			pairs = append(pairs, p)
		}
	}
	for _, f := range pairsInSingle {
		pairs = slices.Concat(pairs, searchedPairs(t, f.Name), craftedPairs(f, random, crafted),
			pairsNearLimits(emitted.Binaries[f.Name], random))
	}
	var data bytes.Buffer
	must(t, binary.Write(&data, binary.NativeEndian, pairs))
	return data.String()
}

// singleStride leaves one run of inputs in so many. The deep tier takes all 2^32.
func singleStride() int { return map[string]int{"": 8191, "ci": 4093, "deep": 1}[tier] }

func TestSinglePrecisionCGivesTheDefaultResults(t *testing.T) {
	t.Parallel()
	for name, cc := range map[string]string{"gcc": "cc -O2", "clang": "clang-19 -O2 -march=native -ffp-contract=fast", "tcc": "tcc"} {
		t.Run(name, func(t *testing.T) {
			stride := singleStride()
			if name != "gcc" {
				needsTools(t)
				deepOnly(t, name == "tcc")
				stride = 4099
			}
			t.Parallel()
			dir := t.TempDir()
			write(t, dir, map[string]string{"pairs": hardPairs(t)})
			contains(t, sh(t, dir, fmt.Sprintf(`%s -c %s/c/single.c -o library.o
				cc -O2 -frounding-math -I"$OUT/c" -I%[2]s/c '%s' '%s' "$ROOT/tests/testdata/single.c" library.o "$(library)" -lm
				./a.out %d <pairs`, cc+strict, singleLibrary(t), macro("FUNCTIONS", ofOneArgument(inSingle)),
				macro("PAIR_FUNCTIONS", pairsInSingle), stride)), "0 faults")
		})
	}
}

func TestSinglePrecisionGoGivesTheDefaultResults(t *testing.T) {
	t.Parallel()
	dir, calls := t.TempDir(), ""
	for _, f := range inSingle {
		call := "unary(%q, single.@Slice, oddmath.@Slice, single.@Mode, oddmath.@Mode)\n"
		if f.Binary != nil {
			call = "pair(%q, single.@, single.@Mode, oddmath.@Mode)\n"
		}
		calls += fmt.Sprintf(strings.ReplaceAll(call, "@", f.GoName), f.Name)
	}
	write(t, dir, map[string]string{
		"pairs": hardPairs(t), "go.mod": "module user\n\ngo 1.22\n", "main.go": page(t, "tests/testdata/single.go.txt"),
		"all.go": "package main\n\nimport (\"user/oddmath\"; \"user/single\")\n\nfunc checkAll() {\n" + calls + "}\n",
	})
	got := sh(t, dir, fmt.Sprintf(`cp -r "$OUT/go/oddmath" %s/go/single .; go vet ./single; go run . %d <pairs
		sed 's|//.*||' $(ls single/*.go | grep -v _test) | grep -i float64 || true`, singleLibrary(t), singleStride()))
	if got != "0 faults\n" {
		t.Errorf("want no fault and no float64, and got:\n%s", got)
	}
}

// The Go package runs its corpus where products are fused, and so does the C library, which then also has a fused multiply-add.
func TestSinglePrecisionOnArm64(t *testing.T) {
	needsTools(t)
	t.Parallel()
	contains(t, sh(t, t.TempDir(), `cp -r `+singleLibrary(t)+`/* .; printf 'module user\ngo 1.22\n' >go.mod
		GOARCH=arm64 go test -v -exec qemu-aarch64 ./go/single; `+armGCC+` c/single.c c/test/selftest.c; qemu-aarch64 ./a.out corpus`),
		"--- PASS: TestCorpus", "--- PASS: ExampleExp", "\n0 faults")
}

func TestSinglePrecisionOnACortexM4F(t *testing.T) {
	needsTools(t)
	t.Parallel()
	dir := t.TempDir()
	write(t, dir, map[string]string{"four.c": `#include "single.h"
volatile float x;
void _start(void) { x = single_expf(x) + single_logf(x) + single_sinf(x) + single_cosf(x); }
`})
	sh(t, dir, "ln -s "+singleLibrary(t)+"/* .")
	// The first build fuses products, and the second, in ISO C, does not.
	for _, flags := range []string{"-O2", "-Os -Wdouble-promotion" + strict} {
		cc := cortexM4F + " -ffunction-sections -fdata-sections -Wl,--gc-sections -nostartfiles -Ic "
		if undefined := sh(t, dir, cc+flags+" -c c/single.c; arm-none-eabi-nm -u single.o"); undefined != "" {
			t.Errorf("with %s it needs %s", flags, undefined)
		}
		contains(t, sh(t, dir, cc+`-O1 single.o c/test/selftest.c "$ROOT/tests/testdata/newlib.c"; qemu-arm a.out corpus`), "0 faults")
		size, err := strconv.Atoi(strings.Fields(sh(t, dir, cc+"-Os single.o four.c; arm-none-eabi-size a.out"))[6])
		if must(t, err); size > 12<<10 {
			t.Errorf("with %s, four functions take %d bytes", flags, size)
		}
	}
	needed := sh(t, dir, cortexM4F+" -Os"+strict+"-c c/single-libm.c; arm-none-eabi-nm -u single-libm.o")
	if regexp.MustCompile(`__aeabi_(d|f2d)`).MatchString(needed) {
		t.Errorf("the drop-in needs %s", needed)
	}
}

func TestTheSinglePrecisionDropIn(t *testing.T) {
	needsTools(t)
	t.Parallel()
	dir := t.TempDir()
	write(t, dir, map[string]string{"cases": libmCases(t, inSingle)})
	contains(t, sh(t, dir, fmt.Sprintf(`cc -O2 %s -c %s/c/single-libm.c
		cc -O1 -w -fno-builtin -frounding-math '%s' '%s' "$ROOT/tests/testdata/libm.c" single-libm.o -lmpfr -lgmp -lm; ./a.out <cases`,
		strict, singleLibrary(t), macro("FUNCTIONS", ofOneArgument(inSingle)), macro("PAIR_FUNCTIONS", pairsInSingle))),
		"0 faults; every flag was expected: 1")
}

func TestATableLimitInSinglePrecision(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	_, refusal, err := try(t, dir, "emit --arith float32 --funcs log --max-table-bytes 100")
	if contains(t, refusal, "its tables take at least 1056 bytes, and 1632 at full speed"); err == nil {
		t.Error("a limit that cannot be met is not refused")
	}
	deepOnly(t, true) // a function of one argument is swept again
	contains(t, sh(t, dir, `emit --arith float32 --funcs log,atan2 --max-table-bytes 1100; emit verify --inputs 2^20; cat out/c/oddmath.c`),
		"odd_logs_of_points16_over4[16]", "odd_arcs_of_slopes64[64]", "log: 0 wrong", "atan2: 0 wrong")
}
