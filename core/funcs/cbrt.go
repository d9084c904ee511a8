package funcs

import (
	"fmt"
	"math"

	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/precise"
)

var cbrt = &Function{Function: oracle.Cbrt, Meaning: "the cube root of x", nearZero: steep, describe: describeCbrt}

func describeCbrt(s *sketch) *kernel.Node {
	// A rational cube root of a dyadic number is dyadic, with a third of its bits. Cubing so short
	// a number is exact, so rounding y to that length finds every exact case.
	s.paths.NearEdge = func(y *kernel.Node) []kernel.Exit {
		unit := uint64(1) << (s.fracBits() - s.Target.Format.FracBits/3)
		root := y.Bits().Offset(int64(unit/2)).Mask(-unit).FromBits().Named("root", "")
		return []kernel.Exit{kernel.Return(root.Mul(root).Exact().Mul(root).Exact().Equal(s.x), root, "a cube")}
	}

	x := s.splitBinade(s.abs)
	scale := s.cubeRootOfPower(x).Named("scale", "±2^(e/3)")
	if s.rows() == 1 {
		s.method("cbrt x = ±2^(e/3) P(m), where |x| = 2^e m.")
		return scale.Mul(s.polynomial(Spec{
			Name: "p", Formula: "cbrt(m)", Variable: "m", Low: math.Sqrt2 / 2, High: math.Sqrt2, Centred: true, Exact: precise.Real.Cbrt,
		})(x.m))
	}
	s.method("cbrt x = ±2^(e/3) cbrt(c) (1 + r P(r)), where |x| = 2^e m, c is one of %d points near m, and r = m/c - 1.", s.rows())
	r, spec := s.cellRatio(x)
	spec.Formula, spec.Exact = "cbrt(1 + r) - 1", func(r precise.Real) precise.Real { return r.Plus(1).Cbrt().Plus(-1) }
	base := scale.Mul(s.ofCell(x, "cbrt", precise.Real.Cbrt)).Named("base", "")
	return base.Add(base.Mul(r).Mul(s.polynomial(spec)(r)))
}

// cubeRootOfPower returns 2^(e/3) with the sign of x, by e = 3q + i.
func (s *sketch) cubeRootOfPower(x binade) *kernel.Node {
	root := precise.Of(2).Cbrt()
	if s.Vector {
		// Lanes have no integer product. A parabola through i = -1, 0 and 1 stands in for the table.
		q := x.e.Times(1.0/3).Nearest("q", "")
		i := x.e.Sub(q.Times(3)).Named("i", "")
		slope := s.Constant("slope", root.Sub(root.Inverse()).Scale(-1).Float(), "of 2^(i/3)")
		bend := s.Constant("bend", root.Add(root.Inverse()).Scale(-1).Plus(-1).Float(), "of 2^(i/3)")
		return i.Mul(bend).Add(slope).Mul(i).Plus(1).Bits().Add(q.LowBits().Shl(s.fracBits())).Or(s.x.Sign()).FromBits()
	}
	const third = 1<<16/3 + 1
	field := x.field.Named("field", fmt.Sprintf("e + %d", s.fieldBias()))
	q := field.Mul(s.Int(third)).Shr(16).Named("q", "field/3")
	doc := fmt.Sprintf("holds the bits of 2^(i/3 - %d), modulo the word size.", s.fieldBias()/3)
	roots := s.table("rootsOfTwo", doc, s.Word, 4, func(i int) ([]uint64, string) {
		return []uint64{s.encode(one.Scale(i).Cbrt()) - uint64(s.fieldBias()/3)<<s.fracBits()}, fmt.Sprintf("i = %d", i)
	})
	i := s.Row(field.Sub(q.Mul(s.Int(3))), roots.Rows()).Named("i", "")
	return s.Lookup(roots, i, 0).Add(q.Shl(s.fracBits())).Or(s.x.Sign()).FromBits()
}
