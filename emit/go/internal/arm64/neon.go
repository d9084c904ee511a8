// Package arm64 writes NEON kernels in Go assembly.
package arm64

import (
	"fmt"
	"slices"
	"strings"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/emit/go/internal/asm"
	"github.com/oddmath/oddmath/emit/internal/isa"
	"github.com/oddmath/oddmath/emit/internal/listing"
)

// neon prints one kernel for arm64. As on amd64, constants get the registers that computed values leave over.
type neon struct {
	isa.Schedule
	asm.Unrolled
	text     strings.Builder
	pool     *asm.Pool
	vectors  *asm.Registers
	resident map[invariant]int
	columns  map[string]int // the first of the two registers that hold each
	// These two registers gather the masks of a block.
	specialLanes, hardLanes int
}

// invariant identifies a constant by its bits, or a setting by its place.
type invariant struct {
	op    kernel.Op
	value uint64
}

func newNEON(name string, s isa.Schedule) *neon {
	a := &neon{
		Schedule: s, Unrolled: asm.Unroll(s), pool: asm.NewPool(name, s.Lane), resident: map[invariant]int{},
		columns: map[string]int{},
	}
	a.vectors = asm.NewRegisters(32, func(register, slot int) { a.line("FMOVQ F%d, %s", register, neonSlot(slot)) })
	return a
}

func (a *neon) line(format string, args ...any) { fmt.Fprintf(&a.text, "\t"+format+"\n", args...) }
func (a *neon) label(name string)               { a.text.WriteString("\n" + name + ":\n") }
func (a *neon) do(i a64, registers ...int)      { a.line("%s", i.word(a.Lane, registers...)) }

// neonSlot is the address of a slot of the stack. The return address lies below the first.
func neonSlot(slot int) string { return fmt.Sprintf("%d(RSP)", 16*(slot+1)) }

// Kernel returns a kernel with the contract of those for amd64. R0, R1, R7 and R6 point at the present
// block, its second array and its marks, R2 counts the elements that are left, and R3 points at the constants.
func Kernel(name, summary string, s isa.Schedule) string {
	a := newNEON(name, s)
	count, bytes := 8*(s.Arguments()+s.Results()), s.Block()*s.Element.Width()/8 // the place of n, and the size of a block
	a.line("MOVD dst+0(FP), R0\n\tMOVD src+8(FP), R1\n\tMOVD n+%d(FP), R2\n\tMOVD marks+%d(FP), R6", count, count+8)
	if s.HasSecond() {
		a.line("MOVD second+16(FP), R7")
	}
	a.line("MOVD $%s<>(SB), R3\n\tMOVD ZR, R5", a.pool.Symbol)
	a.specialLanes, a.hardLanes = a.vectors.Keep(), a.vectors.Keep()
	a.hoist()

	a.label("next")
	a.do(zero, a.specialLanes)
	a.do(zero, a.hardLanes)
	a.run(a.Head, a.UsualSteps, a.SpecialSteps)
	var restore func()
	if s.Branches() {
		a.do(umaxp, a.specialLanes, a.specialLanes, a.specialLanes)
		a.line("FMOVD F%d, R4\n\tCBNZ R4, special", a.specialLanes)
		restore = a.vectors.Branch()
		a.run(a.UsualSteps)
		a.label("advance")
	}
	a.do(addv, a.hardLanes, a.hardLanes)
	a.line("FMOVS F%d, R4\n\tMOVB.P R4, 1(R6)\n\tORR R4, R5", a.hardLanes)
	if s.HasSecond() {
		a.line("ADD $%d, R7", bytes)
	}
	a.line("ADD $%d, R0\n\tADD $%[1]d, R1\n\tSUBS $%d, R2\n\tBGT next", bytes, s.Block())
	a.line("CMP $0, R5\n\tCSET NE, R5\n\tMOVB R5, marked+%d(FP)\n\tRET", count+16)
	if s.Branches() {
		a.label("special")
		restore()
		a.run(a.SpecialSteps)
		a.line("B advance")
	}
	return a.function(name, summary, count+17)
}

