package funcs

import (
	"math"

	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
)

// By Niven's theorem tanpi is exact just where 4x is whole. Its zeros and poles have the signs of
// sinpi over cospi.
var tanpi = &Function{
	Function: oracle.Tanpi, Meaning: "tan(πx)",
	swept: &derive.Swept{
		NearZero: derive.Proportional, Periodic: true, LeastTableBits: 2,
		MainPath: func(d *derive.Unary) *kernel.Node {
			quadruple := d.X.Times(4).Exact().Named("quadruple", "")
			whole := quadruple.Nearest("whole", "")
			eighth, top := whole.LowBits().Named("eighth", "of a turn"), d.Word.Width()-1
			halfTurnSign := eighth.Mask(4).Shl(top - 2)
			zero, diagonal := halfTurnSign.Xor(d.X.Sign()).FromBits(), d.Number(1).FlipSign(eighth.Mask(2).Shl(top-1))
			d.ExactCase(whole.Equal(quadruple), eighth.NoneOf(d.Int(1)).Select(zero, diagonal), "0 or ±1")

			sine, cosine := d.TangentInHalfTurns(d.HalfTurns(d.X).Reduce(0))
			d.PoleWhere(cosine.Named("denominator", ""), d.Number(math.Inf(1)).FlipSign(halfTurnSign))
			return sine.Div(cosine)
		},
	},
}
