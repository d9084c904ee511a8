package fit

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/survey"
	"github.com/oddmath/oddmath/core/internal/sweep"
	"github.com/oddmath/oddmath/core/interval"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/oracle"
	"github.com/oddmath/oddmath/internal/lanes"
)

// fitter fits one variant of one function.
type fitter struct {
	request     Request
	d           *funcs.Description
	variant     funcs.Variant
	float       kernel.Type
	tableBudget int

	// sample holds the exact result, as an interval of no width, at inputs spread over the range
	// that the polynomials serve. Each stands for at most weight inputs, and for a scalar kernel just that many.
	sample []interval.Constraint
	weight float64
	// obstacle is why the error of some shape could not be bounded, if that happened.
	obstacle error
	// effort is set during a search in a tiny format.
	effort *effort
}

func newFitter(request Request, d *funcs.Description, v funcs.Variant) *fitter {
	f := request.Format
	k := &fitter{
		request: request, d: d, variant: v, float: d.NewBuilder(v).Float, tableBudget: request.tableBudget(d.Function),
	}
	stride := uint64(1) << max(min(f.Width()-14, f.FracBits-7), f.FracBits-9, 0)
	end := f.Patterns()
	if d.Symmetry != oracle.Asymmetric {
		end /= 2
	}
	random := rand.New(rand.NewPCG(1, 1))
	var xs []float64
	for pattern := uint64(0); pattern < end; pattern += stride {
		// A vector kernel's error bound follows its largest error, which peaks sharply at the ends of cells.
		// Moderate inputs meet every cell, so there it has a finer sample.
		step := stride
		if size := math.Abs(f.Value(uint32(pattern))); v != funcs.Scalar && 0x1p-3 <= size && size < 4 {
			step = max(stride/32, 1)
		}
		for first := pattern; first < pattern+stride; first += step {
			xs = append(xs, f.Value(uint32(first+random.Uint64N(step))))
		}
	}
	b := d.NewBuilder(v)
	cancelsBelow := d.Build(b, b.Param("x", b.Float), funcs.Shape{}).CancelsBelow
	for _, x := range survey.Approximated(d, v, xs) {
		if y := d.Approximate(x); math.Abs(y) > cancelsBelow && math.Abs(y) < f.Odd().Largest() {
			k.sample = append(k.sample, interval.Constraint{X: x, Odd: interval.Odd{Low: y, High: y}, Unit: k.unit(y)})
		}
	}
	k.weight = float64(stride)
	return k
}

// unit is the distance between the points near y at which the kernel's result changes: the width
// of an odd interval, or for a vector kernel an ulp.
func (k *fitter) unit(y float64) float64 {
	if k.variant == funcs.Scalar {
		return 2 * k.request.Format.Odd().Step(y)
	}
	return k.request.Format.Grid().Step(y)
}

// inputs estimates how many inputs the polynomials serve.
func (k *fitter) inputs() float64 { return max(k.weight*float64(len(k.sample)), 1) }

// thinSample is enough of the sample to measure how results respond to coefficients.
func (k *fitter) thinSample() []interval.Constraint {
	var thin []interval.Constraint
	for i := 0; i < len(k.sample); i += len(k.sample)/(1<<14) + 1 {
		thin = append(thin, k.sample[i])
	}
	return thin
}

// accuracy is how a kernel does on the sample.
type accuracy struct {
	worst  float64 // the largest error, in units
	misses float64 // the expected number of inputs that are in doubt
}

// evaluate is for shapes that measure has passed, and moves from those.
func (k *fitter) evaluate(shape funcs.Shape, xs []float64, bounded bool) (results, slacks []float64) {
	results, slacks, _ = survey.Evaluate(k.d, k.variant, shape, xs, bounded) // the proof would name the fault
	return results, slacks
}

// measure also returns the reason, if the error has no bound.
func (k *fitter) measure(shape funcs.Shape) (accuracy, error) {
	results, slacks, err := survey.Evaluate(k.d, k.variant, shape, inputs(k.sample), true)
	var a accuracy
	for i, c := range k.sample {
		miss := math.Abs(results[i] - c.Low)
		if err != nil || math.IsNaN(miss+slacks[i]) {
			return accuracy{math.Inf(1), k.inputs()}, err
		}
		a.worst = max(a.worst, (miss+slacks[i])/c.Unit)
		a.misses += float64(k.weight * min((miss+float64(2*slacks[i]))/c.Unit, 1))
	}
	return a, nil
}

// withWorstPlaces adds to some batches all those around the sampled inputs with the largest errors.
// An error often peaks between two of them, where a reduction changes cells.
func (k *fitter) withWorstPlaces(batches sweep.Batches, shape funcs.Shape) sweep.Batches {
	const share = 128
	results, _ := k.evaluate(shape, inputs(k.sample), false)
	misses := make([]float64, len(results))
	for i, c := range k.sample {
		misses[i] = math.Abs(results[i]-c.Low) / c.Unit
	}
	var firsts []uint32
	for i := range batches.Count {
		firsts = append(firsts, batches.First(i))
	}
	f, reach, sorted := k.request.Format, int64(2*k.weight), slices.Sorted(slices.Values(misses))
	for i, c := range k.sample {
		if misses[i] > sorted[len(sorted)-1-len(sorted)/share] {
			middle := int64(f.Round(math.Abs(c.X), format.ToZero))
			for at := max(middle-reach, 0); at < min(middle+reach, int64(f.SignBit())); at += lanes.Size {
				firsts = append(firsts, uint32(at)&^(lanes.Size-1))
			}
		}
	}
	slices.Sort(firsts)
	return sweep.Only(f, slices.Compact(firsts))
}

// exceptionBytes is the size of an exception: a float32 key and a result.
func (k *fitter) exceptionBytes() int { return 4 + k.float.Width()/8 }
