package library_test

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/oracle"
)

// float32Library has one function of each kind.
func float32Library(t *testing.T) *library.Library {
	t.Helper()
	l := assembled(t, format.Float32, "exp", "sin", "cos", "lgamma", "pow", "sincos")
	if len(l.Functions) != 5 || len(l.Combined) != 1 {
		t.Fatalf("the library has %d functions of one result, and %d of several", len(l.Functions), len(l.Combined))
	}
	return l
}

func TestTheEntryPointsOfEveryKindGiveTheOraclesBits(t *testing.T) {
	random, f32 := rand.New(rand.NewPCG(1, 2)), format.Float32
	for _, f := range float32Library(t).All() {
		for i := range 200 {
			var args []uint64
			var at oracle.Point
			for j := range f.Arguments {
				pattern := []uint32{random.Uint32(), f32.NearOne(random.Uint32())}[i%2]
				args, at[j] = append(args, uint64(pattern)), f32.Value(pattern)
			}
			in := func(m format.Mode) (want []uint64) {
				for _, result := range f.Results() {
					want = append(want, uint64(f32.Round(result.Oracle().OddAt(at, f32.Odd()), m)))
				}
				return want
			}
			m := format.Modes()[i%format.ModeCount]
			if nearest := in(format.ToNearestEven); !slices.Equal(f.Plain.Evaluate(args...), nearest) ||
				!slices.Equal(f.DropIn.Entry.Evaluate(args...), nearest) ||
				f.Mode != nil && !slices.Equal(f.Mode.Evaluate(append(args, uint64(m))...), in(m)) {
				t.Fatalf("%s is wrong at %v", f.Name, at)
			}
		}
	}
}

func TestWhatIsPrintedHasBeenLowered(t *testing.T) {
	for _, f := range float32Library(t).All() {
		for _, v := range append(slices.Collect(maps.Keys(f.Vectors)), funcs.Scalar) {
			kernel.Walk(func(n *kernel.Node) {
				if n.Op == kernel.Nearest || n.Op == kernel.LowBits {
					t.Errorf("the %s kernel of %s has the operation %d", v, f.Name, n.Op)
				}
			}, f.Printed(v)...)
		}
	}
}

func TestAModeOutOfRangeIsRefused(t *testing.T) {
	exp := float32Library(t).Functions[0]
	if got := exp.Mode.Evaluate(0, format.ModeCount)[0]; got != 0x7FC00000 {
		t.Errorf("got %#x", got)
	}
}
