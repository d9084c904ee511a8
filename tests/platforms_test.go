package tests

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sys/cpu"
)

// sample is the size of each platform's sweep. Every entry point runs on it, in every mode.
const sample = " --inputs 32768"

// hostKernels are those that this machine can run, as "emit verify" lists them, by a detection that
// is not the library's own.
var hostKernels = func() string {
	switch x := cpu.X86; {
	case runtime.GOARCH == "arm64":
		return "scalar, neon"
	case x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512VL:
		return "scalar, avx512, avx2"
	case x.HasAVX2 && x.HasFMA:
		return "scalar, avx2"
	}
	return "scalar;"
}()

func TestGoGivesTheSameBitsEverywhere(t *testing.T) {
	needsTools(t)
	t.Parallel()
	for _, p := range []struct{ env, runner, checked string }{
		{"GOAMD64=v1", "env", "Go: checked " + hostKernels},
		{"GOAMD64=v3", "env", "Go: checked " + hostKernels},
		{`GOFLAGS="$GOFLAGS -tags=purego"`, "env", "Go: checked scalar; could not run avx512, avx2"},
		{`GOFLAGS="$GOFLAGS -tags=tinygo"`, "env", "Go: checked scalar; could not run avx512, avx2"},
		{"GOARCH=amd64", "qemu-x86_64 -cpu Haswell-v4", "Go: checked scalar, avx2; could not run avx512"},
		{"GOARCH=amd64", "qemu-x86_64 -cpu max,-xsave", "Go: checked scalar; could not run avx512, avx2"},
		{"GOARCH=arm64", "qemu-aarch64", "Go: checked scalar, neon;"},
		{"GOARCH=386", "$ROOT/tests/testdata/run386", "Go: checked scalar;"},
		{"GOARCH=arm GOARM=7", "qemu-arm", "Go: checked scalar;"},
		{"GOARCH=mips", "qemu-mips", "Go: checked scalar;"},
		{"GOARCH=riscv64", "qemu-riscv64", "Go: checked scalar;"},
		{"GOARCH=s390x", "qemu-s390x", "Go: checked scalar;"},
		{"GOOS=js GOARCH=wasm", "$(go env GOROOT)/lib/wasm/go_js_wasm_exec", "Go: checked scalar;"},
	} {
		t.Run(p.env+" "+p.runner, func(t *testing.T) {
			deepOnly(t, slices.Contains([]string{"qemu-arm", "qemu-riscv64", "qemu-mips", "qemu-x86_64 -cpu Haswell-v4"}, p.runner) ||
				strings.Contains(p.env, "tinygo"))
			t.Parallel()
			// Go's wasm runner passes the environment on, and has little room for it.
			runner := fmt.Sprintf(`"env -i PATH=$PATH %s"`, p.runner)
			contains(t, sh(t, root, fmt.Sprintf("export %s; go test -vet=off -count=1 -v -exec %s ./out/go/oddmath; "+
				"emit verify $SOME --lang go --runner %[2]s", p.env, runner)+sample),
				"--- PASS: TestCorpus", p.checked)
		})
	}
}

// checkC compiles a library once, and runs the corpus and the sample on it. The programs around it
// are compiled with link.
func checkC(t *testing.T, dir, emitFlags, cc, link, runner string) string {
	write(t, dir, map[string]string{"link": withObject})
	return sh(t, dir, "emit --lang c "+emitFlags+fmt.Sprintf(`; %s -c out/c/oddmath.c
		%s out/c/test/selftest.c oddmath.o -o selftest; %s ./selftest out/corpus
		emit verify --cc 'sh link oddmath.o %[2]s' --runner '%[3]s'`, cc, link, runner)+sample)
}

