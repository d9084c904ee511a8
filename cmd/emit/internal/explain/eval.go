// Package explain describes results and fits to people, as text and as pictures.
package explain

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/interval"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/precise"
)

// Input is a pattern, and the number it was rounded from if that is not its value.
type Input struct {
	Pattern     uint32
	RoundedFrom string
}

// ParseNumber reads a decimal or hexadecimal number, an infinity or NaN, and rounds it once, to nearest.
func ParseNumber(f format.Format, text string) (Input, error) {
	const maxLength, bits = 2000, 1 << 13 // enough bits to tell any such text from a tie
	number := strings.Replace(strings.ToLower(strings.TrimSpace(text)), "infinity", "inf", 1)
	v := format.QuietNaN()
	if unsigned := strings.TrimLeft(number, "+-"); unsigned != "nan" {
		if strings.HasPrefix(unsigned, "0x") && !strings.ContainsAny(unsigned, ".p") && len(unsigned) > 4 {
			return Input{}, fmt.Errorf("%q could be a number or a bit pattern; write %sp0 or add --bits", text, text)
		}
		exact, _, err := big.ParseFloat(number[:min(len(number), maxLength)], 0, bits, big.ToNearestEven)
		if err != nil || len(number) > maxLength {
			return Input{}, fmt.Errorf("%.40q is not a number such as 1.5, -2e-3, 0x1.8p1, inf or nan", text)
		}
		if v, _ = exact.Float64(); !exact.IsInf() {
			v = precise.FromBig(exact).OddFloat()
		}
	}
	input := Input{Pattern: f.Round(v, format.ToNearestEven)}
	if got := f.Value(input.Pattern); got != v && (got == got || v == v) {
		input.RoundedFrom = text
	}
	return input, nil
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
	return Input{Pattern: uint32(pattern)}, nil
}

func decimal(v float64) string { return strconv.FormatFloat(v, 'g', -1, 32) }
func hex(v float64) string     { return strconv.FormatFloat(v, 'x', -1, 64) }

// table aligns the tab-separated cells of some lines.
func table(lines []string) string {
	var text strings.Builder
	w := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintln(w, strings.Join(lines, "\n")) // a Builder accepts every write
	_ = w.Flush()
	return text.String()
}

// Evaluation returns the exact value at an input, its odd interval, and the result in each mode.
func Evaluation(f *oracle.Function, target format.Format, input Input) string {
	x := target.Value(input.Pattern)
	return evaluation(f.Name, target, []Input{input}, f.Odd(x, target.Odd()), exactValue(f, x))
}

func evaluation(name string, target format.Format, inputs []Input, odd float64, exact string) string {
	show := func(pattern uint32) string {
		v := target.Value(pattern)
		return fmt.Sprintf("%s\t%s\t0x%0*x", decimal(v), hex(v), (target.Width()+3)/4, pattern)
	}
	var arguments, rows []string
	head := []string{""}
	for _, input := range inputs {
		x := target.Value(input.Pattern)
		arguments, rows = append(arguments, decimal(x)), append(rows, "  input\t"+show(input.Pattern))
		if input.RoundedFrom != "" {
			head = append(head, fmt.Sprintf("  note\t%s is not a value of %s, and was rounded to %v", input.RoundedFrom, target, x))
		}
	}
	head[0] = fmt.Sprintf("%s(%s) in %s", name, strings.Join(arguments, ", "), target)
	bounds := interval.Of(target.Odd(), odd)
	span := fmt.Sprintf("(%s, %s)", hex(bounds.Low), hex(bounds.High))
	if bounds.Singleton() {
		span = "a singleton"
	}
	head = append(head, "  exact value  \t"+exact, "  to odd\t"+hex(odd), "  odd interval\t"+span)
	for _, m := range format.Modes() {
		rows = append(rows, fmt.Sprintf("  %s\t%s", m, show(target.Round(odd, m))))
	}
	return table(head) + table(rows)
}

// digits is how many an inexact value is shown to.
const digits = 40

func exactly(y float64) string {
	if y-y != 0 {
		return fmt.Sprint(y)
	}
	return big.NewFloat(y).Text('g', 3*digits) + ", exactly"
}

func roughly(y precise.Real) string {
	text := y.Big().Text('g', digits)
	if strings.Contains(text, ".") && len(text) > digits/2 {
		return text + " (to 40 digits)"
	}
	return "not " + text + ", but the same to 40 digits"
}

const (
	tooLarge = "finite, but beyond the range of every format"
	tooSmall = "too near 0 for any format to tell how near"
)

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
		return roughly(f.Precise(precise.Of(x)))
	}
	if limit, _ := f.Exact(math.Copysign(math.Inf(1), x)); !math.IsInf(limit, 0) {
		return fmt.Sprintf("too near %v for any format to tell how near", limit)
	}
	return tooLarge
}
