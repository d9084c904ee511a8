package c

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/sys/cpu"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/emit"
	"github.com/oddmath/oddmath/internal/lanes"
	"github.com/oddmath/oddmath/templates"
)

// trials returns functions of x and y that between them have every operation of scalar code, on
// operands that have been rounded.
func trials(b *kernel.Builder) []*kernel.Func {
	x, y, fracBits := b.Param("x", b.Float), b.Param("y", b.Float), b.Float.FracBits()
	u, v := x.Times(1.0/3).Times(3).Named("u", ""), y.Times(0.1).Add(y.Times(0.9)).Named("v", "")
	bits, shifted := u.Bits(), u.NearestSum(b.Float.Shift()).Named("shifted", "")
	k := shifted.Sub(shifted.Args[1]).Exact().Named("k", "")
	table := &kernel.Table{Name: "table", Type: kernel.F32, Columns: 1}
	for _, key := range []float64{-2, math.Copysign(0, -1), 0, 1.5} {
		table.Cells = append(table.Cells, kernel.F32.Encode(key))
	}
	exponent := bits.Mask(b.SignBit()-1).Shr(fracBits).Named("exponent", "")
	results := []*kernel.Node{
		u.Add(v), u.Sub(v), u.Mul(v), u.Div(v), u.Abs().Sqrt(), u.Min(v), u.Max(v), u.Mul(v).Add(x), x.Sub(u.Mul(v)),
		x.Mul(y).Sub(x.Mul(y)),
		x.Sub(y).MayBeExact(), x.Mul(y).MayBeExact(), x.Div(y).MayBeExact(), x.Abs().Sqrt().MayBeExact(),
		x.Times(2).Exact(), u.Times(0.25),
		u.FlipSign(y.Sign()), x.Sub(x).MayBeExact().Bits(), k, u.Sub(k), shifted.Bits().Mask(15), u.To(kernel.F32), u.Narrow(),
		bits.Offset(5).FromBits(), bits.Add(v.Bits()).Shr(fracBits), b.Int(0).Sub(bits).Shr(fracBits - 2),
		bits.Mask(1<<64 - 1<<12),
		bits.Min(v.Bits()).FromBits(), bits.Max(v.Bits()).FromBits(), bits.To(kernel.U32).Shr(12), exponent.ToFloat(7),
		bits.Sub(exponent.Offset(-int64(b.Float.Bias())).Shl(fracBits)).FromBits(),
		exponent.Xor(b.Int(5)).Or(b.Int(64)).Mul(b.Int(3)),
		b.Lookup(table, exponent.Mask(3), 0), b.Search(table, x),
	}
	for _, test := range []*kernel.Node{
		u.Less(x), u.LessEq(v), u.Equal(x), u.Less(v).Not(), v.LessEq(y).Not(), v.Equal(y).Not(), u.IsNaN(),
		bits.Less(x.Bits()), bits.Equal(v.Bits()),
		bits.Offset(4).NoneOf(b.Int(1<<14 - 8)).Not(), u.Less(x).And(v.Less(y)).Or(x.Equal(y)),
	} {
		results = append(results, test.Select(b.Int(1), b.Int(2)))
	}
	var all []*kernel.Func
	add := func(body kernel.Block) {
		all = append(all, &kernel.Func{Name: fmt.Sprint("trial", len(all)), Params: []*kernel.Node{x, y}, Body: body})
	}
	for _, result := range results {
		add(kernel.Block{Result: result})
	}
	add(kernel.Block{Exits: []kernel.Exit{kernel.Return(u.Less(x), b.Call(all[0], u, y), "")}, Result: v})
	return all
}

// operands are often equal, whole, halfway between whole numbers, or at the ends of the range.
func operands(random *rand.Rand, t kernel.Type) uint64 {
	top := float64(t.Bias())
	scale := []float64{0, 0, 0, 0, -top + 3, -top / 2, top / 2, top - 2}[random.IntN(8)]
	return t.Encode(math.Ldexp([]float64{float64(random.IntN(9)-4) / 2, random.NormFloat64(),
		math.Copysign(0, -1)}[random.IntN(9)/4], int(scale)))
}

