package funcs

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/precise"
)

// log2 is exact at powers of two. log is exact only at 1, by the Lindemann-Weierstrass theorem,
// and log10 at a few powers of ten; those are left to the exceptions.
var (
	log = &Function{
		Function: oracle.Log, Meaning: "the natural logarithm of x",
		describe: func(s *sketch) *kernel.Node { return s.logarithm(s.splitBinade(s.x), "log", "x", one) },
	}
	log2 = &Function{
		Function: oracle.Log2, Meaning: "the binary logarithm of x",
		describe: func(s *sketch) *kernel.Node {
			x := s.splitBinade(s.x)
			s.exactly(x.m.Equal(s.Number(1)), x.e, "a power of two")
			return s.logarithm(x, "log2", "x", ln2)
		},
	}
	log10 = &Function{
		Function: oracle.Log10, Meaning: "the decimal logarithm of x",
		describe: func(s *sketch) *kernel.Node { return s.logarithm(s.splitBinade(s.x), "log10", "x", ln10) },
	}
	log1p = &Function{
		Function: oracle.Log1p, Meaning: "the natural logarithm of 1 + x", nearZero: followsX,
		describe: func(s *sketch) *kernel.Node {
			// 1 + x is exact for any x that is not tiny, until the 1 stops mattering. Scalar code
			// drops it there, so that the table row cannot depend on the rounding direction.
			addend := s.Number(1)
			if huge := s.Float.Shift() / 1.5; !s.Vector && huge <= s.Target.Format.Grid().Largest() {
				addend = s.x.Less(s.Number(huge)).Select(addend, s.Number(0))
			}
			return s.logarithm(s.splitNormal(s.x.Add(addend).Exact().Named("sum", "exact"), s.Int(0)), "log", "1 + x", one)
		},
	}
)

// binade is a positive number written as 2^e m, with m in a range around 1 that the table cuts
// into cells. The number 1 lies inside a cell, so that results near 0 lose nothing.
type binade struct {
	field *kernel.Node // e + fieldBias, as a word
	e, m  *kernel.Node
	cell  *kernel.Node
}

// subnormalLift is the exponent that makes any subnormal input normal. Three divides it.
const subnormalLift = 24

// fieldBias keeps a binade's field positive. Three divides it too.
func (s *sketch) fieldBias() int {
	if s.Float == kernel.F32 {
		return 129 + subnormalLift
	}
	return 1023
}

// cellStart returns the bits of the least m in a cell.
func (s *sketch) cellStart(cell int) uint64 {
	if s.rows() == 1 {
		return s.Float.Encode(math.Sqrt2/2) + uint64(cell)<<s.fracBits()
	}
	width := uint64(1) << (s.fracBits() - s.shape.TableBits)
	return s.Float.Encode(1) - width/2 + uint64(cell-s.rows()/2)*width
}

func (s *sketch) splitBinade(x *kernel.Node) binade {
	if !s.cramped() {
		return s.splitNormal(x, s.Int(0))
	}
	subnormal := x.Less(s.Number(0x1p-126)).Named("subnormal", "")
	lifted := x.Mul(subnormal.Select(s.Number(1<<subnormalLift), s.Number(1))).Exact().Named("lifted", "")
	return s.splitNormal(lifted, subnormal.Select(s.Int(subnormalLift), s.Int(0)))
}

// splitNormal splits x/2^lift.
func (s *sketch) splitNormal(x, lift *kernel.Node) binade {
	start := s.IntConstant("start", s.cellStart(0), fmt.Sprintf("the bits of %.6g, the least m", s.Float.Decode(s.cellStart(0))))
	moved := x.Bits().Add(s.IntConstant("move", uint64(s.fieldBias())<<s.fracBits()-start.Value, "carries into the exponent at the least m")).Named("moved", "")
	field := moved.Shr(s.fracBits()).Sub(lift)
	m := moved.Mask(1<<s.fracBits() - 1).Add(start)
	if !s.Vector { // the same, without two long constants, since scalar code has e as an integer
		m = x.Bits().Sub(moved.Shr(s.fracBits()).Offset(-int64(s.fieldBias())).Named("exponent", "").Shl(s.fracBits()))
	}
	return binade{
		field: field,
		e:     field.ToFloat(s.fieldBias()).Named("e", ""),
		m:     m.FromBits().Named("m", ""),
		cell:  s.Row(moved.Shr(s.fracBits()-s.shape.TableBits), s.rows()).Named("j", "the cell of m"),
	}
}

