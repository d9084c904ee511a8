package funcs

import (
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
)

// By Niven's theorem sinpi and cospi are exact just where 2x is whole. By the
// Lindemann-Weierstrass theorem sin, cos and tan are exact only at 0.
var (
	sinpi = &Function{
		Function: oracle.Sinpi, Meaning: "sin(πx)",
		swept: &derive.Swept{
			NearZero: derive.Proportional, Periodic: true, LeastTableBits: 2,
			MainPath: func(d *derive.Unary) *kernel.Node {
				quarterTurns(d, 0, d.Number(0).FlipSign(d.X.Sign()))
				return d.Sine("πx")(d.HalfTurns(d.X))
			},
		},
	}
	cospi = &Function{
		Function: oracle.Cospi, Meaning: "cos(πx)",
		swept: &derive.Swept{
			NearZero: derive.LevelsOff, Periodic: true, LeastTableBits: 2,
			MainPath: func(d *derive.Unary) *kernel.Node {
				quarterTurns(d, 1, d.Number(0))
				return d.Cosine("πx")(d.HalfTurns(d.X))
			},
		},
	}
	sin = &Function{
		Function: oracle.Sin, Meaning: "the sine of x radians", twoWord: twoWordSin,
		swept: &derive.Swept{
			NearZero: derive.FollowsX, LeastTableBits: 2, CombinedTableBits: derive.ByQuadrant,
			MainPath: func(d *derive.Unary) *kernel.Node { return d.InRadians(d.Sine("x")) },
		},
	}
	cos = &Function{
		Function: oracle.Cos, Meaning: "the cosine of x radians", twoWord: twoWordCos,
		swept: &derive.Swept{
			NearZero: derive.LevelsOff, LeastTableBits: 2, CombinedTableBits: derive.ByQuadrant,
			MainPath: func(d *derive.Unary) *kernel.Node { return d.InRadians(d.Cosine("x")) },
		},
	}
	tan = &Function{
		Function: oracle.Tan, Meaning: "the tangent of x radians", twoWord: twoWordTan,
		swept: &derive.Swept{
			NearZero: derive.FollowsX, LeastTableBits: 2,
			MainPath: func(d *derive.Unary) *kernel.Node { return d.InRadians(d.Tangent()) },
		},
	}
	sincos = &Function{Name: "sincos", Meaning: "the sine and the cosine of x radians", Parts: []*Function{sin, cos}}
)

// quarterTurns records the exact cases of sin(πx + quarters π/2).
func quarterTurns(d *derive.Unary, quarters int64, zero *kernel.Node) {
	twice := d.X.Times(2).Exact().Named("twice", "")
	whole := twice.Nearest("whole", "")
	quarter := whole.LowBits().Offset(quarters).Named("quarter", "")
	peak := d.Number(1).FlipSign(quarter.Mask(2).Shl(d.Word.Width() - 2))
	d.ZerosAre(zero)
	d.ExactCase(whole.Equal(twice), quarter.NoneOf(d.Int(1)).Select(zero, peak), "a zero or a peak")
}
