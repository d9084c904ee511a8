package tests

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"math"
	"math/big"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	o "github.com/oddmath/oddmath/out/go/oddmath"
)

// is reports whether got has the bits of want rounded, or is the package's one NaN where want is any.
func is(got float32, want float64) bool {
	if want != want {
		return math.Float32bits(got) == 0x7fc00000
	}
	return same(got, float32(want))
}

func TestHelpersOfOneArgumentMatchMath(t *testing.T) {
	eachFloat32(t, "each helper matches package math", func(x float32) bool {
		wide := float64(x)
		whole, fraction := o.Modf(x)
		wantWhole, wantFraction := math.Modf(wide)
		significand, exponent := o.Frexp(x)
		wantSignificand, wantExponent := math.Frexp(wide)
		return is(o.Floor(x), math.Floor(wide)) && is(o.Ceil(x), math.Ceil(wide)) && is(o.Trunc(x), math.Trunc(wide)) &&
			is(o.Round(x), math.Round(wide)) && is(o.RoundToEven(x), math.RoundToEven(wide)) &&
			is(whole, wantWhole) && is(fraction, wantFraction) && is(significand, wantSignificand) &&
			exponent == wantExponent &&
			is(o.Logb(x), math.Logb(wide)) && o.Ilogb(x) == math.Ilogb(wide) && o.Signbit(x) == math.Signbit(wide) &&
			math.Float32bits(o.Abs(x)) == math.Float32bits(x)<<1>>1 && o.IsNaN(x) == math.IsNaN(wide) &&
			o.IsInf(x, -1) == math.IsInf(wide, -1) && o.IsInf(x, 0) == math.IsInf(wide, 0) &&
			o.IsInf(x, 1) == math.IsInf(wide, 1)
	})
}

func TestHelpersOfTwoArgumentsMatchMath(t *testing.T) {
	random := rand.New(rand.NewPCG(15, 16))
	for _, p := range slices.Concat(boundaryPairs(), seededPairs(random, 100_000)) {
		x, y := float64(p.First), float64(p.Second)
		n := []int{random.IntN(600) - 300, math.MinInt, math.MaxInt}[max(random.IntN(20)-17, 0)]
		for name, right := range map[string]bool{
			"Dim": is(o.Dim(p.First, p.Second), math.Dim(x, y)), "Max": is(o.Max(p.First, p.Second), math.Max(x, y)),
			"Min":       is(o.Min(p.First, p.Second), math.Min(x, y)),
			"Mod":       is(o.Mod(p.First, p.Second), math.Mod(x, y)),
			"Remainder": is(o.Remainder(p.First, p.Second), math.Remainder(x, y)),
			"Nextafter": is(o.Nextafter(p.First, p.Second), float64(math.Nextafter32(p.First, p.Second))),
			"Copysign":  x != x || is(o.Copysign(p.First, p.Second), math.Copysign(x, y)),
			"Ldexp":     is(o.Ldexp(p.First, n), math.Ldexp(x, max(-900, min(n, 900)))), "Inf": is(o.Inf(n), math.Inf(n)),
		} {
			if !right {
				t.Fatalf("%s is wrong at %x, with n = %d", name, p, n)
			}
		}
	}
}

func TestPow10RoundsOnce(t *testing.T) {
	for n := -60; n <= 60; n++ {
		if want, _ := strconv.ParseFloat(fmt.Sprint("1e", n), 32); !is(o.Pow10(n), want) {
			t.Errorf("Pow10(%d) = %v", n, o.Pow10(n))
		}
	}
	if o.Pow10(math.MinInt) != 0 || !o.IsInf(o.Pow10(math.MaxInt), 1) {
		t.Error("Pow10 is wrong at the ends of int")
	}
}

