package format

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/oddmath/oddmath/internal/suggest"
)

// Named is a format with a name of its own.
type Named struct {
	Format
	Identifier string   // the name in emitted Go
	Names      []string // what Parse accepts; the first is the usual one
}

// SaturatingSuffix ends the name of a saturating format.
const SaturatingSuffix = "-sat"

// Prefixes returns what may stand before a name, as in float8_e4m3fn.
func Prefixes() []string { return []string{"float8_", "float6_", "float4_"} }

// AllNamed returns the formats that have a name of their own. Their last names are ONNX's and PyTorch's.
func AllNamed() []Named {
	small := func(name string, expBits, fracBits int, kind Kind, others ...string) Named {
		return Named{
			Format{ExpBits: expBits, FracBits: fracBits, Kind: kind}, name,
			append([]string{strings.ToLower(name)}, others...),
		}
	}
	return []Named{
		{Float32, "Float32", []string{"float32", "binary32", "f32", "fp32", "float", "torch.float32", "torch.float"}},
		{TensorFloat32, "TensorFloat32", []string{"tensorfloat32", "tf32"}},
		{BFloat16, "BFloat16", []string{"bfloat16", "bf16", "torch.bfloat16"}},
		{Float16, "Float16", []string{"float16", "binary16", "half", "f16", "fp16", "torch.float16", "torch.half"}},
		small("E5M2", 5, 2, IEEE, "float8e5m2", "torch.float8_e5m2"),
		small("E4M3FN", 4, 3, FiniteNaN, "float8e4m3fn", "torch.float8_e4m3fn"),
		small("E4M3FNUZ", 4, 3, UnsignedZero, "float8e4m3fnuz", "torch.float8_e4m3fnuz"),
		small("E5M2FNUZ", 5, 2, UnsignedZero, "float8e5m2fnuz", "torch.float8_e5m2fnuz"),
		small("E3M2FN", 3, 2, Finite, "float6e3m2"),
		small("E2M3FN", 2, 3, Finite, "float6e2m3"),
		small("E2M1FN", 2, 1, Finite, "float4e2m1"),
		small("E4M3B11FNUZ", 4, 3, unsignedZeroBias11),
	}
}

// String returns the usual name, which Parse reads back.
func (f Format) String() string {
	if f.Saturating {
		f.Saturating = false
		return f.String() + SaturatingSuffix
	}
	for _, named := range append(AllNamed(), NamedFloat64()) {
		if named.Format == f {
			return named.Names[0]
		}
	}
	return fmt.Sprintf("e%dm%d", f.ExpBits, f.FracBits)
}

// Namesake returns the fn format that hardware documents spell like the IEEE-style f, if any.
func (f Format) Namesake() (Format, bool) {
	twin, err := Parse(fmt.Sprintf("e%dm%dfn", f.ExpBits, f.FracBits))
	return twin, err == nil && f.Kind == IEEE
}

var fieldWidths = regexp.MustCompile(`^e(\d{1,3})m(\d{1,3})$`)

// Parse reads a format's name, in any letter case.
func Parse(name string) (Format, error) {
	text, saturating := strings.CutSuffix(strings.ToLower(strings.TrimSpace(name)), SaturatingSuffix)
	for _, prefix := range Prefixes() {
		text = strings.TrimPrefix(text, prefix)
	}
	for _, named := range AllNamed() {
		if slices.Contains(named.Names, text) {
			named.Saturating = saturating
			return named.Format, nil
		}
	}
	if match := fieldWidths.FindStringSubmatch(text); match != nil {
		expBits, _ := strconv.Atoi(match[1]) // the pattern admits only short runs of digits
		fracBits, _ := strconv.Atoi(match[2])
		f, err := New(expBits, fracBits)
		f.Saturating = saturating
		return f, err
	}
	return Format{}, refusal(name, text)
}

var anyOfAWidth = regexp.MustCompile(`^(?:fp|f|float|binary)([468])$`)

// refusal says why a name is not that of a format. The text is the name as Parse has trimmed it.
func refusal(name, text string) error {
	text = strings.TrimPrefix(text, "torch.")
	width := anyOfAWidth.FindStringSubmatch(text)
	var known, asWide []string
	for _, named := range AllNamed() {
		known = append(known, named.Names...)
		if width != nil && strconv.Itoa(named.Width()) == width[1] {
			asWide = append(asWide, named.Names[0])
		}
	}
	switch {
	case width != nil:
		return fmt.Errorf("format %q gives only a width; choose %s", name, suggest.Either(asWide))
	case slices.Contains(NamedFloat64().Names, text):
		return fmt.Errorf("format %q is too wide: this needs a format of 32 bits or fewer; the nearest is %q", name, Float32)
	case strings.HasSuffix(text, "e8m0") || strings.HasSuffix(text, "e8m0fnu"):
		return fmt.Errorf("format %q is a scale factor, with no sign and no fraction, and is not served", name)
	case strings.HasSuffix(text, "e2m1fn_x2"):
		return fmt.Errorf("format %q packs two numbers in a byte; each of them is an %q", name, "e2m1fn")
	}
	return suggest.Unknown("format", name, append(known, NamedFloat64().Names...))
}
