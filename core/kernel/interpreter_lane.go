package kernel

import "github.com/oddmath/oddmath/internal/lanes"

// laneEvaluator evaluates a graph in one lane, and only as much of it as that lane needs.
type laneEvaluator struct {
	cells   []cell
	roots   []int32
	results []uint64
	lane    int
	turn    uint64
}

type cell struct {
	value uint64
	turn  uint64 // in which the value was computed; the greatest there is for a constant
	args  [3]int32
	op    Op
	full  uint64 // all ones of its type
	apply operation
	param *lanes.Register
}

func newLaneEvaluator(params map[string]*lanes.Register, roots []*Node) *laneEvaluator {
	e, indices := &laneEvaluator{results: make([]uint64, len(roots))}, map[*Node]int32{}
	Walk(func(n *Node) {
		c := cell{op: n.Op, full: allOnes(n.Type)}
		switch {
		case n != holder(n):
			return
		case n.Op == Const:
			c.value, c.turn = n.Value, 1<<64-1
		case n.Op == Param:
			c.param = params[n.Name]
		default:
			c.apply = meaning(n)
			for i := range c.args {
				c.args[i] = indices[holder(n.Args[min(i, len(n.Args)-1)])]
			}
		}
		indices[n], e.cells = int32(len(e.cells)), append(e.cells, c)
	}, roots...)
	for _, root := range roots {
		e.roots = append(e.roots, indices[holder(root)])
	}
	return e
}

func (e *laneEvaluator) evaluate(lane int) []uint64 {
	e.lane = lane
	e.turn++
	for i, root := range e.roots {
		e.results[i] = e.value(root)
	}
	return e.results
}

func (e *laneEvaluator) value(i int32) uint64 {
	if c := &e.cells[i]; c.turn >= e.turn {
		return c.value
	}
	return e.compute(i)
}

func (e *laneEvaluator) compute(i int32) uint64 {
	c := &e.cells[i]
	if c.turn = e.turn; c.op == Param {
		c.value = c.param.At(e.lane)
		return c.value
	}
	switch first := e.value(c.args[0]); {
	case c.op == Select && first != 0:
		c.value = e.value(c.args[1])
	case c.op == Select:
		c.value = e.value(c.args[2])
	case c.op == And && first == 0, c.op == Or && first == c.full:
		c.value = first
	default:
		c.value = c.apply(first, e.value(c.args[1]), e.value(c.args[2]))
	}
	return c.value
}
