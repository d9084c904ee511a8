package multiword

import (
	"fmt"
	"math"
	"math/big"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/internal/precise"
)

// Library holds what the accurate paths of one emitted library share. It builds each thing when it is first asked for.
type Library struct {
	// Results have at most so many significant bits, and travel as a carrier.
	precision int
	carrier   kernel.Type
	words     int
	// Funcs come before their callers.
	Funcs    []*kernel.Func
	routines map[string]routine
	tables   map[string]*table
}

// NewLibrary starts one for results of a format, which travel in a floating-point type.
func NewLibrary(f format.Format, carrier kernel.Type) *Library {
	l := &Library{carrier: carrier, routines: map[string]routine{}, tables: map[string]*table{}}
	// A power's exponent can magnify an error by 2^(p + 11), and the result still needs over four times its own p bits.
	for _, size := range []struct{ precision, words int }{{53, 5}, {24, 3}, {11, 2}} {
		if f.FracBits < size.precision {
			l.precision, l.words = size.precision, size.words
		}
	}
	return l
}

// savesFlash reports whether the library is for a microcontroller. Steps that others repeat in place are then routines.
func (l *Library) savesFlash() bool {
	return l.carrier == kernel.F32 && l.precision == l.carrier.FracBits()+1
}

// inRoutine returns a function of some nodes: a call of a shared routine if the library savesFlash, and otherwise its steps.
func (d *Derivation) inRoutine(name, doc string, steps func(d *Derivation, p ...*kernel.Node) *kernel.Node, args ...argument) *kernel.Node {
	var values []*kernel.Node
	for _, arg := range args {
		values = append(values, arg.value)
	}
	if !d.savesFlash() {
		return steps(d, values...)
	}
	f := d.Shared(name, doc, func(d *Derivation) (params []*kernel.Node, body kernel.Block) {
		for _, arg := range args {
			params = append(params, d.Param(arg.name, arg.value.Type))
		}
		return params, kernel.Block{Result: steps(d, params...)}
	})
	f.Cold = true
	return d.Call(f, values...)
}

// argument is one of a routine, with the name of its parameter.
type argument struct {
	name  string
	value *kernel.Node
}

// Words is the length of its numbers.
func (l *Library) Words() int { return l.words }

func (l *Library) fractionBits() int { return 64*l.words - kernel.WholeBits }

// bits is the precision at which constants are worked out.
func (l *Library) bits() uint { return uint(64*l.words + 64) }

func (l *Library) unit() float64 { return math.Ldexp(1, -l.fractionBits()) }

func (l *Library) real(v float64) precise.Real { return precise.At(v, l.bits()) }

// Derivation is a function being written.
type Derivation struct {
	*kernel.Builder
	*Library
	// X and Y are the arguments, in order. Mode is the rounding mode as a U32, or nil if results are rounded to odd.
	X, Y, Mode *kernel.Node
	// Accuracy is the least, in bits, that some result of Round has.
	Accuracy int
}

// Start returns the derivation of a function with some arguments and a mode.
func (l *Library) Start(scope string, arguments ...string) *Derivation {
	d := &Derivation{Builder: kernel.NewBuilder(l.carrier, scope), Library: l, Accuracy: math.MaxInt}
	for i, name := range arguments {
		*[]**kernel.Node{&d.X, &d.Y}[i] = d.Param(name, l.carrier)
	}
	d.Mode = d.Param("mode", kernel.U32)
	return d
}

// In returns the derivation of some steps of a function that has its own builder, and rounds in a U32 mode.
func (l *Library) In(b *kernel.Builder, mode *kernel.Node) *Derivation {
	return &Derivation{Builder: b, Library: l, Mode: mode}
}

// StartToOdd returns the derivation of a function in a builder of the carrier, which has bits to spare. Its results are
// rounded to odd in the carrier, so that they can then be rounded to the format in any mode.
func (l *Library) StartToOdd(b *kernel.Builder, x, y *kernel.Node) *Derivation {
	return &Derivation{Builder: b, Library: l, X: x, Y: y, Accuracy: math.MaxInt}
}

// HasRounded reports whether Accuracy says anything.
func (d *Derivation) HasRounded() bool { return d.Accuracy < math.MaxInt }

// Params returns the arguments, and then the mode.
func (d *Derivation) Params() []*kernel.Node {
	if d.Y == nil {
		return []*kernel.Node{d.X, d.Mode}
	}
	return []*kernel.Node{d.X, d.Y, d.Mode}
}

