package kernel

import (
	"maps"
	"math/bits"
	"slices"
	"strconv"

	"github.com/oddmath/oddmath/internal/lanes"
)

// Neighbouring inputs mostly take the same way through a graph. So a program that runs for long
// records traces, as a tracing compiler does: copies of the graph that hold only what one way needs.
// A trace checks each Bool that it takes for granted. The few lanes that stray from it are then
// evaluated one by one, and if there are many it gives up. No result depends on which trace runs.

const (
	// warmUp is the number of runs before the first trace, which costs as much as dozens of them.
	warmUp = 1024
	// maxStrays is where a trace that leaves Bools open becomes cheaper than evaluating lanes.
	maxStrays = 2
	// patience is the number of runs that no trace serves before another is recorded.
	patience  = 8
	maxTraces = 256
)

type trace struct {
	run     lanes.Loop
	results []*lanes.Register
	length  int
	next    *trace // the one that served the run after this one's

	// An open trace has Bools that differ from lane to lane, so it also serves batches that a
	// shorter one would. It must win its place again, ever less often while it keeps doing so.
	open         bool
	wins, credit int
}

type tracer struct {
	runs, misses, recordedAt int
	all                      []*trace // shortest first
	last                     *trace
	known                    map[string]bool
	strays                   lanes.Strays
	patched                  []*lanes.Register

	// observer is the general code, with a step for each of the graph's Bools.
	observer *code
	bools    []*Node
	single   *laneEvaluator
}

// runTrace returns the results, or nil if no trace serves the batch.
func (p *Program) runTrace() []*lanes.Register {
	t := &p.traces
	if t.runs++; t.runs <= warmUp {
		return nil
	}
	var guess *trace
	if t.last != nil {
		guess = t.last.next
	}
	serves := func(candidate *trace) bool { return candidate.run(&t.strays, maxStrays) }
	if guess != nil && (!guess.open || guess.credit > 0) && serves(guess) {
		guess.credit--
	} else {
		if guess != nil && guess.wins > 2 && t.runs > t.recordedAt+warmUp {
			p.record()
		}
		i := slices.IndexFunc(t.all, serves)
		if guess != nil && (i < 0 || t.all[i] != guess) {
			guess.wins = 0
		}
		if i < 0 {
			if t.misses++; t.misses%patience == 1 {
				p.record()
			}
			return nil
		}
		guess = t.all[i]
		guess.wins, guess.credit = guess.wins+1, 1<<min(guess.wins, 8)-1
	}
	if t.last != nil {
		t.last.next = guess
	}
	t.last = guess
	return p.patch(guess.results)
}

// patch returns a trace's results with those of the strays put right.
func (p *Program) patch(results []*lanes.Register) []*lanes.Register {
	t := &p.traces
	if t.strays == (lanes.Strays{}) {
		return results
	}
	for i, result := range results {
		t.patched[i].CopyFrom(result)
	}
	for word, strays := range t.strays {
		for ; strays != 0; strays &= strays - 1 {
			lane := 64*word + bits.TrailingZeros64(strays)
			for i, value := range t.single.evaluate(lane) {
				if value != t.patched[i].At(lane) {
					t.patched[i].Set(lane, value)
				}
			}
		}
	}
	return t.patched
}

// observe returns the value of each Bool that has the same in every lane of the present batch.
func (p *Program) observe() map[*Node]bool {
	t := &p.traces
	if t.observer == nil {
		Walk(func(n *Node) {
			if n.Type == Bool {
				t.bools = append(t.bools, n)
			}
		}, p.roots...)
		t.observer, t.single, t.known = p.compile(t.bools, nil), newLaneEvaluator(p.params, p.roots), map[string]bool{}
		for range p.roots {
			t.patched = append(t.patched, new(lanes.Register))
		}
	}
	usual := map[*Node]bool{}
	for _, s := range t.observer.steps {
		if s.run != nil {
			s.run(s.dst, s.a, s.b, s.c)
			continue
		}
		if some, every := s.a.Spread(); some == every {
			usual[t.bools[s.test]] = some != 0
		}
	}
	return usual
}

// record makes the trace of the present batch.
func (p *Program) record() {
	t := &p.traces
	if t.recordedAt = t.runs; len(t.all) == maxTraces {
		return
	}
	s := specialize(p.roots, p.observe())
	for _, name := range slices.Sorted(maps.Keys(p.params)) { // machine code relies on these too
		s.signature = strconv.AppendBool(s.signature, p.params[name].Uniform())
	}
	if t.known[string(s.signature)] {
		return
	}
	t.known[string(s.signature)] = true
	c := p.compile(s.tests, s.roots)
	recorded := &trace{length: len(c.steps), open: s.open}
	if recorded.run, recorded.results = p.assemble(s); recorded.run == nil {
		recorded.run, recorded.results = c.loop(s.expected), c.results
	}
	i, _ := slices.BinarySearchFunc(t.all, recorded.length, func(other *trace, length int) int {
		return other.length - length
	})
	t.all = slices.Insert(t.all, i, recorded)
}

// loop interprets a trace's code.
func (c *code) loop(expected []bool) lanes.Loop {
	return func(strays *lanes.Strays, limit int) bool {
		*strays = lanes.Strays{}
		for i := range c.steps {
			if s := &c.steps[i]; s.run != nil {
				s.run(s.dst, s.a, s.b, s.c)
			} else if s.a.Strays(expected[s.test], strays); strays.Count() > limit {
				return false
			}
		}
		return true
	}
}

// assemble returns a trace as machine code, with the registers of its results, or nil.
func (p *Program) assemble(s *specializer) (lanes.Loop, []*lanes.Register) {
	var instructions []lanes.Instruction
	values := map[*Node]int{}
	Walk(func(n *Node) {
		if n != holder(n) {
			return
		}
		in := lanes.Instruction{Constant: n.Value}
		switch n.Op {
		case Const:
			in.Routine = lanes.Constant
		case Param:
			in.Routine, in.Register = lanes.Load, p.params[n.Name]
		case Lookup:
			in.Routine, in.Column = lanes.Lookup, n.Table.Cells
		default:
			in.Routine = routineName(n)
		}
		for _, arg := range n.Args {
			in.Args = append(in.Args, values[holder(arg)])
		}
		values[n], instructions = len(instructions), append(instructions, in)
		if i := slices.Index(s.tests, n); i >= 0 {
			routine := map[bool]string{true: lanes.Expect, false: lanes.Reject}[s.expected[i]]
			instructions = append(instructions, lanes.Instruction{Routine: routine, Args: []int{values[n]}})
		}
	}, slices.Concat(s.tests, s.roots)...)
	results := make([]*lanes.Register, len(s.roots))
	for i, root := range s.roots {
		if results[i] = new(lanes.Register); root.Op == Const {
			results[i].Fill(root.Value)
			continue
		}
		results[i].Words()
		instructions = append(instructions, lanes.Instruction{
			Routine: lanes.Store, Args: []int{values[holder(root)]}, Register: results[i],
		})
	}
	return lanes.Assemble(instructions), results
}
