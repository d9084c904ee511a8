package golang

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/emit/internal/isa"
)

// The general registers of a kernel.
var (
	dstAddress, srcAddress, marksAddress, stackSlots = reg.RDI, reg.RSI, reg.RBX, reg.R11
	elementCount, elementIndex                       = reg.RDX, reg.RAX
	specialLanes, hardLanes, anyHardLane, maskBits   = reg.R8, reg.R9, reg.RCX, reg.R10
)

// machine keeps track of where a loop's values are. Constants get the registers that computed values
// leave over, and otherwise stay in memory. It assigns registers itself, since avo cannot spill, and
// would give AVX2 code the upper sixteen, which only AVX-512 has.
type machine struct {
	*build.Context
	isa.Schedule
	unrolled
	pool *pool

	vectors, masks *registers
	resident       map[operand.Mem]reg.Register
}

func newMachine(ctx *build.Context, pool *pool, s isa.Schedule) *machine {
	m := &machine{Context: ctx, Schedule: s, unrolled: unroll(s), pool: pool, resident: map[operand.Mem]reg.Register{}}
	// There are 32 registers of 64 bytes, or 16 of 32.
	m.vectors = newRegisters(s.Set.Bytes/2, func(register, slot int) { m.VMOVUPS(m.numbered(register), m.vectorSlot(slot)) })
	m.masks = newRegisters(8, func(register, slot int) { m.KMOVW(maskRegister(register), maskSlot(slot)) })
	m.masks.keep() // K0 cannot mask an instruction
	return m
}

func (m *machine) wide() bool { return m.Set == isa.AVX512 }

// Slots for masks lie below the address in stackSlots, and those for vectors from there up.
func maskSlot(slot int) operand.Mem { return operand.Mem{Base: stackSlots, Disp: -2 * (slot + 1)} }

func (m *machine) vectorSlot(slot int) operand.Mem {
	return operand.Mem{Base: stackSlots, Disp: slot * m.Set.Bytes}
}

// hoist loads the main path's constants before the loop, the most used first, while registers last.
func (m *machine) hoist() {
	const scratch = 2 // for an instruction's result and a loaded operand
	type use struct {
		at    operand.Mem
		note  string
		count int
	}
	var all []use
	for _, s := range m.head {
		for _, arg := range s.reads() {
			if arg.Op == kernel.Const {
				all = append(all, use{at: m.address(arg), note: describe(arg)})
			}
		}
		if n := s.node; n.Op == kernel.Lookup {
			for _, at := range m.tableHalves(n) {
				all = append(all, use{at: at, note: fmt.Sprintf("%s, column %d", n.Table.Name, n.Value)})
			}
		}
	}
	var distinct []use
	for _, u := range all {
		if i := slices.IndexFunc(distinct, func(d use) bool { return d.at == u.at }); i >= 0 {
			distinct[i].count++
		} else {
			distinct = append(distinct, u)
		}
	}
	slices.SortStableFunc(distinct, func(a, b use) int { return cmp.Compare(b.count, a.count) })
	spare := max(m.vectors.count-m.pressure(!m.wide())-scratch, 0)
	for _, u := range distinct[:min(len(distinct), spare)] {
		m.Comment(u.note)
		m.resident[u.at] = m.numbered(m.vectors.keep())
		m.VMOVUPS(u.at, m.resident[u.at])
	}
}

func (m *machine) address(constant *kernel.Node) operand.Mem {
	return m.pool.place(slices.Repeat([]uint64{constant.Value}, m.Set.Lanes(m.Lane)))
}

func (m *machine) tableHalves(lookup *kernel.Node) []operand.Mem {
	var halves []operand.Mem
	for half := range slices.Chunk(isa.Column(lookup, m.Set.Lanes(m.Lane)), m.Set.Lanes(m.Lane)) {
		halves = append(halves, m.pool.place(half))
	}
	return halves
}

func maskRegister(number int) reg.Register { return reg.Opmask.Lookup(reg.Index(number), reg.S64) }

func (m *machine) numbered(number int) reg.VecPhysical {
	size := map[bool]reg.Spec{false: reg.S256, true: reg.S512}[m.wide()]
	return reg.Vector.Lookup(reg.Index(number), size).(reg.VecPhysical)
}

// vector returns a register that holds nothing of use.
func (m *machine) vector() reg.VecPhysical { return m.numbered(m.vectors.take()) }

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
	if n = n.Origin(); n.Op == kernel.Const {
		return m.at(m.address(n))
	}
	if register, ok := m.vectors.held[n]; ok {
		return m.numbered(register)
	}
	return m.vectorSlot(m.vectors.spilled[n])
}

// mask returns the register of a Bool.
func (m *machine) mask(n *kernel.Node) reg.Register {
	if !m.wide() {
		return m.inRegister(n)
	}
	if register, ok := m.masks.held[n]; ok {
		return maskRegister(register)
	}
	k := maskRegister(m.masks.take())
	if n.Op == kernel.Const {
		m.KMOVW(m.address(n), k)
	} else {
		m.KMOVW(maskSlot(m.masks.spilled[n]), k)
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
	_, ok := m.vectors.dying(n)
	return ok
}

// expendable returns a register that holds the value and may be overwritten.
func (m *machine) expendable(n *kernel.Node) reg.Register {
	if register, ok := m.vectors.dying(n); ok {
		return m.numbered(register)
	}
	return m.copied(m.anywhere(n))
}

// run takes some steps. What follows them may still read their values.
func (m *machine) run(steps []step, following ...[]step) {
	future := slices.Concat(steps, slices.Concat(following...))
	for i, s := range steps {
		m.vectors.begin(future[i:])
		m.masks.begin(future[i:])
		if s.remark() != "" {
			m.Comment(s.remark())
		}
		lanes, size := m.Set.Lanes(m.Lane), m.Element.Width()/8
		element := operand.Mem{Base: srcAddress, Index: elementIndex, Scale: uint8(size), Disp: s.way * lanes * size}
		switch s.action {
		case load:
			m.place(s.node, m.load(element))
		case compute:
			m.place(s.node, m.instruct(s.node))
		case test:
			m.gather(s.node, 0, specialLanes)
		case mark:
			m.gather(s.node, s.way*lanes, hardLanes)
		case store:
			element.Base = dstAddress
			m.store(s.node, element)
		}
	}
}

func (m *machine) place(n *kernel.Node, r reg.Register) {
	file := m.vectors
	if r.Kind() == reg.KindOpmask {
		file = m.masks
	}
	file.held[n] = int(r.(reg.Physical).PhysicalIndex())
}
