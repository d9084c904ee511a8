package corpus

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"strconv"
	"strings"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/textfile"
)

// For a format of up to 32 bits, a file's version is the number of inputs in a case.
const (
	// Version is that of a function of one argument.
	Version = 1
	// NewestVersion is the newest that Parse reads.
	NewestVersion = 2
)

// FileName is the path of a function's corpus within an output directory.
func FileName(function string) string { return "corpus/" + function + ".txt" }

// Marshal returns the corpus's file.
func (c *Corpus) Marshal() []byte {
	var text bytes.Buffer
	arguments := max(c.Arguments, 1)
	fmt.Fprintf(&text, "oddmath-corpus %d\nfunction %s\nformat %s\nodd float%d\ncases %d\n", arguments, c.Function,
		c.Format, c.Arith.Width(), len(c.Cases))
	fmt.Fprintf(&text, "\n# Bit patterns in hexadecimal: the %s, the result rounded to odd, then rounded to\n# "+
		"nearest even, to nearest away, toward zero, upward and downward.\n",
		[]string{1: "input", 2: "two inputs"}[arguments])
	digits, kind := (c.Format.Width()+3)/4, ""
	for _, one := range c.Cases {
		if one.Kind != kind {
			kind = one.Kind
			fmt.Fprintf(&text, "\n# %s\n", kind)
		}
		inputs := one.Inputs()
		for _, input := range inputs[:arguments] {
			fmt.Fprintf(&text, "%0*x ", digits, input)
		}
		fmt.Fprintf(&text, "%0*x", c.Arith.Width()/4, one.Odd)
		for _, result := range one.Results {
			fmt.Fprintf(&text, " %0*x", digits, result)
		}
		text.WriteByte('\n')
	}
	return text.Bytes()
}

// Read returns the corpus in a file. Its errors name the file.
func Read(files fs.FS, name string) (*Corpus, error) {
	return textfile.Parsed(files, name, Parse)
}

// parser reads the header, a line at a time, and then cases.
type parser struct {
	Corpus
	headerLines, announced int
}

var headerKeys = [...]string{"oddmath-corpus", "function", "format", "odd", "cases"}

// eachLine visits the fields of each line that has any, outside its comment. It adds the line's number to an error.
func eachLine(text []byte, visit func(fields []string) error) error {
	for i, line := range strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(text)), "\n") {
		line, _, _ = strings.Cut(line, "#")
		if fields := strings.Fields(line); len(fields) > 0 {
			if err := visit(fields); err != nil {
				return fmt.Errorf("line %d: %w", i+1, err)
			}
		}
	}
	return nil
}

// Parse reads a corpus. Comments are dropped, so its cases have no Kind.
func Parse(text []byte) (*Corpus, error) {
	var p parser
	if err := eachLine(text, func(fields []string) error {
		if p.headerLines < len(headerKeys) {
			return p.header(fields)
		}
		return p.row(fields)
	}); err != nil {
		return nil, err
	}
	if p.headerLines < len(headerKeys) {
		return nil, errors.New("the corpus ends within its header")
	}
	if len(p.Cases) != p.announced {
		return nil, fmt.Errorf("the corpus has %d cases, but its header says %d", len(p.Cases), p.announced)
	}
	return &p.Corpus, nil
}

func (p *parser) header(fields []string) (err error) {
	key := headerKeys[p.headerLines]
	if p.headerLines++; len(fields) != 2 || fields[0] != key {
		return fmt.Errorf("want the header line %q and a value", key)
	}
	switch value := fields[1]; key {
	case "oddmath-corpus":
		if p.Arguments, _ = strconv.Atoi(value); p.Arguments == Version64 {
			return ErrFloat64
		}
		if p.Arguments < 1 || p.Arguments > NewestVersion {
			return fmt.Errorf(
				"corpus of version %.20s is damaged or from a newer release; this one reads up to version %d", value,
				Version64)
		}
	case "function":
		p.Function = value
	case "format":
		p.Format, err = format.Parse(value)
	case "odd":
		if p.Arith = map[string]kernel.Type{"float32": kernel.F32, "float64": kernel.F64}[value]; !p.Arith.IsFloat() {
			return fmt.Errorf("%.20q is not float32 or float64", value)
		}
	default:
		p.announced, err = strconv.Atoi(value)
	}
	return err
}

func (p *parser) row(fields []string) error {
	numbers := make([]uint64, p.Arguments+1+format.ModeCount)
	if len(fields) != len(numbers) {
		return fmt.Errorf("a case has %d fields, not %d", len(fields), len(numbers))
	}
	for i, field := range fields {
		width := p.Format.Width()
		if i == p.Arguments {
			width = p.Arith.Width()
		}
		var err error
		// The length shows a file that was cut off within its last number.
		if numbers[i], err = strconv.ParseUint(field, 16, width); err != nil || len(field) != (width+3)/4 {
			return fmt.Errorf("%.20q is not a pattern of %d bits in hexadecimal", field, width)
		}
	}
	c := Case{Input: uint32(numbers[0]), Odd: numbers[p.Arguments]}
	if p.Arguments > 1 {
		c.Second = uint32(numbers[1])
	}
	for m := range c.Results {
		c.Results[m] = uint32(numbers[p.Arguments+1+m])
	}
	p.Cases = append(p.Cases, c)
	return nil
}