func TestCGivesTheSameBitsEverywhere(t *testing.T) {
	needsTools(t)
	t.Parallel()
	type platform struct{ cc, runner, checked string }
	const sanitizers = " -O1 -g -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all"
	platforms := []platform{
		{"tcc -Wall -Werror", "env", "C: checked scalar; could not run"},
		{"gcc -O2 -DODD_NO_SIMD" + strict, "env", "C: checked scalar; could not run"},
		{"gcc -O2 -DODD_MAX_ISA=ODD_ISA_AVX2", "qemu-x86_64 -cpu max,-xsave", "C: checked scalar; could not run"},
		{"gcc -O2 -flto" + strict, "env", "C: checked " + hostKernels},
		{"clang-19 -O2 -flto -fuse-ld=lld -Qunused-arguments" + strict, "env", "C: checked " + hostKernels},
		{"gcc -O2", "qemu-x86_64 -cpu Haswell-v4", "C: checked scalar, avx2;"},
		{"gcc" + sanitizers, "env", "C: checked " + hostKernels},
		{"clang-19" + sanitizers, "env", "C: checked " + hostKernels},
		{"aarch64-linux-gnu-gcc -O2 -static -ffp-contract=fast" + strict, "qemu-aarch64", "C: checked scalar, neon"},
		{"clang-19 --target=aarch64-linux-gnu -O2 -static -Qunused-arguments" + strict, "qemu-aarch64",
			"C: checked scalar, neon"},
	}
	for _, compiler := range []string{"gcc", "clang-19"} {
		for _, level := range []string{" -O0", " -O2", " -O3"} {
			for _, contraction := range []string{" -ffp-contract=off", " -march=native -ffp-contract=fast"} {
				// CI has gcc at -O0 without contraction, and both at -O3 with it.
				if fuses := strings.Contains(contraction, "fast"); tier == "deep" || level == " -O3" && fuses ||
					level == " -O0" && !fuses && compiler == "gcc" {
					platforms = append(platforms, platform{
						compiler + level + contraction + strict, "env", "C: checked " + hostKernels,
					})
				}
			}
		}
	}
	for _, p := range platforms {
		t.Run(p.cc, func(t *testing.T) {
			deepOnly(t, strings.HasPrefix(p.cc, "gcc"+sanitizers) || strings.HasPrefix(p.cc, "clang-19 -O2 -flto") ||
				strings.Contains(p.runner, "Haswell"))
			t.Parallel()
			functions := "$SOME"
			if strings.HasPrefix(p.cc, "tcc") {
				functions = ""
			}
			contains(t, checkC(t, t.TempDir(), functions, p.cc, p.cc, p.runner), "0 faults in", p.checked)
		})
	}
}

func TestBigEndianAArch64(t *testing.T) {
	deepOnly(t, true)
	t.Parallel()
	// The harness links with -lm, which an empty archive satisfies.
	const verify = `ar rc libm.a; emit verify --lang c --runner qemu-aarch64_be --inputs 32768 --cc \
		"aarch64-linux-gnu-gcc -O2 -mbig-endian -static -nostdlib -ffreestanding -L. \
			-I$ROOT/tests/testdata/bare $ROOT/tests/testdata/bare/runtime.c"`
	for _, flags := range []string{"$SOME", "--format float16 --funcs exp,log,sincos,pow",
		"--format bfloat16 --funcs exp,log,sin"} {
		contains(t, sh(t, t.TempDir(), "emit --lang c "+flags+"; "+verify), "0 wrong results", "C: checked scalar, neon;")
	}
}

func TestMinGWUnderWine(t *testing.T) {
	deepOnly(t, true)
	t.Parallel()
	const wine = `export WINEPREFIX=$PWD/wine WINEDEBUG=-all; trap 'wineserver -k || true' EXIT; mkdir -p wine
		wineserver -p; wine wineboot >/dev/null 2>&1; `
	dir := t.TempDir()
	for flags, checked := range map[string]string{"-O2": "scalar;",
		"-O1 -Wa,-muse-unaligned-vector-move -DODD_UNALIGNED_MOVES": hostKernels} {
		contains(t, sh(t, dir, wine+`cc='x86_64-w64-mingw32-gcc `+flags+strict+`'; emit --lang c --funcs exp,log,sincos,asin,erf,tgamma,pow
			$cc out/c/oddmath.c out/c/test/selftest.c; wine a.exe out/corpus
			emit verify --cc "$cc" --runner wine`+sample), "0 faults in", "C: checked "+checked)
	}
	contains(t, sh(t, dir, `emit --funcs exp --lang c; PATH=/usr/bin:/bin
		cmake -S out/c -B build -DCMAKE_SYSTEM_NAME=Windows -DCMAKE_C_COMPILER=x86_64-w64-mingw32-gcc
		cmake --build build --verbose`), "-DODD_UNALIGNED_MOVES")
	checkTheDropInOnWindows(t, dir, wine)
}

