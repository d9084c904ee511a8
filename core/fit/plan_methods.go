package fit

import (
	"fmt"
	"math"
	"slices"

	"github.com/oddmath/oddmath/core/funcs"
	"github.com/oddmath/oddmath/core/internal/derive"
	"github.com/oddmath/oddmath/core/internal/formula"
	"github.com/oddmath/oddmath/core/internal/survey"
	"github.com/oddmath/oddmath/core/record"
	"github.com/oddmath/oddmath/internal/precise"
)

// This file makes the methods that a planner tries.

// trial is a route that computes, with its coefficients, and no ranges of its own yet.
type trial struct {
	key   string
	route funcs.Route
	probe *survey.Probe // nil if the method cannot be built
}

// accuracy is that of each polynomial, in bits. With it a binade of a scalar kernel has an exception or so.
func (p *planner) accuracy() int {
	if p.isVector() {
		return min(p.format.FracBits+15, p.float.FracBits()+2)
	}
	return min(max(2*p.format.FracBits+7, p.format.FracBits+14), p.float.FracBits()+2)
}

// trial returns the one with a key. The first time, complete gives it its coefficients, or reports false.
func (p *planner) trial(key string, route funcs.Route, complete func(*funcs.Route) bool) *trial {
	if p.trials[key] == nil {
		t := &trial{key: key, route: route}
		if p.trials[key] = t; complete(&t.route) {
			t.probe = survey.NewProbe(p.d, p.variant, t.route)
		}
	}
	return p.trials[key]
}

// choose returns the first method that serves a sample, other than a piece. Failing that, it reports whether one comes near.
func (p *planner) choose(s *sample) (chosen *trial, found verdict, promising bool) {
	const common = 0x1p12
	formulas, size := p.formulas(s.Range), math.Abs(s.xs[0])
	trials := append(slices.Clone(formulas), p.series(s.Range, size >= 1))
	if !p.isVector() && (size > common || size < 1/common) && len(formulas) > 0 && isDear(p.defined.Branch(formulas[0].route)) {
		trials = append(trials[len(formulas):], formulas...)
	}
	for _, t := range trials {
		if t.probe == nil {
			continue
		}
		v, limit := s.judge(t.probe), 1.0
		if p.pastFormulas && (!s.isWhole() || p.isVector()) { // so that a formula at the edge of its accuracy does not come and go
			limit = 0.25
		}
		// A formula whose results crowd a boundary gives way to a series, which has fewer exceptions.
		if v.load <= limit && (chosen == nil || t.route.Method == derive.BySeries) {
			if chosen, found = t, v; v.snap == derive.Unsnapped || t.route.Method == derive.BySeries {
				break
			}
		}
		promising = promising || v.good > len(s.xs)/4
	}
	return chosen, found, promising
}

// isDear reports whether a formula takes longer than a short series.
func isDear(e *formula.Expr) bool {
	return e.Has(func(part *formula.Expr) bool { return part.Op == formula.Call && !part.IsConstant() })
}

// formulas returns a trial of each form. The one that took the range before comes first, and then the easier form.
func (p *planner) formulas(r derive.Range) (trials []*trial) {
	if p.request.Direct {
		return nil
	}
	for _, far := range []bool{false, true} {
		for form := range slices.Backward(p.defined.Forms) {
			route := funcs.Route{Method: derive.ByFormula, Ranges: []derive.Range{r}, Form: form, Far: far}
			if !far || !p.isVector() && math.Abs(p.format.Value(r.First)) >= 1 {
				trials = append(trials, p.trial(fmt.Sprint(far, p.defined.Branch(route)), route, p.completeFormula))
			}
		}
	}
	if i := slices.Index(trials, p.previous); i > 0 && !p.previous.route.Far {
		trials[0], trials[i] = trials[i], trials[0]
	}
	return slices.Compact(trials)
}

func (p *planner) completeFormula(r *funcs.Route) bool {
	b := p.d.NewBuilder(p.variant)
	x := b.Param("x", b.Float)
	y, specs := p.defined.Approximation(b, x, *r)
	if near := *r; r.Far { // which is no other method unless the formula has an angle
		near.Far = false
		if same, _ := p.defined.Approximation(b, x, near); same == y {
			return false
		}
	}
	for _, spec := range specs {
		errors, terms := truncations(spec, 0, p.float), 1
		for terms < record.MaxTerms && errors[terms] > math.Ldexp(1, -p.accuracy()) {
			terms++
		}
		if terms = p.request.mostTerms(spec, terms); terms == 0 {
			return false
		}
		r.Polynomials = append(r.Polynomials, start(spec, 0, terms, p.float))
	}
	return y != nil
}

