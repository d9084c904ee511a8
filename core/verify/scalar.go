package verify

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/interval"
	"github.com/oddmath/oddmath/core/kernel"
	"github.com/oddmath/oddmath/core/rounding"
	"github.com/oddmath/oddmath/internal/lanes"
)

const (
	// maxExceptions stops the sweep of a hopeless kernel.
	maxExceptions = 1 << 16
	// keptSingletons is enough for every power of two in float32.
	keptSingletons = 300
)

// scalarProver shows that each input either lands inside its odd interval however the kernel is
// compiled and rounded, or is doubtful: caught by the guard, and then settled by a rule or an exception.
type scalarProver struct {
	d       *funcs.Description
	params  registers
	choose  *kernel.Program // a mask for each route
	routes  []*kernel.Program
	rules   *kernel.Program
	spacing uint64
	found   Findings
}

// The results of a route's program.
const (
	suspectLanes = iota // those that the quick test does not clear
	routeValue
	routeError
	tornLanes
	abnormalLanes // those that break the premise of rounding.Shortcut
)

func newScalarProver(d *funcs.Description, shape funcs.Shape, params registers) *scalarProver {
	r := newRoutes(d, funcs.Scalar, shape)
	p := &scalarProver{d: d, params: params, spacing: rounding.EdgeSpacing(d.Target.Format, r.Float)}
	want, nan := r.Param("want", kernel.F64), r.Number(format.QuietNaN())
	all := append([]route{r.special}, r.approximated...)
	var masks []*kernel.Node
	for _, route := range all {
		masks = append(masks, route.when)
	}
	p.choose = params.compile(masks...)
	for i, mask := range p.choose.Run() {
		name := fmt.Sprint("route", i)
		params[name] = mask
		when, y := r.Param(name, kernel.Bool), r.Bound(all[i].value)
		safe, abnormal := inside(d.Target.Format.Odd(), y, want), r.Truth(false)
		if i == 0 {
			safe = safe.Or(y.Value.Bits().Equal(want.Bits()).And(y.Error.Equal(want.Number(0))))
		} else {
			if rounding.HasShortcut(d.Target.Format) {
				abnormal = when.And(safe).And(r.paths.Unusual.Not()).And(want.Abs().Less(want.Number(0x1p-126)))
			}
			for _, rule := range r.paths.NearEdge(y.Value.To(r.Float)) {
				safe = safe.And(rule.When.Not())
			}
		}
		p.routes = append(p.routes, params.compile(when.And(safe.Not()), y.Value, y.Error, when.And(y.Torn), abnormal))
	}
	settled := r.Bound(kernel.Block{Exits: r.paths.NearEdge(r.Param("y", r.Float))}.Flatten(nan))
	p.rules = params.compile(settled.Value, settled.Error)
	return p
}

// inside is a quick form of interval.Odd.Holds. It fails on singletons and may fail on overflow.
func inside(grid format.Grid, y kernel.Bounded, want *kernel.Node) *kernel.Node {
	binade := want.Bits().Mask(0x7FF << 52).FromBits().Max(want.Number(format.Pow2(grid.MinExp)))
	step := binade.Times(format.Pow2(-grid.FracBits))
	// Added to 2^52 steps, want leaves its own number of steps in the low bits.
	steps := want.Abs().Add(step.Times(0x1p52)).Bits()
	odd := steps.Mask(1).Equal(steps.Int(1))
	return odd.And(y.Value.Sub(want).Abs().Add(y.Error).Less(step))
}

func (p *scalarProver) check(n int) error {
	for i, mask := range p.choose.Run() {
		if !mask.Any() {
			continue
		}
		for _, side := range []float64{-1, 1} {
			p.params.lean(side)
			out := p.routes[i].Run()
			if out[abnormalLanes].Any() {
				return fmt.Errorf("%w: the main path of %s gives a subnormal near %x", ErrWrong, p.d.Name, p.params["x"].Float(0))
			}
			if out[suspectLanes].Any() {
				if err := p.examine(out, n, i == 0, side < 0); err != nil {
					return err
				}
			}
			if !out[tornLanes].Any() {
				break
			}
		}
	}
	return nil
}

