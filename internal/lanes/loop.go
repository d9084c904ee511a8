package lanes

import "math/bits"

// Instruction is one step of a Loop. Its value goes by its index.
type Instruction struct {
	// Routine is a name that Accelerated knows, or one of those below.
	Routine string
	Args    []int

	Constant uint64
	Register *Register
	Column   []uint64 // its length is a power of two
}

// The routines that only a Loop has.
const (
	Constant = "constant"
	Load     = "load"   // from the Register
	Store    = "store"  // to the Register
	Lookup   = "lookup" // in the Column, at the operand's low bits
	Expect   = "expect" // a lane strays unless the operand, a mask, is set
	Reject   = "reject" // a lane strays if it is
)

// Strays has a bit for each lane.
type Strays [Size / 64]uint64

// Count returns the number of lanes that are marked.
func (s *Strays) Count() (n int) {
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

// Loop runs some instructions on a batch. It gives up, and reports false, once more than limit
// lanes have strayed, or if a register is not as uniform as when the loop was made.
type Loop func(strays *Strays, limit int) bool

// Strays marks the lanes of a mask that differ from what was expected.
func (r *Register) Strays(expected bool, strays *Strays) {
	if some, every := r.Spread(); expected && every != 0 || !expected && some == 0 {
		return
	}
	for lane := range Size {
		if (r.At(lane) != 0) != expected {
			strays[lane/64] |= 1 << (lane % 64)
		}
	}
}

// Set changes one lane.
func (r *Register) Set(lane int, value uint64) {
	if r.reach == 0 {
		for i := range r.Words() {
			r.cells[i] = r.cells[0]
		}
	}
	r.cells[lane] = value
}