// Conversion returns a kernel that converts a positive number of whole blocks. R7 points at its settings.
func Conversion(name, summary string, s isa.Schedule) string {
	a := newNEON(name, s)
	a.line("MOVD dst+0(FP), R0\n\tMOVD src+8(FP), R1\n\tMOVD settings+16(FP), R7\n\tMOVD n+24(FP), R2")
	a.line("MOVD $%s<>(SB), R3", a.pool.Symbol)
	a.hoist()
	a.label("next")
	a.run(a.Head)
	a.line("ADD $%d, R0\n\tADD $%d, R1", s.Block()*s.Written.Width()/8, s.Block()*s.Element.Width()/8)
	a.line("SUBS $%d, R2\n\tBGT next\n\tRET", s.Block())
	return a.function(name, summary, 32)
}

// function returns what has been written, under its heading and with its constants.
func (a *neon) function(name, summary string, argumentBytes int) string {
	frame := "NOSPLIT, $0"
	if a.vectors.Slots > 0 {
		frame = fmt.Sprint("$", 16*a.vectors.Slots+8)
	}
	return fmt.Sprintf("// %s\nTEXT ·%s(SB), %s-%d\n%s\n%s", strings.Join(listing.Wrap(summary), "\n// "), name, frame,
		argumentBytes, &a.text, a.pool.Text())
}

// hoist loads the main path's tables before the loop, and its constants while registers last.
func (a *neon) hoist() {
	const scratch = 3 // for an instruction's result and its loaded operands
	most := a.vectors.Count - a.Pressure(true) - scratch
	for _, s := range a.Head {
		if s.Node.Op == kernel.LookupBytes && s.Way == 0 {
			a.line("// %s", asm.ColumnName(s.Node))
			cells := isa.Column(s.Node, 8)
			a.columns[asm.ColumnName(s.Node)] = a.load(cells[:4], a.vectors.Keep())
			a.load(cells[4:], a.vectors.Keep())
		}
	}
	for _, s := range a.Head {
		for _, arg := range s.Reads() {
			if _, loaded := a.find(arg); arg.IsInvariant() && !loaded && a.vectors.Kept < most {
				a.line("// %s", asm.Describe(arg))
				a.resident[invariant{arg.Op, arg.Value}] = a.splat(arg, a.vectors.Keep())
			}
		}
	}
}

// splat puts a constant or a setting in each lane of a register.
func (a *neon) splat(n *kernel.Node, r int) int {
	if place, isSetting := n.SettingPlace(); isSetting {
		a.line("ADD $%d, R7, R8\n\tVLD1R (R8), [V%d.S4]", 4*place, r)
		return r
	}
	return a.load(slices.Repeat([]uint64{n.Value}, isa.NEON.Lanes(a.Lane)), r)
}

// move returns the instruction for the elements of one vector, and the number of their bytes.
func (a *neon) move(element kernel.Type) (instruction string, bytes int) {
	bytes = isa.NEON.Lanes(a.Lane) * element.Width() / 8
	return map[int]string{4: "FMOVS", 8: "FMOVD", 16: "FMOVQ"}[bytes], bytes
}

func (a *neon) load(cells []uint64, r int) int {
	a.line("FMOVQ %d(R3), F%d", a.pool.Offset(cells), r)
	return r
}

// find returns the register that a value has to itself, if it has one.
func (a *neon) find(n *kernel.Node) (r int, ok bool) {
	if n = n.Origin(); n.IsInvariant() {
		r, ok = a.resident[invariant{n.Op, n.Value}]
	} else {
		r, ok = a.vectors.Held[n]
	}
	return r, ok
}

