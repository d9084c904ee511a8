package rounding_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/internal/formattest"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/rounding"
	"github.com/oddmath/oddmath/internal/seeded"
)

// With constant arguments a graph folds to its result, by the interpreter's own definitions.
func fold(block kernel.Block) uint64 { return block.Flatten(nil).Value }

func builderFor(t *rapid.T, f format.Format) *kernel.Builder {
	if f.FracBits <= 10 && f.Width() <= 16 && rapid.Bool().Draw(t, "single") {
		return kernel.NewBuilder(kernel.F32, "")
	}
	return kernel.NewBuilder(kernel.F64, "")
}

func TestGraphsRoundAsPackageFormatDoes(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		f, m := formattest.Format(t), formattest.Mode(t)
		b := builderFor(t, f)
		v := b.Float.Nearest(formattest.Number(t, f))
		code, mode := b.Literal(kernel.U64, rounding.Code(f)), b.Literal(kernel.U32, uint64(m))
		if got, want := fold(rounding.Encode(b, code, b.Number(v), mode)), f.Round(v, m); got != uint64(want) {
			t.Fatalf("%x encodes in %s as %#x, want %#x", v, f, got, want)
		}
		if got, want := fold(rounding.ToOdd(b, f.Odd(), b.Number(v))),
			f.Odd().RoundToOdd(v); got != b.Float.Encode(want) && v == v {
			t.Fatalf("%x rounds to odd as %#x, want %x", v, got, want)
		}
	})
}

func TestGraphsDecodeAsPackageFormatDoes(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		f := formattest.Format(t)
		b := builderFor(t, f)
		pattern := rapid.Uint32().Draw(t, "pattern") ^ rapid.SampledFrom([]uint32{0, f.Largest(), f.SignBit()}).
			Draw(t, "near")
		got := fold(rounding.Decode(b, b.Literal(kernel.U64, rounding.Code(f)), b.Literal(kernel.U32, uint64(pattern))))
		if want := f.Value(pattern); got != b.Float.Encode(want) {
			t.Fatalf("%#x decodes in %s as %#x, want %x", pattern, f, got, want)
		}
	})
}

func TestTheShortFormsAgreeWhereTheyServe(t *testing.T) {
	served := map[string]int{}
	seeded.Check(t, func(t *rapid.T) {
		f, m := formattest.Format(t), formattest.Mode(t)
		b := builderFor(t, f)
		v := b.Float.Nearest(formattest.Number(t, f))
		code, mode, want := b.Literal(kernel.U64, rounding.Code(f)), b.Literal(kernel.U32, uint64(m)), f.Round(v, m)
		check := func(form string, serves bool, got *kernel.Node, want uint64) {
			if serves {
				if served[form]++; got.Value != want {
					t.Fatalf("%s at %x in %s gives %#x, want %#x", form, v, f, got.Value, want)
				}
			}
		}
		value, serves := rounding.DecodeNormal(b, code, b.Literal(kernel.U32, uint64(want)|0xABCD<<f.Width()))
		check("DecodeEveryday", !serves.Is(0), value, b.Float.Encode(f.Value(want)))
		if c := f.Grid().Components(v); c.Sticky || !c.RoundBit {
			pattern, serves := rounding.EncodeNormal(b, code, b.Number(v), mode)
			check("EncodeEveryday", !serves.Is(0), pattern, uint64(want))
			if size := math.Abs(v); rounding.HasShortcut(f) && size >= 0x1p-126 && size < 0x1p128 {
				check("Shortcut", true, rounding.Shortcut(b, f, b.Number(v), mode), uint64(want))
			}
		}
	})
	if len(served) != 3 {
		t.Errorf("only these were tried: %v", served)
	}
}

func TestPackGivesTheCodesOfContainedFormats(t *testing.T) {
	b := kernel.NewBuilder(kernel.F64, "")
	for e := range 10 {
		for p := range 26 {
			var want uint64
			if f, err := format.New(e, p); err == nil && format.Float16.Contains(f) {
				want = rounding.Code(f)
			}
			if got := fold(rounding.Pack(format.Float16, b.Literal(kernel.U32, uint64(e)),
				b.Literal(kernel.U32, uint64(p)))); got != want {
				t.Errorf("e%dm%d packs as %#x, want %#x", e, p, got, want)
			}
		}
	}
}
