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

// machine keeps track of where a loop's values are. Nothing is spilled: constants get the registers
// that computed values leave over, and otherwise stay in memory. It assigns vector registers
// itself, since avo would give AVX2 code the upper sixteen, which only AVX-512 has.
type machine struct {
	*build.Context
	isa.Schedule
	set  isa.Set
	pool *pool

	registers map[*kernel.Node]reg.Register
	ahead     reg.Register // the next turn's input
	taken     map[reg.Index]bool
	resident  map[operand.Mem]reg.Register
	uses      map[*kernel.Node]int // those still to come
}

func newMachine(ctx *build.Context, name string, set isa.Set, s isa.Schedule) *machine {
	m := &machine{
		Context: ctx, Schedule: s, set: set, pool: newPool(name, s.Lane),
		registers: map[*kernel.Node]reg.Register{}, resident: map[operand.Mem]reg.Register{}, uses: countUses(s),
		taken: map[reg.Index]bool{},
	}
	m.ahead = m.vector()
	m.hoist()
	return m
}

func (m *machine) wide() bool { return m.set == isa.AVX512 }

// registerCount is 32 for registers of 64 bytes, and 16 for those of 32.
func (m *machine) registerCount() int { return m.set.Bytes / 2 }

// hoist loads the main path's constants before the loop, the most used first, while registers last.
func (m *machine) hoist() {
	const scratch = 3 // for the next input, and for an instruction's copied or loaded operands
	type use struct {
		at    operand.Mem
		note  string
		count int
	}
	var all []use
	for _, n := range m.Main {
		for _, arg := range operands(n) {
			if arg.Op == kernel.Const {
				all = append(all, use{at: m.address(arg), note: describe(arg)})
			}
		}
		if n.Op == kernel.Lookup {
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
	spare := max(m.registerCount()-pressure(m.Schedule, !m.wide())-scratch, 0)
	for _, u := range distinct[:min(len(distinct), spare)] {
		m.Comment(u.note)
		m.resident[u.at] = m.copied(u.at)
	}
}

func (m *machine) address(constant *kernel.Node) operand.Mem {
	return m.pool.place(slices.Repeat([]uint64{constant.Value}, m.set.Lanes(m.Lane)))
}

func (m *machine) tableHalves(lookup *kernel.Node) []operand.Mem {
	var halves []operand.Mem
	for half := range slices.Chunk(isa.Column(lookup, m.set.Lanes(m.Lane)), m.set.Lanes(m.Lane)) {
		halves = append(halves, m.pool.place(half))
	}
	return halves
}

// vector returns a register that holds nothing of use. It stays taken until the next release.
func (m *machine) vector() reg.VecPhysical {
	size := map[bool]reg.Spec{false: reg.S256, true: reg.S512}[m.wide()]
	for i := range reg.Index(m.registerCount()) {
		if !m.taken[i] {
			m.taken[i] = true
			return reg.Vector.Lookup(i, size).(reg.VecPhysical)
		}
	}
	panic("golang: a vector kernel needs more registers than there are")
}

// release frees every vector register that holds neither a constant nor a value with uses to come.
func (m *machine) release() {
	clear(m.taken)
	keep := func(r reg.Register) {
		if vector, ok := r.(reg.VecPhysical); ok {
			m.taken[vector.PhysicalIndex()] = true
		}
	}
	for n, r := range m.registers {
		if m.uses[n] > 0 {
			keep(r)
		}
	}
	keep(m.ahead)
	for _, r := range m.resident {
		keep(r)
	}
}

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
	return m.registers[n]
}

func (m *machine) loaded(op operand.Op) reg.Register {
	if r, ok := op.(reg.Register); ok {
		return r
	}
	return m.copied(op)
}

func (m *machine) inRegister(n *kernel.Node) reg.Register { return m.loaded(m.anywhere(n)) }

// dying reports whether the present instruction is a computed value's last use.
func (m *machine) dying(n *kernel.Node) bool {
	return n.Origin().Op != kernel.Const && m.uses[n.Origin()] == 0
}

// expendable returns a register that holds the value and may be overwritten.
func (m *machine) expendable(n *kernel.Node) reg.Register {
	if m.dying(n) {
		return m.registers[n.Origin()]
	}
	return m.copied(m.anywhere(n))
}

func (m *machine) compute(nodes []*kernel.Node) {
	for _, n := range nodes {
		for _, arg := range operands(n) {
			m.uses[arg]--
		}
		if n == n.Origin() {
			if n.Name != "" {
				m.Comment(n.Name)
			}
			m.registers[n] = m.instruct(n)
			m.release()
		}
	}
}
