package golang

import (
	"fmt"
	"slices"
	"strings"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/emit/internal/isa"
	"github.com/oddmath/oddmath/emit/internal/listing"
)

const neonRegisters = 32

// neon prints one kernel for arm64. As on amd64 nothing is spilled, and constants get the registers
// that computed values leave over.
type neon struct {
	isa.Schedule
	text      strings.Builder
	pool      *pool
	registers map[*kernel.Node]int
	resident  map[uint64]int
	uses      map[*kernel.Node]int // those still to come
	taken     [neonRegisters]bool
}

func (a *neon) line(format string, args ...any) { fmt.Fprintf(&a.text, "\t"+format+"\n", args...) }
func (a *neon) label(name string)               { a.text.WriteString("\n" + name + ":\n") }
func (a *neon) do(i a64, registers ...int)      { a.line("%s", i.word(a.Lane, registers...)) }

// printNEON returns a kernel with the contract of assembleLoop's. R0 and R1 point at the present
// vectors, R2 counts the elements that are left, and R3 points at the constants.
func printNEON(name, summary string, s isa.Schedule) string {
	a := &neon{
		Schedule: s, pool: newPool(name, s.Lane),
		registers: map[*kernel.Node]int{}, resident: map[uint64]int{}, uses: countUses(s),
	}
	a.text.WriteString("// " + strings.Join(listing.Wrap(summary), "\n// ") + "\n")
	fmt.Fprintf(&a.text, "TEXT ·%s(SB), NOSPLIT, $0-36\n", name)
	a.line("MOVD dst+0(FP), R0\n\tMOVD src+8(FP), R1\n\tMOVD n+16(FP), R2\n\tMOVD $%s<>(SB), R3\n\tMOVD ZR, R5", a.pool.symbol)
	a.hoist()
	advance := func() {
		a.line("ADD $8, R0\n\tSUBS $%d, R2\n\tBGT next\n\tB finish", isa.NEON.Lanes(s.Lane))
	}

	a.label("next")
	loaded := a.vector()
	a.line("FMOVD.P 8(R1), F%d", loaded)
	a.do(widen[s.Element], loaded, loaded)
	a.registers[s.Loaded] = loaded
	a.compute(s.Main)
	a.branch(s.Unusual, "unusual")
	a.store(s.Quick)
	advance()

	a.label("unusual")
	a.compute(s.Rest)
	if !s.Hard.Is(0) {
		a.branch(s.AnyHard, "hard")
	}
	a.store(s.Blended)
	advance()

	if !s.Hard.Is(0) {
		a.label("hard")
		a.compute(s.Last)
		a.store(s.Full)
		bits := a.load([]uint64{1, 2, 4, 8}[:isa.NEON.Lanes(s.Lane)])
		a.do(and, bits, bits, a.registers[s.Hard])
		a.do(addv, bits, bits)
		a.line("FMOVS F%d, R5", bits)
	}
	a.label("finish")
	a.line("MOVD n+16(FP), R4\n\tSUB R2, R4\n\tMOVD R4, done+24(FP)\n\tMOVW R5, hard+32(FP)\n\tRET")
	return a.text.String() + "\n" + a.pool.text()
}

// hoist loads the main path's constants before the loop, while registers last.
func (a *neon) hoist() {
	const scratch = 4 // for an instruction's result and its loaded operands
	spare := neonRegisters - pressure(a.Schedule, true) - scratch
	for _, n := range a.Main {
		for _, arg := range operands(n) {
			if _, loaded := a.resident[arg.Value]; arg.Op == kernel.Const && !loaded && len(a.resident) < spare {
				a.line("// %s", describe(arg))
				a.resident[arg.Value] = a.inRegister(arg)
			}
		}
	}
}

// vector returns a register that holds nothing of use. It stays taken until the next release.
func (a *neon) vector() int {
	r := slices.Index(a.taken[:], false)
	if r < 0 {
		panic("golang: a vector kernel needs more registers than there are")
	}
	a.taken[r] = true
	return r
}

