package format

import (
	"math"
	"math/big"
	"slices"
	"strings"
)

// Float64 is a target, but its patterns do not fit in a uint32. Of a Format's methods, only String, Width and Bias
// serve it, and RoundFloat64 rounds to it.
var Float64 = Format{ExpBits: 11, FracBits: 52}

// NamedFloat64 returns Float64 with its names. AllNamed lacks it.
func NamedFloat64() Named {
	return Named{Float64, "Float64", []string{"float64", "binary64", "double", "f64", "fp64", "torch.float64", "torch.double"}}
}

// ParseTarget is Parse, but also reads the names of Float64.
func ParseTarget(name string) (Format, error) {
	if slices.Contains(NamedFloat64().Names, strings.ToLower(strings.TrimSpace(name))) {
		return Float64, nil
	}
	return Parse(name)
}

// RoundFloat64 rounds a number once. Overflow and underflow follow the mode.
func RoundFloat64(v *big.Float, m Mode) float64 {
	const leastExponent, beyond = -1074, 1100
	if v.Sign() == 0 || v.IsInf() {
		x, _ := v.Float64()
		return x
	}
	size := new(big.Float)
	exponent := min(max(v.MantExp(size), -beyond), beyond)
	last := max(exponent-Float64.FracBits-1, leastExponent)
	halves, accuracy := size.SetMantExp(size.Abs(size), exponent-last+1).Int(nil)
	units, half, sticky := halves.Uint64()>>1, halves.Bit(0) == 1, accuracy != big.Exact
	outward := m == ToPositiveInf && v.Sign() > 0 || m == ToNegativeInf && v.Sign() < 0
	if m == ToNearestEven && half && (sticky || units&1 == 1) || m == ToNearestAway && half || outward && (half || sticky) {
		units++
	}
	x := math.Ldexp(float64(units), last)
	if !outward && m != ToNearestEven && m != ToNearestAway {
		x = min(x, math.MaxFloat64)
	}
	return math.Copysign(x, float64(v.Sign()))
}
