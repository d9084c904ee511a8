package derive

import (
	"fmt"
	"sync"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// tables holds every table made so far. Descriptions that ask for the same one share it.
var tables sync.Map

type tableKey struct {
	name   string
	float  kernel.Type
	format format.Format
}

// table returns a table whose rows come from row. At one target, the name must identify the contents.
func (d *Unary) table(name, doc string, t kernel.Type, rows int,
	row func(i int) (cells []uint64, note string)) *kernel.Table {
	key := tableKey{name, d.Float, d.Target.Format}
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
func (d *Unary) column(name, doc string, row func(i int) (precise.Real, string)) *kernel.Table {
	return d.table(fmt.Sprint(name, d.Rows()), doc, d.Float, d.Rows(), func(i int) ([]uint64, string) {
		v, note := row(i)
		return []uint64{d.encode(v)}, note
	})
}

// encode returns the bits of v in the arithmetic's type.
func (d *Unary) encode(v precise.Real) uint64 {
	return d.Float.Encode(v.WithBits(uint(d.FracBits() + 1)).Float())
}