func TestFMARoundsOnce(t *testing.T) {
	random, twice := rand.New(rand.NewPCG(17, 18)), 0
	check := func(x, y, z float32) {
		want := math.FMA(float64(x), float64(y), float64(z))
		if want-want == 0 && want != 0 {
			exact := new(big.Float).SetPrec(600).Mul(big.NewFloat(float64(x)), big.NewFloat(float64(y)))
			once, _ := exact.Add(exact, big.NewFloat(float64(z))).Float32()
			if once != float32(want) {
				twice++
			}
			want = float64(once)
		}
		if got := o.FMA(x, y, z); !is(got, want) {
			t.Fatalf("FMA(%x, %x, %x) = %x, want %x", x, y, z, got, want)
		}
	}
	signed := func(v float64, exponent int) float32 {
		return float32(math.Ldexp(v, exponent) * float64(random.IntN(2)*2-1))
	}
	for range 50_000 {
		// A product that is a tie, and a tiny addend.
		scale := random.IntN(130) - 70
		check(signed(float64(1<<12+random.IntN(1600)|1), scale-12),
			signed(float64(1<<12+random.IntN(1600)|1), scale-12), signed(1, 2*scale-30-random.IntN(60)))
		// A product just off half the addend's last place, which may be subnormal.
		z := math.Float32frombits(random.Uint32() >> random.UintN(12))
		half, off := max(math.Ilogb(float64(z)), -126)-24, float64(1+random.IntN(100))*0x1p-23
		check(signed(1+off, half/2), signed(1-off, half-half/2), z)
	}
	for _, p := range boundaryPairs() {
		check(p.First, p.Second, []float32{0, -p.First * p.Second, p.First, o.Inf(-1)}[random.IntN(4)])
	}
	if twice < 10_000 {
		t.Errorf("rounding twice would have failed only %d cases", twice)
	}
}

func TestSmallHelpersInline(t *testing.T) {
	t.Parallel()
	contains(t, sh(t, root, "go build -gcflags=-m ./out/go/oddmath 2>&1"), "can inline Abs\n", "can inline Floor\n",
		"can inline Sqrt\n", "can inline IsNaN\n")
}

// The program calls every function of math32, prints every constant, and gives their types.
func TestAProgramForMath32NeedsOneNewLine(t *testing.T) {
	t.Parallel()
	const math32 = "github.com/chewxy/math32"
	files, err := filepath.Glob(
		strings.TrimSpace(sh(t, root, "go mod download "+math32+"; go list -m -f {{.Dir}} "+math32)) + "/*.go")
	must(t, err)
	uses, bessel := map[string]string{}, regexp.MustCompile(`^[JY][01n]$`)
	for _, name := range slices.DeleteFunc(files, func(name string) bool { return strings.HasSuffix(name, "_test.go") }) {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.SkipObjectResolution)
		must(t, err)
		ast.Inspect(file, func(n ast.Node) bool {
			if f, ok := n.(*ast.FuncDecl); ok && f.Name.IsExported() && !bessel.MatchString(f.Name.Name) {
				uses[f.Name.Name] = fmt.Sprintf("call(%q, math32.%[1]s)", f.Name)
			} else if v, ok := n.(*ast.ValueSpec); ok && v.Names[0].IsExported() {
				// a quarter of any limit fits its default type
				uses[v.Names[0].Name] = fmt.Sprintf(
					`fmt.Printf("%%s %%T %%.5g\n", %q, math32.%[1]s/4, float64(math32.%[1]s))`, v.Names[0])
			}
			_, isFunction := n.(*ast.FuncDecl)
			return !isFunction
		})
	}
	program := `package main
import ("fmt"; "reflect"; math32 "` + math32 + `")
func call(name string, f any) {
	var args []reflect.Value
	for i := range reflect.TypeOf(f).NumIn() {
		args = append(args, reflect.ValueOf([]float64{0.75, 2.5}[i]).Convert(reflect.TypeOf(f).In(i)))
	}
	fmt.Printf("%s %T", name, f)
	for _, result := range reflect.ValueOf(f).Call(args) {
		fmt.Printf(" %.4v", result)
	}
	fmt.Println()
}
func main() {
` + strings.Join(slices.Sorted(maps.Values(uses)), "\n") + "\n}\n"
	dir := t.TempDir()
	write(t, dir, map[string]string{"before.go": program, "after.go": strings.Replace(program, math32, packagePath, 1)})
	before, after := sh(t, root, "go run '"+dir+"/before.go'"), sh(t, root, "go run '"+dir+"/after.go'")
	if before != after || strings.Count(after, " func(") != 57 {
		t.Errorf("with math32:\n%s\nwith oddmath:\n%s", before, after)
	}
}
