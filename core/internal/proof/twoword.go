package proof

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/twoword"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/library"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/core/record"
)

// ErrWideBound marks a fast path whose derived error leaves it of no use.
var ErrWideBound = errors.New("the derived error bound is too wide")

// BoundPath derives the error of a fast path in two words, and records it with the hash of the graph. As a cross-check
// it measures the real error on a sample.
func BoundPath(ctx context.Context, d *funcs.Description, path *twoword.Derivation, fit *record.Path) error {
	// The sample's middle input must pass the rounding test nearly always, unless the user has asked for short tables.
	const sampleSize = 128
	widestUlps := record.Number(math.Ldexp(1, 2*fit.Halvings-6))
	result, err := path.Derive(ctx)
	if err != nil {
		return err
	}
	// Four bits of it are kept. The padding is for the rounding of its product with the size.
	fraction, exponent := math.Frexp(result.Error * (1 + 0x1p-16))
	bound := math.Ldexp(math.Ceil(fraction*16), exponent-4)
	fit.Bound, fit.Boxes, fit.Hash = record.Number(bound), result.Boxes, kernel.Hash(path.Roots()...)

	var sizes []float64
	for _, s := range path.Measure(d.Oracle(), sampleSize) {
		if !(s.Error <= bound) {
			return fmt.Errorf("%w: at %v the error is %.3g times the derived bound", ErrWrong, s.Point[:len(d.Arguments)], s.Error/bound)
		}
		fit.Measured, sizes = max(fit.Measured, record.Number(s.Error/bound)), append(sizes, s.Size)
	}
	slices.Sort(sizes)
	if fit.TypicalUlps = record.Number(sizes[len(sizes)/2] * bound); !(fit.TypicalUlps <= widestUlps) {
		return fmt.Errorf("%w: %.2g ulps at a typical input, because of the error %s", ErrWideBound,
			fit.TypicalUlps, result.Where)
	}
	return nil
}

// CheckTwoWord covers what the bounds say nothing of. It requires enough accuracy of the accurate path, and runs the
// printed code, in every mode, on special values and on the edges of the range.
func CheckTwoWord(f *library.Function) error {
	// The hardest cases that are known need 3p bits for one argument, and under 4p for two.
	p := f.Target.Arith.FracBits() + 1
	wanted := 3*p + 21
	if f.Target.Format != format.Float64 && f.Binary == nil { // a sweep tries each input that needs 2p
		wanted = 3 * p
	}
	if f.Accuracy < wanted {
		return fmt.Errorf("the accurate path of %s is right to only %d bits, and needs %d", f.Name, f.Accuracy, wanted)
	}
	float, target := f.Target.Arith, f.Target.Format
	least, largest := float.Decode(1), float.Decode(float.Encode(math.Inf(1))-1)
	var values []float64
	for _, v := range []float64{0, 1, 3, least, 0x1p-40, 740, largest, math.Inf(1), format.QuietNaN()} {
		values = append(values, v, -v)
	}
	for i := range len(values) * []int{1: 1, 2: len(values)}[len(f.Arguments)] {
		point := oracle.Point{values[i%len(values)], values[i/len(values)]}
		arguments := []uint64{float.Encode(point[0]), float.Encode(point[1])}[:len(f.Arguments)]
		var wanted [format.ModeCount]uint64
		if target == format.Float64 {
			wanted = oracle.WideAt(f.Oracle(), point).InEachMode()
		} else {
			for _, m := range format.Modes() {
				wanted[m] = uint64(target.Round(f.Oracle().OddAt(point, target.Odd()), m))
			}
		}
		for m, want := range wanted {
			if got := f.Mode.Evaluate(append(slices.Clone(arguments), uint64(m))...)[0]; got != want {
				return fmt.Errorf("%w in the scalar kernel of %s: at %v, %s, it gives %#x; want %#x", ErrWrong, f.Name,
					point[:len(arguments)], format.Mode(m), got, want)
			}
		}
	}
	return nil
}
