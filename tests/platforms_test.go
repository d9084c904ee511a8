package tests

import (
	"fmt"
	"testing"
)

// sample is the size of each platform's sweep. Every entry point runs on it, in every mode.
const sample = " --inputs 32768"

func TestGoGivesTheSameBitsEverywhere(t *testing.T) {
	needsTools(t)
	for _, p := range []struct{ env, runner, checked string }{
		{"GOAMD64=v1", "env", "Go: checked scalar"},
		{"GOAMD64=v3", "env", "Go: checked scalar"},
		{"GOFLAGS=-tags=purego", "env", "Go: checked scalar; could not run avx512, avx2"},
		{"GOFLAGS=-tags=tinygo", "env", "Go: checked scalar; could not run avx512, avx2"},
		{"GOARCH=amd64", "qemu-x86_64 -cpu Haswell-v4", "Go: checked scalar, avx2; could not run avx512"},
		{"GOARCH=amd64", "qemu-x86_64 -cpu max,-xsave", "Go: checked scalar; could not run avx512, avx2"},
		{"GOARCH=arm64", "qemu-aarch64", "Go: checked scalar"},
		{"GOARCH=386", "GODEBUG=asyncpreemptoff=1 qemu-i386", "Go: checked scalar"}, // qemu-i386 mishandles Go's signals
		{"GOARCH=riscv64", "qemu-riscv64", "Go: checked scalar"},
		{"GOARCH=s390x", "qemu-s390x", "Go: checked scalar"},
		{"GOOS=js GOARCH=wasm", "$(go env GOROOT)/lib/wasm/go_js_wasm_exec", "Go: checked scalar"},
	} {
		t.Run(p.env+" "+p.runner, func(t *testing.T) {
			t.Parallel()
			// Go's wasm runner passes the environment on, and has little room for it.
			runner := fmt.Sprintf(`"env -i PATH=$PATH %s"`, p.runner)
			contains(t, sh(t, root, fmt.Sprintf("export %s; go test -count=1 -v -exec %s ./out/go/oddmath; emit verify --lang go --runner %[2]s", p.env, runner)+sample),
				"--- PASS: TestCorpus", p.checked)
		})
	}
}

func TestCGivesTheSameBitsEverywhere(t *testing.T) {
	needsTools(t)
	type platform struct{ cc, runner, checked string }
	const sanitizers = " -O1 -g -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all"
	platforms := []platform{
		{"tcc -Wall -Werror", "env", "C: checked scalar; could not run"},
		{"gcc -O2 -DODD_NO_SIMD" + strict, "env", "C: checked scalar; could not run"},
		{"gcc -O2 -DODD_MAX_ISA=ODD_ISA_AVX2", "qemu-x86_64 -cpu max,-xsave", "C: checked scalar; could not run"},
		{"gcc" + sanitizers, "env", "C: checked"},
		{"clang-19" + sanitizers, "env", "C: checked"},
		{"aarch64-linux-gnu-gcc -O2 -static -ffp-contract=fast" + strict, "qemu-aarch64", "C: checked scalar, neon"},
		{"clang-19 --target=aarch64-linux-gnu -O2 -static" + strict, "qemu-aarch64", "C: checked scalar, neon"},
	}
	for _, compiler := range []string{"gcc", "clang-19"} {
		for _, level := range []string{" -O0", " -O2", " -O3"} {
			for _, contraction := range []string{" -ffp-contract=off", " -march=native -ffp-contract=fast"} {
				platforms = append(platforms, platform{compiler + level + contraction + strict, "env", "C: checked"})
			}
		}
	}
	for _, p := range platforms {
		t.Run(p.cc, func(t *testing.T) {
			t.Parallel()
			contains(t, sh(t, t.TempDir(), fmt.Sprintf(`%s "$OUT/c/oddmath.c" "$OUT/c/test/selftest.c" -o selftest; %s ./selftest "$OUT/corpus"
				emit verify --out "$OUT" --lang c --cc '%[1]s' --runner '%[2]s'`, p.cc, p.runner)+sample), "0 faults in", p.checked)
		})
	}
}

// The generator's own arithmetic must not depend on fused products, or its records would look stale.
func TestTheGeneratorGivesTheSameBytesOnArm(t *testing.T) {
	needsTools(t)
	t.Parallel()
	sh(t, root, "CGO_ENABLED=0 GOARCH=arm64 go run -exec 'timeout 120 qemu-aarch64' ./cmd/emit --check")
}

func TestNEONKernels(t *testing.T) {
	needsTools(t)
	t.Parallel()
	const cc = "aarch64-linux-gnu-gcc -O2 -static"
	dir := t.TempDir()
	contains(t, sh(t, dir, cc+` -I"$OUT/c" "$ROOT/tests/testdata/hazards.c" -lm; qemu-aarch64 ./a.out`), "0 faults")
	for _, name := range []string{"float16", "bfloat16", "e6m9"} {
		contains(t, sh(t, dir, "emit --lang c --format "+name+"; emit verify --inputs 16384 --runner qemu-aarch64 --cc '"+cc+strict+"'"), "checked scalar, neon")
	}
}

func TestTheHeaderSuitsCPlusPlus(t *testing.T) {
	needsTools(t)
	dir := t.TempDir()
	write(t, dir, map[string]string{"main.cc": `#include "oddmath.h"
static const odd_format half = ODD_FLOAT16;
int main() { return odd_exp2_bits(half, 0x4000, ODD_TO_ZERO) != 0x4400; }
`})
	sh(t, dir, `cc -c "$OUT/c/oddmath.c"; g++ -std=c++11 -pedantic -Wall -Wextra -Werror -I"$OUT/c" main.cc oddmath.o; ./a.out`)
}

func TestX87IsRefused(t *testing.T) {
	needsTools(t)
	for _, flag := range []string{"-m32", "-mfpmath=387"} {
		_, stderr, _ := try(t, t.TempDir(), `gcc -ffreestanding -DODD_NO_SIMD -c "$OUT/c/oddmath.c" `+flag)
		contains(t, stderr, "#error", flag, "-mfpmath=sse")
	}
	sh(t, t.TempDir(), `gcc -ffreestanding -m32 -msse2 -mfpmath=sse -c "$OUT/c/oddmath.c"`)
}
