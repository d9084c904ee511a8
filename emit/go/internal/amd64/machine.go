package amd64

import (
	"maps"
	"slices"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/emit/go/internal/asm"
	"github.com/oddmath/oddmath/emit/internal/isa"
)

// The general registers of a kernel.
var (
	dstAddress, srcAddress, marksAddress, stackSlots = reg.RDI, reg.RSI, reg.RBX, reg.R11
	elementCount, elementIndex, aheadIndex           = reg.RDX, reg.RAX, reg.R12
	secondAddress                                    = reg.R14 // of the second argument or result, or of the settings
	wasSpecial                                       = reg.R13 // in a pipeline, the specialLanes of the turn before
	specialLanes, hardLanes, anyHardLane, maskBits   = reg.R8, reg.R9, reg.RCX, reg.R10
	tableAddress, cellOffset                         = reg.R15, maskBits
)

// machine keeps track of where a loop's values are. Constants get the registers that computed values
// leave over, and otherwise stay in memory. It assigns registers itself, since avo cannot spill, and
// would give AVX2 code the upper sixteen, which only AVX-512 has.
type machine struct {
	*build.Context
	isa.Schedule
	asm.Unrolled
	pool *asm.Pool

	vectors, masks *asm.Registers
	resident       map[operand.Mem]operand.Op // where the loop finds what was loaded before it
}

func newMachine(ctx *build.Context, pool *asm.Pool, s isa.Schedule) *machine {
	m := &machine{Context: ctx, Schedule: s, Unrolled: asm.Unroll(s), pool: pool, resident: map[operand.Mem]operand.Op{}}
	// There are 32 registers of 64 bytes, or 16 of 32.
	m.vectors = asm.NewRegisters(s.Set.Bytes/2, func(register, slot int) {
		m.VMOVUPS(m.numbered(register), m.vectorSlot(slot))
	})
	m.masks = asm.NewRegisters(8, func(register, slot int) { m.KMOVW(maskRegister(register), maskSlot(slot)) })
	m.masks.Keep() // K0 cannot mask an instruction
	return m
}

func (m *machine) wide() bool { return m.Set == isa.AVX512 }

// Slots for masks lie below the address in stackSlots, and those for vectors from there up.
func maskSlot(slot int) operand.Mem { return operand.Mem{Base: stackSlots, Disp: -2 * (slot + 1)} }

func (m *machine) vectorSlot(slot int) operand.Mem {
	return operand.Mem{Base: stackSlots, Disp: slot * m.Set.Bytes}
}

// hoist loads the main path's tables and then its constants before the loop, while registers last.
func (m *machine) hoist() {
	const scratch = 3 // for an instruction's result and its loaded operands
	spare := m.vectors.Count - m.Pressure(!m.wide()) - scratch
	keep := func(at operand.Mem, note string, load instruction) {
		if m.resident[at] == nil && m.vectors.Kept < spare {
			m.Comment(note)
			m.resident[at] = m.numbered(m.vectors.Keep())
			load(at, m.resident[at])
		}
	}
	for _, s := range m.Head {
		if n := s.Node; s.Action == asm.Compute && n.Op == kernel.Lookup && !m.Set.Gathers(n) {
			for _, at := range m.tableHalves(n) {
				keep(at, asm.ColumnName(n), m.VMOVUPS)
				if m.resident[at] == nil && m.wide() { // the stack is aligned, as the pool may not be
					m.resident[at] = m.vectorSlot(m.vectors.KeepSlot())
					m.VMOVUPS(at, m.numbered(m.vectors.Count-1))
					m.VMOVUPS(m.numbered(m.vectors.Count-1), m.resident[at])
				}
			}
		}
	}
	for _, s := range m.Head {
		for _, arg := range s.Reads() {
			if arg.IsInvariant() {
				keep(m.address(arg), asm.Describe(arg), m.byLane(m.VBROADCASTSD, m.VBROADCASTSS))
			}
		}
	}
}

// address returns where a constant is. AVX2 has it in every lane, to serve as an operand. AVX-512
// broadcasts it, since Go aligns data to 32 bytes only and a load across two cache lines is slow.
// Both broadcast a setting.
func (m *machine) address(constant *kernel.Node) operand.Mem {
	if place, isSetting := constant.SettingPlace(); isSetting {
		return operand.Mem{Base: secondAddress, Disp: place * m.Lane.Width() / 8}
	}
	if m.wide() {
		return m.pool.Place([]uint64{constant.Value})
	}
	return m.pool.Place(slices.Repeat([]uint64{constant.Value}, m.Set.Lanes(m.Lane)))
}

func (m *machine) tableHalves(lookup *kernel.Node) []operand.Mem {
	var halves []operand.Mem
	for half := range slices.Chunk(isa.Column(lookup, m.Set.Lanes(m.Lane)), m.Set.Lanes(m.Lane)) {
		halves = append(halves, m.pool.Place(half))
	}
	return halves
}

func maskRegister(number int) reg.Register { return reg.Opmask.Lookup(reg.Index(number), reg.S64) }

func (m *machine) numbered(number int) reg.VecPhysical {
	size := map[bool]reg.Spec{false: reg.S256, true: reg.S512}[m.wide()]
	return reg.Vector.Lookup(reg.Index(number), size).(reg.VecPhysical)
}

