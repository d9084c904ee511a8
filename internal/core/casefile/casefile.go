// Package casefile writes and reads corpus files, for functions of one argument or of two.
package casefile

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

// Version is the newest format version. Version 1 has one input in a case, and version 2 has two.
const Version = 2

// File is one function's cases.
type File struct {
	Arguments int // and so the version
	Function  string
	Format    format.Format
	Arith     kernel.Type // the type that holds a result rounded to odd
	Rows      []Row
}

// Row is a case, as bit patterns.
type Row struct {
	Inputs  [2]uint32
	Odd     uint64
	Results [format.ModeCount]uint32
	Kind    string // why it was chosen
}

// NewRow returns the case whose result, rounded to odd, is given.
func NewRow(f format.Format, arith kernel.Type, inputs [2]uint32, odd float64) Row {
	r := Row{Inputs: inputs, Odd: arith.Encode(odd)}
	for _, m := range format.Modes() {
		r.Results[m] = f.Round(odd, m)
	}
	return r
}

// Marshal returns the corpus's file.
func (c *File) Marshal() []byte {
	var text bytes.Buffer
	fmt.Fprintf(&text, "oddmath-corpus %d\nfunction %s\nformat %s\nodd float%d\ncases %d\n", c.Arguments, c.Function, c.Format, c.Arith.Width(), len(c.Rows))
	fmt.Fprintf(&text, "\n# Bit patterns in hexadecimal: the %s, the result rounded to odd, then rounded to\n# nearest even, to nearest away, toward zero, upward and downward.\n",
		[]string{1: "input", 2: "two inputs"}[c.Arguments])
	digits, kind := (c.Format.Width()+3)/4, ""
	for _, one := range c.Rows {
		if one.Kind != kind {
			kind = one.Kind
			fmt.Fprintf(&text, "\n# %s\n", kind)
		}
		for _, input := range one.Inputs[:c.Arguments] {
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
func Read(files fs.FS, name string) (*File, error) {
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
	File
	headerLines, announced int
}

var headerKeys = [...]string{"oddmath-corpus", "function", "format", "odd", "cases"}

// Parse reads a corpus. Comments are dropped, so its cases have no Kind.
func Parse(text []byte) (*File, error) {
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
	if len(p.Rows) != p.announced {
		return nil, fmt.Errorf("the corpus has %d cases, but its header says %d", len(p.Rows), p.announced)
	}
	return &p.File, nil
}

func (p *parser) header(fields []string) (err error) {
	key := headerKeys[p.headerLines]
	if p.headerLines++; len(fields) != 2 || fields[0] != key {
		return fmt.Errorf("want the header line %q and a value", key)
	}
	switch value := fields[1]; key {
	case "oddmath-corpus":
		if p.Arguments, _ = strconv.Atoi(value); p.Arguments < 1 || p.Arguments > Version {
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
	c := Row{Odd: numbers[p.Arguments]}
	for i, input := range numbers[:p.Arguments] {
		c.Inputs[i] = uint32(input)
	}
	for m := range c.Results {
		c.Results[m] = uint32(numbers[p.Arguments+1+m])
	}
	p.Rows = append(p.Rows, c)
	return nil
}