// The other tests run the AVX-512 kernels only on a machine that has the instructions.
// float16 is left out, since Bochs 2.7's VCVTPS2PH rounds a tie away from zero.
func TestAVX512UnderBochs(t *testing.T) {
	deepOnly(t, true)
	t.Parallel()
	const build = `; cp "$ROOT/tests/testdata/bochs/sample_test.go.txt" out/go/oddmath/sample_test.go
		go mod init user; CGO_ENABLED=0 go test -c -o out/go/oddmath/test ./out/go/oddmath
		cc -O2 -c out/c/oddmath.c; cc -static out/c/test/selftest.c oddmath.o -o selftest
		cc -static -Iout/c widest.c oddmath.o -o widest; `
	const guest = "./widest; ./selftest out/corpus; (cd out/go/oddmath; ./test -test.v);"
	const defined = `--defines "$ROOT/` + definedFile + `" `
	for name, more := range map[string]struct{ flags, build, guest string }{
		"float32": {
			build: `cc -O2 -static -Iout/c "$FUNCTIONS" "$PAIR_FUNCTIONS" "$ROOT/tests/testdata/hazards.c" -lm -o hazards; `,
			guest: "./hazards",
		},
		"bfloat16": {flags: "--format bfloat16"}, "e6m9": {flags: "--format e6m9"}, "e4m3fn": {flags: "--format e4m3fn"},
		"definitions in bfloat16": {flags: defined + "--format bfloat16"},
		"a definition in float32": {flags: defined + "--funcs elu"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			write(t, dir, map[string]string{
				"widest.c": "#include \"oddmath.h\"\nint main(void) { return odd_active_isa() != ODD_ISA_AVX512; }\n",
			})
			contains(t, sh(t, dir,
				"emit "+more.flags+build+more.build+`"$ROOT/tests/testdata/bochs/run" '`+guest+more.guest+"'"),
				"0 faults in", "--- PASS: TestCorpus", "--- PASS: TestSample")
		})
	}
}

func TestNEONKernels(t *testing.T) {
	needsTools(t)
	t.Parallel()
	contains(t, sh(t, t.TempDir(),
		armGCC+` -O1 -fwhole-program -I"$OUT/c" "$SOME_FUNCTIONS" "$PAIR_FUNCTIONS" "$ROOT/tests/testdata/hazards.c" -lm
		qemu-aarch64 ./a.out`), "0 faults")
	for _, name := range []string{"float16", "bfloat16", "e6m9"} {
		t.Run(name, func(t *testing.T) {
			oneIn(t, 3)
			dir := t.TempDir()
			contains(t, sh(t, dir, "emit $SOME --format "+name+
				"; GOARCH=arm64 emit verify --inputs 16384 --runner qemu-aarch64 --cc '"+armGCC+strict+"'"),
				"Go: checked scalar, neon", "C: checked scalar, neon")
			// Each word of Go's assembly is what another assembler makes of the comment beside it.
			sh(t, dir, `sed -n 's/.*WORD $0x\(.*\) \/\/ .*/.inst 0x\1/p' out/go/oddmath/*.s "$OUT"/go/oddmath/*.s >words.s; test -s words.s
				sed -n 's/.*WORD .* \/\/ //p' out/go/oddmath/*.s "$OUT"/go/oddmath/*.s >text.s
				for name in words text; do aarch64-linux-gnu-as $name.s -o $name.o; done; cmp words.o text.o`)
		})
	}
}

// Bits above a format's width must not matter, and a table's size decides the instructions.
func TestByteShuffles(t *testing.T) {
	t.Parallel()
	platforms := map[string]string{"emit verify --cc 'cc -O2" + strict + "'; cc": "./a.out"}
	if tier != "" {
		platforms["GOARCH=arm64 emit verify --runner qemu-aarch64 --cc '"+armGCC+strict+"'; "+
			armGCC] = "qemu-aarch64 ./a.out; GOARCH=arm64 go run -exec qemu-aarch64 ."
	}
	for _, name := range []string{"e2m1fn", "e2m2", "e3m2fn", "e3m3", "e4m3fn"} {
		t.Run(name, func(t *testing.T) {
			oneIn(t, 2)
			t.Parallel()
			dir := t.TempDir()
			write(t, dir, map[string]string{"main.go": page(t, "tests/testdata/shuffle.go.txt")})
			sh(t, dir, "emit --funcs sin --format "+name+
				"; go mod init user; go vet ./...; GOARCH=arm64 go vet ./...; go run .")
			for build, run := range platforms {
				contains(t, sh(t, dir, build+` -Iout/c "$ROOT/tests/testdata/shuffle.c" out/c/oddmath.c; `+run),
					"0 wrong results")
			}
		})
	}
}

func TestTheHeaderSuitsCPlusPlus(t *testing.T) {
	needsTools(t)
	t.Parallel()
	dir := t.TempDir()
	write(t, dir, map[string]string{"main.cc": `#include "oddmath.h"
static const odd_format half = ODD_FLOAT16;
int main() { return odd_exp2_bits(half, 0x4000, ODD_TO_ZERO) != 0x4400; }
`})
	sh(t, dir, `g++ -std=c++11 -pedantic -Wall -Wextra -Werror -I"$OUT/c" main.cc "$(library)"; ./a.out`)
}
