package tests

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/out/go/oddmath"
)

// nativeLibrary is a C library whose elements are a C type.
type nativeLibrary struct {
	format               format.Format
	name, prefix, suffix string
}

var nativeLibraries = []nativeLibrary{{format.Float32, "oddmath", "odd_", "f"}, {format.Float64, "oddmath64", "odd64_", ""}}

// vectorName matches what the vector function ABI puts before a function's name.
var vectorName = regexp.MustCompile(`^_ZGV[b-en]N\d+v+_`)

// vectorWidth is a set of gcc's flags, and the start of the vector names that a loop then calls.
type vectorWidth struct{ flags, names string }

// x86Widths are those that this machine has. They are found before any test can limit the instruction set.
var x86Widths = []vectorWidth{
	{"", "_ZGVb"}, {"-mavx -mprefer-vector-width=256", "_ZGVc"}, {"-mavx2", "_ZGVd"}, {"-mavx512f -mprefer-vector-width=512", "_ZGVe"},
}[:map[oddmath.ISA]int{oddmath.Scalar: 1, oddmath.AVX2: 3, oddmath.AVX512: 4}[oddmath.ActiveISA()]]

// checkLoops builds testdata/vectorised.c against a drop-in, and with ODD_VECTORIZE against the main library. It links each
// build of those that is in a folder of dir/builds.
func (l nativeLibrary) checkLoops(t *testing.T, dir, gcc, runner string, width vectorWidth, functions []*funcs.Function, stride int) {
	isBinary := func(f *funcs.Function) bool { return f.Binary != nil }
	build := func(flags, object, prefix string, functions []*funcs.Function) {
		if l.format == format.Float64 {
			flags += " -DDOUBLE"
		}
		name := strings.Trim(prefix+"##x##"+l.suffix, "#")
		pairs := slices.DeleteFunc(slices.Clone(functions), func(f *funcs.Function) bool { return !isBinary(f) })
		out := sh(t, dir, fmt.Sprintf(`%[1]s %s %s -fno-builtin -Ic '-DNAME(x)=%s' '%s' '%s' -c "$ROOT/tests/testdata/vectorised.c"
			nm -u vectorised.o; for build in builds/*; do %[1]s %[2]s vectorised.o $build/%[7]s -lm; %s ./a.out %d; done`,
			gcc, flags, width.flags, name, macro("FUNCTIONS", ofOneArgument(functions)), macro("PAIR_FUNCTIONS", pairs),
			object, runner, stride))
		contains(t, out, "\n0 faults")
		if calls := strings.Count(out, width.names); calls < len(functions) {
			t.Errorf("with %s, only %d of %d loops call a name that starts with %s", flags, calls, len(functions), width.names)
		}
	}
	standard := slices.DeleteFunc(slices.Clone(functions), func(f *funcs.Function) bool { return f.Standard == funcs.NotInC || f.HasSign() })
	if runner == "" {
		build("-Ofast -fopenmp-simd -DSINCOS", l.name+"-libm.o", "", standard)
	} else {
		build("-Ofast", l.name+"-libm.o", "", standard)
	}
	build(fmt.Sprintf(`-O3 -DODD_VECTORIZE '-DHEADER="%s.h"'`, l.name), l.name+".o", l.prefix, functions)
}

func (l nativeLibrary) served(functions []*funcs.Function) []*funcs.Function {
	return slices.DeleteFunc(slices.Clone(functions), func(f *funcs.Function) bool {
		return !f.Serves(funcs.Target{Format: l.format, Arith: kernel.F64})
	})
}

func TestVectorNames(t *testing.T) {
	t.Parallel()
	needsTools(t)
	for _, l := range nativeLibraries {
		t.Run(l.name, func(t *testing.T) {
			deepOnly(t, l.format == format.Float64) // whose drop-in still meets checkPlainLoop
			t.Parallel()
			dir, functions := t.TempDir(), l.served(ofOneResult)
			if tier != "deep" { // a kernel in two words, one in wide lanes, one of two arguments, and the parts of sincos
				functions = []*funcs.Function{find(t, "exp"), find(t, "sin"), find(t, "cos"), find(t, "hypot")}
			}
			sh(t, dir, fmt.Sprintf("emit --format %v --lang c --out . %s", l.format, only(functions)))
			compile := func(compilers ...string) {
				sh(t, dir, "rm -rf builds")
				for i, cc := range compilers {
					sh(t, dir, fmt.Sprintf("mkdir -p builds/%d; cd builds/%[1]d; %s -DODD_VECTORIZE -c ../../c/*.c", i, cc+strict))
				}
			}
			compile([]string{"gcc -O2", "clang-19 -O1 -fPIC", "clang-19 -DODD_NO_SIMD"}[:map[bool]int{false: 2, true: 3}[tier == "deep"]]...)
			for _, width := range x86Widths {
				l.checkLoops(t, dir, "gcc", "", width, functions, 40009)
			}
			compile("aarch64-linux-gnu-gcc -O2")
			l.checkLoops(t, dir, "aarch64-linux-gnu-gcc -static", "qemu-aarch64", vectorWidth{"", "_ZGVn"}, functions, 200003)
		})
	}
}

