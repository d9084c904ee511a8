package errbound

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/oddmath/oddmath/core/kernel"
)

// execute evaluates a graph at some precision. With a source of chance, it rounds in any direction, and fuses some
// products.
func execute(n *kernel.Node, inputs map[*kernel.Node]float64, bits uint, random *rand.Rand) *big.Float {
	if v, ok := inputs[n]; ok {
		return big.NewFloat(v)
	}
	a := execute(n.Args[0], inputs, bits, random)
	b := execute(n.Args[len(n.Args)-1], inputs, bits, random)
	v := new(big.Float).SetPrec(400)
	if n.Op == kernel.Sqrt {
		v.Sqrt(a)
	} else {
		map[kernel.Op]func(a, b *big.Float) *big.Float{kernel.Add: v.Add, kernel.Sub: v.Sub, kernel.Mul: v.Mul,
			kernel.Div: v.Quo}[n.Op](a, b)
	}
	if random == nil || n.Op == kernel.Mul && random.IntN(2) == 0 {
		return v
	}
	return v.SetMode([]big.RoundingMode{big.ToNearestEven, big.ToZero, big.AwayFromZero}[random.IntN(3)]).SetPrec(bits)
}

func TestRandomGraphsStayWithinTheirBounds(t *testing.T) {
	random, bounded := rand.New(rand.NewPCG(1, 2)), 0
	for range 3000 {
		b, c := kernel.NewBuilder(kernel.F32, ""), Case{Float: kernel.F32, Known: map[*kernel.Node]Value{}}
		var nodes []*kernel.Node
		inputs := map[*kernel.Node]float64{}
		for _, name := range []string{"x", "y", "z"} {
			x, bits := b.Param(name, kernel.F32), 8+random.IntN(17)
			inputs[x] = math.Ldexp(float64(random.IntN(1<<bits)|1), random.IntN(4)-bits) * float64(random.IntN(2)*2-1)
			c.Known[x] = Exact(inputs[x]-random.Float64()/4, inputs[x]+random.Float64()/4, bits, 0x1p-24)
			nodes = append(nodes, x)
		}
		for range 5 {
			x, y := nodes[len(nodes)-1], nodes[random.IntN(len(nodes))]
			if next := []*kernel.Node{x.Add(y), x.Sub(y), y.Sub(x), x.Mul(y), y.Div(x),
				x.Sqrt()}[random.IntN(6)]; c.Of(next).Abs < 1 {
				nodes = append(nodes, next)
			}
		}
		root := nodes[len(nodes)-1]
		known, ideal := c.Of(root), execute(root, inputs, 0, nil)
		value, _ := ideal.Float64()
		miss, _ := new(big.Float).SetPrec(400).Sub(execute(root, inputs, 24, random), ideal).Float64()
		if value < known.Low || value > known.High || math.Abs(miss) > known.Abs ||
			math.Abs(miss) > known.Rel*math.Abs(value) {
			t.Fatalf("%v was missed by %v, against %+v", value, miss, known)
		}
		if known.Rel > 0 && known.Rel < 0x1p-19 {
			bounded++
		}
	}
	if bounded < 1000 {
		t.Errorf("only %d graphs had a useful bound", bounded)
	}
}

func TestUnderflowAndOverflowLoseTheRelativeBound(t *testing.T) {
	x := kernel.NewBuilder(kernel.F32, "").Param("x", kernel.F32)
	for size, bounded := range map[float64]bool{0x1p-70: false, 0x1p-60: true, 0x1p60: true, 0x1p70: false} {
		v := Case{Float: kernel.F32, Known: map[*kernel.Node]Value{x: Exact(size, 2*size, 24, 0)}}.Of(x.Mul(x))
		if v.Rel < 0x1p-22 != bounded {
			t.Errorf("the square of %v has %+v", size, v)
		}
	}
}
