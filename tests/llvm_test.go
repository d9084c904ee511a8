package tests

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
)

const llvmLibc = "/usr/lib/llvm-19/lib/libllvmlibc.a"

// oracleDigests returns the line that testdata/llvm.c should print for a block. The weights are odd,
// so any one wrong result shows.
func oracleDigests(f *funcs.Function, block uint32) string {
	const run = 256
	var sums [3]uint64
	var xs, odds [run]float64
	for first := block << 24; first>>24 == block; first += run {
		format.Float32.Values(xs[:], first)
		constant := f.OddRun(odds[:], xs[:], format.Float32.Odd())
		var results [3]uint64
		for i, odd := range odds {
			if i == 0 || !constant {
				results = directedResults(odd)
			}
			for d, y := range results {
				sums[d] += y * (2*uint64(first+uint32(i)) + 1)
			}
		}
	}
	return fmt.Sprintf("%x %x %x \n", sums[0], sums[1], sums[2])
}

// directedResults rounds to nearest, upward and downward.
func directedResults(odd float64) [3]uint64 {
	if odd != odd {
		return [3]uint64{0x7FC00000, 0x7FC00000, 0x7FC00000}
	}
	nearest := float32(odd)
	bits := uint64(math.Float32bits(nearest))
	up, down, outward := bits, bits, uint64(1)
	if math.Signbit(odd) {
		outward = -outward
	}
	if float64(nearest) < odd {
		up += outward
	} else if float64(nearest) > odd {
		down -= outward
	}
	return [3]uint64{bits, up, down}
}

// The three directions together fix the result rounded to odd, unless it is a tie.
func TestTheOracleAgreesWithLLVMLibc(t *testing.T) {
	deepOnly(t, true)
	first, end := uint32(0x3F), uint32(0x40)
	if tier == "deep" {
		first, end = 0, 256
	}
	symbols, compared := sh(t, root, "nm "+llvmLibc+" 2>/dev/null"), 0
	for _, f := range unary {
		if !strings.Contains(symbols, " T "+f.Name+"f\n") {
			continue
		}
		compared++
		t.Run(f.Name, func(t *testing.T) {
			t.Parallel()
			// Only the function comes from LLVM libc: the archive would bring its own stdio too.
			block, got := first, sh(t, t.TempDir(), fmt.Sprintf(`ld -r -u %[1]sf %[2]s -o peer.o; objcopy -G %[1]sf peer.o
				cc -O2 -fno-builtin -DFUNCTION=%[1]sf "$ROOT/tests/testdata/llvm.c" peer.o -lm
				./a.out %[3]d %[4]d`, f.Name, llvmLibc, first, end))
			for line := range strings.Lines(got) {
				if want := oracleDigests(f, block); line != want {
					t.Errorf("on the inputs from %#x, LLVM libc's digests are %s and the oracle's %s", block<<24, line,
						want)
				}
				block++
			}
			if block != end {
				t.Errorf("only the blocks before %d were compared", block)
			}
		})
	}
	if compared == 0 {
		t.Error("LLVM libc has none of the functions")
	}
}
