package isa

import (
	"maps"
	"math"
	"slices"

	"github.com/oddmath/oddmath/core/kernel"
)

// LeastBlock is the number of elements in the shortest block, whose hard lanes fill one byte.
const LeastBlock = 8

// Schedule is a loop's operations in order. Loads, stores and constants are not among them.
//
// One turn of the loop takes a block of several vectors, and does each operation on all of them
// before the next: a single vector's operations wait for each other, and leave the processor idle.
//
// The only branch depends on the inputs alone, so it is decided early. Hard lanes take none. They
// keep their input, and set a bit in a map that the caller then follows with the scalar function.
type Schedule struct {
	Set           Set
	Lane, Element kernel.Type
	Written       kernel.Type // the element of the results
	Ways          int         // the vectors in a block
	// Converts is set for a conversion. It has only the Usual ending, sets no marks, and takes settings as its second array.
	Converts bool
	// Without a Prologue, a turn takes its block through the main path. With one, the loop is a
	// pipeline: each turn starts the next block and finishes its own, and then hands on what is Carried.
	Prologue *Start
	Turn     Start
	Carried  []Carry
	// Special ends a block in which a Bool of Outside holds in some lane, and Usual any other.
	Usual, Special Ending
	// Quick is the main path's first result, before hard lanes get their input back.
	Quick *kernel.Node

	unbroken Start // the Turn, if there were no Prologue
}

// Start loads a block of each argument, computes and tests the Bools in Outside, and goes on with Main.
type Start struct{ Loaded, Test, Outside, Main []*kernel.Node }

// Arguments is the number of arrays that the loop reads.
func (s Schedule) Arguments() int { return len(s.Turn.Loaded) }

// Results is the number that it writes.
func (s Schedule) Results() int { return len(s.Usual.Stored) }

// HasSecond reports whether the loop takes an array beside dst and src: a second argument, or a second result.
func (s Schedule) HasSecond() bool { return s.Arguments() > 1 || s.Results() > 1 }

// Carry is a value of the next block, and the name by which the next turn knows it.
type Carry struct{ From, To *kernel.Node }

// Ending is one of a loop's, with its operations in order.
type Ending struct {
	kernel.Ending
	Steps []*kernel.Node
}

// Block is the number of elements that one turn takes.
func (s Schedule) Block() int { return s.Ways * s.Set.Lanes(s.Lane) }

// Short returns the schedule for what is left after the last whole block.
func (s Schedule) Short() Schedule {
	s.Ways, s.Prologue, s.Turn, s.Carried = LeastBlock/s.Set.Lanes(s.Lane), nil, s.unbroken, nil
	return s
}

// InOneRegister returns the schedule of the main path alone, for one register of elements.
func (s Schedule) InOneRegister() Schedule {
	s = s.Short()
	s.Ways, s.Usual.Steps, s.Special = s.Lane.Width()/s.Element.Width(), nil, Ending{}
	return s
}

// Branches reports whether the loop has a Special ending. If not, the Usual one does all the work.
func (s Schedule) Branches() bool { return s.Special.Stored != nil }

// IsShort reports whether Short would change nothing.
func (s Schedule) IsShort() bool { return s.Prologue == nil && s.Block() == LeastBlock }

// NewSchedule orders a loop's operations.
func NewSchedule(set Set, loop *kernel.LoopBody) Schedule {
	s := Schedule{Set: set, Lane: loop.Lane, Element: loop.Inputs[0].Type, Written: loop.Inputs[0].Type}
	start := Start{Loaded: loop.Loaded, Outside: loop.Outside}
	// The special ending works out again what is quick to get, so that the main path need not keep it.
	done, again := map[*kernel.Node]bool{}, Copier{}
	for _, n := range slices.Concat(loop.Main, costly(loop.Main)) {
		again[n.Origin()] = n.Origin()
	}
	for _, n := range start.Loaded {
		done[n], again[n] = true, n
	}
	start.Test, start.Main = order(done, start.Outside...), order(done, loop.Main...)
	s.Turn, s.Usual.Ending, s.Quick = start, loop.Usual, loop.Main[0]
	s.Special.Ending = kernel.Ending{Stored: again.All(loop.Special.Stored), Hard: again.Copy(loop.Special.Hard)}
	usual := maps.Clone(done) // neither ending sees the other's steps
	s.Usual.Steps, s.Special.Steps = order(usual, s.Usual.Roots()...), order(done, s.Special.Roots()...)

	// These are what was fastest in benchmarks: as much in flight as about fits in the registers.
	// Float32 lanes have more values each, and more of their operations are independent.
	const fewValues = 6
	light := s.mostLive() <= fewValues
	s.Ways, s.unbroken = 2, start
	switch {
	case set == NEON:
		return s.Short()
	case s.Element == kernel.F64: // two words fill the registers, and a pipeline would only spill
		return s
	case set == AVX512 && light && s.Lane == kernel.F64:
		s.Ways = 4
	case set == AVX2 && s.Lane == kernel.F32 && len(kernel.Tables(loop.Main...)) > 0: // whose columns take registers too
		s.Ways = 1
	}
	if set == AVX512 || light || s.Ways == 1 {
		s.pipeline()
	}
	return s
}

