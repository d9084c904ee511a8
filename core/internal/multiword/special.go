package multiword

import (
	"fmt"
	"math"
	"math/big"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// This file has the error functions and the logarithm of Γ.

// ErfSeriesEnd is the magnitude at which Erfc takes over from ErfOverItself.
const ErfSeriesEnd = 2

// ErfOverItself returns erf(a)/a, for an |a| up to ErfSeriesEnd.
func (a Fixed) ErfOverItself() Fixed {
	d := a.d
	half := a.Scaled(d.Long(-1), -1).Named("half", "")
	return half.Mul(half).within(1).series("erfSeries", "holds those of erf(x)/x, in x²/4.", func(n int) precise.Real {
		return overFactorial(d.real(-4), n).Over(float64(n) + 0.5).Div(precise.Pi(d.bits()).Sqrt())
	}).within(1.13)
}

// ErfcEnd is where erfc has underflowed.
func (d *Derivation) ErfcEnd() float64 {
	return math.Ceil(math.Sqrt(float64(d.carrier.Bias()+d.precision)*math.Ln2)*8) / 8
}

// Erfc returns erfc(x), for an x from ErfSeriesEnd to ErfcEnd. It is e^(-x²) g(x), and g is bounded on the half plane to
// the right of -3. A Möbius map takes that to the unit disc, where Cauchy's estimate bounds each term of g's series.
func (a Fixed) Erfc() Float {
	const edge, boundOfG, lost = 3, 1 << 14, 4 // g(-3) is 16,206. The table holds g/2^lost.
	d := a.d
	low, high := float64(ErfSeriesEnd+edge), float64(d.ErfcEnd())+edge
	centre := float64(math.Round(math.Sqrt(low*high)*4) / 4)
	reach := max((centre-low)/(centre+low), (high-centre)/(high+centre)) * (1 + 0x1p-20)
	doc := fmt.Sprintf("returns erfc(x) e^(x²), for an x from %d to %v, by a series in t = 1 - %v/(x + %v).", ErfSeriesEnd, d.ErfcEnd(),
		2*centre, centre+edge)
	g := a.apply("scaledErfc", doc, d.ErfcEnd(), 0.11, func(d *Derivation, x Fixed) Fixed {
		quotient, exponent := Float{d.Short(2 * centre), d.Long(0)}.Div(x.Add(d.Short(centre+edge)).Normalised("sum", math.Ilogb(centre)))
		t := d.Short(1).Sub(quotient.Scaled(exponent, -math.Ilogb(centre))).within(reach).Named("t", "")
		terms, tail := 0, boundOfG/(1-reach)/(1<<lost)
		for ; tail > math.Ldexp(1, -d.precision*15/4-lost-6); tail *= reach {
			terms++
		}
		series := mobius(precise.ScaledErfcSeries(precise.At(centre-edge, uint(12*terms)), terms), 2*centre)
		return t.polynomial("scaledErfcSeries", fmt.Sprintf("holds those of erfc(x) e^(x²), in t, over %d.", 1<<lost), terms, tail,
			func(n int) precise.Real { return series[n].Scale(-lost) }).within(0.26/(1<<lost)).Scaled(d.Long(lost), lost)
	})
	power := d.Short(0).Sub(a.Mul(a).Mul(d.log2OfE())).Named("t", "").TwoToThe(0)
	return Float{power.Significand.Mul(g), power.Exponent}
}

// mobius rewrites a series in h as one in t, where h = scale t/(1 - t).
func mobius(series []precise.Real, scale float64) []precise.Real {
	result := make([]precise.Real, len(series))
	for n := range result {
		result[n] = series[0].Times(0)
	}
	for k := len(series) - 1; k >= 0; k-- { // Horner's rule, where a product by t/(1 - t) is a running sum
		sum := series[0].Times(0)
		for n, c := range result {
			result[n], sum = sum.Times(scale), sum.Add(c)
		}
		result[0] = series[k]
	}
	return result
}

func (d *Derivation) log2OfE() Fixed {
	return d.Constant("log2OfE", "log2(e)", func(bits uint) precise.Real { return precise.Ln2(bits).Inverse() })
}

// Log returns the natural logarithm.
func (x Float) Log() Fixed {
	return x.Log2().Mul(x.Significand.d.Constant("inverseLog2OfE", "1/log2(e)", precise.Ln2))
}

// shiftBits is the logarithm of where Stirling's series takes over. Below that, Γ(x) = Γ(x + 32)/(x (x + 1) ... (x + 31)).
const shiftBits = 5

// LogGamma returns log |Γ(x)|, as a number and an exponent of at least 4. x is no pole. If reflected is set it is at most
// -1/2, and otherwise above that. Where x is added to something, it counts as no smaller than 2^leastExponent.
func (d *Derivation) LogGamma(x *kernel.Node, reflected bool, leastExponent int) (v Fixed, exponent *kernel.Node) {
	size := d.Unpack("x", x)
	beyond := size.Exponent.Offset(-shiftBits).Named("beyond", "")
	isSmall, large := IsNegative(beyond).Named("isSmall", ""), AtLeastZero(beyond).Named("large", "")
	place := AtLeastZero(beyond.Sub(large).Offset(int64(shiftBits - leastExponent))).Offset(int64(leastExponent - shiftBits))
	part := size.Significand.ScaledTo(place, 0, 1).Named("partSize", fmt.Sprintf("a small |x|, over %d", 1<<shiftBits))
	if !reflected {
		part = part.Signed(d.HasSignBit(x)).Named("part", "")
	}
	y := Choose(isSmall, d.Short(1).Add(part), size.Significand).Named("shifted", "").Normalised("y", -1)
	y.Exponent = y.Exponent.Add(large).Offset(shiftBits).Named("e", "")
	over := func(a Fixed) Fixed { return a.Scaled(d.Long(0).Sub(y.Exponent), 1-shiftBits) }
	constant := func(name, formula string, turns float64) Fixed {
		return d.Constant(name, formula, func(bits uint) precise.Real { return precise.Pi(bits).Times(turns).Log().Over(turns) })
	}

	logOfY := y.Log().Named("logOfY", "")
	ratio := y.Significand.Inverse().ScaledTo(d.Long(shiftBits).Sub(y.Exponent), 1, 64.0/63).Named("ratio", "32/y")
	small := constant("logOfRootOfTwoPi", "log √(2π)", 2).Add(ratio.stirling()).Sub(logOfY.Scaled(d.Long(-1), -1))
	stirling := y.Significand.Mul(logOfY.Sub(d.Short(1))).Add(over(small)).Named("stirling", "log Γ(y)/2^e")
	rising := Choose(isSmall, part, d.Short(0)).rising()
	if !reflected {
		return stirling.Sub(over(Choose(isSmall, rising.Mul("product", size).Log(), d.Short(0)))), y.Exponent
	}
	_, fraction := size.Floor()
	sine := fraction.Scaled(d.Long(-1), -1).Sine().Named("sinPiX", "").Normalised("sine", -d.precision)
	quotient, lift := rising.Div(sine)
	ratioOfBoth := quotient.Named("quotient", "").Normalised("both", -1)
	rest := Float{
		Choose(isSmall, ratioOfBoth.Significand, sine.Significand), isSmall.Select(ratioOfBoth.Exponent.Add(lift), sine.Exponent),
	}.Log().Named("rest", "")
	return over(constant("logOfPi", "log π", 1).Add(Choose(isSmall, rest, d.Short(0).Sub(rest).Sub(logOfY)))).Sub(stirling), y.Exponent
}

// stirling returns the sum of Stirling's series, given 32/y. It is off by less than the first term that it leaves out.
func (a Fixed) stirling() Fixed {
	return a.apply("stirlingSum", "returns log Γ(y) - (y - 1/2) log y + y - log √(2π), for x = 32/y.", 64.0/63, 1.0/256,
		func(d *Derivation, x Fixed) Fixed {
			coefficient := func(n int) precise.Real { return precise.Stirling(n+1, d.bits()).Scale(-shiftBits * (2*n + 1)) }
			square, terms := x.Mul(x), 0
			term := func() float64 { return coefficient(terms).Mul(power(d.real(square.Size), terms)).Abs().Float() }
			for term() > math.Ldexp(d.unit(), d.precision) {
				terms++
			}
			return x.Mul(square.polynomial("stirlingSeries", "holds those of Stirling's series, in (32/y)².", terms, term(), coefficient))
		})
}

// rising returns (x + 1)(x + 2) ... (x + 31), given x/32 from -1/64 to 1.
func (a Fixed) rising() Float {
	const factors = 1<<shiftBits - 1
	coefficients, least := []*big.Int{big.NewInt(1)}, precise.Of(1)
	for i := range int64(factors) {
		coefficients, least = append(coefficients, new(big.Int)), least.Times(float64(i)+0.5)
		for n := len(coefficients) - 1; n >= 0; n-- {
			if coefficients[n].Mul(coefficients[n], big.NewInt(i+1)); n > 0 {
				coefficients[n].Add(coefficients[n], new(big.Int).Lsh(coefficients[n-1], shiftBits))
			}
		}
	}
	lost := new(big.Int).MulRange(factors+2, 2*factors+1).BitLen() - (kernel.WholeBits - 2)
	note := fmt.Sprintf("holds those of (x + 1) ... (x + 31), in x/32, over 2^%d.", lost)
	product := a.d.fixed(a.Node, a.Size, 0).polynomial("risingProduct", note, factors+1, 0,
		func(n int) precise.Real {
			return precise.FromBig(new(big.Float).SetInt(coefficients[n])).WithBits(a.d.bits()).Scale(-lost)
		}).Named("risingProductOfX", "").Normalised("rising", math.Ilogb(least.Float())-lost)
	// An error of a is magnified by the sum of each 32/(x + i), which is below 256.
	product.Significand = a.d.fixed(product.Significand.Node, 2, product.Significand.Error+float64(2*256*a.Error))
	product.Exponent = product.Exponent.Offset(int64(lost))
	return product
}