// series returns the trial of the series about 0, or about infinity, on a range's side.
func (p *planner) series(r derive.Range, far bool) *trial {
	const terms = 12
	sign := math.Copysign(1, p.format.Value(r.First))
	return p.trial(fmt.Sprint(derive.BySeries, sign, far), funcs.Route{Method: derive.BySeries, Far: far}, func(r *funcs.Route) bool {
		var coefficients []float64
		r.Power, coefficients = p.defined.Expansion(sign, far, terms)
		coefficients = coefficients[:p.request.mostTerms(funcs.Spec{Lead: max(r.Power, -r.Power)}, len(coefficients))]
		r.Polynomials = []funcs.Polynomial{{Coefficients: coefficients}}
		return p.narrow(coefficients) && len(coefficients) > 0 && max(r.Power, -r.Power) <= derive.MostSeriesPower
	})
}

// narrow rounds coefficients to the arithmetic, and reports whether it can hold them.
func (p *planner) narrow(coefficients []float64) bool {
	for i, c := range coefficients {
		coefficients[i] = p.float.Nearest(c)
	}
	return !slices.ContainsFunc(coefficients, func(c float64) bool { return c-c != 0 })
}

// shorten drops the terms of a series that are nothing on its ranges. It keeps the second, which may tell a result from a boundary.
func (p *planner) shorten(r *funcs.Route) {
	if r.Method != derive.BySeries {
		return
	}
	reach := math.Abs(p.format.Value(r.Ranges[len(r.Ranges)-1].Last))
	if r.Far {
		reach = 1 / math.Abs(p.format.Value(r.Ranges[0].First))
	}
	all, kept, power := r.Polynomials[0].Coefficients, 1, 1.0
	for i, c := range all {
		if math.Abs(c)*power > math.Ldexp(math.Abs(all[0]), -p.accuracy()-2) || kept == 1 && c != 0 {
			kept = i + 1
		}
		power *= reach
	}
	r.Polynomials = []funcs.Polynomial{{Coefficients: all[:kept]}}
}

// nodes returns where a piece interpolates, in its own variable: at Chebyshev nodes, or at every input if there are so few.
func (p *planner) nodes(s *sample, terms int) (nodes []precise.Real) {
	frame := s.Frame(p.format)
	if int(s.size()) <= terms {
		for pattern := s.First; pattern <= s.Last; pattern++ {
			nodes = append(nodes, precise.Of(p.format.Value(pattern)).Times(frame.Scale).Plus(-frame.Offset))
		}
		return nodes
	}
	middle, half := span(frame, 1, 0)
	for _, cosine := range chebyshevNodes(terms) {
		nodes = append(nodes, precise.Of(cosine).Times(half).Plus(middle))
	}
	return nodes
}

// piece returns the trial of a polynomial for a range, or nil if that does not serve.
func (p *planner) piece(s *sample) (*trial, verdict) {
	const strictness = 4 // a kernel may have a thousand pieces, and so each should have less than one exception
	terms := p.request.mostTerms(funcs.Spec{}, 1+p.accuracy()/4)
	if p.isVector() || terms == 0 {
		return nil, verdict{}
	}
	frame := s.Frame(p.format)
	nodes, values := p.nodes(s, terms), []precise.Real{}
	for _, t := range nodes {
		y, ok := p.defined.ToBits(t.Plus(frame.Offset).Over(frame.Scale), 64)
		if !ok {
			return nil, verdict{}
		}
		values = append(values, y)
	}
	coefficients := make([]float64, terms)
	copy(coefficients, coefficientsThrough(nodes, values, p.float))
	if !p.narrow(coefficients) || !p.narrow([]float64{frame.Scale}) {
		return nil, verdict{}
	}
	t := &trial{key: string(derive.ByPieces), route: funcs.Route{
		Method: derive.ByPieces, Pieces: []derive.Range{s.Range}, Polynomials: []funcs.Polynomial{{Coefficients: coefficients}},
	}}
	found, isShort := s.judge(survey.NewProbe(p.d, p.variant, t.route)), s.size() < 1<<(p.format.FracBits/2+4)
	if found.load <= 1.0/strictness || found.load <= 1 && isShort {
		return t, found
	}
	return nil, verdict{}
}
