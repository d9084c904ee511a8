package funcs

import (
	"fmt"
	"sync"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// sketch is the board on which a description is written.
type sketch struct {
	*kernel.Builder
	*Description
	shape  Shape
	x, abs *kernel.Node

	paths Paths
	// farFrom is the magnitude at which the detour starts, or zero.
	farFrom float64
}

var (
	one   = precise.Of(1)
	pi    = precise.Pi(precise.DefaultBits)
	pi384 = precise.Pi(384) // enough for the largest input
	ln2   = precise.Ln2(precise.DefaultBits)
	ln10  = precise.Ln10(precise.DefaultBits)
)

func (s *sketch) setInput(x *kernel.Node) { s.x, s.abs = x, x.Abs().Named("a", "") }

// rows is the size of the reduction's table, and 1 if there is none.
func (s *sketch) rows() int { return 1 << s.shape.TableBits }

// over writes a division by n, or nothing if n is 1.
func over(n float64) string {
	if n == 1 {
		return ""
	}
	return fmt.Sprint("/", n)
}

// fracBits is the width of the arithmetic's fraction field.
func (s *sketch) fracBits() int { return s.Float.FracBits() }

// spareBits is how many bits a constant may have if its product with an input is to be exact.
func (s *sketch) spareBits() uint { return uint(s.fracBits() - s.Target.Format.FracBits) }

// cramped reports whether the arithmetic has no more exponent range than the target.
func (s *sketch) cramped() bool {
	return s.Float == kernel.F32 && s.Target.Format.ExpBits == format.MaxExpBits
}

func (s *sketch) method(text string, args ...any) { s.paths.Method = fmt.Sprintf(text, args...) }

// exactly records an exact case.
func (s *sketch) exactly(when, value *kernel.Node, note string) {
	s.paths.NearEdge = func(*kernel.Node) []kernel.Exit { return []kernel.Exit{kernel.Return(when, value, note)} }
}

// tables holds every table made so far. Descriptions that ask for the same one share it.
var tables sync.Map

type tableKey struct {
	name, doc string
	float     kernel.Type
}

// table returns a table whose rows come from row. The name and the doc must identify the contents.
func (s *sketch) table(name, doc string, t kernel.Type, rows int, row func(i int) (cells []uint64, note string)) *kernel.Table {
	key := tableKey{name, doc, s.Float}
	if known, ok := tables.Load(key); ok {
		return known.(*kernel.Table)
	}
	table := &kernel.Table{Name: name, Doc: doc, Type: t}
	for i := range rows {
		cells, note := row(i)
		table.Columns, table.Cells, table.RowNotes = len(cells), append(table.Cells, cells...), append(table.RowNotes, note)
	}
	known, _ := tables.LoadOrStore(key, table)
	return known.(*kernel.Table)
}

// column returns a table of single numbers, named for its size.
func (s *sketch) column(name, doc string, row func(i int) (precise.Real, string)) *kernel.Table {
	return s.table(fmt.Sprint(name, s.rows()), doc, s.Float, s.rows(), func(i int) ([]uint64, string) {
		v, note := row(i)
		return []uint64{s.encode(v)}, note
	})
}

// encode returns the bits of v in the arithmetic's type.
func (s *sketch) encode(v precise.Real) uint64 {
	return s.Float.Encode(v.WithBits(uint(s.fracBits() + 1)).Float())
}
