package derive

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/internal/bound"
	"github.com/oddmath/oddmath/core/internal/lower"
	"github.com/oddmath/oddmath/core/internal/taylor"
	"github.com/oddmath/oddmath/core/kernel"
)

// This file puts a fast path to package bound, which derives its error from the printed graph.

// domain is what the bound of a fast path covers.
type domain struct {
	regions []bound.Region
	// unless holds tests of the path's own values. The bound leaves out the inputs at which one holds.
	unless []*kernel.Node
	// logarithm, if not nil, stands for log2 of the first argument, which the regions then hold alone. The rest of the
	// path depends only on its product with the second. So the two parts are bounded apart, and their boxes add up
	// where those of the whole would multiply.
	logarithm *kernel.Node
	// lifted, if not nil, is what the regions hold in its place: that argument times 2^lift.
	lifted, lift *kernel.Node
	// power, if not nil, is a factor of Main that spans many binades.
	power *kernel.Node
}

// inputSizes returns the least magnitude above 0 that an argument has, and the greatest.
func (d *Binary) inputSizes() (least, most float64) {
	grid := d.Target.Format.Grid()
	return grid.Step(0), grid.Largest()
}

// Covers says which inputs the path's tests let through. The greater magnitude is from least to most, and the lesser is
// at least leastSlope times that.
func (d *Binary) Covers(least, most, leastSlope float64) {
	smallest, largest := d.inputSizes()
	slopes := taylor.Interval{High: 1}
	if leastSlope > 0 {
		slopes.Low = max(leastSlope, format.Pow2(math.Ilogb(smallest)-math.Ilogb(largest)-1))
	}
	d.domain.regions = bound.Points(d.First, d.Second, d.InputBits(), slopes,
		math.Ilogb(max(least, smallest)), math.Ilogb(math.Nextafter(min(most, largest), 0))+1)
}

// coversPositive says that they let through any first argument that is positive and normal.
func (d *Binary) coversPositive() {
	smallest, largest := d.inputSizes()
	d.domain.regions = bound.Binades(d.First, d.InputBits(), math.Ilogb(max(smallest, d.LeastNormal())), math.Ilogb(largest)+1)
}

// coversLifted says that they let through any that is positive. A subnormal one is multiplied by 2^lift first.
func (d *Binary) coversLifted(lifted, lift *kernel.Node) {
	smallest, largest := d.inputSizes()
	normal := math.Ilogb(d.LeastNormal())
	d.domain.regions, d.domain.lifted, d.domain.lift = nil, lifted, lift
	for _, binades := range [][3]int{{normal, math.Ilogb(largest) + 1, 0}, {math.Ilogb(smallest), normal, subnormalLift}} {
		low, high, by := binades[0], binades[1], binades[2]
		for _, region := range bound.Binades(lifted, d.InputBits(), low+by, high+by) {
			region.Inputs = append(region.Inputs, bound.Input{Node: lift, Range: taylor.Point(float64(by)), Bits: 2})
			d.domain.regions = append(d.domain.regions, region)
		}
	}
}

// derivedBounds remembers each, since a fit, its proof and its assembly all ask for it.
var derivedBounds sync.Map

// Bound returns the fast path's derived error, relative to its result.
func (k BoundedKernel) Bound() (float64, error) {
	type key struct {
		description *Bounded
		target      Target
		variant     Variant
		graph       string
	}
	d := k.start()
	k.build(d, true)
	printed := lower.Expression(append([]*kernel.Node{d.Main, cmp.Or(d.Scale, d.Main)}, d.domain.unless...)...)
	once, _ := derivedBounds.LoadOrStore(key{k.Bounded, k.Target, k.Variant, kernel.Hash(printed[d.Main])},
		sync.OnceValues(func() (float64, error) { return d.relativeError(k.Bounded.Exact, printed) }))
	relative, err := once.(func() (float64, error))()
	if err != nil {
		return 0, fmt.Errorf("in the %s kernel of %s: %w", k.Variant, k.Oracle.Name, err)
	}
	return relative, nil
}

