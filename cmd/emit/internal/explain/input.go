package explain

import (
	"fmt"
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"github.com/oddmath/oddmath/core/format"
)

// Input is a pattern, and the number it was rounded from if that is not its value.
type Input struct {
	Pattern     uint64
	RoundedFrom string
}

// maxInputLength is the most characters that an input may have.
const maxInputLength = 100_000

// ParseNumber reads a decimal or hexadecimal number, an infinity or NaN, and rounds it once, to nearest.
func ParseNumber(f format.Format, text string) (Input, error) {
	number := strings.ToLower(strings.TrimSpace(text))
	unsigned := strings.TrimLeft(number, "+-")
	v, ok := 0.0, true
	var exact *big.Rat // of a finite number
	switch {
	case len(number) > maxInputLength:
		return Input{}, fmt.Errorf("%s is too long: an input has at most %d characters", abridged(text), maxInputLength)
	case strings.HasPrefix(unsigned, "0x") && !strings.ContainsAny(unsigned, ".p") && len(unsigned) > 4:
		return Input{}, fmt.Errorf("%q could be a number or a bit pattern; write %[1]sp0 or add --bits", abridged(text))
	case unsigned == "nan":
		v = format.QuietNaN()
	case unsigned == "inf" || unsigned == "infinity":
		v = math.Inf(1)
	default:
		exact, ok = parseExactly(unsigned)
	}
	if !ok || len(number)-len(unsigned) > 1 {
		return Input{}, fmt.Errorf("%q is not a number such as 1.5, -2e-3, 0x1.8p1, inf or nan", abridged(text))
	}
	isExact := true
	if exact != nil && f == format.Float64 {
		v, _ = exact.Float64()
		isExact = !math.IsInf(v, 0) && exact.Cmp(new(big.Rat).SetFloat64(v)) == 0
	} else if exact != nil {
		v = toOdd(exact)
	}
	if number[0] == '-' && v == v {
		v = -v
	}
	input := Input{Pattern: math.Float64bits(v)}
	if f != format.Float64 {
		input.Pattern = uint64(f.Round(v, format.ToNearestEven))
	}
	if got := valueOf(f, input.Pattern); !isExact || got != v && (got == got || v == v) {
		input.RoundedFrom = abridged(text)
	}
	return input, nil
}

// valueOf returns the number that a pattern stands for.
func valueOf(f format.Format, pattern uint64) float64 {
	if f == format.Float64 {
		return math.Float64frombits(pattern)
	}
	return f.Value(uint32(pattern))
}

// abridged keeps the ends of a long text, where a number has its sign and its exponent.
func abridged(text string) string {
	const head, tail = 28, 16
	if runes := []rune(text); len(runes) > head+tail+16 {
		return string(runes[:head]) + "..." + string(runes[len(runes)-tail:])
	}
	return text
}

var exponentPart = regexp.MustCompile(`^(?:0x.*p|[^x]*[ep])([+-]?\d+)$`)

// parseExactly reads an unsigned number. Only one that is far out of every range is changed.
func parseExactly(text string) (*big.Rat, bool) {
	if match := exponentPart.FindStringSubmatch(text); match != nil {
		// The digits cannot bring a number with this exponent back into range, and it is quick to raise to.
		far := int64(4*len(text) + 2000)
		exponent, _ := strconv.ParseInt(match[1], 10, 64) // out of range, it gives the nearest
		text = strings.TrimSuffix(text, match[1]) + fmt.Sprint(max(-far, min(exponent, far)))
	}
	exact, ok := new(big.Rat).SetString(text)
	return exact, ok && !strings.Contains(text, "/")
}

// toOdd rounds a number to odd as a float64, which then rounds to any narrower format as the
// number itself would. Only 0 gives 0, and no number gives an infinity.
func toOdd(exact *big.Rat) float64 {
	v, _ := exact.Float64() // it may call an underflow exact
	v = min(v, math.MaxFloat64)
	switch side := exact.Cmp(new(big.Rat).SetFloat64(v)); {
	case side == 0 || math.Float64bits(v)&1 == 1:
		return v
	case side > 0:
		return math.Nextafter(v, math.MaxFloat64)
	}
	return math.Nextafter(v, 0)
}

// ParsePattern reads a bit pattern: binary after 0b, and otherwise hexadecimal.
func ParsePattern(f format.Format, text string) (Input, error) {
	digits := strings.ToLower(strings.TrimSpace(text))
	// A full-width hexadecimal pattern may start with 0b too.
	binary := strings.HasPrefix(digits, "0b") && len(digits) != (f.Width()+3)/4
	if !binary && !strings.HasPrefix(digits, "0x") {
		digits = "0x" + digits
	}
	pattern, err := strconv.ParseUint(digits, 0, f.Width())
	if err != nil {
		return Input{}, fmt.Errorf("%.40q is not a pattern of %s, which run from 0 to %#x", text, f, f.Patterns()-1)
	}
	return Input{Pattern: pattern}, nil
}