// costly returns the values on the way to some roots that take many operations to compute from the arguments.
func costly(roots []*kernel.Node) []*kernel.Node {
	const many = 12
	return slices.DeleteFunc(order(map[*kernel.Node]bool{}, roots...), func(n *kernel.Node) bool {
		return countRegisters(order(map[*kernel.Node]bool{}, n)) < many
	})
}

// liveAt returns the values that are still needed once the first operations of the main path are done.
func (s Schedule) liveAt(done int) (live []*kernel.Node) {
	reads := slices.Concat(s.Usual.Roots(), s.Special.Roots())
	for _, n := range slices.Concat(s.Turn.Main[done:], s.Usual.Steps, s.Special.Steps) {
		reads = append(reads, n.Args...)
	}
	computed := slices.Concat(s.Turn.Loaded, s.Turn.Test, s.Turn.Main[:done])
	return slices.DeleteFunc(computed, func(n *kernel.Node) bool { return !slices.Contains(reads, n) })
}

// countRegisters returns how many registers some values take.
func countRegisters(values []*kernel.Node) int {
	origins := map[*kernel.Node]bool{}
	for _, n := range values {
		origins[n.Origin()] = true
	}
	return len(origins)
}

// mostLive is the most values that one vector's main path holds at once.
func (s Schedule) mostLive() (most int) {
	for done := range s.Turn.Main {
		most = max(most, countRegisters(s.liveAt(done)))
	}
	return most
}

// pipeline cuts the main path before its middle, where few values and no masks cross, and mixes the
// first part for one block with the second part for the block before.
func (s *Schedule) pipeline() {
	start, cut, fewest := s.Turn, 0, math.MaxInt
	for done := len(start.Main) / 4; done <= len(start.Main)/2; done++ {
		live := s.liveAt(done)
		if countRegisters(live) <= fewest && !slices.ContainsFunc(live, func(n *kernel.Node) bool {
			return n.Type == kernel.Bool
		}) {
			cut, fewest = done, countRegisters(live)
		}
	}
	if cut == 0 {
		return
	}
	ahead := Copier{}
	for _, n := range start.Loaded {
		ahead[n] = new(*n)
	}
	for _, n := range s.liveAt(cut) {
		s.Carried = append(s.Carried, Carry{ahead.Copy(n), n})
	}
	early, late := ahead.All(start.Main[:cut]), start.Main[cut:]
	s.Turn = Start{Loaded: ahead.All(start.Loaded), Test: ahead.All(start.Test), Outside: ahead.All(start.Outside)}
	for i, n := range early {
		s.Turn.Main = append(append(s.Turn.Main, late[i*len(late)/cut:(i+1)*len(late)/cut]...), n)
	}
	for _, copied := range ahead {
		if copied.Name != "" {
			copied.Name += "Ahead"
		}
	}
	start.Main = start.Main[:cut]
	s.Prologue = &start
}

// order returns the operations of the roots that are not yet done, operands first.
func order(done map[*kernel.Node]bool, roots ...*kernel.Node) (nodes []*kernel.Node) {
	for _, n := range roots {
		if done[n] || n.IsInvariant() {
			continue
		}
		done[n] = true
		args := slices.Clone(n.Args)
		if n.Op == kernel.Select { // its condition comes last, since there are few mask registers
			slices.Reverse(args)
		}
		nodes = append(append(nodes, order(done, args...)...), n)
	}
	return nodes
}