func (d *Binary) relativeError(exact func(first, second bound.Real) bound.Real,
	printed map[*kernel.Node]*kernel.Node) (float64, error) {
	p := bound.Problem{
		Vector: d.Vector, Regions: d.domain.regions, Words: []*kernel.Node{printed[d.Main]}, Power: printed[d.domain.power],
		Scale: printed[d.Scale], AnyResult: true,
		Exact: func(m bound.Reals) bound.Real { return exact(m.Value(d.First), m.Value(d.Second)) },
	}
	for _, test := range d.domain.unless {
		p.Outside = append(p.Outside, printed[test])
	}
	if logarithm := printed[d.domain.logarithm]; logarithm != nil {
		first, err := (&bound.Problem{
			Vector: d.Vector, Regions: p.Regions, Words: []*kernel.Node{logarithm},
			Exact: func(m bound.Reals) bound.Real {
				if d.domain.lifted != nil {
					return m.Value(d.domain.lifted).Log().Times(ln2.Inverse()).Sub(m.Value(d.domain.lift))
				}
				return m.Value(d.First).Log().Times(ln2.Inverse())
			},
		}).Derive(context.Background())
		if err != nil {
			return 0, err
		}
		p.Regions = d.products(logarithm, first)
		p.Exact = func(m bound.Reals) bound.Real {
			return exact(m.WithLog(m.Value(logarithm).Mul(m.Constant(one).Within(first.Error)).Times(ln2)), m.Value(d.Second))
		}
	}
	result, err := p.Derive(context.Background())
	return result.Error, err
}

// products returns the regions of a logarithm and a second argument whose product can be the logarithm of a result. A
// logarithm that is not 0 is ±1/S, and the argument is then a multiple of S.
func (d *Binary) products(logarithm *kernel.Node, known bound.Result) []bound.Region {
	const beyondAll = 256 // binades, by which every format has overflowed or underflowed
	inputs := func(value float64, degree int) []bound.Input {
		return []bound.Input{
			{Node: logarithm, Range: taylor.Point(value), Degree: -degree, Bits: known.Bits},
			{Node: d.Second, Range: taylor.Point(0).Widened(beyondAll), Degree: degree, Bits: d.InputBits()},
		}
	}
	low, high := -math.Ilogb(known.Largest)-1, -math.Ilogb(known.Smallest)
	return []bound.Region{
		{Inputs: inputs(0, 0)}, {Inputs: inputs(1, 1), Low: low, High: high}, {Inputs: inputs(-1, 1), Low: low, High: high},
	}
}

// MustBound is Bound for a kernel that a library has, and that has thus been checked.
func (k BoundedKernel) MustBound() float64 {
	relative, err := k.Bound()
	if err != nil {
		panic(err)
	}
	return relative
}

// InUlps returns a relative error in units of the result's last place. One more allows for lining up a subnormal result.
func (k BoundedKernel) InUlps(relative float64) float64 {
	return float64(relative*format.Pow2(k.NewBuilder().Float.FracBits()+1)) + 1
}

// ErrNarrowTest marks a kernel whose rounding test could pass a wrong result.
var ErrNarrowTest = errors.New("the rounding test is too narrow")

// Check reports a rounding test whose half width, in ulps, does not cover the derived bound.
func (k BoundedKernel) Check(halfWidth uint64) error {
	relative, err := k.Bound()
	if ulps := k.InUlps(relative); err == nil && !(ulps <= float64(halfWidth)) {
		return fmt.Errorf("%w in the %s kernel of %s: it allows for %d ulps, and the error may reach %.0f",
			ErrNarrowTest, k.Variant, k.Oracle.Name, halfWidth, math.Ceil(ulps))
	}
	return err
}
