package enclosure

import (
	"math"
	"sync/atomic"

	"github.com/oddmath/oddmath/core/format"
)

// node holds the model of the 2^size float32s from a pattern on. Its halves get models of their own once the inputs that
// it fails to decide have cost as much as a model does. So the tree grows only where it pays, whichever inputs are asked for.
// Its shape depends on their order, and no result does.
type node struct {
	first uint32
	size  int
	*model
	halves [2]struct {
		node  atomic.Pointer[node]
		spent atomic.Int64
	}
}

// The costs, in evaluations of a ball.
const (
	ballCost  = 1
	pointCost = 1 << 9
	modelCost = 16 * pointCost
)

// A node is not split below these sizes, for inputs that a ball decides and for others.
const leastSizeForBalls, leastSize = 21, 8

func (n *node) half(pattern uint32) uint32 { return pattern >> (n.size - 1) & 1 }

// deepest returns the smallest node under n that holds two patterns.
func (n *node) deepest(first, last uint32) *node {
	for (first^last)>>(n.size-1) == 0 {
		next := n.halves[n.half(first)].node.Load()
		if next == nil {
			break
		}
		n = next
	}
	return n
}

// charge adds a cost to the half that holds a pattern, and gives that half its node when it is due.
func (o *Oracle) charge(n *node, pattern uint32, cost int64) {
	half := &n.halves[n.half(pattern)]
	if spent := half.spent.Add(cost); spent < modelCost || spent-cost >= modelCost {
		return
	}
	child := &node{first: n.first | n.half(pattern)<<(n.size-1), size: n.size - 1}
	f := format.Float32
	first := child.first &^ f.SignBit()
	low, high, step := f.Value(max(first, 1)), f.Value(min(first+1<<child.size-1, f.Largest())), 0.0
	if child.size <= f.FracBits {
		step = f.Grid().Step(high)
	}
	child.model = o.newModel(math.Copysign(1, f.Value(child.first)), low, high, step)
	half.node.Store(child)
}

// under returns the result at a finite x that is not 0, which a node holds.
func (o *Oracle) under(n *node, x float64, grid format.Grid) float64 {
	pattern := math.Float32bits(float32(x))
	n = n.deepest(pattern, pattern)
	if y, ok := n.odd(x, grid); ok {
		return y
	}
	for _, evaluate := range o.balls {
		if y, ok := evaluate(x).odd(grid); ok {
			if n.size > leastSizeForBalls {
				o.charge(n, pattern, ballCost)
			}
			return y
		}
	}
	r, isNew := o.at(x)
	if isNew && n.size > leastSize {
		o.charge(n, pattern, pointCost)
	}
	return grid.RoundToOdd(r.odd)
}