// inverse returns 1/c for a c near the middle of a cell, short enough for exact products.
func (s *sketch) inverse(cell int) float64 {
	if cell == s.rows()/2 {
		return 1
	}
	inverse, _ := one.Over(s.Float.Decode((s.cellStart(cell) + s.cellStart(cell+1)) / 2)).Split(min(s.spareBits(), 20))
	return inverse
}

// cellRatio returns r = m/c - 1 and a spec with its range.
func (s *sketch) cellRatio(x binade) (*kernel.Node, Spec) {
	doc := fmt.Sprintf("holds 1/c for a c in each cell of m, to %d bits, so that m/c is exact.", min(s.spareBits(), 20))
	inverses := s.column("inverses", doc, func(j int) (precise.Real, string) {
		return precise.Of(s.inverse(j)), fmt.Sprintf("c = %.6f", 1/s.inverse(j))
	})
	spec := Spec{Name: "p", Variable: "r", Lead: 1}
	for j, bits := range inverses.Cells {
		spec.Low = min(spec.Low, float64(s.Float.Decode(s.cellStart(j))*s.Float.Decode(bits))-1)
		spec.High = max(spec.High, float64(s.Float.Decode(s.cellStart(j+1))*s.Float.Decode(bits))-1)
	}
	return x.m.Mul(s.Lookup(inverses, x.cell, 0)).Exact().Plus(-1).Exact().Named("r", fmt.Sprintf("|r| < %.3g", max(-spec.Low, spec.High)*1.01)), spec
}

// ofCell returns f(c) for the cell of x.
func (s *sketch) ofCell(x binade, name string, f func(c precise.Real) precise.Real) *kernel.Node {
	doc := fmt.Sprintf("holds %s(c) for the c of each cell, whose inverse has %d bits.", name, min(s.spareBits(), 20))
	return s.Lookup(s.column(name+"OfCells", doc, func(j int) (precise.Real, string) {
		return f(one.Over(s.inverse(j))), fmt.Sprintf("%s(%.6f)", name, 1/s.inverse(j))
	}), x.cell, 0)
}

// logarithm returns the logarithm of x to the base whose natural logarithm is given.
func (s *sketch) logarithm(x binade, name, argument string, lnBase precise.Real) *kernel.Node {
	whole := x.e.Mul(s.Constant("ofTwo", ln2.Div(lnBase).Float(), name+"(2)"))
	if s.rows() == 1 {
		s.method("%[1]s(%[2]s) = e %[1]s(2) + r P(r²), where %[2]s = 2^e m and r = (m - 1)/(m + 1).", name, argument)
		reach := 3 - 2*math.Sqrt2
		r := x.m.Plus(-1).Exact().Div(x.m.Plus(1)).Named("r", "|r| < 0.172")
		return whole.Add(r.Mul(s.polynomial(Spec{
			Name: "p", Formula: name + "((1 + r)/(1 - r))", Variable: "r", Low: -reach, High: reach, Lead: 1, Even: true,
			Exact: func(r precise.Real) precise.Real { return r.Log1p().Sub(r.Neg().Log1p()).Div(lnBase) },
		})(r)))
	}
	s.method("%[1]s(%[2]s) = e %[1]s(2) + %[1]s(c) + r P(r), where %[2]s = 2^e m, c is one of %[3]d points near m, and r = m/c - 1.", name, argument, s.rows())
	r, spec := s.cellRatio(x)
	spec.Formula, spec.Exact = name+"(1 + r)", func(r precise.Real) precise.Real { return r.Log1p().Div(lnBase) }
	base := whole.Add(s.ofCell(x, name, func(c precise.Real) precise.Real { return c.Log().Div(lnBase) })).Named("base", "")
	return base.Add(r.Mul(s.polynomial(spec)(r)))
}
