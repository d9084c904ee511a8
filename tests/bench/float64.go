package main

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"

	"github.com/oddmath/oddmath/core/corpus"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/precise"
	"github.com/oddmath/oddmath/out/float64/go/oddmath64"
	"github.com/oddmath/oddmath/out/go/oddmath"
	"github.com/oddmath/oddmath/tests/bench/race"
)

// calls64 are the ways to run a float64 function in Go on some arrays. A function of one argument and one result ignores the second.
type calls64 struct {
	ours, math, slice func(dst, first, second []float64)
	// kind ends the names of the C program's ways to call it.
	kind string
}

func unary64(ours, peer func(float64) float64, slice func(dst, src []float64)) calls64 {
	each := func(f func(float64) float64) func(dst, src, _ []float64) {
		return func(dst, src, _ []float64) { race.Each(dst, src, f) }
	}
	return calls64{each(ours), each(peer), func(dst, src, _ []float64) { slice(dst, src) }, ""}
}

func binary64(ours, peer func(a, b float64) float64, slice func(dst, first, second []float64)) calls64 {
	each := func(f func(a, b float64) float64) func(dst, first, second []float64) {
		return func(dst, first, second []float64) { race.EachBinary(dst, first, second, f) }
	}
	return calls64{each(ours), each(peer), slice, "-binary"}
}

var subjects64 = map[string]calls64{
	"exp":    unary64(oddmath64.Exp, math.Exp, oddmath64.ExpSlice),
	"exp2":   unary64(oddmath64.Exp2, math.Exp2, oddmath64.Exp2Slice),
	"exp10":  unary64(oddmath64.Exp10, nil, oddmath64.Exp10Slice),
	"expm1":  unary64(oddmath64.Expm1, math.Expm1, oddmath64.Expm1Slice),
	"log":    unary64(oddmath64.Log, math.Log, oddmath64.LogSlice),
	"log2":   unary64(oddmath64.Log2, math.Log2, oddmath64.Log2Slice),
	"log10":  unary64(oddmath64.Log10, math.Log10, oddmath64.Log10Slice),
	"log1p":  unary64(oddmath64.Log1p, math.Log1p, oddmath64.Log1pSlice),
	"sin":    unary64(oddmath64.Sin, math.Sin, oddmath64.SinSlice),
	"cos":    unary64(oddmath64.Cos, math.Cos, oddmath64.CosSlice),
	"tan":    unary64(oddmath64.Tan, math.Tan, oddmath64.TanSlice),
	"atan":   unary64(oddmath64.Atan, math.Atan, oddmath64.AtanSlice),
	"asin":   unary64(oddmath64.Asin, math.Asin, oddmath64.AsinSlice),
	"acos":   unary64(oddmath64.Acos, math.Acos, oddmath64.AcosSlice),
	"sinh":   unary64(oddmath64.Sinh, math.Sinh, oddmath64.SinhSlice),
	"cosh":   unary64(oddmath64.Cosh, math.Cosh, oddmath64.CoshSlice),
	"tanh":   unary64(oddmath64.Tanh, math.Tanh, oddmath64.TanhSlice),
	"asinh":  unary64(oddmath64.Asinh, math.Asinh, oddmath64.AsinhSlice),
	"acosh":  unary64(oddmath64.Acosh, math.Acosh, oddmath64.AcoshSlice),
	"atanh":  unary64(oddmath64.Atanh, math.Atanh, oddmath64.AtanhSlice),
	"sqrt":   unary64(oddmath64.Sqrt, math.Sqrt, oddmath64.SqrtSlice),
	"cbrt":   unary64(oddmath64.Cbrt, math.Cbrt, oddmath64.CbrtSlice),
	"erf":    unary64(oddmath64.Erf, math.Erf, oddmath64.ErfSlice),
	"erfc":   unary64(oddmath64.Erfc, math.Erfc, oddmath64.ErfcSlice),
	"tgamma": unary64(oddmath64.Gamma, math.Gamma, oddmath64.GammaSlice),
	"lgamma": unary64(func(x float64) float64 { y, _ := oddmath64.Lgamma(x); return y },
		func(x float64) float64 { y, _ := math.Lgamma(x); return y }, oddmath64.LgammaSlice),
	"pow":   binary64(oddmath64.Pow, math.Pow, oddmath64.PowSlice),
	"atan2": binary64(oddmath64.Atan2, math.Atan2, oddmath64.Atan2Slice),
	"hypot": binary64(oddmath64.Hypot, math.Hypot, oddmath64.HypotSlice),
	"sincos": {
		func(dst, src, second []float64) { race.EachOfTwoResults(dst, second, src, oddmath64.Sincos) },
		func(dst, src, second []float64) { race.EachOfTwoResults(dst, second, src, math.Sincos) },
		func(dst, src, second []float64) { oddmath64.SincosSlice(dst, second, src) }, "-pair",
	},
}

// namesOf64 returns the subjects that float64 has, with float32's ranges.
func namesOf64() (all []subject) {
	for _, s := range everySubject() {
		if s.name == "tan" {
			all = append(all, subject{name: "sincos", family: s.family, low: s.low, high: s.high})
		}
		if _, ok := subjects64[s.name]; ok {
			all = append(all, s)
		}
	}
	return all
}

