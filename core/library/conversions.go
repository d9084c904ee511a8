package library

import (
	"slices"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/rounding"
)

// This file assembles the conversions between numbers and patterns, one at a time and in bulk.

// BulkConversion converts arrays between float32 and the patterns of any format that the library serves.
type BulkConversion struct {
	Name, Doc string
	// Settings takes a format's code, and perhaps a mode. Its results are the words that the loops read as Settings.
	Settings *kernel.Func
	// Loops holds one for each of the library's Patterns.
	Loops []ConversionLoop
}

// ConversionLoop is a vector loop that has no branch and no hard lanes.
type ConversionLoop struct {
	// Input is an array's element, and Loaded is that as a lane. Result is stored as an Output.
	Input, Loaded, Result *kernel.Node
	Output                kernel.Type
}

// Patterns returns the types that the patterns of the library's formats take.
func (l *Library) Patterns() (types []kernel.Type) {
	if l.IsFullWidth() {
		return nil
	}
	for t := kernel.U8; t <= kernel.Unsigned(l.Format.Width()); t++ {
		types = append(types, t)
	}
	return types
}

func (l *Library) bulkConversion(name, doc string, loop func(*rounding.Lanes, kernel.Type) ConversionLoop) BulkConversion {
	c, lanes := BulkConversion{Name: name, Doc: doc}, rounding.NewLanes()
	for _, pattern := range l.Patterns() {
		c.Loops = append(c.Loops, loop(lanes, pattern))
	}
	c.Settings = &kernel.Func{
		Name: name + "Settings", Doc: "works out the words that each lane of the kernels below needs.",
		Params: []*kernel.Node{lanes.Code}, ResultNames: lanes.Names, Body: kernel.Block{Result: lanes.Code.Results().With(lanes.Settings...)},
	}
	kernel.Walk(func(n *kernel.Node) {
		if n == lanes.Mode {
			c.Settings.Params = append(c.Settings.Params, n)
		}
	}, lanes.Settings...)
	return c
}

func (l *Library) buildBulkConversions() {
	rounds := func(round func(*rounding.Lanes, *kernel.Node, kernel.Type) *kernel.Node) func(*rounding.Lanes, kernel.Type) ConversionLoop {
		return func(lanes *rounding.Lanes, pattern kernel.Type) ConversionLoop {
			x := lanes.Param("x", kernel.F32)
			return ConversionLoop{x, x, round(lanes, x, pattern), pattern}
		}
	}
	l.Bulk = []BulkConversion{
		l.bulkConversion("roundEven", "Rounds to nearest, ties to even.", rounds((*rounding.Lanes).ToNearestEven)),
		l.bulkConversion("roundOther", "Rounds in one of the other modes.", rounds((*rounding.Lanes).InOtherMode)),
		l.bulkConversion("widen", "Gives the numbers that patterns stand for.", func(lanes *rounding.Lanes, pattern kernel.Type) ConversionLoop {
			input := lanes.Param("pattern", pattern)
			loaded := input.To(lanes.Word).Named("pattern", "")
			return ConversionLoop{input, loaded, lanes.Value(loaded, pattern), kernel.F32}
		}),
	}
}

// byName returns an exit for each named format. The commonest, which have 16 bits and then 8, come first.
func (l *Library) byName(code *kernel.Node, convert func(format.Format) kernel.Block) (exits []kernel.Exit) {
	named := slices.Clone(l.Named)
	rank := func(n format.Named) int { return -slices.Index([]int{8, 16}, n.Width()) }
	slices.SortStableFunc(named, func(a, b format.Named) int { return rank(a) - rank(b) })
	for _, n := range named {
		exits = append(exits, kernel.Exit{When: code.Equal(code.Int(rounding.Code(n.Format))), Note: n.Identifier, Then: convert(n.Format)})
	}
	return exits
}

// resultsAs converts each result of a block.
func resultsAs(t kernel.Type, block kernel.Block) kernel.Block {
	block.Exits = slices.Clone(block.Exits)
	for i := range block.Exits {
		block.Exits[i].Then = resultsAs(t, block.Exits[i].Then)
	}
	if block.Result != nil {
		block.Result = block.Result.To(t)
	}
	return block
}

func (l *Library) buildConversions() {
	b := l.builder()
	f, v, m := b.Param("f", kernel.Layout), b.Param("v", b.Float), b.Param("m", kernel.Mode)
	toNearest := func(quick kernel.Block) kernel.Exit {
		return kernel.Exit{When: m.To(kernel.U32).Equal(nearestEven(b)), Then: quick}
	}
	l.Round = entry(b, kernel.Block{Result: b.Call(l.Encode, f.To(kernel.U64), v, m.To(kernel.U32))}, f, v, m)
	l.Round.Body = l.Round.Body.Unless(toNearest(kernel.Block{
		Exits: l.byName(f.To(kernel.U64), func(named format.Format) kernel.Block { return rounding.EncodeNamed(b, named, v) }),
	}))
	if !l.Native() {
		l.FromFloat = entry(b, kernel.Block{Result: l.element(b, v, m.To(kernel.U32))}, v, m)
		l.FromFloat.Body = l.FromFloat.Body.Unless(toNearest(resultsAs(l.Element, rounding.EncodeNamed(b, l.Format, v))))
	}

	b = kernel.NewBuilder(kernel.F32, "")
	f, bits := b.Param("f", kernel.Layout), b.Param("bits", kernel.U32)
	l.Value = entry(b, kernel.Block{Result: b.Call(l.Decode, f.To(kernel.U64), bits).Narrow()}, f, bits)
	l.Value.Body = l.Value.Body.Unless(
		l.byName(f.To(kernel.U64), func(named format.Format) kernel.Block { return rounding.DecodeNamed(b, named, bits) })...)
	if !l.Native() {
		x := b.Param("x", l.Element)
		body := kernel.Block{Result: l.value(b, x).Narrow()}
		if slices.ContainsFunc(l.Named, func(n format.Named) bool { return n.Format == l.Format }) {
			body = body.Unless(rounding.DecodeNamed(b, l.Format, x.To(kernel.U32)).Exits...)
		}
		l.ToFloat32 = entry(b, body, x)
	}
	l.buildBulkConversions()
}
