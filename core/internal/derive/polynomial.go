package derive

import (
	"fmt"
	"slices"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// MaxPieceBits limits tables and splits to 2^MaxPieceBits rows.
const MaxPieceBits = 10

// Spec asks for a polynomial P such that r^Lead P(v) approximates Exact(r) for r from Low to High.
// The argument v is r, or r² if Even.
type Spec struct {
	Name, Formula, Variable string
	Low, High               float64
	Lead                    int
	Even                    bool
	Exact                   func(r precise.Real) precise.Real

	// Tabulated means that the pieces of this polynomial are the description's table.
	Tabulated bool
	// Centred measures v from the middle of its range, where powers of v itself would cancel.
	Centred bool
	// Key, if not nil, makes the paths that declare it share one polynomial. As with a context's keys,
	// each user has a comparable type of its own.
	Key any
}

// Polynomial is a fitted P: for each of 2^PieceBits equal pieces, its coefficients from degree 0 up.
type Polynomial struct {
	PieceBits    int
	Coefficients []float64
}

// Pieces is the number of pieces.
func (p Polynomial) Pieces() int { return 1 << p.PieceBits }

// Terms is the number of coefficients in each piece.
func (p Polynomial) Terms() int { return len(p.Coefficients) >> p.PieceBits }

// Piece returns one piece's coefficients.
func (p Polynomial) Piece(i int) []float64 { return p.Coefficients[i*p.Terms() : (i+1)*p.Terms()] }

func (s Spec) step() int {
	if s.Even {
		return 2
	}
	return 1
}

// Degree is the degree in r of the approximation, when P has the given number of terms.
func (s Spec) Degree(terms int) int { return s.Lead + s.step()*(terms-1) }

// Quotient returns what P itself approximates, at a v that is not zero.
func (s Spec) Quotient(v precise.Real) precise.Real {
	r := v
	if s.Even {
		r = v.Sqrt()
	}
	y := s.Exact(r)
	for range s.Lead {
		y = y.Div(r)
	}
	return y
}

// Frame places the pieces: piece i is a polynomial in t = v*Scale - Offset - i.
type Frame struct {
	Low, High     float64 // the range of v
	Scale, Offset float64
}

// Frame returns the frame for a number of pieces, with constants of the given type.
func (s Spec) Frame(pieceBits int, float kernel.Type) Frame {
	f := Frame{Low: s.Low, High: s.High, Scale: 1}
	if s.Even {
		f.Low, f.High = 0, max(s.Low*s.Low, s.High*s.High)
	}
	pieces := float64(int(1) << pieceBits)
	if pieceBits > 0 {
		// The pieces overhang the range a little, so that no rounding can step off their ends.
		f.Scale = float.Nearest((pieces - 1.0/16) / (f.High - f.Low))
	}
	if pieceBits > 0 || s.Centred {
		f.Offset = float.Nearest(float64((f.Low+f.High)/2*f.Scale) - float64((pieces-1)/2))
	}
	return f
}

// declare returns a polynomial's place in the shape. Paths that give the same key share it, and
// one whose name is taken gets another letter.
func (d *Unary) declare(spec Spec) int {
	specs := d.paths.Specs
	if index := slices.IndexFunc(specs, func(s Spec) bool { return s.Key == spec.Key }); index >= 0 && spec.Key != nil {
		return index
	}
	for slices.ContainsFunc(specs, func(s Spec) bool { return s.Name == spec.Name }) {
		spec.Name = string(rune(spec.Name[0] + 1))
	}
	d.paths.Specs = append(d.paths.Specs, spec)
	return len(specs)
}

// Polynomial declares a polynomial, and returns the function that evaluates P for a value of r.
func (d *Unary) Polynomial(spec Spec) func(r *kernel.Node) *kernel.Node {
	return d.evaluator(d.declare(spec))
}

// evaluator is polynomial for one that has been declared.
func (d *Unary) evaluator(index int) func(r *kernel.Node) *kernel.Node {
	spec := d.paths.Specs[index]
	if index >= len(d.shape.Polynomials) {
		return func(r *kernel.Node) *kernel.Node { return r }
	}
	p := d.shape.Polynomials[index]
	frame := spec.Frame(p.PieceBits, d.Float)
	var table *kernel.Table
	if p.PieceBits > 0 {
		table = d.pieceTable(spec, p, frame)
	}
	return func(r *kernel.Node) *kernel.Node {
		v := argument{r, spec.Variable, 1}
		if spec.Even {
			v = v.squared()
		}
		coefficients := make([]*kernel.Node, p.Terms())
		if table == nil {
			if spec.Centred {
				v = argument{
					v.Sub(d.Constant(spec.Name+"Centre", frame.Offset, "the middle of the range")).Named("t", ""), "t", 1,
				}
			}
			coefficients = d.coefficients(spec, p)
		} else {
			place := v.Mul(d.Constant(spec.Name+"Scale", frame.Scale, "pieces per unit")).
				Sub(d.Constant(spec.Name+"Offset", frame.Offset, "puts the first piece at 0")).Named(spec.Name+"Place", "")
			piece := place.Nearest(spec.Name+"Piece", "")
			v = argument{place.Sub(piece).Named("t", "|t| <= 1/2"), "t", 1}
			row := d.Row(piece.LowBits(), p.Pieces()).Named("row", "")
			for j := range coefficients {
				coefficients[j] = d.Lookup(table, row, j)
			}
		}
		return d.evaluate(spec.Name, coefficients, v).Named(spec.Name, "")
	}
}

// OnUnitRange declares a polynomial on [0, 1] whose pieces are the description's table.
func (d *Unary) OnUnitRange(key any, formula, variable string,
	f func(precise.Real) precise.Real) func(*kernel.Node) *kernel.Node {
	return d.InPieces(Spec{Key: key, Formula: formula, Variable: variable, High: 1, Exact: f})
}

// InPieces declares a polynomial whose pieces are the description's table. Wide lanes can afford
// the bits that centring would save.
func (d *Unary) InPieces(spec Spec) func(*kernel.Node) *kernel.Node {
	spec.Name, spec.Tabulated, spec.Centred = "p", true, !d.wideLanes()
	return d.Polynomial(spec)
}

// series declares a polynomial with a Lead of 1, and returns base + r P(r). With no base it is r P(r).
// Where that takes scalar code a step less, the first term is added beside the others.
func (d *Unary) series(spec Spec, base, r *kernel.Node) *kernel.Node {
	onBase := func(c *kernel.Node) *kernel.Node {
		if base == nil {
			return c.Mul(r)
		}
		return base.Add(c.Mul(r))
	}
	index := d.declare(spec)
	p := d.evaluator(index)(r)
	spec = d.paths.Specs[index]
	if d.Vector || index >= len(d.shape.Polynomials) {
		return onBase(p)
	}
	fitted := d.shape.Polynomials[index]
	if fitted.PieceBits > 0 || fitted.Terms()%2 == 0 || fitted.Terms() == 1 {
		return onBase(p)
	}
	c, v := d.coefficients(spec, fitted), argument{r, spec.Variable, 1}
	return onBase(c[0]).Add(d.evaluate(spec.Name, c[1:], v).Mul(v.squared().Node))
}

// coefficients returns those of a polynomial in one piece.
func (d *Unary) coefficients(spec Spec, p Polynomial) (nodes []*kernel.Node) {
	for j, c := range p.Coefficients {
		nodes = append(nodes,
			d.Constant(fmt.Sprint(spec.Name, j), c, fmt.Sprintf("coefficient %d of %s", j, kernel.Capital(spec.Name))))
	}
	return nodes
}

func (d *Unary) pieceTable(spec Spec, p Polynomial, frame Frame) *kernel.Table {
	table := &kernel.Table{
		Name: d.Scoped(spec.Name + "Pieces"), Type: d.Float, Columns: p.Terms(),
		Doc: fmt.Sprintf("holds the coefficients of each piece of %s, from degree 0 up.", kernel.Capital(spec.Name)),
	}
	for _, c := range p.Coefficients {
		table.Cells = append(table.Cells, d.Float.Encode(c))
	}
	for i := range p.Pieces() {
		table.RowNotes = append(table.RowNotes, fmt.Sprintf("around %.4g", (float64(i)+frame.Offset)/frame.Scale))
	}
	return table
}

// argument is a power of a named variable.
type argument struct {
	*kernel.Node
	base  string
	power int
}

func (a argument) squared() argument {
	return argument{a.Mul(a.Node).Named(fmt.Sprint(a.base, 2*a.power), ""), a.base, 2 * a.power}
}

// evaluate uses Estrin's scheme in scalar code, for its short latency, and Horner's in vector code,
// for its fewer operations. A long Horner chain is cut in two so that it does not stall the loop.
func (d *Unary) evaluate(name string, c []*kernel.Node, v argument) *kernel.Node {
	const longChain, longLine = 8, 4
	if d.Vector && len(c) < longChain {
		return horner(c, 1, v.Node)
	}
	if d.Vector {
		square := v.squared().Node
		return horner(c, 2, square).Add(horner(c[1:], 2, square).Mul(v.Node))
	}
	for first := true; len(c) > 1; first = false {
		var pairs []*kernel.Node
		for j := 0; j+1 < len(c); j += 2 {
			pair := c[j].Add(c[j+1].Mul(v.Node))
			if first && len(c) > longLine {
				pair.Named(fmt.Sprintf("%sFrom%d", name, j), "")
			}
			pairs = append(pairs, pair)
		}
		if len(c)%2 == 1 {
			pairs = append(pairs, c[len(c)-1])
		}
		c, v = pairs, v.squared()
	}
	return c[0]
}

func horner(c []*kernel.Node, stride int, v *kernel.Node) *kernel.Node {
	if len(c) <= stride {
		return c[0]
	}
	return horner(c[stride:], stride, v).Mul(v).Add(c[0])
}
