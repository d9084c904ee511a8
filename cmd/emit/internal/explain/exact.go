package explain

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/precise"
)

// This file puts a function's exact value into words.

// digits is how many an inexact value is shown to, and exactDigits the most that an exact one is shown with.
const digits, exactDigits = 40, 120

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

func inWords(v oracle.Value) string {
	switch {
	case v.Name != "":
		return v.Name
	case v.Fraction != nil:
		return fraction(v.Fraction)
	case v.Digits != nil:
		return roughly(precise.FromBig(v.Digits))
	case !v.Near:
		return exactly(v.Float)
	case math.IsInf(v.Float, 0):
		return "finite, but beyond the range of every format"
	}
	return fmt.Sprintf("too near %v for any format to tell how near", v.Float)
}