func (a *neon) release() {
	a.taken = [neonRegisters]bool{}
	for n, r := range a.registers {
		a.taken[r] = a.taken[r] || a.uses[n] > 0
	}
	for _, r := range a.resident {
		a.taken[r] = true
	}
}

func (a *neon) load(cells []uint64) int {
	r := a.vector()
	a.line("FMOVQ %d(R3), F%d", a.pool.offset(cells), r)
	return r
}

func (a *neon) inRegister(n *kernel.Node) int {
	if n = n.Origin(); n.Op != kernel.Const {
		return a.registers[n]
	}
	if r, ok := a.resident[n.Value]; ok {
		return r
	}
	return a.load(slices.Repeat([]uint64{n.Value}, isa.NEON.Lanes(a.Lane)))
}

// expendable returns a register that holds the value and may be overwritten.
func (a *neon) expendable(n *kernel.Node) int {
	from, n := a.inRegister(n), n.Origin()
	if _, resident := a.resident[n.Value]; n.Op == kernel.Const && !resident || n.Op != kernel.Const && a.uses[n] == 0 {
		return from
	}
	r := a.vector()
	a.do(orr, r, from, from)
	return r
}

func (a *neon) compute(nodes []*kernel.Node) {
	for _, n := range nodes {
		for _, arg := range operands(n) {
			a.uses[arg]--
		}
		if n == n.Origin() {
			if n.Name != "" {
				a.line("// %s", n.Name)
			}
			a.registers[n] = a.instruct(n)
			a.release()
		}
	}
}

// instruct computes a node, and returns its register.
func (a *neon) instruct(n *kernel.Node) (r int) {
	arg := func(i int) int { return a.inRegister(n.Args[i]) }
	switch n.Op {
	case kernel.MulAdd, kernel.NegMulAdd:
		r = a.expendable(n.Args[2])
		a.do(map[kernel.Op]a64{kernel.MulAdd: fmla, kernel.NegMulAdd: fmls}[n.Op], r, arg(0), arg(1))
		return r
	case kernel.Select:
		r = a.expendable(n.Args[0])
		a.do(bsl, r, arg(1), arg(2))
		return r
	}
	switch r = a.vector(); n.Op {
	case kernel.MulSub:
		a.do(fneg, r, arg(2))
		a.do(fmla, r, arg(0), arg(1))
	case kernel.Sqrt:
		a.do(fsqrt, r, arg(0))
	case kernel.Shl, kernel.Shr:
		a.do(shift(n.Op, a.Lane, uint32(n.Args[1].Value)), r, arg(0))
	case kernel.NoneOf:
		a.do(and, r, arg(0), arg(1))
		a.do(isZero, r, r)
	case kernel.Less, kernel.LessEq, kernel.Equal, kernel.NotLess, kernel.NotLessEq, kernel.NotEqual:
		a.do([]a64{fcmgt, fcmge, fcmeq}[(n.Op-kernel.Less)%3], r, arg(1), arg(0))
		if n.Op >= kernel.NotLess {
			a.do(mvn, r, r)
		}
	default:
		instruction, ok := neonWords[n.Op]
		if n.Type.IsFloat() {
			instruction, ok = neonFloats[n.Op]
		}
		if !ok {
			panic(fmt.Sprintf("golang: operation %d has no NEON form", n.Op))
		}
		a.do(instruction, r, arg(0), arg(1))
	}
	return r
}

// branch jumps if a test holds in some lane.
func (a *neon) branch(t isa.Test, label string) {
	defer a.release()
	r := a.vector()
	a.do(umaxp, r, a.registers[t[0]], a.registers[t[0]])
	a.line("FMOVD F%d, R4\n\tCBNZ R4, %s", r, label)
}

func (a *neon) store(n *kernel.Node) {
	defer a.release()
	r := a.vector()
	a.do(shorten[a.Element], r, a.inRegister(n))
	a.line("FMOVD F%d, (R0)", r)
}
