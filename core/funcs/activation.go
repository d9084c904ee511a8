package funcs

import (
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/precise"
)

// The activations of neural networks. Each fades toward -Inf and approaches x toward +Inf. softplus is
// never exact, and the others only at 0.
var (
	silu = &Function{
		Function: oracle.SiLU, Meaning: "x/(1 + e^-x)", GoName: "SiLU",
		swept: &derive.Swept{
			NearZero: derive.FollowsHalfX, Ends: derive.Rectifying, UnevenEnds: true, Turns: true,
			TwoWordTable: true, TwoWordPath: (*derive.Unary).TwoWordGate,
			MainPath: func(d *derive.Unary) *kernel.Node { return d.Gated("x", d.X, ln2.Inverse()) },
		},
	}
	gelutanh = &Function{
		Function: oracle.GELUTanh, Meaning: "x (1 + tanh(√(2/π) (x + 0.044715 x³)))/2", GoName: "GELUTanh",
		TableBytes: twoTables,
		swept: &derive.Swept{
			NearZero: derive.FollowsHalfX, Ends: derive.Rectifying, UnevenEnds: true, Turns: true,
			MainPath: func(d *derive.Unary) *kernel.Node {
				linear, third := precise.GELUTanhFactors(precise.DefaultBits)
				cubic := d.X.Mul(d.X).MayBeExact().Mul(d.X).Mul(d.Constant("third", third.Div(linear).Float(), "0.044715"))
				y := d.Gated("u", cubic.Add(d.X).Named("argument", ""), linear.Div(ln2))
				d.Preface("u = 2 √(2/π) (x + 0.044715 x³).")
				return y
			},
		},
	}
	gelu = &Function{
		Function: oracle.GELU, Meaning: "x erfc(-x/√2)/2", GoName: "GELU", TableBytes: twoTables,
		swept: &derive.Swept{
			NearZero: derive.FollowsHalfX, Ends: derive.Rectifying, UnevenEnds: true, Turns: true,
			MainPath: func(d *derive.Unary) *kernel.Node {
				upperTail := func(a precise.Real) precise.Real { return a.Neg().Normal() }
				share, restore := gaussianTail(d, "Φ(-a)", one.Scale(-1), 1, upperTail, d.X.Sign().Xor(d.Int(d.SignBit())))
				d.Preface("gelu x = x Φ(x), where Φ is the normal distribution, and Φ(x) = 1 - Φ(-x).")
				return d.Restored(d.X.Mul(share.Named("share", "")), restore)
			},
		},
	}
	softplus = &Function{
		Function: oracle.Softplus, Meaning: "log(1 + e^x)",
		swept: &derive.Swept{
			NearZero: derive.LevelsOff, Ends: derive.Rectifying, UnevenEnds: true, Positive: true,
			MainPath: describeSoftplus,
		},
	}
)

func describeSoftplus(d *derive.Unary) *kernel.Node {
	d.Identity("softplus x = max(x, 0) + s Q(s²), where s = decay/(2 + decay), "+
		"decay = e^-|x| = scale (1 + r P(r)) and %s.", d.PowerMethod("-|x| log2(e)", "scale"))
	a, _ := d.HeldMagnitude()
	decay, restore := d.Decay(a, ln2.Inverse())
	s := decay.Div(decay.Times(restore).Plus(2)).Named("s", "")
	q := d.Polynomial(Spec{
		Name: "q", Formula: "log((1 + s)/(1 - s))", Variable: "s", Low: -1.0 / 3, High: 1.0 / 3, Lead: 1, Even: true,
		Exact: func(s precise.Real) precise.Real { return s.Atanh().Scale(1) },
	})(d.SeriesArgument(s, restore))
	return d.RestoredOnto(s.Mul(q), restore, d.Ramp().Named("ramp", "max(x, 0)"))
}
