package twoword

import (
	"math"

	"github.com/oddmath/oddmath/core/internal/bound"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// gammaPieces hold log Γ(x) - (α x + β) log x, and α and β. The logarithm takes the pole, and then the growth that
// Stirling's formula has. Between the two it is left out, so that the zeros at 1 and 2 lose nothing.
var gammaPieces = &Pieces{
	Name: "gamma", Formula: "log Γ(x), less a multiple of log x,", Offset: 1, Rows: 256, ShortRows: 177,
	Exact: func(centre float64) (func(precise.Real) precise.Real, []float64) {
		switch {
		case centre < 0.9:
			return func(x precise.Real) precise.Real { return x.Plus(1).Lgamma() }, []float64{0, -1}
		case centre == 1 || centre == 2:
			return func(x precise.Real) precise.Real {
				if x.Plus(-centre).Sign() == 0 {
					return x.Times(0)
				}
				return x.Lgamma()
			}, []float64{0, 0}
		case centre < 7:
			return precise.Real.Lgamma, []float64{0, 0}
		}
		return func(x precise.Real) precise.Real { return x.Lgamma().Sub(x.Plus(-0.5).Mul(x.Log())) }, []float64{1, -0.5}
	},
}

// sincPieces reach just past 1/2.
var sincPieces = &Pieces{
	Name: "sinc", Formula: "log(πf/sin πf)", Offset: 1, Rows: 17, ShortRows: 17, Steep: true,
	Exact: func(float64) (func(precise.Real) precise.Real, []float64) {
		return func(f precise.Real) precise.Real {
			if f.Sign() == 0 {
				return f
			}
			return f.Mul(pi).Div(f.Sinpi()).Log()
		}, nil
	},
}

// GammaRange is that of the magnitudes which LogGamma and ReflectedLogGamma take.
func (d *Derivation) GammaRange() (low, high float64) {
	return math.Ldexp(1, -d.Precision()-7), d.cellsOf(gammaPieces).end()
}

// LogGamma returns log Γ(x) and log x, for a positive x.
func (d *Derivation) LogGamma(x *kernel.Node) (v, logarithm Value) {
	rest, further := d.Piecewise(gammaPieces, x, x)
	logarithm, _ = d.Log("log", x)
	factor := d.Exactly(further(0).Mul(x).Add(further(1))).Named("factor", "-1, 0 or x - 1/2")
	growth := d.Product("growth", Word(factor), logarithm)
	return d.Sum("gammaHigh", growth.High, rest.High).PlusSmall(rest.Low).PlusSmall(growth.Low), logarithm
}

// ReflectedLogGamma returns log |Γ(x)| for a negative x, and the sign bit of Γ(x). By Euler's reflection, it is
// log(π/sin πf) - log a - log Γ(a), where a is |x|, and f its distance from a whole number.
func (d *Derivation) ReflectedLogGamma(x *kernel.Node) (v Value, sign *kernel.Node) {
	a := x.Abs().Named("a", "")
	// It rounds up only from a little past a half, so that the offset is exact.
	whole, wholeBits := d.nearest("whole", a.Plus(-math.Ldexp(1, -d.Precision()*2/3)))
	offset := d.Exactly(a.Sub(whole)).Named("offset", "")
	f := offset.Abs().Named("f", "the distance to a pole")
	low, high := d.GammaRange()
	d.Unless(f.Less(d.Number(low)))

	mirrored, logarithm := d.LogGamma(a)
	mirrored = d.Part("mirrored", mirrored, bound.Real.Lgamma, a, low, high)
	ofSine := d.logOfCosecant(f)
	d.ofParts = func(m bound.Reals) bound.Real {
		return m.Approximated(ofSine.High).Sub(m.Approximated(logarithm.High)).Sub(m.Approximated(mirrored.High))
	}
	d.Says("Euler's reflection takes x to |x|.")
	// Γ is negative where the whole number below |x| is even.
	sign = wholeBits.Shl(d.Word.Width()-1).Xor(offset.Sign()).Xor(d.Int(d.SignBit())).Named("sign", "")
	return d.Less(ofSine, float64(high*8), logarithm, mirrored), sign
}

// logOfCosecant returns log(π/sin πf) as a part, for an f from the start of the GammaRange up to just past 1/2.
func (d *Derivation) logOfCosecant(f *kernel.Node) Value {
	low, high := d.GammaRange()
	logOfF, _ := d.Log("logOfF", f)
	sinc, _ := d.Piecewise(sincPieces, f, f)
	return d.Part("ofSine", d.Less(sinc, high, logOfF), func(f bound.Real) bound.Real {
		sine, _ := f.Times(pi).Sincos()
		return sine.Times(pi.Inverse()).Log().Neg()
	}, f, low, d.cellsOf(sincPieces).end())
}

// FarReflectedLogGamma serves each negative X from the end of the GammaRange to where all are whole. It returns -log |Γ(x)|.
// Poles are too many for a box each, so the bound takes a and f as if neither depended on the other.
func (d *Derivation) FarReflectedLogGamma() Value {
	low, least := d.GammaRange()
	a, half := d.Magnitude(false), d.Number(math.Ldexp(1, d.Float.FracBits()-1))
	short := a.Sub(a.Less(half).Select(d.Number(0), half)).Named("shortened", "has the fraction of a")
	whole, _ := d.nearest("whole", short)
	f := short.Sub(whole).Abs().Named("f", "the distance to a pole")
	d.Sizes(least, math.Ldexp(1, d.Float.FracBits()))
	d.Outside = append(d.Outside, d.Number(0).Less(d.X), d.outsideRange("f", f, low, 0.5+0x1p-10, false))
	d.regions[0].Inputs = append(d.regions[0].Inputs, bound.Input{Node: f, Range: d.upTo(low, 0.5+0x1p-10), Bits: d.Precision()})

	logarithm, _ := d.Log("log", a)
	ofSine := d.logOfCosecant(f)
	d.modelled = logarithm.High
	d.ofParts = func(m bound.Reals) bound.Real { // Stirling's series errs by less than its first term that is left out
		const terms = 3
		x, log := m.Value(a), m.Value(a).Log()
		sum, power := x.Mul(log.Plus(-1)).Add(log.Half()).Add(m.Constant(logOfRootOfTurn)), m.Constant(one).Div(x)
		for n := range terms {
			sum, power = sum.Add(power.Times(precise.Stirling(n+1, precise.DefaultBits))), power.Div(x.Mul(x))
		}
		return sum.Within(math.Ldexp(1, -(2*terms+1)*math.Ilogb(least)-10)).Sub(m.Approximated(ofSine.High))
	}
	d.Says("Euler's reflection takes x to |x|.")
	return d.stirling(a, logarithm, Value{High: logarithm.High.Times(-0.5), Low: logarithm.Low.Times(-0.5)}, ofSine)
}

var logOfRootOfTurn = pi.Scale(1).Log().Scale(-1)

// Stirling returns log Γ(x), for an x from the end of the GammaRange up.
func (d *Derivation) Stirling(x *kernel.Node) Value {
	logarithm, _ := d.Log("log", x)
	d.Says("The result is x (log x - 1) - log(x)/2 + log √(2π) + S(1/x²)/x.")
	return d.stirling(x, logarithm, logarithm.Halved())
}

// stirling returns x (log x - 1) + log √(2π) + S(1/x²)/x, less some small values.
func (d *Derivation) stirling(x *kernel.Node, logarithm Value, less ...Value) Value {
	_, least := d.GammaRange()
	lessOne := Value{High: d.Exactly(logarithm.High.Plus(-1)), Low: logarithm.Low}.named("lessOne")
	growth, inverse := d.Product("growth", Word(x), lessOne), d.Number(1).Div(x).Named("inverse", "")
	square := inverse.Mul(inverse).Named("inverseSquare", "")
	series := d.polynomial(derive.Series{
		Spec: derive.Spec{Name: "s", Formula: "Stirling's series", Variable: "1/x", High: 1 / least, Lead: 1, Even: true},
		// Only its first terms are reached, and they fall.
		Coefficient: func(n int) precise.Real { return precise.Stirling(n+1, precise.DefaultBits) },
	}, square, square.Mul(square))
	rest := d.Less(d.constant("logOfRoot", logOfRootOfTurn, d.halfBits(), "log √(2π)"), float64(d.Float.Bias()), less...)
	return d.Sum("high", growth.High, rest.High).PlusSmall(growth.Low).PlusSmall(rest.Low).PlusSmall(inverse.Mul(series))
}
