package tests

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/oddmath/oddmath/core/corpus"
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
)

const buildMPFR = `cc -O2 "$FUNCTIONS" "$ROOT/tests/testdata/mpfr.c" -lmpfr -lgmp -o mpfr`

// fromMPFR returns MPFR's results for some patterns, in the form of a corpus.
func fromMPFR(t *testing.T, dir, function string, f format.Format, patterns []uint32) *corpus.Corpus {
	var inputs strings.Builder
	for _, pattern := range patterns {
		fmt.Fprintf(&inputs, "%x\n", math.Float32bits(float32(f.Value(pattern))))
	}
	write(t, dir, map[string]string{"inputs": inputs.String()})
	lines := strings.Fields(sh(t, dir, "./mpfr "+function+" <inputs"))
	if len(lines) != len(patterns) {
		t.Fatalf("MPFR gave %d results for %d inputs", len(lines), len(patterns))
	}
	c := &corpus.Corpus{Function: function, Format: f, Arith: kernel.F64}
	for i, line := range lines {
		bits, err := strconv.ParseUint(line, 16, 64)
		must(t, err)
		y := math.Float64frombits(bits)
		one := corpus.Case{Input: patterns[i], Odd: math.Float64bits(f.Odd().RoundToOdd(y))}
		for _, m := range format.Modes() {
			one.Results[m] = f.Round(y, m)
		}
		c.Cases = append(c.Cases, one)
	}
	return c
}

func TestTheOracleAgreesWithMPFR(t *testing.T) {
	needsTools(t)
	t.Parallel()
	dir, random := t.TempDir(), rand.New(rand.NewPCG(7, 8))
	sh(t, dir, buildMPFR)
	for _, f := range unary {
		stored, err := corpus.Read(os.DirFS(filepath.Join(root, "out")), corpus.FileName(f.Name))
		must(t, err)
		var patterns []uint32
		for _, c := range stored.Cases {
			patterns = append(patterns, c.Input)
		}
		for range 25_000 {
			patterns = append(patterns, random.Uint32(), random.Uint32()&0x807FFFFF|(100+random.Uint32N(36))<<23)
		}
		for _, want := range fromMPFR(t, dir, f.Name, format.Float32, patterns).Cases {
			if got := corpus.NewCase(f.Function, funcs.Target{Format: format.Float32, Arith: kernel.F64},
				want.Input); got != want {
				t.Fatalf("%s: the oracle gives %x, and MPFR %x", f.Name, got, want)
			}
		}
	}
}

// Each library's own self-test runs a corpus of every input, made by MPFR in place of the oracle.
func TestNarrowLibrariesAgreeWithMPFROnEveryInput(t *testing.T) {
	needsTools(t)
	t.Parallel()
	for _, named := range format.AllNamed()[1:] {
		t.Run(named.String(), func(t *testing.T) {
			oneIn(t, 6)
			t.Parallel()
			dir, patterns := t.TempDir(), everyPattern(named.Format)
			functions := unary
			if named.Width() > 16 && tier != "deep" {
				functions = functions[:3]
			} else if named.Width() > 8 {
				functions = ofOneArgument(some(t))
			}
			sh(t, dir, buildMPFR+"; emit --out . "+only(functions)+" --format "+named.String()+"; go mod init narrow")
			for _, f := range functions {
				write(t, dir, map[string]string{corpus.FileName(f.Name): string(
					fromMPFR(t, dir, f.Name, named.Format, patterns).Marshal())})
			}
			contains(t, sh(t, dir,
				"cc -O1"+strict+"c/oddmath.c c/test/selftest.c -o selftest; ./selftest corpus; go test -v ./go/..."),
				fmt.Sprintf("0 faults in %d cases", len(patterns)*len(functions)), "--- PASS: TestCorpus")
		})
	}
}
