package library

import (
	"fmt"
	"slices"
	"strings"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/core/prose"
	"github.com/oddmath/oddmath/core/record"
	"github.com/oddmath/oddmath/core/rounding"
)

// scalar assembles a function's scalar code from its fit.
type scalar struct {
	d     *funcs.Description
	fit   *record.Kernel
	shape funcs.Shape

	hardCase *kernel.Func // nil if no result is ever in doubt
	approx   *kernel.Func
}

func newScalar(d *funcs.Description, fit *record.Kernel) *scalar {
	s := &scalar{d: d, fit: fit, shape: fit.Shape()}
	if fit.Guard != 0 {
		s.hardCase = s.buildHardCase()
	}
	s.approx = s.buildApprox()
	return s
}

func (s *scalar) buildHardCase() *kernel.Func {
	b := s.d.NewBuilder(funcs.Scalar)
	x, y := b.Param("x", b.Float), b.Param("y", b.Float)
	exits := append(s.d.Build(b, x, s.shape).NearEdge(y), s.exceptions(b, x)...)
	if len(exits) == 0 {
		return nil
	}
	return &kernel.Func{
		Name: b.Scoped("hardCase"), Params: []*kernel.Node{x, y}, Body: kernel.Block{Exits: exits, Result: y}, Cold: true,
		Doc: "decides an input whose approximation y has failed the rounding test.",
	}
}

func (s *scalar) exceptions(b *kernel.Builder, x *kernel.Node) []kernel.Exit {
	if len(s.fit.Exceptions) == 0 {
		return nil
	}
	key := x
	if s.d.Symmetry != oracle.Asymmetric {
		key = x.Abs()
	}
	keys := &kernel.Table{
		Name: b.Scoped("hardInputs"), Type: kernel.F32, Columns: 1,
		Doc: "lists, in order, the inputs that the approximation may get wrong.",
	}
	results := &kernel.Table{
		Name: b.Scoped("hardResults"), Type: b.Float, Columns: 1, Doc: "holds their results, rounded to odd.",
	}
	for _, e := range s.fit.Exceptions {
		keys.Cells = append(keys.Cells, kernel.F32.Encode(float64(e.X)))
		results.Cells = append(results.Cells, b.Float.Encode(float64(e.Odd)))
	}
	row := b.Search(keys, key).Named("found", "")
	result := b.Lookup(results, row, 0)
	if s.d.Symmetry == oracle.OddSymmetric {
		result = result.Bits().Xor(x.Sign()).FromBits()
	}
	return []kernel.Exit{kernel.Return(row.Less(row.Int(uint64(keys.Rows()))), result, "")}
}

// tested finishes y, unless it fails the rounding test: near a boundary, or of a magnitude below cancelsBelow.
func (s *scalar) tested(b *kernel.Builder, x, y *kernel.Node, cancelsBelow float64, finish rounder) kernel.Block {
	if s.hardCase == nil {
		return finish.Main(y)
	}
	near := rounding.Near(b, y.Bits(), rounding.BoundarySpacing(s.d.Target.Format, b.Float), s.fit.Guard)
	decided := finish.Any(b.Call(s.hardCase, x, y))
	if near.Op == kernel.Const {
		return kernel.Block{Result: decided}
	}
	exits := []kernel.Exit{kernel.Return(near, decided, "")}
	if cancelsBelow != 0 {
		exits = slices.Insert(exits, 0,
			kernel.Return(y.Abs().Less(b.Number(cancelsBelow)), decided, "the terms have cancelled"))
	}
	return finish.Main(y).Unless(exits...)
}

// offMain returns the exits that give the slow result wherever the main path does not serve.
func offMain(paths *funcs.Paths, slow *kernel.Node) []kernel.Exit {
	exits := []kernel.Exit{kernel.Return(paths.Unusual, slow, "")}
	for _, pole := range paths.Poles {
		exits = append(exits, kernel.Return(pole.When, slow, pole.Note))
	}
	return exits
}

func (s *scalar) buildApprox() *kernel.Func {
	b := s.d.NewBuilder(funcs.Scalar)
	x := b.Param("x", b.Float)
	paths := s.d.Build(b, x, s.shape)
	unusual := kernel.Block{Exits: paths.Special(x)}
	for _, way := range paths.SlowPaths {
		slow := s.tested(b, x, way.Value, way.CancelsBelow, unrounded)
		unusual.Exits = append(unusual.Exits, kernel.Exit{When: way.When, Note: way.Note, Then: slow})
	}
	main := s.tested(b, x, paths.Main, 0, unrounded).Unless(paths.Poles...)
	body := main.Unless(kernel.Exit{When: paths.Unusual, Then: unusual})
	return &kernel.Func{
		Name: b.Scoped("approx"), Params: []*kernel.Node{x}, Body: body, Cold: true,
		Doc: approxDoc(s.d, s.fit),
	}
}

func approxDoc(d *funcs.Description, fit *record.Kernel) string {
	return fmt.Sprintf("returns a number that rounds as %s(%s) does, in every mode and format.\n\n%s",
		d.Name, strings.Join(d.Arguments, ", "), prose.Summary(d, funcs.Scalar, fit))
}

func (s *scalar) approximate(b *kernel.Builder, values arguments) *kernel.Node {
	return b.Call(s.approx, values...)
}

func (s *scalar) inline(b *kernel.Builder, values, again arguments, finish rounder) kernel.Block {
	paths := s.d.Build(b, values[0], s.shape)
	return s.tested(b, again[0], paths.Main, 0, finish).Unless(offMain(paths, finish.Any(s.approximate(b, again)))...)
}
