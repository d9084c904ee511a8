package fit

import (
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
)

// Prices are in simple instructions. These are for each input that meets a slow event.
const (
	failedTestPrice = 100
	exceptionPrice  = 400
	hardLanePrice   = 65 // a mispredicted branch and a scalar call
)

// roundingTestPrice is for every input, if a scalar kernel has a rounding test at all.
const roundingTestPrice = 3

// cyclePrice is that of a cycle of a scalar kernel's latency. A call takes about 30 instructions
// and 42 cycles, and a share of the first counts three times as much as the same share of the second.
const cyclePrice = 0.25

// footprint returns a kernel's table bytes, and the price of its main path.
func (k *fitter) footprint(shape funcs.Shape) (bytes int, price float64) {
	b := k.d.NewBuilder(k.variant)
	paths := k.d.Build(b, b.Param("x", b.Float), shape)
	kernel.Walk(func(n *kernel.Node) { price += work(n, b.Vector) }, paths.Main)
	if !b.Vector {
		price += float64(cyclePrice * latency(paths.Main))
	}
	roots := []*kernel.Node{paths.Main}
	if paths.Detour != nil {
		roots = append(roots, paths.Detour)
	}
	return kernel.TableBytes(roots...), price
}

// work is the number of simple instructions that an operation is worth. In a vector loop the
// divider works beside the other units.
func work(n *kernel.Node, vector bool) float64 {
	switch {
	case n.Op == kernel.Param, n.Op == kernel.Const, vector && n != n.Origin():
		return 0
	case n.Op == kernel.Div && vector:
		return 3
	case n.Op == kernel.Div:
		return 6
	case n.Op == kernel.Sqrt:
		return 10
	case !vector && n.Type.IsFloat() && (n.Op == kernel.Select || n.Op == kernel.Min || n.Op == kernel.Max):
		return 8 // may compile to a branch
	case n.Op == kernel.Nearest:
		return 2
	case !vector && !n.Type.IsFloat() && n.Op != kernel.Bits:
		return 0.5 // there are more units for integers, and their constants need no load
	}
	return 1
}

// latency is the number of cycles in a scalar value's longest chain of operations, on a recent
// x86-64 processor that fuses each sum with its product, or with the later of its two.
func latency(root *kernel.Node) float64 {
	const add, multiply, fused = 2, 3, 4
	ready := map[*kernel.Node]float64{}
	kernel.Walk(func(n *kernel.Node) {
		start := 0.0
		for _, arg := range n.Args {
			start = max(start, ready[arg])
		}
		switch float := n.Type.IsFloat(); {
		case len(n.Args) == 0:
		case float && (n.Op == kernel.Add || n.Op == kernel.Sub):
			ready[n] = start + add
			late, other := n.Args[0], n.Args[1]
			if other.Op == kernel.Mul && (late.Op != kernel.Mul || ready[other] > ready[late]) {
				late, other = other, late
			}
			if late.Op == kernel.Mul {
				ready[n] = max(ready[late]-multiply, ready[other]) + fused
			}
		case n.Op == kernel.Nearest: // two sums, the first of which takes in a product
			z := n.Args[0]
			if ready[n] = start + 2*add; z.Op == kernel.Mul {
				ready[n] -= multiply
			}
		case n.Op == kernel.Lookup && float:
			ready[n] = start + 8
		default:
			ready[n] = start + max(cycles[n.Op], 1)
		}
	}, root)
	return ready[root]
}

// cycles has the operations that take more than one. Bits and FromBits move a value between register
// files. So does LowBits, but it need not wait for the second sum of its Nearest.
var cycles = map[kernel.Op]float64{
	kernel.Mul: 3, kernel.Div: 13, kernel.Sqrt: 20, kernel.ToFloat: 8, kernel.Lookup: 5,
	kernel.Bits: 3, kernel.FromBits: 3,
}

// lanes is the number of elements in a vector of the narrowest instruction set that is benchmarked with this kernel.
func (k *fitter) lanes() float64 {
	if k.variant.Replaces() == funcs.Permuting {
		return 512 / float64(k.float.Width())
	}
	return 256 / float64(k.float.Width())
}

// hardLanesPrice is what a vector pays for its hard lanes, given the largest error in ulps. The error bound
// lies on both sides of a tie, and is on average half as wide again as the error.
func (k *fitter) hardLanesPrice(worst float64) float64 {
	return float64(3 * worst * k.lanes() * hardLanePrice)
}

// tablePrice is the price of table bytes. They come dearer in narrow formats, whose users count them.
func (k *fitter) tablePrice(bytes float64) float64 {
	if k.variant != funcs.Scalar {
		return 0 // they stay in registers
	}
	return bytes / format.Pow2(min(k.request.Format.Width()/4+3, 10))
}
