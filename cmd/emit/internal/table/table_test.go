package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/internal/seeded"
)

var functions = slices.DeleteFunc(funcs.Catalogue(), func(f *funcs.Function) bool { return f.Parts != nil })

// plainly writes a table's rows one at a time, with none of the short cuts.
func plainly(t *Table) []byte {
	var text []byte
	f, digits := t.Format, (t.Format.Width()+3)/4
	for row := range t.Last - t.First + 1 {
		first, last := uint32((t.First+row)>>f.Width()), uint32((t.First+row)&(f.Patterns()-1))
		inputs, odd := fmt.Sprintf("0x%0*x", digits, last), 0.0
		if binary := t.Function.Binary; binary != nil {
			inputs = fmt.Sprintf("0x%0*x,%s", digits, first, inputs)
			odd = binary.Odd(f.Value(first), f.Value(last), f.Odd())
		} else {
			odd = t.Function.Odd(f.Value(last), f.Odd())
		}
		switch result := f.Round(odd, t.Mode); t.Encoding {
		case CSV:
			text = fmt.Appendf(text, "%s,0x%0*x\n", inputs, digits, result)
		case Hex:
			text = fmt.Appendf(text, "%0*x\n", digits, result)
		case Binary:
			bytes := []int{1, 2, 4, 4}[(f.Width()-1)/8]
			text = append(text, []byte{byte(result), byte(result >> 8), byte(result >> 16), byte(result >> 24)}[:bytes]...)
		}
	}
	return text
}

func TestAnyRangeHasTheOraclesResultsInOrder(t *testing.T) {
	formats := format.AllIEEE()
	for _, named := range format.AllNamed() {
		formats = append(formats, slices.Repeat([]format.Format{named.Format}, 12)...)
	}
	seeded.Check(t, func(t *rapid.T) {
		table := &Table{
			Function: rapid.SampledFrom(functions).Draw(t, "function"),
			Format:   rapid.SampledFrom(formats).Draw(t, "format"),
			Mode:     format.Mode(rapid.IntRange(0, 4).Draw(t, "mode")),
			Encoding: rapid.SampledFrom([]Encoding{CSV, Hex, Binary}).Draw(t, "encoding"),
		}
		f, highest := table.Format, ^uint64(0)>>(64-table.AddressBits())
		middle := rapid.OneOf(rapid.Uint64Range(0, highest), rapid.SampledFrom([]uint64{
			0, uint64(f.Round(1, format.ToZero)), uint64(f.Largest()), uint64(f.SignBit()), f.Patterns() - 1, highest,
		})).Draw(t, "middle")
		table.First = middle - min(middle, rapid.Uint64Range(0, 600).Draw(t, "before"))
		table.Last = middle + min(highest-middle, rapid.SampledFrom([]uint64{700, 1, 0}).Draw(t, "after"))
		var got bytes.Buffer
		if err := table.Write(t.Context(), &got, nil); err != nil ||
			!bytes.Equal(got.Bytes(), append([]byte(table.heading()), plainly(table)...)) {
			t.Fatalf("%s in %s, from %#x to %#x, is wrong (%v)", table.Function.Name, f, table.First, table.Last, err)
		}
	})
}

func TestChunksComeInOrder(t *testing.T) {
	table := &Table{Function: functions[0], Format: format.Float32, First: 0x3f7fff01, Encoding: CSV}
	table.Last = table.First + (mostWorkers+2)*chunkRows
	var got bytes.Buffer
	if err := table.Write(t.Context(), &got, nil); err != nil ||
		!bytes.Equal(got.Bytes(), append([]byte("x,result\n"), plainly(table)...)) {
		t.Errorf("the table is wrong (%v)", err)
	}
}

func TestAFailedWriteEndsTheTable(t *testing.T) {
	reader, writer := io.Pipe()
	go func() {
		_, err := io.CopyN(io.Discard, reader, 3*chunkRows)
		reader.CloseWithError(err)
	}()
	table := &Table{Function: functions[0], Format: format.Float32, Last: 1<<32 - 1, Encoding: Hex}
	if err := table.Write(t.Context(), writer, nil); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}
