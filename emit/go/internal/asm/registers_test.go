package asm

import (
	"testing"

	"github.com/oddmath/oddmath/core/kernel"
)

func TestAFreeSlotHoldsNoValue(t *testing.T) {
	b := kernel.NewBuilder(kernel.F64, "")
	x, y := b.Param("x", b.Float), b.Param("y", b.Float)
	r := NewRegisters(1, func(int, int) {})
	kept := r.KeepSlot()
	r.Held[x] = 0
	r.Begin([]Step{{Action: Load, Node: y}, {Action: Store, Node: x}})
	r.Take()
	if free := r.FreeSlot(); free == kept || free == r.SlotOf(x) || free >= r.Slots {
		t.Errorf("slot %d of %d is called free, though %d is kept and x is in %d", free, r.Slots, kept, r.SlotOf(x))
	}
	defer func() {
		if recover() == nil {
			t.Error("a value that was never spilled has a slot")
		}
	}()
	r.SlotOf(y)
}
