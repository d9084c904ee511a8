package tests

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/oddmath/oddmath/core/corpus"
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
)

// These tests are of a user's own functions.

const (
	definedFile = "tests/testdata/defined.txt"
	emitDefined = `emit --defines "$ROOT/` + definedFile + `" --out . `
)

func definedIn(t *testing.T, file string) []*funcs.Function {
	var all funcs.Definitions
	for line := range strings.Lines(page(t, file)) {
		must(t, all.Define(line))
	}
	return all.Functions
}

// buildDefinedMPFR returns the functions that it knows.
func buildDefinedMPFR(t *testing.T, dir string) []*funcs.Function {
	functions := definedIn(t, definedFile)
	sh(t, dir, `cc -O2 '`+macro("FUNCTIONS", functions)+`' -include "$ROOT/tests/testdata/mpfr_defined.h" "$ROOT/tests/testdata/mpfr.c" `+
		`-lmpfr -lgmp -o mpfr`)
	return functions
}

// checkAgainstMPFR has each library's own self-test run a corpus that MPFR has made.
func checkAgainstMPFR(t *testing.T, dir string, f format.Format, patterns []uint32) {
	const mostInCorpus = 100_000
	functions := buildDefinedMPFR(t, dir)
	sh(t, dir, "cc -O1"+strict+"c/oddmath.c c/test/selftest.c; go mod init own; go test -c -o go.test ./go/oddmath")
	for part := range slices.Chunk(patterns, mostInCorpus) {
		for _, one := range functions {
			write(t, dir, map[string]string{corpus.FileName(one.Name): string(fromMPFR(t, dir, one.Name, f, part).Marshal())})
		}
		contains(t, sh(t, dir, "./a.out corpus; cd go/oddmath; ../../go.test -test.v -test.run Corpus"),
			fmt.Sprintf("0 faults in %d cases", len(part)*len(functions)), "--- PASS: TestCorpus")
	}
}

func everyPattern(f format.Format) []uint32 {
	patterns := make([]uint32, f.Patterns())
	for i := range patterns {
		patterns[i] = uint32(i)
	}
	return patterns
}

func TestDefinedFunctionsAgreeWithMPFROnEveryInput(t *testing.T) {
	needsTools(t)
	t.Parallel()
	for _, name := range []string{"bfloat16", "float16", "e4m3fn"} {
		t.Run(name, func(t *testing.T) {
			deepOnly(t, name == "float16")
			t.Parallel()
			f, err := format.Parse(name)
			must(t, err)
			dir := t.TempDir()
			contains(t, sh(t, dir, emitDefined+"--format "+name+"; emit verify --out ."), "mish: 0 wrong results on all", "recip: 0 wrong")
			checkAgainstMPFR(t, dir, f, everyPattern(f))
		})
	}
}

// definedInputs returns float32s. A third are any patterns, a third are moderate, and the rest lie beside zeros, poles and thresholds.
func definedInputs(n int) (patterns []uint32) {
	random := rand.New(rand.NewPCG(29, 30))
	landmarks := []float32{0, 0x1p-126, 0x1p-12, 0.04045, 0.5, 1, 2, 3, 17.33, 52.6, 108.6, 770.6, 903.1, 0x1p23}
	for i := 0; len(patterns) < n; i++ {
		sign, reach := random.Uint32()&(1<<31), int32(1)<<random.IntN(20)
		near := math.Float32bits(landmarks[i%len(landmarks)]) + uint32(random.Int32N(2*reach+1)-reach)
		patterns = append(patterns, random.Uint32(), sign|random.Uint32()&0x7FFFFF|(110+random.Uint32N(28))<<23, sign^near)
	}
	return patterns[:n]
}

func TestTheOracleOfADefinitionAgreesWithMPFR(t *testing.T) {
	needsTools(t)
	t.Parallel()
	dir, target := t.TempDir(), funcs.Target{Format: format.Float32, Arith: kernel.F64}
	for _, f := range buildDefinedMPFR(t, dir) {
		for _, want := range fromMPFR(t, dir, f.Name, format.Float32, definedInputs(4000)).Cases {
			if got := corpus.CaseAt(f.Oracle(), target, want.Inputs()); got != want {
				t.Fatalf("%s: the oracle gives %x, and MPFR %x (%v)", f.Name, got, want, f.Err())
			}
		}
	}
}

func TestDefinedFunctionsInFloat32(t *testing.T) {
	deepOnly(t, true)
	dir := t.TempDir()
	contains(t, sh(t, dir, emitDefined+"; emit verify --out ."), "recip: 0 wrong results on all 4294967296 inputs")
	checkAgainstMPFR(t, dir, format.Float32, definedInputs(1_000_000))
}

// These formats have many inputs in a binade, as float32 does, so their kernels take the same routes.
func TestManyDefinitionsNeedNoHint(t *testing.T) {
	t.Parallel()
	for _, flags := range []string{"--format e8m11", "--format bfloat16 --arith float32", "--format float16", "--format e5m7 --degree 3"} {
		for _, f := range definedIn(t, "tests/testdata/defined_more.txt") {
			t.Run(f.Name+flags, func(t *testing.T) {
				oneIn(t, 16)
				t.Parallel()
				contains(t, sh(t, t.TempDir(), fmt.Sprintf("emit --lang c --define '%s' %s; emit verify --inputs 2^16 --cc 'cc -O1%s'",
					f.Definition, flags, strict)), f.Name+": 0 wrong")
			})
		}
	}
}

func TestDefinedFunctionsOnArm64(t *testing.T) {
	needsTools(t)
	t.Parallel()
	contains(t, sh(t, t.TempDir(), emitDefined+`--format float16 --funcs selu,sinc,srgb
		GOARCH=arm64 emit verify --out . --inputs 2^14 --runner qemu-aarch64 --cc '`+armGCC+`'`), "sinc: 0 wrong", "Go: checked scalar, neon",
		"C: checked scalar, neon")
}
