package rows

import (
	"fmt"
	"io"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"
)

// read returns the values with spaces between, or the first error with its line.
func read(input io.Reader, columns int) string {
	var values []string
	for r := NewReader(input, columns); r.Scan(); {
		row, err := r.Row()
		if err != nil {
			return fmt.Sprintf("line %d: %v", r.Line(), err)
		}
		values = append(values, row.Values...)
	}
	return strings.Join(values, " ")
}

func TestPairsAsSpreadsheetsSaveThem(t *testing.T) {
	for _, text := range []string{
		"1.5 2\n3 4\n", "1.5,2\n3,4", "1.5;2\n3;4\n", "1,5;2\n3;4\n", "\"1.5\",\"2\"\n\"3\", \"4\"\n",
		"\"1.5\"\t\"2\"\n3\t4\n",
		"1.5,2,\n3,4,\n", "1.5,2\n,\n;;\n\"\",\"\"\n\n3,4\n", "1.5,2\r3,4\r", "\uFEFFsep=;\r\n1.5;2\r\n3;4\r\n\x1a",
		"1.5\n2 # x, y\n\"# so\",\n3 4 #1",
		"\xff\xfe1\x00.\x005\x00 \x002\x00\r\x00\n\x003\x00 \x004\x00",
		"\xfe\xff\x001\x00.\x005\x00 \x002\x00\n\x003\x00 \x004",
		"1.5 2 #" + strings.Repeat("long ", maxPart) + strings.Repeat("x", 2*maxPart) + "\n3" +
			strings.Repeat(" ", 3*maxPart) + "4",
	} {
		inputs := []io.Reader{strings.NewReader(text), iotest.OneByteReader(strings.NewReader(text))}
		for _, input := range inputs[:2-min(len(text)/maxPart, 1)] {
			if got := read(input, 2); got != "1.5 2 3 4" {
				t.Errorf("%.60q is read as %.60q", text, got)
			}
		}
	}
}

func TestWhatCouldBeMisreadIsRefused(t *testing.T) {
	for _, c := range []struct {
		text    string
		columns int
		want    string
	}{
		{"1,2\r\n#N/A,4\r\n", 2, `line 2: "#N/A" is a spreadsheet's error`},
		{"1\r\r\"#DIV/0!\"", 1, `line 3: "#DIV/0!"`},
		{"1,\n2,\n", 2, `line 1: "1," is not 2 numbers`},
		{"1;\n2;\n", 2, "line 1: \"1;\" does not hold whole groups"},
		{"1\t\n2\t\n", 2, "has an empty cell"},
		{"1,5 2,5", 2, "is not 2 numbers"},
		{"1,5", 1, `"1,5" is not a number`},
	} {
		if got := read(strings.NewReader(c.text), c.columns); !strings.Contains(got, c.want) {
			t.Errorf("%q gives %q", c.text, got)
		}
	}
}

func TestALongLineStreams(t *testing.T) {
	const count = 4 << 20
	r, seen := NewReader(strings.NewReader(strings.Repeat("12 ", count)), 1), 0
	var before, during runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	for r.Scan() {
		row, err := r.Row()
		for _, value := range row.Values {
			if seen++; value != "12" || err != nil {
				t.Fatalf("value %d is %q (%v)", seen, value, err)
			}
		}
		runtime.GC()
		if runtime.ReadMemStats(&during); during.HeapAlloc > before.HeapAlloc+8<<20 {
			t.Fatalf("the heap grew from %d to %d bytes", before.HeapAlloc, during.HeapAlloc)
		}
	}
	if seen != count || r.Line() != 1 || r.Err() != nil {
		t.Errorf("%d values were read, up to line %d (%v)", seen, r.Line(), r.Err())
	}
}
