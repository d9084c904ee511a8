package tests

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/oddmath/oddmath/core/format"
	o "github.com/oddmath/oddmath/out/go/oddmath"
	"github.com/oddmath/oddmath/tests/internal/emitted"
)

const ofPairs = " --funcs pow,atan2,atan2pi,hypot "

func TestSpecialValuesOfPairs(t *testing.T) {
	inf, nan, minusZero := float32(math.Inf(1)), math.Float32frombits(0x7fc00000), float32(math.Copysign(0, -1))
	signalling := math.Float32frombits(0xff800001)
	for name, c := range map[string][2]float32{
		"pow(NaN, -0)": {o.Pow(signalling, minusZero), 1}, "pow(1, NaN)": {o.Pow(1, signalling), 1},
		"pow(-1, -Inf)": {o.Pow(-1, -inf), 1},
		"pow(-1, NaN)":  {o.Pow(-1, signalling), nan}, "pow(-1, 2^24 - 1)": {o.Pow(-1, 1<<24-1), -1},
		"pow(-1, 3e38)": {o.Pow(-1, 3e38), 1},
		"pow(-0, -3)":   {o.Pow(minusZero, -3), -inf}, "pow(-Inf, -3)": {o.Pow(-inf, -3), minusZero},
		"pow(-8, 1/3)": {o.Pow(-8, 1.0/3), nan},
		"pow(2, -150)": {o.Pow(2, -150), 0}, "pow(2, -150), away": {o.PowMode(2, -150, o.ToNearestAway), 0x1p-149},
		"a tie of pow": {o.Pow(4097, 2), 16785408}, "pow(9, 0.5), downward": {o.PowMode(9, 0.5, o.ToNegativeInf), 3},
		"hypot(NaN, -Inf)":               {o.Hypot(signalling, -inf), inf},
		"hypot(3e38, 3e38), toward zero": {o.HypotMode(3e38, 3e38, o.ToZero), math.MaxFloat32},
		"atan2(-0, 1)":                   {o.Atan2(minusZero, 1), minusZero},
		"atan2(-0, -0)":                  {o.Atan2(minusZero, minusZero), -math.Pi},
		"atan2pi(Inf, -Inf)":             {o.Atan2pi(inf, -inf), 0.75},
		"atan2 of a tiny slope":          {o.Atan2Mode(0x1p-80, 1, o.ToZero), 0x1.fffffep-81},
	} {
		if !same(c[0], c[1]) {
			t.Errorf("%s: got %v, want %v", name, c[0], c[1])
		}
	}
}

func TestPairSlicesAtEveryLengthAndInPlace(t *testing.T) {
	const untouched = 12345
	random := rand.New(rand.NewPCG(5, 6))
	forms := map[string]emitted.Binary{"pow with one exponent": {
		Plain: func(x, _ float32) float32 { return o.Pow(x, 3) }, Slice: func(dst, x, _ []float32) {
			o.PowSliceScalar(dst, x, 3)
		},
	}}
	maps.Copy(forms, emitted.Binaries)
	eachISA(func() {
		for name, f := range forms {
			for n := range 140 {
				n += n / 130 * (n - 130) * 250 // the last few are long
				arrays := [3][]float32{make([]float32, n+1), make([]float32, n+1), make([]float32, n+1)}
				for place, dst := range arrays {
					mixedInputs(random, arrays[0])
					mixedInputs(random, arrays[1])
					first, second := slices.Clone(arrays[0][:n]), slices.Clone(arrays[1])
					dst[n] = untouched
					f.Slice(dst, arrays[0][:n], arrays[1][:n])
					for i := range first {
						if want := f.Plain(first[i], second[i]); !same(dst[i], want) || dst[n] != untouched {
							t.Fatalf("%s at %v and %v is %v, not %v: place %d of %d, into array %d, with %s", name,
								first[i], second[i], dst[i], want, i, n, place, o.ActiveISA())
						}
					}
				}
			}
		}
	})
}

// With no bit in its mask, the rounding test sends every result to the accurate path.
func TestTheAccuratePathsAlone(t *testing.T) {
	deepOnly(t, true)
	targets := []string{""}
	if tier != "" {
		targets = append(targets, "--format bfloat16 --arith float32", "--format float16", "--format e5m2 --arith float32")
	}
	for _, flags := range targets {
		t.Run(flags, func(t *testing.T) {
			t.Parallel()
			contains(t, sh(t, t.TempDir(), "emit"+ofPairs+flags+`
				sed -i -E 's/(BoundaryMask +=|_boundary_mask =) [0-9a-fx]+/\1 0/' out/go/oddmath/*.go out/c/oddmath.c
				cat out/go/oddmath/*.go out/c/oddmath.c | grep -cE '(BoundaryMask +=|_boundary_mask =) 0u?[ ;]' | sed 's/$/ masks/'
				emit verify --inputs 65536`), "8 masks", "hypot: 0 wrong results")
		})
	}
}

func TestPairsInEveryFormat(t *testing.T) {
	deepOnly(t, true)
	for _, request := range someRequests(map[string]int{"": 2, "ci": 8}) {
		t.Run(request.String(), func(t *testing.T) {
			t.Parallel()
			contains(t, sh(t, t.TempDir(), "emit --lang c"+ofPairs+request.String()+
				"; emit verify --inputs 65536 --cc 'cc -O1"+strict+"'"), "hypot: 0 wrong results")
		})
	}
}

func TestEveryPairOfTheSmallFormats(t *testing.T) {
	needsTools(t)
	for _, named := range format.AllNamed() {
		if named.Width() > 8 {
			continue
		}
		t.Run(named.String(), func(t *testing.T) {
			oneIn(t, 3)
			t.Parallel()
			report := sh(t, t.TempDir(), "emit"+ofPairs+"--format "+named.String()+"; emit verify")
			if strings.Count(report,
				fmt.Sprintf("0 wrong results on all %d pairs", named.Patterns()*named.Patterns())) != len(binaries) {
				t.Error(report)
			}
		})
	}
}

// CI takes a sample in one format.
func TestEveryPairOfThe16BitFormats(t *testing.T) {
	needsTools(t)
	t.Parallel()
	formats, stride, report := []string{"float16"}, " 767", "0 faults in 8388608 pairs"
	if tier == "deep" {
		formats, stride, report = []string{"float16", "bfloat16"}, " 1", "0 faults in 4294967296 pairs"
	}
	for _, name := range formats {
		dir := t.TempDir()
		write(t, dir, map[string]string{"main.go": page(t, "tests/testdata/allpairs.go.txt")})
		sh(t, dir, `cp "$ROOT"/go.* .
			go mod edit -module `+module+`allpairs -require github.com/oddmath/oddmath@v0.0.0 -replace github.com/oddmath/oddmath="$ROOT"
			emit --out . --lang go --package lib --format `+name+ofPairs+"; go build -o allpairs")
		for _, f := range binaries {
			t.Run(name+" "+f.Name, func(t *testing.T) {
				contains(t, sh(t, dir, "./allpairs "+name+" "+f.Name+stride), report)
			})
		}
	}
}
