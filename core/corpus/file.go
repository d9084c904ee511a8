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

// Version is the format version that this package writes, and the newest that it reads.
const Version = 1

// FileName is the path of a function's corpus within an output directory.
func FileName(function string) string { return "corpus/" + function + ".txt" }

// Marshal returns the corpus's file.
func (c *Corpus) Marshal() []byte {
	var text bytes.Buffer
	fmt.Fprintf(&text, "oddmath-corpus %d\nfunction %s\nformat %s\nodd float%d\ncases %d\n", Version, c.Function, c.Format, c.Arith.Width(), len(c.Cases))
	text.WriteString("\n# Bit patterns in hexadecimal: the input, the result rounded to odd, then rounded to\n# nearest even, to nearest away, toward zero, upward and downward.\n")
	digits, kind := (c.Format.Width()+3)/4, ""
	for _, one := range c.Cases {
		if one.Kind != kind {
			kind = one.Kind
			fmt.Fprintf(&text, "\n# %s\n", kind)
		}
		fmt.Fprintf(&text, "%0*x %0*x", digits, one.Input, c.Arith.Width()/4, one.Odd)
		for _, result := range one.Results {
			fmt.Fprintf(&text, " %0*x", digits, result)
		}
		text.WriteByte('\n')
	}
	return text.Bytes()
}

// Read returns the corpus in a file. Its errors name the file.
func Read(files fs.FS, name string) (*Corpus, error) {
	text, err := textfile.Read(files, name)
	if err != nil {
		return nil, err
	}
	c, err := Parse(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return c, nil
}

// parser reads the header, a line at a time, and then cases.
type parser struct {
	Corpus
	headerLines, announced int
}

var headerKeys = [...]string{"oddmath-corpus", "function", "format", "odd", "cases"}

// Parse reads a corpus. Comments are dropped, so its cases have no Kind.
func Parse(text []byte) (*Corpus, error) {
	var p parser
	lines := strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(text)), "\n")
	for i, line := range lines {
		line, _, _ = strings.Cut(line, "#")
		var err error
		switch fields := strings.Fields(line); {
		case len(fields) == 0:
		case p.headerLines < len(headerKeys):
			err = p.header(fields)
		default:
			err = p.row(fields)
		}
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", i+1, err)
		}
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
		if version, _ := strconv.Atoi(value); version < 1 || version > Version {
			return fmt.Errorf("corpus of version %.20s is damaged or from a newer release; this one reads up to version %d", value, Version)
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
	var numbers [2 + format.ModeCount]uint64
	if len(fields) != len(numbers) {
		return fmt.Errorf("a case has %d fields, not %d", len(fields), len(numbers))
	}
	for i, field := range fields {
		width := p.Format.Width()
		if i == 1 {
			width = p.Arith.Width()
		}
		var err error
		// The length shows a file that was cut off within its last number.
		if numbers[i], err = strconv.ParseUint(field, 16, width); err != nil || len(field) != (width+3)/4 {
			return fmt.Errorf("%.20q is not a pattern of %d bits in hexadecimal", field, width)
		}
	}
	c := Case{Input: uint32(numbers[0]), Odd: numbers[1]}
	for m := range c.Results {
		c.Results[m] = uint32(numbers[2+m])
	}
	p.Cases = append(p.Cases, c)
	return nil
}
