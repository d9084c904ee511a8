package table

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/oddmath/oddmath/core/kernel"
)

// Encoding is the form that a table is written in.
type Encoding string

// The encodings.
const (
	// CSV has a line of column names, and then the inputs and the result of each address.
	CSV Encoding = "csv"
	// Hex has comments, and then a result on each line, as Verilog's $readmemh reads it.
	Hex Encoding = "hex"
	// Binary has each result in 1, 2 or 4 bytes, little-endian, and nothing else.
	Binary Encoding = "bin"
)

func (t *Table) heading() string {
	switch t.Encoding {
	case Hex:
		address := "the pattern of x"
		if names := t.arguments(); len(names) > 1 {
			address = fmt.Sprintf("{%s}, each of %d bits", strings.Join(names, ", "), t.Format.Width())
		}
		return fmt.Sprintf("// %s(%s) in %s, rounded %s, by oddmath\n// Addresses %#x to %#x; an address is %s.\n",
			t.Function.Name, strings.Join(t.arguments(), ", "), t.Format, t.Mode, t.First, t.Last, address)
	case CSV:
		columns := slices.Concat(t.arguments(), []string{"result"})
		for _, name := range columns {
			if t.Values {
				columns = append(columns, name+"_value")
			}
		}
		return strings.Join(columns, ",") + "\n"
	}
	return ""
}

// encode spells a chunk's results.
func (t *Table) encode(c *chunk) {
	width, text := t.Format.Width(), c.text[:0]
	digits := (width + 3) / 4
	switch t.Encoding {
	case Binary:
		spare := 4 - kernel.Unsigned(width).Width()/8
		for _, result := range c.results {
			text = binary.LittleEndian.AppendUint32(text, result)
			text = text[:len(text)-spare]
		}
	case Hex:
		for _, result := range c.results {
			text = append(appendHex(text, result, digits), '\n')
		}
	case CSV:
		mask, unused := t.Format.Patterns()-1, 2-len(t.arguments())
		for i, result := range c.results {
			address := c.first + uint64(i)
			patterns := [...]uint32{uint32(address >> width), uint32(address & mask), result}
			for _, pattern := range patterns[unused:] {
				text = append(appendHex(append(text, "0x"...), pattern, digits), ',')
			}
			if t.Values {
				for _, pattern := range patterns[unused:] {
					text = append(strconv.AppendFloat(text, t.Format.Value(pattern), 'g', -1, 64), ',')
				}
			}
			text[len(text)-1] = '\n'
		}
	}
	c.text = text
}

// appendHex spells all digits at once, a byte of a word each, since a table may have billions.
func appendHex(text []byte, pattern uint32, digits int) []byte {
	const ones = 0x0101010101010101
	v := uint64(pattern << (32 - 4*digits))
	v = (v | v<<16) & 0x0000ffff0000ffff
	v = (v | v<<8) & 0x00ff00ff00ff00ff
	v = (v | v<<4) & (0x0f * ones)
	letters := (v + 6*ones) >> 4 & ones
	return binary.BigEndian.AppendUint64(text, v+'0'*ones+('a'-'0'-10)*letters)[:len(text)+digits]
}
