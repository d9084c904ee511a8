// Package rows reads numbers as people type them and as spreadsheets save them, in constant memory.
// It finds where each number's text starts and ends, and does not parse that text.
package rows

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
)

// maxPart is the most of a line that is held at once. It is above the length of any one number.
const maxPart = 256 << 10

// Reader reads a line at a time, or a part of a line that is very long.
type Reader struct {
	lines   *bufio.Scanner
	columns int
	line    int
	// parted is set if the row is only a part of its line, and continues if it is not the last part.
	parted, continues  bool
	inComment, afterCR bool
}

// Row is the numbers in one line or part.
type Row struct {
	Values []string
	// Delimited is set if commas or semicolons part them. They are then whole groups of the Reader's columns.
	Delimited bool
}

// NewReader takes UTF-8, or UTF-16 after a byte-order mark. columns is how many numbers belong together.
func NewReader(input io.Reader, columns int) *Reader {
	buffered := bufio.NewReader(input)
	input = buffered
	if first, _ := buffered.Peek(1); len(first) == 1 && first[0] >= 0xfe { // a longer look could wait on a terminal
		input = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(buffered)
	}
	r := &Reader{lines: bufio.NewScanner(input), columns: columns}
	r.lines.Buffer(nil, 2*maxPart)
	r.lines.Split(r.split)
	return r
}

// split ends a line at LF, CR or both, without waiting to see what follows a CR.
func (r *Reader) split(data []byte, atEOF bool) (advance int, part []byte, err error) {
	if r.afterCR && len(data) > 0 {
		if r.afterCR = false; data[0] == '\n' {
			advance, part, err = r.split(data[1:], atEOF)
			return advance + 1, part, err
		}
	}
	end, skipped, continues := bytes.IndexAny(data, "\r\n"), 1, false
	switch {
	case end >= 0:
		r.afterCR = data[end] == '\r'
	case atEOF && len(data) > 0:
		end, skipped = len(data), 0
	case len(data) >= maxPart:
		end, skipped, continues = bytes.LastIndexAny(data, " \t")+1, 0, true
		if end == 0 { // it is too long for a number, but may be in a comment
			end = len(data)
		}
	default:
		return 0, nil, nil
	}
	if !r.continues {
		r.line, r.inComment = r.line+1, false
	}
	r.parted, r.continues = r.continues || continues, continues
	return end + skipped, data[:end], nil
}

// Scan moves to the next row, and reports whether there is one.
func (r *Reader) Scan() bool { return r.lines.Scan() }

// Line returns the number of the row's line.
func (r *Reader) Line() int { return r.line }

// Err returns the error that ended the input early, if any.
func (r *Reader) Err() error { return r.lines.Err() }

var (
	// errorValue is what a spreadsheet writes for a formula that failed, in the commonest languages.
	errorValue = regexp.MustCompile(
		`^#(?:N/[ADV]|NV|[¡¿]?(?:DIV/0|NUM|NÚM|ZAHL|NOMBRE|VALUE|VALOR|VALEUR|WERT|` +
			`REF|BEZUG|NAME|NOM|NULL|SPILL|CALC|ERROR)[!?])`)
	// commaField is what lies between commas that are not in quotes.
	commaField = regexp.MustCompile(`(?:"[^"]*"|[^,])+`)
)

// Row returns the row that Scan has reached.
func (r *Reader) Row() (Row, error) {
	text := strings.Trim(r.lines.Text(), "\uFEFF\x1a") // joined files leave byte-order marks, and DOS an end mark
	if r.inComment || r.line == 1 && strings.HasPrefix(text, "sep=") {
		return Row{}, nil
	}
	if start := strings.IndexByte(text, '#'); start >= 0 {
		if name := errorValue.FindString(text[start:]); name != "" {
			return Row{}, fmt.Errorf("%q is a spreadsheet's error, not a number", name)
		}
		text, r.inComment = text[:start], true
		if strings.Count(text, `"`)%2 == 1 { // the comment is in quotes
			text = strings.TrimSuffix(text, `"`)
		}
	}
	switch {
	case !r.inComment && !r.parted && strings.Trim(text, "\t") != text && len(strings.Fields(text))%r.columns != 0:
		return Row{}, fmt.Errorf("%.40q has an empty cell", text)
	case strings.Contains(text, ";"):
		return r.semicolonRow(text)
	case strings.Contains(text, ","):
		return r.commaRow(text)
	}
	return Row{Values: unquoted(strings.Fields(text))}, nil
}

// semicolonRow reads a row from a locale in which a comma is the decimal point.
func (r *Reader) semicolonRow(text string) (Row, error) {
	values := unquoted(strings.Split(strings.ReplaceAll(text, ",", "."), ";"))
	if len(values)%r.columns != 0 {
		return Row{}, fmt.Errorf("%.40q does not hold whole groups of %d numbers", text, r.columns)
	}
	return Row{values, len(values) > 0}, nil
}

// commaRow takes only one group. With more or fewer numbers, a comma might be a decimal one.
func (r *Reader) commaRow(text string) (Row, error) {
	var values []string
	for _, field := range commaField.FindAllString(text, -1) {
		if strings.Contains(field, `"`) {
			values = append(values, field)
		} else {
			values = append(values, strings.Fields(field)...)
		}
	}
	switch values = unquoted(values); {
	case len(values) == 0 || len(values) == r.columns:
		return Row{values, len(values) > 0}, nil
	case r.columns == 1:
		return Row{}, fmt.Errorf("%.40q is not a number; part numbers with spaces, and use a decimal point",
			strings.TrimSpace(text))
	}
	return Row{}, fmt.Errorf("%.40q is not %d numbers; a row with commas holds one group, with decimal points",
		strings.TrimSpace(text), r.columns)
}

// unquoted returns the contents of those cells that have any.
func unquoted(cells []string) []string {
	for i, text := range cells {
		text = strings.TrimSpace(text)
		if len(text) >= 2 && text[0] == '"' && text[len(text)-1] == '"' {
			text = strings.TrimSpace(text[1 : len(text)-1])
		}
		cells[i] = text
	}
	return slices.DeleteFunc(cells, func(text string) bool { return text == "" })
}
