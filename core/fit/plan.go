package fit

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/oddmath/oddmath/core/format"
	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/kernel"
)

// planner chooses the routes of a user's own function. It takes the inputs a binade at a time, gives each the first method that is
// accurate on a sample, and halves a range where none is.
type planner struct {
	*job
	defined derive.Defined
	variant funcs.Variant
	format  format.Format
	float   kernel.Type
	// extra are patterns, in order, that join the sample of any range that they are in.
	extra []uint32

	trials map[string]*trial
	routes []funcs.Route
	// places holds that of each route, by what its ranges have in common.
	places map[string]int
	// previous is the trial that took the range before, and nil if that went to no trial.
	previous     *trial
	previousSnap derive.Snap
	// pastFormulas says that the latest range with no constant had no formula or series either. It went to a piece, or
	// from a vector kernel to the scalar function.
	pastFormulas bool
	halvings     int
	// piecesFrom is the first input of the latest run of pieces.
	piecesFrom uint32
}

func newPlanner(j *job, v funcs.Variant, extra []uint32) *planner {
	return &planner{
		job: j, defined: j.d.Defined(), variant: v, format: j.request.Format, float: j.d.NewBuilder(v).Float, extra: extra,
		trials: map[string]*trial{}, places: map[string]int{},
	}
}

func (p *planner) isVector() bool { return p.variant != funcs.Scalar }

// plan returns the routes, the commonest first. For a vector kernel that would gain nothing it returns none.
func (p *planner) plan(ctx context.Context) ([]funcs.Route, error) {
	signs := []uint32{0, p.format.SignBit()}
	if p.defined.IsSymmetric() {
		signs = signs[:1]
	}
	starts := p.starts()
	task := p.sweeps.Start(p.d.Name+": choosing methods", int64(len(signs)*len(starts)))
	defer task.End()
	for _, sign := range signs {
		for i, first := range starts[:len(starts)-1] {
			if r := (derive.Range{First: sign | first, Last: sign | (starts[i+1] - 1)}); !math.IsNaN(p.format.Value(r.First)) {
				if err := cmp.Or(ctx.Err(), p.cover(ctx, r)); err != nil {
					return nil, err
				}
			}
			task.Add(1)
		}
	}
	for i := range p.routes {
		p.shorten(&p.routes[i])
	}
	slices.SortStableFunc(p.routes, func(a, b funcs.Route) int { return cmp.Compare(p.commonness(b), p.commonness(a)) })
	if p.isVector() {
		return p.worthLanes(), nil
	}
	return p.routes, nil
}

// starts returns, in order, the magnitudes at which a range must start, and then the end of the last.
func (p *planner) starts() []uint32 {
	f := p.format
	const fewest = 1 << 6 // subnormal numbers in a range, since a sample of fewer would show little
	starts := []uint32{0, 1, f.Largest() + 1}
	if f.Kind == format.IEEE {
		starts = append(starts, f.Largest()+2)
	}
	for first := uint32(min(fewest, 1<<f.FracBits)); first <= f.Largest(); first += min(first, 1<<f.FracBits) {
		starts = append(starts, first)
	}
	for _, bound := range p.defined.Thresholds() {
		if below := f.Round(math.Abs(bound), format.ToZero); f.Value(below) == math.Abs(bound) {
			starts = append(starts, below, below+1)
		} else {
			starts = append(starts, below+1)
		}
	}
	slices.Sort(starts)
	return slices.Compact(starts)
}

// cover gives each input of a range a route.
func (p *planner) cover(ctx context.Context, r derive.Range) error {
	const fewToList = 16
	s := p.sample(r)
	isConstant := s.isConstant()
	mayStayConstant := isConstant && (s.isTrulyConstant() || s.reachesAnEnd())
	// A constant saves scalar code its work. Lanes do that work anyway, and a constant costs them a branch.
	if mayStayConstant && (!p.isVector() || !s.isUsual()) {
		return p.addConstant(s)
	}
	promising := false
	if s.isFinite() {
		var chosen *trial
		var found verdict
		if chosen, found, promising = p.choose(s); chosen != nil {
			return p.addTrial(chosen, found, r)
		}
		if piece, found := p.piece(s); piece != nil {
			return p.addTrial(piece, found, r)
		}
	}
	switch {
	case mayStayConstant, isConstant && !p.isVector() && s.size() > fewToList:
		return p.addConstant(s)
	case !p.isVector() && s.size() <= fewToList:
		if p.add(string(derive.ByList), funcs.Route{Method: derive.ByList}, r).Inputs() > derive.MostListed {
			return p.stuck(r, "too many results fit no polynomial")
		}
		return p.checkSize(r)
	case p.isVector() && !p.mayHalveLanes(s, promising):
		p.previous, p.pastFormulas = nil, true
		p.add(string(derive.ByScalar), funcs.Route{Method: derive.ByScalar}, r)
		return nil
	}
	if p.halvings++; p.halvings > p.mostHalvings() && !p.isVector() {
		return p.stuck(r, "it changes too quickly for pieces, or cancels too often")
	}
	middle := r.First + (r.Last-r.First)/2
	if err := cmp.Or(ctx.Err(), p.cover(ctx, derive.Range{First: r.First, Last: middle})); err != nil {
		return err
	}
	return p.cover(ctx, derive.Range{First: middle + 1, Last: r.Last})
}