// examine looks at the suspect lanes one by one.
func (p *scalarProver) examine(out []*lanes.Register, n int, special, count bool) error {
	grid := p.d.Target.Format.Odd()
	var unsettled [lanes.Size]bool
	if !special {
		if err := p.applyRules(out, n, &unsettled); err != nil {
			return err
		}
	}
	for lane := range n {
		if out[suspectLanes].At(lane) == 0 {
			continue
		}
		x, y, slack := p.params["x"].Float(lane), out[routeValue].Float(lane), out[routeError].Float(lane)
		odd := interval.Of(grid, p.params["want"].Float(lane))
		switch {
		case odd.Holds(y, slack) && (special || !odd.Singleton()):
			continue
		case special:
			return fmt.Errorf("%w: a special case gives %s(%x) = %x, want %x", ErrWrong, p.d.Name, x, y, p.params["want"].Float(lane))
		case odd.Singleton() && count:
			p.found.Singletons++
			p.keepSingleton(x)
		}
		p.found.Guard = max(p.found.Guard, p.guardFor(y, slack))
		if unsettled[lane] {
			p.found.Exceptions = append(p.found.Exceptions, key(p.d, x))
		}
	}
	if len(p.found.Exceptions) > maxExceptions {
		return fmt.Errorf("%w: %s misses over %d intervals", ErrWrong, p.d.Name, maxExceptions)
	}
	return nil
}

// applyRules runs the near-edge rules at both ends of each lane's error bound. A rule that applies
// must be right; a lane is unsettled if at some end none applies.
func (p *scalarProver) applyRules(out []*lanes.Register, n int, unsettled *[lanes.Size]bool) error {
	for _, side := range []float64{-1, 1} {
		for lane := range p.params["y"].Floats() {
			p.params["y"].Floats()[lane] = out[routeValue].Float(lane) + side*out[routeError].Float(lane)
		}
		settled := p.rules.Run()
		for lane := range n {
			y, want := settled[0].Float(lane), p.params["want"].Float(lane)
			switch {
			case out[suspectLanes].At(lane) == 0:
			case y != y:
				unsettled[lane] = true
			case !interval.Of(p.d.Target.Format.Odd(), want).Holds(y, settled[1].Float(lane)):
				return fmt.Errorf("%w: a rule gives %s(%x) = %x, want %x", ErrWrong, p.d.Name, p.params["x"].Float(lane), y, want)
			}
		}
	}
	return nil
}

// guardFor returns the guard that catches every result within slack of y.
func (p *scalarProver) guardFor(y, slack float64) uint64 {
	arith, always := p.d.Target.Arith, p.spacing/2
	if math.IsNaN(y+slack) || math.IsInf(slack, 0) {
		return always
	}
	low, high := arith.Encode(max(math.Abs(y)-slack, 0)), arith.Encode(math.Abs(y)+slack)
	offset := offsetOf(low, p.spacing)
	return min(max(guardFor(offset), guardFor(offset+int64(min(high-low, always)))), always)
}

func (p *scalarProver) keepSingleton(x float64) {
	if p.found.SomeSingletons = append(p.found.SomeSingletons, x); len(p.found.SomeSingletons) > 64*keptSingletons {
		p.found.SomeSingletons = chooseSingletons(p.found.SomeSingletons)
	}
}

// chooseSingletons keeps the inputs with the least hash, a choice that no order of work can change.
func chooseSingletons(xs []float64) []float64 {
	hash := func(x float64) uint32 {
		h := math.Float32bits(float32(x)) * 0x9E3779B1
		return (h ^ h>>15) * 0x85EBCA6B
	}
	if len(xs) > keptSingletons {
		// Hashes are uniform, so the limit keeps the sort short and almost always keeps enough.
		limit := uint32(min(4*keptSingletons<<32/uint64(len(xs)), math.MaxUint32))
		if few := slices.DeleteFunc(slices.Clone(xs), func(x float64) bool { return hash(x) > limit }); len(few) >= keptSingletons {
			xs = few
		}
	}
	slices.SortFunc(xs, func(a, b float64) int { return cmp.Compare(hash(a), hash(b)) })
	return xs[:min(len(xs), keptSingletons)]
}

func mergeScalar(provers []*scalarProver) Findings {
	var all Findings
	for _, p := range provers {
		all.Guard, all.Singletons = max(all.Guard, p.found.Guard), all.Singletons+p.found.Singletons
		all.Exceptions = append(all.Exceptions, p.found.Exceptions...)
		all.SomeSingletons = append(all.SomeSingletons, p.found.SomeSingletons...)
	}
	slices.Sort(all.Exceptions)
	all.Exceptions, all.SomeSingletons = slices.Compact(all.Exceptions), chooseSingletons(all.SomeSingletons)
	slices.Sort(all.SomeSingletons)
	return all
}
