package tests

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"unsafe"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/out/go/oddmath"
)

// conversionStride leaves one run of patterns in so many. The deep tier takes all 2^32.
func conversionStride() uint64 { return map[string]uint64{"": 16411, "ci": 2053, "deep": 1}[tier] }

func TestBulkConversionsInC(t *testing.T) {
	t.Parallel()
	var named []string
	for _, f := range format.AllNamed() {
		named = append(named, "ODD_"+strings.ToUpper(f.Identifier))
	}
	contains(t, sh(t, t.TempDir(), fmt.Sprintf(`cc -O2 -I"$OUT/c" -DNAMED=%s "$ROOT/tests/testdata/conversions.c" "$(library)" -lm
		./a.out %d`, strings.Join(named, ","), conversionStride())), "0 faults")
}

// checkBulk compares the bulk conversions with the scalar ones, and on a sample those with the generator's own.
func checkBulk[T uint8 | uint16 | uint32](t *testing.T, f oddmath.Format, reference format.Format) {
	const run = 4096
	bits, patterns, got, values := make([]uint32, run), make([]T, run), make([]T, run), make([]uint32, run)
	asFloats := func(words []uint32) []float32 { return unsafe.Slice((*float32)(unsafe.Pointer(&words[0])), run) }
	eachSet := func(what string, agrees func() bool) {
		for _, isa := range []oddmath.ISA{oddmath.AVX2, oddmath.AVX512} {
			if used := oddmath.LimitISA(isa); !agrees() {
				t.Fatalf("%s differs in %v with %v, from %#x on", what, f, used, bits[0])
			}
		}
	}
	for first := uint64(0); first < 1<<32; first += run * conversionStride() {
		for i := range bits {
			bits[i] = uint32(first) + uint32(i)
		}
		for _, m := range format.Modes() {
			for i, x := range asFloats(bits) {
				patterns[i] = T(f.Round(float64(x), oddmath.Mode(m)))
			}
			if want := reference.Round(float64(asFloats(bits)[0]), m); uint32(patterns[0]) != want {
				t.Fatalf("%v rounds %#x to %#x in mode %v, want %#x", f, bits[0], patterns[0], m, want)
			}
			eachSet("RoundSlice "+m.String(), func() bool {
				oddmath.RoundSlice(f, got, asFloats(bits), oddmath.Mode(m))
				return slices.Equal(got, patterns)
			})
		}
		for i := range bits {
			patterns[i], bits[i] = T(bits[i]), math.Float32bits(f.Value(bits[i]))
		}
		eachSet("ValueSlice", func() bool {
			oddmath.ValueSlice(f, asFloats(values), patterns)
			return slices.Equal(values, bits)
		})
	}
}

func TestBulkConversionsInGo(t *testing.T) {
	defer oddmath.LimitISA(oddmath.ActiveISA())
	for _, named := range format.AllNamed() {
		f, err := oddmath.ParseFormat(named.Names[0])
		must(t, err)
		switch width := named.Width(); {
		case width <= 8:
			checkBulk[uint8](t, f, named.Format)
		case width <= 16:
			checkBulk[uint16](t, f, named.Format)
		default:
			checkBulk[uint32](t, f, named.Format)
		}
	}
}

func TestBulkConversionsRefuseMisuseBeforeTheyWrite(t *testing.T) {
	numbers, patterns := make([]float32, 64), make([]uint16, 64)
	for i := range numbers {
		numbers[i] = 1
	}
	inside := unsafe.Slice((*uint16)(unsafe.Pointer(&numbers[0])), 128)
	for want, misuse := range map[string]func(){
		"dst is shorter":                   func() { oddmath.RoundSlice(oddmath.Float16, patterns[:63], numbers, oddmath.ToZero) },
		"Mode out of range":                func() { oddmath.RoundSlice(oddmath.Float16, patterns, numbers, 5) },
		"the zero Format":                  func() { oddmath.ValueSlice(oddmath.Format{}, numbers, patterns) },
		"a pattern of e4m3fn is a uint8":   func() { oddmath.RoundSlice(oddmath.E4M3FN, patterns, numbers, oddmath.ToZero) },
		"a pattern of float32 is a uint32": func() { oddmath.ValueSlice(oddmath.Float32, numbers, patterns) },
		"dst and src overlap":              func() { oddmath.ValueSlice(oddmath.Float16, numbers, inside[:64]) },
		"overlap in part":                  func() { oddmath.RoundSlice(oddmath.Float16, inside[64:], numbers, oddmath.ToZero) },
	} {
		func() {
			defer func() { contains(t, fmt.Sprint(recover()), want) }()
			misuse()
		}()
	}
	if slices.Max(patterns) != 0 || slices.Min(numbers) != 1 || slices.Max(numbers) != 1 {
		t.Error("a refused conversion has written")
	}
}

func TestFloatsSharesTheMemory(t *testing.T) {
	type celsius float32
	temperatures := make([]celsius, 3, 5)
	floats := oddmath.Floats(temperatures)
	if oddmath.ExpSlice(floats, floats); temperatures[2] != 1 || len(floats) != 3 || cap(floats) != 5 {
		t.Errorf("got %v, through a slice of length %d and capacity %d", temperatures, len(floats), cap(floats))
	}
	if oddmath.Floats([]celsius(nil)) != nil {
		t.Error("a nil slice does not stay nil")
	}
	if allocations := testing.AllocsPerRun(10, func() {
		var numbers [40]float32
		var patterns [40]uint8
		oddmath.RoundSlice(oddmath.E5M2, patterns[:], numbers[:], oddmath.ToZero)
		oddmath.ValueSlice(oddmath.E5M2, numbers[:], patterns[:])
	}); allocations != 0 {
		t.Errorf("the conversions allocate %v times", allocations)
	}
}
