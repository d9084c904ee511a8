package twoword

import (
	"fmt"
	"math"
	"math/bits"
	"sync"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// Pieces is a function that has a polynomial for each cell of |x|. The cells widen with |x|: the centre of one is
// |x| + Offset, rounded to a few bits.
type Pieces struct {
	Name, Formula string
	// Offset is a power of two.
	Offset float64
	// Rows is the number of cells, where they are finest. A negative x has the NegativeRows, if there are any, and otherwise
	// those of |x|.
	Rows, NegativeRows int
	// ShortRows takes the place of Rows in a path that HasShortWords, whose results end sooner.
	ShortRows int
	// Steep says that a piece can fall below half of its value at the centre. Vector code then needs a short r too, for an exact sum.
	Steep bool
	// Exact returns the function for the cell that has a centre, and any further numbers that its row is to hold.
	Exact func(centre float64) (f func(precise.Real) precise.Real, further []float64)

	tables sync.Map // for each type of word, and width of cell
}

// finestCells is the most that cells.bits can be.
const finestCells = 5

// cells are the Pieces of one path.
type cells struct {
	*Pieces
	// bits is the logarithm of the cells in a binade.
	bits, rows, negativeRows int
}

func (d *Derivation) cellsOf(p *Pieces) cells {
	joined, rows := d.shape.Halvings, p.Rows
	if d.HasShortWords() {
		rows = p.ShortRows
	}
	return cells{p, finestCells - joined, (rows-1)>>joined + 1, p.NegativeRows >> joined}
}

// centre returns that of a cell, and the most that |x| is off it.
func (c cells) centre(cell int) (centre, reach float64) {
	binade := math.Ldexp(c.Offset, cell>>c.bits)
	return float64(binade*(1+math.Ldexp(float64(cell%(1<<c.bits)), -c.bits))) - c.Offset, math.Ldexp(binade, -c.bits-1)
}

// end returns a magnitude, with few bits, that is just within the last cell.
func (c cells) end() float64 {
	centre, reach := c.centre(c.rows - 1)
	return centre + float64(reach*63/64)
}

// within keeps the row of a magnitude that is beyond the cells, or is a NaN, among them.
func (c cells) within(row, a *kernel.Node) *kernel.Node {
	if c.rows&(c.rows-1) == 0 {
		return row.Mask(uint64(c.rows - 1))
	}
	return a.Less(a.Number(c.end())).Select(row, row.Int(0))
}

// The first columns of a row. The polynomial is value + r (slope + bend r + rest(r)), and the rest's coefficients follow.
const (
	valueHigh = iota
	valueLow
	slopeHigh
	bendHigh
	firstOfRest
)

// Piecewise returns the function at an x whose magnitude is a, and a function that reads the row's further numbers.
func (d *Derivation) Piecewise(pieces *Pieces, x, a *kernel.Node) (v Value, further func(place int) *kernel.Node) {
	p := d.cellsOf(pieces)
	made, _ := p.tables.LoadOrStore([2]int{d.Precision(), p.bits}, sync.OnceValue(func() *kernel.Table { return d.piecesTable(p) }))
	table, cut := made.(func() *kernel.Table)(), d.Float.FracBits()-p.bits
	moved := a.Plus(p.Offset).Named("moved", "")
	// It rounds up only from a little past the middle, so that r is exact however the sum was rounded.
	cell := moved.Bits().Offset(1<<(cut-1)-2).Shr(cut).Named("cell", "")
	movedCentre := cell.Shl(cut).FromBits().Named("movedCentre", "")
	row := cell.Offset(-int64(d.Number(p.Offset).Bits().Value >> cut))
	if d.Vector { // which reads a row even for a lane that it does not serve
		row = p.within(row, a)
	}
	if p.negativeRows > 0 {
		row = row.Add(x.Bits().Shr(d.Word.Width() - 1).Xor(d.Int(1)).Shl(bits.TrailingZeros(uint(p.negativeRows))))
	}
	column := func(place int) *kernel.Node { return d.Lookup(table, row.Named("piece", ""), place) }

	whole := d.Exactly(a.Sub(d.Exactly(movedCentre.Plus(-p.Offset)))).Named("r", "from the cell's centre")
	bend := column(bendHigh).Named("bend", "")
	var slope Value
	if d.HasShortWords() {
		slope = d.AddProduct("slope", column(slopeHigh).Named("centreSlope", ""), bend, whole)
	} else {
		rough := d.Exactly(d.Head(moved, d.roughBits()).Sub(movedCentre)).Named("rough", "r, cut short")
		slope.High = d.Exactly(column(slopeHigh).Add(bend.Mul(rough))).Named("slope", "exact, and short")
		slope.Low = bend.Mul(whole.Sub(rough))
	}
	_, extras := p.Exact(0)
	var higher []*kernel.Node
	for place := firstOfRest + 1; place < table.Columns-len(extras); place++ {
		higher = append(higher, column(place))
	}
	square := whole.Mul(whole).Named("square", "")
	rest := column(firstOfRest).Add(slope.Low).Named("rest", "")
	r := d.Short("r", Word(whole))
	if p.Steep && d.Vector {
		r = d.Cut("r", r)
	}
	small := plus(column(valueLow), times(r.Low, slope.High)).Add(whole.Mul(rest))
	small = small.Add(square.Mul(evaluate(higher, whole, square).Named("higher", "")))
	d.Says(fmt.Sprintf("%s has a polynomial of degree %d for each of %d pieces.", p.Formula, len(higher)+1, table.Rows()))
	return d.AddProduct(p.Name, column(valueHigh).Named("atCentre", ""), slope.High, r.High).PlusSmall(small),
		func(place int) *kernel.Node { return column(table.Columns - len(extras) + place) }
}

// roughBits is how many of |x| + Offset go into a slope.
func (d *Derivation) roughBits() int { return d.Precision() * 3 / 8 }

// piecesTable gives each piece the same degree: the least at which no piece loses much to being cut short.
func (d *Derivation) piecesTable(p cells) *kernel.Table {
	type piece struct {
		signedCentre, reach float64
		value               precise.Real
		further             []float64
		// quotient is (f(centre + r) - value)/r, in Chebyshev polynomials of r/reach.
		quotient []precise.Real
	}
	pieces, terms := make([]piece, p.negativeRows+p.rows), 3
	for row := range pieces {
		cell, sign := row-p.negativeRows, 1.0
		if cell < 0 {
			cell, sign = row, -1
		}
		centre, reach := p.centre(cell)
		f, further := p.Exact(sign * centre)
		at := func(r precise.Real) precise.Real { return f(r.Plus(centre).Times(sign)) }
		value := at(precise.At(0, chebyshevBits))
		quotient := chebyshevSeries(func(t precise.Real) precise.Real { return at(t.Times(reach)).Sub(value).Div(t.Times(reach)) })
		pieces[row] = piece{sign * centre, reach, value, further, quotient}
		for n, c := range quotient {
			if c.Abs().Times(reach).Float() > math.Ldexp(1, -max(d.Precision()*4/3+1, d.Precision()+14)) {
				terms = max(terms, n+1)
			}
		}
	}
	doc := fmt.Sprintf("holds each piece of %s, in powers of r: the value in two words, the heads of the next two coefficients, "+
		"what is left of those, and the others.", p.Formula)
	return d.newTable(p.Name+"Pieces", doc, len(pieces), func(row int) ([]float64, string) {
		one := pieces[row]
		c := inPowers(one.quotient[:terms], one.reach)
		steepest := (math.Abs(c[0].Float()) + float64(math.Abs(c[1].Float())*one.reach)) * 1.125
		slopeBits := d.Precision() - d.halfBits() - 1 - math.Ilogb(steepest)
		roughBits := d.roughBits() - 1 - math.Ilogb(math.Abs(one.signedCentre)+p.Offset-one.reach)
		if d.HasShortWords() { // the slope has a whole word
			slopeBits, roughBits = d.Float.FracBits()-math.Ilogb(steepest), -math.Ilogb(one.reach)-1
		}
		valueBits := d.Float.FracBits() - 1 - math.Ilogb(math.Abs(one.value.Float())+float64(steepest*one.reach))
		slope, bend := d.onGridOf(c[0], slopeBits), d.onGridOf(c[1], slopeBits-roughBits)
		cells := append(d.onGridOf(one.value, valueBits), slope[0], bend[0], slope[1], bend[1])
		for _, coefficient := range c[2:] {
			cells = append(cells, d.rounded(coefficient))
		}
		for i, cell := range cells {
			if d.HasShortWords() && math.Abs(cell) < math.Ldexp(1, -2*d.Precision()-16) { // whose product could underflow
				cells[i] = 0
			}
		}
		return append(cells, one.further...), fmt.Sprint("about ", one.signedCentre)
	})
}
