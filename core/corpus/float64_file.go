package corpus

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"strconv"
	"strings"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/internal/textfile"
)

// Version64 is the format version of a float64 corpus.
const Version64 = 3

// ErrFloat64 is what Parse makes of such a file. Parse64 reads it.
var ErrFloat64 = errors.New("the corpus is of float64")

// Marshal returns the corpus's file.
func (c *Corpus64) Marshal() []byte {
	var text bytes.Buffer
	fmt.Fprintf(&text, "oddmath-corpus %d\nfunction %s\nformat %s\narguments %d\ncases %d\n", Version64, c.Function,
		format.Float64, c.Arguments, len(c.Cases))
	fmt.Fprintf(&text, "\n# Bit patterns in hexadecimal: the %s, then the result rounded to nearest even,\n"+
		"# to nearest away, toward zero, upward and downward.\n", []string{1: "input", 2: "two inputs"}[c.Arguments])
	kind := ""
	for _, one := range c.Cases {
		if one.Kind != kind {
			kind = one.Kind
			fmt.Fprintf(&text, "\n# %s\n", kind)
		}
		fields := fmt.Sprintf("%016x", append(one.Inputs[:c.Arguments:c.Arguments], one.Results[:]...))
		text.WriteString(strings.Trim(fields, "[]") + "\n")
	}
	return text.Bytes()
}

// Read64 returns the float64 corpus in a file. Its errors name the file.
func Read64(files fs.FS, name string) (*Corpus64, error) {
	return textfile.Parsed(files, name, Parse64)
}

// Parse64 reads a float64 corpus. Comments are dropped, so its cases have no Kind.
func Parse64(text []byte) (*Corpus64, error) {
	var c Corpus64
	keys, announced := []string{"oddmath-corpus", "function", "format", "arguments", "cases"}, 0
	err := eachLine(text, func(fields []string) (err error) {
		if len(keys) == 0 {
			return c.row(fields)
		}
		key := keys[0]
		if keys = keys[1:]; len(fields) != 2 || fields[0] != key {
			return fmt.Errorf("want the header line %q and a value", key)
		}
		switch value := fields[1]; {
		case key == "function":
			c.Function = value
		case key == "arguments" && (value == "1" || value == "2"):
			c.Arguments, err = strconv.Atoi(value)
		case key == "cases":
			announced, err = strconv.Atoi(value)
		case key == "oddmath-corpus" && value == fmt.Sprint(Version64), key == "format" && value == format.Float64.String():
		default:
			err = fmt.Errorf("%s %.20s is not that of a float64 corpus that this release reads", key, value)
		}
		return err
	})
	switch {
	case err != nil:
		return nil, err
	case len(keys) > 0:
		return nil, errors.New("the corpus ends within its header")
	case len(c.Cases) != announced:
		return nil, fmt.Errorf("the corpus has %d cases, but its header says %d", len(c.Cases), announced)
	}
	return &c, nil
}

func (c *Corpus64) row(fields []string) error {
	numbers := make([]uint64, c.Arguments+format.ModeCount)
	if len(fields) != len(numbers) {
		return fmt.Errorf("a case has %d fields, not %d", len(fields), len(numbers))
	}
	for i, field := range fields {
		var err error
		// The length shows a file that was cut off within its last number.
		if numbers[i], err = strconv.ParseUint(field, 16, 64); err != nil || len(field) != 16 {
			return fmt.Errorf("%.20q is not a pattern of 64 bits in hexadecimal", field)
		}
	}
	one := Case64{Results: [format.ModeCount]uint64(numbers[c.Arguments:])}
	copy(one.Inputs[:], numbers[:c.Arguments])
	c.Cases = append(c.Cases, one)
	return nil
}
