package library

import (
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/rounding"
	"github.com/oddmath/oddmath/internal/lanes"
)

// This file has the plain entry point of a format whose elements are the top of a float32, such as bfloat16.

func (p polynomial) truncatedToNearest(b *kernel.Builder, args arguments) kernel.Block {
	values, finish := p.truncatedValues(b, args), p.byShortcut(b, nearestEven(b))
	paths := p.scalar.d.Build(b, values[0], p.scalar.shape)
	switch {
	case b.Float == kernel.F32: // the sign and the exponent are in place already
	case paths.Positive || paths.Zero != nil:
		return p.testingTies(b, paths, finish.Any(p.ofElements(b, args)))
	case p.library.Element == kernel.U16 && p.clearOfTies():
		finish.Main = p.throughFloat32
	}
	return p.scalar.inline(b, values, p.values(b, args), finish)
}

// throughFloat32 lets the processor put the sign and the exponent in place. That rounds twice, so it needs clearOfTies.
func (p polynomial) throughFloat32(y *kernel.Node) kernel.Block {
	cut := kernel.F32.FracBits() - p.library.Format.FracBits
	single := y.To(kernel.F32).Bits().Named("single", "no y is near enough to a tie for this rounding to matter")
	return kernel.Block{Result: single.Offset(1 << (cut - 1)).Shr(cut).To(p.library.Element)}
}

// clearOfTies reports whether every result that the main path rounds is some float32 ulps from a tie.
// It only chooses the code, which the proof then checks.
func (p polynomial) clearOfTies() bool {
	const ulps = 4 // what the proof allows a conversion in any direction
	f, b := p.library.Format, p.scalar.d.NewBuilder(funcs.Scalar)
	paths := p.scalar.d.Build(b, rounding.DecodeTruncated(b, f, b.Param("x", kernel.U32)), p.scalar.shape)
	bits, half := paths.Main.Bits(), rounding.BoundarySpacing(f, b.Float)
	tooNear := rounding.Near(b, bits.Offset(int64(half)), 2*half, ulps<<(b.Float.FracBits()-kernel.F32.FracBits()))
	for _, exit := range offMain(paths, nil) {
		tooNear = tooNear.And(exit.When.Not())
	}
	if p.scalar.hardCase != nil {
		tooNear = tooNear.And(rounding.Near(b, bits, half, p.scalar.fit.Guard).Not())
	}
	patterns := new(lanes.Register)
	program := kernel.Compile(map[string]*lanes.Register{"x": patterns}, tooNear)
	for first := uint64(0); first < f.Patterns(); first += lanes.Size {
		if patterns.Count(first, lanes.Size); program.Run()[0].Any() {
			return false
		}
	}
	return true
}

// testingTies rounds a main path that has no zero, or says what its zeros are. Only a tie can then be in
// doubt, so exact cases, which are common in a narrow format, need not leave it.
func (p polynomial) testingTies(b *kernel.Builder, paths *funcs.Paths, slow *kernel.Node) kernel.Block {
	f := p.library.Format
	half, rebias := rounding.BoundarySpacing(f, b.Float), uint64(f.Bias()-b.Float.Bias())<<b.Float.FracBits()
	sum := paths.Main.Bits().
		Add(b.IntConstant("halfAndBound", half+p.scalar.fit.Guard+rebias, "also rebiases the exponent")).Named("sum", "")
	nearTie := b.Truth(p.scalar.hardCase != nil)
	if p.scalar.hardCase != nil && p.scalar.fit.Guard < half {
		nearTie = sum.NoneOf(b.IntConstant("tieMask", 2*(half-p.scalar.fit.Guard), "clear within the error bound of a tie"))
	}
	pattern := sum.Shr(b.Float.FracBits() - f.FracBits)
	if zero := paths.Zero; zero != nil {
		signOf := func(v *kernel.Node) *kernel.Node {
			return v.Bits().Shr(b.Word.Width() - f.Width()).Mask(uint64(f.SignBit()))
		}
		pattern = pattern.Mask(uint64(f.SignBit()-1)).Or(signOf(paths.Main)).Named("pattern", "")
		pattern = paths.Main.Bits().NoneOf(b.Int(b.SignBit()-1)).Select(signOf(zero), pattern)
	}
	return kernel.Block{
		Exits: append(offMain(paths, slow), kernel.Return(nearTie, slow, "")), Result: pattern.To(p.library.Element),
	}
}
