package listing

import (
	"fmt"
	"math"
	"math/bits"
	"regexp"
	"strconv"
	"strings"

	"github.com/oddmath/oddmath/core/kernel"
)

var paddedExponent = regexp.MustCompile(`p\+?(-?)0?(\d+)$`)

// HexFloat writes a finite number in hexadecimal, as C and Go both read it.
func HexFloat(v float64) string {
	return paddedExponent.ReplaceAllString(strconv.FormatFloat(v, 'x', -1, 64), "p$1$2")
}

// Float writes a finite number: in decimal if that is short and exact, otherwise in hexadecimal.
func Float(v float64) string {
	if math.Abs(v) < 4096 && v*4 == math.Trunc(v*4) {
		text := strconv.FormatFloat(v, 'f', -1, 64)
		if !strings.Contains(text, ".") {
			text += ".0"
		}
		return text
	}
	return HexFloat(v)
}

// Word writes an integer: counts in decimal, and patterns in hexadecimal.
func Word(v uint64) string {
	if bits.Len64(v) <= 11 {
		return fmt.Sprint(v)
	}
	return fmt.Sprintf("%#x", v)
}

// Ordinary reports whether a floating-point constant can be written as a literal in any language.
func Ordinary(n *kernel.Node) bool {
	v := n.Type.Decode(n.Value)
	return v-v == 0 && (v != 0 || !math.Signbit(v))
}

// Wrap breaks text into lines for a comment. A blank line separates paragraphs, and an indented
// line stays as it is.
func Wrap(text string) []string {
	const width = 94
	var lines []string
	for paragraph := range strings.SplitSeq(text, "\n") {
		line := ""
		if strings.HasPrefix(paragraph, "\t") {
			line, paragraph = paragraph, ""
		}
		for word := range strings.FieldsSeq(paragraph) {
			if line != "" && len([]rune(line+word)) >= width {
				lines, line = append(lines, line), ""
			}
			line = strings.TrimLeft(line+" "+word, " ")
		}
		lines = append(lines, line)
	}
	return lines
}

// Row is a line of a printed table.
type Row struct {
	Cells []string
	Note  string
}

// Rows lays out a table. Rows with a note or several columns stand alone; others are packed.
func Rows(t *kernel.Table, suffix string) []Row {
	perLine := t.Columns
	if t.Columns == 1 && t.RowNotes == nil {
		perLine = map[kernel.Type]int{kernel.U8: 16, kernel.U16: 8, kernel.F32: 5}[t.Type]
		perLine = max(perLine, 4)
	}
	var rows []Row
	for i, cell := range t.Cells {
		if i%perLine == 0 {
			rows = append(rows, Row{})
			if t.RowNotes != nil {
				rows[len(rows)-1].Note = t.RowNotes[i/perLine]
			}
		}
		text := fmt.Sprintf("0x%0*x", t.Type.Width()/4, cell)
		if t.Type.IsFloat() {
			text = HexFloat(t.Type.Decode(cell)) + suffix
		}
		rows[len(rows)-1].Cells = append(rows[len(rows)-1].Cells, text)
	}
	return rows
}

// Infix spells the operations that C and Go both write between their operands.
var Infix = map[kernel.Op]string{
	kernel.Add: "+", kernel.Sub: "-", kernel.Mul: "*", kernel.Div: "/", kernel.And: "&", kernel.Or: "|", kernel.Xor: "^",
	kernel.Shl: "<<", kernel.Shr: ">>", kernel.Less: "<", kernel.LessEq: "<=", kernel.Equal: "==", kernel.NotEqual: "!=",
	kernel.NearestSum: "+", kernel.NotLess: ">=", kernel.NotLessEq: ">",
}

// Operator returns a node's infix operator, or "". A negated comparison of floating-point values
// has none, because of NaN; Negated gives the comparison.
func Operator(n *kernel.Node) string {
	switch {
	case Negated(n) != "", Support(n) != "":
		return ""
	case n.Type == kernel.Bool && (n.Op == kernel.And || n.Op == kernel.Or):
		return Infix[n.Op] + Infix[n.Op]
	}
	return Infix[n.Op]
}

// MultiwordType is what the support code calls kernel.Multiword.
const MultiwordType = "multiword"

var multiwordSupport = map[kernel.Op]string{
	kernel.Widen: "widen", kernel.Add: "add", kernel.Sub: "sub", kernel.Mul: "mul", kernel.Scale: "shift",
	kernel.TimesWord: "mulWord", kernel.ReadRow: "readRow", kernel.Window: "readBits", kernel.Horner: "horner",
	kernel.High: "firstWord", kernel.LeadingZeros: "zerosBefore",
}

// Support returns the function of the templates that does a multiword operation, or "". One that has a
// table takes that first.
func Support(n *kernel.Node) string {
	if n.Type == kernel.Multiword || len(n.Args) > 0 && n.Args[0].Type == kernel.Multiword {
		return multiwordSupport[n.Op]
	}
	return map[kernel.Op]string{kernel.LeadingZeros: "leadingZeros"}[n.Op]
}

// Negated returns the comparison that a node is the negation of, or "".
func Negated(n *kernel.Node) string {
	if len(n.Args) == 0 || !n.Args[0].Type.IsFloat() {
		return ""
	}
	return map[kernel.Op]string{kernel.NotLess: "<", kernel.NotLessEq: "<="}[n.Op]
}
