package formula

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
)

type tokenKind uint8

const (
	endOfLine tokenKind = iota
	numeral
	word
	symbol
)

// token is in lower case, and in ASCII unless it is a word.
type token struct {
	kind   tokenKind
	text   string
	column int // of its first character, from 1
}

func (t token) String() string {
	if t.kind == endOfLine {
		return "the end of the line"
	}
	return fmt.Sprintf("%.40q", t.text)
}

// Error is a mistake at a place in a definition.
type Error struct {
	Column int
	Err    error
}

func (e *Error) Error() string { return fmt.Sprintf("column %d: %v", e.Column, e.Err) }

func errorAt(column int, format string, args ...any) *Error {
	return &Error{column, fmt.Errorf(format, args...)}
}

// typeset has the tokens of the characters that a paper, or a word processor, puts in the place of ASCII.
var typeset = map[rune][]token{
	'π': {{kind: word, text: "pi"}}, '𝜋': {{kind: word, text: "pi"}}, '∞': {{kind: word, text: "inf"}},
	'−': {{kind: symbol, text: "-"}}, '–': {{kind: symbol, text: "-"}}, '÷': {{kind: symbol, text: "/"}},
	'×': {{kind: symbol, text: "*"}}, '·': {{kind: symbol, text: "*"}}, '⋅': {{kind: symbol, text: "*"}},
	'∗': {{kind: symbol, text: "*"}}, '≤': {{kind: symbol, text: "<="}}, '≥': {{kind: symbol, text: ">="}},
	'≠': {{kind: symbol, text: "!="}},
	'²': {{kind: symbol, text: "^"}, {kind: numeral, text: "2"}}, '³': {{kind: symbol, text: "^"}, {kind: numeral, text: "3"}},
}

var tokenPatterns = [...]*regexp.Regexp{
	numeral: regexp.MustCompile(`^(0x([0-9a-f]+\.?[0-9a-f]*|\.[0-9a-f]+)(p[-+−]?[0-9]+)?|([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+−]?[0-9]+)?)`),
	word:    regexp.MustCompile(`^[\pL_][\pL0-9_]*`),
	symbol:  regexp.MustCompile(`^(\*\*|[<>=!]=|[-+*/^(),<>=])`),
}

// scan returns the tokens of a line, up to any comment, and then endOfLine.
func scan(line string) ([]token, *Error) {
	var tokens []token
	characters, at := []rune(strings.Map(unicode.ToLower, line)), 0
	for at < len(characters) && characters[at] != '#' {
		c := characters[at]
		if unicode.IsSpace(c) || unicode.Is(unicode.Cf, c) || typeset[c] != nil {
			at++
			for _, t := range typeset[c] {
				tokens = append(tokens, token{t.kind, t.text, at})
			}
			continue
		}
		t := token{column: at + 1}
		for kind := numeral; kind <= symbol && t.text == ""; kind++ {
			t.kind, t.text = kind, tokenPatterns[kind].FindString(string(characters[at:]))
		}
		if t.text == "" {
			return nil, errorAt(t.column, "the character %q has no meaning in a definition", c)
		}
		if at += len([]rune(t.text)); t.text == "**" {
			t.text = "^"
		}
		t.text = strings.ReplaceAll(t.text, "−", "-")
		tokens = append(tokens, t)
	}
	return append(tokens, token{column: at + 1}), nil
}
