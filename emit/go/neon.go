package golang

import (
	"fmt"
	"slices"
	"strings"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/emit/internal/isa"
	"github.com/oddmath/oddmath/emit/internal/listing"
)

// neon prints one kernel for arm64. As on amd64, constants get the registers that computed values leave over.
type neon struct {
	isa.Schedule
	unrolled
	text     strings.Builder
	pool     *pool
	vectors  *registers
	resident map[uint64]int
	columns  map[string]int // the first of the two registers that hold each
	// These two registers gather the masks of a block.
	specialLanes, hardLanes int
}

func (a *neon) line(format string, args ...any) { fmt.Fprintf(&a.text, "\t"+format+"\n", args...) }
func (a *neon) label(name string)               { a.text.WriteString("\n" + name + ":\n") }
func (a *neon) do(i a64, registers ...int)      { a.line("%s", i.word(a.Lane, registers...)) }

// neonSlot is the address of a slot of the stack. The return address lies below the first.
func neonSlot(slot int) string { return fmt.Sprintf("%d(RSP)", 16*(slot+1)) }

// printNEON returns a kernel with the contract of assembleLoop's. R0, R1, R7 and R6 point at the present
// block, its second array and its marks, R2 counts the elements that are left, and R3 points at the constants.
func printNEON(name, summary string, s isa.Schedule) string {
	a := &neon{Schedule: s, unrolled: unroll(s), pool: newPool(name, s.Lane), resident: map[uint64]int{}, columns: map[string]int{}}
	a.vectors = newRegisters(32, func(register, slot int) { a.line("FMOVQ F%d, %s", register, neonSlot(slot)) })
	count, bytes := 8*(s.Arguments()+s.Results()), s.Block()*s.Element.Width()/8 // the place of n, and the size of a block
	a.line("MOVD dst+0(FP), R0\n\tMOVD src+8(FP), R1\n\tMOVD n+%d(FP), R2\n\tMOVD marks+%d(FP), R6", count, count+8)
	if s.HasSecond() {
		a.line("MOVD second+16(FP), R7")
	}
	a.line("MOVD $%s<>(SB), R3\n\tMOVD ZR, R5", a.pool.symbol)
	a.specialLanes, a.hardLanes = a.vectors.keep(), a.vectors.keep()
	a.hoist()

	a.label("next")
	a.do(zero, a.specialLanes)
	a.do(zero, a.hardLanes)
	a.run(a.head, a.usual, a.special)
	a.do(umaxp, a.specialLanes, a.specialLanes, a.specialLanes)
	a.line("FMOVD F%d, R4\n\tCBNZ R4, special", a.specialLanes)
	restore := a.vectors.branch()
	a.run(a.usual)

	a.label("advance")
	a.do(addv, a.hardLanes, a.hardLanes)
	a.line("FMOVS F%d, R4\n\tMOVB.P R4, 1(R6)\n\tORR R4, R5", a.hardLanes)
	if s.HasSecond() {
		a.line("ADD $%d, R7", bytes)
	}
	a.line("ADD $%d, R0\n\tADD $%[1]d, R1\n\tSUBS $%d, R2\n\tBGT next", bytes, s.Block())
	a.line("CMP $0, R5\n\tCSET NE, R5\n\tMOVB R5, marked+%d(FP)\n\tRET", count+16)

	a.label("special")
	restore()
	a.run(a.special)
	a.line("B advance")

	frame := "NOSPLIT, $0"
	if a.vectors.slots > 0 {
		frame = fmt.Sprint("$", 16*a.vectors.slots+8)
	}
	return fmt.Sprintf("// %s\nTEXT ·%s(SB), %s-%d\n%s\n%s", strings.Join(listing.Wrap(summary), "\n// "), name, frame, count+17, &a.text, a.pool.text())
}

