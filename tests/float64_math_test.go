package tests

import (
	"fmt"
	"go/build"
	"go/importer"
	"go/token"
	"go/types"
	"math"
	"math/big"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/oddmath/oddmath/core/corpus"
	"github.com/oddmath/oddmath/out/float64/go/oddmath64"
)

// These tests put the float64 package in the place of Go's math.

const packagePath64 = module + "out/float64/go/oddmath64"

// notInFloat64 is what it lacks of math.
var notInFloat64 = []string{"Erfcinv", "Erfinv", "J0", "J1", "Jn", "Y0", "Y1", "Yn"}

func TestFloat64HasEveryNameOfMathWithItsType(t *testing.T) {
	t.Parallel()
	build.Default.GOROOT = strings.TrimSpace(sh(t, root, "go env GOROOT")) // which -trimpath leaves out
	from := importer.ForCompiler(token.NewFileSet(), "source", nil)
	theirs, theirErr := from.Import("math")
	ours, ourErr := from.Import(packagePath64)
	must(t, theirErr, ourErr)
	var missing []string
	for _, name := range slices.DeleteFunc(theirs.Scope().Names(), func(name string) bool { return !token.IsExported(name) }) {
		want, got := theirs.Scope().Lookup(name), ours.Scope().Lookup(name)
		constant, isConstant := want.(*types.Const)
		switch {
		case got == nil:
			missing = append(missing, name)
			contains(t, page(t, "docs/from-math.md"), "`"+name+"`")
		case !types.Identical(got.Type(), want.Type()), isConstant && got.(*types.Const).Val().ExactString() != constant.Val().ExactString():
			t.Errorf("math has %v, and the package %v", want, got)
		}
	}
	if !slices.Equal(missing, notInFloat64) {
		t.Errorf("it lacks %v", missing)
	}
}

// userOfFloat64 starts a script in a module that can import the package.
const userOfFloat64 = `cp "$ROOT/go.mod" "$ROOT/go.sum" .; mkdir -p out/float64/go; cp -r "$OUT/float64/go/oddmath64" out/float64/go; `

// The tests come from the installed Go. Those of what the package lacks, and of math's private functions, run on math.
func TestGosOwnTestsOfMathPass(t *testing.T) {
	t.Parallel()
	dir, shim := t.TempDir(), "package math_test\n\nimport (\n\t\"math\"\n\n\t. \""+packagePath64+"\"\n)\n\n"+
		"var ExpGo, Exp2Go, HypotGo, SqrtGo = Exp, Exp2, Hypot, Sqrt\nvar TrigReduce func(float64) (uint64, float64)\n"+
		"const ReduceThreshold = 0\n"
	for _, name := range notInFloat64 {
		shim += fmt.Sprintf("var %s = math.%[1]s\n", name)
	}
	write(t, dir, map[string]string{"swapped/shim_test.go": shim})
	output := sh(t, dir, userOfFloat64+`for name in all const huge; do
		sed 's|\. "math"|. "`+packagePath64+`"|' "$(go env GOROOT)/src/math/${name}_test.go" >swapped/${name}_test.go; done
		go test -vet=off -v -skip TrigReduce ./swapped || true`)
	// Each call at which math expects something else than IEEE 754 does, or than the exact value rounded.
	section, failures := whereResultsDiffer(t, "docs/from-math.md"), regexp.MustCompile(`(?m)^ +\w+_test.go:\d+: (.*?) = .*`)
	for _, failure := range failures.FindAllStringSubmatch(output, -1) {
		if !strings.Contains(section, "`"+failure[1]+"`") {
			t.Errorf("the page does not tell of this: %s", failure[0])
		}
	}
	if passed, failed := strings.Count(output, "--- PASS"), strings.Count(output, "--- FAIL"); passed < 60 ||
		failed > len(failures.FindAllString(output, -1)) {
		t.Errorf("%d tests pass, and %d fail:\n%s", passed, failed, output)
	}
}

// Only its imports change. A file that calls something which the package lacks would keep math, and fail the count.
func TestGonumsDistributionsPassTheirTests(t *testing.T) {
	deepOnly(t, true)
	t.Parallel()
	output := sh(t, t.TempDir(), userOfFloat64+`cp -r "$(go list -f {{.Dir}} gonum.org/v1/gonum/stat/distuv)" distuv; chmod -R u+w distuv
		rm distuv/*example*_test.go; grep -L 'math\.\(`+strings.Join(notInFloat64, `\|`)+`\)(' distuv/*.go |
			xargs sed -i 's|^\(import \)\?\t\?"math"$|\1math "`+packagePath64+`"|'
		grep -l '"math"$' distuv/*.go || true; grep -l oddmath64 distuv/*.go | wc -l; go test -vet=off ./distuv`)
	if changed, _ := strconv.Atoi(strings.Fields(output)[0]); changed < 40 {
		t.Errorf("too few files import the package:\n%s", output)
	}
}

// is64 reports whether got has the bits of want, or is the package's one NaN where want is any.
func is64(got, want float64) bool {
	if want != want {
		return math.Float64bits(got) == 0x7ff8<<48
	}
	return math.Float64bits(got) == math.Float64bits(want)
}

