package asm

import (
	"maps"
	"slices"

	"github.com/oddmath/oddmath/core/kernel"
)

// Registers assigns one file of registers along a straight line of steps. When they run out, the
// value whose next use is furthest off moves to a slot of the stack, and stays there. A constant is just dropped.
type Registers struct {
	Count int
	spill func(register, slot int)

	Kept, keptSlots int                  // the first of each hold constants for good
	Held            map[*kernel.Node]int // a value's register
	Spilled         map[*kernel.Node]int // a value's slot
	Slots           int                  // the most that were in use

	future []Step // the present step, and all that may follow
	Busy   []int  // those that the present step has taken
}

// NewRegisters takes their number, and the function that writes a spill.
func NewRegisters(count int, spill func(register, slot int)) *Registers {
	return &Registers{Count: count, spill: spill, Held: map[*kernel.Node]int{}, Spilled: map[*kernel.Node]int{}}
}

// nextUse returns how many steps off a value's next use is, or -1 if it has none.
func nextUse(future []Step, n *kernel.Node) int {
	return slices.IndexFunc(future, func(s Step) bool { return slices.Contains(s.Reads(), n) })
}

// Begin starts the first of the steps, and forgets the values that none of them reads.
func (r *Registers) Begin(future []Step) {
	r.future, r.Busy = future, nil
	dead := func(n *kernel.Node, _ int) bool { return nextUse(future, n) < 0 }
	maps.DeleteFunc(r.Held, dead)
	maps.DeleteFunc(r.Spilled, dead)
}

// Branch returns the function that puts every value back where it is now, for the other arm.
func (r *Registers) Branch() (restore func()) {
	held, spilled := maps.Clone(r.Held), maps.Clone(r.Spilled)
	return func() { r.Held, r.Spilled = held, spilled }
}

// Keep reserves a register for a constant. It is for before the first step.
func (r *Registers) Keep() int {
	r.Kept++
	return r.Kept - 1
}

// KeepSlot is Keep for a slot of the stack.
func (r *Registers) KeepSlot() int {
	r.keptSlots++
	r.Slots = r.keptSlots
	return r.keptSlots - 1
}

// FreeSlot returns a slot that holds nothing of use. The next Take may spill to it.
func (r *Registers) FreeSlot() int {
	slot := r.keptSlots
	for slices.Contains(slices.Collect(maps.Values(r.Spilled)), slot) {
		slot++
	}
	r.Slots = max(r.Slots, slot+1)
	return slot
}

// SlotOf returns the slot of a value that is in no register.
func (r *Registers) SlotOf(n *kernel.Node) int {
	slot, ok := r.Spilled[n]
	if !ok {
		panic("golang: a step reads a value that is neither in a register nor on the stack")
	}
	return slot
}

// Dying returns a value's register, if the present step is its last use.
func (r *Registers) Dying(n *kernel.Node) (register int, ok bool) {
	register, ok = r.Held[n.Origin()]
	return register, ok && nextUse(r.future[1:], n.Origin()) < 0
}

// Take returns a register that holds nothing of use. It is the present step's own.
func (r *Registers) Take() int {
	holders := make([]*kernel.Node, r.Count)
	for n, register := range r.Held {
		holders[register] = n
	}
	victim, furthest := -1, 0
	for register := r.Kept; register < r.Count; register++ {
		if slices.Contains(r.Busy, register) {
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
	if n := holders[victim]; n != nil && !n.IsInvariant() {
		slot := r.FreeSlot()
		r.spill(victim, slot)
		r.Spilled[n] = slot
	}
	delete(r.Held, holders[victim])
	r.Busy = append(r.Busy, victim)
	return victim
}
