package explain

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/core/bivariate"
	"github.com/oddmath/oddmath/internal/precise"
)

// This file puts a function's exact value into words.

const (
	// digits is how many an inexact value is shown to, and exactDigits the most that an exact one is shown with.
	digits, exactDigits = 40, 120

	tooLarge = "finite, but beyond the range of every format"
	tooSmall = "too near 0 for any format to tell how near"
)

// exactly shows a float64.
func exactly(y float64) string {
	switch {
	case y-y != 0:
		return fmt.Sprint(y)
	case y == 0:
		return fmt.Sprint(y, ", exactly")
	}
	return fraction(new(big.Rat).SetFloat64(y))
}

// fraction shows a rational number in full, if that is short.
func fraction(y *big.Rat) string {
	const bits = 4 * exactDigits
	near := new(big.Float).SetPrec(bits).SetRat(y)
	text := near.Text('g', exactDigits)
	if read, _ := new(big.Rat).SetString(text); read.Cmp(y) == 0 {
		return text + ", exactly"
	}
	if len(y.String()) <= digits {
		return y.String() + ", exactly"
	}
	return roughly(precise.FromBig(near))
}

// roughly shows a value that has no short decimal form.
func roughly(y precise.Real) string {
	if y.Sign() == 0 { // even math/big has underflowed
		return tooSmall
	}
	text := decimalDigits(y)
	if significand, _, _ := strings.Cut(text, "e"); strings.Contains(text, ".") && len(significand) > digits/2 {
		return text + " (to 40 digits)"
	}
	return "not " + text + ", but the same to 40 digits"
}

// decimalDigits first takes out a huge power of ten, which math/big would write in full.
func decimalDigits(y precise.Real) string {
	const huge, kept = 1 << 16, 100
	exponent := y.Big().MantExp(nil)
	if -huge < exponent && exponent < huge {
		return y.Big().Text('g', digits)
	}
	tens := int(float64(exponent)/math.Log2(10)) - kept // which leaves enough for Text to write an exponent
	half := precise.Of(float64(-tens) / 2).Exp10()
	significand, power, _ := strings.Cut(y.Mul(half).Mul(half).Big().Text('g', digits), "e")
	rest, _ := strconv.Atoi(power) // Text has just written it
	return fmt.Sprintf("%se%+d", significand, tens+rest)
}

func exactValue(f *oracle.Function, x float64) string {
	const computable = 1e4
	y, exact := f.Exact(x)
	switch {
	case f.LimitName(x) != "":
		return f.LimitName(x)
	case exact:
		return exactly(y)
	case math.Abs(x) > computable && f.Approximate(x) == x:
		return fmt.Sprintf("not %s, but the same to %d digits", big.NewFloat(x).Text('g', digits), digits)
	case math.Abs(x) > computable && !f.Flat(x) && math.Abs(f.Approximate(x)) < 0x1p-200:
		return tooSmall
	case !f.Flat(x) || math.Abs(x) <= computable:
		if y := f.Rational(x); y != nil {
			return fraction(y)
		}
		return roughly(f.Precise(precise.Of(x)))
	}
	if limit, _ := f.Exact(math.Copysign(math.Inf(1), x)); !math.IsInf(limit, 0) {
		return fmt.Sprintf("too near %v for any format to tell how near", limit)
	}
	return tooLarge
}

func exactPairValue(f *bivariate.Function, a, b float64) string {
	y, known := f.Special(a, b)
	if known && y-y == 0 && float64(float32(y)) != y { // a special value that is no float32 is a multiple of π/4
		return roughly(precise.Pi(precise.DefaultBits).Times(math.Round(y/(math.Pi/4)) / 4))
	}
	if !known {
		y, known = f.Exact(a, b)
	}
	if known {
		return exactly(y)
	}
	if f.Rational != nil {
		if y := f.Rational(a, b); y != nil {
			return fraction(y)
		}
	}
	switch size := math.Abs(f.Estimate(a, b)); {
	case size > 0x1p299:
		return tooLarge
	case size < 0x1p-299:
		return tooSmall
	}
	return roughly(f.Precise(precise.Of(a), precise.Of(b)))
}
