package funcs

import (
	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
)

// log2 is exact at powers of two. log is exact only at 1, by the Lindemann-Weierstrass theorem,
// and log10 at a few powers of ten; those are left to the exceptions.
var (
	log = &Function{
		Function: oracle.Log, Meaning: "the natural logarithm of x", Aliases: []string{"ln"}, twoWord: twoWordLog(baseE),
		swept: &derive.Swept{
			TwoWordTable: true,
			TwoWordPath:  func(d *derive.Unary) *TwoWord { return d.TwoWordLogarithm("log", one) },
			MainPath:     func(d *derive.Unary) *kernel.Node { return d.Logarithm(d.SplitBinade(d.X), "log", "x", one) },
		},
	}
	log2 = &Function{
		Function: oracle.Log2, Meaning: "the binary logarithm of x", twoWord: twoWordLog(base2),
		swept: &derive.Swept{
			TwoWordTable: true,
			TwoWordPath:  func(d *derive.Unary) *TwoWord { return d.TwoWordLogarithm("log2", ln2) },
			MainPath: func(d *derive.Unary) *kernel.Node {
				x := d.SplitBinade(d.X)
				d.ExactCase(x.M.Equal(d.Number(1)), x.E, "a power of two")
				return d.Logarithm(x, "log2", "x", ln2)
			},
		},
	}
	log10 = &Function{
		Function: oracle.Log10, Meaning: "the decimal logarithm of x", twoWord: twoWordLog(base10),
		swept: &derive.Swept{
			TwoWordTable: true,
			TwoWordPath:  func(d *derive.Unary) *TwoWord { return d.TwoWordLogarithm("log10", ln10) },
			MainPath:     func(d *derive.Unary) *kernel.Node { return d.Logarithm(d.SplitBinade(d.X), "log10", "x", ln10) },
		},
	}
	log1p = &Function{
		Function: oracle.Log1p, Meaning: "the natural logarithm of 1 + x", twoWord: twoWordLog1p,
		swept: &derive.Swept{
			NearZero: derive.FollowsX,
			MainPath: func(d *derive.Unary) *kernel.Node {
				return d.Logarithm(d.SplitOnePlus(d.X), "log", "1 + x", one)
			},
		},
	}
	log2p1 = &Function{
		Function: oracle.Log2p1, Meaning: "the binary logarithm of 1 + x",
		swept: &derive.Swept{
			NearZero: derive.Proportional,
			MainPath: func(d *derive.Unary) *kernel.Node {
				// Where x is a power of two so large that the 1 moves the result by less than a step of
				// the odd grid, any such amount may stand for that.
				p, sum := d.InputFracBits(), d.SplitOneMore()
				isPower := func(v *kernel.Node) *kernel.Node { return v.Bits().NoneOf(d.Int(1<<d.FracBits() - 1)) }
				d.ExactCase(d.Number(format.Pow2(p+3)).LessEq(d.X).And(isPower(d.X)), sum.E.Plus(format.Pow2(-p-3)),
					"just above a whole number")
				d.ExactCase(sum.Offset(d.Number(1)).Equal(d.Number(0)), sum.E, "a power of two, less 1")
				d.LinearNearZero(ln2.Inverse())
				return d.Logarithm(sum, "log2", "1 + x", ln2)
			},
		},
	}
	log10p1 = &Function{
		Function: oracle.Log10p1, Meaning: "the decimal logarithm of 1 + x",
		swept: &derive.Swept{
			NearZero: derive.Proportional,
			MainPath: func(d *derive.Unary) *kernel.Node {
				d.LinearNearZero(ln10.Inverse())
				return d.Logarithm(d.SplitOneMore(), "log10", "1 + x", ln10)
			},
		},
	}
)
