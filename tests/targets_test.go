package tests

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/oddmath/oddmath/core/fit"
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/store"
)

// These targets between them reach every branch of the printers.
func TestUnusualTargetsCompileAndAreRight(t *testing.T) {
	t.Parallel()
	targets := []string{
		"--format float16 --arith float32 --funcs exp2,log1p,sin,acos,lgamma,pow",
		"--format e4m3fnuz --saturate --funcs log,tanh",
	}
	if tier != "" {
		targets = append(targets, "--format bfloat16 --arith float32", "--format float16 --arith float32",
			"--format e3m6 --saturate",
			"--format bfloat16 --saturate", "--format e2m13", "--format e6m12",
			"--format e2m1 --degree 2 --funcs exp,log,tan,asin,erf,acosh,sqrt", "--format e5m2 --arith float32",
			"--format float16 --degree 2 --funcs exp,log,sinh,tan,atan,sqrt,softplus",
			"--format e3m4 --reduction none --funcs exp,log,sinh,atan,erf", "--funcs cbrt", "--format e2m1fn --funcs erf")
	}
	for _, flags := range targets {
		t.Run(flags, func(t *testing.T) {
			oneIn(t, 3)
			deepOnly(t, slices.Contains([]string{"--format e2m13", "--format e6m12", "--format bfloat16 --saturate"},
				flags))
			t.Parallel()
			dir := t.TempDir()
			contains(t, sh(t, dir,
				"emit --package target --prefix Target "+
					map[bool]string{false: "$SOME "}[strings.Contains(flags, "--funcs")]+flags+
					"; emit verify --inputs 262144 --cc 'cc -O2"+strict+"'"), "0 wrong results")
			sh(t, dir, "go mod init target; go vet ./out/go/...; go test ./out/go/...")
			if tier != "" {
				sh(t, dir, "clang-19 -O1 -c"+strict+"out/c/target.c out/c/test/selftest.c; staticcheck ./out/go/...")
			}
			if strings.Contains(flags, "--arith float32") {
				sh(t, dir, "! grep -rniE 'float64|double' out/go out/c")
			}
		})
	}
}

func TestTheWorkedExampleServesE2M1Too(t *testing.T) {
	t.Parallel()
	log := find(t, "ln")
	dir, inner := t.TempDir(), format.Format{ExpBits: 2, FracBits: 1}
	var want strings.Builder
	for x := range uint32(inner.Patterns()) {
		for _, m := range format.Modes() {
			fmt.Fprintln(&want, inner.Round(log.Odd(inner.Value(x), inner.Odd()), m))
		}
	}
	write(t, dir, map[string]string{"main.c": `#include <stdio.h>
#include "out/c/oddmath.h"
int main(void)
{
    for (unsigned i = 0; i < 16 * 5; i++)
        printf("%u\n", (unsigned)odd_log_bits(odd_format_make(2, 1), i / 5, (odd_mode)(i % 5)));
}
`})
	if got := sh(t, dir,
		"emit --format e2m2 --funcs ln --reduction none --degree 4 >&2; cc main.c out/c/oddmath.c; ./a.out"); got != want.String() {
		t.Errorf("got %q, want %q", got, &want)
	}
}

func TestBFloat16RoundsThroughFloat32WhereThatIsRight(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	contains(t, sh(t, dir, "emit --format bfloat16 --funcs sinh,cos; emit verify --thorough"), "0 wrong results")
	// This fit of cos has a result beside a tie, which a second rounding might take across.
	sh(t, dir, "grep -q 'single :=' out/go/oddmath/sinh.go && ! grep -q 'single :=' out/go/oddmath/cos.go")
}

func TestTheBFloat16LibraryIsSmall(t *testing.T) {
	deepOnly(t, true)
	needsTools(t) // for its time
	t.Parallel()
	bytes := func(s store.Store) int {
		var roots []*kernel.Node
		for _, f := range assemble(t, s).Functions {
			if f.Certifier() == funcs.BySweep {
				roots = append(roots, f.Roots()...)
			}
		}
		return kernel.TableBytes(roots...)
	}
	narrow := bytes(store.Store{Request: fit.NewRequest(format.BFloat16)})
	wide := bytes(store.Store{Request: fit.NewRequest(format.Float32)})
	if t.Logf("bfloat16 has %d table bytes, and float32 %d", narrow, wide); narrow > wide/4 {
		t.Fail()
	}
}

func TestSinglePrecisionCForCortexM4F(t *testing.T) {
	needsTools(t)
	t.Parallel()
	for name, functions := range map[string][]*funcs.Function{"float16": some(t), "bfloat16": some(t)} {
		dir := t.TempDir()
		// A function that is named cannot be left out.
		undefined := sh(t, dir, `emit >&2 --arith float32 --lang c --format `+name+" "+only(functions)+`
			arm-none-eabi-gcc -Os -mcpu=cortex-m4 -mthumb -mfpu=fpv4-sp-d16 -mfloat-abi=hard \
				-ffreestanding -Wdouble-promotion`+strict+`-c out/c/oddmath.c
			arm-none-eabi-nm -u oddmath.o`)
		if undefined != "" {
			t.Errorf("%s needs %s", name, undefined)
		}
		t.Log(name, sh(t, dir, "arm-none-eabi-size oddmath.o"))
	}
}

func TestThreeLibrariesLinkIntoOneProgram(t *testing.T) {
	needsTools(t) // for its time
	t.Parallel()
	dir := t.TempDir()
	write(t, dir, map[string]string{"main.c": `#include "oddmath.h"
#include "bf16.h"
#include "f16.h"
int main(void)
{
    const float e = odd_expf(1);
    return bf16_exp(bf16_from_double(1, BF16_TO_ZERO)) != odd_round(ODD_BFLOAT16, e, ODD_TO_NEAREST_EVEN) ||
           f16_to_float(f16_exp(0x3c00)) != 2.71875f || f16_exp_bits(F16_E5M2, 0x3c, F16_TO_ZERO) != 0x41;
}
`})
	sh(t, dir, `for name in bf16 f16; do emit --lang c --funcs exp,sin --format $name --package $name --prefix ${name}_ --out $name; done
		cc`+strict+`-I"$OUT/c" -Ibf16/c -If16/c main.c "$(library)" bf16/c/bf16.c f16/c/f16.c; ./a.out`)
}
