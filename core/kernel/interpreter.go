package kernel

import (
	"fmt"

	"github.com/oddmath/oddmath/internal/lanes"
)

// Program evaluates nodes on a batch of inputs at a time. It is not safe for concurrent use.
type Program struct {
	roots     []*Node
	params    map[string]*lanes.Register
	constants map[uint64]*lanes.Register
	work      []*lanes.Register

	general *code
	traces  tracer
}

// code is a straight line of steps.
type code struct {
	steps   []step
	results []*lanes.Register
}

// step computes a node. One with no operation expects the Bool in a to have some value.
type step struct {
	run          lanes.Op
	dst, a, b, c *lanes.Register
	test         int // the Bool's index among the code's tests
}

// Compile prepares the roots, which hold no calls and no value wider than a word. Each parameter is read from the
// register with its name.
func Compile(params map[string]*lanes.Register, roots ...*Node) *Program {
	p := &Program{roots: roots, params: params, constants: map[uint64]*lanes.Register{}}
	p.general = p.compile(nil, roots)
	return p
}

// Run returns the roots' values, which last until the next run.
func (p *Program) Run() []*lanes.Register {
	if results := p.runTrace(); results != nil {
		return results
	}
	for i := range p.general.steps {
		s := &p.general.steps[i]
		s.run(s.dst, s.a, s.b, s.c)
	}
	return p.general.results
}

// Origin returns the node that has n's bits, looking through changes of type that change no bit.
func (n *Node) Origin() *Node {
	for n.Op == Bits || n.Op == FromBits {
		n = n.Args[0]
	}
	return n
}

// holder returns the node whose register holds n. Registers are zero-extended, so widening a word is free.
func holder(n *Node) *Node {
	for n = n.Origin(); n.Op == Convert && !n.Type.IsFloat() && n.Type.Width() >= n.Args[0].Type.Width(); {
		n = n.Args[0].Origin()
	}
	return n
}

// compile returns the code that has a step for each of some Bools, and computes the roots.
func (p *Program) compile(tests, roots []*Node) *code {
	var order []*Node
	uses, numbers := map[*Node]int{}, map[*Node]int{}
	for i, test := range tests {
		numbers[test] = i
	}
	Walk(func(n *Node) {
		if n == holder(n) {
			order = append(order, n)
			for _, arg := range n.Args {
				uses[holder(arg)]++
			}
		}
	}, append(tests[:len(tests):len(tests)], roots...)...)
	for _, root := range roots {
		uses[holder(root)]++
	}

	// Registers are reused, so that the working set stays in the first-level cache.
	c, registers, taken := &code{}, map[*Node]*lanes.Register{}, 0
	var free []*lanes.Register
	release := func(n *Node) {
		if uses[n] == 0 && n.Op != Param && n.Op != Const {
			free = append(free, registers[n])
		}
	}
	for _, n := range order {
		switch n.Op {
		case Param:
			if registers[n] = p.params[n.Name]; registers[n] == nil {
				panic(fmt.Sprintf("kernel: no value for parameter %s", n.Name))
			}
		case Const:
			registers[n] = p.constant(n.Value)
		default:
			if len(free) == 0 {
				free = append(free, p.workRegister(taken))
				taken++
			}
			registers[n], free = free[len(free)-1], free[:len(free)-1]
			operand := func(i int) *lanes.Register { return registers[holder(n.Args[min(i, len(n.Args)-1)])] }
			c.steps = append(c.steps, step{run: batched(n), dst: registers[n], a: operand(0), b: operand(1), c: operand(2)})
			for _, arg := range n.Args {
				uses[holder(arg)]--
				release(holder(arg))
			}
		}
		if number, tested := numbers[n]; tested {
			c.steps = append(c.steps, step{a: registers[n], test: number})
			release(n)
		}
	}
	for _, root := range roots {
		c.results = append(c.results, registers[holder(root)])
	}
	return c
}

func (p *Program) constant(bits uint64) *lanes.Register {
	if p.constants[bits] == nil {
		p.constants[bits] = new(lanes.Register)
		p.constants[bits].Fill(bits)
	}
	return p.constants[bits]
}

func (p *Program) workRegister(i int) *lanes.Register {
	if i == len(p.work) {
		p.work = append(p.work, new(lanes.Register))
	}
	return p.work[i]
}
