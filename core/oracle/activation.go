package oracle

import (
	"math"

	"github.com/oddmath/oddmath/internal/precise"
)

// The activations of neural networks. By the Lindemann-Weierstrass theorem silu is exact only at 0,
// and softplus nowhere. For the two GELUs the escalation ends on every other float32 input.
var (
	SiLU = &Function{
		Name: "silu", Low: -inf, High: inf, limits: [2]float64{minusZero, inf}, flatBelow: -120,
		monotone: []span{{-inf, -1.5}, {-1, inf}}, fourth: func(r run) float64 { return fourthOfGated(r, 1) },
		exact: zeroAtZero, estimate: func(x float64) estimate { return estimateGated(x, twofold{hi: min(x, 120)}) },
		precise: func(x precise.Real) precise.Real { return x.Mul(x.Sigmoid()) },
	}
	Softplus = &Function{
		Name: "softplus", Low: -inf, High: inf, limits: [2]float64{0, inf}, flatBelow: -120,
		monotone: everywhere, fourth: timesSize(1),
		exact: func(float64) (float64, bool) { return 0, false }, estimate: estimateSoftplus,
		precise: func(x precise.Real) precise.Real { return x.Abs().Neg().Exp().Log1p().Add(x.Add(x.Abs()).Scale(-1)) },
	}
	GELU = &Function{
		Name: "gelu", Low: -inf, High: inf, limits: [2]float64{minusZero, inf}, flatBelow: -15,
		monotone: []span{{-inf, -1}, {-0.5, inf}}, fourth: fourthOfGELU,
		exact: zeroAtZero, estimate: estimateGELU, precise: func(x precise.Real) precise.Real { return x.Mul(x.Normal()) },
	}
	GELUTanh = &Function{
		Name: "gelutanh", Low: -inf, High: inf, limits: [2]float64{minusZero, inf}, flatBelow: -12,
		monotone: []span{{-inf, -1}, {-0.5, inf}},
		fourth:   func(r run) float64 { return fourthOfGated(r, mulAdd(0.22*r.far, r.far, 1.6)) },
		exact:    zeroAtZero, estimate: estimateGELUTanh,
		precise: func(x precise.Real) precise.Real {
			x = x.WithBits(x.Bits() + 16) // the exponential magnifies the error of its argument
			linear, third := precise.GELUTanhFactors(x.Bits())
			return x.Mul(x.Mul(x).Mul(third).Add(linear).Mul(x).Sigmoid())
		},
	}
)

var minusZero = math.Copysign(0, -1)

// negligible is the magnitude below which x/2 + c x² has no third term to speak of.
const negligible = 0x1p-27

// fourthOfGated serves x σ(z), where no derivative of z is above a slope of at least 1. It is Faà
// di Bruno's formula, with each derivative of σ below 2σ.
func fourthOfGated(r run, slope float64) float64 {
	return mulAdd(28, r.far, 20) * fourthPower(slope) * min(1.01*r.size/r.near, 1)
}

// estimateGated returns x σ(z), for a z with the sign of x. Near 0 it is within 29u, and elsewhere 17u.
// A huge x may come with any z above 100, since then only the sign of the tail counts.
func estimateGated(x float64, z twofold) estimate {
	if math.Abs(z.hi) < 0.5 {
		t := estimateTanh(z.hi / 2)
		return estimate{x / 2, x / 2 * (t.head + t.tail)}
	}
	if x < 0 {
		decay := z.exponential()
		return estimate{tail: x * decay / (1 + decay)}
	}
	decay := z.neg().exponential()
	return estimate{x, -x * decay / (1 + decay)}
}

var geluLinear, geluThird = func() (twofold, twofold) {
	linear, third := precise.GELUTanhFactors(precise.DefaultBits)
	return twofoldOf(linear), twofoldOf(third)
}()

func estimateGELUTanh(x float64) estimate {
	switch {
	case math.Abs(x) < negligible:
		return estimate{x / 2, x * x * (geluLinear.hi / 4)}
	case x > 12:
		return estimate{x, -x * 0x1p-200}
	}
	return estimateGated(x, geluThird.times(twofold{hi: x * x}).plus(geluLinear).times(twofold{hi: x}))
}

// estimateSoftplus is within 40u.
func estimateSoftplus(x float64) estimate {
	return estimate{max(x, 0), logOfOneMore(exp(-min(math.Abs(x), 120)))}
}

// fourthOfGELU bounds (7x² - x⁴ - 4) φ(x). Below -1 the density φ is under twice the function's size.
func fourthOfGELU(r run) float64 {
	if r.high > -1 {
		return 2
	}
	return 2 * r.size * cubic(r.far*r.far, 4, 7, 1, 0)
}

// estimateGELU is within 14u. From 15 up only the sign of its tail counts.
func estimateGELU(x float64) estimate {
	a := math.Abs(x)
	switch {
	case a < negligible:
		return estimate{x / 2, x * x / (math.Sqrt2 * math.SqrtPi)}
	case a < 0.5:
		return estimate{x / 2, x / 2 * estimateErf(x/math.Sqrt2).tail}
	case x > 15:
		return estimate{x, -x * 0x1p-200}
	}
	return estimate{max(x, 0), -a / 2 * exp(-a*a/2) * scaledErfc(a/math.Sqrt2)}
}