// vector returns a register that holds nothing of use.
func (m *machine) vector() reg.VecPhysical { return m.numbered(m.vectors.Take()) }

func (m *machine) copied(from operand.Op) reg.Register {
	v := m.vector()
	m.VMOVUPS(from, v)
	return v
}

func (m *machine) at(address operand.Mem) operand.Op {
	if r, ok := m.resident[address]; ok {
		return r
	}
	return address
}

// anywhere returns a value as a register or memory operand.
func (m *machine) anywhere(n *kernel.Node) operand.Op {
	n = n.Origin()
	if register, ok := m.vectors.Held[n]; ok {
		return m.numbered(register)
	}
	if !n.IsInvariant() {
		return m.vectorSlot(m.vectors.SlotOf(n))
	}
	if at := m.address(n); !m.wide() && n.Op == kernel.Const || m.resident[at] != nil {
		return m.at(at)
	}
	v := m.vector()
	m.byLane(m.VBROADCASTSD, m.VBROADCASTSS)(m.address(n), v)
	m.place(n, v)
	return v
}

// mask returns the register of a Bool.
func (m *machine) mask(n *kernel.Node) reg.Register {
	if !m.wide() {
		return m.inRegister(n)
	}
	if register, ok := m.masks.Held[n]; ok {
		return maskRegister(register)
	}
	k := maskRegister(m.masks.Take())
	if n.Op == kernel.Const {
		m.KMOVW(m.address(n), k)
	} else {
		m.KMOVW(maskSlot(m.masks.SlotOf(n)), k)
	}
	return k
}

func (m *machine) loaded(op operand.Op) reg.Register {
	if r, ok := op.(reg.Register); ok {
		return r
	}
	return m.copied(op)
}

func (m *machine) inRegister(n *kernel.Node) reg.Register { return m.loaded(m.anywhere(n)) }

// dying reports whether a value is in a register, and the present instruction is its last use.
func (m *machine) dying(n *kernel.Node) bool {
	_, ok := m.vectors.Dying(n)
	return ok
}

// expendable returns a register that holds the value and may be overwritten.
func (m *machine) expendable(n *kernel.Node) reg.Register {
	if register, ok := m.vectors.Dying(n); ok {
		return m.numbered(register)
	}
	return m.copied(m.anywhere(n))
}

// run takes some steps. What follows them may still read their values.
func (m *machine) run(steps []asm.Step, following ...[]asm.Step) {
	future := slices.Concat(steps, slices.Concat(following...))
	for i, s := range steps {
		m.vectors.Begin(future[i:])
		m.masks.Begin(future[i:])
		if s.Action == asm.Carry {
			return // these come last
		}
		if s.Remark() != "" {
			m.Comment(s.Remark())
		}
		lanes, size := m.Set.Lanes(m.Lane), m.Element.Width()/8
		if s.Action == asm.Store {
			size = m.Written.Width() / 8
		}
		element := operand.Mem{Base: srcAddress, Index: elementIndex, Scale: uint8(size), Disp: s.Way * lanes * size}
		switch s.Action {
		case asm.Load, asm.LoadSecond:
			if s.Action == asm.LoadSecond {
				element.Base = secondAddress
			}
			if m.Prologue != nil {
				element.Index = aheadIndex
			}
			m.place(s.Node, m.load(element))
		case asm.Compute:
			m.place(s.Node, m.instruct(s.Node))
		case asm.Test:
			m.gather(s.Node, 0, specialLanes)
		case asm.Mark:
			m.gather(s.Node, s.Way*lanes, hardLanes)
		case asm.Store:
			element.Base = dstAddress
			m.store(s.Node, element)
		case asm.StoreSecond:
			element.Base = secondAddress
			m.store(s.Node, element)
		}
	}
}

func (m *machine) place(n *kernel.Node, r reg.Register) {
	file := m.vectors
	if r.Kind() == reg.KindOpmask {
		file = m.masks
	}
	file.Held[n] = int(r.(reg.Physical).PhysicalIndex())
}

// handOn moves the carried values to the registers in which a turn expects them.
func (m *machine) handOn(expected map[*kernel.Node]int) {
	held := m.vectors.Held
	isTaken := func(c isa.Carry) bool { return slices.Contains(slices.Collect(maps.Values(held)), expected[c.To]) }
	waiting := slices.DeleteFunc(slices.Clone(m.Carries), func(c isa.Carry) bool {
		register, ok := held[c.From]
		return ok && register == expected[c.To]
	})
	for len(waiting) > 0 {
		next := slices.IndexFunc(waiting, func(c isa.Carry) bool { return !isTaken(c) })
		if next < 0 { // a cycle, which one value must step out of
			i := slices.IndexFunc(waiting, func(c isa.Carry) bool {
				register, ok := held[c.From]
				return ok && register == expected[waiting[0].To]
			})
			m.vectors.Busy = slices.Collect(maps.Values(expected))
			m.place(waiting[i].From, m.copied(m.anywhere(waiting[i].From)))
			continue
		}
		c := waiting[next]
		m.VMOVUPS(m.anywhere(c.From), m.numbered(expected[c.To]))
		held[c.From], waiting = expected[c.To], slices.Delete(waiting, next, next+1)
	}
}