// The kernels were proved without flush-to-zero, which -Ofast turns on.
func TestVectorNamesOnEveryInput(t *testing.T) {
	t.Parallel()
	deepOnly(t, true)
	dir, l := t.TempDir(), nativeLibraries[0]
	sh(t, dir, `ln -s "$OUT/c" c; mkdir -p builds/gcc; cd builds/gcc; gcc -O2 -c ../../c/*.c`)
	for _, width := range x86Widths[min(2, len(x86Widths)-1):] {
		l.checkLoops(t, dir, "gcc", "", width, slices.DeleteFunc(slices.Clone(unary), func(f *funcs.Function) bool {
			return !slices.Contains(f.For(funcs.Target{Format: l.format, Arith: kernel.F64}).Variants(), funcs.TwoWordAVX2)
		}), 1)
	}
}

// checkPlainLoop takes a directory with a shared drop-in, and sees that libmvec gets no call from a program that knows
// nothing of either.
func (l nativeLibrary) checkPlainLoop(t *testing.T, dir string) {
	library := "$PWD/build/lib" + l.name + "-libm.so"
	ours := strings.Fields(sh(t, dir, "nm -Dj --defined-only "+library))
	for name := range strings.FieldsSeq(sh(t, dir, `nm -Dj --defined-only --without-symbol-versions "$(cc -print-file-name=libmvec.so.1)"`)) {
		isFloat := strings.HasSuffix(name, "f") && !strings.HasSuffix(name, "_erf")
		if strings.HasPrefix(name, "_ZGV") && isFloat == (l.suffix == "f") && !slices.Contains(ours, name) {
			t.Errorf("the library lacks %s", name)
		}
	}
	write(t, dir, map[string]string{"loop.c": `#include <math.h>
#include <stdio.h>
int main(void) {
	static REAL x[4096], y[4096];
	REAL (*volatile scalar)(REAL) = EXP;
	int wrong = 0;
	for (int i = 0; i < 4096; i++) x[i] = i * 0.01f - 20;
	for (int i = 0; i < 4096; i++) y[i] = EXP(x[i]);
	for (int i = 0; i < 4096; i++) wrong += y[i] != scalar(x[i]);
	puts(wrong ? "differs" : "agrees");
}
`})
	cc := fmt.Sprintf("gcc -Ofast -DREAL=%s -DEXP=exp%s loop.c -o loop ", map[string]string{"f": "float", "": "double"}[l.suffix], l.suffix)
	contains(t, sh(t, dir, cc+"-lm; ./loop; LD_PRELOAD="+library+" ./loop; "+cc+library+" -lm; LD_LIBRARY_PATH=build ./loop"),
		"differs\nagrees\nagrees\n")
}

func TestVectorNamesUnderBochs(t *testing.T) {
	deepOnly(t, true)
	t.Parallel()
	dir, functions := t.TempDir(), []*funcs.Function{find(t, "exp"), find(t, "sin"), find(t, "cos"), find(t, "hypot")}
	sh(t, dir, "emit --lang c --out . "+only(functions)+`
		gcc -Ofast -fopenmp-simd -DSINCOS -mavx512f -mprefer-vector-width=512 -fno-builtin '-DNAME(x)=x##f' \
			'-DFUNCTIONS=F(exp)F(sin)F(cos)' '-DPAIR_FUNCTIONS=F(hypot)' -c "$ROOT/tests/testdata/vectorised.c"
		for cc in gcc clang-19; do $cc -O2 -c c/oddmath-libm.c; gcc -Ofast -static vectorised.o oddmath-libm.o -lm -o with-$cc; done`)
	contains(t, sh(t, dir, `nm -u vectorised.o; "$ROOT/tests/testdata/bochs/run" './with-gcc 200003; ./with-clang-19 200003'`),
		"_ZGVeN16vvv_sincosf", "0 faults")
}