// inputs64 returns each argument's, with all their bits random.
func (s subject) inputs64(count int) (first, second []float64) {
	random, reach := rand.New(rand.NewPCG(5, 6)), 0.0
	if i := slices.IndexFunc(binarySubjects, func(b binarySubject) bool { return b.name == s.name }); i >= 0 {
		reach = binarySubjects[i].reach
	}
	for range count {
		x := s.low + random.Float64()*(s.high-s.low)
		if s.logarithmic {
			x = s.low * math.Pow(s.high/s.low, random.Float64())
		}
		first, second = append(first, x), append(second, (2*random.Float64()-1)*reach)
	}
	return first, second
}

// nearTie returns an input of the corpus that no fast path can round to nearest.
func nearTie(name string) (oracle.Point, error) {
	entry, err := funcs.Find(name)
	if err != nil {
		return oracle.Point{}, err
	}
	f := entry.Results()[0]
	c, err := corpus.Read64(os.DirFS("out/float64"), corpus.FileName(f.Name))
	if err != nil {
		return oracle.Point{}, err
	}
	for _, one := range slices.Backward(c.Cases) {
		value := oracle.WideAt(f.Oracle(), one.Point())
		if value.Hardness() >= 75 && precise.FromBig(value.Digits).WithBits(54).Big().MinPrec() == 54 {
			return one.Point(), nil
		}
	}
	return oracle.Point{}, fmt.Errorf("the corpus of %s has no input near a tie", name)
}

func (b *bench) race64(times race.Times, calls calls64, first, second []float64, rounds int, contenders ...string) error {
	if calls.kind == "-binary" {
		first = slices.Concat(first, second)
	}
	return b.timeProgram(times, first, "race64", append([]string{"INPUTS", fmt.Sprint(rounds)}, contenders...)...)
}

func (b *bench) float64(s subject, times race.Times) error {
	calls, dst := subjects64[s.name], make([]float64, elements)
	first, second := s.inputs64(elements)
	inGo := func(name string, f func(dst, first, second []float64)) race.Contender {
		return race.Contender{Name: name, Run: func() { f(dst, first, second) }}
	}
	if times.Race(elements, race.Rounds, inGo("go", calls.ours)); s.name != "exp10" { // which math lacks
		times.Race(elements, race.Rounds, inGo("go", calls.ours), inGo("math", calls.math))
	}
	each := map[string]string{"": "each", "-binary": "each-binary", "-pair": "pair"}[calls.kind]
	ours := fmt.Sprintf(",%s,./plain64.so,odd64_%s", each, s.name)
	contenders := []string{"c" + ours, fmt.Sprintf("glibc,%s,libm.so.6,%s", each, s.name),
		fmt.Sprintf("llvm,%s,./llvm64.so,llvm_%s", each, s.name)}
	for _, isa := range instructionSets() {
		oddmath64.LimitISA(oddmath64.ISA(isa))
		times.Race(elements, race.Rounds, inGo(fmt.Sprint("go/", isa), calls.slice))
		lanes, letter, suffix := 4, "d", "avx2"
		if isa == oddmath.AVX512 {
			lanes, letter, suffix = 8, "e", "avx512f"
		}
		contenders = append(contenders, fmt.Sprintf("c/%s,array%s,./plain64.so,odd64_%s_array,odd64_limit_isa,%d",
			isa, calls.kind, s.name, isa+1))
		for _, ulps := range []string{"u10", "u05", "u15"} { // each function has only one of these
			contenders = append(contenders, fmt.Sprintf("sleef/%s,%[1]s%s,libsleef.so.3,Sleef_%sd%d_%s%s",
				isa, calls.kind, s.name, lanes, ulps, suffix))
		}
		if arguments := map[string]string{"": "v", "-binary": "vv"}[calls.kind]; arguments != "" {
			contenders = append(contenders, fmt.Sprintf("libmvec/%s,%[1]s%s,libmvec.so.1,_ZGV%sN%d%s_%s",
				isa, calls.kind, letter, lanes, arguments, s.name))
		}
	}
	hardest, err := nearTie(s.name)
	if err = errors.Join(err, b.compile("race64", "plain64.so", "llvm64.so")); err != nil {
		return err
	}
	if err := b.race64(times, calls, first, second, race.Rounds, contenders...); err != nil {
		return err
	}
	const repeats, rounds = 512, 8
	first, second = slices.Repeat(hardest[:1], repeats), slices.Repeat(hardest[1:], repeats)
	times.Race(repeats, rounds, inGo("hardest/go", calls.ours))
	return b.race64(times, calls, first, second, rounds, "hardest/c"+ours)
}

func float64Tables(sets []oddmath.ISA) []table {
	var arrays []column
	for _, isa := range sets {
		of := func(contender string) string { return fmt.Sprint(contender, "/", isa) }
		arrays = append(arrays, column{isa.String() + ", ns", of("c"), ""}, column{"SLEEF", of("c"), of("sleef")},
			column{"libmvec", of("c"), of("libmvec")}, column{"Go, of SLEEF's", of("go"), of("sleef")})
	}
	return []table{
		{"float64, scalar: time as a share of the peer's", []column{
			{"C, ns", "c", ""}, {"glibc", "c", "glibc"}, {"LLVM libc", "c", "llvm"}, {"Go, ns", "go", ""}, {"math", "go", "math"},
			{"worst case, ns: C", "hardest/c", ""}, {"Go", "hardest/go", ""},
		}},
		{"float64, C arrays: time as a share of the peer's at the same width", arrays},
	}
}