func (a *neon) inRegister(n *kernel.Node) int {
	if r, ok := a.find(n); ok {
		return r
	}
	r := a.vectors.Take()
	if n = n.Origin(); n.IsInvariant() {
		return a.splat(n, r)
	}
	a.line("FMOVQ %s, F%d", neonSlot(a.vectors.SlotOf(n)), r)
	return r
}

// expendable returns a register that holds the value and may be overwritten.
func (a *neon) expendable(n *kernel.Node) int {
	from, found := a.find(n)
	if _, dying := a.vectors.Dying(n); dying || !found {
		return a.inRegister(n)
	}
	r := a.vectors.Take()
	a.do(orr, r, from, from)
	return r
}

// run takes some steps. What follows them may still read their values.
func (a *neon) run(steps []asm.Step, following ...[]asm.Step) {
	future, lanes := slices.Concat(steps, slices.Concat(following...)), isa.NEON.Lanes(a.Lane)
	for i, s := range steps {
		a.vectors.Begin(future[i:])
		if s.Remark() != "" {
			a.line("// %s", s.Remark())
		}
		switch s.Action {
		case asm.Load, asm.LoadSecond:
			r, from := a.vectors.Take(), map[asm.Action]string{asm.Load: "R1", asm.LoadSecond: "R7"}[s.Action]
			a.vectors.Held[s.Node] = r
			move, bytes := a.move(a.Element)
			if a.line("%s %d(%s), F%d", move, bytes*s.Way, from, r); a.Element != a.Lane {
				for _, step := range widen[a.Element] {
					a.do(step, r, r)
				}
			}
		case asm.Compute:
			a.vectors.Held[s.Node] = a.instruct(s.Node)
		case asm.Test:
			a.do(orr, a.specialLanes, a.specialLanes, a.inRegister(s.Node))
		case asm.Mark:
			bits := []uint64{1, 2, 4, 8, 16, 32, 64, 128}[s.Way*lanes:][:lanes]
			a.do(bit, a.hardLanes, a.inRegister(s.Node), a.load(bits, a.vectors.Take()))
		case asm.Store, asm.StoreSecond:
			to := map[asm.Action]string{asm.Store: "R0", asm.StoreSecond: "R7"}[s.Action]
			r := a.inRegister(s.Node)
			if a.Written != a.Lane {
				for _, step := range shorten[a.Written] {
					from := r
					r = a.vectors.Take()
					a.do(step, r, from)
				}
			}
			move, bytes := a.move(a.Written)
			a.line("%s F%d, %d(%s)", move, r, bytes*s.Way, to)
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
	switch r = a.vectors.Take(); n.Op {
	case kernel.MulSub:
		a.do(fneg, r, arg(2))
		a.do(fmla, r, arg(0), arg(1))
	case kernel.Lookup: // lane by lane, from a table of the package
		rows := arg(0)
		a.line("MOVD $·%s+%d(SB), R8\n\tMOVD $%d, R9", n.Table.Name, 8*n.Value, 8*n.Table.Columns)
		a.line("VMOV V%d.D[0], R10\n\tVMOV V%[1]d.D[1], R11\n\tMADD R9, R8, R10, R10\n\tMADD R9, R8, R11, R11", rows)
		a.line("FMOVD (R10), F%d\n\tVLD1 (R11), V%[1]d.D[1]", r)
	case kernel.LookupBytes:
		a.do(tbl, r, a.columns[asm.ColumnName(n)], arg(0))
	case kernel.Sqrt:
		a.do(fsqrt, r, arg(0))
	case kernel.Shl, kernel.Shr:
		switch {
		case n.ShiftsByConstant():
			a.do(shift(n.Op, a.Lane, uint32(n.Args[1].Value)), r, arg(0))
		case n.Op == kernel.Shl:
			a.do(ushl, r, arg(0), arg(1))
		default: // a negative count shifts to the right
			a.do(neg, r, arg(1))
			a.do(ushl, r, arg(0), r)
		}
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
