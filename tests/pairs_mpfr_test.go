package tests

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	o "github.com/oddmath/oddmath/out/go/oddmath"
	"github.com/oddmath/oddmath/tests/internal/emitted"
)

// choosingISA keeps parallel tests from changing the instruction set under each other.
var choosingISA sync.Mutex

type pair struct{ First, Second float32 }

// boundaryPairs returns every pair of some special values, of the ends of ranges, and of their neighbours.
func boundaryPairs() (pairs []pair) {
	var values []float32
	for _, v := range []float64{0, 0x1p-126, 0x1p-125, 0x1p-100, 0x1p-63, 0x1p-24, 0.5, math.Sqrt2 / 2, 0.75, 1,
		math.Sqrt2, 1.5, 2, 3, 16, 17,
		126, 128, 149, 150, 151, 0x1p23, 0x1p24, 0x1p31, 0x1p32, 0x1p53, 0x1p63, 0x1p64, 0x1p100, 0x1p127, math.Inf(1),
		math.NaN()} {
		for step := range uint32(5) {
			x := math.Float32frombits(math.Float32bits(float32(v)) + step - 2)
			values = append(values, x, -x)
		}
	}
	for _, first := range values {
		for _, second := range values {
			pairs = append(pairs, pair{first, second})
		}
	}
	return pairs
}

// exactPowers returns every exact case and tie of pow with a positive result from 2^-151 up to
// 2^128, but those where x or y is 1 or y is 0. A whole y comes with both signs of x.
func exactPowers() (pairs []pair) {
	add := func(x, y, log2 float64) {
		if float64(float32(x)) == x && x != 0 && x != 1 && y != 1 && y != 0 && log2 >= -151 && log2 <= 128 {
			if pairs = append(pairs, pair{float32(x), float32(y)}); y == math.Trunc(y) {
				pairs = append(pairs, pair{float32(-x), float32(y)})
			}
		}
	}
	for e := -149.0; e < 128; e++ {
		for log2 := -151.0; log2 <= 128; log2++ {
			if y := float64(float32(log2 / e)); y*e == log2 {
				add(math.Exp2(e), y, log2)
			}
		}
	}
	// x = (s 2^e)^roots, and y = n/roots in lowest terms.
	for roots := 1.0; roots <= 8; roots *= 2 {
		for n := max(3-roots, 1); n < 16; n += min(roots, 2) {
			for s := 3.0; math.Pow(s, n) < 0x1p25 && math.Pow(s, roots) < 0x1p24; s += 2 {
				for e := -149.0; e < 128; e++ {
					add(math.Ldexp(math.Pow(s, roots), int(e*roots)), n/roots, n*(e+math.Log2(s)))
				}
			}
		}
	}
	return pairs
}

// searchedPairs returns what the command in hardpairs has found.
func searchedPairs(t *testing.T, name string) (pairs []pair) {
	for line := range strings.Lines(page(t, "tests/testdata/hardpairs.txt")) {
		var p pair
		if _, err := fmt.Sscanf(line, name+" %g %g", &p.First, &p.Second); err == nil {
			pairs = append(pairs, p)
		}
	}
	if len(pairs) == 0 {
		t.Fatalf("there are no hard pairs of %s", name)
	}
	return pairs
}

func craftedPairs(f *funcs.Function, random *rand.Rand, n int) (pairs []pair) {
	for range n {
		first, second := f.Binary.HardCase(format.Float32, random)
		p := pair{float32(first), float32(second)}
		pairs = append(pairs, p, pair{p.First, math.Nextafter32(p.Second, 0)},
			pair{p.First, math.Nextafter32(p.Second, 2*p.Second)})
	}
	return pairs
}

// seededPairs returns any patterns, moderate ones, and any first with a moderate second.
func seededPairs(random *rand.Rand, n int) (pairs []pair) {
	for i := range n {
		first, second := random.Uint32(), random.Uint32()
		if i%8 > 0 {
			first, second = first&^(uint32(i%2)<<31), format.Float32.NearOne(second)
		}
		if i%8 > 2 {
			first = format.Float32.NearOne(first)
		}
		pairs = append(pairs, pair{math.Float32frombits(first), math.Float32frombits(second)})
	}
	return pairs
}

// checkPairs compares both libraries with MPFR, and then the oracle on some of the pairs.
func checkPairs(t *testing.T, program string, f *funcs.Function, pairs []pair) {
	t.Helper()
	var input []byte
	firsts, seconds := make([]float32, len(pairs)), make([]float32, len(pairs))
	for i, p := range pairs {
		firsts[i], seconds[i] = p.First, p.Second
		input = binary.NativeEndian.AppendUint32(binary.NativeEndian.AppendUint32(input, math.Float32bits(p.First)),
			math.Float32bits(p.Second))
	}
	var stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), program, f.Name)
	cmd.Stdin, cmd.Stderr = bytes.NewReader(input), &stderr
	out, err := cmd.Output()
	if err != nil || len(out) != len(input) {
		t.Fatalf("in C: %v\n%s", err, &stderr)
	}
	inGo, grid, nearest := emitted.Binaries[f.Name], format.Float32.Odd(), make([]float32, len(pairs))
	for i, p := range pairs {
		want := grid.RoundToOdd(math.Float64frombits(binary.NativeEndian.Uint64(out[8*i:])))
		nearest[i] = inGo.Plain(p.First, p.Second)
		right := math.Float32bits(nearest[i]) == format.Float32.Round(want, format.ToNearestEven)
		for _, m := range format.Modes() {
			right = right && math.Float32bits(inGo.Mode(p.First, p.Second, o.Mode(m))) == format.Float32.Round(want, m)
		}
		if !right || i < 1<<17 &&
			math.Float64bits(f.Binary.Odd(float64(p.First), float64(p.Second), grid)) != math.Float64bits(want) {
			t.Fatalf("at %x, Go or the oracle (Go is right: %v) does not give MPFR's %x", p, right, want)
		}
	}
	choosingISA.Lock()
	defer choosingISA.Unlock()
	eachISA(func() {
		got := make([]float32, len(pairs))
		if inGo.Slice(got, firsts, seconds); !slices.EqualFunc(got, nearest, same) {
			t.Fatalf("Go's slices differ from its scalars with %s", o.ActiveISA())
		}
	})
}

func TestPairsAgreeWithMPFR(t *testing.T) {
	needsTools(t)
	dir := t.TempDir()
	sh(t, dir, `cc -O2 -frounding-math -I"$OUT/c" "$PAIR_FUNCTIONS" "$ROOT/tests/testdata/pairs.c" "$(library)" -lmpfr -lgmp -lm -o pairs`)
	batches, batch, crafted := 1, 100_000, 3000
	if tier == "deep" {
		batches, batch, crafted = 100, 1_000_000, 100_000
	}
	for _, f := range binaries {
		t.Run(f.Name, func(t *testing.T) {
			t.Parallel()
			random, program := rand.New(rand.NewPCG(11, 12)), filepath.Join(dir, "pairs")
			chosen := slices.Concat(searchedPairs(t, f.Name), boundaryPairs(), craftedPairs(f, random, crafted))
			if f.Name == "pow" {
				chosen = append(chosen, exactPowers()...)
			}
			checkPairs(t, program, f, chosen)
			for range batches {
				checkPairs(t, program, f, seededPairs(random, batch))
			}
			t.Logf("%d chosen pairs, and %d seeded", len(chosen), batches*batch)
		})
	}
}