// routine is a shared function, with the size and the error of its result if it has an exact argument.
type routine struct {
	*kernel.Func
	size, err float64
}

// Shared returns a function that the library has once.
func (l *Library) Shared(name, doc string, build func(d *Derivation) (params []*kernel.Node, body kernel.Block)) *kernel.Func {
	if l.routines[name].Func == nil {
		f := &kernel.Func{Name: name, Doc: doc}
		f.Params, f.Body = build(l.Start(""))
		l.routines[name], l.Funcs = routine{Func: f}, append(l.Funcs, f)
	}
	return l.routines[name].Func
}

// apply calls a shared function of one number, whose magnitude is at most reach. Its slope carries the argument's error.
func (a Fixed) apply(name, doc string, reach, slope float64, build func(d *Derivation, x Fixed) Fixed) Fixed {
	l := a.d.Library
	if l.routines[name].Func == nil {
		d := l.Start("")
		x := d.fixed(d.Param("x", kernel.Multiword), reach, 0)
		y := build(d, x)
		f := &kernel.Func{
			Name: name, Params: []*kernel.Node{x.Node}, Body: kernel.Block{Result: y.Node}, Cold: true,
			Doc: fmt.Sprintf("%s Its error is below 2^%d.", doc, math.Ilogb(y.Error)+1),
		}
		l.routines[name], l.Funcs = routine{f, y.Size, y.Error}, append(l.Funcs, f)
	}
	r := l.routines[name]
	return a.d.fixed(a.Call(r.Func), r.size, r.err+float64(slope*a.Error))
}

// table holds numbers, each within a unit.
type table struct {
	*kernel.Table
	largest float64
}

// units returns v as a whole number of units, cut off.
func (l *Library) units(v precise.Real) *big.Int {
	units, _ := v.Scale(l.fractionBits()).Plus(math.Copysign(0.5, v.Float())).Big().Int(nil)
	return units
}

func (l *Library) table(name, doc string, rows int, entry func(row int) precise.Real) *table {
	if l.tables[name] == nil {
		t := &table{Table: &kernel.Table{Name: name, Doc: doc, Type: kernel.U64, Columns: l.words}}
		for row := range rows {
			v := entry(row)
			t.Cells = append(t.Cells, kernel.MultiwordOf(l.units(v), l.words)...)
			t.largest = max(t.largest, math.Abs(v.Float()))
		}
		l.tables[name] = t
	}
	return l.tables[name]
}

// series sums a power series in a, as far as its terms reach a unit. From there on each must be under half the one before.
func (a Fixed) series(name, doc string, coefficient func(n int) precise.Real) Fixed {
	terms := 0
	term := func(n int) float64 { return math.Abs(coefficient(n).Mul(power(a.d.real(a.Size), n)).Float()) }
	for term(terms) >= a.d.unit()/2 || terms < 2 {
		terms++
	}
	if 2*term(terms+1) > term(terms) {
		panic("multiword: " + name + " converges too slowly")
	}
	return a.polynomial(name, doc, terms, 2*term(terms), coefficient)
}

// polynomial sums some terms of a power series in a. The tail bounds the rest.
func (a Fixed) polynomial(name, doc string, terms int, tail float64, coefficient func(n int) precise.Real) Fixed {
	d, t := a.d, a.d.table(name, doc, terms, coefficient)
	if t.Rows() != terms {
		panic("multiword: " + name + " has two lengths")
	}
	sum := d.fixed(nil, 0, 0)
	for n := terms - 1; n >= 0; n-- { // as Horner's rule goes
		size := float64(sum.Size*a.Size) + math.Abs(coefficient(n).Float())
		sum = d.fixed(nil, size, float64(sum.Size*a.Error)+float64(a.Size*sum.Error)+float64((1+kernel.MulError)*d.unit()))
	}
	return d.fixed(a.Horner(t.Table), sum.Size, sum.Error+tail)
}

func power(x precise.Real, n int) precise.Real {
	product := precise.At(1, x.Bits())
	for ; n > 0; n, x = n/2, x.Mul(x) {
		if n%2 == 1 {
			product = product.Mul(x)
		}
	}
	return product
}

// overFactorial returns x^n/n!.
func overFactorial(x precise.Real, n int) precise.Real {
	factorial := new(big.Float).SetInt(new(big.Int).MulRange(1, int64(n)))
	return power(x, n).Div(precise.FromBig(factorial).WithBits(x.Bits()))
}