func TestTheFloat64HelpersMatchMath(t *testing.T) {
	random := rand.New(rand.NewPCG(15, 16))
	special := []float64{0, 0x1p-1074, 0x3p-1074, 0x1p-1022, 0.5 - 0x1p-54, 0.5, 1.5, 2.5, 3, 1<<52 - 0.5, 1<<52 + 1, math.MaxFloat64,
		math.Inf(1), math.NaN()}
	draw := func() float64 {
		x := corpus.Sample64(random, 1)[0]
		if random.IntN(4) == 0 {
			return math.Copysign(special[random.IntN(len(special))], x)
		}
		return x
	}
	for range 200_000 {
		x, y, z := draw(), draw(), draw()
		n := []int{random.IntN(4400) - 2200, math.MinInt, math.MaxInt}[max(random.IntN(20)-17, 0)]
		whole, fraction := oddmath64.Modf(x)
		wantWhole, wantFraction := math.Modf(x)
		significand, exponent := oddmath64.Frexp(x)
		wantSignificand, wantExponent := math.Frexp(x)
		for name, pair := range map[string][2]float64{
			"Floor": {oddmath64.Floor(x), math.Floor(x)}, "Ceil": {oddmath64.Ceil(x), math.Ceil(x)},
			"Trunc": {oddmath64.Trunc(x), math.Trunc(x)}, "Round": {oddmath64.Round(x), math.Round(x)},
			"RoundToEven": {oddmath64.RoundToEven(x), math.RoundToEven(x)}, "Logb": {oddmath64.Logb(x), math.Logb(x)},
			"Modf's whole": {whole, wantWhole}, "Modf's fraction": {fraction, wantFraction},
			"Frexp's fraction": {significand, wantSignificand}, "Frexp's exponent": {float64(exponent), float64(wantExponent)},
			"Dim": {oddmath64.Dim(x, y), math.Dim(x, y)}, "Max": {oddmath64.Max(x, y), math.Max(x, y)},
			"Min": {oddmath64.Min(x, y), math.Min(x, y)}, "Mod": {oddmath64.Mod(x, y), math.Mod(x, y)},
			"Remainder": {oddmath64.Remainder(x, y), exactRemainder(x, y)}, "Nextafter": {oddmath64.Nextafter(x, y), math.Nextafter(x, y)},
			"Ldexp": {oddmath64.Ldexp(x, n), math.Ldexp(x, max(-3000, min(n, 3000)))}, "FMA": {oddmath64.FMA(x, y, z), math.FMA(x, y, z)},
		} {
			if !is64(pair[0], pair[1]) {
				t.Fatalf("%s gives %x, and not %x, for %x, %x, %x and %d", name, pair[0], pair[1], x, y, z, n)
			}
		}
	}
	for n := -340; n <= 340; n++ {
		if want, _ := strconv.ParseFloat(fmt.Sprint("1e", n), 64); !is64(oddmath64.Pow10(n), want) {
			t.Errorf("Pow10(%d) = %v", n, oddmath64.Pow10(n))
		}
	}
}

// exactRemainder is math's where that is special or 0, and is otherwise worked out in fractions.
func exactRemainder(x, y float64) float64 {
	if rest := math.Remainder(x, y); rest != rest || rest == 0 || math.IsInf(y, 0) {
		return rest
	}
	size := new(big.Rat).SetFloat64(math.Abs(y))
	quotient := new(big.Rat).Quo(new(big.Rat).SetFloat64(x), size)
	below, over := new(big.Int).DivMod(quotient.Num(), quotient.Denom(), new(big.Int))
	if side := over.Lsh(over, 1).Cmp(quotient.Denom()); side > 0 || side == 0 && below.Bit(0) == 1 {
		below.Add(below, big.NewInt(1))
	}
	rest, _ := quotient.Mul(quotient.Sub(quotient, new(big.Rat).SetInt(below)), size).Float64()
	return rest
}

func TestSmallFloat64HelpersInline(t *testing.T) {
	t.Parallel()
	inlined := sh(t, root, "go build -gcflags=-m ./out/float64/go/oddmath64 2>&1")
	for _, name := range strings.Fields("Abs Floor Ceil Trunc Round IsNaN IsInf Copysign Float64bits FMA Max Sqrt") {
		if !strings.Contains(inlined, "can inline "+name+"\n") {
			t.Errorf("%s is not inlined", name)
		}
	}
}

// Once a helper is inlined, Go may fuse the product that it is given with a sum in the helper.
func TestNoHelperFusesWithItsCallersProduct(t *testing.T) {
	t.Parallel()
	dir, program := t.TempDir(), "package main\nimport (single \""+packagePath+"\"; wide \""+packagePath64+"\")\nfunc main() {}\n"
	for name, float := range map[string]string{"single": "float32", "wide": "float64"} {
		program += fmt.Sprintf(`func Of%[1]s(a, b, c %[1]s) []%[1]s {
	_, fraction := %[2]s.Modf(a * b)
	return []%[1]s{fraction, %[2]s.Round(a * c), %[2]s.Dim(b*c, a*a), %[2]s.Nextafter(b*b, c*c)}
}
`, float, name)
	}
	write(t, dir, map[string]string{"main.go": program})
	assembly := sh(t, root, "GOARCH=arm64 go build -gcflags=-S -o /dev/null '"+dir+"/main.go' 2>&1")
	if contains(t, assembly, "FMULS", "FMULD"); regexp.MustCompile(`FN?M(ADD|SUB)`).MatchString(assembly) {
		t.Error("a product is fused")
	}
}
