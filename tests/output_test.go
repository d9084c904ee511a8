package tests

import (
	"regexp"
	"strings"
	"testing"

	"github.com/oddmath/oddmath/core/funcs"
)

func TestOutIsFresh(t *testing.T) { sh(t, root, "emit --check") }

// The Go package runs the corpus in its own tests.
func TestTheCorpusInC(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	contains(t, sh(t, dir,
		`cc -O2`+strict+`"$(library)" "$OUT/c/test/selftest.c" -o selftest; ./selftest "$OUT/corpus"`), "0 faults in")

	// A Windows checkout reads as the clean one, and damage does not pass.
	contains(t, sh(t, dir,
		`cp -r "$OUT/corpus" .; { printf '\357\273\277'; awk '{printf "%s\r\n", $0}' "$OUT/corpus/exp.txt"; } >corpus/exp.txt
			./selftest corpus`), "0 faults in")
	for edit, message := range map[string]string{
		`$d`: "damaged or missing", `s/^oddmath-corpus 1/oddmath-corpus 2/`: "version",
		`s/^3f800000 /3f800001 /`: "of 3f800001 gives",
	} {
		stdout, stderr, err := try(t, dir, `sed '`+edit+`' "$OUT/corpus/exp.txt" >corpus/exp.txt; ./selftest corpus`)
		if contains(t, stdout+stderr, "corpus/exp.txt: ", message); err == nil {
			t.Errorf("the self-test passes after %s", edit)
		}
	}
}

func TestASampledSweep(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	write(t, dir, map[string]string{"link": withObject})
	contains(t, sh(t, dir, `emit verify --out "$OUT" --inputs 16384 --cc "sh link $(library) cc"`),
		"sigmoid: 0 wrong results on a sample of 16384 inputs", "Go: checked", "C: checked")
}

// Leaving a kernel with the upper halves of the registers in use would slow the scalar code that follows.
func TestGoKernelsKeepSSEAndAVXApart(t *testing.T) {
	kernels := strings.Split(sh(t, root, "cat out/go/oddmath/vector_amd64.s"), "\nTEXT ")[3:] // after cpuid and xgetbv
	legacy, exit := regexp.MustCompile(`(?m)^\t[^V/].*\b[XYZ]\d+\b`), regexp.MustCompile(`VZEROUPPER\n(\tMOV.*\n)*\tRET`)
	onlyAVX512 := regexp.MustCompile(`(?m)^\t[^/].*\b([KZ]\d+|[XY](1[6-9]|[23]\d))\b`)
	for _, kernel := range kernels {
		name, _, _ := strings.Cut(kernel, "(")
		if legacy.MatchString(kernel) || strings.Count(kernel, "\tRET") != 1 || !exit.MatchString(kernel) {
			t.Errorf("%s has an SSE instruction, or an exit without VZEROUPPER", name)
		}
		if strings.HasSuffix(name, "AVX2") && onlyAVX512.MatchString(kernel) {
			t.Errorf("%s uses a register of AVX-512", name)
		}
	}
	if declared := strings.Count(sh(t, root, "cat out/go/oddmath/vector_amd64.go"), "(dst, src"); len(kernels) != declared ||
		declared < 2*len(funcs.Catalogue()) {
		t.Errorf("found %d kernels", len(kernels))
	}
}

// A register from 16 up, in an instruction on fewer than 512 bits, needs AVX512VL.
func TestGoDetectsWhatItsKernelsUse(t *testing.T) {
	needsVL := regexp.MustCompile(`(?m)^\t[^/Z\n]*\b[XY](1[6-9]|[23]\d)\b[^Z\n]*$`).
		MatchString(page(t, "out/go/oddmath/vector_amd64.s"))
	if testsVL := strings.Contains(page(t, "out/go/oddmath/vector_amd64.go"), "AVX512VL"); needsVL != testsVL {
		t.Errorf("the kernels need AVX512VL: %v; the package tests for it: %v", needsVL, testsVL)
	}
}

// The other committed records rest on their hashes, and on the fingerprint of the code that proved them.
func TestACommittedRecordIsProvedAfresh(t *testing.T) {
	deepOnly(t, true)
	_, stderr, err := try(t, t.TempDir(),
		`emit --funcs exp --refit --records .; cmp exp.json "$ROOT/core/record/float32/exp.json"`)
	contains(t, stderr, "exp: fitted and checked on all 4294967296 inputs")
	must(t, err)
}

func TestThoroughVerifyMeetsEveryDirection(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	// This spoils only the plain function, and only in a directed rounding.
	sh(t, dir, `emit --funcs exp --lang c
		sed -i 's/float result = (float)y;/float result = (float)(y + 0x1p-80 == y - 0x1p-80 || y < 1 ? y : 2 * y);/' out/c/oddmath.c`)
	contains(t, sh(t, dir, "emit verify --inputs 4200000"), "0 wrong results", "--thorough adds")
	_, stderr, _ := try(t, dir, "emit verify --inputs 4200000 --thorough")
	contains(t, stderr, "wrong result in C under the direction")
}

func TestGeneratedSourcesAreFresh(t *testing.T) {
	needsTools(t)
	t.Parallel()
	dir := snapshot(t)
	sh(t, dir, "go generate ./...; git diff --exit-code")
}

func TestTheEnvironmentLimitsGosInstructionSet(t *testing.T) {
	if !strings.Contains(hostKernels, "avx2") {
		t.Skip("needs AVX2")
	}
	t.Parallel()
	dir := t.TempDir()
	write(t, dir, map[string]string{"main.go": `package main; import ("fmt"; "` + packagePath +
		`"); func main() { fmt.Print(oddmath.ActiveISA()) }`})
	sh(t, root, "go build -o '"+dir+"/isa' '"+dir+"/main.go'")
	for setting, want := range map[string]string{
		"ODDMATH_ISA=AVX2": "avx2", "ODDMATH_ISA=Scalar": "scalar", "GODEBUG=cpu.avx512f=off": "avx2",
		"GODEBUG=cpu.fma=off": "scalar", "GODEBUG=cpu.all=off ODDMATH_ISA=avx512": "scalar",
	} {
		if got := sh(t, dir, setting+" ./isa"); got != want {
			t.Errorf("with %s the slices use %s, want %s", setting, got, want)
		}
	}
}
