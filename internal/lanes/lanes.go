// Package lanes holds the registers of the kernel interpreter, and loops over them. With AVX2 or AVX-512 the
// common loops run in assembly; their results are the same. With AVX-512, a whole list of
// operations can also be assembled into one loop.
package lanes

import "unsafe"

//go:generate env GOFLAGS=-tags=purego go run ./gen -out lanes_amd64.s -stubs stubs_amd64.go -pkg lanes

const (
	// Size is the number of lanes in a batch.
	Size = 256
	// stride is the number of lanes that one turn of a loop handles.
	stride = 32
)

// Register holds one value for each lane, zero-extended. When all lanes are known to be equal it
// stores only the first few, and operations on such registers cost next to nothing.
type Register struct {
	cells [Size]uint64
	reach uint64 // masks an index: all ones, or zero if the register is uniform
}

// Op sets dst from up to three operands, none of which is dst.
type Op func(dst, a, b, c *Register)

// At returns a lane's bits.
func (r *Register) At(lane int) uint64 { return r.cells[uint64(lane)&r.reach%Size] }

// Float returns a lane that holds a float64.
func (r *Register) Float(lane int) float64 { return r.floats()[uint64(lane)&r.reach%Size] }

func (r *Register) floats() *[Size]float64 { return (*[Size]float64)(unsafe.Pointer(&r.cells)) }

// Uniform reports whether all lanes are known to be equal.
func (r *Register) Uniform() bool { return r.reach == 0 }

// Fill sets every lane.
func (r *Register) Fill(bits uint64) {
	r.reach = 0
	for i := range stride {
		r.cells[i] = bits
	}
}

// Words returns all lanes for writing.
func (r *Register) Words() *[Size]uint64 {
	r.reach = 1<<64 - 1
	return &r.cells
}

// Floats returns all lanes for writing, as float64s.
func (r *Register) Floats() *[Size]float64 {
	r.Words()
	return r.floats()
}

// Load sets the lanes from at most Size values, and repeats the last in those left over.
func (r *Register) Load(values []float64) {
	cells := r.Floats()
	for i := copy(cells[:], values); i < Size; i++ {
		cells[i] = values[len(values)-1]
	}
}

// Count sets the lanes to n consecutive numbers, and repeats the last in those left over.
func (r *Register) Count(first uint64, n int) {
	for lane := range r.Words() {
		r.cells[lane] = first + uint64(min(lane, n-1))
	}
}

// Fastest returns the assembly routine with the given name, or else a loop over f, which does the same.
func Fastest(name string, f func(a, b, c uint64) uint64) Op {
	if ops := Accelerated(name); ops != nil {
		return ops[0]
	}
	return Each(f)
}

// Any reports whether some lane has a bit set.
func (r *Register) Any() bool {
	some, _ := r.Spread()
	return some != 0
}

// All reports whether there is a bit that every lane has.
func (r *Register) All() bool {
	_, every := r.Spread()
	return every != 0
}

// Spread returns the bits that some lane has, and those that every lane has.
func (r *Register) Spread() (some, every uint64) {
	if r.reach == 0 {
		return r.cells[0], r.cells[0]
	}
	return spreadAll(r)
}

func spreadPortable(r *Register) (some, every uint64) {
	every = 1<<64 - 1
	for _, cell := range &r.cells {
		some, every = some|cell, every&cell
	}
	return some, every
}

// Each returns the operation that applies f lane by lane.
func Each(f func(a, b, c uint64) uint64) Op {
	return func(dst, a, b, c *Register) {
		// Neighbouring inputs often share an exponent or an index, which is worth a look.
		if (b == a || b.reach == 0) && (c == a || c.reach == 0) && a.equalUnder(1<<64-1) {
			dst.Fill(f(a.cells[0], b.cells[0], c.cells[0]))
			return
		}
		reachA, reachB, reachC := a.reach%Size, b.reach%Size, c.reach%Size
		dst.Words()
		for i := range uint64(Size) {
			dst.cells[i] = f(a.cells[i&reachA], b.cells[i&reachB], c.cells[i&reachC])
		}
	}
}

// CopyFrom sets every lane to that of another register.
func (r *Register) CopyFrom(from *Register) {
	if from.reach == 0 {
		r.Fill(from.cells[0])
	} else {
		*r = *from
	}
}

// Selecting returns a selection by a mask that does no work when the mask is uniform.
func Selecting(general Op) Op {
	return func(dst, mask, yes, no *Register) {
		switch {
		case mask.reach != 0:
			general(dst, mask, yes, no)
		case mask.cells[0] != 0:
			dst.CopyFrom(yes)
		default:
			dst.CopyFrom(no)
		}
	}
}

// Absorbing returns an operation that does no work when an operand is uniformly the value that
// decides it, as false decides a conjunction.
func Absorbing(general Op, decisive uint64) Op {
	return func(dst, a, b, c *Register) {
		if a.reach == 0 && a.cells[0] == decisive || b.reach == 0 && b.cells[0] == decisive {
			dst.Fill(decisive)
		} else {
			general(dst, a, b, c)
		}
	}
}

func (r *Register) equalUnder(mask uint64) bool {
	some, every := r.Spread()
	return (some^every)&mask == 0
}

// Gather returns the operation that reads the first column of a table whose number of rows is a
// power of two, at the low bits of its first operand.
func Gather(cells []uint64, rows, columns int) Op {
	last, width := uint64(rows-1), uint64(columns)
	return func(dst, a, _, _ *Register) {
		if a.equalUnder(last) {
			dst.Fill(cells[a.cells[0]&last*width])
			return
		}
		for i := range dst.Words() {
			dst.cells[i] = cells[a.cells[i]&last*width]
		}
	}
}