// hoist loads the main path's tables before the loop, and its constants while registers last.
func (a *neon) hoist() {
	const scratch = 3 // for an instruction's result and its loaded operands
	most := a.vectors.count - a.pressure(true) - scratch
	for _, s := range a.head {
		if s.node.Op == kernel.Lookup && s.way == 0 {
			a.line("// %s", columnName(s.node))
			cells := isa.Column(s.node, 8)
			a.columns[columnName(s.node)] = a.load(cells[:4], a.vectors.keep())
			a.load(cells[4:], a.vectors.keep())
		}
	}
	for _, s := range a.head {
		for _, arg := range s.reads() {
			if _, loaded := a.resident[arg.Value]; arg.Op == kernel.Const && !loaded && a.vectors.kept < most {
				a.line("// %s", describe(arg))
				a.resident[arg.Value] = a.load(a.splat(arg), a.vectors.keep())
			}
		}
	}
}

func (a *neon) splat(constant *kernel.Node) []uint64 {
	return slices.Repeat([]uint64{constant.Value}, isa.NEON.Lanes(a.Lane))
}

func (a *neon) load(cells []uint64, r int) int {
	a.line("FMOVQ %d(R3), F%d", a.pool.offset(cells), r)
	return r
}

// find returns the register that a value has to itself, if it has one.
func (a *neon) find(n *kernel.Node) (r int, ok bool) {
	if n = n.Origin(); n.Op == kernel.Const {
		r, ok = a.resident[n.Value]
	} else {
		r, ok = a.vectors.held[n]
	}
	return r, ok
}

func (a *neon) inRegister(n *kernel.Node) int {
	if r, ok := a.find(n); ok {
		return r
	}
	r := a.vectors.take()
	if n = n.Origin(); n.Op == kernel.Const {
		return a.load(a.splat(n), r)
	}
	a.line("FMOVQ %s, F%d", neonSlot(a.vectors.spilled[n]), r)
	return r
}

// expendable returns a register that holds the value and may be overwritten.
func (a *neon) expendable(n *kernel.Node) int {
	from, found := a.find(n)
	if _, dying := a.vectors.dying(n); dying || !found {
		return a.inRegister(n)
	}
	r := a.vectors.take()
	a.do(orr, r, from, from)
	return r
}

// run takes some steps. What follows them may still read their values.
func (a *neon) run(steps []step, following ...[]step) {
	future, lanes := slices.Concat(steps, slices.Concat(following...)), isa.NEON.Lanes(a.Lane)
	for i, s := range steps {
		a.vectors.begin(future[i:])
		if s.remark() != "" {
			a.line("// %s", s.remark())
		}
		switch s.action {
		case load, loadSecond:
			r, from := a.vectors.take(), map[action]string{load: "R1", loadSecond: "R7"}[s.action]
			a.vectors.held[s.node] = r
			if a.Element == a.Lane {
				a.line("FMOVQ %d(%s), F%d", 16*s.way, from, r)
				break
			}
			a.line("FMOVD %d(%s), F%d", 8*s.way, from, r)
			a.do(widen[a.Element], r, r)
		case compute:
			a.vectors.held[s.node] = a.instruct(s.node)
		case test:
			a.do(orr, a.specialLanes, a.specialLanes, a.inRegister(s.node))
		case mark:
			bits := []uint64{1, 2, 4, 8, 16, 32, 64, 128}[s.way*lanes:][:lanes]
			a.do(bit, a.hardLanes, a.inRegister(s.node), a.load(bits, a.vectors.take()))
		case store, storeSecond:
			to := map[action]string{store: "R0", storeSecond: "R7"}[s.action]
			if a.Element == a.Lane {
				a.line("FMOVQ F%d, %d(%s)", a.inRegister(s.node), 16*s.way, to)
				break
			}
			r := a.vectors.take()
			a.do(shorten[a.Element], r, a.inRegister(s.node))
			a.line("FMOVD F%d, %d(%s)", r, 8*s.way, to)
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
	switch r = a.vectors.take(); n.Op {
	case kernel.MulSub:
		a.do(fneg, r, arg(2))
		a.do(fmla, r, arg(0), arg(1))
	case kernel.Lookup:
		a.do(tbl, r, a.columns[columnName(n)], arg(0))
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
