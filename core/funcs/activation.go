package funcs

import (
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/core/traits"
	"github.com/oddmath/oddmath/internal/precise"
)

// The activations of neural networks. Each fades toward -Inf and hugs x toward +Inf. softplus is
// never exact, and the others only at 0.
var (
	rectifying = ends{flat, asymptote}

	silu = &Function{
		Function: oracleOf("silu"), Meaning: "x/(1 + e^-x)", nearZero: followsHalfX, ends: rectifying, lopsided: true, turns: true,
		traits: traits.Function{GoName: "SiLU"}, pairTable: true, inPairs: (*derivation).pairedGate,
		describe: func(d *derivation) *kernel.Node { return d.gated("x", d.x, ln2.Inverse()) },
	}
	gelutanh = &Function{
		Function: oracleOf("gelutanh"), Meaning: "x (1 + tanh(√(2/π) (x + 0.044715 x³)))/2",
		nearZero: followsHalfX, ends: rectifying, lopsided: true, turns: true,
		traits: traits.Function{GoName: "GELUTanh", TableBytes: twoTables},
		describe: func(d *derivation) *kernel.Node {
			linear, third := precise.GELUTanhFactors(precise.DefaultBits)
			cubic := d.x.Mul(d.x).MayBeExact().Mul(d.x).Mul(d.Constant("third", third.Div(linear).Float(), "0.044715"))
			y := d.gated("u", cubic.Add(d.x).Named("argument", ""), linear.Div(ln2))
			d.preface("u = 2 √(2/π) (x + 0.044715 x³).")
			return y
		},
	}
	gelu = &Function{
		Function: oracleOf("gelu"), Meaning: "x erfc(-x/√2)/2", nearZero: followsHalfX, ends: rectifying, lopsided: true, turns: true,
		traits: traits.Function{GoName: "GELU", TableBytes: twoTables},
		describe: func(d *derivation) *kernel.Node {
			upperTail := func(a precise.Real) precise.Real { return a.Neg().Normal() }
			share, restore := d.gaussianTail("Φ(-a)", one.Scale(-1), 1, upperTail, d.x.Sign().Xor(d.Int(d.SignBit())))
			d.preface("gelu x = x Φ(x), where Φ is the normal distribution, and Φ(x) = 1 - Φ(-x).")
			return d.x.Mul(share.Named("share", "")).Times(restore)
		},
	}
	softplus = &Function{
		Function: oracleOf("softplus"), Meaning: "log(1 + e^x)", nearZero: levelsOff, ends: rectifying, lopsided: true, positive: true,
		describe: describeSoftplus,
	}
)

// gated returns x/(1 + 2^(-z c)), for a z with the sign of x.
func (d *derivation) gated(argument string, z *kernel.Node, c precise.Real) *kernel.Node {
	d.method("%s x = x/(1 + e^-%s), with e^-%[2]s = scale (1 + r P(r)), where %s.", d.Name, argument, d.powerMethod("-"+argument+" log2(e)", "scale"))
	if !d.lacksHeadroom() {
		decay, _ := d.decay(z, c)
		return d.x.Div(decay.Plus(1))
	}
	// The power may overflow, so negative x takes x e^z/(1 + e^z).
	decay, restore := d.decay(z.Abs(), c)
	return d.x.Mul(d.x.Less(d.Number(0)).Select(decay, d.Number(1/restore))).Div(decay.Times(restore).Plus(1)).Times(restore)
}

func describeSoftplus(d *derivation) *kernel.Node {
	d.method("softplus x = max(x, 0) + s Q(s²), where s = decay/(2 + decay), decay = e^-|x| = scale (1 + r P(r)) and %s.", d.powerMethod("-|x| log2(e)", "scale"))
	decay, restore := d.decay(d.abs, ln2.Inverse())
	s := decay.Div(decay.Times(restore).Plus(2)).Named("s", "")
	q := d.polynomial(Spec{
		Name: "q", Formula: "log((1 + s)/(1 - s))", Variable: "s", Low: -1.0 / 3, High: 1.0 / 3, Lead: 1, Even: true,
		Exact: func(s precise.Real) precise.Real { return s.Atanh().Scale(1) },
	})(s.Times(restore))
	ramp := d.x.Max(d.Number(0))
	if !d.Vector { // where a maximum may compile to a branch
		ramp = d.x.Add(d.abs).Exact().Times(0.5).Exact()
	}
	return s.Mul(q).Times(restore).Add(ramp.Named("ramp", "max(x, 0)"))
}
