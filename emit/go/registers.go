package golang

import (
	"maps"
	"slices"

	"github.com/oddmath/oddmath/core/kernel"
)

// registers assigns one file of registers along a straight line of steps. When they run out, the
// value whose next use is furthest off moves to a slot of the stack, and stays there. A constant is just dropped.
type registers struct {
	count int
	spill func(register, slot int)

	kept, keptSlots int                  // the first of each hold constants for good
	held            map[*kernel.Node]int // a value's register
	spilled         map[*kernel.Node]int // a value's slot
	slots           int                  // the most that were in use

	future []step // the present step, and all that may follow
	busy   []int  // those that the present step has taken
}

func newRegisters(count int, spill func(register, slot int)) *registers {
	return &registers{count: count, spill: spill, held: map[*kernel.Node]int{}, spilled: map[*kernel.Node]int{}}
}

// nextUse returns how many steps off a value's next use is, or -1 if it has none.
func nextUse(future []step, n *kernel.Node) int {
	return slices.IndexFunc(future, func(s step) bool { return slices.Contains(s.reads(), n) })
}

// begin starts the first of the steps, and forgets the values that none of them reads.
func (r *registers) begin(future []step) {
	r.future, r.busy = future, nil
	dead := func(n *kernel.Node, _ int) bool { return nextUse(future, n) < 0 }
	maps.DeleteFunc(r.held, dead)
	maps.DeleteFunc(r.spilled, dead)
}

// branch returns the function that puts every value back where it is now, for the other arm.
func (r *registers) branch() (restore func()) {
	held, spilled := maps.Clone(r.held), maps.Clone(r.spilled)
	return func() { r.held, r.spilled = held, spilled }
}

// keep reserves a register for a constant. It is for before the first step.
func (r *registers) keep() int {
	r.kept++
	return r.kept - 1
}

// keepSlot is keep for a slot of the stack.
func (r *registers) keepSlot() int {
	r.keptSlots++
	r.slots = r.keptSlots
	return r.keptSlots - 1
}

// dying returns a value's register, if the present step is its last use.
func (r *registers) dying(n *kernel.Node) (register int, ok bool) {
	register, ok = r.held[n.Origin()]
	return register, ok && nextUse(r.future[1:], n.Origin()) < 0
}

// take returns a register that holds nothing of use. It is the present step's own.
func (r *registers) take() int {
	holders := make([]*kernel.Node, r.count)
	for n, register := range r.held {
		holders[register] = n
	}
	victim, furthest := -1, 0
	for register := r.kept; register < r.count; register++ {
		if slices.Contains(r.busy, register) {
			continue
		}
		if holders[register] == nil {
			victim = register
			break
		}
		if distance := nextUse(r.future, holders[register]); distance > furthest {
			victim, furthest = register, distance
		}
	}
	if victim < 0 {
		panic("golang: an instruction needs more registers than there are")
	}
	if n := holders[victim]; n != nil && n.Op != kernel.Const {
		slot := r.keptSlots
		for slices.Contains(slices.Collect(maps.Values(r.spilled)), slot) {
			slot++
		}
		r.spill(victim, slot)
		r.spilled[n], r.slots = slot, max(r.slots, slot+1)
	}
	delete(r.held, holders[victim])
	r.busy = append(r.busy, victim)
	return victim
}