// mostHalvings is low where a table of all results is a way out.
func (p *planner) mostHalvings() int {
	if p.mayTabulate() || p.isVector() {
		return 400
	}
	return max(4000, p.request.tableBudget(p.d.Function)/32)
}

// mayHalveLanes reports whether some part of a range is likely to be served in vector code, and is worth the search.
func (p *planner) mayHalveLanes(s *sample, promising bool) bool {
	return (promising || !s.isFinite() || s.hasFlat()) && s.size() > 1<<(p.format.FracBits/2) && p.halvings < p.mostHalvings()
}

func (p *planner) stuck(r derive.Range, cause string) error {
	from := r.First
	if p.pastFormulas && (p.piecesFrom^from)&p.format.SignBit() == 0 {
		from = p.piecesFrom
	}
	first, last := float32(p.format.Value(from)), float32(p.format.Value(r.Last))
	return p.unmet(fmt.Sprintf("from x = %v to %v and perhaps beyond, %s", first, last, cause))
}

// add gives a range to the route with a key, which starts as a copy of another.
func (p *planner) add(key string, like funcs.Route, r derive.Range) *funcs.Route {
	place, known := p.places[key]
	if !known {
		like.Ranges, like.Pieces = nil, nil
		place, p.places[key], p.routes = len(p.routes), len(p.routes), append(p.routes, like)
	}
	route := &p.routes[place]
	if last := len(route.Ranges) - 1; last >= 0 && route.Ranges[last].Last+1 == r.First && r.First != p.format.SignBit() {
		route.Ranges[last].Last = r.Last
	} else {
		route.Ranges = append(route.Ranges, r)
	}
	return route
}

func (p *planner) ranges() (n int) {
	for _, r := range p.routes {
		n += len(r.Ranges)
	}
	return n
}

// checkSize refuses a scalar kernel that would spend its time finding the route.
func (p *planner) checkSize(r derive.Range) error {
	const mostRoutes, mostRanges = 40, 120
	if !p.isVector() && (len(p.routes) > mostRoutes || p.ranges() > mostRanges) {
		return p.stuck(r, "it has too many zeros, poles, steps or gaps")
	}
	return nil
}

func (p *planner) addConstant(s *sample) error {
	p.previous = nil
	p.add(fmt.Sprint(s.rounded(0)), funcs.Route{Method: derive.ByConstant}, s.Range)
	return p.checkSize(s.Range)
}

func (p *planner) addTrial(t *trial, found verdict, r derive.Range) error {
	like, isPiece := t.route, t.route.Method == derive.ByPieces
	crowds := found.snap != derive.Unsnapped
	// Where only some results crowd a boundary, a sample may have none of them.
	if t == p.previous && found.allows(p.routes[p.places[t.key+string(p.previousSnap)]]) {
		found.snap = cmp.Or(found.snap, p.previousSnap)
	}
	if isPiece {
		like.Polynomials = nil
		if !p.pastFormulas {
			p.piecesFrom = r.First
		}
	}
	p.previous, p.previousSnap, p.pastFormulas = t, found.snap, isPiece
	route := p.add(t.key+string(found.snap), like, r)
	if route.Snap = found.snap; crowds {
		route.ErrorBound = max(route.ErrorBound, found.errorBound)
	}
	if isPiece {
		route.Pieces, route.Polynomials = append(route.Pieces, r), append(route.Polynomials, t.route.Polynomials[0])
		if len(route.Pieces)*route.Polynomials[0].Terms()*p.float.Width()/8 > p.request.tableBudget(p.d.Function) {
			return p.stuck(r, "it needs too many pieces")
		}
	}
	return p.checkSize(r)
}

// commonness weighs a route's inputs as programs are likely to meet them, which is mostly near 1.
func (p *planner) commonness(r funcs.Route) (weight float64) {
	share := func(pattern uint32) float64 { return 1 / (1 + math.Abs(p.format.Value(pattern))) }
	for _, one := range r.Ranges {
		weight += share(one.First) - share(one.Last)
	}
	return weight
}

// worthLanes returns the routes of a vector kernel, if they keep most common inputs in vector code at a moderate cost.
func (p *planner) worthLanes() []funcs.Route {
	const mostComputed, mostRanges = 4, 32
	computed, served, left := 0, 0.0, 0.0
	for i, r := range p.routes {
		if r.Method == derive.ByFormula || r.Method == derive.BySeries {
			if computed++; computed <= mostComputed {
				served += p.commonness(r)
				continue
			}
			p.routes[i] = funcs.Route{Method: derive.ByScalar, Ranges: r.Ranges}
		}
		if p.routes[i].Method == derive.ByScalar {
			left += p.commonness(r)
		}
	}
	if served <= left || p.ranges() > mostRanges {
		return nil
	}
	return p.routes
}
