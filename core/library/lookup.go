package library

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/rounding"
)

// NoLookup is the LookupBytes of a format that is too wide for lookup tables.
const NoLookup = math.MaxInt

// LookupBytes is the size of a function's lookup tables, in a format so narrow that they are the first choice.
func LookupBytes(f format.Format) int {
	if f.Width() > 8 {
		return NoLookup
	}
	return AllResultsBytes(f)
}

// AllResultsBytes is LookupBytes for any format of up to 16 bits. Where no kernel fits a user's own function, it gets such tables.
func AllResultsBytes(f format.Format) int {
	if f.Width() > 16 {
		return NoLookup
	}
	return 3 * kernel.Unsigned(f.Width()).Width() / 8 * int(f.Patterns())
}

// lookupTables returns every input's result: rounded to nearest, and rounded to odd in twice the width.
func lookupTables(d *funcs.Description) (nearest, odd *kernel.Table) {
	f := d.Target.Format
	element := kernel.Unsigned(f.Width())
	nearest = &kernel.Table{
		Name: d.Name + "Nearest", Type: element, Columns: 1, Doc: "holds each input's result, rounded to nearest.",
	}
	odd = &kernel.Table{
		Name: d.Name + "Odds", Type: kernel.Unsigned(2 * element.Width()), Columns: 1,
		Doc: "holds each input's result, rounded to odd, as the " + map[kernel.Type]string{kernel.U8: "top half", kernel.U16: "bits"}[element] +
			" of a float32.",
	}
	for pattern := range uint32(f.Patterns()) {
		y := d.Odd(f.Value(pattern), f.Odd())
		nearest.Cells = append(nearest.Cells, uint64(f.Round(y, format.ToNearestEven)))
		odd.Cells = append(odd.Cells, uint64(format.Float32.Round(y, format.ToZero)>>(32-odd.Type.Width())))
	}
	return nearest, odd
}

// lookup is the source of a function whose every result is in a table.
type lookup struct {
	library *Library
	rounded *kernel.Table
	approx  *kernel.Func
}

func newLookup(l *Library, d *funcs.Description) lookup {
	rounded, odd := lookupTables(d)
	b := d.NewBuilder(funcs.Scalar)
	approx := define(b, "approx", fmt.Sprintf("looks up %s(x), rounded to odd.", d.Name),
		func(p ...*kernel.Node) kernel.Block {
			return kernel.Block{Result: b.Lookup(odd, b.Row(p[0], odd.Rows()), 0).To(kernel.U32).Shl(32 - odd.Type.Width()).FromBits().
				To(b.Float)}
		}, b.Param("x", kernel.U32))
	return lookup{l, rounded, approx}
}

func (t lookup) private() ([]*kernel.Func, *kernel.Func) { return []*kernel.Func{t.approx}, t.approx }

func (t lookup) ofElements(b *kernel.Builder, args arguments) *kernel.Node {
	return b.Call(t.approx, args[0].To(kernel.U32))
}

func (t lookup) inMode(b *kernel.Builder, args arguments, mode *kernel.Node) kernel.Block {
	return kernel.Block{Result: t.library.element(b, t.ofElements(b, args), mode)}
}

func (t lookup) inFormat(b *kernel.Builder, args arguments, code, mode *kernel.Node) kernel.Block {
	exact := t.library.Format
	exact.Saturating = false // an infinite input must stay infinite
	widened := b.Call(t.library.Encode, b.Literal(kernel.U64, rounding.Code(exact)),
		b.Call(t.library.Decode, code, args[0]), nearestEven(b))
	return kernel.Block{Result: b.Call(t.library.Encode, code, b.Call(t.approx, widened), mode)}
}

func (t lookup) nearest(b *kernel.Builder, args arguments) kernel.Block {
	return kernel.Block{Result: b.Lookup(t.rounded, b.Row(args[0], t.rounded.Rows()), 0)}
}