// program returns C that prints each trial's bits at each pair, in each direction, and then again
// while flushing to zero.
func program(t *testing.T, float kernel.Type, all []*kernel.Func, xs, ys *lanes.Register) string {
	p := &printer{
		Job:     &emit.Job{Library: library.New(funcs.Target{Format: format.Float16, Arith: float})},
		Helpers: map[string]bool{}, Choosers: map[string]chooser{},
	}
	p.Real, p.Shift = p.typeName(float), floatLiteral(float, float.Shift())
	var code, calls, pairs strings.Builder
	var roots []*kernel.Node
	for _, f := range all {
		roots = append(roots, f.Body.Roots()...)
	}
	code.WriteString(p.tables(kernel.Tables(roots...)))
	for _, f := range all {
		code.WriteString("static @OUT_OF_LINE " + p.prototype(entry{Func: f, name: global(f.Name)}) + p.body(f))
		call := global(f.Name) + "(x, y)"
		if result := f.Body.Result.Type; result.IsFloat() {
			call = p.helper(p.typeName(result)+"_bits", call)
		}
		fmt.Fprintf(&calls, "printf(\"%%llx\\n\", (unsigned long long)%s);\n", call)
	}
	for lane := range lanes.Size {
		fmt.Fprintf(&pairs, "{%#xu, %#xu},", xs.At(lane), ys.At(lane))
	}
	from := strings.TrimSuffix(p.helper(p.Real+"_from"), "()")
	p.helper(p.Real + "_bits")
	flags, err := templates.Render("c/flags.c", p)
	support, supportErr := templates.Render("c/support.c", p)
	if err != nil || supportErr != nil {
		t.Fatal(err, supportErr)
	}
	return withPrefix(fmt.Sprintf(`#include <fenv.h>
#include <float.h>
#include <stdint.h>
#include <stdio.h>
%s%s%s
static const volatile uint64_t pairs[][2] = {%s};
int main(void) {
	static const int directions[] = {FE_TONEAREST, FE_TOWARDZERO, FE_UPWARD, FE_DOWNWARD};
	for (int turn = 0; turn < 8; turn++) {
		fesetround(directions[turn %% 4]);
#if defined(__SSE2__)
		if (turn == 4)
			__builtin_ia32_ldmxcsr(__builtin_ia32_stmxcsr() | 0x8040);
#endif
		for (int i = 0; i < %d; i++) {
			const %s x = %s(pairs[i][0]), y = %[7]s(pairs[i][1]);
			%s
		}
	}
}
`, flags, support, &code, &pairs, lanes.Size, p.Real, from, &calls), "t")
}

func execute(t *testing.T, source, flags string) []string {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "main.c"), []byte(source), 0o666); err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), "sh", "-c", "cc "+flags+" main.c -lm && ./a.out")
	cmd.Dir, cmd.Stderr = dir, os.Stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	return strings.Fields(string(out))
}

// possible is what the analysis allows for one choice.
type possible struct {
	bits  uint64
	bound float64 // NaN if it says nothing
}

func analyse(f *kernel.Func, flush bool, xs, ys *lanes.Register) (all [lanes.Size][]possible) {
	b, choice := kernel.NewBuilder(kernel.F64, ""), new(lanes.Register)
	e := kernel.NewAnalysis(b, b.Param("choice", kernel.U64), b.Truth(flush)).Run(f.Body, nil)
	p := kernel.Compile(map[string]*lanes.Register{"x": xs, "y": ys, "choice": choice}, e.Value, e.Error, e.Fault, e.Forks)
	for c, end := uint64(0), uint64(1); c < end; c++ {
		choice.Fill(c)
		out := p.Run()
		for lane := range all {
			one := possible{out[0].At(lane), out[1].Float(lane)}
			if out[2].At(lane) != 0 || math.IsInf(one.bound, 0) {
				one.bound = math.NaN()
			}
			all[lane], end = append(all[lane], one), max(end, 1<<out[3].At(lane))
		}
	}
	return all
}

func (p possible) allows(t kernel.Type, bits uint64) bool {
	return p.bound != p.bound || p.bits == bits || p.bound > 0 && math.Abs(t.Decode(bits)-t.Decode(p.bits)) <= p.bound
}

func TestTheAnalysisCoversCompiledCode(t *testing.T) {
	builds := []string{"-O0 -ffp-contract=off", "-O2 -ffp-contract=fast"}
	if runtime.GOARCH == "amd64" && cpu.X86.HasFMA {
		builds[1] += " -mfma"
	}
	seen := map[kernel.Op]bool{
		kernel.MulAdd: true, kernel.MulSub: true, kernel.NegMulAdd: true, kernel.Invalid: true, // not in swept scalar arithmetic
		kernel.Nearest: true, kernel.LowBits: true, // lowered before they are printed
	}
	for _, float := range []kernel.Type{kernel.F32, kernel.F64} {
		random := rand.New(rand.NewPCG(1, 2))
		all := trials(kernel.NewBuilder(float, ""))
		xs := new(lanes.Register)
		ys := new(lanes.Register)
		for lane := range lanes.Size {
			xs.Words()[lane], ys.Words()[lane] = operands(random, float), operands(random, float)
		}
		source := program(t, float, all, xs, ys)
		results := [][]string{execute(t, source, builds[0]), execute(t, source, builds[1])}
		for i, f := range all {
			kernel.Walk(func(n *kernel.Node) { seen[n.Op] = true }, f.Body.Roots()...)
			for turn := range map[kernel.Type]int{kernel.F32: 8, kernel.F64: 4}[float] {
				bounded := 0
				for lane, allowed := range analyse(f, turn >= 4, xs, ys) {
					if allowed[0].bound == allowed[0].bound {
						bounded++
					}
					for build, printed := range results {
						got, _ := strconv.ParseUint(printed[(turn*lanes.Size+lane)*len(all)+i], 16, 64)
						if !slices.ContainsFunc(allowed, func(p possible) bool {
							return p.allows(f.Body.Result.Type, got)
						}) {
							t.Fatalf("%s(%x, %x) in float%d with %s, turn %d: got %#x; the analysis allows %x",
								f.Name, float.Decode(xs.At(lane)), float.Decode(ys.At(lane)), float.Width(),
								builds[build], turn, got, allowed)
						}
					}
				}
				if bounded < lanes.Size/4 {
					t.Errorf("%s in float%d has a bound at only %d pairs", f.Name, float.Width(), bounded)
				}
			}
		}
	}
	for op := kernel.Param; op <= kernel.NearestSum; op++ {
		if !seen[op] {
			t.Errorf("no trial has operation %d", op)
		}
	}
}
